"""Barral Souto's variable sums insured and loan cover, on the H^M table at 4 %."""

from dataclasses import replace

import pytest
import sympy

from moivre.contracts import (
    Basis,
    Contract,
    Debt,
    GrowingPolicy,
    Increasing,
    Loan,
    annuity,
    by_differences,
    by_tau_series,
    endowment,
    group_by_age,
    insurance,
)
from moivre.proofs.prover import prove
from moivre.symbolic import CertainAnnuity
from moivre.symbolic.contracts.series import binomial_moment

HM = Basis("hm", 0.04)
SUMS = [1000, 955, 910, 862, 814, 765, 714, 662, 609, 553, 500, 441, 382, 322, 260, 200, 133, 70]
ALIVE = dict(zip(range(15, 102), HM.value("l_x", x=list(range(15, 102))), strict=True))


def death_cover(age, sums):
    deaths = (ALIVE[age + t] - ALIVE[age + t + 1] for t in range(len(sums)))
    return (
        sum(s * d / 1.04 ** (t + 1) for t, (s, d) in enumerate(zip(sums, deaths, strict=True)))
        / ALIVE[age]
    )


def owed(years, rate):
    """On a loan of 1, just before each instalment, by amortising it."""
    instalment = 1 / sum((1 + rate) ** -k for k in range(1, years + 1))
    debts = [1 + rate]
    while len(debts) < years:
        debts.append((debts[-1] - instalment) * (1 + rate))
    return debts


def reserves(age, sums, paying):
    def annuity_due(t):
        return sum(ALIVE[age + k] / 1.04 ** (k - t) for k in range(t, paying)) / ALIVE[age + t]

    premium = death_cover(age, sums) / annuity_due(0)
    return [death_cover(age + t, sums[t:]) - premium * annuity_due(t) for t in range(len(sums))]


@pytest.mark.parametrize(
    ("age", "exact", "fitted"),
    [(20, 52.44, 52.62), (30, 66.31, 66.56), (40, 93.81, 94.22), (50, 156.22, 156.92)],
)
def test_the_eighteen_year_schedule(age, exact, fitted):
    series = by_differences(SUMS, 2, age, fit=True)
    assert round(HM.value(series.exact), 2) == exact
    assert round(HM.value(series.value), 2) == round(HM.value(series.in_columns), 2) == fitted
    assert HM.value(series.error) == pytest.approx(exact - fitted, abs=0.01)


def test_the_error_of_stopping_early():
    straight_line = [1000 - 45 * t for t in range(18)]
    error = death_cover(40, SUMS) - death_cover(40, straight_line)
    assert HM.value(by_differences(SUMS, 1, 40).error) == pytest.approx(error)
    assert HM.value(by_differences(SUMS, 99, 40).error) == pytest.approx(0, abs=1e-6)


def test_a_cubic_needs_three_differences_and_no_fewer():
    x, n = sympy.symbols("x n")
    for order, verdict in ((3, "proved"), (2, "refuted")):
        series = by_differences(lambda t: t**3, order, x, term=n)
        claim = sympy.Eq(series.exact, series.in_columns, evaluate=False)
        assert prove(claim, list_assumptions=False).verdict == verdict


def test_the_printed_binomial_moments():
    moments = [HM.value(binomial_moment(40, 18, order)) for order in range(3)]
    assert moments == pytest.approx([2836.53, 23956.27, 127836.82], rel=1e-4)


@pytest.mark.parametrize(
    ("age", "years", "rate", "premium"),
    [(30, 20, 0.06, 0.084426), (40, 10, 0.08, 0.061763), (50, 25, 0.10, 0.295720)],
)
def test_cover_of_a_loan(age, years, rate, premium):
    loan = Loan(1, years, rate)
    assert round(HM.value(loan.cover.value(age)), 6) == premium
    assert [float(loan.debt(t)) for t in range(years)] == pytest.approx(owed(years, rate))
    second_formula = Debt.from_balances(*owed(years, rate)[:3], term=years)
    assert round(HM.value(second_formula.cover.value(age)), 6) == premium
    mid_year = HM.value(loan.cover.paid_mid_year().value(age))
    assert mid_year == pytest.approx(premium * 1.04**0.5, abs=1e-6)


def test_a_loan_without_interest():
    expected = pytest.approx(death_cover(40, [400, 300, 200, 100]))
    assert HM.value(Loan(400, 4, 0).cover.value(40)) == expected
    assert HM.value(Debt.from_balances(400, 300, 200, term=4).cover.value(40)) == expected


def test_at_the_technical_rate_a_loan_is_covered_by_its_instalments():
    x, n, i, j = sympy.symbols("x n i j")
    for rate, verdict in ((i, "proved"), (j, "refuted")):
        loan = Loan(1, n, rate)
        instalments = loan.instalment * (CertainAnnuity(n + 1) - annuity(n + 1).value(x))
        claim = sympy.Eq(loan.cover.value(x), instalments, evaluate=False)
        assert prove(claim, list_assumptions=False).verdict == verdict


