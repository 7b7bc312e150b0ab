"""The move that turns the moments of annuities and losses into those of one discount factor."""

from __future__ import annotations

import sympy

from moivre import symbolic as s
from moivre.proofs.derivation.rewriting import rewritten
from moivre.proofs.steps.elementary import level_annuity
from moivre.proofs.steps.moves import Scene, replacing, tidied
from moivre.symbolic.definitions.moments import lifetimes_in


def _by_linearity(moment: sympy.Expr, scene: Scene) -> sympy.Expr | None:
    """E[a + b Z] is a + b E[Z], and Var[a + b Z] is b² Var[Z]."""
    if not isinstance(moment, s.Expectation | s.Variance):
        return None
    value = tidied(rewritten(moment.value, lambda part: level_annuity(part, scene)))
    powers = [power for power in value.atoms(sympy.Pow) if lifetimes_in(power.exp)]
    if len(powers) != 1 or value.has(sympy.Piecewise):
        return None
    letter = sympy.Dummy()
    linear = value.xreplace({powers[0]: letter})
    slope = linear.diff(letter)
    if lifetimes_in(linear) or slope.has(letter):
        return None
    if isinstance(moment, s.Variance):
        return slope**2 * s.Variance(powers[0])
    return linear.xreplace({letter: s.Expectation(powers[0])})


by_linearity = replacing(_by_linearity, "the present value is linear in the discount factor")
