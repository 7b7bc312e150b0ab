"""The ranges of the sums and integrals being expanded, and what can be decided within them."""

from __future__ import annotations

from dataclasses import dataclass

from moivre.proofs.kernel import powers, tails
from moivre.proofs.kernel.algebra import Algebra
from moivre.proofs.kernel.forms import Form
from moivre.proofs.kernel.spelling import Monomial
from moivre.proofs.kernel.terms import OMEGA, Unproved

_RATES = [("fn", letter + "_{#}") for letter in "fijrsy"]
"""Spot and forward rates, such as y_k, are above -100 % throughout a sum."""


@dataclass(frozen=True, eq=False)
class Range:
    """``index`` runs from ``start`` up to ``stop``, which it does not reach; None is infinity."""

    index: str
    start: Form
    stop: Form | None
    discrete: bool

    @property
    def last(self) -> Form | None:
        return self.stop - 1 if self.stop and self.discrete else self.stop


class SplitRange(Exception):
    """A comparison changes its answer at ``point``; take the two parts of the range apart."""

    def __init__(self, within: Range, point: Form) -> None:
        self.within, self.point = within, point


class SplitSteps(Exception):
    """An integral holds the floor of ``clock``; take it one whole value of the clock at a time."""

    def __init__(self, within: Range, clock: Form) -> None:
        self.within, self.clock = within, clock


class SplitCases(Exception):
    """The facts do not settle form >= 0 (or > 0); prove the claim in both cases."""

    def __init__(self, form: Form, strict: bool) -> None:
        self.form, self.strict = form, strict


class NeedsSign(SplitCases):
    """An event cannot be solved for its lifetime until a rate or an amount is taken positive."""


class Outlives(Unproved):
    """An endless range does not end with a life that it names. Each of its terms may."""


