"""The findings on a whole statement, sign by sign."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import filterfalse

import sympy

from moivre.documents.findings import RETYPED, SETTLED, SKIPPED, Finding, Origin
from moivre.documents.jobs import Job, Judgement, not_judged
from moivre.documents.judging.claims import judge_link
from moivre.documents.judging.failures import own_fault, why_unread
from moivre.documents.judging.figures import judge_figures
from moivre.documents.judging.inequalities import judge_inequality
from moivre.documents.judging.links import ORDERS, Link, Ruling
from moivre.documents.judging.matrices import judge_matrices
from moivre.documents.judging.naming import earlier_meanings
from moivre.documents.judging.retyping import retyped
from moivre.documents.scope.formula_kinds import (
    amounts,
    is_arithmetic,
    is_name,
    is_random,
    is_symbol,
)
from moivre.documents.scope.knowledge import Knowledge
from moivre.documents.scope.meanings import chain_of, conditions_of, defines, given_in
from moivre.documents.scope.skipping import CONDITION
from moivre.documents.sources.pieces import COMPARISON
from moivre.documents.sources.tokens import CODE
from moivre.proofs.problems.policies import SeveralPolicies
from moivre.proofs.prover.clock import OutOfTime, time_limit
from moivre.symbolic.contents import free_letters
from moivre.symbolic.notation import Chain, Member, ReadError
from moivre.symbolic.own_names import head_of
from moivre.symbolic.work import CLAIM_STEPS, TOO_MUCH_WORK, allowance

_FURTHEST_BACK = 4  # members
_WORDS = re.compile(r"\\(?:text\w*|mbox|mathrm)\s*\{(?:[^{}]|\{[^{}]*\}){4,}\}")
_PHRASE = re.compile(r"(?<![\\\w])[^\W\d_]{2,}(?:[^(\\]* [^\W\d_]{2}|[^\W\d_]{4} )")
_BLANK = re.compile(r"(?:\\[lc]?dots|\\q?quad|\\[ ,;_]|[\s~?.…_\\])*")
_D = r"(?<![A-Za-z\\])(?:d|\\mathrm\{d\})"
_OF_A_LETTER = re.compile(rf"{_D} ?[rstuwxyz]\b")
_OF_A_FUNCTION = re.compile(
    rf"-? ?{_D}(?: ?[rstuvwxyz]$|(?:[lsSF][_(]| ?\\(?:ln|log)\b|[ \\,]*\{{\}}_)[^/]*$)"
)


def judge(job: Job, seconds: float, evidence: bool = False) -> Judgement:
    """Never raises: whatever goes wrong with one claim is said of that claim."""
    try:
        with time_limit(seconds):
            if job.earlier and job.only is None and _still_stands(job.earlier, job):
                return job.earlier
            statement = _Statement(job, seconds, evidence)
    except ReadError as error:
        unread = not_judged(job, "unread", why_unread(error))
        return replace(unread, repeatable=True, self_contained=True)
    except (OutOfTime, RecursionError, MemoryError):
        return not_judged(job, "unread", "it is too large to read within the limits")
    except Exception as error:
        return not_judged(job, "undecided", own_fault(error), internal_error=True)
    return statement.judgement()


def _still_stands(earlier: Judgement, job: Job) -> bool:
    return Knowledge(job).consulted(earlier.consulted.topics) == earlier.consulted


def _is_settled(ruling: Ruling) -> bool:
    return ruling.alarm != "none" or ruling.verdict in ("proved", "computed", "approximate")


def _letters(formula: sympy.Basic) -> set[sympy.Basic]:
    """What a condition has to share with a claim, to bear on it."""
    return {*free_letters(formula), *map(head_of, amounts(formula))}


def _is_in_words(side: str) -> bool:
    """Some words, and no symbol with an index: the chance of "dies within a year"."""
    has_words = any(_PHRASE.search(words.partition("{")[2]) for words in _WORDS.findall(side))
    return has_words and "_" not in _WORDS.sub("", side)


def _is_in_differentials(*sides: str) -> bool:
    """du = c^t ln c dt, or μ(y) dy = -d ln s(y): one side is a dF, and the other has a dt."""
    return not any("int" in side for side in sides) and any(
        _OF_A_FUNCTION.match(one) and _OF_A_LETTER.search(other)
        for one, other in (sides, sides[::-1])
    )


class _Statement:
    def __init__(self, job: Job, seconds: float, evidence: bool) -> None:
        self._job, self._seconds, self._evidence = job, seconds, evidence
        self._known = Knowledge(job)
        self._chain = chain_of(job.text, self._known.reading)
        values = [each.value for each in self._chain.members if each.value is not None]
        free = set().union(*map(_letters, values))
        self._conditions: dict[str, list[sympy.Basic]] = {}
        self._unread_condition: str | None = None
        stated = {text: conditions_of(text, self._known.reading) for text in job.conditions}
        for text in job.declared.given:
            stated[text] = tuple(filterfalse(defines, given_in(text, self._known.reading) or ()))
        for text, conditions in stated.items():
            if conditions is None:
                self._unread_condition = text
            elif relevant := [each for each in conditions if _letters(each) & free]:
                self._conditions[text] = relevant
        # Whether a lone name is being defined depends on what came before.
        self._self_contained = not any(is_name(value) for value in values[:-1])
        self._repeatable = True

    def judgement(self) -> Judgement:
        numbers = range(len(self._job.signs)) if self._job.only is None else [self._job.only]
        findings = tuple(map(self._guarded, numbers))
        return Judgement(findings, self._self_contained, self._repeatable, self._known.consulted())

    def _guarded(self, number: int) -> Finding:
        start, end = self._job.signs[number]
        blank = Finding("", start, self._job.claim_text(number), "undecided")
        signs = enumerate(self._chain.signs)
        index = next((n for n, sign in signs if sign.start < end and start < sign.end), None)
        if index is None:
            return self._not_a_sign(blank)
        try:
            finding = replace(blank, reason=TOO_MUCH_WORK)
            with time_limit(self._seconds) as clock, allowance(CLAIM_STEPS) as allowed:
                finding = self._finding(index, blank)
            self._repeatable &= not clock.struck
            self._self_contained &= not allowed.ran_out
            return finding
        except SeveralPolicies as obstacle:
            self._self_contained = False
            return replace(blank, reason=str(obstacle))
        except OutOfTime:
            failed = replace(blank, reason=f"it took more than the limit of {self._seconds:g} s")
        except (RecursionError, MemoryError):
            failed = replace(blank, reason="it is too large to work out")
        except Exception as error:
            failed = replace(blank, reason=own_fault(error), internal_error=True)
        self._repeatable = False
        return failed

    def _not_a_sign(self, blank: Finding) -> Finding:
        """A sign that the reader found inside a member, or after the last."""
        members, offset = self._chain.members, blank.line
        trails = offset >= members[-1].end and self._chain.conditions
        if trails or COMPARISON.match(self._job.text, offset):
            return replace(blank, verdict=SKIPPED, reason=CONDITION)
        errors = (each.error for each in members if each.error and each.start <= offset <= each.end)
        reason = next(map(why_unread, errors), "this sign stands inside a bracket or among words")
        return replace(blank, verdict="unread", reason=reason)

    def _finding(self, index: int, blank: Finding) -> Finding:
        left, right = self._chain.members[index : index + 2]
        if self._chain.signs[index].relation in ORDERS:
            return self._inequality(index, blank)
        texts = self._text_of(left), self._text_of(right)
        if _is_in_differentials(*texts):
            return replace(blank, verdict=SKIPPED, reason="it relates differentials")
        if right.value is None and (matrices := judge_matrices(*texts, self._known)):
            self._self_contained = False
            return matrices.finding(blank.line, blank.text, self._evidence)
        found = self._best_ruling(index) if right.value is not None else None
        if found is None or (left.value is None and not _is_settled(found[1])):
            unread = self._unread(left, right, blank)
            return (unread.verdict == "unread" and self._as_retyped(index, blank)) or unread
        return self._reported(*found, index, blank)

    def _as_retyped(self, index: int, blank: Finding) -> Finding | None:
        """A guess at what was meant may settle a claim, and raises no alarm."""
        for chain, words in retyped(self._chain, index, self._known.reading):
            self._self_contained = False
            link = self._link(chain.members[index], index, chain)
            if (ruling := judge_link(link)).verdict in ("proved", "computed"):
                finding = self._reported(link, ruling, index, blank)
                return replace(finding, text=blank.text, reason=f"{RETYPED} {words}")
        return None

    def _inequality(self, index: int, blank: Finding) -> Finding:
        left, right = self._chain.members[index : index + 2]
        if left.value is None or right.value is None:
            return replace(blank, verdict=SKIPPED, reason="it is a comparison that was not read")
        self._self_contained = False
        link = self._link(left, index)
        if ruling := judge_inequality(link):
            return self._reported(link, ruling, index, blank)
        return replace(blank, verdict=SKIPPED, reason=CONDITION)

    def _reported(self, link: Link, ruling: Ruling, index: int, blank: Finding) -> Finding:
        finding = ruling.finding(blank.line, link.text, self._evidence)
        if ruling.verdict in SETTLED:
            given = [text for text in self._job.declared.given if text in self._conditions]
            declared = (Origin(text, "") for text in (*link.declarations, *given))
            finding = replace(finding, context=(*finding.context, *declared))
        if ruling.verdict in ("proved", "computed"):
            return replace(finding, uses=link.uses)
        member = ruling.result.counterexample and (link.at_fault or self._odd_figure(link, index))
        return replace(finding, at_fault=link.text_of(member)) if member else finding

    def _odd_figure(self, link: Link, index: int) -> Member | None:
        """The left member of a worked step, if the members on either side of it agree."""
        for before in self._anchors(index)[1:2] if link.has_decimals else ():
            across = judge_figures(self._link(before, index))
            if isinstance(across, Ruling) and across.verdict == "computed":
                return link.left
        return None

    def _best_ruling(self, index: int) -> tuple[Link, Ruling] | None:
        """Compare a member with the one before, or else with an earlier one that it must equal.

        a = b = c says the same as a = b and a = c, so an obstacle in b costs one claim.
        """
        nearest = None
        for earlier in self._anchors(index):
            link = self._link(earlier, index)
            ruling = judge_link(link)
            self._self_contained &= ruling.self_contained
            # An earlier member may share the slip, so it never answers an alarm.
            decisive = nearest is None and (
                ruling.alarm != "none" or ruling.verdict == "definition"
            )
            if decisive or ruling.verdict in ("proved", "computed", "approximate"):
                return link, ruling
            nearest = nearest or (link, ruling)
        return nearest

    def _anchors(self, index: int) -> list[Member]:
        """The members before a sign that are joined to it by equals signs, the nearest first."""
        members, signs = self._chain.members, self._chain.signs
        joined = [members[index]]
        for position in reversed(range(max(0, index - _FURTHEST_BACK + 1), index)):
            if signs[position].relation not in ("=", ":="):
                break
            joined.append(members[position])
        read = [each for each in joined if each.value is not None]
        # A new name has just been defined by this chain, and confirms nothing in it.
        known = [
            each for each in read if not is_name(each.value) or self._known.meanings(each.value)
        ]
        return known or [each for each in read if each is members[index]]

    def _link(self, earlier: Member, index: int, chain: Chain | None = None) -> Link:
        chain = chain or self._chain
        stated = (each for conditions in self._conditions.values() for each in conditions)
        sign, right, given = (
            chain.signs[index],
            chain.members[index + 1],
            (*chain.conditions, *stated),
        )
        return Link(chain, earlier, sign, right, self._known, given, self._unread_condition)

    def _unread(self, left: Member, right: Member, blank: Finding) -> Finding:
        self._self_contained &= left.value is None or not is_name(left.value)
        if "table cell" in self._job.around.cues:
            self._self_contained = False
            return replace(blank, verdict=SKIPPED, reason="its cell or its header was not read")
        if self._is_gloss(left, right) or self._is_gloss(right, left) or self._names(left):
            return replace(blank, verdict="definition")
        texts = [self._text_of(each) for each in (left, right) if each.value is None]
        if any(CODE in text for text in texts):
            return replace(blank, verdict=SKIPPED, reason="its value is printed by code")
        if any(map(_is_in_words, texts)) or not self._job.text[: blank.line].strip():
            return replace(blank, verdict=SKIPPED, reason="one of its sides is in words")
        if any(map(_BLANK.fullmatch, texts)):
            return replace(blank, verdict=SKIPPED, reason="one of its sides is left blank")
        error = left.error or right.error
        reason = why_unread(error) if error else "a side is missing"
        return replace(blank, verdict="unread", reason=reason)

    def _text_of(self, member: Member) -> str:
        return self._chain.text[member.start : member.end].strip()

    def _is_gloss(self, member: Member, other: Member) -> bool:
        """Whether a side is in words, inside the formula or beside it."""
        text = self._text_of(member)
        if member.value is not None:
            return False
        plain = other.value is not None and (is_symbol(other.value) or is_arithmetic(other.value))
        return bool(_WORDS.fullmatch(text)) or (plain and not text)

    def _names(self, member: Member) -> bool:
        """A new name, or a present value that changes with the contract, is being defined."""
        if member.value is None or not is_name(member.value):
            return False
        return all(is_random(each.value) for each in earlier_meanings(self._known, member.value))
