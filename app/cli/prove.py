"""``moivre prove``."""

from __future__ import annotations

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from moivre.cli import table_options as tables
from moivre.cli.formats import format_for

# A formula may start with a minus sign.
SETTINGS = {"ignore_unknown_options": True}

REFUTED, UNDECIDED = 1, 3


class Format(StrEnum):
    text = "text"
    json = "json"
    latex = "latex"
    markdown = "markdown"


def command(
    formula: Annotated[
        str, typer.Argument(metavar="FORMULA", help="An equation or a chain, in either notation.")
    ],
    assume: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="udd, due, balducci, constant-force-yearly, de-moivre, constant-force, gompertz, "
            "makeham, weibull, zero-interest, 'select-period: 2', 'causes: 1, 2'.",
        ),
    ] = None,
    given: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STATEMENT",
            help="A range, a definition or a law: 't >= h', 'Z = v^{T_x}', 'l_x = 100 - x'.",
        ),
    ] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show the derivation.")] = False,
    output: Annotated[Format, typer.Option("--format", help="How to print.")] = Format.text,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the proof for 'moivre verify'.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Plot the error of an approximation.")
    ] = None,
    table: tables.TableOption = None,
    rate: tables.RateOption = None,
    settings: tables.SetOption = None,
    where: tables.WhereOption = None,
    column: tables.ColumnOption = None,
    kind: tables.KindOption = None,
    per: tables.PerOption = None,
    decimal: tables.DecimalOption = None,
    sheet: tables.SheetOption = None,
    causes: tables.CausesOption = None,
) -> None:
    """Prove an equation for every life table, or show a counterexample and the fix."""
    from moivre.proofs.formulas.verdicts import judge
    from moivre.reports import proof_report

    format_for(certificate, "json", ["json"])
    life_table = tables.open_table(table, column, kind, per, decimal, sheet, causes, assume, where)
    basis = proof_report.Basis(life_table, tables.read_rate(rate), tables.read_settings(settings))
    results = judge(formula, assume or (), given or ())
    shown = [proof_report.Shown.of(text, result, basis, steps) for text, result in results]
    if output is Format.json:
        print(json.dumps(proof_report.as_json(shown), indent=2, ensure_ascii=False))
    elif output is Format.text:
        print("\n".join(line for claim in shown for line in claim.lines()))
    else:
        print("\n\n".join(claim.typeset(output.value) for claim in shown))
    if plot:
        proof_report.plot(plot, shown, basis)
    if certificate and not proof_report.save_certificate(certificate, shown):
        typer.echo(f"note: {certificate} is not written, as not everything is proved", err=True)
    found = {result.verdict for _, result in results}
    raise typer.Exit(REFUTED if "refuted" in found else UNDECIDED if "undecided" in found else 0)
