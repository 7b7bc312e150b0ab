"""The claim may follow from an equation that the text supposes and that could not be used."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import STRONG, WEAK, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import is_name
from moivre.symbolic import ActuarialSymbol

EXAMPLE = r"Suppose $a_x^2 + a_y^2 = 1$. Note that $a_x^4 = (1 - a_y^2)^2$."


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    known, symbols = claim.link.known, claim.link.claim.atoms(ActuarialSymbol)
    if claim.premises.problem.held_back:
        yield Excuse(claim.premises.problem.why_held_back().rpartition(", but ")[2], STRONG)
    for each in known.statements("supposed"):
        is_unused = each.reach == "local" and each.text not in claim.premises.sources
        members = known.members_of(each.text) if is_unused else []
        if members and is_name(members[0]):
            continue  # a definition, which is used where it bears on the claim
        if any(not symbols or member.has(*symbols) for member in members):
            yield Excuse("it may follow from what the text supposes", WEAK)
