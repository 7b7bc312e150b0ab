"""One claim of a chain, and the ruling on it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

import sympy

from moivre.documents.findings import ALARMS, Alarm, Doubt, Finding, Origin
from moivre.documents.scope.formula_kinds import is_name, uses_table
from moivre.documents.scope.in_force import Scope
from moivre.documents.scope.knowledge import Knowledge
from moivre.documents.scope.meanings import Meaning
from moivre.documents.scope.schools import schools_in
from moivre.proofs import witness
from moivre.proofs.certificates.trees import as_json
from moivre.proofs.problems.results import Result, Verdict
from moivre.symbolic.contents import parts_of
from moivre.symbolic.node import ActuarialSymbol, Node
from moivre.symbolic.notation import Chain, Member, ReadError, Sign, chain, read_chain

ORDERS = ("<", "<=", ">", ">=")


@dataclass(frozen=True)
class Ruling:
    """A result, with the texts of the statements and declarations that it rests on."""

    result: Result
    rests_on: tuple[str, ...] = ()
    edit: tuple[int, int, str] | None = None
    self_contained: bool = False
    """Whether it would be the same in any surroundings."""
    gap: float = 0.0
    """The relative difference of the two sides of a worked example."""
    doubts: tuple[Doubt, ...] | None = None
    """What the reporting rules have against it; None until they have been asked."""

    @property
    def alarm(self) -> Alarm:
        """On the claim's own evidence. One that is undecided with a counterexample is suspect."""
        own: Alarm = "refuted" if self.verdict == "refuted" else "suspect"
        levels = (own, *(doubt.alarm for doubt in self.doubts or ()))
        return min(levels, key=ALARMS.index) if self.result.counterexample else "none"

    @property
    def verdict(self) -> Verdict:
        return self.result.verdict

    def finding(self, offset: int, text: str, evidence: bool) -> Finding:
        result = self.result
        shown = result.to_json()
        return Finding(
            file="",
            line=offset,
            text=text,
            verdict=result.verdict,
            assumptions=result.assumptions,
            conditions=tuple(shown["conditions"]),
            counterexample=shown.get("counterexample"),
            holds_under=result.holds_under,
            suggestion=result.suggestion,
            edit=self.edit,
            reason=result.reason,
            error=result.error,
            suspect=result.verdict == "undecided" and result.counterexample is not None,
            doubts=self.doubts or (),
            context=tuple(Origin(each, "") for each in dict.fromkeys(self.rests_on)),
            tree=as_json(result.claim),
            result=result if evidence else None,
        )


