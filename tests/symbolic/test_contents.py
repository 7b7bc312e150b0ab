import pytest
import sympy

import moivre
from moivre.symbolic import ActuarialSymbol
from moivre.symbolic.contents import free_letters, parts_of


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        (r"\sum_{k=0}^{n} v^k {}_kp_x = k", "iknx"),
        (r"\sum_{k=h}^{n} \sum_{j=0}^{k} f(j) l_{x+k}", "hnx"),
        (r"\int_0^n t \, {}_tp_x \, dt + A_y", "inxy"),
        (r"\lim_{m \to \infty} \ddot a^{(m)}_x", "ix"),
    ],
)
def test_contents_are_what_sympy_finds(text, letters):
    formula = moivre.parse(text)
    assert "".join(sorted(map(str, free_letters(formula)))) == letters
    for kind in (ActuarialSymbol, sympy.Symbol, sympy.Integer, sympy.Sum):
        assert set(parts_of(formula, kind)) == formula.atoms(kind)
