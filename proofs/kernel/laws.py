"""What the assumptions on mortality say about l and its tails."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Any

from moivre.proofs.kernel import ageing, calculus, tails
from moivre.proofs.kernel.algebra import Names
from moivre.proofs.kernel.certificate import Choices
from moivre.proofs.kernel.expansion import Expansion
from moivre.proofs.kernel.forms import Form
from moivre.proofs.kernel.lowering import lower, lower_condition
from moivre.proofs.kernel.terms import (
    INFINITY,
    OMEGA,
    Term,
    Unproved,
    add,
    div,
    mark_of,
    mul,
    sub,
    subterms,
)
from moivre.proofs.kernel.unfolding import law_mark
from moivre.symbolic import laws
from moivre.symbolic.laws import NAMED_LAWS, Law

AGE = str(lower(laws.AGE))
RADIX = "#radix"
"""l at the first age of a law."""
MAX_YEARS = 4


def under_law(term: Any, marked: tuple[str, ...] = ("l", "tail")) -> Any:
    """The term with each l and each tail marked for the assumption to spell out."""
    if not isinstance(term, tuple):
        return term
    if term[:1] == ("tail",):
        return ("law", *term) if "tail" in marked else term
    if term[:2] in (("ordered", "column"), ("unfolding", "column")):
        raise Unproved("a column of symbolic order is not spelt out under an assumption")
    parts = tuple(under_law(part, marked) for part in term)
    return ("law", *parts) if term[:1] == ("l",) else parts


def with_select_period(term: Any, years: int) -> Any:
    """The term with each select l made the ultimate one, from so many years after selection."""
    if not isinstance(term, tuple):
        return term
    parts = tuple(with_select_period(part, years) for part in term)
    match parts:
        case ("l", order, age, selected_at):
            return ("if", ("ge", sub(age, add(selected_at, years))), ("l", order, age), parts)
    return parts


class Assumption(ABC):
    """Gives the marked operations their values in one expansion."""

    def __init__(self, expansion: Expansion, choices: Choices) -> None:
        self.algebra, self.choices = expansion, choices

    def __call__(self, names: Names, operation: str, *operands: Any) -> Form:
        algebra = self.algebra
        if operation == "l":
            order, *ages = operands
            age, *selected = (algebra.value(term, names) for term in ages)
            if not self._speaks_of(("l", *operands)):
                return algebra.survivors(order, age, *selected)
            return self._survivors(order, age, selected)
        index, kernel, step, start = operands
        mark = len(algebra.conditions)
        plain = algebra.value(kernel, {name: v for name, v in names.items() if name != index})
        del algebra.conditions[mark:]
        tail = _Tail(index, kernel, plain, algebra.value(step, names), algebra.value(start, names))
        is_known = all(map(self._speaks_of, subterms(kernel)))
        return algebra.value(self._tail(tail) if is_known else tail.opaque(tail.start.term), names)

    def _speaks_of(self, term: Term) -> bool:
        """False for the atom of a cause or a state that the assumption says nothing of."""
        return not mark_of(term)

    @abstractmethod
    def _survivors(self, order: int, age: Form, selected: list[Form]) -> Form: ...

    @abstractmethod
    def _tail(self, tail: _Tail) -> Term:
        """A tail as sums and integrals in which the assumption can be used."""

    def _derived(self, curve: Term, order: int, point: Form) -> Form:
        """A derivative of a curve in AGE, at a point."""
        algebra, mark = self.algebra, len(self.algebra.conditions)
        form = algebra.value(curve, {})
        algebra.conditions[mark:] = [
            c for c in algebra.conditions[mark:] if AGE not in c[1].variables
        ]
        for _ in range(order):
            form = calculus.derivative(algebra, form, AGE)
        return algebra.substitute(form, AGE, point)


class _Tail:
    def __init__(self, index: str, kernel: Term, plain: Form, step: Form, start: Form) -> None:
        self.index, self.kernel, self.plain = index, kernel, plain
        self.step, self.start = step, start
        self.gaps = sorted((gap.term for gap in tails.offsets(plain, index)), key=repr)

    def opaque(self, start: Term) -> Term:
        return ("tail", self.index, self.kernel, self.step.term, start)

    def between(self, low: Term, length: Term) -> Term:
        """T(low) - T(low + length)."""
        count = f"{self.index}count"
        offset = count if self.step.is_zero else mul(count, self.step.term)
        body = ("let", self.index, add(low, offset), under_law(self.kernel))
        if self.step.is_zero:
            return ("int", count, 0, length, body)
        last = length if length == INFINITY else sub(div(length, self.step.term), 1)
        return ("sum", count, 0, last, body)


class ByFormula(Assumption):
    """l from the formula of each life's law, up to its last age."""

    def __init__(self, expansion: Expansion, choices: Choices, stated: Sequence[Law]) -> None:
        super().__init__(expansion, choices)
        self.laws = stated

    def _number(self, selected: Sequence[Form]) -> int:
        marks = [lower(law_mark(number)) for number in range(len(self.laws))]
        return marks.index(selected[0].term) if marks[1:] else 0

    def _survivors(self, order: int, age: Form, selected: list[Form]) -> Form:
        algebra, law = self.algebra, self.laws[number := self._number(selected)]
        if law.last_age is not None:
            left = algebra.value(lower(law.last_age), {}) - age
            if algebra.ranges.provable(-left):
                return algebra.zero
            algebra.require("gt" if order else "ge", left)
        elif OMEGA in age.variables:
            raise Unproved("there is no last age under this law")
        first, curve = lower(law.first_age), lower(law.formula)
        if first != 0:
            algebra.require("ge", age - algebra.value(first, {}))
        if law.quantity == "force":
            alive: Term = ("exp", mul(-1, ("int", AGE, first, AGE, curve)))
            curve, order = (mul(-1, curve, alive), order - 1) if order else (alive, 0)
        if law.quantity != "survivors":
            curve = mul(f"{RADIX}{number or ''}", curve)
        curve = ("given", curve, *(c for each in law.conditions for c in lower_condition(each)))
        return self._derived(curve, order, age) if order else algebra.value(curve, {AGE: age})

    def _tail(self, tail: _Tail) -> Term:
        algebra, lengths = self.algebra, []
        gaps = [(0, gap) for gap in tail.gaps]
        if self.laws[1:]:
            lives = [atom.parts[1:] for atom in tail.plain.atoms if atom.kind == "l"]
            ages = [
                (self._number(mark), age - algebra.variable(tail.index)) for age, *mark in lives
            ]
            gaps = [(number, gap.term) for number, gap in ages if gap.term in tail.gaps]
        if not gaps:
            return tail.opaque(tail.start.term)
        for number, gap in gaps:
            if (last := self.laws[number].last_age) is not None:
                lengths.append(algebra.value(sub(lower(last), gap), {}) - tail.start)
        if not lengths:
            return tail.between(tail.start.term, INFINITY)
        length = -reduce(algebra.ranges.larger, (-length for length in lengths))
        if algebra.ranges.provable(-length):
            return 0
        if not tail.step.is_zero and (count := (length / tail.step).constant) is not None:
            length = tail.step * int(count.ceil())
        return tail.between(tail.start.term, length.term)


