"""Telescoping sums of quantities of symbolic order, by undetermined coefficients."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from itertools import product

from moivre.proofs.kernel import orders
from moivre.proofs.kernel.algebra import Algebra
from moivre.proofs.kernel.forms import Form

MAX_CANDIDATES = 200
_MOVES = sorted(product((0, -1, 1), repeat=2), key=lambda move: abs(move[0]) + abs(move[1]))

Row = dict[Hashable, Form]


def telescope(
    algebra: Algebra, summand: Form, index: str, change: Callable[[Form], Form]
) -> Form | None:
    """A combination of neighbours of the summand's kernels whose difference is the summand."""
    if algebra.vanishes(summand):
        return algebra.zero
    scored = sorted(
        (
            pair
            for kernel, _ in summand.split(index)
            for pair in _neighbours(algebra, kernel, index)
        ),
        key=lambda pair: pair[0],
    )
    candidates = list({form.key: form for _, form in scored}.values())[:MAX_CANDIDATES]
    target, *changes = orders.common_order(algebra, [summand, *map(change, candidates)])
    # Gaussian elimination, carrying along the candidate that each row stands for.
    rows: list[tuple[Hashable, Row, Form]] = []

    def eliminate(form: Form, origin: Form) -> tuple[Row, Form]:
        weights: Row = {kernel.key: c for kernel, c in form.split(index)}
        for pivot, row, source in rows:
            if weight := weights.get(pivot):
                for key, entry in row.items():
                    weights[key] = weights.get(key, algebra.zero) - entry * weight
                weights = {key: entry for key, entry in weights.items() if not entry.is_zero}
                origin -= source * weight
        return weights, origin

    for difference, candidate in zip(changes, candidates, strict=True):
        row, source = eliminate(difference, candidate)
        if row:
            pivot, weight = next(iter(row.items()))
            rows.append(
                (pivot, {key: entry / weight for key, entry in row.items()}, source / weight)
            )
    rest, found = eliminate(target, algebra.zero)
    return None if rest else -found


def _neighbours(algebra: Algebra, kernel: Form, index: str) -> Iterator[tuple[int, Form]]:
    """The kernel with the order and the point of each atom moved by at most 1, and how far."""
    atoms = [a for a in kernel.atoms if a.kind == "ordered" and index in a.variables]
    if len(atoms) > 2:
        return
    for moves in product(_MOVES, repeat=len(atoms)):
        changed = {}
        for atom, (up, along) in zip(atoms, moves, strict=True):
            family, first, order, point, *rest = atom.parts
            changed[atom.number] = orders.ordered(
                algebra, family, first, order + up, point + along, *rest
            )
        distance = sum(abs(step) for move in moves for step in move)
        yield distance, algebra.compose(kernel.num, changed) / algebra.compose(kernel.den, changed)
