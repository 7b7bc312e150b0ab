"""Variables, and the names that an author makes up or declares.

A name with indices is an undefined function of them. It is called by its spelling with # for
each index, so that ``b_t`` and ``b_{k+1}`` are the one function ``b_{#}``.
"""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import sympy

from moivre.symbolic.notation.chain import Name
from moivre.symbolic.notation.errors import ReadError
from moivre.symbolic.notation.meaning.arithmetic import substitute
from moivre.symbolic.notation.meaning.context import Context, Declaration
from moivre.symbolic.notation.meaning.decorations import MULTIPLES
from moivre.symbolic.notation.meaning.glyphs import Glyph
from moivre.symbolic.notation.meaning.indices import angle_of, lives_side_by_side, unmarked
from moivre.symbolic.notation.meaning.superscripts import is_label, takes_labels
from moivre.symbolic.notation.syntax.brackets import balanced
from moivre.symbolic.notation.syntax.tree import Bracket, Factor, Row, Span
from moivre.symbolic.notation.syntax.vocabulary import GREEK

# In brackets, the other letters are a frequency, a rate or the number of a cause, and so vary.
_IN_BRACKETS = frozenset((*"bhijklmopqrtuvxyz", *GREEK)) - {"tau"}
_BRACKETS = {"(": "(%s)", "[": "[%s]", "{": r"\{%s\}"}
_SHORT_WORD = re.compile(r"(?![xyzwmnkt]+$)[a-z]{3}")  # as in P_{net}
_RANDOM = frozenset("LSXYZ")
_SIGNS = {"<=": r"\le ", ">=": r"\ge "}


@dataclass
class Spelling:
    """A decorated letter taken apart into its ``template``, its indices and its powers."""

    context: Context
    template: str = ""
    indices: list[sympy.Expr] = field(default_factory=list)
    powers: list[Row] = field(default_factory=list)

    @classmethod
    def of(cls, glyph: Glyph, context: Context) -> Spelling:
        spelling = cls(context)
        spelling.template = spelling._glyph(glyph)
        return spelling

    def _glyph(self, glyph: Glyph) -> str:
        left = "".join(
            f"{sign}{{{self._row(row) if sign == '_' else self._left_high(row)}}}"
            for sign, row in (("_", glyph.left_low), ("^", glyph.left_high))
            if row
        )
        core = _letter(glyph.letter, glyph.is_word)
        core = rf"\{glyph.accent}{{{core}}}" if glyph.accent else core
        core = f"({self._glyph(glyph.prefix)}{core})" if glyph.prefix else core
        low = f"_{{{self._row(glyph.low)}}}" if glyph.low else ""
        low = low.replace(":#|}", r":\overline{#}|}")  # a typed angle is the same angle
        high = "*" * glyph.count("*") + "".join(self._high(row, glyph) for row in glyph.powers)
        at = f"@{{{self._row(rate)}}}" if (rate := glyph.at()) else ""
        primes = "'" * glyph.count("'")
        return f"{'{}' * bool(left)}{left}{core}{primes}{low}{f'^{{{high}}}' * bool(high)}{at}"

    def _left_high(self, row: Row) -> str:
        return self._row(row) if row.token("NUMBER") else self._label(row, MULTIPLES)

    def _high(self, row: Row, glyph: Glyph) -> str:
        inner = row.inside("(")
        is_marked = inner and (inner.factor or inner.separators)
        if is_marked and not is_variable(glyph, self.context):
            return self._label(row)
        if not (row.separators or is_label(row, glyph, self.context)):
            self.powers.append(row)
            return ""
        word = row.token("NAME") or ""
        # FPT is one label, upright or not.
        is_short = word.isalpha() and len(word) <= 3 and takes_labels(glyph)
        return word if is_short else self._label(row)

    def _label(self, row: Row, counting: Container[str] = ("t", "x")) -> str:
        """A label is spelled out but for what varies in it: a sum's index, or the m of (m)."""
        if row.signs and set(row.signs) == {","}:
            return ",".join(self._label(part, counting) for part in row.split((",",)))
        if not row.factors or any(factor.operation for factor in row.factors):
            return self._row(row)
        spelled = ""
        for factor in row.factors:
            atom, letter = factor.atom, factor.token("LETTER")
            if not factor.bare:
                spelled += self._item(Row.product([factor]))
            elif isinstance(atom, Bracket) and atom.opener in _BRACKETS:
                varying = _IN_BRACKETS.difference(self.context.reading.own_labels)
                inner = self._label(atom.row, varying if atom.row.factor else ())
                spelled += _BRACKETS[atom.opener] % inner
            elif rows := factor.command("bar"):
                spelled += rf"\overline{{{self._label(rows[0])}}}"
            elif letter and not (
                letter in self.context.bound or (letter in counting and row.factor)
            ):
                spelled += _letter(letter) + " " * (
                    letter in GREEK and factor is not row.factors[-1]
                )
            else:
                number = (factor.token("NUMBER") or "").replace(".", ",")  # the states 0,1
                spelled += number or self._item(Row.product([factor]))
        return spelled

    def _row(self, row: Row) -> str:
        spelled = ""
        for position in range(len(row.items)):
            sign = row.signs[position - 1] if position else ""
            if not (sign == "|" and spelled.endswith("}|")):
                spelled += _SIGNS.get(sign, sign)
            spelled += self._item(row.part(position, position))
        return spelled

    def _item(self, row: Row) -> str:
        if row.empty:
            return ""
        if (letter := row.token("LETTER")) in _RANDOM and letter not in self.context.bound:
            return str(letter)  # F_Z and F_L are two functions
        if word := row.token("NAME"):
            return _letter(word, is_word=True)
        if _SHORT_WORD.fullmatch(word := self.context.source(row).strip()):
            return _letter(word, is_word=True)
        if row.factor and (rows := row.factor.command("frac")) and ":" in rows[1].signs:
            return rf"\frac{{{self._label(rows[0])}}}{{{self._row(rows[1])}}}"
        life, order = unmarked(row)
        if order and len(lives_side_by_side(row)) == 1:
            return rf"\overset{{{order}}}{{{self._row(life)}}}"
        if any(factor.command("bar", "angl", "overset") for factor in row.factors):
            return "".join(map(self._factor, row.factors))
        if len(lives := lives_side_by_side(row)) > 1:
            return "".join(map(self._item, lives))
        first, *later = row.items[0]
        if selected := Row.of([first]).inside("["):
            return f"[{self._item(selected)}]" + (f"+{self._item(Row.of(later))}" if later else "")
        self.indices.append(self.context.index(row))
        return "#"

    def _factor(self, factor: Factor) -> str:
        if factor.bare and not factor.operation:
            if term := angle_of(factor):
                return rf"\overline{{{self._row(term)}}}|"
            if rows := factor.command("bar"):
                return rf"\overline{{{self._row(rows[0])}}}"
            if (rows := factor.command("overset")) and (order := rows[0].token("NUMBER")):
                return rf"\overset{{{order}}}{{{self._row(rows[1])}}}"
        self.indices.append(self.context.index(Row.product([factor])))
        return "#"


