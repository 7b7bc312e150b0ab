"""Quadrature, endless ranges and extrapolation. Each adds its estimated error to the bound."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mat

from moivre.numeric.exact.arithmetic import (
    ONE,
    ZERO,
    Number,
    TooCostly,
    Undefined,
    high_precision,
    midpoint,
    size,
    with_error,
)

Function = Callable[[Number], Number]

NODES = 16
ROUGH = 2.0**-10
"""The tolerance of a screen, for which fewer nodes do."""
_ROUGH_NODES = 6
_CUT_ERROR = 2.0**-84  # a cut found by bisection is not exact
_DEEPEST_HALVING = 120
_BESIDE_AN_END = 48  # halvings
_SLIVER_TOLERANCE, _LARGEST_SHARE = 2.0**-46, 0.98
_PATIENCE = 20
_SETTLED_BY = 256
_LEBESGUE = 8  # interpolation at the nodes magnifies an error in the values by less than this


@cache
def _rule(count: int) -> tuple[list[Number], Any]:
    """Nodes in (0, 1), and the rows that give a mean and the last two Legendre coefficients.

    The nodes are Gauss's, rounded to short rationals so that ages and times stay exact. The
    weights are those of the rounded nodes. The last comes first, for a ``RunningIntegral``.
    """
    grid = 2**24
    with high_precision():
        roots = [float(arb.legendre_p_root(count, k)) for k in range(count)]
        nodes = [fmpq(round((1 + root) / 2 * grid), grid) for root in roots]
        basis = [[arb(2 * node - 1).legendre_p(n) for n in range(count)] for node in nodes]
        rows = arb_mat(basis).inv().tolist()
    return nodes, arb_mat([rows[0], rows[-2], rows[-1]])


def nodes_for(tolerance: float) -> int:
    return _ROUGH_NODES if tolerance >= ROUGH else NODES


class _Piece(NamedTuple):
    low: Number
    width: Number
    values: list[Number]
    """At the nodes."""
    total: Number


def _pieces(
    function: Function,
    cuts: Sequence[Number],
    count: int,
    tolerance: float,
    scale: Number,
    may_be_infinite: bool = False,
) -> Iterator[_Piece]:
    """From left to right, each small enough for a rule with ``count`` nodes.

    The error of a piece is taken as its last two Legendre coefficients, which is about the error
    of a rule with half as many nodes; a screen supposes that they go on falling. A piece is halved
    until that is within ``tolerance`` of its own size, or of ``scale`` and the pieces before it.
    """
    (nodes, weights), before = _rule(count), arb(scale)
    for start, stop in pairwise(map(midpoint, cuts)):
        waiting: list[tuple[Number, Number, Number, tuple[Number, ...]]]
        waiting, own = [(start, stop - start, before, ())], ZERO
        while waiting:
            low, width, scale, errors = waiting.pop()
            values = [function(low + width * node) for node in nodes]
            if all(value == 0 for value in values):
                yield _Piece(low, width, values, ZERO)
                continue
            mean, first, second = (weights * arb_mat(count, 1, values)).entries()
            height = size(values[2]) + size(values[-3]) + size(mean)
            scale = scale.max(height * width)
            error, bound = first.abs_lower() + second.abs_lower(), size(first) + size(second)
            fall = size(bound / (bound + height / 3)) if count < NODES else ONE
            error *= fall * width
            if error <= scale * tolerance:
                own += (total := with_error(mean * width, bound * fall * width))
                yield _Piece(low, width, values, total)
                continue
            if may_be_infinite and len(errors) == _BESIDE_AN_END:
                end, inward = (low, width) if low == start else (low + width, -width)
                total = _beside_a_pole(function, end, inward) if end in (start, stop) else None
                if total is not None:
                    own += total
                    yield _Piece(low, width, values, total)
                    continue
            is_stuck = len(errors) > _PATIENCE and 2 * error > errors[-_PATIENCE]
            if is_stuck or len(errors) == _DEEPEST_HALVING:
                raise Undefined("an integral does not converge")
            half, errors = width / 2, (*errors, error)
            waiting += [(low + half, half, scale, errors), (low, half, scale, errors)]
        before += size(own)


def _beside_a_pole(function: Function, end: Number, inward: Number) -> Number | None:
    """The integral over a sliver at whose ``end`` the function is infinite as a power is.

    So is the density of a law such as (1 - x/120)^(1/6). Each half of what is left then holds the
    same share of the one before, and the error is taken from how far that share still moves.
    """
    halves = []
    for step in (inward, inward / 2, inward / 4):
        ends = sorted((end + step / 2, end + step))
        halves.append(arb(integrate(function, ends, _SLIVER_TOLERANCE)))
    share, next_share = halves[1] / halves[0], halves[2] / halves[1]
    if not (share > 0 and share < _LARGEST_SHARE):
        return None
    total = halves[0] / (1 - share)
    return with_error(total, size(total) * size(next_share - share) / (1 - share) ** 2)


def integrate(
    function: Function, cuts: Sequence[Number], tolerance: float, scale: Number = 0
) -> Number:
    """The integral from the first cut to the last, of a function that is smooth between cuts."""
    total, own = ZERO, arb(0)
    for piece in _pieces(function, cuts, nodes_for(tolerance), tolerance, scale, True):
        total, own = total + piece.total, own + size(piece.total)
    return with_error(total, own * _cut_error(cuts))


def _cut_error(cuts: Sequence[Number]) -> Number:
    return sum((cut.rad() for cut in cuts if type(cut) is arb), _CUT_ERROR)


@cache
def _primitive() -> Any:
    """The matrix from values at the nodes to the coefficients of their integral from 0."""
    powers = fmpq_mat([[(n + 1) * node**n for n in range(NODES)] for node in _rule(NODES)[0]])
    with high_precision():
        return arb_mat(powers.inv())


class RunningIntegral:
    """The integral from one start to many ends. Within a piece, that of the interpolating curve.

    >>> with high_precision():
    ...     area = RunningIntegral(fmpq(0), 2.0**-46)
    ...     area.extend(lambda t: 3 * t * t, [fmpq(0), fmpq(5)])
    ...     float(area.up_to(fmpq(3)))
    27.0
    """

    def __init__(self, start: Number, tolerance: float) -> None:
        self._start, self._tolerance = start, tolerance
        self._pieces: list[tuple[_Piece, Number]] = []
        """Each with the integral up to it."""
        self._curves: dict[int, tuple[Any, Number]] = {}

    @property
    def end(self) -> Number:
        """How far it is known."""
        return self._pieces[-1][0].low + self._pieces[-1][0].width if self._pieces else self._start

    def extend(self, function: Function, cuts: Sequence[Number]) -> None:
        """Go on from ``end``, which is the first cut, to the last."""
        total = self._pieces[-1][1] + self._pieces[-1][0].total if self._pieces else ZERO
        found = []
        for piece in _pieces(function, cuts, NODES, self._tolerance, size(total)):
            found.append((piece, total))
            total += with_error(piece.total, size(piece.total) * _cut_error(cuts))
        self._pieces += found

    def up_to(self, place: Number) -> Number:
        """For a place past the start, and not past ``end``."""
        number = bisect_left(self._pieces, midpoint(place), key=lambda each: each[0].low) - 1
        piece, before = self._pieces[number]
        if piece.total == 0:
            return before
        if number not in self._curves:
            balls = [arb(value) for value in piece.values]
            centres = arb_mat(NODES, 1, [ball.mid() for ball in balls])
            curve = arb_poly([0, *(_primitive() * centres).entries()]) * arb(piece.width)
            blur = _LEBESGUE * max(ball.rad() for ball in balls) * piece.width
            self._curves[number] = curve, blur + piece.total.rad()
        curve, error = self._curves[number]
        share = (place - piece.low) / piece.width
        return with_error(before + curve(arb(share)), error + size(before) * _CUT_ERROR)


def to_infinity(
    block: Callable[[int, int, Number], tuple[Number, Number]], first: int, tolerance: float
) -> Number:
    """Add up blocks [0, first), [first, 2 first), [2 first, 4 first)... until the rest is nothing.

    ``block(start, stop, scale)`` gives a block's total and a measure of its absolute size. What is
    left out is bounded by supposing that blocks keep shrinking at least as fast as the last did.
    """
    total, previous = block(0, first, ZERO)
    scale, start = arb(previous), first
    while True:
        part, weight = block(start, 2 * start, scale)
        total, scale, start = total + part, scale + weight, 2 * start
        if weight == 0:
            if scale != 0 or start >= _SETTLED_BY:
                return total
        elif weight < previous:
            rest = weight * weight / (previous - weight)
            if rest <= scale * tolerance / 16:
                return with_error(total, 16 * rest)
            if start > 2**100:
                raise TooCostly("a sum or an integral converges too slowly")
        elif start > max(_SETTLED_BY, 16 * first):
            raise Undefined("a sum or an integral does not converge")
        previous = weight


def extrapolate(samples: Iterable[tuple[Number, Number]]) -> Number:
    """The value at 0 of the polynomial through these points, by Neville's scheme.

    The error is taken as the change that the first point or the last makes.

    >>> extrapolate((fmpq(1, n), 3 + fmpq(1, n)) for n in (1, 2, 3))
    3
    """
    steps, row = (list(column) for column in zip(*samples, strict=True))
    before = row
    for gap in range(1, len(steps)):
        before = row
        row = [
            (steps[k + gap] * row[k] - steps[k] * row[k + 1]) / (steps[k + gap] - steps[k])
            for k in range(len(row) - 1)
        ]
    return with_error(row[0], 4 * (size(row[0] - before[0]) + size(row[0] - before[1])))
