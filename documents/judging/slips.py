"""A claim that what is in force does not prove: is it false, and what may excuse it?"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import sympy

from moivre.documents.findings import ALARMS, Alarm, Doubt
from moivre.documents.judging.fixes import correction, edit_between
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.rules import excuses_for
from moivre.documents.rules.rule import EXCUSES, STRONG, WARNS, Excuse, FalseClaim, Weight
from moivre.documents.scope.formula_kinds import uses_table
from moivre.documents.scope.in_force import Premises
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.proofs.problems.results import Result
from moivre.proofs.prover import decide, holds_under, try_to_prove
from moivre.proofs.prover.clock import OutOfTime
from moivre.symbolic.contents import parts_of
from moivre.symbolic.node import Node
from moivre.symbolic.work import CLAIM_STEPS, allowance

_MOST_SIGNS = 8
_BRIEF_SEARCH = CLAIM_STEPS // 40
"""For a fix that could only make a claim suspect. Most that exist are found within it."""
_SIGNS_AND_DOTS = re.compile(r"\\ddot|[-+−{}\s]")


def judge_false(link: Link, premises: Premises, obstacle: str | None = None) -> Ruling:
    """``obstacle`` is what stopped a proof of the bare claim, if that was tried."""
    search = witness.find_counterexample(premises.problem)
    found = decide(premises.problem).counterexample if search.tie else search.counterexample
    if found is None:
        if premises.sources or not obstacle:
            obstacle = try_to_prove(premises.problem).reason
        tried = f"it held at {search.held} sample points" if search.held else search.reason
        reason = "; ".join(filter(None, [obstacle, tried]))
        return Ruling(Result.of(premises.problem, "undecided", reason=reason), premises.sources)
    saving: tuple[str, ...] = ()
    with allowance(CLAIM_STEPS // 10, apart=True):
        saving = holds_under(premises.problem)
    result = Result.of(premises.problem, "refuted", counterexample=found, holds_under=saving)
    ruling = Ruling(result, premises.sources)
    excuses = []
    has_wrong_sign = cache(partial(has_a_wrong_sign, premises))
    for rule, excuse in excuses_for(FalseClaim(link, premises, saving)):
        # No fix would matter, but for a sign.
        if excuse.weight == EXCUSES and (excuse.is_firm or not has_wrong_sign()):
            return replace(ruling, doubts=(Doubt(rule, excuse.reason, "none"),))
        excuses.append((rule, excuse))
    with suppress(OutOfTime):  # the counterexample stands without a fix
        is_doubted = any(e.weight in (EXCUSES, STRONG) and not e.about for _, e in excuses)
        is_brief = is_doubted and not has_wrong_sign()
        ruling = _mended(link, premises, ruling, _BRIEF_SEARCH if is_brief else None)
    fix = ruling.result.suggestion
    # The search of the text can miss a wrong sign, which is then still worth a look.
    if not fix and any(e.weight[1] == "none" for _, e in excuses) and has_wrong_sign():
        excuses = [(rule, replace(e, weight=_at_least_suspect(e))) for rule, e in excuses]
    doubts = (Doubt(rule, e.reason, _alarm_left(e, link.text, fix), e.about) for rule, e in excuses)
    return replace(ruling, doubts=tuple(d for d in doubts if d.alarm != "refuted" or not fix))


def _at_least_suspect(excuse: Excuse) -> Weight:
    is_dismissed = excuse.weight[1] == "none" and not excuse.is_firm
    return WARNS if is_dismissed else excuse.weight


def _alarm_left(excuse: Excuse, text: str, fix: str | None) -> Alarm:
    """What is true in the author's sense is seldom a sign, or the dots on ä, from an identity."""
    if fix is None:
        return excuse.weight[1]
    is_telling = _SIGNS_AND_DOTS.sub("", text) == _SIGNS_AND_DOTS.sub("", fix)
    level = ALARMS.index(excuse.weight[0]) + (is_telling and not excuse.is_firm)
    return ALARMS[min(level, len(ALARMS) - 1)]


def has_a_wrong_sign(premises: Premises) -> bool:
    """Whether it would seem to hold with one term negated. This is far quicker than a repair."""
    claim = premises.claim
    if premises.has_a_stray_name:
        return False
    with allowance(CLAIM_STEPS // 40, apart=True):
        for flip in islice(_flips(claim), _MOST_SIGNS):
            for side, other in (claim.args[::-1], claim.args):
                with suppress(ValueError):  # a symbol may refuse the new index
                    flipped = sympy.Eq(put(side, flip), other, evaluate=False)
                    if flipped.lhs != side and witness.likely_holds(
                        premises.problem.about(flipped)
                    ):
                        return True
    return False


def _flips(claim: sympy.Basic) -> Iterator[dict[sympy.Basic, sympy.Expr]]:
    """Each term of a sum negated, but not in an index; then each power of e."""
    parts = dict.fromkeys(e for side in claim.args[::-1] for e in sympy.preorder_traversal(side))
    for total in parts:
        if total.is_Add and not any(total in each.args for each in parts_of(claim, Node)):
            for n, term in enumerate(total.args[1:], 1):
                terms = (*total.args[:n], -term, *total.args[n + 1 :])
                yield {total: sympy.Add(*terms, evaluate=False)}
    for power in parts:
        if isinstance(power, sympy.exp) or (power.is_Pow and power.base == sympy.E):
            yield {power: sympy.exp(-power.exp)}


def with_doubts(link: Link, figures: Ruling) -> Ruling:
    """A worked example whose sides differ, after the reporting rules."""
    if figures.result.counterexample is None or figures.doubts is not None:
        return figures
    excuses = excuses_for(FalseClaim(link, link.scope.bare), in_figures=True)
    doubts = (Doubt(rule, each.reason, each.weight[1], each.about) for rule, each in excuses)
    return replace(figures, doubts=tuple(doubts))


def _mended(link: Link, premises: Premises, ruling: Ruling, steps: int | None) -> Ruling:
    """With a proved correction, if there is one. One that needs no assumption is preferred."""
    ways = [premises]
    if premises.assume and all(map(uses_table, premises.meant.args)):
        ways.insert(0, replace(premises, assumed=()))
    for way in ways:
        if text := correction(link, way, steps):
            result = replace(ruling.result, suggestion=text)
            if way is not premises:
                plain = witness.find_counterexample(way.problem).counterexample
                if plain is None:
                    continue
                result = replace(result, assumptions=(), counterexample=plain)
            return Ruling(result, way.sources, edit_between(link.text, text))
    return ruling
