"""A discount curve: v(t) and δ(t) determine each other, and value every cover."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic as s
from moivre.symbolic.binders import fresh_index, rebuilt, total_over
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import Cover
from moivre.symbolic.definitions import definition
from moivre.symbolic.definitions.flows import flows, paid_at, share
from moivre.symbolic.interest import CertainSymbol
from moivre.symbolic.own_names import running_letter

DISCOUNT = sympy.Function("v")
FORCES = (sympy.Function("delta"), sympy.Function(r"\delta_{#}"))
_VALUED = (Cover, s.PureEndowment, s.Accumulation, s.Premium, s.Reserve, CertainSymbol)
_MOMENTS = {s.RATE: 1, s.rate_at_force_times(2): 2}


def on_a_curve(statements: Sequence[sympy.Basic]) -> tuple[list[sympy.Basic], list[sympy.Basic]]:
    """A claim and its givens with the links that they need; and what forbids a refutation."""
    calls = [call for each in statements for call in _curves_in(each)]
    if not calls:
        return list(statements), []
    claim, *given = statements[0], *map(_isolated, statements[1:])
    stated = {
        side.func: (side, other)
        for each in given[::-1]
        if each.is_Equality
        for side, other in (each.args[::-1], each.args)
        if side in calls and running_letter(side.args[0]) and not other.has(side.func)
    }
    # Where the constant rate has a part of its own, the usual symbols keep it.
    has_rate = any(
        each.has(s.RATE) and (_curves_in(each) or (s.RATE in each.args and each.is_Equality))
        for each in given
    )
    written = claim
    if not has_rate:
        claim, *given = map(_valued, (claim, *given))
    used = {call.func for each in (claim, *given) for call in _curves_in(each)}
    has_data = DISCOUNT not in stated and any(each.has(DISCOUNT) for each in statements[1:])
    links = [] if has_data and used == {DISCOUNT} else list(_links(stated, used))
    is_mixed = claim.has(s.RATE) and not has_rate
    # A force that is given by v leaves v(0) open.
    is_loose = DISCOUNT not in stated and any(value.has(DISCOUNT) for _, value in stated.values())
    # ä_(x+t) may be meant on the curve as it will be at time t.
    lives = (life for part in parts_of(written, *_VALUED) for life in part.atoms(s.Life))
    is_later = not all(life.age.is_Atom for life in lives)
    is_unsure = is_mixed or is_loose or (claim != written and (is_later or has_data))
    return [claim, *given, *links], calls[:1] if is_unsure else []


def _curves_in(formula: sympy.Basic) -> list[AppliedUndef]:
    calls = (call for call in parts_of(formula, AppliedUndef) if len(call.args) == 1)
    return sorted((call for call in calls if call.func in (DISCOUNT, *FORCES)), key=str)


def _isolated(given: sympy.Basic) -> sympy.Basic:
    """1 + f_t = v(t)/v(t + 1) defines the forward rate."""
    if not given.is_Equality or not _curves_in(given.rhs):
        return given
    number, name = given.lhs.as_coeff_Add()
    if number == 0 or not isinstance(name, AppliedUndef):
        return given
    return sympy.Eq(name, given.rhs - number, evaluate=False)


def _links(
    stated: dict[sympy.Basic, tuple[sympy.Expr, sympy.Expr]], used: set[sympy.Basic]
) -> Iterator[sympy.Eq]:
    around = [part for pair in stated.values() for part in pair]
    force = min(FORCES, key=lambda each: (each not in stated, each not in used))
    time, moment = sympy.Symbol("t"), fresh_index("sur", *around)
    is_open = not any(_is_link(sympy.Tuple(*pair)) for pair in stated.values())
    if is_open and DISCOUNT in used and DISCOUNT not in stated:
        accrued = total_over(sympy.Integral, force(moment), (moment, 0, time))
        yield sympy.Eq(DISCOUNT(time), sympy.exp(-accrued), evaluate=False)
    elif is_open and force in used and force not in stated and DISCOUNT in stated:
        name, value = stated[DISCOUNT]
        is_plain = not value.has(s.ActuarialSymbol, AppliedUndef, sympy.Integral)
        slope = sympy.Derivative(value, running_letter(name.args[0]), evaluate=is_plain)
        yield sympy.Eq(force(*name.args), -slope / value, evaluate=False)
    for other in used.intersection(FORCES) - {force, *stated}:
        yield sympy.Eq(other(time), force(time), evaluate=False)


def _is_link(statement: sympy.Basic) -> bool:
    return len({call.func == DISCOUNT for call in _curves_in(statement)}) == 2


def _valued(formula: sympy.Basic, is_inside: bool = False) -> sympy.Basic:
    """Each cover at the usual rate as its payments, with v(t) in the place of v^t."""
    base, time = formula.args if formula.is_Pow else (formula, 1)
    if is_inside and isinstance(base, s.DiscountFactor):
        return DISCOUNT(time) ** _MOMENTS[base.rate]
    if isinstance(formula, _VALUED):
        premium = formula.premium if isinstance(formula, s.Reserve) else formula
        cover = premium.cover if isinstance(premium, s.Premium) else premium
        return _valued(_payments(formula), True) if cover.rate in _MOMENTS else formula
    if isinstance(formula, s.InterimReserve | s.ApportionableReserve):
        return formula
    parts = tuple(_valued(part, is_inside) for part in formula.args)
    return formula if parts == formula.args else rebuilt(formula, parts, as_written=True)


def _payments(symbol: sympy.Expr) -> sympy.Expr:
    if not isinstance(symbol, CertainSymbol):
        return definition(symbol)
    v, timing = s.DiscountFactor(symbol.rate), symbol.timing
    wait = getattr(symbol, "deferment", 0)
    value = flows(lambda time: share(timing) * v ** paid_at(timing, wait + time), symbol)
    if isinstance(symbol, s.CertainAnnuity):
        return value
    return value / DISCOUNT(symbol.term) ** _MOMENTS[symbol.rate]
