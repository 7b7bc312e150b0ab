"""A relation between symbols at given ages may hold in the example's own table."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import WEAK, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import is_at_given_ages, uses_table

EXAMPLE = r"$\ddot a_{50} = \ddot a_{53}$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    is_compared = any(map(claim.link.restates, claim.premises.meanings)) or claim.premises.laws
    if uses_table(claim.meant) and is_at_given_ages(claim.link.claim) and not is_compared:
        yield Excuse("it may hold in the table of its example", WEAK)
