"""Replacing the symbols of a formula, and those symbols that are made of others."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

import sympy

from moivre import symbolic as s
from moivre.proofs.derivation.workspace import Workspace, is_contingent
from moivre.symbolic.binders import fresh_index, peel, rebuilt, total_over
from moivre.symbolic.covers import Cover
from moivre.symbolic.definitions import definition
from moivre.symbolic.node import Node

MAX_SHIFT = 3

Rule = Callable[[sympy.Expr], sympy.Expr | None]
"""What to put for a part of a formula; None to look inside it."""


def rewritten(formula: sympy.Basic, rule: Rule) -> sympy.Basic:
    """Apply a rule from the outside in. The indices of a symbol are left alone."""
    if isinstance(formula, sympy.Expr) and (replacement := rule(formula)) is not None:
        return replacement
    if isinstance(formula, Node | sympy.Tuple):
        return formula
    parts = tuple(rewritten(part, rule) for part in formula.args)
    return formula if parts == formula.args else rebuilt(formula, parts)


def is_arithmetic(formula: sympy.Basic) -> bool:
    return bool(formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer))


def evaluated(formula: sympy.Basic) -> sympy.Basic:
    """A formula that was kept as written, with SymPy's own collecting and cancelling done."""
    if not formula.args or isinstance(formula, Node | sympy.Rel):
        return formula
    return rebuilt(formula, [evaluated(part) for part in formula.args])


def leaves(formula: sympy.Expr) -> list[sympy.Expr]:
    """The life symbols, sums and integrals that arithmetic joins into a formula."""
    if is_arithmetic(formula):
        return list(dict.fromkeys(leaf for part in formula.args for leaf in leaves(part)))
    return [formula] if is_contingent(formula) else []


def parts_of(symbol: sympy.Expr) -> sympy.Expr | None:
    """A premium, endowment or variance in the covers or moments that it is made of."""
    guaranteed = isinstance(symbol, s.Annuity) and isinstance(symbol.status, s.Guaranteed)
    compound = (s.Premium, s.Endowment, s.Accumulation, s.Variance, s.Covariance)
    return definition(symbol) if guaranteed or isinstance(symbol, compound) else None


def prospective_formulas(reserve: s.Reserve) -> Iterator[sympy.Expr]:
    """Future benefits less future premiums, for each stage that the policy may have reached."""
    premium, cover, time = reserve.premium, reserve.premium.cover, reserve.time
    benefits = [remainder(cover, time)]
    if getattr(cover, "deferment", 0) != 0:
        begun = cover.but(status=cover.status.older(cover.deferment), deferment=0)
        benefits.append(remainder(begun, time - cover.deferment))
    for future, premiums in product(benefits, (remainder(premium.annuity, time), 0)):
        if future is not None and premiums is not None:
            yield future - premium * premiums


def remainder(cover: sympy.Expr, time: sympy.Expr) -> sympy.Expr | None:
    """What is left of a cover after some time, if that time is before its payments end."""
    later = cover.but(status=cover.status.older(time))
    if getattr(cover, "deferment", 0) != 0:
        return later.but(deferment=cover.deferment - time)
    if (cover.term - time).is_nonpositive and not isinstance(cover, s.Endowment | s.PureEndowment):
        return sympy.S.Zero
    later = later if cover.term == sympy.oo else later.but(term=cover.term - time)
    if not isinstance(cover, Cover) or isinstance(cover.benefit, s.Level | s.Decreasing):
        return later
    level = later.but(benefit=s.Level())
    match cover.benefit:
        case s.Increasing():
            return later + time * level
        case s.Arithmetic():
            return later + time * cover.benefit.growth * level
        case s.Geometric():
            return (1 + cover.benefit.growth) ** time * later
    return None


def sound_parts_of(symbol: sympy.Expr, space: Workspace) -> sympy.Expr | None:
    """The same, and a reserve by the prospective formula that holds, or else by its sums."""
    if not isinstance(symbol, s.Reserve):
        return parts_of(symbol)
    holding = (formula for formula in prospective_formulas(symbol) if space.agree(symbol, formula))
    return next(holding, definition(symbol))


def generalised(leaf: sympy.Expr) -> tuple[sympy.Expr, dict[sympy.Symbol, sympy.Expr]]:
    """A formula with letters for an age and a term, and their values.

    Between two numbers the normal form is a list of terms, in which no symbol can be made out.
    """
    leaf, values = _with_any_term(leaf)
    lives = leaf.atoms(s.Life)
    youngest = min((life.age.as_coeff_Add()[0] for life in lives), default=0)
    if youngest > MAX_SHIFT and not any(life.free_symbols & leaf.free_symbols for life in lives):
        age = fresh_index("xyz", leaf)
        older = {life: life.older(age - youngest) for life in lives}
        return leaf.xreplace(older), values | {age: youngest}
    return leaf, values


def _with_any_term(leaf: sympy.Expr) -> tuple[sympy.Expr, dict[sympy.Symbol, sympy.Expr]]:
    letter = fresh_index("nk", leaf)
    if isinstance(leaf, Cover | s.CurtateExpectation) and leaf.term.is_Integer and leaf.term > 1:
        return leaf.but(term=letter), {letter: leaf.term}
    if isinstance(leaf, sympy.Sum):
        body, (index, low, high) = peel(leaf)
        if (high - low).is_Integer and high - low > 1:
            general = total_over(sympy.Sum, body, (index, low, low + letter - 1))
            return general, {letter: high - low + 1}
    return leaf, {}


def taken_apart(formula: sympy.Expr, space: Workspace) -> sympy.Expr:
    """The formula in simple covers and sums."""

    def rule(part: sympy.Expr) -> sympy.Expr | None:
        if is_arithmetic(part):
            return None
        meaning = sound_parts_of(part, space)
        return part if meaning is None else rewritten(meaning, rule)

    return rewritten(formula, rule)
