"""Cuts a statement into members, signs and the conditions or remarks that trail them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from moivre.symbolic.notation.chain import Doubt, Sign
from moivre.symbolic.notation.errors import ReadError
from moivre.symbolic.notation.limits import MAX_LENGTH, MAX_NESTING, MAX_TOKENS
from moivre.symbolic.notation.reading import Reading
from moivre.symbolic.notation.syntax.brackets import (
    CLOSERS,
    OPENERS,
    partners,
    split_at,
    top_level,
)
from moivre.symbolic.notation.syntax.expansion import expand
from moivre.symbolic.notation.syntax.increments import with_increments
from moivre.symbolic.notation.syntax.layout import arrange, bracket_integrands
from moivre.symbolic.notation.syntax.numerals import read_numbers
from moivre.symbolic.notation.syntax.scripts import attach_scripts
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.vocabulary import CONDITION_WORDS, RELATIONS, WIDE

_NUMBER = r"(\((\d+(\.\d+)*[a-z']?|\*+|[ivx]{2,})\)|\[\d+\])"
_GAP = r"(\\q?quad|\\hfill|\\l?eqno|(\\[;: ] ?|~){2})(\s|\\[,;: ]|~|\\[lc]?dots){0,20}"
_LABELS = re.compile(
    rf"^\s*{_NUMBER}\s*\\q?quad|^\s*(?:{_NUMBER}|\([a-z]\))\s*:(?!=)"
    rf"|{_GAP}({_NUMBER}|\\text\w*\{{ ?{_NUMBER}\}})\s*$"
    r"|\(\\#[\w:.-]+\)"
    r"|(?<=\d)\.\s*-\s*$"
)
_LENGTH = r"\s*-?\d*\.?\d+\s*(pt|em|ex|mu|mm|cm)"
_SPACING = re.compile(rf"\\(m?kern|[hm]skip){_LENGTH}|(?<=\\\\)\[{_LENGTH}\]")
_PUSH = re.compile(rf"(?<=\^\{{)\s*\\(hfill|(m?kern|[hm]skip)(?!\s*-){_LENGTH})")
_STYLED_INITIAL = re.compile(r"\\math[a-z]+\{([VCP])\}(?:\\[a-z]+\{(ar|ov|r)\}|(ar|ov|r)\b)")
_INITIALS = re.compile(r"(?<![\w.\\])(?:[A-Z]\.){2,}(?=\s*(?:[=}]|$))")  # P.V.
_BRACKETED_WORD = re.compile(r"\((?![IDV][AMPRSV]\))([A-Z]{2,4})\)(?=_)")  # (AS)_t, but not (IA)_x
_WHOLE = re.compile(r"(?<=\s)is whole\b")


@dataclass(frozen=True)
class Statement:
    members: list[list[Token]]
    signs: list[Sign]
    tail: list[Token]
    tokens: list[Token]
    doubts: list[Doubt]


def prepare(text: str, reading: Reading) -> tuple[list[Token], list[Doubt]]:
    """The tokens that the grammar reads, and the doubts raised in making them."""
    if len(text) > MAX_LENGTH:
        raise ReadError(f"a formula has at most {MAX_LENGTH:,} characters", text, MAX_LENGTH)
    cleaned = _PUSH.sub(lambda space: "~~".ljust(len(space[0])), _LABELS.sub(_blanks, text))
    cleaned = _WHOLE.sub("in Z    ", _SPACING.sub(_blanks, cleaned))
    cleaned = _INITIALS.sub(lambda word: f'"{word[0][::2]}"'.ljust(len(word[0])), cleaned)
    cleaned = _BRACKETED_WORD.sub(r'"\1"', cleaned)
    cleaned = _STYLED_INITIAL.sub(lambda word: word.expand(r" \1\2\3").ljust(len(word[0])), cleaned)
    try:
        tokens = expand(cleaned, reading.words)
    except ReadError as error:
        raise ReadError(error.reason, text, error.position, error.end) from None
    _check_nesting(tokens, text)
    if len(tokens) > MAX_TOKENS:
        raise ReadError(
            f"a formula has at most {MAX_TOKENS:,} symbols", text, tokens[MAX_TOKENS].start
        )
    tokens = arrange(read_numbers(_notes_on_signs(tokens, text), reading.decimal_mark))
    attached = attach_scripts(tokens)
    while attached and (attached[-1].type == "STOP" or attached[-1].value in (",", ";")):
        attached.pop()
    stops_as_products = [
        replace(token, type="OPERATION", value="*") if token.type == "STOP" else token
        for token in attached
    ]
    final = with_increments(bracket_integrands(stops_as_products))
    doubts = (Doubt(each.doubt, each.start, each.end) for each in (*tokens, *final) if each.doubt)
    return final, list(dict.fromkeys(doubts))


def _blanks(match: re.Match[str]) -> str:
    """Blanks in place of what is dropped, so that offsets stay true."""
    return " " * len(match[0])


def split_statement(text: str, reading: Reading) -> Statement:
    tokens, doubts = prepare(text, reading)
    end = _tail_start(tokens)
    chain = tokens[:end]
    cuts = [position for position in top_level(chain) if _is_relation(chain[position])]
    members = split_at(chain, cuts)
    signs = []
    for cut, member in zip(cuts, members[1:], strict=True):
        note = member.pop(0) if member and member[0].type == "NOTE" else chain[cut].beside("NOTE")
        words = re.sub(r"\\[A-Za-z]+(?=\s*\{)|\\[,; ]|[{}~]", " ", note.value).split()
        signs.append(Sign(chain[cut].value, chain[cut].start, note.end, " ".join(words)))
    return Statement(members, signs, tokens[end:], tokens, doubts)


def split_tail(tail: Sequence[Token]) -> tuple[list[Token], list[Token]]:
    """The conditions, with commas between them, and the words that are no part of them."""
    conditions: list[Token] = []
    remarks = []
    if len(tail) > 2 and partners(tail).get(0) == len(tail) - 1 and tail[0].value == "(":
        tail = tail[1:-1]
    if _is_caption(tail):
        return [], [tail[0]]
    outer = set(top_level(tail))
    for position, token in enumerate(tail):
        is_words = token.type in ("PROSE", "NAME") and position in outer
        if is_words and not CONDITION_WORDS.fullmatch(token.value):
            remarks.append(token)
        breaks = is_words or (position in outer and token.value in (",", ";"))
        apart = breaks or (token.padding >= WIDE and position in outer and token.type == "LETTER")
        if apart and conditions and conditions[-1].type != "SEPARATOR":
            conditions.append(token.beside("SEPARATOR", ","))
        if not breaks and (conditions or token.value != "and"):
            conditions.append(token)
    if conditions and conditions[-1].value == ",":
        conditions.pop()
    return conditions, remarks


def _is_caption(tail: Sequence[Token]) -> bool:
    """Words set well apart, with no comparison or arithmetic among their symbols."""
    if not tail or tail[0].type not in ("PROSE", "NAME") or tail[0].padding < WIDE:
        return False
    is_condition = CONDITION_WORDS.fullmatch(tail[0].value)
    return not is_condition and all(map(_ends_operand, tail))


def _is_relation(token: Token) -> bool:
    return token.type == "SEPARATOR" and token.value in RELATIONS


def _ends_operand(token: Token) -> bool:
    return token.type not in ("SIGN", "OPERATION", "SEPARATOR")


def _tail_start(tokens: Sequence[Token]) -> int:
    outer = list(top_level(tokens))
    relations = [p for p in outer if _is_relation(tokens[p]) or tokens[p].value == "in"]
    for position in outer[1:]:
        token, before = tokens[position], tokens[position - 1]
        is_operand = not _ends_operand(before) and any(later > position for later in relations)
        if (token.type == "PROSE" and not is_operand) or token.value in (",", ";", "and"):
            return position
        is_apart = token.padding >= WIDE and _ends_operand(before)
        if is_apart and token.type == "NAME":
            return position
        is_between = relations and relations[0] < position < relations[-1]
        if is_apart and is_between and token.type in ("LETTER", "NUMBER"):
            return position
        if token.value == "(" and position == outer[-1] and tokens[-1].value == ")":
            is_remark = all(t.type in ("NAME", "PROSE") for t in tokens[position + 1 : -1])
            if is_apart or (is_remark and relations and _ends_operand(before) and token.padding):
                return position
    return len(tokens)


def _notes_on_signs(tokens: list[Token], text: str) -> list[Token]:
    """``=_{UDD}`` is a sign with a note, where ``=_tp_x`` is a sign and a left index."""
    for position in reversed(range(len(tokens) - 3)):
        if tokens[position + 1].type == "SCRIPT" and _is_relation(tokens[position]):
            end = partners(tokens).get(position + 2, position + 2)
            note = text[tokens[position + 1].end : tokens[end].end]
            if re.search(r"[A-Z]\.?[A-Z]|\\text", note):
                token = Token("NOTE", note, tokens[position].end, tokens[end].end)
                tokens[position + 1 : end + 1] = [token]
    return tokens


def _check_nesting(tokens: Sequence[Token], text: str) -> None:
    depth = 0
    for token in tokens:
        if token.type in CLOSERS:
            depth -= depth > 0
        elif token.type in OPENERS and (depth := depth + 1) > MAX_NESTING:
            reason = f"brackets are nested more than {MAX_NESTING} deep"
            raise ReadError(reason, text, token.start, token.end)
