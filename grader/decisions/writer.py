"""Writes decisions.csv again, in the form that the person saved it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..model.result import plain
from ..sheets.cells import as_text, from_text
from ..sheets.sheet import Dialect, Sheet
from .rows import COLUMNS, DecisionRow, find_columns

Cells = Mapping[str, str | float | None]
"""What the grader has to put in a row, by column."""


def rewritten(
    sheet: Sheet | None, rows: Sequence[tuple[DecisionRow | None, Cells]]
) -> bytes | None:
    """The file with these rows, each an old one or a new one; None if that is what it holds."""
    header = list(sheet.header) if sheet else []
    columns = find_columns(sheet) if sheet else {}
    decimal_mark = _decimal_mark(sheet, columns) if sheet else "."
    for name in COLUMNS:
        if name not in columns:
            columns[name] = len(header)
            header.append(name)

    table = []
    for entry, ours in rows:
        cells = _kept(entry, columns, len(header)) if entry else [""] * len(header)
        for name, value in ours.items():
            cells[columns[name]] = _cell(value, decimal_mark)
        table.append(cells)

    if sheet is None:
        return Dialect().write([header, *table])
    if header == sheet.header and table == [row.cells for row in sheet.rows]:
        return None
    return _in_place(sheet, header, table)


def _kept(entry: DecisionRow, columns: Mapping[str, int], width: int) -> list[str]:
    cells = entry.row.cells + [""] * (width - len(entry.row.cells))
    # Excel drops the apostrophe on saving, and would run "- well done" when it next opens the file.
    for place in (columns[name] for name in ("reason", "comment", "use", "extension")):
        cells[place] = as_text(from_text(cells[place]))
    extension = cells[columns["extension"]]
    if entry.extension and entry.extension.deadline and not extension.lower().startswith("until"):
        # Excel would save a bare date with its day and month in an order that nobody can tell.
        cells[columns["extension"]] = f"until {extension}"
    time = cells[columns["submitted_at"]]
    if entry.submitted_at and not time.lower().startswith("at"):
        cells[columns["submitted_at"]] = f"at {time}"
    return cells


def _cell(value: str | float | None, decimal_mark: str) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return as_text(value.strip())
    return str(plain(value)).replace(".", decimal_mark)


def _decimal_mark(sheet: Sheet, columns: Mapping[str, int]) -> str:
    for name in ("out_of", "automatic", "mark"):
        for row in sheet.rows if name in columns else ():
            if match := re.fullmatch(r"\d*([.,])\d+", row.cells[columns[name]]):
                return match[1]
    return "," if sheet.dialect and sheet.dialect.separator == ";" else "."


def _in_place(sheet: Sheet, header: list[str], table: list[list[str]]) -> bytes:
    """Replace the table, and leave any title above it."""
    if sheet.dialect:
        # Only under a byte-order mark does Excel read every name rightly.
        encoding = sheet.dialect.encoding if "16" in sheet.dialect.encoding else "utf-8"
        sheet = replace(sheet, dialect=replace(sheet.dialect, encoding=encoding, bom=True))
    blank = [""] * len(header)

    spare = sheet.rows[-1].number - sheet.header_number - len(table) if sheet.rows else 0
    content = sheet.edited(
        {
            (number, place): cell
            for number, cells in enumerate([header, *table, *[blank] * spare], sheet.header_number)
            for place, cell in enumerate(cells)
        }
    )
    if sheet.dialect and spare > 0:
        content = content.removesuffix((sheet.dialect.line(blank) * spare).encode(encoding))
    return content
