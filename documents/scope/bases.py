"""The tables, laws and rates on which a worked example may have been computed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import sympy

from moivre import symbolic
from moivre.documents.scope.assumed import Assumed
from moivre.documents.scope.formula_kinds import is_arithmetic, is_at_given_ages, uses_table
from moivre.documents.scope.knowledge import Knowledge
from moivre.documents.scope.meanings import Meaning
from moivre.numeric.table_request import source_of
from moivre.proofs.problems.curves import FORCES
from moivre.symbolic.label_lists import is_list
from moivre.symbolic.model import FRACTIONAL_AGE, LAWS
from moivre.symbolic.notation import Figure

if TYPE_CHECKING:
    from moivre.numeric.tables import LifeTable

_TABLES_NAMED = {"cso1980": ("cso1980-male", "cso1980-female")}
# The rates at which Bowers and others, and Dickson, Hardy and Waters, print their tables.
_USUAL_RATES = {"sult": 0.05, "sssm": 0.05, "ilt": 0.06}
_MOST_RATES = 3


@dataclass(frozen=True)
class Basis:
    """One way to find values."""

    table: str | None = None
    assumption: str | None = None
    laws: tuple[Meaning, ...] = ()
    """Those that the text gives as formulas."""
    labels: tuple[str, ...] = ()
    """The list of causes or states that the laws are for."""
    prefers_printed: bool = False
    """Whether to take a value that the text has printed over one that could be computed."""
    rate: float | None = None
    """In the place of the rate that is in force."""

    @property
    def has_mortality(self) -> bool:
        return bool(self.table or self.laws or self.assumption in LAWS)


def bases(known: Knowledge, claim: sympy.Basic, assumed: list[Assumed]) -> list[Basis]:
    """Each source of mortality that is in force, and then the values that the text prints."""
    if is_arithmetic(claim):
        return [Basis()]
    declared, around = known.job.declared, known.job.around
    table = declared.table or around.table
    tables = _TABLES_NAMED.get(table, (table,)) if table else ()
    model = [each for each in assumed if each.in_force]
    named = [name for each in model for name in each.names]
    within_year = next((name for name in named if name in FRACTIONAL_AGE), None)
    found = [Basis(table, within_year) for table in tables]
    labels = tuple(filter(is_list, named))
    for laws in (each.laws for each in model if each.laws and not each.names):
        found += (Basis(None, name, laws, labels) for name in dict.fromkeys((None, within_year)))
    found += (Basis(assumption=name) for name in dict.fromkeys(named) if name in LAWS)
    return [*found, replace(found[0] if found else Basis(), prefers_printed=True)]


def guessed_bases(
    known: Knowledge, claim: sympy.Basic, first: Basis, figures: Sequence[Figure]
) -> Iterator[Basis]:
    """What a text may use unsaid: a rate that shows in its working, or a textbook's table."""
    has_rate = known.rate in claim.free_symbols and not known.job.declared.rate
    stated = [float(rate) for _, rate in rates_stated(known)] if has_rate else []
    shown = [float(each.value) - 1 for each in figures if 1 < each.value <= 1.2 and has_rate]
    rates = [*dict.fromkeys(round(rate, 12) for rate in (*stated, *shown))][:_MOST_RATES]
    if first.has_mortality or not uses_table(claim):
        usual = [_USUAL_RATES[first.table]] if has_rate and first.table in _USUAL_RATES else []
        others = dict.fromkeys((*rates[bool(stated) :], *usual))
        yield from (replace(first, prefers_printed=False, rate=rate) for rate in others)
    if uses_table(claim) and is_at_given_ages(claim) and not known.job.declared.table:
        for table in ("sssm",) if claim.has(symbolic.SelectLife) else ("sult", "ilt"):
            within_year = first.assumption if first.assumption in FRACTIONAL_AGE else None
            for rate in rates[:1] or [_USUAL_RATES[table]]:
                yield Basis(table, within_year, rate=rate)


@lru_cache(maxsize=16)
def _loaded(name: str, stamp: int) -> LifeTable:
    from moivre.numeric.tables.loading import read_table

    return read_table(name)


def table_named(name: str) -> LifeTable:
    """A table, read again if its file has been saved since."""
    file = Path(source_of(name))
    return _loaded(name, file.stat().st_mtime_ns if file.is_file() else 0)


def rates_stated(known: Knowledge) -> list[tuple[Meaning, sympy.Expr]]:
    """The statements that fix the rate, as i, v, d, δ or a nominal rate, the nearest first.

    Any i comes before the others, which may have been rounded from it.
    """
    stated = known.about("figure")
    found = [(each, rate) for each in stated if (rate := _rate_from(each, known.rate)) is not None]
    return sorted(found, key=lambda pair: pair[0].name != known.rate)


def _rate_from(meaning: Meaning, letter: sympy.Symbol) -> sympy.Expr | None:
    name, value = meaning.name, meaning.value
    if name.func in FORCES and name.args[0].is_Symbol and not meaning.source.partial:
        name = symbolic.ForceOfInterest(letter)  # the same at every time
    if name != letter and getattr(name, "rate", None) != letter:
        return None
    frequency = getattr(name, "frequency", sympy.S.One)
    if name == letter:
        rate = value
    elif isinstance(name, symbolic.DiscountFactor):
        rate = 1 / value - 1
    elif isinstance(name, symbolic.ForceOfInterest):
        rate = sympy.exp(value) - 1
    elif isinstance(name, symbolic.NominalRate) and frequency.is_Integer:
        rate = (1 + value / frequency) ** frequency - 1
    elif isinstance(name, symbolic.DiscountRate) and frequency.is_Integer:
        rate = (1 - value / frequency) ** -frequency - 1
    else:
        return None
    number = rate.evalf()
    return number if number.is_real and number.is_finite and -1 < number < 10 else None
