"""Worked examples: does a printed figure agree, within the rounding of its printed inputs?"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import Literal

import sympy

from moivre.documents.deducing.facts import stand_in
from moivre.documents.findings import ALARMS, Alarm, Doubt
from moivre.documents.judging.figure_fixes import (
    Edit,
    is_typo,
    right_figure,
    slip_in_working,
    with_edit,
)
from moivre.documents.judging.fixes import edit_between
from moivre.documents.judging.from_data import DEDUCED, Sides, from_data
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.rounding import agreement, digits_of, lone_figure, printed_result
from moivre.documents.judging.valuation import Estimate, NoValue, estimate
from moivre.documents.scope.bases import Basis, bases, guessed_bases
from moivre.documents.scope.formula_kinds import amounts, is_arithmetic, is_symbol, uses_table
from moivre.documents.scope.knowledge import put
from moivre.documents.worked_evidence import DIFFER, IN_A_TABLE
from moivre.proofs.problems.results import Counterexample, Result
from moivre.symbolic import OMEGA, Deaths, Survivors, YearsLived
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import free_letters
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.notation import Member
from moivre.symbolic.statuses import Transition, WithCauses

__all__ = ["judge_cell", "judge_figures", "lone_figure", "with_the_data"]

_STALE = 0.05  # a larger gap is more likely a value from another example than a slip
_FAR = 0.25
_NO_CHANCE = 2e-4  # a guess that fits so closely is no coincidence
_UNITS = (100, 1000, 0.01, 0.001, 1e6, 1e-6)
_RADIX_BOUND = (Column, Survivors, Deaths, YearsLived)
_CLOSE = 2e-4
_NEAR = "a little more than the printed rounding explains; a step may have been rounded"
_NOT_SMOOTH = (sympy.Piecewise, sympy.Min, sympy.Max, sympy.Abs, sympy.floor, Moment)
_GIVEN = "it is one of the values given"


def judge_figures(link: Link) -> Ruling | NoValue:
    """Compare the two sides as numbers: on each basis in force, and on the figures given."""
    found = _compared(link)
    if isinstance(found, NoValue):
        return found
    left, right = found
    fit = agreement(link, left, right)
    if fit == "agrees":
        return _ruling(link, "computed", left, right)
    is_close = fit == "nearly" and _gap(left, right) < _CLOSE
    if _is_in_round_figures(link, left.value):
        return _approximate(link, left, right, "it is rounded to a round figure")
    if link.sign.relation == "≈" or (is_close and not link.cued("table cell")):
        return _approximate(link, left, right, _NEAR if is_close else "")
    return _difference(link, left, right)


def judge_cell(link: Link) -> Ruling:
    """A figure in a printed table is data, unless the basis or the other figures settle it."""
    ruling = judge_figures(link)
    if isinstance(ruling, NoValue):
        return link.rule("definition", _GIVEN)
    is_repeated = any(each.text == link.text for each in link.known.statements("working"))
    if is_repeated and ruling.verdict != "computed":
        return link.rule("definition", _GIVEN)
    if ruling.alarm == "none":
        is_given = ruling.verdict != "computed" and (link.cued("supposed") or link.cued("data"))
        return link.rule("definition", _GIVEN) if is_given and ruling.gap > _STALE else ruling
    column = Doubt(IN_A_TABLE, "", "refuted", about=re.sub(r"[\d.]+", "", link.text_of(link.left)))
    return replace(ruling, doubts=(column,))


def with_the_data(link: Link, ruling: Ruling) -> Ruling:
    """For what looked like a definition or had no verdict: the figures given may settle it."""
    if ruling.verdict not in ("definition", "undecided", "unread") or ruling.alarm != "none":
        return ruling
    if ruling.verdict == "definition" and _is_given(link):
        return ruling
    if ruling.gap or not link.known.statements("working") or is_arithmetic(link.claim):
        return ruling
    found = _from_data(link)
    if found is None:
        return ruling
    if agreement(link, *found) == "agrees":
        return _ruling(link, "computed", *found)
    is_new = _gap(*found) > _STALE or link.cued("data")
    if link.sign.relation != "=" or (ruling.verdict == "definition" and is_new):
        return ruling
    false = _difference(link, *found, at_most="suspect")
    return false if false.alarm != "none" or ruling.verdict == "unread" else ruling


def _is_given(link: Link) -> bool:
    return link.cued("supposed") and not link.cued("table cell")


@lru_cache(maxsize=16)
def _from_data(link: Link, looks_ahead: bool = True) -> Sides | None:
    return from_data(link, looks_ahead=looks_ahead)


def _compared(link: Link) -> Sides | NoValue:
    """Sides that agree if any do, and else the nearest."""
    differing: list[Sides] = []
    missing = NoValue("")
    in_force = bases(link.known, link.claim, link.scope.assumed)
    for basis in in_force:
        try:
            sides = _estimates(link, basis)
        except NoValue as obstacle:
            missing = missing if str(missing) else obstacle
            continue
        if agreement(link, *sides) == "agrees":
            return sides
        differing.append(sides)
    open_steps = (_at_any_time(link, each) for each in in_force if not differing)
    for sides in chain(
        filter(None, open_steps), _by_other_means(link, in_force[0], bool(differing))
    ):
        if agreement(link, *sides) == "agrees":
            return sides
        is_table = any(left.table for left, _ in differing)
        differing = [sides] if link.cued("table cell") and not is_table else [*differing, sides]
    return min(differing, key=lambda sides: round(_gap(*sides), 4), default=missing)


def _by_other_means(link: Link, basis: Basis, has_value: bool) -> Iterator[Sides]:
    """A basis that the text does not state may confirm a figure, and never refutes one."""
    printed = printed_result(link)
    if is_arithmetic(link.claim) or (printed and _is_given(link)):
        return
    deduced = _from_data(link, False) if has_value and basis.table else _from_data(link)
    if deduced is None and not has_value and basis.has_mortality and amounts(link.claim):
        deduced = from_data(link, basis)
    if deduced:
        yield deduced
    if max(map(digits_of, (*link.left.figures, *link.right.figures)), default=0) < 3:
        return
    for guess in guessed_bases(link.known, link.claim, basis, link.chain.figures):
        try:
            left, right = _estimates(link, guess)
        except NoValue:
            continue
        allowed = left.spread + right.spread + (float(printed.unit) if printed else 0)
        size = min(abs(left.value), abs(1 - left.value) * 5)
        is_telling = allowed <= _NO_CHANCE * size * (10 if guess.table == basis.table else 1)
        if is_telling and agreement(link, left, right) == "agrees":
            yield left, right


def _at_any_time(link: Link, basis: Basis) -> Sides | None:
    """A step in figures that leaves a variable open on both sides: the worse of two points."""
    shared = free_letters(link.left.value) & free_letters(link.right.value)
    letters = [each for each in shared - {link.known.rate, OMEGA} if not link.known.meanings(each)]
    if not (letters and link.has_decimals) or link.claim.has(*_NOT_SMOOTH):
        return None
    found = []
    for trial in (0, 1):
        values = {letter: stand_in(letter, trial) for letter in letters}
        with suppress(ValueError):  # it has no value, or a symbol refuses the number
            left, right = (replace(m, value=put(m.value, values)) for m in (link.left, link.right))
            found.append(_estimates(replace(link, left=left, right=right), basis))
    for sides in found:
        if agreement(link, *sides) != "agrees":
            sides[0].cautions.append(f"it may be an equation for {min(map(str, letters))}")
            return sides if link.chain.members[2:] and not uses_table(link.claim) else None
    return found[0] if found[1:] else None


def _estimates(link: Link, basis: Basis) -> Sides:
    printed = printed_result(link)
    left, right = (
        estimate(member, link.known, basis, printed, is_result=lone_figure(member) is not None)
        for member in (link.left, link.right)
    )
    if printed and (left.is_copy or right.is_copy):
        raise NoValue("it repeats a value given before")
    return left, right


def _difference(link: Link, left: Estimate, right: Estimate, at_most: Alarm = "refuted") -> Ruling:
    """The rest of the chain, or a slip that explains it, removes a doubt about the values."""
    members = link.chain.members
    before, after = members[: members.index(link.left)], members[members.index(link.right) + 1 :]
    is_exact = all(sign.relation == "=" for sign in link.chain.signs)
    is_near = agreement(link, left, right) == "nearly"
    is_bridged = is_exact and not is_near and any(_agree(link, link.left, m) for m in after[:2])
    is_bridged = is_bridged and not amounts(link.right.value)
    left_is_odd = is_exact and not is_near and any(_agree(link, m, link.right) for m in before[-2:])
    edit = None if is_near else _slip(link, left, right)
    doubts = [*_doubts_of_reading(link, left, right)]
    if not (is_bridged or (left_is_odd and is_arithmetic(link.left.value))):
        doubts += _doubts_of_values(link, left, right, bool(edit))
        doubts += [(at_most, "it may give its left side a new value")] * (at_most != "refuted")
    alarm, doubt = min(doubts, key=lambda each: ALARMS.index(each[0]), default=("refuted", ""))
    if alarm == "none":
        return _ruling(link, "undecided", left, right, doubt)
    ruling = _ruling(link, "undecided" if doubt else "refuted", left, right, doubt, is_false=True)
    if not (edit or left_is_odd) and _is_the_figure_at_fault(link, left.value, right.value):
        edit = right_figure(link, link.right, left.value)
        if not (edit or is_bridged) and is_symbol(link.right.value):
            edit = right_figure(link, link.left, right.value)
    if edit is None:
        return ruling
    text = with_edit(link, edit)
    result = replace(ruling.result, suggestion=text)
    return replace(ruling, result=result, edit=edit_between(link.text, text))


def _is_the_figure_at_fault(link: Link, left: float, right: float) -> bool:
    """Far from its figure, it is more often the working that was mistyped."""
    is_subject = link.left is link.chain.members[0] and not is_arithmetic(link.left.value)
    allowed = _FAR if is_arithmetic(link.claim) else _STALE
    return is_subject or abs(abs(left) - abs(right)) <= allowed * abs(left)


def _agree(link: Link, first: Member, second: Member) -> bool:
    if first.value is None or second.value is None:
        return False
    across = replace(link, left=first, right=second)
    found = _compared(across)
    return not isinstance(found, NoValue) and agreement(across, *found) == "agrees"


def _slip(link: Link, left: Estimate, right: Estimate) -> Edit | None:
    for member, other, true in ((link.right, link.left, left), (link.left, link.right, right)):
        figure = lone_figure(other)
        allowed = float(figure.unit) / 2 if figure else true.spread
        with_figures = replace(true, figures=[*left.figures, *right.figures])
        if edit := slip_in_working(link, member, with_figures, allowed):
            return edit
    return None


def _doubts_of_reading(link: Link, left: Estimate, right: Estimate) -> Iterator[tuple[Alarm, str]]:
    """Why a difference may be no slip, whatever the values are."""
    reasons = [doubt.reason for doubt in (*link.left.doubts, *link.right.doubts)]
    if link.cued("table cell"):  # its row says that the index is an age
        reasons = [each for each in reasons if not each.endswith("at that age")]
    if agreement(link, left, right) == "nearly":
        reasons.insert(0, _NEAR)
    if right.value and any(abs(left.value / right.value / unit - 1) < 2e-3 for unit in _UNITS):
        reasons.append("they differ by a power of ten, perhaps of the unit")
    if _is_a_running_total(link, left):
        reasons.append("the right side seems to go on from the left, as a running total does")
    if link.cued("guessed layout"):
        reasons.append("it is not clear where this formula begins or ends")
    if link.cued("questioned") or (link.cued("supposed") and not link.cued("table cell")):
        reasons.append("the text does not assert it")
    if link.cued("approximation") and uses_table(link.claim):
        reasons.append("the text speaks of an approximation")
    return (("none", reason) for reason in reasons)


def _is_a_running_total(link: Link, left: Estimate) -> bool:
    """As in 100 * 1.05 = 105 + 20 = 125, where the sign means "which gives"."""
    figures = sorted(link.right.figures, key=lambda each: each.start)
    goes_on = link.right is not link.chain.members[-1] and is_arithmetic(link.claim)
    if not (goes_on and figures[1:] and figures[0].start == link.right.start):
        return False
    return bool(abs(figures[0].value - left.value) <= left.spread + figures[0].unit / 2)


def _is_in_round_figures(link: Link, value: float) -> bool:
    """Whether the result is printed to the nearest ten, hundred or more, with two digits left."""
    printed = lone_figure(link.right)
    if printed is None or printed.unit != 1 or digits_of(printed) < 2 or link.cued("table cell"):
        return False
    zeros = len(str(abs(printed.value))) - digits_of(printed)
    return zeros > 0 and round(value, -zeros) == int(printed.value)


def _doubts_of_values(
    link: Link, left: Estimate, right: Estimate, is_explained: bool
) -> Iterator[tuple[Alarm, str]]:
    """Why the author may have had other values in mind."""
    is_slip = is_explained or _is_mistyped(link, left.value)
    yield from (("suspect" if is_slip else "none", each) for each in (*left.doubts, *right.doubts))
    yield from (("suspect", each) for each in left.cautions if each != DEDUCED or not is_slip)
    is_named = left.table and not (link.known.job.declared.table or link.cued("table cell"))
    if is_named and _gap(left, right) > _STALE and not is_slip:
        yield "suspect", f"the text may not mean {left.table} here"
    on_a_law = left.on_a_law or right.on_a_law
    if on_a_law and link.claim.has(WithCauses, Transition):
        yield "suspect" if is_slip else "none", "the text may have other causes or moves too"
    if (left.table or on_a_law) and any(isinstance(side, _RADIX_BOUND) for side in link.claim.args):
        yield "suspect" if is_slip else "none", "it depends on the radix of the table"
    is_step = not printed_result(link)
    unlike = _gap(left, right) > _STALE or not any(map(is_symbol, link.claim.args))
    is_stale = is_step and unlike
    if (left.borrowed or right.borrowed) and is_stale and not (is_slip or link.cued("table cell")):
        alarm: Alarm = "none" if amounts(link.claim) else "suspect"
        yield alarm, "the values that the text gave earlier may not be meant here"


def _is_mistyped(link: Link, value: float) -> bool:
    """Whether a long figure is the right one but for a digit that is not among its last two."""
    typed = lone_figure(link.right)
    if typed is None or not 1000 < abs(value / typed.unit) < 1e15:
        return False
    meant = replace(typed, value=round(value / float(typed.unit)) * typed.unit)
    return abs(meant.value - typed.value) > 30 * typed.unit and is_typo(typed, meant)


def _gap(left: Estimate, right: Estimate) -> float:
    return abs(left.value - right.value) / (abs(left.value) or abs(right.value) or 1)


def _approximate(link: Link, left: Estimate, right: Estimate, why: str) -> Ruling:
    ruling = _ruling(link, "approximate", left, right, why)
    return replace(ruling, result=replace(ruling.result, error=ruling.gap))


def _ruling(
    link: Link,
    verdict: Literal["computed", "approximate", "undecided", "refuted"],
    left: Estimate,
    right: Estimate,
    doubt: str = "",
    is_false: bool = False,
) -> Ruling:
    shown = [f"{each.value:.10g}" for each in (left, right)]
    example = Counterexample({}, left.table or right.table, *shown) if is_false else None
    reason = f"the sides are {shown[0]} and {shown[1]}{doubt and ': '}{doubt}"
    if is_false:
        reason = f"{DIFFER}{doubt and ', but '}{doubt}"
    assumptions = left.assumptions or right.assumptions
    result = Result(
        link.claim, verdict, assumptions=assumptions, counterexample=example, reason=reason
    )
    alone = verdict == "computed" and is_arithmetic(link.claim)
    rests_on = (*assumptions, *left.rests_on, *right.rests_on)
    return Ruling(result, rests_on, self_contained=alone, gap=_gap(left, right))
