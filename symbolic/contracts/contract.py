"""A cover sold at an age for net premiums, and the formulas of its premium and reserves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy

from moivre.symbolic.contracts.benefits import AGE, IN_ADVANCE, Cover, facts_of, term_and_pattern
from moivre.symbolic.contracts.facts import TIME, Facts
from moivre.symbolic.contracts.legs import (
    ONE,
    ZERO,
    Leg,
    WhileAlive,
    pure_endowment_factor,
    whole_years,
)
from moivre.symbolic.contracts.patterns import LEVEL, amount_at
from moivre.symbolic.interest import v
from moivre.symbolic.node import as_sympy
from moivre.symbolic.payments import Timing
from moivre.symbolic.statuses import Status, as_status, require_all_alive
from moivre.symbolic.survival import Survivors


@dataclass(frozen=True)
class Contract:
    """The premium of year s, from 0, is ``premium`` times the amount of ``premium_pattern``.

    ``age`` may be a select life or joint lives. ``premium_term`` is 1 for a single premium and
    ``oo`` for life; left out, it is the cover's usual term.

    >>> from moivre.symbolic import Annuity, Insurance
    >>> from moivre.symbolic.contracts import insurance
    >>> Contract(insurance(), age=40, premium_term=20).premium == Insurance(40) / Annuity(40, 20)
    True
    """

    cover: Cover
    age: Any = AGE
    premium_term: Any = None
    premium_pattern: Any = LEVEL
    premium_timing: Timing = IN_ADVANCE

    def __post_init__(self) -> None:
        if not isinstance(self.cover, Cover):
            raise ValueError("a contract takes a cover, such as endowment(20), and then the age")
        term, pattern = term_and_pattern(
            self.premium_term, self.premium_pattern, self.cover.premium_term, "the premium term"
        )
        object.__setattr__(self, "age", as_sympy(self.age))
        object.__setattr__(self, "premium_term", term)
        object.__setattr__(self, "premium_pattern", pattern)
        require_all_alive(self.status, "a contract")
        if any(life.age.is_negative for life in self.status.lives()):
            raise ValueError(f"an age cannot be negative, as {self.age} is")
        if not self.facts.possible or (term == sympy.oo != self.horizon):
            paid = "life" if term == sympy.oo else f"{term} years"
            raise ValueError(f"premiums for {paid} outlast a cover of {self.horizon} years")

    @property
    def status(self) -> Status:
        return as_status(self.age)

    @cached_property
    def premiums(self) -> WhileAlive:
        """The premiums, per unit of ``premium``."""
        return WhileAlive(ONE, self.premium_term, ZERO, self.premium_pattern, self.premium_timing)

    @cached_property
    def horizon(self) -> sympy.Expr:
        """The time at which the cover is over; ``oo`` for life."""
        return facts_of(self.cover.legs).latest(leg.horizon for leg in self.cover.legs)

    @cached_property
    def facts(self) -> Facts:
        """What its terms say of the order of its dates."""
        facts = facts_of((*self.cover.legs, self.premiums))
        return facts.with_order(self.premium_term, self.horizon)

    def facts_at(self, time: Any, given: Iterable[sympy.Basic] = ()) -> Facts:
        """What is known when ``time`` whole years of the cover have run."""
        facts = self.facts.with_order(ZERO, whole_years(time, "the time", 0), self.horizon)
        if not facts.possible:
            raise ValueError(f"time {time} is outside the cover, which ends at {self.horizon}")
        facts = facts.given(given)
        if not facts.possible:
            raise ValueError("the given conditions cannot hold at any time of the cover")
        return facts

    @property
    def single_premium(self) -> sympy.Expr:
        """The present value of the benefits."""
        return self.cover.value(self.status)

    @cached_property
    def premium(self) -> sympy.Expr:
        """The net premium: the value of the benefits over that of unit premiums."""
        return self.single_premium / self.premiums.value(self.status)

    def premium_due(self, year: Any) -> sympy.Expr:
        """The premium of a policy year, counted from 0, within the premium term."""
        return self.premium * amount_at(self.premium_pattern, as_sympy(year), self.premium_term)

    def risk_premium(self, year: Any) -> sympy.Expr:
        """What the benefits of one policy year cost each survivor at its start."""
        self.require_yearly("a risk premium")
        year, facts = as_sympy(year), self.facts_at(year)
        costs = (v**leg.lag * leg.outgo(self.status, year, facts) for leg in self.cover.legs)
        return sympy.Add(*costs) / Survivors(self.status.older(year))

    def require_yearly(self, purpose: str) -> None:
        """Refuse a contract with payments within the year."""
        if not all(leg.yearly for leg in (self.premiums, *self.cover.legs)):
            raise ValueError(
                f"{purpose} needs yearly payments: in advance for survivors, in arrears for deaths"
            )

    def prospective_reserve(
        self, time: Any = TIME, *, given: Iterable[sympy.Basic] = (), premium: Any = None
    ) -> sympy.Expr:
        """Future benefits less future premiums, per survivor, at a whole ``time`` of the cover.

        What falls due then in advance or at maturity is still to be paid. ``given`` settles
        cases, as ``t <= m`` does; ``premium`` stands in for the net premium.
        """
        time, facts = as_sympy(time), self.facts_at(time, given)
        benefits = sympy.Add(*(leg.future(self.status, time, facts) for leg in self.cover.legs))
        return benefits - self._charged(premium) * self.premiums.future(self.status, time, facts)

    def retrospective_reserve(
        self, time: Any = TIME, *, given: Iterable[sympy.Basic] = (), premium: Any = None
    ) -> sympy.Expr:
        """Past premiums less past benefits, with interest, shared among the survivors."""
        time, facts = as_sympy(time), self.facts_at(time, given)
        benefits = sympy.Add(*(leg.past(self.status, time, facts) for leg in self.cover.legs))
        income = self._charged(premium) * self.premiums.past(self.status, time, facts)
        return (income - benefits) / pure_endowment_factor(self.status, time)

    def parts(self) -> tuple[Contract, ...]:
        """One contract for each benefit. Their premiums and reserves add up to this one's."""
        return tuple(
            replace(self, cover=replace(self.cover, legs=self._only(position)))
            for position in range(len(self.cover.legs))
        )

    def _only(self, kept: int) -> tuple[Leg, ...]:
        # The other benefits stay, worth nothing, so that every part has the same dates.
        return tuple(
            leg if position == kept else replace(leg, amount=ZERO)
            for position, leg in enumerate(self.cover.legs)
        )

    def _charged(self, premium: Any) -> sympy.Expr:
        return self.premium if premium is None else as_sympy(premium)
