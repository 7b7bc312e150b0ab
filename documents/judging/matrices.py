"""Arithmetic on printed matrices, such as the powers of a matrix of transition probabilities."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import add, mul

import sympy

from moivre.documents.judging.links import Ruling
from moivre.documents.scope.formula_kinds import is_arithmetic
from moivre.documents.scope.knowledge import Knowledge
from moivre.documents.scope.meanings import chain_of
from moivre.documents.worked_evidence import DIFFER
from moivre.proofs.problems.results import Counterexample, Result

_PRINTED = re.compile(
    r"(?:\\left)?[\[(] ?\\begin\{(?:array\} ?\{[^{}]*|matrix)\}(.*?)\\end\{\w+\} ?(?:\\right)?[\])]"
    r"|\\begin\{[pb]matrix\}(.*?)\\end\{\w+\}"
)
_NAMED = re.compile(rf"((?:\\\w+ ?)?\{{?[A-Za-z]\}}?(?:_\w|_\{{\w+\}})?) ?= ?({_PRINTED.pattern})")
_NOT_ASSERTED = frozenset(("supposed", "questioned", "denied"))
_LARGEST, _HIGHEST_POWER = 12, 120
_EXACT = sympy.Rational(1, 100)  # an input with no more decimals is not rounded


@dataclass(frozen=True)
class _Printed:
    entries: sympy.Matrix
    units: sympy.Matrix
    """The worth of the last digit of each."""


def judge_matrices(left: str, right: str, known: Knowledge) -> Ruling | None:
    """For a product, power or sum that is said to equal one printed matrix."""
    if not (found := _PRINTED.fullmatch(right)):
        return None
    with suppress(ValueError, TypeError):  # they are not all figures, or their sizes do not fit
        printed, (inputs, formula, sources) = _read(found, known), _with_inputs(left, known)
        exact, rough = (
            _worked_out(
                formula, {name: each.entries + shift(each) for name, each in inputs.items()}
            )
            for shift in (lambda each: 0 * each.units, _rounding)
        )
        if isinstance(exact, sympy.Matrix) and not formula.is_Symbol:
            ruling = _compared(exact, abs(rough - exact), printed, sources)
            is_asserted = _NOT_ASSERTED.isdisjoint(known.job.around.cues)
            return ruling if is_asserted or ruling.verdict == "computed" else None
    return None


def _rounding(matrix: _Printed) -> sympy.Matrix:
    return matrix.units.applyfunc(lambda unit: unit / 2 if unit < _EXACT else 0)


def _compared(
    exact: sympy.Matrix, spread: sympy.Matrix, printed: _Printed, sources: tuple[str, ...]
) -> Ruling:
    """A whole number in the result is exact, and any other figure may be cut short."""
    allowed = spread + printed.units.applyfunc(lambda unit: unit if unit < 1 else 0)
    excess = abs(exact - printed.entries) - allowed
    wrong = [
        place for place, each in enumerate(excess) if each > 0 or (allowed[place] and not each)
    ]
    place = wrong[0] if wrong else 0
    claim = sympy.Eq(exact[place], printed.entries[place], evaluate=False)
    if not wrong:
        return Ruling(Result(claim, "computed", reason="every entry agrees"), sources)
    row, column = divmod(place, exact.cols)
    where = {"row": str(row + 1), "column": str(column + 1)}
    example = Counterexample(where, "", *(f"{float(side):.10g}" for side in claim.args))
    if 2 * len(wrong) <= len(exact):
        return Ruling(Result(claim, "refuted", counterexample=example, reason=DIFFER), sources)
    reason = f"{DIFFER}, but so do most entries, and another matrix may be meant"
    return Ruling(Result(claim, "undecided", counterexample=example, reason=reason), sources)


def _read(found: re.Match[str], known: Knowledge) -> _Printed:
    body = (found[1] or found[2]).replace(r"\hline", "")
    rows = [row.split("&") for row in body.split("\\\\") if row.strip()]
    if max(len(rows), *map(len, rows), 0) > _LARGEST:
        raise ValueError("too large")
    cells = [[_figure(cell, known) for cell in row] for row in rows]
    entries, units = ([[cell[part] for cell in row] for row in cells] for part in (0, 1))
    return _Printed(sympy.Matrix(entries), sympy.Matrix(units))


def _figure(text: str, known: Knowledge) -> tuple[sympy.Rational, sympy.Rational]:
    """Its value and its unit."""
    member = chain_of(text, known.reading).members[0]
    if member.value is None or not is_arithmetic(member.value):
        raise ValueError("no figure")
    return sympy.Rational(member.value.doit()), min((f.unit for f in member.figures), default=0)


def _with_inputs(
    text: str, known: Knowledge
) -> tuple[dict[sympy.Basic, _Printed], sympy.Expr, tuple[str, ...]]:
    """The matrices of a formula, the formula with a variable for each, and their sources."""
    inputs: dict[sympy.Basic, _Printed] = {}
    sources = []

    def variable_for(found: re.Match[str]) -> str:
        inputs[sympy.Symbol(f"xi_{len(inputs) + 1}")] = _read(found, known)
        return rf" \xi_{{{len(inputs)}}}"

    text = _PRINTED.sub(variable_for, text)
    for source, name, matrix in _named_matrices(known):
        use = re.compile(rf"(?<![\\a-z]){re.escape(name)}(?![_a-z])")
        if use.search(text):
            text = variable_for(matrix).join(use.split(text))
            sources.append(source)
    formula = chain_of(text, known.reading).members[0].value
    if formula is None:
        raise ValueError("not read")
    return inputs, formula, tuple(sources)


def _named_matrices(known: Knowledge) -> Iterator[tuple[str, str, re.Match[str]]]:
    """The newest first."""
    for stated in reversed(known.statements("working")):
        if (named := _NAMED.fullmatch(stated.text)) and (matrix := _PRINTED.fullmatch(named[2])):
            yield stated.text, named[1], matrix


def _worked_out(formula: sympy.Expr, inputs: dict[sympy.Basic, sympy.Matrix]) -> sympy.Basic:
    """The factors of a product are still in the order in which they were written."""
    if formula in inputs or formula.is_Rational:
        return inputs.get(formula, formula)
    parts = [_worked_out(part, inputs) for part in formula.args]
    if formula.is_Pow and formula.base.is_Atom and formula.exp in range(-1, _HIGHEST_POWER):
        return parts[0] ** parts[1]
    if formula.is_Add or formula.is_Mul:
        return reduce(add if formula.is_Add else mul, parts)
    raise ValueError("not arithmetic")
