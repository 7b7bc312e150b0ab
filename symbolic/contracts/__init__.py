"""Contracts as values, and their formulas. ``moivre.contracts`` adds the numbers."""

from moivre.symbolic.contracts.benefits import (
    Cover,
    annuity,
    double_endowment,
    endowment,
    fixed_term,
    instalments,
    insurance,
    pure_endowment,
)
from moivre.symbolic.contracts.contract import Contract

__all__ = [
    "Contract",
    "Cover",
    "annuity",
    "double_endowment",
    "endowment",
    "fixed_term",
    "instalments",
    "insurance",
    "pure_endowment",
]
