"""Finite differences of a schedule. The shift operator is plain substitution: E^h f(t) = f(t+h)."""

from __future__ import annotations

import sympy
from sympy.logic.boolalg import Boolean

from moivre.symbolic.node import ActuarialSymbol, Whole, argument, at_least


class Difference(ActuarialSymbol):
    """Δ^order function(at), where Δf(t) = f(t + 1) - f(t) and ``function`` is a Lambda."""

    function = argument()
    at = argument()
    order = argument(1)

    def _validate(self) -> None:
        if not isinstance(self.function, sympy.Lambda) or len(self.function.variables) != 1:
            raise ValueError("a difference takes a sympy.Lambda of one variable")

    def domain(self) -> tuple[Boolean, ...]:
        return (Whole(self.order), at_least(self.order, 0))
