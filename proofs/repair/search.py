"""The search for one edit that makes a refuted claim provable."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from itertools import chain as concatenated
from itertools import islice
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from moivre.numeric import exact
from moivre.numeric.exact.own_names import spelt_out
from moivre.proofs import prover, witness
from moivre.proofs.problems.problem import Problem
from moivre.proofs.problems.relations import is_inequality, related
from moivre.proofs.repair.edits import KINDS, Change, Edit, Source
from moivre.symbolic import RATE, PureEndowment, Survival, v
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.notation import Chain, ReadError, Reading, read_chain, write
from moivre.symbolic.statuses import Status
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.work import allowance, counted_cache, spend

MAX_EDITS = 600
MAX_STEPS = 6_000_000
"""Counted work for one search. It stands apart, so that it never costs a claim its refutation."""
_STEPS_FOR_ALL = 4 * MAX_STEPS
_READING_STEPS = 40  # for each character
_MOST_UNTESTED = 30  # each costs a search for points of its own
_MOST_ORDERS = 6  # half of all edits meet an inequality at one point
_OTHER_SIGNS = {
    "<": ("=", "<=", ">", ">="),
    ">": ("=", ">=", "<", "<="),
    "<=": (">=",),
    ">=": ("<=",),
    "!=": ("=",),
}
_SPELLINGS = {"<=": ("≤", r"\le", "<="), ">=": ("≥", r"\ge", ">=")}
_TIME_LETTERS = "hjkmnpstuxyz"


@dataclass(frozen=True)
class Suggestion:
    """A proved correction, as text and as (start, end, replacement) in the author's text."""

    text: str
    edits: tuple[Change, ...]
    description: str
    claim: sympy.Rel


def suggest(
    text: str,
    reading: Reading | None = None,
    problem: Problem | None = None,
    within: tuple[int, int] | None = None,
    steps: int | None = None,
) -> Suggestion | None:
    r"""Mend the equation ``left = right``, changing only the side at ``within`` if that is given.

    The edited claim takes the place of the one in ``problem``.

    >>> suggest(r"A_x = 1 - d a_x").text
    'A_x = 1 - d \\ddot{a}_x'
    """
    reading = replace(reading or Reading(), as_written=True)
    with allowance(steps or MAX_STEPS, apart=True):
        return _search(text, reading, problem or Problem(sympy.true), within)
    return None


def every_suggestion(
    text: str, reading: Reading, problem: Problem, within: tuple[int, int] | None = None
) -> list[Suggestion] | None:
    """All the edits that are proved, the likeliest first; None if that is too much work."""
    with allowance(_STEPS_FOR_ALL, apart=True):
        return list(_proved_edits(text, replace(reading, as_written=True), problem, within))
    return None


@counted_cache(64)
def _search(
    text: str, reading: Reading, problem: Problem, within: tuple[int, int] | None
) -> Suggestion | None:
    """Remembered, as the middle member of a chain is mended once for each of its two signs."""
    return next(_proved_edits(text, reading, problem, within), None)


def _proved_edits(
    text: str, reading: Reading, problem: Problem, within: tuple[int, int] | None
) -> Iterator[Suggestion]:
    try:
        chain = read_chain(text, reading)
    except ReadError:
        return
    if len(chain.members) != 2 or any(member.error for member in chain.members):
        return
    mender = _Mender(chain, reading, problem)
    for (what, changes), claim in mender.candidates(within):
        mended = problem.about(claim)
        if witness.may_hold(mended) and prover.try_to_prove(mended).verdict == "proved":
            yield Suggestion(_applied(text, changes), changes, what, claim)


def _applied(text: str, changes: Sequence[Change], offset: int = 0) -> str:
    for start, end, replacement in sorted(changes, reverse=True):
        text = text[: start - offset] + replacement + text[end - offset :]
    return text


