"""Equations that assert nothing: they name, set a value, state a law or pose a problem."""

from __future__ import annotations

import sympy

from moivre.documents.judging.figures import lone_figure
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.scope.formula_kinds import (
    amounts,
    has_own_parameters,
    is_arithmetic,
    is_at_given_ages,
    is_factor,
    is_name,
    is_premium,
    is_random,
    is_symbol,
    mentions,
    splits_a_lifetime,
    states_a_law,
    uses_table,
)
from moivre.documents.scope.interpolations import interpolation_in, may_interpolate
from moivre.documents.scope.knowledge import Knowledge
from moivre.documents.scope.meanings import Meaning, shares_a_figure
from moivre.symbolic import RATE
from moivre.symbolic.contents import free_letters
from moivre.symbolic.covers import Cover, PureEndowment
from moivre.symbolic.lifetimes import Expectation, Moment, Variance
from moivre.symbolic.model import LAWS
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation import Member
from moivre.symbolic.variables import CONSTANT_FORCE, MAKEHAM_A, MAKEHAM_B, MAKEHAM_C, OMEGA

_FAR = 0.05


def name_given(link: Link) -> Member | None:
    """The member that is one name or variable, and on which the other does not depend."""
    left, right = link.claim.args
    if is_name(left) and (not left.is_Symbol or not mentions(right, left)):
        return link.left
    if not is_name(right) or mentions(left, right):
        return None
    # i, ω and μ on the right are more often a result than a new name.
    is_result = right in (RATE, OMEGA, CONSTANT_FORCE) and not is_arithmetic(left)
    return None if is_result and not states_a_law(left, right) else link.right


def earlier_meanings(known: Knowledge, name: sympy.Basic) -> list[Meaning]:
    return [each for each in known.meanings(name) if each.source.reach != "later"]


def repeats_a_given(link: Link) -> bool:
    """For an equation at given ages, which no identity would be mistaken for."""
    givens = link.known.statements("givens") if is_at_given_ages(link.claim) else []
    return any(set(link.claim.args) <= set(link.known.members_of(each.text)) for each in givens)


def defines_implicitly(link: Link) -> bool:
    """An equation for one new unknown: a premium, a rate as in 1 + r, or one solved just after."""
    left, right = link.claim.args
    names = amounts(link.claim) - link.known.parameters
    new = [name for name in names if not earlier_meanings(link.known, name)]
    for name in new:
        if mentions(left, name) and mentions(right, name) and not _is_premium_equation(link, name):
            continue
        one_plus = left.is_Add and set(left.args) == {1, name}
        solved_next = mentions(left, name) and bool(link.known.meanings(name))
        if one_plus or solved_next or _is_premium_equation(link, name):
            return True
    return False


def solved_afresh(link: Link) -> list[Meaning]:
    """The old meanings of an unknown for which this equation is solved just after it."""
    for name in sorted(amounts(link.claim), key=str):
        solutions = (each for each in link.known.meanings(name) if each.source.reach == "later")
        is_unknown = _is_premium_equation(link, name) or any(map(is_arithmetic, link.claim.args))
        if is_unknown and not link.claim.has(Moment) and any(solutions):
            return earlier_meanings(link.known, name)
    return []


def _is_premium_equation(link: Link, name: sympy.Basic) -> bool:
    """A premium that is a factor of both sides cancels, and is not being solved for."""
    cancels = all(is_factor(name, side) for side in link.claim.args)
    is_balance = uses_table(link.claim) and not link.claim.has(Moment)
    return is_premium(name) and is_balance and not cancels


def is_new_datum(link: Link, figures: Ruling) -> bool:
    """Whether a figure that disagrees with the values in force is itself being given."""
    symbol, printed = link.left.value, lone_figure(link.right)
    if not printed or not is_symbol(symbol):
        return False
    if link.cued("supposed"):
        return True
    if uses_table(symbol) and link.known.job.declared.table:
        return False
    # Far from the value that was worked out, or from the law of another passage, it is no copy.
    is_far = figures.gap > _FAR and len(link.chain.members) == 2
    earlier = link.known.meanings(symbol)
    given_before = any(each.is_datum or (is_far and is_arithmetic(each.value)) for each in earlier)
    laws = link.known.laws() if is_far and figures.alarm == "none" else []
    given_before |= bool(laws) and laws[0].source.reach != "local"
    round_rate = not uses_table(symbol) and printed.unit > sympy.Rational(1, 10_000)
    return link.cued("data") or given_before or round_rate


