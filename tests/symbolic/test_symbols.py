import pickle

import pytest
import sympy

from moivre import symbolic as s
from moivre.symbolic.binders import substituted, total_over

x, y, n, h, k, m, t = sympy.symbols("x y n h k m t")
SYMBOLS = [
    s.Annuity(x, n, h, s.Due(m), s.Increasing()),
    s.Insurance(s.Contingent(x, y), timing=s.Continuous()),
    s.Reserve(s.Premium.of(s.Endowment(s.SelectLife(x), n)), t),
    s.DeathColumn(x, 2),
    s.Variance(s.v ** s.Lifetime(x)),
]


@pytest.mark.parametrize("symbol", SYMBOLS, ids=str)
def test_symbols_behave_as_sympy_objects(symbol):
    assert pickle.loads(pickle.dumps(symbol)) == symbol
    assert symbol.func(*symbol.args) == symbol
    assert {x, s.RATE} <= symbol.free_symbols
    assert symbol.subs(x, 40).free_symbols == symbol.free_symbols - {x}
    assert sympy.expand((symbol + 1) ** 2) - symbol**2 == 2 * symbol + 1
    assert "40" in sympy.latex(symbol.subs(x, 40))


def test_arguments_have_names_and_floats_are_decimals():
    annuity = s.Annuity(x, term=n, rate=0.04)
    assert (annuity.status, annuity.term, annuity.rate) == (s.Life(x), n, sympy.Rational(1, 25))
    assert annuity.but(term=5) == s.Annuity(x, 5, rate=0.04)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: s.Insurance(x, timing=s.Due()), "in advance"),
        (lambda: s.Annuity(x, benefit=s.Decreasing()), "limited term"),
        (lambda: s.Annuity(s.Contingent(x, y)), "contingent"),
        (lambda: s.Annuity(x, benefit=s.Increasing(12)), "once a year"),
        (lambda: s.LifeColumn(s.LastSurvivor(x, y)), "joint lives"),
    ],
)
def test_meaningless_symbols_are_refused(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


def test_text_is_never_evaluated():
    with pytest.raises(TypeError, match="not the text"):
        s.Annuity("1 + 1")


def test_substitution_captures_no_index():
    total = substituted(total_over(sympy.Sum, k * n, (k, 1, 3)), {n: k})
    assert sympy.expand(total.doit()) == 6 * k
