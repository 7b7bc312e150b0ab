"""The evaluator's own reading of the names that an author has defined.

It carries the values of the index letters down through the formula, where the kernel unfolds
from the inside out, so that a fault in either shows as a disagreement.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy
from sympy.core.function import AppliedUndef

from moivre.symbolic.binders import TOTALS, rebuilt
from moivre.symbolic.own_names import Definition, running_letter

Values = Mapping[sympy.Basic, sympy.Basic]


def spelt_out(formula: sympy.Basic, definitions: Sequence[Definition]) -> sympy.Basic:
    """The formula with no defined name left in it.

    >>> f, t = sympy.Function("f"), sympy.Symbol("t")
    >>> spelt_out(f(3), [Definition(f(t + 1), t**2)]).doit()
    4
    """
    return _Reader(definitions).read(formula, {}, as_written=True) if definitions else formula


class _Reader:
    def __init__(self, definitions: Sequence[Definition]) -> None:
        self._meanings = {each.name.name: each for each in definitions}

    def read(self, node: sympy.Basic, values: Values, as_written: bool) -> sympy.Basic:
        if values and node in values:
            return values[node]
        if isinstance(node, sympy.Derivative) and (fixed := values.keys() & set(node.variables)):
            inside = self.read(node, {k: v for k, v in values.items() if k not in fixed}, True)
            return sympy.Subs(inside, list(fixed), [values[letter] for letter in fixed])
        if indices := _indices(node, values):
            values = {**values, **indices}
        keeps = as_written and not isinstance(node, AppliedUndef) and not hasattr(node, "but")
        parts = tuple(self.read(part, values, keeps) for part in node.args)
        if isinstance(node, sympy.Symbol | AppliedUndef) and node.name in self._meanings:
            meaning = self._meanings[node.name]
            # SymPy makes a new, equal class for a function that has left its cache.
            is_alike = meaning.name.func == node.func
            if is_alike and (own := _matched(meaning.name, parts)) is not None:
                return self.read(meaning.value, {**values, **own}, as_written)
        return node if parts == node.args else rebuilt(node, parts, as_written)


def _indices(node: sympy.Basic, values: Values) -> Values:
    """The variables that a node runs over, renamed where a value from outside has their letter."""
    if isinstance(node, (*TOTALS, sympy.Lambda)):
        own = node.variables
    else:
        own = node.args[1:2] if isinstance(node, sympy.Limit) else ()
    if not own:
        return {}
    taken = {
        letter for name in values if values[name] != name for letter in values[name].free_symbols
    }
    return {k: sympy.Symbol(f"{k.name}_{len(values) + 100}") if k in taken else k for k in own}


def _matched(name: sympy.Basic, arguments: Sequence[sympy.Basic]) -> Values | None:
    if len(name.args) != len(arguments):
        return None
    values: dict[sympy.Basic, sympy.Basic] = {}
    for index, argument in zip(name.args, arguments, strict=True):
        if (letter := running_letter(index)) and letter not in values:
            values[letter] = argument - index.xreplace({**values, letter: 0})
        elif index.xreplace(values) != argument:
            return None
    return values
