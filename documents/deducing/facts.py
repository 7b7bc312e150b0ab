"""The equations that an exercise has stated before a claim, with numbers for their open letters."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic
from moivre.documents.deducing.plans import OLDEST
from moivre.documents.deducing.solving import Fact, Side
from moivre.documents.jobs import Stated
from moivre.documents.scope.formula_kinds import (
    as_symbol,
    indices,
    is_arithmetic,
    is_usual_variable,
    uses_table,
)
from moivre.documents.scope.knowledge import Knowledge, put
from moivre.documents.scope.meanings import chain_of
from moivre.symbolic.binders import substituted
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.notation import ReadError, Reading
from moivre.symbolic.statuses import ByCause, CauseAlone
from moivre.symbolic.survival import LifeSymbol

# No two are a few years apart in both trials, so no relation between them is taken for granted.
_STAND_INS = {"x": (23, 34), "y": (41, 18), "z": (12, 47), "n": (9, 13), "m": (4, 6), "t": (5, 3)}
_STAND_INS |= {"k": (3, 8), "h": (7, 4), "s": (2, 7), "u": (6, 2), "": (8, 5)}
_TAIL = 30  # years of a table past the oldest age that is named
_FIRST_YEARS = 6
_SELECT_PERIOD = re.compile(r"([lpq])_\{\[(\w+)\]\+(\d)\} ?= ?\1_\{\2\+\3\}")
_ONE = Side(sympy.S.One)
_ANY_CAUSE = ("c", "i", "j", "k")


def stated_facts(known: Knowledge) -> list[Fact]:
    """In the order of the text. What a statement ends in comes after its steps."""
    return [fact for each in known.statements("working") for fact in _facts(each, known.reading)]


@lru_cache(maxsize=4096)
def _facts(stated: Stated, reading: Reading) -> tuple[Fact, ...]:
    try:
        chain = chain_of(stated.text, reading)
    except ReadError:
        return ()
    if stated.partial or any(sign.relation not in ("=", ":=", "≈") for sign in chain.signs):
        return ()
    sides = [
        Side(as_symbol(each.value), each.figures)
        for each in chain.members
        if each.value is not None
    ]
    sides = [side for side in sides if isinstance(side.formula, sympy.Expr)]
    formulas = [side for side in sides if not is_arithmetic(side.formula)]
    numbers = [side for side in sides if side not in formulas]
    is_exact = all(sign.relation != "≈" for sign in chain.signs)
    pairs = [*pairwise(sides)] if is_exact else []
    pairs += ((formula, number) for formula in reversed(formulas) for number in numbers[-1:])
    kept = dict.fromkeys(pair for pair in reversed(pairs) if not set(pair) <= set(numbers))
    return tuple(fact for a, b in reversed(kept) for fact in _first_years(Fact(a, b, stated)))


def _first_years(fact: Fact) -> list[Fact]:
    """q_{x+k} = 0.02 (k + 1) is said of each year."""
    name, value = fact.left.formula, fact.right.formula
    letters = [each for each in free_letters(name) if each.name in ("j", "k", "t", "h")]
    if len(letters) != 1 or not isinstance(name, LifeSymbol) or uses_table(value):
        return [fact]
    years = ((letters[0], sympy.Integer(year)) for year in range(_FIRST_YEARS))
    return [*filter(None, (at(fact, (year,)) for year in years)), fact]


@lru_cache(maxsize=4096)
def at(fact: Fact, values: tuple[tuple[sympy.Symbol, sympy.Expr], ...]) -> Fact | None:
    """None if a symbol has no meaning there."""
    try:
        left, right = (
            Side(substituted(side.formula, dict(values)), side.figures)
            for side in (fact.left, fact.right)
        )
    except (ValueError, TypeError):
        return None
    return Fact(left, right, fact.source)


def formulas_of(facts: Sequence[Fact]) -> list[sympy.Expr]:
    return [side.formula for fact in facts for side in (fact.left, fact.right)]


@lru_cache(maxsize=4096)
def variables_of(formula: sympy.Expr) -> frozenset[sympy.Symbol]:
    """The letters that stand for any age or time, and are not to be solved for."""
    letters = {each for each in free_letters(formula) if is_usual_variable(each)}
    for symbol in parts_of(formula, LifeSymbol):
        letters |= indices(symbol) - free_letters(getattr(symbol, "rate", sympy.S.One))
    return frozenset(letters - {symbolic.RATE, symbolic.OMEGA})


def stand_in(letter: sympy.Symbol, trial: int) -> sympy.Integer:
    return sympy.Integer(_STAND_INS.get(letter.name, _STAND_INS[""])[trial])


def definitions_used(known: Knowledge, facts: Sequence[Fact]) -> Iterator[Fact]:
    """b_3 from a formula for b_k, and E[Z] from one for Z."""
    formulas = formulas_of(facts)
    uses = dict.fromkeys(
        use for each in formulas for use in sorted(parts_of(each, AppliedUndef, Moment), key=str)
    )
    for use in uses:
        if isinstance(use, Moment):
            meant, meanings = use, known.definitions(use)
            for meaning in meanings:
                meant = put(meant, {meaning.name: meaning.value})
            if meanings and uses_table(meant):
                yield Fact(Side(use), Side(meant), meanings[0].source)
        else:
            for meaning in known.meanings(use)[:1]:
                if meaning.name != use and not meaning.source.partial:
                    yield Fact(Side(use), Side(meaning.of(use), meaning.figures), meaning.source)


def select_period(facts: Sequence[Fact]) -> float:
    said = (_SELECT_PERIOD.fullmatch(fact.source.text) for fact in reversed(facts))
    return next((int(found[3]) for found in said if found), math.inf)


def last_age(facts: Sequence[Fact], claim: Fact) -> int:
    """That of a table which ends, or else one so high that the end plays no part."""
    for symbol, value in ((fact.left.formula, fact.right.formula) for fact in facts):
        life = getattr(symbol, "status", None)
        if isinstance(life, symbolic.Life) and life.age.is_Integer and 0 < life.age < OLDEST:
            ends = {
                symbolic.Survivors(life): 0,
                symbolic.Survival(life): 0,
                symbolic.Death(life): 1,
            }
            if ends.get(symbol) == value:
                return int(life.age) - isinstance(symbol, symbolic.Survivors)
    oldest = max(map(_oldest_in, formulas_of([claim, *facts])))
    return min(OLDEST, oldest + -oldest % 10 + _TAIL)  # in decades, so that claims share plans


@lru_cache(maxsize=4096)
def _oldest_in(formula: sympy.Expr) -> int:
    oldest = 0
    for symbol in parts_of(formula, LifeSymbol):
        spans = (getattr(symbol, name, sympy.S.Zero) for name in ("term", "deferment"))
        ages = [life.age.as_coeff_Add()[0] for life in symbol.status.lives()]
        reach = max(ages, default=0) + sum(span for span in spans if span.is_Rational)
        oldest = max(oldest, int(reach) if abs(reach) < OLDEST else OLDEST)
    return oldest


def between_causes(facts: Sequence[Fact], reading: Reading, assumption: str | None) -> list[Fact]:
    """That the causes which the text names are all, and how they act together within a year."""
    symbols = [
        symbol
        for formula in formulas_of(facts)
        for symbol in parts_of(formula, LifeSymbol)
        if isinstance(symbol.status, ByCause | CauseAlone)
    ]
    labels = {*reading.causes, *(str(symbol.status.cause) for symbol in symbols)}
    causes = sorted(each for each in labels if each not in _ANY_CAUSE)
    ages = {
        symbol.status.life.age + year
        for symbol in symbols
        if isinstance(symbol.status.life, symbolic.Life) and symbol.status.life.age.is_Integer
        for year in range(_years_in(symbol) * (len(causes) > 1))
    }
    has_alone = any(isinstance(symbol.status, CauseAlone) for symbol in symbols)
    listed = Stated(f"causes: {', '.join(causes)}", "custom")
    found: list[Fact] = []
    for age in sorted(ages):
        alive, dead = symbolic.Survival(age), symbolic.Death(age)
        exits = [symbolic.Death(ByCause(age, cause)) for cause in causes]
        alone = [symbolic.Survival(CauseAlone(age, cause)) for cause in causes]
        pairs = [(dead, sympy.Add(*exits)), (alive, sympy.Mul(*alone))][: 1 + has_alone]
        found += (Fact(Side(parts / whole), _ONE, listed) for whole, parts in pairs)
        for exit, own in zip(exits, alone, strict=True) if assumption and has_alone else ():
            share = dead * sympy.log(own) / sympy.log(alive)
            if assumption == "udd-single":
                time = sympy.Symbol("t")
                others = sympy.Mul(*(1 - time * (1 - each) for each in alone if each != own))
                share = (1 - own) * sympy.Integral(others, (time, 0, 1))
            found.append(Fact(Side(exit / share), _ONE, Stated(assumption or "", "custom")))
    return found


def _years_in(symbol: LifeSymbol) -> int:
    span = getattr(symbol, "term", sympy.S.One) + getattr(symbol, "deferment", 0)
    return min(math.ceil(span), _FIRST_YEARS) if span.is_Rational else 1
