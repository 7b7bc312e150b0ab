"""The random variable behind a symbol, for authors who write Var(A_x) for the variance of it."""

from __future__ import annotations

import sympy

from moivre.symbolic.covers import Annuity, Cover, Endowment, PureEndowment
from moivre.symbolic.interest import CertainAnnuity, DiscountFactor
from moivre.symbolic.lifetimes import CurtateLifetime, Lifetime
from moivre.symbolic.payments import Continuous, Due, Level
from moivre.symbolic.statuses import Joint, LastSurvivor, Life, SelectLife


def present_value(symbol: sympy.Expr) -> sympy.Expr | None:
    """The present value of a level cover as a function of the lifetime; None for the rest.

    >>> from moivre.symbolic import Insurance
    >>> present_value(Insurance(40)) == DiscountFactor() ** (CurtateLifetime(40) + 1)
    True
    """
    if not isinstance(symbol, Cover | PureEndowment):
        return None
    if not isinstance(symbol.status, Life | SelectLife | Joint | LastSurvivor):
        return None
    v = DiscountFactor(symbol.rate)
    if isinstance(symbol, PureEndowment):
        return _only_if(v**symbol.term, Lifetime(symbol.status) >= symbol.term)
    if symbol.benefit != Level():
        return None
    if isinstance(symbol.timing, Continuous):
        death = paid_at = Lifetime(symbol.status)
    else:
        death = CurtateLifetime(symbol.status, symbol.timing.frequency)
        paid_at = death + 1 / symbol.timing.frequency
    start, end = symbol.deferment, symbol.deferment + symbol.term
    if isinstance(symbol, Annuity):
        until = _at_most(paid_at if isinstance(symbol.timing, Due) else death, end)
        value = v**start * CertainAnnuity(until - start, symbol.timing, rate=symbol.rate)
    elif isinstance(symbol, Endowment):
        value = v ** _at_most(paid_at, end)
    elif end == sympy.oo:
        value = v**paid_at
    else:
        within = death < end
        return _only_if(v**paid_at, within if start == 0 else within & (death >= start))
    return value if start == 0 else _only_if(value, death >= start)


def _at_most(time: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
    return time if end == sympy.oo else sympy.Min(time, end, evaluate=False)


def _only_if(value: sympy.Expr, event: sympy.Basic) -> sympy.Expr:
    return sympy.Piecewise((value, event), (0, True), evaluate=False)
