"""Sums, products, integrals, limits, derivatives and finite differences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import comb, perm

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.combinatorial.numbers import stirling

from moivre.symbolic.binders import substituted
from moivre.symbolic.columns import Column
from moivre.symbolic.contents import parts_of
from moivre.symbolic.covers import PureEndowment
from moivre.symbolic.differences import Difference
from moivre.symbolic.label_sums import FIRST, LAST, labels_in, total_without
from moivre.symbolic.notation.errors import Retyping
from moivre.symbolic.notation.limits import MAX_RANGE
from moivre.symbolic.notation.meaning import arithmetic
from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.meaning.glyphs import Glyph, glyph_of
from moivre.symbolic.notation.meaning.labels import label_of, name_in
from moivre.symbolic.notation.meaning.letters import read_letter
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Bracket, Factor, Row, Span, Term
from moivre.symbolic.survival import Death, Deaths, Survival, Survivors, YearsLived
from moivre.symbolic.variables import OMEGA

_USUAL_INDICES = ("t", "s", "k", "j", "u", "r", "h")
_MEASURES = (Survivors, Survival, Death, PureEndowment, AppliedUndef)
_SKIPS = "only a sum over causes or states can leave terms out"
FOR_LIFE = "as running for life"
_PLACEHOLDER = "t_00"
_TIME = sympy.Symbol("t")


def read_operator(name: str, head: Factor, body: Sequence[Factor], context: Context) -> sympy.Expr:
    """A sum, product or limit, or an integral that lacks its differential, of all of ``body``."""
    if not body or body[0].operation == "/":
        raise context.error("something is missing after this", head)
    row = Row.product([replace(body[0], operation=""), *body[1:]])
    if name == "lim":
        return _limit(head, row, context)
    if name != "int" and (total := _over_labels(name, head, row, context)) is not None:
        return total
    if _lacks_limits(head, context):
        return _for_life(name, head, row, context)
    letter, low, high = _range(head, context)
    if letter is None:
        letter = _evident_index(head, row, context)
    if name == "int":
        return _integral_with_no_dt(letter, low, high, row, context)
    if (high - low).is_Rational and abs(high - low) > MAX_RANGE:
        raise context.error(f"a sum has at most {MAX_RANGE:,} terms", head)
    total = _bound(sympy.Sum if name == "sum" else sympy.Product, letter, low, high, row, context)
    return _by_age_groups(total, head, context) if name == "sum" else total


def _by_age_groups(total: sympy.Sum, head: Factor, context: Context) -> sympy.Expr:
    """Demographers add ₙd_a or ₙL_a over the ages a at which their groups begin."""
    index, low, high = total.limits[-1]
    groups = parts_of(total.function, Deaths, YearsLived)
    widths = {each.term for each in groups if each.status.lives()[0].age == index} - {1, sympy.oo}
    if len(widths) != 1 or high != sympy.oo or any(width.has(index) for width in widths):
        return total
    context.doubt("as running in steps of the width of its groups", head)
    body = arithmetic.substitute(total.function, {index: low + widths.pop() * index}, context, head)
    return over_range(sympy.Sum, body, (index, sympy.S.Zero, high), context)


def _lacks_limits(head: Factor, context: Context) -> bool:
    """In a document. A lone claim is refused instead, since nothing can confirm a guess."""
    low = head.script("_")
    is_named = low is None or low.token("LETTER") or low.signs == ["="]
    return bool(is_named and not (head.left or head.script("^")) and context.reading.opaque_names)


def _for_life(name: str, head: Factor, body: Row, context: Context, letter: str = "") -> sympy.Expr:
    """Payments or probabilities with no limits run from now for as long as anyone lives."""
    below, low = head.script("_"), sympy.S.Zero
    if below:
        letter = _index_letter(below.part(0, 0)) or letter
        low = context.index(below.part(1, 1)) if below.separators else low
    letter = letter or _evident_index(head, body, context)
    if name == "int":
        total = _integral_with_no_dt(letter, low, sympy.oo, body, context)
    else:
        kind = {"sum": sympy.Sum, "prod": sympy.Product, "dt": sympy.Integral}[name]
        total = _bound(kind, letter, low, sympy.oo, body, context)
    index = total.limits[-1][0]
    if not any(each.has(index) for each in parts_of(total, Survival, Death, PureEndowment, Column)):
        raise context.error("the limits are missing here", head)
    context.doubt(FOR_LIFE, head)
    return total


def _over_labels(name: str, head: Factor, body: Row, context: Context) -> sympy.Expr | None:
    """Σ_j, Σ_{j ≠ i} or Σ_{k=0, k ≠ j}^n, where the index is a cause or a state."""
    below = head.script("_")
    if below is None or head.left or (below.signs[:1] == ["="] and "!=" not in below.signs):
        return None
    first, *others = below.split((",", ";", ":"))
    letter = first.part(0, 0).token("LETTER")
    tests = [first, *others] if first.signs == ["!="] else others
    if letter is None or any(t.signs != ["!="] or name_in(t.part(0, 0)) != letter for t in tests):
        return None
    if first.signs == ["="]:
        start = replace(next(script for script in head.right if script.kind == "_"), row=first)
        scripts = tuple(start if script.kind == "_" else script for script in head.right)
        _, low, high = _range(replace(head, right=scripts), context)
    elif len(head.right) == 1 and first.signs in ([], ["!="]):
        low, high = FIRST, LAST
    else:
        return None
    skipped = [name_in(test.part(1, 1)) for test in tests]
    left_out = [label_of(each, context) for each in skipped if each]
    with context.binding(letter) as index:
        value = context.value(body)
    if index not in labels_in(value) and not tests and _lacks_limits(head, context):
        return None
    if index not in labels_in(value) or not all(skipped):
        raise context.error("the limits are missing here" if low == FIRST else _SKIPS, head)
    kind = sympy.Sum if name == "sum" else sympy.Product
    return total_without(kind, value, (index, low, high), left_out)


def _integral_with_no_dt(
    letter: str, low: sympy.Expr, high: sympy.Expr, row: Row, context: Context
) -> sympy.Expr:
    """One that ends in the differential of a function, as in ∫ v^t dl_{x+t}, or in none."""
    with context.setting(differentials=[]):
        value = _bound(sympy.Integral, letter, low, high, row, context)
        found = context.differentials or []
    if _count_bare_d(row) != len(found) or len(found) > 1:
        raise context.ambiguity("a differential or hold the rate of discount", row, "end it in dt")
    return value


def differential(function: sympy.Expr, place: Span, context: Context) -> sympy.Expr:
    """dF in an integral with no dt, as F'(t)."""
    index = list(context.bound.values())[-1]
    if index not in function.free_symbols or not function.has(*_MEASURES):
        raise context.ambiguity("a differential or the rate of discount", place, "end it in dt")
    context.doubt("as a differential", place)
    assert context.differentials is not None
    context.differentials.append(function)
    return sympy.Derivative(function, index)


