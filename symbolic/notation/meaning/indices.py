"""The right subscript of a symbol: its lives, its term and its rate."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import sympy

from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation.meaning.context import Context, Unknown
from moivre.symbolic.notation.syntax.tree import Bracket, Factor, Row, Term
from moivre.symbolic.statuses import (
    AtLeast,
    Contingent,
    Exactly,
    Guaranteed,
    InOrder,
    Joint,
    LastSurvivor,
    Life,
    Reversionary,
    SelectLife,
    Status,
)

LIFE_LETTERS = ("x", "y", "z")
_YOUNGEST_USUAL_AGE = 10
_PUSHED = 4  # thin spaces
_THIN_SPACE, _LETTER = 1.6, 4.3  # points
_WIDTHS = {**dict.fromkeys("+-", 6.1), **dict.fromkeys("[]():", 2.3)}
_SPACES_BEFORE = re.compile(r"\^\s*\{(?:\s|~|\\[ ,:;>]|\\q?quad)+$")
_PHANTOM = re.compile(r"\\h?phantom\s*\{([^{}]*)\}\s*$")


@dataclass(frozen=True)
class Subscript:
    """``one`` says where a 1 stands: over the "status", over the "term" or nowhere.

    ``heir`` is the y of x:n|y, who is paid once the status or its term has ended.
    """

    status: Status | None = None
    term: sympy.Expr | None = None
    rate: Row | None = None
    one: str = ""
    heir: Status | None = None


@dataclass(frozen=True)
class _Angle:
    term: Row
    marked: bool = False
    rate: Row | None = None


def read_subscript(row: Row, context: Context) -> Subscript:
    row, rate = split_rate(row, context)
    if row.empty:
        return Subscript(rate=rate)
    row = _out_of_wide_angle(row.inside("(") or row, context)
    if reversion := _reversion_after_term(row, context):
        return replace(reversion, rate=rate)
    lives, angle = _split_term(row, context)
    status, marked = read_status(lives, context) if lives else (None, False)
    if angle is None:
        return Subscript(status, None, rate, "status" * marked)
    if (rate and angle.rate) or (marked and angle.marked):
        raise context.error("this subscript says one thing twice", row)
    if isinstance(status, Life) and status.age == 1:
        context.doubt("as on a life aged 1", row)
    if angle.rate and _is_count(angle.rate):
        raise context.error("only a rate can follow the term", angle.rate)
    one = "term" if angle.marked else "status" * marked
    return Subscript(status, context.index(angle.term), rate or angle.rate, one)


def _reversion_after_term(row: Row, context: Context) -> Subscript | None:
    last = len(row.separators)
    if row.signs[-1:] != ["|"] or ":" not in row.signs or not _is_life(row.part(last, last)):
        return None
    lives, angle = _split_term(row.part(0, last - 1), context)
    if lives is None or angle is None or angle.rate or angle.marked:
        return None
    status, heir = (_unranked(side, context) for side in (lives, row.part(last, last)))
    return Subscript(status, context.index(angle.term), heir=heir)


def _is_count(row: Row) -> bool:
    terms = row.items[0]
    return not terms or terms[0].negative or (row.token("NUMBER") or "0")[0] != "0"


def _out_of_wide_angle(row: Row, context: Context) -> Row:
    """Transcribers often stretch the angle over the age as well as the term."""
    first = row.part(0, 0).factor
    inner = first.command("bar") if first and first.bare else ()
    if not (inner and inner[0].signs == [":"] and row.signs == ["|"] and not row.items[1]):
        return row
    context.doubt("as an age and a term", row)
    return Row((*inner[0].items, ()), inner[0].separators + row.separators, row.start, row.end)


def split_rate(row: Row, context: Context) -> tuple[Row, Row | None]:
    first, *rates = row.split(("@",))
    if len(rates) > 1:
        raise context.error("a symbol has one rate", row)
    return first, rates[0] if rates else None


def is_age(value: sympy.Expr) -> bool:
    """Whether a value looks like an age, such as x + t, ω - 1 or 40, and not a count or a time."""
    if value.is_Number:
        return bool(value.is_Rational and value >= _YOUNGEST_USUAL_AGE)
    if value.has(sympy.Symbol("i")):
        return False
    terms = value.as_coefficients_dict()
    lives = [
        c for s, c in terms.items() if s.is_Symbol and s.name.rstrip("_'0123456789") in LIFE_LETTERS
    ]
    if lives:
        return bool(sum(lives) == 1)
    number = terms.get(sympy.S.One, sympy.S.Zero)
    return terms.get(sympy.Symbol("omega")) == 1 or (is_age(number) and _is_rising(terms))


def _is_rising(terms: dict[sympy.Expr, sympy.Expr]) -> bool:
    return all(c > 0 and not term.has(ActuarialSymbol) for term, c in terms.items())


def angle_of(factor: Factor) -> Row | None:
    r"""What stands under an angle, in any spelling from ``\angl{n}`` to ``\overline{n}``."""
    if rows := factor.command("angl"):
        return rows[0]
    if not (rows := factor.command("bar")):
        return None
    row = rows[0]
    if row.signs == ["|"] and not row.items[1]:
        return row.part(0, 0)
    if row.signs == ["wedge"]:
        return row
    return None if row.separators or len(lives_side_by_side(row)) > 1 else row


def _split_term(row: Row, context: Context) -> tuple[Row | None, _Angle | None]:
    """The lives, and the term that follows them under an angle, before a bar or bare."""
    for position, item in enumerate(row.items):
        for place, factor in enumerate(item[0].factors if item else ()):
            if angle := _marked_angle(factor, context):
                lives = _before(row, position, place)
                return lives, replace(angle, rate=_after(row, position, place, context))
    last = len(row.separators)
    if row.signs[-1:] == ["|"] and not _is_life(row.part(last, last)):
        term, rate = row.part(last - 1, last - 1), row.part(last, last)
        if any(factor.command("bar") for factor in term.factors):
            raise context.error("the angle should cover the term alone", row)
        if not (_is_life(term) and rate.token("NUMBER") and "%" not in context.source(rate)):
            return _before(row, last - 1, 0), _typed_angle(term, None if rate.empty else rate)
    if row.signs[-1:] in ([":"], [";"]) and _is_bare_term(row, context.reading.lost_angles):
        if not context.reading.lost_angles:
            context.doubt("as a term whose angle was left out", row.part(last, last))
        return row.part(0, last - 1), _typed_angle(row.part(last, last), None)
    return row, None


def _typed_angle(term: Row, rate: Row | None) -> _Angle:
    inner, order = unmarked(term)
    return _Angle(inner, True, rate) if order == 1 else _Angle(term, False, rate)


def _marked_angle(factor: Factor, context: Context) -> _Angle | None:
    if term := angle_of(factor):
        raised_one = (high := factor.script("^")) is not None and high.token("NUMBER") == "1"
        if factor.left or len(factor.right) > raised_one:
            raise context.error("an angle takes no index", factor)
        return _Angle(term, raised_one)
    if (rows := factor.command("frac")) and ":" in rows[1].signs:
        raise context.ambiguity("term cover or a pure endowment", factor)
    if (rows := factor.command("overset")) and rows[0].token("NUMBER") == "1":
        lives, angle = _split_term(rows[1], context)
        if angle and lives:
            raise context.ambiguity("term cover or a pure endowment", factor, "put the 1 over one")
        return replace(angle, marked=True) if angle else None
    return None


def _before(row: Row, position: int, place: int) -> Row | None:
    if place:
        leading = (Term(row.items[position][0].negative, row.items[position][0].factors[:place]),)
        return replace(row.part(0, position), items=(*row.items[:position], leading))
    return row.part(0, position - 1) if position else None


def _after(row: Row, position: int, place: int, context: Context) -> Row | None:
    """The rate that follows an angle."""
    first, *others = row.items[position]
    joined = first.factors[place + 1 :]
    later = [Row.of(item) for item in row.items[position + 1 :] if item]
    if joined and not joined[0].operation:
        later.append(Row.of([Term(False, joined), *others]))
    elif joined or others or first.negative:
        raise context.error("the angle should cover the whole term", row)
    if len(later) > 1 or any(sign not in ("|", ",") for sign in row.signs[position:]):
        raise context.error("only a rate can follow the term", row)
    if later and _is_life(later[0]):
        raise context.error("the lives come before the term", row)
    return later[0] if later else None


def _is_life(row: Row) -> bool:
    """Whether a life's letter stands in it, not taken away as in ω - x."""
    return any(
        _holds_life(factor)
        for item in row.items
        for term in item
        if not term.negative
        for factor in term.factors
    )


