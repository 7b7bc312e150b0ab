"""The names of variables and of unknown functions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import count

import sympy

from moivre.symbolic.notation.writing.escaping import GREEK
from moivre.symbolic.notation.writing.markup import Binding, Markup, Piece
from moivre.symbolic.notation.writing.templates import fill

_NAME = re.compile(r"(?P<base>[A-Za-z]+)(?P<primes>'*)(?:_(?P<index>[A-Za-z0-9]+))?")
_SPARE_LETTERS = "tksujrzy"
_MEANINGFUL = frozenset({"d", "e", "i", "l", "v", "w", "delta", "omega"})


def spell_name(name: str, markup: Markup) -> Piece:
    """A letter with its accents, primes and indices, or else the whole name as text."""
    parts = _NAME.fullmatch(name)
    if parts is None:
        drawn = fill(name, (), markup)
        return Piece(markup.word(name)) if drawn is None else Piece(drawn, Binding.SCRIPTED)
    base = _letter(parts["base"], markup) + parts["primes"]
    if parts["index"] is None:
        return Piece(base, Binding.SCRIPTED if parts["primes"] else Binding.ATOM)
    return Piece(markup.scripts(base, _letter(parts["index"], markup)), Binding.SCRIPTED)


def _letter(name: str, markup: Markup) -> str:
    if name in GREEK:
        return markup.greek(name)
    return name if len(name) == 1 or name.isdigit() else markup.word(name)


def name_dummies(expressions: Iterable[sympy.Basic]) -> dict[sympy.Basic, str]:
    """A letter for each Dummy that nothing else in the expressions has: its own where it can."""
    symbols = {symbol for expression in expressions for symbol in expression.atoms(sympy.Symbol)}
    dummies = sorted((s for s in symbols if s.is_Dummy), key=lambda dummy: dummy.dummy_index)
    taken = {symbol.name for symbol in symbols if not symbol.is_Dummy} | _MEANINGFUL
    names = {}
    for dummy in dummies:
        names[dummy] = next(name for name in _candidates(dummy.name) if name not in taken)
        taken.add(names[dummy])
    return names


def _candidates(own: str) -> Iterator[str]:
    if len(own) == 1 or own in GREEK:
        yield own
    yield from _SPARE_LETTERS
    yield from (f"t_{number}" for number in count(1))
