"""A target as a short combination of candidate symbols."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy

from moivre.proofs.derivation import linear
from moivre.proofs.derivation.length import length
from moivre.proofs.derivation.workspace import Workspace, needs_table
from moivre.proofs.kernel.forms import Form

MAX_COMBINATIONS = 14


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
    for support in supports[:MAX_COMBINATIONS]:
        weights = linear.coefficients(space, target, [forms[p] for p in support], needs_table)
        if weights:
            terms = (w * space.shallow(symbols[p]) for w, p in zip(weights, support, strict=True))
            yield sum(terms, space.algebra.zero)
