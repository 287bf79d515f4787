"""A script as separate top-level statements, and which of them its functions need."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from types import CodeType

from .compiling import compile_code
from .ipython import RUN

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)
_STARTS_STATEMENT = re.compile(r"(?![\s#)\]}]|(else|elif|except|finally)\b).")
_DEFINES = re.compile(r"^\s?(?:def|class)\s+(\w+)|^(\w+)\s*=", re.MULTILINE)
_MOST_PIECES = 200


@dataclass
class Statement:
    line: int
    node: ast.stmt | None
    """None where it does not parse."""
    code: CodeType | SyntaxError
    binds: set[str]
    changes: set[str] = field(default_factory=set)
    """Names whose objects it may change in place."""
    uses: set[str] = field(default_factory=set)
    defines: bool = False
    """Whether it is an import, a function or a class."""
    imports: bool = False
    passes: set[str] = field(default_factory=set)
    """Names handed to a call whose result is dropped, which is there for what it does to them."""
    guarded: bool = False
    """Whether it stood under ``if __name__ == "__main__":``, which is not part of its code."""
    is_result: bool = False
    """Whether a notebook would show its value, as the last of the text."""

    @property
    def sets(self) -> set[str]:
        return self.binds if self.defines else self.binds | self.changes


def split_statements(text: str, filename: str) -> list[Statement]:
    """The statements of a script. A syntax error spoils only the one that it is in."""
    statements = []
    for line, piece, parsed in _pieces(text, filename):
        if isinstance(parsed, SyntaxError):
            # Assignments within a broken function are indented, so they do not match.
            names = {defined or assigned for defined, assigned in _DEFINES.findall(piece)}
            statements.append(Statement(line, None, parsed, names, defines=True))
        else:
            for node, guarded in _taken_apart(parsed.body):
                statements.append(_statement(node, filename))
                statements[-1].guarded = guarded
    if statements and isinstance(last := statements[-1].node, ast.Expr):
        rest = text.split("\n")[(last.end_lineno or 0) - 1].encode()[last.end_col_offset :]
        statements[-1].is_result = not (statements[-1].guarded or rest.lstrip().startswith(b";"))
    return statements


def add_effects_of_calls(statements: list[Statement]) -> None:
    """A statement may change whatever the student's functions that it calls may change."""
    variables = {name for s in statements if not s.defines for name in s.binds}
    for statement in statements:
        # Handing a function or a module to a call does not change it.
        statement.changes |= statement.passes & variables
    users = by_name(statements, lambda statement: statement.uses)
    definitions = [statement for statement in statements if statement.defines]
    for variable, waiting in by_name(definitions, lambda statement: statement.changes).items():
        while waiting:
            for user in (user for name in waiting.pop().binds for user in users.get(name, ())):
                if variable not in user.changes:
                    user.changes.add(variable)
                    waiting += [user] if user.defines else []


def keep_needed(statements: list[Statement], wanted: Iterable[str]) -> set[int]:
    """The ids of the definitions, and of the statements that set the global names they use."""
    kept = {id(s) for s in statements if s.defines or "*" in s.binds}
    setters = by_name(statements, lambda statement: statement.sets)
    names = [*wanted, *(name for s in statements if id(s) in kept for name in s.uses)]
    while names:
        for statement in setters.pop(names.pop(), ()):
            if id(statement) not in kept:
                kept.add(id(statement))
                names += statement.uses
    return kept


def by_name(
    statements: list[Statement], names: Callable[[Statement], set[str]]
) -> dict[str, list[Statement]]:
    index = defaultdict(list)
    for statement in statements:
        for name in names(statement):
            index[name].append(statement)
    return index


