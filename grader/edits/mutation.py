"""Makes the reference wrong, one slip at a time."""

import ast
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..intake.submission import Source, Submission
from ..intake.syntax import tree_of
from ..slips import children, slips, with_one_slip
from .reach import Definition


@dataclass(frozen=True)
class Edit:
    definition: Definition
    line: int
    old: tuple[str, ...]
    new: tuple[str, ...]

    @property
    def diff(self) -> str:
        lines = textwrap.dedent("\n".join([*self.old, *self.new])).split("\n")
        return "\n".join(f"{'-+'[n >= len(self.old)]} {line}" for n, line in enumerate(lines))

    def applied_to(self, solution: Submission) -> Submission:
        def edited(source: Source) -> Source:
            if source is not self.definition.source:
                return source
            cell = self.definition.cell
            lines = cell.text.split("\n")
            lines[self.line - 1 : self.line - 1 + len(self.old)] = self.new
            other = replace(cell, text="\n".join(lines))
            return replace(source, cells=tuple(other if c is cell else c for c in source.cells))

        main, helpers = (tuple(map(edited, part)) for part in (solution.main, solution.helpers))
        return replace(solution, main=main, helpers=helpers)


def edits_of(definition: Definition) -> Iterator[Edit]:
    """Each gives valid Python, and differs from the others in more than layout."""
    lines = definition.cell.text.split("\n")
    top, bottom = definition.node.lineno - 1, definition.node.end_lineno
    seen = {_meaning(lines[top:bottom]), None}
    for node, other in _replacements(definition.node):
        first, last = node.lineno - 1, node.end_lineno
        # Columns count bytes.
        before = lines[first].encode()[: node.col_offset].decode()
        after = lines[last - 1].encode()[node.end_col_offset :].decode()
        code = ast.unparse(other)
        bare = before + code + after
        safe = f"{before}({code}){after}" if isinstance(other, ast.expr) else bare
        meaning = _meaning([*lines[top:first], safe, *lines[last:bottom]])
        if meaning not in seen:
            seen.add(meaning)
            is_same = meaning == _meaning([*lines[top:first], bare, *lines[last:bottom]])
            yield Edit(
                definition, first + 1, tuple(lines[first:last]), (bare if is_same else safe,)
            )


def _meaning(lines: list[str]) -> str | None:
    try:
        return ast.dump(tree_of("\n".join(lines)))
    except SyntaxError:
        return None


def _replacements(node: ast.AST) -> Iterator[tuple[Any, ast.AST]]:
    if isinstance(node, ast.JoinedStr):
        # Before Python 3.12, what is within an f-string has no true position.
        yield from ((node, other) for other in with_one_slip(node))
        return
    yield from ((node, other) for other in slips(node))
    for _, _, child in children(node):
        yield from _replacements(child)
