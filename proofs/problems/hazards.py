"""Under an integral for life, exp(-∫μ) means ₜp_x, which goes on as 0 where μ has no value."""

from __future__ import annotations

import sympy

from moivre.symbolic import ForceOfMortality, Life, Survival
from moivre.symbolic.binders import rebuilt
from moivre.symbolic.contents import parts_of


def as_survival(formula: sympy.Basic, is_for_life: bool = False) -> sympy.Basic:
    if not parts_of(formula, ForceOfMortality) or not (is_for_life or formula.has(sympy.oo)):
        return formula
    if is_for_life and (survival := _survival(formula)) is not None:
        return survival
    is_for_life |= isinstance(formula, sympy.Integral) and formula.limits[0][-1] == sympy.oo
    parts = tuple(as_survival(part, is_for_life) for part in formula.args)
    return formula if parts == formula.args else rebuilt(formula, parts, as_written=True)


def _survival(power: sympy.Basic) -> sympy.Expr | None:
    """For a force of mortality at the age reached, with any constant force added."""
    base, exponent = power.as_base_exp() if isinstance(power, sympy.exp | sympy.Pow) else (0, 0)
    if base != sympy.E or not isinstance(total := -exponent, sympy.Integral):
        return None
    (time, *ends), *others = total.limits
    constant, force = total.function.as_independent(time, as_Add=True)
    life = force.status if isinstance(force, ForceOfMortality) else None
    if others or not isinstance(life, Life) or len(ends) != 2 or (life.age - time).has(time):
        return None
    years = ends[1] - ends[0]
    return Survival(life.age - time + ends[0], years) * sympy.exp(-constant * years)
