"""The two sides of a claim, as far as the figures of its exercise or table settle them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

import sympy

from moivre.documents.deducing.deduction import Deduction, deductions
from moivre.documents.deducing.facts import stated_facts
from moivre.documents.deducing.solving import Deduced, Fact, Side
from moivre.documents.jobs import Stated
from moivre.documents.judging.links import Link
from moivre.documents.judging.rounding import (
    agreement,
    digits_of,
    lone_figure,
    printed_result,
    rounding_of,
)
from moivre.documents.judging.valuation import BETWEEN_AGES, Estimate, NoValue, estimate
from moivre.documents.scope.bases import Basis
from moivre.documents.scope.formula_kinds import (
    amounts,
    is_arithmetic,
    is_between_ages,
    is_name,
    uses_table,
)
from moivre.symbolic import Death, Deaths, Survival, Survivors, YearsLived
from moivre.symbolic.contents import parts_of
from moivre.symbolic.model import BY_CAUSE, FRACTIONAL_AGE
from moivre.symbolic.notation import Figure, Member
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.work import CLAIM_STEPS, allowance

_LIFELONG, _YEARLY = "constant-force", "constant-force-yearly"
_WITHIN_YEAR = (_LIFELONG, *FRACTIONAL_AGE, *BY_CAUSE)
_MOST_WORK = CLAIM_STEPS // 20
_WORK_FOR_A_CELL = CLAIM_STEPS // 80
_AROUND_A_CELL = 40
_NEAREST = 12  # cells
DEDUCED = "the other value is deduced from figures that may not all be meant here"
_COUNTED = (Survivors, Deaths, Survival, Death)
_ROUGHEST = 0.1
_SAME = 2e-3  # relative, of two ways to one value

Sides = tuple[Estimate, Estimate]


def from_data(link: Link, basis: Basis | None = None, looks_ahead: bool = True) -> Sides | None:
    """Sides that agree by some way through the figures; failing that, sides that differ by all.

    With a ``basis``, what it can value is taken from it.
    """
    facts = [f for f in stated_facts(link.known) if looks_ahead or f.source.reach != "later"]
    if not (facts or link.has_decimals) or link.claim.has(sympy.Piecewise):
        return None
    said = sorted(link.scope.assumed, key=lambda each: not each.in_force)
    names = [name for each in said for name in each.names if name in _WITHIN_YEAR]
    if link.cued("table cell"):  # a law values cells by itself, and here they meet each other
        names = [name for name in names if name != _LIFELONG]
    first = names[0] if names and any(e.in_force and names[0] in e.names for e in said) else None
    others = [_YEARLY if name == _LIFELONG else name for name in names]
    assumptions = [first, *[None] * (first == _LIFELONG), *others * is_between_ages(link.claim)]
    differing: list[Sides] = []
    work = _MOST_WORK
    if link.cued("table cell"):  # a table may have thousands
        facts, work = facts[-_AROUND_A_CELL:], _WORK_FOR_A_CELL
    if link.cued("table cell") and len(facts) > _NEAREST:  # for speed
        nearest = _Attempt(link, facts[-_NEAREST:], first, basis)
        with allowance(work // 3, apart=True) as allowed:
            for sides, agrees in islice(nearest.ways(), 1):
                if agrees:
                    return sides
        if allowed.ran_out:
            return None
    for assumption in dict.fromkeys(assumptions):
        with allowance(work, apart=True) as allowed:
            for sides, agrees in _Attempt(link, facts, assumption, basis).ways():
                if agrees and not (link.cued("table cell") and _cannot_tell(sides, differing)):
                    return sides
                differing += [sides] * (not agrees and assumption in (first, None))
        if allowed.ran_out:  # another way might have agreed
            return None
    if not differing:
        return None
    left, right = differing[0]
    size = max(abs(left.value), abs(right.value))
    gaps = [each.value - other.value for each, other in differing]
    if max(gaps) - min(gaps) > _SAME * size + 2 * max(each.widest for each, _ in differing):
        left.doubts.append("the figures that the text gives do not agree with each other")
    return left, right


def _cannot_tell(sides: Sides, differing: list[Sides]) -> bool:
    """Whether a way is so rough that it fits both the printed figure and the one deduced before."""
    left, right = sides
    gaps = (abs(left.value - right.value - one.value + other.value) for one, other in differing)
    return any(gap <= left.spread for gap in gaps)


class _Attempt:
    def __init__(
        self, link: Link, facts: list[Fact], assumption: str | None, basis: Basis | None
    ) -> None:
        self._link, self._facts, self._assumption, self._basis = link, facts, assumption, basis
        self._printed = printed_result(link)
        self._valued: list[Estimate] = []
        printed = (fact.right.figures for fact in facts if link.cued("table cell"))
        self._cells = {(each[0].value, each[0].unit) for each in printed if len(each) == 1}
        self._cells.discard((sympy.S.One, sympy.S.One))

    def ways(self) -> Iterator[tuple[Sides, bool]]:
        link = self._link
        left, right = (
            Side(member.value, () if lone_figure(member) else member.figures)
            for member in (link.left, link.right)
        )
        claim = Fact(left, right, Stated(link.text, "local"))
        givens = {fact.source.text for fact in self._facts if fact.source.supposed}
        known_value = self._value if self._basis else None
        rounding = partial(self._rounding, True)
        for way in deductions(
            claim, self._facts, link.known, self._assumption, rounding, known_value
        ):
            if self._is_copy(way):
                return
            has_data = any(f.left.figures or f.right.figures for f in way.first.facts)
            is_given = any(fact.source.text in givens for fact in way.first.facts) or way.values
            if not (has_data or link.has_decimals or is_given) or math.isnan(way.first.left):
                continue
            if self._agrees(way.first, way) and self._agrees(way.again(), way):
                one, other = sides = self._sides(way.first, way)
                is_rough = one.spread - way.first.noise > _ROUGHEST * abs(one.value)
                if is_rough and one.value * other.value:
                    return  # almost any figure would agree
                yield sides, True
            elif way.first.is_fixed and has_data and _is_the_same(way.first, way.again()):
                yield self._sides(way.first, way), False

    def _value(self, symbol: sympy.Expr) -> float | None:
        with suppress(NoValue):
            if self._basis and uses_table(symbol):
                found = estimate(Member(0, 0, symbol), self._link.known, self._basis, None, False)
                self._valued.append(found)
                return found.value
        return None

    def _is_copy(self, way: Deduction) -> bool:
        """A value that is just given again, or given anew, is no step."""
        link, facts = self._link, way.first.facts
        if len(facts) == 1 and not any(map(is_arithmetic, link.claim.args)):
            return set(link.claim.args) <= set(link.known.members_of(facts[0].source.text))
        if len(link.chain.members) > 2 or len(facts) != 1 or not lone_figure(link.right):
            return False
        members = link.known.members_of(facts[0].source.text)
        is_datum = len(members) == 2 and len(facts[0].right.figures) == 1
        return is_datum and members[0] == link.left.value and is_arithmetic(members[1])

    def _rounding(self, is_likely: bool, figure: Figure) -> float:
        """Any figure of a printed table may be rounded, but for a rate such as 0.05."""
        looks_rounded, could_be = rounding_of(figure, self._printed)
        could_be = looks_rounded or (could_be and digits_of(figure) > 2)  # short data are exact
        is_rate = figure.unit == sympy.Rational(1, 100) and figure.value < 0.2
        if (figure.value, figure.unit) in self._cells and not is_rate:
            looks_rounded = could_be = True
        return float(figure.unit) * (looks_rounded / 2 if is_likely else could_be)

    def _agrees(self, found: Deduced, way: Deduction) -> bool:
        left, right = self._sides(found, way)
        size = max(abs(left.value), abs(right.value))
        is_settled = found.freedom <= left.spread + 1e-9 * size
        return is_settled and agreement(self._link, left, right) == "agrees"

    def _sides(self, found: Deduced, way: Deduction) -> Sides:
        link, sources = self._link, way.sources
        left = Estimate(
            found.left,
            found.spread(partial(self._rounding, True)) + 1e-9 * abs(found.left) + found.noise,
            found.spread(partial(self._rounding, False)),
            rests_on=[each.text for each in sources],
            borrowed=bool(sources),
            figures=[f for fact in found.facts for f in (*fact.left.figures, *fact.right.figures)],
        )
        for valued in self._valued:
            left.rests_on += valued.rests_on
            left.doubts += valued.doubts
            left.spread += abs(found.left) * valued.spread / (abs(valued.value) or 1)
        formulas = [side.formula for fact in found.facts for side in (fact.left, fact.right)]
        formula = sympy.Tuple(link.claim, *formulas)
        is_within = is_between_ages(formula) or formula.has(YearsLived)
        if self._assumption and (is_within or self._assumption == _LIFELONG):
            left.assumptions = (self._assumption,)
        elif is_within:
            left.doubts.append(BETWEEN_AGES)
        if any(each.reach in ("outer", "closed") for each in sources):
            left.doubts.append("it takes values from another section")
        if self._assumption == _LIFELONG and formula.has(Survivors):
            left.doubts.append("the force may be constant only within each year")
        if any(not is_arithmetic(f.left.formula) and _is_general(f) for f in found.facts):
            left.doubts.append("it rests on a formula of the text")
        is_plain = all(each.text.count("=") == 1 for each in sources) and not amounts(formula)
        is_plain = is_plain and all(isinstance(e, _COUNTED) for e in parts_of(formula, LifeSymbol))
        if not (link.cued("table cell") or (is_plain and lone_figure(link.right))):
            left.cautions.append(DEDUCED)
        if any(each.reach == "custom" for each in sources):
            left.cautions.append("the text may have more causes than it names")
        return left, Estimate(found.right)


def _is_general(fact: Fact) -> bool:
    """Neither a value nor a definition. If it is false, it forces an absurd table."""
    return not (is_arithmetic(fact.right.formula) or is_name(fact.left.formula))


def _is_the_same(first: Deduced, second: Deduced) -> bool:
    pairs = ((first.left, second.left), (first.right, second.right))
    return second.is_fixed and all(
        math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in pairs
    )
