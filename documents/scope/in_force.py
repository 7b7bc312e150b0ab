"""What is in force at a claim, and the Problem that this poses.

A name has its newest definition only, and the Model one law and one assumption within the year.
A proof from a part of that holds for the whole, and cites less. Anything else that the text has
said is another reading, which may withhold ``refuted`` and proves nothing.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise

import sympy

from moivre.documents.jobs import Stated
from moivre.documents.scope.assumed import Assumed, assumed_at
from moivre.documents.scope.formula_kinds import (
    GROWTH_RATES,
    amounts,
    is_factor,
    is_name,
    is_simplification,
    is_usual_variable,
    mentions,
    unknown_random_variables,
    uses_table,
)
from moivre.documents.scope.knowledge import Knowledge, put
from moivre.documents.scope.meanings import Meaning, conditions_of
from moivre.proofs.problems.posing import pose
from moivre.proofs.problems.problem import Problem
from moivre.symbolic import RATE, Lifetime, Probability
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import Cover, Premium, PureEndowment, Reserve
from moivre.symbolic.model import Model, normalise_assumptions
from moivre.symbolic.notation import read, write
from moivre.symbolic.own_names import head_of
from moivre.symbolic.survival import LifeSymbol

_SUM_ASSURED = re.compile(r"(?:\\mathrm\{)?(?:[SBbCF]|S[AI]|VS|FA)\}?")
_MODELLED = re.compile(r"v$|\\?(?:delta|mu)")  # a curve of interest, or a force with no age
_BESIDE = ("labels", "selection")  # parts of the Model that go with any mortality
# Under a constant force, authors drop the age from p, q and μ, and may call the force λ.
_AGELESS = {
    "constant-force": {"p": "p_x", "q": "q_x", "lambda": r"\mu"},
    "constant-force-yearly": {"p": "p_x", "q": "q_x"}
    | dict.fromkeys(("mu", "lambda", r"\mu^{*}", r"\mu_{#}^{*}"), r"-\ln p_x"),
}


@dataclass(frozen=True)
class Premises:
    """A claim as written, with some of what the text says of it."""

    claim: sympy.Eq
    given: tuple[sympy.Basic, ...]
    meanings: tuple[Meaning, ...] = ()
    assumed: tuple[Assumed, ...] = ()
    cited: tuple[str, ...] = ()
    """The ranges and conventions among ``given`` that do not stand in the claim's own formula."""

    @property
    def assume(self) -> tuple[str, ...]:
        return normalise_assumptions(name for each in self.assumed for name in each.names)

    @property
    def laws(self) -> tuple[Meaning, ...]:
        """Those that are taken by their formulas."""
        return next((each.laws for each in self.assumed if not each.names), ())

    @property
    def sources(self) -> tuple[str, ...]:
        assumed = (text for each in self.assumed for text in each.sources)
        return (*self.cited, *assumed, *(meaning.source.text for meaning in self.meanings))

    @cached_property
    def problem(self) -> Problem:
        stated = (each.equation() for each in (*self.meanings, *self.laws))
        return pose(self.claim, self.assume, dict.fromkeys((*stated, *self.given)))

    @cached_property
    def meant(self) -> sympy.Eq:
        """With the names put in, to ask what the claim is made of. It is never decided."""
        formula = self.claim
        for _ in self.meanings:
            uses = amounts(formula) | formula.free_symbols
            values = {u: v for u in uses for m in self.meanings if (v := m.of(u)) is not None}
            formula = put(formula, values) if values else formula
        return formula

    @cached_property
    def has_a_stray_name(self) -> bool:
        """For speed: whether a name occurs just once and nothing bears on it, as in no identity."""
        if 0 in self.claim.args or not (names := amounts(self.meant)):
            return False
        said = sympy.Tuple(self.meant, *self.given, *(each.equation() for each in self.laws))
        uses = Counter(map(head_of, filter(is_name, sympy.preorder_traversal(said))))
        of_the_law = Model(self.assume).parameters
        strays = (name for name in names if uses[head_of(name)] == 1 and name not in of_the_law)
        return any(not _MODELLED.match(name.name) for name in strays)

    def unknown_names(self) -> list[sympy.Basic]:
        """Those with no meaning that stand on one side only, so that no identity is intended."""
        claim = self.meant
        known = set(map(str, self.problem.model.parameters))
        known |= set(GROWTH_RATES) if is_simplification(claim) else set()
        lonely = (name for name in amounts(claim) if not all(mentions(s, name) for s in claim.args))
        return sorted((name for name in lonely if str(name) not in known), key=str)


