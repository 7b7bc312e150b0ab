"""What a text assumes of mortality and interest, and which of that is in force at a claim."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations, takewhile

import sympy

from moivre import symbolic
from moivre.documents.scope.formula_kinds import (
    is_at_given_ages,
    is_between_ages,
    is_particular,
    mentions,
    states_a_law,
    uses_table,
)
from moivre.documents.scope.interpolations import interpolation_in
from moivre.documents.scope.knowledge import Knowledge
from moivre.documents.scope.meanings import Meaning
from moivre.proofs import witness
from moivre.proofs.problems.assumption_words import OTHER_LAW, assumptions_in
from moivre.proofs.problems.label_uses import stated_force
from moivre.proofs.problems.posing import pose
from moivre.proofs.problems.stated_laws import stated_law
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.label_lists import is_list
from moivre.symbolic.model import BY_CAUSE, FRACTIONAL_AGE, LAWS, select_period_in
from moivre.symbolic.statuses import Pair, SelectLife, Staying, Transition, WithCauses
from moivre.symbolic.survival import YearsLived
from moivre.symbolic.variables import CONSTANT_FORCE
from moivre.symbolic.work import counted_cache

_MOST_HINTS = 4
_MOST_STATES = 4
_SELECT_TABLES = {"sssm": "select-period: 2"}
AGELESS_FORCE = "μ has no age"
_ANY_CAUSE = ("c", "i", "j", "k")
# What the usual names mean of a table with several causes; the first is in force.
_WITH_CAUSES = {"udd": BY_CAUSE, "constant-force": ("constant-force-yearly", "constant-force")}


@dataclass(frozen=True)
class Assumed:
    """Named assumptions, or laws by their formulas. With neither, a law that moivre cannot use."""

    names: tuple[str, ...]
    sources: tuple[str, ...]
    firm: bool = False
    """Whether it is declared, on the sign or in a heading, and not just mentioned."""
    laws: tuple[Meaning, ...] = ()
    """One for each life, cause or move."""
    in_force: bool = True

    @property
    def part(self) -> str:
        """The part of the Model that it settles."""
        if self.names == ("zero-interest",):
            return "interest"
        if self.names and is_list(self.names[0]):
            return "labels"
        if self.names and select_period_in(self.names[0]):
            return "selection"
        if self.names and self.names[0] in (*FRACTIONAL_AGE, *BY_CAUSE):
            return "within the year"
        return "stated law" if self.laws else "named law"


def assumed_at(
    claim: sympy.Basic, written: sympy.Basic, note: str, known: Knowledge
) -> list[Assumed]:
    """The nearest first. Of each part of the Model only the nearest is in force.

    ``claim`` is the ``written`` one with its names put in.
    """
    said = [
        sense
        for each in (
            *_said(claim, note, known),
            *_interpolated(claim, known),
            *_ageless(claim, written, known),
            *_labels_used(claim, known),
        )
        if uses_table(claim) or each.part == "interest"
        for sense in _senses(each, claim, "causes alone" in known.job.around.cues)
    ]
    # A section on one law often mentions another in passing.
    has_heading = any(each.firm and each.part == "named law" for each in said)
    found, settled = [], set()
    for each in said:
        passing = has_heading and each.part == "named law" and not each.firm
        if each.in_force and not passing and each.part not in settled:
            settled.add(each.part)
            found.append(replace(each, in_force=bool(each.names or each.laws)))
        else:
            found.append(replace(each, in_force=False))
    return found


def _said(claim: sympy.Basic, note: str, known: Knowledge) -> Iterator[Assumed]:
    """A declaration overrules the text, but not what is on the sign."""
    job = known.job
    yield from (_named(name, firm=True) for name in assumptions_in(note))
    if job.declared.assume is not None:
        yield from (_named(name, firm=True) for name in job.declared.assume)
    else:
        for hint in job.around.hints[:_MOST_HINTS]:
            yield replace(_named(hint.name, hint.firm), in_force=hint.in_force)
        if table := _SELECT_TABLES.get(job.declared.table or job.around.table or ""):
            yield _named(table, firm=False)
        for name in (known.rate, symbolic.ForceOfInterest(known.rate)):
            if zeros := [*takewhile(lambda each: each.value == 0, known.meanings(name))]:
                governs = any(map(known.is_certain, zeros)) or is_at_given_ages(claim)
                yield Assumed(("zero-interest",), (zeros[0].source.text,), in_force=governs)
    groups = known.laws_together() if uses_table(claim) else []
    # A law that is given for two lives together may make them dependent.
    for law in known.about("law") if groups and claim.has(Pair) else ():
        is_given = law.source.supposed or (law.is_datum and law.source.reach == "local")
        if is_given and law.name.has(Pair):
            groups = [(law,)]
    for laws in groups[:2]:
        law, sources = laws[0], tuple(each.source.text for each in laws)
        is_claim = any(claim.args == (each.name, each.value) for each in laws)
        is_alone = job.declared.assume is None and not laws[1:]
        if is_alone and (name := _law_named(law.name, law.value)):
            yield Assumed((name,), sources, laws=laws, in_force=not is_claim)
        elif job.declared.assume is None or law.source.supposed:
            is_usable = not is_claim and all(_is_law(each.equation()) for each in laws)
            yield Assumed((), sources, laws=laws if is_usable else ())


def _interpolated(claim: sympy.Basic, known: Knowledge) -> Iterator[Assumed]:
    """An assumption that the text gives by its formula. One that it names comes first."""
    is_open = known.job.declared.assume is None and "general" not in known.job.around.cues
    has_time = is_between_ages(claim) or len(free_letters(claim)) > 1 or claim.has(YearsLived)
    for stated in known.statements("interpolations")[:_MOST_HINTS] if is_open and has_time else ():
        if name := interpolation_in(*known.members_of(stated.text)[:2]):
            yield Assumed((name,), (name, stated.text))


def _ageless(claim: sympy.Basic, written: sympy.Basic, known: Knowledge) -> Iterator[Assumed]:
    is_open = known.job.declared.assume is None and not states_a_law(*claim.args)
    values = known.meanings(CONSTANT_FORCE)[:1] if is_particular(claim) else []
    is_given = any(known.is_certain(each) and each.is_datum for each in values)
    if is_open and (is_given or any(mentions(each, CONSTANT_FORCE) for each in (claim, written))):
        yield Assumed(("constant-force",), ("constant-force", AGELESS_FORCE))


def _is_law(statement: sympy.Eq) -> bool:
    return bool(stated_law(statement) or stated_force(statement, statement))


def _labels_used(claim: sympy.Basic, known: Knowledge) -> Iterator[Assumed]:
    """Unless a list is declared, the section's model has the causes or the moves that it names.

    In a chapter on decrements, every move is an exit from state 0. Where a section names no
    force but has a move out of each state, any state may lead to any other.
    """
    if claim.has(Transition, Staying):
        moves, maths = known.job.around.moves, " ".join(known.job.labels.formulas)
        states = [each for each in known.reading.states if each not in _ANY_CAUSE]
        if "decrements" in known.job.around.cues:
            ends = (end for each in parts_of(claim, Transition) for end in each.args[1:])
            exits = {"1", "2", *(str(end) for end in ends if end != 0 and not end.is_Symbol)}
            moves = tuple(sorted({*moves, *(f"0->{end}" for end in exits)}))
        elif len(states) <= _MOST_STATES and all(f"^{{{state}" in maths for state in states):
            moves = moves or tuple(f"{a}->{b}" for a, b in permutations(states, 2))
        if moves:
            yield _named(f"states: {', '.join(moves)}", firm=False)
    elif claim.has(WithCauses):
        causes = [each for each in known.reading.causes if each not in _ANY_CAUSE]
        if len(causes) > 1:
            yield _named(f"causes: {', '.join(causes)}", firm=False)


def _senses(assumed: Assumed, claim: sympy.Basic, alone: bool) -> list[Assumed]:
    """What an assumption says of this claim. A list that lacks one of its labels says nothing."""
    name, has_causes = next(iter(assumed.names), ""), claim.has(WithCauses)
    if assumed.part == "selection":
        is_mixed = claim.has(SelectLife) and not claim.has(WithCauses, Transition, Staying)
        return [assumed] if is_mixed else []
    if assumed.part == "labels":
        try:
            pose(claim, name)
        except ValueError:
            return []
        return [assumed] if has_causes or claim.has(Transition, Staying) else []
    if claim.has(Transition, Staying):
        return [replace(assumed, names=("udd",)) if name in BY_CAUSE else assumed]
    senses = _WITH_CAUSES.get(name, ()) if has_causes else ("udd",) * (name == "udd-multiple")
    senses = senses[::-1] if alone and name == "udd" else senses
    return [replace(assumed, names=(sense,)) for sense in senses] or [assumed]


def _named(name: str, firm: bool) -> Assumed:
    return Assumed(() if name == OTHER_LAW else (name,), (name,), firm)


@counted_cache(256)
def _law_named(symbol: sympy.Expr, formula: sympy.Expr) -> str | None:
    """The named law that this states in the law's own letters. p_x = p is a constant force."""
    if not formula.free_symbols - symbol.free_symbols:
        return None
    is_yearly = isinstance(symbol, symbolic.Survival | symbolic.Death) and symbol.term == 1
    if is_yearly and formula.is_Symbol:
        return "constant-force"
    claim = sympy.Eq(symbol, formula, evaluate=False)
    return next((law for law in LAWS if witness.likely_holds(pose(claim, (law,)))), None)
