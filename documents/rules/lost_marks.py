"""A text that never has the dots on ä, a bar, a ring or the 1 over an age has left them off."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from moivre.documents.rules.rule import EXCUSES, WARNS, Excuse, FalseClaim
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.symbolic import (
    Annuity,
    CertainAnnuity,
    CompleteExpectation,
    CurtateExpectation,
    Endowment,
    ForceOfInterest,
    Immediate,
    Insurance,
    Level,
)
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import Cover

EXAMPLE = "\n\n".join(f"$A_{{x+{k}}} = 1 - d a_{{x+{k}}}$" for k in range(1, 11))


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, declared = claim.link, claim.link.known.job.declared
    annuities = parts_of(claim.meant, Annuity, CertainAnnuity)
    in_arrears = any(isinstance(each.timing, Immediate) for each in annuities)
    if in_arrears and link.cued("no dots") and declared.lost_dots is None:
        advice = "if its a is paid in advance, set `lost-dots`"
        yield Excuse(f"this text never writes ä; {advice}", EXCUSES, is_firm=True)
    if claim.meant.has(Endowment) and link.cued("no ones") and declared.lost_ones is None:
        advice = "if its A is term cover, set `lost-ones`"
        yield Excuse(f"this text never puts a 1 over the age; {advice}", EXCUSES)
    is_continuous = link.claim.has(sympy.Integral, ForceOfInterest) and parts_of(link.claim, Cover)
    if is_continuous and link.cued("no bars"):
        yield Excuse("this text never writes Ā or ā, so its covers may be continuous", EXCUSES)
    if link.cued("no rings") and (curtate := parts_of(link.claim, CurtateExpectation)):
        complete = put(link.claim, {each: CompleteExpectation(*each.args) for each in curtate})
        problem = claim.premises.problem.about(complete)
        if witness.likely_holds(problem if problem.assumptions else problem.assuming("udd")):
            weight = WARNS if link.claim.has(sympy.Integral) else EXCUSES
            yield Excuse("this text never writes e̊, so its e may be complete", weight, "no rings")
    endowments = parts_of(link.claim, Endowment)
    is_named = link.cued("term cover")
    varies = all(each.benefit != Level() for each in endowments) and not link.claim.has(Insurance)
    if endowments and (is_named or varies):
        on_death = put(link.claim, {each: Insurance(*each.args) for each in endowments})
        if witness.likely_holds(claim.premises.problem.about(on_death)):
            cover = "the term cover that the text speaks of" if is_named else "term cover"
            yield Excuse(f"it holds for {cover}, with a 1", WARNS)
