"""Arithmetic on benefit patterns: one year's amount, the first years, the remaining years."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import sympy

from moivre.symbolic.binders import fresh_index
from moivre.symbolic.node import as_sympy
from moivre.symbolic.payments import (
    Arithmetic,
    Benefit,
    Decreasing,
    Geometric,
    Increasing,
    Level,
    Schedule,
)

PatternLike = Benefit | Callable[[Any], Any] | Iterable[Any]
"""A pattern, a function of the year counted from 0, or the list of yearly amounts."""

Mixture = tuple[tuple[sympy.Expr, Benefit], ...]
"""A pattern written as a weighted sum of patterns."""

LEVEL = Level()


def schedule(amount: Callable[[Any], Any], steps: Any = 1) -> Schedule:
    """The pattern whose amount in year s, from 0, is ``amount(s)`` for a symbolic s."""
    probe = sympy.Dummy()
    formula = as_sympy(amount(probe))
    index = fresh_index("skju", formula)
    return Schedule(sympy.Lambda(index, formula.subs(probe, index)), steps)


def as_pattern(pattern: PatternLike) -> tuple[Benefit, int | None]:
    """The pattern, and its number of years if it is a list. A list is 0 after its last year."""
    if isinstance(pattern, Benefit):
        return pattern, None
    if isinstance(pattern, str | type) and not isinstance(pattern, sympy.FunctionClass):
        raise ValueError(f"a pattern is a value such as Increasing(), not {pattern!r}")
    if callable(pattern):
        return schedule(pattern), None
    amounts = [as_sympy(amount) for amount in pattern]
    if not amounts:
        raise ValueError("a list of yearly amounts cannot be empty")
    index = fresh_index("skju", *amounts)
    cases = [(amount, index < year + 1) for year, amount in enumerate(amounts)]
    return Schedule(sympy.Lambda(index, sympy.Piecewise(*cases, (0, True)))), len(amounts)


def amount_at(pattern: Benefit, time: sympy.Expr, term: sympy.Expr) -> sympy.Expr:
    """The amount of the step that begins at ``time``, in a cover of ``term`` years."""
    match pattern:
        case Increasing():
            return time + 1 / pattern.steps
        case Decreasing():
            return term - time
        case Arithmetic():
            return 1 + time * pattern.growth
        case Geometric():
            return (1 + pattern.growth) ** time
        case Schedule():
            return pattern.amount(time)
    return sympy.S.One


def first_years(pattern: Benefit, years: sympy.Expr, term: sympy.Expr) -> Mixture:
    """The first ``years`` of a pattern of ``term`` years, as patterns of that shorter term."""
    if isinstance(pattern, Decreasing):
        return ((term - years, LEVEL), (sympy.S.One, pattern))
    return ((sympy.S.One, pattern),)


def later_years(pattern: Benefit, years: sympy.Expr) -> Mixture:
    """What is left of a pattern after ``years``, as patterns that begin then."""
    match pattern:
        case Increasing():
            return ((years, LEVEL), (sympy.S.One, pattern))
        case Arithmetic():
            return ((years * pattern.growth, LEVEL), (sympy.S.One, pattern))
        case Geometric():
            return (((1 + pattern.growth) ** years, pattern),)
        case Schedule():
            return ((sympy.S.One, schedule(lambda s: pattern.amount(s + years), pattern.steps)),)
    return ((sympy.S.One, pattern),)
