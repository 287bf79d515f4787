"""Finds the top-level statements on which an item depends."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..intake.submission import Source, Submission

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


@dataclass(frozen=True, eq=False)
class Definition:
    source: Source
    node: ast.stmt
    binds: frozenset[str]
    mentions: frozenset[str]


def definition_of(source: Source, node: ast.stmt) -> Definition:
    return Definition(source, node, frozenset(_binds(node)), frozenset(_mentions(node)))


def definitions_in(solution: Submission) -> list[Definition]:
    return [
        definition_of(source, node)
        for source in (*solution.main, *solution.helpers)
        for node in ast.parse(source.cells[0].text).body
        if not (isinstance(node, ast.If) and "__name__" in _mentions(node.test))
    ]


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
