"""Policies whose sum insured and premium grow at one compound rate.

After Sans y de Llanos, *Cálculo de Seguros de vida con crecimiento geométrico* (1984).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args

import sympy

from moivre.symbolic.contracts.benefits import (
    AGE,
    IN_ADVANCE,
    IN_ARREARS,
    Cover,
    insurance,
    pure_endowment,
)
from moivre.symbolic.contracts.contract import Contract
from moivre.symbolic.contracts.legs import term_years, whole_years
from moivre.symbolic.covers import Annuity
from moivre.symbolic.interest import CertainAnnuity, v
from moivre.symbolic.node import as_sympy
from moivre.symbolic.payments import Continuous, Geometric, Timing
from moivre.symbolic.variables import GROWTH, RATE

Claims = Literal["year-end", "mid-year", "continuous"]
Maturity = Literal["last", "grown"]
"""A survivor gets the last sum insured, or that sum grown for one more year."""


@dataclass(frozen=True)
class GrowingPolicy:
    """The contracts of one term, growth and age, for a first sum insured of 1.

    With ``claims="continuous"`` the premiums and the growth are continuous too.
    """

    term: Any
    growth: Any = GROWTH
    age: Any = AGE
    claims: Claims = "year-end"

    def __post_init__(self) -> None:
        object.__setattr__(self, "term", term_years(self.term))
        object.__setattr__(self, "growth", as_sympy(self.growth))
        if self.claims not in get_args(Claims):
            raise ValueError(f"claims are {', '.join(get_args(Claims))}; not {self.claims!r}")
        if self.growth.is_number and not self.growth > -1:
            raise ValueError(f"the growth rate is above -1, not {float(self.growth):g}")

    def term_insurance(self) -> Contract:
        return self._sold(self._on_death(self.term, self.growth))

    def whole_life(self) -> Contract:
        """Insured for life, with premiums for the term."""
        return self._sold(self._on_death(sympy.oo, self.growth))

    def endowment(self, maturity: Maturity = "last") -> Contract:
        return self._sold(self._on_death(self.term, self.growth) + self._at_maturity(maturity))

    def double_capital(self, maturity: Maturity = "last") -> Contract:
        """An endowment that pays the sum insured at death a second time, at the end of the term."""
        with_interest = (1 + self.growth) * (1 + RATE) - 1
        again = insurance(self.term, self._pattern(with_interest), timing=self._or(IN_ARREARS))
        wait = self.term if self.claims == "continuous" else self.term - 1
        return self._sold(self.endowment(maturity).cover + again * v**wait)

    def frozen(self, time: Any, reduced_growth: Any) -> Contract:
        """The endowment whose premium grows no more after ``time`` payments.

        From then on its sum insured grows at ``reduced_growth``. The fair rate is the one that
        leaves the net premium as it was.
        """
        time, reduced = self._freezing_time(time), as_sympy(reduced_growth)
        left, reached = self.term - time, (1 + self.growth) ** (time - 1)
        later = self._on_death(left, reduced, deferment=time) * (1 + reduced)
        later += pure_endowment(self.term) * (1 + reduced) ** left
        cover = self._on_death(time, self.growth) + later * reached

        def premiums(year: sympy.Expr) -> sympy.Expr:
            return sympy.Piecewise(((1 + self.growth) ** year, year < time), (reached, True))

        return Contract(cover, self.age, self.term, premiums)

    def approximate_reduced_growth(self, time: Any) -> sympy.Expr:
        """``reduced_growth_formula`` for this endowment, frozen after ``time`` premiums."""
        time, endowment = self._freezing_time(time), self.endowment()
        level = Annuity(endowment.status.older(time), self.term - time)
        return reduced_growth_formula(
            premium=endowment.premium,
            annuity_at_issue=endowment.premiums.value(endowment.status),
            growing_annuity=level.but(benefit=Geometric(self.growth)),
            level_annuity=level,
            years_left=self.term - time,
            mid_year=self.claims == "mid-year",
        )

    def _freezing_time(self, time: Any) -> sympy.Expr:
        if self.claims == "continuous" or self.term == sympy.oo:
            raise ValueError("a premium is frozen in an endowment with yearly premiums")
        paid = whole_years(time, "the time of freezing", 1)
        if (self.term - paid).is_nonpositive:
            raise ValueError(f"no premium is left to freeze at time {time} of {self.term} years")
        return paid

    def _or(self, yearly: Timing) -> Timing:
        return Continuous() if self.claims == "continuous" else yearly

    def _pattern(self, growth: sympy.Expr) -> Geometric:
        return Geometric(growth, sympy.oo if self.claims == "continuous" else 1)

    def _on_death(self, term: sympy.Expr, growth: sympy.Expr, deferment: Any = 0) -> Cover:
        pattern, timing = self._pattern(growth), self._or(IN_ARREARS)
        cover = insurance(term, pattern, deferment=deferment, timing=timing)
        return cover.paid_mid_year() if self.claims == "mid-year" else cover

    def _at_maturity(self, maturity: Maturity) -> Cover:
        if maturity not in get_args(Maturity):
            raise ValueError(f"the maturity is 'last' or 'grown', not {maturity!r}")
        years = self.term if maturity == "grown" or self.claims == "continuous" else self.term - 1
        return pure_endowment(self.term).scaled((1 + self.growth) ** years)

    def _sold(self, cover: Cover) -> Contract:
        pattern = self._pattern(self.growth)
        return Contract(cover, self.age, self.term, pattern, self._or(IN_ADVANCE))


def reduced_growth_formula(
    *,
    premium: Any,
    annuity_at_issue: Any,
    growing_annuity: Any,
    level_annuity: Any,
    years_left: Any,
    mid_year: bool = True,
) -> sympy.Expr:
    """The paper's approximate growth of the sum insured once the premium is frozen.

    It takes the first premium, ä* for the whole term, and ä* and ä for the years left. It
    supposes that the ratio of a life annuity to an annuity-certain is the same at any rate and,
    with ``mid_year``, gives half a year's interest to the maturity as well as to the deaths.
    """
    left = as_sympy(years_left)
    half_year = sympy.sqrt(1 + RATE) if mid_year else 1
    unearned = as_sympy(growing_annuity) / as_sympy(annuity_at_issue) / as_sympy(level_annuity)
    discounted = 1 + CertainAnnuity(left) * (as_sympy(premium) / half_year - unearned)
    return (1 + RATE) * discounted ** (1 / left) - 1
