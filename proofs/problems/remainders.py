"""An equation with o(h) in it is a statement about a limit."""

from __future__ import annotations

from collections.abc import Iterable

import sympy
from sympy.core.function import AppliedUndef

from moivre.symbolic.binders import rebuilt
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.own_names import Definition
from moivre.symbolic.variables import INCREMENTS

_STEP = sympy.Symbol("h")


def is_remainder(call: sympy.Basic) -> bool:
    is_named = isinstance(call, AppliedUndef) and call.name == "o" and len(call.args) == 1
    return is_named and (call.args[0].is_Symbol or call.args[0] == 1)


def as_limit(claim: sympy.Basic, definitions: Iterable[Definition] = ()) -> sympy.Basic:
    """a = b + o(h) says that (a - b)/h tends to 0; with o(1) or o(h)/h, that a - b does.

    An equation in an increment such as dt has that remainder without saying so.

    >>> h, o = sympy.Symbol("h"), sympy.Function("o")
    >>> as_limit(sympy.Eq(sympy.exp(h), 1 + h + o(h))).lhs.doit()
    0
    """
    remainders = [call for call in parts_of(claim, AppliedUndef) if is_remainder(call)]
    is_own = any(is_remainder(each.name) for each in definitions)
    letters = free_letters(claim)
    increments = {each for each in letters if each.name in INCREMENTS}
    if is_own or not (remainders or increments) or not isinstance(claim, sympy.Eq):
        return claim
    step, *others = {*increments, *(call.args[0] for call in remainders)} - {1} or {_STEP}
    if others or step not in letters:
        return claim
    products = (each for each in claim.atoms(sympy.Mul) if each.has(*remainders or increments))
    factors = map(sympy.Mul.make_args, products)
    is_divided = any(f.is_Pow and f.exp == -1 and f.has(step) for fs in factors for f in fs)
    left, right = (_without_remainders(side) for side in claim.args)
    gap = sympy.Add(left, sympy.Mul(-1, right, evaluate=False), evaluate=False)
    if not is_divided and all(call.args[0] == step for call in remainders):
        gap = sympy.Mul(gap, 1 / step, evaluate=False)
    return sympy.Eq(sympy.Limit(gap, step, 0, "+"), 0, evaluate=False)


def _without_remainders(formula: sympy.Basic) -> sympy.Basic:
    if is_remainder(formula):
        return sympy.S.Zero
    parts = tuple(map(_without_remainders, formula.args))
    return formula if parts == formula.args else rebuilt(formula, parts, as_written=True)
