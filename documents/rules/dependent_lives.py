"""moivre takes lives as independent, and the text may not."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import EXCUSES, STRONG, Excuse, FalseClaim
from moivre.symbolic.statuses import Pair

EXAMPLE = r"For dependent lives, ${}_tp_{xy} = \min({}_tp_x, {}_tp_y)$."


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    if claim.link.cued("dependent lives") and claim.meant.has(Pair):
        weight = STRONG if claim.meant.is_Equality else EXCUSES
        yield Excuse("the text speaks of lives that are not independent", weight)
