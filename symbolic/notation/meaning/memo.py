"""Remembers the values of factors. Notes repeat l(x + t) and (1 + i)^n hundreds of times."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy

from moivre.symbolic.notation.chain import Figure, Name
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.syntax.tree import Bracket, Factor

_CAPACITY = 4_000
_REACH_FURTHER = ("d", "partial", "Sigma", "Pi")
_FORMATTED_NUMBER = re.compile(r"[.,]\}?[0-9]{3}")

Outcome = tuple[sympy.Expr, int]
"""A value, and how many factors it took."""


@dataclass(frozen=True, slots=True)
class _Entry:
    outcome: Outcome
    start: int
    figures: Sequence[Figure]
    names: Sequence[Name]


_entries: dict[object, _Entry] = {}


def remembered(
    factor: Factor, following: Factor | None, context: Context, read: Callable[[], Outcome]
) -> Outcome:
    """What ``read`` gives for a factor, with any bracket beside it.

    A reading is kept only if it raised no doubt, built no large number and asked nothing of
    the rest of the statement.
    """
    text = _spelling(factor, following, context.text)
    if text is None:
        return read()
    key = (text, context.state())
    if entry := _entries.get(key):
        shift = factor.start - entry.start
        for f in entry.figures:
            context.figures.append(Figure(f.value, f.unit, f.start + shift, f.end + shift))
        for name in entry.names:
            context.names.append(Name(name.value, name.start + shift, name.end + shift))
        return entry.outcome
    before = len(context.doubts), context.lookups, context.bits
    figures, names = len(context.figures), len(context.names)
    outcome = read()
    if before == (len(context.doubts), context.lookups, context.bits):
        if len(_entries) >= _CAPACITY:
            _entries.clear()
        _entries[key] = _Entry(
            outcome, factor.start, context.figures[figures:], context.names[names:]
        )
    return outcome


def _spelling(factor: Factor, following: Factor | None, text: str) -> str | None:
    """The text of the factors, if it settles their tree: no macro made them."""
    atom = factor.atom
    if following is not None and not isinstance(following.atom, Bracket):
        return None
    if isinstance(atom, Bracket):
        is_typed, following = text[atom.start] in "([" and not factor.script("_"), None
    else:
        letter = factor.token("LETTER") or ""
        is_typed = bool(letter and (following or factor.right)) and text.startswith(
            letter, atom.start
        )
        if letter in _REACH_FURTHER and not (letter == "d" and following):
            return None
    if not is_typed or factor.start != atom.start or (following and following.left):
        return None
    spelling = text[factor.start : (following or factor).end]
    return None if _FORMATTED_NUMBER.search(spelling) else spelling
