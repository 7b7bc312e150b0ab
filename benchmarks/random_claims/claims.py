"""True claims by sound rewriting, and doubtful ones by mutating those."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from hashlib import blake2b
from typing import Any

import sympy

from moivre import symbolic as s
from moivre.symbolic.binders import rebuilt, substituted
from moivre.symbolic.label_lists import is_list
from moivre.symbolic.model import mortality_assumption
from moivre.symbolic.payments import Benefit
from random_claims import textbook
from random_claims.grammar import Grammar, h, i, j, m, n, r, t, x, y
from random_claims.identities import identities

Path = tuple[int, ...]
_ARITHMETIC = (sympy.Add, sympy.Mul, sympy.Pow)
ELABORATE = 0.25
TEXTBOOK = 0.06
_HALF = sympy.Rational(1, 2)
# Where a normal form can lie: ranges that empty or reverse, ratios that become 1, the last age.
_DEGENERATE = [
    *((n, value) for value in (0, 1, -n, _HALF, s.OMEGA - x, s.OMEGA, t, h - 1)),
    *((r, value) for value in (i, 0, -1, s.v - 1, j)),
    *((t, value) for value in (0, n, n + 1, _HALF, -t)),
    *((x, value) for value in (s.OMEGA, s.OMEGA - 1, s.OMEGA - n, x + _HALF, 0)),
    *((i, value) for value in (0, r, -_HALF)),
    *[(h, -h), (h, _HALF), (h, sympy.Symbol("k")), (n, sympy.Symbol("k")), (m, 1), (y, x), (j, i)],
]
_LOOK_ALIKES: dict[Any, list[Any]] = {
    s.v: [s.d, 1 + i],
    s.d: [i, s.delta],
    s.delta: [i, s.d],
    i: [s.d, j],
    n: [t, h],
    h: [n],
    t: [n],
    x: [y],
    sympy.oo: [n, s.OMEGA - x - 1],
    s.Continuous(): [s.Immediate(), s.Immediate(m)],
}
_RELATED: dict[type, type] = {
    s.Due: s.Immediate,
    s.Insurance: s.Endowment,
    s.Joint: s.LastSurvivor,
    s.ByCause: s.CauseAlone,
    s.AtLeast: s.Exactly,
    s.Increasing: s.Decreasing,
    s.Arithmetic: s.Geometric,
    s.NominalRate: s.DiscountRate,
    s.CurtateExpectation: s.CompleteExpectation,
    s.Expectation: s.Variance,
    sympy.Min: sympy.Max,
    sympy.Le: sympy.Lt,
    sympy.Gt: sympy.Ge,
}
_RELATED |= {second: first for first, second in _RELATED.items()}


@dataclass(frozen=True)
class Claim:
    equation: sympy.Rel
    assumptions: tuple[str, ...]
    is_true: bool
    """Known to be true. A mutant is usually false, but need not be."""
    given: tuple[sympy.Basic, ...] = ()

    @property
    def fingerprint(self) -> int:
        """The same in every process, which ``hash`` need not be."""
        text = f"{_spelling(self.equation)}{self.assumptions}{list(map(_spelling, self.given))}"
        return int.from_bytes(blake2b(text.encode(), digest_size=8).digest())


def _spelling(node: Any) -> str:
    if node.is_Symbol or node.is_Rational or isinstance(node, s.Label):
        return str((node.p, node.q) if node.is_Rational else node.name)
    return f"{type(node).__name__}({','.join(map(_spelling, node.args))})"


def random_claim(seed: int, number: int, elaborate: float = ELABORATE) -> Claim:
    """The same claim for the same two numbers. Even ones are true and odd ones are mutants.

    All but the share ``elaborate`` lean to the common symbols and are rewritten only once.
    """
    chance = random.Random(f"{seed}/{number}")
    is_textbook = chance.random() < TEXTBOOK
    while True:
        try:
            if is_textbook:
                claim = Claim(*textbook.varied_formula(chance))
            else:
                claim = _true_claim(chance, chance.random() < elaborate)
            claim = _mutant(claim, chance) if number % 2 else claim
        except (ValueError, TypeError):  # the parts drawn do not fit together
            continue
        left, right = claim.equation.args
        if left != right and not claim.equation.has(sympy.nan, sympy.zoo, -sympy.oo):
            return claim


def _true_claim(chance: random.Random, is_elaborate: bool) -> Claim:
    grammar = Grammar(chance, plainness=1 if is_elaborate else 1.7)
    assumptions, left = grammar.assumptions(), grammar.expression()
    sides = [left, left]
    for side in (1, *chance.choices((0, 1), k=chance.randrange(3) if is_elaborate else 0)):
        choices = [
            (path, choice)
            for path, part in _operands(sides[side])
            for choice in identities(part, mortality_assumption(assumptions))
        ]
        if choices:
            path, choice = chance.choice(choices)
            sides[side] = _replaced(sides[side], path, sympy.S(choice()))
    if left.has(s.SelectLife) and chance.random() < 0.5:
        assumptions = (*assumptions, f"select-period: {chance.choice((1, 2))}")
    return Claim(sympy.Eq(*sides, evaluate=False), assumptions, is_true=True)


def _operands(node: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """The parts that can be replaced by anything of equal value."""
    yield path, node
    is_range = isinstance(node, sympy.Sum | sympy.Integral)
    parts = node.args if isinstance(node, _ARITHMETIC) else node.args[:1] if is_range else ()
    for position, part in enumerate(parts):
        yield from _operands(part, (*path, position))


def _parts(node: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Every part but the variables that are being bound."""
    yield path, node
    binds = isinstance(node, sympy.Lambda | sympy.Tuple) and not isinstance(node, sympy.Piecewise)
    takes = 1 if isinstance(node, sympy.Derivative | sympy.Limit | sympy.Subs) else None
    for position, part in list(enumerate(node.args))[int(binds) : takes]:
        yield from _parts(part, (*path, position))


