"""The findings on a whole statement, sign by sign."""

from __future__ import annotations

import re
from dataclasses import replace

from moivre.documents.findings import SETTLED, Finding, Origin
from moivre.documents.jobs import Job, Judgement, not_judged
from moivre.documents.judging.bases import table_named
from moivre.documents.judging.claims import judge_link
from moivre.documents.judging.clock import OutOfTime, time_limit
from moivre.documents.judging.knowledge import Knowledge, chain_of, conditions_of, reading_for
from moivre.documents.judging.links import Link, Ruling, link_text
from moivre.documents.judging.naming import earlier_meanings
from moivre.documents.judging.shapes import is_arithmetic, is_name, is_random, is_symbol
from moivre.documents.settings import Declared
from moivre.proofs.results import InternalError
from moivre.symbolic.notation import Chain, Member, ReadError

_EQUALITIES = ("=", ":=", "≈")
_FURTHEST_BACK = 4
_WORDS = re.compile(r"\\(?:text\w*|mbox|mathrm)\s*\{[^{}]{4,}\}")


def unusable(declared: Declared) -> tuple[str, str] | None:
    """A declaration that cannot be followed, and why. That is bad input, not a verdict."""
    try:
        if declared.table:
            table_named(declared.table)
    except (OSError, ValueError) as error:
        return declared.table or "", str(error)
    try:
        chain_of("0", reading_for(declared))
    except ReadError as error:
        texts = (
            f"{name} = {meaning}"
            for name, meaning in declared.symbols
            if error.text in (name, meaning)
        )
        text = next(texts, error.text)
        return text, f"the declaration {text} cannot be read: {error.reason}"
    unread = (text for text in declared.given if conditions_of(text, reading_for(declared)) is None)
    return next(((text, f"the condition {text} cannot be read") for text in unread), None)


def judge(job: Job, seconds: float, evidence: bool = False) -> Judgement:
    """Never raises: whatever goes wrong with one claim is said of that claim."""
    known = Knowledge(job)
    try:
        with time_limit(seconds):
            chain = chain_of(job.text, known.reading)
            statement = _Statement(chain, known, seconds, evidence)
    except ReadError as error:
        reason = _why_unread(error)
        return replace(not_judged(job, "unread", reason), repeatable=True, self_contained=True)
    except (OutOfTime, RecursionError, MemoryError):
        return not_judged(job, "unread", "it is too large to read within the limits")
    except Exception as error:
        return not_judged(job, "undecided", _fault(error), internal_error=True)
    return statement.judgement()


def _fault(error: Exception) -> str:
    detail = error if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
    return f"internal error, a fault in moivre: {detail}"


def _why_unread(error: ReadError) -> str:
    place = error.text[error.position : max(error.end, error.position + 20)][:60].strip()
    named = place[: max(2, error.end - error.position)] in error.reason
    reason = error.reason if named else f"{error.reason}, at {place}"
    if "padded_one" in reason:
        return f"{reason.partition(';')[0]}; declare `moivre: padded-one term` or `pure-endowment`"
    reason = reason.removesuffix("; declare its meaning") if error.symbol else reason
    return (
        f"{reason}; declare it with `moivre: let {error.symbol} = ...`" if error.symbol else reason
    )


