"""Edits that take their cue from the student's own code: its like names, terms and phrases."""

import ast
from collections.abc import Callable, Iterator
from itertools import combinations, pairwise, product
from typing import Any

from ..slips import changed, with_element
from .common import Edits
from .scope import ARRAYS, NUMBERS, Scope

Alike = Callable[[str], Iterator[tuple[float, str]]]
"""Gives the names that could stand in the place of one, each with its cost."""

_CONNECTIVES = (ast.BitAnd(), ast.BitOr())
_TWINS = ("12", "01", "23", "xy", "ij", "jk", "uv", "ab", "lr")
_MOST_PHRASES = 8


class Analogies:
    """For the nodes of one statement, which may use these ``names``."""

    def __init__(self, scope: Scope, names: list[str]) -> None:
        self._scope, self._names = scope, names

    def renamings(self, node: ast.AST, alike: Alike) -> Edits:
        """A name is wrong wherever it stands, or two are, or two have changed places."""
        # It was copied from its twin, and x1 and y1 were left for x2 and y2.
        yield from ((2.5, renamed(node, names)) for names in self._twins(node))
        used = [n.id for n in ast.walk(node) if isinstance(n, ast.Name)]
        own = [name for name in self._names if name in used and self._scope.is_own(name)]
        for name in own:
            for cost, other in alike(name) if used.count(name) > 1 else ():
                yield cost + 0.5, renamed(node, {name: other})
        kinds = self._scope.kinds
        neighbours = [pair for pair in pairwise(self._names) if kinds(pair[0]) == kinds(pair[1])]
        for a, b in combinations(own[:10], 2):
            if kinds(a) == kinds(b):
                yield 3, renamed(node, {a: b, b: a})
        pairs = [(a, b) for a, b in neighbours if a in own and b in own]
        touched = [(a, b) for a, b in neighbours if a in own or b in own]
        for (a, b), (c, d) in product(pairs, touched):
            if len({a, b, c, d}) == 4:
                yield 4.5, renamed(node, {a: b, b: a, c: d, d: c})
        for a, b in pairs or combinations(own[:4], 2):
            for c, d in neighbours:
                if kinds(a) == kinds(c) and (a, b) != (c, d):
                    yield 4.5, renamed(node, {a: c, b: d})

    def of_whole(self, node: ast.expr) -> Edits:
        """A term or a condition was left out that is like one which is there."""
        match node:
            case ast.BoolOp(_, values):
                for cost, like in self._like(values[-2:]):
                    yield cost, changed(node, values=[*values, like])
            case ast.Compare():
                for cost, like in self._like([node]):
                    yield from ((cost, ast.BinOp(node, op, like)) for op in _CONNECTIVES)
            case ast.BinOp(left, ast.BitAnd() | ast.BitOr() | ast.Add() | ast.Sub() as op, right):
                if not isinstance(right, ast.Name | ast.Constant):
                    last = getattr(left, "right", left) if _is_like(left, op) else left
                    for cost, like in self._like([last, right]):
                        yield cost, ast.BinOp(node, op, like)
            case ast.BinOp(_, ast.Mult() | ast.Pow()) | ast.Call():
                for cost, like in self._like([node]):
                    yield cost, ast.BinOp(node, ast.Add(), like)
                    yield cost + 0.5, ast.BinOp(node, ast.Sub(), like)

    def of_value(self, value: ast.expr, statement: ast.stmt) -> Edits:
        """It lacks a factor or a term that is more than a name, such as an entry of an array."""
        phrases, scope = self._phrases(value), self._scope
        names = [ast.Name(n, ast.Load()) for n in self._names if scope.may_be(n, NUMBERS | ARRAYS)]
        # What nothing reads may belong to a term that was left out.
        for idle in [name for name in names if scope.is_idle(name.id)][:2]:
            for other, op in product([*names, *phrases], (ast.Add(), ast.Sub())):
                yield 4.5, ast.BinOp(value, op, ast.BinOp(idle, ast.Mult(), other))
        for phrase in phrases:
            yield 4.5, ast.BinOp(phrase, ast.Mult(), value)
            yield 5, ast.BinOp(value, ast.Div(), phrase)
        match statement:
            case ast.Assign([ast.Subscript(_, index)]) | ast.AugAssign(ast.Subscript(_, index)):
                for name in self._names:
                    if self._scope.may_be(name, ARRAYS):
                        entry = ast.Subscript(ast.Name(name, ast.Load()), index, ast.Load())
                        yield 4.5, ast.BinOp(entry, ast.Mult(), value)

    def _twins(self, node: ast.AST) -> Iterator[dict[str, str]]:
        """Each way to change the same letter in several names."""
        used = _names_in(node)
        for a, b in map(list, _TWINS):
            for old, new in ((a + b, b + a), (a, b), (b, a)):
                others = {name: name.translate(str.maketrans(old, new)) for name in used}
                names = {k: v for k, v in others.items() if k != v and v in self._names}
                if len(names) > 1:
                    yield names

    def _like(self, parts: list[ast.expr]) -> Iterator[tuple[float, ast.expr]]:
        scope = self._scope
        for part in parts:
            yield from ((3.5, renamed(part, names)) for names in self._twins(part))
            used = _names_in(part)
            for name in filter(scope.is_own, used):
                for other in self._names:
                    if other not in used and scope.kinds(other) == scope.kinds(name):
                        is_likely = scope.is_idle(other) or are_twins(name, other)
                        yield 3.5 if is_likely else 5, renamed(part, {name: other})

    def _phrases(self, value: ast.expr) -> list[ast.expr]:
        """The nearest that could be worked out here."""
        usable = (
            phrase
            for phrase in self._scope.phrases
            if all(n in self._names or not self._scope.is_own(n) for n in _names_in(phrase))
        )
        return sorted(usable, key=lambda p: abs(p.lineno - value.lineno))[:_MOST_PHRASES]


def are_twins(first: str, second: str) -> bool:
    """As ``x1`` and ``y1`` are."""
    if len(first) != len(second):
        return False
    letters = ["".join(sorted(pair)) for pair in zip(first, second, strict=True)]
    return [pair in _TWINS for pair in letters if pair[0] != pair[1]] == [True]


def renamed(node: Any, names: dict[str, Any]) -> Any:
    """A copy with these names, or nodes, in place of others. It shares what does not change."""
    if isinstance(node, ast.Name):
        other = names.get(node.id, node)
        return ast.Name(other, ast.Load()) if isinstance(other, str) else other
    fields: dict[str, Any] = {}
    for field, value in ast.iter_fields(node):
        for place, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(child, ast.AST) and (new := renamed(child, names)) is not child:
                so_far = fields.get(field, value)
                fields[field] = new if place is None else with_element(so_far, place, new)
    return changed(node, **fields) if fields else node


def _is_like(node: ast.expr, op: ast.operator) -> bool:
    return type(getattr(node, "op", None)) is type(op)


def _names_in(node: ast.AST) -> list[str]:
    return list(dict.fromkeys(n.id for n in ast.walk(node) if isinstance(n, ast.Name)))
