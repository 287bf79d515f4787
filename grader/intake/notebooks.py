"""Reading the code cells of a Jupyter notebook."""

import json
from typing import Any

from .decoding import unix_lines
from .refusal import damaged
from .submission import Cell


def code_cells(path: str, text: str) -> list[Cell]:
    """The code cells of a notebook in format 3 or 4, as typed: magics are still in them."""
    try:
        notebook = _load(text)
        if "cells" in notebook:
            cells, key = notebook["cells"], "source"
        else:
            cells, key = [c for sheet in notebook["worksheets"] for c in sheet["cells"]], "input"
        return [
            Cell(_text(cell.get(key) or "", old=key == "input"), number, _count(cell))
            for number, cell in enumerate(cells, 1)
            if cell.get("cell_type") == "code"
            or ("outputs" in cell and cell.get("cell_type") not in ("markdown", "raw", "heading"))
        ]
    except json.JSONDecodeError as error:
        cause = f"its JSON breaks at line {error.lineno}"
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        cause = "it has no list of cells in notebook format 3 or 4"
    raise damaged(path, f"is a damaged notebook: {cause}")


def _load(text: str) -> Any:
    try:
        # Not nbformat.reads, whose validation rejects notebooks that Jupyter opens.
        from nbformat.reader import reads

        return reads(text)  # type: ignore[no-untyped-call]
    except Exception:  # The student kit has no nbformat, and it wants metadata that we do not.
        return json.loads(text, strict=False)


def _count(cell: Any) -> int | None:
    count = cell.get("execution_count", cell.get("prompt_number"))
    return count if isinstance(count, int) else None


def _text(source: Any, *, old: bool) -> str:
    if not isinstance(source, str):
        # Early notebooks of format 3 store their lines without line ends.
        source = ("\n" if old and not source[0].endswith(("\n", "\r")) else "").join(source)
    # JSON can hold half of a surrogate pair, and Python source cannot.
    return unix_lines(source.encode("utf-8", "replace").decode().lstrip("\ufeff"))
