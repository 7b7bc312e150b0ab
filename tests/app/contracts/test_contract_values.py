"""Premiums, reserves and marches against what each life is paid, year of death by year of death."""

from dataclasses import dataclass
from itertools import product

import pytest
import sympy

from moivre import LifeTable
from moivre.contracts import (
    Arithmetic,
    Basis,
    Continuous,
    Contract,
    Decreasing,
    Due,
    Geometric,
    Increasing,
    Level,
    annuity,
    commutation_form,
    double_endowment,
    endowment,
    fixed_term,
    instalments,
    insurance,
    march,
    pure_endowment,
)
from moivre.symbolic import Joint, Premium, Reserve, covers
from moivre.symbolic.marches import Fund, outline

ALIVE = [1000, 970, 931, 880, 815, 733, 640, 521, 390, 244, 101, 0]
AGE, GROWTH = 60, 1.05
BASIS = Basis(LifeTable.from_survivors(ALIVE, first_age=AGE), 0.05)
CSO = Basis("cso1980-male", 0.04)
LIFE = len(ALIVE) - 1

# Each pattern, and its amount in year s of n.
PATTERNS = {
    "level": (Level(), lambda s, n: 1),
    "increasing": (Increasing(), lambda s, n: s + 1),
    "decreasing": (Decreasing(), lambda s, n: n - s),
    "arithmetic": (Arithmetic(0.3), lambda s, n: 1 + 0.3 * s),
    "geometric": (Geometric(0.2), lambda s, n: 1.2**s),
    "function": (lambda s: 2 + s**2, lambda s, n: 2 + s**2),
}


def paid_alive(amount, wait, years):
    return lambda k: [(wait + s, amount(s, years)) for s in range(years) if wait + s <= k]


def paid_dead(amount, wait, years):
    return lambda k: [(k + 1, amount(k - wait, years))] if wait <= k < wait + years else []


def instalments_paid(k):
    return [(time, 1) for time in range(k + 1, 7)]


# Each cover, and the (time, amount) that it pays to a life that dies in year k.
COVERS = {
    "pure endowment": (pure_endowment(6), lambda k: [(6, 1)] * (k >= 6)),
    "endowment": (endowment(6), lambda k: [(min(k + 1, 6), 1)]),
    "rising endowment": (endowment(6, Increasing()), lambda k: [(min(k + 1, 6), min(k + 1, 6))]),
    "listed": (insurance(None, [5, 1, 1, 7]), paid_dead(lambda s, n: [5, 1, 1, 7][s], 0, 4)),
    "double endowment": (double_endowment(6), lambda k: [(k + 1, 1)] + [(6, 1)] * (k >= 6)),
    "fixed term": (fixed_term(6), lambda k: [(6, 1)]),
    "instalments": (instalments(6), instalments_paid),
    "mid-year": (insurance(6).paid_mid_year(), lambda k: [(k + 0.5, 1)] * (k < 6)),
    "composed": (
        3 * insurance(5) - insurance(2, deferment=1) + annuity(deferment=5) * 0.5,
        lambda k: [(k + 1, 3 * (k < 5) - (k in (1, 2))), *((s, 0.5) for s in range(5, k + 1))],
    ),
}
for (name, (pattern, amount)), (make, paid), wait, term in product(
    PATTERNS.items(), [(annuity, paid_alive), (insurance, paid_dead)], [0, 2], [5, None]
):
    if term or name != "decreasing":
        COVERS[f"{name} {make.__name__} {wait}|{term}"] = (
            make(term, pattern, deferment=wait),
            paid(amount, wait, term or LIFE),
        )


def expected_value(paid, time=0):
    """Of what is paid from ``time`` on, in advance or for later deaths, per survivor."""
    return (
        sum(
            (ALIVE[k] - ALIVE[k + 1]) * amount * GROWTH ** (time - when)
            for k in range(time, LIFE)
            for when, amount in paid(k)
            if when >= time
        )
        / ALIVE[time]
    )