class Scope:
    """The premises that one claim may use. ``note`` is what stands on its sign."""

    def __init__(
        self, claim: sympy.Eq, given: tuple[sympy.Basic, ...], note: str, known: Knowledge
    ) -> None:
        self._note, self._known = note, known
        self.bare = Premises(claim, (*given, *_ends_in_order(claim)))

    @cached_property
    def named(self) -> Premises:
        """With the definitions of its names, and the values that govern it."""
        claim = self.bare.claim
        meanings = self._known.definitions(claim)
        if unit := _sum_assured(claim):
            meanings = (*(each for each in meanings if each.name != unit.name), unit)
        return replace(self.bare, meanings=meanings)

    @cached_property
    def assumed(self) -> list[Assumed]:
        """All that the text assumes and that bears on the claim, the nearest first."""
        return assumed_at(self.named.meant, self.bare.claim, self._note, self._known)

    @cached_property
    def whole(self) -> Premises:
        """What a counterexample has to meet."""
        kept = tuple(m for m in self.named.meanings if m.name not in self._known.parameters)
        mortality, others = self._model
        # Where both sides use the table, the law is seldom meant, and the slip shows without it.
        if all(map(uses_table, self.named.meant.args)):
            mortality = [each for each in mortality if each.names]
        mortality.sort(key=lambda each: not (each.laws and self._known.is_certain(each.laws[0])))
        premises = replace(self.named, meanings=kept)
        printed = set(map(abs, parts_of(premises.claim, sympy.Rational)))
        data = self._known.values_put_in(premises.claim)
        if any(printed.issuperset(abs(each.value) for each in m.figures) for m in data):
            premises = self._with_values(premises)
        return self._assuming(premises, *mortality[:1], *others)

    @property
    def _model(self) -> tuple[list[Assumed], list[Assumed]]:
        """What is in force on mortality, of which one is taken at a time; and the rest."""
        model = [each for each in self.assumed if each.in_force]
        others = [each for each in model if each.part in ("interest", *_BESIDE)]
        return [each for each in model if each not in others], others

    def parts(self) -> Iterator[Premises]:
        """What is in force, from the least that may prove the claim to the most."""
        mortality, others = self._model
        models: list[tuple[Assumed, ...]] = [(), *((each,) for each in mortality)]
        for other in others:
            models += [(*model, other) for model in models]
        names = tuple(each for each in self.named.meanings if not each.is_value)
        choices = [replace(self.bare, meanings=each) for each in ((), names, self.named.meanings)]
        ranged = self._within_ranges(self.named)
        widest = (ranged, self._supposing(ranged), self._with_values(ranged))
        for premises in dict.fromkeys((*choices, *widest)):
            for assumed in sorted(models, key=len):
                yield _with_conventions(self._assuming(premises, *assumed))

    def other_readings(self) -> Iterator[tuple[str, Premises]]:
        """What the author may have had in mind, though it is not in force; each with its words."""
        labels = [each for each in self._model[1] if each.part != "interest"]
        for each in self.assumed:
            if not each.in_force and (each.names or each.laws) and each.part not in _BESIDE:
                words = (each.names or each.sources)[0]
                yield words, _with_conventions(self._assuming(self.named, each, *labels))
        if (valued := self._with_values(self.whole)).cited[len(self.whole.cited) :]:
            yield valued.cited[-1], valued
        for value in self._known.values_in_passing(self.named.meant):
            yield value.source.text, replace(self.whole, meanings=(*self.whole.meanings, value))

    def is_at_another_rate(self, premises: Premises) -> bool:
        """``due`` and ``zero-interest`` are about i, and the rate may have another letter."""
        return self._known.rate != RATE and not {"due", "zero-interest"}.isdisjoint(premises.assume)

    def _assuming(self, premises: Premises, *assumed: Assumed) -> Premises:
        premises = replace(premises, assumed=assumed) if assumed else premises
        if self.is_at_another_rate(premises) and not mentions(premises.meant, RATE):
            return replace(premises, given=(*premises.given, sympy.Eq(self._known.rate, RATE)))
        return premises

    def _within_ranges(self, premises: Premises) -> Premises:
        """With the ranges that stand near the claim and concern only its own variables."""
        for stated in self._known.job.around.ranges:
            conditions = conditions_of(stated.text, self._known.reading) or ()
            free = set().union(*(condition.free_symbols for condition in conditions))
            plain = not any(map(uses_table, conditions)) and all(map(is_usual_variable, free))
            if free and plain and free <= self.named.meant.free_symbols:
                given, cited = (*premises.given, *conditions), (*premises.cited, stated.text)
                premises = replace(premises, given=given, cited=cited)
        return premises

    def _with_values(self, premises: Premises) -> Premises:
        """For a step that puts in some of the data, as from 1 - δā to 1 - 0.06ā."""
        data = [m for m in self._known.values_put_in(premises.claim) if m not in premises.meanings]
        given = (*premises.given, *(each.equation() for each in data))
        return replace(
            premises, given=given, cited=(*premises.cited, *(m.source.text for m in data))
        )

    def _supposing(self, premises: Premises) -> Premises:
        """With the equations between its symbols that its own sentence or exercise supposes."""
        symbols = parts_of(premises.claim, LifeSymbol)
        said = (self._known.statements(topic) for topic in ("supposed", "givens") if symbols)
        for stated in dict.fromkeys(chain.from_iterable(said)):
            sides = self._known.members_of(stated.text)
            is_shared = stated.reach == "local" and any(side.has(*symbols) for side in sides)
            if (stated.governs or is_shared) and sides[1:] and all(map(uses_table, sides)):
                equations = (sympy.Eq(*pair, evaluate=False) for pair in pairwise(sides))
                given, cited = (*premises.given, *equations), (*premises.cited, stated.text)
                premises = replace(premises, given=given, cited=cited)
        return premises