def as_definition(link: Link) -> Ruling | None:
    """For an equation between standard symbols that could not be proved."""
    left, right = link.claim.args
    if link.cued("supposed"):
        return link.rule("definition", "the sentence makes it a condition or an equation to solve")
    if (link.sign.relation == ":=" and is_symbol(left)) or splits_a_lifetime(left, right):
        return link.rule("definition")
    # A life-table symbol that is said to be 0 or 1 at every age is a claim.
    universal = right in (0, 1) and uses_table(left) and not is_random(left)
    if is_symbol(left) and lone_figure(link.right) and not universal:
        return link.rule("definition")
    if (link.cued("data") and is_arithmetic(right)) or shares_a_figure(link.chain):
        return link.rule("definition", "it is one of the values given")
    if _is_to_be_solved(link):
        return link.rule("definition", "it is an equation to be solved")
    if is_random(left) and is_symbol(left) and is_arithmetic(right):
        return link.rule("definition", "it sets one outcome")
    of_interest = isinstance(left, ActuarialSymbol) and left.free_symbols == {RATE}
    sets_rate = is_arithmetic(right) and link.has_decimals
    if of_interest and not uses_table(left) and (sets_rate or _has_new_names(link, right)):
        return link.rule("definition")
    if states_a_law(left, right) and link.sign.relation == "=" and _introduces_law(link):
        return link.rule("definition", "it states a law of mortality")
    if may_interpolate(left, right, False) and (name := interpolation_in(left, right)):
        is_firm = any(each.firm and each.part == "within the year" for each in link.scope.assumed)
        return None if is_firm else link.rule("definition", f"it states the assumption {name}")
    return names_a_variable(link, is_unproved=True)


def _is_to_be_solved(link: Link) -> bool:
    """One side is a number, which the other can equal only at some values of its letters."""
    number, formula = sorted(link.claim.args, key=lambda side: not is_arithmetic(side))
    if not is_arithmetic(number) or is_arithmetic(formula) or formula.has(Moment):
        return False
    has_figures = any(abs(each.value) not in (0, 1, 2) for each in link.chain.figures)
    if number == 0 and has_figures:
        return True
    printed = link.left if number is link.left.value else link.right
    if len(link.chain.members) > 2 or not lone_figure(printed):
        return False  # a step of a calculation
    unknowns = [each for each in free_letters(formula) - {RATE} if not link.known.meanings(each)]
    is_plain = all(term.as_coeff_Mul()[1].is_Atom for term in sympy.Add.make_args(formula))
    return is_plain or bool(unknowns and has_figures and not uses_table(formula))


def names_a_variable(link: Link, is_unproved: bool = False) -> Ruling | None:
    """What is said of the mean of Z tells which Z it is, where no formula in force does."""
    for moment, other in (link.claim.args, link.claim.args[::-1]):
        names = amounts(moment) if isinstance(moment, Expectation | Variance) else set()
        if len(names) == 1 and (name := names.pop()) == moment.value.as_base_exp()[0]:
            earlier = earlier_meanings(link.known, name)
            is_mean = moment == Expectation(name) and isinstance(other, Cover | PureEndowment)
            is_over = is_unproved and all(each.source.reach == "closed" for each in earlier)
            is_new = not earlier or (is_mean and (is_over or earlier[0].by_its_mean))
            if is_new and (is_mean or is_arithmetic(other)):
                return link.rule("definition", "it describes a variable that no formula defines")
    return None


def _has_new_names(link: Link, formula: sympy.Basic) -> bool:
    return any(not link.known.meanings(name) for name in amounts(formula))


def _introduces_law(link: Link) -> bool:
    """The first formula of a law: none is in force, or it brings parameters of its own."""
    left, right = link.claim.args
    earlier = [law for law in link.known.laws() if law.source.reach == "local"]
    named = any(each.firm and set(each.names) & set(LAWS) for each in link.scope.assumed)
    letters = right.free_symbols - left.free_symbols - {OMEGA, CONSTANT_FORCE}
    if named:
        letters -= {MAKEHAM_A, MAKEHAM_B, MAKEHAM_C}
    old = (
        letter
        for letter in letters
        if link.known.meanings(letter) or any(law.value.has(letter) for law in earlier)
    )
    if letters - set(old):
        return True
    if named:
        return has_own_parameters(left, right) and right.free_symbols <= left.free_symbols
    return not earlier or left.func == earlier[0].name.func
