"""The number that a member stands for, and how far the rounding of its figures could move it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic
from moivre.documents.deducing.facts import stated_facts
from moivre.documents.judging.rounding import digits_of, rounding_of
from moivre.documents.scope.bases import Basis, rates_stated, table_named
from moivre.documents.scope.formula_kinds import (
    amounts,
    is_arithmetic,
    is_between_ages,
    is_marked_symbol,
    is_name,
    is_symbol,
    uses_table,
)
from moivre.documents.scope.knowledge import Knowledge, put
from moivre.documents.scope.meanings import Meaning
from moivre.proofs.problems.posing import pose
from moivre.proofs.problems.problem import Problem
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import parts_of
from moivre.symbolic.laws import AGE
from moivre.symbolic.model import LAWS
from moivre.symbolic.normal import NormalDistribution
from moivre.symbolic.notation import Figure, Member, write
from moivre.symbolic.statuses import WithCauses
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import CONSTANT_FORCE, OMEGA

if TYPE_CHECKING:
    from moivre.numeric.tables import LifeTable

BETWEEN_AGES = "the text does not say how deaths fall between whole ages"

_DEEPEST = 6
_TABLE_PRECISION = 2e-6  # printed tables round their survivors
_NUDGE = 1e-3  # of a unit, to measure how a figure bears on the result
_ARITHMETIC = (sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, sympy.log)
_NO_TABLE = "it needs a life table; name one with --table or `moivre: table sult`"


class NoValue(ValueError):
    """A member has no numerical value, for the reason given."""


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
    cautions: list[str] = field(default_factory=list)
    """Lesser doubts, which leave a difference suspect."""
    on_a_law: bool = False
    borrowed: bool = False
    """Whether it takes a value from another statement."""
    figures: list[Figure] = field(default_factory=list)
    """Those of the data that it was deduced from."""
    is_copy: bool = False
    """Whether it is one symbol, and the value is just the figure printed for it before."""


class _Input(NamedTuple):
    """A figure that could be rounded."""

    value: float
    unit: float
    looks_rounded: bool


def estimate(
    member: Member, known: Knowledge, basis: Basis, printed: Figure | None, is_result: bool
) -> Estimate:
    """``printed`` is the claim's own result, whose digits show how exact the inputs are meant."""
    valuation = _Valuation(known, basis, printed)
    formula = valuation.resolve(member.value, () if is_result else member.figures)
    found = valuation.compute(formula)
    found.is_copy = is_symbol(member.value) and any(
        each.is_datum and found.rests_on == [each.source.text]
        for each in known.meanings(member.value)
    )
    return found


