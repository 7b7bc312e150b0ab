"""Numbers, sums, products, quotients and powers."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import sympy

from moivre.symbolic import DiscountRate, Variance
from moivre.symbolic.notation.writing.markup import Binding, Piece
from moivre.symbolic.notation.writing.order import (
    OPERATORS,
    is_canonical,
    is_negative,
    needs_table,
    order_factors,
    order_terms,
)
from moivre.symbolic.survival import LifeSymbol

if TYPE_CHECKING:
    from moivre.symbolic.notation.writing.printer import Printer

_LARGEST_BINARY_FRACTION = 8  # 3/8 is a fraction; 0.0625 and 0.2 are decimals


def _digits(number: int) -> str:
    return format(Decimal(number), "f")  # str() refuses very long integers


def _decimal(printer: Printer, number: sympy.Rational) -> str | None:
    """The digits of a positive number that is better written as a decimal."""
    if number.q == 1:
        return _digits(number.p)
    twos, fives = (sympy.multiplicity(prime, number.q) for prime in (2, 5))
    plain_fraction = not fives and number.q <= _LARGEST_BINARY_FRACTION and not printer.keep_order
    if plain_fraction or 2**twos * 5**fives != number.q:
        return None
    places = max(twos, fives)
    digits = _digits(number.p * 10**places // number.q).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}"


def number(printer: Printer, value: sympy.Number) -> Piece:
    if is_negative(value):
        return Piece("-" + number(printer, -value).text, Binding.SUM)
    if value is sympy.oo:
        return Piece(printer.markup.sign("∞"))
    if value.is_Float:
        return Piece(format(Decimal(str(value)).normalize(), "f"))
    if not value.is_Rational:
        return Piece(printer.markup.operator("undefined"))
    if digits := _decimal(printer, value):
        return Piece(digits)
    return _quotient(printer, Piece(_digits(value.p)), Piece(_digits(value.q)))


def addition(printer: Printer, total: sympy.Add) -> Piece:
    reorder = is_canonical(total) and not printer.keep_order
    first, *rest = order_terms(total.args) if reorder else total.args
    text = printer.at_least(first, Binding.OPERATOR if first.is_Add else Binding.SUM)
    for term in rest:
        if is_negative(term):
            text += printer.spaced("-") + printer.enclose(_size(printer, term), Binding.OPERATOR)
        else:
            text += printer.spaced("+") + printer.at_least(term, Binding.OPERATOR)
    return Piece(text, Binding.SUM)


def product(printer: Printer, value: sympy.Mul) -> Piece:
    if is_negative(value):
        return Piece("-" + printer.enclose(_size(printer, value), Binding.OPERATOR), Binding.SUM)
    return _factors(printer, value.args, _is_free(printer, value))


def _is_free(printer: Printer, value: sympy.Mul) -> bool:
    return not printer.keep_order and is_canonical(value)


def _size(printer: Printer, term: sympy.Expr) -> Piece:
    """A negative term without its minus sign."""
    if term.is_Number:
        return number(printer, -term)
    return _factors(printer, _unsigned(term), _is_free(printer, term))


def _unsigned(term: sympy.Mul) -> list[sympy.Expr]:
    first, *rest = term.args
    if first.is_Mul:
        return [*_unsigned(first), *rest]
    return rest if first == -1 and not _is_divisor(rest[0]) else [-first, *rest]


def _is_divisor(factor: sympy.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp == -1)


def _factors(printer: Printer, factors: Sequence[sympy.Expr], reorder: bool) -> Piece:
    if reorder:
        return _one_fraction(printer, order_factors([f for f in factors if f != 1]))
    run: list[tuple[sympy.Expr | None, Piece]] = []
    divided = False  # a second divisor in a row gets a fraction of its own
    for factor in factors:
        divided = not divided and _is_divisor(factor) and not printer.has_spelling(factor)
        if divided:
            run = [(None, _quotient(printer, _join(printer, run), printer.piece(factor.base)))]
        else:
            run.append((factor, printer.piece(factor)))
    return _join(printer, run)


def _one_fraction(printer: Printer, factors: Sequence[sympy.Expr]) -> Piece:
    """Everything over one line, but a coefficient such as i/δ stands before what it scales."""
    above, below = [], []
    for factor in factors:
        if factor.is_Rational and _decimal(printer, factor) is None:
            above += [sympy.Integer(factor.p)] if factor.p != 1 else []
            below.append(sympy.Integer(factor.q))
        elif _goes_below(printer, factor):
            below.append(_reciprocal(factor))
        else:
            above.append(factor)
    if not below:
        return _plain_product(printer, above)
    scaled = [factor for factor in above if needs_table(factor)]
    stands_apart = len(scaled) < len(above) or any(isinstance(f, OPERATORS) for f in scaled)
    if not stands_apart or any(map(needs_table, below)):
        scaled = []
    numerator = _plain_product(printer, [factor for factor in above if factor not in scaled])
    fraction = _quotient(printer, numerator, _plain_product(printer, below))
    return _join(printer, [(None, fraction), *((f, printer.piece(f)) for f in scaled)])


def _goes_below(printer: Printer, factor: sympy.Expr) -> bool:
    negative_power = factor.is_Pow and factor.exp.is_Integer and factor.exp.p < 0
    return negative_power and not printer.has_spelling(factor)


def _reciprocal(factor: sympy.Pow) -> sympy.Expr:
    return factor.base if factor.exp == -1 else sympy.Pow(factor.base, -factor.exp, evaluate=False)


def _plain_product(printer: Printer, factors: Sequence[sympy.Expr]) -> Piece:
    return _join(printer, [(factor, printer.piece(factor)) for factor in factors])


def _join(printer: Printer, factors: Sequence[tuple[sympy.Expr | None, Piece]]) -> Piece:
    if len(factors) <= 1:
        return factors[0][1] if factors else Piece("1")
    *leading, (_, last) = factors
    texts = [printer.enclose(piece, Binding.PRODUCT) for _, piece in leading]
    texts.append(printer.enclose(last, Binding.OPERATOR))
    written = texts[0]
    for (before, _), left, right in zip(factors, texts, texts[1:], strict=False):
        written += _times(printer, before, left, right) + right
    loose = last.binding in (Binding.OPERATOR, Binding.QUOTIENT)
    return Piece(written, last.binding if loose else Binding.PRODUCT)


def _times(printer: Printer, before: sympy.Expr | None, left: str, right: str) -> str:
    """A dot wherever factors side by side could be misread; otherwise a thin space."""
    markup = printer.markup
    whole_number = left.isdigit()
    if whole_number and left != "1" and _is_letter(right):
        return ""
    if not markup.stacks:
        return markup.sign("·")
    like_a_call = right.startswith(("(", r"\left(")) and not (
        whole_number or (before is not None and before.is_Add)
    )
    like_a_number = (
        left == "1" or right[0].isdigit() or (left[-1].isdigit() and right.startswith(r"\frac"))
    )
    like_a_differential = isinstance(before, DiscountRate) and _is_letter(right.split("^")[0])
    indices_meet = isinstance(before, LifeSymbol) and right.startswith("{}")
    doubtful = like_a_call or like_a_number or like_a_differential or indices_meet
    if doubtful or printer.notation.dots or printer.in_script:
        return f" {markup.sign('·')} "
    return f" {markup.sign('thin space')} "


def _is_letter(text: str) -> bool:
    return text.isalpha() if len(text) == 1 else text[0] == "\\" and text[1:].isalpha()


def _quotient(printer: Printer, above: Piece, below: Piece) -> Piece:
    if printer.markup.stacks and not printer.in_script:
        return Piece(printer.markup.fraction(above.text, below.text), Binding.SCRIPTED)
    numerator = printer.enclose(above, Binding.PRODUCT)
    return Piece(f"{numerator}/{printer.enclose(below, Binding.SCRIPTED)}", Binding.QUOTIENT)


def power(printer: Printer, value: sympy.Pow) -> Piece:
    base, exponent = value.args
    if exponent == -1:
        return _quotient(printer, Piece("1"), printer.piece(base))
    if exponent == sympy.S.Half and (printer.keep_order or base.is_Number or base.has(Variance)):
        return Piece(printer.markup.root(printer.piece(base).text), Binding.SCRIPTED)
    return raised(printer, printer.at_least(base, Binding.ATOM), exponent)


def raised(printer: Printer, base: str, exponent: sympy.Expr) -> Piece:
    return Piece(printer.markup.scripts(base, sup=printer.exponent(exponent)), Binding.SCRIPTED)
