"""An author who compares values has real mortality in mind, which rises with age."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import EXCUSES, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import uses_table
from moivre.proofs import witness
from moivre.symbolic import SelectLife

EXAMPLE = r"$A_x < A_{x+1}$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    problem = claim.premises.problem
    is_open = uses_table(claim.meant) and not (claim.premises.assumed or claim.meant.is_Equality)
    if claim.meant.has(SelectLife) and not claim.meant.is_Equality:
        yield Excuse("it may hold in real tables, where selection lowers mortality", EXCUSES)
    elif is_open and witness.likely_holds(problem.assuming("gompertz")):
        yield Excuse("it seems to hold where mortality rises with age", EXCUSES)
