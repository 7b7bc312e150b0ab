"""A textbook formula that is printed without its assumption lacks only a remark."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import SLIGHT, WARNS, Excuse, FalseClaim
from moivre.symbolic import ForceOfMortality
from moivre.symbolic.model import BY_CAUSE, FRACTIONAL_AGE, LAWS
from moivre.symbolic.statuses import Pair

EXAMPLE = r"$\bar A_x = \frac{i}{\delta} A_x$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link = claim.link
    is_said = claim.premises.assume or link.known.job.declared.assume is not None
    if is_said or link.cued("general"):
        return
    for name in claim.saving:
        reason = f"it holds under {name}, which the text does not state"
        if name in (*FRACTIONAL_AGE, *BY_CAUSE):
            yield Excuse(reason, WARNS, about=f"unstated {name}")  # three such make it the custom
        elif name in LAWS and (claim.meant.has(ForceOfMortality) or not claim.meant.has(Pair)):
            # A law makes many slips true, and under one force every life is like another.
            yield Excuse(reason, SLIGHT)
