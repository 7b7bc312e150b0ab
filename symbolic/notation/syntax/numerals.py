"""Numbers in every format: 0.04, 0,04, .04, 10,000, 10.000, 100{,}000 and 10 000."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from moivre.symbolic.notation.limits import MAX_DIGITS
from moivre.symbolic.notation.syntax.tex import Token

_MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_FORMATS = {
    mark: re.compile(
        rf"([0-9]+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+)([{mark}][0-9]+)?(e-[0-9]+)?"
    )
    for mark, group in _OTHER.items()
}
_TAKE_LISTS = ("min", "max", "Cov", "binomial", "in")
_CALLS = (["LETTER", "OPEN"], ["FINISH", "OPEN"])
_TWO_TIMES = re.compile(r"[1-9]?[0-9],[1-9]|[1-9][0-9]?,[1-9][0-9]|0,[1-9]0")
_OPERAND_ENDS = ("LETTER", "NAME", "CLOSE", "FINISH", "NUMBER", "MARK")


def read_numbers(tokens: Sequence[Token], declared: str | None) -> list[Token]:
    """Turn DIGITS into NUMBER tokens with a decimal point, or into the list that they are.

    With no mark declared, any number in the statement that has one reading settles the rest.
    """
    if all(t.value.isdigit() for t in tokens if t.type in ("DIGITS", "STOP")):
        return [_number(token, None) if token.type == "DIGITS" else token for token in tokens]
    pieces = list(_split_lists(_decimals_joined(tokens), declared))
    mark = _MARKS[declared] if declared else _evident_mark(pieces)
    result: list[Token] = []
    for token in pieces:
        if token.type == "DIGITS":
            token = _number(token, mark)
            if _opens_decimal(result, token):
                point = result.pop()
                token = replace(point, type="NUMBER", value=f"0.{token.value}", end=token.end)
        result.append(token)
    return result


def _decimals_joined(tokens: Sequence[Token]) -> list[Token]:
    r"""Long decimals are grouped by thin spaces, in any number of places: 0.161\,3242."""
    joined: list[Token] = []
    for token in tokens:
        goes_on = joined and joined[-1].type == token.type == "DIGITS" and token.padding == 1
        if goes_on and token.value.isdigit() and re.search(r"\.\d\d", joined[-1].value):
            joined[-1] = replace(joined[-1], value=joined[-1].value + token.value, end=token.end)
        else:
            joined.append(token)
    return joined


def _opens_decimal(before: list[Token], digits: Token) -> bool:
    if not before or before[-1].type != "STOP" or digits.spaced or not digits.value.isdigit():
        return False
    return len(before) == 1 or before[-2].type not in _OPERAND_ENDS or before[-1].spaced


def _plain(token: Token) -> str:
    return re.sub(r"\\.|[^0-9.,e-]", "", token.value.lower())


def _readings(digits: str) -> dict[str, str]:
    """The number with a decimal point, for each decimal mark under which it is well formed."""
    return {
        mark: digits.replace(_OTHER[mark], "").replace(mark, ".")
        for mark, pattern in _FORMATS.items()
        if pattern.fullmatch(digits)
    }


def _split_lists(tokens: Sequence[Token], declared: str | None) -> Iterator[Token]:
    """Commas between digits separate items in ``0,1,2``, ``0,1,...`` and ``min(n+1,10)``.

    Where the decimal mark is a point, they do so in ``A(1,7)`` too.
    """
    takes_list = [False]
    for position, token in enumerate(tokens):
        if token.type in ("OPEN", "BEGIN"):
            owner = tokens[position - 1] if position else token
            takes_list.append(owner.value in _TAKE_LISTS)
        elif token.type in ("CLOSE", "FINISH") and len(takes_list) > 1:
            takes_list.pop()
        if token.type != "DIGITS" or not re.search(r"\d,\d", token.value):
            yield token
            continue
        following = [t.value for t in tokens[position + 1 : position + 3]]
        continued = following[:1] == ["dots"] or following == [",", "dots"]
        malformed = not _readings(_plain(token)) and "." not in token.value
        is_called = [t.type for t in tokens[max(position - 2, 0) : position]] in _CALLS
        is_pair = declared == "point" and is_called and _TWO_TIMES.fullmatch(token.value)
        if takes_list[-1] or continued or malformed or (is_pair and following[:1] == [")"]):
            yield from _items(token)
        else:
            yield token


def _items(token: Token) -> Iterator[Token]:
    for part in re.finditer(r",|[^,]+", token.value):
        start = token.start + part.start()
        kind = "SEPARATOR" if part[0] == "," else "DIGITS"
        yield Token(kind, part[0], start, start + len(part[0]))


def _evident_mark(tokens: Sequence[Token]) -> str | None:
    readings = (_readings(_plain(token)) for token in tokens if token.type == "DIGITS")
    marks = {next(iter(found)) for found in readings if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def _number(token: Token, mark: str | None) -> Token:
    if len(token.value) > MAX_DIGITS:
        return replace(token, type="ERROR", value=f"a number has at most {MAX_DIGITS} digits")
    if token.value.isdigit():
        token.type = "NUMBER"
        return token
    digits = _plain(token)
    readings = _readings(digits)
    if not readings:
        return replace(token, type="ERROR", value=f"{digits} is not a number in any format")
    if len(set(readings.values())) == 1:
        return replace(token, type="NUMBER", value=next(iter(readings.values())))
    if mark:
        # 1.045 beside decimal commas may still be a decimal: authors mix the two.
        grouped = mark not in digits and digits.startswith("1.") and not digits.endswith("00")
        doubt = f"{digits} is read as {readings[mark]}" if grouped else ""
        return replace(token, type="NUMBER", value=readings[mark], doubt=doubt)
    round_thousands = digits.endswith("000")
    if "." in digits:
        doubt = f"{digits} is read as a decimal; declare decimal_mark" if round_thousands else ""
        return replace(token, type="NUMBER", value=readings["."], doubt=doubt)
    if round_thousands:
        return replace(token, type="NUMBER", value=readings["."])
    reason = f"{digits} is {readings['.']} or {readings[',']}; declare decimal_mark"
    return replace(token, type="AMBIGUOUS", value=reason)
