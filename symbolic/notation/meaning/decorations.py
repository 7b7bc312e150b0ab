"""Reads what stands round a standard symbol, and refuses whatever that symbol has no use for."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import sympy

from moivre.symbolic.interest import ForceOfInterest, rate_at_force_times
from moivre.symbolic.notation.meaning.context import Context, Unknown
from moivre.symbolic.notation.meaning.glyphs import Glyph
from moivre.symbolic.notation.meaning.indices import (
    Subscript,
    count_lives,
    is_age,
    is_pushed_right,
    place_of_number,
    read_subscript,
)
from moivre.symbolic.notation.meaning.superscripts import (
    has_causes,
    is_bracketed_label,
    is_label,
    is_quantity,
)
from moivre.symbolic.notation.syntax.tree import Row, Script
from moivre.symbolic.payments import Continuous, Timing
from moivre.symbolic.statuses import Life, Status

RATE_LETTERS = ("i", "j", "r")
_FREQUENCY_LETTERS = ("m", "k", "p", "h", "n", "l", "f")
_DISCOUNTED = tuple("aAsEPVDNSCMR")
_CAUSES = tuple("123456789")
MULTIPLES = (*"jkmnrhptsc", "delta")


@dataclass
class Decorations:
    """Each reader takes the parts it understands; ``finish`` objects to any that are left."""

    glyph: Glyph
    context: Context
    subscript: Subscript = field(default_factory=Subscript)
    powers: list[Row] = field(default_factory=list)
    bracketed: Row | None = None
    raised_one: Row | None = None
    rates: list[Row] = field(default_factory=list)
    unused: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, glyph: Glyph, context: Context, subscript: Subscript | None = None) -> Decorations:
        if subscript is None:
            subscript = read_subscript(glyph.low, context) if glyph.low else Subscript()
        parts = cls(glyph, context, subscript)
        parts.rates = [row for row in (subscript.rate, glyph.at()) if row]
        for script in glyph.highs:
            parts._sort_superscript(script)
        present = {
            "accent": glyph.accent,
            "prefix": glyph.prefix,
            "left": glyph.left_low,
            "moment": glyph.left_high,
            "star": glyph.count("*"),
            "rate": parts.rates or glyph.count("'"),
            "bracket": parts.bracketed,
            "one": parts.raised_one or subscript.one,
            "term": subscript.term is not None,
            "status": subscript.status,
            "heir": subscript.heir,
            "ring": glyph.count("°"),
        }
        parts.unused = {name for name, part in present.items() if part}
        return parts

    def _sort_superscript(self, script: Script) -> None:
        row, *rates = script.row.split(("@",))
        self.rates += rates
        if row.empty:
            return
        pieces = [Row.product([f]) for part in row.split((",",)) for f in part.factors]
        ones = [piece for piece in pieces if piece.token("NUMBER") == "1"]
        brackets = [inner for piece in pieces if (inner := piece.inside("("))]
        joined = any(factor.operation for factor in row.factors)
        is_order = self.glyph.letter in ("R", "S") or all(len(b.items[0]) == 1 for b in brackets)
        if not is_order and self.glyph.letter in ("i", "d") and not self.glyph.low:
            terms = [term for inner in brackets for term in inner.items[0]]
            parts = (Row.product([factor]) for term in terms for factor in term.factors)
            is_order = any(part.token("LETTER") == "m" for part in parts)  # as in i^(m+1)
            if not is_order:
                self.context.doubt("as a power, not as a nominal rate", self.glyph)
        if pieces and len(ones) + len(brackets) == len(pieces) and is_order and not joined:
            if len(ones) + bool(self.raised_one) > 1 or len(brackets) + bool(self.bracketed) > 1:
                raise Unknown
            self.raised_one = ones[0] if ones else self.raised_one
            self.bracketed = brackets[0] if brackets else self.bracketed
        elif self.glyph.letter in _DISCOUNTED and self.glyph.low and self._is_raised_rate(row):
            self.context.doubt("as valued at that rate, not as a power", self.glyph)
            self.rates.append(row)
        elif self.glyph.letter == "e" and (row.token("NUMBER") or row.token("LETTER")) in (
            "0",
            "o",
        ):
            self.powers.append(row)  # the ring of the complete expectation
        elif is_label(row, self.glyph, self.context):
            raise Unknown
        else:
            self.powers.append(row)

    def _is_raised_rate(self, row: Row, bracketed: bool = False) -> bool:
        """a^i may be an invalid's annuity and A^{(j)} cover for one cause: the statement tells."""
        letter, context = row.token("LETTER"), self.context
        if not is_rate(row, context):
            return False
        if letter is None or self.subscript.status is None:
            return True
        if has_causes(context):
            return False
        if (letter, bracketed) == ("j", False) or (
            bracketed and self.glyph.letter == "a" and letter != "i"
        ):
            return True
        return is_quantity(letter, context) or (letter == "i" and context.mentions("j", "@"))

    def take(self, part: str) -> bool:
        present = part in self.unused
        self.unused.discard(part)
        return present

    def accent(self, *allowed: str) -> str:
        if self.glyph.accent in allowed:
            self.take("accent")
        return self.glyph.accent

    def status(self) -> Status:
        if self.subscript.status is None:
            raise Unknown
        self.take("status")
        return self.subscript.status

    def aged_status(self) -> Status:
        """The status of a letter that authors also use for their own sequences, as in P_1."""
        status = self.status()
        if not isinstance(status, Life) or is_age(status.age) or self.subscript.term is not None:
            return status
        summed = status.age.free_symbols & set(self.context.bound.values())
        if not summed and self.context.reading.opaque_names:
            raise Unknown
        self.context.doubt("as the standard symbol at that age", self.glyph)
        return status

    def term(self) -> sympy.Expr | None:
        self.take("term")
        return self.subscript.term

    def left(self) -> tuple[sympy.Expr | None, sympy.Expr | None]:
        """The deferment before any bar, and the term after it or alone."""
        row = self.glyph.left_low
        self.take("left")
        if row is None:
            return None, None
        is_deferrable = self.glyph.letter in "qaAd" and self.context.reading.opaque_names
        if not row.separators and re.search(r"[-+].*/ ?1$", self.context.source(row)):
            return self.context.index(row), sympy.S.One  # nobody divides by 1: t-1/1 is t-1|1
        below = self.context.source(row.factors[1]).strip("/ ") if _may_hold_a_bar(row) else ""
        if is_deferrable and (below in ("n", "1") or (below and self.glyph.letter in "aA")):
            self.context.doubt("as a deferment and a term, not as a fraction", row)
            sides = (Row.product([replace(each, operation="")]) for each in row.factors)
            first, second = map(self.context.index, sides)
            return first, second
        if _may_hold_a_bar(row):
            self.context.doubt("as a fraction, not as a deferment and a term", row)
        *deferment, term = [None if p.empty else self.context.index(p) for p in row.split(("|",))]
        if len(deferment) > 1 or (term is None and deferment in ([], [None])):
            raise self.context.error("a left index is a term, or a deferment and a bar", row)
        return deferment[0] if deferment else None, term

    def left_term(self, default: sympy.Expr | None = None) -> sympy.Expr | None:
        deferment, term = self.left()
        if deferment is not None:
            raise self.context.error(f"{self.glyph.letter} cannot be deferred", self.glyph)
        return default if term is None else term

    def one(self) -> str:
        """Where the 1 stands: over the "status", over the "term", "raised" or nowhere."""
        self.take("one")
        if self.raised_one is None:
            return self.subscript.one
        if self.subscript.one:
            raise self.context.error("this symbol has two 1s", self.glyph)
        low, reading = self.glyph.low, self.context.reading
        has_term = self.subscript.term is not None
        if low and not (has_term and reading.padded_one):
            place = place_of_number(self.raised_one, low, self.context)
            if place == 0 or (has_term and place == count_lives(low)):
                return "term" if place else "raised"
        if not is_pushed_right(self.raised_one):
            return "raised"
        if self.subscript.term is None:
            readings = "payable on the first life's death or on the second's"
            raise self.context.ambiguity(readings, self.glyph, "put the 1 over its life")
        if self.context.reading.padded_one is None:
            readings = "term cover or a pure endowment"
            raise self.context.ambiguity(readings, self.glyph, "declare padded_one")
        return "status" if self.context.reading.padded_one == "term" else "term"

    def frequency(self) -> sympy.Expr:
        row = self.bracketed
        if row is None:
            return sympy.S.One
        letter = row.token("LETTER")
        may_be_cause = self.subscript.status and (letter == "k" or row.token("NUMBER") in _CAUSES)
        if declared := self.context.reading.causes:
            may_be_cause = may_be_cause and (row.token("NUMBER") or letter) in declared
        if is_bracketed_label(row) or (may_be_cause and has_causes(self.context)):
            raise Unknown
        if letter in RATE_LETTERS:
            if not self._is_raised_rate(row, bracketed=True):
                raise Unknown
            self.context.doubt("as valued at the rate in brackets", self.glyph)
            self.rates.append(row)
            self.unused.add("rate")
            frequency = sympy.S.One
        elif letter in (None, *_FREQUENCY_LETTERS) and not (row.separators or row.token("NAME")):
            frequency = self.context.index(row)
        else:
            raise Unknown
        if frequency.is_Number and frequency <= 0:
            raise Unknown
        self.take("bracket")
        return frequency

    def timing(self, kind: type[Timing]) -> Timing:
        if self.accent("bar") == "bar":
            return Continuous()
        frequency = self.frequency()
        return Continuous() if frequency == sympy.oo else kind(frequency)

    def rate(self, moments: bool = True) -> sympy.Expr:
        """The rate, after any @, prime or multiple of the force. Take the frequency first."""
        context = self.context
        self.take("rate")
        rates = [read_rate(row, context) for row in self.rates]
        rates += [primed_rate(context) for _ in range(self.glyph.count("'"))]
        if len(rates) > 1:
            raise Unknown
        rate = rates[0] if rates else context.rate
        multiple = self.left_count() if moments else None
        if multiple is None:
            return rate
        if multiple.has(ForceOfInterest):
            return _rate_of_force(multiple, context)
        if multiple.is_Number and not 0 < multiple <= 100:
            raise Unknown
        return rate_at_force_times(multiple, rate)

    def left_count(self) -> sympy.Expr | None:
        """The left superscript: a multiple of the force or a number of premiums, never a label."""
        row = self.glyph.left_high
        if row is None:
            return None
        letters = [factor.token("LETTER") for factor in row.factors]
        is_word = letters and all(letters) and not set(letters) <= {*MULTIPLES, *self.context.bound}
        if is_word or row.token("NAME") or row.inside("(", "[", "{"):
            raise Unknown
        self.take("moment")
        return self.context.index(row)

    def starred(self) -> bool:
        if self.glyph.count("*") > (not self.context.reading.own_stars):
            raise Unknown
        return self.take("star")

    def finish(self) -> None:
        if self.unused:
            raise Unknown


