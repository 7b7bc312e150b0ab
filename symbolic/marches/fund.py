"""The fund of a contract as formulas: the next row from the last, and any row at once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import sympy

from moivre.symbolic.binders import fresh_index, total_over
from moivre.symbolic.contracts.contract import Contract
from moivre.symbolic.contracts.facts import TIME, Facts
from moivre.symbolic.contracts.legs import ONE, ZERO, Leg, pure_endowment_factor
from moivre.symbolic.interest import v
from moivre.symbolic.marches.recurrence import Risk, Row, Scheme, settle
from moivre.symbolic.survival import Survivors
from moivre.symbolic.variables import OMEGA, RATE

PREMIUM = sympy.Symbol("P")


@dataclass(frozen=True)
class Fund:
    """l(x) people buy the contract, each paying the premium P.

    Each method takes the ``facts`` that place its time among the dates of the contract.
    """

    contract: Contract
    scheme: Scheme = "collective"
    risk: Risk = "end"

    def __post_init__(self) -> None:
        for name, choices in (("scheme", get_args(Scheme)), ("risk", get_args(Risk))):
            if getattr(self, name) not in choices:
                wanted = " or ".join(map(repr, choices))
                raise ValueError(f"the {name} is {wanted}, not {getattr(self, name)!r}")
        self.contract.require_yearly("a march")
        for taken in {TIME, PREMIUM} & self.contract.premium.free_symbols:
            raise ValueError(f"a march keeps t for the time and P for the premium; rename {taken}")

    @cached_property
    def lifespan(self) -> sympy.Expr:
        """The first time at which nobody is left."""
        return OMEGA - sympy.Max(*(life.age for life in self.contract.status.lives()))

    @cached_property
    def horizon(self) -> sympy.Expr:
        """The time of the last row."""
        return self.lifespan if self.contract.horizon == sympy.oo else self.contract.horizon

    @cached_property
    def income(self) -> Leg:
        return replace(self._closed(self.contract.premiums), amount=PREMIUM)

    @cached_property
    def benefits(self) -> tuple[Leg, ...]:
        return tuple(self._closed(leg) for leg in self.contract.cover.legs if leg.amount != 0)

    @cached_property
    def facts(self) -> Facts:
        """Every leg lies between issue and the last row."""
        facts = self.contract.facts
        for leg in (self.income, *self.benefits):
            facts = facts.with_order(ONE, leg.term).with_order(leg.horizon, self.horizon)
        return facts

    @cached_property
    def dates(self) -> tuple[sympy.Expr, ...]:
        """The times at which some payment begins or ceases, in no particular order."""
        legs = (self.income, *self.benefits)
        return tuple(dict.fromkeys(date for leg in legs for date in (leg.deferment, leg.end)))

    def alive(self, time: sympy.Expr) -> sympy.Expr:
        return Survivors(self.contract.status.older(time))

    def step(self, balance: sympy.Expr, time: sympy.Expr, facts: Facts) -> Row:
        """The row of ``time``, from the balance of a year before."""
        if self.scheme == "collective":
            growth = 1 + RATE
        else:
            growth = 1 / pure_endowment_factor(self.contract.status.older(time - 1), ONE)
        capitalised = sympy.Add(*(term * growth for term in sympy.Add.make_args(balance)))
        return self.settled(capitalised, time, facts)

    def settled(self, capitalised: sympy.Expr, time: sympy.Expr, facts: Facts) -> Row:
        """The row of ``time``, from its capitalised balance."""
        status = self.contract.status
        sharers = ONE if self.scheme == "collective" else self.alive(time)

        def claims(lag: int, year: sympy.Expr, discount: sympy.Expr = ONE) -> sympy.Expr:
            due = (leg.outgo(status, year, facts) for leg in self.benefits if leg.lag == lag)
            return sympy.Add(*(discount * amount / sharers for amount in due))

        return settle(
            time,
            self.alive(time),
            capitalised,
            premiums=self.income.outgo(status, time, facts) / sharers,
            life_claims=claims(0, time),
            death_claims=claims(1, time - 1) if self.risk == "end" else claims(1, time, v),
            risk=self.risk,
        )

    def row(self, time: sympy.Expr, facts: Facts) -> Row:
        """The row of ``time`` in closed form: the solution of the recurrence."""
        ahead = int(self.risk == "start")
        capitalised = self._accumulated(time, time, time - 1 + ahead, facts)
        return replace(
            self.settled(capitalised, time, facts),
            reserve=self.reserve(time, facts),
            balance=self._accumulated(time, time + 1, time + ahead, facts),
        )

    def reserve(self, time: sympy.Expr, facts: Facts) -> sympy.Expr:
        """The year-end balance in closed form."""
        return self._accumulated(time, time, time, facts)

    def _accumulated(
        self, time: sympy.Expr, life_years: sympy.Expr, death_years: sympy.Expr, facts: Facts
    ) -> sympy.Expr:
        """The worth at ``time`` of so many years of payments by and to survivors, and of deaths."""

        def worth(leg: Leg) -> sympy.Expr:
            years = death_years if leg.lag else life_years
            if self.scheme == "individual":
                return leg.past(self.contract.status, years, facts)
            return leg.by_years_run(years, facts, lambda run: self._with_interest(leg, run, time))

        net = worth(self.income) - sympy.Add(*map(worth, self.benefits))
        if self.scheme == "collective":
            return net
        return net / pure_endowment_factor(self.contract.status, time)

    def _with_interest(self, leg: Leg, run: sympy.Expr, time: sympy.Expr) -> sympy.Expr:
        status = self.contract.status
        around = (status, time, leg.amount, leg.pattern, leg.term, leg.deferment)
        index = fresh_index("skju", *(name for part in around for name in part.free_symbols))
        year = ZERO if run == 1 else index
        interest = (1 + RATE) ** (time - leg.deferment - year - leg.lag)
        term = replace(leg, amount=ONE).payment(status, year) * interest
        return leg.amount * (term if run == 1 else total_over(sympy.Sum, term, (index, 0, run - 1)))

    def _closed(self, leg: Leg) -> Leg:
        """A leg for life ends when the table does."""
        return replace(leg, term=self.lifespan - leg.deferment) if leg.term == sympy.oo else leg
