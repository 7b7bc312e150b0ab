"""Linear algebra on normal forms, over the coefficients: whatever is free of the unknown atoms.

Which forms combine to a target is found from their values at random points modulo a prime. The
coefficients of each such combination are then solved for exactly.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import comb
from random import Random
from typing import Any

from moivre.proofs.derivation.workspace import Workspace
from moivre.proofs.kernel.forms import Atom, Form
from moivre.proofs.kernel.spelling import Monomial, Polynomial, monomials

PRIME = 2**61 - 1
MAX_SUBSETS = 25_000

Unknown = Callable[[Atom], bool]
"""Says which atoms no coefficient may hold."""
Vector = Sequence[int]
Support = tuple[int, ...]
"""The places of the candidates that a combination uses."""


@lru_cache(maxsize=50_000)
def _random(atom: int, point: int) -> int:
    return Random(f"{atom} {point}").randrange(2, PRIME)


def sampled(space: Workspace, form: Form, unknown: Unknown, points: int) -> Vector:
    """The values of a form at points that differ in the unknown atoms only."""
    form = space.without_roots(form)
    moving = {atom.number for atom in form.atoms if unknown(atom)}

    def values(polynomial: Polynomial) -> list[int]:
        totals = [0] * points
        for monomial, coefficient in monomials(polynomial):
            row = [int(coefficient.p) * pow(int(coefficient.q), -1, PRIME)] * points
            for number, power in monomial:
                if number in moving:
                    row = [a * pow(_random(number, n), power, PRIME) for n, a in enumerate(row)]
                else:
                    fixed = pow(_random(number, -1), power, PRIME)
                    row = [a * fixed for a in row]
            totals = [(a + b) % PRIME for a, b in zip(totals, row, strict=True)]
        return totals

    pairs = zip(values(form.num), values(form.den), strict=True)
    return [top * pow(bottom, -1, PRIME) % PRIME for top, bottom in pairs]


def _unit(vector: Vector) -> Vector:
    inverse = pow(next(filter(None, vector)), -1, PRIME)
    return tuple(entry * inverse % PRIME for entry in vector)


def _less(vector: Vector, unit: Vector) -> Vector:
    """The vector less the multiple of ``unit`` that clears the first entry of ``unit``."""
    multiple = vector[unit.index(1)]
    return [(a - multiple * b) % PRIME for a, b in zip(vector, unit, strict=True)]


def independent(vectors: Sequence[Vector]) -> list[int]:
    """The places of the vectors that are not combinations of earlier ones."""
    basis: dict[int, Vector] = {}
    for place, vector in enumerate(vectors):
        for unit in basis.values():
            vector = _less(vector, unit)
        if any(vector):
            basis[place] = _unit(vector)
    return list(basis)


def spans(candidates: Sequence[Vector], target: Vector) -> bool:
    return len(candidates) not in independent([*candidates, target])


def sparse_supports(
    target: Vector, candidates: Sequence[Vector], largest: int, slack: int = 1
) -> list[Support]:
    """The smallest sets of candidates that span the target, and those up to ``slack`` larger.

    Modulo the target and all but two of a set, those two are parallel, which hashing finds. A
    last entry counts the multiples of the target taken off, so that a relation among the
    candidates alone is not mistaken for an answer.

    >>> sparse_supports([1, 2, 3], [[1, 0, 0], [0, 1, 0], [0, 2, 3]], 2)
    [(0, 2)]
    """
    size = largest + 2
    unit = _unit([*target[:size], 1])
    rows = [(place, _less([*row[:size], 0], unit)) for place, row in enumerate(candidates)]
    found: list[Support] = [(place,) for place, row in rows if row[-1] and not any(row[:-1])]
    for count in range(2, largest + 1):
        if (found and count > len(found[0]) + slack) or comb(len(rows), count - 1) > MAX_SUBSETS:
            break
        smaller = [set(support) for support in found]
        supports = _dependent_sets(rows, count)
        found += [s for s in supports if not any(known.issubset(s) for known in smaller)]
    return found


def _dependent_sets(rows: list[tuple[int, Vector]], count: int) -> Iterator[Support]:
    units = [(place, _unit(row)) for place, row in rows if any(row[:-1])]
    if count > 2:
        for number, (place, unit) in enumerate(units):
            later = [(other, _less(row, unit)) for other, row in units[number + 1 :]]
            yield from ((place, *rest) for rest in _dependent_sets(later, count - 1))
        return
    parallel: dict[Vector, list[tuple[int, int]]] = defaultdict(list)
    for place, unit in units:
        yield from ((other, place) for other, taken in parallel[unit[:-1]] if taken != unit[-1])
        parallel[unit[:-1]].append((place, unit[-1]))


def coefficients(
    space: Workspace, target: Form, basis: Sequence[Form], unknown: Unknown
) -> list[Form] | None:
    """Exactly, the c with target = Σ c_j basis_j; 0 for a form that is not needed."""
    algebra, last = space.algebra, len(basis)
    pivots: dict[int, dict[int, Form]] = {}
    for row in sorted(_equations(space, [*basis, target], unknown), key=len):
        for place, pivot in pivots.items():
            row = _eliminated(row, place, pivot)
        if row:
            place = min(row)
            if place == last:
                return None
            row = {column: entry / row[place] for column, entry in row.items()}
            pivots = {other: _eliminated(old, place, row) for other, old in pivots.items()}
            pivots[place] = row
    return [pivots.get(place, {}).get(last, algebra.zero) for place in range(last)]


def _eliminated(row: dict[int, Form], place: int, pivot: dict[int, Form]) -> dict[int, Form]:
    if place not in row:
        return row
    rest = dict(row)
    for column, entry in pivot.items():
        rest[column] = rest.get(column, entry.ring.zero) - entry * row[place]
    return {column: entry for column, entry in rest.items() if not entry.is_zero}


def _equations(space: Workspace, forms: list[Form], unknown: Unknown) -> list[dict[int, Form]]:
    """Over a common denominator, one equation for each monomial in the unknown atoms."""
    algebra, forms = space.algebra, [space.without_roots(form) for form in forms]
    common = algebra.unit
    for form in forms:
        common *= form.den / common.gcd(form.den)
    rows: dict[Monomial, dict[int, Form]] = defaultdict(dict)
    for column, form in enumerate(forms):
        cleared = algebra.whole(form.num * (common / form.den))
        for monomial, coefficient in collected(cleared, unknown).items():
            rows[monomial][column] = coefficient
    return list(rows.values())


def collected(form: Form, chosen: Unknown) -> dict[Monomial, Form]:
    """The numerator by monomials in the chosen atoms, each with its coefficient."""
    ring, numbers = form.ring, {atom.number for atom in form.atoms if chosen(atom)}
    groups: dict[Monomial, list[Any]] = defaultdict(list)
    for monomial, coefficient in monomials(form.num):
        inside = tuple(pair for pair in monomial if pair[0] in numbers)
        groups[inside].append((tuple(p for p in monomial if p[0] not in numbers), coefficient))
    return {inside: ring.whole(ring.polynomial(terms)) for inside, terms in groups.items()}
