"""The conditions in the reference, and their mutants, such as ``x <= 0`` for ``x < 0``.

A mutant is worked out beside the real condition and never decides what runs. So it cannot loop for
ever, fill the memory, or spoil a value that the reference keeps.
"""

import ast
import builtins
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from types import CodeType, FrameType
from typing import Any

import numpy as np

from ..intake.syntax import tree_of
from ..slips import with_one_slip

_MOST_MUTANTS = 24
_LONGEST = 200
_PURE = frozenset({"abs", "len", "min", "max", "sum", "any", "all", "int", "float", "sqrt", "norm"})
_PLAIN = (bool, int, float, complex, np.generic, type(None))
_SIZED = (str, list, tuple, set, frozenset, dict, range)
_HARMLESS = (
    *(ast.Compare, ast.BoolOp, ast.UnaryOp, ast.Name, ast.Constant, ast.Attribute, ast.Subscript),
    *(ast.Slice, ast.Tuple, ast.List, ast.expr_context, ast.cmpop, ast.boolop, ast.unaryop),
    ast.operator,
)


class Condition:
    def __init__(self, node: ast.expr) -> None:
        self._node = node
        self._names = sorted({n.id for n in ast.walk(node) if isinstance(n, ast.Name)})
        self.column = node.col_offset

    @cached_property
    def versions(self) -> list[CodeType]:
        """The real one, and then the mutants."""
        nodes: list[Any] = [self._node, *filter(_is_harmless, with_one_slip(self._node))]
        with warnings.catch_warnings(action="ignore"):
            trees = (ast.fix_missing_locations(ast.Expression(n)) for n in nodes[:_MOST_MUTANTS])
            return [compile(tree, "<condition>", "eval") for tree in trees]

    def scope(self, frame: FrameType) -> dict[str, Any] | None:
        """The values of its names. None unless all are plain data, which a look cannot change."""
        own, shared, scope = frame.f_locals, frame.f_globals, {}
        for name in self._names:
            if name in own or name in shared:
                scope[name] = value = own[name] if name in own else shared[name]
                if not _is_plain(value):
                    return None
            elif not hasattr(builtins, name):
                return None
        return scope

    def outcome(self, version: int, scope: dict[str, Any]) -> Any:
        """A truth value, a list of them, or None if it cannot be worked out."""
        try:
            value = eval(self.versions[version], scope)
            return value.tolist() if isinstance(value, np.ndarray) else bool(value)
        except Exception:
            return None


@lru_cache(32)
def conditions_in(source: str) -> Mapping[int, list[Condition]]:
    """By the line on which each starts."""
    found = defaultdict(list)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = tree_of(source)
    except SyntaxError:
        return {}
    for node in _outermost(tree):
        found[node.lineno].append(Condition(node))
    return dict(found)


def _outermost(node: ast.AST) -> Iterator[ast.expr]:
    if isinstance(node, ast.Compare | ast.BoolOp) and _is_harmless(node):
        yield node
    elif not isinstance(node, ast.Assert):
        for child in ast.iter_child_nodes(node):
            yield from _outermost(child)


def _is_harmless(expression: ast.AST) -> bool:
    """Whether it changes nothing, and takes little time whatever the numbers in it."""
    for node in ast.walk(expression):
        match node:
            case ast.Call(ast.Name(name) | ast.Attribute(_, name)):
                is_harmless = name in _PURE
            case ast.BinOp(_, ast.Pow() | ast.LShift(), right):
                is_harmless = isinstance(right, ast.Constant)
            case ast.BinOp(left, _, right):
                is_harmless = not any(map(_is_written_sequence, (left, right)))
            case _:
                is_harmless = isinstance(node, _HARMLESS)
        if not is_harmless:
            return False
    return True


def _is_written_sequence(node: ast.expr) -> bool:
    return isinstance(getattr(node, "value", None), str) or isinstance(node, ast.List | ast.Tuple)


def _is_plain(value: Any) -> bool:
    if type(value) is np.ndarray:
        return value.size <= _LONGEST
    if type(value) in _SIZED:
        return len(value) <= _LONGEST
    return isinstance(value, _PLAIN) or value is np or value is math
