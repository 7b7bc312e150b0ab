"""Cash flows as sums and integrals, shared by covers, annuities-certain and columns."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from moivre.symbolic.binders import fresh_index, substituted, total_over
from moivre.symbolic.payments import (
    Arithmetic,
    Benefit,
    Decreasing,
    Due,
    Geometric,
    Increasing,
    Level,
    Schedule,
    Timing,
)

Payment = Callable[[sympy.Expr], sympy.Expr]
"""The value of a unit benefit in the period that begins at a time; a density when continuous."""


def applied(function: sympy.Lambda, point: sympy.Expr) -> sympy.Expr:
    return substituted(function.expr, {function.variables[0]: point}, as_written=False)


def amount(benefit: Benefit, term: sympy.Expr, start: sympy.Expr) -> sympy.Expr:
    """The benefit during the step that begins at ``start``."""
    match benefit:
        case Increasing():
            return start + 1 / benefit.steps
        case Decreasing():
            return term - start
        case Arithmetic():
            return 1 + start * benefit.growth
        case Geometric():
            return (1 + benefit.growth) ** start
        case Schedule():
            return applied(benefit.amount, start)
    return sympy.S.One


def paid_at(timing: Timing, start: sympy.Expr) -> sympy.Expr:
    """When the payment for the period that begins at ``start`` falls."""
    return start if isinstance(timing, Due) else start + 1 / timing.frequency


def share(timing: Timing) -> sympy.Expr:
    """The part of a yearly amount that each payment of an annuity holds."""
    return sympy.S.One if timing.frequency == sympy.oo else 1 / timing.frequency


def total(
    payment: Payment,
    frequency: sympy.Expr,
    start: sympy.Expr,
    stop: sympy.Expr,
    *around: sympy.Basic,
) -> sympy.Expr:
    """Add up the periods from ``start`` to ``stop``."""
    if frequency == sympy.oo:
        time = fresh_index("tsu", start, stop, *around)
        return total_over(sympy.Integral, payment(time), (time, start, stop))
    period = fresh_index("kjs", start, stop, *around)
    last = stop if stop == sympy.oo else stop * frequency - 1
    return total_over(sympy.Sum, payment(period / frequency), (period, start * frequency, last))


def flows(
    payment: Payment,
    symbol: sympy.Basic,
    start: sympy.Expr = sympy.S.Zero,
) -> sympy.Expr:
    """The payments of a symbol that has a term, a timing and a benefit, from ``start`` on."""
    term, benefit, frequency = symbol.term, symbol.benefit, symbol.timing.frequency
    if isinstance(benefit, Level) or benefit.steps == frequency:
        return total(
            lambda time: amount(benefit, term, time) * payment(time), frequency, start, term, symbol
        )

    def step(begins: sympy.Expr) -> sympy.Expr:
        length = 1 / benefit.steps
        level = total(
            lambda time: payment(begins + time), frequency, sympy.S.Zero, length, symbol, begins
        )
        return amount(benefit, term, begins) * level

    return total(step, benefit.steps, start, term, symbol)
