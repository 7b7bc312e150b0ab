"""What the statements around a claim say of its names, and putting that into the claim."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy
from sympy.core.function import AppliedUndef

from moivre.documents.jobs import Job, Stated
from moivre.documents.judging.shapes import (
    amounts,
    has_own_parameters,
    is_arithmetic,
    is_factor,
    is_name,
    is_premium,
    is_random,
    is_symbol,
    mentions,
    states_a_law,
)
from moivre.documents.settings import Declared
from moivre.symbolic.assumptions import LAWS
from moivre.symbolic.binders import rebuilt, substituted
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.notation import Chain, Figure, ReadError, Reading, read_chain
from moivre.symbolic.notation.reader import read_conditions

_DEEPEST = 6  # definitions in terms of definitions
_LARGEST = 3000  # nodes in a claim once its definitions are put in


@dataclass(frozen=True)
class Meaning:
    """``name = value``, as one of the statements around a claim has it."""

    name: sympy.Expr
    value: sympy.Expr
    source: Stated
    figures: tuple[Figure, ...] = ()
    is_solved: bool = False
    """Whether it comes of solving the statement, whose left side is more than the name."""

    @property
    def is_datum(self) -> bool:
        """Whether the statement just gives a figure, with no working."""
        return (
            len(self.figures) == 1
            and is_arithmetic(self.value)
            and self.source.text.count("=") == 1
        )

    def of(self, use: sympy.Expr) -> sympy.Expr | None:
        """The value of one use of the name: f(t + 1) from f(t). None if it is not covered."""
        if use == self.name:
            return self.value
        if not isinstance(use, AppliedUndef) or use.func != self.name.func:
            return None
        values = {}
        for written, given in zip(self.name.args, use.args, strict=False):
            letters = list(written.free_symbols)
            shift = written - letters[0] if len(letters) == 1 else None
            if shift is not None and shift.is_Number and letters[0] not in values:
                values[letters[0]] = given - shift
            elif written != given:
                return None
        return substituted(self.value, values) if len(use.args) == len(self.name.args) else None


def key_of(name: sympy.Basic) -> sympy.Basic:
    return name.func if isinstance(name, AppliedUndef) else name


@lru_cache(maxsize=64)
def reading_for(declared: Declared) -> Reading:
    said = {
        "decimal_mark": declared.decimal_mark,
        "lost_dots": declared.lost_dots,
        "lost_ones": declared.lost_ones,
        "lost_angles": declared.lost_angles,
        "padded_one": declared.padded_one,
        "functions": declared.functions,
        "rate": declared.rate_letter,
        "growth": declared.growth_letter,
        "primed_rate": declared.primed_rate,
    }
    chosen = {name: value for name, value in said.items() if value is not None}
    return Reading(as_written=True, opaque_names=True, meanings=declared.symbols, **chosen)  # type: ignore[arg-type]


chain_of = lru_cache(maxsize=512)(read_chain)


@lru_cache(maxsize=256)
def conditions_of(text: str, reading: Reading) -> tuple[sympy.Basic, ...] | None:
    """None if they cannot be read."""
    try:
        return tuple(read_conditions(text, reading))
    except ReadError:
        return None


@lru_cache(maxsize=64)
def _parameters(reading: Reading) -> frozenset[sympy.Basic]:
    found: set[sympy.Basic] = set()
    for spelling, _ in reading.meanings:
        value = chain_of(spelling, reading).members[0].value
        found |= set() if value is None else amounts(value)
    return frozenset(found)


@lru_cache(maxsize=2048)
def _meanings_in(stated: Stated, reading: Reading) -> tuple[Meaning, ...]:
    try:
        chain = chain_of(stated.text, reading)
    except ReadError:
        return ()
    return tuple(_named(chain, stated)) or tuple(_solved(chain, stated))


def _named(chain: Chain, stated: Stated) -> Iterator[Meaning]:
    members = [member for member in chain.members if member.value is not None]
    if any(sign.relation not in ("=", ":=", "≈") for sign in chain.signs):
        return
    exact = all(sign.relation != "≈" for sign in chain.signs)
    for named in members:
        if not is_symbol(named.value) or (
            named is not chain.members[0] and not is_name(named.value)
        ):
            continue
        others = [each for each in members if not mentions(each.value, named.value)]
        formulas = [each for each in others if not is_arithmetic(each.value)]
        numbers = [each for each in others if is_arithmetic(each.value)]
        for each in (*(formulas[:1] if exact else ()), *numbers[-1:]):
            yield Meaning(named.value, each.value, stated, each.figures)


def _solved(chain: Chain, stated: Stated) -> Iterator[Meaning]:
    """An equation that is linear in an unknown, such as 1 + r = (1 + i)/(1 + g), defines it."""
    if len(chain.members) < 2 or chain.signs[0].relation != "=":
        return
    left, right = (member.value for member in chain.members[:2])
    if left is None or right is None or stated.reach in ("later", "closed"):
        return
    # A factor of both sides cancels, and is not being solved for.
    unknowns = {
        name
        for name in amounts(left) | amounts(right)
        if not (is_factor(name, left) and is_factor(name, right))
    }
    if not unknowns or sympy.count_ops(left) + sympy.count_ops(right) > 60:
        return
    # With a name on both sides, solving a false identity would force a value that proves anything.
    lonely = {name for name in unknowns if mentions(left, name) != mentions(right, name)}
    for name in sorted({*filter(is_premium, unknowns)} or amounts(left) & lonely, key=str)[:2]:
        unknown = sympy.Dummy()
        difference = _evaluated(left - right).xreplace({name: unknown})
        if not difference.is_polynomial(unknown) or mentions(difference, name):
            continue
        slope = sympy.expand_mul(difference.diff(unknown))
        rest = difference.xreplace({unknown: 0})
        if slope != 0 and rest != 0 and not slope.has(unknown, sympy.Derivative):
            yield Meaning(name, -rest / slope, stated, chain.figures, is_solved=True)


def _evaluated(formula: sympy.Expr) -> sympy.Expr:
    if isinstance(formula, sympy.Add | sympy.Mul):
        return formula.func(*map(_evaluated, formula.args))
    return formula


class Knowledge:
    """The surroundings of one job, read only when a claim has need of them."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.reading = reading_for(job.declared)
        self.rate = sympy.Symbol(self.reading.rate)

    @property
    def parameters(self) -> frozenset[sympy.Basic]:
        """The names in terms of which the author has declared others. They need no meaning."""
        return _parameters(self.reading)

    @cached_property
    def _by_name(self) -> dict[sympy.Basic, list[Meaning]]:
        found: dict[sympy.Basic, list[Meaning]] = {}
        for stated in self.job.around.equations:
            for meaning in _meanings_in(stated, self.reading):
                if meaning.is_solved and meaning.name in self.parameters:
                    continue
                if stated.reach != "closed" or meaning.name in _own_names(meaning.name):
                    found.setdefault(key_of(meaning.name), []).append(meaning)
        return found

    def meanings(self, use: sympy.Basic) -> list[Meaning]:
        """Every meaning that covers this use of a name, the nearest first."""
        return [each for each in self._by_name.get(key_of(use), ()) if each.of(use) is not None]

    def instances(self, symbol: sympy.Expr) -> list[Meaning]:
        """General formulas for a standard symbol, at its own age and term."""
        general = (each for each in self.all_meanings() if type(each.name) is type(symbol))
        matches = (
            (each, _match(each.name, symbol)) for each in general if each.source.reach != "later"
        )
        return [
            replace(each, name=symbol, value=substituted(each.value, values))
            for each, values in matches
            if values is not None and not is_arithmetic(each.value)
        ]

    def members_of(self, statement: str) -> list[sympy.Expr]:
        """Those members of another statement that can be read."""
        try:
            members = chain_of(statement, self.reading).members
        except ReadError:
            return []
        return [member.value for member in members if member.value is not None]

    def all_meanings(self) -> Iterator[Meaning]:
        return (meaning for meanings in self._by_name.values() for meaning in meanings)

    def laws(self) -> list[Meaning]:
        """Earlier statements such as μ_x = 1/(100 - x), which narrow the life table.

        Under a law that is named, a formula in that law's own letters is a claim, and maybe false.
        """
        firm = [hint.name for hint in self.job.around.hints if hint.firm]
        named = not set(LAWS).isdisjoint(self.job.declared.assume or firm)
        laws = (
            each
            for each in self.all_meanings()
            if states_a_law(each.name, each.value) and each.source.reach != "later"
            if not named or each.source.supposed or has_own_parameters(each.name, each.value)
        )
        return sorted(
            laws, key=lambda law: not (law.source.supposed and law.source.reach == "local")
        )

    def expand(
        self, formula: sympy.Basic, choice: Mapping[sympy.Basic, int], also: frozenset[sympy.Basic]
    ) -> tuple[sympy.Basic, tuple[Meaning, ...]]:
        """Put in the meanings of the author's names, and of the variables in ``also``.

        Each name takes its nearest meaning, or the one whose number is in ``choice``.
        """
        used: dict[sympy.Basic, Meaning] = {}
        for _ in range(_DEEPEST):
            values = {}
            for use in sorted(_own_names(formula) | (free_letters(formula) & also), key=str):
                meanings = [m for m in self.meanings(use) if is_name(use) or is_random(m.value)]
                number = choice.get(key_of(use), 0)
                if number < len(meanings) and not _is_circular(meanings[number], used):
                    values[use] = meanings[number].of(use)
                    used[key_of(use)] = meanings[number]
            if not values:
                break
            expanded = put(formula, values)
            if sum(1 for _ in sympy.preorder_traversal(expanded)) > _LARGEST:
                break
            formula = expanded
        return formula, tuple(used.values())


