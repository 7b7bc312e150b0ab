"""Commutation columns of any order, with or without growth."""

from __future__ import annotations

from sympy.logic.boolalg import Boolean

from moivre.symbolic.node import Whole, argument, at_least
from moivre.symbolic.payments import Due, Immediate, Level, frequency_domain, require_fit
from moivre.symbolic.statuses import require_all_alive
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import RATE


class Column(LifeSymbol):
    """Order -1 is one year's entry; each higher order sums the one below from that age on.

    An entry at age x is v^x l_x (1 + growth)^x times a level cover of one year with this timing.
    For joint lives l_x is the product and x is the mean age. Starred columns have growth θ.
    """

    order = argument(-1)
    timing = argument(Due())
    growth = argument(0)
    rate = argument(RATE)

    def _validate(self) -> None:
        require_all_alive(self.status, "a commutation column")
        require_fit(self.timing, Level(), 1)
        if self.order.is_Number and not (self.order.is_Integer and self.order >= -1):
            raise ValueError(f"the order of a column is a whole number from -1, not {self.order}")

    def domain(self) -> tuple[Boolean, ...]:
        order = () if self.order.is_Number else (Whole(self.order), at_least(self.order, -1))
        return frequency_domain(self.timing.frequency) + order


class LifeColumn(Column):
    """D (order -1), N (0), S (1) and S^(p)."""


class DeathColumn(Column):
    """C (order -1), M (0), R (1) and R^(p)."""

    timing = argument(Immediate())
