"""A status at a point: the chance that it holds at each time, and the density of its failure."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import sympy
from flint import fmpq

from moivre.numeric.exact.arithmetic import (
    ONE,
    ZERO,
    DivisionByZero,
    Number,
    Undefined,
    ceiling,
    floor,
)
from moivre.numeric.exact.chains import Chain
from moivre.numeric.exact.decrements import Decrements
from moivre.numeric.exact.models import RADIX
from moivre.numeric.exact.point import age_of, lives_in
from moivre.numeric.exact.selection import SelectThenUltimate
from moivre.numeric.exact.walk import Walk
from moivre.symbolic import statuses
from moivre.symbolic.work import spend

_MATRIX_STEPS = 30


class Curve(ABC):
    """Times are counted from the ages written in the status."""

    end: Number | None
    """When nothing more can happen, if ever."""

    @abstractmethod
    def holds(self, time: Number) -> Number: ...

    @abstractmethod
    def density(self, time: Number) -> Number: ...

    def force(self, time: Number) -> Number:
        alive = self.holds(time)
        if not alive > 0:
            raise Undefined("a life is aged ω or more")
        return self.density(time) / alive

    def lives(self) -> list[OneLife]:
        return []

    def fails(self, start: Number, stop: Number | None) -> Number:
        """The chance of failing between two times."""
        return self.holds(start) - (ZERO if stop is None else self.holds(stop))

    def birthdays(self, start: Number, stop: Number) -> list[Number]:
        """The times between which the curve is smooth."""
        return [time for life in self.lives() for time in life.birthdays(start, stop)]

    def until(self, stop: Number | None) -> Number | None:
        """The earlier of ``stop`` and the end."""
        return _earlier(stop, self.end)


class Certain(Curve):
    """Holds for ever."""

    end = None

    def holds(self, time: Number) -> Number:
        return ONE

    def density(self, time: Number) -> Number:
        return ZERO


class OneLife(Curve):
    """Counts survivors until ``per_life`` turns the counts into chances."""

    def __init__(self, walk: Walk, status: statuses.Life | statuses.SelectLife) -> None:
        if walk.model is None:
            raise Undefined("there is no life table")
        self._walk, self._model, name = walk, walk.model.of_life(age_of(status)), "l"
        if isinstance(status, statuses.SelectLife):
            selected = walk.value(status.selected_at)
            self.age = selected + walk.finite_time(status.duration)
            ultimate, self._model = self._model, self._model.selected_at(selected)
            if ultimate.select_period and self._model is not ultimate:
                self._model = SelectThenUltimate(self._model, ultimate, selected)
            name = "l" if self._model is ultimate else f"l[{selected}]"
        else:
            self.age = walk.value(status.age)
        walk.notes.models[name] = walk.model if name == "l" else self._model
        self.end = None if self._model.omega is None else self._model.omega - self.age
        self._radix = ONE

    def per_life(self, looks_back: bool = False) -> None:
        """A chance of the future stays below 1 as the lives die out. One of the past does not."""
        if self.end is not None and not self.end > ZERO:
            self._walk.extinctions += looks_back
            raise (DivisionByZero if looks_back else Undefined)("a life is aged ω or more")
        self._radix = OneLife.holds(self, ZERO)

    def _is_extinct(self, time: Number, age: Number) -> bool:
        if self.end is not None and time >= self.end:
            self._walk.extinctions += 1
            return True
        if not age >= self._model.first_age:
            self._walk.notes.too_young = age
            raise Undefined(f"a life is younger than {self._model.first_age}")
        return False

    def holds(self, time: Number) -> Number:
        age = self.age + time
        if self._is_extinct(time, age):
            return ZERO
        if type(age) is not fmpq or age.q != 1:
            self._walk.notes.between_ages = True
        return self._model.survivors(age) / self._radix

    def density(self, time: Number) -> Number:
        age = self.age + time
        if self._is_extinct(time, age):
            return ZERO
        self._walk.notes.between_ages = True
        return -self._model.slope(age) / self._radix

    def lives(self) -> list[OneLife]:
        return [self]

    def birthdays(self, start: Number, stop: Number) -> list[Number]:
        if not self._model.is_yearly:
            return [age - self.age for age in self._model.corners()]
        last = floor(self.age + self.until(stop))
        return [age - self.age for age in range(ceiling(self.age + start), last + 1)]


class TwoCurves(Curve):
    """Two independent statuses."""

    def __init__(self, first: Curve, second: Curve) -> None:
        self.first, self.second = first, second
        self.end = self._end(first.end, second.end)

    @staticmethod
    def _end(first: Number | None, second: Number | None) -> Number | None:
        return None if first is None or second is None else max(first, second)

    def lives(self) -> list[OneLife]:
        return self.first.lives() + self.second.lives()


class Both(TwoCurves):
    @staticmethod
    def _end(first: Number | None, second: Number | None) -> Number | None:
        return _earlier(first, second)

    def holds(self, time: Number) -> Number:
        return self.first.holds(time) * self.second.holds(time)

    def density(self, time: Number) -> Number:
        a, b = self.first, self.second
        return a.density(time) * b.holds(time) + a.holds(time) * b.density(time)


class Either(TwoCurves):
    def holds(self, time: Number) -> Number:
        a, b = self.first.holds(time), self.second.holds(time)
        return a + (1 - a) * b

    def density(self, time: Number) -> Number:
        a, b = self.first, self.second
        return a.density(time) * (1 - b.holds(time)) + (1 - a.holds(time)) * b.density(time)


class SecondAlone(TwoCurves):
    def holds(self, time: Number) -> Number:
        return (1 - self.first.holds(time)) * self.second.holds(time)

    def density(self, time: Number) -> Number:
        raise Undefined("a reversionary status has no time of failure")


class SoManyAlive(Curve):
    """Independent lives, of whom the number alive is among ``counts``."""

    def __init__(self, members: Sequence[Curve], counts: range) -> None:
        self._members, self._counts = members, counts
        ends = [member.end for member in members if member.end is not None]
        self.end = None if len(ends) < len(members) or 0 in counts else max(ends)

    def holds(self, time: Number) -> Number:
        return sum(_alive(self._members, time)[self._counts.start : self._counts.stop], ZERO)

    def density(self, time: Number) -> Number:
        """One dies, and the others are then one short."""
        members, total = self._members, ZERO
        for n, member in enumerate(members):
            others = _alive([*members[:n], *members[n + 1 :]], time)
            total += member.density(time) * others[self._counts.start - 1]
        return total

    def lives(self) -> list[OneLife]:
        return [life for member in self._members for life in member.lives()]


def _alive(members: Sequence[Curve], time: Number) -> list[Number]:
    """The chance of each number alive, from 0 up, taking in one life after another."""
    chances = [ONE]
    for alive in (member.holds(time) for member in members):
        chances = [
            a * (1 - alive) + b * alive for a, b in zip([*chances, 0], [0, *chances], strict=True)
        ]
    return chances


class InOrder(TwoCurves):
    """The failure of the first status, counted only before the second's or only after it."""

    def __init__(self, walk: Walk, first: Curve, second: Curve, before: bool) -> None:
        super().__init__(first, second)
        self._walk, self._before = walk, before

    def holds(self, time: Number) -> Number:
        raise Undefined("a contingent status has no chance of survival")

    def density(self, time: Number) -> Number:
        other = self.second.holds(time)
        return self.first.density(time) * (other if self._before else 1 - other)

    def fails(self, start: Number, stop: Number | None) -> Number:
        if stop is not None and stop < start:
            return -self.fails(stop, start)
        return over_time(self._walk, self, self.density, start, stop)


