"""Series with dots. A general term must give back every printed term that it covers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product

import sympy

from moivre.symbolic.covers import PureEndowment
from moivre.symbolic.differences import Difference
from moivre.symbolic.node import Node
from moivre.symbolic.notation.limits import MAX_RANGE
from moivre.symbolic.notation.meaning.arithmetic import worked_out
from moivre.symbolic.notation.meaning.calculus import over_range
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.syntax.tree import Span
from moivre.symbolic.survival import LifeSymbol, Survival

_FEWEST_TERMS = 3
_MOST_CANDIDATES = 10
_MOST_FACTORS = 8
_STEEPEST = 200
_LONGEST_PRINTED = 1_000


def read_series(
    first: Sequence[sympy.Expr],
    last: Sequence[sympy.Expr],
    dots: Span,
    context: Context,
    kind: type[sympy.Expr] = sympy.Sum,
) -> list[sympy.Expr]:
    """The terms of ``first + ... + last``, with one Sum or Product for those of the pattern."""
    index = context.spare_symbol()
    best: tuple[int, list[sympy.Expr]] | None = None
    for general in islice(_general_terms(first, last, index), _MOST_CANDIDATES):
        fit = None if _explodes(general, index) else _fit(general, index, first, last)
        if fit is None:
            continue
        leading, trailing, high = fit
        if high.is_Rational and not 0 <= high <= MAX_RANGE:
            continue
        is_pair = len(first) + len(last) == leading + trailing and _moves_in_indices(general, index)
        enough = is_pair or leading + trailing >= _FEWEST_TERMS
        if enough and (best is None or leading + trailing > best[0]):
            body = _plain(general.xreplace({index: index - leading + 1}))
            total = over_range(kind, body, (index, 0, high + leading - 1), context)
            best = leading + trailing, [*first[: len(first) - leading], total, *last[trailing:]]
            if leading + trailing == len(first) + len(last):
                break
    if best is None:
        raise context.error("the pattern of this series is not plain; write it as a sum", dots)
    if best[0] < _FEWEST_TERMS:
        context.doubt("as continuing a pattern shown by two terms alone", dots)
    elif best[0] < len(first) + len(last):
        context.doubt("as continuing the terms next to it, but not all the printed ones", dots)
    return best[1]


def alternating(terms: Sequence[sympy.Expr], context: Context) -> sympy.Expr | None:
    """A series with every second sign changed. None unless one Sum holds all its terms."""
    if len(terms) > 1:
        return None
    body, (limits,) = terms[0].function, terms[0].limits
    return over_range(sympy.Sum, (-1) ** limits[0] * body, tuple(limits), context)


def _general_terms(
    first: Sequence[sympy.Expr], last: Sequence[sympy.Expr], index: sympy.Symbol
) -> Iterator[sympy.Expr]:
    """Candidates that give the last term before the dots when the index is 0."""
    if len(first) > 1:
        for general in _between(first[-2], first[-1], index + 1):
            if general.has(index):
                yield general
    if len(first) > 2 and not first[-1].has(LifeSymbol) and _plain(first[-2]) != 0:
        yield first[-1] * (_plain(first[-1]) / _plain(first[-2])) ** index
    if last:
        yield from _by_steps_of_one(first[-1], last[0], index)


def _by_steps_of_one(a: sympy.Expr, b: sympy.Expr, index: sympy.Symbol) -> Iterator[sympy.Expr]:
    """Candidates that go from ``a`` to ``b``, with some part moving by 1 at each term."""
    for general in islice(_between(a, b, index), 2):
        for slope in dict.fromkeys(part.coeff(index) for part in _linear_parts(general)):
            if slope.free_symbols or abs(slope) > 1:
                rising = all(c > 0 for s, c in slope.as_coefficients_dict().items() if s != 1)
                steps = abs(slope) if slope.is_Number else slope if rising else -slope
                stretched = general.xreplace({index: index / steps})
                yield stretched.replace(
                    lambda part: (
                        part.is_Mul and part.is_rational_function(index) and not part.has(Node)
                    ),
                    sympy.cancel,
                )


def _moves_in_indices(general: sympy.Expr, index: sympy.Symbol) -> bool:
    """Two terms are enough unless a coefficient moves: 1, 2, ... may double or count."""
    factors = sympy.Mul.make_args(general)
    return not any(_is_linear(f.as_base_exp()[0]) and f.has(index) for f in factors)


def _explodes(general: sympy.Expr, index: sympy.Symbol) -> bool:
    """Whether trying a late term could build a tower of powers or a huge factorial."""
    counted = general.atoms(sympy.factorial, sympy.binomial)
    slots = [
        *(power.exp for power in general.atoms(sympy.Pow)),
        *(a for c in counted for a in c.args),
    ]
    return any(
        not _is_linear(slot) or any(abs(n) > _STEEPEST for n in slot.atoms(sympy.Rational))
        for slot in slots
        if slot.has(index)
    )


def _fit(
    general: sympy.Expr,
    index: sympy.Symbol,
    first: Sequence[sympy.Expr],
    last: Sequence[sympy.Expr],
) -> tuple[int, int, sympy.Expr] | None:
    """How many terms it gives before and after the dots, and the index of the last of them."""

    def run(terms: Sequence[sympy.Expr], start: sympy.Expr, step: int) -> int:
        given = (_gives(general, index, start + step * n, term) for n, term in enumerate(terms))
        return next((n for n, right in enumerate(given) if not right), len(terms))

    leading = run(first[::-1], sympy.S.Zero, -1)
    if not leading:
        return None
    if not last:
        return (leading, 0, sympy.oo) if leading > 1 else None
    for position in _positions(general, index, last[0]):
        if trailing := run(last, position, 1):
            return leading, trailing, position + trailing - 1
    return None


def _gives(general: sympy.Expr, index: sympy.Symbol, at: sympy.Expr, term: sympy.Expr) -> bool:
    return bool(_plain(general.xreplace({index: at})) == _plain(term))


def _positions(general: sympy.Expr, index: sympy.Symbol, term: sympy.Expr) -> list[sympy.Expr]:
    """The values of the index at which some part of the general term is some part of ``term``."""
    slots = [part for part in _linear_parts(general) if part.has(index)]
    values = [sympy.S.One, *_linear_parts(_plain(term)), *(power for _, power in _factors(term))]
    lines = [(slot.coeff(index), slot.xreplace({index: 0})) for slot in slots]
    found = (sympy.expand((value - b) / a) for a, b in lines if a != 0 for value in values)
    usable = (p for p in found if not p.is_Number or (p.is_Integer and 0 < p <= _LONGEST_PRINTED))
    return sorted(dict.fromkeys(usable), key=lambda p: p.is_Number)[:_MOST_CANDIDATES]


def _linear_parts(value: sympy.Basic) -> Iterator[sympy.Expr]:
    if _is_linear(value):
        yield sympy.expand(value)
    for argument in value.args:
        yield from _linear_parts(argument)


def _is_linear(value: sympy.Basic) -> bool:
    """Made of numbers and variables by adding, multiplying and dividing."""
    if value.is_Pow:
        return bool(value.exp == -1 and value.base.is_Atom)
    if value.is_Add or value.is_Mul:
        return all(map(_is_linear, value.args))
    return bool(value.is_Rational or value.is_Symbol)


@lru_cache(maxsize=1024)
def _plain(value: sympy.Basic) -> sympy.Basic:
    """One spelling for equal terms: arithmetic done, and factors worth 1 dropped."""
    if _is_linear(value):
        value = worked_out(value)
        return sympy.expand(value)
    if not value.args or isinstance(value, sympy.Lambda):
        return value
    arguments = [_plain(argument) for argument in value.args]
    value = value.func(*arguments)
    if isinstance(value, Survival | PureEndowment) and value.term == 0:
        return sympy.S.One
    if isinstance(value, Difference) and value.order == 0:
        return value.function(value.at)
    if isinstance(value, sympy.binomial) and value.args[0] == value.args[1]:
        return sympy.S.One
    return value


def _between(a: sympy.Basic, b: sympy.Basic, step: sympy.Expr) -> Iterator[sympy.Basic]:
    """Terms that are ``a`` when ``step`` is 0 and ``b`` when it is 1."""
    if a == b:
        yield a
        return
    if _is_linear(a) and _is_linear(b):
        a, b = worked_out(a), worked_out(b)
        yield a + step * (b - a) if a != b else a
    if a.func == b.func and len(a.args) == len(b.args) and a.args and not a.is_Mul:
        choices = [
            list(islice(_between(p, q, step), 2)) for p, q in zip(a.args, b.args, strict=True)
        ]
        yield from (b.func(*arguments) for arguments in product(*choices))
    if isinstance(b, Difference) and isinstance(a, sympy.Expr) and a == b.function(b.at):
        yield b.but(order=b.order * step)
    if isinstance(a, sympy.Expr) and isinstance(b, sympy.Expr):
        yield from _factor_by_factor(_factors(a), _factors(b), step, (a, b))


def _factors(term: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr]]:
    if term.is_Mul:
        return [pair for factor in term.args for pair in _factors(factor)]
    if term.is_Pow and term.exp == -1 and term.base.is_Pow:
        return [(base, -exponent) for base, exponent in _factors(term.base)]
    if term.is_Pow or isinstance(term, sympy.exp):
        base, exponent = (term.base, term.exp)
        return [(base, worked_out(exponent))]
    return [] if term == 1 else [(term, sympy.S.One)]


def _factor_by_factor(
    before: list[tuple[sympy.Expr, sympy.Expr]],
    after: list[tuple[sympy.Expr, sympy.Expr]],
    step: sympy.Expr,
    whole: tuple[sympy.Expr, sympy.Expr],
) -> Iterator[sympy.Expr]:
    """Pair each factor with the like one in the term before, or with a 1 that was not printed."""
    if len(after) > _MOST_FACTORS:
        return
    choices = []
    for base, exponent in sorted(after, key=lambda pair: all(pair[0] != b for b, _ in before)):
        same = [pair for pair in before if pair[0] == base]
        like = [pair for pair in before if _alike(pair[0], base) and pair[1] == exponent]
        if partner := next(iter(same + like), None):
            before.remove(partner)
        if same:
            choices.append([base ** (same[0][1] + step * (exponent - same[0][1]))])
        elif like and (like[0][0], base) != whole:
            choices.append([g**exponent for g in islice(_between(like[0][0], base, step), 2)])
        elif like:
            return
        else:
            choices.append(list(_from_unit(base, exponent, step)))
    if not before:
        yield from (sympy.Mul(*factors) for factors in product(*choices))


def _alike(a: sympy.Expr, b: sympy.Expr) -> bool:
    if isinstance(b, Difference) and a == b.function(b.at):
        return True
    return bool(a.func == b.func and a.args) or (_is_linear(a) and _is_linear(b))


def _from_unit(base: sympy.Expr, exponent: sympy.Expr, step: sympy.Expr) -> Iterator[sympy.Expr]:
    """Ways in which a factor can have been 1 in the term before."""
    if isinstance(base, Survival | PureEndowment):
        yield base.but(term=base.term * step) ** exponent
    elif isinstance(base, sympy.binomial):
        yield sympy.binomial(base.args[0], base.args[1] * step) ** exponent
    else:
        if _is_linear(base):
            yield (1 + step * (worked_out(base) - 1)) ** exponent
        yield base ** (exponent * step)
