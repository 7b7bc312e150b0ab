"""``moivre render``."""

from enum import StrEnum
from typing import Annotated

import typer

# A formula may start with a minus sign.
SETTINGS = {"ignore_unknown_options": True}


class Format(StrEnum):
    latex = "latex"
    mathml = "mathml"
    text = "text"


class Notation(StrEnum):
    international = "international"
    semicolon = "semicolon"


def command(
    formula: Annotated[
        str, typer.Argument(metavar="FORMULA", help="LaTeX or typed text, in either notation.")
    ],
    to: Annotated[Format, typer.Option(help="What to write.")] = Format.latex,
    notation: Annotated[
        Notation, typer.Option(help="The notation to write in.")
    ] = Notation.international,
) -> None:
    """Write a formula as LaTeX, MathML or text, in either notation."""
    from moivre.symbolic.notation.writing.rewriting import rewrite

    print(rewrite(formula, to.value, notation.value))
