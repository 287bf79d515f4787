"""One script or notebook that was handed in, and what it defines and imports."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ..model.messages import Message
from ..worker.ipython import RUN
from .paths import folder_of, loose, stem
from .submission import Cell
from .syntax import parse, statement_end

_DEFINITION = re.compile(
    r"\n(?:[ \t]*+(?:def|class(?=[ \t]++\w++[ \t]*+[(:]))[ \t]++(\w++)"
    r"|(\w++)[ \t]*+=[ \t]*+lambda\b)"
)
_RUNS = re.compile(rf"{RUN}\(\\?'([^'\\]++)")
_IMPORT = re.compile(
    r"(?:^|;)[ \t]*+(?:from[ \t]++([\w.]++)[ \t]++)?import[ \t]*+(\([^()]*+|[^\n#;]*+)", re.M
)
_FROM_IMPORT_ON = re.compile(r"import(?:[ \t]*+\([^()]*+\))?[^\n]*")
_HAS_CODE = re.compile(r"^[ \t\f]*+[^\s#]", re.M)
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
_BLANK_ARRAYS = ("zeros", "empty", "zeros_like", "empty_like")


@dataclass(frozen=True)
class Definition:
    form: str
    """The same for two functions that differ only in comments and layout."""
    is_stub: bool


@dataclass(eq=False)
class Code:
    """The properties are lazy: a lone script needs none that parses it."""

    path: str
    cells: tuple[Cell, ...]
    is_notebook: bool = False
    notes: list[Message] = field(default_factory=list)
    unrun: str = ""
    """The text under cell magics that are not run."""
    saved_as: str = ""
    """Where the file lies when the code runs: not ``path`` if a notebook writes it."""
    variables: frozenset[str] = frozenset()
    """The names for which an assignment counts as a definition."""

    def __post_init__(self) -> None:
        self.saved_as = self.saved_as or self.path
        self.folder = folder_of(self.saved_as)
        self.text = "\n".join(cell.text for cell in self.cells)
        self.is_empty = _HAS_CODE.search(self.text) is None

    @cached_property
    def names(self) -> frozenset[str]:
        """Of its functions, classes and ``variables``, loosely spelled."""
        hidden = self.functions if self.variables or "exec(" in self.text else ()
        return defined_names(self.text).union(hidden)

    @cached_property
    def imports(self) -> frozenset[str]:
        """The dotted names of what it may import or run. Relative ones keep their dots."""
        found = set(map(stem, _RUNS.findall(self.text)))
        for package, names in _IMPORT.findall(_import_lines(self.text)):
            prefix = package if package.endswith(".") or not package else f"{package}."
            found.add(package)
            found.update(prefix + n.split()[0] for n in names.strip("(").split(",") if n.strip())
        return frozenset(found - {""})

    @cached_property
    def functions(self) -> dict[str, Definition]:
        """With classes and ``variables``, by loose name. Of two definitions, the last counts."""
        found = {}
        for statement in self._statements:
            if self.variables and not isinstance(statement, str):
                for name in self.variables.intersection(_assigned(statement)):
                    is_stub = isinstance(statement, ast.Assign) and _is_blank(statement.value)
                    found[loose(name)] = Definition(_form(statement), is_stub)
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                found[loose(statement.name)] = Definition(_form(statement), _is_stub(statement))
            elif isinstance(statement, str | ast.If | ast.Try | ast.With) or isinstance(
                getattr(statement, "value", None), ast.Lambda
            ):
                text = statement if isinstance(statement, str) else _unparse(statement)
                found.update(dict.fromkeys(defined_names(text), Definition(text.strip(), False)))
        return found

    @cached_property
    def form(self) -> tuple[str, ...]:
        """The same for two files that differ only in comments and layout."""
        return tuple(s.strip() if isinstance(s, str) else _form(s) for s in self._statements)

    @cached_property
    def _statements(self) -> list[ast.stmt | str]:
        return [statement for cell in self.cells for statement in _statements(cell.text)]

    def is_copy_of(self, other: "Code") -> bool:
        if self.text == other.text:
            return True
        if self.is_notebook != other.is_notebook and self.functions:  # An export.
            return self.functions == other.functions
        return self.form == other.form


def defined_names(text: str) -> frozenset[str]:
    return frozenset(loose(name or other) for name, other in _DEFINITION.findall(f"\n{text}"))


def _assigned(statement: ast.stmt) -> Iterator[str]:
    """The top-level names that a statement assigns."""
    waiting: list[ast.AST] = [statement]
    for node in waiting:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif not isinstance(node, _SCOPES):
            waiting += ast.iter_child_nodes(node)


def _import_lines(text: str) -> str:
    """Searching the whole text with a pattern that starts at each line is many times slower."""
    return "\n".join(
        text[text.rfind("\n", 0, found.start()) + 1 : found.end()]
        for found in _FROM_IMPORT_ON.finditer(text)
    )


def _statements(text: str) -> list[ast.stmt | str]:
    """The top-level statements, as text where they do not parse."""
    tree = parse(text)
    trees = [(text, tree)]
    if isinstance(tree, int) and tree:
        trees = [(block, parse(block)) for block in _blocks(text)]
    found: list[ast.stmt | str] = []
    for block, tree in trees:
        for statement in [block] if isinstance(tree, int) else tree.body:
            match statement:
                case ast.Expr(ast.Call(ast.Name("exec"), [ast.Constant(str(inner))])):
                    found += _statements(inner)  # An exported %%time cell.
                case _:
                    found.append(statement)
    return found


def _blocks(text: str) -> list[str]:
    starts, at = [0], 0
    while (at := statement_end(text, at) + 1) < len(text):
        if text[at] not in " \t\n#":
            starts.append(at)
    return [text[start:end] for start, end in zip(starts, [*starts[1:], len(text)], strict=True)]


def _form(node: ast.AST) -> str:
    """Editors strip the spaces at the ends of a docstring's lines, so spacing does not count."""
    for child in ast.walk(node):
        if isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant):
            child.value.value = " ".join(_unparse(child.value, raw=True).split())
    return _unparse(node)


def _unparse(node: ast.AST, *, raw: bool = False) -> str:
    try:
        return str(node.value) if raw and isinstance(node, ast.Constant) else ast.unparse(node)
    except (RecursionError, ValueError):
        return f"<unlike any other {id(node)}>"


def _is_stub(function: ast.FunctionDef | ast.ClassDef) -> bool:
    """Whether the function or class computes nothing."""
    return all(
        isinstance(statement, ast.Pass | ast.Raise)
        or (
            isinstance(function, ast.ClassDef)
            and isinstance(statement, ast.FunctionDef)
            and _is_stub(statement)
        )
        or (
            isinstance(statement, ast.Expr | ast.Return | ast.Assign)
            and _is_placeholder(statement.value)
        )
        for statement in function.body
    )


def _is_blank(value: ast.expr) -> bool:
    """Whether it is what a starter assigns to a variable that is still to be computed."""
    return isinstance(value, ast.Constant) and value.value in (None, ..., 0)


def _is_placeholder(value: ast.expr | None) -> bool:
    match value:
        case None | ast.Constant() | ast.Name():
            return True
        case ast.Tuple(items) | ast.List(items):
            return all(map(_is_placeholder, items))
        case ast.Call(ast.Attribute(attr=name) | ast.Name(name)):
            return name in _BLANK_ARRAYS
    return False
