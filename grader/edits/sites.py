"""A statement that may change, and a change with its place in the text."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..slips import children
from .common import Edits
from .moves import blocks_of
from .scope import Scope
from .units import Text, Unit

_INERT = (ast.Raise, ast.Assert, ast.Import, ast.ImportFrom, ast.Global, ast.Nonlocal)
_OPERATOR = re.compile(rb"(?:[\s()\\]|#[^\n]*)*")


@dataclass(frozen=True, eq=False)
class Site:
    """A statement, without the blocks within it."""

    unit: Unit
    node: ast.stmt
    scope: Scope

    @cached_property
    def parts(self) -> list[ast.AST]:
        if isinstance(self.node, ast.FunctionDef | ast.ClassDef):
            return []
        nested = (ast.stmt, ast.excepthandler, ast.match_case)
        return [child for _, _, child in children(self.node) if not isinstance(child, nested)]

    @cached_property
    def lines(self) -> range:
        ends = (getattr(part, "end_lineno", 0) for part in self.parts)
        return range(self.node.lineno, max([self.node.lineno, *ends]) + 1)


@dataclass(eq=False)
class Change:
    site: Site
    cost: float
    """How unlikely the slip is that it would undo: from 1, for a wrong operator, to about 6."""
    old: Any
    new: ast.AST | tuple[int, int, bytes]
    """What replaces the node ``old``, or else a span of the text and what replaces that."""

    @cached_property
    def splice(self) -> tuple[int, int, bytes]:
        """It keeps the number of lines, so that the rest keep their numbers."""
        if not isinstance(self.new, ast.AST):
            return self.new
        start, end = self.site.unit.text.span(self.old)
        code, newlines = ast.unparse(self.new), "\n" * (self.old.end_lineno - self.old.lineno)
        if isinstance(self.new, ast.Tuple) and any(isinstance(e, ast.Slice) for e in self.new.elts):
            return start, end, (code[1:-1] + newlines).encode()
        is_bare = not isinstance(self.new, ast.expr) or isinstance(self.new, ast.Slice)
        return start, end, (code + newlines if is_bare else f"({code}{newlines})").encode()

    @cached_property
    def mark(self) -> tuple[int, int, int]:
        """The suspect part: its line, and its span within that line."""
        text = self.site.unit.text
        start, end = text.span(self.old)
        line = text.line_at(_focus(self.old, self.new, text))
        first, last = text.line_span(line)
        return line, max(start, first), min(end, last)

    def overlaps(self, other: "Change") -> bool:
        (start, end, _), (first, last, _) = self.splice, other.splice
        return self.site.unit.text is other.site.unit.text and start <= last and first <= end


def sites_in(unit: Unit, scope: Scope) -> Iterator[Site]:
    for block in blocks_of(unit.body):
        for node in block:
            is_text = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
            if not is_text and not isinstance(node, (*_INERT, ast.FunctionDef, ast.ClassDef)):
                yield Site(unit, node, scope)


def placed(site: Site, node: Any, edits: Edits) -> Iterator[Change]:
    for cost, new in edits:
        old = node
        while (inner := _only_difference(old, new)) is not None:
            old, new = inner
        yield Change(site, cost, old, new)


def _differences(old: ast.AST, new: ast.AST) -> list[tuple[Any, Any]]:
    found: list[tuple[Any, Any]] = []
    for field in old._fields:
        a, b = getattr(old, field, None), getattr(new, field, None)
        if isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
            found += [(x, y) for x, y in zip(a, b, strict=True) if x is not y]
        elif a is not b:
            found.append((a, b))
    return found


def _only_difference(old: ast.AST, new: ast.AST) -> tuple[ast.expr, ast.expr] | None:
    if (
        type(old) is not type(new)
        or not hasattr(new, "end_lineno")
        or isinstance(old, ast.JoinedStr)
    ):
        return None
    match _differences(old, new):
        case [(ast.expr() as a, ast.expr() as b)] if not isinstance(a, ast.GeneratorExp):
            return a, b
    return None


def operator_at(node: ast.BinOp, text: Text) -> int:
    found = _OPERATOR.match(text.data, end := text.span(node.left)[1])
    return found.end() if found else end


def _focus(old: Any, new: Any, text: Text) -> int:
    """Where a node of several lines changes."""
    is_retyped = isinstance(new, tuple) or getattr(new, "op", 0) is not getattr(old, "op", 0)
    if isinstance(old, ast.BinOp) and is_retyped:
        keeps_start = isinstance(new, tuple) or old.left in (new, getattr(new, "left", None))
        return operator_at(old, text) if keeps_start else text.span(old)[0]
    if isinstance(new, ast.AST) and type(old) is type(new):
        for part, other in _differences(old, new):
            if hasattr(part, "end_lineno"):
                return _focus(part, other, text)
    return text.span(old)[0]
