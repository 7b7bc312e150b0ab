"""Which cells of a printed table may bear on a claim. A long table costs no more than a short."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from moivre.documents.sources.printed_tables import Cell

_ROWS_AROUND = 2
_MOST_CELLS = 80
_WHOLE = re.compile(r"(?<![\d.,])\d{1,3}(?!\d|[.,]\d\d)")
_AGE = re.compile(r"[_(]\{?\[?(?:[xy]\+)?(\d{1,3})")
_SELECT = re.compile(r"_\{\[\d+\](?: ?\+ ?(\d))?\}")
_ULTIMATE = re.compile(r"_\{\d+ ?\+ ?(\d)\}")


def around(cells: Sequence[Cell], place: int) -> Iterator[int]:
    """The places of the cells against which to check this one, the nearest last."""
    own = cells[place]
    near = (
        other
        for other in range(max(0, place - _MOST_CELLS), min(len(cells), place + _MOST_CELLS))
        if abs(cells[other].row - own.row)
        <= _ROWS_AROUND * cells[other].is_general * own.is_general
    )

    def distance(other: int) -> tuple[int, bool, int]:
        return abs(cells[other].row - own.row), other > place, other

    return (other for other in sorted(near, key=distance, reverse=True) if other != place)


def bearing_on(claim: str, cells: Sequence[str]) -> list[int]:
    """The places of those at the ages that a claim names or reaches, and then of those between."""
    if len(cells) <= _MOST_CELLS:
        return list(range(len(cells)))
    numbers = sorted({int(each) for each in _WHOLE.findall(claim)})[:8]
    spans = [(age, age + term) for age in numbers for term in (1, *numbers) if term != age]
    named = {*numbers, *(end for _, end in spans)}

    def rank(place: int) -> tuple[int, int]:
        age = _age_of(cells[place])
        between = [end - start for start, end in spans if start <= age <= end + 1]
        return (0, 0) if age in named else (1, min(between)) if between else (2, 0)

    ranked = sorted((rank(place), place) for place in range(len(cells)))
    return sorted(place for (level, _), place in ranked[:_MOST_CELLS] if level < 2)


@lru_cache(maxsize=8192)
def _age_of(cell: str) -> int:
    found = _AGE.findall(cell.rpartition("=")[0])
    return max(map(int, found), default=-1)


def select_period_of(cells: Sequence[Cell]) -> int | None:
    """The years of selection, if an ultimate column follows the select ones."""
    heads = " ".join(cell.statement.text for cell in cells[:_MOST_CELLS])
    select = [int(duration or 0) for duration in _SELECT.findall(heads)]
    years = max(select, default=-1) + 1
    return years if select and str(years) in _ULTIMATE.findall(heads) else None
