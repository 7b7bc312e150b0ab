"""A condition or a note on the sign that was not understood may rule the counterexample out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from moivre.documents.rules.rule import STRONG, Excuse, FalseClaim
from moivre.proofs.problems.assumption_words import assumptions_in
from moivre.symbolic.contents import free_letters
from moivre.symbolic.lifetimes import Moment

EXAMPLE = r"$A_x \overset{\text{old basis}}{=} 1 - \delta \ddot a_x$"

# Lives are always taken as independent, and a definition or a reference changes nothing.
_ALWAYS_SO = re.compile(r"perp|bot|⊥|\bind|\bd[eé]f|\\ref|^\(?[\d.]+\)?$", re.IGNORECASE)


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link, note = claim.link, claim.link.sign.note
    if link.unread_condition:
        yield Excuse(f"its condition {link.unread_condition} was not understood", STRONG)
    said = (
        each for letter in free_letters(claim.meant) for each in link.known.meanings(letter)[:1]
    )
    if any(each.value.is_infinite and each.source.governs for each in said):
        yield Excuse("it may be meant in the limit", STRONG)
    if link.cued("in a case"):
        yield Excuse("its sentence has a condition in words, which was not understood", STRONG)
    if link.cued("conditioned") and link.claim.has(Moment):
        yield Excuse("the text may take it as given that the life has survived", STRONG)
    is_assumed = claim.premises.assume and assumptions_in(note)
    if note and not is_assumed and not _ALWAYS_SO.search(note):
        yield Excuse(f"the note {note} on its sign may change its meaning", STRONG)