def test_the_terms_of_a_monthly_loan_from_three_balances():
    balances = [50_000.0]
    for _ in range(60):
        balances.append(balances[-1] * 1.005 - 600)
    debt = Debt.from_balances(*balances[6::12][:3], term=5)
    assert float(debt.rate) == pytest.approx(1.005**12 - 1)
    assert float(debt.instalment) == pytest.approx(600 * sum(1.005**k for k in range(12)))
    assert float(debt.debt(4)) == pytest.approx(balances[54])
    assert float(debt.repayment) == pytest.approx((balances[6] - balances[18]) / 1.005**12)


def test_a_financed_premium_pays_for_the_cover_of_the_larger_loan():
    premium = HM.value(Loan(1000, 20, 0.06).financed_premium(30))
    assert premium == pytest.approx((1000 + premium) * death_cover(30, owed(20, 0.06)))


def test_the_series_in_tau():
    exact = death_cover(30, [1.0625 ** (t + 1) for t in range(20)])
    for order in (1, 2, 3):
        series = by_tau_series(0.0625, 0.06, order, 30, term=20)
        error = exact - HM.value(series.in_columns)
        assert HM.value(series.error) == pytest.approx(error, rel=1e-4)
        assert 0 < error < HM.value(series.estimated_error) < 3 * error


def test_the_reserve_and_its_split():
    policy = Contract(Loan(1, 20, 0.06).cover, 30, premium_term=12)
    expected = reserves(30, owed(20, 0.06), 12)
    assert HM.reserves(policy) == pytest.approx([*expected, 0], abs=1e-12)
    level, growing = (HM.prospective_reserve(part, 7) for part in policy.parts())
    capital = 1.06 / (1 - 1.06**-20)
    assert level == pytest.approx(reserves(30, [capital] * 20, 12)[7])
    assert level + growing == pytest.approx(expected[7])


def test_grouping_equals_the_sum_policy_by_policy():
    loans = [(30, 20, 12, 10), (35, 15, 3, 5), (40, 10, 6, 0), (25, 20, 15, 15), (45, 9, 4, 2)]
    portfolio = [(Contract(Loan(1, n, 0.06).cover, x, m), t) for x, n, m, t in loans]
    groups = group_by_age(portfolio)
    assert [group.age for group in groups] == [40, 47]
    assert len(groups[0].weights) == 3
    each = [reserves(x, owed(n, 0.06), m)[t] for x, n, m, t in loans]
    assert [HM.value(group.reserve) for group in groups] == pytest.approx([sum(each[:4]), each[4]])


def test_grouping_serves_other_covers_too():
    portfolio = [
        (Contract(endowment(20, Increasing()), 30), 10),
        (Contract(endowment(15), 25), 15),
        (Contract(annuity(deferment=25), 35), 5),
        (GrowingPolicy(20, 0.03, 38, "mid-year").double_capital(), 2),
    ]
    (group,) = group_by_age(portfolio)
    each = sum(HM.retrospective_reserve(*policy) for policy in portfolio)
    assert HM.value(group.reserve) == pytest.approx(each)


@pytest.mark.parametrize(("age", "years", "rate"), [(30, 20, 0.06), (50, 25, 0.10)])
def test_negative_reserves_and_the_premium_terms_that_avoid_them(age, years, rate):
    policy, sums = Contract(Loan(1, years, rate).cover, age), owed(years, rate)
    negative = {t: held for t, held in enumerate(reserves(age, sums, years)) if held < -1e-12}
    assert negative
    assert HM.negative_reserves(policy) == pytest.approx(negative)
    sound = [m for m in range(1, years + 1) if min(reserves(age, sums, m)) > -1e-12]
    assert HM.longest_premium_term(policy) == max(sound)
    dearest = max(death_cover(age + t, sums[t : t + 1]) for t in range(years))
    safe = HM.safe_premium_term(policy)
    premiums = [HM.premium(replace(policy, premium_term=m)) for m in (safe, safe + 1)]
    assert safe in sound
    assert premiums[0] >= dearest > premiums[1]


def test_level_cover_at_rising_mortality_has_no_negative_reserve():
    policy = Contract(insurance(20), 40)
    assert HM.negative_reserves(policy) == {}
    assert HM.longest_premium_term(policy) == 20


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Loan(1, 0, 0.05), "term of a loan"),
        (lambda: Loan(1, 5, -1), "above -1"),
        (lambda: Debt.from_balances(5, 5, 4, term=3), "equal"),
        (lambda: Debt.from_balances(5, 4, 6, term=3), "above -1"),
        (lambda: by_differences(SUMS, 0, fit=True), "order from 1"),
        (lambda: by_differences(SUMS, 0).estimated_error, "two terms"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