class ByCause(OneLife):
    """The exits of a life by one cause."""

    def __init__(self, walk: Walk, life: statuses.Status, cause: sympy.Basic) -> None:
        super().__init__(walk, life)
        if not isinstance(self._model, Decrements):
            raise Undefined("the life table has no causes of exit")
        self._causes, self._cause = self._model, floor(walk.value(cause))
        if self._cause not in self._causes.names:
            raise Undefined(f"there is no cause {cause}")
        walk.notes.between_ages = True

    def force(self, time: Number) -> Number:
        if self._is_extinct(time, self.age + time):
            raise Undefined("a life is aged ω or more")
        self._walk.spend(1)
        return self._causes.force(self._cause, self.age + time)

    def density(self, time: Number) -> Number:
        alive = super().holds(time)
        return ZERO if alive == 0 else alive * self.force(time)

    def fails(self, start: Number, stop: Number | None) -> Number:
        if stop is not None and stop < start:
            return -self.fails(stop, start)
        if self._is_extinct(start, self.age + start):
            return ZERO
        if (last := self.until(stop)) is not None:
            self._walk.spend(ceiling(last - start))
            exits = self._causes.exits(self._cause, self.age + start, self.age + last)
            if exits is not None:
                return exits / self._radix
        return over_time(self._walk, self, self.density, start, stop)


