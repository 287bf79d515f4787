"""Finds the top-level statements on which an item depends."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ..intake.submission import Cell, Source, Submission
from ..intake.syntax import parse

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_STARTS_STATEMENT = re.compile(r"(?!(else|elif|except|finally)\b)[\w@]")
_MOST_ERRORS = 6


@dataclass(frozen=True, eq=False)
class Definition:
    source: Source
    cell: Cell
    node: ast.stmt
    binds: frozenset[str]
    hides_locals: bool = False

    @cached_property
    def mentions(self) -> frozenset[str]:
        return frozenset(_globals(self.node) if self.hides_locals else _mentions(self.node))


def definition_of(source: Source, cell: Cell, node: ast.stmt) -> Definition:
    return Definition(source, cell, node, frozenset(_binds(node)))


def definitions_in(solution: Submission) -> list[Definition]:
    return [
        replace(definition_of(source, cell, node), hides_locals=True)
        for source in solution.sources
        for cell in source.cells
        for node in _sound_statements(cell.text)
        # A notebook is always the main program.
        if source.is_notebook
        or not (isinstance(node, ast.If) and "__name__" in _mentions(node.test))
    ]


def _sound_statements(text: str) -> list[ast.stmt]:
    """A syntax error spoils only the top-level statement that it is in."""
    lines = text.split("\n")
    starts = [number for number, line in enumerate(lines) if _STARTS_STATEMENT.match(line)]
    for _ in range(_MOST_ERRORS):
        if not isinstance(tree := parse("\n".join(lines)), int):
            return tree.body
        first = max((start for start in starts if start < tree), default=0)
        last = min((start for start in starts if start >= tree), default=len(lines))
        lines[first:last] = [""] * (last - first)
    return []


def reached_from(names: Iterable[str], definitions: list[Definition]) -> list[Definition]:
    """Goes by names, not by what runs, so that a branch which no case takes is mutated too."""
    wanted = set(names)
    while True:
        reached = [definition for definition in definitions if definition.binds & wanted]
        more = wanted.union(*(definition.mentions for definition in reached))
        if more == wanted:
            return reached
        wanted = more


def _binds(statement: ast.AST) -> Iterator[str]:
    """The names that it defines, or whose values it changes."""
    if isinstance(statement, _DEFINITIONS):
        yield statement.name
    elif isinstance(statement, ast.alias):
        yield statement.asname or statement.name
    elif isinstance(getattr(statement, "ctx", None), ast.Store):
        while isinstance(statement, ast.Subscript | ast.Attribute):
            statement = statement.value
        yield from _mentions(statement)
    else:
        for child in ast.iter_child_nodes(statement):
            yield from _binds(child)


def _mentions(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name):
        yield node.id
    elif isinstance(node, ast.Attribute):
        yield node.attr
    elif isinstance(node, ast.alias) and node.asname:
        yield node.name
    annotations = (getattr(node, "annotation", None), getattr(node, "returns", None))
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from _mentions(child)


def _globals(node: ast.stmt) -> set[str]:
    """Its mentions without a function's own variables, whose names a notebook's examples share."""
    if isinstance(node, ast.ClassDef):
        parts = (*node.bases, *node.keywords, *node.decorator_list)
        return set().union(*map(_globals, node.body), *map(_mentions, parts))
    if not isinstance(node, ast.FunctionDef):
        return set(_mentions(node))
    own = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
    own.update(name for part in node.body for name in _binds_itself(part))
    outer = set(_mentions(node.args))
    for part in ast.walk(node):
        outer.update(part.names if isinstance(part, ast.Global) else ())
        outer.update([part.attr] if isinstance(part, ast.Attribute) else ())
    return set(_mentions(node)) - (own - outer)


def _binds_itself(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, (*_DEFINITIONS, ast.Lambda, ast.comprehension)):
        for child in ast.iter_child_nodes(node):
            yield from _binds_itself(child)
