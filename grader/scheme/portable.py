"""An author's judge or scenario as source that runs by itself: in a plan, a worker or the kit."""

import ast
import inspect
import symtable
import sys
import textwrap
import tokenize
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from ..errors import SchemeError
from ..intake.syntax import tree_of

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Lambda)


class Portable(NamedTuple):
    name: str
    source: str
    """Defines ``name``, after all that it uses."""
    files: frozenset[Path]
    """The author's files that it was taken from."""


def portable(function: Any, folder: Path, literal: Callable[[Any], str | None]) -> Portable:
    """``literal`` writes plain data as Python, and gives None for anything else."""
    gatherer = _Gatherer(folder, literal)
    name = function.__name__ if function.__name__.isidentifier() else "judge"
    gatherer.define(name, function)
    return Portable(name, "\n".join(dict.fromkeys(gatherer.lines)), frozenset(gatherer.files))


class _Gatherer:
    def __init__(self, folder: Path, literal: Callable[[Any], str | None]) -> None:
        self._folder, self._literal = folder, literal
        self._values: dict[str, Any] = {}
        self.lines: list[str] = []
        self.files: set[Path] = set()

    def define(self, name: str, value: Any, scope: dict[str, Any] | None = None) -> None:
        if name in self._values:
            if self._values[name] is not value:
                raise SchemeError(
                    f"The name {name} has two meanings in a judge or scenario: rename one"
                )
            return
        self._values[name] = value
        if isinstance(value, ModuleType) and self._own_file(value) is None:
            self.lines.append(_import(value.__name__, name))
        elif isinstance(value, FunctionType | type) and (file := self._own_file(value)):
            self._definition(name, value, file)
        elif (home := _home_of(value)) is not None:
            self.lines.append(
                f"from {home} import {value.__name__}" + f" as {name}" * (name != value.__name__)
            )
        elif name != "__file__" and (text := self._literal(value)) is not None:
            self.lines += ["import numpy as np"] * ("np." in text) + [f"{name} = {text}"]
        else:
            self._assignment(name, scope or {})

    def _definition(self, name: str, value: Any, file: Path) -> None:
        self.files.add(file)
        text = _text(file)
        node = _node_of(value, tree_of(text))
        if isinstance(value, type):
            methods = [m for m in vars(value).values() if isinstance(m, FunctionType)]
            scope = methods[0].__globals__ if methods else vars(sys.modules[value.__module__])
        else:
            scope = {**value.__globals__, **inspect.getclosurevars(value).nonlocals}
        was_annotated = _drop_annotations(node)
        self._define_names_in(node, scope)
        if isinstance(node, ast.Lambda):
            self.lines.append(f"{name} = {ast.unparse(node)}")
            return
        first = min(part.lineno for part in (node, *node.decorator_list))
        own = textwrap.dedent("\n".join(text.split("\n")[first - 1 : node.end_lineno]))
        self.lines.append(ast.unparse(node) if was_annotated else own)
        self.lines += [f"{name} = {node.name}"] * (name != node.name)

    def _assignment(self, name: str, scope: dict[str, Any]) -> None:
        """What is neither code nor plain data is made again, as its own line makes it."""
        file = Path(scope.get("__file__") or self._folder / "scheme.py")
        for node in reversed(tree_of(_text(file)).body):
            if isinstance(node, ast.Assign) and [ast.unparse(t) for t in node.targets] == [name]:
                self._define_names_in(node.value, scope)
                self.lines.append(ast.unparse(node))
                return
        raise SchemeError(
            f"A judge or scenario uses {name}, which cannot be sent with it: use plain data, "
            "and import each function of your own by its name"
        )

    def _define_names_in(self, node: ast.AST, scope: dict[str, Any]) -> None:
        for name in dict.fromkeys(_free_names(node)):
            if name in scope and name != getattr(node, "name", None):
                self.define(name, scope[name], scope)
        # `import scipy.linalg` binds only scipy.
        for part in ast.walk(node):
            if isinstance(part, ast.Attribute) and (path := ast.unparse(part)) in sys.modules:
                is_module = isinstance(scope.get(path.partition(".")[0]), ModuleType)
                self.lines += [f"import {path}"] * is_module

    def _own_file(self, value: Any) -> Path | None:
        if isinstance(value, type):
            codes = (m.__code__ for m in vars(value).values() if isinstance(m, FunctionType))
            files = [
                *(code.co_filename for code in codes),
                _file_of(sys.modules.get(value.__module__)),
            ]
        else:
            files = [
                value.__code__.co_filename if isinstance(value, FunctionType) else _file_of(value)
            ]
        return next((Path(f) for f in files if Path(f).is_relative_to(self._folder)), None)


def _drop_annotations(definition: ast.AST) -> bool:
    """Those of functions, which may name what cannot be sent. Returns whether there were any."""
    found = False
    for node in ast.walk(definition):
        field = {ast.arg: "annotation", ast.FunctionDef: "returns"}.get(type(node))
        if field and getattr(node, field) is not None:
            setattr(node, field, None)
            found = True
    return found


def _file_of(module: Any) -> str:
    return getattr(module, "__file__", None) or ""


def _text(file: Path) -> str:
    with tokenize.open(file) as opened:
        return opened.read()


def _import(module: str, name: str) -> str:
    return f"import {module}" + f" as {name}" * (name != module)


def _home_of(value: Any) -> str | None:
    """The public module from which a library's function or class can be imported."""
    name = getattr(value, "__name__", None)
    parts = (getattr(value, "__module__", None) or type(value).__module__).split(".")
    if not callable(value) or not isinstance(name, str) or parts[0] == "grader":
        return None
    homes = (".".join(parts[:count]) for count in range(1, len(parts) + 1))
    return next((h for h in homes if getattr(sys.modules.get(h), name, None) is value), None)


def _node_of(value: Any, tree: ast.AST) -> Any:
    nodes = [node for node in ast.walk(tree) if isinstance(node, _DEFINITIONS)]
    if isinstance(value, type):
        return next(n for n in nodes if isinstance(n, ast.ClassDef) and n.name == value.__name__)
    # Several lambdas may share a line, so the place of an instruction tells which this is.
    places = [(line, column) for line, _, column, _ in value.__code__.co_positions() if column]
    last = max(places, default=(value.__code__.co_firstlineno + 1, 0))
    fitting = [
        node
        for node in nodes
        if min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
        == value.__code__.co_firstlineno
    ]
    inside = [
        n for n in fitting if (n.lineno, n.col_offset) <= last < (n.end_lineno, n.end_col_offset)
    ]
    return (inside or fitting)[0]


def _free_names(node: ast.AST) -> Iterator[str]:
    """The names that a definition or an expression reads and does not bind."""
    tables = [symtable.symtable(ast.unparse(node), "<portable>", "exec")]
    for table in tables:
        tables += table.get_children()
        symbols = table.get_symbols()
        yield from (s.get_name() for s in symbols if s.is_global() and s.is_referenced())
