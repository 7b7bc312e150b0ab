"""Verdicts on a formula given by itself, as ``prove`` gets it: one for each sign of a chain."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import sympy

from moivre.proofs import prover, witness
from moivre.proofs.results import Result
from moivre.symbolic.assumptions import normalise_assumptions
from moivre.symbolic.notation import Chain, ReadError, Reading, read_chain, write

AS_WRITTEN = Reading(as_written=True)


def judge(
    claim: str | sympy.Basic,
    assume: Iterable[str] | str = (),
    given: Iterable[str | sympy.Basic] | str = (),
) -> list[tuple[str, Result]]:
    """The text of each equation with its result."""
    assumptions = normalise_assumptions(assume)
    stated = [given] if isinstance(given, str | sympy.Basic) else given
    conditions = tuple(condition for part in stated for condition in _conditions(part))
    if not isinstance(claim, str):
        if claim in (True, False):
            raise ValueError(
                "SymPy has already decided this; build it with Eq(..., evaluate=False)"
            )
        result = prover.prove(claim, assumptions, conditions)
        return [(write(result.claim, to="text"), result)]
    chain = _read(claim)
    conditions += chain.conditions
    return [_link(chain, number, assumptions, conditions) for number in range(len(chain.signs))]


def _read(text: str) -> Chain:
    chain = read_chain(text, AS_WRITTEN)
    for member in chain.members:
        if member.error:
            raise member.error
    if not chain.signs:
        raise ReadError(text, len(text), "expected an equation, but there is no equals sign")
    return chain


def _conditions(stated: str | sympy.Basic) -> list[sympy.Basic]:
    if not isinstance(stated, str):
        return [stated]
    chain = _read(stated)
    relations = []
    for sign, left, right in zip(chain.signs, chain.members, chain.members[1:], strict=False):
        if sign.relation == "≈":
            raise ReadError(stated, sign.start, "a condition cannot be approximate")
        operator = "==" if sign.relation in ("=", ":=") else sign.relation
        relations.append(sympy.Rel(left.value, right.value, operator, evaluate=False))
    return [*relations, *chain.conditions]


def _link(
    chain: Chain, number: int, assumptions: tuple[str, ...], given: tuple[sympy.Basic, ...]
) -> tuple[str, Result]:
    sign, left, right = chain.signs[number], *chain.members[number : number + 2]
    text = chain.text[left.start : right.end].strip()
    claim = sympy.Eq(left.value, right.value, evaluate=False)
    if sign.relation == "≈":
        measured = witness.measure_error(claim, assumptions, given)
        if measured.error is None:
            return text, Result(claim, "undecided", assumptions, reason=measured.description)
        return text, Result(
            claim, "approximate", assumptions, reason=measured.description, error=measured.error
        )
    if sign.relation not in ("=", ":="):
        relation = sympy.Rel(left.value, right.value, sign.relation, evaluate=False)
        return text, Result(relation, "undecided", assumptions, reason="only equations are decided")
    result = prover.prove(claim, assumptions, given)
    if result.verdict != "refuted":
        return text, result
    notes = [doubt.reason for doubt in (*left.doubts, *right.doubts)]
    return text, replace(result, reason="; ".join(dict.fromkeys(notes)) or None)
