"""The number that a member stands for, and how far the rounding of its figures could move it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, product
from typing import TYPE_CHECKING

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic
from moivre.documents.judging.knowledge import Knowledge, Meaning, put
from moivre.documents.judging.shapes import is_arithmetic, is_name, is_symbol, uses_table
from moivre.symbolic import RATE
from moivre.symbolic.assumptions import ASSUMPTIONS, LAWS, mortality_assumption
from moivre.symbolic.binders import substituted
from moivre.symbolic.notation import Figure, Member, write
from moivre.symbolic.variables import CONSTANT_FORCE, OMEGA

if TYPE_CHECKING:
    from moivre.numeric.tables import LifeTable

_MOST_BASES = 12
_DEEPEST = 6
_TABLE_PRECISION = 2e-6  # printed tables round their survivors
_TABLES_NAMED = {"cso1980": ("cso1980-male", "cso1980-female"), "sult": ("sult",)}
_PARAMETERS = {"de-moivre": "omega", "constant-force": "mu", "gompertz": "B c", "makeham": "A B c"}
_ARITHMETIC = (sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, sympy.log)


class NoValue(ValueError):
    """A member has no numerical value, for the reason given."""


@dataclass(frozen=True)
class Basis:
    """One way to find values."""

    table: str | None = None
    assumption: str | None = None
    prefers_table: bool = False
    """Whether to compute a symbol for which the text has also printed a value."""
    rank: int = 0
    """Which of a name's meanings to take: 0 is the nearest."""


@dataclass
class Estimate:
    value: float = 0.0
    spread: float = 0.0
    """How far it moves when each figure that looks rounded moves by half a unit."""
    widest: float = 0.0
    """The same for a whole unit of every figure that could be rounded."""
    table: str = ""
    assumptions: tuple[str, ...] = ()
    rests_on: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    borrowed: bool = False
    """Whether it takes a value from another statement."""
    is_copy: bool = False
    """Whether it is one symbol, and the value is just the figure printed for it before."""


def bases(known: Knowledge, claim: sympy.Basic) -> Iterator[Basis]:
    if is_arithmetic(claim):
        return iter([Basis()])
    declared, around = known.job.declared, known.job.around
    tables = (declared.table,) if declared.table else _TABLES_NAMED.get(around.table or "", ())
    named = [hint.name for hint in around.hints] if declared.assume is None else declared.assume
    named = [name for name in named if name in ASSUMPTIONS and mortality_assumption([name])]
    if any(
        isinstance(law.name, symbolic.ForceOfMortality) and is_arithmetic(law.value)
        for law in known.laws()
    ):
        named.append("constant-force")
    within_year = [name for name in named if name not in LAWS] or [None]
    models = [*product(tables, within_year), *((None, name) for name in named if name in LAWS)]
    found = [Basis(table, assumption, True) for table, assumption in models]
    found += (Basis(*(models or [(None, None)])[0], rank=rank) for rank in range(4))
    return islice(found, _MOST_BASES)


@lru_cache(maxsize=16)
def _loaded(name: str, stamp: int) -> LifeTable:
    from moivre.numeric.tables import load_table

    return load_table(name)


def table_named(name: str) -> LifeTable:
    """A table, read again if its file has been saved since."""
    from pathlib import Path

    return _loaded(name, Path(name).stat().st_mtime_ns if Path(name).is_file() else 0)


def estimate(
    member: Member, known: Knowledge, basis: Basis, printed: Figure | None, is_result: bool
) -> Estimate:
    """``printed`` is the claim's own result, whose digits show how exact the inputs are meant."""
    valuation = _Valuation(known, basis, _digits(printed) if printed else 0)
    formula = valuation.resolve(member.value, () if is_result else member.figures)
    return valuation.compute(formula)


def _digits(figure: Figure) -> int:
    """Significant digits. The zeros that end a whole number are not."""
    digits = str(abs(int(figure.value / figure.unit)))
    return len(digits.rstrip("0") if figure.unit >= 1 else digits)