@dataclass(frozen=True)
class Link:
    """Two members that were read, and the sign before the second."""

    chain: Chain
    left: Member
    sign: Sign
    right: Member
    known: Knowledge
    given: tuple[sympy.Basic, ...] = ()
    unread_condition: str | None = None

    @cached_property
    def claim(self) -> sympy.Rel:
        relation = self.sign.relation if self.sign.relation in ORDERS else "=="
        return sympy.Rel(self.left.value, self.right.value, relation, evaluate=False)

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.claim, self.given, self.sign.note, self.known)

    @property
    def text(self) -> str:
        text = self.chain.text
        if not text[self.left.end : self.sign.start].strip():
            return text[self.left.start : self.right.end].strip()
        return f"{self.text_of(self.left)} {text[self.sign.start : self.right.end].strip()}"

    @property
    def has_decimals(self) -> bool:
        """Whether it prints a figure that could be rounded. Beside symbols, 0.5 is a half."""
        figures = (*self.left.figures, *self.right.figures)
        symbolic = all(map(uses_table, self.claim.args))
        halves = (sympy.S.Half, -sympy.S.Half) if symbolic else ()
        return any(
            figure.unit.q > figure.unit.p and figure.value not in halves for figure in figures
        )

    @cached_property
    def at_fault(self) -> Member | None:
        """Of a false claim in a longer chain, the member that no other member agrees with."""
        others = [
            member
            for member in self.chain.members
            if member.value is not None and member is not self.left and member is not self.right
        ]

        def is_supported(member: Member) -> bool:
            links = (replace(self, left=member, right=other) for other in others[:6])
            return any(witness.likely_holds(each.scope.whole.problem) for each in links)

        if self.has_decimals or any(sign.relation in ORDERS for sign in self.chain.signs):
            return None
        left, right = is_supported(self.left), is_supported(self.right)
        return None if left == right else self.right if left else self.left

    @property
    def goal(self) -> Member | None:
        """The last member of the chain, if it is beyond this claim and agrees with neither side."""
        last = self.chain.members[-1]
        exact = all(sign.relation == "=" for sign in self.chain.signs)
        beyond = last is not self.right and last.value is not None and not is_name(last.value)
        return last if exact and beyond and self.at_fault is None else None

    def text_of(self, member: Member) -> str:
        return self.chain.text[member.start : member.end].strip()

    def span_of(self, side: Member) -> tuple[int, int]:
        """In ``text``."""
        length, whole = len(self.text_of(side)), len(self.text)
        return (0, length) if side is self.left else (whole - length, whole)

    def restates(self, meaning: Meaning) -> bool:
        """Whether one whole side is the name that has this meaning."""
        return any(meaning.of(side) is not None for side in self.claim.args)

    @property
    def is_rearrangement(self) -> bool:
        """Whether both sides have the same symbols, so that only algebra is at stake."""
        left, right = (set(parts_of(side, ActuarialSymbol)) for side in self.claim.args)
        return bool(left) and left == right

    @property
    def uses(self) -> tuple[str, ...]:
        """The conventions and kinds of symbol that it confirms, if it holds."""
        conventions = map(convention_of, (*self.left.doubts, *self.right.doubts))
        usual = (school.words for school in schools_in(self.text))
        return () if self.is_rearrangement else (*conventions, *usual, *kinds_of_symbol(self.claim))

    @cached_property
    def declarations(self) -> list[str]:
        """The declared meanings without which it would be read differently."""
        meanings = self.known.reading.meanings
        return [
            " = ".join(pair)
            for pair in meanings
            if _may_occur(pair[0], self.text)
            and self.read_with(tuple(each for each in meanings if each != pair)) != self.claim.args
        ]

    def read_with(
        self, meanings: tuple[tuple[str, str], ...], text: str = ""
    ) -> tuple[sympy.Expr | None, ...]:
        try:
            chain = read_chain(text or self.text, replace(self.known.reading, meanings=meanings))
        except ReadError:
            return ()
        return tuple(member.value for member in chain.members)

    def without(self, *meanings: Meaning) -> Link:
        """As if the statements that give these meanings had not been made."""
        return replace(self, known=self.known.without(*(each.source for each in meanings)))

    def cued(self, cue: str) -> bool:
        return cue in self.known.job.around.cues

    def rule(self, verdict: Verdict, reason: str | None = None, *rests_on: str) -> Ruling:
        return Ruling(Result(self.claim, verdict, reason=reason), rests_on)


def convention_of(doubt: chain.Doubt) -> str:
    """The reading that was taken, apart from the symbol at hand."""
    return doubt.reason.rpartition(" is read ")[2]


def kinds_of_symbol(formula: sympy.Basic) -> dict[str, ActuarialSymbol]:
    """What each symbol is, whatever its ages and terms; with one of each kind."""
    return {
        " ".join(type(part).__name__ for part in (each, *each.args) if isinstance(part, Node)): each
        for each in parts_of(formula, ActuarialSymbol)
    }


def _may_occur(spelling: str, text: str) -> bool:
    """A quick test, by a symbol's own letter and by any star or term that it has."""
    head = re.search(r"\(\w+\)|\\?[A-Za-z]+", re.sub(r"^\{\}_\w", "", spelling))
    marks = (mark for mark in "*:" if mark in spelling)
    bare = re.sub(r"\\(?:d?frac|sum|left|right|cdot|overline|binom|quad)", " ", text)
    return (not head or head[0] in (text if head[0].startswith("\\") else bare)) and all(
        mark in text for mark in marks
    )
