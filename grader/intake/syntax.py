"""Looking at Python that may be broken, without running it."""

import ast
import re
import threading
import warnings
from contextlib import suppress

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_LONGEST_PARSED = 1_000_000
_PARSING = threading.RLock()
_TOKEN = re.compile(
    r"""
      '{3} (?: [^'\\]++ | \\. | '(?!'') )*+ (?:'{3})?
    | "{3} (?: [^"\\]++ | \\. | "(?!"") )*+ (?:"{3})?
    | ' (?: [^'\\\n]++ | \\. )*+ '?
    | " (?: [^"\\\n]++ | \\. )*+ "?
    | \#[^\n]* | \\\n | [][(){}\n]
    """,
    re.VERBOSE | re.DOTALL,
)


def tree_of(text: str) -> ast.Module:
    """``ast.parse`` for code that threads may reach.

    Some releases of Python 3.11 raise SystemError when two threads parse at once.
    """
    # Warnings are for such things as \int in a docstring.
    with _PARSING, warnings.catch_warnings(action="ignore"):
        # A library may parse without the lock.
        with suppress(SystemError):
            return ast.parse(text)
        return ast.parse(text)


def expression_in(text: str) -> ast.expr:
    statements = tree_of(text.lstrip()).body
    if len(statements) != 1 or not isinstance(statements[0], ast.Expr):
        raise SyntaxError("not one expression")
    return statements[0].value


def parse(text: str) -> ast.Module | int:
    """The syntax tree, or else the line at which parsing stopped."""
    if len(text) > _LONGEST_PARSED:
        return 0
    try:
        return tree_of(text)
    except SyntaxError as error:
        return error.lineno or 0
    except (ValueError, RecursionError, MemoryError):
        return 0


def statement_end(text: str, start: int) -> int:
    """Where the logical line that begins at ``start`` ends: at its newline, or with the text."""
    depth = 0
    for token in _TOKEN.finditer(text, start):
        first = text[token.start()]
        if first in "([{":
            depth += 1
        elif first in ")]}":
            depth -= 1
        elif first == "\n" and depth <= 0:
            return token.start()
    return len(text)


def called_name(call: ast.Call) -> str:
    """``solve`` for both ``solve(A, b)`` and ``np.linalg.solve(A, b)``."""
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")
