"""Select and ultimate symbols agree after a select period, which the text may not state."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from moivre.documents.deducing.facts import select_period, stated_facts
from moivre.documents.rules.rule import STRONG, Excuse, FalseClaim
from moivre.symbolic import Life, SelectLife

EXAMPLE = r"$q_{[x]+2} = q_{x+2}$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    known = claim.link.known
    if not claim.meant.has(SelectLife) or claim.premises.problem.model.select_period:
        return
    table = known.job.declared.table or known.job.around.table
    if claim.link.has_decimals and (table == "sssm" or select_period(stated_facts(known)) < inf):
        return
    if claim.meant.has(Life):
        yield Excuse("it may rest on the end of a select period", STRONG)
    elif claim.link.has_decimals and not known.job.declared.table:
        yield Excuse("the values that the text gives may be ultimate, and not select", STRONG)
