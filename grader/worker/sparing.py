"""Which top-level statements may take long, and are of no use to the functions that are marked."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable

from .statements import Statement, by_name

_LOOPS = (ast.For, ast.AsyncFor, ast.While, ast.comprehension, ast.Await)
_SLOW = re.compile(
    "matplotlib|pyplot|pylab|plt|sns|seaborn|plot|sleep|timeit|profile|animation", re.I
)
_AT_ONCE = ("print", "input", "open", "int", "float", "len")
_LARGE = 100
_FAR_REACHING = ({"sys", "path"}, {"chdir"}, {"globals"})
"""Without these, a later statement could fail through no fault of its own."""


def spared(statements: list[Statement], wanted: Iterable[str], *, one_file: bool) -> set[int]:
    """Their ids. What is plainly quick still runs, so that its errors are reported."""
    needed = _needed(statements, wanted, one_file)
    own = {name for s in statements if not s.imports for name in s.binds}
    plotting = {
        name for s in statements if s.imports and any(map(_SLOW.search, s.uses)) for name in s.binds
    }
    left_out: set[int] = set()
    unset: set[str] = set()
    for statement in statements:
        if id(statement) in needed or statement.imports or statement.node is None:
            continue
        runs = statement.defines or any(names <= statement.uses for names in _FAR_REACHING)
        if statement.uses & unset or not (runs or _is_quick(statement.node, own | plotting)):
            left_out.add(id(statement))
            unset |= statement.sets
    return left_out


def _needed(statements: list[Statement], wanted: Iterable[str], one_file: bool) -> set[int]:
    setters = by_name(statements, lambda statement: statement.sets)
    variables = {name for s in statements if not s.defines for name in s.sets}
    needed: set[int] = set()
    names = [*wanted, "*"]
    while names:
        for statement in setters.pop(names.pop(), ()):
            if id(statement) not in needed:
                needed.add(id(statement))
                uses = statement.uses
                if one_file and statement.node and uses & variables:
                    # A.T does not use a variable T.
                    uses = uses & {getattr(node, "id", "") for node in ast.walk(statement.node)}
                names += uses
    return needed


def _is_quick(statement: ast.stmt, costly: set[str]) -> bool:
    """Whether it has no loop, and calls only libraries, on small data that it spells out."""
    calls = may_be_large = False
    for node in ast.walk(statement):
        if isinstance(node, _LOOPS):
            return False
        calls |= isinstance(node, ast.Call) and getattr(node.func, "id", None) not in _AT_ONCE
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            may_be_large |= node.id in costly or bool(_SLOW.search(node.id))
        elif isinstance(node, ast.Attribute):
            may_be_large |= bool(_SLOW.search(node.attr))
        elif isinstance(node, ast.Constant) and isinstance(node.value, (int, float)):
            may_be_large |= node.value >= _LARGE
        may_be_large |= isinstance(node, ast.Pow)
    return not (calls and may_be_large)