def _match(general: sympy.Basic, case: sympy.Basic) -> dict[sympy.Symbol, sympy.Basic] | None:
    """The values of its letters that make one symbol into the other, if there are any."""
    if general.is_Symbol:
        return {general: case}
    if general.func != case.func or len(general.args) != len(case.args) or general.is_Atom:
        return {} if general == case else None
    values: dict[sympy.Symbol, sympy.Basic] = {}
    for part, own in zip(general.args, case.args, strict=True):
        found = _match(part, own)
        if found is None or any(values.get(name, value) != value for name, value in found.items()):
            return None
        values |= found
    return values


def _own_names(formula: sympy.Basic) -> set[sympy.Basic]:
    """The letter of a column may have been taken for a random variable: R_x = T_x - K_x."""
    return amounts(formula).union(parts_of(formula, Column))


def _is_circular(meaning: Meaning, used: Mapping[sympy.Basic, Meaning]) -> bool:
    return any(
        mentions(meaning.value, other.name) and mentions(other.value, meaning.name)
        for other in used.values()
    )


def put(formula: sympy.Basic, values: Mapping[sympy.Basic, sympy.Expr]) -> sympy.Basic:
    """Replace calls and symbols first, then letters, leaving the rest as written."""
    whole = {name: value for name, value in values.items() if not name.is_Symbol}
    letters = {name: value for name, value in values.items() if name.is_Symbol}
    return substituted(_replaced(formula, whole) if whole else formula, letters)


def _replaced(formula: sympy.Basic, values: Mapping[sympy.Basic, sympy.Expr]) -> sympy.Basic:
    if formula in values:
        return values[formula]
    parts = [_replaced(part, values) for part in formula.args]
    if all(new is old for new, old in zip(parts, formula.args, strict=True)):
        return formula
    if isinstance(formula, sympy.Add | sympy.Mul | sympy.Pow | sympy.Rel):
        return formula.func(*parts, evaluate=False)
    return rebuilt(formula, parts)
