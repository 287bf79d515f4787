"""Looking at Python that may be broken, without running it."""

import ast
import re
import threading
import warnings
from contextlib import suppress

_LONGEST_PARSED = 1_000_000
_PARSING = threading.Lock()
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


def parse(text: str) -> ast.Module | int:
    """The syntax tree, or else the line at which parsing stopped."""
    if len(text) > _LONGEST_PARSED:
        return 0
    try:
        # Warnings are for such things as \int in a docstring.
        with _PARSING, warnings.catch_warnings(action="ignore"):
            # Some releases of Python 3.11 fail so if other code starts parsing in the meantime.
            with suppress(SystemError):
                return ast.parse(text)
            return ast.parse(text)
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
