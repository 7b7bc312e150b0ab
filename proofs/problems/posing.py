"""Building a Problem: each given is a definition, a law of mortality or a condition."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import sympy
from sympy.core.function import AppliedUndef

from moivre.proofs.problems.curves import on_a_curve
from moivre.proofs.problems.equal_ages import with_equal_age
from moivre.proofs.problems.hazards import as_survival
from moivre.proofs.problems.label_uses import constant_forces
from moivre.proofs.problems.labellings import labelling_of
from moivre.proofs.problems.policies import apart_from_the_rate, policy_by_policy
from moivre.proofs.problems.problem import Problem
from moivre.proofs.problems.recursions import instances
from moivre.proofs.problems.remainders import as_limit
from moivre.proofs.problems.stated_laws import speaks_of_every_age, stated_law
from moivre.symbolic import ActuarialSymbol, CurtateLifetime, Difference, Lifetime
from moivre.symbolic.binders import TOTALS, substituted
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.definitions.own_names import Unfolding
from moivre.symbolic.interim import between_dates
from moivre.symbolic.label_sums import on_labels
from moivre.symbolic.laws import AGE, NAMED_LAWS, Law
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.model import Model, normalise_assumptions
from moivre.symbolic.opaque import opaquely
from moivre.symbolic.own_names import Definition, head_of
from moivre.symbolic.survival import LifeSymbol

VARIABLES = frozenset([*"xyznmhktsui", "omega"])
"""The usual ages, terms and rate. An equation for one of them sets it, and defines no name."""
_SPARE_LETTERS = ("kappa", "eta", "zeta", "xi")


def pose(
    claim: sympy.Basic, assume: Iterable[str] | str = (), given: Iterable[sympy.Basic] = ()
) -> Problem:
    """The Problem of a claim. A statement with a range of its own has a ``Piecewise`` on its right.

    >>> from moivre.symbolic import Survival, Survivors
    >>> x = sympy.Symbol("x")
    >>> pose(Survival(40, 80), given=[sympy.Eq(Survivors(x), 100 - x)]).model.laws[0].last_age
    100
    """
    claim, *given = between_dates(_numbered_as_calls([by_name(claim), *map(by_name, given)]))
    (claim, *given), unsure = on_a_curve(with_equal_age(apart_from_the_rate([claim, *given])))
    given = [on_labels(each, [claim, *given[:n], *given[n + 1 :]]) for n, each in enumerate(given)]
    given += constant_forces(claim, given)
    model = Model(normalise_assumptions(assume))
    definitions: dict[sympy.Basic, Definition] = {}
    moving = {letter for each in parts_of(claim, sympy.Derivative) for letter in each.variables}
    others = []
    for statement in _pieces_joined(given):
        definition = _definition(statement, definitions, model)
        if definition and definition.name not in moving:
            definitions[definition.head] = definition
        else:
            others.append(statement)
    claim = as_limit(policy_by_policy(claim, list(definitions.values())), definitions.values())
    claim = as_survival(claim)
    unfolded = Unfolding(definitions.values())
    asked = unfolded(claim)
    laws = _laws({each: unfolded(each) for each in others}, asked, model)
    conditions = [each for each in others if each not in laws]
    held_back = [each for each in conditions if speaks_of_every_age(each)] + unsure
    calls = {call.func for call in parts_of(asked, AppliedUndef)}
    held_back += (each.equation() for each in definitions.values() if each.head in calls)
    conditions, uncovered = instances(conditions, asked, unfolded)
    stated = tuple(dict.fromkeys(filter(None, laws.values())))
    if not stated and model.named_law == "weibull":
        stated = (_in_free_letters(NAMED_LAWS["weibull"], asked),)
    parts = (tuple(conditions), tuple(definitions.values()))
    model = replace(model, laws=stated)
    if labelling := labelling_of(claim, *parts, model):
        forces = {force.statement for force in labelling.forces}
        held_back = [each for each in held_back if each not in forces]
        held_back += [claim] if labelling.doubt else []
    return Problem(claim, model, *parts, (*held_back, *uncovered))


def by_name(formula: sympy.Basic) -> sympy.Basic:
    """Variables go by name: what a caller declared about one is no part of the claim."""
    declared = (s for s in free_letters(formula) if s.is_Symbol and not s.is_Dummy)
    plain = {s: sympy.Symbol(s.name) for s in declared if s != sympy.Symbol(s.name)}
    return substituted(formula, plain) if plain else formula


def _numbered_as_calls(formulas: list[sympy.Basic]) -> list[sympy.Basic]:
    """Where F_t is given, F_0 is its first value and no letter of its own."""
    equations = [each for each in formulas[1:] if isinstance(each, sympy.Eq)]
    functions = {
        call.name: call.func for each in equations for call in parts_of(each, AppliedUndef)
    }
    random = {each.lhs for each in equations if each.rhs.has(Lifetime, CurtateLifetime)}
    calls = {}
    for letter in set().union(*map(free_letters, formulas)) - random if functions else ():
        name, _, number = letter.name.rpartition("_")
        function = functions.get(f"{name}_{{#}}") or functions.get(f"\\{name}_{{#}}")
        if function and number.isdecimal():
            calls[letter] = function(int(number))
    return [substituted(formula, calls) for formula in formulas]


def _pieces_joined(given: Iterable[sympy.Basic]) -> list[sympy.Basic]:
    """Statements of one quantity on different ranges, as one with cases."""
    joined: dict[sympy.Basic, sympy.Basic] = {}
    for statement in given:
        if isinstance(statement, sympy.Eq) and statement.rhs.is_Piecewise:
            earlier = joined[statement.lhs].rhs.args if statement.lhs in joined else ()
            cases = sympy.Piecewise(*earlier, *statement.rhs.args, evaluate=False)
            joined[statement.lhs] = sympy.Eq(statement.lhs, cases, evaluate=False)
        else:
            joined[statement] = statement
    return list(joined.values())


def _definition(
    given: sympy.Basic, known: dict[sympy.Basic, Definition], model: Model
) -> Definition | None:
    """A second equation for a name, or one that leads back to it, is a condition."""
    if not isinstance(given, sympy.Eq):
        return None
    for name, value in (given.args, given.args[::-1]):
        if not isinstance(name, sympy.Symbol | AppliedUndef) or head_of(name) in known:
            continue
        meant = Unfolding(known.values())(value)
        if head_of(name) in map(head_of, (*free_letters(meant), *parts_of(meant, AppliedUndef))):
            continue
        if isinstance(name, AppliedUndef):
            is_random = parts_of(value, Lifetime, CurtateLifetime) and not parts_of(value, Moment)
            return Definition(name, value) if name.free_symbols or is_random else None
        if name is given.rhs and (speaks_of_every_age(given) or isinstance(value, ActuarialSymbol)):
            return None
        is_figure = value.is_number and not value.has(AppliedUndef)
        is_variable = name.name in VARIABLES or name in model.parameters or is_figure
        is_fixed = name.name in ("i", "omega") or name in model.parameters
        if is_fixed or (is_variable and not parts_of(meant, LifeSymbol)):
            return None
        return Definition(name, value)
    return None


def _laws(
    statements: dict[sympy.Basic, sympy.Basic], claim: sympy.Basic, model: Model
) -> dict[sympy.Basic, Law | None]:
    """The statements that are laws; with None, one that only repeats the named law."""
    found = {
        given: law
        for given, meant in statements.items()
        if (law := stated_law(meant)) and not _is_datum(law, model)
    }
    if name := model.named_law:
        named = NAMED_LAWS[name]
        unbound = set(named.parameters) & claim.free_symbols if name != "weibull" else set()
        if name != "weibull" and (same := [g for g in found if _same_force(found[g], named)]):
            return dict.fromkeys(same)
        # The claim's μ or c is the named law's, and the statement is an equation for it.
        if any(unbound - set(law.parameters) for law in found.values()):
            return {}
    lives = [law.life for law in found.values()]
    if None in lives or len(set(lives)) < len(lives):
        return dict(list(found.items())[:1])
    return dict(found)


def _is_datum(law: Law, model: Model) -> bool:
    """A force given as one figure is that at one age, where the model cannot have it constant."""
    allows_constant = {"constant-force", "constant-force-yearly", "zero-interest"}
    shapes = (name for name in model.assumptions if ":" not in name)  # not lists or periods
    return not law.formula.has(AGE) and not allows_constant.issuperset(shapes)


def _same_force(law: Law, named: Law) -> bool:
    return law.quantity != "survivors" and opaquely(sympy.simplify, law.force - named.force) == 0


def _in_free_letters(law: Law, claim: sympy.Basic) -> Law:
    """A named law's k and n are other letters in a claim that has them as times."""
    times = {letter for part in _indices(claim) for letter in part.atoms(sympy.Symbol)}
    spare = (each for each in sympy.symbols(_SPARE_LETTERS) if not claim.has(each))
    names = dict(zip((each for each in law.parameters if each in times), spare, strict=False))
    conditions = tuple(condition.xreplace(names) for condition in law.conditions)
    return replace(law, formula=law.formula.xreplace(names), conditions=conditions)


def _indices(claim: sympy.Basic) -> Iterator[sympy.Basic]:
    parts: Sequence[sympy.Basic] = parts_of(claim, ActuarialSymbol, *TOTALS)
    for part in parts:
        if isinstance(part, TOTALS):
            yield from part.limits
        elif isinstance(part, LifeSymbol) or not part.has(LifeSymbol, Difference):
            yield part
