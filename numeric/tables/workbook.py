"""Life tables in xlsx workbooks."""

from __future__ import annotations

import io
import re
import zipfile
import zlib

from moivre.numeric.tables.layout import read_rows
from moivre.numeric.tables.life_table import LifeTable
from moivre.numeric.tables.options import FileOptions
from moivre.numeric.tables.rows import Cell, Row

MAX_UNPACKED_BYTES = 30_000_000
MAX_CELLS = 1_000_000

_TAG = re.compile(rb"<(?:\w+:)?(c|row)((?:\s[^<>]*)?)(?<!/)>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


def read_workbook(data: bytes, name: str, options: FileOptions) -> LifeTable:
    """The table in the chosen sheet, or in the only sheet that holds one."""
    _require_modest(data, name)
    sheets = _sheets(data, name)
    if options.sheet is not None:
        chosen = {t: rows for t, rows in sheets.items() if t.lower() == options.sheet.lower()}
        if not chosen:
            raise ValueError(f"{name}: no sheet is named {options.sheet!r}; {_listed(sheets)}")
        sheets = chosen
    if len(sheets) > 1:
        # A sheet of notes has next to no figures; any other could be the table.
        sheets = {title: rows for title, rows in sheets.items() if _has_figures(rows)} or sheets
    if len(sheets) > 1:
        raise ValueError(f"{name}: {_listed(sheets)}; choose one with --sheet")
    return read_rows(next(iter(sheets.values()), []), name, options)


def _listed(sheets: dict[str, list[Row]]) -> str:
    return f"the sheets are {', '.join(map(repr, sheets))}"


def _has_figures(rows: list[Row]) -> bool:
    starts = [[str(cell)[:1].isdigit() for cell in row.cells] for row in rows]
    return sum(sum(row) > 1 for row in starts) > 1


def _require_modest(data: bytes, name: str) -> None:
    """Refuse a workbook that would fill the memory when unpacked or laid out as a grid."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            too_large = sum(member.file_size for member in members) > MAX_UNPACKED_BYTES
            parts = {} if too_large else {m.filename: _unpacked(archive, m) for m in members}
    except _DAMAGED as error:
        raise ValueError(f"{name}: a damaged workbook ({error})") from None
    if too_large:
        raise ValueError(f"{name}: a workbook may unpack to at most {MAX_UNPACKED_BYTES:,} bytes")
    if "xl/workbook.xml" not in parts:
        raise ValueError(f"{name}: not an xlsx workbook; save it as xlsx or CSV")
    if any(_cells_spanned(part) > MAX_CELLS for part in parts.values()):
        raise ValueError(f"{name}: a sheet may span at most {MAX_CELLS:,} cells")


def _cells_spanned(part: bytes) -> int:
    """The size of the grid from A1 to the farthest cell that is not empty."""
    row = column = height = width = 0
    for tag in _TAG.finditer(part):
        # A row or a cell with no reference follows the one before it.
        place = _REFERENCE.search(tag[2])
        if tag[1] == b"row":
            row, column = int(place[2][:12]) if place else row + 1, 0
        else:
            column = _column_number(place[1]) if place else column + 1
            height, width = max(height, int(place[2][:12]) if place else row), max(width, column)
    return height * width


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # A bounded read: a member that understates its size then fails its checksum.
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**k for k, code in enumerate(reversed(letters[:8].upper())))


def _sheets(data: bytes, name: str) -> dict[str, list[Row]]:
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise ValueError(
            f"{name}: xlsx files need the tables extra: pip install 'moivre[tables]'"
        ) from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            title: book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for title in book.sheet_names
        }
    except CalamineError as error:
        raise ValueError(f"{name}: a damaged workbook ({error})") from None
    return {
        title: [
            row
            for number, cells in enumerate(grid, 1)
            if (row := Row(number, tuple(map(_cell, cells)))).filled
        ]
        for title, grid in grids.items()
    }


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()
