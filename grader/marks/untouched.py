"""Tells a function that was left as the starter gave it from one that was attempted."""

import ast
from collections.abc import Mapping
from functools import lru_cache

from ..intake.submission import Submission
from ..sandbox.replies import Place


def is_unattempted(
    function: str, place: Place, submission: Submission, starter: Mapping[str, str]
) -> bool:
    """Whether the function at this place has the starter's body, or does nothing at all."""
    cells = (
        cell
        for source in submission.sources
        for cell in source.cells
        if (source.path, cell.number) == (place.file, place.cell)
    )
    lines = next((cell.text.split("\n") for cell in cells), [])[(place.line or 1) - 1 :]
    # Only this function is parsed: that is quicker, and the rest of the file may be broken.
    margin = (
        n for n, line in enumerate(lines) if n and line[:1].isalpha() and lines[n - 1][:1] != "@"
    )
    own = list(_functions("\n".join(lines[: next(margin, None)])).values())
    if not own:
        return False
    given = (_functions(text).get(function) for text in starter.values())
    return _substance(own[0].body) in ("", *(_substance(node.body) for node in given if node))


def starter_docstring(function: str, starter: Mapping[str, str]) -> str | None:
    given = (_functions(text).get(function) for text in starter.values())
    return next((ast.get_docstring(node) for node in given if node), None)


@lru_cache(maxsize=32)
def _functions(text: str) -> dict[str, ast.FunctionDef]:
    try:
        nodes = ast.parse(text).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return {}
    return {node.name: node for node in nodes if isinstance(node, ast.FunctionDef)}


def _substance(body: list[ast.stmt]) -> str:
    """A body without its docstring and placeholders."""
    kept = [
        statement
        for statement in body
        if not isinstance(statement, ast.Pass)
        and not (isinstance(statement, ast.Raise) and "NotImplemented" in ast.dump(statement))
        and not (isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant))
    ]
    if len(kept) == 1 and isinstance(kept[0], ast.Return):
        value = kept[0].value
        if value is None or (isinstance(value, ast.Constant) and value.value is None):
            return ""
    try:
        return "".join(map(ast.dump, kept))
    except RecursionError:
        return "long"
