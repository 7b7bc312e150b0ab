"""Writing expressions as LaTeX, MathML or terminal text, in either notation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy

from moivre.symbolic.node import as_sympy
from moivre.symbolic.notation.writing import international, semicolon
from moivre.symbolic.notation.writing.latex import Latex
from moivre.symbolic.notation.writing.markup import Markup
from moivre.symbolic.notation.writing.names import name_dummies
from moivre.symbolic.notation.writing.printer import Printer
from moivre.symbolic.notation.writing.text import Text

__all__ = ["write", "write_chain"]

FORMATS = ("latex", "mathml", "text")
NOTATIONS = {"international": international.NOTATION, "semicolon": semicolon.NOTATION}


def write(
    expression: sympy.Basic,
    to: str = "latex",
    notation: str = "international",
    *,
    keep_order: bool = False,
) -> str:
    r"""An expression, relation or condition as LaTeX, a ``<math>`` element or Unicode text.

    Unevaluated sums and products keep their order, and the rest are put in the customary one.
    ``keep_order`` says that the order is an author's even where it happens to be SymPy's too.

    >>> from moivre.symbolic import Annuity, d
    >>> x, n = sympy.symbols("x n")
    >>> print(write(1 - d * Annuity(x, n)))
    1 - d \, \ddot{a}_{x:\overline{n}|}
    >>> print(write(1 - d * Annuity(x, n), to="text"))
    1 - d·ä_{x:n|}
    >>> print(write(1 - d * Annuity(x, n), to="text", notation="semicolon"))
    1 - d·a(x;0;n)
    """
    return _write((as_sympy(expression),), (), (), to, notation, keep_order)


def write_chain(
    members: Iterable[sympy.Basic],
    signs: Iterable[str],
    conditions: Iterable[sympy.Basic] = (),
    to: str = "latex",
    notation: str = "international",
    *,
    keep_order: bool = False,
) -> str:
    """Members with a sign between each two, then the conditions.

    The signs are ``=``, ``:=``, ``≈``, ``<``, ``<=``, ``>``, ``>=`` and ``!=``; a note may follow
    one, as in ``= UDD``. With as many signs as members, the first sign opens the line, as in the
    rows of a derivation.

    >>> from moivre.symbolic import RATE, d, v
    >>> print(write_chain([d, 1 - v, RATE], ["=", "≈"], [RATE < 1], to="text"))
    d = 1 - v ≈ i,  i < 1
    """
    return _write(tuple(members), tuple(signs), tuple(conditions), to, notation, keep_order)


@lru_cache(maxsize=4096)
def _write(
    members: Sequence[sympy.Basic],
    signs: Sequence[str],
    conditions: Sequence[sympy.Basic],
    to: str,
    notation: str,
    keep_order: bool,
) -> str:
    if notation not in NOTATIONS:
        raise ValueError(f"unknown notation {notation!r}; choose from {', '.join(NOTATIONS)}")
    markup = _markup(to)
    names = name_dummies((*members, *conditions))
    printer = Printer(markup, NOTATIONS[notation], names, keep_order)
    return markup.finish(printer.chain(members, signs, conditions))


def _markup(to: str) -> Markup:
    if to not in FORMATS:
        raise ValueError(f"unknown format {to!r}; choose from {', '.join(FORMATS)}")
    if to == "mathml":
        from moivre.symbolic.notation.writing.mathml import MathML

        return MathML()
    return Latex() if to == "latex" else Text()