def _replaced(node: Any, path: Path, new: Any, is_claim: bool = True) -> Any:
    if not path:
        return new
    parts = list(node.args)
    parts[path[0]] = _replaced(parts[path[0]], path[1:], new, is_claim=False)
    if (isinstance(node, sympy.Rel) and is_claim) or (
        isinstance(node, _ARITHMETIC) and node.has(s.ActuarialSymbol)
    ):
        return node.func(*parts, evaluate=False)
    return rebuilt(node, parts)


def _mutant(claim: Claim, chance: random.Random) -> Claim:
    equation, draw = claim.equation, chance.random()
    claim = replace(claim, is_true=False)
    if not equation.is_Equality and draw < 0.3:
        return replace(claim, equation=equation.func(*equation.args[::-1], evaluate=False))
    if claim.assumptions and draw < 0.2:
        lists = tuple(filter(is_list, claim.assumptions))
        return replace(claim, assumptions=(*Grammar(chance).assumptions(), *lists))
    if draw < 0.85:
        edits = [(path, edit) for path, part in _parts(equation) if path for edit in _edits(part)]
        path, edit = chance.choice(edits)
        equation = _replaced(equation, path, sympy.S(edit()))
    if draw > 0.7:
        present = [pair for pair in _DEGENERATE if pair[0] in equation.free_symbols]
        variable, value = chance.choice(present or _DEGENERATE)
        equation = substituted(equation, {variable: sympy.S(value)})
    return replace(claim, equation=equation)


def _edits(node: Any) -> Iterator[Callable[[], Any]]:
    """The slips that authors make."""
    for other in _LOOK_ALIKES.get(node, ()):
        yield lambda other=other: other  # type: ignore[misc]
    if related := _RELATED.get(type(node)):
        yield lambda: related(*node.args)
    if isinstance(node, Benefit) and node != s.Level():
        yield s.Level
    if (node.is_Symbol and node != i) or (node.is_Integer and node != -1):
        yield lambda: node + 1
        if node not in (0, 1):
            yield lambda: node - 1
    if isinstance(node, sympy.Add | sympy.Mul):
        first, *others = node.args
        yield lambda: node.func(*others)
        yield lambda: node.func(-first, *others)
    if isinstance(node, s.Annuity):
        yield lambda: node * sympy.Rational(100_001, 100_000)
