"""Insurance that cancels a loan repaid by level instalments.

After Barral Souto, *Seguros de vida a capital variable* (1938), §§7-17 and note 3. The book
writes i for the loan's rate and j for the technical rate; here i is always the technical rate.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any

import sympy

from moivre.symbolic.contracts.benefits import AGE, Cover, insurance
from moivre.symbolic.contracts.legs import whole_years
from moivre.symbolic.node import as_sympy
from moivre.symbolic.payments import Geometric


class _Insurable(ABC):
    """A debt whose amount insured in year t, from 0, is K - G (1 + rate)^(t + 1)."""

    instalment: Any
    term: Any
    rate: Any

    def __post_init__(self: Any) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, as_sympy(getattr(self, field.name)))
        whole_years(self.term, "the term of a loan", 1)
        if self.rate.is_number and not self.rate > -1:
            raise ValueError(f"the rate of a loan is above -1, not {float(self.rate):g}")

    @abstractmethod
    def debt(self, year: Any) -> sympy.Expr:
        """What is paid for a death in this year, counted from 0."""

    @property
    @abstractmethod
    def capitals(self) -> tuple[sympy.Expr, sympy.Expr]:
        """K and G: the level and the growing sum insured. They need a rate other than zero."""

    @property
    def cover(self) -> Cover:
        """A level term insurance, less one that grows at the rate of the loan."""
        if self.rate == 0:
            return insurance(self.term, self.debt)
        level, growing = self.capitals
        growth = insurance(self.term, Geometric(self.rate)).scaled(growing * (1 + self.rate))
        return insurance(self.term).scaled(level) - growth


@dataclass(frozen=True)
class Loan(_Insurable):
    """A loan repaid at the end of each year. Death cancels the debt then, instalment included.

    That is the first debt formula: instalment × ä for the years left, at the loan's rate.

    >>> loan = Loan(2100, term=2, rate=0.1)
    >>> loan.instalment, loan.debt(0), loan.debt(1)
    (1210, 2310, 1210)
    """

    principal: Any
    term: Any
    rate: Any

    def _certain(self, years: sympy.Expr) -> sympy.Expr:
        return years if self.rate == 0 else (1 - (1 + self.rate) ** -years) / self.rate

    @property
    def instalment(self) -> sympy.Expr:
        return self.principal / self._certain(self.term)

    def debt(self, year: Any) -> sympy.Expr:
        return self.instalment * (1 + self.rate) * self._certain(self.term - as_sympy(year))

    @property
    def capitals(self) -> tuple[sympy.Expr, sympy.Expr]:
        grown = (1 + self.rate) ** self.term
        return self.principal * (1 + self.rate) / (1 - 1 / grown), self.principal / (grown - 1)

    def financed_premium(self, age: Any = AGE) -> sympy.Expr:
        """The single premium when it is itself borrowed, and insured, with the principal."""
        per_unit = Loan(1, self.term, self.rate).cover.value(age)
        return self.principal * per_unit / (1 - per_unit)


@dataclass(frozen=True)
class Debt(_Insurable):
    """Any yearly balances with f(t) = f(t - 1)(1 + rate) - instalment and f(0) = opening.

    That is the second debt formula. It serves whichever day of the year the balance is taken.

    >>> Debt.from_balances(1000, 900, 790, term=7)
    Debt(opening=1000, instalment=200, term=7, rate=1/10)
    """

    opening: Any
    instalment: Any
    term: Any
    rate: Any

    @classmethod
    def from_balances(cls, first: Any, second: Any, third: Any, *, term: Any) -> Debt:
        """The yearly rate and instalment behind the balances of the first three years.

        The loan itself may be repaid monthly, or at any other interval.
        """
        first, second, third = map(as_sympy, (first, second, third))
        if first == second:
            raise ValueError("the first two balances are equal, so they show no rate")
        growth = (third - second) / (second - first)
        return cls(first, first * growth - second, term, growth - 1)

    @property
    def repayment(self) -> sympy.Expr:
        """m₀: the capital repaid by any one instalment, discounted to the start."""
        return (self.instalment - self.rate * self.opening) / (1 + self.rate)

    def debt(self, year: Any) -> sympy.Expr:
        if self.rate == 0:
            return self.opening - self.instalment * as_sympy(year)
        level, growing = self.capitals
        return level - growing * (1 + self.rate) ** (as_sympy(year) + 1)

    @property
    def capitals(self) -> tuple[sympy.Expr, sympy.Expr]:
        return self.instalment / self.rate, self.repayment / self.rate
