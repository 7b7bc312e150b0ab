"""Trying a claim at one point after another, learning its natural domain on the way."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import sympy

from moivre.numeric.exact import (
    BUDGET,
    Evaluator,
    Number,
    Point,
    TooCostly,
    Undefined,
    agree,
    plainly_differ,
)
from moivre.numeric.exact.arithmetic import NearZero, ceiling, floor, rational
from moivre.numeric.exact.point import variables
from moivre.numeric.exact.walk import Notes
from moivre.proofs.problems.relations import is_inequality
from moivre.proofs.witness.conditions import satisfy
from moivre.proofs.witness.roles import Role, name_of
from moivre.proofs.witness.sample_values import Setting, Values
from moivre.symbolic.work import counted_cache

_MOST_LESSONS = 6
_TABLES = 16

Outcome = Literal["equal", "different", "undefined", "too costly"]


@dataclass(frozen=True)
class Trial:
    """A claim at one point that meets its conditions."""

    point: Point
    outcome: Outcome
    """An inequality is ``equal`` where it holds, and ``different`` where it fails."""
    notes: Notes
    left: Number = None
    right: Number = None
    reason: str = ""
    is_tie: bool = False
    """Whether the sides of an inequality are the same, as far as can be told."""
    is_rough: bool = False

    @property
    def is_evaluated(self) -> bool:
        return self.outcome in ("equal", "different")

    @property
    def edges(self) -> tuple[bool, int, int]:
        """How far from the natural range: past ω, then negative times, then empty terms."""
        negative = sum(self.notes.not_positive.values())
        return self.notes.too_old is not None, negative, len(self.notes.not_positive) - negative


@counted_cache(1024)
def _first_values(setting: Setting, attempt: int) -> Values | None:
    """A draft that meets the conditions. Many claims have the same letters and conditions."""
    draft, conditions = setting.draft(attempt), setting.conditions
    return satisfy(setting, conditions, draft, attempt % _TABLES) if conditions else draft


class Trials:
    """Finds points for one claim. With ``avoid_edges`` they are as far inside as they can be.

    ``rough`` trials of an equation are a screen: their ``equal`` means not plainly different.
    """

    def __init__(
        self,
        claim: sympy.Basic,
        setting: Setting,
        avoid_edges: bool,
        budget: int = BUDGET,
        rough: bool = False,
    ) -> None:
        self.claim, self.setting = claim, setting
        self.work = 0
        self._avoid_edges, self.budget = avoid_edges, budget
        self._rough = rough
        self._domain: dict[sympy.Basic, None] = {}
        self._times: dict[sympy.Expr, None] = {}

    def attempt(self, number: int) -> Trial | None:
        """None if no point near this attempt's draft meets the conditions."""
        if self._domain or self._times:
            return self.near(self.setting.draft(number), number % _TABLES)
        return self._from(_first_values(self.setting, number), number % _TABLES)

    def near(self, values: Values, seed: int) -> Trial | None:
        return self._from(self._settle(values, seed), seed)

    def _from(self, settled: Values | None, seed: int) -> Trial | None:
        trial = None
        for lesson in range(1, _MOST_LESSONS + 1):
            if settled is None or (trial and settled == trial.point.values):
                break
            try:
                latest = self.at(self.setting.point(settled, seed))
            except Undefined:
                break
            if latest.is_evaluated or not (trial and trial.is_evaluated):
                trial = latest
            is_enough = latest.is_evaluated and not (self._avoid_edges and any(latest.edges))
            if is_enough or latest.outcome == "too costly":
                break
            values = self._learn(latest, settled)
            settled = self._settle(values, seed) if lesson < _MOST_LESSONS else None
        return trial

    def at(self, point: Point) -> Trial:
        evaluator = Evaluator(point, self.budget, self._rough)
        notes = evaluator.notes
        try:
            left, right = map(evaluator.value, self.claim.args)
        except Undefined as error:
            # A rough value may be too wide to be told from 0.
            is_rough = evaluator.is_rough
            is_unsure = isinstance(error, TooCostly) or (is_rough and isinstance(error, NearZero))
            outcome: Outcome = "too costly" if is_unsure else "undefined"
            return Trial(point, outcome, notes, reason=str(error), is_rough=is_rough)
        finally:
            self.work += evaluator.work
        if evaluator.is_rough:
            outcome = "different" if plainly_differ(left, right) else "equal"
            return Trial(point, outcome, notes, left, right, is_rough=True)
        agreement = agree(left, right)
        if agreement is None:
            return Trial(point, "too costly", notes, left, right, "the error bound is too wide")
        if not is_inequality(self.claim):
            return Trial(point, "equal" if agreement else "different", notes, left, right)
        signs = self.claim.rel_op.replace("!=", "<>")
        if agreement and "=" not in signs and not left == right:  # noqa: SIM201 (they are balls)
            return Trial(point, "too costly", notes, left, right, "the sides are too close", True)
        holds = ("=" if agreement else "<" if left < right else ">") in signs
        return Trial(point, "equal" if holds else "different", notes, left, right, "", agreement)

    def _settle(self, values: Values, seed: int) -> Values | None:
        """Meet the conditions; then keep each time positive, or else not negative, if it can be."""
        kept = [*self.setting.conditions, *self._domain]
        settled = satisfy(self.setting, kept, values, seed) if kept else values
        # Where two times cannot both be positive, each gets its turn.
        times = list(self._times)[:: -1 if seed % 2 else 1]
        rates = [n for n in self.setting.letters.named(Role.RATE) if settled and settled[n] > 0]
        for time in times if settled else ():
            for relation in (sympy.Gt, sympy.Ge):
                wish = relation(time, 0, evaluate=False)
                better = satisfy(self.setting, [wish, *kept], settled or values, seed)
                if better and all(better[name] > 0 for name in rates):
                    settled = better
                    kept.append(wish)
                    break
        return settled

    def _learn(self, trial: Trial, values: Values) -> Values:
        notes, moved = trial.notes, dict(values)
        if not trial.is_evaluated:
            self._domain |= {c: None for c in notes.unmet[-1:] if self._is_about_the_point(c)}
        if self._avoid_edges:
            self._times |= {t: None for t in notes.not_positive if self._is_about_the_point(t)}
        years = 0
        if notes.too_young is not None and not trial.is_evaluated:
            years = 1 - floor(notes.too_young)
            moved |= {name: moved[name] + years for name in self.setting.letters.named(Role.AGE)}
        if self.setting.role("omega") and "omega" in values:
            needed = 0 if notes.too_old is None else ceiling(notes.too_old) + 3
            moved["omega"] = max(values["omega"], rational(needed)) + years
        return moved

    def _is_about_the_point(self, node: sympy.Basic) -> bool:
        names = [name_of(variable) for variable in variables(node)]
        return bool(names) and all(name in self.setting.letters.roles for name in names)
