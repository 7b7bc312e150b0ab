"""The contract in letters of which a contract in numbers is one case.

A theorem about it is stronger, and far shorter to prove than one that spells out each year.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, pairwise

import sympy
from sympy.core.function import AppliedUndef

from moivre.symbolic.contracts.benefits import Cover
from moivre.symbolic.contracts.contract import Contract
from moivre.symbolic.contracts.legs import ONE, Leg
from moivre.symbolic.contracts.patterns import schedule
from moivre.symbolic.payments import Benefit, Schedule
from moivre.symbolic.variables import OMEGA


@dataclass(frozen=True)
class Generalisation:
    contract: Contract
    given: tuple[sympy.Basic, ...]
    """The order of the new dates."""
    case: tuple[sympy.Eq, ...]
    """The values that give back the first contract."""


def generalise(contract: Contract) -> Generalisation:
    """Put letters for numeric ages and dates, and unknown functions for schedules with cases.

    >>> from moivre.symbolic.contracts import endowment
    >>> generalise(Contract(endowment(20), age=35, premium_term=10)).case
    (Eq(x, 35), Eq(n, 20), Eq(m, 10))
    """
    legs, lives = (*contract.cover.legs, contract.premiums), contract.status.lives()
    parts = (p for leg in legs for p in (leg.amount, leg.term, leg.deferment, leg.pattern))
    used = sympy.Tuple(contract.status, *parts)
    ages = _letters([life.args[0] for life in lives if life.args[0].is_Number], "xyz", used)
    found = {date for leg in legs for date in _dates(leg) if date.is_Integer and date > 1}
    dates = _letters(sorted(found, reverse=True), "nmhk", used)
    older = {
        life: life.func(ages[life.args[0]], *life.args[1:])
        for life in lives
        if life.args[0] in ages
    }
    renamed = dates | {OMEGA - age: OMEGA - letter for age, letter in ages.items()}
    listed = (leg.pattern for leg in legs if leg.pattern.has(sympy.Piecewise))
    unknown = {
        pattern: schedule(sympy.Function(name), pattern.steps)
        for pattern, name in zip(dict.fromkeys(listed), _free_names("fg", used), strict=False)
    }
    *benefits, premiums = (_in_letters(leg, renamed, unknown) for leg in legs)
    general = Contract(
        Cover(tuple(benefits), premiums.term),
        contract.status.xreplace(older),
        premiums.term,
        premiums.pattern,
        premiums.timing,
    )
    order = tuple(early <= late for late, early in pairwise((*dates.values(), ONE)))
    case = [sympy.Eq(letter, value) for value, letter in chain(ages.items(), dates.items())]
    index = sympy.Symbol("s")
    case += [sympy.Eq(new.amount(index), old.amount(index)) for old, new in unknown.items()]
    return Generalisation(general, order, tuple(case))


def _dates(leg: Leg) -> tuple[sympy.Expr, ...]:
    """A single payment has one date."""
    return (leg.deferment,) if leg.term == 1 else (leg.deferment, leg.end)


def _free_names(letters: str, used: sympy.Basic) -> Iterator[str]:
    taken = {atom.name for atom in used.atoms(sympy.Symbol, AppliedUndef)}
    names = chain(letters, (f"{letters[0]}_{number}" for number in count(1)))
    return (name for name in names if name not in taken)


def _letters(
    numbers: list[sympy.Expr], letters: str, used: sympy.Basic
) -> dict[sympy.Expr, sympy.Symbol]:
    names = _free_names(letters, used)
    return {number: sympy.Symbol(next(names)) for number in dict.fromkeys(numbers)}


def _in_letters(
    leg: Leg, dates: dict[sympy.Expr, sympy.Expr], patterns: dict[Benefit, Schedule]
) -> Leg:
    start = dates.get(leg.deferment, leg.deferment)
    term = leg.term if leg.term in (ONE, sympy.oo) else dates.get(leg.end, leg.end) - start
    return replace(leg, term=term, deferment=start, pattern=patterns.get(leg.pattern, leg.pattern))
