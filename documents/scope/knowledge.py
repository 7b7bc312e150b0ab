"""What the statements around a claim say of its names and of the law of mortality."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import dropwhile, islice, takewhile

import sympy

from moivre.documents.jobs import Consulted, Job, Stated
from moivre.documents.scope.formula_kinds import (
    amounts,
    has_constant_moment,
    has_own_parameters,
    indices,
    is_arithmetic,
    is_name,
    is_random,
    is_usual_variable,
    mentions,
    states_a_law,
    uses_table,
)
from moivre.documents.scope.interpolations import may_interpolate
from moivre.documents.scope.meanings import (
    Meaning,
    chain_of,
    declared_meanings,
    meanings_in,
    reading_for,
)
from moivre.symbolic import RATE, ForceOfMortality
from moivre.symbolic.binders import rebuilt, substituted
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.model import LAWS
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation import ReadError, Reading
from moivre.symbolic.payments import Timing
from moivre.symbolic.statuses import ByCause, CauseAlone, Transition

_MOST_DEFINITIONS = 12


@lru_cache(maxsize=64)
def _parameters(reading: Reading) -> frozenset[sympy.Basic]:
    found: set[sympy.Basic] = set()
    for spelling, _ in reading.meanings:
        value = chain_of(spelling, reading).members[0].value
        found |= set() if value is None else amounts(value)
    return frozenset(found)


def _name_topic(use: sympy.Basic) -> str:
    return str(use.name) if is_name(use) else _spelling(use)


_spelling = lru_cache(maxsize=1024)(sympy.srepr)


@lru_cache(maxsize=2048)
def _topics_in(stated: Stated, reading: Reading) -> tuple[tuple[str, Meaning], ...]:
    return tuple(
        (topic, each)
        for each in meanings_in(stated, reading)
        if not (each.is_solved and each.name in _parameters(reading))
        if stated.reach != "closed" or each.name in amounts(each.name)
        for topic in _topics_of(each)
    )


@lru_cache(maxsize=2048)
def _interpolates(stated: Stated, reading: Reading) -> bool:
    try:
        chain = chain_of(stated.text, reading)
    except ReadError:
        return False
    sides = [member.value for member in chain.members[:2] if member.value is not None]
    return len(sides) == 2 and may_interpolate(sides[0], sides[1], stated.supposed)


def _topics_of(meaning: Meaning) -> list[str]:
    name, value = meaning.name, meaning.value
    standard = isinstance(name, ActuarialSymbol)
    topics = {
        f"name {_name_topic(name)}": True,
        f"kind {type(name).__name__}": standard,
        "interest": standard and not uses_table(name),
        "figure": is_arithmetic(value),
        "law": states_a_law(name, value),
    }
    return [topic for topic, bears in topics.items() if bears]


class Knowledge:
    """The equations around one job, read only when a claim has need of them.

    They are reached only by topic, and each answer is noted. After an edit, a verdict stands if
    the same topics have the same answers.
    """

    def __init__(self, job: Job) -> None:
        self.job = job.without_equations()
        self.reading = reading_for(job.declared, job.labels)
        self.rate = sympy.Symbol(self.reading.rate)
        self._equations, self._working = job.around.equations, job.around.working
        self._answers: dict[str, list[Stated]] = {}
        self._left_out: tuple[Stated, ...] = ()

    def without(self, *statements: Stated) -> Knowledge:
        """The same text less these statements. What it is asked is noted here too."""
        rest = copy(self)
        rest._left_out = (*self._left_out, *statements)
        return rest

    @property
    def parameters(self) -> frozenset[sympy.Basic]:
        """The names in terms of which the author has declared others. They need no meaning."""
        return _parameters(self.reading)

    @cached_property
    def _by_topic(self) -> dict[str, list[Meaning]]:
        found: dict[str, list[Meaning]] = {}
        for meaning in declared_meanings(self.job.declared):
            for topic in _topics_of(meaning):
                found.setdefault(topic, []).append(meaning)
        for stated in self._equations:
            for topic, meaning in _topics_in(stated, self.reading):
                found.setdefault(topic, []).append(meaning)
        return found

    def statements(self, topic: str) -> list[Stated]:
        """The ``nearest``, ``supposed``, ``givens`` or ``working`` ones, or those on a topic."""
        if topic == "working":
            self._answers[topic] = list(self._working)
            return [each for each in self._working if each not in self._left_out]
        if topic == "nearest":
            self._answers[topic] = list(self._equations[:1])
        elif topic == "supposed":
            self._answers[topic] = [each for each in self._equations[:3] if each.supposed]
        elif topic == "interpolations":
            open_ones = (each for each in self._equations if each.reach in ("local", "outer"))
            self._answers[topic] = [each for each in open_ones if _interpolates(each, self.reading)]
        elif topic == "givens":
            given = (each for each in self._equations if each.supposed and each.reach == "local")
            self._answers[topic] = list(islice(given, _MOST_DEFINITIONS))
        elif topic not in self._answers:
            self._answers[topic] = [each.source for each in self._by_topic.get(topic, ())]
        return self._answers[topic]

    def about(self, topic: str) -> list[Meaning]:
        """The meanings under one of the topics of ``_topics_of``, the nearest first."""
        found = self._by_topic[topic] if self.statements(topic) else []
        return [each for each in found if each.source not in self._left_out]

    def consulted(self, topics: Iterable[str] = ()) -> Consulted:
        """All that has been asked, these topics included."""
        for topic in topics:
            self.statements(topic)
        answers = repr(sorted(self._answers.items())).encode(errors="backslashreplace")
        return Consulted(tuple(sorted(self._answers)), hashlib.sha256(answers).hexdigest())

    def mentions_of(self, use: sympy.Basic) -> list[Meaning]:
        """All that is said of a name in the open sections, read or not."""
        said = self.about(f"name {_name_topic(use)}")
        return [each for each in said if each.source.reach != "closed"]

    def meanings(self, use: sympy.Basic) -> list[Meaning]:
        """Every meaning that covers this use of a name, the one in force first."""
        said = (each for each in self.about(f"name {_name_topic(use)}") if each.of(use) is not None)
        earlier = list(takewhile(lambda each: not each.is_unread, said))
        found = [*earlier, *(each for each in said if each.source.reach == "later")]
        if any(each.source.reach == "local" and not each.by_its_mean for each in found):
            found = [each for each in found if not each.by_its_mean]
        return sorted(
            found, key=lambda each: not each.source.governs or each.source.reach != "later"
        )

    def instances(self, symbol: sympy.Expr) -> list[Meaning]:
        """General formulas for a standard symbol, at its own age and term."""
        general = self.about(f"kind {type(symbol).__name__}")
        found = []
        for each in general:
            values = None if each.source.reach == "later" else _match(each.name, symbol)
            if values is not None and not is_arithmetic(each.value):
                with suppress(ValueError):  # it has no meaning in this case
                    found.append(replace(each, name=symbol, value=substituted(each.value, values)))
        return found

    def members_of(self, statement: str) -> list[sympy.Expr]:
        """Those members of another statement that can be read."""
        try:
            members = chain_of(statement, self.reading).members
        except ReadError:
            return []
        return [member.value for member in members if member.value is not None]

    def laws(self) -> list[Meaning]:
        """Earlier statements such as μ_x = 1/(100 - x) that bring in a law, the newest first.

        A further formula of the same law is a claim, and maybe false. So is one in the letters of a
        law that is named.
        """
        firm = [hint.name for hint in self.job.around.hints if hint.firm]
        named = not set(LAWS).isdisjoint(self.job.declared.assume or firm)
        laws: list[Meaning] = []
        for law in reversed(self.about("law")):
            source = law.source
            is_own = not named or source.supposed or has_own_parameters(law.name, law.value)
            parts = (each for each in laws if _is_part_of(each, law))
            if (
                source.reach != "later"
                and is_own
                and not any(_follows(law, e) for e in islice(parts, 1))
            ):
                laws.insert(0, law)
        return laws

    def laws_together(self) -> list[tuple[Meaning, ...]]:
        """The laws, with those of one passage for different lives, causes or moves as one."""
        groups: list[tuple[Meaning, ...]] = []
        for law in self.laws():
            group = groups[-1] if groups else ()
            is_beside = group and law.source.reach == group[0].source.reach
            if is_beside and all(_are_apart(law, each) for each in group):
                groups[-1] += (law,)
            else:
                groups.append((law,))
        return groups

    def definitions(self, claim: sympy.Basic) -> tuple[Meaning, ...]:
        """The newest definition of each name of a claim, and of the names that those use.

        A value for a letter counts only if it governs the claim, or the claim is in figures.
        """
        used: list[Meaning] = []
        formulas = [claim]
        for formula in formulas:
            for use in sorted(amounts(formula) | free_letters(formula), key=str):
                if len(used) == _MOST_DEFINITIONS or any(m.of(use) is not None for m in used):
                    continue
                meaning = self._newest(use)
                if meaning is None or _leads_back(meaning, used) or not _fits(meaning, claim):
                    continue
                if not meaning.is_value or _applies(meaning, claim, formulas):
                    used.append(meaning)
                    formulas.append(meaning.of(use))
        return tuple(used)

    def _newest(self, use: sympy.Basic) -> Meaning | None:
        """A name keeps its formula when it is worked out, or restated in unknown names."""
        meanings = self.meanings(use)
        same_reach = (each for each in meanings if each.source.reach == meanings[0].source.reach)
        meanings = [*dropwhile(self._restates, same_reach)] or meanings
        for each in meanings if use in amounts(use) else ():
            if not is_arithmetic(each.value) and each.source.reach == meanings[0].source.reach:
                return each
            if each.source.supposed or each.source.governs:
                break
        return meanings[0] if meanings else None

    def _restates(self, meaning: Meaning) -> bool:
        source = meaning.source
        is_new = source.supposed or not (source.derived or meaning.is_solved)
        others = [self.without(source).meanings(name) for name in amounts(meaning.value)]
        # An equation between names that all have formulas says nothing new of any.
        is_check = meaning.is_solved and bool(others) and all(others)
        return not is_new and (is_check or any(all(e.is_solved for e in found) for found in others))

    def is_certain(self, meaning: Meaning) -> bool:
        """Whether the author has laid it down for this passage, whatever was said before."""
        source = meaning.source
        laid_down = source.governs or (source.supposed and source.reach == "local")
        return laid_down and not source.partial

    def values_put_in(self, claim: sympy.Rel) -> list[Meaning]:
        """The data for which one side has a symbol, where the other has a new number."""
        found: list[Meaning] = []
        for side, other in (claim.args, claim.args[::-1]):
            numbers = set(parts_of(other, sympy.Rational)) - set(parts_of(side, sympy.Rational))
            if numbers - {0, 1, -1, 2} and not is_arithmetic(other):
                gone = {*parts_of(side, ActuarialSymbol), *free_letters(side)}
                uses = sorted((use for use in gone if not other.has(use)), key=str)
                for meanings in filter(None, map(self.meanings, uses)):
                    found += (each for each in meanings if each.source == meanings[0].source)
        data = (m for m in found if m.source.reach == "local" and is_arithmetic(m.value))
        return [each for each in data if _fits(each, claim)]

    def values_in_passing(self, claim: sympy.Eq) -> list[Meaning]:
        """Those of an amount, or of a letter on one side only: the claim may be that case."""
        one_sided = free_letters(claim.lhs) ^ free_letters(claim.rhs)
        newest = (self._newest(letter) for letter in sorted(one_sided | amounts(claim), key=str))
        return [each for each in newest if each and each.is_value and _fits(each, claim)]


def _fits(meaning: Meaning, claim: sympy.Basic) -> bool:
    """m = ∞ cannot be put for a number of payments a year."""
    symbols = parts_of(claim, Timing, ActuarialSymbol) if meaning.value.is_infinite else ()
    return all(getattr(each, "frequency", None) != meaning.name for each in symbols)


def _labels_of(law: Meaning) -> tuple[sympy.Basic, ...]:
    status = law.name.status
    is_force = isinstance(law.name, ForceOfMortality) and isinstance(status, ByCause | Transition)
    return status.args[1:] if is_force or isinstance(status, CauseAlone) else ()


def _lives_of(law: Meaning) -> set[str]:
    return {each.name for each in law.name.status.free_symbols} & {"x", "y", "z"}


def _are_apart(law: Meaning, other: Meaning) -> bool:
    """Whether they are for different causes or moves, or each for a life of its own."""
    if _labels_of(law) or _labels_of(other):
        return _labels_of(law) != _labels_of(other)
    lives, others = _lives_of(law), _lives_of(other)
    return len(lives) == len(others) == 1 and lives != others


def _is_part_of(earlier: Meaning, law: Meaning) -> bool:
    """The law of a total, or of two lives together, comes of those of its parts."""
    return not _are_apart(earlier, law) or bool(_labels_of(earlier) and not _labels_of(law))


def _follows(law: Meaning, earlier: Meaning) -> bool:
    new_letters = law.value.free_symbols - law.name.free_symbols - earlier.value.free_symbols
    is_new = law.source.supposed or law.source.reach != earlier.source.reach or new_letters
    is_other_form = type(law.name) is not type(earlier.name)
    return not is_new and (is_other_form or type(law.name.status) is not type(earlier.name.status))


def _applies(value: Meaning, claim: sympy.Basic, formulas: list[sympy.Basic]) -> bool:
    """0 and 1 make the slips of a general formula vanish, so they need the author's word."""
    name = value.name
    if is_random(value.value):
        # The k of Var(v^k) or of v^K - P ä_k, and not that of Pr(K = k).
        is_mixed = any(is_random(each) and mentions(each, name) for each in formulas)
        return has_constant_moment(claim) or (is_mixed and not claim.has(sympy.Piecewise))
    if value.source.governs:
        return bool(name != RATE or value.value != 0)  # that is the assumption of zero interest
    if not is_usual_variable(name) and name not in indices(claim):
        is_one_sided = sum(mentions(side, name) for side in claim.args) == 1
        return value.value not in (0, 1) or is_one_sided
    numbers = (n for each in formulas for n in parts_of(each, sympy.Rational))
    in_figures = any(abs(n) == value.value or (n.q > 12 and name == RATE) for n in numbers)
    return in_figures and value.value not in (0, 1, 2)


def _leads_back(meaning: Meaning, used: list[Meaning]) -> bool:
    """Whether a definition would close a circle."""
    reached = [meaning]
    for each in reached:
        reached += [m for m in used if m not in reached and mentions(each.value, m.name)]
    return any(mentions(each.value, meaning.name) for each in reached)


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
