"""Quadrature, endless ranges and extrapolation. Each adds its estimated error to the bound."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from flint import arb, arb_mat, fmpq

from moivre.numeric.exact.arithmetic import (
    ZERO,
    Number,
    TooCostly,
    Undefined,
    midpoint,
    size,
    with_error,
)

Function = Callable[[Number], Number]

NODES = 16
_CUT_ERROR = 2.0**-84  # a cut found by bisection is not exact
_DEEPEST_HALVING = 120
_PATIENCE = 20
_SETTLED_BY = 256


@cache
def _rule() -> tuple[list[Number], Any]:
    """Nodes in (0, 1), and the rows that give a mean and the last two Legendre coefficients.

    The nodes are Gauss's, rounded to short rationals so that ages and times stay exact. The
    weights are those of the rounded nodes.
    """
    grid = 2**24
    roots = [float(arb.legendre_p_root(NODES, k)) for k in range(NODES)]
    nodes = [fmpq(round((1 - root) / 2 * grid), grid) for root in roots]
    basis = [[arb(2 * node - 1).legendre_p(degree) for degree in range(NODES)] for node in nodes]
    rows = arb_mat(basis).inv().tolist()
    return nodes, arb_mat([rows[0], rows[-2], rows[-1]])


def integrate(
    function: Function, cuts: Sequence[Number], tolerance: float, scale: Number = 0
) -> Number:
    """The integral from the first cut to the last, of a function that is smooth between cuts.

    The error of a piece is taken as its last two Legendre coefficients, which is about the error
    of a rule with half as many nodes. A piece is halved until that is within ``tolerance`` of its
    own size, or of ``scale`` and the pieces before it.
    """

    def piece(low: Number, high: Number, scale: Number, errors: tuple[Number, ...]) -> Number:
        nodes, weights = _rule()
        width = high - low
        values = [function(low + width * node) for node in nodes]
        if all(value == 0 for value in values):
            return ZERO
        mean, first, second = (weights * arb_mat(NODES, 1, values)).entries()
        scale = scale.max((size(values[2]) + size(values[-3]) + size(mean)) * width)
        error = (first.abs_lower() + second.abs_lower()) * width
        if error <= scale * tolerance:
            return with_error(mean * width, (size(first) + size(second)) * width)
        is_stuck = len(errors) > _PATIENCE and 2 * error > errors[-_PATIENCE]
        if is_stuck or len(errors) == _DEEPEST_HALVING:
            raise Undefined("an integral does not converge")
        middle, errors = low + width / 2, (*errors, error)
        return piece(low, middle, scale, errors) + piece(middle, high, scale, errors)

    total, own = ZERO, arb(0)
    for low, high in pairwise(map(midpoint, cuts)):
        part = piece(low, high, own + scale, ())
        total, own = total + part, own + size(part)
    return with_error(total, own * (_CUT_ERROR + sum(arb(cut).rad() for cut in cuts)))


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
