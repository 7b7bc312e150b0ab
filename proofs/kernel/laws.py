"""What the assumptions on mortality say about l and its tails."""

from __future__ import annotations

from typing import Any

from moivre.proofs.kernel import ageing, calculus, tails
from moivre.proofs.kernel.algebra import Names
from moivre.proofs.kernel.certificate import Choices
from moivre.proofs.kernel.expansion import Expansion
from moivre.proofs.kernel.forms import Form
from moivre.proofs.kernel.terms import INFINITY, OMEGA, Term, Unproved, add, div, mul, sub
from moivre.symbolic.assumptions import FRACTIONAL_AGE
from moivre.symbolic.variables import CONSTANT_FORCE, MAKEHAM_A, MAKEHAM_B, MAKEHAM_C, RATE

AGE = "#age"
RADIX = "#radix"
"""l(0) under a law."""

_A, _B, _C, _MU = (s.name for s in (MAKEHAM_A, MAKEHAM_B, MAKEHAM_C, CONSTANT_FORCE))
_GOMPERTZ = div(mul(_B, sub(("pow", _C, AGE), 1)), ("log", _C))
_AGEING = (("gt", _B), ("gt", sub(_C, 1)))

# The share of l(0) alive at an age, with the conditions on the parameters.
_LAWS: dict[str, Term] = {
    "de-moivre": sub(1, div(AGE, OMEGA)),
    "constant-force": ("given", ("exp", mul(-1, _MU, AGE)), ("gt", _MU)),
    "gompertz": ("given", ("exp", mul(-1, _GOMPERTZ)), *_AGEING),
    "makeham": ("given", ("exp", mul(-1, add(mul(_A, AGE), _GOMPERTZ))), *_AGEING),
}

PARAMETERS = {
    "constant-force": {_MU},
    "gompertz": {_B, _C},
    "makeham": {_A, _B, _C},
    "due": {RATE.name},
}
"""The variables, besides ω, that an assumption puts into l."""


def _within_year(law: str, now: Term, following: Term, rate: Term) -> Term:
    """l after the fraction AGE of a year, from its values at the two ends."""
    before = sub(1, AGE)
    if law == "udd":
        return add(mul(before, now), mul(AGE, following))
    if law == "due":
        endowment = add(mul(before, now), mul(AGE, div(following, add(1, rate))))
        return mul(("pow", add(1, rate), AGE), endowment)
    return div(mul(now, following), add(mul(before, following), mul(AGE, now)))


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


class Law:
    """Gives the marked operations their values in one expansion."""

    def __init__(self, expansion: Expansion, name: str, choices: Choices, rate: Term) -> None:
        self.algebra, self.name, self.choices, self.rate = expansion, name, choices, rate

    def __call__(self, names: Names, operation: str, *operands: Any) -> Form:
        if operation == "l":
            order, *ages = operands
            age, *selected = (self.algebra.value(term, names) for term in ages)
            return self._survivors(order, age, selected)
        return self.algebra.value(self._tail(names, *operands), names)

    def _survivors(self, order: int, age: Form, selected: list[Form]) -> Form:
        algebra = self.algebra
        if self.name in FRACTIONAL_AGE:
            year, point = self._split(age)
            ends = [("l", 0, y.term, *(s.term for s in selected)) for y in (year, year + 1)]
            if point.is_zero and order == 0:
                return algebra.value(ends[0], {})
            # An age that falls meets the corner of l at the start of the year.
            falling = any(c < 0 for monomial, c in (point.laurent() or {}).items() if monomial)
            algebra.require("gt" if order and falling else "ge", point)
            algebra.require("gt" if order else "ge", -point + 1)
            if self.name == "balducci":
                algebra.require("alive", year + 1)
            curve = _within_year(self.name, ends[0], ends[1], self.rate)
        else:
            point, curve = age, mul(RADIX, _LAWS[self.name])
            if self.name == "de-moivre":
                algebra.require("gt" if order else "ge", algebra.variable(OMEGA) - age)
            elif OMEGA in age.variables:
                raise Unproved(f"there is no last age under {self.name}")
        mark = len(algebra.conditions)
        form = algebra.value(curve, {})
        algebra.conditions[mark:] = [
            c for c in algebra.conditions[mark:] if AGE not in c[1].variables
        ]
        for _ in range(order):
            form = calculus.derivative(algebra, form, AGE)
        return algebra.substitute(form, AGE, point)

    def _split(self, age: Form) -> tuple[Form, Form]:
        """An age as whole years and a fraction."""
        algebra = self.algebra
        free = frozenset(name for name in age.variables if not name.startswith("#"))
        year = algebra.ranges.whole_part(age, free - set(self.choices.fractions))
        for name in sorted(year.variables & free):
            algebra.require("whole", algebra.variable(name))
        fraction = age - year
        if not fraction.is_zero and all(c < 0 for c in fraction.num.coeffs()):
            return year - 1, fraction + 1
        return year, fraction

    def _tail(self, names: Names, index: str, kernel: Term, step: Term, start: Term) -> Term:
        """A tail as sums and integrals in which the assumption can be used."""
        algebra = self.algebra
        mark = len(algebra.conditions)
        plain = algebra.value(kernel, {name: v for name, v in names.items() if name != index})
        del algebra.conditions[mark:]
        gaps = sorted((gap.term for gap in tails.offsets(plain, index)), key=repr)
        stride, begin = algebra.value(step, names), algebra.value(start, names)
        count = f"{index}count"

        def between(low: Term, length: Term) -> Term:
            """T(low) - T(low + length)."""
            offset = count if stride.is_zero else mul(count, stride.term)
            body = ("let", index, add(low, offset), under_law(kernel))
            if stride.is_zero:
                return ("int", count, 0, length, body)
            return ("sum", count, 0, sub(div(length, stride.term), 1), body)

        if self.name == "de-moivre":
            gap = gaps[self.choices.oldest % len(gaps)] if gaps else 0
            return between(begin.term, sub(sub(OMEGA, gap), begin.term))
        if self.name not in FRACTIONAL_AGE:
            if not (gaps and stride.is_zero):
                return ("tail", index, kernel, step, start)
            growth = ("pow", _C, index)
            force = add(_A if self.name == "makeham" else 0, mul(_B, growth))
            reduced = ageing.reduced_integral(algebra, index, plain, begin, force, growth)
            algebra.conditions[mark:] = [
                c for c in algebra.conditions[mark:] if index not in c[1].variables
            ]
            spelt_out: Term = under_law(reduced.term, marked=("l",))
            return spelt_out
        year, fraction = self._split(begin)
        if stride.integer == 1:
            year, fraction = begin, algebra.zero
        if gaps and self.name != "balducci":
            later = f"{index}year"
            years = ("sum", later, 0, INFINITY, between(add(year.term, later), 1))
            return sub(years, between(year.term, fraction.term))
        shift = int(year.constant_part().floor())
        if abs(shift) > tails.MAX_SHIFT:
            raise Unproved("an age is too large")
        base = (year - shift).term
        passed = [between(add(base, j), 1) for j in range(min(shift, 0), max(shift, 0))]
        opaque = add(
            ("tail", index, kernel, step, base), mul(-1 if shift > 0 else 1, add(0, *passed))
        )
        return sub(opaque, between(year.term, fraction.term))
