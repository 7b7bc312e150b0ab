"""The correction to offer: one that is proved, and likely to be what the author meant."""

from __future__ import annotations

import re

from moivre.documents.judging.links import Link
from moivre.documents.scope.formula_kinds import is_symbol
from moivre.documents.scope.in_force import Premises
from moivre.proofs.repair import Suggestion, suggest

# These would make the symbol that a formula is for into something else, and not just respell it.
_CHANGES_THE_SUBJECT = re.compile(r"a (?:sign|wrong letter|(?:lost|stray) (?:square|factor|term))")
_EASY_TO_COPY = re.compile(r"payments|off by one")
_LETTER = re.compile(r"(?<![\\A-Za-z])[a-z](?![A-Za-z])")
_COPIED = 8  # characters that two members share, before that is taken for a copy


def correction(link: Link, premises: Premises, steps: int | None = None) -> str | None:
    def mend(text: str, within: tuple[int, int] | None) -> Suggestion | None:
        return suggest(text, link.known.reading, premises.problem, within, steps)

    if goal := link.goal:
        # One slip may be copied along a chain. Mend both sides towards where the chain ends.
        ending = f" = {link.text_of(goal)}"
        sides = map(link.text_of, (link.left, link.right))
        mended = [mend(side + ending, (0, len(side))) for side in sides]
        if all(mended):
            return " = ".join(each.text.removesuffix(ending) for each in mended if each)
    left, right = link.span_of(link.left), link.span_of(link.right)
    before = link.chain.members[: link.chain.members.index(link.left)]
    if link.at_fault:
        places = [link.span_of(link.at_fault)]
    elif any(each.value is not None for each in before):  # it follows a slip
        places = [left, right]
    else:
        places = [(0, len(link.text))]
    for place in places:
        found = mend(link.text, place)
        if found and not is_likely(link, found) and place[0] < right[0] < place[1]:
            found = mend(link.text, right if found.edits[0][0] < right[0] else left)
        if found and is_likely(link, found):
            return found.text
    return None


def is_likely(link: Link, fix: Suggestion) -> bool:
    text, left = link.text, link.span_of(link.left)
    start, end, new = fix.edits[0]
    is_subject = link.left is link.chain.members[0] and is_symbol(link.left.value)
    if is_subject and start <= left[1] and _CHANGES_THE_SUBJECT.match(fix.description):
        return False
    if 0 in link.claim.args and fix.description != "a sign":
        return False  # many edits make a side vanish, and anything is 0 plus itself
    if fix.description == "a wrong letter" and _puts_a_number(text[start:end], new, fix.text):
        return False
    copied = all(_is_copied(link, start, end) for start, end, _ in fix.edits)
    return not copied or bool(_EASY_TO_COPY.search(fix.description))


def _puts_a_number(old: str, new: str, mended: str) -> bool:
    """For the only use of a letter. That is a special case, and no correction."""
    gone = set(_LETTER.findall(old)) - set(_LETTER.findall(mended))
    return bool(gone) and set(_LETTER.findall(new)) < set(_LETTER.findall(old))


def _is_copied(link: Link, start: int, end: int) -> bool:
    """Whether a stretch lies in a beginning or an ending that both members have alike."""
    sides = [link.text_of(link.left), link.text_of(link.right)]
    head = len(_common(*sides).rpartition(" ")[0])
    tail = len(_common(*(side[::-1] for side in sides)).rpartition(" ")[0])
    return any(
        (head >= _COPIED and first <= start and end < first + head)
        or (tail >= _COPIED and last - tail < start and end <= last)
        for first, last in map(link.span_of, (link.left, link.right))
    )


def edit_between(old: str, new: str) -> tuple[int, int, str]:
    """The one stretch of ``old`` to replace, and its replacement, cut between words.

    >>> edit_between("1 - i a_x", "1 - d a_x")
    (4, 5, 'd')
    """
    start = len(_common(old, new))
    tail = len(_common(old[start:][::-1], new[start:][::-1]))
    while start and (old[start - 1].isalpha() or old[start - 1] == "\\"):
        start -= 1
    while tail and old[len(old) - tail].isalpha():
        tail -= 1
    return start, len(old) - tail, new[start : len(new) - tail]


def _common(first: str, second: str) -> str:
    """The beginning that both have."""
    differences = (n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return first[: next(differences, len(second))]
