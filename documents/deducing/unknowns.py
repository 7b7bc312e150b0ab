"""Formulas as functions of all that an exercise leaves open: survivors, the rate, its own names.

A symbol is worked out from its definition, so every identity holds at every point. One that has
no definition in these terms, such as E[Z] for an undefined Z, is an unknown of its own.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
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
from moivre.symbolic.work import spend

Array = NDArray[Any]
Indices = Mapping[sympy.Basic, Array]

OLDEST = 170
_STEP = 1e-30  # imaginary, which gives a derivative to the last digit
_FOR_EVER = 1500  # years, where no table ends
_MOST_TERMS = 20_000
_WORK = 40
_SMOOTH_EDGES = 1.25 ** np.arange(45) - 1
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_FUNCTIONS: dict[type, Callable[..., Array]] = {
    sympy.Add: lambda *terms: reduce(np.add, terms),
    sympy.Mul: lambda *factors: reduce(np.multiply, factors),
    sympy.Pow: np.power,
    sympy.exp: np.exp,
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


class Unknowns:
    """A point in the space of unknowns, which grows as formulas are met.

    Each printed figure is a coordinate too, so that its rounding can be followed.
    """

    def __init__(
        self, world: World, known_value: Callable[[sympy.Expr], float | None] | None = None
    ) -> None:
        self.values, self.floors, self.mobility = np.empty(0), np.empty(0), np.empty(0)
        """``floors`` is 0 for what stays positive, and ``mobility`` for a printed figure."""
        self.figures: dict[int, Figure] = {}
        self._world, self._known_value = world, known_value
        self._places: dict[Hashable, int] = {}
        self._constants: dict[sympy.Basic, float | None] = {}
        self._opaque: set[sympy.Basic] = set()
        self._printed: dict[sympy.Expr, Figure] = {}
        self._moving = np.empty(0, int)
        self._met: set[int] | None = None

    def used_by(self, formula: sympy.Expr, figures: tuple[Figure, ...]) -> Array:
        """The coordinates on which a formula depends."""
        self._met = set()
        self.at(formula, figures, np.full(1, -1))
        met, self._met = self._met, None
        is_count = isinstance(formula, symbolic.Survivors | symbolic.Deaths | Column)
        if (radix := self._places.get("radix")) in met and not is_count:  # it may cancel
            value, (slope,) = self.at(formula, figures, np.full(1, radix))
            met -= {radix} if abs(slope * self.values[radix]) < 1e-9 * abs(value) else set()
        return np.array(sorted(met), int)

    def at(
        self, formula: sympy.Expr, figures: tuple[Figure, ...], moving: Array
    ) -> tuple[float, Array]:
        """The value, and its derivative by each of these coordinates."""
        self._printed = {abs(each.value): each for each in figures}
        self._moving = moving if len(moving) else np.full(1, -1)
        with np.errstate(all="ignore"):
            found = np.broadcast_to(self._value(formula, {}, True), self._moving.shape)
        is_real = np.all(abs(found.imag) < 1e-12 * (1 + abs(found.real)))
        return float(found[0].real) if is_real else math.nan, found.imag[: len(moving)] / _STEP

    def _place(self, key: Hashable, start: Callable[[], Any], floor: float, mobility: float) -> int:
        if key not in self._places:
            self._places[key], values = len(self.values), np.atleast_1d(start())
            self.values = np.append(self.values, values)
            self.floors = np.append(self.floors, np.full(len(values), floor))
            self.mobility = np.append(self.mobility, np.full(len(values), mobility))
        return self._places[key]

    def _take(self, places: Any) -> Array:
        """The last axis, of length 1 in ``places``, runs over the coordinates that move."""
        if self._met is not None:
            self._met.update(np.ravel(places).tolist())
        found: Array = self.values[places] + (places == self._moving) * (_STEP * 1j)
        return found

    def _own(self, name: sympy.Basic) -> Array:
        """A name gives way before the table does."""
        arbitrary = 0.3 + 0.4 * ((len(self._places) + 7 * self._world.trial) * 0.618034 % 1)
        if name == self._world.rate or name == CONSTANT_FORCE:
            return self._take(self._place(name, lambda: arbitrary / 10, 0.05, 1))
        return self._take(self._place(name, lambda: arbitrary, 1, 1e3))

    def _value(self, node: sympy.Basic, indices: Indices, is_written: bool) -> Array:
        spend(_WORK)
        if node.is_Rational:
            figure = self._printed.get(abs(node)) if is_written else None
            if figure is None:
                return np.full(1, float(node), complex)
            place = self._place((abs(figure.value), figure.unit), lambda: abs(float(node)), 1, 0)
            self.figures[place] = figure
            return self._take(place) * (-1 if node.p < 0 else 1)
        if indices and node in indices:
            return indices[node]
        if node.is_Pow and node.exp.is_Integer:
            return self._value(node.base, indices, is_written) ** int(node.exp)
        if type(node) in _FUNCTIONS and (not node.is_Function or len(node.args) == 1):
            return _FUNCTIONS[type(node)](*(self._value(a, indices, is_written) for a in node.args))
        if node.is_NumberSymbol:
            return np.full(1, float(node), complex)
        if not is_written or indices.keys() & free_letters(node):
            return self._worked_out(node, indices, is_written)
        if self._known_value and not is_name(node):
            if node not in self._constants:
                self._constants[node] = self._known_value(node)
            if (constant := self._constants[node]) is not None:
                return np.full(1, constant, complex)
        if node not in self._opaque:
            met = None if self._met is None else set(self._met)
            try:
                return self._worked_out(node, indices, is_written)
            except _Opaque:
                self._met = met
                self._opaque.add(node)
        constant = _constant(node)
        return self._own(node) if constant is None else np.full(1, constant, complex)

    def _worked_out(self, node: sympy.Basic, indices: Indices, is_written: bool) -> Array:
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
        return self._value(node, indices, False).real

    def _total(self, total: sympy.Expr, indices: Indices, is_written: bool) -> Array:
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
        spend(points.size * len(self._moving) * math.prod(e.size for e in indices.values()) // 6)
        shape = (-1, *[1] * (len(indices) + 1))
        terms = self._value(body, {**indices, index: points.reshape(shape)}, is_written)
        terms = np.nan_to_num(terms) if uses_table(body) and not is_written else terms
        terms = terms * weights.reshape(shape)
        if is_endless and not np.all(abs(terms[-1]) <= 1e-9 * abs(terms.sum(axis=0))):
            raise _Opaque
        found: Array = terms.sum(axis=0)
        return found

    def _span(self, body: sympy.Expr, index: sympy.Symbol) -> float:
        """How far the index must run for everybody to have died."""
        if not uses_table(body) or self._world.assumption == "constant-force":
            return _FOR_EVER
        ages = (life.age for life in body.atoms(symbolic.Life, symbolic.SelectLife))
        youngest = min((age.as_coeff_Add()[0] for age in ages), default=0)
        steps = (each.as_coeff_Mul()[0] for each in body.atoms(sympy.Mul) if each.has(index))
        frequency = max((step.q for step in steps if step.is_Rational), default=1)
        return float(self._world.last_age + 2 - min(youngest, OLDEST)) * min(frequency, 52)

    def _count(self, symbol: ActuarialSymbol, indices: Indices) -> Array | None:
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
            return exits / alive if kind is symbolic.Death else exits * self._radix()
        if isinstance(symbol, Column) and not indices and symbol.order.is_Integer:
            is_yearly = symbol.timing == (Due() if kind is LifeColumn else Immediate())
            return self._summed(symbol, age.item()) if is_yearly and status is life else None
        if kind is symbolic.Survival:
            then = age + self._number(symbol.term, indices)
            alive = self._survivors(life, alone, age, indices)
            return self._survivors(life, alone, then, indices) / alive
        if kind in (symbolic.Survivors, SurvivorSlope):
            is_slope = kind is SurvivorSlope
            if is_slope and not indices and self._world.assumption != "constant-force":
                raise _Opaque  # at a whole age, a yearly table has no force to speak of
            return self._survivors(life, alone, age, indices, is_slope) * self._radix()
        return None

    def _summed(self, column: Column, age: float) -> Array:
        """For speed: a column of any order is one weighted sum."""
        order, last = int(column.order), self._world.last_age
        years = np.arange(max(1, last + 1 - age) if order >= 0 else 1)
        ages = (age + years)[:, None]
        discount = 1 / (1 + self._value(column.rate, {}, False))
        counts = self._survivors(column.status, None, ages, {})
        if not isinstance(column, LifeColumn):
            counts = (counts - self._survivors(column.status, None, ages + 1, {})) * discount
        weights = np.prod([(years + n) / n for n in range(1, order + 1)], axis=0)
        growth = 1 + self._value(column.growth, {}, False)
        entries = counts * (discount * growth) ** ages * np.reshape(weights, (-1, 1))
        spend(entries.size // 6)
        total: Array = entries.sum(axis=0) * self._radix()
        return total

    def _radix(self) -> Array:
        return self._take(self._place("radix", lambda: 1000.0 + self._world.trial, 0, 1e3))

    def _column(self, key: Hashable, whole: Array, shape: Callable[[Array], Array]) -> Array:
        """Past the last age every column is 0."""
        if np.any(whole < 0):
            raise _Opaque
        last = self._world.last_age
        first = self._place(key, lambda: shape(np.arange(last + 1)), 0, 1)
        places = np.where(
            whole <= last, whole, whole.min(initial=last)
        )  # no unknown is met in vain
        return self._take(first + places.astype(int)) * (whole <= last)

    def _arbitrary_survivors(self, ages: Array) -> Array:
        wiggle = np.sin(ages * (1.7 + len(self._places) + self._world.trial))
        found: Array = np.exp(-np.cumsum(0.02 + 0.007 * self._world.trial + 0.01 * wiggle))
        return found

    def _survivors(
        self, life: Any, cause: Any, age: Array, indices: Indices, is_slope: bool = False
    ) -> Array:
        """For a radix of 1."""
        assumption = self._world.assumption
        if assumption == "constant-force" and cause is None:
            force = self._own(CONSTANT_FORCE)
            alive: Array = np.exp(-force * np.minimum(age, 1e6)) * (-force if is_slope else 1)
            return alive
        whole = np.floor(np.minimum(age, OLDEST + 1) + 1e-9)
        part = np.clip(age - whole, 0, 1)
        start = self._at_birthday(life, cause, whole, indices)
        if not is_slope and np.all(part < 1e-9):
            return start
        end = self._at_birthday(life, cause, whole + 1, indices)
        if assumption in ("constant-force", "constant-force-yearly"):
            found = start * (end / start) ** part
            slope = found * np.log(end / start)
        elif assumption == "balducci":
            found = 1 / ((1 - part) / start + part / end)
            slope = found**2 * (1 / start - 1 / end)
        else:
            found, slope = start + part * (end - start), end - start
        last = self._world.last_age
        closing = np.where(whole == last, -start if is_slope else start * (1 - part), 0)
        return np.where(whole < last, slope if is_slope else found, closing)

    def _at_birthday(self, life: Any, cause: Any, whole: Array, indices: Indices) -> Array:
        if not isinstance(life, symbolic.SelectLife):
            return self._column(("l", cause), whole, self._arbitrary_survivors)
        chosen = self._number(life.selected_at, {}).item()
        is_select = whole < chosen + self._world.select_period
        past = self._world.last_age + 1
        columns = (
            self._column((name, cause), np.where(within, whole, past), self._arbitrary_survivors)
            for name, within in ((chosen, is_select), ("l", ~is_select))
            if within.any()
        )
        return reduce(np.add, columns)

    def _exits(self, cause: sympy.Basic, start: Array, end: Array) -> Array:
        """Spread evenly over each year of age."""
        end = np.minimum(end, self._world.last_age)
        if not np.all(start <= end):
            end = np.maximum(start, end)
        found = np.zeros(1, complex)
        for year in range(math.ceil(np.max(end - np.floor(start)))):
            whole = np.floor(start) + year
            share = np.clip(np.minimum(end, whole + 1) - np.maximum(start, whole), 0, 1)
            column = self._column(("d", cause), whole, lambda a: self._arbitrary_survivors(a) / 200)
            found = found + share * column
        return found
