"""Whether two lines are equal by algebra alone, or by algebra on the terms of their sums.

Every symbol is hidden behind a letter, so that no definition or assumption can play a part that
the reason does not name. A sum from a to b is g(K_a) M_a - g(K_b) M_b, with a pair of letters for
each end: that obeys exactly the rules of linearity and of joining ranges.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy

from moivre.proofs.derivation.rewriting import rewritten
from moivre.proofs.derivation.workspace import Premises
from moivre.proofs.steps.moves import at, is_total, range_of, same, with_short_indices
from moivre.symbolic.binders import total_over
from moivre.symbolic.label_sums import skipped
from moivre.symbolic.node import ActuarialSymbol

MAX_END_TERMS = 3
_OPAQUE = (
    ActuarialSymbol,
    sympy.Derivative,
    sympy.Limit,
    sympy.Subs,
    sympy.Piecewise,
    sympy.Product,
)
_OPERATIONS: dict[type, Callable[[Sequence[float]], float]] = {
    sympy.Add: math.fsum,
    sympy.Mul: math.prod,
    sympy.Pow: lambda values: math.pow(*values),
    sympy.exp: lambda values: math.exp(*values),
    sympy.log: lambda values: math.log(*values),
}


class Letters:
    """A letter of its own for each thing."""

    def __init__(self) -> None:
        self._letters: dict[object, sympy.Symbol] = {}

    def __call__(self, *thing: object) -> sympy.Symbol:
        return self._letters.setdefault(thing, sympy.Symbol(f"hidden {len(self._letters)}"))


@lru_cache(maxsize=20_000)
def ends_of(total: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The first value of the index, and the first that is left out."""
    _, _, low, high = range_of(total)
    return low, high if high == sympy.oo else sympy.expand(high + int(isinstance(total, sympy.Sum)))


def totals_in(formula: sympy.Basic) -> list[sympy.Expr]:
    """The outermost sums and integrals."""
    if is_total(formula):
        return [formula]
    parts = () if isinstance(formula, _OPAQUE) else formula.args
    return [total for part in parts for total in totals_in(part)]


def with_end_terms_apart(sides: tuple[sympy.Expr, ...]) -> tuple[sympy.Expr, ...]:
    """Sums whose ends differ by a few terms, cut down to the same ends."""
    totals = [t for side in sides for t in totals_in(side) if isinstance(t, sympy.Sum)]
    known = {end for total in totals for end in ends_of(total) if end != sympy.oo}

    def cut(total: sympy.Expr) -> sympy.Expr | None:
        if not is_total(total) or total not in totals:
            return total if isinstance(total, (*_OPAQUE, sympy.Integral)) else None
        body, index, _, _ = range_of(total)
        moved, terms = [], sympy.S.Zero
        for end, sign in zip(ends_of(total), (1, -1), strict=True):
            count = max((j for j in range(MAX_END_TERMS + 1) if end + j in known), default=0)
            terms += sign * sympy.Add(*(at(body, index, end + j) for j in range(count)))
            moved.append(end + count)
        rest = total_over(sympy.Sum, body, (index, moved[0], moved[1] - 1))
        return terms + rest

    return tuple(rewritten(side, cut) for side in sides)


@lru_cache(maxsize=10_000)
def equal_by_algebra(left: sympy.Expr, right: sympy.Expr, given: tuple[sympy.Basic, ...]) -> bool:
    letters = Letters()

    def hidden(part: sympy.Expr, depth: int = 0) -> sympy.Expr | None:
        if not is_total(part):
            return letters(with_short_indices(part)) if isinstance(part, _OPAQUE) else None
        body, index, _, _ = range_of(part)
        body, left_out = skipped(type(part), body, index)
        total = sympy.S.Zero
        for end, sign in zip(ends_of(part), (1, -1), strict=True):
            if end != sympy.oo:
                term = at(body, index, letters("index", type(part), end, depth))
                inner = rewritten(term, lambda inside: hidden(inside, depth + 1))
                total += sign * inner * letters("from", type(part), end, depth, left_out)
        return total

    left, right = rewritten(left, hidden), rewritten(right, hidden)
    return not _plainly_differ(left, right) and same(left, right, Premises((), given))


def _plainly_differ(left: sympy.Expr, right: sympy.Expr) -> bool:
    """For speed: most lines that are compared differ, and one point shows it."""
    try:
        (one, size), (other, other_size) = _at_a_point(left), _at_a_point(right)
    except (KeyError, ArithmeticError, TypeError, ValueError):
        return False
    return bool(abs(one - other) > 1e-6 * (size + other_size))


@lru_cache(maxsize=20_000)
def _at_a_point(formula: sympy.Expr) -> tuple[float, float]:
    """The value of plain arithmetic, and the size of its terms."""
    if formula.is_Symbol:
        value = 0.5 + zlib.crc32(formula.name.encode()) / 2**32
    elif formula.is_Rational:
        value = float(formula)
    else:
        operation = _OPERATIONS[type(formula)]
        values, sizes = zip(*map(_at_a_point, formula.args), strict=True)
        value = operation(values)
        if formula.is_Add or formula.is_Mul:
            return value, operation(sizes)
    return value, abs(value)
