"""From a SymPy formula to a term, with every symbol replaced by its definition."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from moivre.proofs.kernel.orders import POINT
from moivre.proofs.kernel.terms import INFINITY, Condition, Term, Unproved, add, div, mul, sub
from moivre.symbolic import (
    ActuarialSymbol,
    CurtateLifetime,
    Difference,
    ForceOfMortality,
    Label,
    Life,
    Lifetime,
    SelectLife,
    Survival,
    SurvivorSlope,
    Whole,
)
from moivre.symbolic.binders import peel, substituted
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import parts_of
from moivre.symbolic.definitions import NoDefinition, definition
from moivre.symbolic.definitions.flows import applied
from moivre.symbolic.definitions.moments import by_single_lives, lifetimes_in
from moivre.symbolic.label_sums import LAST, labels_in
from moivre.symbolic.statuses import ByCause, CauseAlone, Transition
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.work import counted_cache, spend

MAX_UNROLLED = 60
MAX_ORDER = 30

_LIFETIMES = ("Lifetime(", "CurtateLifetime(")

_OPERATIONS: dict[type, str] = {
    sympy.Add: "add",
    sympy.Mul: "mul",
    sympy.Pow: "pow",
    sympy.exp: "exp",
    sympy.floor: "floor",
    sympy.binomial: "binomial",
    sympy.factorial: "factorial",
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
}


@lru_cache(maxsize=4096)
def defined(symbol: ActuarialSymbol) -> sympy.Expr | None:
    try:
        return definition(symbol)
    except NoDefinition as error:
        raise Unproved(str(error)) from error


def expansions(formula: sympy.Basic) -> dict[ActuarialSymbol, sympy.Expr]:
    """Each symbol in a formula, and in the definitions of those, with its definition."""
    return dict(_expansions(formula))


@lru_cache(maxsize=4096)
def _expansions(formula: sympy.Basic) -> tuple[tuple[ActuarialSymbol, sympy.Expr], ...]:
    meaning = defined(formula) if isinstance(formula, ActuarialSymbol) else None
    if meaning is not None:
        return ((formula, meaning), *_expansions(meaning))
    return tuple(dict.fromkeys(pair for part in formula.args for pair in _expansions(part)))


def lower_condition(condition: sympy.Basic) -> tuple[Condition, ...]:
    """A relation, ``Whole`` or a conjunction, as conditions; an equation has the kind eq."""
    if isinstance(condition, sympy.And) or condition is sympy.true:
        return tuple(c for part in condition.args for c in lower_condition(part))
    if condition is sympy.false:
        return (("gt", 0),)
    if isinstance(condition, Whole):
        return (("whole", lower(condition.value)),)
    if not isinstance(condition, sympy.Rel):
        raise Unproved("a stated condition is not an equation or an inequality")
    kind = {"==": "eq", "!=": "ne", ">=": "ge", "<=": "ge", ">": "gt", "<": "gt"}[condition.rel_op]
    larger, smaller = condition.args[::-1] if "<" in condition.rel_op else condition.args
    if larger == sympy.oo and kind in ("ge", "gt"):
        return ()
    return ((kind, lower(larger) if smaller == 0 else sub(lower(larger), lower(smaller))),)


@counted_cache(4096)
def lower(formula: sympy.Basic) -> Term:
    if isinstance(formula, sympy.Symbol):
        return _name(formula)
    if formula.is_Rational or formula.is_Float:
        value = sympy.Rational(str(formula)) if formula.is_Float else formula
        return int(value.p) if value.q == 1 else div(int(value.p), int(value.q))
    if isinstance(formula, sympy.floor) and isinstance(formula.args[0], Lifetime):
        return lower(CurtateLifetime(formula.args[0].status))
    if type(formula) in _OPERATIONS:
        return (_OPERATIONS[type(formula)], *map(lower, formula.args))
    for kind, rule in _RULES:
        if isinstance(formula, kind):
            return rule(formula)
    what = (
        str(formula)
        if formula.is_Atom or isinstance(formula, ActuarialSymbol)
        else type(formula).__name__
    )
    is_endless = formula.is_Atom and formula.is_number and not formula.is_finite
    raise Unproved(f"the method has no rule for {'an infinite value' if is_endless else what}")


def is_lifetime(name: str) -> bool:
    """Outside a moment a lifetime is a variable, whose name is its ``srepr``."""
    return name.startswith(_LIFETIMES)


def _name(symbol: sympy.Symbol) -> str:
    if symbol.name.startswith(("#", "@")) or is_lifetime(symbol.name):
        raise Unproved(f"the name {symbol.name} is kept for the checker's own use")
    return f"{symbol.name}#{symbol.dummy_index}" if symbol.is_Dummy else str(symbol.name)


def _symbol(symbol: ActuarialSymbol) -> Term:
    has_order = isinstance(symbol, Column | Difference)
    if has_order and symbol.order.is_Number and symbol.order > MAX_ORDER:
        raise Unproved(f"an order is above {MAX_ORDER}")
    conditions = [c for condition in symbol.domain() for c in lower_condition(condition)]
    meaning = defined(symbol)
    if meaning is not None:
        body = lower(meaning)
        if has_order and not symbol.order.is_Number:
            body = _of_symbolic_order(symbol, body)
    elif isinstance(symbol, Lifetime | CurtateLifetime):
        return _lifetime(symbol, conditions)
    elif isinstance(symbol.status, ByCause | CauseAlone | Transition):
        body = _labelled(symbol)
    else:
        life = symbol.status
        selected = (lower(life.selected_at),) if isinstance(life, SelectLife) else ()
        body = ("l", int(isinstance(symbol, SurvivorSlope)), lower(life.age), *selected)
    return ("given", body, *conditions) if conditions else body


def _labelled(symbol: LifeSymbol) -> Term:
    """The symbols of causes and states that have no definition."""
    life, *labels = symbol.status.args
    if isinstance(symbol, Survival):
        return ("chance", lower(life.age), lower(symbol.term), *map(lower, labels))
    selected = (
        ("selected", lower(life.selected_at)) if isinstance(life, SelectLife) else ("selected",)
    )
    if isinstance(symbol, ForceOfMortality):
        return ("force", lower(life.age), selected, *map(lower, labels))
    if selected[1:]:
        raise Unproved("the method has no single-decrement table for select lives")
    return ("radix", lower(labels[0]))


def _of_symbolic_order(symbol: Column | Difference, definition: Term) -> Term:
    point = sympy.Dummy("point", dummy_index=0)
    if isinstance(symbol, Difference):
        family, at, first = "difference", symbol.at, applied(symbol.function, point)
    elif isinstance(symbol.status, Life):
        family, at, first = "column", symbol.status.age, symbol.but(status=point, order=-1)
    else:
        return definition
    # The atom holds the values of the other letters, so that it depends on them.
    letters = sorted(_name(letter) for letter in first.free_symbols - {point})
    template = ("let", _name(point), POINT, lower(first))
    for number, letter in enumerate(letters):
        template = ("let", letter, f"#p{number}", template)
    ordered = ("ordered", family, template, lower(symbol.order), lower(at), *letters)
    return ("unfolding", family, ordered, definition)


def _lifetime(symbol: Lifetime | CurtateLifetime, conditions: list[Condition]) -> Term:
    single = by_single_lives(symbol)
    if single != symbol:
        return lower(single)
    name = sympy.srepr(symbol)
    if isinstance(symbol, CurtateLifetime):
        conditions.append(("whole", mul(name, lower(symbol.frequency))))
    return ("given", name, ("ge", name), *conditions)


def _total(formula: sympy.Sum | sympy.Integral) -> Term:
    body, outer = peel(formula)
    if len(outer) != 3:
        raise Unproved("an integral has no limits")
    index, low, high = outer
    if any(index in t.free_symbols for t in lifetimes_in(body)):
        raise Unproved("a lifetime depends on the index of a sum or integral")
    if isinstance(formula, sympy.Integral):
        return ("int", _name(index), lower(low), lower(high), lower(body))
    if _is_over_labels(formula):
        return ("each", "add", _name(index), lower(low), lower(high), lower(body))
    numeric = low.is_Integer and high.is_Integer and not body.has(ActuarialSymbol)
    count = high - low + 1 if numeric or _sets_an_order(index, body) else sympy.oo
    if count.is_Integer and 0 <= count <= MAX_UNROLLED:
        spend(20 * int(count) * sum(1 for _ in sympy.preorder_traversal(body)))
        return add(0, *(lower(substituted(body, {index: low + j})) for j in range(count)))
    return ("sum", _name(index), lower(low), lower(high), lower(body))


def _product(formula: sympy.Product) -> Term:
    body, (index, low, high) = peel(formula)
    if _is_over_labels(formula):
        return ("each", "mul", _name(index), lower(low), lower(high), lower(body))
    return ("exp", ("sum", _name(index), lower(low), lower(high), ("log", lower(body))))


def _is_over_labels(formula: sympy.Sum | sympy.Product) -> bool:
    index, _, high = formula.limits[-1]
    return bool(high == LAST or index in labels_in(formula))


def _sets_an_order(index: sympy.Symbol, body: sympy.Basic) -> bool:
    """Whether the summand changes its shape with the index, so that it has no antidifference."""
    for part in parts_of(body, Column, Difference, sympy.binomial, sympy.factorial):
        order = part.order if isinstance(part, Column | Difference) else part.args[-1]
        if order.has(index):
            return True
    return False


def _derivative(formula: sympy.Derivative) -> Term:
    body = lower(formula.expr)
    if lifetimes_in(formula.expr):
        raise Unproved("a random variable is differentiated")
    for variable, times in formula.variable_count:
        if not (variable.is_Symbol and times.is_Integer and times <= MAX_ORDER):
            raise Unproved("a derivative is not taken in a variable, a fixed number of times")
        for _ in range(times):
            body = ("diff", _name(variable), body)
    return body


def _at_point(formula: sympy.Subs) -> Term:
    names, points = map(_name, formula.variables), map(lower, formula.point)
    return (
        "at",
        lower(formula.expr),
        *(("let", *pair) for pair in zip(names, points, strict=True)),
    )


def _limit(formula: sympy.Limit) -> Term:
    body, variable, point, side = formula.args
    if point != sympy.oo and str(side) == "-":
        raise Unproved("the method takes limits from the right only")
    return ("limit", _name(variable), lower(point), lower(body))


def _cases(formula: sympy.Piecewise) -> Term:
    term: Term = ("undefined",)
    for value, test in reversed(formula.args):
        term = lower(value) if test is sympy.true else ("if", lower(test), lower(value), term)
    return term


def _test(relation: sympy.Rel) -> Term:
    conditions = lower_condition(relation)
    if not conditions:
        return ("and",)
    ((kind, difference),) = conditions
    if kind in ("ge", "gt"):
        return (kind, difference)
    equal = ("and", ("ge", difference), ("ge", mul(-1, difference)))
    return equal if kind == "eq" else ("not", equal)


def _largest(*terms: Term) -> Term:
    return reduce(lambda first, second: ("max", first, second), terms)


def _log(formula: sympy.log) -> Term:
    top, *base = (("log", lower(part)) for part in formula.args)
    return div(top, base[0]) if base else top


_RULES: tuple[tuple[Any, Callable[[Any], Term]], ...] = (
    (ActuarialSymbol, _symbol),
    (Label, lambda f: f"@{f.name}"),
    (AppliedUndef, lambda f: ("fn", f.name.lstrip("#"), *map(lower, f.args))),
    ((sympy.Sum, sympy.Integral), _total),
    (sympy.Product, _product),
    (sympy.log, _log),
    (sympy.Derivative, _derivative),
    (sympy.Limit, _limit),
    (sympy.Subs, _at_point),
    (sympy.Piecewise, _cases),
    (sympy.Rel, _test),
    (sympy.Max, lambda f: _largest(*map(lower, f.args))),
    (sympy.Min, lambda f: mul(-1, _largest(*(mul(-1, lower(a)) for a in f.args)))),
    (sympy.Abs, lambda f: _largest(lower(f.args[0]), mul(-1, lower(f.args[0])))),
    (sympy.ceiling, lambda f: mul(-1, ("floor", mul(-1, lower(f.args[0]))))),
    (sympy.UnevaluatedExpr, lambda f: lower(f.args[0])),
    (type(sympy.E), lambda _: ("exp", 1)),
    (type(sympy.oo), lambda _: INFINITY),
)