@dataclass
class Case:
    contract: Contract
    premium: float
    reserves: list


def case(name):
    """The cover with one of the premium patterns, taken in turn."""
    cover, benefits = COVERS[name]
    turn = list(COVERS).index(name)
    pattern, amount = list(PATTERNS.values())[turn % len(PATTERNS)]
    years = (3, 1, 4, 3, 2)[turn % 5]
    contract, units = Contract(cover, AGE, years, pattern), paid_alive(amount, 0, years)
    premium = expected_value(benefits) / expected_value(units)
    times = range(min(contract.horizon + 1, LIFE))
    reserves = [expected_value(benefits, t) - premium * expected_value(units, t) for t in times]
    return Case(contract, premium, reserves)


@pytest.mark.parametrize("name", COVERS)
def test_premium_and_reserves(name):
    expected = case(name)
    contract, reserves = expected.contract, pytest.approx(expected.reserves, abs=1e-10)
    assert BASIS.premium(contract) == pytest.approx(expected.premium)
    assert BASIS.reserves(contract) == reserves
    times = range(len(expected.reserves))
    assert list(BASIS.value(contract.retrospective_reserve(), t=list(times))) == reserves
    assert BASIS.prospective_reserve(contract, 3) == pytest.approx(expected.reserves[3])
    assert BASIS.retrospective_reserve(contract, 3) == pytest.approx(expected.reserves[3])


@pytest.mark.parametrize("name", COVERS)
@pytest.mark.parametrize("risk", ["start", "end"])
def test_march_holds_the_reserves_and_ends_at_zero(name, risk):
    expected = case(name)
    share = march(expected.contract, BASIS, scheme="individual", risk=risk)
    fund = march(expected.contract, BASIS, risk=risk, lives=2000)
    assert share.premium == pytest.approx(expected.premium)
    assert [row.reserve for row in share.rows] == pytest.approx(expected.reserves, abs=1e-10)
    assert fund.rows[3].reserve == pytest.approx(2 * ALIVE[3] * expected.reserves[3])
    assert fund.rows[-1].balance == 0


@pytest.mark.parametrize("scheme", ["collective", "individual"])
@pytest.mark.parametrize("risk", ["start", "end"])
@pytest.mark.parametrize(
    "cover",
    [endowment(9, Decreasing()), annuity(None, Increasing(), deferment=2), fixed_term(8, "outlay")],
)
def test_every_formula_of_a_symbolic_march_is_the_number_of_the_numeric_one(cover, scheme, risk):
    contract = Contract(cover, AGE)
    numbers = march(contract, BASIS, scheme=scheme, risk=risk)
    for row in outline(Fund(contract, scheme, risk)):
        values = {"t": 5, "P": numbers.premium}
        found = vars(numbers.rows[round(BASIS.value(row.time, **values))])
        assert {k: BASIS.value(cell, **values) for k, cell in vars(row).items()} == pytest.approx(
            found, abs=1e-8
        )


@pytest.mark.parametrize(
    ("make", "owed_at_3"), [(instalments, 1.05**-1 + 1.05**-2 + 1.05**-3), (fixed_term, 1.05**-3)]
)
def test_the_outlay_method_also_holds_what_is_owed_for_the_dead(make, owed_at_3):
    by_reserve, by_outlay = (Contract(make(6, method), AGE) for method in ("reserve", "outlay"))
    assert BASIS.premium(by_outlay) == pytest.approx(BASIS.premium(by_reserve))
    held = BASIS.prospective_reserve(by_reserve, 3) + owed_at_3 * (1000 - 880) / 880
    assert BASIS.prospective_reserve(by_outlay, 3) == pytest.approx(held)
    assert march(by_outlay, BASIS, scheme="individual").rows[3].reserve == pytest.approx(held)


def test_payments_for_the_dead_go_on_after_the_last_life():
    fund = march(Contract(instalments(14, "outlay"), AGE), BASIS)
    assert [row.death_claims for row in fund.rows[-4:]] == [1000] * 4
    assert fund.rows[-1].balance == 0


