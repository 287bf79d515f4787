"""Which of a student's code a function or a script can get to. It goes by names alone."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..edits.reach import Definition, definition_of, reached_from
from ..intake.submission import Source, Submission
from ..intake.syntax import DEFINITIONS, parse

_IMPORTS = (ast.Import, ast.ImportFrom)


class Outline:
    def __init__(self, submission: Submission) -> None:
        self.is_whole = True
        """Whether all the code could be read, so that what is not reached is surely not used."""
        found = [d for source in submission.sources for d in self._statements(source)]
        modules = {name for d in found for name in _imported(d.node)}
        self._definitions = [
            replace(d, binds=d.binds | (set(_changed(d.node)) - modules)) for d in found
        ]

    def used_by_function(self, name: str) -> set[str]:
        """An earlier definition in the same file is not the one that runs."""
        last = {d.source.module: d for d in self._definitions if name in d.binds}
        return self._used_by(name for d in last.values() for name in d.mentions)

    def used_by_script(self, script: Source) -> set[str]:
        own = (d for d in self._definitions if d.source is script and _acts(d))
        return self._used_by(name for d in own for name in d.mentions)

    def with_helpers(self, functions: Iterable[str]) -> set[str]:
        """These functions, and the student's other functions and classes that they use."""
        names = set(functions)
        defined = {d.node.name for d in self._definitions if isinstance(d.node, DEFINITIONS)}
        return names | (defined & self._used_by(names))

    def _used_by(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their definitions mention, however indirectly."""
        used = set(names)
        return used.union(*(d.mentions for d in reached_from(used, self._definitions)))

    def _statements(self, source: Source) -> Iterator[Definition]:
        for cell in source.cells:
            if isinstance(tree := parse(cell.text), int):
                self.is_whole = False
                continue
            try:
                yield from (definition_of(source, cell, node) for node in tree.body)
            except RecursionError:
                self.is_whole = False


def _acts(statement: Definition) -> bool:
    return not isinstance(statement.node, DEFINITIONS + _IMPORTS)


def _imported(statement: ast.stmt) -> Iterator[str]:
    return (n.asname or n.name for n in ast.walk(statement) if isinstance(n, ast.alias))


def _changed(statement: ast.stmt) -> Iterator[str]:
    """The globals that it may fill without binding them, as ``results.append(x)`` does."""
    for node in ast.walk(statement):
        match node:
            case ast.Global(names):
                yield from names
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name)))):
                if not isinstance(statement, DEFINITIONS):
                    yield name
