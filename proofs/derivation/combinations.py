"""A target as a short combination of candidate symbols."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy

from moivre.proofs.derivation import linear
from moivre.proofs.derivation.length import length
from moivre.proofs.derivation.workspace import Workspace, needs_table
from moivre.proofs.kernel.forms import Form

MAX_SOLVED = 16
MAX_SPELT = 5


def combinations_for(
    space: Workspace,
    target: Form,
    candidates: Mapping[sympy.Expr, Form],
    largest: int,
    slack: int = 1,
) -> Iterator[Form]:
    """The target in stand-ins for at most ``largest`` candidates, the most promising first."""
    if target.is_zero:
        yield target
        return
    symbols, forms = list(candidates), list(candidates.values())
    goal, *vectors = (linear.sampled(space, f, needs_table, largest + 2) for f in (target, *forms))
    supports = linear.sparse_supports(goal, vectors, largest, slack)
    supports.sort(key=lambda support: sum(length(symbols[place]) + 1 for place in support))
    found = []
    for support in supports[:MAX_SOLVED]:
        weights = linear.coefficients(space, target, [forms[p] for p in support], needs_table)
        if weights:
            pairs = [(weight, symbols[p]) for weight, p in zip(weights, support, strict=True)]
            size = sum(length(symbol) + _size(weight) for weight, symbol in pairs)
            terms = (weight * space.shallow(symbol) for weight, symbol in pairs)
            found.append((size, sum(terms, space.algebra.zero)))
    yield from (total for _, total in sorted(found, key=lambda pair: pair[0])[:MAX_SPELT])


def _size(weight: Form) -> float:
    """A guess at the length of a coefficient, before the work of spelling it."""
    factors = [f for side in (weight.num, weight.den) for f, _ in weight.ring.factors(side)]
    return 0.5 + sum(len(factor.num) for factor in factors) / 3
