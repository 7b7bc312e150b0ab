"""Whether a superscript is a power, or a label that makes its letter another symbol.

Actuaries raise states (p^{ij}), causes (q^d), orders of death (A^2_{xy}), counts of lives
(p^{[1]}) and bases (V^{FPT}) far more often than exponents. On a symbol of a life, a superscript
is therefore a power only where it can be none of these.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.meaning.glyphs import Glyph
from moivre.symbolic.notation.meaning.indices import count_lives, is_last_survivor
from moivre.symbolic.notation.syntax.brackets import partners
from moivre.symbolic.notation.syntax.tree import Factor, Row
from moivre.symbolic.notation.syntax.vocabulary import GREEK

_DECREMENTS = frozenset((*"pqldm", "mu"))
_OF_A_LIFE = _DECREMENTS | frozenset("aAsEPVLeDNSCMRFf")
_ORDERED = frozenset((*"AqPVCMRd", "mu"))
_PRICES = ("P", "G", "pi", "Pi")
_OFTEN_LABELLED = _DECREMENTS | {*"biABDFGHILMNPQRSUVWYZ", *GREEK} - {"nu", "theta", "Delta"}

_AFTER_LETTER = ("FINISH", "MARK")
_DURATIONS = ("t", "n")
_NEVER_EXPONENTS = (*"adefgijow", "tau")
_STATES = re.compile(r"0\d|[1-4][0-4]")
_STATE_PAIR = re.compile(r"[0-9ijk][ij]|[ij][0-9kl]|0[a-z]|[a-z]0|([a-z])\1|a[id]|[ih][ads]")


def is_label(row: Row, glyph: Glyph, context: Context) -> bool:
    """Whether this superscript of the glyph is anything but a power."""
    if row.token("NAME") is not None or row.inside("{") is not None:
        return True
    if glyph.plain and glyph.letter in context.bound:
        return False
    if _is_of_a_life(glyph) or (glyph.letter == "p" and glyph.low and context.reading.states):
        return not _is_exponent(row, glyph, context)
    return takes_labels(glyph) and _labels_a_letter(row, glyph, context)


def takes_labels(glyph: Glyph) -> bool:
    """v, e, c, T and the like are the usual bases of powers, whatever stands over them."""
    if glyph.is_word or glyph.letter in _OFTEN_LABELLED:
        return True
    return bool(glyph.low or glyph.left) and glyph.letter not in ("v", "nu", "c")


def _is_of_a_life(glyph: Glyph) -> bool:
    """Not a numbered constant such as p_1 or A_2."""
    if glyph.letter not in _OF_A_LIFE or not (glyph.low or glyph.left_low):
        return False
    number = (glyph.low.token("NUMBER") or "") if glyph.low else ""
    return len(number) != 1 or bool(glyph.left or glyph.accent) or number == "0"


def _is_exponent(row: Row, glyph: Glyph, context: Context) -> bool:
    if row.separators or row.empty:
        return False
    if number := row.token("NUMBER"):
        if re.fullmatch("[0-4],[0-4]", context.source(row)):
            return False
        return _is_numeric_exponent(number, glyph, context)
    if not row.factors or any(factor.operation for factor in row.factors):
        return not any(_STATE_PAIR.fullmatch(_spelled(term.factors)) for term in row.items[0])
    if is_last_survivor(glyph.low) and row.token("LETTER"):
        return False
    return all(_is_exponent_factor(factor, row, glyph, context) for factor in row.factors)


def _is_numeric_exponent(number: str, glyph: Glyph, context: Context) -> bool:
    if _STATES.fullmatch(number):
        # Ten years of one rate of survival, as in 10_p_x = p_x^10.
        return glyph.letter == "p" and not glyph.left and _is_left_index(number, context)
    if len(number) > 1:
        return True
    if number in "01":
        return False
    if int(number) <= count_lives(glyph.low) and (
        glyph.letter in _ORDERED or is_last_survivor(glyph.low)
    ):
        return _has_moment(number, context) and not _is_numbered(glyph.letter, context)
    may_be_term_cover = glyph.letter not in _DECREMENTS and context.mentions(":")
    if glyph.letter in _DECREMENTS and has_causes(context):
        return False
    return may_be_term_cover or not _is_numbered(glyph.letter, context)


def _is_exponent_factor(factor: Factor, row: Row, glyph: Glyph, context: Context) -> bool:
    if inner := factor.inside("("):
        return inner.factor is None and _is_exponent(inner, glyph, context)
    if factor.command("frac", "root") or (factor.right and not factor.token("NUMBER")):
        return True
    if number := factor.token("NUMBER"):
        return number not in ("0", "1") and factor is row.factors[0] and factor.bare
    letter = factor.token("LETTER") or "?"
    if glyph.letter not in ("p", "q", "l", "E") or not letter.islower():
        return False
    if letter in _NEVER_EXPONENTS or _STATE_PAIR.fullmatch(_spelled(row.factors)):
        return False
    is_series = letter in context.bound and not glyph.left and context.mentions("oo")
    return letter in _DURATIONS or is_series or is_quantity(letter, context)


def _labels_a_letter(row: Row, glyph: Glyph, context: Context) -> bool:
    """For a letter with no age, such as P^a, or a name of the author's, such as b_t^{ij}."""
    letter, text = glyph.letter, _spelled(row.factors)
    is_force_or_amount = letter == "mu" or letter[0].isupper() or not glyph.plain
    if row.inside("[") or any(factor.command("bar") for factor in row.factors):
        return True
    if inner := row.inside("("):
        return inner.factor is not None or is_bracketed_label(inner)
    if number := row.token("NUMBER"):
        if _STATES.fullmatch(number):
            return number[0] == "0" or letter == "mu" or bool(glyph.low and letter != "p")
        is_first = number in ("0", "1")
        return is_force_or_amount and (is_first or (letter == "mu" and _is_numbered("mu", context)))
    if not text or text in ("T", "K"):
        return False
    if letter in _PRICES and text.isalpha():
        return text not in ("t", "x", "k")
    if letter == "mu" and text in ("i", "j", "s", "r"):
        return True
    is_word = text.isalpha() and (len(text) > 2 or not text.islower())
    return is_word or text in ("d", "w", "g", "e", "τ") or bool(_STATE_PAIR.fullmatch(text))


