"""The semicolon notation, a(x;h;n), with the international one where it has no spelling."""

from __future__ import annotations

from functools import singledispatch

import sympy

from moivre import symbolic as s
from moivre.symbolic.interest import CertainSymbol, PeriodicSymbol
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation.writing import international
from moivre.symbolic.notation.writing.markup import Piece
from moivre.symbolic.notation.writing.printer import Notation, Printer
from moivre.symbolic.survival import LifeSymbol

_PERIODIC = {s.NominalRate: "j", s.DiscountRate: "f", s.Beta: "w"}


def spell(printer: Printer, value: sympy.Basic) -> Piece | None:
    """The symbol, or None for what is not an actuarial symbol or has no spelling."""
    if value.is_Pow and value.exp == -1 and _fits(value.base):
        if isinstance(value.base, s.PureEndowment):
            reciprocal = printer.markup.scripts("E", sup="-1")
            return printer.arguments(reciprocal, value.base.status.age, value.base.term)
        return None
    return (_spell(value, printer) if _fits(value) else None) or international.spell(printer, value)


NOTATION = Notation(spell, dots=True)


def _fits(value: sympy.Basic) -> bool:
    """The notation knows one life, at the technical rate."""
    if isinstance(value, LifeSymbol):
        return isinstance(value.status, s.Life) and getattr(value, "rate", s.RATE) == s.RATE
    return isinstance(value, ActuarialSymbol)


@singledispatch
def _spell(symbol: ActuarialSymbol, printer: Printer) -> Piece | None:
    return None


@_spell.register
def _periodic(symbol: PeriodicSymbol, printer: Printer) -> Piece | None:
    if type(symbol) not in _PERIODIC or symbol.frequency == 1 or symbol.rate != s.RATE:
        return None
    if isinstance(symbol, s.DiscountRate) and symbol.frequency != sympy.Symbol("k"):
        return None  # of anything else, f is an unknown function
    return printer.arguments(_PERIODIC[type(symbol)], symbol.frequency)


@_spell.register
def _certain(symbol: CertainSymbol, printer: Printer) -> Piece | None:
    if symbol.benefit != s.Level() or symbol.timing != s.Due():
        return None
    name = "af" if isinstance(symbol, s.CertainAnnuity) else "sf"
    return printer.arguments(name, getattr(symbol, "deferment", 0), symbol.term, symbol.rate)


@_spell.register
def _survivors(symbol: s.Survivors, printer: Printer) -> Piece:
    return printer.arguments("l", symbol.status.age)


@_spell.register
def _deaths(symbol: s.Deaths, printer: Printer) -> Piece:
    if (symbol.deferment, symbol.term) == (0, 1):
        return printer.arguments("d", symbol.status.age)
    return printer.arguments("d", symbol.status.age, symbol.deferment, symbol.term)


@_spell.register
def _death(symbol: s.Death, printer: Printer) -> Piece:
    return printer.arguments("q", symbol.status.age, symbol.deferment, symbol.term)


@_spell.register
def _survival(symbol: s.Survival | s.PureEndowment, printer: Printer) -> Piece:
    letter = "p" if isinstance(symbol, s.Survival) else "E"
    return printer.arguments(letter, symbol.status.age, symbol.term)


@_spell.register
def _accumulation(symbol: s.Accumulation, printer: Printer) -> Piece | None:
    return international.yearly_accumulation(printer, symbol)


@_spell.register
def _cover(symbol: s.Annuity | s.Insurance, printer: Printer) -> Piece | None:
    is_annuity = isinstance(symbol, s.Annuity)
    letter, usual_timing = ("a", s.Due) if is_annuity else ("A", s.Immediate)
    benefit, frequency = symbol.benefit, symbol.timing.frequency
    if not isinstance(symbol.timing, usual_timing) or benefit.steps != 1:
        return None
    span = (symbol.status.age, symbol.deferment, symbol.term)
    if isinstance(benefit, s.Level):
        return printer.arguments(letter, *span, *(() if frequency == 1 else (frequency,)))
    if frequency != 1 or isinstance(benefit, s.Schedule):
        return None
    if isinstance(benefit, s.Increasing | s.Decreasing):
        suffix = "I" if isinstance(benefit, s.Increasing) else "D"
        return printer.arguments(letter + suffix, *span)
    suffix = "v" if isinstance(benefit, s.Arithmetic) else "vg"
    name = printer.markup.scripts(letter, suffix) if printer.markup.stacks else letter + suffix
    return printer.arguments(name, *span, benefit.growth)
