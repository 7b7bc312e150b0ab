"""What a check finds: a verdict on each claim, with its place and what it rests on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from moivre.proofs.display import Displayed

if TYPE_CHECKING:
    from moivre.proofs.problems.results import Result

SETTLED = ("proved", "computed", "approximate", "refuted")
UNSETTLED = ("undecided", "unread")
VERDICTS = (*SETTLED, *UNSETTLED, "definition")
RETYPED = "it is mistyped, and holds with"
SKIPPED = "skipped"
"""In the place of a verdict, for a sign that asserts nothing."""

Alarm = Literal["none", "suspect", "refuted"]
ALARMS: tuple[Alarm, ...] = ("none", "suspect", "refuted")


@dataclass(frozen=True)
class Origin:
    """An assumption, definition or condition that a verdict rests on, and where it was stated."""

    text: str
    file: str
    """Empty for an option of the command."""
    line: int = 0
    """0 for a settings file or an option."""


@dataclass(frozen=True)
class Note:
    """A remark on a file as a whole, such as a missing ``\\input``."""

    file: str
    line: int
    message: str
    failed: bool = False
    """Whether the file could not be checked at all."""


@dataclass(frozen=True)
class Doubt:
    """What a reporting rule has against ``refuted``, before the rest of the document is heard."""

    rule: str
    reason: str
    alarm: Alarm
    about: str = ""
    """The reading or statement for which other claims can vouch."""


@dataclass(frozen=True)
class Skipped:
    """A sign of relation that gets no verdict."""

    file: str
    line: int
    text: str
    reason: str


@dataclass(frozen=True)
class Finding:
    """The verdict on one equals sign. Everything but ``result`` is plain text and numbers."""

    file: str
    line: int
    """Of the equals sign, in the file as saved."""
    text: str
    """The two members and their sign as written, with the author's macros expanded."""
    verdict: str
    assumptions: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    counterexample: Mapping[str, Any] | None = None
    """As ``Counterexample.to_json`` gives it."""
    holds_under: tuple[str, ...] = ()
    suggestion: str | None = None
    """``text`` after a small edit that is proved, or with a figure computed again."""
    edit: tuple[int, int, str] | None = None
    """The suggestion is ``text[:start] + replacement + text[end:]``."""
    at_fault: str | None = None
    """The one member of a chain that disagrees with the others."""
    reason: str | None = None
    error: float | None = None
    """The largest relative error measured, for an approximation."""
    internal_error: bool = False
    """Whether moivre itself failed on this claim, which is then undecided."""
    suspect: bool = False
    """Whether it is undecided, but false on the likeliest reading, as ``counterexample`` shows."""
    rule: str | None = None
    """The reporting rule that withheld ``refuted``."""
    same_slip: bool = False
    """Whether the finding on the other side of ``at_fault`` reports this slip already."""
    doubts: tuple[Doubt, ...] = field(default=(), repr=False)
    uses: tuple[str, ...] = field(default=(), repr=False)
    """The conventions and kinds of symbol for which it vouches, if it holds."""
    context: tuple[Origin, ...] = ()
    section: str = ""
    """The nearest heading above."""
    place: str = ""
    """Where to look in a Word file, whose ``line`` counts paragraphs."""
    column: int = 0
    """Where the claim begins on ``line``, in characters from 1; 0 if that is not known.

    A claim whose left member is on an earlier line begins at its sign.
    """
    end_line: int = 0
    end_column: int = 0
    """Just after the claim's last character."""
    in_baseline: bool = False
    """Whether it is a false claim that the baseline knows."""
    address: tuple[int, int] = field(default=(0, 0), compare=False, repr=False)
    """The number of its statement in the document, and the offset of its sign in that."""
    tree: str = field(default="", compare=False, repr=False)
    """The claim as it was read, in JSON. Unlike ``result`` it can be cached and leave a worker."""
    result: Result | None = field(default=None, compare=False, repr=False)
    """The SymPy claim and its certificate, when the claim was read and evidence was asked for."""

    @property
    def alarm(self) -> Alarm:
        return "refuted" if self.verdict == "refuted" else "suspect" if self.suspect else "none"

    @property
    def shown_as(self) -> str:
        return "suspect" if self.suspect else self.verdict

    def to_json(self) -> dict[str, Any]:
        always = {
            "file": self.file,
            "line": self.line,
            "text": self.text,
            "verdict": self.verdict,
            "assumptions": list(self.assumptions),
            "conditions": list(self.conditions),
        }
        optional = {
            "column": self.column or None,
            "end_line": self.end_line or None,
            "end_column": self.end_column or None,
            "in_baseline": self.in_baseline or None,
            "suspect": self.suspect or None,
            "counterexample": self.counterexample,
            "holds_under": list(self.holds_under) or None,
            "suggestion": self.suggestion,
            "at_fault": self.at_fault,
            "same_slip": self.same_slip or None,
            "reason": self.reason,
            "rule": self.rule,
            "error": self.error,
            "place": self.place or None,
            "context": [asdict(origin) for origin in self.context] or None,
        }
        return always | {name: value for name, value in optional.items() if value is not None}


@dataclass(frozen=True)
class Report(Displayed):
    """The findings of one check, in the order of the documents."""

    claims: tuple[Finding, ...]
    notes: tuple[Note, ...] = ()
    files: tuple[str, ...] = ()
    """Every document read, those reached by ``\\input`` among them."""
    ignored: int = 0
    """The number of claims left out at the author's word."""
    skipped: tuple[Skipped, ...] = ()

    @property
    def alarms(self) -> list[Finding]:
        """Each slip once: the refuted claims, then the suspects. None that a baseline knows."""
        loud = (each for each in self.claims if each.alarm != "none" and not each.same_slip)
        return sorted(
            (each for each in loud if not each.in_baseline), key=lambda each: each.suspect
        )

    @property
    def summary(self) -> dict[str, int]:
        """The number of claims with each verdict."""
        counts = Counter(claim.verdict for claim in self.claims)
        return {verdict: counts[verdict] for verdict in VERDICTS}

    @property
    def settled_share(self) -> float:
        """Of the claims that are not definitions, the share that is not undecided or unread."""
        counts = self.summary
        settled = sum(counts[verdict] for verdict in SETTLED)
        total = len(self.claims) - counts["definition"]
        return settled / total if total else 1.0

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": 1,
            "claims": [claim.to_json() for claim in self.claims],
            "summary": self.summary,
            "ignored": self.ignored,
            "skipped": [asdict(each) for each in self.skipped],
            "notes": [
                {"file": note.file, "line": note.line, "message": note.message}
                for note in self.notes
            ],
        }
