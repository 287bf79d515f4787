"""What an author's code may do to its surroundings, as far as its text shows."""

import ast
import re
from collections.abc import Iterable, Iterator

from ..intake.syntax import DEFINITIONS, called_name

_WRITES = re.compile(
    r"save.*|to_(csv|excel|json|pickle)|tofile|write_(text|bytes)|\w+write|mkdir|makedirs"
)
_GAP = re.compile(r"\{[^{}]*\}|%[\d.]*[a-z]")


def is_main_guard(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and "__name__" in ast.unparse(node.test)


def calls_on_import(statements: list[ast.stmt]) -> Iterator[ast.Call]:
    """Those in a script's top-level code, and in the definitions that this calls."""
    unused = {node.name: node for node in statements if isinstance(node, DEFINITIONS)}
    waiting = [s for s in statements if not isinstance(s, DEFINITIONS) and not is_main_guard(s)]
    for statement in waiting:
        for node in ast.walk(statement):
            if isinstance(node, ast.Call):
                yield node
                if called_name(node) in unused:
                    waiting.append(unused.pop(called_name(node)))


def leaves_a_trace(call: ast.Call) -> bool:
    """Whether it changes the working directory, or writes to a file that it names there."""
    is_named = bool(path_patterns([call.func, *call.args[:1]], relative=True))
    return called_name(call) == "chdir" or (is_named and writes_a_file(call))


def writes_a_file(call: ast.Call) -> bool:
    if called_name(call) != "open":
        return bool(_WRITES.fullmatch(called_name(call)))
    given = [*call.args, *(keyword.value for keyword in call.keywords)]
    return any(re.fullmatch(r"'[wax][bt+]*'", ast.unparse(argument)) for argument in given)


def path_patterns(nodes: Iterable[ast.AST], *, relative: bool = False) -> set[str]:
    """Each text that could be a path, with ``*`` for what is computed.

    With ``relative``, only those that start a path, unlike the ``"data"`` in ``HERE / "data"``.
    """
    found = set()
    waiting = list(nodes)
    for node in waiting:
        pattern = _pattern(node).replace("\\", "/").removeprefix("./")
        if re.search(r"\w", pattern) and "\n" not in pattern and len(pattern) < 200:
            found.add(pattern)
        match node:
            case ast.BinOp(left, ast.Div(), right) if relative:
                waiting += [left] if _pattern(right) != "*" else [left, right]
            case ast.Call(_, [first, *rest]) if relative and called_name(node) == "join":
                is_here = isinstance(first, ast.Constant) and first.value == "."
                waiting += rest if is_here or "getcwd" in ast.unparse(first) else [first]
            case _:
                waiting += ast.iter_child_nodes(node)
    return found


def _pattern(node: ast.AST) -> str:
    match node:
        case ast.Constant(str(text)):
            return _GAP.sub("*", text)
        case ast.JoinedStr(parts):
            return "".join(map(_pattern, parts))
        case ast.BinOp(left, ast.Add(), right):
            return (_pattern(left) + _pattern(right)).replace("**", "*")
    return "*"
