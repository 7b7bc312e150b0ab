"""The function on which the definitions are registered."""

from __future__ import annotations

from functools import singledispatch

import sympy


class NoDefinition(ValueError):
    """The symbol cannot be written out; the message says why."""


@singledispatch
def definition(symbol: sympy.Basic) -> sympy.Expr | None:
    """One step of expansion. None for l and its slope on one life, and for a lifetime.

    >>> from moivre.symbolic import v
    >>> definition(v)
    1/(i + 1)
    """
    return None
