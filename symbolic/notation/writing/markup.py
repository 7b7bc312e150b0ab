"""The typography that each output format supplies. It knows nothing of SymPy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from typing import ClassVar, NamedTuple

ACCENTS = {
    "bar": "\u0304",
    "ddot": "\u0308",
    "mathring": "\u030a",
    "hat": "\u0302",
    "tilde": "\u0303",
    "dot": "\u0307",
}
"""The combining character of each accent, by its name in LaTeX."""


class Binding(IntEnum):
    """How tightly a piece holds together. A place that needs more puts brackets round it."""

    OR = 1
    AND = 2
    RELATION = 3
    SUM = 4
    OPERATOR = 5  # a sum, integral or derivative takes in whatever factor follows it
    QUOTIENT = 6  # written with a slash
    PRODUCT = 7
    SCRIPTED = 8
    ATOM = 9


class Piece(NamedTuple):
    """Written mathematics, and how tightly it binds."""

    text: str
    binding: Binding = Binding.ATOM


class Markup(ABC):
    """One output format."""

    signs: ClassVar[dict[str, str]]
    """The spelling of each sign, by its Unicode character."""

    stacks: ClassVar[bool]
    """Whether a numerator can stand above its denominator."""

    def sign(self, character: str) -> str:
        return self.signs.get(character, character)

    def finish(self, written: str) -> str:
        """The output for a whole formula."""
        return written

    def unbroken(self, written: str) -> str:
        """Something that should stay on one line."""
        return written

    @abstractmethod
    def greek(self, name: str) -> str:
        """A Greek letter, by its name."""

    @abstractmethod
    def word(self, text: str) -> str:
        """A user's name for something. It stays text whatever it holds."""

    @abstractmethod
    def operator(self, name: str) -> str:
        """The upright name of a function."""

    @abstractmethod
    def accent(self, letter: str, accent: str) -> str:
        """``accent`` is one of ``ACCENTS``, or empty for none."""

    @abstractmethod
    def scripts(self, base: str, sub: str = "", sup: str = "") -> str: ...

    @abstractmethod
    def left_scripts(self, base: str, sub: str = "", sup: str = "") -> str: ...

    @abstractmethod
    def angle(self, term: str) -> str: ...

    @abstractmethod
    def overline(self, status: str) -> str: ...

    @abstractmethod
    def numeral_over(self, status: str, numeral: str) -> str:
        """The order of failure, written over a status."""

    @abstractmethod
    def noted(self, sign: str, note: str) -> str:
        """A sign with a user's words on it."""

    @abstractmethod
    def brackets(self, inner: str, pair: str = "()") -> str:
        """``pair`` is the opening and the closing character."""

    @abstractmethod
    def fraction(self, numerator: str, denominator: str) -> str: ...

    @abstractmethod
    def root(self, inner: str) -> str: ...

    @abstractmethod
    def binomial(self, upper: str, lower: str) -> str: ...

    @abstractmethod
    def cases(self, rows: Sequence[tuple[str, str | None]]) -> str:
        """Values with their conditions; ``None`` is "otherwise"."""
