"""Just enough of the shape of a formula's text to know where a slip can sit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

Span = tuple[int, int]

_TOKEN = re.compile(
    r"\\(?:left|right)\s*(?:\\[{}]|[()\[\]])|\\[A-Za-z]+|\\.|\d+(?:[.,]\d+)*|\S", re.S
)
_LINEAR = re.compile(r"(?:[^\W_]|[-+−/\s]|\\omega\b)+")
INDEX = re.compile(r"_\{\s*([a-z])\s*=")
_WORDS = re.compile(r"[^\W\d_]{3,}")
_NOT_QUANTITIES = {
    *(r"\ddot", r"\bar", r"\mathring", r"\text", r"\mathrm", r"\operatorname", r"\enclose"),
    *(
        r"\color",
        r"\textcolor",
        r"\label",
        r"\begin",
        r"\end",
        r"\stackrel",
        r"\overset",
        r"\nthtop",
    ),
}
SIGNS = ("+", "-", "−")
TIMES = (r"\cdot", r"\times", "·", "*", "×")
_SEPARATORS = (":", ";", "|", ",", "=", r"\mid")


@dataclass(frozen=True)
class Piece:
    """A token, or a bracketed group whose ``text`` is its opening bracket."""

    text: str
    start: int
    end: int
    inside: list[Piece] | None = field(default=None, compare=False)


def outline(text: str, span: Span) -> list[Piece]:
    """The pieces of a stretch of text, nested by brackets."""
    levels: list[list[Piece]] = [[]]
    for match in _TOKEN.finditer(text, *span):
        token = match[0]
        if token[-1] in ")]}" and len(levels) > 1:
            inside = levels.pop()
            opening = levels[-1].pop()
            levels[-1].append(Piece(opening.text, opening.start, match.end(), inside))
        else:
            levels[-1].append(Piece(token, match.start(), match.end()))
            if token[-1] in "([{":
                levels.append([])
    return [piece for level in levels for piece in level]


def rows(pieces: list[Piece], within_script: bool = False) -> Iterator[tuple[list[Piece], bool]]:
    """Each run of pieces at one depth, outermost first, and whether it is an index or argument."""
    yield pieces, within_script
    for number, piece in enumerate(pieces):
        before = pieces[number - 1].text if number else ""
        if piece.inside and before not in _NOT_QUANTITIES:
            arguments = any(part.text == ";" for part in piece.inside)
            called = piece.text == "(" and before.isalpha() and len(piece.inside) < 12
            script = within_script or before in ("_", "^") or arguments or called
            yield from rows(piece.inside, script)


def segments(row: list[Piece]) -> Iterator[list[Piece]]:
    """A row cut at the marks that separate indices and arguments."""
    cuts = [-1, *(n for n, piece in enumerate(row) if piece.text in _SEPARATORS), len(row)]
    return (row[before + 1 : after] for before, after in pairwise(cuts) if after > before + 1)


def terms(row: list[Piece]) -> list[list[Piece]]:
    """A row cut at its signs, which are left out."""
    cuts = [-1, *(n for n, piece in enumerate(row) if piece.text in SIGNS), len(row)]
    return [row[before + 1 : after] for before, after in pairwise(cuts) if after > before + 1]


def span_of(pieces: list[Piece]) -> Span:
    return pieces[0].start, pieces[-1].end


@dataclass(frozen=True)
class Slot:
    """A small sum of letters and numbers: an age, a term, a limit, an exponent or a weight."""

    start: int
    end: int
    bare: bool
    """Whether it is a script with no braces."""
    rank: int
    """0 for a limit of a sum or integral, 1 for an exponent or a time in a sum, 2 for the rest."""


def slots(text: str, pieces: list[Piece]) -> list[Slot]:
    """The slots, likeliest to be wrong first."""
    found = {}
    indices = set(INDEX.findall(text, *span_of(pieces))) if pieces else set()
    for row, _ in rows(pieces):
        for number, piece in enumerate(row):
            before = [part.text for part in row[max(number - 4, 0) : number]]
            script = before[-1:] in (["_"], ["^"])
            limit = script and any(word in before for word in (r"\sum", r"\int", "Σ", "∫"))
            rank = 0 if limit else 1 if before[-1:] == ["^"] else 2
            if before[-1:] and before[-1] in _NOT_QUANTITIES:
                continue
            parts = list(segments(piece.inside)) if piece.inside else [[piece]] * script
            for part in parts[-1:] if limit else parts:
                start, end = span_of(part)
                plain = text[start:end]
                # The -1 of E^{-1}(x;t) is part of its name, and nobody mistypes 1 + i.
                settled = plain.replace(" ", "") == "1+i" or (
                    plain == "-1" and before[-2:] == ["E", "^"]
                )
                if (
                    _LINEAR.fullmatch(plain)
                    and not settled
                    and not _WORDS.search(plain.replace(r"\omega", "w"))
                ):
                    counts = "x" not in plain and not indices.isdisjoint(plain)
                    found[start, end] = Slot(start, end, not piece.inside, min(rank, 2 - counts))
    return sorted(found.values(), key=lambda slot: (slot.rank, -slot.start))
