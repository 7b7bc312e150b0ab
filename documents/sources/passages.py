"""A document as a sequence of headings, prose and statements."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from moivre.documents.findings import Note, Skipped
from moivre.documents.sources.boxes import with_text_opened, without_boxes
from moivre.documents.sources.joining import joined
from moivre.documents.sources.layout import Statement, rows_of, statements_in
from moivre.documents.sources.overlays import OVERLAY, without_overlays
from moivre.documents.sources.printed_tables import Cell, cells_of
from moivre.documents.sources.scanner import Box, Break, Comment, Heading, Maths, Part, Prose, Row
from moivre.documents.sources.tokens import RELATION
from moivre.symbolic.notation.syntax.tex import Token

# "The value of the premiums is", and then "= ...": the words are the left side.
_SUBJECT = re.compile(r"\bThe [^.,]{1,120}(?<!which)(?<!that) (?:is|are):?$")
_ARRAY = re.compile(
    r"\s*(?:\\begin\{\w+\*?\}\s*|\\[a-z]*(?:size|small) ?)?\\begin\{(?:array|tabular)\}"
)


@dataclass(frozen=True)
class Formula:
    """The statements of one formula. ``failure`` says why they cannot be read, if so."""

    statements: tuple[Statement, ...]
    displayed: bool
    file: str
    failure: str = ""


@dataclass(frozen=True)
class Table(Formula):
    """The equations that the cells of a printed table stand for."""

    cells: tuple[Cell, ...] = ()


Passage = Heading | Prose | Formula | Comment | Break | Note | Skipped


def passages_of(parts: Iterable[Part]) -> Iterator[Passage]:
    """Join formulas that run over several pieces, and lay each out.

    The signs that are only counted come last, so that they part no formula from its sentence.
    """
    skipped: list[Skipped] = []
    last: Statement | None = None
    for part in joined(_with_whole_tables(parts)):
        if isinstance(part, tuple):
            yield from _table(part, skipped)
            continue
        if isinstance(part, Heading) or (isinstance(part, Prose) and _SUBJECT.search(part.text)):
            last = None
        if not isinstance(part, Maths):
            yield from () if isinstance(part, Row) else [part]
            continue
        failure = next((token for token in part.tokens if token.type == "FAILURE"), None)
        tokens = [t.beside("CHAR", "?") if t.type == "FAILURE" else t for t in part.tokens]
        text = "".join([token.value for token in tokens])
        if OVERLAY.search(text):
            tokens = without_overlays(tokens)
            text = "".join([token.value for token in tokens])
        by_hand: set[int] = set()
        if r"\raisebox" in text or r"\mbox" in text:
            tokens, by_hand = without_boxes(tokens)
        if "$" in text or r"\(" in text:
            tokens = with_text_opened(tokens)
        found = _laid_out(_Tokens(tokens)) if RELATION.search(text) else []
        skipped += (Skipped(part.file, s.line_at(0), s.text, s.skipped) for s in found if s.skipped)
        statements = [
            replace(s, guessed=True) if part.guessed or by_hand & {n for _, n in s.lines} else s
            for s in found
            if not s.skipped
        ]
        rows = [
            Row(tuple(Box(*cell) for cell in cells), part.file, line)
            for line, cells in (rows_of(tokens) if "&" in text and _ARRAY.match(text) else ())
        ]
        if not statements:
            if failure:
                yield Note(part.file, failure.line, failure.value)
            elif rows:
                for row in rows:
                    words = " | ".join(box.text for box in row.boxes)
                    yield from (Prose(words, part.file, row.line), Break())
                yield from _table(rows, skipped)
            elif tokens:
                yield Prose(
                    " ".join(text.split()) if len(text) < 40 else "…", part.file, tokens[0].line
                )
            continue
        if part.displayed and last and statements[0].text and not statements[0].members[0]:
            statements[0] = _continued(last, statements[0])
        equations = [statement for statement in statements if statement.signs]
        last = equations[-1] if equations and part.displayed else last
        yield Formula(
            tuple(statements), part.displayed, part.file, failure.value if failure else ""
        )
        yield from _table(rows, skipped)
    yield from skipped


class _Tokens:
    """Equal to another formula with the same text on the same lines."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self._key = tokens, tuple([(t.type, t.value, t.line) for t in tokens])

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Tokens) and self._key == other._key


@lru_cache(maxsize=1024)
def _laid_out(formula: _Tokens) -> Sequence[Statement]:
    """Remembered, since an editor has the document read again at every key."""
    return statements_in(formula.tokens)


def _with_whole_tables(parts: Iterable[Part]) -> list[Part | tuple[Row, ...]]:
    """The rows of each table together, in the place of its last."""
    gathered: list[Part | list[Row] | None] = []
    rows: list[Row] = []
    last = 0
    for part in parts:
        if not isinstance(part, Row):
            gathered.append(part)
            continue
        if part.goes_on and rows:
            gathered[last] = None
        else:
            rows = []
        rows.append(part)
        last = len(gathered)
        gathered.append(rows)
    return [
        tuple(each) if isinstance(each, list) else each
        for each in gathered
        if each is not None and not (isinstance(each, list) and len(each) < 2)
    ]


def _table(rows: Sequence[Row], skipped: list[Skipped]) -> Iterator[Table]:
    found = list(cells_of(rows)) if rows else []
    skipped += (each for each in found if isinstance(each, Skipped))
    if cells := tuple(each for each in found if isinstance(each, Cell)):
        yield Table(tuple(cell.statement for cell in cells), True, rows[0].file, cells=cells)


def _continued(before: Statement, statement: Statement) -> Statement:
    """A display that begins with a sign goes on from the last member of the one before."""
    lead = f"{next((m for m in reversed(before.members) if m), '')} "
    return replace(
        statement,
        text=lead + statement.text,
        signs=tuple((start + len(lead), end + len(lead)) for start, end in statement.signs),
        lines=tuple((offset + len(lead), line) for offset, line in statement.lines),
    )
