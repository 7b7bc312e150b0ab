"""A letter on one side and a number in its place on the other is one case of a formula."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from moivre.documents.rules.rule import EXCUSES, Excuse, FalseClaim
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.symbolic import RATE, Deaths, Survivors
from moivre.symbolic.contents import free_letters, parts_of

EXAMPLE = r"$\ddot a_{x:\overline{n}|} = \sum_{k=0}^{19} v^k {}_kp_x$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    formula = claim.meant
    printed = sorted(n for n in parts_of(formula, sympy.Integer) if 1 < n < 150)[-3:]
    numbers = sorted({n + step for n in printed for step in (0, 1)} | {sympy.Integer(2)})
    one_sided = free_letters(formula.lhs) ^ free_letters(formula.rhs)
    if formula.has(Survivors, Deaths) and not claim.link.known.meanings(Survivors(0)):
        per_birth = claim.premises.problem.where(sympy.Eq(Survivors(0), 1, evaluate=False))
        if witness.likely_holds(per_birth):
            yield Excuse("it seems to be meant for a radix of 1", EXCUSES)
    for name in sorted(one_sided - {RATE}, key=str)[:2]:
        for number in numbers:
            if witness.likely_holds(claim.premises.problem.about(put(formula, {name: number}))):
                yield Excuse(f"it seems to be meant for {name} = {number}", EXCUSES)
