"""The reader took one of several conventions, which this author may not follow."""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.judging.links import convention_of
from moivre.documents.rules.rule import EXCUSES, STRONG, WARNS, WEAK, Excuse, FalseClaim
from moivre.symbolic import Life
from moivre.symbolic.contents import parts_of
from moivre.symbolic.notation.meaning.calculus import FOR_LIFE

EXAMPLE = r"${}_na_x = {}_nE_x \, a_{x+n}$"


def excuses(claim: FalseClaim) -> Iterator[Excuse]:
    link = claim.link
    goes_on = any(start >= link.right.end for start, _ in link.known.job.signs)
    ages = (life.age.free_symbols for life in parts_of(claim.meant, Life))
    lives = {letter for letters in ages for letter in letters if letter.name in ("x", "y", "z")}
    for doubt in (*link.left.doubts, *link.right.doubts):
        convention = convention_of(doubt)
        if (
            convention == "as the future lifetime"
            and len(lives) > 1
            and link.known.reading.life == "x"
        ):
            yield Excuse(f"{doubt.reason} of the first life", EXCUSES)
        elif convention == FOR_LIFE:
            yield Excuse(doubt.reason, EXCUSES)
        elif convention.startswith("as tending to 0"):  # no fix is looked for in a limit
            yield Excuse(doubt.reason, WARNS, convention)
        elif convention.startswith("as running over"):  # an unnamed index is seldom mistaken
            yield Excuse(doubt.reason, WEAK, convention)
        elif not (goes_on and convention.startswith("what follows")):  # that is the chain's rest
            yield Excuse(doubt.reason, STRONG, convention)