def _holds_life(factor: Factor) -> bool:
    inner = factor.inside("(", "[") or next(reversed(factor.command("bar", "overset")), None)
    if inner:
        return factor.inside("[") is not None or _is_life(inner)
    return factor.token("LETTER") in LIFE_LETTERS


def _is_bare_term(row: Row, declared: bool) -> bool:
    """``x:n`` and ``x:10`` lack an angle; ``x:y`` and ``40:50`` are two lives."""
    last = len(row.separators)
    final = row.part(last, last)
    if final.empty or _is_life(final) or final.inside("("):
        return False
    heads = (part.items[0][0].factors[0] for part in (row.part(0, 0), final) if not part.empty)
    if [head.token("LETTER") for head in heads] == ["w", "w"]:  # two lives of equal age
        return False
    first_number = final.items[0][0].factors[0].token("NUMBER")
    is_figure = first_number is not None and not any(term.negative for term in final.items[0])
    return declared or not is_figure or _is_life(row.part(0, last - 1))


def lives_side_by_side(row: Row) -> list[Row]:
    factors = row.factors
    is_equal_age = all(f.bare and f.token("LETTER") == "w" for f in factors)  # ww is no ω²
    are_lives = all((is_equal_age or _holds_life(f)) and not f.operation for f in factors)
    if len(factors) > 1 and are_lives:
        return [Row.product([factor]) for factor in factors]
    return [row]


