"""Verifying entries of a catalogue, with the same prover as any other formula."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from moivre.formulas import judge
from moivre.proofs.catalogue import Entry
from moivre.proofs.results import Result
from moivre.symbolic.notation import ReadError

Outcome = Literal["verified", "failed", "undecided", "unread"]


@dataclass(frozen=True)
class Verification:
    """What the prover found for an entry just now: a result for each sign of its statement."""

    entry: Entry
    results: tuple[Result, ...] = ()
    printed: tuple[Result, ...] = ()
    """The results for a slip's printed form."""
    error: str | None = None
    """Why the entry could not be read, in which case there are no results."""

    @property
    def outcome(self) -> Outcome:
        """Verified when the statement is proved, or its ≈ measured, and any slip is refuted."""
        if self.error is not None:
            return "unread"
        stated = {result.verdict for result in self.results}
        printed = {result.verdict for result in self.printed}
        if "refuted" in stated or (printed and not printed & {"refuted", "undecided"}):
            return "failed"
        if "undecided" in stated or (printed and "refuted" not in printed):
            return "undecided"
        return "verified"

    def to_json(self) -> dict[str, Any]:
        fields = self.entry.to_json() | {
            "outcome": self.outcome,
            "claims": [result.to_json() for result in self.results],
        }
        if self.printed:
            fields["printed_claims"] = [result.to_json() for result in self.printed]
        return fields if self.error is None else fields | {"reason": self.error}


def verify(entry: Entry) -> Verification:
    """Prove an entry's statement and, for a slip, refute its printed form.

    >>> verify(Entry("discount", "d = i v", printed="d = i / v")).outcome
    'verified'
    """
    try:
        results = _results(entry.statement, entry)
        printed = _results(entry.printed, entry) if entry.printed else ()
    except ReadError as error:
        return Verification(entry, error=str(error))
    return Verification(entry, results, printed)


def _results(text: str, entry: Entry) -> tuple[Result, ...]:
    return tuple(result for _, result in judge(text, entry.assume, entry.given))
