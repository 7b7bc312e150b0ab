"""The conditions of a certificate as a short list of SymPy relations that say the same."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import sympy

from moivre.proofs.kernel import powers
from moivre.proofs.kernel.algebra import Algebra, with_room
from moivre.proofs.kernel.certificate import Certificate
from moivre.proofs.kernel.facts import Facts
from moivre.proofs.kernel.forms import Form
from moivre.proofs.kernel.laws import RADIX
from moivre.proofs.kernel.lowering import LIFETIMES
from moivre.proofs.kernel.terms import OMEGA, Condition, Term, subterms
from moivre.symbolic import RATE, Life, SelectLife, Survivors, SurvivorSlope, Whole, delta
from moivre.symbolic.assumptions import mortality_assumption
from moivre.symbolic.survival import LifeSymbol

ENDLESS_LAWS = ("constant-force", "gompertz", "makeham")
_RELATIONS = {"ge": (sympy.Ge, sympy.Le), "gt": (sympy.Gt, sympy.Lt), "ne": (sympy.Ne, sympy.Ne)}


def stated_conditions(certificate: Certificate) -> tuple[sympy.Basic, ...]:
    """Where the proof is valid: the author's own equations, then what the proof needed."""
    problem = certificate.problem
    endless = mortality_assumption(problem.assumptions) in ENDLESS_LAWS
    plain = tuple(c for c in certificate.conditions if not _has_tail(c[1]))
    conditions = [c for c in problem.given if isinstance(c, sympy.Eq)]
    conditions += _simplified(plain, endless)
    if len(plain) < len(certificate.conditions):
        # Tails have no notation; they reach a denominator only through the symbols that hold them.
        conditions += _divisors(problem.claim)
    return tuple(dict.fromkeys(conditions))


def _has_tail(term: Term) -> bool:
    return any(
        part[0] == "tail" or (part[0] == "ordered" and part[1] != "binomial")
        for part in subterms(term)
    )


def _divisors(claim: sympy.Basic) -> Iterator[sympy.Basic]:
    for part in sympy.preorder_traversal(claim):
        if part.is_Pow and not part.exp.is_positive and part.base.has(LifeSymbol):
            if part.base.free_symbols <= claim.free_symbols:
                yield sympy.Ne(part.base, 0, evaluate=False)


@lru_cache(maxsize=5_000)
def _simplified(conditions: tuple[Condition, ...], endless: bool) -> tuple[sympy.Basic, ...]:
    def work(algebra: Algebra) -> tuple[sympy.Basic, ...]:
        forms = {}
        for kind, term in conditions:
            for plain_kind, form in _plainest(algebra, kind, algebra.value(term, {})):
                if form.constant is None and not (endless and OMEGA in form.variables):
                    forms[plain_kind, form.key] = (plain_kind, form)
        kept = _without_implied(algebra, list(forms.values()))
        relations = [_relation(kind, form) for kind, form in kept if form.variables != {RADIX}]
        return tuple(sorted(relations, key=_reading_order))

    return with_room(Algebra, work)


def _reading_order(condition: sympy.Basic) -> tuple[bool, int, list[str]]:
    names = sorted(symbol.name for symbol in condition.free_symbols)
    return isinstance(condition, Whole), len(names), names


def _plainest(algebra: Algebra, kind: str, form: Form) -> Iterator[tuple[str, Form]]:
    if kind == "alive":
        yield "gt", algebra.variable(OMEGA) - form
    elif kind == "whole":
        yield kind, form - form.constant_part().floor()
    elif (kind == "ne" and form.term == ("add", 1, RATE.name)) or form.term == (
        "add",
        RATE.name,
        1,
    ):
        yield "gt", form
    else:
        # b^e - 1 is zero where e log b is; log b has the sign of b - 1.
        atoms = form.atoms
        if kind == "ne" and len(atoms) == 1 and atoms[0].kind == "exp" and len(form.num) == 2:
            if sum(form.num.coeffs()) == 0:
                for factor, _ in algebra.factors(atoms[0].parts[0].num):
                    yield from _plainest(algebra, kind, factor)
                return
        slope = form / algebra.monomial(((atoms[0].number, 1),)) if len(atoms) == 1 else form
        if len(atoms) == 1 and atoms[0].kind == "log" and slope.constant is not None:
            form = (atoms[0].parts[0] - 1) * (1 if slope.constant > 0 else -1)
        if kind == "ne" and form.constant is None:
            form = powers.oriented(algebra.whole(form.num))
        if form.constant is None and not (kind == "ge" and form.as_atom and atoms[0].kind == "l"):
            yield kind, form / abs(form.sorted_terms(form.key[0])[0][1])


