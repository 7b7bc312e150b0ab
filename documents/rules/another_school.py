"""The claim holds if a symbol has the meaning that some textbooks give it."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from moivre.documents.rules.rule import STRONG, WARNS, Excuse, FalseClaim
from moivre.documents.scope.schools import schools_in
from moivre.proofs import witness
from moivre.symbolic import OMEGA, Life
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import Cover

EXAMPLE = r"${}_nP_x = (M_x - M_{x+n}) / (N_x - N_{x+n})$"

_OPEN_AGES = range(70, 131)


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, problem = claim.link, claim.premises.problem
    for school in schools_in(link.text):
        meanings = (*link.known.reading.meanings, *school.declarations)
        sides = link.read_with(meanings, school.respelled(link.text))
        is_read = len(sides) == 2 and None not in sides and sides != link.claim.args
        if is_read and witness.likely_holds(problem.about(link.claim.func(*sides, evaluate=False))):
            yield Excuse(f"it holds with {school.words}", WARNS, school.words, is_firm=True)
    ages = {life.age for life in parts_of(link.claim, Life)}
    if len(ages) == 1 and (age := ages.pop()) in _OPEN_AGES and not link.claim.has(Cover):
        closed = problem.where(sympy.Eq(OMEGA, age + 1, evaluate=False))
        if witness.likely_holds(closed):
            yield Excuse("it holds if that is the table's last age", STRONG)
