"""Which bracket closes which."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from moivre.symbolic.notation.syntax.tokens import Token

_OPENER_OF = {"CLOSE": "OPEN", "FINISH": "BEGIN", "LEAVE": "ENTER"}
OPENERS = frozenset(_OPENER_OF.values())
CLOSERS = frozenset(_OPENER_OF)


def partners(tokens: Sequence[Token]) -> dict[int, int]:
    """The position of the closer of each opener that has one."""
    pairs: dict[int, int] = {}
    opened: list[int] = []
    for position, token in enumerate(tokens):
        if token.type in OPENERS:
            opened.append(position)
        elif token.type in CLOSERS:
            while token.type != "CLOSE" and opened and tokens[opened[-1]].type == "OPEN":
                opened.pop()
            if opened and tokens[opened[-1]].type == _OPENER_OF[token.type]:
                pairs[opened.pop()] = position
    return pairs


def top_level(tokens: Sequence[Token]) -> Iterator[int]:
    """The positions outside every pair of brackets, and of the outermost openers."""
    pairs = partners(tokens)
    position = 0
    while position < len(tokens):
        yield position
        position = pairs.get(position, position) + 1


def split_at(tokens: Sequence[Token], cuts: Sequence[int]) -> list[list[Token]]:
    """The runs of tokens between the positions in ``cuts``."""
    bounds = [-1, *cuts, len(tokens)]
    return [list(tokens[low + 1 : high]) for low, high in pairwise(bounds)]
