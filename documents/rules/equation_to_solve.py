"""An equation whose sides are made of different things is more often a condition than a slip."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from moivre.documents.rules.rule import WEAK, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import (
    GROWTH_RATES,
    amounts,
    indices,
    is_factor,
    is_simplification,
    is_usual_variable,
    uses_table,
)
from moivre.symbolic import OMEGA, ActuarialSymbol
from moivre.symbolic.contents import parts_of
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.model import LAWS
from moivre.symbolic.notation import write
from moivre.symbolic.statuses import Contingent
from moivre.symbolic.survival import LifeSymbol

EXAMPLE = r"$x^2 - 1 = 2x$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, formula = claim.link, claim.meant
    under_law = any(
        (each.firm and set(each.names) & set(LAWS))
        or (each.laws and all(map(link.known.is_certain, each.laws)))
        for each in claim.premises.assumed
    )
    if under_law or link.declarations or is_simplification(formula):
        return
    left, right = formula.args
    if uses_table(left) != uses_table(right):
        yield Excuse("it may be a condition, or hold for one life table only", WEAK)
    if letters := _one_sided(formula) - {link.known.rate}:
        yield Excuse(f"it may be a special case, or an equation for {_names(letters)}", WEAK)
    if link.at_fault:
        return  # one side agrees with the rest of a chain, which is then no equation to solve
    if _is_a_ratio(formula):
        yield Excuse("it may be a condition on the life table", WEAK)
    algebra = not formula.has(ActuarialSymbol, sympy.Sum, sympy.Integral)
    if not left.free_symbols or not right.free_symbols or algebra:
        yield Excuse("it may be a condition, or an equation to be solved", WEAK)
    names = (name for name in amounts(formula) if str(name) not in GROWTH_RATES)
    if unknowns := {n for n in names if not (is_factor(n, left) and is_factor(n, right))}:
        yield Excuse(f"it may be an equation for {_names(unknowns)}", WEAK)


def _is_a_ratio(formula: sympy.Eq) -> bool:
    """A value is a multiple or a power of itself at another age, as in q_{x+1} = 2 q_x."""
    symbols = [each for side in formula.args for each in parts_of(side, ActuarialSymbol)]
    if len(symbols) != 2 or not all(isinstance(each, LifeSymbol) for each in symbols):
        return False
    one, other = symbols
    if one == other or one.func != other.func or one.args[1:] != other.args[1:]:
        return False
    unknown = sympy.Dummy(positive=True)
    ratio = (formula.lhs / formula.rhs).xreplace(dict.fromkeys(symbols, unknown))
    factor, power = sympy.powsimp(ratio).as_coeff_exponent(unknown)
    return bool(
        factor.is_Rational and factor > 0 and power.is_Rational and (factor, power) != (1, 0)
    )


def _one_sided(formula: sympy.Eq) -> set[sympy.Basic]:
    """Nobody solves for a frequency, a term, or a life in an order of deaths."""
    left, right = formula.args
    letters: set[sympy.Basic] = (left.free_symbols ^ right.free_symbols) - {OMEGA}
    for symbol in parts_of(formula, ActuarialSymbol):
        letters -= getattr(symbol, "frequency", sympy.S.One).free_symbols
    # E[v^T] is often written for a cover with a term, as if the term were understood.
    if uses_table(left) and uses_table(right) and not formula.has(Moment):
        letters -= {n for n in indices(formula) if is_usual_variable(n) and n.name not in "xy"}
        letters = letters.difference(*(pair.free_symbols for pair in parts_of(formula, Contingent)))
    return letters


def _names(names: set[sympy.Basic]) -> str:
    return ", ".join(sorted(write(name, to="text") for name in names))
