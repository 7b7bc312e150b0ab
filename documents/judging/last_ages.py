"""A sum for life is often written to the last age of the author's table: to 110, or to 110 - x."""

from __future__ import annotations

from dataclasses import replace

import sympy

from moivre.documents.judging.links import Link, Ruling
from moivre.documents.scope.formula_kinds import uses_table
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.proofs.prover import try_to_prove
from moivre.symbolic.contents import parts_of
from moivre.symbolic.variables import OMEGA

_LAST_AGES = range(95, 131)


def to_the_last_age(link: Link, ruling: Ruling) -> Ruling:
    """A proof that takes that number for the end of the table; else ``ruling`` stands."""
    premises = link.scope.whole
    totals = filter(uses_table, parts_of(premises.claim, sympy.Sum, sympy.Integral))
    ends = {total: total.limits[0][-1] for total in totals if len(total.limits) == 1}
    ages = {n for end in ends.values() for n in end.atoms(sympy.Integer) if n in _LAST_AGES}
    if len(ages) != 1 or link.has_decimals or link.sign.relation != "=":
        return ruling
    age = ages.pop()
    for omega in (age + 1, age):
        in_omega = {
            total: total.func(total.function, (*total.limits[0][:-1], end + OMEGA - omega))
            for total, end in ends.items()
            if end.has(age)
        }
        meant = replace(premises, claim=put(premises.claim, in_omega))
        if witness.may_hold(meant.problem) and (proof := try_to_prove(meant.problem)).certificate:
            return Ruling(proof, (*meant.sources, f"nobody reaches age {omega}"))
    return ruling