def between_limits(body: Row, limits: Factor, context: Context) -> sympy.Expr:
    """[F(t)]_a^b, where ``limits`` has the a and the b for its scripts."""
    letter, low, high = _range(limits, context)
    place = Row(((),), (), limits.right[0].start, limits.end)
    with context.binding(letter or _evident_index(place, body, context)) as index:
        value = context.value(body)
    if value.has(sympy.Sum, sympy.Integral, sympy.Derivative, sympy.Limit):
        raise context.error("only a closed form is read between limits", body)
    value = arithmetic.worked_out(value)
    ends = [
        sympy.Limit(value, index, end)
        if end.is_infinite
        else arithmetic.substitute(value, {index: end}, context, limits)
        for end in (high, low)
    ]
    return arithmetic.add([ends[0], arithmetic.negate(ends[1], context)], context)


def at_point(body: Row, point: Row, context: Context) -> sympy.Expr:
    """F'(t)|_{t=0}."""
    letter = point.part(0, 0).token("LETTER")
    if letter is None or letter in ("v", "d", "delta"):
        raise context.error("a bar like this sets one variable, as in t = 0", point)
    variable, value = sympy.Symbol(letter), context.value(body)
    if variable not in value.free_symbols:
        raise context.error(f"{letter} does not stand before this bar", point)
    at = context.index(point.part(1, 1))
    if value.has(sympy.Derivative):
        return sympy.Subs(value, variable, at)
    return substituted(value, {variable: at})


def read_integral(head: Factor, integrand: Bracket, context: Context) -> sympy.Expr:
    if _lacks_limits(head, context):
        return _for_life("dt", head, integrand.row, context, integrand.closer)
    letter, low, high = _range(head, context)
    if letter not in (None, integrand.closer):
        place = context.text.rfind(integrand.closer, 0, integrand.end)
        renamed = Retyping(place, place + 1, str(letter), f"d{letter} for d{integrand.closer}")
        reason = f"the limits are for {letter} but the differential is not"
        raise context.error(reason, head, renamed)
    return _bound(sympy.Integral, integrand.closer, low, high, integrand.row, context)


def over_range(
    kind: type[sympy.Expr], body: sympy.Expr, limits: tuple[sympy.Expr, ...], context: Context
) -> sympy.Expr:
    if not context.as_written:
        return kind(body, limits)
    # The constructor would multiply the body out and fold its cases.
    value = sympy.Expr.__new__(kind, body, sympy.Tuple(*limits))
    value.is_commutative = True
    return value


