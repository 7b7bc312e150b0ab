"""Covers: what an insurer promises, at any age. They add, subtract and scale."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy

from moivre.symbolic.contracts.facts import Facts
from moivre.symbolic.contracts.legs import (
    ONE,
    ZERO,
    AfterDeath,
    AtMaturity,
    Leg,
    OnDeath,
    WhileAlive,
    term_years,
    whole_years,
)
from moivre.symbolic.contracts.patterns import LEVEL, PatternLike, amount_at, as_pattern, schedule
from moivre.symbolic.interest import CertainAnnuity, v
from moivre.symbolic.node import as_sympy
from moivre.symbolic.payments import Benefit, Due, Immediate, Timing
from moivre.symbolic.statuses import as_status
from moivre.symbolic.variables import RATE

Method = Literal["reserve", "outlay"]
"""How a death that is paid for later is charged: its whole value at once, or each payment."""

AGE = sympy.Symbol("x")
IN_ADVANCE, IN_ARREARS = Due(), Immediate()


@dataclass(frozen=True)
class Cover:
    """Benefits, with the number of years for which their premiums are usually paid.

    >>> 1000 * (insurance(20) + pure_endowment(20)) == 1000 * endowment(20)
    True
    """

    legs: tuple[Leg, ...]
    premium_term: sympy.Expr

    def __add__(self, other: Cover) -> Cover:
        if not isinstance(other, Cover):
            return NotImplemented
        legs = self.legs + other.legs
        return Cover(legs, facts_of(legs).latest((self.premium_term, other.premium_term)))

    def scaled(self, factor: Any) -> Cover:
        """Every benefit times ``factor``: the same as ``factor * cover``."""
        legs = (replace(leg, amount=leg.amount * as_sympy(factor)) for leg in self.legs)
        return replace(self, legs=tuple(legs))

    __mul__ = __rmul__ = scaled

    def __neg__(self) -> Cover:
        return self * -1

    def __sub__(self, other: Cover) -> Cover:
        return self + -other

    def value(self, age: Any = AGE) -> sympy.Expr:
        """The single net premium at this age."""
        return sympy.Add(*(leg.value(as_status(age)) for leg in self.legs))

    def paid_mid_year(self) -> Cover:
        """The same with each death benefit paid half a year sooner: worth √(1 + i) as much."""
        if not all(leg.yearly for leg in self.legs if isinstance(leg, OnDeath)):
            raise ValueError("only a benefit paid at the end of the year can move to mid-year")
        legs = (
            replace(leg, amount=leg.amount * sympy.sqrt(1 + RATE))
            if isinstance(leg, OnDeath)
            else leg
            for leg in self.legs
        )
        return replace(self, legs=tuple(legs))


def facts_of(legs: tuple[Leg, ...]) -> Facts:
    """No leg begins before issue, and each lasts a year or more."""
    facts = Facts()
    for leg in legs:
        facts = facts.with_order(ZERO, leg.deferment).with_order(ONE, leg.term)
    return facts


def term_and_pattern(
    term: Any, pattern: PatternLike, default: sympy.Expr = sympy.oo, name: str = "the term"
) -> tuple[sympy.Expr, Benefit]:
    """A missing term is the length of a list of amounts, or else ``default``."""
    benefit, length = as_pattern(pattern)
    if term is None:
        return (default if length is None else sympy.Integer(length)), benefit
    years = term_years(term, name)
    if length is not None and years != length:
        raise ValueError(f"{name} is {term}, but {length} yearly amounts are listed")
    return years, benefit


def _limited(term: Any) -> sympy.Expr:
    if term is None or as_sympy(term) == sympy.oo:
        raise ValueError("this cover needs a limited term")
    return term_years(term)


def _by_outlay(method: Method) -> bool:
    if method not in ("reserve", "outlay"):
        raise ValueError(f"the method is 'reserve' or 'outlay', not {method!r}")
    return method == "outlay"


def annuity(
    term: Any = None,
    pattern: PatternLike = LEVEL,
    *,
    deferment: Any = 0,
    timing: Timing = IN_ADVANCE,
) -> Cover:
    """Payments while alive, for life unless there is a term.

    Premiums are paid during the deferment; with none, there is a single premium.
    """
    years, benefit = term_and_pattern(term, pattern)
    wait = whole_years(deferment, "the deferment", 0)
    return Cover((WhileAlive(ONE, years, wait, benefit, timing),), ONE if wait == 0 else wait)


def insurance(
    term: Any = None,
    pattern: PatternLike = LEVEL,
    *,
    deferment: Any = 0,
    timing: Timing = IN_ARREARS,
) -> Cover:
    """A payment on death, for life unless there is a term.

    Premiums are paid during the deferment; with none, for as long as the cover lasts.
    """
    if isinstance(timing, Due):
        raise ValueError("a death benefit cannot be paid in advance")
    years, benefit = term_and_pattern(term, pattern)
    wait = whole_years(deferment, "the deferment", 0)
    return Cover((OnDeath(ONE, years, wait, benefit, timing),), years if wait == 0 else wait)


def pure_endowment(term: Any) -> Cover:
    """1 to whoever survives the term."""
    years = _limited(term)
    return Cover((AtMaturity(ONE, ONE, years, LEVEL, IN_ADVANCE),), years)


def endowment(
    term: Any = None, pattern: PatternLike = LEVEL, *, timing: Timing = IN_ARREARS
) -> Cover:
    """Term insurance, and its last sum insured to whoever survives."""
    on_death = insurance(term, pattern, timing=timing)
    (leg,) = on_death.legs
    years = _limited(leg.term)
    last_sum = amount_at(leg.pattern, years - 1 / leg.pattern.steps, years)
    return on_death + pure_endowment(years).scaled(last_sum)


def double_endowment(term: Any) -> Cover:
    """An endowment, after which a survivor stays insured for life with no more premiums."""
    return replace(insurance() + pure_endowment(term), premium_term=_limited(term))


def fixed_term(term: Any, method: Method = "reserve") -> Cover:
    """1 at the end of the term, dead or alive (término fijo). Premiums stop at death."""
    years = _limited(term)
    if _by_outlay(method):
        to_the_dead = Cover((AfterDeath(ONE, ONE, years - 1, LEVEL, IN_ARREARS),), years)
    else:
        to_the_dead = insurance(years, schedule(lambda s: v ** (years - 1 - s)))
    return to_the_dead + pure_endowment(years)


def instalments(term: Any, method: Method = "reserve") -> Cover:
    """1 at the end of the year of death and of each later year of the term (seguro de cuotas)."""
    years = _limited(term)
    if _by_outlay(method):
        return Cover((AfterDeath(ONE, years, ZERO, LEVEL, IN_ARREARS),), years)
    return insurance(years, schedule(lambda s: CertainAnnuity(years - s)))
