"""Points chosen to break an inequality: lopsided tables, far rates and the ends of ranges."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy
from flint import fmpq

from moivre.numeric import exact
from moivre.numeric.exact import Number
from moivre.numeric.exact.arithmetic import floor, is_whole, midpoint, rational
from moivre.numeric.exact.tables import GenericTable
from moivre.proofs.witness.roles import Role
from moivre.proofs.witness.sample_values import Setting, Values
from moivre.proofs.witness.trials import Trial, Trials
from moivre.symbolic.work import counted_cache

_PLAIN_ATTEMPTS = 4
_UNDER_A_LAW = 12
_LONGEST_LIST = 14
_NEAR = fmpq(1, 100)


def _numbers(text: str) -> list[Number]:
    return [rational(number) for number in text.split()]


_INSIDE = {
    Role.AGE: _numbers("1 2 3 4"),
    Role.TERM: _numbers("1 1 2 2 3 4 6 12"),
    Role.TIME: _numbers("1/20 1/4 1/2 3/4 19/20 1 3/2 2 5/2 4 12"),
    Role.FREQUENCY: _numbers("1 2 2 3 4 12"),
    Role.RATE: _numbers("1/100 1/100 1/20 1/10 1/4 1/2 9/10"),
    Role.AMOUNT: _numbers("1/10 1/2 2 5 100"),
    Role.LIFETIME: _numbers("1/10 1/2 9/10 3/2 11/4 9/2"),
}
_EDGES = {
    Role.TERM: _numbers("0 0 1/2 5/2"),
    Role.TIME: _numbers("0 0 -1/2"),
    Role.RATE: _numbers("0 -1/10 -1/3"),
    Role.AMOUNT: _numbers("0 -2"),
}
_OF_LAWS = {
    "mu": _numbers("1/20 1/2 2"),
    "A": _numbers("1/1000 1/4"),
    "B": _numbers("1/500 1/40 1/5"),
    "c": _numbers("6/5 3/2 2"),
}


class _Lopsided(exact.Table):
    """One death a year, but for a few ages at which there are many."""

    def __init__(self, like: exact.Table, heavy: dict[int, int]) -> None:
        self.like, self.heavy = like, dict(sorted(heavy.items()))
        deaths = [heavy.get(age, 1) for age in range(floor(like.omega))]
        counts = [sum(deaths[age:]) for age in range(len(deaths))]
        super().__init__(counts, 0, like.shape, like.rate)
        self.select_period = like.select_period

    def selected_at(self, age: Number) -> exact.SurvivalModel:
        return self.like.selected_at(age)

    def _describe_counts(self, name: str) -> str:
        if len(self.counts) <= _LONGEST_LIST:
            return super()._describe_counts(name)
        heavy = "".join(f", but {count} at y = {age}" for age, count in self.heavy.items())
        return f"{name}({self.omega}) = 0 and {name}(y) - {name}(y + 1) = 1{heavy}"

    def _describe_slopes(self) -> str:
        if len(self.counts) <= _LONGEST_LIST:
            return super()._describe_slopes()
        return "that are the harmonic means of the falls in the years on either side"


@counted_cache(64)
def _plain_draft(setting: Setting, attempt: int) -> Values:
    """Finding parameters for a stated law is costly."""
    return Setting.draft(setting, attempt)


class Wild(Setting):
    """Positive rates and times, as an author means them, in every size."""

    def draft(self, attempt: int) -> dict[str, Number]:
        if self.world.laws:
            values = dict(_plain_draft(replace(self, conditions=()), attempt % _PLAIN_ATTEMPTS))
        else:
            values = super().draft(attempt)
        if attempt < _PLAIN_ATTEMPTS:
            return values
        choose = random.Random(attempt)
        for name in values:
            if (pool := self._choices(name)) and self.role(name):
                values[name] = choose.choice(pool)
        if self.role("omega"):
            ages, times = (
                [values[name] for name in self.letters.named(*roles)]
                for roles in ([Role.AGE], [Role.TERM, Role.TIME, Role.LIFETIME])
            )
            oldest = floor(fmpq(0) + max(ages, default=0) + sum(map(abs, times)))
            values["omega"] = fmpq(oldest + self.letters.oldest_literal + self._spare(choose))
        return values

    def _spare(self, choose: random.Random) -> int:
        """The years from the oldest age that is named to the end of the table."""
        return choose.choice([2, 2, 3, 3, 4, 4, 6, 6, 9, 9, 30, 120])

    def _choices(self, name: str) -> Sequence[Number]:
        if name in self._parameters:
            return _OF_LAWS.get(name, ()) if self.world.named_law else ()
        role = self.role(name)
        pool = [*(_INSIDE.get(role, ()) if role else ()), *self._ends(name) * 2]
        if self.must_be_whole(name) or (role is Role.TERM and not self._is_within_a_year(name)):
            return [value for value in pool if is_whole(value)]
        if name in self.letters.differentiated and role is Role.TIME:
            return [value for value in pool if not is_whole(value)]
        if name in self.letters.counted and role is Role.TIME:
            return [*pool, *filter(is_whole, pool)]
        return [*pool, fmpq(3)] if name == "i" else pool

    def _is_within_a_year(self, name: str) -> bool:
        return any(0 < end < 1 for end in self._ends(name)) and max(self._ends(name)) < 2

    def _ends(self, name: str) -> list[Number]:
        """At and beside each number that bounds a letter. An open lower end stays positive."""
        letter = sympy.Symbol(name)
        ends = []
        for order in self._orders():
            if order.gts == letter and order.lts.is_Rational:
                ends += [rational(order.lts) + step for step in (0, _NEAR, 1)]
            elif order.lts == letter and order.gts.is_Rational and order.gts > 0:
                ends += [rational(order.gts) * share for share in (1, 1 - _NEAR)]
        return ends

    def is_usual(self, trial: Trial) -> bool:
        """False where meeting a condition has pushed a rate with no lower end to 0 or below."""
        bounded = {str(c.gts) for c in self._orders() if c.lts.is_Rational}
        rates = set(self.letters.named(Role.RATE)) - bounded
        return all(trial.point.values.get(name, 1) > 0 for name in rates)

    def _orders(self) -> list[sympy.Rel]:
        return [c for c in self.conditions if c.is_Relational and c.rel_op not in ("==", "!=")]

    def model(self, values: Values, seed: int) -> exact.SurvivalModel:
        plain = super().model(values, seed)
        if seed < _PLAIN_ATTEMPTS or type(plain) is not GenericTable:
            return plain
        last = floor(plain.omega) - 1
        ages = [floor(midpoint(values[name])) for name in self.letters.named(Role.AGE)]
        ages = ages or [self.letters.oldest_literal]
        near = {min(age + years, last) for age in ages for years in (0, 1, 2)}
        choose = random.Random(f"{seed} {last} {ages}")
        places = [*sorted(near), last, last, choose.randint(0, last), max(min(ages) - 1, 0)]
        sizes = choose.choice([(1000,), (1000, 30), (100, 100), (30, 10, 3), (10_000, 300, 10)])
        return _Lopsided(plain, {choose.choice(places): size for size in sizes})


class Anywhere(Wild):
    """All that a proof's conditions allow: no interest, empty terms, ages past the last."""

    def must_be_whole(self, name: str) -> bool:
        return self.role(name) in (Role.OMEGA, Role.FREQUENCY)

    def _spare(self, choose: random.Random) -> int:
        return choose.choice([1, 2, 3, 5])

    def _choices(self, name: str) -> Sequence[Number]:
        role, pool = self.role(name), super()._choices(name)
        pool = [value for value in pool if value < 12 or self._ends(name)]
        return [*pool, *_EDGES.get(role, ())] if role and name not in self._parameters else pool

    def draft(self, attempt: int) -> dict[str, Number]:
        values = super().draft(attempt)
        if attempt % 5 == 4 and self.role("omega"):
            ages = [values[name] for name in self.letters.named(Role.AGE)]
            values["omega"] = fmpq(floor(max(ages, default=fmpq(0))) + 2)
            values["omega"] += self.letters.oldest_literal
        return values


def wild_trials(claim: sympy.Basic, setting: Wild, attempts: int, work: int) -> Iterator[Trial]:
    """Trials until the attempts or the work run out. One costly point takes only a part of it."""
    source = Trials(claim, setting, not isinstance(setting, Anywhere), budget=work)
    # A stated law has no table to vary.
    for attempt in range(min(attempts, _UNDER_A_LAW) if setting.world.laws else attempts):
        if source.work > work * (2 if attempt < 2 * _PLAIN_ATTEMPTS else 1):
            return
        source.budget = work if attempt < _PLAIN_ATTEMPTS else work // 3
        if trial := source.attempt(attempt):
            yield trial
