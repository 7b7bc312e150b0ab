"""A name may have changed its meaning since the text defined it."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import EXCUSES, SLIGHT, STRONG, WEAK, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import is_usual_variable
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import parts_of
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.notation import write

EXAMPLE = "# One\n$Z = v^{T_x}$\n# Two\n$E[Z] = 1 - a_x$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    known = claim.link.known
    for meaning in claim.premises.meanings:
        name, source = write(meaning.name, to="text"), meaning.source
        is_declared = source.text in known.job.declared.given or source.reach == "custom"
        if is_declared or claim.link.restates(meaning):
            continue
        rivals = {each.source for each in known.meanings(meaning.name)}
        # Z and P change with each contract; a small letter tends to keep its meaning.
        lasting = meaning.name.is_Symbol and name.islower() and not is_usual_variable(meaning.name)
        near = source.reach == "local" or (lasting and source.reach != "later")
        changed = any(rival != source and rival.reach != "later" for rival in rivals)
        weight = STRONG if source.partial or changed or not near or meaning.is_value else WEAK
        weight = SLIGHT if known.is_certain(meaning) else weight
        # A definition that is far away says nothing here, however well it served where it stood.
        about = source.text if source.reach == "local" else ""
        yield Excuse(f"{name} may have another meaning here", weight, about, is_firm=not near)
    if any(moment.has(Column) for moment in parts_of(claim.meant, Moment)):
        yield Excuse("the letter of a commutation column may stand for a random variable", EXCUSES)