def _bound(
    kind: type[sympy.Expr],
    letter: str,
    low: sympy.Expr,
    high: sympy.Expr,
    row: Row,
    context: Context,
) -> sympy.Expr:
    if letter == context.reading.rate and f"1+{letter})" in context.source(row).replace(" ", ""):
        readings = f"using {letter} as the index or as the rate"
        raise context.ambiguity(readings, row, "give the index another letter")
    with context.binding(letter) as index:
        body = sympy.S.One if row.empty else context.value(row)
    return over_range(kind, body, (index, low, high), context)


def _range(head: Factor, context: Context) -> tuple[str | None, sympy.Expr, sympy.Expr]:
    """The letter of the index, if it is written, and its first and last values."""
    low, high = head.script("_"), head.script("^")
    if low and high is None and (found := _over_all_times(low)):
        return found
    if head.left or low is None or len(head.right) != 1 + (high is not None):
        raise context.error("the limits are missing here", head)
    if high is None:
        return _range_of_inequality(low, context)
    letters, values = set(), []
    for row in (low, high):
        row = inner if (inner := row.inside("(")) and inner.separators else row
        if row.signs == ["="] and (letter := _index_letter(row.part(0, 0))):
            letters.add(letter)
            row = row.part(1, 1)
        values.append(context.index(row))
    if len(letters) > 1:
        raise context.error("the two limits name different indices", head)
    return next(iter(letters), None), values[0], values[1]


def _over_all_times(row: Row) -> tuple[str | None, sympy.Expr, sympy.Expr] | None:
    """k ∈ ℕ under a sum, or ℝ₊ under an integral."""
    *index, last = row.split(("in",))
    numbers = last.factor
    letter = numbers.token("LETTER") if numbers and len(index) < 2 else None
    marks = [script.row.token("NAME") or script.kind for script in numbers.right] if numbers else []
    is_whole = letter == "N" and index and marks in ([], ["*"])
    if not is_whole and (letter, marks) != ("R", ["+"]):
        return None
    return index[0].token("LETTER") if index else None, sympy.Integer(int(marks == ["*"])), sympy.oo


def _index_letter(row: Row) -> str | None:
    """A letter, or a lifetime such as K_x that runs over its own values."""
    letter = row.factor.token("LETTER") if row.factor else None
    return letter if letter in ("K", "T") else row.token("LETTER")


def _range_of_inequality(row: Row, context: Context) -> tuple[str, sympy.Expr, sympy.Expr]:
    sides, signs = row.split(("<", "<=", ">", ">=")), row.signs
    if signs in ([">"], [">="]) and (letter := sides[0].token("LETTER")):
        return letter, context.index(sides[1]) + int(signs == [">"]), sympy.oo
    if len(sides) == 3 and set(signs) <= {"<", "<="} and (letter := sides[1].token("LETTER")):
        low, high = context.index(sides[0]), context.index(sides[2])
        return letter, low + int(signs[0] == "<"), high - int(signs[1] == "<")
    raise context.error("the limits are missing here", row)


def _evident_index(head: Span, body: Row, context: Context) -> str:
    """The one usual letter that stands in the body and not in the limits."""

    def letters(place: Span) -> set[str]:
        inside = (t for t in context.tokens if place.start <= t.start < place.end)
        return {token.value for token in inside if token.type == "LETTER"}

    candidates = letters(body).intersection(_USUAL_INDICES) - letters(head) - set(context.bound)
    if len(candidates) != 1:
        raise context.ambiguity("over several variables", head, "name its variable")
    letter = candidates.pop()
    context.doubt(f"as running over {letter}", head)
    return letter


def _count_bare_d(row: Row) -> int:
    count = 0
    for factor in (factor for item in row.items for term in item for factor in term.factors):
        inner = [*factor.command("frac"), *filter(None, [factor.inside("(", "[")])]
        count += (factor.token("LETTER") == "d" and factor.bare) + sum(map(_count_bare_d, inner))
    return count


def _limit(head: Factor, body: Row, context: Context) -> sympy.Expr:
    low = head.script("_")
    low = (low.inside("(") or low) if low else None
    letter = low.part(0, 0).token("LETTER") if low and low.signs == ["to"] else None
    if low is None or letter is None or len(head.right) > 1:
        raise context.error("a limit needs a variable, an arrow and a value", head)
    if letter in ("v", "d", "delta"):
        raise context.error(f"write this as a limit in {context.reading.rate}", head)
    variable = OMEGA if letter == "w" else context.bound.get(letter, sympy.Symbol(letter))
    target, side = low.part(1, 1), "+"
    if (point := target.factor) and point.right and point.right[-1].row.token("NAME") in ("+", "-"):
        side = str(point.right[-1].row.token("NAME"))
        target = Row.product([replace(point, right=point.right[:-1], end=point.right[-1].start)])
    return sympy.Limit(context.value(body), variable, context.index(target), side)


