"""Edges are right, or stated as conditions."""

import pytest
import sympy

import moivre
from moivre.symbolic import Annuity, Expectation, Insurance, Lifetime, Survival, d
from moivre.symbolic.binders import total_over


def conditions(text, *assume, given=()):
    result = moivre.prove(text, assume, given)
    assert result.verdict == "proved", result.reason
    return result.to_json()["conditions"]


@pytest.mark.parametrize(
    ("text", "assume", "needed"),
    [
        (r"\ddot a_x = \frac{1 - A_x}{d}", (), "i ≠ 0"),
        (r"\sum_{k=0}^{n-1} v^k = \frac{1 - v^n}{d}", (), "i ≠ 0"),
        (r"\sum_{k=0}^{\infty} v^k = \frac{1}{d}", (), "i > 0"),
        (r"\sum_{k=2}^{n-1} D_{x+k} = N_{x+2} - N_{x+n}", (), "n ≥ 2"),
        (r"\ddot a_x = \ddot a_{x:\angl{n}} + {}_nE_x \ddot a_{x+n}", (), "x + n < ω"),
        (r"{}_tq_x = t q_x", ("udd",), "t ≤ 1"),
        (r"\bar A_x = \frac{i}{\delta} A_x", ("udd",), "x is whole"),
        (r"A^1_{x:\angl{n}} = \frac{a_{\angl{n}}}{\omega - x}", ("de-moivre",), "x + n ≤ ω"),
    ],
)
def test_the_needed_condition_is_stated(text, assume, needed):
    assert needed in conditions(text, *assume)


def test_a_term_may_be_zero_or_run_past_the_last_age():
    stated = conditions("A(x;0;n) = 1 - E(x;n) - d·a(x;0;n)")
    assert sorted(stated) == ["i > -1", "n is whole", "n ≥ 0", "x < ω"]


def test_growth_equal_to_interest_is_excluded_only_where_it_divides():
    closed = r"\sum_{k=0}^{n-1} (1+r)^k v^k = \frac{1+i}{i-r} (1 - (1+r)^n v^n)"
    assert {"i ≠ r", "r ≠ i"} & set(conditions(closed))
    assert moivre.prove(closed, given="r = i").verdict == "undecided"
    assert conditions(r"\sum_{k=0}^{n-1} (1+r)^k v^k = n", given="r = i")


def test_convergence_under_a_law_is_a_condition():
    result = moivre.prove(r"\bar A_x = 1 - \delta \bar a_x", "constant-force")
    mu, i = sympy.symbols("mu i")
    (converges,) = (c for c in result.conditions if c.free_symbols == {mu, i})
    assert converges == sympy.Gt(moivre.parse(r"\mu + \delta"), 0, evaluate=False)


@pytest.mark.parametrize(
    "text",
    [
        r"A_{\omega - 1} = v",
        r"q_{\omega - 1} = 1",
        r"\ddot a_{x:\angl{0}} = 0",
        r"\ddot a_{x:\angl{\omega - x + 3}} = \ddot a_x",
        r"{}_{\omega - x}E_x = 0",
    ],
)
def test_the_last_age_and_the_empty_term(text):
    assert moivre.prove(text).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "assume"),
    [
        (r"\sum_{k=5}^{2} 1 = -2", ()),
        (r"\sum_{k=n+1}^{0} k = -\frac{n(n+1)}{2}", ()),
        (r"\sum_{k=0}^{\infty} 2^k = -1", ()),
        (r"\frac{A_x - 1 + d \ddot a_x}{A_x - 1 + d \ddot a_x} = 1", ()),
        (r"p_{\omega} + q_{\omega} = 1", ()),
        (r"\ddot a_x = \frac{1 - A_x}{d}", ("zero-interest",)),
        (r"\sum_{k=0}^\infty (1+i)^k e^{\mu k} {}_kE_x = 0", ("constant-force",)),
        (r"\sqrt{(\ddot a_x - 5)^2} = 5 - \ddot a_x", ()),
        (r"\frac{d}{dB} {}_tp_x = 0", ("gompertz",)),
    ],
)
def test_what_has_no_value_or_fails_somewhere_is_not_proved(text, assume):
    assert moivre.prove(text, assume).verdict != "proved"


def test_an_order_that_is_proved_only_one_at_a_time_says_so():
    result = moivre.prove(r"R^{(p)}_x = S^{(p-1)}_x - d S^{(p)}_x")
    assert result.verdict == "undecided"
    assert "each of p = 1, 2, 3, 4" in result.reason


def test_a_refuted_claim_names_the_assumptions_that_save_it():
    assert "udd" in moivre.prove(r"\bar A_x = \frac{i}{\delta} A_x").holds_under
    assert moivre.prove(r"\bar A_x = \frac{d}{\delta} A_x").holds_under == ()


def test_sympy_equations_with_declared_symbols():
    x = sympy.Symbol("x", positive=True, integer=True)
    assert moivre.prove(sympy.Eq(Insurance(x), 1 - d * Annuity(x))).verdict == "proved"
    assert moivre.prove(sympy.Eq(Insurance(x), 1 + d * Annuity(x))).verdict == "refuted"


def test_cases_stay_inside_their_expectation():
    x, t, n = sympy.symbols("x t n")
    alive = Expectation(sympy.Piecewise((1, Lifetime(x) > t), (0, True)))
    sides = (total_over(sympy.Integral, body, (t, 0, n)) for body in (alive, Survival(x, t)))
    assert moivre.prove(sympy.Eq(*sides, evaluate=False)).verdict == "proved"
