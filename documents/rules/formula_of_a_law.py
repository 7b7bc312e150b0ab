"""A life-table symbol equals a formula with no table in it only under some law of mortality."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import EXCUSES, STRONG, Excuse, FalseClaim
from moivre.documents.scope.assumed import AGELESS_FORCE
from moivre.documents.scope.formula_kinds import is_simplification, uses_table
from moivre.proofs.problems.assumption_words import OTHER_LAW
from moivre.symbolic.model import LAWS

EXAMPLE = r"$\bar a_x = 1 / (\mu + \delta)$ and $\mathring e_x = (\omega - x)/2$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, formula = claim.link, claim.meant
    if AGELESS_FORCE in claim.premises.sources:
        yield Excuse("μ was taken for a constant force, which the text does not say", STRONG)
    if uses_table(formula.lhs) == uses_table(formula.rhs) or is_simplification(formula):
        return
    if claim.saving and set(claim.saving) <= set(LAWS):
        reason = "it is a formula of one law of mortality, which the text does not name here"
        yield Excuse(reason, EXCUSES)
    for number, each in enumerate(link.scope.assumed):
        if each.names or (number and each.sources == (OTHER_LAW,)):
            continue
        if not (each.laws and each in claim.premises.assumed):
            yield Excuse("the text has a law of mortality of its own", EXCUSES)
        elif not all(map(link.known.is_certain, each.laws)):
            yield Excuse(
                "the law that the text gave may not be meant here", STRONG, each.sources[0]
            )
