"""The value of a decorated letter, together with the bracket after it when that belongs to it."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy
from sympy.core.function import AppliedUndef

from moivre.symbolic.interest import DiscountFactor, rate_at_force_times
from moivre.symbolic.lifetimes import Lifetime
from moivre.symbolic.normal import NormalDistribution, NormalQuantile
from moivre.symbolic.notation.meaning import mortality, names
from moivre.symbolic.notation.meaning.arithmetic import raised
from moivre.symbolic.notation.meaning.context import Context, Unknown
from moivre.symbolic.notation.meaning.decorations import primed_rate
from moivre.symbolic.notation.meaning.glyphs import Glyph, glyph_of
from moivre.symbolic.notation.meaning.indices import is_age
from moivre.symbolic.notation.meaning.international import (
    STANDARD_LETTERS,
    read_standard,
    read_with_argument,
)
from moivre.symbolic.notation.meaning.labels import LABELLED_LETTERS, take_mark
from moivre.symbolic.notation.meaning.names import Spelling
from moivre.symbolic.notation.meaning.semicolon import read_call
from moivre.symbolic.notation.meaning.shorthands import may_be_own
from moivre.symbolic.notation.meaning.superscripts import is_label
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Bracket, Factor, Row, Script
from moivre.symbolic.statuses import Life
from moivre.symbolic.survival import ForceOfMortality, YearsLived
from moivre.symbolic.variables import OMEGA

_STANDARD_ALONE = ("v", "d", "delta", "T", "K", "i", "j", "r")
_USUAL_MULTIPLIERS = (*"nmktsijrvdxypqcuw", "delta", "mu", "omega", "theta", "alpha", "beta")


@dataclass(frozen=True)
class _Place:
    start: int
    end: int


def read_letter(glyph: Glyph, bracket: Bracket | None, context: Context) -> tuple[sympy.Expr, bool]:
    """The value with its powers, and whether the bracket was part of it."""
    if len(glyph.left) > 1 or len(glyph.right) > 1:
        _refuse_repeats(glyph, context)
    is_lifetime = glyph.letter in ("K", "T") and not (glyph.left or glyph.accent)  # Σ over K_x
    if glyph.letter in context.bound and (is_lifetime or names.is_variable(glyph, context)):
        return raised(context.bound[glyph.letter], glyph.powers, context), False
    if glyph.letter in context.declarations and (found := _declared(glyph, bracket, context)):
        return found
    if glyph.right and (found := _own_or_labelled(glyph, bracket, context)):
        return found
    if bracket and (value := _with_bracket(glyph, bracket, context)) is not None:
        return value, True
    if bracket and _looks_like_function(glyph, bracket.row, context):
        is_curve = _is_time(bracket.row) or bracket.row.token("NUMBER") == "0"
        is_curve = is_curve or _is_called_elsewhere(glyph.letter, context)
        is_standard = glyph.letter == "o" or (is_curve and glyph.letter in ("delta", "v"))
        if glyph.right or not is_standard:
            names.require_opaque_names(_Place(glyph.start, bracket.end), context)
        return _own_function(glyph, bracket, context), True
    return _alone(glyph, context), False


def _own_or_labelled(
    glyph: Glyph, bracket: Bracket | None, context: Context
) -> tuple[sympy.Expr, bool] | None:
    """A symbol with a cause, states or a count, unless the author defines it."""
    noted = len(context.doubts), len(context.names)
    own = context.reading.own_symbols
    may_yield = glyph.highs or may_be_own(glyph, context)
    if own and may_yield and Spelling.of(glyph, context).template in own:
        return _own_name(glyph, context), False
    is_marked = glyph.highs or glyph.prefix or (bracket and glyph.letter == "mu")
    if is_marked and glyph.letter in LABELLED_LETTERS and (marked := take_mark(glyph, context)):
        with suppress(Unknown):
            value, called = _standard(marked.bare, bracket, context)
            return marked.applied(value), called
    del context.doubts[noted[0] :], context.names[noted[1] :]
    return None


def _standard(glyph: Glyph, bracket: Bracket | None, context: Context) -> tuple[sympy.Expr, bool]:
    if bracket and glyph.letter == "mu":
        if (value := read_with_argument(glyph, bracket.row, context)) is not None:
            return value, True
        if not (glyph.left or glyph.right or glyph.accent or bracket.row.separators):
            age = context.index(bracket.row)
            if is_age(age) or (age.is_Symbol and age != context.rate):
                return ForceOfMortality(age), True
    if glyph.letter == "p" and glyph.left_low and not glyph.low:  # the age is understood
        age = Token("LETTER", "x", glyph.end, glyph.end)
        row = Row.product([Factor(age, (), (), glyph.end, glyph.end)])
        glyph = replace(glyph, right=(*glyph.right, Script("_", row, glyph.end, glyph.end)))
        context.doubt("as for a life aged x", glyph)
    if not glyph.low or (bracket and _looks_like_function(glyph, bracket.row, context)):
        raise Unknown
    return read_standard(glyph, context), False


def _refuse_repeats(glyph: Glyph, context: Context) -> None:
    for scripts in (glyph.left, glyph.right):
        kinds = [script.kind[-1] for script in scripts if script.kind not in ("^^", "'", "*")]
        brackets = sum(s.kind == "^" and s.row.inside("(") is not None for s in scripts)
        if (
            kinds.count("_") > 1
            or kinds.count("@") > 1
            or kinds.count("^") > 1 + bool(brackets and glyph.low)
        ):
            raise context.error("a letter has two indices in one place", glyph)


def _with_bracket(glyph: Glyph, bracket: Bracket, context: Context) -> sympy.Expr | None:
    place = _Place(glyph.start, bracket.end)
    is_normal = glyph.letter == "Phi" and "Phi" not in context.reading.functions
    if is_normal and glyph.plain and not bracket.row.separators:
        return _normal(glyph, bracket.row, context)
    try:
        if (value := read_with_argument(glyph, bracket.row, context)) is not None:
            return value
        if (value := read_call(glyph, bracket.row, place, context)) is not None:
            is_marked = any((inner := row.inside("(")) and inner.factor for row in glyph.powers)
            if is_marked or any(is_label(row, glyph, context) for row in glyph.powers):
                raise Unknown
            return raised(value, glyph.powers, context)
    except Unknown:
        if not (glyph.letter == "P" and names.is_variable(glyph, context)):
            names.require_opaque_names(place, context)
        return _own_function(glyph, bracket, context)
    if glyph.letter in context.reading.functions and not glyph.prefix:
        # Beside a function v(t) or P(t), v^n (1 + i) and P_x (1 + i) are still products.
        is_decorated = glyph.low or glyph.left or (glyph.highs and glyph.letter == "v")
        if not (is_decorated and glyph.letter in STANDARD_LETTERS):
            return _own_function(glyph, bracket, context)
    return None


def _normal(glyph: Glyph, row: Row, context: Context) -> sympy.Expr:
    if [context.index(power) for power in glyph.powers] == [-1]:
        return NormalQuantile(context.value(row))
    return raised(NormalDistribution(context.value(row)), glyph.powers, context)


def _looks_like_function(glyph: Glyph, row: Row, context: Context) -> bool:
    """Nobody brackets a lone letter to multiply by it: b(t) is a function, and b(t + 1) may be."""
    if ";" in row.signs or "," in row.signs:
        return True
    if glyph.low and not names.numbered_variable(glyph, context) and glyph.letter not in ("F", "S"):
        if row.factor and [s.kind for s in row.factor.right] == ["%"]:
            context.doubt("as a factor, not as an argument of the symbol before it", row)
        is_argument = row.token("LETTER") is not None or row.token("NUMBER") == "0"
        return is_argument or (_is_later_time(row) and _is_called_alike(glyph, context))
    if row.token("LETTER") or (glyph.is_word and glyph.letter not in context.reading.names):
        return True
    number = row.token("NUMBER")
    if number is not None:
        return number.isdigit() and len(number) < 3 and not glyph.highs
    if glyph.letter == "v" and not glyph.right and _is_later_time(row):
        return True
    if glyph.plain and _is_called_elsewhere(glyph.letter, context):
        return True
    if glyph.plain and glyph.letter not in _USUAL_MULTIPLIERS and not glyph.highs:
        simple = all(f.bare and f.token("LETTER") != "i" for t in row.items[0] for f in t.factors)
        if simple:
            context.doubt("as a factor, not as a function", glyph)
    return False


def _is_time(row: Row) -> bool:
    """What makes v or δ a curve."""
    return row.token("LETTER") in tuple("tsunk") or _is_later_time(row)


def _is_later_time(row: Row) -> bool:
    """s + t, k + 1 or T_x: after a bare v, the argument of a discount curve."""
    terms = [Row.of([term]) for term in row.items[0]]
    signs = {term.token("LETTER") or (term.token("NUMBER") and "1") for term in terms}
    first = glyph_of(terms[0].factor) if terms and terms[0].factor else None
    if first and first.letter in ("T", "K") and all(t.token("NUMBER") for t in terms[1:]):
        return True
    return bool(signs & {"t", "k"}) and signs <= set("stuhkn1")


def _is_called_elsewhere(letter: str, context: Context) -> bool:
    if letter in ("d", "mu", "w", "j"):
        return False
    values = [token.value for token in context.tokens]
    runs = zip(values, values[1:], context.tokens[2:], values[3:], strict=False)
    return any(
        (name, opener, closer) == (letter, "(", ")") and argument.type == "LETTER"
        for name, opener, argument, closer in runs
    )


def _is_called_alike(glyph: Glyph, context: Context) -> bool:
    """As A_x(t + 1) is, where the statement also has A_x(t)."""
    head = re.escape(context.text[glyph.start : glyph.end])
    call = re.search(rf"{head}\s*(\\left)?\([a-z](\\right)?\)", context.text)
    return context.mentions("(") and bool(call)


def _own_function(glyph: Glyph, bracket: Bracket, context: Context) -> sympy.Expr:
    arguments = _arguments(bracket, context)
    order = glyph.count("'")
    is_function = glyph.letter in context.reading.functions
    if order and not glyph.low and (is_function or _is_called_elsewhere(glyph.letter, context)):
        if len(arguments) > 1:
            raise context.error("a prime is read as a derivative for one argument only", glyph)
        variable = arguments[0] if arguments[0].is_Symbol else context.spare_symbol()
        value = names.listed(names.applied(glyph.letter, [variable]), glyph, context)
        value = sympy.Derivative(value, (variable, order))
        value = value if variable == arguments[0] else sympy.Subs(value, variable, arguments[0])
        return raised(value, glyph.powers, context)
    if numbered := names.numbered_variable(glyph, context):
        value, powers = names.applied(numbered.name, arguments), glyph.powers
    else:
        spelling = Spelling.of(glyph, context)
        value = names.applied(spelling.template, [*spelling.indices, *arguments])
        powers = spelling.powers
    if any(row.items[0] and row.items[0][0].negative for row in powers) and len(arguments) == 1:
        raise context.ambiguity("an inverse function or a reciprocal", glyph)
    return raised(names.listed(value, _Place(glyph.start, bracket.end), context), powers, context)


def _arguments(bracket: Bracket, context: Context) -> list[sympy.Expr]:
    rows = bracket.row.split((";", ","))
    return [context.index(row) for row in rows if row.token("CONSTANT") != "dots" or row is rows[0]]


def _alone(glyph: Glyph, context: Context) -> sympy.Expr:
    letter = glyph.letter
    if letter in ("Delta", "Sigma", "partial") and not (letter == "Delta" and glyph.left):
        raise context.error("this operator is not read in this form", glyph)
    if not glyph.plain or letter in _STANDARD_ALONE or letter == context.reading.rate:
        try:
            value = read_standard(glyph, context)
        except Unknown:
            pass
        else:
            if letter in ("T", "K") and not glyph.low and not context.in_moment:
                context.doubt("as the future lifetime", glyph)
            return value
    if names.is_variable(glyph, context) and not glyph.is_word:
        return raised(_variable(glyph, context), glyph.powers, context)
    return _own_name(glyph, context)


def _variable(glyph: Glyph, context: Context) -> sympy.Expr:
    if glyph.letter == "e":
        return sympy.E
    if glyph.letter == "w":
        return OMEGA
    if glyph.letter in ("nu", "upsilon"):
        context.doubt("as v", glyph)
        return DiscountFactor(context.rate)
    if glyph.letter == "X" and context.in_moment and context.mentions("x"):
        context.doubt("as a newborn's age at death", glyph)
        return Lifetime(0)
    if glyph.letter == "E":
        context.doubt("as a variable, not as an operator", glyph)
    variable = sympy.Symbol(glyph.letter)
    is_random = context.in_moment and glyph.letter.isupper()
    return names.listed(variable, glyph, context) if is_random else variable


def _own_name(glyph: Glyph, context: Context) -> sympy.Expr:
    is_sequence = glyph.low and glyph.letter in context.reading.names  # AV_0 is a value of AV_t
    if not is_sequence and (numbered := names.numbered_variable(glyph, context)):
        is_primed_rate = numbered.name == f"{context.reading.rate}'"
        if is_primed_rate and context.declarations.primed_rate is not None:
            return raised(primed_rate(context), glyph.powers, context)
        if glyph.is_word or glyph.letter in ("v", "d"):
            names.require_opaque_names(glyph, context)
        return raised(names.listed(numbered, glyph, context), glyph.powers, context)
    is_force = glyph.letter == "delta" and glyph.low and _is_time(glyph.low)
    if not (is_force and len(glyph.right) == 1 and not (glyph.left or glyph.accent)):
        names.require_opaque_names(glyph, context)
    spelling = Spelling.of(glyph, context)
    value = names.applied(spelling.template, spelling.indices)
    return raised(names.listed(value, glyph, context), spelling.powers, context)


def _declared(
    glyph: Glyph, bracket: Bracket | None, context: Context
) -> tuple[sympy.Expr, bool] | None:
    """The meaning that the author gave to this spelling, with the bracket or without."""
    declared = context.declarations.by_letter[glyph.letter]
    noted = len(context.doubts), len(context.names)
    spelling = Spelling.of(glyph, context)
    if bracket:
        count = len(bracket.row.split((";", ",")))
        if candidates := declared.get(names.call_template(spelling.template, count)):
            indices = [*spelling.indices, *_arguments(bracket, context)]
            if (meaning := names.instantiate(candidates, indices, glyph, context)) is not None:
                return _meant(meaning, glyph, bracket, spelling, context)
    meaning = names.instantiate(
        declared.get(spelling.template, ()), spelling.indices, glyph, context
    )
    if meaning is None and glyph.left_high and glyph.letter != "V":
        return _declared_at_another_force(glyph, glyph.left_high, context)
    if meaning is None or (bracket and ";" in bracket.row.signs and meaning != "function"):
        del context.doubts[noted[0] :], context.names[noted[1] :]
        return None
    takes_bracket = meaning in ("function", "survival")
    return _meant(meaning, glyph, bracket if takes_bracket else None, spelling, context)


def _declared_at_another_force(
    glyph: Glyph, multiple: Row, context: Context
) -> tuple[sympy.Expr, bool] | None:
    """A declared symbol with a left superscript, as in a second moment."""
    left = tuple(script for script in glyph.left if script.kind != "^")
    found = _declared(replace(glyph, left=left), None, context)
    if found is None or found[0].has(AppliedUndef) or not found[0].has(context.rate):
        return None
    rate = rate_at_force_times(context.index(multiple), context.rate)
    return found[0].xreplace({context.rate: rate}), False


def _meant(
    meaning: sympy.Expr | str,
    glyph: Glyph,
    bracket: Bracket | None,
    spelling: Spelling,
    context: Context,
) -> tuple[sympy.Expr, bool]:
    if not isinstance(meaning, str):
        return raised(meaning, spelling.powers, context), bracket is not None
    if meaning in ("variable", "function") and bracket:
        return _own_function(glyph, bracket, context), True
    if meaning in ("variable", "function"):
        own = sympy.Symbol(glyph.letter) if glyph.plain else names.numbered_variable(glyph, context)
        value = own or names.applied(spelling.template, spelling.indices)
        return raised(names.listed(value, glyph, context), spelling.powers, context), False
    ages = [*spelling.indices, *(_arguments(bracket, context) if bracket else ())]
    if meaning == "survival" and len(ages) in (1, 2):
        value = mortality.distribution("S", Life(ages[0] if len(ages) == 2 else 0), ages[-1])
    elif meaning == "column" and len(ages) == 1 and glyph.letter == "T":
        value = YearsLived(ages[0], sympy.oo)
    elif meaning == "column" and len(ages) == 1 and glyph.letter in mortality.COLUMNS:
        kind, _, order = mortality.COLUMNS[glyph.letter]
        value = kind(ages[0], order, rate=context.rate)
    else:
        raise context.error(f"the declared meaning {meaning!r} does not fit this symbol", glyph)
    return raised(value, spelling.powers, context), bracket is not None
