"""The one place where a worker compiles student code."""

from __future__ import annotations
import __future__

import ast
import copy
from collections.abc import Callable
from types import CodeType

Transform = Callable[[ast.Module, str], ast.Module]
"""Takes a tree, which it may change in place, and its file name. Returns the tree to run."""

# An annotation may name a package that is absent.
_LAZY_ANNOTATIONS = __future__.annotations.compiler_flag


def compile_code(
    code: str | ast.stmt, filename: str, transform: Transform | None = None
) -> CodeType:
    """Compile the text of a file or cell, or one of its statements, which stays as it is."""
    flags = 0 if isinstance(code, str) else _LAZY_ANNOTATIONS
    source = code if isinstance(code, str) else ast.Module([code], [])
    if transform is not None:
        tree = ast.parse(source, filename) if isinstance(source, str) else copy.deepcopy(source)
        source = ast.fix_missing_locations(transform(tree, filename))
    compiled: CodeType = compile(source, filename, "exec", flags, dont_inherit=True)
    return compiled
