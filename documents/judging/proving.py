"""A proof of a claim from what is in force."""

from __future__ import annotations

from collections.abc import Iterable

from moivre.documents.judging.links import Link, Ruling
from moivre.documents.scope.formula_kinds import has_constant_moment, unknown_random_variables
from moivre.documents.scope.in_force import Premises
from moivre.proofs import witness
from moivre.proofs.prover import try_to_prove


def prove_in_scope(link: Link, bare_too: bool = False) -> Ruling | Premises | None:
    """A proof from the least of what is in force; unless ``bare_too``, from something.

    Failing that, premises on which it holds at sample points: it is then not to be refuted.
    """
    plausible = None
    for premises in link.scope.parts():
        # A claim that seems to hold in general is not settled by proving one case of it.
        is_case = any(each.is_value for each in premises.meanings)
        if plausible and (is_case or premises.assumed != plausible.assumed):
            continue
        undefined = unknown_random_variables(premises.meant)
        is_void = (undefined and premises.meanings) or has_constant_moment(premises.meant)
        if is_void or premises.has_a_stray_name or not witness.may_hold(premises.problem):
            continue
        if bare_too or premises != link.scope.bare:
            result = try_to_prove(premises.problem)
            if result.verdict == "proved":
                return Ruling(result, premises.sources)
        if not (plausible or undefined) and witness.likely_holds(premises.problem):
            plausible = premises
    return plausible


def first_proof(tries: Iterable[Premises]) -> Ruling | None:
    for premises in tries:
        if witness.may_hold(premises.problem):
            proof = try_to_prove(premises.problem)
            if proof.certificate:
                return Ruling(proof, premises.sources)
    return None
