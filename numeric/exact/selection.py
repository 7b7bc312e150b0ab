"""Select lives that follow the ultimate table once a select period is over."""

from __future__ import annotations

from copy import copy
from functools import lru_cache

from moivre.numeric.exact.arithmetic import ONE, Number, Undefined, is_whole
from moivre.numeric.exact.models import SurvivalModel


@lru_cache(maxsize=512)
def with_select_period(table: SurvivalModel, years: int) -> SurvivalModel:
    """The same one each time, so that values worked out on it are recalled."""
    table = copy(table)
    table.select_period = years
    return table


class SelectThenUltimate(SurvivalModel):
    """The select table is scaled to meet the ultimate one, as l_[x]+n = l_x+n is printed."""

    is_yearly = True

    def __init__(self, select: SurvivalModel, ultimate: SurvivalModel, selected_at: Number) -> None:
        if not is_whole(selected_at):
            raise Undefined("with a select period, the age at selection is whole")
        self._select, self._ultimate, self.omega = select, ultimate, ultimate.omega
        self._end = end = selected_at + ultimate.select_period
        is_reached = end >= 0 and (self.omega is None or end < self.omega)
        self._scale = ultimate.survivors(end) / select.survivors(end) if is_reached else ONE

    def survivors(self, age: Number) -> Number:
        if age >= self._end:
            return self._ultimate.survivors(age)
        return self._scale * self._select.survivors(age)

    def slope(self, age: Number) -> Number:
        if age >= self._end:
            return self._ultimate.slope(age)
        return self._scale * self._select.slope(age)

    def describe(self, between_ages: bool = True, name: str = "l") -> str:
        return (
            f"from age {self._end} on, {name} is l, with {self._ultimate.describe(between_ages)}; "
            f"before that it is {self._scale} times s, with "
            f"{self._select.describe(between_ages, 's')}"
        )
