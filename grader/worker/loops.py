"""Which names can decide when a ``while`` loop ends, by its text alone."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Iterator
from typing import Any

_IN_PLACE = ("append", "extend", "insert", "add", "pop", "remove", "reverse", "clear")
_WITH_ITERATOR = (ast.For, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_UNFOLLOWED = (ast.Yield, ast.YieldFrom, ast.Await, ast.Import, ast.ImportFrom)
_ORDERS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)


def names_of(*nodes: ast.AST) -> set[str]:
    return {n.id for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name)}


def lines_of(node: Any) -> range:
    return range(node.lineno, node.end_lineno + 1)


class Loop:
    """A loop, less the statements that only keep a tally: a count, a sum, a list of results."""

    def __init__(self, node: ast.While) -> None:
        self.node = node
        self.lines = range(node.lineno, lines_of(node.body[-1]).stop)
        self._nodes = [n for part in (node.test, *node.body) for n in ast.walk(part)]
        self.can_be_followed = not any(isinstance(n, _UNFOLLOWED) for n in self._nodes)
        is_empty = all(isinstance(part, (ast.Pass, ast.Continue)) for part in node.body)
        self.is_bare = is_empty and isinstance(node.test, ast.Constant) and bool(node.test.value)
        """Whether it is ``while True: pass``, which is one jump and so cannot be traced."""
        self.catches = any(isinstance(n, (ast.Try, ast.With)) for n in self._nodes)
        within = {n for i in self._nodes if isinstance(i, _WITH_ITERATOR) for n in lines_of(i)}
        self.checkpoints = {statement.lineno for statement in (node, *node.body)} - within
        """The lines at which the variables are all of its state: no ``for`` is under way."""
        self.written = {name for n in self._nodes for name in _written_by(n)}
        self.changed_in_place = {name for n in self._nodes for name in _changed_in_place(n)}

    def deciding(
        self, tallies: set[str], is_harmless: Callable[[ast.AST], bool], value_of: Any
    ) -> tuple[list[ast.AST], set[str]]:
        """The code that can bear on the loop's end, and those ``tallies`` that it never reads."""
        settled = {id(n) for n in self._nodes if tallies and self._is_settled(n, value_of)}

        def read(node: ast.AST) -> Iterator[str]:
            if isinstance(node, ast.Name):
                yield node.id
            elif id(node) not in settled:
                yield from (name for child in ast.iter_child_nodes(node) for name in read(child))

        while True:
            code = [self.node.test, *_beyond(self.node.body, tallies, is_harmless)]
            needed = {name for node in code for name in read(node)}
            if tallies.isdisjoint(needed):
                return code, tallies
            tallies = tallies - needed

    def _is_settled(self, node: ast.AST, value_of: Any) -> bool:
        """Whether it compares a counter with a bound that the counter only moves away from."""
        if not (isinstance(node, ast.Compare) and len(node.ops) == 1):
            return False
        sides = (node.left, node.comparators[0])
        for counter, other in (sides, sides[::-1]) if isinstance(node.ops[0], _ORDERS) else ():
            if isinstance(counter, ast.Name) and not names_of(other) & self.written:
                value, bound = value_of(counter), value_of(other)
                if value is not None and bound is not None and value != bound:
                    away = 1 if value > bound else -1
                    if self._only_moves(counter.id, value, away, value_of):
                        return True
        return False

    def _only_moves(self, name: str, value: float, direction: int, value_of: Any) -> bool:
        stores = sum(name in _written_by(n) for n in self._nodes)
        steps = [step for n in self._nodes if (step := _step_of(name, n))]
        for operator, amount in steps:
            size = None if names_of(amount) & self.written else value_of(amount)
            if size is None:
                return False
            if isinstance(operator, ast.Mult):
                # NumPy's integers overflow, and so change their sign.
                is_away = size >= 1 and value * direction > 0 and isinstance(value, (int, float))
            else:
                is_away = size * direction * (1 if isinstance(operator, ast.Add) else -1) >= 0
            if not is_away:
                return False
        return 0 < stores == len(steps)


def _step_of(name: str, node: ast.AST) -> tuple[ast.operator, ast.expr] | None:
    """The ``+`` and the ``h`` of ``name += h`` or ``name = name + h``."""
    parts: Any = None
    if isinstance(node, ast.AugAssign):
        parts = [node.target], node.op, node.value
    elif isinstance(node, ast.Assign) and isinstance(node.value, ast.BinOp):
        parts = [*node.targets, node.value.left], node.value.op, node.value.right
    if parts and all(getattr(part, "id", None) == name for part in parts[0]):
        return parts[1:] if isinstance(parts[1], (ast.Add, ast.Sub, ast.Mult)) else None
    return None


def _beyond(
    statements: Iterable[ast.stmt], tallies: set[str], is_harmless: Callable[[ast.AST], bool]
) -> Iterator[ast.AST]:
    """The code that does more than write to the tallies."""
    for statement in statements:
        if isinstance(statement, (ast.If, ast.For)):
            head: list[ast.AST] = (
                [statement.test]
                if isinstance(statement, ast.If)
                else [statement.target, statement.iter]
            )
            inner = list(_beyond([*statement.body, *statement.orelse], tallies, is_harmless))
            if inner or not all(_only_tallies(part, tallies, is_harmless) for part in head):
                yield from (*head, *inner)
        elif not isinstance(
            statement, (ast.Assign, ast.AugAssign, ast.Expr, ast.Pass)
        ) or not _only_tallies(statement, tallies, is_harmless):
            yield statement


def _only_tallies(code: ast.AST, tallies: set[str], is_harmless: Callable[[ast.AST], bool]) -> bool:
    for node in ast.walk(code):
        if written := list(_written_by(node)):
            if not tallies.issuperset(written):
                return False
        elif isinstance(getattr(node, "ctx", None), (ast.Store, ast.Del)):
            if not isinstance(node, (ast.Tuple, ast.List)):
                return False
        elif isinstance(node, ast.Call) and not is_harmless(node):
            return False
    return True


def _written_by(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        yield node.id
    elif not isinstance(node, ast.AugAssign):
        yield from _changed_in_place(node)


def _changed_in_place(node: ast.AST) -> Iterator[str]:
    target: ast.AST | None = None
    if isinstance(node, ast.AugAssign):
        target = node.target
    elif isinstance(node, ast.Subscript) and not isinstance(node.ctx, ast.Load):
        target = node.value
    elif isinstance(node, ast.Call) and getattr(node.func, "attr", None) in _IN_PLACE:
        target = node.func.value  # type: ignore[attr-defined]
    if isinstance(target, ast.Name):
        yield target.id
