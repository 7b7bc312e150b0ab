"""The shortest spelling found for a normal form, in the symbols of compound interest.

A form is a product of irreducible polynomials. Each of those has several names: a symbol of
which it is a factor, or a sum of shorter products. A beam search picks one for each.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from math import lcm

import sympy
from flint import fmpq

from moivre.proofs.derivation import vocabulary
from moivre.proofs.derivation.length import length, shortest_first
from moivre.proofs.derivation.linear import Unknown, collected
from moivre.proofs.derivation.products import (
    ONE,
    Key,
    Product,
    is_backwards,
    multiplied,
    rational,
    upright,
)
from moivre.proofs.derivation.workspace import Workspace, as_formula, is_contingent
from moivre.proofs.kernel.forms import Atom, Form
from moivre.symbolic import RATE, DiscountFactor, ForceOfInterest
from moivre.symbolic.node import ActuarialSymbol

OPEN_SUM = 0.2
"""A common factor is taken out unless that makes the formula longer than this."""
BEAM = 6
MAX_PRODUCTS = 400
"""After this many products for one form, each polynomial is written in one way only."""

Name = tuple[sympy.Expr, Product]


def _interest_in(formula: sympy.Expr, apart_from: Sequence[sympy.Expr]) -> int:
    """How many symbols of interest a formula has besides some."""
    if formula in apart_from or (is_contingent(formula) and isinstance(formula, ActuarialSymbol)):
        return 0
    if formula == RATE or isinstance(formula, ActuarialSymbol):
        return 1
    return sum(_interest_in(part, apart_from) for part in formula.args)


class Speller:
    """Spells the forms of one workspace. It favours any ``preferred`` symbols of interest.

    ``level_only`` does without increasing and decreasing annuities-certain.
    """

    def __init__(
        self, space: Workspace, preferred: Sequence[sympy.Expr] = (), level_only: bool = False
    ) -> None:
        self.level_only = level_only
        self.space, self.algebra, self.preferred = space, space.algebra, preferred
        self.frequencies = vocabulary.frequencies_in(space.formulas)
        rates = space.forms(vocabulary.rates_in(space.formulas))
        self.rates = {rate: form for rate, form in rates.items() if form.as_atom}
        symbols = [s for r in self.rates for s in vocabulary.rate_symbols(r, self.frequencies)]
        forms = space.forms([*preferred, *symbols])
        self._factors: dict[Key, Form] = {}
        self._symbols = [(symbol, self._product(form)) for symbol, form in forms.items()]
        growths = space.forms(vocabulary.growths_in(space.formulas)).values()
        self._bases = {self._key(f + 1) for f in (*self.rates.values(), *growths) if f.as_atom}
        self._names: dict[Key, list[Name]] = {}
        self._spelt: dict[Product, sympy.Expr] = {}
        self._limit = MAX_PRODUCTS
        self._plain = cache(self._plain_factors)

    def __call__(self, form: Form) -> sympy.Expr:
        if form.constant is not None:
            return rational(form.constant)
        self._limit = len(self._spelt) + MAX_PRODUCTS
        return self._shortest(form)

    def _shortest(self, form: Form) -> sympy.Expr:
        whole = self._product(form)
        spellings = [self._spell(whole)]
        key = self._hardest(whole.only(lambda key: dict(whole.powers)[key] > 0))
        if key and (key, 1) in whole.powers and not self._factors[key].as_atom:
            rest = whole.times(self._product(self._factors[key]), -1)
            spellings += [self._sum(terms, rest) for terms in self._splittings(key)]
        return upright(min(spellings, key=lambda f: self._cost(f) + OPEN_SUM * f.is_Add))

    def _cost(self, formula: sympy.Expr) -> float:
        others = _interest_in(formula, self.preferred) if self.preferred else 0
        return round(length(formula) + 2 * others, 6)

    def _key(self, factor: Form) -> Key:
        monic: Form = factor / factor.num.leading_coefficient()
        self._factors.setdefault(monic.key, monic)
        return monic.key

    def _product(self, form: Form) -> Product:
        form = self.space.without_roots(form)
        powers = [(self._key(f), times) for f, times in self.algebra.factors(form.num)]
        powers += [(self._key(f), -times) for f, times in self.algebra.factors(form.den)]
        return Product(form.num.leading_coefficient(), frozenset(powers))

    def _is_unit(self, key: Key) -> bool:
        """Whether the factor is a power such as (1 + i)^n, or 1 + i itself."""
        atom = self._factors[key].as_atom
        return key in self._bases or bool(atom and atom.kind == "exp")

    def _hardest(self, whole: Product) -> Key | None:
        """The most intricate factor that may have several names."""

        def intricacy(key: Key) -> tuple[int, int, int, Key]:
            factor = self._factors[key]
            return len(factor.atoms), len(factor.num), factor.num.total_degree(), key

        rates = {form.key for form in self.rates.values()}
        keys = (key for key, _ in whole.powers if key not in self._bases)
        named = [key for key in keys if key in rates or not self._factors[key].as_atom]
        return max(named, key=intricacy, default=None)

    def _spell(self, whole: Product) -> sympy.Expr:
        if whole not in self._spelt:
            beam: list[tuple[tuple[sympy.Expr, ...], Product]] = [((), whole)]
            finished = []
            while beam:
                longer = []
                for factors, rest in beam:
                    if key := self._hardest(rest):
                        longer += [((*factors, f), r) for f, r in self._ways_to_name(key, rest)]
                    else:
                        parts = (*factors, *self._plain(rest.powers))
                        finished.append(multiplied(rational(rest.number), parts))
                beam = sorted(longer, key=self._promise)[:BEAM]
            self._spelt[whole] = min(finished, key=self._cost)
        return self._spelt[whole]

    def _promise(self, state: tuple[tuple[sympy.Expr, ...], Product]) -> float:
        factors, rest = state
        sizes = (
            0.7 if self._is_unit(key) else len(self._factors[key].num) for key, _ in rest.powers
        )
        return (
            sum(map(self._cost, factors))
            + sum(sorted(sizes))
            + (0.5 if abs(rest.number) != 1 else 0)
        )

    def _ways_to_name(self, key: Key, whole: Product) -> Iterator[Name]:
        """A factor that takes all or one of the powers of this polynomial, and what is left."""
        power = dict(whole.powers)[key]
        for name, value in self._names_of(key):
            own = dict(value.powers)[key]
            most = int(power / own)
            for times in sorted({most, most // abs(most)}) if most else ():
                yield name**times, whole.times(value, -times)

    def _names_of(self, key: Key) -> list[Name]:
        if key not in self._names:
            factor = self._factors[key]
            certain = self.space.forms(self._annuities_certain(factor))
            symbols = [*self._symbols, *((s, self._product(f)) for s, f in certain.items())]
            names = [(symbol, value) for symbol, value in symbols if self._hardest(value) == key]
            self._names[key] = names + ([] if factor.as_atom else self._sums(key))
        return self._names[key]

    def _annuities_certain(self, factor: Form) -> Iterator[sympy.Expr]:
        if any(atom in self.space.stands_for for atom in factor.atoms):
            return
        varying = any(map(self._is_time, factor.atoms))
        if varying and self.level_only:
            return
        powers = collected(factor, lambda atom: atom.kind == "exp")
        for first, second in combinations(powers if len(powers) == 2 else (), 2):
            ratio = self._product(self.algebra.monomial(first) / self.algebra.monomial(second))
            (base, exponent), *others = self._exponents(ratio).items()
            term = as_formula(exponent)
            if base - 1 in self.rates and not others and term.as_numer_denom()[1] == 1:
                term = -term if is_backwards(term) else term
                yield from vocabulary.certain_symbols(term, base - 1, self.frequencies, varying)

    def _is_time(self, atom: Atom) -> bool:
        return atom.kind == "var" and all(atom is not f.as_atom for f in self.rates.values())

    def _sums(self, key: Key) -> list[Name]:
        """The polynomial as a sum, as it is or divided by part of one of its terms."""
        whole, names = self._product(self._factors[key]), {}
        for terms in self._splittings(key):
            scale = Product(fmpq(lcm(*(int(term.number.q) for term in terms))))
            for divisor in self._divisors(key, terms):
                multiplier = scale.times(divisor, -1)
                names[self._sum(terms, multiplier)] = whole.times(multiplier)
                if len(self._spelt) > self._limit:
                    return list(names.items())
        return [(name, names[name]) for name in shortest_first(names)[: 2 * BEAM]]

    def _sum(self, terms: Iterable[Product], multiplier: Product) -> sympy.Expr:
        return sympy.Add(*(self._spell(term.times(multiplier)) for term in terms))

    def _divisors(self, key: Key, terms: Sequence[Product]) -> Iterable[Product]:
        rates = {form.key for form in self.rates.values()}

        def is_plain(part: Key) -> bool:
            return not any(atom in self.space.stands_for for atom in self._factors[part].atoms)

        def is_interest(part: Key) -> bool:
            return self._is_unit(part) or part in rates

        powers = collected(self._factors[key], lambda atom: atom.kind == "exp")
        units = [self._product(self.algebra.monomial(monomial)) for monomial in list(powers)[:3]]
        divisors = [ONE, *units]
        for term in terms[:4]:
            divisors += [term.only(self._is_unit), term.only(is_plain)]
            divisors += [term.only(is_interest).times(unit) for unit in units]
        # A divisor as intricate as the polynomial would send the search round in a circle.
        whole = self._product(self._factors[key])
        return [d for d in dict.fromkeys(divisors) if self._hardest(whole.times(d, -1)) == key]

    def _splittings(self, key: Key) -> list[tuple[Product, ...]]:
        """Ways to cut a polynomial into terms, by one kind of atom at a time."""
        factor, stand_ins = self._factors[key], self.space.stands_for
        kinds: list[Unknown] = [stand_ins.__contains__]
        if not any(atom in stand_ins for atom in factor.atoms):
            kinds = [self._is_time, lambda a: a.kind == "exp", lambda a: a.kind == "log"]
            kinds += [lambda _: True]
        cuts = [cut for kind in kinds for cut in self._cuts(factor, kind)]
        if len(kinds) > 1:
            cuts += self._by_growth(factor)
        else:
            cuts += self._by_common_factor(factor)
        return list(dict.fromkeys(tuple(map(self._product, cut)) for cut in cuts if len(cut) > 1))

    def _cuts(self, factor: Form, kind: Unknown) -> Iterator[list[Form]]:
        """With terms of like coefficient bracketed together, and without."""
        alike: dict[Key, list[Form]] = defaultdict(list)
        for monomial, coefficient in collected(factor, kind).items():
            monic = coefficient / coefficient.num.leading_coefficient()
            alike[monic.key].append(coefficient * self.algebra.monomial(monomial))
        yield [sum(terms, self.algebra.zero) for terms in alike.values()]
        yield [term for terms in alike.values() for term in terms]

    def _by_common_factor(self, factor: Form) -> Iterator[list[Form]]:
        """The terms that share a symbol, and the rest: q + (1 - q) A."""
        terms = collected(factor, self.space.stands_for.__contains__)
        uses = Counter(number for monomial in terms for number, _ in monomial)
        for number in [number for number, count in uses.most_common(2) if count > 1]:
            rest = self.algebra.compose(factor.num, {number: self.algebra.zero})
            yield [factor - rest, rest]

    def _by_growth(self, factor: Form) -> Iterator[list[Form]]:
        """By the powers of 1 + i, which become powers of v."""
        for rate in self.rates.values():
            (atom,) = rate.atoms
            shifted = self.algebra.compose(factor.num, {atom.number: rate - 1})
            yield [
                coefficient * (rate + 1) ** sum(power for _, power in monomial)
                for monomial, coefficient in collected(shifted, lambda a: a is atom).items()  # noqa: B023
            ]

    def _exponents(self, whole: Product) -> dict[sympy.Expr, Form]:
        """Each base with its whole exponent."""
        exponents: dict[sympy.Expr, Form] = defaultdict(lambda: self.algebra.zero)
        for key, power in sorted(whole.powers):
            factor = self._factors[key]
            atom, base, exponent = factor.as_atom, factor, self.algebra.one
            if atom and atom.kind == "exp":
                exponent = atom.parts[0]
                logs = [a for a in self.algebra.whole(exponent.num).atoms if a.kind == "log"]
                if len(logs) != 1:
                    exponents[sympy.E] += exponent * power
                    continue
                base = logs[0].parts[0]
                exponent /= self.algebra.monomial(((logs[0].number, 1),))
            exponents[self._atom(base)] += exponent * power
        return exponents

    def _atom(self, form: Form) -> sympy.Expr:
        atom = form.as_atom
        if atom in self.space.stands_for:
            return self.space.stands_for[atom]
        if atom and atom.kind == "log":
            base = as_formula(atom.parts[0])
            named = base - 1 in self.rates and base - 1 not in self.preferred
            return ForceOfInterest(base - 1) if named else sympy.log(base)
        return as_formula(form)

    def _plain_factors(self, powers: frozenset[tuple[Key, int]]) -> list[sympy.Expr]:
        return list(self._powers(Product(fmpq(1), powers)))

    def _powers(self, whole: Product) -> Iterator[sympy.Expr]:
        for base, form in self._exponents(whole).items():
            simple = form.den.is_one() and all(atom.kind == "var" for atom in form.atoms)
            exponent = as_formula(form) if simple else self._shortest(form)
            if base - 1 in self.rates and is_backwards(exponent):
                base, exponent = DiscountFactor(base - 1), -exponent
            yield base**exponent
