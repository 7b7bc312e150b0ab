"""The conventions of a whole document, inferred from how it writes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from moivre.documents.jobs import Cue, Labels
from moivre.documents.scope import phrases
from moivre.documents.settings import Declared
from moivre.documents.sources.layout import Statement
from moivre.documents.sources.passages import Formula, Passage
from moivre.documents.sources.scanner import Prose

_COMMA = r"(?:,|\{,\})"
_COMMA_DECIMAL = re.compile(rf"(?<![\d.,])(?:0{_COMMA}\d\d+|\d+{_COMMA}(?:\d\d|\d{{4,}}))(?![\d,])")
_POINT_DECIMAL = re.compile(r"(?<![\d.,])(?:0\.\d+|\d+\.(?:\d\d?|\d{4,}))(?![\d.])")
_PLAIN_ANNUITY = re.compile(r"(?<![A-Za-z{\\])a[_^]")
_DOTS = re.compile(r'ddot|ä|\u0308|\\"|\\ax\*\*|due|\\add')
_TERM_COVER = re.compile(r"A\}?(?:\^\*)?_\{[^{}]*:")
_ONES = re.compile(r"A[^=]{0,30}(?:\^\s*\{?[\s~\\,;]*1|\{1\}|term|top|¹)")
_COLUMNS = re.compile(r"(?<![A-Za-z\\])[DN](?:_|\(x|\^|x\b)")
_COLUMN = re.compile(r"[CDMNRS]_(?:[xy]|\{[xy]\})")
_MARKED_COLUMN = re.compile(rf"{_COLUMN.pattern}\^\{{?[ijk]\}}?")
_LIFETIME = re.compile(r"(?<![A-Za-z\\])[KT](?:[_^]|\([xy]\))")
_MOMENT = re.compile(r"E\}*\s*(?:\\left)?[\[(]|Var|Pr|\\sum|\\int")
_FROM_STATE_0 = re.compile(r"[{\[]0[\djk\\]")
_FROM_ANOTHER_STATE = re.compile(r"(?:\^\{|\}\[)(?:[1-9ijk][\dijk][}\]]|\\overline\{0)")
_BY_CAUSE = re.compile(r"\((?:[1-9j]|\\tau)\)")
_GROUPED_AGES = re.compile(r"(?:_n|(?<![A-Za-z\\]))[mL]_\{?x")
_DISCOUNTED = re.compile(r"ddot|ä|\\delta|\\ax|\\angl|N_\{?x\}?/|(?<![A-Za-z\\])v\^|\(1 ?\+ ?i\)")
# Two or more capitals that make up a left side, but for indices and an argument.
_CAPITALS = re.compile(
    r"(?![ID]A|[A-Z][ACDEMNRS]_\{?[x\d])([A-Z][A-Z]+[a-z]*)"
    r"(?:[_^](?:\\?\w|\{(?:[^{}]|\{[^{}]*\})*\}))*(?:\([\w+, ]{1,8}\))?"
)
_LIFETIME_OF = re.compile(r"[TK](?:\((.+)\)|_\{(.+)\}|_(\w))")
_WHOSE = re.compile(r"[xyz]{1,3}|\\overline\{[xyz]{2,3}\}|\d\d")
_EVENT_OF = re.compile(rf"T[(_]\{{?({_WHOSE.pattern})[)}}]")
_YEAR_OF_DEATH = re.compile(
    r"\\lceil ?T.{0,6}\\rceil|(?:\\lfloor ?T.{0,6}\\rfloor|\[T.{0,4}\]) ?\+ ?1"
    r"|1, ?2,(?: ?3,)? ?(?:\\\w?dots|\.\.\.)"
)
_CURTATE = re.compile(r"K(?:_\{?[xy]\}?|\([xy]\))?")
_RINGS = re.compile(r"ring|circ|(?:\\dot|\\bar|\\overline)[ {]*e|e\}?(?:_\w)?\^\{?[o0]|\u030a")
_COMPLETE = re.compile(r"(?<![A-Za-z\\])e_\{?x\}? ?= ?(?:\\d?frac\{)?T_")
_WHOLE_T = re.compile(
    r"(?<![A-Za-z])T(?:_\{?x\}?|\(x\))? ?(?:(\+ ?1\})|= ?[kt]\\?(?:right)?[)\]}])"
)
_CURTATE_K = re.compile(r"(?<![A-Za-z])K(?![A-Za-z])")
_PAST_AN_AGE = re.compile(r"(?:\||\\mid|\\vert)\W{0,3}T ?(?:>|\\geq?) ?x")
_BARS = re.compile(r"(?:bar|overline)[ {]*[Aa](?![A-Za-z])|[Āā\u0304\u0305]|\\[Aa]x\*(?!\*)")
_PLAIN_COVER = re.compile(r"(?<![A-Za-z\\])[Aa][_^]")
_POPULATIONS = re.compile("population|poblaci|exposure|person-years")
_MONEY = re.compile(r"co[mn]mut|annuit|premium|interest rate|seguro|assurance|insur|ddot|\bv\^")
_CAPITAL_P = re.compile(r"_\{?[tk]\}? ?P_\{?x")
_ENOUGH = 6  # uses of a symbol, before the lack of a mark on it means anything


def conventions_of(passages: Sequence[Passage]) -> tuple[Declared, Labels, tuple[Cue, ...]]:
    """What to read by where nothing is declared, and cues such as the marks the text has lost."""
    formulas = (each for each in passages if isinstance(each, Formula))
    statements = [statement for formula in formulas for statement in formula.statements]
    maths = " ".join(statement.text for statement in statements)
    prose = " ".join(each.text for each in passages if isinstance(each, Prose)).lower()
    cues: dict[Cue, bool] = {
        "no dots": len(_PLAIN_ANNUITY.findall(maths)) >= _ENOUGH and not _DOTS.search(maths),
        "no ones": len(_TERM_COVER.findall(maths)) >= _ENOUGH and not _ONES.search(maths),
        "demography": bool(_POPULATIONS.search(prose)) and not _MONEY.search(f"{prose} {maths}"),
        "no rings": not _RINGS.search(maths),
        "discrete T": _has_whole_t(maths),
        "T from birth": bool(_PAST_AN_AGE.search(maths)),
        "no bars": len(_PLAIN_COVER.findall(maths)) >= _ENOUGH and not _BARS.search(maths),
    }
    # With no other commutation column in sight, S(x) is the survival function.
    survival = re.search(r"(?<![A-Za-z])S\([^;()]*\)", maths) and not _COLUMNS.search(maths)
    symbols = [("S(x)", "S_0(x)")] if survival else []
    if _CAPITAL_P.search(maths) and "q_" in maths and not re.search(r"p_|p\}_|px|V", maths):
        symbols += [("{}_tP_x", "{}_tp_x"), ("P_x", "p_x")]
    pairs = (each.members for each in statements if each.signs)
    own = (name for name, value, *_ in pairs if _MARKED_COLUMN.fullmatch(name) and _is_force(value))
    symbols += ((name, "function") for name in dict.fromkeys(own))
    if _COMPLETE.search(maths) and cues["no rings"]:
        symbols.append(("e_x", r"\mathring e_x"))
    if _GROUPED_AGES.search(maths) and not _DISCOUNTED.search(maths):
        # For a demographer, the time lived in an age group by those who die in it.
        symbols.append(("{}_nA_x", r"{}_nL_x - n \, l_{x+n}"))
        symbols.append(("{}_na_x", r"({}_nL_x - n \, l_{x+n}) / {}_nd_x"))
        symbols.append(("a_x", "(L_x - l_{x+1}) / d_x"))
        cues["no dots"] = False
    declared = Declared(decimal_mark=_decimal_mark(maths, passages), symbols=tuple(symbols))
    subjects = (_CAPITALS.fullmatch(each.members[0]) for each in statements if each.signs)
    words = tuple(sorted({found[1] for found in subjects if found}))
    own_stars, as_states = not re.search(r"theta|θ", maths), bool(_FROM_STATE_0.search(maths))
    usage = Labels(exits_as_states=as_states, words=words, own_stars=own_stars)
    return declared, usage, tuple(cue for cue, present in cues.items() if present)


def _is_force(formula: str) -> bool:
    """A formula in μ with no interest defines no commutation column."""
    return r"\mu" in formula and not (_DISCOUNTED.search(formula) or _COLUMN.search(formula))


def _has_whole_t(maths: str) -> bool:
    """The text has no K, and has the chance that T = t, or T + 1 in two places."""
    signs = _WHOLE_T.findall(maths)
    return ("" in signs or len(signs) > 1) and not _CURTATE_K.search(maths)


def is_on_decrements(labels: Labels, titles: Sequence[str]) -> bool:
    """Whether a section is on causes of exit, whichever way it writes them."""
    maths = " ".join(labels.formulas)
    is_mixed = _FROM_STATE_0.search(maths) and (_BY_CAUSE.search(maths) or "1" in labels.causes)
    return bool(is_mixed) or any(map(phrases.names_decrements, titles))


def starts_in_state_0(statement: Statement) -> bool:
    return not _FROM_ANOTHER_STATE.search(statement.text)


def life_named(statement: Statement) -> str | None:
    """The xy of T = T(xy) or F_T(t) = Pr(T(xy) ≤ t): whose a bare lifetime is from then on."""
    name, *others = statement.members
    if others and name.startswith(("F_T(", "S_T(", "F_{T}(")):
        event = _EVENT_OF.search(others[0])
        return event[1] if event else None
    found = _LIFETIME_OF.fullmatch(others[0]) if others and name in ("T", "K") else None
    whose = found and next(filter(None, found.groups()))
    return whose if whose and others[0][0] == name and _WHOSE.fullmatch(whose) else None


def symbol_taken_over(statement: Statement, before: str) -> Declared | None:
    """R_x = T_x - K_x makes a random variable of a column's letter; K = ⌈T⌉ counts from 1."""
    name, _, formula = (part.strip() for part in statement.text.partition("="))
    is_rounded_up = _CURTATE.fullmatch(name) and _YEAR_OF_DEATH.fullmatch(formula)
    if is_rounded_up and not phrases.rounds_down(before):
        return Declared(symbols=tuple((each, "K_x + 1") for each in ("K", "K(x)", "K_x")))
    name, *others = statement.members
    is_random = others and _LIFETIME.search(others[0]) and not _MOMENT.search(others[0])
    if is_random and _LIFETIME.match(name):  # T_x = K_x + R_x
        name = others[0].rpartition("+")[2].strip()
    is_column = _COLUMN.fullmatch(name)
    return Declared(symbols=((name, "function"),)) if is_column and is_random else None


def _decimal_mark(maths: str, passages: Sequence[Passage]) -> Literal["point", "comma"] | None:
    """The mark of the document's unambiguous decimals; failing those, of its language."""
    commas, points = len(_COMMA_DECIMAL.findall(maths)), len(_POINT_DECIMAL.findall(maths))
    if commas or points:
        return "comma" if commas > 4 * points else "point" if points > 4 * commas else None
    words = " ".join(each.text for each in passages[:2000] if isinstance(each, Prose))
    return "point" if phrases.is_english(words) else None
