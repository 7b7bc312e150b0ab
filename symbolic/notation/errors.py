"""The one error that reading raises."""

from __future__ import annotations

from typing import NamedTuple

_SHOWN = 50  # characters shown on each side of the place


class Retyping(NamedTuple):
    """``new`` in the place of ``text[start:end]``, and that in words."""

    start: int
    end: int
    new: str
    words: str


class ReadError(ValueError):
    """``text[position:end]`` could not be read, for this ``reason``.

    ``symbol`` is the spelling at fault when a declaration of its meaning would settle it.
    ``ambiguous`` says that the text has several readings, not none.
    ``retypings`` are the plain ways to mend what looks like a slip of the keyboard.

    >>> print(ReadError("a term is missing", "1 + = 2", 4))
    a term is missing
      1 + = 2
          ^
    """

    def __init__(
        self,
        reason: str,
        text: str = "",
        position: int = 0,
        end: int | None = None,
        symbol: str | None = None,
        ambiguous: bool = False,
        retypings: tuple[Retyping, ...] = (),
    ) -> None:
        super().__init__(reason, text, position, end, symbol, ambiguous, retypings)
        self.reason = reason
        self.text = text
        self.position = position
        self.end = position + 1 if end is None else end
        self.symbol = symbol
        self.ambiguous = ambiguous
        self.retypings = retypings

    def caret(self) -> str:
        """The text round the place, and under it a line that marks the place."""
        first = max(0, self.position - _SHOWN)
        last = min(self.end, self.position + _SHOWN)
        before = ("..." if first else "") + self.text[first : self.position]
        after = self.text[self.position : last + _SHOWN]
        more = "..." if last + _SHOWN < len(self.text) else ""
        line = "".join(c if c.isprintable() else " " for c in before + after + more)
        return f"  {line}\n  {' ' * len(before)}{'^' * max(1, last - self.position)}"

    def __str__(self) -> str:
        return f"{self.reason}\n{self.caret()}" if self.text else self.reason
