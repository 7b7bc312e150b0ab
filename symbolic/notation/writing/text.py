"""Unicode text for a terminal."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import ClassVar

from moivre.symbolic.notation.writing.escaping import GREEK
from moivre.symbolic.notation.writing.markup import ACCENTS, Markup

_OVERLINE = "\u0305"
_RAISED = dict(zip("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", strict=True))
_LOWERED = dict(zip("0123456789+-aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))


def _group(script: str) -> str:
    return script if len(script) == 1 else f"{{{script}}}"


def _raised(script: str) -> str:
    if not script or re.fullmatch(r"-?[0-9]+", script):
        return "".join(_RAISED[character] for character in script)
    return "^" + (script if re.fullmatch(r"\(\w+\)", script) else _group(script))


class Text(Markup):
    stacks = False
    signs: ClassVar[dict[str, str]] = {"thin space": "", "wide space": "  "}

    def greek(self, name: str) -> str:
        return GREEK[name]

    def word(self, text: str) -> str:
        shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
        return f'"{shown}"'

    def operator(self, name: str) -> str:
        return name

    def accent(self, letter: str, accent: str) -> str:
        return unicodedata.normalize("NFC", letter + ACCENTS.get(accent, ""))

    def scripts(self, base: str, sub: str = "", sup: str = "") -> str:
        below = f"_{_group(sub)}" if sub else ""
        if base in ("Σ", "Π", "∫"):
            return base + below + (f"^{_group(sup)}" if sup else "")
        above = _raised(sup)
        return base + below + above if above.startswith("^") else base + above + below

    def left_scripts(self, base: str, sub: str = "", sup: str = "") -> str:
        above = _raised(sup) if sup.isdigit() or not sup else f"^{{{sup}}}"
        if all(character in _LOWERED for character in sub):
            return above + "".join(_LOWERED[character] for character in sub) + base
        return f"{above}_{{{sub}}}{base}"

    def angle(self, term: str) -> str:
        return f"{term}|"

    def overline(self, status: str) -> str:
        return "".join(character + _OVERLINE for character in status)

    def numeral_over(self, status: str, numeral: str) -> str:
        return status + _raised(numeral)

    def noted(self, sign: str, note: str) -> str:
        return f"{sign}_{{{note if note.isalnum() else self.word(note)}}}"

    def brackets(self, inner: str, pair: str = "()") -> str:
        return f"{pair[0]}{inner}{pair[1]}"

    def fraction(self, numerator: str, denominator: str) -> str:
        return f"{numerator}/{denominator}"

    def root(self, inner: str) -> str:
        return f"√({inner})"

    def binomial(self, upper: str, lower: str) -> str:
        return f"binomial({upper}, {lower})"

    def cases(self, rows: Sequence[tuple[str, str | None]]) -> str:
        lines = (f"{value} if {when}" if when else f"{value} otherwise" for value, when in rows)
        return f"cases({'; '.join(lines)})"
