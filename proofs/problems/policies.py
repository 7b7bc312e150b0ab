"""Independent policies of one kind: Z_j = v^T gives each j a life of its own."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy.core.function import AppliedUndef

from moivre.symbolic.binders import fresh_index, rebuilt, total_over
from moivre.symbolic.contents import parts_of
from moivre.symbolic.definitions.moments import lifetimes_in
from moivre.symbolic.definitions.own_names import Unfolding
from moivre.symbolic.lifetimes import Expectation, Moment, Variance
from moivre.symbolic.own_names import Definition
from moivre.symbolic.variables import RATE


class SeveralPolicies(ValueError):
    """A moment of several policies that cannot be taken apart."""


def apart_from_the_rate(statements: Sequence[sympy.Basic]) -> list[sympy.Basic]:
    """Where Z_i is summed, the i of Z_i = v^T counts policies and is not the rate in v."""
    sums = (total for each in statements for total in parts_of(each, sympy.Sum))
    summed = {call.func for total in sums for call in parts_of(total, AppliedUndef)}

    def renamed(each: sympy.Basic) -> sympy.Basic:
        name, value = each.args if each.is_Equality else (each, each)
        if name.func not in summed or name.args != (RATE,) or not lifetimes_in(value):
            return each
        return sympy.Eq(name.func(fresh_index("jk", value)), value, evaluate=False)

    return [statements[0], *map(renamed, statements[1:])]


def policy_by_policy(claim: sympy.Basic, definitions: Sequence[Definition]) -> sympy.Basic:
    """The claim with the mean and the variance of a sum of policies as sums of moments.

    Raises for any other moment of several policies, which must not pass for one life.
    """
    indexed = (each for each in definitions if each.letters and parts_of(claim, Moment))
    meanings = {each: Unfolding(definitions)(each.value) for each in indexed}
    policies = {
        each.head
        for each, value in meanings.items()
        if lifetimes_in(value) and value.free_symbols.isdisjoint(each.letters)
    }
    others = Unfolding(each for each in definitions if each.head not in policies)

    def uses(value: sympy.Basic) -> set[sympy.Basic]:
        return {call for call in parts_of(value, AppliedUndef) if call.func in policies}

    def is_several(value: sympy.Basic) -> bool:
        indices = {call.args for call in uses(value)}
        return len(indices) > 1 or any(map(uses, parts_of(value, sympy.Sum, sympy.Product)))

    def moment(kind: type[Moment], value: sympy.Expr) -> sympy.Expr:
        if not is_several(value):
            return kind(value)
        random = [part for part in value.args if uses(part) or lifetimes_in(part)]
        if kind in (Expectation, Variance):
            if value.is_Mul and len(random) == 1:
                factor = sympy.Mul(*(part for part in value.args if part is not random[0]))
                return factor ** (2 if kind is Variance else 1) * moment(kind, random[0])
            whose = [{call.args for call in uses(part)} for part in random]
            are_numbered = all(len(w) == 1 and min(w)[0].is_Integer for w in whose)
            are_apart = are_numbered and len(set().union(*whose)) == len(whose)
            if value.is_Add and (kind is Expectation or len(random) == 1 or are_apart):
                parts = value.args if kind is Expectation else random
                return sympy.Add(*(moment(kind, part) for part in parts))
            is_sum = isinstance(value, sympy.Sum) and not lifetimes_in(value)
            if is_sum and {call.args for call in uses(value)} == {tuple(value.variables)}:
                return total_over(sympy.Sum, moment(kind, value.function), *value.limits)
        raise SeveralPolicies("of several policies, only the mean and variance of a sum are known")

    def taken_apart(formula: sympy.Basic) -> sympy.Basic:
        if isinstance(formula, Moment) and is_several(meant := others(formula)):
            return moment(type(meant), meant.args[0] if len(meant.args) == 1 else meant)
        parts = tuple(map(taken_apart, formula.args))
        return formula if parts == formula.args else rebuilt(formula, parts, as_written=True)

    if not policies or not any(map(is_several, parts_of(others(claim), Moment))):
        return claim
    return taken_apart(others(claim))
