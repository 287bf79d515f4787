"""Excel workbooks. openpyxl is slow to import, so each function does that."""

import io
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from pathlib import Path
from typing import Any

from ..errors import GraderError
from .cells import without_controls

Value = str | float | None
_LONGEST_CELL = 32_767


def read_tabs(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    """The cells of each tab as text."""
    try:
        values, formulas = _load(data, data_only=True), _load(data)
    except Exception as error:  # openpyxl lets through whatever zipfile and the XML parser raise
        raise GraderError(
            f"{path} is not a workbook that can be read. Save it as .xlsx or as 'CSV UTF-8'."
        ) from error
    return {
        tab.title: [
            [_shown(cell, source) for cell, source in zip(row, sources, strict=True)]
            for row, sources in zip(tab.rows, formulas[tab.title].rows, strict=True)
        ]
        for tab in values.worksheets
    }


def edit_workbook(data: bytes, tab: str, changes: Mapping[tuple[int, int], Value]) -> bytes:
    book = _load(data)
    for (row, column), value in changes.items():
        _put(book[tab].cell(row, column + 1), value)
    return _saved(book)


def new_workbook(tabs: Mapping[str, Iterable[Sequence[Value]]]) -> bytes:
    """A workbook whose tabs each start with a header. No text in it is taken for a formula."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in tabs.items():
        tab = book.create_sheet(title)
        widths: dict[int, int] = {}
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str):
                    value = without_controls(value)[:_LONGEST_CELL]
                _put(tab.cell(number, column), value)
                widths[column] = max(widths.get(column, 6), len(str(value or "")))
        for column, width in widths.items():
            tab.cell(1, column).font = Font(bold=True)
            tab.column_dimensions[get_column_letter(column)].width = min(width + 2, 60)
        tab.freeze_panes = "B2"
        tab.auto_filter.ref = tab.dimensions
    return _saved(book)


def _load(data: bytes, *, data_only: bool = False) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that hold no cell
        return load_workbook(io.BytesIO(data), data_only=data_only)


def _saved(book: Any) -> bytes:
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _put(cell: Any, value: Value) -> None:
    cell.value = None if value == "" else value
    if value and isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = value[0] in "=+-@"  # stays text when somebody edits the cell


def _shown(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        # A formula with no saved value reads as an error. One that gave "" has the type "str".
        return "#UNCALCULATED!" if source.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        whole_day = value.time() == time() and "h" not in cell.number_format.lower()
        return value.date().isoformat() if whole_day else value.isoformat(" ", "seconds")
    if isinstance(value, int | float):
        if "%" in cell.number_format:
            return f"{value * 100:.15g}%"
        if re.fullmatch("0{2,}", cell.number_format) and value == int(value):
            return str(int(value)).zfill(len(cell.number_format))
        return str(value) if isinstance(value, int) else f"{value:.15g}"
    return str(value)
