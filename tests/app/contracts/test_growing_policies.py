"""Sans y de Llanos' policies with geometric growth."""

import math

import mpmath
import pytest
import sympy

import moivre
from moivre.contracts import Basis, GrowingPolicy, reduced_growth_formula
from moivre.proofs.prover import prove

BASIS = Basis("cso1980-male", 0.05)
ALIVE = list(BASIS.value("l_x", x=list(range(40, 101))))
DEATHS = [ALIVE[t] - ALIVE[t + 1] for t in range(60)]


def reserve(sums, maturity, premiums, time, claim_at=1.0):
    benefits = sum(s * DEATHS[t] / 1.05 ** (t + claim_at) for t, s in enumerate(sums) if t >= time)
    benefits += maturity * ALIVE[20] / 1.05**20
    income = sum(p * ALIVE[t] / 1.05**t for t, p in enumerate(premiums) if t >= time)
    return (benefits - income) * 1.05**time / ALIVE[time]


def grown(years, rate=0.03):
    return [(1 + rate) ** t for t in range(years)]


@pytest.mark.parametrize(("claims", "claim_at"), [("year-end", 1), ("mid-year", 0.5)])
@pytest.mark.parametrize("kind", ["term", "whole life", "last", "grown", "double"])
def test_premiums_and_reserves(kind, claims, claim_at):
    policy = GrowingPolicy(20, 0.03, 40, claims)
    twice = [s * (1 + 1.05 ** (t + claim_at - 20)) for t, s in enumerate(grown(20))]
    contract, sums, maturity = {
        "term": (policy.term_insurance(), grown(20), 0),
        "whole life": (policy.whole_life(), grown(60), 0),
        "last": (policy.endowment(), grown(20), 1.03**19),
        "grown": (policy.endowment("grown"), grown(20), 1.03**20),
        "double": (policy.double_capital(), twice, 1.03**19),
    }[kind]
    premium = reserve(sums, maturity, [], 0, claim_at) / -reserve([], 0, grown(20), 0)
    assert BASIS.premium(contract) == pytest.approx(premium)
    assert BASIS.value(contract.premium_due(6)) == pytest.approx(premium * 1.03**6)
    held = reserve(sums, maturity, [premium * p for p in grown(20)], 8, claim_at)
    assert BASIS.prospective_reserve(contract, 8) == pytest.approx(held)
    assert BASIS.retrospective_reserve(contract, 8) == pytest.approx(held)


def test_continuous_double_capital_against_quadrature():
    basis = Basis("de-moivre:100", 0.05)
    contract = GrowingPolicy(20, 0.03, 40, "continuous").double_capital()
    deaths = mpmath.quad(lambda t: 1.03**t * (1.05**-t + 1.05**-20) / 60, [0, 20])
    income = mpmath.quad(lambda t: (1.03 / 1.05) ** t * (1 - t / 60), [0, 20])
    premium = float((deaths + (1.03 / 1.05) ** 20 * 40 / 60) / income)
    assert basis.premium(contract) == pytest.approx(premium)
    assert basis.retrospective_reserve(contract, 20) == pytest.approx(1.03**20)


@pytest.mark.parametrize(("maturity", "verdict"), [("last", "proved"), ("grown", "refuted")])
def test_the_endowment_reserve_is_a_ratio_of_annuities(maturity, verdict):
    n, t, theta = sympy.symbols("n t theta")
    contract = GrowingPolicy(n).endowment(maturity)
    left = GrowingPolicy(n - t, age=contract.age + t).endowment()
    ratio = left.premiums.value(left.status) / contract.premiums.value(contract.status)
    claim = sympy.Eq(
        contract.prospective_reserve(), (1 + theta) ** (t - 1) * (1 - ratio), evaluate=False
    )
    assert prove(claim, given=[t >= 0, t <= n], list_assumptions=False).verdict == verdict


@pytest.mark.parametrize(
    ("time", "growing", "level", "per_cent"),
    [
        (1, 18.089233, 12.201167, 2.507),
        (5, 14.309488, 10.473056, 3.021),
        (10, 9.607922, 7.821321, 3.596),
        (15, 4.882086, 4.444177, 4.155),
        (19, 1, 1, 4.629),
    ],
)
def test_the_reduced_growth_rates_from_the_printed_annuities(time, growing, level, per_cent):
    formula = reduced_growth_formula(
        premium=0.955680 / 19.038149,
        annuity_at_issue=19.038149,
        growing_annuity=growing,
        level_annuity=level,
        years_left=20 - time,
    )
    assert 100 * moivre.evaluate(formula, rate=0.05) == pytest.approx(per_cent, abs=5e-4)


@pytest.mark.parametrize(("claims", "claim_at"), [("year-end", 1), ("mid-year", 0.5)])
@pytest.mark.parametrize(("time", "growth"), [(1, 0.05), (10, 0.03), (19, 0.05), (7, -0.02)])
def test_the_exact_reduced_growth_keeps_the_reserve(time, growth, claims, claim_at):
    policy, sums = GrowingPolicy(20, growth, 40, claims), grown(20, growth)
    freezing, premium = BASIS.freezing(policy, time), BASIS.premium(policy.endowment())
    before = reserve(sums, sums[-1], [premium * s for s in sums], time, claim_at)

    def after(rate):
        reduced = [sums[time - 1] * (1 + rate) ** (t - time + 1) for t in range(20)]
        return reserve(reduced, reduced[-1], [premium * sums[time - 1]] * 20, time, claim_at)

    assert after(freezing.exact) == pytest.approx(before, rel=1e-10)
    assert after(freezing.exact + 1e-6) != pytest.approx(before, rel=1e-10)
    frozen = policy.frozen(time, freezing.exact)
    assert BASIS.retrospective_reserve(frozen, time) == pytest.approx(before)
    assert freezing.difference == freezing.approximate - freezing.exact
    assert abs(freezing.difference) < 0.002


def test_with_one_year_left_and_year_end_claims_the_approximation_is_exact():
    policy = GrowingPolicy(20, 0.05, 40)
    expected = 0.05 * (1 - 1.05 * BASIS.premium(policy.endowment()))
    assert math.isclose(BASIS.freezing(policy, 19).approximate, expected)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: GrowingPolicy(20, -1), "above -1"),
        (lambda: GrowingPolicy(20, claims="soon"), "mid-year"),
        (lambda: GrowingPolicy(20).endowment("b"), "'last' or 'grown'"),
        (lambda: GrowingPolicy(20).frozen(20, 0.01), "no premium is left"),
        (lambda: GrowingPolicy(20).frozen(0, 0.01), "1 or more"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