class _Valuation:
    def __init__(self, known: Knowledge, basis: Basis, printed: Figure | None) -> None:
        self._known, self._basis, self._printed = known, basis, printed
        self._inputs: dict[_Input, sympy.Symbol] = {}
        self._found = Estimate()
        self._open: list[sympy.Basic] = []

    def resolve(self, formula: sympy.Expr, figures: tuple[Figure, ...]) -> sympy.Expr:
        """With the values that the text gives, and a variable for each rounded figure."""
        if formula.is_Rational:
            figure = next((each for each in figures if abs(each.value) == abs(formula)), None)
            return self._input(formula, figure) if figure else formula
        if formula.is_Pow and formula.exp.is_Integer:
            return sympy.Pow(self.resolve(formula.base, figures), formula.exp, evaluate=False)
        if isinstance(formula, NormalDistribution) and is_arithmetic(z := formula.args[0]):
            looked_up = _Input(0.0, 0.01, True)  # a printed table has z to two decimals
            name = self._variable(looked_up)
            return formula if z.is_Rational and 100 % z.q == 0 else formula.func(z + name)
        if isinstance(formula, _ARITHMETIC):
            return formula.func(
                *(self.resolve(part, figures) for part in formula.args), evaluate=False
            )
        if is_symbol(formula) and (meaning := self._meaning(formula)):
            with self._opening(formula):
                return self.resolve(meaning.of(formula), meaning.figures)
        inside = formula.free_symbols | formula.atoms(AppliedUndef)
        if self._basis.prefers_printed and isinstance(formula, sympy.Sum | sympy.Integral):
            inside |= set(parts_of(formula, LifeSymbol))
        meanings = ((name, self._meaning(name)) for name in sorted(inside - {formula}, key=str))
        if values := {name: meaning.of(name) for name, meaning in meanings if meaning}:
            with self._opening(formula):
                return self.resolve(put(formula, values), ())
        return formula

    @contextmanager
    def _opening(self, formula: sympy.Basic) -> Iterator[None]:
        if len(self._open) > _DEEPEST:
            raise NoValue("its definitions are nested too deeply")
        self._open.append(formula)
        yield
        self._open.pop()

    def _meaning(self, name: sympy.Expr) -> Meaning | None:
        """What the text says that a name is worth, unless the basis is to compute it."""
        known, basis = self._known, self._basis
        if name == known.rate or (name == OMEGA and basis.table) or name in self._open:
            return None
        computable = basis.has_mortality if uses_table(name) else self._has_rate()
        if not is_name(name) and computable and not basis.prefers_printed:
            return None
        meanings = [each for each in known.meanings(name) if self._is_usable(each)]
        if not meanings and uses_table(name) and basis.prefers_printed:
            meanings = [each for each in known.instances(name) if self._is_given(each.value)]
        if not meanings:
            return None
        # One statement may give both a formula and its figure.
        newest = [each for each in meanings if each.source == meanings[0].source]
        meaning = newest[-1 if basis.prefers_printed else 0]
        self._borrow(meaning, meanings)
        return meaning

    def _is_usable(self, meaning: Meaning) -> bool:
        """A standard symbol takes a value from a worked line, and not from a general formula."""
        if meaning.source.reach == "later":
            return is_name(meaning.name) and meaning.is_datum
        if is_name(meaning.name) or is_arithmetic(meaning.value):
            return True
        letters = meaning.value.free_symbols - meaning.name.free_symbols
        closed = letters <= {self._known.rate} and not uses_table(meaning.value)
        return closed and uses_table(meaning.name)

    def _is_given(self, formula: sympy.Expr) -> bool:
        """Whether the text has printed a value for each life-table symbol of a formula."""
        symbols = [
            part
            for part in sympy.preorder_traversal(formula)
            if is_symbol(part) and uses_table(part)
        ]
        return all(any(map(self._is_usable, self._known.meanings(each))) for each in symbols)

    def _borrow(self, meaning: Meaning, rivals: list[Meaning]) -> None:
        found, source = self._found, meaning.source
        found.rests_on.append(source.text)
        if meaning in self._basis.laws and self._known.is_certain(meaning):
            return
        found.borrowed = True
        name = write(meaning.name, to="text")
        if len({each.source.text for each in rivals}) > 1:
            found.doubts.append(f"the text gives {name} more than one value")
        elif source.partial or (source.reach != "local" and meaning.name != self._known.rate):
            found.doubts.append(f"{name} may have another value here")

    def _input(self, value: sympy.Rational, figure: Figure) -> sympy.Expr:
        looks_rounded, could_be = rounding_of(figure, self._printed)
        if not could_be:
            return value
        return self._variable(_Input(float(value), float(figure.unit), looks_rounded))

    def _variable(self, key: _Input) -> sympy.Expr:
        return self._inputs.setdefault(key, sympy.Symbol(f"figure{len(self._inputs)}"))

    def _has_rate(self) -> bool:
        return bool(self._basis.rate or self._known.job.declared.rate or rates_stated(self._known))

    def _rate(self) -> float:
        if declared := self._basis.rate or self._known.job.declared.rate:
            self._found.rests_on.append(f"i = {declared}")
            return float(declared)
        if not (rates := rates_stated(self._known)):
            raise NoValue("it needs a rate of interest; give one with --rate or `moivre: rate 4%`")
        meaning, rate = rates[0]
        rivals = [other for other, value in rates if abs(value - rate) > 1e-3 or other is meaning]
        self._borrow(meaning, rivals)
        if meaning.name != self._known.rate and any(
            digits_of(each) > 2 for each in meaning.figures
        ):
            self._found.doubts.append("the rate comes from a rounded figure")
        return float(rate)

    def _law_parameters(self, problem: Problem, values: dict[str, float]) -> dict[str, float]:
        for letter in (each for each in problem.model.parameters if each.name not in values):
            meanings = self._known.meanings(letter)
            if letter == CONSTANT_FORCE:
                laws = self._known.laws()
                meanings += [law for law in laws if isinstance(law.name, symbolic.ForceOfMortality)]
            if not (numbers := [each for each in meanings if is_arithmetic(each.value)]):
                raise NoValue(f"it needs a table, or a value for the law's parameter {letter}")
            self._borrow(numbers[0], numbers)
            values[letter.name] = float(numbers[0].value)
        return values

    def compute(self, formula: sympy.Expr) -> Estimate:
        found, basis = self._found, self._basis
        on_table = uses_table(formula) or bool(basis.table and formula.has(OMEGA))
        if on_table and not basis.has_mortality:
            raise NoValue(_NO_TABLE)
        problem = Problem(formula)
        if uses_table(formula):
            assumed = (*filter(None, [basis.assumption]), *basis.labels)
            problem = pose(formula, assumed, [law.equation() for law in basis.laws])
            rivals = [group[0] for group in self._known.laws_together()]
            for law in basis.laws:
                self._borrow(law, rivals)
        is_any_age = (_has_one_force(problem) or _is_for_one_age(problem)) and _is_ageless(formula)
        given = self._law_parameters(problem, {"x": 0, "y": 0} if is_any_age else {})
        if self._known.rate in formula.free_symbols or (on_table and basis.assumption == "due"):
            given[self._known.rate.name] = self._rate()
        table = table_named(basis.table) if on_table and basis.table else None
        results = self._values(problem, table, given)
        found.value = results[0]
        for result, figure in zip(results[1:], self._inputs, strict=False):
            shift = abs(result - found.value) / _NUDGE
            found.spread += shift / 2 * figure.looks_rounded
            found.widest += shift
        if on_table:
            self._note_mortality(formula)
        return found

    def _values(
        self, problem: Problem, table: LifeTable | None, given: dict[str, float]
    ) -> list[float]:
        """The value with the figures as printed, then with each of them nudged in turn."""
        points = range(len(self._inputs) + 1)
        nudged = tuple(
            (name.name, tuple(figure.value + figure.unit * _NUDGE * (at == n) for at in points))
            for n, (figure, name) in enumerate(self._inputs.items(), 1)
        )
        found = _evaluated(problem, table, tuple(given.items()), nudged)
        if isinstance(found, str):
            raise NoValue(found)
        return found

    def _has_other_lives(self, formula: sympy.Expr) -> bool:
        """Whether the exercise has some mortality besides that of the table which it names."""
        said = (side for fact in stated_facts(self._known) for side in (fact.left, fact.right))
        names = (name for side in said for name in amounts(side.formula))
        forces = self._known.laws() or self._known.about("kind ForceOfMortality")
        return bool(forces or formula.has(WithCauses) or any(map(is_marked_symbol, names)))

    def _note_mortality(self, formula: sympy.Expr) -> None:
        found, basis, job = self._found, self._basis, self._known.job
        found.spread += _TABLE_PRECISION * abs(found.value)
        found.widest += 10 * _TABLE_PRECISION * abs(found.value)
        if basis.table:
            found.table = basis.table
            named = job.declared.table or job.around.table or ""
            found.rests_on.append(named if basis.table.startswith(named or "?") else basis.table)
            if basis.table != named:
                found.doubts.append(f"the text's table may not be {basis.table}")
            elif not job.declared.table and self._has_other_lives(formula):
                found.doubts.append(f"the text has other mortality besides {basis.table}")
        found.on_a_law = not basis.table
        if basis.assumption in LAWS or (basis.assumption and is_between_ages(formula)):
            found.assumptions = (basis.assumption or "",)
        elif is_between_ages(formula) and not basis.laws:
            found.doubts.append(BETWEEN_AGES)


