"""From a formula as typed to the same formula in another format or notation."""

from __future__ import annotations

from moivre.symbolic.notation import Reading, read_chain
from moivre.symbolic.notation.writing import write_chain


def rewrite(formula: str, to: str = "latex", notation: str = "international") -> str:
    """The formula or chain, with its terms in the author's order and its conditions."""
    chain = read_chain(formula, Reading(as_written=True, opaque_names=True))
    for member in chain.members:
        if member.error is not None:
            raise member.error
    members = [member.value for member in chain.members]
    signs = [f"{sign.relation} {sign.note}".strip() for sign in chain.signs]
    return write_chain(members, signs, chain.conditions, to, notation, keep_order=True)
