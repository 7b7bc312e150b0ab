"""Bare P and ₜV: the net premium and the reserve of whichever cover the text has in hand."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy.core.function import AppliedUndef

from moivre.documents.judging.customs import (
    CONTINUOUS,
    YEARLY,
    by_custom,
    in_the_usual_senses,
    of_the_law,
)
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.naming import earlier_meanings
from moivre.documents.judging.slips import judge_false
from moivre.documents.scope.formula_kinds import (
    amounts,
    is_arithmetic,
    is_between_ages,
    is_premium,
    mentions,
)
from moivre.documents.scope.in_force import Premises
from moivre.documents.scope.meanings import Meaning
from moivre.proofs import witness
from moivre.proofs.prover import try_to_prove
from moivre.symbolic import Life
from moivre.symbolic.contents import parts_of
from moivre.symbolic.notation import read

_RESERVE = re.compile(r"\{\}_\{#\}(?:V|\\bar\{V\})(?:\^\{n\})?|V_\{#\}")
_AGE, _TIME = sympy.symbols("x t")


def on_standard_covers(link: Link, ruling: Ruling) -> Ruling:
    """For a claim that the text's own definitions leave unproved; else ``ruling`` stands."""
    names = sorted(amounts(link.claim), key=str)
    reserves = [n for n in names if isinstance(n, AppliedUndef) and _RESERVE.fullmatch(n.name)]
    if link.sign.relation != "=" or link.cued("supposed"):
        return ruling
    if ruling.verdict == "definition" and not reserves:
        return of_the_law(link, ruling)
    if link.has_decimals:
        return ruling
    if not reserves:
        return in_the_usual_senses(link, ruling) if ruling.verdict == "unread" else ruling
    defined = [
        meaning
        for meaning in earlier_meanings(link.known, reserves[0])[:1]
        if meaning.source.reach != "closed" and not is_arithmetic(meaning.value)
    ]
    is_recursion = all(mentions(side, reserves[0]) for side in link.claim.args)
    covers = list(_covers(link, reserves[0], defined)) if defined or is_recursion else []
    for premises in covers:
        if witness.likely_holds(premises.problem):
            # A formula for premiums and benefits that vary is not proved by level ones.
            varies = any(isinstance(n, AppliedUndef) for n in names if n not in reserves)
            proof = None if varies else try_to_prove(premises.problem)
            return Ruling(proof, premises.sources) if proof and proof.certificate else ruling
    within_year = any(len(each.free_symbols) > 1 for each in reserves)
    if not covers or not is_recursion or within_year or ruling.alarm != "none":
        return ruling
    false = judge_false(link, covers[0])
    return false if false.alarm != "none" else ruling


def _covers(link: Link, reserve: AppliedUndef, defined: list[Meaning]) -> Iterator[Premises]:
    """Those on which the text's formula for the reserve holds, if it has one."""
    formulas = sympy.Tuple(link.claim, *(each.equation() for each in defined))
    others = {name for name in amounts(formulas) if name.func != reserve.func}
    premiums = set(filter(is_premium, others))
    benefits = others - premiums
    if not all(name.name[0] in "bBS" for name in benefits):
        return
    sums = {number for number in parts_of(formulas, sympy.Integer) if number >= 100}
    ages = [life.age for life in parts_of(formulas, Life)]
    if len(benefits | sums) > 1 or len(premiums) > 1 or not any(age.has(_AGE) for age in ages):
        return
    benefit = next(iter(benefits | sums), sympy.S.One)
    amount = sympy.Symbol("b") if isinstance(benefit, AppliedUndef) else benefit
    flows = formulas.has(sympy.Derivative) or is_between_ages(formulas)
    for reserve_of, premium_of in CONTINUOUS if flows else YEARLY:
        values = {reserve: amount * read(reserve_of)}
        values |= dict.fromkeys(premiums, amount * read(premium_of))
        values |= {name: amount for name in benefits if name != amount}
        premises = replace(link.scope.bare, meanings=tuple(map(_by_custom, values.items())))
        if all(witness.likely_holds(premises.problem.about(each.equation())) for each in defined):
            yield premises


def _by_custom(pair: tuple[sympy.Expr, sympy.Expr]) -> Meaning:
    name, value = pair
    return by_custom(name.func(_TIME) if isinstance(name, AppliedUndef) else name, value)