class _Statement:
    def __init__(self, chain: Chain, known: Knowledge, seconds: float, evidence: bool) -> None:
        self._chain, self._known, self._job = chain, known, known.job
        self._seconds, self._evidence = seconds, evidence
        self._given = list(chain.conditions)
        self._unread_condition: str | None = None
        for text in (*self._job.conditions, *self._job.declared.given):
            conditions = conditions_of(text, known.reading)
            if conditions is None:
                self._unread_condition = text
            free = set().union(
                *(m.value.free_symbols for m in chain.members if m.value is not None)
            )
            self._given += (each for each in conditions or () if each.free_symbols & free)
        self._self_contained = self._repeatable = True

    def judgement(self) -> Judgement:
        findings = []
        by_offset = {sign.start: n for n, sign in enumerate(self._chain.signs)}
        for number, (start, end) in enumerate(self._job.signs):
            if self._job.only not in (None, number):
                continue
            index = next(
                (
                    n
                    for offset, n in by_offset.items()
                    if start <= offset < end or offset <= start < self._chain.signs[n].end
                ),
                None,
            )
            if index is not None:
                findings.append(self._guarded(index, start))
            elif start < self._chain.members[-1].end:
                findings.append(
                    Finding(
                        "",
                        start,
                        self._job.claim_text(number),
                        "unread",
                        reason=self._hidden(start),
                    )
                )
            else:
                findings.append(
                    Finding(
                        "",
                        start,
                        self._job.claim_text(number),
                        "definition",
                        reason="it is a condition on the formula before it",
                    )
                )
        return Judgement(tuple(findings), self._self_contained, self._repeatable)

    def _hidden(self, offset: int) -> str:
        errors = (m.error for m in self._chain.members if m.error and m.start <= offset <= m.end)
        return next(map(_why_unread, errors), "this equals sign stands inside a bracket or a group")

    def _guarded(self, index: int, offset: int) -> Finding:
        chain = self._chain
        text = link_text(chain, chain.members[index], chain.signs[index], chain.members[index + 1])
        failed = Finding("", offset, text, "undecided")
        try:
            with time_limit(self._seconds):
                return self._finding(index, replace(failed, verdict="unread"))
        except OutOfTime:
            failed = replace(failed, reason=f"it took more than the limit of {self._seconds:g} s")
        except (RecursionError, MemoryError):
            failed = replace(failed, reason="it is too large to work out")
        except Exception as error:
            failed = replace(failed, reason=_fault(error), internal_error=True)
        self._repeatable = False
        return failed

    def _finding(self, index: int, unread: Finding) -> Finding:
        """Compare a member with the one before, or else with an earlier one that it must equal."""
        left, right = self._chain.members[index : index + 2]
        first: tuple[Link, Ruling] | None = None
        for earlier in self._anchors(index) if right.value is not None else ():
            link = self._link(earlier, index)
            ruling = judge_link(link, self._seconds)
            self._self_contained &= ruling.self_contained
            first = first or (link, ruling)
            settled = ruling.verdict in SETTLED and (
                first[0] is link or ruling.verdict != "refuted"
            )
            if settled or (ruling.verdict == "definition" and first[0] is link):
                first = (link, ruling)
                break
        if first is None or (left.value is None and first[1].verdict not in SETTLED):
            return self._unread(left, right, unread)
        link, ruling = first
        finding = ruling.finding(unread.line, link.text, self._evidence)
        declared = [Origin(each, "") for each in self._declarations_used(link, ruling)]
        at_fault = link.at_fault if ruling.verdict == "refuted" else None
        fault = at_fault and link.text_of(at_fault)
        return replace(finding, at_fault=fault, context=(*finding.context, *declared))

    def _anchors(self, index: int) -> list[Member]:
        """The earlier members that are joined to this one by equals signs, the nearest first."""
        members, signs = self._chain.members, self._chain.signs
        found = []
        for position in range(index, max(-1, index - _FURTHEST_BACK), -1):
            if position < index and signs[position].relation not in ("=", ":="):
                break
            value = members[position].value
            self._self_contained &= value is None or not is_name(value)
            # A name in the middle of a chain has just been defined by it.
            if value is not None and not (
                is_name(value)
                and (position or position < index)
                and not self._known.meanings(value)
            ):
                found.append(members[position])
        return found or [member for member in [members[index]] if member.value is not None]

    def _link(self, earlier: Member, index: int) -> Link:
        sign, right = self._chain.signs[index], self._chain.members[index + 1]
        return Link(
            self._chain,
            earlier,
            sign,
            right,
            self._known,
            tuple(self._given),
            self._unread_condition,
        )

    def _unread(self, left: Member, right: Member, unread: Finding) -> Finding:
        """A name may be explained in words or defined by anything; all else was not understood."""
        for gloss, other in ((left, right), (right, left)):
            text = self._chain.text[gloss.start : gloss.end].strip()
            if gloss.value is not None or other.value is None:
                continue
            new_name = is_name(other.value) and all(
                is_random(each.value) for each in earlier_meanings(self._known, other.value)
            )
            explained = not text and (is_symbol(other.value) or is_arithmetic(other.value))
            if explained or _WORDS.fullmatch(text) or (new_name and other is left):
                self._self_contained = False
                return replace(unread, verdict="definition")
        self._self_contained &= not any(
            m.value is not None and is_name(m.value) for m in (left, right)
        )
        error = left.error or right.error
        return replace(unread, reason=_why_unread(error) if error else "a side is missing")

    def _declarations_used(self, link: Link, ruling: Ruling) -> list[str]:
        if ruling.verdict not in SETTLED:
            return []
        stated = (
            (text, conditions_of(text, self._known.reading)) for text in self._job.declared.given
        )
        given = [text for text, conditions in stated if set(conditions or ()) & set(link.given)]
        return link.declarations + given