def is_pushed_right(row: Row) -> bool:
    """Whether space was typed before a raised number, to move it over something further on."""
    return row.factor is not None and getattr(row.factor.atom, "padding", 0) >= _PUSHED


def place_of_number(raised: Row, low: Row, context: Context) -> int | None:
    """Over which life, or the term after them, the space before a raised number puts it."""
    phantom = _PHANTOM.search(context.text, 0, raised.start)
    if phantom is None:
        return _place_on_the_page(raised, low, context)
    hidden, passed = re.sub(r"[\s:,]", "", phantom[1]), ""
    for place, part in enumerate(_parts(low)[:-1], 1):
        passed += context.source(part).replace(" ", "")
        if passed == hidden and (place < count_lives(low) or phantom[1].rstrip().endswith(":")):
            return place
    return None


def _place_on_the_page(raised: Row, low: Row, context: Context) -> int | None:
    """By the widths of TeX's small type. Only a document can confirm that, by its other claims."""
    padding = getattr(raised.factor.atom, "padding", 0) if raised.factor else 0
    is_typed = _SPACES_BEFORE.search(context.text, 0, raised.start)
    if padding < _PUSHED - 1 or not (is_typed and context.reading.opaque_names):
        return None
    parts = _parts(low)
    middle, place = padding * _THIN_SPACE + _LETTER / 2, 0
    for part in parts[:-1]:
        signs = re.sub(r"[\s{}]", "", re.sub(r"\\[A-Za-z]+", "w", context.source(part)))
        middle -= sum(_WIDTHS.get(sign, _LETTER) for sign in f"{signs}:")
        place += middle > -_WIDTHS[":"] / 2
    over = "its first age" if not place else "its term" if place == count_lives(low) else "that age"
    context.doubt(f"as standing over {over}, {padding} spaces along", raised)
    return place


def count_lives(row: Row | None) -> int:
    """How many lives a subscript seems to name, before it is read."""
    count = 0
    for part in _parts(row) if row else ():
        factor = part.factor
        inner = factor and (factor.inside("(") or next(iter(factor.command("bar")), None))
        if not (factor and angle_of(factor)):
            count += count_lives(inner) if inner else bool(_is_life(part) or part.token("NUMBER"))
    return count


def is_last_survivor(row: Row | None) -> bool:
    bars = (part.factor.command("bar") for part in (_parts(row) if row else ()) if part.factor)
    return any(rows and count_lives(rows[0]) > 1 for rows in bars)


def read_status(row: Row, context: Context) -> tuple[Status, bool]:
    """The status, and whether a 1 stands over the whole of it."""
    sides = row.split(("|",))
    if len(sides) == 2:
        if sides[0].items[-1] and _is_bare_term(sides[0], declared=False) and sides[0].separators:
            raise context.error("a reversion after a term is not read", row)
        return Reversionary(*(_unranked(side, context) for side in sides)), False
    if count := _count_of_survivors(row, context):
        return count, False
    stacked = row.factor.command("overset") if row.factor else ()
    if stacked and count_lives(stacked[1]) > 1 and is_pushed_right(stacked[0]):
        raise context.ambiguity("on either life's death", row, "put the number over its life")
    parts = [unmarked(part) for part in _parts(row)]
    statuses = [_single(part, context) for part, _ in parts]
    marked = [position for position, (_, order) in enumerate(parts) if order]
    if len(parts) > 1 and all(part.token("NUMBER") for part, _ in parts):
        context.doubt("as two lives, not as an age and a term", row)
    if not marked or (len(parts) == 1 and parts[0][1] == 1):
        return reduce(Joint, statuses), bool(marked)
    order = parts[marked[0]][1]
    if len(marked) > 1 or len(parts) == 1:
        raise context.error("this order of deaths is not read", row)
    return in_order(statuses, marked[0], order), False


def in_order(statuses: Sequence[Status], place: int, order: int) -> Status:
    """The failure of one of the statuses, counted if it is the ``order``-th."""
    others = reduce(Joint, (*statuses[:place], *statuses[place + 1 :]))
    kind = Contingent if order == 1 or len(statuses) == 2 else InOrder
    return kind(statuses[place], others, order)


