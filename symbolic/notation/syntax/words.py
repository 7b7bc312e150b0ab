"""Runs of letters: a known word, a name, prose, or a product of single letters."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from moivre.symbolic import __all__ as _exported
from moivre.symbolic.notation.syntax import vocabulary
from moivre.symbolic.notation.syntax.tex import Token

CONSTRUCTORS = frozenset(name for name in (*_exported, "Lambda") if name.title()[:2] == name[:2])

_SEMICOLON_CALL = re.compile(r"[\s}]*(\^\{?-?\w+\}?\s*)?(\\left)?\(([^()]|\([^()]*\))*;")
_CALL = re.compile(r"\}?(\\!|\\left)*\(")
_APPLIED = re.compile(r"(\s|\\[!,]|\\left|\\[bB]igg?l?)*(\(|\[|\\\{)")
_GREEK_TAIL = re.compile(r"([a-z]?)(delta|omega|theta|alpha|beta)")
_CONTINUES = re.compile(r"\s*([_^(\[)}]|\\right|\\big)")
_FLATTENED = re.compile(r"([ntk]?)([AaDNSCMRElpqe])([xy])")
_EMPHASIS = re.compile(r"\\(?:underline|emph|textit|textbf|it|bf|em)\b|[{}]")
_LONGEST_PRODUCT = 3


def read_word(word: Token, text: str, names: frozenset[str]) -> list[Token]:
    """The tokens of a run of letters in mathematics."""
    letters = word.value
    if len(letters) == 1:
        return [word.beside("LETTER", letters)]
    if known := _known(word, letters, text, names):
        return [known]
    if letters[1:] in names and letters[0].islower() and letters[1].isupper():
        factor, rest = _split(word, [letters[0], letters[1:]])  # vAV_t is v times AV_t
        return [factor, replace(rest, type="NAME")]
    if _SEMICOLON_CALL.match(text, word.end):
        for name in vocabulary.SEMICOLON_WORDS:
            if letters[1:] == name:
                return _split(word, [letters[0], name])
    if greek := _GREEK_TAIL.fullmatch(letters):
        return _split(word, list(greek.groups()))
    if len(letters) > _LONGEST_PRODUCT or (len(letters) > 2 and _is_acronym(word, text)):
        return [word.beside("NAME", letters)]
    tokens = _split(word, list(letters))
    if flat := _FLATTENED.fullmatch(letters):
        symbol = f"{flat[1] and '_' + flat[1]}{flat[2]}_{flat[3]}"
        if not re.search(r"[_\\]", text):
            reason = f"{letters} may be {symbol} or a product; write an underscore or a dot"
            return [word.beside("AMBIGUOUS", reason)]
        tokens[-1].doubt = f"{letters} is read as a product, not as {symbol}"
    if text.startswith("_", word.end) and _is_sunken(letters, text):
        tokens[-1].doubt = f"{letters} is read as {letters[0]} times {letters[1]}"
    if _is_acronym(word, text):
        tokens[0].doubt = f"{letters} is read as {letters[0]} times {letters[1]}"
    return tokens


def read_text(command: Token, inner: list[Token], text: str, names: frozenset[str]) -> list[Token]:
    r"""The tokens of ``\text{...}`` or ``\mathrm{...}``; ``command`` spans the whole of it."""
    if not inner:
        return [Token("SPACE", "", command.start, command.end, padding=2)]
    content = text[inner[0].start : inner[-1].end]
    padded = inner[0].spaced or text[inner[-1].end : inner[-1].end + 1].isspace()
    is_text = command.value in vocabulary.TEXT_COMMANDS
    words = _EMPHASIS.sub("", content).strip(" ,.:;~").lower()
    if words == "o/oo":
        return [command.beside("MARK", words)]
    if is_text and words in vocabulary.CONNECTIVES and (padded or len(words) > 1):
        return [command.beside("SEPARATOR", vocabulary.CONNECTIVES[words])]
    if vocabulary.CONDITION_WORDS.fullmatch(words) or vocabulary.OTHERWISE.fullmatch(words):
        return [command.beside("PROSE", words)]
    if len(content) > 1 and content.isalpha() and not (is_text and padded):
        known = _known(command, content, text, names)
        return (
            inner if content in ("dt", "ds", "dx") else [known or command.beside("NAME", content)]
        )
    is_test = any(each.is_char("=<>") or each.value in ("le", "leq", "ge", "geq") for each in inner)
    if is_test and vocabulary.CONDITION_WORDS.fullmatch(inner[0].value.lower()):
        return [replace(command, end=inner[0].end).beside("PROSE", inner[0].value), *inner[1:]]
    is_prose = is_text and re.search(r"[^\W\d_]{2}", content) is not None
    return [command.beside("PROSE", words)] if is_prose else inner


def _known(word: Token, letters: str, text: str, names: frozenset[str]) -> Token | None:
    if letters in vocabulary.SEMICOLON_WORDS and _SEMICOLON_CALL.match(text, word.end):
        return word.beside("LETTER", letters)
    if (
        letters in names
        and letters not in vocabulary.GREEK
        and not _is_applied(word, letters, text)
    ):
        return word.beside("NAME", letters)
    if letters in ("EPV", "APV") and not _APPLIED.match(text, word.end):
        return word.beside("NAME", letters)
    if letters == "cases" or letters in CONSTRUCTORS:
        return word.beside("FUNCTION", letters) if _CALL.match(text, word.end) else None
    if letters == "in" and not (word.spaced and text[word.end : word.end + 1] == " "):
        return None
    if letters in ("mu", "nu") and "\\" in text and not text.startswith(("_", "^", "("), word.end):
        return None  # in LaTeX, a product such as the m·u of a deferred m-thly annuity
    if letters in ("inf", "int", "sum") and "\\" in text:
        return word.beside("NAME", letters)
    if letters in vocabulary.WORDS:
        kind, value = vocabulary.WORDS[letters]
        return word.beside(kind, value or letters)
    return None


def _is_applied(word: Token, letters: str, text: str) -> bool:
    """Where Pr and EPV are names, Pr(T > t) and EPV[Z] are operators, but EPV (1 + i) is not."""
    bracket = _APPLIED.match(text, word.end) if letters in vocabulary.FUNCTIONS else None
    return bool(bracket and (vocabulary.FUNCTIONS[letters] != "E" or bracket[0][-1] != "("))


def _is_sunken(letters: str, text: str) -> bool:
    """Whether the first letter may be a left index typed on the line, or a differential."""
    symbols = "pE" if "\\" in text else "pqE"
    return letters == "dl" or (
        len(letters) == 2 and letters[0] in "tknsu" and letters[1] in symbols
    )


def _is_acronym(word: Token, text: str) -> bool:
    return word.value.isupper() and not _CONTINUES.match(text, word.end)


def _split(word: Token, names: Sequence[str]) -> list[Token]:
    exact = word.end - word.start == len(word.value)
    tokens, start = [], word.start
    for name in filter(None, names):
        span = (start, start + len(name)) if exact else (word.start, word.end)
        tokens.append(Token("LETTER", name, *span))
        start += len(name)
    return tokens
