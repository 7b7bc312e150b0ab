"""Symbols that some textbooks define in a way of their own, each as a declaration would say it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

_LOW = r"_(?:\w|\{(?:[^{}]|\{[^{}]*\})*\})"
_COVERS = ("A_x", r"\bar A_x", r"A_{x:\angl{n}}", r"\bar A_{x:\angl{n}}")
_UNBRACKETED_SQUARE = re.compile(rf"(A\}}?)(?:({_LOW})\^(?:2|\{{2\}})|\^(?:2|\{{2\}})({_LOW}))")


@dataclass(frozen=True)
class School:
    words: str
    seen_in: str
    """A pattern that any formula with the symbol has."""
    meanings: tuple[tuple[str, str], ...] = ()

    def respelled(self, text: str) -> str:
        """A power cannot be declared, so the second moment is moved to its usual place."""
        return text if self.meanings else _UNBRACKETED_SQUARE.sub(r"\1\2\3^{(2)}", text)

    @property
    def declarations(self) -> tuple[tuple[str, str], ...]:
        return self.meanings or _SECOND_MOMENTS


_SECOND_MOMENTS = tuple((f"{each}^{{(2)}}", f"{{}}^2{each}") for each in _COVERS)
_SCHOOLS = (
    School(
        "N summed from the next age",
        r"(?<![A-Za-z\\])[NS]_",
        (("N_x", "N_{x+1}"), ("S_x", "S_{x+1}")),
    ),
    School("a raised 2 for the second moment", _UNBRACKETED_SQUARE.pattern),
    School("a raised (2) for the second moment", r"A[^=]{0,30}\^\{\(2\)", _SECOND_MOMENTS),
    School(
        "ₙPₓ for term cover",
        r"_\{?\|?\w+\}? ?P_",
        (("{}_nP_x", r"P_{\overset{1}{x}:\angl{n}}"),),
    ),
    School(
        "payments of 1 each, and not of 1 a year",
        r"a[^=]{0,30}\^\{\(",
        tuple(
            (each, f"m {each}")
            for letter in (r"\ddot a", "a")
            for each in (f"{letter}_x^{{(m)}}", rf"{letter}_{{x:\angl{{n}}}}^{{(m)}}")
        ),
    ),
    School(
        "the columns of two lives discounted at the first age",
        r"[CD]_\{x[,:]?y",
        (("D_{xy}", "D_x l_y"), ("C_{xy}", "v^{x+1} d_{xy}")),
    ),
)


def schools_in(text: str) -> Iterator[School]:
    """Those that might read this formula otherwise."""
    return (school for school in _SCHOOLS if re.search(school.seen_in, text))
