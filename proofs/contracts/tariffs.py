"""A tariff as named definitions, and the theorems that the forms of its reserves agree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, get_args

import sympy
from sympy.core.function import AppliedUndef

from moivre.proofs.contracts.theorems import Theorem, conditions_of, stretches, time_in
from moivre.symbolic.contracts.accounts import (
    PAID_UP_SUM,
    PREMIUMS,
    RESERVES,
    RISK_PREMIUM,
    SAVINGS_PREMIUM,
    SURRENDER_VALUE,
    Kind,
)
from moivre.symbolic.contracts.facts import TIME, Facts
from moivre.symbolic.contracts.generalising import generalise
from moivre.symbolic.contracts.legs import ONE, ZERO
from moivre.symbolic.contracts.tariff import Tariff
from moivre.symbolic.own_names import head_of

if TYPE_CHECKING:
    from moivre.proofs.problems.results import Result

QUANTITIES = (*get_args(Kind), "surrender", "paid-up", "savings-and-risk")
"""The groups of definitions and theorems that can be asked for."""


@dataclass(frozen=True)
class Defined:
    """One of a tariff's quantities, in the names of the others."""

    key: str
    quantity: str
    equation: sympy.Eq


def quantities_of(tariff: Tariff) -> tuple[str, ...]:
    """Those that apply, and that differ from the net ones."""
    costs = tariff.costs
    initial = costs.initial + costs.initial_of_premiums
    applies = {
        "gross": tariff.refund != 0 or any(cost != 0 for cost in vars(costs).values()),
        "zillmer": (initial if tariff.zillmer is None else tariff.zillmer) != 0,
        "preliminary-term": tariff.contract.premium_term != 1,
        "paid-up": tariff.contract.premium_term != 1 and tariff.sum_insured is not None,
    }
    return tuple(each for each in QUANTITIES if applies.get(each, True))


def definitions_of(tariff: Tariff, quantities: Iterable[str]) -> list[Defined]:
    """Those of these quantities, and of whatever they rest on, each after what it uses."""
    asked = set(quantities)
    possible = list(_definitions(tariff, "preliminary-term" in asked, "paid-up" in asked))
    kept: list[Defined] = []
    for each in reversed(possible):
        used = (user.equation.rhs.atoms(sympy.Symbol, AppliedUndef) for user in kept)
        heads = {head_of(name) for names in used for name in names}
        if each.quantity in asked or head_of(each.equation.lhs) in heads:
            kept.insert(0, each)
    return kept


def _definitions(tariff: Tariff, preliminary: bool, paid_up: bool) -> Iterator[Defined]:
    value, horizon = tariff.valuation(named=True), tariff.contract.horizon
    at_a_time = tariff.facts.with_order(ZERO, TIME, horizon)
    in_a_year = at_a_time.with_order(TIME + 1, horizon)
    dates = _dates(tariff, tariff.facts)
    kinds: list[Kind] = ["gross", "net"] if tariff.refund != 0 else ["net", "gross"]
    kinds += ["zillmer", "preliminary-term"] if preliminary else ["zillmer"]
    for kind in kinds:
        yield Defined(f"{kind}-premium", kind, _equal(PREMIUMS[kind], value.premium(kind)))
    for kind in sorted(kinds, key=QUANTITIES.index):
        begins = (ONE,) if kind == "preliminary-term" else ()
        known = _facts_for(kind, tariff, at_a_time)
        reserve = _by_cases(partial(value.prospective, kind), known, (*begins, *dates))
        yield Defined(f"{kind}-reserve", kind, _equal(RESERVES[kind](TIME), reserve))
    surrender = _equal(SURRENDER_VALUE(TIME), value.surrender_value(TIME, at_a_time))
    yield Defined("surrender-value", "surrender", surrender)
    if paid_up:
        reduced = _equal(PAID_UP_SUM(TIME), _by_cases(value.paid_up_sum, at_a_time, dates))
        yield Defined("paid-up-sum", "paid-up", reduced)
    for key, name, formula in (
        ("savings-premium", SAVINGS_PREMIUM, value.savings_premium),
        ("risk-premium", RISK_PREMIUM, value.risk_premium),
    ):
        part = _by_cases(formula, in_a_year, dates)
        yield Defined(key, "savings-and-risk", _equal(name(TIME), part))


def _dates(tariff: Tariff, facts: Facts) -> tuple[sympy.Expr, ...]:
    """Where a payment begins or ceases. The last stretch's formulas also hold at its end."""
    contract = tariff.contract
    legs = (contract.premiums, *contract.cover.legs, *tariff.valuation().terms.refunds)
    dates = dict.fromkeys(date for leg in legs for date in (leg.deferment, leg.end))
    return tuple(date for date in dates if not facts.ordered(contract.horizon, date))


