"""Random expressions, in the proportions of a life-contingencies course."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Rational, oo

from moivre import symbolic as s
from moivre.symbolic.binders import total_over

x, y, n, h, t, k, u, m, p, r, j = sympy.symbols("x y n h t k u m p r j")
i = s.RATE
f = sympy.Function("f")


class Grammar:
    """Each method draws one kind of phrase. An ``index`` is put to use in ages and terms.

    Weights are raised to the power ``plainness``: above 1, the common phrases crowd out the rest.
    """

    def __init__(
        self, chance: random.Random, plainness: float = 1, index: sympy.Symbol | None = None
    ) -> None:
        self.chance, self.plainness, self.index = chance, plainness, index

    def pick(self, *weighted: tuple[float, Any]) -> Any:
        weights, options = zip(*weighted, strict=True)
        option = self.chance.choices(options, [weight**self.plainness for weight in weights])[0]
        return option() if callable(option) and not isinstance(option, sympy.Basic) else option

    def _indexed(self, share: float) -> bool:
        return self.index is not None and self.chance.random() < share

    def few(self) -> int:
        return self.chance.randint(1, 4)

    def life(self) -> Any:
        later = (
            self.index if self._indexed(0.5) else self.pick((9, 0), (4, self.few), (3, h), (2, t))
        )
        return self.pick(
            (40, s.Life(x + later)), (3, s.SelectLife(x, later)), (1, s.Life(5 + later))
        )

    def all_alive(self) -> Any:
        return self.pick((9, self.life), (1, lambda: s.Joint(self.life(), self.partner())))

    def partner(self) -> Any:
        return self.pick((6, y), (1, x), (1, x + 2))

    def status(self) -> Any:
        return self.pick((16, self.all_alive), (1, lambda: s.LastSurvivor(self.life(), y)))

    def term(self) -> Any:
        if self._indexed(0.6):
            return self.pick((4, self.index), (2, self.index + 1), (1, n - self.index))
        common = [(7, n), (3, n + self.few()), (2, n - 1), (2, n - t), (2, t), (3, self.few)]
        return sympy.S(self.pick(*common, (0.3, 0), (0.3, 2 * n), (0.3, Rational(1, 2))))

    def term_or_life(self) -> Any:
        return self.pick((12, self.term), (6, oo), (1, s.OMEGA - x))

    def deferment(self) -> Any:
        return (
            self.index
            if self._indexed(0.3)
            else self.pick((7, 0), (3, h), (2, self.few), (2, h + self.few()))
        )

    def rate(self) -> Any:
        return self.pick(
            (30, i), (2, j), (2, s.rate_at_force_times(2)), (1, 0), (1, Rational(1, 25))
        )

    def frequency(self) -> Any:
        return self.pick((4, m), (1, 2), (1, 4))

    def timing(self, yearly: Any) -> Any:
        return self.pick((8, yearly(1)), (1, lambda: yearly(self.frequency())), (1, s.Continuous()))

    def annuity_timing(self) -> Any:
        return self.timing(self.chance.choice([s.Due, s.Due, s.Immediate]))

    def benefit(self, timing: Any, term: Any) -> Any:
        steps = self.pick((2, 1), (1, timing.frequency))
        return self.pick(
            (12, s.Level()),
            (2, s.Increasing(steps)),
            (0 if term == oo else 2, s.Decreasing(steps)),
            (1, s.Arithmetic(r, steps)),
            (2, s.Geometric(self.pick((6, r), (1, i), (1, Rational(1, 50))), steps)),
            (0.7, lambda: s.Schedule(sympy.Lambda(u, self.chance.choice([f(u), u**2])), steps)),
        )

    def _cover(self, kind: Any, status: Any, term: Any, timing: Any) -> Any:
        return kind(status, term, self.deferment(), timing, self.benefit(timing, term), self.rate())

    def annuity(self) -> Any:
        status = self.pick((25, self.status), (1, lambda: s.Reversionary(self.life(), y)))
        return self._cover(s.Annuity, status, self.term_or_life(), self.annuity_timing())

    def insurance(self) -> Any:
        order = self.chance.choice([1, 2])
        status = self.pick((30, self.status), (1, lambda: s.Contingent(self.life(), y, order)))
        return self._cover(s.Insurance, status, self.term_or_life(), self.timing(s.Immediate))

    def endowment(self) -> Any:
        return self._cover(s.Endowment, self.status(), self.term(), self.timing(s.Immediate))

    def premium(self) -> Any:
        life, timing = self.all_alive(), self.timing(s.Immediate)
        cover = self.pick(
            (2, s.Insurance(life, timing=timing)),
            (1, s.Insurance(life, n, timing=timing)),
            (2, s.Endowment(life, n, timing=timing)),
            (1, s.PureEndowment(life, n)),
            (0.5, s.Annuity(life, deferment=n)),
        )
        premium = s.Premium.of(cover, timing=self.pick((3, s.Due()), (1, self.timing(s.Due))))
        return self.pick((5, premium), (1, premium.but(term=h)))

    def certain(self) -> Any:
        kind = self.chance.choice([s.CertainAnnuity, s.CertainAnnuity, s.CertainAccumulation])
        term = oo if kind is s.CertainAnnuity and self.chance.random() < 0.05 else self.term()
        timing = self.annuity_timing()
        return kind(term, timing, self.benefit(timing, term), self.rate())

    def column(self) -> Any:
        kind = self.chance.choice([s.LifeColumn, s.DeathColumn])
        order = self.pick((4, -1), (4, 0), (3, 1), (1, 2), (1.5, p))
        return kind(self.all_alive(), order, growth=self.pick((6, 0), (1, s.GROWTH)))

    def of_the_table(self) -> Any:
        return self.pick(
            (2, lambda: s.Survivors(self.all_alive())),
            (1, lambda: s.Deaths(self.life(), self.term(), self.deferment())),
            (4, lambda: s.Survival(self.status(), self.term())),
            (4, lambda: s.Death(self.status(), self.term(), self.deferment())),
            (5, lambda: s.PureEndowment(self.status(), self.term(), self.rate())),
            (2, lambda: s.CurtateExpectation(self.status(), self.term_or_life())),
            (1, lambda: s.CompleteExpectation(self.status(), self.term_or_life())),
            (1, lambda: s.ForceOfMortality(self.all_alive())),
            (0.5, lambda: s.YearsLived(self.life(), self.term_or_life())),
        )

    def of_interest(self) -> Any:
        kind = self.chance.choice([s.NominalRate, s.DiscountRate, s.Alpha, s.Beta])
        return self.pick(
            (2, s.v ** self.term()), (1, s.d), (1, s.delta), (2, kind(self.frequency()))
        )

    def symbol(self) -> Any:
        return self.pick(
            (9, self.annuity),
            (8, self.insurance),
            (3, self.endowment),
            (7, self.of_the_table),
            (3, self.column),
            (3, self.certain),
            (2, self.of_interest),
            (2, self.premium),
            (2, lambda: s.Reserve(self.premium(), self.index or t)),
            (1, lambda: s.Accumulation(self.life(), self.term(), self.pick((2, 1), (1, h)))),
            (0.4, lambda: s.Annuity(s.Guaranteed(self.life(), n), timing=self.annuity_timing())),
            (
                1,
                lambda: s.Difference(
                    sympy.Lambda(u, f(u)), self.term(), self.pick((1, self.few), (1, p))
                ),
            ),
        )

    def weight(self, index: sympy.Symbol) -> Any:
        return self.pick(
            (5, 1),
            (3, s.v**index),
            (2, index),
            (1, (n - index) * s.v**index),
            (1, (1 + r) ** index),
            (1, (1 + i) ** index),
            (0.5, sympy.Min(index, n)),
            (0.5, f(index)),
            (0.3, sympy.floor(index / 2)),
        )

    def sum(self) -> Any:
        inner = Grammar(self.chance, self.plainness, k)
        low = self.pick((8, 0), (3, 1), (2, h))
        high = self.pick((6, n - 1), (3, n), (2, t), (2, n + h), (4, oo), (1, s.OMEGA - x - 1))
        if high == oo:
            deaths, lives = s.Death(x, 1, k), s.Survival(x, k)
            body = self.pick((2, deaths), (2, lives), (1, lives * inner.of_the_table()))
        else:
            body = self.pick((4, inner.of_the_table), (3, inner.symbol))
        return total_over(sympy.Sum, self.weight(k) * body, (k, low, high))

    def integral(self) -> Any:
        life = self.all_alive()
        alive = s.Survival(life, u)
        body = self.pick((1, alive), (1, alive * s.ForceOfMortality(life.older(u))))
        high = self.pick((3, n), (3, oo), (1, t + h), (1, 1))
        return total_over(
            sympy.Integral, self.weight(u) * body, (u, self.pick((4, 0), (1, h)), high)
        )

    def moment(self) -> Any:
        status = self.status()
        time = self.pick(
            (6, s.CurtateLifetime(status) + 1),
            (2, s.Lifetime(status)),
            (1, s.CurtateLifetime(status, m) + 1 / m),
        )
        outcome: Callable[[Any], Any] = self.chance.choice(
            [lambda life: s.v**life, lambda life: life, s.CertainAnnuity]
        )
        value = self.pick(
            (3, lambda: outcome(time)),
            (2, lambda: outcome(sympy.Min(time, n))),
            (2, lambda: sympy.Piecewise((outcome(time), time <= n), (0, True))),
        )
        return self.pick(
            (5, s.Expectation(value)),
            (2, s.Variance(value)),
            (1, s.Covariance(value, s.v**time)),
            (2, lambda: s.Probability(self.chance.choice([sympy.Gt, sympy.Le])(time, self.term()))),
        )

    def calculus(self) -> Any:
        flowing = s.Continuous()
        return self.pick(
            (2, sympy.Derivative(s.Survival(x, t), self.chance.choice([x, t]))),
            (1, sympy.Derivative(s.Annuity(x, timing=flowing), x)),
            (1, sympy.Derivative(s.Annuity(x, t, timing=flowing), t)),
            (2, sympy.Derivative(self.chance.choice([s.Annuity, s.Insurance])(x, n), i)),
            (0.5, sympy.Limit(s.Annuity(x, n, timing=s.Due(m)), m, oo)),
            (0.5, sympy.Limit(s.Insurance(x, n), n, oo)),
        )

    def factor(self) -> Any:
        return self.pick(
            (30, self.symbol),
            (6, self.sum),
            (1.5, self.integral),
            (2.5, self.moment),
            (1, self.calculus),
        )

    def expression(self) -> Any:
        return self.pick(
            (12, self.factor),
            (2, lambda: self.factor() + self.of_interest() * self.symbol()),
            (1, lambda: self.factor() - self.symbol()),
            (1, lambda: self.factor() * self.of_the_table()),
            (1, lambda: self.factor() / self.symbol()),
        )

    def assumptions(self) -> tuple[str, ...]:
        mortality = self.pick(
            (40, ()),
            (5, ("udd",)),
            (1, ("due",)),
            (1, ("balducci",)),
            (3, ("de-moivre",)),
            (2, ("constant-force",)),
            (0.4, ("gompertz",)),
            (0.4, ("makeham",)),
        )
        return (*mortality, "zero-interest") if self.chance.random() < 0.04 else mortality
