"""Authors give v, d or β meanings of their own, and change the letter of the rate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy

from moivre.documents.rules.rule import EXCUSES, STRONG, WEAK, Excuse, FalseClaim
from moivre.documents.scope.formula_kinds import is_simplification, mentions, uses_table
from moivre.documents.scope.in_force import Premises
from moivre.documents.scope.knowledge import Knowledge
from moivre.proofs import witness
from moivre.symbolic import RATE, ActuarialSymbol
from moivre.symbolic.contents import parts_of
from moivre.symbolic.lifetimes import Moment
from moivre.symbolic.notation import write

EXAMPLE = r"$v = 1/(1 + j)$, so $v (1 + i) = 2 - i$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, formula = claim.link, claim.meant
    rate, (left, right) = link.known.rate, formula.args
    if link.scope.is_at_another_rate(claim.premises) and mentions(formula, RATE):
        reason = f"its assumption may be meant at the rate {rate}, and was taken at i"
        yield Excuse(reason, EXCUSES)
    if link.cued("simple interest") and mentions(formula, RATE):
        yield Excuse("it may be meant at simple interest", EXCUSES)
    if link.cued("demography") and mentions(formula, RATE):
        yield Excuse("this text has no interest, so D, N, M or P may count people", EXCUSES)
    if any(RATE in sympy.Mul.make_args(-each.exp) for each in parts_of(formula, sympy.exp)):
        yield Excuse("its i may be a force of interest", STRONG)
    of_interest = isinstance(left, ActuarialSymbol) and not uses_table(formula)
    if of_interest and left.has(RATE) and not link.claim.rhs.has(RATE):
        yield Excuse(f"it may give {write(left, to='text')} a meaning of its own", EXCUSES)
    for meaning in link.known.about("interest"):
        is_used = link.claim.has(meaning.name) and not isinstance(meaning.name, Moment)
        said = Premises(meaning.equation(), ())
        if is_used and said.unknown_names() and not _is_usual(said, link.known):
            name = write(meaning.name, to="text")
            yield Excuse(f"the text gives {name} a meaning of its own", EXCUSES)
    is_explained = "zero-interest" in claim.saving or link.declarations
    if left.has(rate) != right.has(rate) and not (is_explained or is_simplification(formula)):
        reason = "only one side depends on the rate, so a symbol may have another meaning"
        yield Excuse(reason, WEAK)


def _is_usual(said: Premises, known: Knowledge) -> bool:
    """As v = 1/r is, after r = 1 + i."""
    names = tuple(m for m in known.definitions(said.claim) if m.source.text.count("=") == 1)
    is_given = bool(names) and not any(each.value.has(said.claim.lhs) for each in names)
    return is_given and witness.likely_holds(replace(said, meanings=names).problem)
