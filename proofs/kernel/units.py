"""Ages and terms given as numbers, counted in a symbolic unit of some years.

With z for 5 years, ages 65 and 66 become 13z and 13z + 1. A sum over twenty years then stays two
tails instead of 20 or 240 terms. What holds for every z holds for 5, which is put back at the end.
"""

from __future__ import annotations

import sympy

from moivre.symbolic.binders import TOTALS, rebuilt
from moivre.symbolic.node import Node

UNIT = sympy.Dummy("unit", dummy_index=0)
_TIMES = ("age", "selected_at", "duration", "term", "deferment", "time", "wait")


def in_units(formula: sympy.Basic, years: int) -> sympy.Basic:
    """The same formula once UNIT is ``years``; nothing else in it is evaluated."""

    def counted(time: sympy.Basic) -> sympy.Basic:
        number, rest = time.as_coeff_Add() if isinstance(time, sympy.Expr) else (None, None)
        if number is None or not number.is_Rational or abs(number) < years:
            return time
        return rest + number + round(number / years) * (UNIT - years)

    parts = [in_units(part, years) for part in formula.args]
    if isinstance(formula, Node):
        names = formula._positions
        parts = [counted(p) if name in _TIMES else p for name, p in zip(names, parts, strict=True)]
    elif isinstance(formula, TOTALS):
        parts[1:] = [sympy.Tuple(index, *map(counted, ends)) for index, *ends in parts[1:]]
    elif formula.is_Pow and parts[0].free_symbols and not parts[0].has(UNIT):
        parts[1] = counted(parts[1])
    if tuple(parts) == formula.args:
        return formula
    if isinstance(formula, sympy.Add | sympy.Mul | sympy.Pow | sympy.Rel):
        return formula.func(*parts, evaluate=False)
    return rebuilt(formula, parts)
