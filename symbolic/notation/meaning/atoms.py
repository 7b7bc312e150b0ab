"""Numbers and brackets, and the powers and marks that follow any value."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

import sympy

from moivre.symbolic.interest import NominalRate
from moivre.symbolic.lifetimes import Lifetime
from moivre.symbolic.notation.chain import Figure
from moivre.symbolic.notation.meaning import arithmetic, calculus, events, functions
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Bracket, Factor, Script

_CLOSERS = {"(": ")", "[": "]", "{": "}", "floor": "floor", "ceiling": "ceiling", "cases": "cases"}
_PARTS = {"%": 100, "o/oo": 1000}


def require_closed(bracket: Bracket, context: Context) -> None:
    if _CLOSERS.get(bracket.opener) != bracket.closer:
        closer = Token("CLOSE", bracket.closer, bracket.end - 1, bracket.end)
        raise context.error(f"this bracket does not match the {bracket.opener} before it", closer)


def read_bracket(
    bracket: Bracket, factor: Factor, context: Context
) -> tuple[sympy.Expr, Sequence[Script]]:
    require_closed(bracket, context)
    if bracket.opener == "cases":
        return events.read_cases(bracket.row, context), factor.right
    if bracket.opener in "([" and factor.script("_") and factor.script("^"):
        return calculus.between_limits(bracket.row, factor, context), ()
    if bracket.opener == "{" and bracket.row.separators and events.is_event(bracket.row):
        return events.indicator(bracket.row, context), factor.right  # two events are equal as sets
    value = context.value(bracket.row)
    if bracket.opener in ("floor", "ceiling"):
        return functions.of_one_number(bracket.opener, value, bracket, context), factor.right
    if bracket.opener == "[" and isinstance(value, Lifetime) and not factor.right:
        return functions.of_one_number("floor", value, bracket, context), ()
    factors = bracket.row.factors
    follows_a_sign = context.text[: bracket.start].rstrip().endswith(tuple("+-({"))
    if bracket.opener == "[" and bracket.row.token("LETTER") in ("t", "s") and follows_a_sign:
        context.doubt("as the whole part", bracket)
        return functions.of_one_number("floor", value, bracket, context), factor.right
    is_letters = factors and all(f.token("LETTER") and f.bare for f in factors)
    is_next_year = context.source(bracket.row).replace(" ", "") == "t+1"
    if bracket.opener == "[" and (is_letters or is_next_year):
        context.doubt("as a bracket, not as the whole part", bracket)
    if (nominal := _nominal_rate(value, factor, context)) is not None:
        return nominal, factor.right[1:]
    return value, factor.right


def _nominal_rate(value: sympy.Expr, factor: Factor, context: Context) -> sympy.Expr | None:
    """(2i + i^2)^{(m)}: a bracket that is a rate, since it vanishes with i."""
    high = factor.right[0].row.inside("(") if factor.right else None
    if not (high and high.token("LETTER") == "m" and value.free_symbols == {context.rate}):
        return None
    if arithmetic.substitute(value, {context.rate: sympy.S.Zero}, context, factor) != 0:
        return None
    context.doubt("as a nominal rate", factor)
    return NominalRate(context.index(high), arithmetic.worked_out(value))


def read_number(
    token: Token, scripts: Sequence[Script], cut_short: bool, context: Context
) -> tuple[sympy.Expr, Sequence[Script]]:
    """Digits that end in dots were cut, not rounded, so they may be out by twice as much."""
    printed = Decimal(token.value)
    value = sympy.Rational(*printed.as_integer_ratio())
    unit, end = sympy.Rational(1, 10 ** -int(printed.as_tuple().exponent)), token.end
    if scripts and scripts[0].kind in _PARTS:
        parts = _PARTS[scripts[0].kind]
        value, unit, end, scripts = value / parts, unit / parts, scripts[0].end, scripts[1:]
    if not context.in_index:
        context.figures.append(Figure(value, unit * (1 + cut_short), token.start, end))
    return value, scripts


def recurring_decimal(number: Token, following: Factor | None, text: str) -> sympy.Expr | None:
    """0.2 with 7 under a bar after it, or 133. with 3."""
    rows = following.command("bar") if following and following.bare else ()
    period = rows[0].token("NUMBER") or "" if rows else ""
    places = len(number.value.partition(".")[2])
    if following is None or not period.isdigit():
        return None
    if following.operation if places else not text.startswith(".", number.end):
        return None
    return (
        sympy.Rational(number.value) + sympy.Rational(period) / (10 ** len(period) - 1) / 10**places
    )


def with_scripts(value: sympy.Expr, scripts: Sequence[Script], context: Context) -> sympy.Expr:
    if sum(script.kind == "^" for script in scripts) > 1:
        raise context.error("a power of a power needs brackets", scripts[-1])
    for script in scripts:
        if script.row.token("NAME") == "+":
            value = functions.extreme("max", [value, sympy.S.Zero])
        elif script.kind in ("^", "^^") and script.row.token("NAME") != "-":
            value = arithmetic.raised(value, [script.row], context)
        elif script.kind == "'" and (variable := _main_variable(value)):
            context.doubt(f"as a derivative in {variable}", script)
            value = sympy.Derivative(value, variable)
        elif script.kind == "!":
            value = arithmetic.counting(sympy.factorial, [value], context, script)
        elif script.kind in _PARTS:
            value = arithmetic.divide(value, sympy.Integer(_PARTS[script.kind]), context, script)
        else:
            raise context.error("this belongs on a letter", script)
    return value


def _main_variable(value: sympy.Expr) -> sympy.Symbol | None:
    """The time, or else the age."""
    return next((each for each in sympy.symbols("t x") if each in value.free_symbols), None)