class ByName(ByFormula):
    """A named law, with what is known of its tails."""

    def __init__(self, expansion: Expansion, choices: Choices, name: str) -> None:
        super().__init__(expansion, choices, [NAMED_LAWS[name]])
        self.name = name

    def _tail(self, tail: _Tail) -> Term:
        algebra, index, begin = self.algebra, tail.index, tail.start.term
        if self.name == "de-moivre":
            gap = tail.gaps[self.choices.oldest % len(tail.gaps)] if tail.gaps else 0
            return tail.between(begin, sub(sub(OMEGA, gap), begin))
        if not (tail.gaps and tail.step.is_zero):
            return tail.opaque(begin)
        mark = len(algebra.conditions)
        reduced = ageing.reduced_integral(algebra, index, tail.plain, tail.start, self.name)
        algebra.conditions[mark:] = [
            c for c in algebra.conditions[mark:] if index not in c[1].variables
        ]
        spelt_out: Term = under_law(reduced.term, marked=("l",))
        return spelt_out


class WithinYear(Assumption):
    """l between whole ages, from its values at the two ends of the year."""

    def __init__(self, expansion: Expansion, choices: Choices, name: str, rate: Term) -> None:
        super().__init__(expansion, choices)
        self.name, self.rate = name, rate
        self.is_linear = name in ("udd", "due")

    def _speaks_of(self, term: Term) -> bool:
        return mark_of(term)[:2] in ("", "@D", "@Y")

    def _curve(self, now: Term, following: Term) -> Term:
        """l after the fraction AGE of a year."""
        before, growth = sub(1, AGE), add(1, self.rate)
        if self.name == "udd":
            return add(mul(before, now), mul(AGE, following))
        if self.name == "due":
            endowment = add(mul(before, now), mul(AGE, div(following, growth)))
            return mul(("pow", growth, AGE), endowment)
        if self.name == "balducci":
            return div(mul(now, following), add(mul(before, following), mul(AGE, now)))
        return mul(now, ("pow", div(following, now), AGE))

    def _survivors(self, order: int, age: Form, selected: list[Form]) -> Form:
        algebra, (year, point) = self.algebra, self._split(age)
        ends = [("l", 0, y.term, *(s.term for s in selected)) for y in (year, year + 1)]
        if point.is_zero and order == 0:
            return algebra.value(ends[0], {})
        # An age that falls meets the corner of l at the start of the year.
        falling = any(c < 0 for monomial, c in (point.laurent() or {}).items() if monomial)
        algebra.require("gt" if order and falling else "ge", point)
        algebra.require("gt" if order else "ge", -point + 1)
        if not self.is_linear:
            algebra.require("alive", year + 1)
        return self._derived(self._curve(*ends), order, point)

    def _split(self, age: Form) -> tuple[Form, Form]:
        """An age as whole years and a fraction."""
        algebra, ranges = self.algebra, self.algebra.ranges
        free = frozenset(name for name in age.variables if not name.startswith("#"))
        year = ranges.whole_part(age, free - set(self.choices.fractions))
        for name in sorted(year.variables & free):
            algebra.require("whole", algebra.variable(name))
        fraction = age - year
        is_bounded = self.choices.year_by_year and fraction.variables <= free
        if is_bounded and all(ranges.provable(side + MAX_YEARS) for side in (fraction, -fraction)):
            years = range(-MAX_YEARS, MAX_YEARS + 1)
            shift = next(n for n in years if ranges.decide(-fraction + n + 1, strict=True))
            return year + shift, fraction - shift
        if not fraction.is_zero and all(c < 0 for c in fraction.num.coeffs()):
            return year - 1, fraction + 1
        return year, fraction

    def _tail(self, tail: _Tail) -> Term:
        year, fraction = self._split(tail.start)
        if tail.step.integer == 1:
            year, fraction = tail.start, self.algebra.zero
        if tail.gaps and self.is_linear:
            later = f"{tail.index}year"
            years = ("sum", later, 0, INFINITY, tail.between(add(year.term, later), 1))
            return sub(years, tail.between(year.term, fraction.term))
        shift = int(year.constant_part().floor())
        if abs(shift) > tails.MAX_SHIFT:
            raise Unproved("an age is too large")
        base = (year - shift).term
        passed = [tail.between(add(base, j), 1) for j in range(min(shift, 0), max(shift, 0))]
        opaque = add(tail.opaque(base), mul(-1 if shift > 0 else 1, add(0, *passed)))
        return sub(opaque, tail.between(year.term, fraction.term))