class Ranges:
    """The open ranges, outermost first, and the variables known to be whole."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.open: list[Range] = []
        self.whole: set[str] = set()
        self.whole_products: set[Monomial] = set()
        self.moving: frozenset[str] = frozenset()
        """The variables of the derivatives being taken."""

    def _innermost(self, form: Form) -> Range | None:
        return next((r for r in reversed(self.open) if r.index in form.variables), None)

    def provable(self, form: Form, strict: bool = False) -> bool:
        """Whether form >= 0 (or > 0) throughout: a linear form is least at an end of a range."""
        within = self._innermost(form)
        if within is None:
            facts = self.algebra.facts
            if form.constant is None:
                for entered in self.open:
                    facts = facts.plus(entered.last - entered.start) if entered.last else facts
            return facts.implies(form, strict)
        slope = form.slope(within.index)
        if slope is None:
            return False
        ends = [within.start] if self.provable(slope) else [within.start, within.last]
        if len(ends) == 2 and self.provable(-slope):
            ends = [within.last]
        rest = form - slope * self.algebra.variable(within.index)
        return all(end and self.provable(rest + slope * end, strict) for end in ends)

    def decide(self, form: Form, strict: bool) -> bool:
        """The one answer to form >= 0 (or > 0) throughout; in an integral, but for a point."""
        within = self._innermost(form)
        if within is None:
            self._avoid_corner(form)
            if self.provable(form, strict):
                return True
            if self.provable(-form, not strict):
                return False
            raise SplitCases(form, strict)
        slope = form.slope(within.index)
        if slope and self.provable(-slope, strict=True):
            return not self.decide(-form, not strict)
        if slope is None and (linear := self._by_logarithm(form, within)):
            return self.decide(linear, strict)
        if not (slope and self.provable(slope, strict=True)):
            raise Unproved("a case depends on the index of a sum or integral, and not linearly")
        first = self.algebra.variable(within.index) - form / slope
        if within.discrete:
            offset = (first - within.start).constant_part()
            first += (offset.floor() + 1 if strict else offset.ceil()) - offset
            self.algebra.require("whole", first - within.start)
        if self.provable(within.start - first):
            return True
        if within.stop and self.provable(first - within.stop):
            return False
        if not self._at_least_zero(first - within.start):
            return True
        if within.stop and not self._at_least_zero(within.stop - first):
            return False
        raise SplitRange(within, first)

    def _by_logarithm(self, form: Form, within: Range) -> Form | None:
        """For a exp(r index) + b, a linear form of the same sign: v^T > z is a bound on T."""
        algebra, index = self.algebra, within.index
        pieces = sorted(form.split(index), key=lambda piece: index not in piece[0].variables)
        if [index in kernel.variables for kernel, _ in pieces] != [True, False]:
            return None
        (kernel, weight), (one, rest) = pieces
        if kernel.laurent() is None or any(atom.kind != "exp" for atom in kernel.atoms):
            return None
        gap = powers.log(algebra, kernel) - powers.log(algebra, -rest * one / weight)
        rate = gap.slope(index)
        for atom in (*gap.atoms, *weight.atoms):
            if atom.kind == "log" and self.provable(atom.parts[0] - 1, True):
                self._note(algebra.monomial(((atom.number, 1),)))
        if rate is None:
            return None
        if not (sign := self._sign(weight) * self._sign(rate)):
            self._ask_for_a_sign(rate, weight)
            return None
        linear: Form = gap / rate * sign
        if side := self._sign(algebra.substitute(form, index, within.start)):
            self._note(algebra.substitute(linear, index, within.start) * side)
        return linear

    def _ask_for_a_sign(self, *forms: Form) -> None:
        """Of a factor that is positive wherever the rate and the letters are."""
        polynomials = (each for form in forms for each in (form.num, form.den))
        for factor, _ in (pair for each in polynomials for pair in self.algebra.factors(each)):
            atom = factor.as_atom
            like = atom.parts[0] - 1 if atom and atom.kind == "log" else factor
            is_usual = all(coefficient > 0 for _, coefficient in like.numerator_terms())
            if is_usual and not (self._sign(factor) or self._innermost(like) or like.constant):
                raise NeedsSign(like, True)

    def _note(self, positive: Form) -> None:
        """Keep a sign that the facts imply, but that elimination alone would not find."""
        if not self._innermost(positive):
            self.algebra.facts = self.algebra.facts.plus(positive, strict=True)

    def _sign(self, form: Form) -> int:
        """1 or -1 if the signs of all the factors are known, and otherwise 0."""
        rest, sign = form, 1
        for polynomial, side in ((form.num, 1), (form.den, -1)):
            for factor, times in self.algebra.factors(polynomial):
                atom, rest = factor.as_atom, rest / factor ** (times * side)
                like = (factor, atom.parts[0] - 1) if atom and atom.kind == "log" else (factor,)
                signs = (self.provable(f, True) - self.provable(-f, True) for f in like)
                sign *= next(filter(None, signs), 0) ** times
        size = rest.constant
        return 0 if not size else sign if size > 0 else -sign

    def _at_least_zero(self, form: Form) -> bool:
        return self.provable(form) or self.decide(form, False)

    def _avoid_corner(self, form: Form) -> None:
        """There may be no derivative where one case meets the next."""
        if form.variables & self.moving:
            self.algebra.require("ne", form)

    def larger(self, first: Form, second: Form) -> Form:
        self._avoid_corner(first - second)
        if self.provable(second - first):
            return second
        return first if self._at_least_zero(first - second) else second

    def whole_part(self, form: Form, also: frozenset[str] = frozenset()) -> Form:
        """The monomials known to be whole, with the constant rounded down."""
        algebra = self.algebra
        names = self.whole | also
        for entered in self.open:
            if entered.discrete and entered.start.variables <= names:
                start = entered.start
                if start.integer is not None or (start.as_atom and start.as_atom.kind == "var"):
                    names = names | {entered.index}
        total = algebra.number(form.constant_part().floor())
        for monomial, coefficient in (form.laurent() or {}).items():
            atoms = [(algebra.atoms[number], power) for number, power in monomial]
            known = all(a.kind == "var" and a.term in names and power > 0 for a, power in atoms)
            known = known or monomial in self.whole_products
            if monomial and known and coefficient.q == 1:
                total += algebra.monomial(monomial, coefficient)
        return total

    def floor(self, form: Form) -> Form:
        if form.variables & self.moving:
            raise Unproved("a whole part is differentiated")
        whole = self.whole_part(form)
        part = form - whole
        within = self._innermost(part)
        integrating = within is not None and not within.discrete
        slope = part.slope(within.index) if within and integrating else None
        rising = slope is not None and self.provable(slope, strict=True)
        # A moving value meets the next whole number at one point, which an integral ignores.
        moving = rising or (slope is not None and self.provable(-slope, strict=True))
        for shift in (0, -1):
            if self.provable(part - shift) and self.provable(-part + shift + 1, not moving):
                return whole + shift
        if within and moving:
            raise SplitSteps(within, form if rising else -form)
        return whole + self.algebra.function("#floor", part)

    def close(self, mark: int, summand: Form) -> None:
        """Restate the conditions recorded since ``mark`` without the innermost index."""
        algebra, within = self.algebra, self.open[-1]
        recorded = {(kind, form.key): (kind, form) for kind, form in algebra.conditions[mark:]}
        del algebra.conditions[mark:]
        for kind, form in recorded.values():
            if within.index not in form.variables:
                algebra.require(kind, form)
            elif kind == "gt" and (rate := (form - 1).as_atom) and rate.shape[:2] in _RATES:
                continue
            elif kind not in ("ne", "positive") and not (
                kind == "alive" and self._zero_beyond(form, summand, within)
            ):
                self._require_throughout(kind, form, within)
        self.open.pop()

    def _require_throughout(self, kind: str, form: Form, within: Range) -> None:
        algebra = self.algebra
        if kind == "alive" and not within.last and self._rises(form, within):
            raise Outlives("a sum or integral for life names a life that may have died")
        if kind == "alive":
            kind, form = "gt", algebra.variable(OMEGA) - form
        if kind == "gt" and not within.discrete:
            kind = "ge"
        slope = form.slope(within.index)
        if slope is None or (kind == "whole" and not within.discrete):
            raise Unproved("a condition inside a sum or integral cannot be stated for its range")
        rest = form - slope * algebra.variable(within.index)
        if kind == "whole":
            algebra.require(kind, slope)
            algebra.require(kind, rest + slope * within.start)
        elif not self.provable(form, kind == "gt"):
            if not self.provable(-slope) or not within.last:
                algebra.require(kind, rest + slope * within.start)
            if not within.last:
                algebra.require("ge", slope)
            elif not self.provable(slope):
                algebra.require(kind, rest + slope * within.last)

    def _rises(self, age: Form, within: Range) -> bool:
        slope = age.slope(within.index)
        return slope is not None and (slope.constant or 0) > 0

    def _zero_beyond(self, age: Form, summand: Form, within: Range) -> bool:
        """Whether the summand, after cancelling, is 0 once this age reaches ω.

        Textbooks then run the range past ω, as in the sum of kp_x q_(x+k) to infinity.
        """
        implies, index = self.algebra.facts.implies, within.index
        if within.last:  # the range has a term, or there is nothing to ask
            implies = self.algebra.facts.plus(within.last - within.start).implies
        return all(
            any(implies(horizon - age) for horizon in tails.horizons(kernel, index))
            for kernel, _ in summand.split(index)
        )
