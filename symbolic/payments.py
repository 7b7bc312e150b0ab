"""When payments fall (timings) and how large they are (benefits)."""

from __future__ import annotations

import sympy
from sympy.logic.boolalg import Boolean

from moivre.symbolic.node import Node, Whole, argument, at_least


class Timing(Node):
    """When in the year payments fall. ``frequency`` is the number of periods in a year."""

    frequency: sympy.Expr


class Due(Timing):
    """At the start of each period."""

    frequency = argument(1)


class Immediate(Timing):
    """At the end of each period."""

    frequency = argument(1)


class Continuous(Timing):
    """At every moment; for an insurance, at the moment of death."""

    frequency = sympy.oo


class Benefit(Node):
    """The yearly amount of an annuity, or the sum insured, as time passes.

    It changes ``steps`` times a year (``oo`` for continuously). Time runs from the end of any
    deferment, and a payment has the amount of the step in which its period begins. Below, s is
    the time at which that step begins.
    """

    steps: sympy.Expr


class Level(Benefit):
    """1 throughout."""

    steps = sympy.S.One


class Increasing(Benefit):
    """s + 1/steps: 1, 2, 3, ... when yearly, and the time itself when continuous."""

    steps = argument(1)


class Decreasing(Benefit):
    """term - s: n, n - 1, ..., 1 when yearly."""

    steps = argument(1)


class Arithmetic(Benefit):
    """1 + s * growth."""

    growth = argument()
    steps = argument(1)


class Geometric(Benefit):
    """(1 + growth) ** s."""

    growth = argument()
    steps = argument(1)


class Schedule(Benefit):
    """amount(s), for a ``sympy.Lambda`` of one variable; it may hold an unknown function."""

    amount = argument()
    steps = argument(1)

    def _validate(self) -> None:
        if not isinstance(self.amount, sympy.Lambda) or len(self.amount.variables) != 1:
            raise ValueError("a schedule takes a sympy.Lambda of one variable, the time")


def require_fit(timing: Timing, benefit: Benefit, term: sympy.Expr) -> None:
    """Refuse a benefit that changes within a period, or decreases from an endless term."""
    if not isinstance(timing, Timing) or not isinstance(benefit, Benefit):
        raise ValueError(f"expected a timing and a benefit, not {timing} and {benefit}")
    if isinstance(benefit, Decreasing) and term == sympy.oo:
        raise ValueError("a decreasing benefit needs a limited term")
    if not isinstance(timing, Continuous) and timing.frequency == sympy.oo:
        raise ValueError("use Continuous() for an endless number of payments a year")
    if timing.frequency != sympy.oo and benefit.steps not in (1, timing.frequency):
        raise ValueError("a benefit must change once a year or once with each payment")


def frequency_domain(frequency: sympy.Expr) -> tuple[Boolean, ...]:
    """A number of periods in a year is whole and positive."""
    return () if frequency in (1, sympy.oo) else (Whole(frequency), at_least(frequency, 1))


def term_domain(term: sympy.Expr, timing: Timing, benefit: Benefit) -> tuple[Boolean, ...]:
    """A term is not negative, and holds a whole number of periods and of benefit steps."""
    conditions = frequency_domain(timing.frequency) + frequency_domain(benefit.steps)
    if term == sympy.oo:
        return conditions
    periods = timing.frequency if isinstance(benefit, Level) else benefit.steps
    whole = () if periods == sympy.oo else (Whole(term * periods),)
    return (*conditions, at_least(term, 0), *whole)
