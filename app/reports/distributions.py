"""The distribution of a present value, from the probability of failing in each short period."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from moivre.numeric.tables import LifeTable
from moivre.reports.sweeps import value_at
from moivre.symbolic import CurtateLifetime, Lifetime, Survival
from moivre.symbolic.lifetimes import Moment

# A multiple of the usual numbers of payments a year.
_PERIODS = 360
_NEGLIGIBLE = 1e-12
_LONGEST_LIFE = 4096
_TIME = sympy.Symbol("lifetime")


@dataclass(frozen=True)
class Distribution:
    """Values in rising order, with their probabilities."""

    values: NDArray[Any]
    probabilities: NDArray[Any]

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    def quantile(self, level: float) -> float:
        """The least value that is not exceeded with this probability."""
        place = np.searchsorted(np.cumsum(self.probabilities), level - _NEGLIGIBLE)
        return float(self.values[min(int(place), len(self.values) - 1)])

    def summary(self) -> dict[str, float]:
        return {
            "mean": self.mean,
            "standard deviation": math.sqrt((self.values - self.mean) ** 2 @ self.probabilities),
            "5th percentile": self.quantile(0.05),
            "median": self.quantile(0.5),
            "95th percentile": self.quantile(0.95),
        }


def _lifetimes(expression: sympy.Basic) -> set[Lifetime | CurtateLifetime]:
    if isinstance(expression, Lifetime | CurtateLifetime):
        return {expression}
    if isinstance(expression, Moment):
        return set()
    return {lifetime for part in expression.args for lifetime in _lifetimes(part)}


def is_random(expression: sympy.Basic) -> bool:
    """Whether a lifetime stands in it outside any expectation, variance or probability."""
    return bool(_lifetimes(expression))


def distribution(
    expression: sympy.Expr,
    table: LifeTable | None,
    rate: Any,
    assume: Iterable[str],
    values: Mapping[str, Any],
) -> Distribution:
    """Exact for K_x and K_x^(m). T_x is taken at the middle of each 360th of a year."""
    lifetimes = _lifetimes(expression)
    if len({lifetime.status for lifetime in lifetimes}) != 1:
        raise ValueError("a distribution is drawn for the lifetime of one status, as in v^{T_x}")
    given = {**values, "i": rate}
    if ranged := [name for name, value in given.items() if np.size(value) != 1]:
        raise ValueError(f"a distribution is drawn for one value of {ranged[0]}, not for a range")
    survival = Survival(next(iter(lifetimes)).status, _TIME)

    def at(formula: sympy.Expr, times: Any) -> Any:
        return value_at(formula, table, assume, {**given, _TIME.name: times})

    periods = math.lcm(*(_periods(lifetime, given) for lifetime in lifetimes))
    years = 1
    while years < _LONGEST_LIFE and at(survival, years) > _NEGLIGIBLE:
        years *= 2
    edges = np.arange(years * periods + 1) / periods
    probabilities = -np.diff(at(survival, edges))
    if probabilities.sum() < 1 - 1e-9:
        raise ValueError(f"too many outlive {_LONGEST_LIFE} years for a distribution to be drawn")
    possible = probabilities > 0
    outcomes = at(_at_time(expression), (edges[:-1] + 0.5 / periods)[possible])
    order = np.argsort(outcomes)
    return Distribution(outcomes[order], probabilities[possible][order])


def _periods(lifetime: Lifetime | CurtateLifetime, values: Mapping[str, Any]) -> int:
    if isinstance(lifetime, Lifetime):
        return _PERIODS
    return int(np.asarray(value_at(lifetime.frequency, None, (), values)).item())


def _at_time(expression: sympy.Basic) -> sympy.Basic:
    """The expression as a function of the time of failure."""
    if isinstance(expression, Lifetime):
        return _TIME
    if isinstance(expression, CurtateLifetime):
        return sympy.floor(expression.frequency * _TIME) / expression.frequency
    return expression.func(*map(_at_time, expression.args)) if is_random(expression) else expression