def _ends_in_order(claim: sympy.Rel) -> Iterator[sympy.Basic]:
    """Whoever writes a < T ≤ b with two free ends means a ≤ b."""
    for event in parts_of(claim, Probability):
        for both in event.atoms(sympy.And):
            tests = [each for each in both.args if hasattr(each, "lts")]
            for low, high in ((a.lts, b.gts) for a in tests for b in tests if a.gts == b.lts):
                if low.is_Symbol and high.is_Symbol and {low, high} <= claim.free_symbols:
                    yield sympy.Le(low, high, evaluate=False)


def _sum_assured(claim: sympy.Rel) -> Meaning | None:
    """In P_x = S A_x / ä_x the symbol is for the whole sum S, so it is checked at S = 1."""
    symbol, formula = claim.args
    if not isinstance(symbol, Cover | Premium | PureEndowment | Reserve) or not uses_table(formula):
        return None
    names = [name for name in amounts(formula) if name.is_Symbol and is_factor(name, formula)]
    if len(names) != 1 or not _SUM_ASSURED.fullmatch(names[0].name):
        return None
    words = f"{write(symbol)} is for the whole sum {write(names[0])}"
    return Meaning(names[0], sympy.S.One, Stated(words, "custom"))


def _with_conventions(premises: Premises) -> Premises:
    """With a definition for each name that has none in the text, but one by custom.

    An undefined Z under a moment is an unknown function of a lifetime. Any random variable can be
    so written, and a bare letter would pass for a constant.
    """
    ageless = next((_AGELESS[name] for name in premises.assume if name in _AGELESS), {})
    given, cited = [], []
    for name in sorted(amounts(premises.meant), key=str):
        if name.name in ageless and name.args in ((), (sympy.Symbol("x"),)):
            given.append(sympy.Eq(name, read(ageless[name.name]), evaluate=False))
            cited.append(f"{write(name)} = {ageless[name.name]}")
    for name in sorted(unknown_random_variables(premises.meant), key=str):
        outcome = sympy.Function(f"{name.name}'")(*name.args, Lifetime(sympy.Symbol("x")))
        given.append(sympy.Eq(name, outcome, evaluate=False))
    if not given:
        return premises
    return replace(premises, given=(*given, *premises.given), cited=(*premises.cited, *cited))
