"""The value of a claim's two sides on every life table that fits the figures given before it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy

from moivre.documents.deducing import facts as stated
from moivre.documents.deducing.plans import World
from moivre.documents.deducing.solving import UNSETTLED, Deduced, Fact, Rounding, Solver
from moivre.documents.deducing.unknowns import Unknowns
from moivre.documents.jobs import Stated
from moivre.documents.scope.formula_kinds import is_arithmetic, is_factor, uses_table
from moivre.documents.scope.knowledge import Knowledge

_MOST_DOUBTED = 5

KnownValue = Callable[[sympy.Expr], float | None]


@dataclass(frozen=True)
class Deduction:
    """One way through the facts, on two tables that share nothing else."""

    first: Deduced
    again: Callable[[], Deduced]
    values: tuple[Stated, ...]
    """The statements that gave letters their values."""

    @property
    def sources(self) -> tuple[Stated, ...]:
        return tuple(dict.fromkeys((*(fact.source for fact in self.first.facts), *self.values)))


def deductions(
    claim: Fact,
    facts: Sequence[Fact],
    known: Knowledge,
    assumption: str | None,
    rounding: Rounding,
    known_value: KnownValue | None = None,
) -> Iterator[Deduction]:
    """From the newest figures, as an author goes on; from the data; then less each fact in turn."""
    facts = [*stated.definitions_used(known, [claim, *facts]), *facts]
    values = _values_of_letters(claim, facts)
    is_in_numbers = all(
        not stated.variables_of(each) and (uses_table(each) or is_arithmetic(each))
        for each in stated.formulas_of([claim, *facts])
    )
    solvers: dict[int, tuple[Solver, list[Fact]] | None] = {}

    def deduce(trial: int, is_forward: bool, left_out: Stated | None) -> Deduced:
        if trial not in solvers:
            world = World(trial, 0, assumption, stated.select_period(facts), known.rate)
            solvers[trial] = _solver(claim, facts, values, world, known, known_value)
        if (posed := solvers[trial]) is None:
            return UNSETTLED
        solver, customs = posed
        own = [f for f in solver.facts if f not in customs and f.source != left_out]
        ordered = [*(own[::-1] if is_forward else own), *(f for f in solver.facts if f in customs)]
        return solver.deduce(ordered, rounding)

    def way(is_forward: bool, left_out: Stated | None = None) -> Deduction:
        first = deduce(0, is_forward, left_out)
        letters = set().union(*map(stated.variables_of, stated.formulas_of([claim])))
        used = tuple(fact.source for letter, fact in values.items() if letter in letters)
        if first.is_fixed and is_in_numbers:
            return Deduction(first, lambda: first, used)
        return Deduction(first, lambda: deduce(1, is_forward, left_out), used)

    newest = way(False)
    yield newest
    if newest.first.is_fixed and newest.first.facts:
        yield way(True)
        yield from (way(False, source) for source in newest.sources[:_MOST_DOUBTED])


def _values_of_letters(claim: Fact, facts: Sequence[Fact]) -> dict[sympy.Symbol, Fact]:
    """A letter that stands on both sides of the claim is meant in general."""
    left, right = map(stated.variables_of, stated.formulas_of([claim]))
    return {
        fact.left.formula: fact
        for fact in facts
        if fact.left.formula in stated.variables_of(fact.left.formula) - (left & right)
        if fact.right.formula.is_Rational and fact.source.reach == "local"
        if fact.left.formula != claim.left.formula
    }


def _solver(
    claim: Fact,
    facts: Sequence[Fact],
    values: dict[sympy.Symbol, Fact],
    world: World,
    known: Knowledge,
    known_value: KnownValue | None,
) -> tuple[Solver, list[Fact]] | None:
    """With the newest fact first, and those that hold by custom."""
    is_sought = claim.left.formula.is_Symbol and is_arithmetic(claim.right.formula)

    def in_numbers(fact: Fact) -> Fact | None:
        letters = set().union(*map(stated.variables_of, stated.formulas_of([fact])))
        letters -= {claim.left.formula} if is_sought else set()
        numbers = (
            (
                each,
                values[each].right.formula
                if each in values
                else stated.stand_in(each, world.trial),
            )
            for each in sorted(letters, key=lambda each: each.name)
        )
        return stated.at(fact, tuple(numbers))

    if (wanted := in_numbers(claim)) is None:
        return None
    given = [each for fact in reversed(facts) if (each := in_numbers(_cancelled(fact)))]
    if (declared := known.job.declared.rate) is not None:
        rate = claim.left._replace(formula=known.rate, figures=())
        source = Stated(f"i = {declared}", "local")
        given.append(Fact(rate, rate._replace(formula=sympy.Rational(str(declared))), source))
    customs = stated.between_causes([wanted, *given], known.reading, world.assumption)
    unknowns = Unknowns(replace(world, last_age=stated.last_age(given, wanted)), known_value)
    return Solver(unknowns, wanted, [*given, *customs]), customs


def _cancelled(fact: Fact) -> Fact:
    """G ä = 10.8 G is about ä, and not the case G = 0."""
    left, right = fact.left.formula, fact.right.formula
    shared = [
        name
        for name in left.free_symbols & right.free_symbols
        if left.is_Mul and is_factor(name, left) and is_factor(name, right)
    ]
    ones = tuple((name, sympy.S.One) for name in sorted(shared, key=str))
    return (shared and stated.at(fact, ones)) or fact
