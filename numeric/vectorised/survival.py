"""The symbols of the life table."""

from __future__ import annotations

import numpy as np

from moivre import symbolic
from moivre.numeric.tables.curves import Floats
from moivre.numeric.vectorised.distinct import Indices
from moivre.numeric.vectorised.guards import rule_for
from moivre.numeric.vectorised.quadrature import integral
from moivre.numeric.vectorised.scope import Scope, text_of
from moivre.numeric.vectorised.statuses import (
    birthdays,
    density,
    failure,
    horizon,
    slope,
    survival,
    survivors,
)


@rule_for(symbolic.Survivors, costly=False)
def _survivors(node: symbolic.Survivors, scope: Scope) -> Floats:
    return survivors(node.status, scope)


@rule_for(symbolic.SurvivorSlope, costly=False)
def _slope(node: symbolic.SurvivorSlope, scope: Scope) -> Floats:
    return slope(node.status, scope)


@rule_for(symbolic.Deaths, costly=False)
def _deaths(node: symbolic.Deaths, scope: Scope) -> Floats:
    start = scope(node.deferment)
    end = start + scope(node.term)
    return survivors(node.status, scope, start) - survivors(node.status, scope, end)


@rule_for(symbolic.Survival, costly=False)
def _survival(node: symbolic.Survival, scope: Scope) -> Floats:
    return survival(node.status, scope, scope(node.term))


@rule_for(symbolic.Death, costly=False)
def _death(node: symbolic.Death, scope: Scope) -> Floats:
    status, start = node.status, scope(node.deferment)
    end = start + scope(node.term)
    if not isinstance(status, symbolic.Contingent):
        return failure(status, scope, start, end)

    def integrand(points: Indices, time: Floats) -> Floats:
        return density(status, scope.take(points), time)

    low, high = np.minimum(start, end), np.minimum(np.maximum(start, end), horizon(status, scope))
    return np.sign(end - start) * integral(
        scope.run, low, high, integrand, birthdays(status, scope)
    )


@rule_for(symbolic.ForceOfMortality, costly=False)
def _force(node: symbolic.ForceOfMortality, scope: Scope) -> Floats:
    time = scope(node.time)
    holds = survival(node.status, scope, time)
    holds = scope.unless(holds == 0, holds, lambda _: f"nobody is alive for {text_of(node)}")
    return density(node.status, scope, time) / holds


@rule_for(symbolic.CurtateExpectation)
def _curtate_expectation(node: symbolic.CurtateExpectation, scope: Scope) -> Floats:
    return scope(symbolic.Annuity(node.status, node.term, timing=symbolic.Immediate(), rate=0))


@rule_for(symbolic.CompleteExpectation)
def _complete_expectation(
    node: symbolic.CompleteExpectation | symbolic.YearsLived, scope: Scope
) -> Floats:
    return scope(symbolic.Annuity(node.status, node.term, timing=symbolic.Continuous(), rate=0))


@rule_for(symbolic.YearsLived)
def _years_lived(node: symbolic.YearsLived, scope: Scope) -> Floats:
    alive = survivors(node.status, scope)
    return alive * scope.where(alive > 0, lambda some: _complete_expectation(node, some), 0.0)