def is_bracketed_label(inner: Row) -> bool:
    """Whether what stands in round brackets can be no frequency, as (01), (aa) and (-j) cannot."""
    text, terms = _spelled(inner.factors), inner.items[0]
    if len(terms) == 1 and terms[0].negative:
        return terms[0].factors[0].token("LETTER") in ("j", "k")
    is_word = text.isalpha() and len(text) > 1 and not set(text) <= set("mkhnpt")
    return is_word or bool(re.fullmatch(r"0\d", text) or _STATE_PAIR.fullmatch(text))


def _spelled(factors: tuple[Factor, ...]) -> str:
    """Bare letters and figures side by side, as one string; empty if anything else is there."""
    signs = [
        (f.token("LETTER") or f.token("NUMBER")) if f.bare and not f.operation else None
        for f in factors
    ]
    return "".join(GREEK.get(sign, sign) for sign in signs if sign) if all(signs) else ""


class _Raised(NamedTuple):
    """A superscript somewhere in the statement, with the positions of its tokens."""

    letter: str
    text: str
    positions: range
    is_left: bool


def _superscripts(context: Context) -> Iterator[_Raised]:
    tokens = context.tokens
    pairs = partners(tokens)
    owners: dict[int, str] = {}  # the letter that is being decorated, at the end of each script
    for position, token in enumerate(tokens):
        if token.type in ("SCRIPT", "LEFT") and position + 1 in pairs:
            before = position - 1
            while before > 0 and before not in owners and tokens[before].type in _AFTER_LETTER:
                before -= 1
            end = pairs[position + 1]
            owners[end] = owners.get(before, tokens[before].value)
            if token.value == "^":
                text = "".join(inner.value for inner in tokens[position + 2 : end])
                yield _Raised(owners[end], text, range(position + 2, end), token.type == "LEFT")


def _on_lives(context: Context) -> list[_Raised]:
    return [s for s in _superscripts(context) if s.letter in _OF_A_LIFE and not s.is_left]


def raised_on(letters: Container[str], context: Context) -> set[str]:
    """The right superscripts of these letters, anywhere in the statement."""
    return {s.text for s in _on_lives(context) if s.letter in letters}


def _is_numbered(letter: str, context: Context) -> bool:
    """Whether the letter also stands under a 1, so that a 2 over it goes on counting."""
    return any((s.letter, s.text) == (letter, "1") for s in _on_lives(context))


def _has_moment(order: str, context: Context) -> bool:
    """Beside a second moment, a raised 2 is the square in a variance."""
    is_moment = any(s.is_left and s.text == order for s in _superscripts(context))
    return is_moment or context.mentions("Var")


def _is_left_index(number: str, context: Context) -> bool:
    tokens = context.tokens
    return any(
        a.type == "LEFT" and b.value == number for a, b in zip(tokens, tokens[2:], strict=False)
    )


def has_causes(context: Context) -> bool:
    """Whether the statement numbers causes or states: it has (τ), q^{(1)}, or (1) beside (2)."""
    if context.reading.causes:
        return True
    raised = [s for s in _on_lives(context) if s.letter != "e"]
    marks = {s.text.removeprefix("1").removeprefix(",") for s in raised if s.letter not in "SR"}
    on_rates = (s.text for s in raised if s.letter in ("p", "q", "mu", "l"))
    return (
        not marks.isdisjoint(("(tau)", "tau", "(0)"))
        or marks >= {"(1)", "(2)"}
        or any(re.fullmatch(r"\([1-9ijdw]\)|0\d", text) for text in on_rates)
    )


def is_quantity(letter: str, context: Context) -> bool:
    """Whether the statement uses the letter as a number, not just over symbols and under Σ."""
    tokens = context.tokens
    raised = {position for each in _on_lives(context) for position in each.positions}
    return any(
        token.value == letter
        and position not in raised
        and not (position > 2 and tokens[position - 3].type == "OPERATOR")
        for position, token in enumerate(tokens)
    )
