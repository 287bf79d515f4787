"""The pieces of a submission that can be compiled apart: functions, methods and statements."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import Any

from ..intake.submission import Cell, Source
from .reach import Definition
from .scope import Vocabulary

_NUMPY = re.compile(r"^import numpy as (\w+)", re.M)
_MOST_FIELDS = 30


class Text:
    """A script or cell, in bytes, since Python's columns count those."""

    def __init__(self, source: Source, cell: Cell) -> None:
        self.source, self.cell = source, cell
        self.key = (source.path, cell.number)
        self.data = cell.text.encode()
        self._starts = [0, *accumulate(len(line) + 1 for line in self.data.split(b"\n"))]

    def span(self, node: Any) -> tuple[int, int]:
        starts = self._starts
        start = starts[node.lineno - 1] + node.col_offset
        return start, starts[node.end_lineno - 1] + node.end_col_offset

    def lines(self, first: Any, last: Any = None) -> tuple[int, int]:
        """The whole lines of some statements, without the last newline."""
        return self._starts[first.lineno - 1], self._starts[(last or first).end_lineno] - 1

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    def line_span(self, line: int) -> tuple[int, int]:
        return self._starts[line - 1], self._starts[line] - 1


@dataclass(frozen=True, eq=False)
class Unit:
    text: Text
    body: list[ast.stmt]
    """One function or method, or else top-level statements."""
    definitions: tuple[Definition, ...]
    name: str | None = None
    """The function's, where a worker can give it other code."""
    before: str = ""
    after: str = ""
    """What must be compiled with it."""

    @cached_property
    def span(self) -> tuple[int, int]:
        start, end = self.text.lines(self.body[0], self.body[-1])
        return (start if self.name else self.text.line_span(self.first_line)[0]), end

    @property
    def first_line(self) -> int:
        decorators = getattr(self.body[0], "decorator_list", ())
        return min(node.lineno for node in (self.body[0], *decorators))

    def code(self, splices: Iterable[tuple[int, int, bytes]]) -> str:
        return self.before + spliced(self.text.data, splices, *self.span) + self.after


def spliced(data: bytes, splices: Iterable[tuple[int, int, bytes]], start: int, end: int) -> str:
    parts = []
    for first, last, new in sorted(splices):
        parts += [data[start:first], new]
        start = last
    return b"".join([*parts, data[start:end]]).decode()


def units_in(definitions: Sequence[Definition], *, is_script: bool) -> list[Unit]:
    """A script runs again from its top, so its functions are statements like any other."""
    units = []
    for _, group in groupby(definitions, lambda definition: id(definition.cell)):
        own = list(group)
        text = Text(own[0].source, own[0].cell)
        if is_script:
            units += [Unit(text, [d.node for d in run], tuple(run)) for run in _runs(own)]
            continue
        for definition in own:
            for function, header in _functions(definition.node, "if True:\n"):
                before = header if function.col_offset else ""
                units.append(Unit(text, [function], (definition,), function.name, before))
            if _is_plain(definition):
                plain = [d for d in definitions if d.source is definition.source and _is_plain(d)]
                codes = [ast.unparse(d.node) + "\n" for d in plain]
                place = plain.index(definition)
                before, after = "".join(codes[:place]), "\n" + "".join(codes[place + 1 :])
                units.append(Unit(text, [definition.node], (definition,), None, before, after))
    return units


def vocabulary_of(
    text: Text, definitions: Sequence[Definition], kinds: Mapping[str, frozenset[str]]
) -> Vocabulary:
    own = [d for d in definitions if d.source is text.source]
    shared: list[str] = []
    fields: list[str] = []
    for definition in own:
        if isinstance(definition.node, ast.FunctionDef) or _is_plain(definition):
            shared += sorted(definition.binds)
        elif isinstance(definition.node, ast.ImportFrom):
            modules = {d.source.module.rpartition(".")[2] for d in definitions}
            if (definition.node.module or "").rpartition(".")[2] in modules:
                shared += sorted(definition.binds)
        fields += _fields(definition.node)
    numpy = (found[1] for cell in text.source.cells if (found := _NUMPY.search(cell.text)))
    return Vocabulary(
        kinds,
        tuple(dict.fromkeys(shared)),
        dict(filter(None, (_arity(definition.node) for definition in own))),
        tuple(dict.fromkeys(fields))[:_MOST_FIELDS],
        next(numpy, "__import__('numpy')"),
    )


def _arity(node: ast.stmt) -> tuple[str, range] | None:
    if not isinstance(node, ast.FunctionDef) or node.decorator_list or node.args.vararg:
        return None
    most = len(node.args.posonlyargs) + len(node.args.args)
    return node.name, range(most - len(node.args.defaults), most + 1)


def _runs(definitions: list[Definition]) -> list[list[Definition]]:
    """A loop or branch stays with its neighbours, which may belong inside it."""
    runs: list[list[Definition]] = []
    for last, definition in zip([None, *definitions], definitions, strict=False):
        if last and any(
            isinstance(d.node, ast.For | ast.While | ast.If) for d in (last, definition)
        ):
            runs[-1].append(definition)
        else:
            runs.append([definition])
    return runs


def _fields(statement: ast.stmt) -> Iterator[str]:
    for node in ast.walk(statement):
        match node:
            case ast.Attribute(_, name, ast.Store()) | ast.Subscript(_, ast.Constant(str(name))):
                yield name
            case ast.ClassDef(body=body):
                yield from (s.name for s in body if isinstance(s, ast.FunctionDef))
                yield from (ast.unparse(s.target) for s in body if isinstance(s, ast.AnnAssign))
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), _, keywords):
                if name[0].isupper() or name == "dict":
                    yield from (keyword.arg for keyword in keywords if keyword.arg)


def _functions(node: ast.AST, header: str) -> Iterator[tuple[ast.FunctionDef, str]]:
    """A method needs a class around it, for ``super()`` and for private names."""
    if isinstance(node, ast.FunctionDef):
        yield node, header
    elif isinstance(node, ast.stmt):
        header = f"class {node.name}:\n" if isinstance(node, ast.ClassDef) else header
        for child in ast.iter_child_nodes(node):
            yield from _functions(child, header)


def _is_plain(definition: Definition) -> bool:
    return isinstance(definition.node, ast.Assign | ast.AugAssign | ast.AnnAssign | ast.For)
