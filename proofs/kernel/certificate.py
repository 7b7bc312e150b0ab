"""A certificate: everything the checker needs to confirm a claim without searching."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from moivre.proofs.kernel.expansion import Step
from moivre.proofs.kernel.laws import Choices
from moivre.proofs.kernel.terms import Condition, Term


@dataclass(frozen=True)
class Problem:
    """An equation, with what may be assumed."""

    claim: sympy.Eq
    assumptions: tuple[str, ...] = ()
    given: tuple[sympy.Basic, ...] = ()


@dataclass(frozen=True)
class Certificate:
    """``checker.verify`` accepts it only if replaying it gives every field back."""

    problem: Problem
    choices: Choices
    expansions: tuple[tuple[sympy.Expr, sympy.Expr], ...]
    """Each symbol with its definition."""
    steps: tuple[Step, ...]
    identities: tuple[tuple[Term, Term], ...]
    """The two sides without sums or integrals, in each case."""
    conditions: tuple[Condition, ...]
