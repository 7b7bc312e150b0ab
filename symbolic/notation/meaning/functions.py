"""Named functions and moments: ln, min, E[...], Var[...], Pr[...] and the rest."""

from __future__ import annotations

import sympy

import moivre.symbolic
from moivre.symbolic.lifetimes import (
    Covariance,
    CurtateLifetime,
    Expectation,
    Lifetime,
    Probability,
    Variance,
)
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation.meaning import arithmetic, events
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.meaning.glyphs import Glyph, glyph_of
from moivre.symbolic.notation.meaning.labels import label_of, name_in
from moivre.symbolic.notation.meaning.names import require_opaque_names
from moivre.symbolic.notation.meaning.present_values import present_value
from moivre.symbolic.notation.syntax.tree import Factor, Row, Span
from moivre.symbolic.notation.syntax.words import CONSTRUCTORS
from moivre.symbolic.statuses import Staying, Transition, WithCauses
from moivre.symbolic.survival import Survival

_OF_ONE_NUMBER = {
    "ln": sympy.log,
    "floor": sympy.floor,
    "ceiling": sympy.ceiling,
    "abs": sympy.Abs,
}
_MOMENTS = {"E": Expectation, "Var": Variance, "Cov": Covariance}
_RANDOM_LETTERS = frozenset("KLTXYZ")
_PROCESSES = frozenset("JSXYZ")
_MOMENT_LETTERS = {"E": "E", "V": "Var", "P": "Pr"}


def apply_function(name: str, row: Row, place: Span, context: Context) -> sympy.Expr:
    if name == "SD":
        return of_one_number("sqrt", apply_function("Var", row, place, context), place, context)
    if name in _MOMENTS or name == "Pr":
        with context.setting(in_moment=True):
            return _probability(row, context) if name == "Pr" else _moment(name, row, context)
    if name in CONSTRUCTORS:
        symbol = _construct(name, row, place, context)
        if not isinstance(symbol, ActuarialSymbol):
            raise context.error(f"{name} has no numeric value", place)
        return symbol
    arguments = [context.value(part) for part in row.split((",", ";"))]
    if name in ("min", "max") and len(arguments) > 1:
        return extreme(name, arguments)
    if name == "binomial" and len(arguments) == 2:
        return arithmetic.counting(sympy.binomial, arguments, context, place)
    if name in ("min", "max", "binomial", "not") or len(arguments) != 1:
        raise context.error(f"{name} does not take these arguments", place)
    return of_one_number(name, arguments[0], place, context)


def of_one_number(name: str, value: sympy.Expr, place: Span, context: Context) -> sympy.Expr:
    if name == "factorial":
        return arithmetic.counting(sympy.factorial, [value], context, place)
    if name == "exp":
        return arithmetic.power(sympy.E, value, context, place)
    if name == "sqrt":
        return arithmetic.power(value, sympy.S.Half, context, place)
    if name not in _OF_ONE_NUMBER:
        raise context.error(f"{name} needs brackets round its arguments", place)
    # SymPy would work out the floor of any constant, however long that takes.
    evaluate = not context.as_written and bool(
        value.is_Rational or value.free_symbols or name == "ln"
    )
    return arithmetic.finite(_OF_ONE_NUMBER[name](value, evaluate=evaluate), context, place)


def extreme(name: str, values: list[sympy.Expr]) -> sympy.Expr:
    kind = sympy.Min if name == "min" else sympy.Max
    return kind(*values, evaluate=all(value.is_Rational for value in values))


def moment_name(glyph: Glyph, row: Row) -> str | None:
    """E, Var or Pr, when the letter E, V or P before this bracket is that operator."""
    if glyph.letter not in _MOMENT_LETTERS or not glyph.plain or ";" in row.signs:
        return None
    if glyph.letter == "P":
        return "Pr" if events.is_event(row) else None
    if "," in row.signs and not events.is_event(row):
        return None
    is_argument = (row.token("LETTER") or "A").islower() or row.token("NUMBER")
    if glyph.letter == "V" and (is_argument or not _has_capital(row)):
        return None
    return None if is_argument else _MOMENT_LETTERS[glyph.letter]


def seems_random(factor: Factor, context: Context) -> bool:
    """Whether a lifetime or a present value stands in it, going by the letter."""
    inside = (token for token in context.tokens if factor.start <= token.start < factor.end)
    return any(token.type == "LETTER" and token.value in _RANDOM_LETTERS for token in inside)


def _has_capital(row: Row) -> bool:
    """Whether anything in the row could be random: a capital letter or an annuity."""
    for factor in (factor for item in row.items for term in item for factor in term.factors):
        glyph = glyph_of(factor)
        if glyph and (glyph.letter[0].isupper() or glyph.low):
            return True
        inner = [script.row for script in factor.right] + list(factor.command("frac"))
        if any(map(_has_capital, [*inner, *filter(None, [factor.inside("(", "[", "{")])])):
            return True
    return False


