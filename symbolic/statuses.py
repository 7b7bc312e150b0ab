"""Statuses: who must be alive for payments to go on. Lives are independent and share a table."""

from __future__ import annotations

from typing import Any

import sympy

from moivre.symbolic.node import Node, argument, as_sympy


class Status(Node):
    """Something that holds for a random time and then fails."""

    def lives(self) -> tuple[Life | SelectLife, ...]:
        """The single lives in it, in order."""
        return tuple(life for a in self.args if isinstance(a, Status) for life in a.lives())

    def older(self, years: sympy.Expr) -> Status:
        """The same status with every life ``years`` older."""
        return type(self)(*(a.older(years) if isinstance(a, Status) else a for a in self.args))


def as_status(value: Any) -> Status:
    """A bare age stands for one life of that age."""
    return value if isinstance(value, Status) else Life(as_sympy(value))


class Life(Status):
    """(x): one life of this age."""

    age = argument()

    def lives(self) -> tuple[Life | SelectLife, ...]:
        return (self,)

    def older(self, years: sympy.Expr) -> Status:
        return Life(self.age + years)


class SelectLife(Status):
    """[x]+s. Each age at selection has a survivor function of its own, unrelated to l."""

    selected_at = argument()
    duration = argument(0)

    @property
    def age(self) -> sympy.Expr:
        return self.selected_at + self.duration

    def lives(self) -> tuple[Life | SelectLife, ...]:
        return (self,)

    def older(self, years: sympy.Expr) -> Status:
        return SelectLife(self.selected_at, self.duration + years)


class Pair(Status):
    """A status made of two others. Nest pairs for three lives or more."""

    first = argument(convert=as_status)
    second = argument(convert=as_status)


class Joint(Pair):
    """xy: fails at the first death."""


class LastSurvivor(Pair):
    """A bar over xy: fails at the second death."""


class Reversionary(Pair):
    """x|y: holds while ``second`` is alive and ``first`` has failed. For annuities."""


class Contingent(Pair):
    """The death of ``first``, counted if it comes before (order 1) or after (2) ``second``'s.

    For insurances and probabilities of death.
    """

    order = argument(1)

    def _validate(self) -> None:
        if self.order not in (1, 2):
            raise ValueError(f"the order of death is 1 or 2, not {self.order}")


class Guaranteed(Status):
    """A bar over x:n: holds for ``term`` years, then for as long as ``status``. For annuities."""

    status = argument(convert=as_status)
    term = argument()


def require_status(status: Status, use: str, *also: type[Status]) -> None:
    """Refuse a status that has no plain time of failure, unless its kind is in ``also``."""
    if not isinstance(status, (Life, SelectLife, Joint, LastSurvivor, *also)):
        raise ValueError(f"{use} is not defined for a {type(status).__name__.lower()} status")
    for part in status.args:
        if isinstance(part, Status):
            require_status(part, use)


def require_all_alive(status: Status, use: str) -> None:
    """Refuse anything but one life or joint lives."""
    if isinstance(status, Joint):
        require_all_alive(status.first, use)
        require_all_alive(status.second, use)
    elif not isinstance(status, Life | SelectLife):
        raise ValueError(f"{use} is defined for one life or joint lives only")
