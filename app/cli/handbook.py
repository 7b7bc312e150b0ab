"""``moivre handbook``."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

TITLE = "A handbook of life contingencies"
_FAILED = 1


class Format(StrEnum):
    html = "html"
    markdown = "markdown"
    latex = "latex"


def command(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write in.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="Your own formulas, in place of the catalogue."),
    ] = None,
    to: Annotated[Format, typer.Option("--format", help="What to write.")] = Format.html,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Keep only this entry, topic or work. May be repeated."),
    ] = None,
) -> None:
    """Write a handbook of formulas, with their proofs, an index of symbols, errata and marches."""
    from moivre.proofs.catalogue import load_catalogue
    from moivre.reports.handbook import compile_book, write_book

    catalogue = load_catalogue(*(files or ()))
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: --out takes a folder, and this is a file")
    title = catalogue.topics[0].title if files and len(files) == 1 else TITLE
    book = compile_book(catalogue, title, only or (), _show_progress)
    first, *_ = write_book(book, out, to.value)
    doubtful = [article for article in book.articles if article.outcome != "verified"]
    for article in doubtful:
        slip = f"; its printed form is {article.erratum.verdict}" if article.erratum else ""
        print(f"{article.entry.name}: {article.verdict}{slip}", file=sys.stderr)
    print(f"{book.tally}\nwrote {first}")
    if any(article.outcome == "failed" for article in doubtful):
        raise typer.Exit(_FAILED)


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"proving {done} of {total}"
        print(line if done < total else " " * len(line), end="\r", file=sys.stderr)