def _letter(letter: str, is_word: bool = False) -> str:
    if letter in GREEK:
        return f"\\{letter}"
    return rf"\mathrm{{{letter}}}" if is_word else letter


def is_variable(glyph: Glyph, context: Context) -> bool:
    """Whether every superscript is a power: a^{(n)} is one, and J^{(m)} is a name."""
    if not glyph.plain or any(is_label(row, glyph, context) for row in glyph.powers):
        return False
    bracketed = (row.inside("(") for row in glyph.powers)
    return glyph.letter.islower() or not any(inner and inner.factor for inner in bracketed)


def numbered_variable(glyph: Glyph, context: Context) -> sympy.Symbol | None:
    """x_1, i' or Z_2: a variable of its own, whose name has no index to vary."""
    number = glyph.low.token("NUMBER") if glyph.low else ""
    marks = glyph.count("'") + bool(glyph.low) + len(glyph.highs)
    undecorated = not (glyph.accent or glyph.prefix or glyph.left) and marks == len(glyph.right)
    if (
        not undecorated
        or number is None
        or "." in number
        or any(is_label(r, glyph, context) for r in glyph.powers)
    ):
        return None
    if any(row.inside("(") for row in glyph.powers):
        return None
    return sympy.Symbol(glyph.letter + f"_{number}" * bool(number) + "'" * glyph.count("'"))


@lru_cache(maxsize=1024)
def _function(name: str) -> sympy.FunctionClass:
    return sympy.Function(name)


def applied(name: str, arguments: Sequence[sympy.Expr]) -> sympy.Expr:
    return _function(name)(*arguments) if arguments else sympy.Symbol(name)


def listed(value: sympy.Expr, place: Span, context: Context) -> sympy.Expr:
    end = place.end
    ends_in_power = isinstance(place, Glyph) and place.right and place.right[-1].kind == "^"
    if (
        isinstance(place, Glyph)
        and ends_in_power
        and (is_variable(place, context) or numbered_variable(place, context))
    ):
        end = place.right[-1].start
    context.names.append(
        Name(value, *balanced(context.text, place.start, max(end, place.start + 1)))
    )
    return value


def require_opaque_names(place: Span, context: Context) -> None:
    is_declared = (
        isinstance(place, Glyph) and place.is_word and place.letter in context.reading.words
    )
    if not (context.reading.opaque_names or is_declared):
        symbol = context.source(place)
        reason = f"{symbol} is not a known symbol; declare its meaning"
        if isinstance(place, Glyph) and place.powers and not place.powers[-1].inside("(", "[", "{"):
            reason += ", or write a power with brackets, as in (p_x)^n"
        raise ReadError(reason, context.text, place.start, place.end, symbol)


def call_template(template: str, count: int) -> str:
    return f"{template}({';'.join('#' * count)})"


def instantiate(
    declarations: Sequence[Declaration],
    indices: Sequence[sympy.Expr],
    place: Span,
    context: Context,
) -> sympy.Expr | str | None:
    """The meaning of the last declaration that these indices fit."""
    for declaration in reversed(declarations):
        pairs = list(zip(declaration.parameters, indices, strict=True))
        values = {parameter: index for parameter, index in pairs if parameter.is_Symbol}
        if all(values.get(parameter, parameter) == index for parameter, index in pairs):
            meaning = declaration.meaning
            if isinstance(meaning, str):
                return meaning
            return substitute(meaning, values | _renamed_indices(meaning, indices), context, place)
    return None


def _renamed_indices(
    formula: sympy.Expr, incoming: Sequence[sympy.Expr]
) -> dict[sympy.Symbol, sympy.Symbol]:
    """New names for the indices of sums that would capture a letter of the incoming values."""
    letters = set().union(*(value.free_symbols for value in incoming))
    captured = (formula.atoms(sympy.Symbol) - formula.free_symbols) & letters
    return {index: sympy.Symbol(f"{index.name}_0") for index in captured}
