"""What follows from known inequalities, by Fourier-Motzkin elimination over monomials."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from flint import fmpq

from moivre.proofs.kernel.forms import Form, Ring
from moivre.proofs.kernel.spelling import Monomial
from moivre.proofs.kernel.terms import OMEGA

MAX_ROWS = 300

Row = tuple[dict[Monomial, fmpq], bool]
"""A sum of monomials that is at least 0, or above 0 when strict."""


def _combine(upper: Row, lower: Row, unknown: Monomial) -> Row:
    weight = upper[0][unknown] / -lower[0][unknown]
    total = dict(upper[0])
    for monomial, coefficient in lower[0].items():
        total[monomial] = total.get(monomial, 0) + weight * coefficient
    return {m: c for m, c in total.items() if c}, upper[1] or lower[1]


def impossible(rows: list[Row], spend: Callable[[int], None]) -> bool:
    while len(rows) <= MAX_ROWS:
        for coefficients, strict in rows:
            value = coefficients.get((), 0)
            if not any(coefficients) and (value < 0 or (strict and value == 0)):
                return True
        unknown = next((m for coefficients, _ in rows for m in coefficients if m), None)
        if unknown is None:
            break
        above = [row for row in rows if row[0].get(unknown, 0) > 0]
        below = [row for row in rows if row[0].get(unknown, 0) < 0]
        spend(4 * len(rows) + 8 * len(above) * len(below))
        rows = [row for row in rows if unknown not in row[0]]
        rows += [_combine(upper, lower, unknown) for upper in above for lower in below]
    return False


def _impossible(ring: Ring, rows: list[Row]) -> bool:
    return impossible(rows, ring.spend)


class Facts:
    """Inequalities that may be relied on. ``implies`` answers False when it cannot tell."""

    def __init__(
        self,
        ring: Ring,
        rows: tuple[Row, ...] = (),
        mention_omega: bool = False,
        quotients: frozenset[tuple[Hashable, bool]] = frozenset(),
    ) -> None:
        self.ring, self.rows, self.mention_omega = ring, rows, mention_omega
        self.quotients = quotients
        """Those with a sum in their denominator, which imply only themselves."""
        self._answers: dict[tuple[Hashable, bool], bool] = {}

    def plus(self, form: Form, strict: bool = False) -> Facts:
        """These facts and form >= 0, or form > 0."""
        coefficients = form.laurent()
        if coefficients is None:
            quotients = self.quotients | {(form.key, False), (form.key, strict)}
            return Facts(self.ring, self.rows, self.mention_omega, quotients)
        mention_omega = self.mention_omega or OMEGA in form.variables
        return Facts(self.ring, (*self.rows, (coefficients, strict)), mention_omega, self.quotients)

    def implies(self, form: Form, strict: bool = False) -> bool:
        """Whether form >= 0, or form > 0, follows."""
        value = form.constant
        if value is not None:
            return bool(value > 0 or (value == 0 and not strict))
        if (asked := (form.key, strict)) not in self._answers:
            self._answers[asked] = asked in self.quotients or self._derives(form, strict)
        return self._answers[asked]

    def _derives(self, form: Form, strict: bool) -> bool:
        coefficients = form.laurent()
        if coefficients is None:
            return False
        if self._follows((coefficients, strict)):
            return True
        # m n - m t >= 0 follows from n - t >= 0 and m > 0.
        content = self.ring.whole(form.num.term_content()) / self.ring.whole(form.den)
        (monomial,) = content.laurent() or {}
        return (
            bool(monomial) and self._sign(monomial, True) and self.implies(form / content, strict)
        )

    def _follows(self, goal: Row) -> bool:
        rows = [*self.rows, ({m: -c for m, c in goal[0].items()}, not goal[1])]
        for monomial in goal[0]:
            if monomial and not self._is_variable(monomial) and self._sign(monomial, False):
                rows.append(({monomial: fmpq(1)}, self._sign(monomial, True)))
        return _impossible(self.ring, rows)

    def _is_variable(self, monomial: Monomial) -> bool:
        (number, power), *others = monomial
        return not others and power == 1 and self.ring.atoms[number].kind == "var"

    def _sign(self, monomial: Monomial, strict: bool) -> bool:
        """Whether each atom of the monomial is known to be at least 0, or above 0."""
        return all(
            self.ring.atoms[number].kind == "exp"
            or _impossible(self.ring, [*self.rows, ({((number, 1),): fmpq(-1)}, not strict)])
            for number, _ in monomial
        )
