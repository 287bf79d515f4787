"""Reading a dense matrix from text, as NumPy, MATLAB, pandas and spreadsheets write it."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..byte_order import unicode_encoding

_BINARY = {
    b"\x93NUMPY": "a NumPy .npy file",
    b"MATLAB ": "a MATLAB .mat file",
    b"PK\x03\x04": "an archive or a workbook",
    b"%PDF": "a PDF",
}
_LONGEST_NUMBER = 64
_MOST_SKIPPED_LINES = 1000
# A matrix that is too large to keep is still measured, up to these sizes.
_LONGEST_LINE = 2**20
_MOST_LINES = 200_000
_PADDING = " \t\n\xa0\ufeff\x1a"
# A spreadsheet's error values start like comments.
_COMMENT = re.compile(r"%|#(?!N/A|[A-Z/0]+[!?])")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+([eE][-+]?\d+)?")
_SPELLINGS = str.maketrans({"−": "-", "D": "e", "d": "e", "'": None})


class MatrixTextError(ValueError):
    """The text is not a matrix. The message gives the line and the cause."""


class TooLarge(MatrixTextError):
    def __init__(self, shape: tuple[int, int]) -> None:
        super().__init__(f"it has {shape[0]} rows and {shape[1]} columns, far more than expected")
        self.shape = shape


def read_matrix(data: bytes, most: int, *, vector: bool = False) -> NDArray[np.float64]:
    """The rows of the text, which may have at most ``most`` rows and ``most`` columns.

    Where a ``vector`` is wanted, a line such as ``0,5`` is one number and not two. Comments, a
    title, and the row and column numbers that pandas adds are left out.
    """
    rows: list[NDArray[np.float64]] = []
    first_line, labelled, skipped = 0, False, 0
    lines = _lines(data, max(most * _LONGEST_NUMBER, _LONGEST_LINE))
    for number, line in lines:
        cells = [] if _COMMENT.match(line) else _cells(line, vector)
        if cells and not rows and _is_heading(cells):
            labelled, cells = not cells[0].strip(), []
        if not cells:
            skipped += 1
            if skipped > 2 * most + _MOST_SKIPPED_LINES:
                raise MatrixTextError(f"up to line {number}, most lines hold no numbers")
            continue
        row = _row(cells, number)[int(labelled) :]
        if rows and len(row) != len(rows[0]):
            raise MatrixTextError(
                f"line {number} has {len(row)} numbers, but line {first_line} has {len(rows[0])}"
            )
        first_line = first_line or number
        rows.append(row)
        if max(len(row), len(rows)) > most:
            raise TooLarge((len(rows) + _count_rows(lines), len(row)))
    if not (rows and rows[0].size):
        raise MatrixTextError("it holds no numbers")
    return np.array(rows)


def _count_rows(lines: Iterator[tuple[int, str]]) -> int:
    counted = (line for _, line in islice(lines, _MOST_LINES))
    count = sum(1 for line in counted if line.strip('[],;|"\t ') and not _COMMENT.match(line))
    if next(lines, None):
        raise MatrixTextError(f"it has over {_MOST_LINES:,} lines, far more than expected")
    return count


def _lines(data: bytes, longest: int) -> Iterator[tuple[int, str]]:
    """Decoded one at a time, so that a large file is never held twice."""
    for start, kind in _BINARY.items():
        if data.startswith(start):
            raise MatrixTextError(f"it is {kind}, not text")
    # Numbers are spelled alike in UTF-8 and in every legacy code page.
    text = io.TextIOWrapper(io.BytesIO(data), unicode_encoding(data) or "utf-8", errors="replace")
    for number, line in enumerate(iter(lambda: text.readline(longest), ""), 1):
        if len(line) == longest:
            raise MatrixTextError(f"line {number} is far too long for one row")
        if "\0" in line:
            raise MatrixTextError(f"line {number} holds binary data, not text")
        yield number, line.strip(_PADDING)


def _cells(line: str, vector: bool) -> list[str]:
    """The numbers on a line, with decimal points, whatever separates them."""
    line = line.lstrip("[ ").rstrip("],;|\t ")
    if '"' in line:
        # A comma inside quotes is a decimal one.
        pieces = line.split('"')
        pieces[1::2] = (piece.replace(",", ".") for piece in pieces[1::2])
        line = "".join(pieces).rstrip(",;|\t ")
    for separator in ";|":
        if separator in line:
            return (line if "." in line else line.replace(",", ".")).split(separator)
    words = line.split()
    if "," not in line:
        return words
    with_commas = (word for word in words if "," in word)
    if (vector or len(words) > 1) and all(map(_DECIMAL_COMMA.fullmatch, with_commas)):
        return [word.replace(",", ".") for word in words]
    return line.split(",")


def _is_heading(cells: list[str]) -> bool:
    """Words, or the column numbers that stand after an empty corner above labelled rows."""
    if not cells[0].strip():
        return [cell.strip() for cell in cells[1:]] == [str(i) for i in range(len(cells) - 1)]
    numbers = sum(_number(cell) is not None for cell in cells)
    return cells[0].strip()[0].isalpha() and _number(cells[0]) is None and numbers <= len(cells) / 2


def _row(cells: list[str], line: int) -> NDArray[Any]:
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        numbers = [_number(cell) for cell in cells]
    if None not in numbers:
        return np.array(numbers)
    column = numbers.index(None)
    cell = cells[column].strip()
    if cell in ("...", "…"):
        cause = "'...' stands for entries that printing left out (np.savetxt writes them all)"
    else:
        cause = f"{cell[:30]!r} is not a number" if cell else "a number is missing"
    raise MatrixTextError(f"line {line}, column {column + 1}: {cause}")


def _number(cell: str) -> float | None:
    try:
        return float(cell.translate(_SPELLINGS))
    except ValueError:
        return None
