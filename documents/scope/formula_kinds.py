"""Questions about what a formula is made of."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import filterfalse

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic
from moivre.numeric.exact.point import variables
from moivre.proofs.problems.remainders import is_remainder
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.node import ActuarialSymbol, Node
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import INCREMENTS

_USUAL_VARIABLES = {*"xynmhktsui", "omega", *INCREMENTS}
GROWTH_RATES = ("r", "g", "j", "theta", "alpha")
_MARKED = re.compile(
    r"(?:\{\}(?:[_^]\{[^{}]*\})+)?(?:\\\w+\{|\()?(?:[aAdelmpq]|\\mu)(?![A-Za-z]).*[\^']"
)
_SURVIVAL = (symbolic.Survivors, symbolic.Survival, symbolic.Death, symbolic.ForceOfMortality)
_BOUNDED = (sympy.Sum, sympy.Product, sympy.Integral)


def is_name(formula: sympy.Basic) -> bool:
    """A letter or a function with no meaning of its own."""
    return isinstance(formula, sympy.Symbol | AppliedUndef)


def is_symbol(formula: sympy.Basic) -> bool:
    return is_name(formula) or isinstance(formula, ActuarialSymbol)


def is_marked_symbol(name: sympy.Basic) -> bool:
    """A name that is a life-table symbol with a mark that was not understood."""
    return is_name(name) and bool(_MARKED.match(name.name))


def is_premium(name: sympy.Basic) -> bool:
    """By its letter."""
    letter = re.sub(r"\\bar\{(.*?)\}", r"\1", name.name)
    return re.split(r"[_^(']", letter)[0] in ("P", "G", "pi", "Pi", r"\pi", r"\Pi")


def is_usual_variable(formula: sympy.Basic) -> bool:
    """An age, a term or the rate, by its letter."""
    return isinstance(formula, sympy.Symbol) and formula.name in _USUAL_VARIABLES


def mentions(formula: sympy.Basic, name: sympy.Basic) -> bool:
    if isinstance(name, AppliedUndef):
        return any(call.func == name.func for call in parts_of(formula, AppliedUndef))
    return name in free_letters(formula) if name.is_Symbol else bool(formula.has(name))


def is_factor(name: sympy.Basic, formula: sympy.Basic) -> bool:
    """Whether a name multiplies every term."""
    if formula.is_Add:
        return all(is_factor(name, term) for term in formula.args)
    if formula.is_Mul:
        return sum(is_factor(name, factor) for factor in formula.args) == 1
    if isinstance(formula, sympy.Sum | sympy.Integral):
        return is_factor(name, formula.function)
    return bool(formula == name)


def is_simplification(claim: sympy.Eq) -> bool:
    """A symbol stands over itself on the left, which no equation to be solved would have."""
    factors = set(_factors(claim.lhs))
    return any(
        each.is_Pow and each.exp == -1 and each.base in factors and uses_table(each)
        for each in factors
    )


def _factors(formula: sympy.Basic) -> Iterator[sympy.Basic]:
    for factor in sympy.Mul.make_args(formula):
        yield from _factors(factor) if factor.is_Mul else [factor]


def uses_table(formula: sympy.Basic) -> bool:
    return bool(parts_of(formula, LifeSymbol))


def is_arithmetic(formula: sympy.Basic) -> bool:
    """Numbers only."""
    return not free_letters(formula) and not parts_of(formula, ActuarialSymbol, AppliedUndef)


def is_at_given_ages(formula: sympy.Basic) -> bool:
    """Whether every age and term is a number."""
    has_age = any(abs(number.p) > 3 for number in parts_of(formula, sympy.Integer))
    return has_age and free_letters(formula) <= amounts(formula) | {symbolic.RATE, symbolic.OMEGA}


def is_particular(formula: sympy.Basic) -> bool:
    """Whether it has a number that no general formula would: 35 or 0.06, but not 1/2 or 12."""
    numbers = parts_of(formula, sympy.Rational)
    return any(max(abs(each.p), each.q) > 12 and 24 % abs(each.p * each.q) for each in numbers)


def is_random(formula: sympy.Basic) -> bool:
    """Whether a lifetime stands outside any moment."""
    return any(not variable.is_Symbol for variable in variables(formula))


def splits_a_lifetime(left: sympy.Basic, right: sympy.Basic) -> bool:
    """As T = K + U and T = X - x do, which say what U and X are."""
    if not isinstance(left, symbolic.Lifetime):
        return False
    others = [each for each in right.args if not isinstance(each, symbolic.CurtateLifetime)]
    if right.is_Add and len(right.args) == 2 and len(others) == 1 and is_name(others[0]):
        return True
    return isinstance(left.status, symbolic.Life) and is_name((right + left.status.age).doit())


def as_symbol(formula: sympy.Basic) -> sympy.Basic:
    """ₜp_x for Pr(T_x > t), and ₜq_x for the opposite; any other formula as it is."""
    if isinstance(formula, symbolic.Probability) and hasattr(event := formula.args[0], "lts"):
        low, high = event.lts, event.gts
        if isinstance(low, symbolic.Lifetime) and high.is_Symbol:
            return symbolic.Death(low.status, high)
        if isinstance(high, symbolic.Lifetime) and low.is_Symbol:
            return symbolic.Survival(high.status, low)
    return formula


def states_a_law(left: sympy.Basic, right: sympy.Basic) -> bool:
    """Whether l, p, q or μ at any age is set equal to a formula with no table in it."""
    return (
        isinstance(as_symbol(left), _SURVIVAL)
        and bool(left.free_symbols - {symbolic.OMEGA})
        and not uses_table(right)
        and right not in (0, 1)
        and not right.has(AppliedUndef)
    )


def has_own_parameters(symbol: sympy.Basic, law: sympy.Basic) -> bool:
    """Whether a law's formula has numbers or letters that no named law has."""
    letters = {each.name for each in law.free_symbols - symbol.free_symbols}
    numbers = (each for each in law.atoms(sympy.Rational) if abs(each) > 2 or not each.is_Integer)
    return bool(letters - {"omega", "mu", "A", "B", "c"}) or any(numbers)


