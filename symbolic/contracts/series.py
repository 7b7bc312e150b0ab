"""Single premiums as series of binomial moments, with the error of stopping early.

After Barral Souto, *Seguros de vida a capital variable* (1938), §§2-4 and notes 1 and 4.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy

from moivre.symbolic.columns import DeathColumn, LifeColumn
from moivre.symbolic.contracts.benefits import AGE, insurance
from moivre.symbolic.contracts.legs import ZERO, whole_years
from moivre.symbolic.contracts.patterns import PatternLike, amount_at, schedule
from moivre.symbolic.covers import Insurance
from moivre.symbolic.node import as_sympy


@dataclass(frozen=True)
class Series:
    """The first terms of a series for a single premium."""

    terms: tuple[sympy.Expr, ...]
    """As present values, which keep their precision at any order."""
    in_columns: sympy.Expr
    """The sum of the same terms in commutation columns of higher order."""
    exact: sympy.Expr

    @property
    def value(self) -> sympy.Expr:
        return sympy.Add(*self.terms)

    @property
    def error(self) -> sympy.Expr:
        """What the terms left out would add."""
        return self.exact - self.value

    @property
    def estimated_error(self) -> sympy.Expr:
        """The size of the error, if later terms shrink in the ratio of the last two."""
        if len(self.terms) < 2:
            raise ValueError("estimating the error takes two terms; raise the order to 1")
        last = sympy.Abs(self.terms[-1], evaluate=False)
        return last**2 / (sympy.Abs(self.terms[-2], evaluate=False) - last)


def choose(top: sympy.Expr, order: int) -> sympy.Expr:
    """The binomial coefficient as a polynomial in ``top``."""
    return sympy.Mul(*(top - k for k in range(order))) / sympy.factorial(order)


def binomial_moment(age: Any, term: Any, order: int, growth: Any = ZERO) -> sympy.Expr:
    """Σ C(t, p) C_{x+t} for t < n, as R^(p)_{x+p} - Σ C(n - p - 1 + h, h) R^(p-h)_{x+n}.

    >>> binomial_moment(40, 18, 0) == DeathColumn(40, 0) - DeathColumn(58, 0)
    True
    """
    age, term = as_sympy(age), as_sympy(term)
    beyond = (
        choose(term - order - 1 + h, h) * DeathColumn(age + term, order - h, growth=growth)
        for h in range(order + 1)
        if term != sympy.oo
    )
    return DeathColumn(age + order, order, growth=growth) - sympy.Add(*beyond)


def _orders(order: int, highest: sympy.Expr) -> range:
    """Binomial moments beyond ``highest`` are zero."""
    last = whole_years(order, "the order", 0)
    if not last.is_Integer:
        raise ValueError(f"the order of a series is a number, not {order}")
    return range(min(last, highest) + 1 if highest.is_Integer else last + 1)


def _leading_differences(amounts: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """f(0), Δf(0), Δ²f(0), ..."""
    leading = []
    while amounts:
        leading.append(amounts[0])
        amounts = [sympy.expand(later - earlier) for earlier, later in pairwise(amounts)]
    return leading


def by_differences(
    amounts: PatternLike, order: int, age: Any = AGE, *, term: Any = None, fit: bool = False
) -> Series:
    """The single premium of any death benefit, from its differences up to ``order``.

    Newton's formula f(t) = Σ C(t, p) Δ^p f(0) is exact at order n - 1. With ``fit``, the last
    difference kept is replaced by its mean over the term.
    """
    cover = insurance(term, amounts)
    (leg,) = cover.legs

    def differences_from(start: sympy.Expr, count: int) -> list[sympy.Expr]:
        years = (start + k for k in range(count))
        return _leading_differences([amount_at(leg.pattern, year, leg.term) for year in years])

    orders = _orders(order, leg.term - 1)
    weights, last = differences_from(ZERO, len(orders)), orders[-1]
    if fit:
        if last == 0 or leg.term == sympy.oo:
            raise ValueError("fitting takes an order from 1 and a limited term of 2 years or more")
        spread = differences_from(leg.term - last, last)[-1] - weights[last - 1]
        weights[last] = spread / (leg.term - last)
    moments = (weights[p] * binomial_moment(age, leg.term, p) for p in orders)
    return Series(
        tuple(weights[p] * _moment_value(age, leg.term, p, shift=0) for p in orders),
        sympy.Add(*moments) / LifeColumn(age),
        cover.value(age),
    )


def _moment_value(
    age: Any, term: sympy.Expr, order: int, shift: int, growth: sympy.Expr = ZERO
) -> sympy.Expr:
    amounts = schedule(lambda s: choose(s + shift, order) * (1 + growth) ** (s + shift))
    return Insurance(age, term, benefit=amounts)


def by_tau_series(rate: Any, tabulated: Any, order: int, age: Any = AGE, *, term: Any) -> Series:
    """Cover of (1 + rate)^(t + 1) in year t, from columns that grow at another rate.

    It expands (1 + τ)^(t + 1) in powers of τ = (rate - tabulated) / (1 + tabulated).
    """
    rate, tabulated, age = as_sympy(rate), as_sympy(tabulated), as_sympy(age)
    term = whole_years(term, "the term", 1)
    tau = (rate - tabulated) / (1 + tabulated)
    orders = _orders(order, term)

    def moment(p: int) -> sympy.Expr:
        # Σ C(t + 1, p) C_{x+t} is a moment from age x - 1, whose first year counts only if p = 0.
        start, years = (age - 1, term + 1) if p else (age, term)
        return binomial_moment(start, years, p, tabulated)

    in_columns = sympy.Add(*(tau**p * moment(p) for p in orders))
    return Series(
        tuple(tau**p * _moment_value(age, term, p, 1, tabulated) for p in orders),
        (1 + tabulated) * in_columns / LifeColumn(age, growth=tabulated),
        _moment_value(age, term, 0, 1, rate),
    )