class _Mender:
    def __init__(self, chain: Chain, reading: Reading, problem: Problem) -> None:
        self.text, self.members, self.reading = chain.text, chain.members, reading
        (self.sign,), (left, right) = chain.signs, chain.members
        self.resolve = partial(spelt_out, definitions=problem.definitions)
        self.written = related(left.value, self.sign.relation, right.value)
        self.claim = self.resolve(self.written)
        example = witness.find_counterexample(problem.about(self.written)).counterexample
        self.point: Any = example and example.point
        # Each keeps the values of the parts that an edit leaves alone.
        evaluator = cache(lambda rough: exact.Evaluator(self.point, exact.BUDGET // 8, rough))
        self._evaluator: Callable[[bool], exact.Evaluator] = evaluator
        self.values = [self._value(side) for side in self.claim.args] if example else []
        self._tried: set[str] = set()

    def candidates(self, within: tuple[int, int] | None) -> Iterator[tuple[Edit, sympy.Rel]]:
        """The edits that hold at the counterexample; then some that have no value there."""
        if not is_inequality(self.written):
            return self._edited_claims(within)
        return concatenated(self._other_signs(), islice(self._edited_claims(within), _MOST_ORDERS))

    def _other_signs(self) -> Iterator[tuple[Edit, sympy.Rel]]:
        """Equality allowed, then the sign turned round; each spelt as the author would."""
        sign, (left, right) = self.sign, self.written.args
        spelling = self.text[sign.start : sign.end]
        style = 0 if not self.text.isascii() else 1 if "\\" in self.text else 2
        for other in _OTHER_SIGNS[sign.relation]:
            new = _SPELLINGS.get(other, (other,) * 3)[style]
            new += " " * (new[-1].isalpha() and self.text[sign.end : sign.end + 1].isalpha())
            edit = f"write {new.strip()} for {spelling}", ((sign.start, sign.end, new),)
            yield edit, related(left, other, right)

    def _edited_claims(self, within: tuple[int, int] | None) -> Iterator[tuple[Edit, sympy.Rel]]:
        untested = []
        for side, edit in islice(self._edits(within), MAX_EDITS):
            if (claim := self._edited(side, edit[1])) is None:
                continue
            if (other := self.values[1 - side]) is None:
                yield edit, claim
                continue
            # Nearly all edits are far out, which a rough value shows.
            formula, is_screened = self.resolve(claim.args[side]), not is_inequality(claim)
            value = self._value(formula, is_screened)
            if value is not None and is_screened and self._evaluator(True).is_rough:
                if exact.plainly_differ(value, other):
                    continue
                value = self._value(formula)
            if value is None:
                untested.append((edit, claim))
            elif self._is_met(side, value, other):
                yield edit, claim
        yield from untested[:_MOST_UNTESTED]

    def _is_met(self, side: int, value: exact.Number, other: exact.Number) -> bool:
        """A side that is doubled or halved meets most inequalities, and is what nobody meant."""
        before = self.values[side]
        is_near = before is None or (2 * value - before) * (2 * before - value) > 0
        if is_inequality(self.written) and not is_near:
            return False
        left, right = (other, value) if side else (value, other)
        signs = self.written.rel_op.replace("!=", "<>")
        return ("=" if exact.agree(left, right) else "<" if left < right else ">") in signs

    def _edits(self, within: tuple[int, int] | None) -> Iterator[tuple[int, Edit]]:
        """Each kind of edit on both sides, the right one first, before the next kind."""
        if self.point is None:
            return
        names = {symbol.name for symbol in parts_of(self.written, sympy.Symbol)}
        letters = [letter for letter in _TIME_LETTERS if letter in names]
        factors = cache(lambda: list(self._factors(letters)))
        # No edit brings in an unknown function that only the other side has.
        functions = [{call.name for call in parts_of(s, AppliedUndef)} for s in self.claim.args]
        sources = {
            side: Source.of(self.text, (member.start, member.end), letters, factors)
            for side, member in reversed(list(enumerate(self.members)))
            if (within is None or (member.start < within[1] and within[0] < member.end))
            and functions[1 - side] <= functions[side]
        }
        for kind in KINDS:
            yield from ((side, edit) for side, source in sources.items() for edit in kind(source))

    def _factors(self, letters: Sequence[str]) -> Iterator[str]:
        """The factors that get lost, in the notation of the text."""
        factors = [v] if self.written.has(RATE) else []
        statuses = sorted({s.status for s in parts_of(self.written, LifeSymbol)}, key=_size)[:1]
        free = {symbol.name for symbol in free_letters(self.written)}
        terms = [sympy.Symbol(letter) for letter in letters if letter in free - set("xyzmp")]
        for status in statuses:
            kinds = (PureEndowment, Survival) if factors else (Survival,)
            try:
                factors += [kind(status, term) for term in (*terms, 1) for kind in kinds]
            except ValueError:
                continue
        notation = "semicolon" if ";" in self.text.replace(r"\;", "") else "international"
        to = "latex" if self.text.isascii() else "text"
        yield from (write(factor, to=to, notation=notation) for factor in factors)
        if self.written.has(RATE):
            yield from ("(1 + i)", "d", *(f"v^{term}" for term in terms))
        yield from (term.name for term in terms)

    def _value(self, formula: sympy.Expr, rough: bool = False) -> exact.Number | None:
        evaluator = self._evaluator(rough)
        evaluator.renew()
        try:
            return evaluator.value(formula)
        except ValueError:
            return None

    def _edited(self, side: int, changes: Sequence[Change]) -> sympy.Rel | None:
        """The claim after an edit, if it is new, can be read and might be what was meant."""
        member = self.members[side]
        text = _applied(self.text[member.start : member.end], changes, member.start)
        if f"{side}{text}" in self._tried:
            return None
        self._tried.add(f"{side}{text}")
        spend(_READING_STEPS * len(text))
        try:
            value, doubts = _read_side(text, self.reading)
            if value is None or doubts > len(member.doubts):
                return None
            sides = [value if n == side else s for n, s in enumerate(self.written.args)]
            claim = self.written.func(*sides, evaluate=False)
            letters = free_letters(self.resolve(claim))
        except ValueError:
            return None
        # An edit that leaves X = X, or X = 0 = 0, has not found what the author meant.
        if sides[0] == sides[1] or not letters <= free_letters(self.claim) | {RATE}:
            return None
        return claim


@lru_cache(maxsize=2 * MAX_EDITS)
def _read_side(text: str, reading: Reading) -> tuple[sympy.Expr | None, int]:
    """Its value and the number of doubts. A side is edited alike in each claim that it is in."""
    edited, *others = read_chain(text, reading).members
    return None if others else edited.value, len(edited.doubts)


def _size(status: Status) -> tuple[int, str]:
    spelling = sympy.srepr(status)
    return len(spelling), spelling
