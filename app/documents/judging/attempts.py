"""The ways in which a claim may be meant, from the barest to the one that borrows most."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import sympy

from moivre.documents import phrases
from moivre.documents.jobs import Hint
from moivre.documents.judging.knowledge import Meaning, conditions_of, key_of, put
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.shapes import (
    amounts,
    is_usual_variable,
    unknown_random_variables,
    uses_table,
)
from moivre.proofs import witness
from moivre.proofs.prover import try_to_prove
from moivre.symbolic import RATE, ForceOfInterest, Lifetime
from moivre.symbolic.assumptions import ASSUMPTIONS, LAWS, normalise_assumptions
from moivre.symbolic.variables import CONSTANT_FORCE

_MOST_ATTEMPTS = 24
_MOST_HINTS = 3


@dataclass(frozen=True)
class Attempt:
    """A claim with some of its context put in."""

    claim: sympy.Eq
    given: tuple[sympy.Basic, ...]
    assume: tuple[str, ...] = ()
    meanings: tuple[Meaning, ...] = ()
    rests_on: tuple[str, ...] = ()
    choice: dict[sympy.Basic, int] = field(default_factory=dict)
    variables: frozenset[sympy.Basic] = frozenset()

    @property
    def sources(self) -> tuple[str, ...]:
        return (*self.rests_on, *(meaning.source.text for meaning in self.meanings))

    def assuming(self, names: tuple[str, ...], source: str | None = None) -> Attempt:
        stated = names if source is None else (source,)
        return replace(
            self, assume=normalise_assumptions(names), rests_on=(*self.rests_on, *stated)
        )


def expanded(
    link: Link,
    choice: dict[sympy.Basic, int] | None = None,
    variables: frozenset[sympy.Basic] = frozenset(),
) -> Attempt:
    """The claim with the author's names, and these variables, replaced by their meanings."""
    claim, meanings = link.known.expand(link.claim, choice or {}, variables)
    return Attempt(claim, link.given, (), meanings, (), choice or {}, variables)


def assumptions_offered(link: Link) -> list[tuple[Hint, tuple[str, ...], str | None]]:
    """Each assumption that the claim may use: its hint, its names, and any statement it is from.

    A declaration overrules the text, apart from what is written on the sign.
    """
    job = link.known.job
    offered = [(Hint(name, True), (name,), None) for name in phrases.assumptions_in(link.sign.note)]
    if job.declared.assume is not None:
        declared = job.declared.assume
        singly = [(name,) for name in declared] if len(declared) > 1 else []
        return offered + [
            (Hint(names[0], True), names, None) for names in (*singly, declared) if names
        ]
    found: list[tuple[Hint, tuple[str, ...], str | None]] = [*offered]
    found += ((hint, (hint.name,), None) for hint in job.around.hints[:_MOST_HINTS])
    for name in (RATE, ForceOfInterest()):
        for meaning in link.known.meanings(name)[:1]:
            if meaning.value == 0:
                found.append((Hint("zero-interest"), ("zero-interest",), meaning.source.text))
    for meaning in link.known.laws()[:2] if uses_table(link.claim) else ():
        law = law_stated(meaning.name, meaning.value)
        found.append((Hint(law or phrases.OTHER_LAW), (law,) if law else (), meaning.source.text))
    return found


def law_stated(symbol: sympy.Expr, formula: sympy.Expr) -> str | None:
    """The law of which this is a formula, in the law's usual letters."""
    claim = sympy.Eq(symbol, formula, evaluate=False)
    return next((law for law in LAWS if witness.likely_holds(claim, (law,))), None)


def _assumed(link: Link, attempt: Attempt) -> Iterator[Attempt]:
    yield attempt
    for _, names, source in assumptions_offered(link):
        relevant = uses_table(attempt.claim) or "zero-interest" in names
        if names and names[0] in ASSUMPTIONS and relevant:
            yield attempt.assuming(names, source)


def _substitutions(link: Link) -> Iterator[Attempt]:
    """Names first; then their other meanings; then settings such as h = 0, singly and together."""
    yield Attempt(link.claim, link.given)
    nearest = expanded(link)
    if nearest.meanings:
        yield nearest
    for meaning in nearest.meanings[:3]:
        for number in range(1, min(4, len(link.known.meanings(meaning.name)))):
            yield expanded(link, {key_of(meaning.name): number})
    free = nearest.claim.free_symbols - amounts(nearest.claim)
    settings = sorted((name for name in free if link.known.meanings(name)), key=str)
    for name in settings:
        yield expanded(link, variables=frozenset([name]))
    if len(settings) > 1:
        yield expanded(link, variables=frozenset(settings))
    yield from _with_law_parameter(link, nearest)


def _with_law_parameter(link: Link, attempt: Attempt) -> Iterator[Attempt]:
    """After μ_x = λ or p_x = a, that letter is the parameter of a constant force."""
    for law in link.known.laws()[:2]:
        if law.value.is_Symbol and law.value in attempt.claim.free_symbols - {CONSTANT_FORCE}:
            claim = put(link.claim, {law.value: law.name})
            yield Attempt(claim, link.given, ("constant-force",), (law,))


def _ranges(link: Link, attempt: Attempt) -> Attempt | None:
    """With the ranges that stand near the claim and concern only its own variables."""
    given, sources = list(attempt.given), []
    for stated in link.known.job.around.ranges:
        conditions = conditions_of(stated.text, link.known.reading) or ()
        free = set().union(*(condition.free_symbols for condition in conditions))
        plain = not any(uses_table(condition) for condition in conditions)
        if (
            free
            and plain
            and free <= attempt.claim.free_symbols
            and all(map(is_usual_variable, free))
        ):
            given += conditions
            sources.append(stated.text)
    return (
        replace(attempt, given=tuple(given), rests_on=(*attempt.rests_on, *sources))
        if sources
        else None
    )


def _attempts(link: Link) -> Iterator[Attempt]:
    for substitution in _substitutions(link):
        yield from [substitution] if substitution.assume else _assumed(link, substitution)
    if ranged := _ranges(link, expanded(link)):
        yield from _assumed(link, ranged)


def prove_in_context(link: Link) -> Ruling | None:
    """A proof with the least that the context can add. The bare claim has been tried already."""
    for attempt in islice(_attempts(link), _MOST_ATTEMPTS):
        claim = with_random_variables(attempt.claim)
        bare = not (attempt.assume or attempt.sources) and claim is attempt.claim
        if bare or not witness.likely_holds(claim, attempt.assume, attempt.given):
            continue
        result = try_to_prove(claim, attempt.assume, attempt.given)
        if result.verdict == "proved":
            return Ruling(replace(result, claim=link.claim), attempt.sources)
    return None


def with_random_variables(claim: sympy.Eq) -> sympy.Eq:
    """Each undefined Z under a moment becomes an unknown function of a lifetime.

    Any random variables can be so written, and the prover would take a bare letter for a constant.
    """
    lifetime = Lifetime(sympy.Symbol("x"))
    unknown = unknown_random_variables(claim)
    values = {
        name: sympy.Function(name.name)(*name.args, lifetime)
        for name in unknown
        if not is_usual_variable(name)
    }
    return put(claim, values) if values else claim