def _without_implied(
    algebra: Algebra, conditions: list[tuple[str, Form]]
) -> list[tuple[str, Form]]:
    letters = {atom.term for kind, f in conditions if kind == "whole" and (atom := f.as_atom)}

    def is_whole(form: Form) -> bool:
        integral = form.den.is_one() and all(c.q == 1 for c in form.num.coeffs())
        return integral and {atom.term for atom in form.atoms} <= letters

    kept = sorted(conditions, key=lambda c: (-len(c[1].num), c[0] != "ne"))
    for condition in list(kept):
        kind, form = condition
        if kind == "whole":
            others = [other[1] for other in kept if other[0] == kind and other is not condition]
            rests = [form, *(form + other * sign for other in others for sign in (1, -1))]
            implied = not form.as_atom and any(map(is_whole, rests))
        else:
            facts = Facts(algebra).plus(algebra.variable(OMEGA), True)
            for other in kept:
                if other is not condition and other[0] in ("ge", "gt"):
                    facts = facts.plus(other[1], other[0] == "gt")
            implied = facts.implies(form, kind != "ge")
            implied = implied or (kind == "ne" and facts.implies(-form, True))
        if implied:
            kept.remove(condition)
    return kept


def _relation(kind: str, form: Form) -> sympy.Basic:
    if kind == "whole":
        leading = form.sorted_terms(form.key[0])
        negative = all(c < 0 for factors, c in leading if factors)
        return Whole(to_sympy((-form if negative else form).term))
    terms = sympy.Add.make_args(to_sympy(form.term))
    number = sympy.Add(*(term for term in terms if term.is_Number))
    above = sympy.Add(*(t for t in terms if not t.is_Number and not t.could_extract_minus_sign()))
    below = above + number - sympy.Add(*terms)
    forward, backward = _RELATIONS[kind]
    if above == 0 or above == sympy.Symbol(OMEGA):
        shift = number if above != 0 else 0
        return backward(below - shift, above + number - shift, evaluate=False)
    if kind == "ne" and len(terms) > 2:
        return forward(sympy.Add(*terms), 0, evaluate=False)
    return forward(above, below - number, evaluate=False)


@lru_cache(maxsize=20_000)
def to_sympy(term: Term) -> sympy.Expr:
    """A term in closed form, without tails, as an expression."""
    if isinstance(term, int):
        return sympy.Integer(term)
    if isinstance(term, str):
        return Survivors(0) if term == RADIX else LIFETIMES.get(term, sympy.Symbol(term))
    if term[0] == "fn":
        known = {"#floor": sympy.floor, "#factorial": sympy.factorial}
        return (known.get(term[1]) or sympy.Function(term[1]))(*map(to_sympy, term[2:]))
    if term[:2] == ("ordered", "binomial"):
        return sympy.binomial(to_sympy(term[4]), to_sympy(term[3]))
    operands = [to_sympy(operand) for operand in term[1:]]
    if term[0] == "l":
        order, age, *selected = operands
        life = SelectLife(selected[0], age - selected[0]) if selected else Life(age)
        return SurvivorSlope(life) if order else Survivors(life)
    if term[0] == "log":
        return delta if operands[0] == 1 + RATE else sympy.log(operands[0])
    if term[0] == "exp":
        for factor in sympy.Mul.make_args(operands[0]):
            if factor == delta or isinstance(factor, sympy.log):
                return (1 + RATE if factor == delta else factor.args[0]) ** (operands[0] / factor)
    return {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "exp": sympy.exp}[term[0]](
        *operands
    )
