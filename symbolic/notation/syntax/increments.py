"""The dt or Δt of a short time is one variable, and no product with the rate of discount."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from moivre.symbolic.notation.syntax.brackets import partners
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.variables import INCREMENTS


def with_increments(tokens: list[Token]) -> list[Token]:
    """Where one tends to 0, is added to its own variable, or is the time of a probability.

    An approximation in an increment is meant as an equation to the first order.
    """
    pairs = {place: name for place in range(len(tokens) - 1) if (name := _pair(tokens, place))}
    names = {name for place, name in pairs.items() if _is_increment(tokens, place)}
    if not names:
        return tokens
    kept = _in_derivatives(tokens)
    joined = {place for place, name in pairs.items() if name in names and place not in kept}
    is_limit = any(token.value == "lim" for token in tokens)
    doubt = "" if is_limit else "its increment is read as tending to 0, to the first order"
    return [
        replace(token, value=pairs[place], end=tokens[place + 1].end, doubt=doubt)
        if place in joined
        else replace(token, value=token.value.replace("≈", "="))
        for place, token in enumerate(tokens)
        if place - 1 not in joined
    ]


def _pair(tokens: Sequence[Token], place: int) -> str | None:
    first, second = tokens[place : place + 2]
    name = {"d": "d", "Delta": "Δ"}.get(first.value, "?") + second.value
    return name if name in INCREMENTS and first.type == second.type == "LETTER" else None


def _is_increment(tokens: Sequence[Token], place: int) -> bool:
    before = [each.value or each.type for each in tokens[max(place - 2, 0) : place]]
    after = [each.value or each.type for each in tokens[place + 2 : place + 4]]
    is_added = before == [tokens[place + 1].value, "+"] and after[:1] not in (["_"], ["("], ["^"])
    is_time = before == ["_", "BEGIN"] and after in (["FINISH", "p"], ["FINISH", "q"])
    return after[:1] == ["to"] or is_added or is_time


def _in_derivatives(tokens: Sequence[Token]) -> set[int]:
    """The places of the lower d in d/dx and dF/dx."""
    ends = partners(tokens)
    return {
        ends[place + 1] + 2
        for place, token in enumerate(tokens[:-2])
        if token.value == "frac" and place + 1 in ends
        if "d" in [each.value for each in tokens[place + 2 : place + 4] if each.value != "-"][:1]
    }
