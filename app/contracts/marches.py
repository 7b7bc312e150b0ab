"""The progressive march of a contract, in formulas or in numbers."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy

from moivre.contracts.basis import Basis
from moivre.contracts.layout import Sheet, sheet_of_formulas, sheet_of_numbers
from moivre.contracts.projection import project
from moivre.contracts.sheets import write_sheet
from moivre.proofs.marches import Theorem, theorems
from moivre.symbolic import RATE
from moivre.symbolic.contracts import Contract
from moivre.symbolic.marches import Fund, Risk, Row, Scheme, outline

if TYPE_CHECKING:
    from moivre.proofs.results import Result


@dataclass(frozen=True)
class March:
    """What ``march`` returns. It shows as a table in a terminal and in Jupyter."""

    title: str
    premium: Any
    rows: tuple[Row, ...]
    """Of floats, or of formulas in which P is the premium."""
    _fund: Fund = field(repr=False)
    _given: tuple[sympy.Basic, ...] = field(repr=False)

    def write(
        self, to: str = "text", notation: str = "international", decimals: int | None = None
    ) -> str:
        """The table as text, csv, latex, html or markdown. CSV keeps every digit by default."""
        return write_sheet(self._sheet(decimals, every_digit=to == "csv"), to, notation)

    def prove(self) -> tuple[tuple[Theorem, Result], ...]:
        """Each theorem of this march with its verdict, for every life table and rate."""
        return tuple((theorem, theorem.prove()) for theorem in theorems(self._fund, self._given))

    def _sheet(self, decimals: int | None, every_digit: bool) -> Sheet:
        if isinstance(self.premium, float):
            return sheet_of_numbers(
                self.title, self.premium, self.rows, self._fund, decimals, every_digit
            )
        return sheet_of_formulas(self.title, self.rows, self._fund)

    def __str__(self) -> str:
        return self.write()

    def _repr_html_(self) -> str:
        return self.write("html")


def march(
    contract: Contract,
    basis: Basis | None = None,
    *,
    scheme: Scheme = "collective",
    risk: Risk = "end",
    lives: float | None = None,
    given: Iterable[sympy.Basic] = (),
) -> March:
    """The fund year by year: in numbers on a ``basis``, and in formulas without one.

    ``lives`` is the size of the group, by default the table's l(x). ``given`` orders symbolic
    dates, as ``m <= h`` does.

    >>> from moivre.contracts import endowment
    >>> policy = Contract(endowment(20), age=35)
    >>> fund = march(policy, Basis("cso1980-male", 0.04), scheme="individual")
    >>> round(fund.rows[10].reserve, 8), fund.rows[20].balance
    (0.40064409, 0.0)
    """
    fund, given = Fund(contract, scheme, risk), tuple(given)
    title = f"{scheme.capitalize()} march"
    if any(leg.lag for leg in fund.benefits):
        title += f", death risk at the {risk} of the year"
    if basis is None:
        if lives is not None:
            raise ValueError("a number of lives needs a table and a rate")
        return March(title, contract.premium, outline(fund, given), fund, given)
    if lives is not None and not 0 < lives < math.inf:
        raise ValueError(f"the number of lives is positive, not {lives:g}")
    premium, rows = project(fund, basis, lives)
    title += f"; {basis.table.name} at {100 * basis.value(RATE):g} %"
    return March(title, premium, rows, fund, given)
