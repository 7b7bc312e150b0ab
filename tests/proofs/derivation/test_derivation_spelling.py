from math import prod

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from moivre import symbolic as s
from moivre.proofs.derivation.length import length
from moivre.proofs.derivation.linear import sparse_supports
from moivre.proofs.derivation.spelling import Speller
from moivre.proofs.derivation.workspace import Premises, in_workspace
from moivre.proofs.prover import prove

n, m = sympy.symbols("n m")
FACTORS = [s.RATE, s.v, s.d, s.delta, s.v**n, n, 1 + s.RATE, s.NominalRate(m), s.CertainAnnuity(n)]
products = st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2).map(prod)


def spelt(formula):
    return in_workspace([formula], Premises(), lambda space: Speller(space)(space.form(formula)))


@settings(max_examples=20)
@given(products, products, st.integers(-2, 2), st.sampled_from(FACTORS))
def test_a_spelling_has_the_value_of_the_formula(first, second, weight, divisor):
    formula = (first + weight * second) / divisor
    assert prove(sympy.Eq(formula, spelt(formula), evaluate=False)).verdict == "proved"


@settings(max_examples=20)
@given(products)
def test_a_product_is_spelt_no_longer_than_it_came(product):
    assert length(spelt(product)) <= length(product) + 0.01


def test_a_relation_among_the_candidates_is_no_answer():
    candidates = [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [1, 1, 0, 0, 0]]
    assert sparse_supports([1, 1, 1, 1, 1], candidates, 3) == []
    assert sparse_supports([1, 2, 0, 0, 0], candidates, 3) == [(0, 1), (0, 2), (1, 2)]
