"""The value of a term without sums or integrals, as a form, with the conditions it needs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from math import factorial
from typing import Any

from moivre.proofs.kernel import orders, powers, tails
from moivre.proofs.kernel.domains import Domain
from moivre.proofs.kernel.forms import Atom, Form
from moivre.proofs.kernel.spelling import monomials
from moivre.proofs.kernel.terms import Term, Unproved, names_in

CLOSED_FORM = frozenset({"add", "mul", "pow", "exp", "log", "l", "fn", "tail", "ordered"})
_REMEMBERED = CLOSED_FORM - {"add", "mul"}

Names = Mapping[str, Form]


def has_mark(form: Form) -> bool:
    """Whether a cause or a state is in it."""
    return any(name.startswith("@") for name in form.variables)


class Algebra(Domain):
    """Each operation ``op`` of a term is the method ``_op``."""

    def __init__(self, room: int, scales: dict[Term, int]) -> None:
        super().__init__(room, scales)
        self._values: dict[Hashable, tuple[Form, list[tuple[str, Form]]]] = {}
        self.fades: Callable[[Form, str], bool] = lambda kernel, index: False
        """Whether a kernel with causes or states in it fades; it records the condition."""

    def forget_indices(self) -> None:
        """Between outermost sums: one that starts at age 60 need not be brought to 40."""
        if any(indexed and shift for (indexed, *_), shift in self.origins.items()):
            self.origins = {kind: shift for kind, shift in self.origins.items() if not kind[0]}
            self._values.clear()

    def value(self, term: Term, names: Names) -> Form:
        if isinstance(term, str):
            return names.get(term) or self.variable(term)
        if isinstance(term, int):
            return self.number(term)
        if term[0] in _REMEMBERED:
            return self.remembered(term, names)
        return self._computed(term, names)

    def _computed(self, term: tuple[Any, ...], names: Names) -> Form:
        self.spend(10)
        self._unusual += term[0] not in CLOSED_FORM and term[0] != "given"
        form: Form = getattr(self, "_op_" + term[0], self._unknown)(names, *term[1:])
        return form

    def remembered(self, term: Term, names: Names) -> Form:
        """``value``, for a term that is likely to come again."""
        if not isinstance(term, tuple):
            return self.value(term, names)
        setting = (self.classical, self.facts if self.facts.mention_omega else None)
        used = names_in(term) if names else ()
        key = (term, setting, *[(name, form.key) for name, form in names.items() if name in used])
        if known := self._values.get(key):
            self.conditions += known[1]
            return known[0]
        mark, unusual = len(self.conditions), self._unusual
        form = self._computed(term, names)
        if unusual == self._unusual:
            self.conditions[mark:] = {
                (kind, f.key): (kind, f) for kind, f in self.conditions[mark:]
            }.values()
            self._values[key] = form, self.conditions[mark:]
        return form

    require_nonzero = powers.require_nonzero
    vanishes = powers.vanishes

    def survivors(self, order: int, age: Form, *selected: Form) -> Form:
        if order == 0 and selected[1:] and (age - selected[0]).is_zero:
            mark = str(selected[1].term)
            if mark.startswith("@P"):  # no time has passed, so nobody has moved
                return self.number(int(len(set(mark[2:].split(","))) == 1))
        if self.past_end(age):
            return self.zero
        if self.select_period and len(selected) == 1:
            passed = (age - selected[0]).constant
            selected = () if passed is not None and passed >= self.select_period else selected
        parts = (age, *selected)
        return self.atom("l", (order, *parts), lambda: ("l", order, *(p.term for p in parts)))

    def function(self, name: str, *arguments: Form) -> Form:
        """A function of which nothing is known."""
        return self.atom(
            "fn", (name, *arguments), lambda: ("fn", name, *(a.term for a in arguments))
        )

    def substitute(self, form: Form, name: str, value: Form) -> Form:
        if name not in form.variables:
            return form
        names = {name: value}
        if self.scales:
            # A root taken alone might ask for ever finer roots; the term has it with its power.
            return self.value(form.term, names)
        return self.map_atoms(form, name, lambda atom: self.value(atom.term, names))

    def map_atoms(self, form: Form, name: str, change: Callable[[Atom], Form]) -> Form:
        """The form with each atom that depends on a variable replaced."""
        changed = {atom.number: change(atom) for atom in form.atoms if name in atom.variables}
        top, bottom = self.compose(form.num, changed), self.compose(form.den, changed)
        if any(name in atom.variables for atom in self.whole(form.den).atoms):
            self.require_nonzero(bottom)
        return top / bottom

    def _unknown(self, names: Names, *operands: Any) -> Form:
        raise Unproved("infinity or an operation stands where the method has no rule for it")

    def _op_add(self, names: Names, first: Term, *terms: Term) -> Form:
        total = self.value(first, names)
        for term in terms:
            total += self.value(term, names)
        return total

    def _op_mul(self, names: Names, first: Term, *terms: Term) -> Form:
        product = self.value(first, names)
        for term in terms:
            product *= self.value(term, names)
        return product

    def _op_pow(self, names: Names, base: Term, exponent: Term) -> Form:
        below, above = self.value(base, names), self.value(exponent, names)
        if above.integer is None and has_mark(below):
            return powers.exp(self, above * self._log(below))
        return powers.power(self, below, above)

    def _op_exp(self, names: Names, exponent: Term) -> Form:
        return powers.exp(self, self.value(exponent, names))

    def _op_log(self, names: Names, argument: Term) -> Form:
        return self._log(self.value(argument, names))

    def _log(self, form: Form) -> Form:
        """Factors from causes and states that are surely positive get logarithms of their own."""
        total = self.zero
        for polynomial, sign in ((form.num, 1), (form.den, -1)) if has_mark(form) else ():
            for number, power in monomials(polynomial.term_content())[0][0]:
                atom, factor = self.atoms[number], self.monomial(((number, 1),))
                if atom.kind == "exp" or (tails.is_alone(atom) and atom.parts[0] == 0):
                    total += powers.log(self, factor) * (power * sign)
                    form /= factor ** (power * sign)
        return powers.log(self, form) if total.is_zero else total + powers.log(self, form)

    def _op_l(self, names: Names, order: int, *ages: Term) -> Form:
        return self.survivors(order, *(self.value(age, names) for age in ages))

    def _op_fn(self, names: Names, name: str, *arguments: Term) -> Form:
        return self.function(name, *(self.value(argument, names) for argument in arguments))

    def _op_fading(self, names: Names, name: str, body: Term) -> Form:
        """The body of an endless range in ``name``. With causes or states in it, it must fade."""
        form = self.value(body, names)
        for index in (v for v in names[name].variables if v.startswith("#")):
            kernels = (kernel for kernel, _ in form.split(index) if has_mark(kernel))
            if not all(self.fades(kernel, index) for kernel in kernels):
                raise Unproved("the method cannot tell whether an infinite sum or limit converges")
        return form

    def _op_leaving(self, names: Names, name: str, point: Term, body: Term) -> Form:
        """The body times name - point. Its derivative from the right is to stand for a limit."""
        (index,), mark = names[name].variables, len(self.conditions)
        form = self.value(body, names) * (names[name] - self.value(point, names))
        self.conditions[mark:] = [
            (kind, f)
            for kind, f in self.conditions[mark:]
            if kind != "ne" or index not in f.variables
        ]
        for age in (age for atom in form.atoms for age in tails.atom_horizons(atom)):
            if not ((slope := age.slope(index)) and self.facts.implies(slope)):
                raise Unproved("the method takes limits from the right only")
        return form

    def _op_binomial(self, names: Names, top: Term, bottom: Term) -> Form:
        return orders.binomial(self, self.value(top, names), self.value(bottom, names))

    def _op_ordered(self, names: Names, family: str, first: Term, *operands: Term) -> Form:
        order, point, *rest = (self.value(operand, names) for operand in operands)
        if family == "binomial":
            return orders.binomial(self, point, order)
        self.require("whole", order)
        return self._fixed_order(family, first, order, point, rest) or orders.ordered(
            self, family, first, order, point, *rest
        )

    def _fixed_order(
        self, family: str, first: Term, order: Form, point: Form, rest: list[Form]
    ) -> Form | None:
        """Left to an algebra that knows sums."""
        return None

    def _op_tail(self, names: Names, name: str, kernel: Term, step: Term, start: Term) -> Form:
        inside = {other: value for other, value in names.items() if other != name}
        if any(name in value.variables for value in inside.values()):
            raise Unproved("the index of a tail would be captured")
        mark = len(self.conditions)
        form = self.remembered(kernel, inside)
        # The kernel states its conditions wherever it is given an argument.
        self.conditions[mark:] = [c for c in self.conditions[mark:] if name not in c[1].variables]
        return tails.tail(self, name, form, self.value(step, names), self.value(start, names))

    def _op_factorial(self, names: Names, argument: Term) -> Form:
        form = self.value(argument, names)
        shift = int(form.constant_part().floor())
        if abs(shift) > orders.MAX_FACTORS:
            raise Unproved(f"a factorial has more than {orders.MAX_FACTORS} factors")
        self.require("whole", form)
        self.require("ge", form)
        if form.integer is not None:
            return self.number(factorial(shift))
        base = form - shift
        self.require("ge", base)
        product = self.function("#factorial", base)
        for factor in range(min(shift, 0), max(shift, 0)):
            product *= (base + factor + 1) ** (1 if shift > 0 else -1)
        return product
