"""A formula that is offered as possibly false is no slip of its author's."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import EXCUSES, STRONG, Excuse, FalseClaim

EXAMPLE = r"True or false: $A_x = 1 - i \ddot a_x$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    if claim.link.cued("questioned"):
        yield Excuse("the text does not assert it", EXCUSES, is_firm=True)
    if claim.link.cued("denied"):
        yield Excuse("the words before it may deny it", STRONG)