def _facts_for(kind: Kind, tariff: Tariff, facts: Facts) -> Facts:
    is_modified = kind == "preliminary-term"
    return facts.with_order(2, tariff.contract.premium_term) if is_modified else facts


def _by_cases(
    formula: Callable[[sympy.Expr, Facts], sympy.Expr], facts: Facts, dates: tuple[sympy.Expr, ...]
) -> sympy.Expr:
    """One whole formula for each stretch, which reads better than cases inside each term."""
    cases: list[tuple[sympy.Expr, sympy.Basic]] = []
    for stretch in stretches(facts, dates):
        ends = [date for date in dates if stretch.ordered(TIME + 1, date)]
        first = [a for a in ends if not any(b != a and facts.ordered(b, a) for b in ends)]
        amount = formula(TIME, stretch)
        before = sympy.And(*(sympy.Lt(TIME, date) for date in first or ends))
        cases.append((amount, before))
    return sympy.Piecewise(*cases)


def tariff_theorems(
    tariff: Tariff, quantities: Iterable[str], given: Iterable[sympy.Basic] = ()
) -> Iterator[Theorem]:
    """In the names of ``definitions_of``, for each stretch of time between the tariff's dates."""
    value, asked, facts = tariff.valuation(named=True), set(quantities), tariff.facts.given(given)
    horizon = tariff.contract.horizon
    dates = _dates(tariff, facts)

    def times(kind: Kind, left: int) -> Iterator[tuple[sympy.Expr, Facts]]:
        first = ONE if kind == "preliminary-term" else ZERO
        within = _facts_for(kind, tariff, facts).with_order(first, TIME, horizon - left)
        return ((time_in(stretch), stretch) for stretch in stretches(within, dates))

    for kind in (kind for kind in get_args(Kind) if kind in asked):
        for time, known in times(kind, 0):
            claim = _equal(RESERVES[kind](time), value.retrospective(kind, time, known))
            yield Theorem(f"{kind}-reserve-retrospective", claim, conditions_of(known))
        for time, known in times(kind, 1):
            claim = _equal(*value.recursion(kind, time, known))
            yield Theorem(f"{kind}-reserve-recursion", claim, conditions_of(known))
    kind = value.terms.surrender_reserve
    for time, known in times(kind, 0) if asked & {"surrender", "paid-up"} else ():
        looking_back = {RESERVES[kind](time): value.retrospective(kind, time, known)}
        cash = value.surrender_value(time, known).xreplace(looking_back)
        if "surrender" in asked:
            claim = _equal(SURRENDER_VALUE(time), cash)
            yield Theorem("surrender-value-retrospective", claim, conditions_of(known))
        # Otherwise it is the same corollary, at many times the work.
        if "paid-up" in asked and tariff.refund == 0 and tariff.costs.per_policy == 0:
            reduced = value.paid_up_sum(time, known).xreplace({SURRENDER_VALUE(time): cash})
            claim = _equal(PAID_UP_SUM(time), reduced)
            yield Theorem("paid-up-sum-retrospective", claim, conditions_of(known))
    for time, known in times("net", 1) if "savings-and-risk" in asked else ():
        parts = SAVINGS_PREMIUM(time) + RISK_PREMIUM(time)
        claim = _equal(parts, value.net_premium_due(time, known))
        yield Theorem("savings-plus-risk", claim, conditions_of(known))


def prove_tariff(tariff: Tariff) -> list[tuple[Theorem, Result]]:
    """Prove that each reserve is the same prospectively, retrospectively and by recursion.

    Each theorem is for every table and rate, with letters for any ages and dates.
    """
    general = generalise(tariff.contract)
    letters = {each.rhs: each.lhs for each in general.case if each.lhs.name[0] not in "xyz"}
    term = letters.get(tariff.refund_term, tariff.refund_term)
    tariff = replace(tariff, contract=general.contract, refund_term=term)
    quantities = quantities_of(tariff)
    names = [each.equation for each in definitions_of(tariff, quantities)]
    if taken := {each.lhs for each in names} & tariff.gross_premium.free_symbols:
        raise ValueError(f"a tariff keeps P and G for its premiums; rename {min(taken, key=str)}")
    theorems = (
        replace(theorem, given=(*names, *theorem.given))
        for theorem in tariff_theorems(tariff, quantities, general.given)
    )
    return [(theorem, theorem.prove()) for theorem in theorems]


def _equal(left: sympy.Expr, right: sympy.Expr) -> sympy.Eq:
    return sympy.Eq(left, right, evaluate=False)
