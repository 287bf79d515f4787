"""Tells code that was left as the starter gave it from code that was attempted.

A definition goes by its qualified name: ``f``, ``Cls`` or ``Cls.method``.
"""

import ast
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..intake.submission import Submission
from ..intake.syntax import DEFINITIONS, parse
from ..sandbox.replies import Place

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_MARGIN = re.compile(r"^(?=[\w@])", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class _Definition:
    name: str
    node: ast.stmt
    line: int

    @cached_property
    def body(self) -> list[ast.stmt]:
        """A class's methods are definitions of their own."""
        if isinstance(self.node, ast.ClassDef):
            return [part for part in self.node.body if not isinstance(part, _FUNCTIONS)]
        return self.node.body if isinstance(self.node, _FUNCTIONS) else [self.node]

    @cached_property
    def substance(self) -> str:
        """Without its docstring and placeholders."""
        kept = [part for part in self.body if not (_is_placeholder(part) or _is_text(part))]
        match kept:
            case [ast.Return(None | ast.Constant(None))]:
                return ""
        try:
            return "".join(map(ast.dump, kept))
        except RecursionError:
            return "long"

    @cached_property
    def mentions(self) -> set[str]:
        """Its global names, and its attributes with their dots."""
        names: set[str] = set()
        own: set[str] = set()
        is_function = isinstance(self.node, _FUNCTIONS)
        roots = [self.node] if is_function else [*self.body, *getattr(self.node, "bases", ())]
        for node in (node for root in roots for node in ast.walk(root)):
            if isinstance(node, ast.Name):
                (own if isinstance(node.ctx, ast.Store) else names).add(node.id)
            elif isinstance(node, ast.arg):
                own.add(node.arg)
            elif isinstance(node, ast.Attribute):
                names.add(f".{node.attr}")
        return names - own

    @property
    def has_gap(self) -> bool:
        """Whether it is unfinished in itself, whatever it calls."""
        return isinstance(self.node, _FUNCTIONS) and any(map(_is_placeholder, self.body))


def is_unattempted(
    names: Iterable[str],
    submission: Submission,
    starter: Mapping[str, str],
    *,
    places: Mapping[str, Place] | None = None,
    is_done: Callable[[str], bool] = lambda name: False,
) -> bool:
    """Whether these definitions, and all that they reach, are empty or as in the starter.

    ``places`` says where a worker found a name, which is surer than looking it up. ``is_done``
    tells a function that has earned marks of its own, and so is no attempt at its callers.
    """
    return left_untouched(names, submission, starter, places=places, is_done=is_done) is not None


def left_untouched(
    names: Iterable[str],
    submission: Submission,
    starter: Mapping[str, str],
    *,
    places: Mapping[str, Place] | None = None,
    is_done: Callable[[str], bool] = lambda name: False,
) -> list[str] | None:
    """The definitions that ``is_unattempted`` looked at, or None if one of them is an attempt."""
    outline, roots = _Outline(submission), list(names)
    waiting: list[tuple[str, _Definition]] = []
    for name in roots:
        place = (places or {}).get(name)
        found = outline.at(place) if place else outline.named(name)
        if found is None:
            return None  # It is made in some way that we cannot read.
        waiting += [(name if place else definition.name, definition) for definition in found]
    seen = {name for name, _ in waiting}
    untouched = []
    for name, definition in waiting:
        given = (d for text in starter.values() for d in _definitions(text) if d.name == name)
        if definition.substance and all(definition.substance != d.substance for d in given):
            if name in roots or not is_done(name):
                return None
            continue
        untouched.append(name)
        for other in () if definition.has_gap else outline.used_by(definition):
            if other.name not in seen:
                seen.add(other.name)
                waiting.append((other.name, other))
    return untouched


class _Outline:
    """The definitions of a submission. A file is parsed only when it is needed."""

    def __init__(self, submission: Submission) -> None:
        self._sources = submission.sources

    @cached_property
    def _by_name(self) -> dict[str, _Definition]:
        """The last definition in the likeliest file."""
        return {
            definition.name: definition
            for source in reversed(self._sources)
            for cell in source.cells
            for definition in _definitions(cell.text)
        }

    def at(self, place: Place) -> list[_Definition] | None:
        here = [
            definition
            for source in self._sources
            for cell in source.cells
            if (source.path, cell.number) == (place.file, place.cell)
            for definition in _definitions(cell.text)
            if definition.line == place.line
        ]
        return here[:1] or None

    def named(self, name: str) -> list[_Definition] | None:
        """A class stands for all its methods, and a method may be inherited or absent."""
        owner, _, method = name.partition(".")
        if owner not in self._by_name:
            return None
        family = [self._by_name[owner]]
        for member in family:
            bases = getattr(member.node, "bases", ())
            known = (self._by_name.get(ast.unparse(base).rpartition(".")[2]) for base in bases)
            family += [base for base in known if base and base not in family]
        owners = [member.name for member in family]
        if not method:
            return [d for key, d in self._by_name.items() if key.partition(".")[0] in owners]
        if not isinstance(family[0].node, ast.ClassDef):
            return None
        inherited = (self._by_name.get(f"{owner}.{method}") for owner in owners)
        return [definition for definition in inherited if definition][:1]

    def used_by(self, definition: _Definition) -> Iterator[_Definition]:
        """By name alone, since we cannot tell an object's class."""
        for name, other in self._by_name.items():
            owner, _, last = name.rpartition(".")
            is_implicit = owner == definition.name and last.startswith("__")
            is_variable = isinstance(other.node, ast.Assign | ast.AnnAssign)
            is_attribute = f".{last}" in definition.mentions and not is_variable
            if name in definition.mentions or is_attribute or is_implicit:
                yield other


def starter_names(starter: Mapping[str, str]) -> set[str]:
    return {definition.name for text in starter.values() for definition in _definitions(text)}


def starter_docstring(function: str, starter: Mapping[str, str]) -> str | None:
    for text in starter.values():
        node = {definition.name: definition.node for definition in _definitions(text)}.get(function)
        if isinstance(node, DEFINITIONS):
            return ast.get_docstring(node)
    return None


@lru_cache(maxsize=128)
def _definitions(text: str) -> list[_Definition]:
    if not isinstance(tree := parse(text), int):
        return list(_defined_in(tree.body, "", 0))
    # A syntax error spoils only the statement that holds it.
    found: list[_Definition] = []
    lines, block = 0, ""
    for part in _MARGIN.split(text):
        block += part
        if not part.startswith("@"):
            tree = parse(block)
            found += () if isinstance(tree, int) else _defined_in(tree.body, "", lines)
            lines, block = lines + block.count("\n"), ""
    return found


def _defined_in(body: list[ast.stmt], prefix: str, offset: int) -> Iterator[_Definition]:
    for node in body:
        if isinstance(node, DEFINITIONS):
            line = min(part.lineno for part in (node, *node.decorator_list))
            yield _Definition(prefix + node.name, node, offset + line)
            if isinstance(node, ast.ClassDef):
                yield from _defined_in(node.body, f"{prefix}{node.name}.", offset)
        elif isinstance(node, ast.Assign | ast.AnnAssign) and not prefix:
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                for name in ast.walk(target):
                    if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store):
                        yield _Definition(name.id, node, offset + node.lineno)


def _is_placeholder(statement: ast.stmt) -> bool:
    match statement:
        case ast.Pass():
            return True
        case ast.Expr(ast.Constant(value)):
            return value is ...
    return isinstance(statement, ast.Raise) and "NotImplemented" in ast.dump(statement)


def _is_text(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
