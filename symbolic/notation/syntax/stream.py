"""Tokens waiting to be read, and TeX's ways of taking an argument from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from moivre.symbolic.notation.errors import ReadError
from moivre.symbolic.notation.limits import MAX_NESTING
from moivre.symbolic.notation.syntax.tokens import Token

_CLOSERS = {"{": "}", "[": "]", "(": ")"}


class Stream:
    def __init__(self, text: str, tokens: Sequence[Token]) -> None:
        self.text = text
        self.reached = 0
        self._depth = 0
        self._waiting = list(reversed(tokens))
        self._end = Token("END", "", len(text), len(text))

    def __iter__(self) -> Iterator[Token]:
        """Take tokens until none is left, those pushed meanwhile included."""
        while self._waiting:
            token = self._waiting.pop()
            self.reached = token.end
            yield token

    def peek(self, ahead: int = 0) -> Token:
        return self._waiting[-1 - ahead] if ahead < len(self._waiting) else self._end

    def pop(self) -> Token:
        token = self._waiting.pop() if self._waiting else self._end
        self.reached = token.end
        return token

    def push(self, tokens: Sequence[Token]) -> None:
        self._waiting.extend(reversed(tokens))

    def error(self, reason: str, token: Token) -> ReadError:
        return ReadError(reason, self.text, token.start, token.end)

    @contextmanager
    def deeper(self, token: Token) -> Iterator[None]:
        """Count a command that is the argument of another."""
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.error(f"commands are nested more than {MAX_NESTING} deep", token)
        yield
        self._depth -= 1

    def pop_character(self) -> Token:
        """The first letter or digit of the next token, which is all that TeX takes."""
        token = self.pop()
        if len(token.value) == 1:
            return token
        cut = min(token.start + 1, token.end)
        rest = Token(token.type, token.value[1:], cut, token.end)
        self.push([rest])
        self.reached = cut
        return replace(token, value=token.value[0], end=cut)

    def enclosed(self) -> list[Token]:
        """The bracket that comes next, with everything up to its partner."""
        opener = self.pop()
        closer = _CLOSERS[opener.value]
        tokens, depth = [opener], 1
        for token in self:
            tokens.append(token)
            if token.type == "CHAR":
                depth += (token.value == opener.value) - (token.value == closer)
            if depth > MAX_NESTING:
                raise self.error(f"brackets are nested more than {MAX_NESTING} deep", token)
            if not depth:
                return tokens
        raise self.error(f"this {opener.value} is never closed", opener)


def outermost(tokens: Sequence[Token]) -> list[int]:
    """The positions of the scanned tokens that stand outside every bracket."""
    positions, depth = [], 0
    for position, token in enumerate(tokens):
        if token.is_char("{(["):
            depth += 1
        elif token.is_char("})]"):
            depth -= 1
        elif depth == 0:
            positions.append(position)
    return positions
