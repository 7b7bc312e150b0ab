"""The first cut of a text into tokens. Unicode mathematics becomes the LaTeX it stands for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from moivre.symbolic.notation.syntax.vocabulary import COMBINING, UNICODE


@dataclass(slots=True)
class Token:
    """``spaced`` says that a blank precedes it; ``padding`` is the width of typeset space."""

    type: str
    value: str
    start: int
    end: int
    spaced: bool = False
    padding: int = 0
    doubt: str = ""

    def beside(self, type: str, value: str = "") -> Token:
        """A new token at the same place in the text."""
        return Token(type, value, self.start, self.end)

    def is_char(self, characters: str) -> bool:
        return self.type == "CHAR" and self.value in characters


_LOW = "₀-₎ₐ-ₜᵢ-ᵥⱼ"
_HIGH = "⁰ⁱ⁴-ⁿ¹²³ᵃ-ᵛʰʲʳˢˣʸ"
_MARK = "\u0300-\u036f"
_THIN = r"(?:[ ]?\\[,; ][ ]?|[ ~\u00a0\u2009\u202f])"
_AS_SCANNED = ("COMMAND", "DIGITS", "WORD", "CHAR", "QUOTED")
_PIECES = re.compile(
    rf"""(?P<BLANK>[\s\u200b\u2061\u2062\ufeff]+)
    |\\(?P<COMMAND>[A-Za-z]+|.)
    |"(?P<QUOTED>[A-Za-z]{{2,}})"
    |(?P<OVERLINED>(?:.[\u0300-\u0304\u0306-\u036f]*\u0305+)+)
    |(?P<DIGITS>(?:[1-9][0-9]{{0,2}}(?:{_THIN}[0-9]{{3}}(?![0-9]))+|[0-9]+)
        (?:(?:[.,]|\{{[.,]\}})[0-9]+)*
        (?:(?<=[.,}}][0-9]{{3}})(?:{_THIN}[0-9]{{1,3}}(?![0-9]))+)?(?:[eE]-[0-9]{{1,2}}(?![0-9]))?)
    |(?P<CHAR>\.\.\.+|\*\*|<=|>=|!=(?!=)|:=|=:|==|->|~=|o/oo|[!-@\[-`{{-~](?![{_MARK}]))
    |(?P<WORD>(?:[A-Za-z](?![{_MARK}]))+)
    |(?P<LOW>[{_LOW}]+)
    |(?P<HIGH>[{_HIGH}]+)
    |(?P<OTHER>.[{_MARK}]*)""",
    re.VERBOSE | re.DOTALL,
)


def scan(text: str) -> list[Token]:
    """Tokens of the types COMMAND, DIGITS, WORD, QUOTED and CHAR.

    >>> [token.value for token in scan("δ ä_x")]
    ['delta', 'ddot', '{', 'a', '}', '_', 'x']
    """
    tokens: list[Token] = []
    spaced = False
    for match in _PIECES.finditer(text):
        kind = str(match.lastgroup)
        if kind == "BLANK":
            spaced = True
            continue
        if kind in _AS_SCANNED:
            tokens.append(Token(kind, match[kind], *match.span(), spaced))
            spaced = False
            continue
        for piece_type, value in _pieces(kind, match[kind], spaced):
            tokens.append(Token(piece_type, value, match.start(), match.end(), spaced))
            spaced = False
    return tokens


def _pieces(kind: str, text: str, spaced: bool) -> Iterator[tuple[str, str]]:
    if (latex := _as_latex(kind, text, spaced)) == text:
        yield "CHAR", text
    else:
        yield from ((token.type, token.value) for token in scan(latex))


def _as_latex(kind: str, text: str, spaced: bool) -> str:
    if kind == "OVERLINED":
        inner = re.sub("\u0305(?!\u0305)", "", text)
        return rf"\overline{{{inner}}}" if len(text) < 200 else "\ufffd"
    if kind in ("LOW", "HIGH"):
        plain = unicodedata.normalize("NFKC", text)
        return f"{'{}' if spaced else ''}{'_' if kind == 'LOW' else '^'}{{{plain}}}"
    if text in UNICODE:
        return UNICODE[text]
    base, *marks = list(unicodedata.normalize("NFKD", text))
    if not base.isalpha() or any(mark not in COMBINING for mark in marks):
        return text
    for mark in marks:
        base = rf"\{COMBINING[mark]}{{{base}}}"
    return base
