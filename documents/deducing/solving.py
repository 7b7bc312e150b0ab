"""Whether some equations in figures settle another, whatever else is true.

The equations are met one at a time, by Newton's method. One that the others have settled already
is passed over. The claim is settled once no move that keeps them true changes it.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy

from moivre.documents.deducing.plans import Array
from moivre.documents.deducing.unknowns import Unknowns
from moivre.documents.jobs import Stated
from moivre.symbolic.notation import Figure
from moivre.symbolic.work import spend

_MOST_FACTS = 30
_MOST_STEPS = 20
_PATIENCE = 7  # steps with no progress
_SOLVED = 1e-12
_SETTLED = 1e-7
_WORK = 100

Rounding = Callable[[Figure], float]
"""How far a printed figure may be from the number that it stands for."""


class Side(NamedTuple):
    formula: sympy.Expr
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Fact:
    left: Side
    right: Side
    source: Stated


@dataclass(frozen=True)
class Deduced:
    """The two sides of an equation, at one point where the facts hold."""

    left: float
    right: float
    freedom: float
    """How much their difference could still change; 0 if that is settled."""
    is_fixed: bool
    """Whether each side by itself is settled."""
    leverage: tuple[tuple[Figure, float], ...]
    """The derivative of their difference by each printed figure."""
    facts: tuple[Fact, ...]
    noise: float = 0.0
    """Of the arithmetic here."""

    def spread(self, rounding: Rounding) -> float:
        return sum(abs(slope) * rounding(figure) for figure, slope in self.leverage)


UNSETTLED = Deduced(math.nan, math.nan, math.inf, False, (), ())


class Solver:
    def __init__(self, unknowns: Unknowns, claim: Fact, facts: Sequence[Fact]) -> None:
        self._unknowns, self._claim = unknowns, claim
        sides = dict.fromkeys(side for fact in (claim, *facts) for side in (fact.left, fact.right))
        self._plans = {side: unknowns.planned(*side) for side in sides}
        self._used = {side: places[plan.moving] for side, (plan, places) in self._plans.items()}
        self._open: dict[Fact, set[int]] = {}
        self._start = unknowns.values.copy()
        self.facts = self._relevant(facts)
        used = (self._used[side] for f in (claim, *self.facts) for side in (f.left, f.right))
        self._live = np.unique(np.concatenate([*used]))
        """The coordinates that matter. Slopes are by these alone."""
        self._least_scales = unknowns.floors[self._live] + 1e-2 * abs(self._start[self._live])
        self._is_open = unknowns.mobility[self._live] > 0
        self._evaluated: dict[tuple[int, bytes], tuple[float, Array]] = {}

    def _open_in(self, fact: Fact) -> set[int]:
        if fact not in self._open:
            used = np.concatenate([self._used[fact.left], self._used[fact.right]])
            self._open[fact] = set(used[self._unknowns.mobility[used] > 0].tolist())
        return self._open[fact]

    def _relevant(self, facts: Sequence[Fact]) -> list[Fact]:
        """A fact with an unknown that nothing else has says nothing of the rest."""
        open_in = {fact: found for fact in facts if (found := self._open_in(fact))}
        wanted = set(self._open_in(self._claim))
        while True:
            counts = Counter(place for found in (wanted, *open_in.values()) for place in found)
            idle = [fact for fact, found in open_in.items() if any(counts[p] == 1 for p in found)]
            for fact in idle:
                del open_in[fact]
            if not idle:
                break
        one_sided = np.setxor1d(self._used[self._claim.left], self._used[self._claim.right])
        if any(counts[place] == 1 for place in one_sided.tolist()):
            return []
        while (
            more := set().union(*(found for found in open_in.values() if found & wanted)) - wanted
        ):
            wanted |= more
        return [fact for fact, found in open_in.items() if found & wanted]

    def deduce(self, facts: Sequence[Fact], rounding: Rounding) -> Deduced:
        """``facts`` come in the order in which to trust them."""
        with np.errstate(all="ignore"):
            facts = list(facts)
            self._start_again()
            if needed := self._enough_data(facts):
                if self._solve(needed) and (found := self._deduced(self._claim, needed)).is_fixed:
                    return found
                self._start_again()
            elif all(map(self._is_datum, (self._claim, *facts))):
                return self._deduced(self._claim, [])
            return self._one_by_one(facts[:_MOST_FACTS], rounding)

    def _start_again(self) -> None:
        self._unknowns.values[:] = self._start

    def _is_datum(self, fact: Fact) -> bool:
        mobility = self._unknowns.mobility
        return not all(mobility[self._used[side]].any() for side in (fact.left, fact.right))

    def _enough_data(self, facts: list[Fact]) -> list[Fact]:
        """The plain data that settle the claim. If they do so anywhere, they do at this point."""
        met: list[Fact] = []
        basis = np.empty((0, len(self._live)))
        wanted = np.array(
            [self._evaluate(side)[1] for side in (self._claim.left, self._claim.right)]
        )
        wanted, size = wanted * self._scales, np.linalg.norm(wanted * self._scales)
        for fact in filter(self._is_datum, facts):
            slope = self._gap(fact)[1] * self._scales
            rest = slope - slope @ basis.T @ basis
            if np.linalg.norm(rest) > _SETTLED * np.linalg.norm(slope):
                met, basis = [*met, fact], np.vstack([basis, rest / np.linalg.norm(rest)])
                if np.linalg.norm(wanted - wanted @ basis.T @ basis) <= _SETTLED * size:
                    return list(self._deduced(self._claim, met).facts)
        return []

    def _one_by_one(self, facts: list[Fact], rounding: Rounding) -> Deduced:
        met: list[Fact] = []
        found = self._deduced(self._claim, met)
        for fact in facts:
            if found.is_fixed:
                break
            own = self._deduced(fact, met)
            allowed = own.spread(rounding)
            holds = abs(own.left - own.right) <= allowed and own.freedom <= allowed
            if own.freedom and not holds and (self._add(fact, met) or self._solve([*met, fact])):
                met.append(fact)
                found = self._deduced(self._claim, met)
        return found

    def _add(self, fact: Fact, met: list[Fact]) -> bool:
        """For speed: by moving only what no other fact depends on."""
        taken = set().union(*map(self._open_in, met))
        is_new = np.array([place not in taken for place in self._live.tolist()])
        slope = self._gap(fact)[1] * self._scales
        names = is_new & (slope != 0) & (self._unknowns.mobility[self._live] > 1)
        if names.any():
            return self._solve([fact], names)
        has_room = np.linalg.norm(slope * is_new) > np.linalg.norm(slope) / 4
        return bool(has_room) and self._solve([fact], is_new)

    def _evaluate(self, side: Side) -> tuple[float, Array]:
        plan, places = self._plans[side]
        coordinates = self._unknowns.values[places]
        key = id(places), coordinates.tobytes()
        if key not in self._evaluated:
            slope = np.zeros(len(self._live))
            value, slope[self._live.searchsorted(places[plan.moving])] = plan.at(coordinates)
            self._evaluated[key] = value, slope
        return self._evaluated[key]

    def _gap(self, fact: Fact) -> tuple[float, Array]:
        (left, by_left), (right, by_right) = self._evaluate(fact.left), self._evaluate(fact.right)
        return left - right, by_left - by_right

    @property
    def _scales(self) -> Array:
        """A natural size for a change in each unknown."""
        unknowns = self._unknowns
        found: Array = (abs(unknowns.values[self._live]) + self._least_scales) * self._is_open
        return found

    def _solve(self, facts: list[Fact], movable: Array | bool = True) -> bool:
        """Move to a point where all hold, if one is found."""
        unknowns, live, before = self._unknowns, self._live, self._unknowns.values.copy()
        misses: list[float] = []
        for _ in range(_MOST_STEPS):
            gaps, slopes = map(np.array, zip(*map(self._gap, facts), strict=True))
            sizes = np.linalg.norm(slopes * self._scales, axis=1)
            if not (np.isfinite(gaps / sizes).all() and np.isfinite(sizes).all()):
                break
            if np.all(abs(gaps) <= _SOLVED * sizes):
                if not any(map(self._has_vanished, facts)):
                    return True
                break
            misses.append(np.max(abs(gaps / sizes)))
            if len(misses) > _PATIENCE and misses[-1] > misses[-1 - _PATIENCE] / 2:
                break
            weights = self._scales * unknowns.mobility[live] * movable
            rows = slopes * weights / sizes[:, None]
            values = unknowns.values[live]
            moved = values - np.linalg.lstsq(rows, gaps / sizes, rcond=1e-13)[0] * weights
            # Survivors may fall to 0, but a step far past that has overshot.
            least = np.where(moved < -0.02 * values, 0.3, 1e-5) * values
            is_positive = unknowns.floors[live] == 0
            unknowns.values[live] = np.where(is_positive & (moved < 1e-5 * values), least, moved)
        unknowns.values[:] = before
        return False

    def _has_vanished(self, fact: Fact) -> bool:
        """Both sides of a false equation can often be made 0."""
        sides = [abs(self._evaluate(side)[0]) for side in (fact.left, fact.right)]
        return max(sides) < 1e-9 and not self._is_datum(fact)

    def _deduced(self, equation: Fact, met: list[Fact]) -> Deduced:
        (left, by_left), (right, by_right) = map(self._evaluate, (equation.left, equation.right))
        scales, wanted = self._scales, np.array([by_left, by_right])
        slopes = np.array([self._gap(fact)[1] for fact in met]).reshape(len(met), len(scales))
        rows = slopes / np.linalg.norm(slopes * scales, axis=1)[:, None]
        if not (math.isfinite(left - right) and np.isfinite([*wanted, *rows]).all()):
            return UNSETTLED
        spend(_WORK * (1 + len(met)))
        shares = np.linalg.lstsq((rows * scales).T, (wanted * scales).T, rcond=1e-11)[0].T
        rest = wanted - shares @ rows
        least = _SETTLED * (np.linalg.norm(wanted * scales) + 1e-300)
        difference, share = rest[0] - rest[1], shares[0] - shares[1]
        freedom = float(np.linalg.norm(difference * scales))
        figures = map(self._unknowns.figures.get, self._live.tolist())
        return Deduced(
            left,
            right,
            freedom if freedom > least else 0.0,
            bool(np.linalg.norm(rest * scales) <= least),
            tuple((each, by) for each, by in zip(figures, difference, strict=True) if each and by),
            tuple(fact for fact, each in zip(met, share, strict=True) if abs(each) > least),
            float(least) / 100,
        )
