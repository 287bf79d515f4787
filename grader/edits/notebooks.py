"""Writes notebooks for students: new ones, and an author's without their outputs."""

import json
from typing import Any

from ..intake.decoding import decode
from ..intake.notebooks import code_cells

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_NOT_RUN: dict[str, Any] = {"outputs": [], "execution_count": None, "prompt_number": None}
_OF_A_RUN = ("execution", "ExecuteTime", "executionInfo", "outputId", "widgets")


def code_cell(text: str) -> dict[str, Any]:
    return {**text_cell(text), "cell_type": "code", "execution_count": None, "outputs": []}


def text_cell(text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": text.rstrip().splitlines(True)}


def notebook_of(cells: list[dict[str, Any]]) -> bytes:
    numbered = [{**cell, "id": f"cell-{number}"} for number, cell in enumerate(cells, 1)]
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    return _written({"cells": numbered, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})


def read_notebook(path: str, content: bytes) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The notebook as it is stored, and its cells. Raises ``Refused`` if it is damaged."""
    code_cells(path, text := decode(content))
    notebook = json.loads(text, strict=False)
    return notebook, [
        cell for part in notebook.get("worksheets", [notebook]) for cell in part["cells"]
    ]


def without_outputs(path: str, content: bytes) -> bytes:
    """A notebook that has none stays as it is, byte for byte."""
    notebook, cells = read_notebook(path, content)
    before = _written(notebook)
    for cell in cells:
        cell.update({name: blank for name, blank in _NOT_RUN.items() if name in cell})
    for part in (notebook, *cells):
        if isinstance(metadata := part.get("metadata"), dict):
            part["metadata"] = {k: value for k, value in metadata.items() if k not in _OF_A_RUN}
    after = _written(notebook)
    return content if after == before else after


def _written(notebook: dict[str, Any]) -> bytes:
    text = json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True)
    return f"{text}\n".encode(errors="replace")
