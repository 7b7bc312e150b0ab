"""Contracts in commutation columns, and the reserves of a portfolio grouped by attained age.

The grouping is Altenburger's, as extended by Barral Souto, *Seguros de vida a capital variable*
(1938), §15.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy

from moivre.symbolic.columns import Column, DeathColumn, LifeColumn
from moivre.symbolic.contracts.benefits import AGE, Cover
from moivre.symbolic.contracts.contract import Contract
from moivre.symbolic.contracts.legs import ONE, ZERO, AfterDeath, Leg, whole_years
from moivre.symbolic.contracts.patterns import amount_at
from moivre.symbolic.node import as_sympy
from moivre.symbolic.payments import Geometric, Schedule

Weights = Mapping[Column, sympy.Expr]


def _tail(leg: Leg, age: sympy.Expr, time: sympy.Expr) -> Weights:
    """D_x times the value of the leg's payments from ``time`` on, were they never to cease."""
    if isinstance(leg, AfterDeath) or isinstance(leg.pattern, Schedule) or leg.pattern.steps != 1:
        raise ValueError(
            "columns serve yearly level, arithmetic and geometric benefits only; "
            "for another schedule see by_differences"
        )
    if time == sympy.oo:
        return {}
    column = (DeathColumn if leg.lag else LifeColumn)(age + time, 0, leg.timing)
    if isinstance(leg.pattern, Geometric):
        growth = leg.pattern.growth
        return {column.but(growth=growth): leg.amount * (1 + growth) ** -(age + leg.deferment)}
    now, first, second = (
        leg.amount * amount_at(leg.pattern, run, leg.term)
        for run in (time - leg.deferment, ZERO, ONE)
    )
    return {column: now, column.but(status=age + time + 1, order=1): sympy.expand(second - first)}


def _total(weights: Weights) -> sympy.Expr:
    return sympy.Add(*(weight * column for column, weight in weights.items()))


def _in_columns(leg: Leg, age: sympy.Expr) -> sympy.Expr:
    if leg.term == 1 and not isinstance(leg, AfterDeath) and leg.pattern.steps == 1:
        column = (DeathColumn if leg.lag else LifeColumn)(age + leg.deferment, -1, leg.timing)
        return leg.amount * amount_at(leg.pattern, ZERO, ONE) * column
    return _total(_tail(leg, age, leg.deferment)) - _total(_tail(leg, age, leg.end))


def _plain_age(age: Any) -> sympy.Expr:
    if not isinstance(as_sympy(age), sympy.Expr):
        raise ValueError("commutation columns are for one life of a plain age")
    return as_sympy(age)


def commutation_form(cover: Cover, age: Any = AGE) -> sympy.Expr:
    """The single premium in the columns D, N, S, C, M and R, starred where there is growth.

    >>> from moivre.symbolic.contracts import insurance
    >>> commutation_form(insurance(), 40) == DeathColumn(40, 0) / LifeColumn(40)
    True
    """
    age = _plain_age(age)
    return sympy.Add(*(_in_columns(leg, age) for leg in cover.legs)) / LifeColumn(age)


@dataclass(frozen=True)
class Group:
    """The policies of one attained age, reduced to a few totals."""

    age: sympy.Expr
    weights: Weights
    """The total that multiplies each column at the attained age."""
    constant: sympy.Expr
    """The sum of the policies' auxiliary numbers, which depend only on their own dates."""

    @property
    def reserve(self) -> sympy.Expr:
        """The sum of the reserves of its policies."""
        return (_total(self.weights) + self.constant) / LifeColumn(self.age)


def group_by_age(portfolio: Iterable[tuple[Contract, Any]]) -> tuple[Group, ...]:
    """Group contracts, each with the whole years it has run, by the age now reached."""
    weights: dict[sympy.Expr, dict[Column, list[sympy.Expr]]] = {}
    constants = defaultdict(list)
    for contract, years in portfolio:
        age, time = _plain_age(contract.age), whole_years(years, "the time in force", 0)
        facts = contract.facts_at(time)
        totals = weights.setdefault(age + time, defaultdict(list))
        benefits = [(ONE, leg) for leg in contract.cover.legs]
        for factor, leg in (*benefits, (-contract.premium, contract.premiums)):
            if facts.ordered(leg.end, time):
                continue
            if facts.ordered(leg.deferment, time) and leg.term != 1:
                _require_order(facts.ordered(time, leg.end), time, leg.end)
                for column, weight in _tail(leg, age, time).items():
                    totals[column].append(factor * weight)
                constants[age + time].append(-factor * _total(_tail(leg, age, leg.end)))
            else:
                _require_order(facts.ordered(time, leg.deferment), time, leg.deferment)
                constants[age + time].append(factor * _in_columns(leg, age))
    return tuple(
        Group(age, _added(weights[age]), sympy.Add(*constants[age]))
        for age in sympy.ordered(weights)
    )


def _require_order(known: bool, time: sympy.Expr, date: sympy.Expr) -> None:
    if not known:
        raise ValueError(f"grouping needs to know which of {time} and {date} is first")


def _added(totals: Mapping[Column, list[sympy.Expr]]) -> Weights:
    return {column: sympy.Add(*parts) for column, parts in totals.items() if any(parts)}
