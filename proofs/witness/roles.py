"""What each letter of a claim stands for, judged by where it stands and then by its name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic
from moivre.numeric.exact.point import lifetime_name, variables
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import Cover
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.node import Node
from moivre.symbolic.statuses import Staying, Transition
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import OMEGA


class Role(Enum):
    AGE = auto()
    TERM = auto()
    """A term, a deferment or a count: whole."""
    TIME = auto()
    """A time that may be fractional."""
    FREQUENCY = auto()
    RATE = auto()
    AMOUNT = auto()
    LIFETIME = auto()
    OMEGA = auto()


_AGES = {"x", "y", "z"}
_TIMES = {"t", "s", "u", "tau"}
_TERMS = {"n", "m", "h", "k"}
_RATES = {"i", "theta", "mu", "delta", "lambda", "lamda"}
_OFTEN_RATES = {"r", "g", "j", "alpha", "beta", "gamma", "rho", "sigma", "v", "d"}
_PLACES = {
    **dict.fromkeys(["age", "selected_at"], "age"),
    **dict.fromkeys(["term", "deferment", "duration", "time", "wait", "order", "at"], "time"),
    **dict.fromkeys(["frequency", "steps"], "frequency"),
    **dict.fromkeys(["rate", "growth"], "rate"),
}
_YEARLY = (Cover, Column, symbolic.Accumulation, symbolic.CurtateExpectation)
_COUNTING = (sympy.binomial, sympy.factorial)
_CASES = (sympy.Piecewise, sympy.Min, sympy.Max, sympy.Abs, sympy.floor, sympy.ceiling)
_CALCULUS = (sympy.Integral, sympy.Derivative, sympy.Limit, symbolic.Lifetime, symbolic.Continuous)
_INEQUALITIES = (sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge)
_OLDEST = 150


@dataclass(frozen=True)
class Letters:
    """What must be chosen to make a point for a claim."""

    roles: Mapping[str, Role] = field(hash=False)
    counted: frozenset[str]
    """Times that stand where years are counted, so that an author may well mean them whole."""
    differentiated: frozenset[str]
    functions: Mapping[str, int] = field(hash=False)
    """Each unknown function, with its number of arguments."""
    smooth: frozenset[str]
    """The functions that must be smooth. Any other can take the values that are stated."""
    has_cases: bool
    oldest_literal: int
    has_plain_lives: bool = True
    """Whether it has a symbol that names no state."""

    def named(self, *roles: Role) -> list[str]:
        return [name for name, role in self.roles.items() if role in roles]


def name_of(variable: sympy.Basic) -> str:
    return str(variable.name) if variable.is_Symbol else lifetime_name(variable)


class _Survey:
    """The places in which each letter stands."""

    def __init__(self) -> None:
        self.places: defaultdict[sympy.Basic, set[str]] = defaultdict(set)
        self.kinds: set[type] = set()
        self.functions: dict[str, int] = {}
        self.oldest = 0

    def visit(self, node: sympy.Basic, place: str = "") -> None:
        if node.is_Symbol:
            self.places[node].add(place)
        elif node.is_Rational:
            if place in ("age", "time", "count") and self.oldest < node.p // node.q <= _OLDEST:
                self.oldest = node.p // node.q
        elif node.is_Add or node.is_Mul:
            for part in node.args:
                self.visit(part, place)
        else:
            self.kinds.add(type(node))
            self._mark(node)
            for part, inner in self._parts(node, place):
                self.visit(part, inner)

    def _mark(self, node: sympy.Basic) -> None:
        if isinstance(node, AppliedUndef):
            self.functions[node.name] = len(node.args)
        elif isinstance(node, sympy.Derivative):
            for variable in node.variables:
                self.places[variable].add("differentiated")
        elif isinstance(node, (*_YEARLY, symbolic.Reserve)):
            for variable in variables(node):
                self.places[variable].add("yearly")

    @staticmethod
    def _parts(node: sympy.Basic, place: str) -> Iterable[tuple[sympy.Basic, str]]:
        if isinstance(node, Node):
            return [(getattr(node, name), _PLACES.get(name, "")) for name in node._positions]
        if isinstance(node, sympy.Sum | sympy.Product | sympy.Integral):
            inner = "time" if isinstance(node, sympy.Integral) else "count"
            return [(node.function, ""), *((e, inner) for _, *ends in node.limits for e in ends)]
        if node.is_Pow:
            return [(node.base, place), (node.exp, "exponent")]
        if isinstance(node, _COUNTING):
            place = "count"
        elif isinstance(node, sympy.log):
            place = "level" if place == "time" else ""
        return [(part, place) for part in node.args]

    def has(self, kinds: tuple[type, ...]) -> bool:
        return any(issubclass(kind, kinds) for kind in self.kinds)


def _role(variable: sympy.Basic, places: set[str]) -> Role:
    if not variable.is_Symbol:
        return Role.LIFETIME
    letter = variable.name.split("_")[0].rstrip("'′*0123456789")
    is_time = not places.isdisjoint({"age", "time", "count"})
    if variable.name == OMEGA.name:
        return Role.OMEGA
    if "frequency" in places:
        return Role.FREQUENCY
    if "rate" in places or (not is_time and (letter in _RATES or "level" in places)):
        return Role.RATE  # the level z of Pr(v^T ≤ z), in the time -ln(z)/δ, is as small
    if letter in _AGES and ("age" in places or (letter != "z" and not is_time)):
        return Role.AGE
    if letter in _TIMES or (is_time and (letter == "r" or "within a year" in places)):
        return Role.TIME
    if is_time or letter in _TERMS or "exponent" in places:
        return Role.TERM
    return Role.RATE if letter in _OFTEN_RATES else Role.AMOUNT


@lru_cache(maxsize=1024)
def _calls_a_function(condition: sympy.Basic) -> bool:
    return bool(condition.has(AppliedUndef))


def _smooth(claim: sympy.Basic, conditions: tuple[sympy.Basic, ...]) -> frozenset[str]:
    def names(parts: Iterable[sympy.Basic]) -> frozenset[str]:
        return frozenset(call.name for part in parts for call in part.atoms(AppliedUndef))

    whole = sympy.Tuple(claim, *conditions)
    varying = whole.atoms(sympy.Integral, sympy.Derivative, sympy.Limit, sympy.Lambda, Moment)
    return names([whole]) - (names(c for c in conditions if c.is_Equality) - names(varying))


@lru_cache(maxsize=16)
def survey(claim: sympy.Basic, conditions: tuple[sympy.Basic, ...] = ()) -> Letters:
    """The letters of a claim and of its conditions, in alphabetical order."""
    found, free = _Survey(), set(variables(claim))
    found.visit(claim)
    has_cases = found.has(_CASES) or any(not variable.is_Symbol for variable in free)
    is_rounded = found.has((sympy.floor, sympy.ceiling)) and found.has((symbolic.Lifetime,))
    counts_years = is_rounded or found.has((symbolic.CurtateLifetime,))
    for condition in conditions:
        if isinstance(condition, _INEQUALITIES) and condition.gts == 1:
            found.places[condition.lts].add("within a year")
        if not variables(condition) <= free or _calls_a_function(condition):
            found.visit(condition)
            free |= variables(condition)
    places = {name_of(variable): found.places[variable] for variable in free}
    return Letters(
        roles={name_of(v): _role(v, found.places[v]) for v in sorted(free, key=name_of)},
        counted=frozenset(n for n in places if counts_years or places[n] & {"yearly", "count"}),
        differentiated=frozenset(n for n in places if "differentiated" in places[n]),
        functions=dict(sorted(found.functions.items())),
        smooth=_smooth(claim, conditions)
        if found.functions and found.has(_CALCULUS)
        else frozenset(),
        has_cases=has_cases,
        oldest_literal=found.oldest,
        has_plain_lives=any(
            not isinstance(symbol.status, Transition | Staying)
            for part in (claim, *conditions)
            for symbol in parts_of(part, LifeSymbol)
        ),
    )
