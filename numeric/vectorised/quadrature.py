"""Adaptive Gauss-Legendre integration at many points at once.

A life table bends at every birthday and a benefit jumps at every step, so the range is first
cut at all such places; halving the pieces then finds what is left.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moivre.numeric.tables.curves import Floats
from moivre.numeric.vectorised.distinct import Indices
from moivre.numeric.vectorised.scope import Run
from moivre.numeric.vectorised.summation import BATCH, Terms, ragged, series

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(7)
_TOLERANCE = 1e-12
_MAX_HALVINGS = 120
_BISECTIONS = 48
_POINTS_AT_ONCE = 256
_SLIVER = 1e-11


class Lattice(NamedTuple):
    """The places origin + k * step, for each point; a step of 0 or NaN gives none."""

    origin: Floats
    step: Floats


@dataclass(frozen=True)
class Cuts:
    """Where an integrand may not be smooth: on lattices, and where a switch changes sign."""

    lattices: Sequence[Lattice] = ()
    switches: Sequence[Terms] = ()

    def __add__(self, other: Cuts) -> Cuts:
        return Cuts((*self.lattices, *other.lattices), (*self.switches, *other.switches))


class _Pieces(NamedTuple):
    owners: Indices
    left: Floats
    right: Floats


def integral(run: Run, low: Floats, high: Floats, integrand: Terms, cuts: Cuts) -> Floats:
    """For each point, the integral from a finite ``low`` up to ``high``; 0 if that is lower."""
    values = np.full(len(low), np.nan)
    finite = np.flatnonzero(np.isfinite(low) & np.isfinite(high))
    values[finite] = _finite(run, finite, low[finite], high[finite], integrand, cuts)[0]

    def block(points: Indices, start: float, stop: float) -> tuple[Floats, Floats]:
        return _finite(run, points, low[points] + start, low[points] + stop, integrand, cuts)

    endless = np.flatnonzero(np.isfinite(low) & np.isposinf(high))
    values[endless] = series(run, endless, block)
    return values


def _finite(
    run: Run, points: Indices, low: Floats, high: Floats, integrand: Terms, cuts: Cuts
) -> tuple[Floats, Floats]:
    sums, sizes = np.zeros(len(points)), np.zeros(len(points))
    for first in range(0, len(points), _POINTS_AT_ONCE):
        part = slice(first, first + _POINTS_AT_ONCE)
        own = points[part]
        pieces = _cut_on_lattices(run, own, low[part], np.maximum(high, low)[part], cuts.lattices)
        for switch in cuts.switches:
            pieces = _cut_at_switch(own, pieces, switch)
        sums[part], sizes[part] = _refine(run, own, pieces, integrand)
    return sums, sizes


def _cut_on_lattices(
    run: Run, points: Indices, low: Floats, high: Floats, lattices: Sequence[Lattice]
) -> _Pieces:
    everyone = np.arange(len(points))
    owners, places = [everyone, everyone], [low, high]
    # Pieces of a year at most, so that no feature falls between two nodes.
    yearly = np.zeros(len(points)), np.ones(len(points))
    for origin, step in [yearly, *((o[points], np.abs(s[points])) for o, s in lattices)]:
        first = np.ceil((low - origin) / step)
        counts = np.floor((high - origin) / step) - first + 1
        counts = np.where(np.isfinite(counts), np.maximum(counts, 0), 0)
        run.spend(counts.sum() * len(_NODES))
        for owner, k in ragged(run, counts):
            owners.append(owner)
            places.append((origin + first * step)[owner] + k * step[owner])
    owner, place = np.concatenate(owners), np.concatenate(places)
    place = np.clip(place, low[owner], high[owner])
    order = np.lexsort((place, owner))
    owner, place = owner[order], place[order]
    wide = (owner[1:] == owner[:-1]) & (np.diff(place) > 1e-3 * _SLIVER * np.abs(place[1:]))
    return _Pieces(owner[1:][wide], place[:-1][wide], place[1:][wide])


def _cut_at_switch(points: Indices, pieces: _Pieces, switch: Terms) -> _Pieces:
    owners, left, right = pieces
    margin = _SLIVER * (right - left)
    sign = np.sign(switch(points[owners], left + margin))
    crossed = sign * np.sign(switch(points[owners], right - margin)) < 0
    if not crossed.any():
        return pieces
    own, below, above = points[owners[crossed]], left[crossed], right[crossed]
    for _ in range(_BISECTIONS):
        middle = (below + above) / 2
        same = np.sign(switch(own, middle)) == sign[crossed]
        below, above = np.where(same, middle, below), np.where(same, above, middle)
    shortened = right.copy()
    shortened[crossed] = above
    return _Pieces(
        np.concatenate([owners, owners[crossed]]),
        np.concatenate([left, above]),
        np.concatenate([shortened, right[crossed]]),
    )


def _refine(run: Run, points: Indices, pieces: _Pieces, integrand: Terms) -> tuple[Floats, Floats]:
    """Halve each piece until its halves add up to it."""
    count = len(points)
    whole = _gauss(run, points, pieces, integrand)
    sums, sizes = np.zeros(count), np.zeros(count)
    for _ in range(_MAX_HALVINGS):
        owners, left, right = pieces
        if not len(owners):
            return sums, sizes
        middle = (left + right) / 2
        halves = _Pieces(np.tile(owners, 2), np.append(left, middle), np.append(middle, right))
        parts = _gauss(run, points, halves, integrand)
        finer, size = parts.reshape(2, -1).sum(axis=0), np.abs(parts).reshape(2, -1).sum(axis=0)
        scale = sizes + np.bincount(owners, size, count)
        rough = np.abs(finer - whole) > _TOLERANCE * scale[owners]
        sums += np.bincount(owners[~rough], finer[~rough], count)
        sizes += np.bincount(owners[~rough], size[~rough], count)
        again = np.tile(rough, 2)
        pieces, whole = _Pieces(*(column[again] for column in halves)), parts[again]
    run.complain("an integral does not converge")
    sums[pieces.owners] = sizes[pieces.owners] = np.nan
    return sums, sizes


def _gauss(run: Run, points: Indices, pieces: _Pieces, integrand: Terms) -> Floats:
    run.spend(len(pieces.owners) * len(_NODES))
    results = np.empty(len(pieces.owners))
    at_once = BATCH // len(_NODES)
    for first in range(0, len(results), at_once):
        part = slice(first, first + at_once)
        owners, left, right = pieces.owners[part], pieces.left[part], pieces.right[part]
        radius = (right - left) / 2
        times = (left + radius)[:, None] + radius[:, None] * _NODES
        values = integrand(np.repeat(points[owners], len(_NODES)), times.ravel())
        results[part] = radius * (values.reshape(times.shape) @ _WEIGHTS)
    return results
