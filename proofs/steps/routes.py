"""Routes: lists of moves, made on both sides of a claim until the two meet.

A route that arrives is pruned, one move at a time, to the moves that it needs. So every reason
given was used, and the algebra that closes the gap needs nothing that is not named.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy

from moivre import symbolic as s
from moivre.proofs.derivation.workspace import Premises
from moivre.proofs.steps import assumptions, calculus, columns, covers, elementary, moments, sums
from moivre.proofs.steps.comparison import equal_by_algebra, with_end_terms_apart
from moivre.proofs.steps.lines import Reason
from moivre.proofs.steps.moves import Move, Rewrite, Scene
from moivre.symbolic.columns import Column
from moivre.symbolic.covers import Cover
from moivre.symbolic.lifetimes import Moment

Sides = tuple[sympy.Expr, ...]


@dataclass(frozen=True)
class Route:
    """Each ``shown`` move makes a line. The ``silent`` ones join in the reason of the last gap."""

    shown: tuple[Move, ...]
    silent: tuple[Move, ...] = elementary.DEFINITIONS
    kept: tuple[Move, ...] = ()
    """Moves that a reader wants to see even if the last gap could do without them."""


_CALCULUS = (sums.without_end, sums.by_cases, calculus.differentiated, calculus.by_parts)
_TELESCOPING = (
    sums.all_deaths,
    elementary.differences,
    elementary.deaths_by_survivors,
    sums.shifted,
)
_OPENING = (*covers.COMPOUNDS, covers.endowments)

DEFINITIONS = Route(
    (
        calculus.differentiated,
        *elementary.SURVIVAL,
        elementary.FORCE,
        assumptions.survivors,
        *elementary.INTEREST[:-1],
    ),
    elementary.INTEREST[-1:],
)
SUMS = Route(
    (
        *_OPENING,
        covers.as_sums,
        covers.as_sums_throughout,
        *_CALCULUS,
        *_TELESCOPING,
        sums.evaluated,
    )
)
OUTER_SUMS = Route(
    (moments.by_linearity, *_OPENING, covers.as_sums, *_CALCULUS, *_TELESCOPING, sums.evaluated)
)
COLUMN_SUMS = Route(
    (
        *_OPENING,
        covers.as_sums,
        sums.without_end,
        columns.summands_in_columns,
        *_TELESCOPING,
    ),
    kept=(columns.summands_in_columns,),
)
PAYMENTS = Route((*_OPENING, covers.as_sums, covers.payments_certain, *_TELESCOPING))
ORDERS = Route((covers.summed_columns, sums.shifted))
BY_PARTS = Route((columns.as_differences, *_TELESCOPING))
LAW = Route((*_OPENING, covers.as_sums, sums.by_cases, assumptions.law_in_sums, sums.evaluated))
FORCES = Route((*_OPENING, covers.as_sums, assumptions.forces))
YEARS = Route(
    (
        *_OPENING,
        covers.year_by_year,
        assumptions.within_a_year,
        sums.chained,
        covers.as_sums,
        *_TELESCOPING,
    ),
    kept=(sums.chained,),
)
_RELATIONS = (
    moments.by_linearity,
    *covers.COMPOUNDS,
    calculus.differentiated,
    covers.moments_as_covers,
    assumptions.known_forms,
)
RELATIONS = Route((*_RELATIONS, covers.by_annuities, covers.in_advance))
RECURSION = Route((*_RELATIONS, covers.one_year_on, columns.at_one_age))
_IN_COLUMNS = (covers.endowments, sums.split, columns.in_columns, columns.columns_summed)
_AMONG_COLUMNS = (columns.in_life_columns, columns.at_one_age)
COLUMNS = Route((*_RELATIONS, *_IN_COLUMNS, *_AMONG_COLUMNS))
RESERVES = Route((covers.reserves, *_IN_COLUMNS, columns.premiums_in_columns, *_AMONG_COLUMNS))
NAMING = Route((*_RELATIONS, covers.sums_as_covers, *_IN_COLUMNS, *_AMONG_COLUMNS))


def routes_for(sides: Sides) -> Iterator[Route]:
    """From first principles for a claim that is linear in its covers; else by known relations."""
    claim = sympy.Tuple(*sides)
    summed = (Cover, Moment, s.CurtateExpectation, s.CompleteExpectation, s.YearsLived)
    compound = claim.has(s.Premium, s.Accumulation, s.Variance, s.Covariance)
    has_sums = any(column.order != -1 for column in claim.atoms(Column))
    if not (compound or has_sums or claim.has(*summed, sympy.Sum, sympy.Integral)):
        yield DEFINITIONS
    by_columns = (COLUMN_SUMS, ORDERS, BY_PARTS) if has_sums else ()
    principles: tuple[Route, ...] = (*by_columns, OUTER_SUMS, YEARS, LAW, FORCES, PAYMENTS, SUMS)
    relations: tuple[Route, ...] = (RECURSION, RELATIONS, COLUMNS, NAMING)
    if claim.has(s.Reserve):
        principles, relations = (), (RECURSION, RELATIONS, RESERVES, COLUMNS)
    if not all(column.order.is_Integer for column in claim.atoms(Column)):
        relations = (RECURSION,)
    linear = not compound and all(map(_is_linear, sides))
    yield from (*principles, *relations) if linear else (*relations, *principles)


def _is_linear(formula: sympy.Expr) -> bool:
    def degree(part: sympy.Expr) -> int:
        if part.is_Add or part.is_Mul:
            return (max if part.is_Add else sum)(map(degree, part.args))
        if part.is_Pow:
            return 2 * degree(part.base)
        summed = isinstance(part, Column) and part.order != -1
        return int(summed or part.has(Cover, Moment, sympy.Sum, sympy.Integral))

    return degree(formula) <= 1


@dataclass(frozen=True)
class Path:
    """The lines made from each side, and how the last two meet."""

    lines: tuple[tuple[Rewrite, ...], ...]
    silent: tuple[Reason, ...]
    end_terms: bool
    used: tuple[tuple[int, int], ...]
    """The moves that changed something: each one's place in the route, and the side."""


