"""An author may write in the two ends of the table in hand: its radix, and its last age."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy

from moivre.documents.judging.links import Link, Ruling
from moivre.documents.scope.formula_kinds import is_arithmetic, uses_table
from moivre.documents.scope.in_force import Premises
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.proofs.prover import try_to_prove
from moivre.symbolic import Deaths, Survivors, YearsLived
from moivre.symbolic.contents import parts_of
from moivre.symbolic.variables import OMEGA

_LAST_AGES = range(95, 131)
_RADIXES = [sympy.Integer(10**power) for power in range(3, 8)]
_RADIX = Survivors(0)


def with_table_ends(link: Link, ruling: Ruling) -> Ruling:
    """A proof that takes such a number for what it seems to be; else ``ruling`` stands."""
    is_open = ruling.verdict != "definition" and not link.has_decimals
    for premises in (*_last_ages(link), *_radixes(link)) if is_open else ():
        if witness.may_hold(premises.problem):
            proof = try_to_prove(premises.problem)
            if proof.certificate:
                return Ruling(proof, premises.sources)
    return ruling


def _last_ages(link: Link) -> Iterator[Premises]:
    """A sum for life that runs to 110, or to 110 - x."""
    premises = link.scope.whole
    totals = filter(uses_table, parts_of(premises.claim, sympy.Sum, sympy.Integral))
    ends = {total: total.limits[0][-1] for total in totals if len(total.limits) == 1}
    ages = {n for end in ends.values() for n in end.atoms(sympy.Integer) if n in _LAST_AGES}
    for age in ages if len(ages) == 1 else ():
        for omega in (age + 1, age):
            in_omega = {
                total: total.func(total.function, (*total.limits[0][:-1], end + OMEGA - omega))
                for total, end in ends.items()
                if end.has(age)
            }
            cited = (*premises.cited, f"nobody reaches age {omega}")
            yield replace(premises, claim=put(premises.claim, in_omega), cited=cited)


def _radixes(link: Link) -> Iterator[Premises]:
    """The text's l_0, or else a power of ten in the formula."""
    counts = [parts_of(side, Survivors, Deaths, YearsLived) for side in link.claim.args]
    if all(counts) or not any(each.free_symbols for side in counts for each in side):
        return
    stated = [(each.value, each.source.text) for each in link.known.meanings(_RADIX)[:1]]
    printed = [(each, f"l_0 = {each}") for each in _RADIXES if link.claim.has(each)]
    premises = link.scope.whole
    for radix, words in stated or printed:
        if is_arithmetic(radix):
            given = (*premises.given, sympy.Eq(_RADIX, radix, evaluate=False))
            yield replace(premises, given=given, cited=(*premises.cited, words))