def _count_of_survivors(row: Row, context: Context) -> Status | None:
    """r or [r] over the bar of a group, after it, or on a fraction's line that serves as bar."""
    factor = row.factor
    if factor is None or factor.left:
        return None
    if factor.bare and (rows := factor.command("overset", "frac")):
        mark, inner = rows[0], rows[1].factor
        group = inner.command("bar") if inner and inner.bare else ()
        group = group or (rows[1:] if factor.command("frac") else ())
    elif len(factor.right) == 1 and (high := factor.script("^")):
        mark, group = high, factor.command("bar")
    else:
        return None
    number = (mark.inside("[") or mark).token("NUMBER") or ""
    if not (group and number.isdigit()) or mark.token("NUMBER") == "1":
        return None
    if count_lives(group[0]) < max(len(_parts(group[0])), 2):
        return None
    return counted(_under_bar(group[0], context), mark)


def counted(group: Status, mark: Row) -> Status:
    """At least r of the lives under a bar, or exactly r if the mark is [r]."""
    if not isinstance(group, LastSurvivor) or group.has(Joint):
        raise ValueError("a count of survivors stands over single lives")
    exactly = mark.inside("[")
    count = int((exactly or mark).token("NUMBER") or 0)
    if count == 1 and not exactly:
        return group
    return (Exactly if exactly else AtLeast)(reduce(Joint, group.lives()), count)


def _parts(row: Row) -> list[Row]:
    return [life for part in row.split((":", ",")) for life in lives_side_by_side(part)]


def _unranked(row: Row, context: Context) -> Status:
    status, marked = read_status(row, context)
    if marked:
        raise context.error("a 1 has no meaning here", row)
    return status


def unmarked(row: Row) -> tuple[Row, int]:
    """The row without the number over its first factor, and that number."""
    if row.separators or not row.items[0]:
        return row, 0
    first, *others = row.items[0]
    factor = first.factors[0]
    over = factor.command("frac")
    is_stacked = over and over[0].token("NUMBER") == "1" and over[1].token("LETTER") in LIFE_LETTERS
    if rows := factor.command("overset") or (over if is_stacked else ()):
        number, inner = rows[0].token("NUMBER"), rows[1]
        inner = inner.part(0, 0) if inner.signs == [":"] and not inner.items[1] else inner
        bare = inner.factor or replace(factor, atom=Bracket("(", inner, ")", row.start, row.end))
    elif len(scripts := factor.left + factor.right) == 1 and scripts[0].kind == "^":
        inner_status = factor.inside("(")
        if not (_holds_life(factor) or (inner_status and inner_status.separators)):
            return row, 0
        number, bare = (
            scripts[0].row.token("NUMBER"),
            Factor(factor.atom, (), (), factor.atom.start, factor.atom.end),
        )
    else:
        return row, 0
    if number not in ("1", "2", "3", "4"):
        return row, 0
    return Row.of([Term(first.negative, (bare, *first.factors[1:])), *others]), int(number)


def _single(row: Row, context: Context) -> Status:
    if not row.items[0]:
        raise context.error("an age is missing here", row)
    if inner := row.inside("("):
        with context.deeper(row):
            return _unranked(inner, context)
    if row.factor and row.factor.bare and (rows := row.factor.command("bar")):
        with context.deeper(row):
            return _under_bar(rows[0], context)
    first, *others = row.items[0]
    selected = Row.of([first]).inside("[") if not row.separators else None
    if selected:
        duration = context.index(Row.of(others)) if others else 0
        return SelectLife(context.index(selected), duration)
    if any(f.inside("[") for t in others for f in t.factors):
        raise context.error("the age at selection comes first", row)
    if any(factor.token("NAME") for term in row.items[0] for factor in term.factors):
        raise Unknown
    if any(len(lives_side_by_side(Row.of([term]))) > 1 for term in row.items[0]):
        raise context.error("write each life with its own age, as in x+t:y+t", row)
    age = context.index(row)
    if any(factor.command("dot", "hat", "tilde") for factor in row.factors):
        context.doubt("as an age", row)
    if sum(symbol.name in LIFE_LETTERS for symbol in age.free_symbols) > 1:
        context.doubt("as the age of one life", row)
    return Life(age)


def _under_bar(row: Row, context: Context) -> Status:
    lives, angle = _split_term(row, context)
    if lives is None or (angle and (angle.rate or angle.marked)):
        raise context.error("a bar covers two lives, or a life and a term", row)
    if angle is None:
        return _last_survivor([_single(part, context) for part in _parts(row)], row, context)
    if "\\" in context.text and "\\" not in context.source(row):
        context.doubt("as guaranteed, though the bar may be part of an angle", row)
    return Guaranteed(_unranked(lives, context), context.index(angle.term))


def _last_survivor(statuses: Sequence[Status], row: Row, context: Context) -> Status:
    if len(statuses) < 2:
        raise context.error("a bar covers two lives, or a life and a term", row)
    return reduce(LastSurvivor, statuses)
