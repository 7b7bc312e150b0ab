"""Compound interest, written so that nothing is lost at or near a rate of zero."""

from __future__ import annotations

import math

import numpy as np
import sympy

from moivre import symbolic
from moivre.numeric.tables.curves import Floats
from moivre.numeric.vectorised.guards import rule_for
from moivre.numeric.vectorised.scope import Scope

_SERIES = [1 / math.factorial(k + 2) for k in reversed(range(16))]


def force(rate: sympy.Expr, scope: Scope) -> Floats:
    """δ = ln(1 + rate)."""
    rates = scope(rate)
    return scope.unless(
        rates <= -1, np.log1p(rates), lambda k: f"the rate {rates[k]:g} is not above -100%"
    )


def first_ratio(z: Floats) -> Floats:
    """(e^z - 1) / z, which is 1 at 0."""
    return np.where(z == 0, 1.0, np.expm1(z) / z)


def _second_ratio(z: Floats) -> Floats:
    """(e^z - 1 - z) / z², which is 1/2 at 0."""
    return np.where(np.abs(z) < 0.5, np.polyval(_SERIES, z), (np.expm1(z) - z) / z**2)


@rule_for(symbolic.DiscountFactor, costly=False)
def _discount_factor(node: symbolic.DiscountFactor, scope: Scope) -> Floats:
    return np.exp(-force(node.rate, scope))


@rule_for(symbolic.ForceOfInterest, costly=False)
def _force_of_interest(node: symbolic.ForceOfInterest, scope: Scope) -> Floats:
    return force(node.rate, scope)


@rule_for(symbolic.NominalRate, costly=False)
def _nominal_rate(node: symbolic.NominalRate, scope: Scope) -> Floats:
    delta = force(node.rate, scope)
    return delta * first_ratio(delta / scope(node.frequency))


@rule_for(symbolic.DiscountRate, costly=False)
def _discount_rate(node: symbolic.DiscountRate, scope: Scope) -> Floats:
    delta = force(node.rate, scope)
    return delta * first_ratio(-delta / scope(node.frequency))


@rule_for(symbolic.Alpha, costly=False)
def _alpha(node: symbolic.Alpha, scope: Scope) -> Floats:
    delta = force(node.rate, scope)
    return _both_ratios(delta) / _both_ratios(delta / scope(node.frequency))


@rule_for(symbolic.Beta, costly=False)
def _beta(node: symbolic.Beta, scope: Scope) -> Floats:
    delta, m = force(node.rate, scope), scope(node.frequency)
    return (_second_ratio(delta) - _second_ratio(delta / m) / m) / _both_ratios(delta / m)


def _both_ratios(z: Floats) -> Floats:
    return first_ratio(z) * first_ratio(-z)
