"""The value of any term: sums and integrals go by antidifferences, each confirmed here."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from moivre.proofs.kernel import calculus, orders, tails
from moivre.proofs.kernel.algebra import Algebra, Names
from moivre.proofs.kernel.certificate import Step
from moivre.proofs.kernel.confirmation import Needs, confirm, confirmed_alone
from moivre.proofs.kernel.forms import Form
from moivre.proofs.kernel.last_survivors import last_age
from moivre.proofs.kernel.ranges import Outlives, Range, Ranges, SplitRange, SplitSteps
from moivre.proofs.kernel.terms import INFINITY, OMEGA, Term, Unproved, add, div, mul, sub

MAX_NESTING = 8

Source = Callable[[str, str, Term], Term]
"""Offers an antidifference for an operation (sum or int), an index and a summand. Not trusted."""


class Expansion(Algebra):
    """An algebra that also knows sums, integrals, derivatives, limits and cases."""

    def __init__(self, room: int, scales: dict[Term, int], source: Source) -> None:
        super().__init__(room, scales)
        self.source = source
        self.ranges = Ranges(self)
        self.steps: dict[Step, None] = {}
        self._needs: dict[Step, Needs] = {}
        self._points_taken = 0
        self.unfolded = False
        self.endless = False
        """Whether ω is infinite, so that a range up to ω has no end."""
        self.inside_l = {OMEGA}
        """Variables on which l depends without showing it."""
        self.law: Callable[..., Form] = self._unknown

    def _op_law(self, names: Names, *operands: Any) -> Form:
        return self.law(names, *operands)

    def _op_let(self, names: Names, name: str, value: Term, body: Term) -> Form:
        return self.value(body, {**names, name: self.value(value, names)})

    def _op_at(self, names: Names, body: Term, *points: tuple[str, str, Term]) -> Form:
        """A derivative at a point: find it for unnamed variables, then give them their values."""
        self._points_taken += 1
        stand_ins = {name: f"#at{self._points_taken}{name}" for _, name, _ in points}
        mark = len(self.conditions)
        inside = {name: self.variable(stand_in) for name, stand_in in stand_ins.items()}
        form = self.value(body, {**names, **inside})
        for _, name, point in points:
            value, recorded = self.value(point, names), self.conditions[mark:]
            del self.conditions[mark:]
            for kind, condition in recorded:
                self.require(kind, self.substitute(condition, stand_ins[name], value))
            form = self.substitute(form, stand_ins[name], value)
        return form

    def _op_given(self, names: Names, body: Term, *conditions: tuple[str, Term]) -> Form:
        for kind, term in conditions:
            self.require(kind, self.value(term, names))
        return self.remembered(body, names)

    def _op_unfolding(self, names: Names, family: str, ordered: Term, definition: Term) -> Form:
        return self.value(definition if self.unfolded else ordered, names)

    def _fixed_order(
        self, family: str, first: Term, order: Form, point: Form, rest: list[Form]
    ) -> Form | None:
        if order.integer is None:
            return None
        term = orders.written_out(family, first, order.integer, "#from")
        names = {"#from": point} | {f"#p{n}": value for n, value in enumerate(rest)}
        return None if term is None else self.value(term, names)

    def _op_binomial(self, names: Names, top: Term, bottom: Term) -> Form:
        a, b = self.value(top, names), self.value(bottom, names)
        if self.classical and b.integer is None and self.ranges.provable(a):
            self.require("whole", a)
            self.require("whole", b)
            if not self.ranges.decide(a - b, False):
                return self.zero
        return orders.binomial(self, a, b)

    def _op_undefined(self, names: Names) -> Form:
        raise Unproved("the cases of a definition leave a gap")

    def _op_if(self, names: Names, test: Any, then: Term, otherwise: Term) -> Form:
        return self.value(then if self._holds(test, names) else otherwise, names)

    def _holds(self, test: Any, names: Names) -> bool:
        kind, *operands = test
        if kind in ("ge", "gt"):
            return self.ranges.decide(self.value(operands[0], names), kind == "gt")
        answers = (self._holds(operand, names) for operand in operands)
        return all(answers) if kind == "and" else any(answers) == (kind == "or")

    def _op_max(self, names: Names, first: Term, second: Term) -> Form:
        return self.ranges.larger(self.value(first, names), self.value(second, names))

    def _op_floor(self, names: Names, argument: Term) -> Form:
        return self.ranges.floor(self.value(argument, names))

    def _require_free(self, name: str) -> None:
        if name in self.inside_l:
            raise Unproved(f"the life table changes with {name}, so the method cannot vary it")

    def _op_diff(self, names: Names, name: str, body: Term) -> Form:
        atom = self.value(name, names).as_atom
        if atom is None or atom.kind != "var":
            raise Unproved(f"the derivative in {name} is taken at a point")
        mark, variable = len(self.conditions), str(atom.term)
        self._require_free(name)
        moving, self.ranges.moving = self.ranges.moving, self.ranges.moving | {variable}
        try:
            form = self.value(body, names)
        finally:
            self.ranges.moving = moving
        stepped = any(k == "whole" and variable in f.variables for k, f in self.conditions[mark:])
        if stepped or variable in self.ranges.whole:
            raise Unproved(f"{name} must be whole, so there is no derivative in it")
        return calculus.derivative(self, form, variable)

    def _op_limit(self, names: Names, name: str, point: Term, body: Term) -> Form:
        self._require_free(name)
        target = None if point == INFINITY else self.value(point, names)
        index = self._new_index()
        mark, facts = len(self.conditions), self.facts
        moving = self.variable(index)
        self.facts = facts.plus(moving - (target or 1), strict=True)
        self.ranges.open.append(Range(index + "limit", self.zero, None, False))
        try:
            form = self.value(body, {**names, name: moving})
            recorded = self.conditions[mark:]
            del self.conditions[mark:]
            for kind, condition in recorded:
                self._require_eventually(kind, condition, index, target)
            mark = len(self.conditions)
            value = calculus.limit(self, form, index, target)
        finally:
            self.facts = facts
            self.ranges.open.pop()
        self.conditions[mark:] = [
            (kind, f) for kind, f in self.conditions[mark:] if calculus.SMALL not in f.variables
        ]
        return value

    def _require_eventually(self, kind: str, form: Form, index: str, target: Form | None) -> None:
        """A condition on the variable of a limit must hold as it nears its target."""
        if index not in form.variables:
            self.require(kind, form)
        elif kind == "whole" and target is None and (slope := form.slope(index)):
            self.require(kind, slope)
            self.require(kind, form - slope * self.variable(index))
        elif kind == "whole":
            raise Unproved("the variable of a limit must be whole")
        elif kind not in ("ne", "positive") and not (
            kind != "alive" and self.facts.implies(form, kind == "gt")
        ):
            slope = form.slope(index)
            if target is None and kind != "alive" and slope:
                self.require("gt", slope)
            else:
                self.require(
                    "gt" if kind == "ge" else kind, calculus.limit(self, form, index, target)
                )

    def _new_index(self) -> str:
        if len(self.ranges.open) >= MAX_NESTING:
            raise Unproved(f"sums and integrals are nested more than {MAX_NESTING} deep")
        return f"#{len(self.ranges.open)}"

    def _op_sum(self, names: Names, name: str, low: Term, high: Term, body: Term) -> Form:
        return self._total(names, name, low, high, body, discrete=True)

    def _op_int(self, names: Names, name: str, low: Term, high: Term, body: Term) -> Form:
        return self._total(names, name, low, high, body, discrete=False)

    def _total(
        self, names: Names, name: str, low: Term, high: Term, body: Term, discrete: bool
    ) -> Form:
        start = self.value(low, names)
        stop = None if high == INFINITY else self.value(high, names) + int(discrete)
        if stop and self.endless and (slope := stop.slope(OMEGA)) and (slope.integer or 0) > 0:
            stop = None
        if stop:
            self.require("ge", stop - start)
            if discrete:
                self.require("whole", stop - start)
        within = Range(self._new_index(), start, stop, discrete)
        mark, depth = len(self.conditions), len(self.ranges.open)
        try:
            return self._over(within, names, name, body)
        except Outlives:
            if not (terms := _multiplied_out(body))[1:]:
                raise
            del self.conditions[mark:], self.ranges.open[depth:]
            return sum((self._over(within, names, name, term) for term in terms), self.zero)

    def _over(self, within: Range, names: Names, name: str, body: Term) -> Form:
        if within.stop and (within.stop - within.start).is_zero:
            return self.zero
        mark, depth = len(self.conditions), len(self.ranges.open)
        if depth == 0:
            self.forget_indices()
        self.ranges.open.append(within)
        try:
            summand = self.remembered(body, {**names, name: self.variable(within.index)})
        except (SplitRange, SplitSteps) as split:
            if split.within is not within:
                raise
            del self.conditions[mark:], self.ranges.open[depth:]
            if isinstance(split, SplitSteps):
                return self.value(_by_steps(within, split.clock, name, body), names)
            parts = ((within.start, split.point), (split.point, within.stop))
            for start, stop in parts if within.discrete else ():
                # The cut was placed for a range with terms, and may lie outside an empty one.
                if stop and not self.ranges.provable(stop - start):
                    self.require("ge", stop - start)
            ranges = (Range(within.index, start, stop, within.discrete) for start, stop in parts)
            return sum((self._over(part, names, name, body) for part in ranges), self.zero)
        if within.stop is None and any(
            self._may_fail(c, within, summand) for c in self.conditions[mark:]
        ):
            raise Unproved("a denominator may vanish inside an infinite sum or integral")
        antidifference, generic = self._antidifference(within, summand), self.zero
        if within.stop is None:
            confirmed = len(self.conditions)
            generic = self.remembered(antidifference, {})
            del self.conditions[confirmed:]
        dies_out = within.stop is None and self._dies_out(within, mark, summand, generic)
        self.ranges.close(mark, summand)
        if dies_out:
            end = self.zero
        elif within.stop:
            end = self.remembered(antidifference, {within.index: within.stop})
        else:
            end = calculus.at_infinity(self, generic, within.index)
        return end - self.remembered(antidifference, {within.index: within.start})

    def _dies_out(self, within: Range, mark: int, summand: Form, antidifference: Form) -> bool:
        """Whether a summand that divides by l ends with the lives, who need not outlast it."""
        below = self.whole(summand.den).atoms
        if not any(atom.kind == "l" and within.index in atom.variables for atom in below):
            return False
        if (age := last_age(self, antidifference, within)) is None:
            return False
        self.conditions[mark:] = [
            (kind, form)
            for kind, form in self.conditions[mark:]
            if kind != "alive" or (form - age).constant not in (0, int(within.discrete))
        ]
        self.require("alive", self.substitute(age, within.index, within.start))
        return True

    def _may_fail(self, condition: tuple[str, Form], within: Range, summand: Form) -> bool:
        """Whether a divisor dies out with the lives while the summand does not."""
        kind, form = condition
        mortal = any(within.index in a.variables and tails.atom_horizons(a) for a in form.atoms)
        if kind != "ne" or not mortal:
            return False
        return not all(tails.horizons(k, within.index) for k, _ in summand.split(within.index))

    def _antidifference(self, within: Range, summand: Form) -> Term:
        """Ask the source, and confirm its answer."""
        index = within.index
        operation = "sum" if within.discrete else "int"
        step = Step(operation, index, summand.term, self.source(operation, index, summand.term))
        if self.ranges.open[1:] or not confirmed_alone(self, step, self._needs):
            confirm(self, step, summand)
        self.steps[step] = None
        return step.antidifference


def _multiplied_out(term: Term) -> list[Term]:
    """The terms of a sum, or of a product that has a sum as one factor."""
    match term:
        case ("add", *terms):
            return terms
        case ("mul", *factors):
            for place, factor in enumerate(factors):
                if (terms := _multiplied_out(factor))[1:]:
                    return [mul(*factors[:place], each, *factors[place + 1 :]) for each in terms]
    return [term]


def _by_steps(within: Range, clock: Form, name: str, body: Term) -> Term:
    """An integral as a sum of integrals, one for each whole value that a linear clock passes."""
    slope = clock.slope(within.index)
    assert slope is not None
    offset = clock - slope * clock.ring.variable(within.index)
    first = (slope * within.start + offset).term
    last = (slope * within.stop + offset - 1).term if within.stop else INFINITY
    tick, part = f"{within.index}tick", f"{within.index}part"
    time = add(div(sub(add(first, tick), offset.term), slope.term), part)
    one_step = ("int", part, 0, div(1, slope.term), ("let", name, time, body))
    count = last if last == INFINITY else sub(last, first)
    return ("given", ("sum", tick, 0, count, one_step), ("whole", first))
