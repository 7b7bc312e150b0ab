"""What a formula holds, remembered. SymPy walks the whole tree each time it is asked."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy

_ARITHMETIC = frozenset((sympy.Add, sympy.Mul, sympy.Pow, sympy.Eq, sympy.Tuple))
_REMEMBERED = 4096


@lru_cache(maxsize=_REMEMBERED)
def free_letters(formula: sympy.Basic) -> frozenset[sympy.Basic]:
    """The same as ``free_symbols``."""
    if type(formula) in _ARITHMETIC:
        return frozenset().union(*map(free_letters, formula.args))
    if type(formula) is sympy.Sum and len(formula.limits) == 1:
        ((index, *ends),) = formula.limits
        return (free_letters(formula.function) - {index}).union(*map(free_letters, ends))
    return frozenset(formula.free_symbols)


@lru_cache(maxsize=_REMEMBERED)
def _parts(formula: sympy.Basic) -> frozenset[sympy.Basic]:
    own = () if type(formula) in _ARITHMETIC else (formula,)
    return frozenset(own).union(*map(_parts, formula.args))


def parts_of(formula: sympy.Basic, *kinds: type) -> list[Any]:
    """The same as ``atoms``, for any kinds but sums of terms, products, powers and equations.

    >>> x = sympy.Symbol("x")
    >>> parts_of(1 + 2 * sympy.exp(x), sympy.exp)
    [exp(x)]
    """
    return [part for part in _parts(formula) if isinstance(part, kinds)]
