"""A formula as a function of the unknowns, planned once for all the claims of its exercise.

A symbol is worked out from its definition, so every identity holds at every point. One that has
no definition in these terms, such as E[Z] for an undefined Z, is an unknown of its own.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from operator import itemgetter
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy.core.function import AppliedUndef

from moivre import symbolic
from moivre.documents.scope.formula_kinds import is_name, unknown_random_variables, uses_table
from moivre.numeric.vectorised import Formula
from moivre.symbolic.binders import peel
from moivre.symbolic.columns import Column, LifeColumn
from moivre.symbolic.contents import free_letters
from moivre.symbolic.definitions import NoDefinition, definition
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation import Figure
from moivre.symbolic.payments import Due, Immediate
from moivre.symbolic.statuses import ByCause, CauseAlone
from moivre.symbolic.survival import SurvivorSlope
from moivre.symbolic.variables import CONSTANT_FORCE
from moivre.symbolic.work import counted_cache, spend, spent

Array = NDArray[Any]
Indices = Mapping[sympy.Basic, Array]
Step = Array | Callable[[Array], Array]
"""A constant, or a function of the coordinates. Its last axis runs over those that move."""

OLDEST = 170
_STEP = 1e-30  # imaginary, which gives a derivative to the last digit
_FOR_EVER = 1500  # years, where no table ends
_MOST_TERMS = 20_000
_WORK = 40
_SMOOTH_EDGES = 1.25 ** np.arange(45) - 1
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def _power(base: Array, exponent: Array) -> Any:
    """For speed: a positive number to many fixed powers is differentiated by hand."""
    if np.iscomplexobj(exponent) or not np.iscomplexobj(base) or not (base.real > 0).all():
        return np.power(base, exponent)
    return base.real[..., :1] ** exponent * (1 + exponent * (1j * base.imag / base.real))


def _exponential(power: Array) -> Any:
    return np.exp(power.real[..., :1]) * (1 + 1j * power.imag)


_FUNCTIONS: dict[type, Callable[..., Array]] = {
    sympy.Add: lambda *terms: reduce(np.add, terms),
    sympy.Mul: lambda *factors: reduce(np.multiply, factors),
    sympy.Pow: _power,
    sympy.exp: _exponential,
    sympy.log: np.log,
    sympy.floor: lambda value: np.floor(value.real + 1e-9),
    sympy.Min: lambda *values: reduce(np.minimum, values),
    sympy.Max: lambda *values: reduce(np.maximum, values),
}


class _Opaque(Exception):
    """A formula cannot be worked out from its parts."""


@dataclass(frozen=True)
class World:
    """What is assumed, and one of several arbitrary choices for the rest."""

    trial: int
    last_age: int
    assumption: str | None = None
    select_period: float = math.inf
    rate: sympy.Symbol = symbolic.RATE


@lru_cache(maxsize=4096)
def _definition(symbol: sympy.Expr) -> sympy.Expr | None:
    if isinstance(symbol, Moment) and unknown_random_variables(symbol):
        base, power = symbol.args[0].as_base_exp() if symbol.args[0].is_Pow else (None, 1)
        if isinstance(symbol, symbolic.Expectation) and power == 2:
            return symbolic.Variance(base) + symbolic.Expectation(base) ** 2
        return None
    try:
        return definition(symbol)
    except (NoDefinition, ValueError, TypeError):
        return None


@lru_cache(maxsize=1024)
def _constant(node: sympy.Expr) -> float | None:
    """Φ(1.5) is a number, though it is not worked out here."""
    if free_letters(node) or node.has(AppliedUndef, Moment) or uses_table(node):
        return None
    try:
        return float(Formula(node)())
    except (ValueError, TypeError):
        return math.nan


@dataclass(frozen=True)
class Unknown:
    """A name, a printed figure or a column of the table. A name gives way before the table does."""

    key: Hashable
    floor: float = 0
    mobility: float = 1
    scale: float = 1
    is_column: bool = False
    figure: Figure | None = field(default=None, compare=False)

    def start(self, world: World, number: int) -> Any:
        """Arbitrary values, which differ with the trial and with its number among the unknowns."""
        if self.is_column:
            wiggle = np.sin(np.arange(world.last_age + 1) * (1.7 + number + world.trial))
            return self.scale * np.exp(-np.cumsum(0.02 + 0.007 * world.trial + 0.01 * wiggle))
        arbitrary = 0.3 + 0.4 * ((number + 7 * world.trial) * 0.618034 % 1)
        return np.array([self.scale * (1 if self.figure else arbitrary)])


_RADIX = Unknown("radix", mobility=1e3, scale=2000)


@dataclass(frozen=True, eq=False)
class Plan:
    unknowns: tuple[Unknown, ...]
    owners: Array
    offsets: Array
    """For each coordinate, the number of its unknown and its age in a column."""
    moving: Array
    """Whether the value depends on it."""
    step: Step
    work: int

    def at(self, coordinates: Array) -> tuple[float, Array]:
        """The value, and its derivative by each coordinate that is ``moving``."""
        spend(self.work)
        (rows,) = self.moving.nonzero()
        point = np.zeros((len(coordinates), max(1, len(rows))), complex)
        point.real, point.imag[rows, np.arange(len(rows))] = coordinates[:, None], _STEP
        found = _run(self.step, point) + np.zeros(point.shape[1], complex)
        is_real = (abs(found.imag) < 1e-12 * (1 + abs(found.real))).all()
        return float(found[0].real) if is_real else math.nan, found.imag[: len(rows)] / _STEP


def plan_of(
    formula: sympy.Expr,
    figures: tuple[Figure, ...],
    world: World,
    known_value: Callable[[sympy.Expr], float | None] | None = None,
) -> Plan:
    with np.errstate(all="ignore"):
        return _Planner(figures, world, known_value).plan(formula)


shared_plan_of = counted_cache(512)(plan_of)


def _run(step: Step, point: Array) -> Array:
    return step(point) if callable(step) else step


def _of(function: Callable[..., Array], *parts: Step) -> Step:
    """A function of some steps, worked out now if they are all constants."""
    if not any(map(callable, parts)):
        return function(*parts)
    return lambda point: function(*[part(point) if callable(part) else part for part in parts])


class _Planner:
    def __init__(
        self,
        figures: tuple[Figure, ...],
        world: World,
        known_value: Callable[[sympy.Expr], float | None] | None,
    ) -> None:
        self._printed = {abs(each.value): each for each in figures}
        self._world, self._known_value = world, known_value
        self._rows: dict[tuple[Unknown, int], int] = {}
        self._terms = 0

    def plan(self, formula: sympy.Expr) -> Plan:
        before, step = spent(), self._value(formula, {}, True)
        unknowns = tuple(dict.fromkeys(unknown for unknown, _ in self._rows))
        owners = np.array([unknowns.index(unknown) for unknown, _ in self._rows], int)
        offsets = np.array([offset for _, offset in self._rows], int)
        moving = np.ones(len(owners), bool)
        is_count = isinstance(formula, symbolic.Survivors | symbolic.Deaths | Column)
        if (radix := self._rows.get((_RADIX, 0))) is not None and not is_count:  # it may cancel
            point = self._some_point()
            point[radix] *= 1 + _STEP * 1j
            (value,) = _run(step, point)
            moving[radix] = not abs(value.imag / _STEP) < 1e-9 * abs(value.real)
        work = spent() - before + self._terms * len(owners) // 6
        return Plan(unknowns, owners, offsets, moving, step, work)

    def _some_point(self) -> Array:
        unknowns = dict.fromkeys(unknown for unknown, _ in self._rows)
        starts = {each: each.start(self._world, number) for number, each in enumerate(unknowns)}
        return np.array([starts[each][age] for each, age in self._rows], complex)[:, None]

    def _take(self, unknown: Unknown, offsets: Array | None = None) -> Step:
        """The last axis of ``offsets`` has length 1."""
        ages = np.zeros((), int) if offsets is None else offsets[..., 0].astype(int)
        lookup = np.zeros(ages.max(initial=0) + 1, int)
        for age in set(ages.ravel().tolist()):
            lookup[age] = self._rows.setdefault((unknown, age), len(self._rows))
        return itemgetter(lookup[ages])

    def _own(self, name: sympy.Basic) -> Step:
        if name == self._world.rate or name == CONSTANT_FORCE:
            return self._take(Unknown(name, floor=0.05, scale=0.1))
        return self._take(Unknown(name, floor=1, mobility=1e3))

    def _value(self, node: sympy.Basic, indices: Indices, is_written: bool) -> Step:
        spend(_WORK)
        if node.is_Rational:
            figure = self._printed.get(abs(node)) if is_written else None
            if figure is None:
                return np.full(1, float(node))
            key = abs(figure.value), figure.unit
            printed = self._take(Unknown(key, 1, 0, abs(float(node)), figure=figure))
            return _of(np.negative, printed) if node.p < 0 else printed
        if indices and node in indices:
            return indices[node]
        if node.is_Pow and node.exp.is_Integer:
            times = int(node.exp)
            return _of(lambda base: base**times, self._value(node.base, indices, is_written))
        if type(node) in _FUNCTIONS and (not node.is_Function or len(node.args) == 1):
            parts = (self._value(part, indices, is_written) for part in node.args)
            return _of(_FUNCTIONS[type(node)], *parts)
        if node.is_NumberSymbol:
            return np.full(1, float(node))
        if not is_written or indices.keys() & free_letters(node):
            return self._worked_out(node, indices, is_written)
        known = self._known_value(node) if self._known_value and not is_name(node) else None
        if known is not None:
            return np.full(1, known)
        rows, terms = dict(self._rows), self._terms
        try:
            return self._worked_out(node, indices, is_written)
        except _Opaque:
            self._rows, self._terms = rows, terms
        constant = _constant(node)
        return self._own(node) if constant is None else np.full(1, constant)

    def _worked_out(self, node: sympy.Basic, indices: Indices, is_written: bool) -> Step:
        if isinstance(node, sympy.Sum | sympy.Integral):
            return self._total(node, indices, is_written)
        if node.is_Symbol or isinstance(node, AppliedUndef | Moment):
            is_open = not isinstance(node, Moment) or _definition(node) is None
            if is_open and not indices.keys() & free_letters(node):
                return self._own(node)
        if not isinstance(node, ActuarialSymbol):
            raise _Opaque
        if (counted := self._count(node, indices)) is not None:
            return counted
        if (simpler := _definition(node)) is None or simpler == node:
            raise _Opaque
        return self._value(simpler, indices, False)

    def _number(self, node: sympy.Basic, indices: Indices) -> Array:
        """An age, a term or a limit, which no unknown may move."""
        if node.is_Rational or node == sympy.oo:
            return np.full(1, float(node))
        if not free_letters(node) <= indices.keys() or node.has(ActuarialSymbol, AppliedUndef):
            raise _Opaque
        return _run(self._value(node, indices, False), np.empty(0)).real

    def _total(self, total: sympy.Expr, indices: Indices, is_written: bool) -> Step:
        body, (index, *limits) = peel(total)
        ends = [self._number(limit, indices) for limit in limits]
        if len(ends) != 2 or any(end.size > 1 for end in ends) or len(indices) > 1:
            raise _Opaque
        first, last = (end.item() for end in ends)
        is_endless, is_sum = last == math.inf, isinstance(total, sympy.Sum)
        if is_endless:
            last = first + self._span(body, index)
        if not -1 <= last - first <= _MOST_TERMS:
            raise _Opaque
        if is_sum:
            points = np.arange(first, last + 0.5)
            weights = np.ones(len(points))
        else:
            if last < first:
                raise _Opaque
            years = _SMOOTH_EDGES + first if last - first > OLDEST else np.arange(first // 1, last)
            edges = np.unique(np.clip([first, *years, last], first, last))
            halves = np.diff(edges)[:, None] / 2
            points, weights = edges[:-1, None] + halves * (1 + _NODES), halves * _WEIGHTS
        if points.size * math.prod(each.size for each in indices.values()) > _MOST_TERMS:
            raise _Opaque
        self._terms += points.size * math.prod(each.size for each in indices.values())
        shape = (-1, *[1] * (len(indices) + 1))
        values = self._value(body, {**indices, index: points.reshape(shape)}, is_written)
        if uses_table(body) and not is_written:
            values = _of(lambda each: np.where(np.isfinite(each), each, 0), values)
        terms = _of(np.multiply, values, weights.reshape(shape))
        if is_endless:
            some = _run(terms, self._some_point())
            if not np.all(abs(some[-1]) <= 1e-9 * abs(some.sum(axis=0))):
                raise _Opaque
        return _of(lambda each: each.sum(axis=0), terms)

    def _span(self, body: sympy.Expr, index: sympy.Symbol) -> float:
        """How far the index must run for everybody to have died."""
        if not uses_table(body) or self._world.assumption == "constant-force":
            return _FOR_EVER
        ages = (life.age for life in body.atoms(symbolic.Life, symbolic.SelectLife))
        youngest = min((age.as_coeff_Add()[0] for age in ages), default=0)
        steps = (each.as_coeff_Mul()[0] for each in body.atoms(sympy.Mul) if each.has(index))
        frequency = max((step.q for step in steps if step.is_Rational), default=1)
        return float(self._world.last_age + 2 - min(youngest, OLDEST)) * min(frequency, 52)

    def _count(self, symbol: ActuarialSymbol, indices: Indices) -> Step | None:
        """The symbols that are read straight from the survivors and the exits."""
        status = getattr(symbol, "status", None)
        life = status.life if isinstance(status, ByCause | CauseAlone) else status
        if not isinstance(life, symbolic.Life | symbolic.SelectLife):
            return None
        alone = status.cause if isinstance(status, CauseAlone) else None
        kind, age = type(symbol), self._number(life.age, indices)
        if isinstance(status, ByCause):
            if kind not in (symbolic.Death, symbolic.Deaths):
                return None
            start = age + self._number(symbol.deferment, indices)
            exits = self._exits(status.cause, start, start + self._number(symbol.term, indices))
            alive = self._survivors(life, None, age, indices)
            if kind is symbolic.Death:
                return _of(np.divide, exits, alive)
            return _of(np.multiply, exits, self._take(_RADIX))
        if isinstance(symbol, Column) and not indices and symbol.order.is_Integer:
            is_yearly = symbol.timing == (Due() if kind is LifeColumn else Immediate())
            return self._summed(symbol, age.item()) if is_yearly and status is life else None
        if kind is symbolic.Survival:
            then = age + self._number(symbol.term, indices)
            alive = self._survivors(life, alone, age, indices)
            return _of(np.divide, self._survivors(life, alone, then, indices), alive)
        if kind in (symbolic.Survivors, SurvivorSlope):
            is_slope = kind is SurvivorSlope
            if is_slope and not indices and self._world.assumption != "constant-force":
                raise _Opaque  # at a whole age, a yearly table has no force to speak of
            alive = self._survivors(life, alone, age, indices, is_slope)
            return _of(np.multiply, alive, self._take(_RADIX))
        return None

    def _summed(self, column: Column, age: float) -> Step:
        """For speed: a column of any order is one weighted sum."""
        order, last = int(column.order), self._world.last_age
        years = np.arange(max(1, last + 1 - age) if order >= 0 else 1)
        ages = (age + years)[:, None]
        weights = np.prod([(years + n) / n for n in range(1, order + 1)], axis=0).reshape(-1, 1)
        rate, growth = (self._value(each, {}, False) for each in (column.rate, column.growth))
        counts = self._survivors(column.status, None, ages, {})
        if not isinstance(column, LifeColumn):
            later = self._survivors(column.status, None, ages + 1, {})
            counts = _of(lambda now, then, i: (now - then) / (1 + i), counts, later, rate)
        self._terms += len(years)

        def total(count: Array, i: Array, growing: Array, radix: Array) -> Any:
            entries = count * _power((1 + growing) / (1 + i), ages) * weights
            return entries.sum(axis=0) * radix

        return _of(total, counts, rate, growth, self._take(_RADIX))

    def _column(self, key: Hashable, whole: Array, scale: float = 1) -> Step:
        """Past the last age it is 0."""
        if np.any(whole < 0):
            raise _Opaque
        last = self._world.last_age
        is_alive = whole <= last
        ages = np.where(is_alive, whole, whole.min(initial=last))  # no unknown is met in vain
        counts = self._take(Unknown(key, scale=scale, is_column=True), ages)
        return counts if is_alive.all() else _of(np.multiply, counts, is_alive)

    def _survivors(
        self, life: Any, cause: Any, age: Array, indices: Indices, is_slope: bool = False
    ) -> Step:
        """For a radix of 1."""
        assumption, last = self._world.assumption, self._world.last_age
        if assumption == "constant-force" and cause is None:
            force = self._own(CONSTANT_FORCE)
            alive = _of(lambda each: _exponential(-each * np.minimum(age, 1e6)), force)
            return _of(lambda each, share: -each * share, force, alive) if is_slope else alive
        whole = np.floor(np.minimum(age, OLDEST + 1) + 1e-9)
        part = np.clip(age - whole, 0, 1)
        at_start = self._at_birthday(life, cause, whole)
        if not is_slope and np.all(part < 1e-9):
            return at_start

        def between(start: Array, end: Array) -> Any:
            if assumption in ("constant-force", "constant-force-yearly"):
                found = start * _power(end / start, part)
                found = found * np.log(end / start) if is_slope else found
            elif assumption == "balducci":
                found = 1 / ((1 - part) / start + part / end)
                found = found**2 * (1 / start - 1 / end) if is_slope else found
            else:
                found = end - start if is_slope else start + part * (end - start)
            return np.where(whole < last, found, start * closing)

        closing = (whole == last) * (-1 if is_slope else 1 - part)
        return _of(between, at_start, self._at_birthday(life, cause, whole + 1))

    def _at_birthday(self, life: Any, cause: Any, whole: Array) -> Step:
        if not isinstance(life, symbolic.SelectLife):
            return self._column(("l", cause), whole)
        chosen = self._number(life.selected_at, {}).item()
        is_select = whole < chosen + self._world.select_period
        past = self._world.last_age + 1
        columns = (
            self._column((name, cause), np.where(within, whole, past))
            for name, within in ((chosen, is_select), ("l", ~is_select))
            if within.any()
        )
        return _of(_FUNCTIONS[sympy.Add], *columns)

    def _exits(self, cause: sympy.Basic, start: Array, end: Array) -> Step:
        """Spread evenly over each year of age."""
        end = np.maximum(start, np.minimum(end, self._world.last_age))
        years: list[Step] = [np.zeros(1)]
        for year in range(math.ceil(np.max(end - np.floor(start)))):
            whole = np.floor(start) + year
            share = np.clip(np.minimum(end, whole + 1) - np.maximum(start, whole), 0, 1)
            years.append(_of(np.multiply, share, self._column(("d", cause), whole, 1 / 200)))
        return _of(_FUNCTIONS[sympy.Add], *years)