class HavingLeft(Curve):
    """The state of having left by one cause, which lasts for ever."""

    end = None

    def __init__(self, exits: ByCause) -> None:
        self._exits = exits

    def holds(self, time: Number) -> Number:
        return self._exits.fails(ZERO, time)

    def density(self, time: Number) -> Number:
        return self._exits.density(time)

    def force(self, time: Number) -> Number:
        return self._exits.force(time)

    def fails(self, start: Number, stop: Number | None) -> Number:
        return self._exits.fails(start, stop)

    def lives(self) -> list[OneLife]:
        return [self._exits]


class NotLeft(OneLife):
    """The state before any exit, which nobody enters."""

    def force(self, time: Number) -> Number:
        return -OneLife.density(self, time) / self.holds(time)

    def density(self, time: Number) -> Number:
        return ZERO

    def fails(self, start: Number, stop: Number | None) -> Number:
        return ZERO


class CauseAlone(ByCause):
    """A life in the single-decrement table of one cause."""

    def __init__(self, walk: Walk, life: statuses.Status, cause: sympy.Basic) -> None:
        super().__init__(walk, life, cause)
        self._model = self._causes.alone.get(self._cause, self._causes)
        self.end = None if self._model.omega is None else self._model.omega - self.age
        self._since, self._count = self._causes.first_age, RADIX

    def per_life(self, looks_back: bool = False) -> None:
        super().per_life(looks_back)
        self._since, self._count = self.age, ONE

    def holds(self, time: Number) -> Number:
        if self._model is not self._causes:
            return super().holds(time)
        if self._is_extinct(time, age := self.age + time):
            return ZERO
        self._walk.spend(abs(ceiling(age - self._since)))
        chance = self._causes.surviving_alone(self._cause, *sorted([self._since, age]))
        return self._count * (1 / chance if age < self._since else chance)

    def density(self, time: Number) -> Number:
        alive = self.holds(time)
        return ZERO if alive == 0 else alive * self.force(time)

    fails = Curve.fails


def _earlier(first: Number | None, second: Number | None) -> Number | None:
    return second if first is None else first if second is None else min(first, second)


_PAIRS: dict[type, type[TwoCurves]] = {
    statuses.Joint: Both,
    statuses.LastSurvivor: Either,
    statuses.Reversionary: SecondAlone,
}


class InState(Curve):
    """Holds while a life is in one state. Each entry counts as a failure."""

    end = None

    def __init__(self, walk: Walk, chain: Chain, age: Number, start: int, state: int) -> None:
        self._walk, self._chain, self._age = walk, chain, age
        self._start, self._state = start, state
        walk.notes.between_ages = True

    def _aged(self, time: Number) -> Number:
        age = min(self._age, self._age + time)
        if not age >= self._chain.first_age:
            self._walk.notes.too_young = age
            raise Undefined(f"a life is younger than {self._chain.first_age}")
        return self._age + time

    def _chances(self, time: Number) -> dict[int, Number]:
        self._walk.spend(1)
        spend(_MATRIX_STEPS * len(self._chain.states))
        return self._chain.chances(self._start, self._age, self._aged(time))

    def holds(self, time: Number) -> Number:
        return self._chances(time)[self._state]

    def force(self, time: Number) -> Number:
        return self._chain.force(self._start, self._state, self._aged(time))

    def density(self, time: Number) -> Number:
        chances, age = self._chances(time), self._age + time
        entries = (start for start, end in self._chain.forces if end == self._state)
        return sum((chances[k] * self._chain.force(k, self._state, age) for k in entries), ZERO)

    def fails(self, start: Number, stop: Number | None) -> Number:
        if stop is not None and stop < start:
            return -self.fails(stop, start)
        return over_time(self._walk, self, self.density, start, stop)

    def birthdays(self, start: Number, stop: Number) -> list[Number]:
        return [age - self._age for age in self._chain.jumps]


