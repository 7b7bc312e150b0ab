"""A letter on one side and a number in its place on the other is one case of a formula."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy

from moivre.documents.rules.rule import EXCUSES, STRONG, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import is_symbol
from moivre.documents.scope.knowledge import put
from moivre.proofs import witness
from moivre.symbolic import RATE, Deaths, Survivors
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.notation import write

EXAMPLE = r"$\ddot a_{x:\overline{n}|} = \sum_{k=0}^{19} v^k {}_kp_x$"

_EDGES = (sympy.S.One, sympy.S.Zero, sympy.oo)


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    formula = claim.meant
    printed = sorted(n for n in parts_of(formula, sympy.Integer) if 1 < n < 150)[-3:]
    numbers = sorted({n + step for n in printed for step in (0, 1)} | {sympy.Integer(2)})
    one_sided = free_letters(formula.lhs) ^ free_letters(formula.rhs)
    if formula.has(Survivors, Deaths) and not claim.link.known.meanings(Survivors(0)):
        per_birth = claim.premises.problem.where(sympy.Eq(Survivors(0), 1, evaluate=False))
        if witness.likely_holds(per_birth):
            yield Excuse("it seems to be meant for a radix of 1", EXCUSES)
    for name in sorted(one_sided - {RATE}, key=str)[:2]:
        for number in numbers:
            if witness.likely_holds(claim.premises.problem.about(put(formula, {name: number}))):
                yield Excuse(f"it seems to be meant for {name} = {number}", EXCUSES)
        # Nobody derives one symbol from another: such an equation says what a case comes to.
        for edge in _EDGES if all(map(is_symbol, formula.args)) else ():
            with suppress(ValueError):
                if witness.likely_holds(claim.premises.problem.about(_at(formula, name, edge))):
                    yield Excuse(f"it holds where {name} = {write(edge, to='text')}", STRONG)


def _at(formula: sympy.Basic, name: sympy.Basic, edge: sympy.Expr) -> sympy.Basic:
    """Endless payments a year are a limit."""
    frequencies = (getattr(each, "frequency", None) for each in sympy.preorder_traversal(formula))
    if edge == sympy.oo and name in frequencies:
        sides = (sympy.Limit(side, name, edge) if side.has(name) else side for side in formula.args)
        return formula.func(*sides, evaluate=False)
    return put(formula, {name: edge})