class _Valuation:
    def __init__(self, known: Knowledge, basis: Basis, result_digits: int) -> None:
        self._known, self._basis, self._result_digits = known, basis, result_digits
        self._inputs: dict[tuple[sympy.Rational, float, float], sympy.Symbol] = {}
        self._estimate = Estimate()
        self._open: list[sympy.Basic] = []

    def resolve(self, formula: sympy.Expr, figures: tuple[Figure, ...]) -> sympy.Expr:
        """With the values that the text gives, and a variable for each rounded figure."""
        if formula.is_Rational:
            figure = next((each for each in figures if abs(each.value) == abs(formula)), None)
            return self._input(formula, figure) if figure else formula
        if isinstance(formula, _ARITHMETIC):
            whole_power = formula.is_Pow and formula.exp.is_Integer
            parts = (
                self.resolve(part, () if whole_power and n else figures)
                for n, part in enumerate(formula.args)
            )
            outermost = not self._open
            resolved = formula.func(*parts, evaluate=False)
            self._estimate.is_copy &= not outermost
            return resolved
        if is_symbol(formula) and (found := self._given(formula)) is not None:
            return found
        return self._opened(formula)

    def _opened(self, formula: sympy.Expr) -> sympy.Expr:
        """Give values to what is inside a symbol, a sum or a moment."""
        inside = (formula.free_symbols | formula.atoms(AppliedUndef)) - {RATE, formula}
        values = {}
        for name in sorted(inside, key=str):
            if (value := self._given(name, exact=True)) is not None:
                values[name] = value
        self._estimate.is_copy = False
        if not values:
            return formula
        if formula in self._open or len(self._open) > _DEEPEST:
            raise NoValue("its definitions go round in a circle")
        self._open.append(formula)
        try:
            return self.resolve(put(formula, values), ())
        finally:
            self._open.pop()

    def _given(self, name: sympy.Expr, exact: bool = False) -> sympy.Expr | None:
        basis = self._basis
        computable = (basis.table or basis.assumption) if uses_table(name) else self._has_rate()
        if name == RATE or (not is_name(name) and basis.prefers_table and computable):
            return None
        if name == OMEGA and basis.table:
            return None
        meanings = [each for each in self._known.meanings(name) if self._is_usable(each)]
        if not meanings or name in self._open or len(self._open) > _DEEPEST:
            return None
        meaning = meanings[min(basis.rank, len(meanings) - 1)]
        self._borrow(meaning, meanings)
        outermost = not self._open
        self._open.append(name)
        try:
            value = meaning.of(name)
            resolved = value if exact else self.resolve(value, meaning.figures)
        finally:
            self._open.pop()
        self._estimate.is_copy = (
            outermost and meaning.value.is_Rational and meaning.source.text.count("=") == 1
        )
        return resolved

    def _is_usable(self, meaning: Meaning) -> bool:
        """A standard symbol takes a value from a worked line, and not from a general formula."""
        if is_name(meaning.name):
            return meaning.source.reach != "later" or meaning.value.is_Rational
        general = meaning.value.free_symbols - {RATE} or uses_table(meaning.value)
        return (
            meaning.source.reach != "later"
            and not general
            and (is_arithmetic(meaning.value) or uses_table(meaning.name))
        )

    def _borrow(self, meaning: Meaning, rivals: list[Meaning]) -> None:
        found, source = self._estimate, meaning.source
        found.rests_on.append(source.text)
        found.borrowed = True
        name = write(meaning.name, to="text")
        if len({each.source.text for each in rivals}) > 1:
            found.doubts.append(f"the text gives {name} more than one value")
        elif source.partial or (source.reach != "local" and meaning.name != RATE):
            found.doubts.append(f"{name} may have another value here")

    def _input(self, value: sympy.Rational, figure: Figure) -> sympy.Expr:
        digits, unit = _digits(figure), float(figure.unit)
        if unit >= 1:
            rounded, could_be = digits > 3, digits > 2
        else:
            is_rate = 1 < abs(value) <= sympy.Rational(6, 5) and unit > 9e-4
            as_short = 2 <= digits >= self._result_digits > 0
            rounded = not is_rate and (digits > 2 or as_short)
            could_be = (
                rounded or digits > 3 or (not is_rate and digits > 1 and not self._result_digits)
            )
        if not could_be:
            return value
        key = (value, unit / 2 if rounded else 0.0, unit)
        return self._inputs.setdefault(key, sympy.Symbol(f"figure{len(self._inputs)}"))

    def _rates(self) -> list[tuple[Meaning, sympy.Expr]]:
        """The statements that fix the rate, as i, v, d, δ or a nominal rate, the nearest first."""
        order = [each.text for each in self._known.job.around.equations]
        found = []
        for meaning in self._known.all_meanings():
            if is_arithmetic(meaning.value) and (rate := _rate_from(meaning)) is not None:
                found.append((meaning, rate))
        # i is more exact than a v or d that was computed from it.
        return sorted(
            found, key=lambda pair: (pair[0].name != RATE, order.index(pair[0].source.text))
        )

    def _has_rate(self) -> bool:
        return bool(self._known.job.declared.rate or self._rates())

    def _rate(self) -> sympy.Expr:
        if declared := self._known.job.declared.rate:
            self._estimate.rests_on.append(f"i = {declared}")
            return sympy.Rational(declared)
        if not (rates := self._rates()):
            raise NoValue("it needs a rate of interest; give one with --rate or `moivre: rate 4%`")
        meaning, rate = rates[min(self._basis.rank, len(rates) - 1)]
        self._borrow(
            meaning,
            [other for other, value in rates if abs(value - rate) > 1e-3 or other is meaning],
        )
        if meaning.name != RATE and meaning.figures and _digits(meaning.figures[0]) > 2:
            self._estimate.doubts.append("the rate comes from a rounded figure")
        return rate

    def _law_values(self) -> dict[str, sympy.Expr]:
        values = {}
        for letter in _PARAMETERS.get(self._basis.assumption or "", "").split():
            name = sympy.Symbol(letter)
            meanings = self._known.meanings(name)
            if name == CONSTANT_FORCE:
                meanings += [
                    law
                    for law in self._known.laws()
                    if isinstance(law.name, symbolic.ForceOfMortality)
                ]
            if not (numbers := [each for each in meanings if is_arithmetic(each.value)]):
                raise NoValue(f"it needs a value for {letter}, or a table")
            self._borrow(numbers[0], numbers)
            values[letter] = numbers[0].value
        return values

    def compute(self, formula: sympy.Expr) -> Estimate:
        from moivre.numeric.vectorised import Formula

        found, basis = self._estimate, self._basis
        on_table = uses_table(formula) or bool(basis.table and formula.has(OMEGA))
        if on_table and not (basis.table or basis.assumption in LAWS):
            raise NoValue("it needs a life table; name one with --table or `moivre: table sult`")
        given = self._law_values() if on_table else {}
        if RATE in formula.free_symbols or (on_table and basis.assumption == "due"):
            given[RATE.name] = self._rate()
        table = table_named(basis.table) if on_table and basis.table else None
        assume = [basis.assumption] if on_table and basis.assumption else []
        try:
            values = {name: float(value) for name, value in given.items()}
            compiled = Formula(formula, table, assume, values)
            if unknown := set(compiled.variables) - {name.name for name in self._inputs.values()}:
                raise NoValue(f"no value is given for {', '.join(sorted(unknown))}")
            # The first point has the figures as printed; each other has one of them moved.
            moved = {
                name.name: [
                    float(value) + unit * 1e-3 * (point == n)
                    for point in range(len(self._inputs) + 1)
                ]
                for n, ((value, _, unit), name) in enumerate(self._inputs.items(), 1)
            }
            evaluation = compiled.evaluate(moved)
        except (ValueError, TypeError, OverflowError) as error:
            raise NoValue(str(error)) from None
        results = (
            list(evaluation.value) if hasattr(evaluation.value, "__iter__") else [evaluation.value]
        )
        found.value = float(results[0])
        for result, (_, half, unit) in zip(results[1:], self._inputs, strict=False):
            shift = abs(float(result) - found.value) * 1e3
            found.spread += shift * half / unit
            found.widest += shift
        if on_table:
            self._note_table(formula, bool(evaluation.notes))
        return found

    def _note_table(self, formula: sympy.Expr, interpolated: bool) -> None:
        found, basis = self._estimate, self._basis
        found.table = basis.table or ""
        found.spread += _TABLE_PRECISION * abs(found.value)
        found.widest += 10 * _TABLE_PRECISION * abs(found.value)
        declared = self._known.job.declared
        if basis.table:
            found.rests_on.append(declared.table or self._known.job.around.table or "")
        if basis.table and not declared.table and basis.table != self._known.job.around.table:
            found.doubts.append(f"the text's table may not be {basis.table}")
        between_ages = (
            formula.has(symbolic.Continuous, sympy.Integral)
            or any(
                timing.frequency != 1 for timing in formula.atoms(symbolic.Due, symbolic.Immediate)
            )
            or any(
                not each.is_Integer
                for part in formula.atoms(symbolic.Survival, symbolic.Death)
                for each in part.atoms(sympy.Rational)
            )
        )
        if basis.assumption and (between_ages or basis.assumption in LAWS):
            found.assumptions = (basis.assumption,)
        elif basis.table and (interpolated or between_ages):
            found.doubts.append("the text does not say how deaths fall between whole ages")


def _rate_from(meaning: Meaning) -> sympy.Expr | None:
    name, value = meaning.name, substituted(meaning.value, {})
    if name != RATE and getattr(name, "rate", None) != RATE:
        return None
    frequency = getattr(name, "frequency", None)
    if name == RATE:
        rate = value
    elif isinstance(name, symbolic.DiscountFactor):
        rate = 1 / value - 1
    elif isinstance(name, symbolic.ForceOfInterest):
        rate = sympy.exp(value) - 1
    elif isinstance(name, symbolic.NominalRate) and frequency.is_Integer:
        rate = (1 + value / frequency) ** frequency - 1
    elif isinstance(name, symbolic.DiscountRate) and frequency.is_Integer:
        rate = (1 - value / frequency) ** -frequency - 1
    else:
        return None
    number = rate.evalf()
    return number if number.is_real and number.is_finite and -1 < number < 10 else None