class Staying(InState):
    """Holds until a life first leaves its state."""

    def force(self, time: Number) -> Number:
        return -super().force(time)

    def density(self, time: Number) -> Number:
        return self.holds(time) * self.force(time)

    fails = Curve.fails


def _in_states(walk: Walk, status: statuses.Transition | statuses.Staying) -> Curve:
    chain, life = walk.model, status.life
    start, end = (floor(walk.value(label)) for label in (status.args[1], status.args[-1]))
    stays = isinstance(status, statuses.Staying)
    if isinstance(chain, Chain):
        if start not in chain.states or end not in chain.states:
            raise Undefined("there is no such state")
        walk.notes.models["l"], age = chain, walk.value(life.age)
        if stays:
            return Staying(walk, chain.leaving(start), age, start, start)
        return InState(walk, chain, age, start, end)
    if not isinstance(chain, Decrements) or start != 0:
        raise Undefined("the life table has no states")
    if start == end:
        return (OneLife if stays else NotLeft)(walk, life)
    return HavingLeft(ByCause(walk, life, status.args[-1]))


def _build(walk: Walk, status: statuses.Status) -> Curve:
    if isinstance(status, (statuses.Life, statuses.SelectLife)):
        return OneLife(walk, status)
    if isinstance(status, statuses.Transition | statuses.Staying):
        return _in_states(walk, status)
    if isinstance(status, statuses.AllCauses):
        return _build(walk, status.life)
    if isinstance(status, statuses.ByCause | statuses.CauseAlone):
        kind = ByCause if isinstance(status, statuses.ByCause) else CauseAlone
        return kind(walk, status.life, status.cause)
    if isinstance(status, statuses.Count):
        members, count = [_build(walk, life) for life in lives_in(status)], int(status.count)
        most = len(members) if isinstance(status, statuses.AtLeast) else count
        return SoManyAlive(members, range(count, most + 1))
    if isinstance(status, statuses.InOrder):
        others = [_build(walk, life) for life in lives_in(status.others)]
        left = len(others) - int(status.order) + 1
        outliving = SoManyAlive(others, range(left, left + 1))
        curve = InOrder(walk, _build(walk, status.life), outliving, before=True)
        curve.end = curve.first.end
        return curve
    first, second = (_build(walk, part) for part in status.args[:2])
    if isinstance(status, statuses.Contingent):
        return InOrder(walk, first, second, before=status.order == 1)
    return _PAIRS[type(status)](first, second)


def counts(walk: Walk, node: sympy.Basic, status: statuses.Status, span: Number = ZERO) -> Curve:
    """The curve of numbers alive, for a symbol ``node`` that names times up to ``span``."""
    return _with_ages_noted(walk, node, _build(walk, status), span)


def _with_ages_noted(walk: Walk, node: sympy.Basic, curve: Curve, span: Number) -> Curve:
    span = span if span > ZERO else ZERO
    for life in curve.lives():
        if life.end is not None and not life.end > span:
            walk.note_old_age(node, life.age + span)
    return curve


def chances(
    walk: Walk,
    node: sympy.Basic,
    status: statuses.Status,
    span: Number = ZERO,
    since: Number = ZERO,
) -> Curve:
    """The curve of probabilities, given that every life is alive at its stated age."""
    is_fixed = walk.is_fixed(status)
    if is_fixed and (known := walk.remembered.get(status)):
        return _with_ages_noted(walk, node, known, span)
    curve = counts(walk, node, status, span)
    for life in curve.lives():
        life.per_life(looks_back=span < ZERO or since < ZERO)
    if is_fixed:
        walk.remembered[status] = curve
    return curve


def over_time(
    walk: Walk,
    curve: Curve,
    function: Callable[[Number], Number],
    start: Number,
    stop: Number | None,
    steps: Callable[[Number, Number], list[Number]] = lambda start, stop: [],
) -> Number:
    """The integral of a function that ends with ``curve`` and is smooth between its birthdays."""
    last = curve.until(stop)
    if last is not None and last is curve.end:
        walk.extinctions += 1
    return walk.integral(function, start, last, lambda a, b: curve.birthdays(a, b) + steps(a, b))
