"""Future lifetimes as random variables, and their moments.

A present value is an ordinary expression in these, with ``Piecewise``, ``Min``, ``Max`` and
``floor`` for its cases. Lives written with different ages are different, independent people.
"""

from __future__ import annotations

from sympy.logic.boolalg import Boolean

from moivre.symbolic.node import ActuarialSymbol, argument
from moivre.symbolic.payments import frequency_domain
from moivre.symbolic.survival import LifeSymbol


class Lifetime(LifeSymbol):
    """T_x: the time until the status fails."""


class CurtateLifetime(LifeSymbol):
    """K_x, or K_x^(m): T_x rounded down to a whole number of periods, in years."""

    frequency = argument(1)

    def domain(self) -> tuple[Boolean, ...]:
        return frequency_domain(self.frequency)


class Moment(ActuarialSymbol):
    """A number drawn from the distribution of the lifetimes inside it."""

    def domain(self) -> tuple[Boolean, ...]:
        frequencies = {lifetime.frequency for lifetime in self.atoms(CurtateLifetime)}
        outer = sorted((f for f in frequencies if f.free_symbols <= self.free_symbols), key=str)
        return tuple(condition for f in outer for condition in frequency_domain(f))


class Expectation(Moment):
    """E[value]."""

    value = argument()


class Variance(Moment):
    """Var[value]."""

    value = argument()


class Covariance(Moment):
    """Cov[first, second]."""

    first = argument()
    second = argument()


class Probability(Moment):
    """Pr[event], for comparisons of lifetimes joined by And, Or and Not."""

    event = argument()
