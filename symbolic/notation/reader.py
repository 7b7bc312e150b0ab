"""Reads a formula: text to tokens, tokens to a tree, the tree to SymPy objects."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

import sympy
from sympy.core.function import AppliedUndef

from moivre.symbolic.covers import Cover
from moivre.symbolic.label_sums import labels_in, on_labels
from moivre.symbolic.labels import Label
from moivre.symbolic.lifetimes import CurtateLifetime, Lifetime
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.normal import NormalDistribution
from moivre.symbolic.notation.chain import Chain, Doubt, Member
from moivre.symbolic.notation.errors import ReadError
from moivre.symbolic.notation.meaning import events
from moivre.symbolic.notation.meaning.declarations import new_context
from moivre.symbolic.notation.meaning.glyphs import glyph_of
from moivre.symbolic.notation.meaning.names import Spelling
from moivre.symbolic.notation.meaning.shorthands import may_be_own
from moivre.symbolic.notation.reading import Reading
from moivre.symbolic.notation.syntax.label_series import as_total
from moivre.symbolic.notation.syntax.parser import parse
from moivre.symbolic.notation.syntax.statement import (
    Statement,
    prepare,
    split_statement,
    split_tail,
)
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Factor
from moivre.symbolic.statuses import ByCause, CauseAlone, Staying, Transition

_DEFAULT = Reading()
_CAPITALISED = re.compile(r"(?<![\\A-Z])[A-Z][A-Za-z]+")
_BRITISH = re.compile(r"\(\s*a\s*([pqldmμ]|\\mu)\s*(\\right)?\)\s*[_^]")
_OF_CAUSES = (ByCause, CauseAlone)
_OF_STATES = (Transition, Staying)
_RANDOM = (Lifetime, CurtateLifetime)


def read(text: str, reading: Reading = _DEFAULT) -> sympy.Basic:
    r"""One expression, or one relation between two.

    >>> read(r"\ax**{x:\angln}") == read("ä_{x:n|}") == read("a(x;0;n)")
    True
    >>> type(read("d = i v")).__name__
    'Equality'
    """
    chain = read_chain(text, reading)
    for member in chain.members:
        if member.error:
            raise member.error
    if len(chain.signs) > 1:
        sign = chain.signs[1]
        raise ReadError("one relation was expected, not a chain", text, sign.start, sign.end)
    if chain.conditions:
        end = chain.members[-1].end
        raise ReadError("one relation was expected, with no condition", text, end, len(text))
    if not chain.signs:
        return chain.members[0].value
    sign = chain.signs[0]
    if sign.relation == "≈":
        raise ReadError("an approximation is not an equation", text, sign.start, sign.end)
    relation = events.COMPARISONS.get(sign.relation, sympy.Eq)
    return relation(*(member.value for member in chain.members), evaluate=False)


def read_chain(text: str, reading: Reading = _DEFAULT) -> Chain:
    r"""The members, signs and conditions of a statement. A bad member spoils only itself.

    Raises ReadError only for unbalanced braces, a bad declaration and a text past a limit.

    >>> chain = read_chain(r"{}_tq_x \overset{UDD}{=} t q_x = ?, \; 0 \le t \le 1")
    >>> [sign.note for sign in chain.signs], chain.conditions
    (['UDD', ''], (0 <= t, t <= 1))
    >>> chain.members[2].error.reason
    "the character '?' has no meaning here"
    """
    with _guard(text, 0, len(text)):
        statement = split_statement(text, reading)
        new_context(text, reading, ())  # a bad declaration is no member's fault
    bounds = [0, *(edge for sign in statement.signs for edge in (sign.start, sign.end))]
    bounds.append(statement.tail[0].start if statement.tail else len(text))
    members = [
        _member(tokens, bounds[2 * n], bounds[2 * n + 1], statement, text, reading)
        for n, tokens in enumerate(statement.members)
    ]
    conditions, members = _with_tail(statement, members, text, reading)
    return Chain(text, tuple(members), tuple(statement.signs), conditions)


def read_conditions(text: str, reading: Reading = _DEFAULT) -> tuple[sympy.Basic, ...]:
    r"""Conditions on their own, all of which hold.

    >>> read_conditions(r"t \in [0, 1)")
    (t >= 0, t < 1)
    """
    with _guard(text, 0, len(text)):
        tokens, _ = prepare(text, reading)
        conditions, remarks = split_tail(tokens)
        if remarks or not conditions:
            raise ReadError("a condition was expected", text, remarks[0].start if remarks else 0)
        context = new_context(text, reading, tokens)
        return tuple(events.read_conditions(parse(conditions, text), context))


def with_names_of(texts: Iterable[str], reading: Reading) -> Reading:
    r"""The reading in which what these equations name on their left is a word or a function.

    A standard symbol, a product such as ``Pa_x`` and a text that cannot be read add nothing.

    >>> stated = with_names_of([r"{}_tCV = {}_tV_x", "B(t) = 1.02^t", "l(x) = 100 - x"], Reading())
    >>> stated.names, stated.functions
    (('CV',), ('f', 'g', 'B'))
    """
    texts = list(texts)
    reading = with_labels_of(texts, reading)
    for text in texts:
        reading = _with_own_symbol(text, reading)
    names = (*reading.names, *(_word_named(text, reading) for text in texts))
    reading = replace(reading, names=tuple(dict.fromkeys(filter(None, names))))
    functions = (*reading.functions, *(_function_named(text, reading) for text in texts))
    return replace(reading, functions=tuple(dict.fromkeys(filter(None, functions))))


def with_labels_of(texts: Iterable[str], reading: Reading) -> Reading:
    r"""The reading in which the causes and states of one statement hold for all.

    >>> with_labels_of([r"A_x^{(2)} = 0.3", r"q_x^{(2)} = 0.01"], Reading()).causes
    ('2',)
    """
    causes: set[str] = set()
    states: set[str] = set()
    is_british = reading.independent_rates
    for text in texts:
        is_british = is_british or bool(_BRITISH.search(text))
        for member in _members(text, reading) if "^" in text else ():
            is_sure = all(doubt.reason.endswith("at that age") for doubt in member.doubts)
            value = member.value if is_sure and member.value is not None else sympy.S.Zero
            for status in value.atoms(*_OF_CAUSES, *_OF_STATES):
                labels = (str(label) for label in status.args[1:] if not label.is_Symbol)
                (causes if isinstance(status, _OF_CAUSES) else states).update(labels)
    return replace(
        reading,
        causes=reading.causes or tuple(sorted(causes)),
        states=reading.states or tuple(sorted(states)),
        independent_rates=is_british,
    )


def _members(text: str, reading: Reading) -> list[Member]:
    """Those that can be read."""
    with suppress(ReadError):
        chain = read_chain(text, replace(reading, opaque_names=True, as_written=False))
        return [member for member in chain.members if member.value is not None]
    return []


def _with_own_symbol(text: str, reading: Reading) -> Reading:
    """A labelled cover that a given defines by a sum or an integral is what the author says.

    So is a symbol that has other uses, such as W, however it is defined.
    """
    if not {"^", "k", "W"} & set(text.partition("=")[0]):
        return reading
    factors, value = _left_side(text, reading)
    glyph, members = glyph_of(factors[0]) if factors else None, _members(text, reading)
    if glyph is None or value is None or len(members) != 2:
        return reading
    meaning = members[1].value or sympy.S.Zero
    tokens = split_statement(text, reading).tokens
    is_rare = may_be_own(glyph, new_context(text, reading, tokens)) and value.has(ActuarialSymbol)
    is_own = len(factors) == 1 and (is_rare or _yields_to(value, meaning))
    if is_own or (glyph.highs and isinstance(value, AppliedUndef)):
        letters = {label.name for label in meaning.atoms(Label)} - set(reading.own_labels)
        reading = replace(reading, own_labels=(*reading.own_labels, *sorted(letters)))
    if is_own:
        template = Spelling.of(glyph, new_context(text, reading, tokens)).template
        reading = replace(reading, own_symbols=(*reading.own_symbols, template))
    return reading


def _yields_to(symbol: sympy.Expr, meaning: sympy.Expr) -> bool:
    is_labelled = isinstance(symbol, Cover) and symbol.has(*_OF_CAUSES, *_OF_STATES)
    return is_labelled and bool(meaning.has(sympy.Sum, sympy.Integral))


def _left_side(text: str, reading: Reading) -> tuple[Sequence[Factor], sympy.Expr | None]:
    """The factors before the first sign of an equation, and their value if they have one."""
    reading = replace(reading, opaque_names=True, as_written=False)
    with suppress(ReadError):
        chain = read_chain(text, reading)
        tokens = split_statement(text, reading).members[0]
        if tokens and chain.signs and chain.signs[0].relation in ("=", ":="):
            return parse(tokens, text).factors, chain.members[0].value
    return (), None


def _word_named(text: str, reading: Reading) -> str | None:
    for word in _CAPITALISED.findall(text.partition("=")[0]):
        factors, value = _left_side(text, replace(reading, names=(*reading.names, word)))
        glyph = glyph_of(factors[0]) if factors else None
        if glyph and glyph.letter == word and isinstance(value, sympy.Symbol | AppliedUndef):
            _, product = _left_side(text, reading)
            is_standard = product is not None and product.has(ActuarialSymbol)
            return None if is_standard and not glyph.left else word
    return None


def _function_named(text: str, reading: Reading) -> str | None:
    factors, value = _left_side(text, reading)
    if len(factors) != 2 or not isinstance(value, AppliedUndef | NormalDistribution):
        return None
    glyph, arguments = glyph_of(factors[0]), factors[1].inside("(")
    return glyph.letter if glyph and arguments and ";" not in arguments.signs else None


@contextmanager
def _guard(text: str, start: int, end: int) -> Iterator[None]:
    """Whatever SymPy or a symbol refuses to build is unreadable too."""
    try:
        yield
    except ReadError:
        raise
    except RecursionError:
        raise ReadError("the formula is nested too deeply", text, start, end) from None
    except (ValueError, TypeError, ArithmeticError, NotImplementedError) as error:
        raise ReadError(str(error).strip(), text, start, end) from error


def _member(
    tokens: Sequence[Token], low: int, high: int, statement: Statement, text: str, reading: Reading
) -> Member:
    """The member that stands between the offsets ``low`` and ``high``."""
    if not tokens:
        return Member(low, high, error=ReadError("something is missing here", text, low, high))
    start, end = _trimmed(text, low, high, tokens)
    context = new_context(text, reading, statement.tokens)
    name = _two_capitals(tokens) if reading.opaque_names else None
    try:
        with _guard(text, start, end):
            value = context.value(parse([name] if name else tokens, text))
    except ReadError as error:
        total = _over_labels(text[start:end], reading)
        return Member(start, end, total, error if total is None else None)
    early = [
        doubt
        for doubt in statement.doubts
        if low <= doubt.start < high
        and not (name or any(span.start <= doubt.start < span.end for span in context.labelled))
    ]
    doubts, names = dict.fromkeys(early + context.doubts), dict.fromkeys(context.names)
    figures = dict.fromkeys(context.figures)
    return Member(start, end, value, None, tuple(doubts), tuple(figures), tuple(names))


def _over_labels(text: str, reading: Reading) -> sympy.Expr | None:
    total = as_total(text)
    members = read_chain(total, reading).members if total else ()
    value = members[0].value if len(members) == 1 and not members[0].doubts else None
    if isinstance(value, sympy.Sum | sympy.Product) and value.variables[0] in labels_in(value):
        return value
    return None


def _trimmed(text: str, low: int, high: int, tokens: Sequence[Token]) -> tuple[int, int]:
    r"""The span of the tokens, widened to any ``\left`` or brace that belongs with them."""
    start, end = min([token.start for token in tokens]), max([token.end for token in tokens])
    before, after = text[low:start], text[end:high]
    if "{" in before or "\\left" in before or "\\big" in before.lower():
        start = low + len(before) - len(before.lstrip())
    if "}" in after:
        end += after.rindex("}") + 1
    return start, end


def _two_capitals(tokens: Sequence[Token]) -> Token | None:
    """A member that is nothing but two capitals is a name, as in CA = 10."""
    if len(tokens) != 2 or not tokens[0].doubt or any(t.type != "LETTER" for t in tokens):
        return None
    first, second = tokens
    return Token("NAME", first.value + second.value, first.start, second.end)


def _with_tail(
    statement: Statement, members: list[Member], text: str, reading: Reading
) -> tuple[tuple[sympy.Basic, ...], list[Member]]:
    """The trailing conditions. Any other tail spoils the last member, as it may be part of it."""
    if not statement.tail:
        return (), members
    tokens, remarks = split_tail(statement.tail)
    start = statement.tail[0].start
    context = new_context(text, reading, statement.tokens)
    conditions: tuple[sympy.Basic, ...] = ()
    try:
        with _guard(text, start, len(text)):
            if tokens:
                conditions = tuple(events.read_conditions(parse(tokens, text), context))
            if any(map(_is_claim, conditions)):
                raise ReadError("a second statement begins here", text, start, len(text))
    except ReadError as error:
        last = members[-1]
        members = [*members[:-1], Member(last.start, last.end, error=last.error or error)]
        remarks, conditions = statement.tail, ()
    values = [member.value for member in members if member.value is not None]
    conditions = tuple(on_labels(condition, values) for condition in conditions)
    doubts = context.doubts + [
        Doubt("what follows the formula is not read, and may limit it", remark.start, remark.end)
        for remark in remarks[:1]
    ]
    return conditions, [replace(m, doubts=(*m.doubts, *doubts)) for m in members]


def _is_claim(condition: sympy.Basic) -> bool:
    return isinstance(condition, sympy.Eq) and any(
        not isinstance(symbol, _RANDOM) for symbol in condition.atoms(ActuarialSymbol)
    )
