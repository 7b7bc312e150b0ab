"""The meaning of a raised cause, pair of states, order of death or count of lives.

The mark is taken off, the bare symbol is read, and its status is then changed. A mark with no
sure meaning is left on, and makes the symbol a name of the author's.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import sympy

from moivre.symbolic.covers import Endowment, Insurance
from moivre.symbolic.labels import as_label
from moivre.symbolic.notation.meaning import indices
from moivre.symbolic.notation.meaning.context import Context, Unknown
from moivre.symbolic.notation.meaning.glyphs import Glyph
from moivre.symbolic.notation.meaning.superscripts import (
    has_causes,
    is_label,
    is_quantity,
    raised_on,
)
from moivre.symbolic.notation.syntax.tree import Row, Script
from moivre.symbolic.notation.syntax.vocabulary import DECREMENT_LETTERS, GREEK
from moivre.symbolic.statuses import (
    AllCauses,
    ByCause,
    CauseAlone,
    Contingent,
    InOrder,
    Joint,
    LastSurvivor,
    Life,
    SelectLife,
    Status,
    Staying,
    Transition,
)
from moivre.symbolic.survival import (
    Death,
    Deaths,
    ForceOfMortality,
    LifeSymbol,
    Survival,
    Survivors,
    YearsLived,
)

Change = Callable[[LifeSymbol], sympy.Expr]

_COVERS = ("a", "A", "E", "e")
_IN_STATES = ("p", "mu", *_COVERS)
LABELLED_LETTERS = frozenset((*DECREMENT_LETTERS, *_COVERS))
_ALL_CAUSES = ("tau", "T", "total")
_ANY = ("i", "j", "k", "l")
_ANY_OTHER = "•"
_USUAL_CAUSE = re.compile("[1-9ijkdw]")
_SURE_STATES = re.compile(r"0[\dijk•]|[\dijk][ij•]|[ij][\dkl]|k\d|aa|ai|HH|HS|SS|SH")
_LIKELY_STATES = re.compile(r"[1-4][0-4]|[aid]{2}|[hsd]{2}|[HSDAI]{2}")
_ALSO_NUMBERS = ("10", "12", "20", "24", "30", "40")
_BRITISH = re.compile(r"\(a([pqldmL]|mu)\)_")


@dataclass(frozen=True)
class Marked:
    """A symbol without its mark, and what the mark does to its value."""

    bare: Glyph
    change: Change

    def applied(self, value: sympy.Expr) -> sympy.Expr:
        if value.is_Pow and isinstance(value.base, LifeSymbol):
            return sympy.Pow(self.applied(value.base), value.exp, evaluate=False)
        if self.bare.letter == "m" and value.is_Mul:
            return value.xreplace({part: self.applied(part) for part in value.atoms(LifeSymbol)})
        if not isinstance(value, LifeSymbol):
            raise Unknown
        try:
            return self.change(value)
        except ValueError:
            raise Unknown from None


def take_mark(glyph: Glyph, context: Context) -> Marked | None:
    if glyph.prefix and glyph.prefix.letter == "a":
        return _british(glyph, context)
    if glyph.letter == "mu" and glyph.low and not glyph.highs:
        script = next(script for script in glyph.right if script.kind == "_")
        is_pair = _is_lowered_pair(script.row, context)
        return _in_states(glyph, script, context) if is_pair else None
    is_several = indices.count_lives(glyph.low) > 1
    for script in glyph.highs:
        if is_several:
            marked = _among_lives(glyph, script, context)
        else:
            marked = _by_cause(glyph, script, context) or _in_states(glyph, script, context)
        if marked:
            return marked
    return None


def label_of(name: str, context: Context) -> sympy.Basic:
    if not name:
        raise ValueError("a cause or a state is a figure, a letter or a word")
    return context.bound.get(name) or as_label(name)


def name_in(row: Row) -> str:
    """A figure, letter or word that stands alone; empty for anything else."""
    names = _names(row)
    return "".join(names) if len(names) == 1 or "".join(names).isalpha() else ""


def _names(row: Row) -> list[str]:
    names = [
        f.token("LETTER") or f.token("NUMBER") or f.token("NAME") or ""
        for f in row.factors
        if f.bare and not f.operation
    ]
    return names if len(names) == len(row.factors) and all(names) else []


def _without(glyph: Glyph, script: Script | None, *marks: str) -> Glyph:
    kept = (s for s in glyph.right if s is not script and s.kind not in marks)
    return replace(glyph, right=tuple(kept))


def _on_life(kind: type[Status], *labels: sympy.Basic) -> Change:
    def change(symbol: LifeSymbol) -> sympy.Expr:
        life = symbol.status
        if not isinstance(life, Life | SelectLife):
            raise Unknown
        if kind is ByCause and isinstance(symbol, Survivors):
            return Deaths(ByCause(life, *labels), sympy.oo)
        return _with_status(symbol, kind(life, *labels))

    return change


def _with_status(symbol: LifeSymbol, status: Status) -> sympy.Expr:
    """Cover on one kind of event pays nothing on survival, so it needs no 1."""
    is_event = isinstance(status, ByCause | Transition | InOrder | Contingent)
    kind = Insurance if is_event and isinstance(symbol, Endowment) else type(symbol)
    return kind(status, *symbol.args[1:])


# Causes


def is_british(context: Context) -> bool:
    if context.reading.independent_rates:
        return True
    return context.mentions("a") and bool(_BRITISH.search("".join(t.value for t in context.tokens)))


def _british(glyph: Glyph, context: Context) -> Marked | None:
    """(aq)_x^d is by cause d among the others, and (aq)_x by any."""
    bare = replace(glyph, prefix=None)
    script = next(iter(glyph.highs), None)
    is_power = script and glyph.letter == "p" and not is_label(script.row, bare, context)
    if script is None or is_power:
        return Marked(bare, _on_life(AllCauses))
    name = name_in(script.row.inside("(") or script.row)
    return _cause(_without(bare, script), name, context) if name else None


def _cause(bare: Glyph, name: str, context: Context, alone: bool = False) -> Marked:
    if name in _ALL_CAUSES:
        return Marked(bare, _on_life(AllCauses))
    cause = label_of(name, context)
    if alone:
        return Marked(bare, _on_life(CauseAlone, cause))
    if bare.letter == "m":  # the deaths are by one cause, the years lived are everybody's
        lived, died = _on_life(AllCauses), _on_life(ByCause, cause)
        return Marked(bare, lambda part: (lived if isinstance(part, YearsLived) else died)(part))
    return Marked(bare, _on_life(ByCause, cause))


def _by_cause(glyph: Glyph, script: Script, context: Context) -> Marked | None:
    if glyph.letter in _COVERS:
        return _cover_by_cause(glyph, script, context)
    inner = script.row.inside("(")
    name = name_in(inner or script.row)
    if name == "tau" or (inner and name in _ALL_CAUSES):
        primes_on_rate = ("'",) if glyph.letter in ("p", "q") else ()  # l' is a slope
        return _cause(_without(glyph, script, *primes_on_rate), name, context)
    if not name or name in _ALL_CAUSES:
        return None
    primes = glyph.count("'") + glyph.count("*")
    is_declared = name in context.reading.causes
    if inner:
        is_usual = _USUAL_CAUSE.fullmatch(name) and (primes or glyph.letter != "l")
        is_word = len(name) > 1 and name.isalpha() and not _SURE_STATES.fullmatch(name)
        is_possible = is_word or (len(name) == 1 and name not in "0m")
        is_cause = bool(is_usual) or (is_possible and _has_other_causes(context, but=name))
        alone = primes == 1
    elif primes == 1 or is_british(context):
        is_cause = len(name) == 1 or name in GREEK
        is_cause = is_cause and is_label(script.row, glyph, context)
        alone = True
    else:
        # q^d is the dependent rate for some and the independent one for others; μ^d is both.
        is_listed = is_declared or name in context.bound or _USUAL_CAUSE.fullmatch(name)
        is_dependent = glyph.letter in ("mu", "d") or context.mentions("'")
        is_sure = _has_total(context) or (is_declared and is_dependent) or context.reading.exits
        is_cause = bool(is_listed and is_sure) and is_label(script.row, glyph, context)
        is_declared = alone = False
    if primes > 1 or not (is_cause or is_declared):
        return None
    return _cause(_without(glyph, script, "'", "*"), name, context, alone)


def _cover_by_cause(glyph: Glyph, script: Script, context: Context) -> Marked | None:
    """The cause shares its place with the 1 of term cover and with the frequency."""
    factors = [factor for part in script.row.split((",",)) for factor in part.factors]
    for factor in reversed(factors):
        inner = factor.inside("(") if factor.bare else None
        name = name_in(inner) if inner else ""
        name = name or ("tau" if Row.product([factor]).token("LETTER") == "tau" else "")
        if not name or any(each.operation for each in factors):
            continue
        is_total = name in _ALL_CAUSES
        if is_total or (glyph.letter == "A" and _is_cause_of_cover(name, glyph, context)):
            bare = _without(glyph, script)
            if rest := [each for each in factors if each is not factor]:
                bare = replace(bare, right=(*bare.right, replace(script, row=Row.product(rest))))
            marked = _cause(bare, name, context)
            return marked if is_total else replace(marked, change=_noting(marked, glyph, context))
    return None


def _noting(marked: Marked, glyph: Glyph, context: Context) -> Change:
    def change(symbol: LifeSymbol) -> sympy.Expr:
        if isinstance(symbol, Endowment):
            context.doubt("as term cover, though it has no 1", glyph)
        return marked.change(symbol)

    return change


def _is_cause_of_cover(name: str, glyph: Glyph, context: Context) -> bool:
    """A^{(2)} may be half-yearly, and A^{(j)} at the rate j."""
    known = {*context.reading.causes, *_causes_on_rates(context)}
    if name in known:
        return True
    has_others = bool(known) or _has_total(context)
    if name in ("1", "2", "3"):
        if not has_others or any(each.isalpha() and each not in _ANY for each in known):
            return False
        if not any(map(str.isdigit, known)) or context.reading.causes:
            context.doubt("as cover for that cause, not as a frequency", glyph)
        return True
    if name in ("d", "w") or (name in ("i", "j", "k") and has_others):
        return True
    if name != "j" or (is_quantity(name, context) and not has_causes(context)):
        return False
    if name not in context.bound:
        context.doubt("as cover for the cause j, not as valued at the rate j", glyph)
    return True


def _causes_on_rates(context: Context) -> set[str]:
    marks = raised_on(("q", "p", "mu", "m"), context)
    return {mark[1] for mark in marks if re.fullmatch(rf"\({_USUAL_CAUSE.pattern}\)", mark)}


def _has_total(context: Context) -> bool:
    return any(re.search(r"tau|\(T\)", mark) for mark in raised_on(LABELLED_LETTERS, context))


def _has_other_causes(context: Context, but: str) -> bool:
    if context.reading.causes:
        return but in _ANY or but in context.bound
    return _has_total(context) or bool(_causes_on_rates(context) & {but, "d", "w"})


# States


def _pair(row: Row, context: Context) -> list[str]:
    """The two labels of 01, ij, 0,1 or 0 → 1."""
    if row.signs in ([","], ["to"]):
        return [name for part in row.split(row.signs) if (name := name_in(part))]
    if re.fullmatch(r"\d+,\d+", source := context.source(row)):
        return source.split(",")
    names = _names(row)
    is_split = all(len(name) == 1 or name in GREEK for name in names)
    return names if is_split else list("".join(names))


def _is_lowered_pair(row: Row, context: Context) -> bool:
    """μ_{ij} and μ_{01} name states; μ_{12} is the force at age 12 unless there are states."""
    if len(row.factors) > 2 or not (row.factors or row.signs == [","]):
        return False
    pair = _pair(row, context)
    if len(pair) != 2 or _ANY_OTHER in pair:
        return False
    text = "".join(pair)
    if text.isdigit() and text[0] != "0":
        lowered = re.search(r"(mu|p)_0\d", "".join(token.value for token in context.tokens))
        return bool(lowered) and set(pair) <= set(context.reading.states or "01234")
    is_declared = set(pair) <= set(context.reading.states)
    return is_declared or bool(re.fullmatch(r"0[\dijk]|[ijk][ij]|[ij][\dkl]", text))


def _in_states(glyph: Glyph, script: Script, context: Context) -> Marked | None:
    row = script.row
    factors = row.factors
    rest = [f for f in factors if f.bare and f.inside("(") and not f.operation and factors[1:]]
    if rest:  # the frequency of ä^{01(12)}
        row = Row.product([factor for factor in factors if factor is not rest[0]])
    barred = row.factor.command("bar", "underline") if row.factor and row.factor.bare else ()
    bracketed = row.inside("(")
    pair = _pair(barred[0] if barred else bracketed or row, context)
    if len(pair) != 2 or glyph.count("'") or (barred and pair[0] != pair[1]):
        return None
    bare = _without(glyph, script)
    if rest:
        bare = replace(bare, right=(*bare.right, replace(script, row=Row.product(rest[:1]))))
    if context.reading.exits and pair[0] == "0" and (found := _exit(bare, pair[1], context)):
        context.labelled.append(script)
        return found
    if glyph.letter == "q":
        is_exit = pair[0] == "0" and re.fullmatch("[1-9ijk•]", pair[1]) and not barred
        alone = glyph.count("*") == 1
        name = "tau" if pair[1] == _ANY_OTHER else pair[1]
        return _cause(_without(bare, None, "*"), name, context, alone) if is_exit else None
    is_lowered = script.kind == "_"
    if glyph.letter not in _IN_STATES or not (
        barred or is_lowered or _are_states(pair, row, glyph, context)
    ):
        return None
    context.labelled.append(script)
    start = label_of(pair[0], context)
    if barred:
        return Marked(bare, _on_life(Staying, start))
    if pair[1] == _ANY_OTHER:
        return Marked(bare, partial(_to_any_other, start))
    return Marked(bare, _on_life(Transition, start, label_of(pair[1], context)))


def _exit(bare: Glyph, end: str, context: Context) -> Marked | None:
    """Where every move leaves state 0 for good, p^{00} is p^{(τ)} and p^{0j} is q^{(j)}."""
    if not re.fullmatch("[0-9ijk•]", end) or bare.count("*"):
        return None
    if end == "0":
        return _cause(bare, "tau", context) if bare.letter in ("p", "a", "E", "e") else None
    if bare.letter not in ("p", "mu", "A"):
        return None
    event = replace(bare, letter="q") if bare.letter == "p" else bare
    return _cause(event, "tau" if end == _ANY_OTHER else end, context)


def _are_states(pair: list[str], row: Row, glyph: Glyph, context: Context) -> bool:
    text, declared = "".join(pair), context.reading.states
    is_frequency = text.isdigit() and text[0] != "0" and glyph.letter in _COVERS
    if row.inside("(") and is_frequency:
        return False
    if set(pair) <= set(declared):
        return True
    if glyph.letter == "mu" and text.isdigit() and len(set(text)) == len(text) == 2:
        return True  # nobody raises a force to the 45th power
    if not (row.inside("(") or is_label(row, glyph, context)):
        return False
    if _SURE_STATES.fullmatch(text):
        return True
    are_labels = all(n in (*declared, *_ANY, *context.bound) or n.isdigit() for n in pair)
    is_likely = _LIKELY_STATES.fullmatch(text)
    if declared or any(map(_is_sure_pair, raised_on(_IN_STATES, context))):
        return bool(are_labels or is_likely)
    may_be_number = text in _ALSO_NUMBERS and glyph.letter != "mu" and not glyph.left_low
    if not is_likely or may_be_number:
        return False
    if not text.isdigit():
        context.doubt("as going from the one state to the other", glyph)
    return True


def _is_sure_pair(mark: str) -> bool:
    return bool(_SURE_STATES.fullmatch(mark.strip("()")) or re.fullmatch(r"bar(.)\1|11|22", mark))


def _to_any_other(start: sympy.Basic, symbol: LifeSymbol) -> sympy.Expr:
    """p^{0•} is the chance of being in another state, and μ^{0•} the force of leaving."""
    if isinstance(symbol, Survival):
        return 1 - _on_life(Transition, start, start)(symbol)
    if not isinstance(symbol, ForceOfMortality):
        raise Unknown
    return _on_life(Staying, start)(symbol)


# Several lives


def _among_lives(glyph: Glyph, script: Script, context: Context) -> Marked | None:
    row, low = script.row, glyph.low
    number = (row.inside("[") or row).token("NUMBER") or ""
    if low is None or len(number) != 1:
        return None
    bare = _without(glyph, script)
    if indices.is_last_survivor(low):
        is_term_cover = row.token("NUMBER") == "1" and glyph.letter == "A"
        if is_term_cover or not is_label(row, glyph, context):
            return None
        if row.token("NUMBER") == "2" and indices.count_lives(low) == 2:
            context.doubt("as for at least two lives, not as a square", glyph)
        return Marked(bare, partial(_counted, row))
    if glyph.letter not in ("A", "q") or row.inside("[") or not is_label(row, glyph, context):
        return None
    place = indices.place_of_number(row, low, context)
    if place is None and number != "1" and indices.is_pushed_right(row):
        raise context.ambiguity("on either life's death", glyph, "put the number over its life")
    if (not place and number == "1") or (place or 0) >= indices.count_lives(low):
        return None
    if place is None and not (glyph.left_low or "1" in raised_on(("A", "q"), context)):
        context.doubt("as an order of death, not as a power", glyph)
    return Marked(bare, partial(_ordered, place or 0, int(number)))


def _counted(mark: Row, symbol: LifeSymbol) -> sympy.Expr:
    if not isinstance(symbol.status, LastSurvivor):
        raise Unknown
    return symbol.but(status=indices.counted(symbol.status, mark))


def _ordered(place: int, order: int, symbol: LifeSymbol) -> sympy.Expr:
    status = symbol.status
    is_plain = isinstance(status, Joint) and not status.has(LastSurvivor)
    if not is_plain or not isinstance(symbol, Death | Insurance | Endowment):
        raise Unknown
    return _with_status(symbol, indices.in_order(list(status.lives()), place, order))
