"""A march with symbolic terms: the first rows, a general row in each stretch, and the last."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, pairwise, product

import sympy

from moivre.symbolic.contracts.facts import TIME, Facts
from moivre.symbolic.contracts.legs import ZERO
from moivre.symbolic.marches.fund import Fund
from moivre.symbolic.marches.recurrence import Row

FIRST_ROWS = 3
LONGEST_LISTED = 5
"""A stretch of more years than this is shown by its general row."""


def outline(fund: Fund, given: Iterable[sympy.Basic] = ()) -> tuple[Row, ...]:
    """The rows of the march that show its course; the years between them are left out.

    A stretch of symbolic length is taken to be long enough for all the rows shown.
    """
    facts = fund.facts.given(given)
    for early, late in product(fund.dates, repeat=2):
        if early.is_Number and not late.is_Number:
            facts = _if_possible(facts, early + 1, late)
    dates = _in_order(fund, facts)
    for start, end in pairwise(dates):
        if not (end - start).is_Number:
            facts = _if_possible(facts, start + LONGEST_LISTED + 1, end)
    rows: list[Row] = []
    for start, end in pairwise(dates):
        rows += _stretch(fund, facts, start, end, rows[-1] if rows else None)
    if fund.scheme == "collective" or fund.horizon != fund.lifespan:
        rows.append(_next_row(fund, facts, fund.horizon, rows[-1]))
    return tuple(rows)


def _if_possible(facts: Facts, early: sympy.Expr, late: sympy.Expr) -> Facts:
    stronger = facts.with_order(early, late)
    return stronger if stronger.possible else facts


def _in_order(fund: Fund, facts: Facts) -> list[sympy.Expr]:
    """The distinct dates of the contract, from issue to the last row."""
    if not facts.possible:
        raise ValueError("the given conditions contradict the terms of the contract")
    waiting = [date for date in fund.dates if not facts.ordered(fund.horizon, date)]
    dates = []
    while waiting:
        first = next((a for a in waiting if all(facts.ordered(a, b) for b in waiting)), None)
        if first is None:
            a, b = next(
                (a, b)
                for a, b in combinations(waiting, 2)
                if not (facts.ordered(a, b) or facts.ordered(b, a))
            )
            raise ValueError(f"the march depends on which of {a} and {b} is first; give {a} <= {b}")
        dates.append(first)
        waiting = [date for date in waiting if not facts.ordered(date, first)]
    return [*dates, fund.horizon]


def _stretch(
    fund: Fund, facts: Facts, start: sympy.Expr, end: sympy.Expr, last: Row | None
) -> list[Row]:
    """The rows from ``start`` to ``end`` - 1, between which no payment begins or ceases."""
    short = facts.ordered(end, start + LONGEST_LISTED)
    rows: list[Row] = []
    for offset in range(LONGEST_LISTED if short else FIRST_ROWS if start == 0 else 2):
        if not facts.ordered(end, start + offset):
            last = _next_row(fund, facts, start + offset, last)
            rows.append(last)
    if short:
        return rows
    general = fund.row(TIME, facts.with_order(start + 2, TIME, end - 2))
    return [*rows, general, fund.row(end - 1, facts)]


def _next_row(fund: Fund, facts: Facts, time: sympy.Expr, last: Row | None) -> Row:
    """The first rows spell out the recurrence; later ones would be too long that way."""
    if time.is_Number and time < FIRST_ROWS:
        return fund.step(last.balance if last else ZERO, time, facts)
    return fund.row(time, facts)
