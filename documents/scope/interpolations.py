"""A formula between whole ages may state an assumption that the text never names."""

from __future__ import annotations

import sympy

from moivre import symbolic
from moivre.documents.scope.formula_kinds import amounts, uses_table
from moivre.proofs import witness
from moivre.proofs.problems.posing import pose
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.work import counted_cache

_INTERPOLATIONS = ("udd", "constant-force-yearly", "balducci")
_COUNTS = (symbolic.Survivors, symbolic.Deaths, symbolic.YearsLived)
_RATES = (symbolic.Survival, symbolic.Death, symbolic.ForceOfMortality)


def may_interpolate(left: sympy.Basic, right: sympy.Basic, is_supposed: bool) -> bool:
    """It is on the survivors alone, or on the rates of one life if the text supposes it."""
    both = sympy.Tuple(left, right)
    symbols = parts_of(both, LifeSymbol)
    is_within = len(free_letters(both)) == 2 or bool(parts_of(both, symbolic.YearsLived))
    return (
        is_within
        and uses_table(left)
        and uses_table(right)
        and all(isinstance(each.status, symbolic.Life) for each in symbols)
        and all(_is_count(each) or (is_supposed and isinstance(each, _RATES)) for each in symbols)
        and not amounts(both)
        and not both.has(sympy.Sum, sympy.Integral, sympy.Derivative)
    )


def _is_count(symbol: LifeSymbol) -> bool:
    is_from_birth = isinstance(symbol, symbolic.Survival) and symbol.status.age == 0
    return is_from_birth or isinstance(symbol, _COUNTS)


@counted_cache(256)
def interpolation_in(left: sympy.Basic, right: sympy.Basic) -> str | None:
    """The one assumption under which the equation seems to hold."""
    claim = sympy.Eq(left, right, evaluate=False)
    within = [sympy.Lt(each, 1) for each in free_letters(claim) if each.name not in "xyz"]
    names = [name for name in _INTERPOLATIONS if witness.likely_holds(pose(claim, name, within))]
    return names[0] if len(names) == 1 else None
