"""A formula that is close may be an approximation that is written with an equals sign."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules.rule import STRONG, WEAK, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import is_between_ages, uses_table
from moivre.proofs import witness
from moivre.symbolic.work import CLAIM_STEPS, allowance

EXAMPLE = r"$$\delta \approx 2 d i/(d + i) \Rightarrow \delta (d + i) = 2 d i$$"

_CLOSE, _VERY_CLOSE = 0.01, 0.001
# A formula that is exact for linear D or l, or with no interest, is an approximation otherwise.
_LINEAR = {"due", "de-moivre", "zero-interest"}


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, premises = claim.link, claim.premises
    if link.is_rearrangement:
        return
    if link.cued("from an approximation"):
        yield Excuse("it is drawn from an approximation", STRONG)
    is_within_year = is_between_ages(claim.meant)
    lacks_a_remark = not _LINEAR.issuperset(claim.saving) or link.cued("general")
    if not (lacks_a_remark or premises.assume) and (is_within_year or not uses_table(claim.meant)):
        error = None
        with allowance(CLAIM_STEPS // 10, apart=True):
            error = witness.measure_error(premises.problem).error
        if error is not None and error < (_CLOSE if is_within_year else _VERY_CLOSE):
            reason = f"it may be an approximation: its error is at most {100 * error:.2g} %"
            yield Excuse(reason, WEAK)
