"""Tariffs against a direct summation of their cash flows, on the Standard Ultimate Life Table."""

import math
from dataclasses import replace

import pytest
import sympy

from moivre.contracts import (
    Basis,
    Contract,
    Costs,
    Geometric,
    Tariff,
    annuity,
    endowment,
    insurance,
    prove_tariff,
)

BASIS = Basis("sult", 0.05)
AGE, SUM, V = 35, 100_000, 1 / 1.05
COSTS = Costs(initial=0.025, per_premium=0.03, per_sum=0.001)
EVERY_COST = replace(COSTS, initial_of_premiums=0.04, per_policy=12, claim=0.01)


def alive(time):
    """Makeham's law, with the constants of Dickson, Hardy and Waters (2009)."""
    return math.exp(-0.00022 * time - 2.7e-6 * 1.124**AGE * (1.124**time - 1) / math.log(1.124))


def worth(time, to_living=(), to_dead=()):
    """Per survivor at ``time``, of amounts listed by policy year."""
    living = sum(c * V**k * alive(k) for k, c in enumerate(to_living) if k >= time)
    dead = sum(
        c * V ** (k + 1) * (alive(k) - alive(k + 1)) for k, c in enumerate(to_dead) if k >= time
    )
    return (living + dead) / (V**time * alive(time))


def test_the_endowment_of_the_example():
    tariff = Tariff(Contract(SUM * endowment(20), AGE), COSTS)
    benefits, years = worth(0, [0] * 20 + [SUM], [SUM] * 20), worth(0, [1] * 20)
    outgo = benefits + 0.025 * SUM + 0.001 * SUM * years
    reserve = worth(10, [-benefits / years] * 20 + [SUM], [SUM] * 20)
    summed = [
        benefits / years,
        outgo / (0.97 * years),
        outgo / (0.97 * years - worth(0, (), range(1, 21))),
        reserve,
        reserve - 0.025 * SUM * worth(10, [1] * 20) / years,
    ]
    formulas = [
        tariff.net_premium,
        tariff.gross_premium,
        replace(tariff, refund=1).gross_premium,
        tariff.prospective_reserve("net", 10),
        tariff.prospective_reserve("zillmer", 10),
    ]
    assert [round(each, 2) for each in summed] == [2916.24, 3307.42, 3336.13, 37998.24, 36448.20]
    assert [BASIS.value(each) for each in formulas] == pytest.approx(summed, rel=1e-9)


@pytest.mark.parametrize(
    ("cover", "living", "dead", "paid", "growth", "refunded"),
    [
        (endowment(20), [0] * 20 + [1], [1] * 20, 12, 0, 20),
        (annuity(10, deferment=10), [0] * 10 + [1] * 10, [], 10, 0.02, 10),
    ],
)
def test_every_cost_with_a_refund(cover, living, dead, paid, growth, refunded):
    contract = Contract(SUM * cover, AGE, paid, *([Geometric(growth)] if growth else []))
    tariff = Tariff(contract, EVERY_COST, refund=0.8, zillmer=0.02, surrender_charge=0.05)
    units = [(1 + growth) ** k for k in range(paid)]
    refunds = [0.8 * sum(units[: k + 1]) for k in range(refunded)]

    def loss(time, premium):
        claims = SUM * worth(time, living, dead) + premium * worth(time, (), refunds)
        return 1.01 * claims + worth(time, [112] * 20) - 0.97 * premium * worth(time, units)

    def at_issue(premium):
        return loss(0, premium) + 0.025 * SUM + 0.04 * premium * sum(units)

    gross = at_issue(0) / (at_issue(0) - at_issue(1))

    def benefits(time):
        return SUM * worth(time, living, dead) + gross * worth(time, (), refunds)

    def reserve(time, start=0, debt=0):
        return benefits(time) - (benefits(start) + debt) / worth(start, units) * worth(time, units)

    for time in (4, 15):
        zillmer = reserve(time, debt=0.02 * SUM)
        reserves = {"net": reserve(time), "gross": loss(time, gross), "zillmer": zillmer}
        for kind, summed in (reserves | {"preliminary-term": reserve(time, 1)}).items():
            forms = tariff.prospective_reserve(kind, time), tariff.retrospective_reserve(kind, time)
            assert list(map(BASIS.value, forms)) == pytest.approx([summed] * 2, rel=1e-7), kind
        price = 1.01 * worth(time, living, dead) + worth(time, [0.001] * 20)
        claim = SUM * bool(dead) + gross * (refunds[time] if time < refunded else 0)
        risk = V * (1 - alive(time + 1) / alive(time)) * (claim - reserve(time + 1))
        due = benefits(0) / worth(0, units) * (units[time] if time < paid else 0)
        formulas = (
            tariff.surrender_value,
            tariff.paid_up_sum,
            tariff.risk_premium,
            tariff.savings_premium,
        )
        assert [BASIS.value(formula(time)) for formula in formulas] == pytest.approx(
            [0.95 * zillmer, (0.95 * zillmer - worth(time, [12] * 20)) / price, risk, due - risk],
            rel=1e-7,
        )
    assert BASIS.value(tariff.surrender_value(0)) == 0


def test_the_forms_of_each_reserve_agree_and_a_false_twin_does_not():
    tariff = Tariff(Contract(insurance(10), AGE), Costs(initial=sympy.Symbol("alpha")))
    proofs = prove_tariff(tariff)
    assert [result.verdict for _, result in proofs] == ["proved"] * 11
    theorems = {theorem.name: theorem for theorem, _ in proofs}
    for name in ("zillmer-reserve", "surrender-value", "paid-up-sum"):
        theorem = theorems[f"{name}-retrospective"]
        forgets_the_debt = theorem.statement.rhs.subs(sympy.Symbol("alpha"), 0)
        twin = replace(theorem, statement=sympy.Eq(theorem.statement.lhs, forgets_the_debt))
        assert twin.prove().verdict == "refuted"


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Costs(per_premium=3), "a share below 1"),
        (lambda: Costs(initial=-0.1), "cannot be negative"),
        (lambda: Tariff(Contract(endowment(10)), refund=1, refund_term=12), "outlasts"),
        (lambda: Tariff(Contract(2 * insurance(5) + annuity()), COSTS), "sum_insured"),
        (lambda: Tariff(Contract(insurance()), EVERY_COST), "limited premium term"),
        (lambda: Tariff(Contract(endowment(10))).risk_premium(10), "no year of the cover"),
        (lambda: Tariff(Contract(endowment(10))).prospective_reserve("fair"), "one of net"),
        (lambda: Tariff(Contract(annuity())).prospective_reserve("preliminary-term"), "two years"),
    ],
)
def test_what_has_no_meaning_is_refused(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
