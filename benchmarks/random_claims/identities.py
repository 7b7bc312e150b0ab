"""Textbook identities. Each yields expressions equal to its argument inside the natural domain.

They are yielded as functions, so that only the one that is chosen is built.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import sympy
from sympy import oo

from moivre import symbolic as s
from moivre.symbolic.binders import fresh_index, peel, substituted, total_over
from moivre.symbolic.columns import Column
from moivre.symbolic.covers import Cover
from moivre.symbolic.interest import CertainSymbol, PeriodicSymbol
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import CONSTANT_FORCE, MAKEHAM_A, MAKEHAM_B, MAKEHAM_C

Choices = Iterator[Callable[[], Any]]
LEVEL, FLOWING = s.Level(), s.Continuous()


def identities(node: Any, mortality: str | None) -> Choices:
    """Every rewriting of ``node`` itself."""
    for kind, rule in _RULES:
        if isinstance(node, kind):
            yield from rule(node)
    if mortality and isinstance(node, LifeSymbol) and isinstance(node.status, s.Life):
        yield from 3 * list(_under_assumption(node, mortality))


def _all_alive(status: Any) -> bool:
    return isinstance(status, s.Life | s.SelectLife | s.Joint)


def _plus(time: Any, term: Any) -> Any:
    return oo if term == oo else time + term


def _is_free(node: Any) -> bool:
    """Whether ``node`` stays clear of ω: it names neither ω nor the index of a range."""
    return {symbol.name for symbol in node.free_symbols} <= set("xynht")


def _summed(body: Callable[[Any], Any], low: Any, high: Any, around: Any) -> Any:
    index = fresh_index("kq", around)
    return total_over(sympy.Sum, body(index), (index, low, high))


def _integrated(body: Callable[[Any], Any], low: Any, high: Any, around: Any) -> Any:
    index = fresh_index("sw", around)
    return total_over(sympy.Integral, body(index), (index, low, high))


def _several_lives(node: Any) -> Choices:
    status = node.status
    if isinstance(node, s.ForceOfMortality | s.Lifetime | s.CurtateLifetime):
        return
    first, second = (*status.args, None)[:2]
    if isinstance(status, s.LastSurvivor):
        both = node.but(status=s.Joint(first, second))
        yield lambda: node.but(status=first) + node.but(status=second) - both
    elif isinstance(status, s.Reversionary):
        yield lambda: node.but(status=second) - node.but(status=s.Joint(first, second))
    elif isinstance(status, s.Contingent):
        yield lambda: node.but(status=first) - node.but(status=status.but(order=3 - status.order))
    elif isinstance(status, s.Joint):
        yield lambda: node.but(status=s.Joint(second, first))
    elif isinstance(status, s.Guaranteed):
        certain = s.CertainAnnuity(second, node.timing, rate=node.rate)
        yield lambda: certain + node.but(status=first, deferment=second)


def _survival(node: Any) -> Choices:
    status, term = node.args
    yield lambda: 1 - s.Death(status, term)
    if _all_alive(status):
        yield lambda: s.Survivors(status.older(term)) / s.Survivors(status)
        yield lambda: s.Survival(status) * s.Survival(status.older(1), term - 1)


def _death(node: Any) -> Choices:
    status, term, start = node.args
    if not isinstance(status, s.Contingent) and term != oo:
        yield lambda: s.Survival(status, start) - s.Survival(status, start + term)
        if not term.has(sympy.Symbol("u"), sympy.Symbol("s")):
            yield lambda: _summed(lambda k: s.Death(status, 1, start + k), 0, term - 1, node)
    if _all_alive(status):
        yield lambda: s.Survival(status, start) * s.Death(status.older(start), term)
        yield lambda: s.Deaths(*node.args) / s.Survivors(status)


def _counts(node: Any) -> Choices:
    status = node.status
    if isinstance(node, s.Survivors):
        yield lambda: s.Survivors(status.older(1)) + s.Deaths(status)
        yield lambda: _summed(lambda k: s.Deaths(status.older(k)), 0, oo, node)
    elif isinstance(node, s.Deaths):
        yield lambda: s.Survivors(status) * s.Death(*node.args)
    elif isinstance(node, s.YearsLived):
        yield lambda: s.Survivors(status) * s.CompleteExpectation(*node.args)
    elif isinstance(node, s.ForceOfMortality) and isinstance(status, s.Joint):
        yield lambda: node.but(status=status.first) + node.but(status=status.second)


def _expectation_of_life(node: Any) -> Choices:
    status, term = node.args
    is_curtate = isinstance(node, s.CurtateExpectation)
    yield lambda: s.Annuity(status, term, timing=s.Immediate() if is_curtate else FLOWING, rate=0)
    if term == oo:
        yield lambda: s.Expectation((s.CurtateLifetime if is_curtate else s.Lifetime)(status))


def _pure_endowment(node: Any) -> Choices:
    status, term, rate = node.args
    yield lambda: s.DiscountFactor(rate) ** term * s.Survival(status, term)
    if _all_alive(status):
        later = s.LifeColumn(status.older(term), rate=rate)
        yield lambda: later / s.LifeColumn(status, rate=rate)
        yield lambda: node.but(term=1) * node.but(status=status.older(1), term=term - 1)


def _amount(benefit: Any, term: Any, time: Any) -> Any:
    """The benefit of the step that begins at ``time``."""
    if isinstance(benefit, s.Schedule):
        return benefit.amount(time)
    if isinstance(benefit, s.Arithmetic | s.Geometric):
        growth = benefit.growth
        return 1 + time * growth if isinstance(benefit, s.Arithmetic) else (1 + growth) ** time
    if isinstance(benefit, s.Increasing):
        return time + 1 / benefit.steps
    return term - time if isinstance(benefit, s.Decreasing) else 1


def _any_cover(node: Any) -> Choices:
    status, term, start, _, benefit, rate = node.args
    if isinstance(status, s.Guaranteed):
        return
    if _all_alive(status) and start != 0:
        later = node.but(status=status.older(start), deferment=0)
        yield lambda: s.PureEndowment(status, start, rate) * later
    if isinstance(node, s.Endowment):
        last = _amount(benefit, term, term - 1 / benefit.steps)
        yield lambda: s.Insurance(*node.args) + last * s.PureEndowment(status, start + term, rate)
        return
    level = node.but(benefit=LEVEL)
    if benefit.steps == 1 and not (term.has(s.OMEGA) or term.has(sympy.Symbol("t"))):

        def year(k: Any) -> Any:
            return _amount(benefit, term, k) * level.but(term=1, deferment=start + k)

        yield lambda: _summed(year, 0, term - 1, node)
    if benefit == LEVEL:
        yield lambda: node.but(term=1) + node.but(term=term - 1, deferment=start + 1)
        if term != oo:
            yield lambda: node.but(term=oo) - node.but(term=oo, deferment=start + term)
    yield from _varying(node)


def _varying(node: Any) -> Choices:
    benefit = node.benefit
    level, rising = node.but(benefit=LEVEL), node.but(benefit=s.Increasing(benefit.steps))
    if isinstance(benefit, s.Decreasing):
        yield lambda: (node.term + 1 / benefit.steps) * level - rising
    elif isinstance(benefit, s.Arithmetic):
        yield lambda: level + benefit.growth * (rising - level / benefit.steps)
    elif isinstance(benefit, s.Geometric) and isinstance(node, s.Annuity | s.CertainAnnuity):
        matched = benefit.steps == node.timing.frequency and node.deferment == 0
        if matched and not isinstance(node.timing, s.Immediate):
            yield lambda: level.but(rate=(1 + node.rate) / (1 + benefit.growth) - 1)


def _level_cover(node: Any) -> Choices:
    status, term, start, timing, benefit, rate = node.args
    if benefit != LEVEL or not (_all_alive(status) or isinstance(status, s.LastSurvivor)):
        return
    frequency = timing.frequency
    begins = s.PureEndowment(status, start, rate)
    change = begins - (0 if term == oo else s.PureEndowment(status, start + term, rate))
    due = s.Annuity(
        status, term, start, timing if timing == FLOWING else s.Due(frequency), rate=rate
    )
    interest = s.ForceOfInterest(rate) if timing == FLOWING else s.DiscountRate(frequency, rate)
    if isinstance(node, s.Insurance):
        yield lambda: change - interest * due
    elif isinstance(node, s.Endowment):
        yield lambda: begins - interest * due
    elif timing == FLOWING:
        yield lambda: _integrated(
            lambda u: s.PureEndowment(status, u, rate), start, _plus(start, term), node
        )
    elif isinstance(timing, s.Immediate):
        yield lambda: due - change / frequency
    if frequency == 1 and _all_alive(status) and not isinstance(node, s.Endowment):
        yield lambda: _by_columns(node)
    if isinstance(node, s.Insurance) and (term, start) == (oo, 0):
        paid = s.CurtateLifetime(status, frequency) + 1 / frequency
        time = s.Lifetime(status) if timing == FLOWING else paid
        yield lambda: s.Expectation(s.DiscountFactor(rate) ** time)


def _by_columns(node: Any) -> Any:
    is_annuity = isinstance(node, s.Annuity)
    first = node.deferment + (1 if is_annuity and isinstance(node.timing, s.Immediate) else 0)

    def column(time: Any) -> Any:
        kind = s.LifeColumn if is_annuity else s.DeathColumn
        return 0 if time == oo else kind(node.status.older(time), 0, rate=node.rate)

    return (column(first) - column(_plus(first, node.term))) / s.LifeColumn(
        node.status, rate=node.rate
    )


def _accumulation(node: Any) -> Choices:
    annuity = s.Annuity(node.status, node.term, 0, node.timing, node.benefit, node.rate)
    yield lambda: annuity / s.PureEndowment(node.status, node.term + node.wait - 1, node.rate)


def _reserve(node: Any) -> Choices:
    premium, time = node.args
    cover = premium.cover
    if premium != s.Premium.of(cover, timing=premium.timing) or isinstance(cover, s.Annuity):
        return
    left = {"status": cover.status.older(time), "term": _plus(-time, cover.term)}
    yield lambda: cover.but(**left) - premium * premium.annuity.but(**left)
    paid = premium * premium.annuity.but(term=time)
    cost = s.Insurance(*cover.but(term=time).args) if isinstance(cover, Cover) else 0
    yield lambda: (paid - cost) / s.PureEndowment(cover.status, time)


def _column(node: Any) -> Choices:
    status, order = node.status, node.order
    if order != -1:

        def weighted(k: Any) -> Any:
            return sympy.binomial(k + order, order) * node.but(status=status.older(k), order=-1)

        yield lambda: _summed(weighted, 0, oo, node)
        yield lambda: node.but(order=order - 1) + node.but(status=status.older(1))
        yield lambda: _summed(
            lambda k: node.but(status=status.older(k), order=order - 1), 0, oo, node
        )
    if isinstance(node, s.DeathColumn):
        living = s.LifeColumn(status, order, growth=node.growth, rate=node.rate)
        later = living.but(status=status.older(1)) / (1 + node.growth)
        yield lambda: s.DiscountFactor(node.rate) * living - later


def _certain(node: Any) -> Choices:
    term, timing, benefit, rate = node.args[:4]
    if isinstance(node, s.CertainAccumulation):
        yield lambda: (1 + rate) ** term * s.CertainAnnuity(*node.args)
        return
    yield from _varying(node)
    if isinstance(timing, s.Immediate):
        due = node.but(timing=s.Due(timing.frequency))
        yield lambda: (1 + rate) ** (-1 / timing.frequency) * due
    if benefit == LEVEL:
        yield lambda: node.but(term=1) + s.DiscountFactor(rate) * node.but(term=term - 1)
    if timing == s.Due() and node.deferment == 0:
        yield lambda: _summed(
            lambda k: _amount(benefit, term, k) / (1 + rate) ** k, 0, term - 1, node
        )


def _periodic(node: Any) -> Choices:
    frequency, rate = node.args
    nominal, discount = s.NominalRate(*node.args), s.DiscountRate(*node.args)
    if isinstance(node, s.NominalRate):
        yield lambda: frequency * ((1 + rate) ** (1 / frequency) - 1)
    elif isinstance(node, s.DiscountRate):
        yield lambda: nominal / (1 + nominal / frequency)
    elif isinstance(node, s.Alpha):
        yield lambda: s.DiscountRate(1, rate) * (1 / discount + s.Beta(*node.args))
    else:
        yield lambda: (rate / nominal - 1) / discount


def _range(node: Any) -> Choices:
    kind, (body, (index, low, high)) = type(node), peel(node)

    def over(part: Any, first: Any, last: Any) -> Any:
        return total_over(kind, part, (index, first, last))

    def at(place: Any) -> Any:
        return substituted(body, {index: place})

    yield lambda: over(at(index - 1), low + 1, high + 1)
    if high != oo and not high.has(s.OMEGA):
        yield lambda: over(at(low + high - index), low, high)
    if kind is sympy.Integral:
        yield lambda: over(body, low, low + 1) + over(body, low + 1, high)
        return
    yield lambda: at(low) + over(body, low + 1, high)
    if not high.has(oo, s.OMEGA):
        yield lambda: over(body, low, high + 1) - at(high + 1)


def _moment(node: Any) -> Choices:
    mean, first = s.Expectation, node.args[0]
    if isinstance(node, s.Variance):
        yield lambda: mean(first**2) - mean(first) ** 2
    elif isinstance(node, s.Covariance):
        yield lambda: mean(first * node.second) - mean(first) * mean(node.second)
    elif isinstance(node, s.Probability):
        yield lambda: 1 - s.Probability(sympy.Not(first))
    elif len(times := first.atoms(s.Lifetime, s.CurtateLifetime)) == 1:
        (time,) = times
        status = time.status
        if isinstance(time, s.CurtateLifetime):
            period = 1 / time.frequency

            def term(k: Any) -> Any:
                return first.xreplace({time: k * period}) * s.Death(status, period, k * period)

            yield lambda: _summed(term, 0, oo, node)
        elif _all_alive(status):

            def flow(u: Any) -> Any:
                density = s.Survival(status, u) * s.ForceOfMortality(status.older(u))
                return first.xreplace({time: u}) * density

            yield lambda: _integrated(flow, 0, oo, node)


def _difference(node: Any) -> Choices:
    lower = node.but(order=node.order - 1)
    yield lambda: lower.but(at=node.at + 1) - lower

    def term(k: Any) -> Any:
        order = node.order
        return (-1) ** (order - k) * sympy.binomial(order, k) * node.function(node.at + k)

    yield lambda: _summed(term, 0, node.order, node)


def _derivative(node: Any) -> Choices:
    body, (variable,) = node.expr, node.variables
    if not isinstance(body, LifeSymbol) or not isinstance(body.status, s.Life):
        return
    age, force = body.status.age, s.ForceOfMortality
    if variable == s.RATE:
        rising = body.but(benefit=s.Increasing())
        yield lambda: -s.v * (rising - body if isinstance(body, s.Annuity) else rising)
    elif isinstance(body, s.Survival):
        yield lambda: body * ((force(age) if variable == age else 0) - force(age + body.term))
    elif variable == age:
        yield lambda: (force(age) + s.delta) * body - 1
    else:
        yield lambda: s.PureEndowment(age, body.term)


def _limit(node: Any) -> Choices:
    body, variable = node.args[:2]
    yield lambda: body.but(term=oo) if body.term == variable else body.but(timing=FLOWING)


def _under_assumption(node: Any, mortality: str) -> Choices:
    age = node.status.age
    if isinstance(node, s.ForceOfMortality):
        gompertz = MAKEHAM_B * MAKEHAM_C**age
        forces = {"constant-force": CONSTANT_FORCE, "de-moivre": 1 / (s.OMEGA - age)}
        forces |= {"gompertz": gompertz, "makeham": MAKEHAM_A + gompertz}
        if mortality in forces:
            yield lambda: forces[mortality]
    elif mortality == "constant-force" and isinstance(node, Cover | s.Survival | s.Death):
        yield lambda: node.but(status=age + 1)
        if isinstance(node, s.Survival):
            yield lambda: sympy.exp(-CONSTANT_FORCE * node.term)
    elif mortality == "de-moivre" and isinstance(node, s.Survival) and _is_free(node):
        yield lambda: 1 - node.term / (s.OMEGA - age)
    elif isinstance(node, Cover) and node.benefit.steps == 1 and node.timing.frequency != 1:
        whole = not node.term.has(sympy.S.Half, sympy.Symbol("t")) and age.is_Symbol
        if whole and not node.has(sympy.Symbol("k")):
            yield from _within_the_year(node, mortality)


def _within_the_year(node: Any, mortality: str) -> Choices:
    frequency, rate = node.timing.frequency, node.rate
    # At a rate of 0 the factor is 0/0, which SymPy would make 0.
    if mortality in ("udd", "de-moivre") and isinstance(node, s.Insurance) and rate != 0:
        yield lambda: rate / s.NominalRate(frequency, rate) * node.but(timing=s.Immediate())
    if isinstance(node, s.Annuity) and not isinstance(node.timing, s.Immediate):
        due, late = node.but(timing=s.Due()), node.but(timing=s.Immediate())
        if mortality == "udd":
            yield lambda: s.Alpha(frequency, rate) * due - s.Beta(frequency, rate) * (due - late)
        elif mortality == "due" and rate == s.RATE:
            yield lambda: due - (1 - 1 / frequency) / 2 * (due - late)


_RULES: list[tuple[Any, Callable[[Any], Choices]]] = [
    (LifeSymbol, _several_lives),
    (LifeSymbol, _counts),
    (s.Survival, _survival),
    (s.Death, _death),
    (s.CurtateExpectation | s.CompleteExpectation, _expectation_of_life),
    (s.PureEndowment, _pure_endowment),
    (Cover, _any_cover),
    (Cover, _level_cover),
    (s.Accumulation, _accumulation),
    (s.Premium, lambda node: iter([lambda: node.cover / node.annuity])),
    (s.Reserve, _reserve),
    (Column, _column),
    (CertainSymbol, _certain),
    (PeriodicSymbol, _periodic),
    (s.DiscountFactor, lambda node: iter([lambda: 1 - s.DiscountRate(1, node.rate)])),
    (s.ForceOfInterest, lambda node: iter([lambda: -sympy.log(s.DiscountFactor(node.rate))])),
    (sympy.Sum | sympy.Integral, _range),
    (s.Expectation | s.Variance | s.Covariance | s.Probability, _moment),
    (s.Difference, _difference),
    (sympy.Derivative, _derivative),
    (sympy.Limit, _limit),
]