def _moment(name: str, row: Row, context: Context) -> sympy.Expr:
    subject, *given = row.split(("|",))
    parts = subject.split((",", ";"))
    if len(parts) != 1 + (name == "Cov") or len(given) > (name != "Cov"):
        raise context.error(f"{name} does not take these arguments", row)
    values = [_random_variable(part, context) for part in parts]
    if not given:
        return _MOMENTS[name](*values)
    event = events.read_event(given[0], context)

    def mean(value: sympy.Expr) -> sympy.Expr:
        restricted = sympy.Piecewise((value, event), (0, True), evaluate=False)
        return arithmetic.divide(Expectation(restricted), Probability(event), context, row)

    if name == "E":
        return mean(values[0])
    square, mean_squared = (sympy.Pow(v, 2, evaluate=False) for v in (values[0], mean(values[0])))
    return arithmetic.add([mean(square), arithmetic.negate(mean_squared, context)], context)


def _random_variable(row: Row, context: Context) -> sympy.Expr:
    known_names = len(context.names)
    value = context.value(row)
    if value.has(Lifetime, CurtateLifetime):
        return value
    if (paid := present_value(value)) is not None:
        context.doubt("as the present value whose mean it is", row)
        return paid
    if len(context.names) == known_names:
        context.doubt("as a constant", row)
    else:
        require_opaque_names(context.names[known_names], context)
    return value


def _state_at(event: Row, context: Context) -> tuple[str, sympy.Expr, sympy.Basic] | None:
    """The process, the time and the state of Y(x + t) = j or Y_t = j."""
    factors = event.part(0, 0).factors if event.signs == ["="] else ()
    glyph = glyph_of(factors[0]) if factors else None
    if glyph is None or glyph.letter not in _PROCESSES or len(glyph.right) + len(factors) != 2:
        return None
    time, state = glyph.low or Row.product(factors[1:]).inside("("), name_in(event.part(1, 1))
    if glyph.highs or not (time and state) or time.separators or "." in state:
        return None
    return glyph.letter, context.index(time), label_of(state, context)


def _transition(row: Row, context: Context) -> sympy.Expr | None:
    """Pr(Y(x + t) = j | Y(x) = i) is the chance of a move between states."""
    states = [_state_at(event, context) for event in row.split(("|",))]
    if len(states) != 2 or states[0] is None or states[1] is None:
        return None
    (process, then, end), (same, now, start) = states[0], states[1]
    if process != same or (then - now).could_extract_minus_sign():
        return None
    context.doubt("as a move between the states of a Markov model", row)
    return Survival(Transition(now, start, end), then - now)


def _probability(row: Row, context: Context) -> sympy.Expr:
    if row.signs == ["=", "|", "="] and (move := _transition(row, context)) is not None:
        return move
    known_names = len(context.names)
    subject, *given = [events.read_event(part, context) for part in row.split(("|",))]
    if not subject.has(Lifetime, CurtateLifetime):
        if len(context.names) == known_names:
            raise context.error("nothing in this event is random", row)
        require_opaque_names(context.names[known_names], context)
    if not given:
        return Probability(subject)
    both = Probability(sympy.And(subject, *given, evaluate=False))
    return arithmetic.divide(both, Probability(sympy.And(*given, evaluate=False)), context, row)


def _construct(name: str, row: Row, place: Span, context: Context) -> sympy.Basic:
    """A symbol written as its class and arguments, as one with no notation is printed."""
    rows = [] if row.empty else row.split((",",))
    if name == "Lambda" and len(rows) == 2 and (letter := rows[0].token("LETTER")):
        with context.binding(letter) as variable:
            return sympy.Lambda(variable, context.index(rows[1]))
    kind = getattr(moivre.symbolic, name, None)
    if not isinstance(kind, type):
        raise context.error(f"{name} does not take these arguments", place)
    has_labels = issubclass(kind, WithCauses | Transition | Staying)
    labels = [label_of(name_in(part), context) for part in rows[1:]] if has_labels else []
    return kind(*(_part(part, context) for part in rows[: len(rows) - len(labels)]), *labels)


def _part(row: Row, context: Context) -> sympy.Basic:
    """An argument of a constructor: a number, or a status, timing or benefit."""
    head, *rest = row.factors or (None,)
    name = head.token("FUNCTION") if head and head.bare and len(rest) == 1 else None
    inner = Row.product(row.factors[1:]).inside("(") if name in CONSTRUCTORS else None
    if name is None or inner is None:
        return context.index(row)
    with context.deeper(row):
        return _construct(name, inner, row, context)