def names_in(code: CodeType) -> set[str]:
    """Every global or attribute name that the code, or any function within it, mentions."""
    inner = (names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _parse(text: str, filename: str, first_line: int) -> ast.Module | SyntaxError:
    try:
        return ast.parse("\n" * (first_line - 1) + text, filename)
    except SyntaxError as error:
        return error
    except (ValueError, RecursionError, MemoryError) as error:
        return SyntaxError(str(error), (filename, first_line, 1, ""))


def _pieces(text: str, filename: str) -> Iterator[tuple[int, str, ast.Module | SyntaxError]]:
    whole = _parse(text, filename, 1)
    if isinstance(whole, ast.Module):
        yield 1, text, whole
        return
    lines = text.split("\n")
    starts = [0, *(n for n, line in enumerate(lines) if n and _STARTS_STATEMENT.match(line))]
    starts.append(len(lines))
    first = 0
    while first < len(starts) - 1:
        # A line at the margin may lie within a string or brackets, so try longer pieces too.
        attempts = []
        for end in range(first + 1, min(first + _MOST_PIECES, len(starts))):
            piece = "\n".join(lines[starts[first] : starts[end]]) + "\n"
            parsed = _parse(piece, filename, starts[first] + 1)
            attempts.append((end, piece, parsed))
            if isinstance(parsed, ast.Module) or not _is_unfinished(piece, parsed):
                break
        swallowed = len(re.findall(r"^def ", piece, re.MULTILINE)) > 1
        if isinstance(parsed, SyntaxError) and (swallowed or _is_unfinished(piece, parsed)):
            end, piece, parsed = attempts[0]
        yield starts[first] + 1, piece, parsed
        first = end


def _is_unfinished(piece: str, error: SyntaxError) -> bool:
    last_line = piece.rstrip().rpartition("\n")[2]
    unclosed = re.search("never closed|triple-quoted|EOF", error.msg)
    return bool(unclosed) or last_line.startswith("@") or last_line.endswith("\\")


def _taken_apart(nodes: list[ast.stmt], guarded: bool = False) -> Iterator[tuple[ast.stmt, bool]]:
    """The smallest parts that can run alone, and whether each stood under the main guard."""
    for node in nodes:
        parts: list[ast.stmt] = [node]
        if isinstance(node, ast.Import):
            # "import numpy, seaborn" should bind numpy even where seaborn is absent.
            parts = [ast.Import([alias]) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parts = [ast.ImportFrom(node.module, [alias], node.level) for alias in node.names]
        elif isinstance(node, ast.If) and _is_main_guard(node.test):
            yield from _taken_apart(node.body, True)
            nothing: ast.stmt = ast.copy_location(ast.Pass(), node)
            parts = [ast.If(node.test, [nothing], node.orelse)] if node.orelse else []
        elif (timed := _exported_cell(node)) is not None:
            yield from _taken_apart(timed, guarded)
            parts = []
        yield from ((ast.copy_location(part, node), guarded) for part in parts)


def _is_main_guard(test: ast.expr) -> bool:
    if not (isinstance(test, ast.Compare) and [type(op) for op in test.ops] == [ast.Eq]):
        return False
    sides = (test.left, *test.comparators)
    names = any(isinstance(side, ast.Name) and side.id == "__name__" for side in sides)
    return names and any(getattr(side, "value", None) == "__main__" for side in sides)


def _exported_cell(node: ast.stmt) -> list[ast.stmt] | None:
    """The statements of ``exec("…")``, which is how a script holds a notebook's timed cell."""
    call = node.value if isinstance(node, ast.Expr) else None
    if not (isinstance(call, ast.Call) and getattr(call.func, "id", None) == "exec"):
        return None
    text = getattr(call.args[0], "value", None) if len(call.args) == 1 else None
    cell = _parse(text, "<cell>", 1) if isinstance(text, str) else None
    if not isinstance(cell, ast.Module):
        return None
    for inner in ast.walk(cell):
        ast.copy_location(inner, node)
    return cell.body


def _statement(node: ast.stmt, filename: str) -> Statement:
    binds = set(_bound_names(node))
    try:
        code = compile_code(node, filename)
    except SyntaxError as error:
        return Statement(node.lineno, node, error, binds, defines=True)
    changes, passes = _changed_names(node)
    if isinstance(node, ast.FunctionDef):
        inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
        local = {name for function in inner for name in function.co_varnames}
        changes, passes = changes - local, passes - local
    imports = isinstance(node, _IMPORTS)
    defines = imports or isinstance(node, _DEFINITIONS)
    if RUN in code.co_names:
        binds.add("*")
    return Statement(
        node.lineno, node, code, binds, changes, names_in(code), defines, imports, passes
    )


def _bound_names(statement: ast.stmt) -> Iterator[str]:
    waiting: list[ast.AST] = [statement]
    for node in waiting:
        if isinstance(node, _DEFINITIONS):
            yield node.name
        elif isinstance(node, ast.alias):
            yield node.asname or node.name.partition(".")[0]
        elif isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id
        elif not isinstance(node, (ast.Lambda, ast.comprehension)):
            waiting += ast.iter_child_nodes(node)


def _changed_names(statement: ast.AST) -> tuple[set[str], set[str]]:
    """The names that it stores into, and those that it hands to a call for its effect."""
    stored: list[ast.expr] = []
    passed: list[ast.expr] = []
    for node in ast.walk(statement):
        if isinstance(node, ast.Global):
            stored += [ast.Name(name) for name in node.names]
        elif isinstance(node, (ast.Attribute, ast.Subscript)) and isinstance(node.ctx, ast.Store):
            stored.append(node)
        elif isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
            parts = [call.func, *call.args, *(named.value for named in call.keywords)]
            passed += parts if getattr(call.func, "id", None) != "print" else []
    return set(_roots(stored)), set(_roots(passed))


def _roots(targets: list[ast.expr]) -> Iterator[str]:
    for target in targets:
        while isinstance(target, (ast.Attribute, ast.Subscript)):
            target = target.value
        if isinstance(target, ast.Name):
            yield target.id
