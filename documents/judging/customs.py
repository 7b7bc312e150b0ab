"""Letters that the text never defines, tried in the senses that textbooks give them."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice, product

import sympy
from sympy.core.function import AppliedUndef

from moivre.documents.jobs import Stated
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.proving import first_proof, prove_in_scope
from moivre.documents.judging.slips import has_a_wrong_sign, judge_false
from moivre.documents.scope.formula_kinds import amounts, is_between_ages, is_premium, uses_table
from moivre.documents.scope.meanings import Meaning
from moivre.symbolic import RATE, Lifetime
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import Annuity, Endowment, Insurance, PureEndowment
from moivre.symbolic.notation import read, write
from moivre.symbolic.notation.meaning.present_values import present_value

_AGES = ("x", r"x:\angl{n}", r"\overset{1}{x}:\angl{n}", r"x:\overset{1}{\angl{n}}")
YEARLY = [(f"{{}}_tV_{{{age}}}", f"P_{{{age}}}") for age in _AGES]
"""The reserve and the premium of each standard cover."""
CONTINUOUS = [
    (rf"{{}}_t\bar V(\bar A_{{{age}}})", rf"\bar P(\bar A_{{{age}}})") for age in _AGES[:3]
]
_DISTRIBUTIONS = {
    **dict.fromkeys("fg", (r"{}_tp_x \mu_{x+t}", r"{}_tp_0 \mu_t")),
    **dict.fromkeys("FG", ("{}_tq_x", "{}_tq_0")),
    **dict.fromkeys("Ss", ("{}_tp_x", "{}_tp_0")),
}
_WHOLE_LIFE = {"Z": ("A_x", r"\bar A_x"), "Y": (r"\ddot a_x", r"\bar a_x")}
_PRESENT_VALUE = re.compile(r"(?:\\(bar|ddot)\{)?([YZ])\}?(?:_\{#.*)?")
_MOST_NAMES, _MOST_TRIES = 3, 8


def by_custom(name: sympy.Expr, value: sympy.Expr) -> Meaning:
    return Meaning(name, value, Stated(f"{write(name)} = {write(value)}", "custom"))


def in_the_usual_senses(link: Link, unread: Ruling) -> Ruling:
    """A proof that cites the senses, or a slip of one sign; else ``unread`` stands."""
    named = link.scope.named
    senses = {
        meanings[0].name: meanings
        for name in sorted(amounts(named.meant), key=str)
        if not link.known.mentions_of(name) and (meanings := _senses(name, named.meant))
    }
    is_actuarial = uses_table(named.meant) or {"Y", "Z"} <= {*"".join(map(str, senses))}
    if not 0 < len(senses) <= _MOST_NAMES or not is_actuarial:
        return unread
    choices = islice(product(*senses.values()), _MOST_TRIES)
    tries = [replace(named, meanings=(*named.meanings, *each)) for each in choices]
    slips = (judge_false(link, each) for each in tries if has_a_wrong_sign(each))
    return first_proof(tries) or next(slips, unread)


def of_the_law(link: Link, definition: Ruling) -> Ruling:
    """f(t) = ... after a law may be its density, and is then no definition but a result."""
    name = link.left.value
    if not isinstance(name, AppliedUndef) or name.name not in _DISTRIBUTIONS:
        return definition
    is_of_a_law = name.args[0].is_Symbol and not uses_table(link.claim) and link.known.laws()
    for sense in _senses(name, link.claim) if is_of_a_law else ():
        proof = prove_in_scope(replace(link, left=replace(link.left, value=sense.of(name))))
        if isinstance(proof, Ruling):
            return replace(proof, rests_on=(sense.source.text, *proof.rests_on))
    return definition


def _senses(name: sympy.Expr, claim: sympy.Basic) -> list[Meaning]:
    flows = is_between_ages(claim)
    if name.is_Symbol and is_premium(name):
        return [by_custom(name, read(premium)) for _, premium in (CONTINUOUS if flows else YEARLY)]
    if name == sympy.Symbol("X"):
        return [by_custom(name, Lifetime(0))]
    if isinstance(name, AppliedUndef) and len(name.args) == 1 and name.name in _DISTRIBUTIONS:
        general = name.func(sympy.Symbol("t"))
        return [by_custom(general, read(each)) for each in _DISTRIBUTIONS[name.name]]
    if not (found := _PRESENT_VALUE.fullmatch(name.name)):
        return []
    kinds = (Annuity,) if found[2] == "Y" else (Insurance, Endowment, PureEndowment)
    covers = sorted((each for each in parts_of(claim, *kinds) if each.rate == RATE), key=str)
    for_life = map(read, _WHOLE_LIFE[found[2]][:: -1 if flows or found[1] == "bar" else 1])
    values = dict.fromkeys(map(present_value, (*covers[:2], *for_life)))
    return [by_custom(name, value) for value in values if value is not None]
