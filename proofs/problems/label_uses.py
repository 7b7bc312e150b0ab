"""How a claim uses causes and states: its labels, its sums over them, and its stated forces."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy
from sympy.core.function import AppliedUndef

from moivre.proofs.problems.stated_laws import stated_law
from moivre.symbolic import Death, ForceOfMortality, Life, Survival
from moivre.symbolic.binders import TOTALS, peel
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.label_sums import FIRST, LAST, labels_in, skipped
from moivre.symbolic.labelling import StatedForce, multiples
from moivre.symbolic.labels import Label, as_label
from moivre.symbolic.laws import AGE, Law
from moivre.symbolic.opaque import opaquely
from moivre.symbolic.statuses import (
    AllCauses,
    ByCause,
    CauseAlone,
    Status,
    Staying,
    Transition,
    WithCauses,
    without_totals,
)
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import CONSTANT_FORCE

OF_CAUSES = (ByCause, CauseAlone)
OF_STATES = (Transition, Staying)
_ANY_AGE = sympy.Symbol("x")
_AGELESS = re.compile(r"\\mu\^\{(?:\(\\?(tau|[1-9a-z])\)|([0-9A-Za-z])([0-9A-Za-z]))\}")
"""The name of a force that is written without an age, as μ^{01} or μ^(1)."""


@dataclass(frozen=True)
class LabelSum:
    """A sum or product whose index is a cause or a state."""

    kind: type[sympy.Expr]
    body: sympy.Expr
    index: sympy.Symbol
    low: sympy.Basic
    high: sympy.Basic

    @property
    def is_open(self) -> bool:
        """Whether it runs to the last label, however many there are."""
        return not self.high.is_Integer

    @property
    def is_understood(self) -> bool:
        is_end = self.high in (LAST, sympy.oo) or self.high.is_Symbol or self.high.is_Integer
        return bool(is_end and (self.low == FIRST or (self.low.is_Integer and self.low >= 0)))

    @property
    def left_out(self) -> list[sympy.Basic]:
        """The labels with which it compares its index."""
        tests = (t for t in self.body.atoms(sympy.Eq, sympy.Ne) if self.index in t.args)
        return [side for test in tests for side in test.args if side != self.index]

    @property
    def merges(self) -> bool:
        """Whether its value stays the same when two causes are taken as one."""
        body = skipped(self.kind, self.body, self.index)[0]
        return _merges(body, self.index, self.kind)


def label_sums(formula: sympy.Basic) -> Iterator[LabelSum]:
    for total in sorted(parts_of(formula, sympy.Sum, sympy.Product), key=sympy.default_sort_key):
        kind, body = type(total), total
        for _ in total.limits:
            body, (index, low, high) = peel(body)
            if index in labels_in(body) or high == LAST:
                yield LabelSum(kind, body, index, low, high)


def _merges(term: sympy.Basic, cause: sympy.Symbol, kind: type[sympy.Expr]) -> bool:
    """Whether the term for two causes as one is the sum, or the product, of their terms."""
    holders = [part for part in term.args if part.has(cause)]
    if kind is sympy.Product:
        if isinstance(term, Survival):
            return _is_only_label(term, cause, CauseAlone)
        if term.is_Add:
            rate = sympy.expand(1 - term.doit(deep=False))
            is_rate = isinstance(rate, Death) and rate.deferment == 0
            return is_rate and _is_only_label(rate, cause, CauseAlone)
        if isinstance(term, sympy.exp | sympy.Pow) and len(holders) == 1:
            return _merges(holders[0], cause, sympy.Sum if holders[0] is term.exp else kind)
        return bool(term.is_Mul) and all(_merges(part, cause, kind) for part in term.args)
    if isinstance(term, LifeSymbol):
        return _is_only_label(term, cause, ByCause) or _is_only_label(term, cause, Transition)
    if term.is_Add:
        return all(_merges(part, cause, kind) for part in term.args)
    if isinstance(term, sympy.log):
        return holders == [term.args[0]] and _merges(holders[0], cause, sympy.Product)
    is_linear = isinstance(term, sympy.Sum | sympy.Integral | sympy.Derivative | sympy.Limit)
    is_linear = len(holders) == 1 and (term.is_Mul or (is_linear and holders[0] is term.args[0]))
    return is_linear and _merges(holders[0], cause, kind)


def _is_only_label(symbol: LifeSymbol, cause: sympy.Symbol, kind: type[Status]) -> bool:
    status = symbol.status
    return isinstance(status, kind) and status.args[-1] == cause and symbol.count(cause) == 1


def is_on_labels(condition: sympy.Basic) -> bool:
    """Such as i ≠ j."""
    atoms = condition.atoms()
    is_plain = all(isinstance(atom, Label) or atom.is_Integer for atom in atoms)
    return is_plain and condition.has(Label) and not condition.has(LifeSymbol)


def stated_force(given: sympy.Basic, meant: sympy.Basic) -> StatedForce | None:
    """The law that μ^(j), μ^ij or a single-decrement table is given; ``meant`` has no own names."""
    symbol = meant.lhs if isinstance(meant, sympy.Eq) else None
    status = symbol.status if isinstance(symbol, LifeSymbol) else None
    is_force = isinstance(symbol, ForceOfMortality) and isinstance(status, ByCause | Transition)
    if status is None or not (is_force or isinstance(status, CauseAlone)):
        return None
    if not isinstance(status.life, Life) or meant.rhs.has(*TOTALS):
        return None
    if is_force and meant.rhs.has(ForceOfMortality):
        law = _in_other_forces(status.life.age, without_totals(meant.rhs))
    else:
        law = stated_law(sympy.Eq(meant.lhs.but(status=status.life), meant.rhs, evaluate=False))
        law = None if meant.rhs.has(Label) else law
    return StatedForce(given, status.args[1:], law) if law else None


def _in_other_forces(age: sympy.Expr, formula: sympy.Expr) -> Law | None:
    """Such as μ^(1) = k μ^(τ) or μ^13 = μ^02 + λ: constant multiples of others at the same age."""
    others = parts_of(formula, LifeSymbol)
    for other in others:
        is_force = isinstance(other, ForceOfMortality) and other.time == 0
        is_single = isinstance(other.status, Life | ByCause | Transition)
        if not (is_force and is_single and other.status.lives() == (Life(age),)):
            return None
    law = Law(
        "force", opaquely(lambda f: f.doit(deep=False), formula.xreplace({Life(age): Life(AGE)}))
    )
    constants = [*multiples(law).values(), law.formula.xreplace(dict.fromkeys(multiples(law), 0))]
    is_fixed = all(
        not any(s.is_Dummy or s in age.free_symbols for s in each.free_symbols)
        and not each.has(Label, AppliedUndef)
        for each in map(sympy.sympify, constants)
    )
    return law if age.free_symbols and is_fixed else None


def for_each(force: StatedForce, causes: Iterable[sympy.Basic]) -> Iterator[StatedForce]:
    """μ^(j) = j/150 for each of these causes, unless j may hide in a name such as μ_j."""
    letter = sympy.Symbol(str(force.labels[-1]))
    hidden = any(not each.name.isalpha() for each in force.law.parameters)
    causes = list(causes)
    if not hidden and not (force.law.formula.has(letter) and sympy.Tuple(*causes).has(Label)):
        for cause in causes:
            law = replace(force.law, formula=force.law.formula.subs(letter, cause))
            yield replace(force, labels=(cause,), law=law)


def constant_forces(claim: sympy.Basic, given: Sequence[sympy.Basic]) -> list[sympy.Basic]:
    """Beside causes or states, a force without an age is the same at every age."""
    whole = sympy.Tuple(claim, *given)
    stated = {each.lhs.status.args[1:] for each in given if _is_force(each)}
    forces = []
    for letter in (
        sorted(free_letters(whole), key=str) if parts_of(whole, WithCauses, *OF_STATES) else ()
    ):
        force = force_named(letter)
        if force is not None and force.status.args[1:] not in stated:
            forces.append(sympy.Eq(force, letter, evaluate=False))
    return forces


def force_named(letter: sympy.Basic) -> ForceOfMortality | None:
    """The force at any age that a name such as μ^{01} stands for."""
    if not (found := letter.is_Symbol and _AGELESS.fullmatch(letter.name)):
        return None
    labels = tuple(map(as_label, filter(None, found.groups())))
    if labels == (Label("tau"),):
        return ForceOfMortality(AllCauses(_ANY_AGE))
    return ForceOfMortality((Transition if labels[1:] else ByCause)(_ANY_AGE, *labels))


def name_without_age(force: ForceOfMortality) -> sympy.Symbol | None:
    """μ, μ^(1) or μ^{01}, for the force on one life."""
    status, labels = force.status, "".join(map(str, force.status.args[1:]))
    if isinstance(status, Life):
        return CONSTANT_FORCE
    marks = {AllCauses: r"(\tau)", ByCause: f"({labels})", Transition: labels}
    name = sympy.Symbol(rf"\mu^{{{marks.get(type(status))}}}")
    return name if _AGELESS.fullmatch(name.name) else None


def _is_force(given: sympy.Basic) -> bool:
    return isinstance(given, sympy.Eq) and isinstance(given.lhs, ForceOfMortality)
