"""Authors write P or A for the whole sum assured, and q per thousand."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from moivre.documents.rules.rule import EXCUSES, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import amounts, is_factor
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.symbolic.covers import Cover, Premium, PureEndowment, Reserve
from moivre.symbolic.notation import write
from moivre.symbolic.survival import Death

EXAMPLE = r"$P_x = 1000 M_x / N_x$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    symbol, formula = claim.link.claim.args
    if not isinstance(symbol, Cover | Premium | PureEndowment | Reserve | Death):
        return
    round_sums = (each for each in formula.atoms(sympy.Integer) if each and each % 100 == 0)
    for amount in sorted((*amounts(formula), *round_sums), key=str):
        per_unit = sympy.Eq(symbol, put(formula, {amount: sympy.S.One}), evaluate=False)
        if is_factor(amount, formula) and witness.likely_holds(
            claim.premises.problem.about(per_unit)
        ):
            yield Excuse(f"its left side seems to be for a sum of {write(amount, 'text')}", EXCUSES)
