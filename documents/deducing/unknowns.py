"""A point in the space of all that an exercise leaves open: survivors, the rate, its own names."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import sympy

from moivre.documents.deducing.plans import Array, Plan, Unknown, World, plan_of, shared_plan_of
from moivre.symbolic.notation import Figure


class Unknowns:
    """It grows as formulas are met.

    Each printed figure is a coordinate too, so that its rounding can be followed.
    """

    def __init__(
        self, world: World, known_value: Callable[[sympy.Expr], float | None] | None = None
    ) -> None:
        self.values, self.floors, self.mobility = np.empty(0), np.empty(0), np.empty(0)
        """``floors`` is 0 for what stays positive, and ``mobility`` for a printed figure."""
        self.figures: dict[int, Figure] = {}
        self._world, self._known_value = world, known_value
        self._places: dict[Unknown, int] = {}

    def planned(self, formula: sympy.Expr, figures: tuple[Figure, ...]) -> tuple[Plan, Array]:
        """A way to work a formula out, and the place here of each of its coordinates."""
        if self._known_value:
            plan = plan_of(formula, figures, self._world, self._known_value)
        else:
            plan = shared_plan_of(formula, figures, self._world)
        firsts = np.array([self._place(each) for each in plan.unknowns], int)
        return plan, firsts[plan.owners] + plan.offsets

    def _place(self, unknown: Unknown) -> int:
        if unknown not in self._places:
            values = unknown.start(self._world, len(self._places))
            self._places[unknown] = first = len(self.values)
            self.values = np.concatenate([self.values, values])
            self.floors = np.concatenate([self.floors, [unknown.floor] * len(values)])
            self.mobility = np.concatenate([self.mobility, [unknown.mobility] * len(values)])
            if unknown.figure:
                self.figures[first] = unknown.figure
        return self._places[unknown]