@lru_cache(maxsize=10_000)
def _made(move: Move, side: sympy.Expr, scene: Scene) -> Rewrite | None:
    try:
        return move(side, scene)
    except (TypeError, ValueError, NotImplementedError):
        # SymPy refuses some rewritings, such as one that compares a time with infinity.
        return None


def _walk(
    route: Route, sides: Sides, premises: Premises, skipped: set[tuple[int, int]]
) -> Path | None:
    lines: tuple[list[Rewrite], ...] = ([], [])
    silent, used = [], []
    for place, move in enumerate((*route.shown, *route.silent)):
        scene = Scene(sides, premises)
        for number, side in enumerate(scene.sides):
            if (place, number) not in skipped and (made := _made(move, side, scene)):
                sides = (made[0], sides[1]) if number == 0 else (sides[0], made[0])
                used.append((place, number))
                if place < len(route.shown):
                    lines[number].append(made)
                else:
                    silent.append(made[1])
    for end_terms, last in enumerate((sides, with_end_terms_apart(sides))):
        if equal_by_algebra(*last, premises.given):
            return Path(tuple(map(tuple, lines)), tuple(silent), bool(end_terms), tuple(used))
    return None


def paths(route: Route, sides: Sides, premises: Premises) -> list[Path]:
    """The route with d = 1 - v and with d = i v; first the one that needs fewer moves."""
    path = _pruned(route, sides, premises)
    if path is None:
        return []
    moves = (*route.shown, *route.silent)
    if not {elementary.d_by_v, moves[-1]} <= {moves[place] for place, _ in path.used}:
        return [path]
    shown, silent = (
        tuple(elementary.d_by_i if move is elementary.d_by_v else move for move in part)
        for part in (route.shown, route.silent)
    )
    other = _pruned(Route(shown, silent, route.kept), sides, premises)
    return sorted(filter(None, (path, other)), key=lambda found: len(found.used))


def _pruned(route: Route, sides: Sides, premises: Premises) -> Path | None:
    """The route with every move left out that it can do without."""
    skipped: set[tuple[int, int]] = set()
    path = _walk(route, sides, premises, skipped)
    tried: set[frozenset[tuple[int, int]]] = set()
    while path:
        untried = [group for group in _groups(path.used, route) if group not in tried]
        if not untried:
            break
        tried.add(untried[0])
        if shorter := _walk(route, sides, premises, skipped | untried[0]):
            path, skipped = shorter, skipped | untried[0]
    return path


def _groups(used: Sequence[tuple[int, int]], route: Route) -> Iterator[frozenset[tuple[int, int]]]:
    """A move on both sides and then on each: the lines first, and the latest first."""
    shown = len(route.shown)
    for place, _ in sorted(used, key=lambda move: (move[0] >= shown, -move[0])):
        if place < shown and route.shown[place] in route.kept:
            continue
        yield frozenset({(place, 0), (place, 1)})
        if {(place, 0), (place, 1)} <= set(used):
            yield from (frozenset({(place, number)}) for number in (1, 0))
