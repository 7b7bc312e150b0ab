"""Settling the causes or states of a Problem: those listed, or those used and one more."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import combinations, permutations, product

import sympy
from sympy.core.function import AppliedUndef

from moivre.proofs.problems.label_uses import (
    OF_CAUSES,
    OF_STATES,
    for_each,
    is_on_labels,
    label_sums,
    stated_force,
)
from moivre.symbolic import (
    OMEGA,
    CurtateLifetime,
    Deaths,
    ForceOfMortality,
    Insurance,
    Life,
    Lifetime,
    SelectLife,
)
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.covers import Cover
from moivre.symbolic.definitions.own_names import Unfolding
from moivre.symbolic.label_lists import MOST_CAUSES, MOST_STATES
from moivre.symbolic.label_sums import FIRST, LAST, labels_in
from moivre.symbolic.labelling import Case, Labelling, StatedForce, multiples, number_of
from moivre.symbolic.labels import Label
from moivre.symbolic.laws import AGE
from moivre.symbolic.model import BY_CAUSE, Model, mortality_assumption
from moivre.symbolic.notation import write
from moivre.symbolic.own_names import Definition
from moivre.symbolic.statuses import ByCause, CauseAlone, Transition
from moivre.symbolic.survival import CompleteExpectation, CurtateExpectation, LifeSymbol, YearsLived

_ANY = frozenset("ijkl")
_FIRST_LETTER = 1000
"""Labels written with letters are numbered from here."""
_MOST_CASES = 200
_FOR_LIFE = (Cover, CompleteExpectation, CurtateExpectation, YearsLived)
_MORE = {1: "one more", 2: "two more"}


class UnlistedLabel(ValueError):
    """The claim has a cause or a state that the stated list lacks."""


@lru_cache(maxsize=256)
def labelling_of(
    claim: sympy.Basic,
    conditions: tuple[sympy.Basic, ...],
    definitions: tuple[Definition, ...],
    model: Model,
) -> Labelling | None:
    """None where the causes and states do not matter. Raises ``UnlistedLabel``."""
    unfolded = Unfolding(definitions)
    claim, meant = unfolded(claim), {each: unfolded(each) for each in conditions}
    has_labels = any(parts_of(f, *OF_CAUSES, *OF_STATES) for f in (claim, *meant.values()))
    if not has_labels and model.causes_within_year != "udd-single":
        return None
    uses = _Uses(claim, meant, model)
    if unclear := next(uses.obscurities(), ""):
        return Labelling(unclear=unclear, doubt=unclear)
    return uses.labelling()


class _Uses:
    """The labels of one claim and its conditions."""

    def __init__(self, claim: sympy.Basic, meant: dict[sympy.Basic, sympy.Basic], model: Model):
        self.claim, self.model = claim, model
        whole = sympy.Tuple(claim, *meant.values())
        self.has_states = bool(parts_of(whole, *OF_STATES))
        is_by_cause = model.causes or model.causes_within_year in BY_CAUSE
        if model.moves and model.causes_within_year:  # the method for that is the one for causes
            statuses = [symbol.status for symbol in parts_of(whole, LifeSymbol)]
            starts = [
                status.args[1] if isinstance(status, OF_STATES) else None for status in statuses
            ]
            is_by_cause = {*starts, *(start for start, _ in model.moves)} == {0}
        self.of_causes = bool(is_by_cause or parts_of(whole, *OF_CAUSES))
        self.noun = "cause" if self.of_causes else "state"
        self.listed = model.causes or tuple(
            state for state in model.states if state != 0 or not self.of_causes
        )
        self.forces = tuple(self._forces(meant))
        general = {force.statement for force in self.forces}
        self.conditions = [each for given, each in meant.items() if given not in general]
        self.formulas = sympy.Tuple(claim, *self.conditions)
        self.symbols = sorted(parts_of(self.formulas, LifeSymbol), key=sympy.default_sort_key)
        self.sums = list(label_sums(self.formulas))
        self.open_sums = [total for total in self.sums if total.is_open and total.is_understood]
        of_forces = {x for f in self.forces for x in (*f.labels, *labels_in(f.law.formula))}
        self.labels = labels_in(self.formulas) | of_forces | self.formulas.atoms(Label)
        self.labels |= {label for total in self.sums for label in total.left_out}
        self.labels -= {FIRST, LAST}
        letters = {label.name for label in self.labels if isinstance(label, Label)}
        # Among labels such as a, d and w, i is for ill health.
        is_named = not self.listed and any(name.islower() for name in letters - _ANY)
        self.generic = sorted((letters & _ANY) - {*map(str, self.listed), "i" * is_named})

    def _forces(self, meant: dict[sympy.Basic, sympy.Basic]) -> Iterator[StatedForce]:
        """A second statement of one force is a condition, as is one that the total settles."""
        found: dict[tuple[sympy.Basic, ...], StatedForce] = {}
        shape = self.model.within_year or self.model.causes_within_year
        for force in filter(None, map(stated_force, meant, meant.values())):
            labels = force.labels[-1:] if self.of_causes and force.labels[0] == 0 else force.labels
            is_constant = force.law.quantity == "force" and not force.law.formula.has(AGE)
            if shape and not (is_constant and shape == "constant-force-yearly"):
                continue
            force = replace(force, labels=labels)
            used = (*labels, *labels_in(force.law.formula))
            free = [x for x in used if str(x) in _ANY and x not in self.listed]
            is_open = bool(self.model.laws or self.model.named_law)
            is_open = is_open or Labelling(forces=(force, *found.values())).has_shares
            if multiples(force.law) and (free or not self._can_relate(force, found, is_open)):
                continue
            if free and self.model.causes and len(labels) == 1:
                everyone = for_each(force, self.listed) if not is_open else ()
                found = {each.labels: each for each in everyone} | found
            elif not free and not (is_open and len(found) + 1 == len(self.model.causes)):
                found.setdefault(labels, force)
        return iter(found.values())

    def _can_relate(
        self,
        force: StatedForce,
        found: Mapping[tuple[sympy.Basic, ...], StatedForce],
        has_total: bool,
    ) -> bool:
        """No force may lead back to itself: by way of others, or of the total."""
        related = [each for each in (force, *found.values()) if multiples(each.law)]
        others = [other.status for each in related for other in multiples(each.law)]
        if not self.of_causes:
            targets = {each.labels for each in related}
            return all(isinstance(s, Transition) and s.args[1:] not in targets for s in others)
        if has_total:
            return all(isinstance(status, Life) for status in others)
        return not {each.labels for each in related} & {status.args[-1:] for status in others}

    def obscurities(self) -> Iterator[str]:
        """What keeps the claim from having one sure meaning."""
        model, indices = self.model, {total.index for total in self.sums}
        if not all(total.is_understood for total in self.sums):
            yield f"the limits of a sum over {self.noun}s are not understood"
        free = free_letters(self.formulas)
        settled = {side for each in self.conditions if each.is_Equality for side in each.args}
        for last in (total.high for total in self.open_sums if total.high.is_Symbol):
            if last in settled or last in indices or last not in free:
                yield f"{last} ends a sum over {self.noun}s and has a value; list them instead"
        for label in self.labels:
            is_plain = isinstance(label, Label) or (label.is_Integer and 0 <= label < _FIRST_LETTER)
            if not is_plain and (label in free or label not in indices):
                yield f"{write(label, 'text')} is not the label of a {self.noun}"
        if self.of_causes:
            yield from self._mixtures()
        powers = self.claim.atoms(sympy.exp, sympy.Pow)
        acts_alone = self.formulas.has(CauseAlone) or any(p.exp.has(ByCause) for p in powers)
        has_own_end = self.forces or not self.of_causes or acts_alone
        beyond = [c for c in self.conditions if c.has(OMEGA) and getattr(c, "gts", 0) != OMEGA]
        if has_own_end and (self.claim.has(OMEGA) or beyond):
            yield f"ω is the last age of a life table, and not of each {self.noun}"
        is_own = self.forces or self.has_states or model.select_period
        if model.laws[1:] or (self.formulas.has(SelectLife) and is_own):
            yield f"it is not clear which lives these {self.noun}s are for"
        starts = {letter for f in self.forces for letter in f.law.first_age.free_symbols}
        if any(not starts <= life.age.free_symbols for life in parts_of(self.formulas, Life)):
            yield "a force is stated for one life, and the claim has another"
        for symbol in (s for s in self.symbols if s.status.has(CauseAlone, *OF_STATES)):
            if isinstance(symbol, Lifetime | CurtateLifetime):
                yield f"the method has no rule for {write(symbol, 'text')}"
            if sympy.oo in symbol.args and not isinstance(symbol, _FOR_LIFE):
                yield f"{write(symbol, 'text')} depends on whether everybody leaves in the end"

    def _mixtures(self) -> Iterator[str]:
        """Causes go with states only as the moves out of a state 0, to which nobody returns."""
        statuses = parts_of(self.formulas, *OF_STATES)
        starts = [
            *(status.args[1] for status in statuses),
            *(start for start, _ in self.model.moves),
            *(force.labels[0] for force in self.forces if force.labels[1:]),
        ]
        is_cause = 0 in self.listed or any(
            s.cause == 0 for s in parts_of(self.formulas, *OF_CAUSES)
        )
        if any(start != 0 for start in starts) or (statuses and is_cause):
            yield "it has causes of exit beside states that are not just those causes"
        indices = {total.index for total in self.sums if total.low == FIRST}
        for symbol in self.symbols:
            is_stay = isinstance(symbol.status, Transition) and not isinstance(symbol, Insurance)
            if is_stay and not isinstance(symbol, ForceOfMortality):
                yield from ("it is not clear whether a sum takes in state 0" for _ in indices)

    @cached_property
    def named(self) -> list[sympy.Basic]:
        """The labels that stand for one cause or state each."""
        named = {label for label in self.labels if not label.is_Symbol}
        for total in self.sums:
            if not total.is_open and total.low != FIRST:
                named |= {*sympy.Range(total.low, sympy.Min(total.high, _FIRST_LETTER) + 1)}
        if not self.listed:
            lows = [total.low for total in self.open_sums if total.low != FIRST]
            first = min([1, *lows, *(label for label in named if label.is_Integer)])
            named |= {*sympy.Range(first, max(lows, default=0))}
        named -= {*map(Label, self.generic), *[sympy.S.Zero] * (self.of_causes and self.has_states)}
        if self.listed and (missing := sorted(map(str, named - set(self.listed)))):
            listed = self.model.assumptions[-1]
            raise UnlistedLabel(f"{self.noun} {missing[0]} is not among those assumed, {listed!r}")
        return list(self.listed) or sorted(named, key=lambda x: (not x.is_Integer, x.sort_key()))

    def labelling(self) -> Labelling:
        letters = [label.name for label in self.named if isinstance(label, Label)]
        numbers = {name: number for number, name in enumerate(letters, _FIRST_LETTER)}
        named = [number_of(label, numbers) for label in self.named]
        is_general = self.of_causes and all(total.merges for total in self.open_sums)
        count = len(named) + len(self.generic)
        more = 2 if self.open_sums and not is_general and (self.of_causes or count < 3) else 1
        more = 0 if self.listed else max(more, 2 - count)
        lows = [int(total.low) for total in self.open_sums if total.low != FIRST]
        start = max([*lows, *(n + 1 for n in named if n < _FIRST_LETTER)], default=1)
        start = max(start, self.of_causes)
        fresh = list(range(start, start + more + (0 if self.listed else len(self.generic))))
        members = (*named, *fresh)
        if len(members) > (limit := MOST_CAUSES if self.of_causes else MOST_STATES):
            reason = f"it has more than {limit} {self.noun}s"
            return Labelling(unclear=reason, doubt=reason)
        alive = None if not self.of_causes else -(0 in members)
        moves = [(number_of(a, numbers), number_of(b, numbers)) for a, b in self.model.moves]
        if alive is not None:
            moves = [(alive, cause) for cause in members]
        cases = tuple((*numbers.items(), *case) for case in self._cases(named, fresh, numbers))
        labelling = Labelling(
            members,
            tuple(moves or permutations(members, 2)),
            alive,
            cases,
            tuple((number, name) for name, number in numbers.items()),
            fresh[-1] if is_general and fresh else None,
            self.forces,
        )
        for force in self.forces if self.model.moves and alive is None else ():
            if force.labels not in self.model.moves and force.law.formula != 0:
                move = "->".join(map(str, force.labels))
                raise UnlistedLabel(f"a force is given for {move}, which is not a listed move")
        if not 0 < len(cases) <= _MOST_CASES:
            reason = f"its labels can be chosen in {len(cases) or 'no'} ways"
            return Labelling(unclear=reason, doubt=reason)
        return replace(
            labelling,
            words=tuple(self._words(labelling, more)),
            doubt=next(self._doubts(labelling), ""),
            narrower=tuple(self._narrower()),
        )

    @cached_property
    def different(self) -> list[tuple[sympy.Basic, ...]]:
        """The labels of a force μ^ij are two states."""
        pairs = (status.args[1:] for status in self._moves_with_forces())
        free = (pair for pair in pairs if not any(label.is_Symbol for label in pair))
        return [p for p in dict.fromkeys(free) if p[0] != p[1] and {*map(str, p)} & {*self.generic}]

    def _moves_with_forces(self) -> list[Transition]:
        forces = (s for s in self.symbols if isinstance(s, ForceOfMortality))
        return [force.status for force in forces if isinstance(force.status, Transition)]

    def _cases(self, named: list[int], fresh: list[int], numbers: dict[str, int]) -> Iterator[Case]:
        """Members that nothing names are alike, so they are taken in order."""
        tests = [each for each in self.conditions if is_on_labels(each)]
        tests += (sympy.Ne(*pair, evaluate=False) for pair in self.different)
        for choice in product([*fresh, *named], repeat=len(self.generic)):
            taken = [member for member in dict.fromkeys(choice) if member in fresh]
            case = tuple(zip(self.generic, choice, strict=True))
            values = {Label(n): sympy.Integer(v) for n, v in (*numbers.items(), *case)}
            if taken == fresh[: len(taken)] and all(test.xreplace(values) for test in tests):
                yield case

    def _words(self, labelling: Labelling, more: int) -> Iterator[str]:
        noun, names = self.noun, ", ".join([*map(str, self.named), *self.generic])
        if labelling.rest is not None:
            yield "any number of causes"
        elif not self.listed:
            those = f" ({names} and {_MORE[more]})" if names else ""
            moves = "" if self.of_causes else ", with every move possible"
            count = len(labelling.members)
            yield f"{count} {noun}s{those}{moves}; no larger number is covered"
        if self.generic:
            apart = "".join(f", with {first} ≠ {second}" for first, second in self.different)
            yield f"{', '.join(self.generic)} for any {noun}{'s' * bool(self.generic[1:])}{apart}"
        for last in dict.fromkeys(t.high for t in self.open_sums if t.high.is_Symbol):
            yield f"{last} for the last {noun}"
        if self._has_own_force():
            yield "μ^{ii} for minus the force of leaving i"
        for statement in dict.fromkeys(force.statement for force in self.forces):
            yield f"{write(statement, 'text')} at every age"

    def _has_own_force(self) -> bool:
        """Whether a force from a state to itself may occur."""
        apart = {frozenset(test.args) for test in parts_of(self.formulas, sympy.Ne)}
        apart |= {frozenset(pair) for pair in self.different}
        for total in self.sums:
            if total.low != FIRST:
                apart |= {frozenset((total.index, n)) for n in sympy.Range(total.low)}
            if self.of_causes and total.low == FIRST:
                apart.add(frozenset((total.index, sympy.S.Zero)))
        pairs = (frozenset(status.args[1:]) for status in self._moves_with_forces())
        return any(len(p) == 1 or (any(x.is_Symbol for x in p) and p not in apart) for p in pairs)

    def _doubts(self, labelling: Labelling) -> Iterator[str]:
        named = mortality_assumption(self.model.assumptions)
        if self.of_causes and named == "udd":
            yield "udd speaks of all causes together; assume udd-multiple or udd-single"
        elif named not in (None, *BY_CAUSE, "constant-force-yearly"):
            yield f"{named} may be meant for each {'cause' if self.of_causes else 'move'}"
        if not self.of_causes:
            plain = [s for s in self.symbols if not s.status.has(*OF_STATES)]
            for symbol in plain:
                yield f"it is not said which states {write(symbol, 'text')} counts as alive"
            yield from self._entries(labelling)
        for each in self.conditions:
            is_count = each.is_Equality and isinstance(each.lhs, Deaths)
            if is_count and each.lhs.free_symbols & each.rhs.free_symbols:
                yield f"{write(each, 'text')} may be meant for every age"
        if self._has_own_force():
            yield "books differ on the force from a state to itself"
        ends = {sympy.Tuple(total.index, total.low, total.high) for total in self.open_sums}
        for last in (total.high for total in self.open_sums if total.high.is_Symbol):
            if _has_elsewhere(self.formulas, last, ends):
                yield f"{last} may stand for the number of {self.noun}s"
        yield from self._hidden_labels()

    def _entries(self, labelling: Labelling) -> Iterator[str]:
        """A yearly cover on a state that can be left again may count each entry, or the last."""
        for symbol in self.symbols:
            if isinstance(symbol, Insurance) and symbol.timing.frequency != sympy.oo:
                end = symbol.status.args[-1]
                case = dict(labelling.cases[0])
                is_one = end.is_Integer or (str(end) in case and str(end) not in self.generic)
                if not is_one or labelling.exits(number_of(end, case)):
                    yield f"books differ on which entries {write(symbol, 'text')} pays for"

    def _hidden_labels(self) -> Iterator[str]:
        """A generic label in a condition, as a number, or inside a name."""
        letters = free_letters(self.formulas)
        names = [each.name for each in (*letters, *parts_of(self.formulas, AppliedUndef))]
        indices = [total.index.name for total in self.sums]
        for letter in dict.fromkeys([*self.generic, *indices]):
            inside = re.compile(rf"[_^][{{(]*\w?{letter}\w?[)}}]*(?![A-Za-z])")
            for name in sorted(filter(inside.search, names)):
                yield f"{name} may depend on the {self.noun} {letter}"
        for letter in self.generic:
            number = sympy.Symbol(letter)
            tests = (c.args for c in self.conditions if isinstance(c, sympy.Eq | sympy.Ne))
            is_tested = any(
                number in t and all(s.is_Symbol or s.is_Integer for s in t) for t in tests
            )
            if is_tested or (letter != "i" and number in letters):
                yield f"{letter} stands both for a {self.noun} and for a number"
            for each in self.conditions:
                if each.has(Label(letter)) and not is_on_labels(each):
                    yield f"{write(each, 'text')} may be meant for every {letter}"

    def _narrower(self) -> Iterator[str]:
        if self.of_causes and not self.forces and not self.model.laws:
            named = mortality_assumption(self.model.assumptions)
            yield from BY_CAUSE if named is None and not self.model.moves else ()
        labels: Sequence[sympy.Basic] = self.named
        if self.listed or not labels[1:]:
            return
        if self.of_causes:
            yield f"causes: {', '.join(map(str, labels))}"
            return
        given = [force.labels for force in self.forces]
        onward = list(combinations(labels, 2)) if all(x.is_Integer for x in labels) else []
        for moves in dict.fromkeys(map(tuple, (given, onward, permutations(labels, 2)))):
            if set(given) <= set(moves) and {x for move in moves for x in move} == set(labels):
                yield f"states: {', '.join(f'{start}->{end}' for start, end in moves)}"


def _has_elsewhere(formula: sympy.Basic, letter: sympy.Symbol, limits: set[sympy.Basic]) -> bool:
    """Whether the letter stands anywhere but in these limits and the indices of symbols."""
    parts = () if formula in limits or isinstance(formula, LifeSymbol) else formula.args
    return formula == letter or any(_has_elsewhere(part, letter, limits) for part in parts)
