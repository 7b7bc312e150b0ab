"""One statement with all that bears on it, in plain text: what a worker gets and a cache keys on.

Nothing here holds a line number, so an edit elsewhere in the file leaves a job as it was.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from moivre.documents.findings import Finding
from moivre.documents.settings import Declared

Cue = Literal[
    "supposed",
    "derived",
    "general",
    "conditioned",
    "in a case",
    "decrements",
    "causes alone",
    "questioned",
    "denied",
    "from an approximation",
    "approximation",
    "even deaths",
    "simple interest",
    "dependent lives",
    "another contract",
    "data",
    "table cell",
    "guessed layout",
    "cut short",
    "no dots",
    "no ones",
    "no bars",
    "no rings",
    "demography",
    "discrete T",
    "T from birth",
    "term cover",
]


@dataclass(frozen=True)
class Hint:
    """An assumption that the text names. ``firm`` if on the formula or in a heading."""

    name: str
    firm: bool = False
    in_force: bool = True
    """Not so for a sense of the words that the passage makes unlikely."""


@dataclass(frozen=True)
class Stated:
    """Another statement, which may give a name its meaning or a variable its range.

    It is ``local`` in the same innermost section, ``outer`` in an enclosing one, ``closed`` in
    one that has ended, and ``later`` just after the claim. What the text leaves unsaid is
    taken from ``custom``.
    """

    text: str
    reach: Literal["local", "outer", "closed", "later", "custom"]
    partial: bool = False
    """Whether it is only one case of several."""
    supposed: bool = False
    """Whether it follows "if", "suppose" or the like."""
    governs: bool = False
    """Whether it is a condition on the claim: "for h = 0: ...", "... where h = 0", a heading."""
    derived: bool = False
    """Whether it follows "so", "hence" or the like, and is no new definition."""


@dataclass(frozen=True)
class Surroundings:
    """What the text says near a statement. Each list has the nearest entry first."""

    hints: tuple[Hint, ...] = ()
    habits: tuple[str, ...] = ()
    """Assumptions that the document makes in several other places."""
    cues: tuple[Cue, ...] = ()
    equations: tuple[Stated, ...] = ()
    working: tuple[Stated, ...] = ()
    """For a statement in figures, those of its exercise or table, the nearest last."""
    ranges: tuple[Stated, ...] = ()
    table: str | None = None
    moves: tuple[str, ...] = ()
    """The moves between states whose forces its section has named, each like ``0->1``."""
    described: tuple[str, ...] = ()
    """Symbols of which the words before the statement say what they stand for."""


@dataclass(frozen=True)
class Labels:
    """What the text around a statement shows of its superscripts and names."""

    formulas: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    """Letters that the words name, as in "cause c"."""
    exits: bool = False
    """Whether its states are just alive and the causes of exit."""
    exits_as_states: bool = False
    """Whether the document writes p^{0j} for the dependent rate, so that q^j is independent."""
    life: str = "x"
    """Whose lifetime a bare T or K is."""
    words: tuple[str, ...] = ()
    """Runs of capitals that the document uses as names."""
    own_stars: bool = False


@dataclass(frozen=True)
class Job:
    text: str
    signs: tuple[tuple[int, int], ...]
    conditions: tuple[str, ...]
    declared: Declared
    around: Surroundings = Surroundings()
    labels: Labels = Labels()
    only: int | None = None
    """The one sign to judge, when a chain is taken apart after a failure."""
    earlier: Judgement | None = field(default=None, compare=False, repr=False)
    """The judgement on this statement when it stood among other equations."""

    def alone(self) -> Job:
        """The same statement with nothing said around it."""
        return replace(self, around=Surroundings())

    def without_equations(self) -> Job:
        return replace(self, around=replace(self.around, equations=(), working=()))

    def claim_text(self, index: int) -> str:
        """The sign of this number with the member on each side."""
        start = self.signs[index - 1][1] if index else 0
        end = self.signs[index + 1][0] if index + 1 < len(self.signs) else len(self.text)
        return self.text[start:end].strip()


@dataclass(frozen=True)
class Consulted:
    """What was asked of the equations around a statement, and a digest of the answers."""

    topics: tuple[str, ...] = ()
    answers: str = ""


@dataclass(frozen=True)
class Judgement:
    """The findings on a job. Until they are placed, ``line`` is the offset of the sign."""

    findings: tuple[Finding, ...]
    self_contained: bool = False
    """Whether the surroundings played no part."""
    repeatable: bool = True
    """Whether another run would give the same: not so after a crash or a fault."""
    consulted: Consulted = Consulted()


def not_judged(job: Job, verdict: str, reason: str, internal_error: bool = False) -> Judgement:
    """The same answer for every sign of a job."""
    findings = (
        Finding(
            "", sign[0], job.claim_text(n), verdict, reason=reason, internal_error=internal_error
        )
        for n, sign in enumerate(job.signs)
        if job.only in (None, n)
    )
    return Judgement(tuple(findings), repeatable=False)
