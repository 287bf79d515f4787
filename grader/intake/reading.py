"""Telling code from data, and reading the code."""

import re
from collections.abc import Collection
from dataclasses import replace

from ..model.messages import Message
from .code import Code, defined_names
from .decoding import decode
from .magics import translate_cell, translate_script
from .notebooks import code_cells
from .packed import PackedFile
from .paths import base_name, folder_of, listing, suffix
from .refusal import Allowance, PastLimit, Refused
from .submission import Cell

_CODE_NAME = re.compile(r"\.(?:pyw?|ipy|ipynb)(?: ?\(\d+\))?(?:\.txt|\.json)?$", re.IGNORECASE)
_MAYBE_CODE = ("", ".txt", ".json")
_LARGEST_SNIFFED = 512 * 1024
_DEFINES = re.compile(rb"def +\w+ *\(")
_NOTEBOOK = re.compile(r'\s*\{\s*"')
_OTHER_FORMATS = {
    "%PDF": "a PDF",
    "{\\rtf": "rich text",
    "<!doctype html": "a web page",
    "<html": "a web page",
}


def is_named_as_code(path: str) -> bool:
    return _CODE_NAME.search(path) is not None


def read_code(
    path: str, packed: PackedFile, functions: Collection[str], allowance: Allowance
) -> list[Code]:
    """The file as code, followed by the modules that it writes. Empty for a data file."""
    if is_named_as_code(path):
        return _read(path, decode(packed.read()), allowance)
    if suffix(path) in _MAYBE_CODE and packed.size <= _LARGEST_SNIFFED:
        try:
            content = packed.read()
            if _DEFINES.search(content.replace(b"\0", b"")):
                codes = _read(path, decode(content), allowance)
                return codes if any(code.names.intersection(functions) for code in codes) else []
        except PastLimit:
            raise
        except Refused:
            pass
    return []


def _read(path: str, text: str, allowance: Allowance) -> list[Code]:
    start = text[:200].lstrip().lower()
    for magic, kind in _OTHER_FORMATS.items():
        if start.startswith(magic.lower()):
            raise _not_code(path, f"{kind}, not Python")
    if "\0" in text:
        if not defined_names(text) and not _NOTEBOOK.match(text):
            raise _not_code(path, "not text")
        text = text.replace("\0", "\ufffd")
    if ".ipynb" in base_name(path).lower():
        is_notebook = start.startswith("{") or bool(start and not defined_names(text))
    else:
        is_notebook = bool(_NOTEBOOK.match(text)) and '"cell_type"' in text
    if is_notebook:
        return _read_notebook(path, text, allowance)
    allowance.add_code(len(text))
    script = translate_script(text)
    skipped = [f"{_quoted(line)} (line {number})" for number, line in script.skipped]
    return [Code(path, (Cell(script.text),), notes=_not_run(path, skipped))]


def _read_notebook(path: str, text: str, allowance: Allowance) -> list[Code]:
    cells, skipped, unrun = [], [], []
    written: dict[str, list[Cell]] = {}
    typed = code_cells(path, text)
    allowance.add_code(sum(len(cell.text) + 1 for cell in typed))
    for cell in typed:
        result = translate_cell(cell.text)
        cells.append(replace(cell, text=result.text))
        if result.writes and suffix(result.writes) == ".py":
            allowance.add_code(0)
            if not result.appends:
                written[result.writes] = []
            written.setdefault(result.writes, []).append(Cell(result.body, cell.number))
        elif result.body.strip():
            skipped.append(f"all of cell {cell.number} ({_quoted(result.skipped[0][1])})")
            unrun.append(result.body)
        else:
            skipped += (
                f"{_quoted(line)} (cell {cell.number}, line {number})"
                for number, line in result.skipped
            )
    return [
        Code(path, tuple(cells), True, _not_run(path, skipped), "\n".join(unrun)),
        *(
            Code(f"{path}/{name}", tuple(body), saved_as=folder_of(path) + name)
            for name, body in written.items()
        ),
    ]


def _quoted(line: str) -> str:
    line = line.strip()
    return f"`{line}`" if len(line) <= 60 else f"`{line[:57]}...`"


def _not_run(path: str, skipped: list[str]) -> list[Message]:
    words = f"IPython commands in {path} were not run: {listing(skipped, 12)}."
    return [Message("magics-not-run", words, file=path)] if skipped else []


def _not_code(path: str, what: str) -> Refused:
    return Refused(Message("not-code", f"{path} is {what}.", "Ask for the code itself.", file=path))
