"""Definitions of the symbols of compound interest, and of finite differences."""

from __future__ import annotations

import sympy

from moivre.symbolic.binders import fresh_index, total_over
from moivre.symbolic.definitions.flows import applied, flows, paid_at, share
from moivre.symbolic.definitions.registry import definition
from moivre.symbolic.differences import Difference
from moivre.symbolic.interest import (
    Alpha,
    Beta,
    CertainAccumulation,
    CertainAnnuity,
    DiscountFactor,
    DiscountRate,
    ForceOfInterest,
    NominalRate,
)
from moivre.symbolic.payments import Due, Level


@definition.register
def _discount_factor(symbol: DiscountFactor) -> sympy.Expr:
    return 1 / (1 + symbol.rate)


@definition.register
def _force(symbol: ForceOfInterest) -> sympy.Expr:
    return sympy.log(1 + symbol.rate)


@definition.register
def _nominal_rate(symbol: NominalRate) -> sympy.Expr:
    if symbol.frequency == sympy.oo:
        return ForceOfInterest(symbol.rate)
    return symbol.frequency * ((1 + symbol.rate) ** (1 / symbol.frequency) - 1)


@definition.register
def _discount_rate(symbol: DiscountRate) -> sympy.Expr:
    if symbol.frequency == sympy.oo:
        return ForceOfInterest(symbol.rate)
    return symbol.frequency * (1 - DiscountFactor(symbol.rate) ** (1 / symbol.frequency))


@definition.register
def _alpha(symbol: Alpha) -> sympy.Expr:
    if symbol.rate == 0:
        return sympy.S.One
    both = NominalRate(*symbol.args) * DiscountRate(*symbol.args)
    return symbol.rate * DiscountRate(1, symbol.rate) / both


@definition.register
def _beta(symbol: Beta) -> sympy.Expr:
    if symbol.rate == 0:
        return (1 - 1 / symbol.frequency) / 2
    nominal = NominalRate(*symbol.args)
    return (symbol.rate - nominal) / (nominal * DiscountRate(*symbol.args))


@definition.register
def _certain_annuity(symbol: CertainAnnuity) -> sympy.Expr:
    v, timing = DiscountFactor(symbol.rate), symbol.timing
    if symbol.deferment != 0:
        return v**symbol.deferment * symbol.but(deferment=0)
    if not isinstance(symbol.benefit, Level) or symbol.term == sympy.oo:
        return flows(lambda time: share(timing) * v ** paid_at(timing, time), symbol)
    if symbol.rate == 0:
        return symbol.term
    nominal = DiscountRate if isinstance(timing, Due) else NominalRate
    return (1 - v**symbol.term) / nominal(timing.frequency, symbol.rate)


@definition.register
def _certain_accumulation(symbol: CertainAccumulation) -> sympy.Expr:
    return (1 + symbol.rate) ** symbol.term * CertainAnnuity(*symbol.args)


@definition.register
def _difference(symbol: Difference) -> sympy.Expr:
    order, step = symbol.order, fresh_index("jks", symbol)
    value = applied(symbol.function, symbol.at + step)
    return total_over(
        sympy.Sum, (-1) ** (order - step) * sympy.binomial(order, step) * value, (step, 0, order)
    )
