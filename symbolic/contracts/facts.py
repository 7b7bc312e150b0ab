"""What is known of the order of whole-number times, so that a formula keeps only its live cases."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import sympy

TIME = sympy.Symbol("t")


@dataclass(frozen=True)
class Facts:
    """Linear expressions in whole numbers, each known not to be negative.

    >>> t, m, n = sympy.symbols("t m n")
    >>> known = Facts().given([t < m, m <= n])
    >>> known.ordered(t + 1, n), known.ordered(t + 2, n)
    (True, False)
    """

    not_negative: tuple[sympy.Expr, ...] = ()

    def with_order(self, *times: sympy.Expr | int) -> Facts:
        """Also know that no time in this list is later than the next."""
        gaps = (sympy.expand(late - early) for early, late in pairwise(times))
        new = (gap for gap in gaps if not gap.has(sympy.oo, sympy.nan))
        kept = (gap for gap in new if not (gap.is_Number and gap >= 0))
        return Facts(tuple(dict.fromkeys((*self.not_negative, *kept))))

    def given(self, relations: Iterable[sympy.Basic]) -> Facts:
        """Also know these comparisons."""
        facts = self
        for relation in relations:
            if isinstance(relation, sympy.Eq):
                facts = facts.with_order(relation.lhs, relation.rhs, relation.lhs)
            elif isinstance(relation, sympy.Le | sympy.Ge):
                facts = facts.with_order(relation.lts, relation.gts)
            elif isinstance(relation, sympy.Lt | sympy.Gt):
                facts = facts.with_order(relation.lts + 1, relation.gts)
            elif relation != sympy.true:
                raise ValueError(f"expected a comparison of times that can hold, not {relation}")
        return facts

    def ordered(self, early: sympy.Expr, late: sympy.Expr) -> bool:
        """Whether ``early <= late`` follows. False means only that it is not known."""
        if sympy.oo in (early, late):
            return bool(late == sympy.oo)
        gap = sympy.expand(late - early)
        if gap.is_Number:
            return bool(gap >= 0)
        return _contradictory(frozenset((*self.not_negative, -gap - 1)))

    def latest(self, times: Iterable[sympy.Expr]) -> sympy.Expr:
        """The largest of the times; a ``Max`` of those whose order is not known."""
        rivals: list[sympy.Expr] = []
        for time in times:
            if not any(self.ordered(time, rival) for rival in rivals):
                rivals = [rival for rival in rivals if not self.ordered(rival, time)] + [time]
        return sympy.Max(*rivals)

    @property
    def possible(self) -> bool:
        """False when the facts contradict each other."""
        return not _contradictory(frozenset(self.not_negative))

    @property
    def relations(self) -> tuple[sympy.Basic, ...]:
        """The facts as equations and comparisons, without those that follow from the rest."""
        for gap in self.not_negative:
            unknowns = [s for s in gap.free_symbols if abs(gap.coeff(s)) == 1]
            if unknowns and self.ordered(gap, sympy.S.Zero):
                pinned = min(unknowns, key=lambda symbol: (symbol != TIME, symbol.name))
                value = sympy.expand(pinned - gap / gap.coeff(pinned))
                others = (other.subs(pinned, value) for other in self.not_negative)
                rest = Facts().given(other >= 0 for other in others)
                return (sympy.Eq(pinned, value, evaluate=False), *rest.relations)
        kept = list(self.not_negative)
        for gap in self.not_negative:
            remaining = [other for other in kept if other != gap]
            if Facts(tuple(remaining)).ordered(sympy.S.Zero, gap):
                kept = remaining
        return tuple(_as_comparison(gap) for gap in kept)


def _as_comparison(gap: sympy.Expr) -> sympy.Basic:
    early = -sympy.Add(*(t for t in sympy.Add.make_args(gap) if t.could_extract_minus_sign()))
    return sympy.Le(early, gap + early, evaluate=False)


@lru_cache(maxsize=4096)
def _contradictory(gaps: frozenset[sympy.Expr]) -> bool:
    """Fourier-Motzkin elimination: can no real numbers make every gap at least zero?"""
    if any(gap.is_Number and gap < 0 for gap in gaps):
        return True
    terms = {gap: gap.as_coefficients_dict() for gap in gaps if not gap.is_Number}
    if not terms:
        return False
    unknown = next(term for term in next(iter(terms.values())) if term != 1)
    weights = {gap: parts.get(unknown, 0) for gap, parts in terms.items()}
    lower = [gap / weight for gap, weight in weights.items() if weight > 0]
    upper = [gap / -weight for gap, weight in weights.items() if weight < 0]
    free = [gap for gap, weight in weights.items() if weight == 0]
    return _contradictory(frozenset(free + [low + high for low in lower for high in upper]))
