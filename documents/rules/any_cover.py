"""Many authors write ₜV_x and P_x for whichever contract is in hand, and not for whole life."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from moivre.documents.rules.rule import STRONG, WARNS, Excuse, FalseClaim
from moivre.symbolic.columns import LifeColumn
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.covers import Annuity, Cover, Premium, Reserve
from moivre.symbolic.notation import write

EXAMPLE = r"${}_tV_x = 1 - \ddot a_{x+t:\overline{n-t}|} / \ddot a_{x:\overline{n}|}$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    formula = claim.meant
    reserves = sorted(parts_of(formula, Reserve), key=str)
    symbols = reserves or ([formula.lhs] if isinstance(formula.lhs, Premium) else [])
    premiums = [getattr(each, "premium", each) for each in symbols]
    if not premiums or any(each.term != sympy.oo for each in premiums):
        return
    terms = set().union(*(free_letters(each.term) for each in parts_of(formula, Cover)))
    has_a_term = (terms & free_letters(formula)).difference(*map(free_letters, symbols))
    is_paid_up = isinstance(formula.lhs, Reserve) and isinstance(formula.rhs, Cover)
    spread = parts_of(formula.rhs, Annuity, Premium, LifeColumn)  # D alone spreads nothing
    is_once = all(getattr(each, "order", 0) == -1 for each in spread)
    is_single = not reserves and is_once and not formula.rhs.has(sympy.Add)
    if has_a_term or is_paid_up or is_single:
        reason = f"{write(symbols[0], to='text')} may stand for any contract"
        yield Excuse(reason, STRONG if reserves else WARNS)
