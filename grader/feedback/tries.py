"""Keeps a "Try" within three lines, with a file for whatever does not fit."""

import ast
import hashlib
import re
from collections.abc import Sequence
from typing import Any

from ..cases.plan import PlannedItem
from ..intake.syntax import expression_in
from ..worker.variables import VARIABLE

WIDTH = 88
_MOST_LINES = 3
_LONGEST_INLINE = 24
_LONGEST_PARSED = 200_000
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[()\[\]{}]|[,;] |  # .*""")
_HEAD = '# femgrade wrote this file for a "Try" in your feedback. You can delete it afterwards.'
# The file runs on a copy of the student's names, so it can use them and changes none.
_LOAD = 'import runpy; given = runpy.run_path("{}", globals())'


def try_fields(planned: PlannedItem, pasted: Sequence[str]) -> dict[str, Any]:
    """An Item's ``call`` and ``try_file``, for some calls that are made one after the other.

    Each call is the last line of its text. The lines above it are the same in all.
    """
    setup = pasted[0].rpartition("\n")[0]
    *earlier, last = (text.rpartition("\n")[2] for text in pasted)
    if not setup and (short := _fitted("; ".join([*earlier, last]), _MOST_LINES)) is not None:
        return {"call": short, "try_file": None}

    if planned.entry.startswith(VARIABLE):
        file = _file(planned, "", [last])
        load = f'exec(open("{file["name"]}", "rb").read())'
        advice = f"# Put this line where your own code sets {', '.join(planned.parameters)}."
        return {"call": f"{load}\n{advice[:WIDTH]}", "try_file": file}
    inputs, call = _apart(last, planned.parameters)
    if setup or earlier or not inputs or (short := _fitted(call, _MOST_LINES - 1)) is None:
        inputs, short = [*earlier, f"result = {last}"], 'given["result"]'
        if len(labelled := f"{short}  # of {last}") <= WIDTH:
            short = labelled
    file = _file(planned, setup, inputs)
    return {"call": f"{_LOAD.format(file['name'])}\n{short}", "try_file": file}


def _file(planned: PlannedItem, setup: str, statements: Sequence[str]) -> dict[str, str]:
    """Its name comes from its text, so an old Try never loads a newer one's inputs."""
    lines = [line for statement in statements for line in _wrapped(statement)]
    parts = [f"{_HEAD}\nimport numpy as np", setup, "\n".join(lines)]
    text = "\n\n".join(filter(None, parts)) + "\n"
    stem = re.sub(r"[^A-Za-z0-9]+", "_", planned.name)[:14].strip("_")
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:6]
    return {"name": f"femgrade_try_{stem}_{digest}.py", "text": text}


def _apart(call: str, parameters: Sequence[str]) -> tuple[list[str], str]:
    """Assignments of the long arguments, and the call that takes them from ``given``."""
    try:
        node = expression_in(call) if len(call) < _LONGEST_PARSED else None
    except (SyntaxError, ValueError):
        node = None
    if not isinstance(node, ast.Call) or len(node.args) > len(parameters):
        return [], call
    named = [*zip(parameters, node.args, strict=False), *((k.arg, k.value) for k in node.keywords)]
    taken = {"np", *re.findall(r"(\w+)[(.]", call)}
    source, inputs, rest, end = call.encode(), [], "", 0
    for name, value in named:
        text = source[value.col_offset : value.end_col_offset].decode()
        if len(text) > _LONGEST_INLINE or text.endswith(")"):
            variable = f"{name}_" if name in taken else name
            inputs.append(f"{variable} = {text}")
            rest += f'{source[end : value.col_offset].decode()}given["{variable}"]'
            end = value.end_col_offset or 0
    return inputs, rest + source[end:].decode()


def _fitted(line: str, most: int) -> str | None:
    if len(line) > most * WIDTH:
        return None
    lines = _wrapped(line)
    return "\n".join(lines) if len(lines) <= most and max(map(len, lines)) <= WIDTH else None


def _wrapped(line: str) -> list[str]:
    """One line of Python as several, broken between rows where it can be."""
    lines, start, indent = [], 0, ""
    breaks: list[tuple[int, int]] = []
    for place, depth in [*_breaks(line), (len(line), 0)]:
        while breaks and len(indent) + len(line[start:place].rstrip()) > WIDTH:
            late = [b for b in breaks if b[0] - start > WIDTH // 3] or breaks
            end, inside = min(reversed(late), key=lambda b: b[1])
            lines.append(indent + line[start:end].rstrip("; "))
            start, indent = end, "    " if inside else ""
            breaks = [b for b in breaks if b[0] > end]
        breaks.append((place, depth))
    return [*lines, indent + line[start:]]


def _breaks(line: str) -> list[tuple[int, int]]:
    """Where a new line may start, and within how many brackets."""
    found, depth = [], 0
    for token in _TOKEN.finditer(line):
        text = token[0]
        depth += (text in "([{") - (text in ")]}")
        if text == "; " or (text == ", " and depth):
            found.append((token.end(), depth))
        elif text.startswith("  #"):
            found.append((token.start() + 2, depth))
    return found
