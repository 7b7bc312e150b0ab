"""Walks sums and products, deciding how far each operator and function reaches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import sympy

from moivre.symbolic.lifetimes import Expectation
from moivre.symbolic.notation.errors import ReadError, Retyping
from moivre.symbolic.notation.meaning import arithmetic, atoms, calculus, events, functions
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.meaning.glyphs import Glyph, glyph_of, joined
from moivre.symbolic.notation.meaning.letters import read_letter
from moivre.symbolic.notation.meaning.memo import Outcome, remembered
from moivre.symbolic.notation.meaning.series import alternating, read_series
from moivre.symbolic.notation.syntax.tree import Bracket, Command, Factor, Row, Script, Term

_LARGE_OPERATORS = {"Sigma": "sum", "Pi": "prod"}
_RANGES = (sympy.Sum, sympy.Product, sympy.Integral)
_PI = sympy.Symbol("pi")  # a premium, but for the 2π under a root


def read_row(row: Row, context: Context) -> sympy.Expr:
    if row.separators:
        return _with_separators(row, context)
    if row.empty:
        raise context.error("something is missing here", row)
    terms = row.items[0] if len(row.items[0]) == 1 else _dots_set_apart(row.items[0])
    dots = [p for p, term in enumerate(terms) if _is_dots(term.factors[0])]
    if dots:
        return _with_dots(terms, dots[0], context)
    values = [_term(term, context) for term in terms]
    if len(values) > 1:
        _doubt_escaped_index(values, row, context)
    return arithmetic.finite(arithmetic.add(values, context), context, row)


def _with_separators(row: Row, context: Context) -> sympy.Expr:
    signs = set(row.signs)
    if signs in ({"wedge"}, {"vee"}):
        values = [context.value(part) for part in row.split(signs)]
        return functions.extreme("min" if "wedge" in signs else "max", values)
    if row.signs == ["|", "|"] and not row.items[0] and not row.items[2]:
        return functions.of_one_number("abs", context.value(row.part(1, 1)), row, context)
    separator = row.separators[0]
    raise context.error(f"{context.source(separator)} cannot stand here", separator)


def _dots_set_apart(terms: Sequence[Term]) -> list[Term]:
    """A plus sign is often left out beside the dots of a series."""
    apart: list[Term] = []
    for term in terms:
        first, last = term.factors[0], term.factors[-1]
        cut = 1 if _is_dots(first) else -1 if _is_dots(last) else 0
        is_decimal = cut < 0 and "." in (term.factors[-2].token("NUMBER") or "")
        pieces = [term.factors[:cut], term.factors[cut:]] if not is_decimal else [term.factors]
        apart += (Term(term.negative, piece) for piece in pieces if piece)
    return apart


def _is_dots(factor: Factor) -> bool:
    return factor.token("CONSTANT") == "dots"


def _with_dots(terms: Sequence[Term], position: int, context: Context) -> sympy.Expr:
    dots = terms[position]
    printed = [*terms[:position], *terms[position + 1 :]]
    odd = [term for term in printed if term.negative != dots.negative]
    goes_on = position and terms[position - 1].negative == dots.negative
    unclear = context.error("the pattern of this series is not plain; write it as a sum", dots)
    if len(dots.factors) > 1 or not position:
        raise unclear

    def values(terms: Sequence[Term]) -> list[sympy.Expr]:
        with context.setting(as_written=True):
            return [_term(term, context) for term in terms]

    signs = [term.negative for term in terms]
    if len(printed) == position > 2 and all(a != b for a, b in pairwise(signs)):
        sizes = values([replace(term, negative=False) for term in printed])
        total = alternating(read_series(sizes, [], dots, context), context)
        if total is None:
            raise unclear
        return arithmetic.negate(total, context) if signs[0] else total
    try:
        if not goes_on:
            raise unclear
        found = read_series(values(printed[:position]), values(printed[position:]), dots, context)
    except ReadError:
        # One sign out of line may be a slip. The term is then taken as it stands.
        if len(odd) != 1 or not (goes_on or printed[position:]):
            raise
        alike = values([replace(term, negative=dots.negative) for term in printed])
        found = read_series(alike[:position], alike[position:], dots, context)
        found.append(arithmetic.multiply([sympy.Integer(2), *values(odd)], context))
        context.doubt("as continuing the terms next to it, but not their signs", dots)
    total = arithmetic.add(found, context)
    return total if context.as_written else arithmetic.worked_out(total)


def _doubt_escaped_index(values: Sequence[sympy.Expr], row: Row, context: Context) -> None:
    """In Σ a_k + b_k the author may mean the sum to reach the b_k."""
    ended: set[sympy.Symbol] = set()
    for value in values:
        if ended and ended & value.free_symbols:
            context.doubt("with each sum ending at the next + or -", row)
        for factor in sympy.Mul.make_args(value):
            if isinstance(factor, _RANGES):
                ended.update(set(factor.variables) - factor.free_symbols)


def _term(term: Term, context: Context) -> sympy.Expr:
    if (value := _up_to_bar(term.factors, context)) is None:
        value = _Product(term.factors, context).read()
    return arithmetic.negate(value, context) if term.negative else value


def _up_to_bar(factors: Sequence[Factor], context: Context) -> sympy.Expr | None:
    """A term that ends in a bar with limits, as in -t v^t |_0^n, or with a point."""
    last = factors[-1]
    kinds = [script.kind for script in last.right]
    if "|" not in kinds[-3:-1]:
        return None
    bar = kinds.index("|")
    body = Row.product(
        [*factors[:-1], replace(last, right=last.right[:bar], end=last.right[bar].start)]
    )
    limits = replace(last, left=(), right=last.right[bar + 1 :])
    if len(limits.right) == 1:
        return calculus.at_point(body, limits.right[0].row, context)
    context.doubt("as all that is taken between the limits", body)
    return calculus.between_limits(body, limits, context)


class _Product:
    """A cursor over the factors of one term."""

    def __init__(self, factors: Sequence[Factor], context: Context) -> None:
        self.factors = factors
        self.context = context
        self.position = 0

    def read(self) -> sympy.Expr:
        context = self.context
        values: list[sympy.Expr] = []
        dots: tuple[int, Factor] | None = None
        while factor := self.peek():
            if values and _is_dots(factor) and factor.operation != "/" and not dots:
                dots, self.position = (len(values), factor), self.position + 1
                continue
            if self.position and not factor.operation:
                self.check_juxtaposition(factor)
            value = self.divisor() if factor.operation == "/" else self.operand()
            values.append(arithmetic.negate(value, context) if factor.negated else value)
        if dots:
            place = dots[0]
            values = read_series(values[:place], values[place:], dots[1], context, sympy.Product)
        return arithmetic.finite(arithmetic.multiply(values, context), context, self.factors[0])

    def peek(self, ahead: int = 0) -> Factor | None:
        position = self.position + ahead
        return self.factors[position] if position < len(self.factors) else None

    def beside(self) -> Factor | None:
        """The next factor, if no sign stands before it."""
        factor = self.peek()
        return factor if factor and not factor.operation else None

    def rest(self) -> Sequence[Factor]:
        factors, self.position = self.factors[self.position :], len(self.factors)
        return factors

    def check_juxtaposition(self, factor: Factor) -> None:
        before = self.factors[self.position - 1]
        pair = Row.product([before, factor])
        after_number = before.token("NUMBER") and not before.right
        if factor.token("NUMBER") and after_number:
            signs = (Retyping(factor.start, factor.start, s, f"a missing {s} put in") for s in "+-")
            raise self.context.error("a sign is missing between these numbers", pair, *signs)
        if factor.token("NUMBER") and before.token("LETTER") and before.bare:
            self.context.doubt("as a product", pair)
        rows = factor.command("frac")
        if rows and after_number and all(row.token("NUMBER") for row in rows):
            self.context.doubt("as a product, not as a mixed number", pair)

    def divisor(self) -> sympy.Expr:
        """What follows a slash: one factor, except that 1/2m is 1/(2m)."""
        first = self.factors[self.position]
        value = self.operand()
        if following := self.beside():
            pair = Row.product([first, following])
            letter = following.token("LETTER") and following.bare
            if first.token("NUMBER") and first.bare and letter and following.start == first.end:
                self.context.doubt("as one divisor", pair)
                value = arithmetic.multiply([value, self.operand()], self.context)
            else:
                self.context.doubt("with only its first factor under the slash", pair)
        return arithmetic.reciprocal(value, self.context, first)

    def operand(self) -> sympy.Expr:
        first = self.position
        self.position += 1
        value, taken = remembered(self.factors[first], self.beside(), self.context, self.fresh)
        self.position = first + taken
        return value

    def fresh(self) -> Outcome:
        """Read on from the factor that was just passed."""
        first = self.position - 1
        factor = self.factors[first]
        try:
            value, scripts = self.atom(factor)
            return atoms.with_scripts(value, scripts, self.context), self.position - first
        except ReadError:
            raise
        except (ValueError, TypeError) as error:
            # The symbols and SymPy refuse arguments that have no meaning together.
            span = Row.product([factor, self.factors[self.position - 1]])
            raise self.context.error(str(error).strip(), span) from None

    def atom(self, factor: Factor) -> tuple[sympy.Expr, Sequence[Script]]:
        """The value, and the scripts that are still to be applied to it."""
        context, atom = self.context, factor.atom
        if name := _operator_name(factor):
            return self.operator(name, factor)
        if (condition := self.indicated(factor)) is not None:
            return events.indicator(condition, context), ()
        if glyph := glyph_of(factor):
            return self.letter(glyph, factor)
        if factor.left:
            raise context.error("an index stands here with no letter of its own", factor.left[0])
        if isinstance(atom, Bracket):
            return atoms.read_bracket(atom, factor, context)
        if isinstance(atom, Command):
            return self.command(atom), factor.right
        if atom.type == "FUNCTION":
            return self.function(atom.value, factor)
        if atom.type == "NUMBER":
            if (exact := atoms.recurring_decimal(atom, self.peek(), context.text)) is not None:
                self.position += 1
                return exact, factor.right
            following = self.beside()
            cut_short = following is not None and _is_dots(following)
            self.position += cut_short and "." in atom.value
            return atoms.read_number(atom, factor.right, cut_short, context)
        if atom.value != "oo":
            raise context.error("dots stand only for terms of a sum or a product", atom)
        return sympy.oo, factor.right

    def operator(self, name: str, head: Factor) -> tuple[sympy.Expr, Sequence[Script]]:
        following = self.peek()
        if following and isinstance(following.atom, Bracket) and following.inside("integrand"):
            self.position += 1
            if following.atom.row.empty and self.peek():
                raise self.context.error("the differential comes after the integrand", following)
            return calculus.read_integral(head, following.atom, self.context), following.right
        return calculus.read_operator(name, head, self.rest(), self.context), ()

    def indicated(self, factor: Factor) -> Row | None:
        """The event of an indicator, as in 1_{T > n} or I(T > n)."""
        if factor.token("NUMBER") != "1" and factor.token("LETTER") != "I":
            return None
        low, following = factor.script("_"), self.beside()
        if low and len(factor.right) == 1 and events.is_event(low):
            return low
        inner = following.inside("(", "[", "{") if following and following.bare else None
        if factor.bare and inner and events.is_event(inner):
            self.position += 1
            return inner
        return None

    def argument(self, *openers: str) -> Bracket | None:
        """The bracket that follows, unless it is a symbol such as (IA)_x."""
        factor = self.beside()
        if factor is None or factor.left or factor.script("_") or not factor.inside(*openers):
            return None
        assert isinstance(factor.atom, Bracket)
        atoms.require_closed(factor.atom, self.context)
        return factor.atom

    def take_argument(self) -> Sequence[Script]:
        self.position += 1
        return self.factors[self.position - 1].right

    def letter(self, glyph: Glyph, factor: Factor) -> tuple[sympy.Expr, Sequence[Script]]:
        context = self.context
        if factor.token("NUMBER"):
            context.doubt("as l, the survivors", factor)
        if (following := self.beside()) and (whole := joined(glyph, glyph_of(following))):
            context.doubt("as one symbol", whole)
            glyph, self.position = whole, self.position + 1
        if glyph.letter == "partial" and glyph.low and glyph.low.factor and len(glyph.right) == 1:
            return self.derivative((glyph.low.factor, None, Row.product([factor]))), ()
        if glyph.plain:
            is_declared = context.declarations.redefine(glyph.letter)
            if not is_declared and (value := self.letter_as_operator(glyph, factor)) is not None:
                return value, ()
            bracket = self.argument("(", "[", "{")
            name = functions.moment_name(glyph, bracket.row) if bracket else None
            if bracket and name and (name == "Pr" or not is_declared):
                value = functions.apply_function(name, bracket.row, bracket, context)
                return arithmetic.raised(value, glyph.powers, context), self.take_argument()
        bracket = None if glyph.trailing else self.argument("(")
        value, called = read_letter(glyph, bracket, context)
        if not called:
            return value, glyph.trailing
        scripts = self.take_argument()
        is_marked = bracket and _is_footnote_mark(scripts) and ";" in bracket.row.signs
        if is_marked and context.ends_statement(scripts[0]):
            if glyph.highs:
                return value, ()
            context.doubt("as a power, not as a footnote mark", scripts[0])
        return value, scripts

    def letter_as_operator(self, glyph: Glyph, factor: Factor) -> sympy.Expr | None:
        """Δf(t), the shift E^h f(t), a mean with no bracket, and d/dx typed with a slash."""
        following = self.peek()
        if following is None:
            return None
        if (
            following.operation == "/"
            and factor.token("LETTER") in ("d", "partial")
            and len(self.factors) > self.position + 2
        ):
            below = Row.product([replace(following, operation=""), self.factors[self.position + 1]])
            if parts := calculus.derivative_parts(Row.product([factor]), below):
                self.position += 2
                return self.derivative(parts)
        is_bare_d = glyph.letter == "d" and factor.bare and not following.operation
        if is_bare_d and self.context.differentials is not None:
            with self.context.deeper(glyph):
                return calculus.differential(self.operand(), glyph, self.context)
        if glyph.letter == "E" and factor.bare and (mean := self.mean_of_next()) is not None:
            return mean
        is_shift = glyph.letter == "E" and following.token("LETTER") in (
            *self.context.reading.functions,
            "u",
        )
        if (glyph.letter == "Delta" or is_shift) and not following.operation:
            with self.context.deeper(glyph):
                return calculus.difference(glyph, *self.sequence(glyph), self.context)
        return None

    def mean_of_next(self) -> sympy.Expr | None:
        """The E of E v^T, which reaches one factor."""
        following, context = self.beside(), self.context
        if not following or isinstance(following.atom, Bracket) or context.in_index:
            return None
        if not functions.seems_random(following, context):
            return None
        with context.setting(in_moment=True), context.deeper(following):
            value = Expectation(self.operand())
        if rest := self.beside():
            context.doubt("as outside the mean before it", rest)
        return value

    def sequence(self, operator: Glyph) -> tuple[sympy.Lambda, sympy.Expr]:
        """What a difference applies to, as a function and the point at which it is taken."""
        context, name = self.context, glyph_of(self.factors[self.position])
        if name and name.letter in context.declarations:
            self.position += 1
            if (bracket := self.argument("(")) and not self.factors[self.position].right:
                self.position += 1
                return calculus.declared_function(name, bracket, context)
            self.position -= 1
        return calculus.as_function(self.operand(), operator, context)

    def function(self, name: str, head: Factor) -> tuple[sympy.Expr, Sequence[Script]]:
        context = self.context
        if name == "ln" and (base := head.script("_")):
            bare = replace(head, right=tuple(each for each in head.right if each.kind != "_"))
            value, scripts = self.function(name, bare)
            below = functions.of_one_number(name, context.index(base), head, context)
            return arithmetic.divide(value, below, context, head), scripts
        following = self.peek()
        if context.source(head).endswith("log") and following and following.token("NUMBER"):
            context.doubt("as the natural logarithm", head)
        if bracket := self.argument("(", "[", "{"):
            value = functions.apply_function(name, bracket.row, bracket, context)
            scripts = self.take_argument()
            if scripts and name == "ln":
                context.doubt("as a power of the logarithm", scripts[0])
            return value, [*head.right, *scripts]
        if self.beside() is None:
            raise context.error(f"{name} needs an argument", head)
        with context.deeper(head):
            value = functions.of_one_number(name, self.operand(), head, context)
        if (following := self.peek()) and following.operation != "*":
            context.doubt("as applying to the next factor alone", head)
        return value, head.right

    def command(self, command: Command) -> sympy.Expr:
        context, rows = self.context, command.rows
        if command.name == "frac":
            if parts := calculus.derivative_parts(*rows):
                return self.derivative(parts)
            if parts := calculus.negated_derivative_parts(*rows):
                return arithmetic.multiply([sympy.S.NegativeOne, self.derivative(parts)], context)
            above, below = map(context.value, rows)
            return arithmetic.divide(above, below, context, command)
        if command.name == "binom":
            values = [context.index(row) for row in rows]
            return arithmetic.counting(sympy.binomial, values, context, command)
        if command.name == "root":
            degree = sympy.Integer(2) if rows[0].empty else context.index(rows[0])
            with context.setting(as_written=False):
                exponent = arithmetic.reciprocal(degree, context, command)
            base = context.value(rows[1])
            if base.is_Mul and _PI in base.args:
                base = arithmetic.multiply(
                    [sympy.pi if f == _PI else f for f in base.args], context
                )
            return arithmetic.power(base, exponent, context, command)
        if command.name == "underline":
            return context.value(rows[0])
        raise context.error("this has a meaning only in the subscript of a symbol", command)

    def derivative(self, parts: tuple[Factor, Row | None, Row]) -> sympy.Expr:
        variable, operand, upper = parts
        if operand is None:
            rest = self.rest()
            if not rest or rest[0].operation == "/":
                raise self.context.error("there is nothing to differentiate", upper)
            operand = Row.product([replace(rest[0], operation=""), *rest[1:]])
            if len(rest) > 1 and rest[0].inside("(", "[", "{") and rest[0].bare:
                operand = Row.product(operand.factors[:1])
                self.position -= len(rest) - 1
            if len(operand.factors) < len(rest) or any(factor.operation for factor in rest[1:]):
                self.context.doubt("as what is differentiated", operand)
        return calculus.differentiate(self.context.value(operand), variable, upper, self.context)


def _is_footnote_mark(scripts: Sequence[Script]) -> bool:
    return len(scripts) == 1 and len(scripts[0].row.token("NUMBER") or "") == 2


def _operator_name(factor: Factor) -> str | None:
    """A capital sigma or pi is a sum or a product when it has an index with a first value."""
    name = _LARGE_OPERATORS.get(factor.token("LETTER") or "")
    low = factor.script("_") if name else None
    return name if low and "=" in low.signs else factor.token("OPERATOR")
