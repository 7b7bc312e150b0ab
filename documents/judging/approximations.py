"""Claims that are meant to hold only roughly."""

from __future__ import annotations

import sympy

from moivre.documents.judging.links import Link, Ruling
from moivre.documents.scope import phrases
from moivre.documents.scope.formula_kinds import uses_table
from moivre.proofs import witness
from moivre.proofs.approximations import recognise
from moivre.proofs.problems.results import Result
from moivre.symbolic import RATE, ActuarialSymbol, InterimReserve, Premium, Reserve
from moivre.symbolic.contents import parts_of

# Past this, "approximately" in a nearby sentence does not explain the difference.
_ROUGHEST = 0.05


def judge_approximation(link: Link) -> Ruling | None:
    """For one written with ≈, or known by name, or called one by the text and close."""
    premises = link.scope.named
    written = link.sign.relation == "≈"
    known = recognise(premises.meant, link.given) if uses_table(premises.meant) else None
    called = link.cued("approximation") or phrases.approximates(link.sign.note)
    is_interpolated = _interpolates_reserves(link.claim)
    called |= is_interpolated
    if not (written or known or (called and not link.is_rearrangement)):
        return None
    measured = witness.measure_error(premises.problem)
    if measured.error is None:
        return link.rule("undecided", measured.description) if written or is_interpolated else None
    if not (written or known) and not 0 < measured.error < _ROUGHEST:
        return None
    reason = f"{known.name}: {measured.description}" if known else measured.description
    result = Result(link.claim, "approximate", reason=reason, error=measured.error)
    return Ruling(result, premises.sources)


def _interpolates_reserves(claim: sympy.Rel) -> bool:
    """A reserve between anniversaries from those at its ends, with no interest or survival."""
    terms = sympy.preorder_traversal(claim.rhs)
    for part in terms:
        if isinstance(part, Reserve | Premium):
            terms.skip()
        elif isinstance(part, ActuarialSymbol) or part == RATE:
            return False
    return isinstance(claim.lhs, InterimReserve) and len(parts_of(claim.rhs, Reserve)) == 2
