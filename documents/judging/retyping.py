"""A statement with a slip of the keyboard mended, so that its mathematics can still be checked."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from moivre.documents.scope.meanings import chain_of
from moivre.symbolic.notation import Chain, ReadError, Reading

_MOST_RETYPINGS = 2


def retyped(
    chain: Chain, index: int, reading: Reading, done: tuple[str, ...] = ()
) -> Iterator[tuple[Chain, str]]:
    r"""Each way in which both members of a sign can be read, and what was changed.

    >>> chain = chain_of("2 (a + b = 2a + 2b", Reading())
    >>> [(each.text, words) for each, words in retyped(chain, 0, Reading())][0]
    ('2 (a + b) = 2a + 2b', 'its open bracket closed')
    """
    errors = [member.error for member in chain.members[index : index + 2] if member.error]
    if not errors:
        yield chain, " and ".join(dict.fromkeys(done))
    elif len(done) < _MOST_RETYPINGS and errors[0].text == chain.text:
        for start, end, new, words in errors[0].retypings:
            with suppress(ReadError):
                mended = chain_of(chain.text[:start] + new + chain.text[end:], reading)
                if len(mended.signs) == len(chain.signs):
                    yield from retyped(mended, index, reading, (*done, words))
