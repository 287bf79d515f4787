"""Where a student wrote the function that an item is about."""

import ast
import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from ..intake.paths import loose
from ..intake.submission import Source
from ..intake.syntax import tree_of
from ..model.result import Item
from .paper import Paper

_DEF = re.compile(r"^def +(\w+)", re.MULTILINE)


class Definition(NamedTuple):
    file: str
    cell: int | None
    line: int
    name: str
    text: str
    """From its first line to the next function."""

    @property
    def docstring(self) -> str | None:
        """None also where the code around it does not parse."""
        lines = self.text.split("\n")
        quoting = [n for n, line in enumerate(lines, 1) if line.rstrip()[-1:] in ("'", '"')]
        for end in [len(lines), *quoting[:50]]:
            try:
                with warnings.catch_warnings(action="ignore"):
                    function = tree_of("\n".join(lines[:end])).body[0]
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                continue
            return ast.get_docstring(function) if isinstance(function, ast.FunctionDef) else None
        return None


def function_of(item: Item) -> str:
    return item.name.removesuffix(" docstring") if item.kind == "docstring" else item.name


def definition_of(item: Item, paper: Paper, sources: Sequence[Source]) -> Definition | None:
    """The one that feedback points to, or else the last of that name in the likeliest file."""
    function = function_of(item)
    taken = (n.facts for n in paper.final.notes if n.facts.get("brief") == function)
    name = paper.stored.basis.names.get(function) or next(taken, {}).get("own", function)
    found = [own for source in sources for own in _definitions(source)[::-1]]
    for fits in (
        lambda own: item.kind == "docstring" and own[:3] == (item.file, item.cell, item.line),
        lambda own: own.name == name,
        lambda own: loose(own.name) == loose(name),
    ):
        for own in filter(fits, found):
            return own
    return None


def _definitions(source: Source) -> list[Definition]:
    found = []
    for cell in source.cells:
        starts = list(_DEF.finditer(cell.text))
        for match, after in zip(starts, [*starts[1:], None], strict=False):
            text = cell.text[match.start() : after.start() if after else None]
            line = cell.text.count("\n", 0, match.start()) + 1
            found.append(Definition(source.path, cell.number, line, match[1], text))
    return found
