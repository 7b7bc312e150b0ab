"""Finding the distinct rows of a batch. A million policies have few distinct ages and terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moivre.numeric.tables.curves import Floats

Indices = NDArray[np.intp]

_LARGEST_WHOLE = 2**31


@dataclass(frozen=True)
class Distinct:
    """The distinct rows, and the way back to the whole batch."""

    columns: list[Floats]
    count: int
    _slots: Indices
    """The slot of each distinct row."""
    _keys: Indices
    """The slot of each row of the batch."""

    def spread(self, values: Floats) -> Floats:
        """One value for each row of the batch, from one for each distinct row."""
        by_slot = np.empty(self._slots[-1] + 1)
        by_slot[self._slots] = values
        return by_slot.take(self._keys)


def distinct(columns: Sequence[NDArray[Any]], size: int) -> Distinct:
    """The distinct rows of these columns; in linear time when they hold small whole numbers.

    >>> rows = distinct([np.array([30, 40, 30]), np.array([0.5, 0.5, 0.5])], 3)
    >>> rows.count, rows.spread(rows.columns[0] + 1).tolist()
    (2, [31.0, 41.0, 31.0])
    """
    room = max(4 * size, 1024)
    keys: Indices | None = None
    levels: list[Floats] = []
    span = 1
    for column in columns:
        codes, values = _coded(column, room)
        levels.append(values)
        span *= len(values)
        if span > room:
            return _by_sorting(columns, size)
        if codes is not None and keys is not None:
            keys = keys * len(values)
            keys += codes
        elif codes is not None:
            keys = codes
    keys = np.zeros(size, np.intp) if keys is None else keys
    seen = np.zeros(span, bool)
    seen[keys] = True
    slots = np.flatnonzero(seen)
    places = np.unravel_index(slots, [len(values) for values in levels]) if levels else ()
    found = [values[place] for values, place in zip(levels, places, strict=True)]
    return Distinct(found, len(slots), slots, keys)


def _coded(column: NDArray[Any], room: int) -> tuple[Indices | None, Floats]:
    """Each entry's place in a list of levels; None when there is only one level."""
    low, high = float(column.min()), float(column.max())
    if low == high:
        return None, np.array([low])
    if low > -_LARGEST_WHOLE and high < _LARGEST_WHOLE and high - low < room:
        whole = column.astype(np.intp, copy=False)
        if column.dtype.kind != "f" or np.array_equal(whole, column):
            # Counting from 0 leaves some slots unused and saves a pass over the column.
            first = 0 if 0 <= low <= high / 2 else int(low)
            return whole - first if first else whole, np.arange(first, high + 1, dtype=float)
    values, codes = np.unique(column, return_inverse=True)
    return codes, values.astype(float)


def _by_sorting(columns: Sequence[NDArray[Any]], size: int) -> Distinct:
    order = np.lexsort(tuple(columns))
    starts = np.zeros(size, bool)
    starts[0] = True
    for column in columns:
        ordered = column[order]
        starts[1:] |= ordered[1:] != ordered[:-1]
    keys = np.empty(size, np.intp)
    keys[order] = np.cumsum(starts) - 1
    firsts = order[starts]
    found = [column[firsts].astype(float) for column in columns]
    return Distinct(found, len(firsts), np.arange(len(firsts)), keys)
