"""Why an equation with a counterexample may still be what its author meant.

After three false alarms an author stops reading, so each doubt withholds ``refuted``.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy.core.function import AppliedUndef

from moivre.documents import phrases
from moivre.documents.judging.attempts import Attempt, assumptions_offered
from moivre.documents.judging.knowledge import put
from moivre.documents.judging.links import Link
from moivre.documents.judging.shapes import amounts, is_random, is_symbol, uses_table
from moivre.proofs import witness
from moivre.symbolic import RATE
from moivre.symbolic.assumptions import LAWS
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation import write
from moivre.symbolic.variables import OMEGA

_LAW_LETTERS = {"constant-force": {"mu"}, "gompertz": {"B", "c"}, "makeham": {"A", "B", "c"}}


def unknown_names(attempt: Attempt) -> list[sympy.Basic]:
    """Names with no meaning that stand on one side only, so that no identity can be intended."""
    of_law = set().union(*(_LAW_LETTERS.get(name, ()) for name in attempt.assume))
    left, right = attempt.claim.args
    on_both = {getattr(call, "func", None) for call in left.atoms(AppliedUndef)} & {
        call.func for call in right.atoms(AppliedUndef)
    }
    lonely = (
        name
        for name in amounts(attempt.claim)
        if (
            name.func not in on_both
            if isinstance(name, AppliedUndef)
            else not (name in left.free_symbols and name in right.free_symbols)
        )
    )
    return sorted((name for name in lonely if str(name) not in of_law), key=str)


def firm_doubts(link: Link, attempt: Attempt, saving: tuple[str, ...]) -> Iterator[str]:
    """Doubts that stand even if a small edit would make the claim true."""
    yield from (doubt.reason for doubt in (*link.left.doubts, *link.right.doubts))
    if link.cued("questioned"):
        yield "the text does not assert it"
    if link.unread_condition:
        yield f"its condition {link.unread_condition} was not understood"
    if link.sign.note and not phrases.assumptions_in(link.sign.note):
        yield f"the note {link.sign.note} on its sign may name an assumption"
    if link.has_decimals:
        yield "it holds a figure that may be rounded, or belong to one table or rate"
    if any(
        meaning.source.partial or meaning.source.reach != "local" for meaning in attempt.meanings
    ):
        yield "a name in it may have another meaning here"
    if any(len(link.known.meanings(meaning.name)) > 1 for meaning in attempt.meanings):
        yield "a name in it has had more than one meaning"
    for name in saving:
        if name in link.known.job.around.habits and link.known.job.declared.assume is None:
            yield f"the text assumes {name} elsewhere; say so here with `moivre: assume {name}`"
    if set(saving) & set(LAWS) and not set(saving) - set(LAWS) and not _both_use_table(attempt):
        yield "it is a formula of one law of mortality, which the text does not name here"
    if uses_table(attempt.claim) and not _both_use_table(attempt):
        hints = [hint for hint, _, _ in assumptions_offered(link)]
        if any(hint.name == phrases.OTHER_LAW for hint in hints[:1]) or any(
            source and not names for _, names, source in assumptions_offered(link)
        ):
            yield "the text has a law of mortality of its own"
    yield from _redefined(link)
    yield from _special_case(link, attempt)


def soft_doubts(link: Link, attempt: Attempt) -> Iterator[str]:
    """Doubts that a proved correction outweighs: a small edit does not mend an unrelated formula."""
    claim = attempt.claim
    left, right = claim.args
    if link.cued("guessed layout"):
        yield "it is not clear where this formula begins or ends"
    if attempt.meanings:
        yield "a name in it may have another meaning here"
    if is_random(claim):
        yield "it may describe an event, or one outcome"
    firm_law = any(
        hint.firm and names == attempt.assume for hint, names, _ in assumptions_offered(link)
    )
    under_law = firm_law and bool(set(attempt.assume) & set(LAWS))
    if uses_table(claim) and not _both_use_table(attempt) and not under_law:
        yield "it may be a condition, or hold for one life table only"
    if (
        not claim.has(ActuarialSymbol, sympy.Sum, sympy.Integral)
        and not link.known.job.declared.symbols
    ):
        yield "it may be an equation to be solved"
    one_sided = (left.free_symbols ^ right.free_symbols) - {OMEGA, RATE}
    if one_sided and not under_law:
        yield f"it may be a special case, or an equation for {_names(one_sided)}"
    if not left.free_symbols or not right.free_symbols:
        yield "it may be a condition, or an equation to be solved"
    if unknown := [
        name for name in amounts(claim) if _can_be_solved_for(claim, name) and not under_law
    ]:
        yield f"it may be an equation for {_names(set(unknown))}"
    if any(
        stated.supposed and stated.reach == "local" and not _is_setting(stated.text)
        for stated in link.known.job.around.equations
    ):
        yield "it may follow from what the text supposes"


def _is_setting(text: str) -> bool:
    return len(text.partition("=")[0].strip()) < 2


def _both_use_table(attempt: Attempt) -> bool:
    return all(map(uses_table, attempt.claim.args))


def _can_be_solved_for(claim: sympy.Eq, name: sympy.Basic) -> bool:
    """Anything but a growth rate or a factor of both sides."""
    if name.is_Symbol and name.name in ("r", "g", "j", "theta", "alpha"):
        return False
    return not all(_is_factor(name, side) for side in claim.args)


def _is_factor(name: sympy.Basic, formula: sympy.Basic) -> bool:
    if formula.is_Add:
        return all(_is_factor(name, term) for term in formula.args)
    if formula.is_Mul:
        return sum(_is_factor(name, factor) for factor in formula.args) == 1
    if isinstance(formula, sympy.Sum | sympy.Integral):
        return _is_factor(name, formula.function)
    return bool(formula == name)


def _redefined(link: Link) -> Iterator[str]:
    """A standard symbol to which the text has given a meaning in terms of its own names."""
    for meaning in link.known.all_meanings():
        standard = isinstance(meaning.name, ActuarialSymbol) and not uses_table(meaning.name)
        if standard and amounts(meaning.value) and link.claim.has(meaning.name):
            yield f"the text gives {write(meaning.name, to='text')} a meaning of its own"


def _special_case(link: Link, attempt: Attempt) -> Iterator[str]:
    """A variable on one side, and a number in its place on the other."""
    left, right = attempt.claim.args
    numbers = sorted(n for n in attempt.claim.atoms(sympy.Integer) if n > 2)[:4]
    for name in sorted((left.free_symbols ^ right.free_symbols) - {RATE}, key=str)[:2]:
        for number in numbers:
            if witness.likely_holds(
                put(attempt.claim, {name: number}), attempt.assume, attempt.given
            ):
                yield f"it seems to be meant for {name} = {number}"


def _names(names: set[sympy.Basic]) -> str:
    return ", ".join(sorted(write(name, to="text") for name in names if is_symbol(name)))
