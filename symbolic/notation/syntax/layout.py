"""Gives brackets to what the page shows by layout alone: cases, integrands and rates after @."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from moivre.symbolic.notation.syntax import vocabulary
from moivre.symbolic.notation.syntax.brackets import (
    CLOSERS,
    partners,
    split_at,
    top_level,
)
from moivre.symbolic.notation.syntax.tex import Token

_CASES = ("cases", "dcases")
_TABLES = ("array", "matrix", "aligned")
_TRANSPARENT = (
    *("aligned", "align", "alignat", "alignedat", "split", "equation", "eqnarray", "gather"),
    *("gathered", "multline", "displaymath", "math", "flalign"),
)
_BEFORE_OPERAND = ("SIGN", "OPERATION", "SEPARATOR", "OPEN", "BEGIN", "COLUMN", "ROW")
_BEFORE_TERM = ("+", *vocabulary.RELATIONS)


def arrange(tokens: list[Token]) -> list[Token]:
    """Apply every rule of layout that comes before the placing of indices."""
    present = {token.value for token in tokens} | {token.type for token in tokens}
    if "HIDDEN" in present:
        _doubt_hidden_brackets(tokens)
    if present & {"ENTER", "cases"}:
        tokens = _environments(tokens)
    if "ceiling" in present:
        tokens = _corners(tokens)
    if ":" in present and "bar" in present:
        tokens = _escaped_terms(tokens)
    if "|" in present:
        tokens = _absolute_values(tokens)
    if "@" in present:
        tokens = _rates(tokens)
    return [token for token in tokens if token.type not in ("ROW", "COLUMN")]


def _doubt_hidden_brackets(tokens: Sequence[Token]) -> None:
    """``a - {b + c}`` prints as a - b + c, which its author may not have meant."""
    for position, token in enumerate(tokens):
        if token.type == "HIDDEN" and token.value:
            side = position + (1 if token.value == "}" else -1)
            if 0 <= side < len(tokens) and tokens[side].type not in ("BEGIN", "FINISH"):
                harmless = _BEFORE_TERM + (("-", ")") if token.value == "}" else ("(",))
                if tokens[side].value not in harmless:
                    token.doubt = "these braces do not print, so they are not read as brackets"


def _environments(tokens: list[Token]) -> list[Token]:
    pairs = partners(tokens)
    result: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        typed_cases = token.type == "FUNCTION" and token.value == "cases"
        first = position + typed_cases
        if first not in pairs or not (typed_cases or token.type == "ENTER"):
            result.append(token)
            position += 1
            continue
        position = pairs[first] + 1
        inner = _environments(tokens[first + 1 : pairs[first]])
        braced = token.value in _TABLES and bool(result) and result[-1].value == "{"
        if braced:
            result.pop()
        if braced or token.value in _CASES:
            result += _cases(token, inner, tokens[position - 1], typed_cases)
        elif token.value in _TRANSPARENT:
            result += inner
        else:
            result.append(token.beside("ERROR", f"the environment {token.value} is not read"))
    return result


def _cases(opener: Token, inner: list[Token], closer: Token, typed: bool) -> list[Token]:
    """A bracket that holds each value and then its condition, each in a bracket of its own."""
    cuts = [
        p for p in top_level(inner) if inner[p].type == "ROW" or (typed and inner[p].value == ";")
    ]
    cells = []
    for row in filter(None, split_at(inner, cuts)):
        ends = (p for p in top_level(row) if row[p].type in ("COLUMN", "PROSE"))
        commas = (p for p in top_level(row) if row[p].value == ",")
        cut = next(ends, None) or next(commas, len(row))
        condition = [token for token in row[cut:] if not _introduces_condition(token)]
        if any(vocabulary.OTHERWISE.fullmatch(token.value) for token in condition):
            condition = [condition[0].beside("CONSTANT", "otherwise")]
        for cell in (row[:cut], condition):
            first, last = (cell or row)[0], (cell or row)[-1]
            cells += [first.beside("OPEN", "("), *_trimmed(cell), last.beside("CLOSE", ")")]
    return [opener.beside("OPEN", "cases"), *cells, closer.beside("CLOSE", "cases")]


def _introduces_condition(token: Token) -> bool:
    is_word = token.type == "PROSE" and vocabulary.CONDITION_WORDS.fullmatch(token.value)
    return token.type == "COLUMN" or bool(is_word)


def _trimmed(cell: list[Token]) -> list[Token]:
    kept = [p for p, token in enumerate(cell) if token.value not in (",", ";", ".")]
    return cell[kept[0] : kept[-1] + 1] if kept else []


def _corners(tokens: list[Token]) -> list[Token]:
    """A right ceiling with no left one is the corner of an angle."""
    opened = 0
    for position, token in enumerate(tokens):
        if token.value == "ceiling" and token.type == "OPEN":
            opened += 1
        elif token.value == "ceiling" and token.type == "CLOSE":
            if opened:
                opened -= 1
            else:
                tokens[position] = replace(token, type="SEPARATOR", value="|")
    return tokens


def _absolute_values(tokens: list[Token]) -> list[Token]:
    """Bars round a value, which are not those of a deferment, an angle, a condition or limits."""
    pairs = partners(tokens)
    lowered = {
        inner
        for opener, closer in pairs.items()
        if tokens[opener - 1].value == "_"
        for inner in range(opener, closer + 1)
    }
    powers = {closer for opener, closer in pairs.items() if tokens[opener - 1].value == "^"}
    padded = [*tokens, tokens[-1].beside("END")]
    changes: dict[int, list[Token]] = {}
    for position, bar in enumerate(tokens):
        if bar.value != "|" or position in lowered or position in changes:
            continue
        end = position + 1
        while padded[end].type not in ("SEPARATOR", "END", *CLOSERS):
            end = pairs.get(end, end) + 1
        before, after = padded[position - 1], padded[min(end + 1, len(tokens))]
        is_pair = padded[end].value == "|" and padded[end - 1].type not in _BEFORE_OPERAND
        if not is_pair or "_" in (padded[position + 1].value, after.value):
            continue
        if before.type == "FINISH" and position - 1 not in powers | lowered:
            continue
        is_alone = before.type in (*_BEFORE_OPERAND, "END")
        ends_term = after.type in ("SIGN", "SEPARATOR", "END", "STOP", *CLOSERS)
        if padded[position + 1].type != "EMPTY" and (is_alone or ends_term):
            changes[position] = [bar.beside("FUNCTION", "abs"), bar.beside("OPEN", "(")]
            changes[end] = [tokens[end].beside("CLOSE", ")")]
    return [new for position, token in enumerate(tokens) for new in changes.get(position, [token])]


def _escaped_terms(tokens: list[Token]) -> list[Token]:
    r"""Put the term of ``M_x : \overline{n}`` back in the subscript that it slipped out of."""
    pairs = partners(tokens)
    for script in reversed([p for p, token in enumerate(tokens) if token.value == "_"]):
        finish = colon = pairs.get(script + 1, script)
        if finish + 2 in pairs and tokens[finish + 1].value == "^":
            colon = pairs[finish + 2]
        colon += 1
        if [t.value for t in tokens[colon : colon + 2]] != [":", "bar"] or colon + 2 not in pairs:
            continue
        if any(
            opener < script < closer and _is_index(tokens, opener)
            for opener, closer in pairs.items()
        ):
            continue
        end = pairs[colon + 2] + 1
        tokens[colon].doubt = "this term is read as part of the subscript before it"
        closer = replace(tokens[finish], end=tokens[end - 1].end)
        tokens[finish:end] = [*tokens[colon:end], closer, *tokens[finish + 1 : colon]]
        pairs = partners(tokens)
    return tokens


def _is_index(tokens: Sequence[Token], opener: int) -> bool:
    return tokens[opener - 1].type == "SCRIPT"


def _rates(tokens: list[Token]) -> list[Token]:
    """Outside an index, @ takes the next number, letter or bracket as the rate."""
    pairs = partners(tokens)
    in_index = {
        position + 2 + inner
        for position, token in enumerate(tokens)
        if token.type == "SCRIPT" and position + 1 in pairs
        for inner in top_level(tokens[position + 2 : pairs[position + 1]])
    }
    for position in reversed(range(len(tokens) - 1)):
        at = tokens[position]
        if at.value == "@" and position not in in_index:
            pairs = partners(tokens)
            end = pairs.get(position + 1, position + 1) + 1
            end += [each.value for each in tokens[end : end + 1]] == ["delta"]  # @ 2δ
            while end < len(tokens) and (tokens[end].type == "MARK" or tokens[end].value == "_"):
                end = pairs.get(end + 1, end) + 1 if tokens[end].value == "_" else end + 1
            head = [at.beside("SCRIPT", "@"), at.beside("BEGIN")]
            tokens[position:end] = [
                *head,
                *tokens[position + 1 : end],
                tokens[end - 1].beside("FINISH"),
            ]
    return tokens


def bracket_integrands(tokens: list[Token]) -> list[Token]:
    """Put each integrand that ends in a differential in a bracket closed by its variable."""
    for position in reversed(range(len(tokens))):
        if tokens[position].type == "OPERATOR" and tokens[position].value == "int":
            pairs = partners(tokens)
            first = position + 1
            while first < len(tokens) and tokens[first].type == "SCRIPT":
                first = pairs.get(first + 1, first) + 1
            if (found := _differential(tokens, first, pairs)) is not None:
                tokens = _with_integrand(tokens, first, found, pairs)
    return tokens


def _differential(tokens: list[Token], position: int, pairs: dict[int, int]) -> int | None:
    """The position of the d in the first ``dt``, which may also end a numerator."""
    while position < len(tokens) - 1:
        token = tokens[position]
        if token.type in CLOSERS or token.type == "SEPARATOR":
            return None
        if _is_differential(tokens, position):
            return position
        if token.value == "frac" and token.type == "BINARY" and position + 1 in pairs:
            last = pairs[position + 1] - 2
            below = tokens[last + 4 : last + 5]
            if _is_differential(tokens, last) and below and below[0].value != "d":
                return last
        position = pairs.get(position, position) + 1
    return None


def _is_differential(tokens: list[Token], position: int) -> bool:
    letter, variable, *rest = tokens[position : position + 3]
    is_pair = letter.type == variable.type == "LETTER" and letter.value == "d"
    return is_pair and variable.value not in ("d", "v") and not (rest and rest[0].type == "SCRIPT")


def _with_integrand(
    tokens: list[Token], first: int, found: int, pairs: dict[int, int]
) -> list[Token]:
    opener = tokens[first].beside("OPEN", "integrand")
    variable = tokens[found + 1]
    body = tokens[first:found]
    while body and body[-1].value in ("*", ".", ","):
        body.pop()
    end = found + 2
    if sum(t.type == "BEGIN" for t in body) > sum(t.type == "FINISH" for t in body):
        end = pairs.get(found + 3, found + 2) + 1
        unit = [variable.beside("NUMBER", "1")] if body[-1].type == "BEGIN" else []
        body += unit + tokens[found + 2 : end]
    closer = Token("CLOSE", variable.value, variable.start, tokens[end - 1].end)
    return [*tokens[:first], opener, *body, closer, *tokens[end:]]
