"""Sums, products and powers, worked out or kept as written, and never too large."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import sympy

from moivre.symbolic.notation import limits
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.syntax.tree import Row, Span

_ARITHMETIC = (sympy.Add, sympy.Mul, sympy.Pow, sympy.factorial, sympy.binomial, sympy.floor)
_LARGE_BITS = 2_000


def add(terms: Sequence[sympy.Expr], context: Context) -> sympy.Expr:
    return terms[0] if len(terms) == 1 else sympy.Add(*terms, evaluate=not context.as_written)


def multiply(factors: Sequence[sympy.Expr], context: Context) -> sympy.Expr:
    if len(factors) == 1:
        return factors[0]
    return sympy.Mul(*factors, evaluate=not context.as_written)


def negate(value: sympy.Expr, context: Context) -> sympy.Expr:
    if not context.as_written or value.is_Number:
        return -value
    first, *rest = sympy.Mul.make_args(value)
    leading = [-first] if first.is_Rational and first > 1 else [sympy.S.NegativeOne, first]
    return sympy.Mul(*leading, *rest, evaluate=False)


def reciprocal(value: sympy.Expr, context: Context, place: Span) -> sympy.Expr:
    if value == 0:
        raise context.error("this divides by zero", place)
    return sympy.Pow(value, -1, evaluate=not context.as_written)


def divide(above: sympy.Expr, below: sympy.Expr, context: Context, place: Span) -> sympy.Expr:
    inverse = reciprocal(below, context, place)
    return inverse if above == 1 else multiply([above, inverse], context)


def power(base: sympy.Expr, exponent: sympy.Expr, context: Context, place: Span) -> sympy.Expr:
    _check_power(base, worked_out(exponent), context, place)
    if base is sympy.E:
        return sympy.exp(exponent, evaluate=not context.as_written)
    return finite(sympy.Pow(base, exponent, evaluate=not context.as_written), context, place)


def raised(base: sympy.Expr, exponents: Sequence[Row], context: Context) -> sympy.Expr:
    for row in exponents:
        base = power(base, context.value(row), context, row)
    return base


def counting(
    function: type[sympy.Expr], arguments: Sequence[sympy.Expr], context: Context, place: Span
) -> sympy.Expr:
    """A factorial or a binomial coefficient."""
    arguments = [worked_out(argument) for argument in arguments]
    if any(_largest_number(argument) > limits.MAX_FACTORIAL for argument in arguments):
        raise context.error(f"factorials go up to {limits.MAX_FACTORIAL:,}", place)
    _spend(10 * _largest_number(arguments[0]), context, place)
    whole = all(argument.is_Integer or argument.free_symbols for argument in arguments)
    return finite(function(*arguments, evaluate=whole and not context.as_written), context, place)


def substitute(
    value: sympy.Basic, values: Mapping[sympy.Basic, sympy.Basic], context: Context, place: Span
) -> sympy.Basic:
    """``xreplace``, with the limits applied to every power and factorial that it builds."""
    if value in values or not value.args:
        return values.get(value, value)
    arguments = [substitute(argument, values, context, place) for argument in value.args]
    if all(new is old for new, old in zip(arguments, value.args, strict=True)):
        return value
    with context.setting(as_written=False):
        if value.is_Pow:
            return power(arguments[0], arguments[1], context, place)
        if isinstance(value, sympy.factorial | sympy.binomial):
            return counting(value.func, arguments, context, place)
    return value.func(*arguments)


def small_order(order: sympy.Expr, context: Context, place: Span) -> sympy.Expr:
    if _largest_number(order) > limits.MAX_ORDER:
        raise context.error(f"an order is at most {limits.MAX_ORDER}", place)
    return order


def finite(value: sympy.Expr, context: Context, place: Span) -> sympy.Expr:
    if value is sympy.nan or value is sympy.zoo:
        raise context.error("this has no value", place)
    return value


def worked_out(value: sympy.Expr) -> sympy.Expr:
    """The value with its arithmetic done. Sums and integrals stay as they are."""
    if isinstance(value, _ARITHMETIC) and not _is_deep_root(value):
        return value.func(*map(worked_out, value.args))
    return value


def _is_deep_root(value: sympy.Expr) -> bool:
    exponent = worked_out(value.exp) if value.is_Pow else sympy.S.One
    return bool(exponent.is_Rational and exponent.q > limits.MAX_EXPONENT)


def _small_exponent(exponent: sympy.Expr, context: Context, place: Span) -> int:
    largest = _largest_number(exponent)
    if largest > limits.MAX_EXPONENT:
        raise context.error(f"an exponent is at most {limits.MAX_EXPONENT:,}", place)
    return largest


def _check_power(base: sympy.Expr, exponent: sympy.Expr, context: Context, place: Span) -> None:
    largest, size = _small_exponent(exponent, context, place), _size(base)
    _spend(size * max(largest, 1), context, place)
    if exponent.is_Rational and exponent.q > 1 and base is not sympy.E:
        too_deep = exponent.q > limits.MAX_EXPONENT and not context.as_written
        if size > limits.MAX_ROOT_BITS or (too_deep and base.as_coeff_Mul()[0] != 1):
            raise context.error("this root is too large to work out exactly", place)


def _spend(bits: int, context: Context, place: Span) -> None:
    """Count a large number against the member's allowance."""
    if bits > _LARGE_BITS:
        context.bits += bits
    if context.bits > limits.MAX_POWER_BITS:
        raise context.error(f"numbers have at most {limits.MAX_POWER_BITS:,} binary digits", place)


def _largest_number(value: sympy.Expr) -> int:
    """A bound on the numbers that multiplying ``value`` out would show."""
    if value.is_Rational:
        return int(-(-abs(value.p) // value.q))
    if value.is_Add:
        return max(map(_largest_number, value.args))
    if value.is_Mul:
        return math.prod(map(_largest_number, value.args))
    if isinstance(value, sympy.log) and value.args[0].is_Rational:
        return _size(value.args[0]) // 2 + 1 if abs(value.args[0]) > _LARGE_BITS else 1
    if (value.is_Pow or isinstance(value, sympy.exp)) and value.is_number:
        exponent = 0 if value.exp.could_extract_minus_sign() else _largest_number(value.exp)
        return int(max(_largest_number(value.base), 2) ** min(exponent, 20))
    return 1


def _size(value: sympy.Basic) -> int:
    """Roughly the binary digits of ``value`` multiplied out, each letter counted as one."""
    if value.is_Rational:
        return int(max(abs(value.p), value.q).bit_length())
    if value.is_Pow:
        return _size(value.base) * max(_largest_number(worked_out(value.exp)), 1)
    if isinstance(value, sympy.factorial | sympy.binomial):
        return 10 * _largest_number(value.args[0])
    return sum(map(_size, value.args)) if value.is_Add or value.is_Mul else 1
