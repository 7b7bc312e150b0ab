"""Registering the rule of a symbol, behind the check of its domain."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
import sympy

from moivre.numeric.tables.curves import Floats
from moivre.numeric.vectorised.scope import Scope, text_of, value_of
from moivre.symbolic import ActuarialSymbol, Whole

Rule = TypeVar("Rule", bound=Callable[[Any, Scope], Floats])


def rule_for(kind: type, *, costly: bool = True) -> Callable[[Rule], Rule]:
    """Use a rule at the points inside the symbol's domain; a costly one once for equal points."""

    def register(rule: Rule) -> Rule:
        def guarded(node: sympy.Expr, scope: Scope) -> Floats:
            def compute(batch: Scope) -> Floats:
                return within_domain(node, batch, lambda inside: rule(node, inside))

            return scope.merged(node, compute) if costly else compute(scope)

        value_of.register(kind, guarded)
        return rule

    return register


def within_domain(node: sympy.Expr, scope: Scope, compute: Callable[[Scope], Floats]) -> Floats:
    """Compute where the symbol has its textbook meaning; it is not defined elsewhere."""
    inside = np.ones(scope.size, bool)
    for condition in _domain(node):
        holds = scope(condition) == 1
        if scope.run.reasons is not None and not holds.all():
            scope.run.complain(f"{text_of(node)} needs {_wording(condition)}")
        inside &= holds
    return scope.where(inside, compute, np.nan)


@lru_cache(maxsize=1024)
def _domain(node: sympy.Expr) -> tuple[sympy.Basic, ...]:
    return tuple(dict.fromkeys(node.domain())) if isinstance(node, ActuarialSymbol) else ()


def _wording(condition: sympy.Basic) -> str:
    if isinstance(condition, Whole):
        return f"{text_of(condition.value)} to be a whole number"
    return text_of(condition)