def derivative_parts(above: Row, below: Row) -> tuple[Factor, Row | None, Row] | None:
    """For d/dx or dF/dx: the x with its order, any F, and the row that holds the upper d."""
    if len(below.factors) != 2 or above.separators or len(above.items[0]) != 1:
        return None
    (lower, variable), term = below.factors, above.items[0][0]
    upper, *rest = term.factors
    is_d = lower.token("LETTER") == upper.token("LETTER") in ("d", "partial")
    glyph = glyph_of(variable)
    if not is_d or not lower.bare or variable.operation or glyph is None or not glyph.plain:
        return None
    if upper.script("_") or (rest and rest[0].operation) or (term.negative and not rest):
        return None
    operand = Row.of([Term(term.negative, tuple(rest))]) if rest else None
    return variable, operand, Row.product([upper])


def negated_derivative_parts(above: Row, below: Row) -> tuple[Factor, Row | None, Row] | None:
    """The same for -d over dx."""
    if above.separators or [term.negative for term in above.items[0]] != [True]:
        return None
    return derivative_parts(Row.product(above.items[0][0].factors), below)


def differentiate(value: sympy.Expr, variable: Factor, upper: Row, context: Context) -> sympy.Expr:
    orders = [factor.script("^") for factor in (variable, upper.factors[0])]
    order, stated = (context.index(row) if row else sympy.S.One for row in orders)
    if order != stated or not order.is_Integer or order < 1:
        raise context.error("the two orders of a derivative are one whole number", variable)
    letter, rate = str(variable.token("LETTER")), context.rate
    if letter in ("delta", "v", "d") and letter not in context.bound:
        count = int(arithmetic.small_order(order, context, variable))
        terms = [
            arithmetic.multiply([factor, sympy.Derivative(value, (rate, k))], context)
            for k, factor in enumerate(_chain_factors(letter, count, 1 + rate), 1)
        ]
        return sympy.Add(*terms, evaluate=not context.as_written)
    symbol = OMEGA if letter == "w" else context.bound.get(letter, sympy.Symbol(letter))
    return sympy.Derivative(value, (symbol, arithmetic.small_order(order, context, variable)))


def _chain_factors(letter: str, order: int, u: sympy.Expr) -> list[sympy.Expr]:
    """A derivative in δ, v or d is these times the first, second, ... in the rate; u is 1 + i.

    They are Stirling's numbers of the second kind for δ, and Lah's numbers for v and d.
    """
    ks = range(1, order + 1)
    if letter == "delta":
        return [stirling(order, k) * u**k for k in ks]
    sign = (-1) ** order if letter == "v" else 1
    return [sign * comb(order - 1, k - 1) * perm(order, order - k) * u ** (order + k) for k in ks]


def difference(
    operator: Glyph, function: sympy.Lambda, at: sympy.Expr, context: Context
) -> sympy.Expr:
    """Δ^k or the shift E^h, applied to a function of one argument."""
    order = context.index(operator.powers[0]) if operator.powers else sympy.S.One
    if operator.letter == "E":
        shifted = {function.variables[0]: at + order}
        return arithmetic.substitute(function.expr, shifted, context, operator)
    return Difference(function, at, arithmetic.small_order(order, context, operator))


def as_function(
    operand: sympy.Expr, operator: Glyph, context: Context
) -> tuple[sympy.Lambda, sympy.Expr]:
    """f(a) as f and a, and anything else as a function of its one variable."""
    if isinstance(operand, AppliedUndef) and len(operand.args) == 1:
        return sympy.Lambda(_TIME, operand.func(_TIME)), operand.args[0]
    variables = operand.free_symbols - {context.rate, context.growth, OMEGA}
    if len(variables) != 1 or operand.is_Symbol:
        raise context.ambiguity("an increment, or a difference in any variable", operator)
    at = variables.pop()
    return sympy.Lambda(at, operand), at


def declared_function(
    name: Glyph, bracket: Bracket, context: Context
) -> tuple[sympy.Lambda, sympy.Expr]:
    """A call of a declared function, read again with a placeholder for its argument."""
    token = Token("LETTER", _PLACEHOLDER, bracket.row.start, bracket.row.end)
    row = Row.product([Factor(token, (), (), token.start, token.end)])
    with context.binding(_PLACEHOLDER) as placeholder:
        value, called = read_letter(name, replace(bracket, row=row), context)
    if not called:
        raise context.ambiguity("a function or a factor", name)
    variable = context.spare_symbol() if value.has(_TIME) else _TIME
    if value.has(variable):
        variable = placeholder
    return sympy.Lambda(variable, value.xreplace({placeholder: variable})), context.index(
        bracket.row
    )
