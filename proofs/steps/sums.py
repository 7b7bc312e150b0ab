"""Moves on sums and integrals: cases, splitting, shifts of index and closed forms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, permutations

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic as s
from moivre.proofs.derivation.cover_features import years_between
from moivre.proofs.derivation.length import length
from moivre.proofs.steps.comparison import totals_in
from moivre.proofs.steps.elementary import youngest
from moivre.proofs.steps.moves import (
    Changes,
    Scene,
    at,
    closed,
    is_over_labels,
    is_total,
    over,
    plainest,
    range_of,
    replacing,
    same,
    tidied,
)
from moivre.symbolic.binders import fresh_index, rebuilt, total_over
from moivre.symbolic.survival import LifeSymbol


def noun_for(totals: Iterable[sympy.Expr]) -> str:
    kinds = [type(total) for total in totals]
    if len(set(kinds)) > 1:
        return "sums and integrals"
    return ("sum" if kinds[0] is sympy.Sum else "integral") + "s" * (len(kinds) > 1)


def terms_of(body: sympy.Expr, index: sympy.Symbol) -> list[sympy.Expr]:
    """A summand multiplied out as far as is needed to part its life symbols or functions."""
    if body.is_Add and any(part.has(index) for part in body.atoms(LifeSymbol, AppliedUndef)):
        return [term for part in body.args for term in terms_of(part, index)]
    for factor in body.args if body.is_Mul else ():
        if len(terms := terms_of(factor, index)) > 1:
            return [t for term in terms for t in terms_of(tidied(body / factor * term), index)]
    return [body]


def attained(symbol: LifeSymbol, scene: Scene) -> sympy.Expr:
    """The time, from the youngest age in the claim, of which a symbol speaks."""
    years = years_between(youngest(symbol.status, scene), symbol.status) or 0
    if isinstance(symbol, s.Survival | s.PureEndowment):
        return sympy.expand(years + symbol.term)
    return sympy.expand(years + getattr(symbol, "deferment", getattr(symbol, "time", 0)))


def clock(body: sympy.Expr, index: sympy.Symbol, scene: Scene) -> sympy.Expr | None:
    """The latest time in a summand that moves evenly with the index."""
    groups = (
        [attained(symbol, scene) for symbol in body.atoms(LifeSymbol)],
        [argument for function in body.atoms(AppliedUndef) for argument in function.args],
        [power.exp for power in body.atoms(sympy.Pow) if isinstance(power.base, s.DiscountFactor)],
    )
    for times in groups:
        even = [t for t in times if t.has(index) and not t.diff(index).has(index)]
        if even:
            return max(sympy.ordered(even), key=lambda t: t.as_coeff_Add()[0])
    return None


def _split(total: sympy.Expr, _: Scene) -> sympy.Expr | None:
    if not is_total(total):
        return None
    body, index, low, high = range_of(total)
    return sympy.Add(*(over(type(total), t, index, low, high) for t in terms_of(body, index)))


def _earliest_start(scene: Scene) -> sympy.Expr:
    """The plainest of the times at which the index of some sum is zero."""
    ranges = [range_of(total) for side in scene.sides for total in totals_in(side)]
    clocks = [(clock(t, k, scene), k) for body, k, _, _ in ranges for t in terms_of(body, k)]
    starts = {time.subs(index, 0) for time, index in clocks if time is not None}

    def lateness(start: sympy.Expr) -> tuple[float, sympy.Expr, str]:
        number, rest = start.as_coeff_Add()
        return length(rest), abs(number), str(start)

    return min(starts, key=lateness, default=sympy.S.Zero)


def _shifted(total: sympy.Expr, scene: Scene) -> sympy.Expr | None:
    """Each term in a sum of its own, whose index counts the time from one common start."""
    if not is_total(total) or is_over_labels(total):
        return None
    body, index, low, high = range_of(total)
    parts, moved, start = [], False, _earliest_start(scene)
    for term in terms_of(body, index):
        time = clock(term, index, scene)
        slope = sympy.S.One if time is None else time.diff(index)
        shift = sympy.S.Zero if time is None else sympy.expand((time - start) / slope - index)
        ends = [end if end == sympy.oo else sympy.expand(end + shift) for end in (low, high)]
        backwards = slope.could_extract_minus_sign() and high != sympy.oo
        if backwards:
            ends = [-end for end in reversed(ends)]
        moved = moved or shift != 0 or backwards
        value = at(term, index, (-index if backwards else index) - shift)
        parts.append(over(type(total), value, index, *ends))
    return sympy.Add(*parts) if moved else None


def _shift_words(changes: Changes, _: Scene) -> str:
    split = [old for old in changes if len(terms_of(*range_of(old)[:2])) > 1]
    summed = any(isinstance(old, sympy.Sum) for old in changes)
    shift = "shift of index" if summed else "change of variable"
    if any(map(_is_weighted_difference, split)):
        return "summation by parts: split, and shift the index"
    return f"{noun_for(split)} split; {shift}" if split else shift


def _is_weighted_difference(total: sympy.Expr) -> bool:
    """Whether a sum is Σ w(k) (g(k) - g(k + 1)), with a weight that is no mere power."""
    body, index, _, _ = range_of(total)
    for factor in body.args if body.is_Mul and isinstance(total, sympy.Sum) else ():
        if len(terms := terms_of(factor, index)) == 2 and not _is_geometric(body / factor, index):
            orders = (terms, terms[::-1])
            return any(at(a, index, index + 1) == -at(b, index, index) for a, b in orders)
    return False


def _tests(body: sympy.Expr) -> Iterator[sympy.Basic]:
    yield from body.atoms(sympy.Rel)
    yield from (part for part in body.atoms(sympy.Min, sympy.Max) if len(part.args) == 2)


def _direction(test: sympy.Basic, index: sympy.Symbol) -> int:
    """1 if the first of two quantities gains on the second, else -1. Letters are positive."""
    return -1 if (test.args[0] - test.args[1]).diff(index).could_extract_minus_sign() else 1


def _turning_point(test: sympy.Basic, index: sympy.Symbol, whole: bool) -> sympy.Expr | None:
    """The first value of the index on the far side of a test."""
    gap = sympy.expand(test.args[0] - test.args[1])
    slope = gap.diff(index)
    if slope == 0 or slope.has(index) or isinstance(test, sympy.Eq | sympy.Ne):
        return None
    root = sympy.expand(index - gap / slope)
    if isinstance(test, sympy.Rel):
        return root + int(whole and test.func(0, 0) == test.func(-_direction(test, index), 0))
    return root + int(whole and root.as_coeff_Add()[0].is_negative)


def _settled(part: sympy.Basic, index: sympy.Symbol, past: dict[sympy.Basic, bool]) -> sympy.Basic:
    """A formula on a range where each test is known to have turned or not."""
    if part in past:
        first, second = part.args
        ahead = _direction(part, index) * (1 if past[part] else -1)
        if isinstance(part, sympy.Rel):
            return part.func(ahead, 0)
        return first if (ahead > 0) == isinstance(part, sympy.Max) else second
    return rebuilt(part, [_settled(a, index, past) for a in part.args]) if part.args else part


def _by_cases(total: sympy.Expr, _: Scene) -> sympy.Expr | None:
    if not is_total(total):
        return None
    body, index, low, high = range_of(total)
    whole = isinstance(total, sympy.Sum)
    points = {t: _turning_point(t, index, whole) for t in _tests(body) if t.has(index)}
    if not points or None in points.values():
        return None
    cuts = sorted({*points.values()} - {low}, key=lambda point: (length(point), str(point)))
    parts = []
    for number, (start, stop) in enumerate(pairwise([low, *cuts, None])):
        past = {test: point in (low, *cuts[:number]) for test, point in points.items()}
        last = high if stop is None else stop - int(whole)
        parts.append(over(type(total), _settled(body, index, past), index, start, last))
    return sympy.Add(*parts)


def _without_end(total: sympy.Expr, scene: Scene) -> sympy.Expr | None:
    if not is_total(total) or not range_of(total)[3].has(s.OMEGA):
        return None
    body, index, low, _ = range_of(total)
    endless = total_over(type(total), body, (index, low, sympy.oo))
    return endless if same(total, endless, scene.general) else None


def _all_deaths(total: sympy.Expr, scene: Scene) -> sympy.Expr | None:
    """Deaths in consecutive periods, beside other sums, are a difference of survivors."""
    if not isinstance(total, sympy.Sum) or sum(len(totals_in(side)) for side in scene.sides) < 2:
        return None
    death, index, low, high = range_of(total)
    if not isinstance(death, s.Death) or death.has(s.Contingent) or death.status.has(index):
        return None
    alive = s.Survival(death.status, death.deferment)
    difference = at(alive, index, low) - (0 if high == sympy.oo else at(alive, index, high + 1))
    return difference if same(total, difference, scene.general) else None


def _evaluated(total: sympy.Expr, scene: Scene) -> sympy.Expr | None:
    if is_total(total) and not total.has(LifeSymbol, AppliedUndef):
        body, index, low, high = range_of(total)
        if not high.is_Integer or high < 2 or not body.has(s.DiscountFactor):
            return closed(total, scene.premises)
        # Between two numbers the normal form is a polynomial in v, in which no annuity shows.
        term, extra = fresh_index("nhr", total), int(isinstance(total, sympy.Sum))
        general = total_over(type(total), body, (index, low, term - extra))
        return at(closed(general, scene.premises), term, high + extra)
    return None


def evaluation_words(changes: Changes, _: Scene) -> str:
    summands = [range_of(total)[:2] for total in changes]
    only_sums = all(isinstance(total, sympy.Sum) for total in changes)
    if only_sums and all(body.has(k) and _is_geometric(body, k) for body, k in summands):
        return "geometric series"
    return f"{noun_for(changes)} in closed form"


def _is_geometric(body: sympy.Expr, index: sympy.Symbol) -> bool:
    moving = [factor.as_base_exp() for factor in sympy.Mul.make_args(body) if factor.has(index)]
    return not any(b.has(index) or e.diff(index).has(index) for b, e in moving)


def _chained(total: sympy.Expr, _: Scene) -> sympy.Expr | None:
    """Survival to a year, times what happens in it, as one symbol at the first age."""
    if not is_total(total):
        return None
    body, index, low, high = range_of(total)
    terms = terms_of(body, index)
    joined = list(map(_linked, terms))
    return None if joined == terms else over(type(total), sympy.Add(*joined), index, low, high)


def _links(term: sympy.Expr) -> Iterator[sympy.Eq]:
    """Two factors of a term of which one begins where the other ends, with their product."""
    kinds = s.Survival | s.PureEndowment | s.Death
    symbols = [factor for factor in sympy.Mul.make_args(term) if isinstance(factor, kinds)]
    for first, then in permutations(symbols, 2):
        exposed = then.status.life if isinstance(then.status, s.ByCause) else then.status
        if isinstance(first, s.Death) or first.status.older(first.term) != exposed:
            continue
        if first.func == then.func:
            yield sympy.Eq(first * then, first.but(term=first.term + then.term), evaluate=False)
        elif isinstance(then, s.Death):
            discount = tidied(s.DiscountFactor(getattr(first, "rate", 0)) ** first.term)
            start = first.status if exposed == then.status else then.status.but(life=first.status)
            later = then.but(status=start, deferment=first.term + then.deferment)
            yield sympy.Eq(first * then, discount * later, evaluate=False)


def _linked(term: sympy.Expr) -> sympy.Expr:
    return next((term / link.lhs * link.rhs for link in _links(term)), term)


def _first_link(changes: Changes, _: Scene) -> Iterator[sympy.Eq]:
    terms = (term for total in changes for term in terms_of(*range_of(total)[:2]))
    return islice((link for term in terms for link in _links(term)), 1)


def _telescoped(total: sympy.Expr, _: Scene) -> sympy.Expr | None:
    """Σ (g(k) - g(k + 1)), or Π g(k + 1)/g(k). What goes on for ever is taken to die out."""
    if not isinstance(total, sympy.Sum | sympy.Product) or is_over_labels(total):
        return None
    body, index, low, high = range_of(total)
    if isinstance(total, sympy.Product):
        later, now = body.as_numer_denom()
        is_chain = at(now, index, index + 1) == at(later, index, index) and high != sympy.oo
        return at(later, index, high) / at(now, index, low) if is_chain else None
    for now, later in permutations(body.args) if body.is_Add and len(body.args) == 2 else ():
        if sympy.expand(at(now, index, index + 1) + at(later, index, index)) == 0:
            return at(now, index, low) + (0 if high == sympy.oo else at(later, index, high))
    return None


def _by_parts(total: sympy.Expr, _: Scene) -> sympy.Expr | None:
    """Σ w(k) (g(k) - g(k + 1)) in the differences of w."""
    if not isinstance(total, sympy.Sum):
        return None
    body, index, low, high = range_of(total)
    for factor in (f for f in sympy.Mul.make_args(body) if f.is_Add and len(f.args) == 2):
        weight = body / factor
        for now, later in permutations(factor.args):
            if at(now, index, index + 1) == -at(later, index, index):
                last = 0 if high == sympy.oo else at(weight * now, index, high + 1)
                rest = (at(weight, index, index + 1) - weight) * -later
                return at(weight * now, index, low) - last + over(sympy.Sum, rest, index, low, high)
    return None


def _years_joined(total: sympy.Expr, _: Scene) -> sympy.Expr | None:
    """Σ_k ∫_0^1 g(k + t) dt is one integral."""
    if not isinstance(total, sympy.Sum) or not isinstance(range_of(total)[0], sympy.Integral):
        return None
    one_year, year, first, last = range_of(total)
    body, time, *ends = range_of(one_year)
    joined = at(body, time, time - year)
    if ends != [0, 1] or joined.has(year):
        return None
    return total_over(sympy.Integral, joined, (time, first, last + 1))


telescoped = replacing(_telescoped, "telescoping", inside=False)
by_parts = replacing(_by_parts, "summation by parts", inside=False)
years_joined = replacing(_years_joined, "the years join into one range", inside=False)
without_end = replacing(_without_end, "no one survives the table", inside=False)
all_deaths = replacing(_all_deaths, "telescoping", quote=plainest, inside=False)
split = replacing(_split, "term by term, with constants in front", inside=False)
chained = replacing(_chained, quote=_first_link, inside=False)
by_cases = replacing(_by_cases, "the range cut where the case changes", inside=False)
shifted = replacing(_shifted, _shift_words, inside=False)
evaluated = replacing(_evaluated, evaluation_words)