@lru_cache(maxsize=256)
def _evaluated(
    problem: Problem,
    table: LifeTable | None,
    given: tuple[tuple[str, float], ...],
    nudged: tuple[tuple[str, tuple[float, ...]], ...],
) -> list[float] | str:
    """Or why not. A member of a chain is valued for each of its neighbours."""
    from moivre.proofs.formulas.evaluation import formula_of

    try:
        compiled = formula_of(problem, table, dict(given))
        if unknown := set(compiled.variables) - dict(nudged).keys():
            return f"no value is given for {', '.join(sorted(unknown)).replace('#', '…')}"
        values = compiled.evaluate({name: list(each) for name, each in nudged}).value
    except (ValueError, TypeError, OverflowError) as error:
        return str(error)
    return [values] if isinstance(values, float) else [float(each) for each in values]


def _has_one_force(problem: Problem) -> bool:
    forces = problem.labelling.forces if problem.labelling else ()
    laws = (*problem.model.laws, *(each.law for each in forces))
    is_constant = laws and not any(sympy.powsimp(law.force).has(AGE) for law in laws)
    return problem.model.named_law == "constant-force" or bool(is_constant)


def _is_for_one_age(problem: Problem) -> bool:
    """Whether its law is for the life (x) and in the time from now, whatever x is."""
    laws = problem.model.laws
    from_now = ((law.at(AGE + law.first_age), law.first_age) for law in laws)
    return bool(laws) and all(age.is_Symbol and not formula.has(age) for formula, age in from_now)


def _is_ageless(formula: sympy.Expr) -> bool:
    """Whether x and y stand only as ages of probabilities, which a constant force makes equal."""
    counts = (symbolic.Survivors, symbolic.Deaths, symbolic.YearsLived, Column)
    lives = formula.atoms(symbolic.Life)
    rest = put(formula, dict.fromkeys(lives, symbolic.Life(0))) if lives else formula
    return not formula.has(*counts) and not {"x", "y"} & {each.name for each in rest.free_symbols}
