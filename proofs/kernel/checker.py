"""The checker: replays a claim with the antidifferences it is offered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy

from moivre.proofs.kernel import ageing, tails
from moivre.proofs.kernel.algebra import Names
from moivre.proofs.kernel.certificate import Certificate, Choices
from moivre.proofs.kernel.expansion import Expansion, Source
from moivre.proofs.kernel.flows import Flows, lateness
from moivre.proofs.kernel.forms import Form
from moivre.proofs.kernel.laws import (
    Assumption,
    ByFormula,
    ByName,
    WithinYear,
    under_law,
    with_select_period,
)
from moivre.proofs.kernel.lowering import expansions, is_lifetime, lower
from moivre.proofs.kernel.moves import Moves
from moivre.proofs.kernel.ranges import NeedsSign, SplitCases
from moivre.proofs.kernel.ring_sizes import with_room
from moivre.proofs.kernel.terms import OMEGA, Condition, Term, Unproved, has_no_notation
from moivre.proofs.kernel.unfolding import Setting
from moivre.proofs.kernel.units import UNIT, in_units
from moivre.proofs.problems.problem import Problem
from moivre.symbolic import RATE, Death, Survival
from moivre.symbolic.labelling import Case
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.node import ActuarialSymbol

MAX_CASES = 64
TIMES = frozenset("hjkmnstuxyz")
"""Letters that are taken not to be negative, with that condition stated, when a case needs it."""


class SidesDiffer(Unproved):
    """Both sides have a normal form, and not the same one."""


def replay(problem: Problem, choices: Choices, source: Source) -> Certificate:
    """Confirm the claim with steps from ``source``, and record them."""
    setting = Setting(problem, by_formula=bool(choices.formula))
    sides = [setting.apply(side) for side in problem.claim.args]
    counted = [in_units(side, choices.unit) for side in sides] if choices.unit else sides
    terms = [lower(side) for side in counted]
    setting.conditions += tuple(setting.ranges_of_names(problem.claim))
    durations = [] if choices.unit else [lower(each) for each in _durations(sympy.Tuple(*sides))]

    def work(expansion: Expansion) -> Certificate:
        identities: tuple[tuple[Term, Term], ...] = ()
        facts = expansion.facts
        for case in setting.cases:
            expansion.facts = facts
            run = Run(expansion, setting, choices, terms, case)
            run.durations = durations
            identities += tuple(run.confirm_cases({}, [MAX_CASES]))
        used = {pair: None for side in counted for pair in expansions(side).items()}
        conditions = run.conditions()
        steps = tuple(expansion.steps)
        names = tuple(setting.unfolding.uses.items())
        return Certificate(
            problem, choices, tuple(used), steps, identities, conditions, None, names
        )

    return with_room(Expansion, work, source)


def _durations(claim: sympy.Basic) -> list[sympy.Expr]:
    """The terms of p and q beside a lifetime: there they are probabilities, and look forward."""
    symbols = claim.atoms(Survival, Death) if claim.has(Moment) else ()
    terms = {symbol.term for symbol in symbols if symbol.term.is_Add}
    plain = (term for term in terms if term.is_polynomial() and not term.has(ActuarialSymbol))
    return sorted((term for term in plain if term.free_symbols <= claim.free_symbols), key=str)


def _outer_conditions(term: Term) -> Iterator[Condition]:
    """The domains of the symbols that stand outside every sum, integral, limit and case."""
    if isinstance(term, tuple) and term[0] not in ("sum", "int", "limit", "law", "at", "unfolding"):
        if term[0] == "given":
            yield from term[2:]
        for operand in term[1:2] if term[0] in ("given", "if", "and", "or") else term[1:]:
            yield from _outer_conditions(operand)


def _assumptions(expansion: Expansion, setting: Setting, choices: Choices) -> Iterator[Assumption]:
    """In the order in which they are used: a law beside udd is about whole ages."""
    if setting.within_year:
        yield WithinYear(expansion, choices, setting.within_year, lower(setting.apply(RATE)))
    if setting.laws:
        yield ByFormula(expansion, choices, setting.laws)
    elif setting.named_law:
        yield ByName(expansion, choices, setting.named_law)


class Run:
    """Brings terms to normal form in one expansion, under one setting."""

    def __init__(
        self,
        expansion: Expansion,
        setting: Setting,
        choices: Choices,
        terms: Sequence[Term],
        case: Case | None = None,
    ) -> None:
        """``case`` is one of the setting's ``cases``, and is needed if there are several."""
        self.algebra, self.setting, self.terms = expansion, setting, list(terms)
        conditions, self.flows = setting.conditions, None
        if setting.labelling:
            if case is None and setting.cases[1:]:
                raise Unproved("a label stands for any cause or state")
            moves = Moves(setting, case or setting.cases[0], choices.formula == "solved", terms)
            self.terms = terms = [moves.spelt(term) for term in terms]
            conditions = tuple((kind, moves.spelt(term)) for kind, term in conditions)
            self.flows = Flows(expansion, moves)
        # Under a law, selection makes no difference; beside labels, it is refused.
        is_table = not (setting.laws or setting.named_law or setting.labelling)
        if is_table and (years := setting.model.select_period):
            self.terms = terms = [with_select_period(term, years) for term in terms]
            conditions, expansion.select_period = with_select_period(conditions, years), years
        expansion.classical, expansion.unfolded = choices.classical, choices.unfolded
        self.assumptions = list(_assumptions(expansion, setting, choices))
        if setting.named_law != "constant-force":
            expansion.inside_l |= {letter.name for letter in setting.model.parameters}
        if setting.within_year == "due":
            expansion.inside_l.add(RATE.name)
        self.is_spelt_first = setting.named_law == "constant-force" or choices.formula == "first"
        if self.is_spelt_first:
            # Then each infinite sum states when it converges.
            if len(self.assumptions) != 1:
                raise Unproved("only a law by itself can be put in first")
            expansion.law = self.assumptions.pop()
            expansion.endless = setting.named_law is not None
            self.terms, conditions = [under_law(term) for term in terms], under_law(conditions)
        self.unit, self.calls_first = choices.unit, choices.calls_first
        self.durations: Sequence[Term] = ()
        if self.unit:
            unit = expansion.value(lower(UNIT), {})
            expansion.facts = expansion.facts.plus(unit - self.unit).plus(-unit + self.unit)
            expansion.ranges.whole |= unit.variables
        self.equations = [term for kind, term in conditions if kind == "eq"]
        domains = (condition for term in self.terms for condition in _outer_conditions(term))
        for kind, term in dict.fromkeys((*conditions, *domains)):
            try:
                if kind != "eq":
                    self._assume(kind, expansion.value(term, {}))
            except SplitCases:
                expansion.ranges.open.clear()

    def _assume(self, kind: str, form: Form) -> None:
        algebra = self.algebra
        # One with a tail is the author's own, and is shown in the author's words.
        if not has_no_notation(form.term):
            algebra.require(kind, form)
        if kind in ("ge", "gt") and form.constant is None:
            algebra.facts = algebra.facts.plus(form, kind == "gt")
        elif kind == "whole" and form.as_atom and form.as_atom.kind == "var":
            algebra.ranges.whole |= form.variables
        elif kind == "whole" and list((form.laurent() or {}).values()) == [1]:
            algebra.ranges.whole_products.update(form.laurent() or {})

    def _in_years(self, form: Form) -> Form:
        return self.algebra.substitute(form, str(lower(UNIT)), self.algebra.number(self.unit))

    def conditions(self) -> tuple[Condition, ...]:
        """What the work so far has needed."""
        algebra = self.algebra
        if self.setting.laws:
            self._end_at_the_last_age()
        if self.flows and not self.flows.moves.has_last_age:
            finite = (c for c in algebra.conditions if c[0] != "alive")
            algebra.conditions = [c for c in finite if OMEGA not in c[1].variables]
        if self.unit:
            recorded = {(kind, form.key): (kind, form) for kind, form in algebra.conditions}
            algebra.conditions = []
            for kind, form in recorded.values():
                # A tail is only ever shown through its symbol, and is costly to spell out.
                algebra.require(kind, form if has_no_notation(form.term) else self._in_years(form))
        return tuple(sorted({(kind, form.term) for kind, form in algebra.conditions}, key=repr))

    def _end_at_the_last_age(self) -> None:
        """Say x < 100 for x < ω. With no one last age, a dead life leaves the claim no value."""
        algebra, (law, *others) = self.algebra, self.setting.laws
        recorded, algebra.conditions = algebra.conditions, []
        for kind, form in recorded:
            if kind == "alive":
                kind, form = "gt", algebra.variable(OMEGA) - form
            if OMEGA not in form.variables or has_no_notation(form.term):
                algebra.require(kind, form)
            elif law.last_age is not None and not others:
                last = algebra.value(lower(law.last_age), {})
                algebra.require(kind, algebra.substitute(form, OMEGA, last))

    def forms(self, names: Names) -> list[Form]:
        """The terms without sums or integrals, for an arbitrary table."""
        return [self.algebra.value(term, names) for term in self.terms]

    def closed(self, form: Form) -> Form:
        """A form with the assumptions on mortality used."""
        return [form, *(forms[0] for forms in self._closings([form]))][-1]

    def _closings(self, forms: list[Form]) -> Iterator[list[Form]]:
        def spelt(*marked: str) -> list[Form]:
            return [self.algebra.value(under_law(form.term, marked), {}) for form in forms]

        has_whole_ages = True
        for assumption in self.assumptions:
            self.algebra.law = assumption
            if type(assumption) is ByFormula:
                # A sum that does not close may still cancel.
                yield spelt("l")
            if has_whole_ages:
                yield (forms := spelt("l", "tail"))
            has_whole_ages = not isinstance(assumption, WithinYear) or assumption.is_linear

    def confirm_cases(self, names: Names, budget: list[int]) -> list[tuple[Term, Term]]:
        """Confirm that the two terms are equal, in each case that they distinguish."""
        algebra = self.algebra
        budget[0] -= 1
        if budget[0] < 0:
            raise Unproved(f"the claim has more than {MAX_CASES} cases")
        mark = len(algebra.conditions)
        try:
            left, right = self.forms(names)
            self._confirm(left - right, names)
            return [(left.term, right.term)]
        except SplitCases as split:
            del algebra.conditions[mark:], algebra.ranges.open[:]
            form, strict, is_assumed = split.form, split.strict, isinstance(split, NeedsSign)
        if any(name.startswith("#") for name in form.variables):
            raise Unproved("a case depends on the variable of a limit")
        if is_assumed:
            self._assume("gt", form)
        if is_assumed or self._assume_usual(form):
            return self.confirm_cases(names, budget)
        cases = ((form, strict), (-form, not strict))
        return [pair for case in cases for pair in self._confirm_case(*case, names, budget)]

    def _assume_usual(self, form: Form) -> bool:
        """Take times not to be negative, and to be whole beside K. Say whether that is news."""
        algebra, news = self.algebra, False
        curtate = any(is_lifetime(name) and name in algebra.ranges.whole for name in form.variables)
        for name in sorted(form.variables & TIMES):
            variable = algebra.variable(name)
            if not algebra.facts.implies(variable) and not algebra.facts.implies(-variable):
                self._assume("ge", variable)
                news = True
            if curtate and name not in algebra.ranges.whole:
                self._assume("whole", variable)
                news = True
        for duration in () if news else (algebra.value(term, {}) for term in self.durations):
            is_asked = (form - duration).is_zero or (form + duration).is_zero
            if is_asked and not any(map(algebra.facts.implies, (duration, -duration))):
                self._assume("ge", duration)
                news = True
        return news

    def _confirm_case(
        self, form: Form, strict: bool, names: Names, budget: list[int]
    ) -> list[tuple[Term, Term]]:
        algebra, facts = self.algebra, self.algebra.facts
        if strict and (algebra.ranges.whole_part(form) - form).is_zero:
            form, strict = form - 1, False
        if facts.implies(-form, not strict):
            return []
        if not strict and facts.implies(-form):
            names = self._solved(form, names)
        mark = len(algebra.conditions)
        algebra.facts = case = facts.plus(form, strict)
        identities = self.confirm_cases(names, budget)
        algebra.facts = facts
        algebra.conditions[mark:] = [
            (kind, f)
            for kind, f in algebra.conditions[mark:]
            if not (kind in ("ge", "gt") and case.implies(f, kind == "gt"))
        ]
        return identities

    def _solved(self, zero: Form, names: Names) -> Names:
        """The names, with one variable eliminated by zero = 0."""
        algebra = self.algebra
        for name in sorted(zero.variables - {OMEGA}):
            slope = zero.slope(name)
            if slope and any(algebra.facts.implies(side, True) for side in (slope, -slope)):
                value = algebra.variable(name) - zero / slope
                solved = {old: algebra.substitute(v, name, value) for old, v in names.items()}
                return {**solved, name: value}
        return names

    def _confirm(self, difference: Form, names: Names) -> None:
        algebra = self.algebra
        if algebra.vanishes(difference):
            return
        forms = [difference, *(algebra.value(term, names) for term in self.equations)]
        if not any(
            algebra.vanishes(self._modulo(*spelling)) for spelling in self._spellings(forms, names)
        ):
            raise SidesDiffer("the normal forms of the two sides differ")

    def _spellings(self, forms: list[Form], names: Names) -> Iterator[list[Form]]:
        """The difference and the stated equations, with more and more of what is known put in."""
        yield (given := forms)
        if self.flows and self.flows.moves.of_states:
            yield self.flows.settled(forms, names)
        for forms in self._closings(forms):  # noqa: B020 (the last one goes on)
            yield forms
        forms = [tails.in_whole_steps(self.algebra, form) for form in forms]
        yield forms
        if self.flows and self.flows.moves.of_states and (self.assumptions or forms != given):
            yield self.flows.settled(forms, names)
        if self.unit:
            yield (forms := [self._in_years(form) for form in forms])
        if self.setting.named_law in ("gompertz", "makeham"):
            yield ageing.at_equivalent_ages(self.algebra, forms, under_law)

    def _modulo(self, form: Form, *equations: Form) -> Form:
        """Use each stated equation to eliminate an atom in which it is linear."""
        algebra = self.algebra
        forms = [algebra.whole(part.num) for part in (*equations, form)]
        while len(forms) > 1:
            zero, *forms = forms
            slopes = {a: algebra.whole(zero.num.derivative(a.number)) for a in zero.atoms}
            order = sorted(slopes, key=lambda a: (a.kind != "var", repr(a.term)))
            if self.flows:
                order.sort(key=lambda a: (a.kind != "var", -lateness(a)))
            if self.calls_first:
                order.sort(key=lambda a: (a.kind != "fn", slopes[a].constant is None))
            for atom, slope in zip(order, map(slopes.__getitem__, order), strict=True):
                if atom in slope.atoms or not any(atom in f.atoms for f in forms):
                    continue
                algebra.require_nonzero(slope)
                value = {atom.number: algebra.monomial(((atom.number, 1),)) - zero / slope}
                forms = [algebra.whole(algebra.compose(f.num, value).num) for f in forms]
                break
        return forms[0]