def indices(formula: sympy.Basic) -> set[sympy.Basic]:
    """The letters that stand in a standard symbol, or in the range of a sum."""
    placed: set[sympy.Basic] = set()
    for part in parts_of(formula, Node, *_BOUNDED):
        if isinstance(part, _BOUNDED):
            placed = placed.union(*map(free_letters, part.limits))
        elif not isinstance(part, Moment | symbolic.Difference):
            placed |= free_letters(part)
    return placed


def amounts(formula: sympy.Basic) -> set[sympy.Basic]:
    """The names that are not ages, terms or rates, going by their letter and their place."""
    unusual = {name for name in free_letters(formula) if not is_usual_variable(name)}
    letters = unusual and unusual - indices(formula)
    return letters.union(filterfalse(is_remainder, parts_of(formula, AppliedUndef)))


def has_constant_moment(formula: sympy.Basic) -> bool:
    """Whether some E or Var holds neither a lifetime nor a name that could be random."""
    lifetimes = (symbolic.Lifetime, symbolic.CurtateLifetime)
    moments = parts_of(formula, Moment)
    return any(not each.has(*lifetimes) and not amounts(each) for each in moments)


def has_names_times_zero(formula: sympy.Basic) -> bool:
    """As where PV(0) was taken for a product, which would prove that it is 0."""
    products = ([*_factors(each)] for each in formula.atoms(sympy.Mul))
    return any(0 in factors and any(map(is_name, factors)) for factors in products)


def has_malformed_range(formula: sympy.Basic) -> bool:
    """Whether the index of a sum stands in its own limits."""
    limits = (limit for total in parts_of(formula, sympy.Sum) for limit in total.limits)
    return any(end.has(index) for index, *ends in limits for end in ends)


def unknown_random_variables(formula: sympy.Basic) -> set[sympy.Basic]:
    """The Z of E[Z]: names under a moment that may be random, and must not pass for constants."""
    found = set()
    for moment in parts_of(formula, Moment):
        names = amounts(moment)
        if not moment.has(symbolic.Lifetime, symbolic.CurtateLifetime):
            found |= names
        else:
            found |= {name for name in names if str(name)[0] in "IJLNRUWXYZ"}
    return found


def is_between_ages(formula: sympy.Expr) -> bool:
    """Whether it depends on how deaths fall within a year of age."""
    smooth = (symbolic.Continuous, symbolic.ForceOfMortality, symbolic.CompleteExpectation)
    timings = parts_of(formula, symbolic.Due, symbolic.Immediate)
    counts = parts_of(formula, symbolic.Survival, symbolic.Death, symbolic.Survivors)
    return uses_table(formula) and (
        bool(parts_of(formula, *smooth, symbolic.Lifetime, sympy.Integral))
        or any(timing.frequency != 1 for timing in timings)
        or any(not number.is_Integer for each in counts for number in each.atoms(sympy.Rational))
    )
