"""A ring with its domain: the facts that may be relied on, and the conditions needed so far."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable

from moivre.proofs.kernel.facts import Facts
from moivre.proofs.kernel.forms import Form, Ring
from moivre.proofs.kernel.terms import OMEGA, Term, Unproved

_FAILURES = {
    "ge": "a range is reversed, or a term is negative",
    "gt": "a quantity that must be positive is not",
    "ne": "a denominator is identically zero",
    "whole": "a number of terms or periods is not whole",
}


class Domain(Ring, ABC):
    """What the rules for powers, tails and orders work on. It serves one claim."""

    def __init__(self, room: int, scales: dict[Term, int]) -> None:
        super().__init__(room)
        self.facts = Facts(self)
        self.conditions: list[tuple[str, Form]] = []
        self.classical = False
        self.select_period: int | None = None
        self.scales = scales
        self.roots: dict[int, tuple[int, Form]] = {}
        """For an atom r, (q, b) such that r^q = b."""
        self.origins: dict[tuple[Hashable, ...], int] = {}
        """For each kind of tail, the shift to which all its starts are brought."""
        self._unusual = 0
        """Counts operations whose value depends on facts or open ranges: it is not remembered."""

    @abstractmethod
    def substitute(self, form: Form, name: str, value: Form) -> Form:
        """The form with a value for a variable, inside its atoms too."""

    def require(self, kind: str, form: Form) -> None:
        """Record a condition; refuse one that is plainly false."""
        value = form.constant
        if value is None or kind in ("alive", "positive"):
            self.conditions.append((kind, form))
        elif not {"ge": value >= 0, "gt": value > 0, "ne": value != 0, "whole": value.q == 1}[kind]:
            raise Unproved(_FAILURES[kind])

    def past_end(self, age: Form) -> bool:
        """Whether the age is known to be ω or more."""
        if OMEGA not in age.variables and not self.facts.mention_omega:
            return False
        beyond = age - self.variable(OMEGA)
        self._unusual += beyond.constant is None
        return self.facts.implies(beyond)
