"""One anniversary of a march, in formulas or in numbers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

Scheme = Literal["collective", "individual"]
"""The fund of the whole group, or each survivor's share of it."""

Risk = Literal["start", "end"]
"""Whether a year's deaths are charged at its start, discounted, or at its end."""


@dataclass(frozen=True)
class Row:
    """What happens to the fund at one time."""

    time: Any
    alive: Any
    capitalised: Any
    """The balance of a year before, with interest and, for an individual, survivorship."""
    death_claims: Any
    """For the year just over or, with the risk at the start, for the year ahead."""
    reserve: Any
    """The year-end balance: the past year is settled and nothing of the next is."""
    premiums: Any
    life_claims: Any
    balance: Any


def settle(
    time: Any,
    alive: Any,
    capitalised: Any,
    *,
    premiums: Any,
    life_claims: Any,
    death_claims: Any,
    risk: Risk,
) -> Row:
    """The one-year recurrence: add the premiums to the capitalised balance and pay the claims.

    >>> row = settle(1, 90, 520, premiums=450, life_claims=0, death_claims=100, risk="end")
    >>> row.reserve, row.balance
    (420, 870)
    """
    reserve = capitalised - death_claims if risk == "end" else capitalised
    balance = capitalised + premiums - life_claims - death_claims
    return Row(time, alive, capitalised, death_claims, reserve, premiums, life_claims, balance)
