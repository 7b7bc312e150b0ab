"""The symbols of compound interest by which a coefficient might be known."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import sympy

from moivre import symbolic as s
from moivre.symbolic.columns import Column
from moivre.symbolic.node import Node
from moivre.symbolic.payments import Timing


def arguments_named(name: str, formulas: Iterable[sympy.Basic]) -> list[sympy.Expr]:
    """The values that the symbols in some formulas have for one argument."""
    nodes = (node for formula in formulas for node in formula.atoms(Node))
    return list(sympy.ordered({getattr(node, name) for node in nodes if hasattr(node, name)}))


def rates_in(formulas: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """The technical rate, and any other that is one letter."""
    others = (rate for rate in arguments_named("rate", formulas) if rate.is_Symbol)
    return list(dict.fromkeys((s.RATE, *others)))


def growths_in(formulas: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Each letter r for which 1 + r is raised to a power."""
    whole = sympy.Tuple(*formulas)
    raised = [power.base - 1 for power in whole.atoms(sympy.Pow) if not power.exp.is_Number]
    compounding = (node.growth for node in whole.atoms(s.Geometric, Column))
    return [growth for growth in (*raised, *compounding) if growth.is_Symbol]


def frequencies_in(formulas: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """The numbers of payments a year, other than one."""
    found = arguments_named("frequency", formulas)
    continuous = any(formula.has(s.ForceOfInterest, sympy.Integral) for formula in formulas)
    return [m for m in dict.fromkeys((*found, *[sympy.oo] * continuous)) if m != 1]


def timings(frequency: sympy.Expr) -> tuple[Timing, ...]:
    if frequency == sympy.oo:
        return (s.Continuous(),)
    return s.Due(frequency), s.Immediate(frequency)


def rate_symbols(rate: sympy.Expr, frequencies: Iterable[sympy.Expr]) -> Iterator[sympy.Expr]:
    v = s.DiscountFactor(rate)
    yield from (rate, s.DiscountRate(1, rate), 1 - v, 1 - v**2)
    for frequency in frequencies:
        if frequency != sympy.oo:
            yield from (s.NominalRate(frequency, rate), s.DiscountRate(frequency, rate))
        yield from (s.Alpha(frequency, rate), s.Beta(frequency, rate))


def certain_symbols(
    term: sympy.Expr, rate: sympy.Expr, frequencies: Iterable[sympy.Expr], varying: bool
) -> Iterator[sympy.Expr]:
    """Annuities-certain of about this term: level ones, or those that rise or fall."""
    for frequency, shift in product((1, *frequencies), (0, -1, 1)):
        steps = sympy.oo if frequency == sympy.oo else 1
        benefits = (s.Increasing(steps), s.Decreasing(steps)) if varying else (s.Level(),)
        for timing, benefit in product(timings(frequency), benefits):
            yield s.CertainAnnuity(term + shift, timing, benefit, rate)
            if not varying:
                yield s.CertainAccumulation(term + shift, timing, benefit, rate)
