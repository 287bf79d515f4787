"""The one place where a worker compiles and runs student code."""

from __future__ import annotations
import __future__

import ast
import copy
import inspect
from collections.abc import Callable
from functools import cache
from types import CodeType
from typing import Any

Transform = Callable[[ast.Module, str], ast.Module]
"""Takes a tree, which it may change in place, and its file name. Returns the tree to run."""

# An annotation may name a package that is absent.
_LAZY_ANNOTATIONS = __future__.annotations.compiler_flag


def compile_code(
    code: str | ast.stmt, filename: str, transform: Transform | None = None, *, shows: bool = False
) -> CodeType:
    """Compile the text of a file or cell, or one of its statements, which stays as it is.

    With ``shows``, a statement hands its value to ``sys.displayhook``.
    """
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT | (0 if isinstance(code, str) else _LAZY_ANNOTATIONS)
    source: Any = code if isinstance(code, str) else ast.Module([code], [])
    if transform is not None:
        tree = ast.parse(source, filename) if isinstance(source, str) else copy.deepcopy(source)
        source = ast.fix_missing_locations(transform(tree, filename))
    source, mode = (ast.Interactive(source.body), "single") if shows else (source, "exec")
    compiled: CodeType = compile(source, filename, mode, flags, dont_inherit=True)
    return compiled


def run_code(code: CodeType, namespace: dict[str, Any]) -> None:
    result = eval(code, namespace)
    if code.co_flags & inspect.CO_COROUTINE:
        _event_loop().run_until_complete(result)


@cache
def _event_loop() -> Any:
    """One for all cells, since a later cell may await what an earlier one started."""
    import asyncio

    loop = asyncio.new_event_loop()
    asyncio.set_event_loop(loop)
    return loop
