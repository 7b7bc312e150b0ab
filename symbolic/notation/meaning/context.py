"""What the reading of one member knows, and what it notes on the way."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import sympy

from moivre.symbolic.notation.chain import Doubt, Figure, Name
from moivre.symbolic.notation.errors import ReadError, Retyping
from moivre.symbolic.notation.limits import MAX_NESTING
from moivre.symbolic.notation.reading import Reading
from moivre.symbolic.notation.syntax.brackets import balanced
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Row, Span

_SPARE_LETTERS = "kjsuhrtnmcb"


class Unknown(Exception):
    """A well-formed name that is no standard symbol."""


@dataclass(frozen=True)
class Declaration:
    """``meaning`` is a formula in the ``parameters``, or a word such as ``variable``."""

    parameters: tuple[sympy.Expr, ...]
    meaning: sympy.Expr | str


@dataclass(eq=False)
class Declarations:
    """The meanings under one Reading: by letter, then by the template of the spelling."""

    by_letter: dict[str, dict[str, list[Declaration]]] = field(default_factory=dict)
    primed_rate: sympy.Expr | None = None

    def __contains__(self, letter: str) -> bool:
        return letter in self.by_letter

    def redefine(self, letter: str) -> bool:
        """Whether the letter has a meaning with no decoration."""
        return any(name.lstrip("\\") == letter for name in self.by_letter.get(letter, ()))

    def extended(self, letter: str, template: str, declaration: Declaration) -> Declarations:
        templates = self.by_letter.get(letter, {})
        templates = templates | {template: [*templates.get(template, ()), declaration]}
        return Declarations(self.by_letter | {letter: templates}, self.primed_rate)


@dataclass
class Context:
    text: str
    reading: Reading
    statement: Sequence[Token]
    declarations: Declarations
    interpret: Callable[[Row, Context], sympy.Expr]
    as_written: bool = False
    in_index: bool = False
    in_moment: bool = False
    differentials: list[sympy.Expr] | None = None
    """Inside an integral with no dt, the functions whose differentials stand in its place."""
    depth: int = 0
    lookups: int = 0
    bits: int = 0
    bound: dict[str, sympy.Symbol] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    labelled: list[Span] = field(default_factory=list)
    """Where letters side by side were read as states, and so as no product."""

    @property
    def rate(self) -> sympy.Symbol:
        return sympy.Symbol(self.reading.rate)

    @property
    def growth(self) -> sympy.Symbol:
        return sympy.Symbol(self.reading.growth)

    @property
    def tokens(self) -> Sequence[Token]:
        """Those of the whole statement: its other symbols can settle what a letter means."""
        self.lookups += 1
        return self.statement

    def state(self) -> tuple[object, ...]:
        """All that the value of a piece of text depends on, short of ``tokens``."""
        flags = self.as_written, self.in_index, self.in_moment, "\\" in self.text
        return self.declarations, flags, self.differentials is None, *self.bound.items()

    def value(self, row: Row) -> sympy.Expr:
        self.descend(row)
        try:
            return self.interpret(row, self)
        finally:
            self.depth -= 1

    def index(self, row: Row) -> sympy.Expr:
        """The value of an age, a term or a limit, which is always worked out."""
        before = self.as_written, self.in_index
        self.as_written, self.in_index = False, True
        try:
            return self.value(row)
        finally:
            self.as_written, self.in_index = before

    def descend(self, place: Span) -> None:
        if self.depth > MAX_NESTING:
            raise self.error(f"the formula is nested more than {MAX_NESTING} deep", place)
        self.depth += 1

    @contextmanager
    def setting(self, **changes: object) -> Iterator[None]:
        before = {name: getattr(self, name) for name in changes}
        vars(self).update(changes)
        try:
            yield
        finally:
            vars(self).update(before)

    @contextmanager
    def deeper(self, place: Span) -> Iterator[None]:
        self.descend(place)
        try:
            yield
        finally:
            self.depth -= 1

    @contextmanager
    def binding(self, letter: str) -> Iterator[sympy.Symbol]:
        """Make ``letter`` an index. One named like the rate, v or d gets a spare letter."""
        reserved = letter in (self.reading.rate, self.reading.growth, "i", "v", "d", "e", "w")
        index = self.spare_symbol() if reserved else sympy.Symbol(letter)
        with self.setting(bound=self.bound | {letter: index}):
            yield index

    def spare_symbol(self) -> sympy.Symbol:
        taken = {token.value for token in self.tokens} | {s.name for s in self.bound.values()}
        taken |= {self.reading.rate, self.reading.growth}
        spare = (letter for letter in _SPARE_LETTERS if letter not in taken)
        return sympy.Symbol(next(spare, f"k_{100 + len(self.bound)}"))

    def mentions(self, *values: str) -> bool:
        return any(token.value in values for token in self.tokens)

    def ends_statement(self, place: Span) -> bool:
        return all(token.start < place.end for token in self.tokens)

    def source(self, place: Span) -> str:
        return self.text[slice(*balanced(self.text, place.start, place.end))]

    def error(self, reason: str, place: Span, *retypings: Retyping) -> ReadError:
        return ReadError(reason, self.text, place.start, place.end, retypings=retypings)

    def ambiguity(
        self, readings: str, place: Span, remedy: str = "declare its meaning"
    ) -> ReadError:
        symbol = self.source(place)
        reason = f"{symbol} may be {readings}; {remedy}"
        return ReadError(reason, self.text, place.start, place.end, symbol, ambiguous=True)

    def doubt(self, read_as: str, place: Span) -> None:
        """Note that the text at ``place`` was read in one of several ways."""
        self.doubts.append(
            Doubt(
                f"{self.source(place)} is read {read_as}",
                *balanced(self.text, place.start, place.end),
            )
        )