def _may_hold_a_bar(row: Row) -> bool:
    """Older books write m/n for m|n; k/m and 1/2 are plainly fractions."""
    factors = row.factors
    if len(factors) != 2 or factors[1].operation != "/":
        return False
    above, below = (factor.token("LETTER") or factor.token("NUMBER") for factor in factors)
    is_fraction = above in (None, "1") or below in ("3", "4", "12", "365", "k")
    return not is_fraction and (below != "m" or above == "n")


def is_rate(row: Row, context: Context) -> bool:
    """Whether an index looks like a rate: j, i_1, 0.05 or 5%."""
    factor = row.factor
    if factor is None:
        return False
    if letter := factor.token("LETTER"):
        return letter in (*RATE_LETTERS, context.reading.rate) and letter not in context.bound
    number = factor.token("NUMBER") or ""
    return number.startswith("0.0") or any(script.kind == "%" for script in factor.right)


def read_rate(row: Row, context: Context) -> sympy.Expr:
    """A rate, which may be written as a force (2δ) or with its name (i = 5%)."""
    *names, row = row.split(("=",))
    value = context.index(row)
    is_force = value.has(ForceOfInterest) and not value.has(sympy.exp)
    if is_force or any(name.token("LETTER") == "delta" for name in names):
        return _rate_of_force(value, context)
    return value


def _rate_of_force(force: sympy.Expr, context: Context) -> sympy.Expr:
    multiple = force / ForceOfInterest(context.rate)
    if multiple.has(ForceOfInterest) or not force.has(ForceOfInterest):
        return sympy.exp(force) - 1
    return rate_at_force_times(multiple, context.rate)


def primed_rate(context: Context) -> sympy.Expr:
    if context.declarations.primed_rate is None:
        raise Unknown
    return context.declarations.primed_rate