@pytest.mark.parametrize(
    "name", [n for n in COVERS if not n.startswith(("function", "listed", "fixed", "instal"))]
)
def test_commutation_form(name):
    cover, paid = COVERS[name]
    assert BASIS.value(commutation_form(cover, AGE)) == pytest.approx(expected_value(paid))


def test_published_values_on_the_1980_cso_table():
    policy = Contract(endowment(20), 35)
    assert CSO.premium(policy) == pytest.approx(0.0342820642, abs=1e-10)
    assert CSO.retrospective_reserve(policy, 10) == pytest.approx(0.4006440903, abs=1e-10)
    assert CSO.value(double_endowment(20).value(35)) == pytest.approx(0.660890, abs=1e-6)


def test_the_last_survivors_of_a_long_table_have_the_right_reserve():
    basis = Basis(LifeTable.from_rates([0.5] * 80 + [1]), 0.05)
    policy = Contract(insurance(), 0)
    last = march(policy, basis, scheme="individual").rows[-1]
    assert last.reserve == pytest.approx(1 / 1.05 - 0.5 / 1.05)


def test_a_march_for_life_under_a_law_with_no_last_age():
    fund = march(Contract(insurance(), 65), Basis("sult", 0.05))
    assert fund.premium == pytest.approx(0.35477190 / 13.54979004)
    assert fund.rows[-1].alive < 1e-6 * fund.rows[0].alive < fund.rows[-2].alive
    constant = Basis("exponential:p=0.99", 0.01)
    share = march(Contract(annuity(), 30), constant, scheme="individual")
    assert [row.reserve for row in share.rows[1:]] == pytest.approx([1.01 / 0.02] * 200)


@pytest.mark.parametrize("timing", [Due(12), Continuous()])
def test_payments_within_the_year_agree_with_the_reserve_symbol(timing):
    policy = Contract(endowment(20, timing=Continuous()), 35, premium_timing=timing)
    premium = Premium.of(covers.Endowment(35, 20, timing=Continuous()), timing=timing)
    assert CSO.retrospective_reserve(policy, 7) == pytest.approx(CSO.value(Reserve(premium, 7)))


def test_joint_lives():
    both = [ALIVE[k] * ALIVE[k + 2] for k in range(3)]
    policy = Contract(pure_endowment(2), Joint(AGE, AGE + 2), premium_term=1)
    assert march(policy, BASIS).premium == pytest.approx(both[2] / both[0] / 1.05**2)


def test_conditions_settle_the_cases_of_a_reserve():
    t, m = sympy.symbols("t m")
    policy = Contract(insurance(), premium_term=m)
    assert policy.prospective_reserve().has(sympy.Piecewise)
    assert policy.prospective_reserve(given=[t >= m]) == covers.Insurance(policy.age + t)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: insurance(2.5), "whole number"),
        (lambda: insurance(3, [1, 2]), "2 yearly amounts"),
        (lambda: insurance(3, Increasing), "such as Increasing"),
        (lambda: insurance(None, Decreasing()), "limited term"),
        (lambda: endowment(), "limited term"),
        (lambda: instalments(5, "cash"), "'reserve' or 'outlay'"),
        (lambda: Contract(35, endowment(5)), "takes a cover"),
        (lambda: Contract(endowment(5), -1), "negative"),
        (lambda: Contract(endowment(5), 35, 6), "outlast"),
        (lambda: Contract(endowment(5)).prospective_reserve(6), "ends at 5"),
        (lambda: CSO.reserves(Contract(endowment(5))), "a number for x"),
        (lambda: march(Contract(annuity(5, timing=Due(12)))), "yearly payments"),
        (lambda: march(Contract(annuity(5)), scheme="each"), "'collective' or 'individual'"),
        (lambda: commutation_form(instalments(5)), "by_differences"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
