"""Standard symbols in the senses that other schools give them, where the text has signs of one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy

from moivre.documents.findings import Doubt
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.proving import first_proof
from moivre.documents.judging.slips import has_a_wrong_sign, judge_false
from moivre.documents.scope.formula_kinds import amounts, is_arithmetic, is_particular, uses_table
from moivre.documents.scope.in_force import Premises
from moivre.documents.scope.knowledge import put
from moivre.symbolic import (
    CurtateLifetime,
    DeathColumn,
    Deaths,
    Immediate,
    Insurance,
    Life,
    Lifetime,
    Premium,
    Survivors,
    YearsLived,
)
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.notation import write
from moivre.symbolic.variables import OMEGA, RATE

_LAST_AGES = range(95, 131)
_OWN_LAST_AGE = re.compile(r"(?:w|\\omega)_\{#\}")
_RADIXES = [sympy.Integer(10**power) for power in range(3, 8)]
_RADIX = Survivors(0)


def in_another_sense(link: Link, ruling: Ruling) -> Ruling:
    """A proof that cites the sense taken, or a suspect sign; else ``ruling`` stands."""
    if ruling.verdict == "definition" or link.sign.relation != "=":
        return ruling
    senses = (_last_ages, _radixes, _lifetimes, _mid_year, _own_case)
    tries = [each for sense in senses for each in sense(link)]
    if proof := first_proof(tries):
        return proof
    for premises in filter(has_a_wrong_sign, tries if ruling.alarm == "none" else ()):
        if (false := judge_false(link, premises)).result.counterexample:
            doubt = Doubt("special-case", f"it was tried with {premises.cited[-1]}", "suspect")
            return replace(false, doubts=(doubt,))
    return ruling


def _last_ages(link: Link) -> Iterator[Premises]:
    """An ω with a life for its index; a sum for life that runs to 110, or to 110 - x."""
    premises = link.scope.whole
    named = [name for name in amounts(premises.claim) if _OWN_LAST_AGE.fullmatch(name.name)]
    if len(named) == 1 and uses_table(premises.claim):
        words = f"{write(named[0])} is the last age"
        yield _with(replace(premises, meanings=()), {named[0]: OMEGA}, words)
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
            yield _with(premises, in_omega, f"nobody reaches age {omega}")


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
            yield _given(premises, [(sympy.Eq(_RADIX, radix, evaluate=False), words)])


def _lifetimes(link: Link) -> Iterator[Premises]:
    """T in whole years, or as the age at death."""
    times = parts_of(link.scope.whole.meant, Lifetime)
    if times and link.cued("discrete T"):
        curtate = {each: CurtateLifetime(each.status) for each in times}
        yield _with(link.scope.whole, curtate, "T counts whole years")
    if len(times) == 1 and link.cued("T from birth"):
        yield _with(link.scope.whole, dict.fromkeys(times, Lifetime(0)), "T is the age at death")


def _mid_year(link: Link) -> Iterator[Premises]:
    """French texts define A and C with a discount to the middle of the year of death."""
    exponents = (each.exp.doit() for each in link.claim.atoms(sympy.Pow))
    if any(each.has(sympy.S.Half) for each in exponents) and not parts_of(link.claim, Premium):
        covers = parts_of(link.claim, Insurance, DeathColumn)
        sooner = {c: c * sympy.sqrt(1 + RATE) for c in covers if c.timing == Immediate()}
        if sooner:
            yield _with(link.scope.whole, sooner, "deaths are paid at mid-year")


def _own_case(link: Link) -> Iterator[Premises]:
    """A step of an exercise, with its values or with x as the age that the step itself prints."""
    if not is_particular(link.claim) or link.cued("supposed"):
        return
    plain = [each for each in link.scope.parts() if not each.cited]
    premises = plain[-1] if plain else link.scope.whole
    letters = free_letters(premises.meant) | set(premises.problem.model.parameters)
    letters |= {OMEGA} if "de-moivre" in premises.assume else set()
    newest = (each for name in sorted(letters, key=str) for each in link.known.meanings(name)[:1])
    data = [m for m in newest if m.source.reach == "local" and m.is_datum and m.value not in (0, 1)]
    for values in dict.fromkeys(((*(m for m in data if m.name != RATE),), (*data,))):
        if values:
            yield _given(premises, [(each.equation(), each.source.text) for each in values])
    ages = {life.age for life in parts_of(link.claim, Life)}
    open_ages = [age for age in ages if age.is_Symbol and not link.known.meanings(age)]
    printed = sorted(age for age in ages if age.is_Integer and is_particular(age))
    for age in printed[:2] if len(open_ages) == 1 else ():
        case = sympy.Eq(open_ages[0], age, evaluate=False)
        yield _given(premises, [(case, f"{open_ages[0]} = {age}")])


def _given(premises: Premises, values: list[tuple[sympy.Eq, str]]) -> Premises:
    given, cited = zip(*values, strict=True)
    return replace(premises, given=(*premises.given, *given), cited=(*premises.cited, *cited))


def _with(premises: Premises, values: dict[sympy.Basic, sympy.Expr], words: str) -> Premises:
    meanings = tuple(replace(each, value=put(each.value, values)) for each in premises.meanings)
    claim, cited = put(premises.claim, values), (*premises.cited, words)
    return replace(premises, claim=claim, meanings=meanings, cited=cited)
