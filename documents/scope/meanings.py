"""Reading a statement of a document, and the meanings that it gives to names."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy
from sympy.core.function import AppliedUndef

from moivre.documents.jobs import Labels, Stated
from moivre.documents.scope.formula_kinds import (
    amounts,
    as_symbol,
    is_arithmetic,
    is_factor,
    is_name,
    is_premium,
    is_symbol,
    is_usual_variable,
    mentions,
    splits_a_lifetime,
    states_a_law,
)
from moivre.documents.settings import Declared
from moivre.proofs.problems.givens import naming_reading, statements_in
from moivre.proofs.problems.label_uses import force_named, name_without_age
from moivre.proofs.problems.posing import pose
from moivre.symbolic import RATE, Expectation, ForceOfMortality
from moivre.symbolic.binders import substituted
from moivre.symbolic.label_lists import causes_in, moves_in
from moivre.symbolic.notation import Chain, Figure, ReadError, Reading, read_chain
from moivre.symbolic.notation.meaning.present_values import present_value
from moivre.symbolic.notation.reader import read_conditions, with_labels_of
from moivre.symbolic.own_names import letters_at


@dataclass(frozen=True)
class Meaning:
    """``name = value``, as one of the statements around a claim has it."""

    name: sympy.Expr
    value: sympy.Expr
    source: Stated
    figures: tuple[Figure, ...] = ()
    is_solved: bool = False
    """Whether it comes of solving the statement, whose left side is more than the name."""
    is_implied: bool = False
    """Whether the statement has another name for the same force of mortality."""
    by_its_mean: bool = False
    """Whether the statement says only E[Z] = A_x, which makes Z the present value of that cover."""

    @property
    def is_unread(self) -> bool:
        """Whether the statement gives the name a formula that could not be read."""
        return bool(self.value == self.name)

    @property
    def is_datum(self) -> bool:
        """Whether the statement just gives a figure, with no working."""
        return (
            len(self.figures) == 1
            and is_arithmetic(self.value)
            and self.source.text.count("=") == 1
        )

    @property
    def is_value(self) -> bool:
        """Whether it picks one case, as in h = 0 or t = n, and defines nothing."""
        is_end = all(map(is_usual_variable, self.value.free_symbols)) and not self.value.has(RATE)
        return self.name.is_Symbol and (
            is_arithmetic(self.value) or (is_end and is_usual_variable(self.name))
        )

    def equation(self) -> sympy.Eq:
        return sympy.Eq(self.name, self.value, evaluate=False)

    def of(self, use: sympy.Expr) -> sympy.Expr | None:
        """The value of one use of the name: f(t + 1) from f(t). None if it is not covered."""
        if use == self.name:
            return self.value
        values = letters_at(self.name, use) if isinstance(use, AppliedUndef) else None
        return None if values is None else substituted(self.value, values)


@lru_cache(maxsize=64)
def reading_for(declared: Declared, labels: Labels | None = None) -> Reading:
    said = {
        "decimal_mark": declared.decimal_mark,
        "lost_dots": declared.lost_dots,
        "lost_ones": declared.lost_ones,
        "lost_angles": declared.lost_angles,
        "padded_one": declared.padded_one,
        "functions": declared.functions,
        "rate": declared.rate_letter,
        "growth": declared.growth_letter,
        "primed_rate": declared.primed_rate,
    }
    chosen = {name: value for name, value in said.items() if value is not None}
    reading = Reading(as_written=True, opaque_names=True, meanings=declared.symbols, **chosen)  # type: ignore[arg-type]
    for name in declared.assume or ():
        states = dict.fromkeys(str(state) for move in moves_in(name) for state in move)
        causes = reading.causes or tuple(map(str, causes_in(name)))
        reading = replace(reading, causes=causes, states=reading.states or tuple(states))
    if labels:
        own_stars = labels.own_stars and not declared.growth_letter
        alone = labels.exits and labels.exits_as_states
        reading = replace(reading, life=labels.life, names=labels.words, own_stars=own_stars)
        reading = replace(
            reading, exits=labels.exits and not reading.states, independent_rates=alone
        )
    if labels and labels.formulas:
        reading = with_labels_of(labels.formulas, reading)
        reading = replace(reading, causes=tuple(dict.fromkeys((*reading.causes, *labels.causes))))
    return naming_reading(declared.given, reading) if declared.given else reading


chain_of = lru_cache(maxsize=512)(read_chain)


@lru_cache(maxsize=256)
def conditions_of(text: str, reading: Reading) -> tuple[sympy.Basic, ...] | None:
    """None if they cannot be read."""
    try:
        return tuple(read_conditions(text, reading))
    except ReadError:
        return None


@lru_cache(maxsize=256)
def given_in(text: str, reading: Reading) -> tuple[sympy.Basic, ...] | None:
    """What a declared ``given`` states, as for ``--given``. None if it cannot be read."""
    try:
        return tuple(statements_in(text, replace(reading, as_written=False)))
    except ReadError:
        return None


@lru_cache(maxsize=256)
def defines(statement: sympy.Basic) -> bool:
    """Whether a given is a definition or a law, which bears only on the claims that use it."""
    problem = pose(sympy.true, (), [statement])
    return bool(problem.definitions or problem.model.laws)


@lru_cache(maxsize=64)
def declared_meanings(declared: Declared) -> tuple[Meaning, ...]:
    """The equations among the givens, the newest first. Those on ranges are joined as cases."""
    reading = reading_for(declared)
    found: list[Meaning] = []
    for text in declared.given:
        source = Stated(text, "local", supposed=True, governs=True)
        for each in given_in(text, reading) or ():
            if isinstance(each, sympy.Eq) and is_symbol(each.lhs):
                name, value = each.args
                earlier = [m.value for m in found if m.name == name and m.value.is_Piecewise]
                if earlier and value.is_Piecewise:
                    value = sympy.Piecewise(*earlier[-1].args, *value.args, evaluate=False)
                figures = (m.figures for m in meanings_in(source, reading) if m.name == name)
                found.append(Meaning(name, value, source, next(figures, ())))
    return tuple(reversed(found))


@lru_cache(maxsize=2048)
def meanings_in(stated: Stated, reading: Reading) -> tuple[Meaning, ...]:
    try:
        chain = chain_of(stated.text, reading)
    except ReadError:
        return ()
    first, *others = (member.value for member in chain.members)
    splits = others and others[0] is not None and splits_a_lifetime(first, others[0])
    found = tuple(() if splits else _named(chain, stated)) or tuple(_solved(chain, stated))
    if not found and is_name(first) and set(others) == {None} and stated.reach != "later":
        return (Meaning(first, first, stated),)
    return (*found, *_by_its_mean(chain, stated))


def _by_its_mean(chain: Chain, stated: Stated) -> Iterator[Meaning]:
    values = [member.value for member in chain.members if member.value is not None]
    names = (each.value for each in values if isinstance(each, Expectation))
    name = next(filter(is_name, names), None)
    paid = next((found for each in values if (found := present_value(each)) is not None), None)
    if name is not None and paid is not None and stated.reach in ("local", "outer"):
        yield Meaning(name, paid, stated, by_its_mean=True)


def shares_a_figure(chain: Chain) -> bool:
    """As in p_x = p_{x+1} = 0.7, which gives each of them that value."""
    *symbols, last = (member.value for member in chain.members)
    is_figure = last is not None and len(chain.figures) == 1 and is_arithmetic(last)
    return is_figure and len({type(each) for each in symbols}) == 1 and is_symbol(symbols[0])


def _named(chain: Chain, stated: Stated) -> Iterator[Meaning]:
    members = [member for member in chain.members if member.value is not None]
    if any(sign.relation not in ("=", ":=", "≈") for sign in chain.signs):
        return
    exact = all(sign.relation != "≈" for sign in chain.signs)
    if len(members) == 2 and states_a_law(members[0].value, members[1].value):
        members[0] = replace(members[0], value=as_symbol(members[0].value))
    for named in members:
        is_subject = (
            named.start == chain.members[0].start or is_name(named.value) or shares_a_figure(chain)
        )
        if not (is_symbol(named.value) and is_subject):
            continue
        others = [each for each in members if not mentions(each.value, named.value)]
        formulas = [each for each in others if not is_arithmetic(each.value)]
        if named is not members[0] and isinstance(members[0].value, ForceOfMortality):
            formulas = []  # μ_x = λ states a law, of which λ is the parameter
        numbers = [each for each in others if is_arithmetic(each.value)]
        is_defined = exact and not shares_a_figure(chain)
        # A law may come at the end of a chain, after the formula from which it is worked out.
        laws = [each for each in formulas if states_a_law(named.value, each.value)]
        for each in (*((laws or formulas)[:1] if is_defined else ()), *numbers[-1:]):
            yield Meaning(named.value, each.value, stated, each.figures)
            if (other := _other_name(named.value)) is not None and is_arithmetic(each.value):
                yield Meaning(other, each.value, stated, each.figures, is_implied=True)


def _other_name(name: sympy.Expr) -> sympy.Expr | None:
    """A force that is one figure at every age goes by two names: μ_x(t) and μ, or μ^{01}."""
    if isinstance(name, ForceOfMortality):
        return name_without_age(name) if name.free_symbols else None
    force = force_named(name)
    return (
        None if force is None or len(set(labels := force.status.args[1:])) < len(labels) else force
    )


def _solved(chain: Chain, stated: Stated) -> Iterator[Meaning]:
    """An equation that is linear in an unknown, such as 1 + r = (1 + i)/(1 + g), defines it."""
    if len(chain.members) < 2 or chain.signs[0].relation != "=":
        return
    left, right = (member.value for member in chain.members[:2])
    if left is None or right is None or stated.reach in ("later", "closed"):
        return
    # A factor of both sides cancels, and is not being solved for.
    unknowns = {
        name
        for name in amounts(left) | amounts(right)
        if not (is_factor(name, left) and is_factor(name, right))
    }
    if not unknowns or sympy.count_ops(left) + sympy.count_ops(right) > 60:
        return
    # With a name on both sides, solving a false identity would force a value that proves anything.
    lonely = {name for name in unknowns if mentions(left, name) != mentions(right, name)}
    splits = splits_a_lifetime(left, right)
    subjects = lonely if splits else amounts(left) & lonely
    for name in sorted({*filter(is_premium, unknowns)} or subjects, key=str)[:2]:
        unknown = sympy.Dummy()
        difference = _evaluated(left - right).xreplace({name: unknown})
        if not difference.is_polynomial(unknown) or mentions(difference, name):
            continue
        slope = sympy.expand_mul(difference.diff(unknown))
        rest = difference.xreplace({unknown: 0})
        if slope != 0 and rest != 0 and not slope.has(unknown, sympy.Derivative):
            yield Meaning(name, -rest / slope, stated, chain.figures, is_solved=not splits)


def _evaluated(formula: sympy.Expr) -> sympy.Expr:
    if isinstance(formula, sympy.Add | sympy.Mul):
        return formula.func(*map(_evaluated, formula.args))
    return formula
