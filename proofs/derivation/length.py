"""How long a formula is to an actuary's eye: about one for each letter."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import sympy

from moivre.symbolic import (
    RATE,
    CertainAccumulation,
    Increasing,
    Life,
    Premium,
    Reserve,
    rate_at_force_times,
)
from moivre.symbolic.columns import Column
from moivre.symbolic.node import ActuarialSymbol, Node
from moivre.symbolic.payments import Timing

SIGN, BRACKETS, DIVISION, INDEX, OPERATOR = 0.5, 0.3, 0.3, 0.35, 3.0
NESTED_FRACTION = 1.5
ACCUMULATION = 1.2
"""An actuary looks for present values first."""
_MOMENT_RATES = frozenset(map(rate_at_force_times, range(2, 10)))
_WEIGHTS = {"rate": 3, "deferment": 1.5}


@lru_cache(maxsize=100_000)
def length(formula: sympy.Basic) -> float:
    """The measure by which one spelling is preferred to another.

    >>> from moivre.symbolic import d, v
    >>> length(d) < length(1 - v)
    True
    """
    if formula.is_Rational:
        return 0.5 if abs(formula) == 1 else 0.7 if formula.is_Integer else 1.2
    if formula == 1 + RATE:
        return 1.3
    if isinstance(formula, Node):
        return _symbol(formula)
    if formula.is_Add:
        return sum(map(length, formula.args)) + SIGN * (len(formula.args) - 1)
    if formula.is_Mul:
        factors = [factor for factor in formula.args if factor not in (1, -1)]
        return sum(map(_enclosed, factors)) if len(factors) != 1 else length(factors[0])
    if formula.is_Pow:
        base, exponent = formula.args
        return _enclosed(base) + (DIVISION if exponent == -1 else 0.1 + length(exponent) / 2)
    if isinstance(formula, sympy.exp):
        return 1.1 + length(formula.exp) / 2
    own = OPERATOR if isinstance(formula, sympy.Sum | sympy.Integral | sympy.Derivative) else 1.0
    return own + sum(map(length, formula.args))


def _enclosed(factor: sympy.Expr) -> float:
    if not factor.is_Add:
        return length(factor)
    return length(factor) + BRACKETS + NESTED_FRACTION * any(map(_is_fraction, factor.args))


def _is_fraction(term: sympy.Expr) -> bool:
    return any(f.is_Pow and f.exp.is_negative for f in sympy.Mul.make_args(term))


def _symbol(symbol: Node) -> float:
    """A letter, and less for each index or accent that differs from the plainest."""
    if isinstance(symbol, Life):
        return length(symbol.age)
    if isinstance(symbol, Timing):
        return 0.1 if symbol.frequency == 1 else 1.0
    if isinstance(symbol, Increasing):
        return float(1.5 + (symbol.steps != 1))
    if isinstance(symbol, Reserve):
        return length(symbol.premium) + INDEX * length(symbol.time)
    if isinstance(symbol, Premium):
        usual = Premium.of(symbol.cover)
        return length(symbol.cover) + 0.2 + INDEX * sum(map(length, {*symbol.args} - {*usual.args}))
    plain = {"order"} if isinstance(symbol, Column) else set()
    marks = [
        1.0 if value in _MOMENT_RATES else length(value) * _WEIGHTS.get(argument.name, 1)
        for argument, value in zip(symbol._arguments, symbol.args, strict=True)
        if value != argument.default and argument.name not in plain
    ]
    if not isinstance(symbol, ActuarialSymbol):
        return 1 + sum(marks)
    letter = 1 + ACCUMULATION * isinstance(symbol, CertainAccumulation)
    return float(letter + (INDEX if hasattr(symbol, "status") else 0.6) * sum(marks))


def shortest_first(formulas: Iterable[sympy.Expr]) -> list[sympy.Expr]:
    """Without repeats; formulas of one length keep their order."""
    return sorted(dict.fromkeys(formulas), key=lambda formula: round(length(formula), 6))
