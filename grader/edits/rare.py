"""The many less likely edits: another name or number, and something that was left out."""

import ast
import builtins
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from typing import Any

from ..intake.syntax import parse
from ..slips import changed
from ..worker.counting import FUNCTION, INTEGER, MATRIX, VECTOR
from .analogies import are_twins, renamed
from .common import Edits, called, negated, plus, swapped
from .grouping import other_nestings
from .scope import ARRAYS, NUMBERS, Scope

_OPTIONS: dict[str, list[tuple[str, Any]]] = {
    "meshgrid": [("indexing", "ij")],
    "vander": [("increasing", True)],
    "enumerate": [("start", 1)],
    **{name: [("k", 1), ("k", -1)] for name in ("diag", "triu", "tril")},
    "linspace": [("endpoint", False)],
    "norm": [("ord", 1e999), ("ord", 1), ("ord", 2)],
    **{name: [("order", "F")] for name in ("reshape", "ravel", "flatten")},
    **{name: [("dtype", "float")] for name in ("array", "asarray", "zeros_like", "full", "arange")},
    **{name: [("dtype", "complex")] for name in ("zeros", "ones", "empty", "eye", "identity")},
    **{name: [("ddof", 1)] for name in ("std", "var")},
}
_ALONG_AN_AXIS = ("sum", "mean", "max", "min", "norm", "prod", "cumsum", "stack", "concatenate")
_WORDS = {"ij": "xy", "xy": "ij", "F": "C", "C": "F", "left": "right", "right": "left"}
_FACTORS = (2, 3, 4, 6)
_AROUND = ("abs({})", "{}.T", "({})**2", "np.sqrt({})", "1 / ({})", "1 - ({})")
_AROUND_RARELY = ("int({})", "float({})", "str({})", "np.conj({})", "({} + 1) / 2", "2 * ({}) - 1")
_AROUND_ARRAYS = (
    *("len({})", "sum({})", "np.array({})", "{}.ravel()"),
    *("{}[::-1]", "{}[1:]", "{}[:-1]", "{}[1:-1]"),
)
_IDLE = 1.5
"""So much cheaper is an edit that uses a variable which nothing reads."""


class RareEdits:
    """For the nodes of one statement, which may use these ``names``."""

    def __init__(self, scope: Scope, names: list[str]) -> None:
        self._scope, self._names = scope, names

    def of_node(self, node: ast.AST, *, is_index: bool) -> Edits:
        match node:
            case ast.Name(name):
                yield from ((cost, _name(other)) for cost, other in self.alike(name))
                yield from self._of_name(node, is_index)
            case ast.Constant(bool()):
                pass
            case ast.Constant(int(value) | float(value)):
                yield from self._of_number(node, value, is_index)
            case ast.UnaryOp(ast.USub(), ast.Constant(int())) if is_index:
                yield from ((cost, _name(name)) for cost, name in self._holding({INTEGER}, 3))
            case ast.Constant(str(word)):
                others = [_WORDS[word]] if word in _WORDS else self._fields_like(word)
                yield from ((3, ast.Constant(other)) for other in others)
            case ast.Attribute(value, name):
                for other in self._fields_like(name):
                    yield 2.5, changed(node, attr=other)
                yield 4, value
            case ast.Subscript(value, index):
                yield 3.5, value
                if not isinstance(index, ast.Slice | ast.Tuple | ast.Name | ast.Constant):
                    yield from ((2.5, changed(node, slice=plus(index, n))) for n in (1, -1))
            case ast.Call():
                yield from self._of_call(node)
            case ast.Tuple(parts) | ast.List(parts) if len(parts) < 10:
                yield from self._of_list(node, "elts", parts)
            case ast.BinOp():
                yield from self._of_operation(node)

    def of_term(self, term: ast.expr, *, is_whole: bool) -> Edits:
        """What was left out of a product, or of the whole of a value or argument."""
        # A factor is rarely lost from where there is no other.
        extra = 0 if isinstance(term, ast.BinOp) else 0.5 if isinstance(term, ast.Call) else 1
        for cost, name in self._holding(NUMBERS, 3.5 + extra):
            yield cost, ast.BinOp(_name(name), ast.Mult(), term)
            yield cost, ast.BinOp(term, ast.Div(), _name(name))
            if is_whole:
                yield from ((cost + 1, ast.BinOp(term, op, _name(name))) for op in _SIGNS)
        for cost, name in self._holding(ARRAYS, 4.5 + extra):
            yield cost, ast.BinOp(_name(name), ast.Mult(), term)
            if is_whole:
                yield from ((cost + 1, ast.BinOp(term, op, _name(name))) for op in _SIGNS)
        is_number = self._scope.is_number(term)
        for cost, name in () if is_number else self._holding({MATRIX}, 4.5):
            yield cost, ast.BinOp(_name(name), ast.MatMult(), term)
        for cost, name in self._holding({FUNCTION}, 5) if is_whole else ():
            if 1 in self._scope.arity(name):
                yield cost, ast.Call(_name(name), [term], [])
        for factor in _FACTORS:
            cost = 3.5 + extra if factor > 2 else 4 if extra == 1 else 3
            yield cost, ast.BinOp(ast.Constant(factor), ast.Mult(), term)
            yield cost, ast.BinOp(term, ast.Div(), ast.Constant(factor))
        yield from self._each_around(3.5, _AROUND, term)
        yield 4.5, self._around("np.pi * {}", term)
        if is_whole:
            yield from ((3.5 + extra, plus(term, amount)) for amount in (1, -1))
            yield from self._each_around(4.5, _AROUND_RARELY, term)
            if not is_number:
                yield 3.5, self._around("np.linalg.inv({})", term)
                yield from self._each_around(4.5, _AROUND_ARRAYS, term)

    def of_factor(self, factor: ast.expr) -> Edits:
        """What was left out of one side of a product or quotient."""
        if not isinstance(factor, ast.Name):
            yield from self._each_around(3.5, _AROUND[:3], factor)
        yield from self._each_around(4.5, ("np.sqrt({})", "np.conj({})"), factor)
        if isinstance(factor, ast.Name) and self._scope.holds_only(factor.id, {INTEGER}):
            yield from self._each_around(4, ("{} + 0.5", "{} - 0.5"), factor)
        for cost, name in self._holding({FUNCTION}, 4.5):
            if self._scope.is_own(name):
                yield cost, ast.Call(_name(name), [factor], [])
        yield from ((4, plus(factor, amount)) for amount in (1, -1))

    def alike(self, name: str) -> Iterator[tuple[float, str]]:
        """The names that could stand in its place."""
        scope, kinds = self._scope, self._scope.kinds(name)
        if not kinds and not scope.is_own(name) and hasattr(builtins, name):
            return
        # Nothing else would read it, so the student would hardly have made it.
        cost = 4 if scope.is_own(name) and scope.reads[name] == 1 else 3
        if not kinds:
            yield from self._holding(NUMBERS | ARRAYS | {"other", FUNCTION}, 3, name)
        elif kinds <= NUMBERS | ARRAYS:
            yield from self._holding(kinds, cost, name)
            wider = (NUMBERS if kinds & NUMBERS else ARRAYS) - kinds
            yield from self._holding(wider, cost + 1, name)
        else:
            arity = set(scope.arity(name))
            others = self._holding(kinds, cost, name)
            yield from ((c, other) for c, other in others if arity.intersection(scope.arity(other)))

    def _holding(self, kinds: Any, cost: float, but: str = "") -> Iterator[tuple[float, str]]:
        for name in self._names:
            if name != but and self._scope.may_be(name, kinds):
                yield cost - max(_IDLE * self._scope.is_idle(name), are_twins(name, but) / 2), name

    def _of_name(self, node: ast.Name, is_index: bool) -> Edits:
        may_be = self._scope.may_be
        if may_be(node.id, {INTEGER}):
            yield from ((2.5, plus(node, amount)) for amount in (1, -1))
            yield from ((4, ast.Constant(number)) for number in (0, 1, -1))
            for cost, name in self._holding({VECTOR}, 4.5):
                yield cost, ast.Subscript(_name(name), node, ast.Load())
        if may_be(node.id, NUMBERS) and not is_index:
            yield 3.5, self._around("({})**2", node)
            yield 3.5, self._around("abs({})", node)
        if may_be(node.id, ARRAYS):
            yield 3.5, self._around("abs({})", node)
            yield from (
                (cost, ast.Subscript(node, _name(name), ast.Load()))
                for cost, name in self._holding({INTEGER}, 4.5)
            )
        if may_be(node.id, {MATRIX}):
            yield 2.5, self._around("{}.T", node)

    def _of_number(self, node: ast.expr, value: float, is_index: bool) -> Edits:
        near: list[float] = [
            value * 2,
            value / 2,
            value + 2,
            value - 2,
            0,
            1,
            2,
            *self._scope.numbers,
        ]
        far = [value * 3, value / 3, value * 4, value / 4, value * 10, value / 10, value**0.5]
        near += [value + 1, value - 1] if isinstance(value, float) else []
        for cost, numbers in ((2.5, near[:7]), (3, near[7:]), (3.5, far[: 6 + (value > 0)])):
            for number in numbers:
                if abs(number) < 1e15 and number != value:
                    if number == int(number):
                        yield cost, ast.Constant(int(number))
                    elif isinstance(value, float) or (value == 1 and not is_index):
                        yield cost, ast.Constant(float(f"{number:.12g}"))
        yield 2.5, negated(node)
        for cost, name in self._holding({INTEGER} if is_index else NUMBERS, 3.5):
            yield cost, _name(name)
            if is_index:
                yield from ((cost + 0.5, plus(_name(name), amount)) for amount in (1, -1))

    def _of_call(self, call: ast.Call) -> Edits:
        name, given = called(call), {keyword.arg for keyword in call.keywords}
        axes = [("axis", 0), ("axis", 1)] if name in _ALONG_AN_AXIS else []
        for option, value in (*_OPTIONS.get(name, ()), *axes):
            if option not in given:
                more = [*call.keywords, ast.keyword(option, ast.Constant(value))]
                yield 2.5, changed(call, keywords=more)
        if isinstance(call.func, ast.Attribute):
            yield 3, call.func.value
        yield from ((3, arg) for arg in call.args[:2] if not isinstance(arg, ast.Starred))
        yield from ((3, other) for other in other_nestings(call))
        if call.args[1:]:
            yield 3.5, changed(call, args=call.args[:-1])
        if name == "len":
            yield from ((2.5, plus(call, amount)) for amount in (1, -1))
        if len(call.args) < 10:
            yield from self._of_list(call, "args", call.args)

    def _of_list(self, node: ast.expr, field: str, parts: list[ast.expr]) -> Edits:
        """Two parts change places, or all of them lack the same thing, or are other names."""
        for first, second in combinations(range(len(parts)), 2):
            yield 3, changed(node, **{field: swapped(parts, first, second)})
        for start in range(len(parts) - 3):
            half = (len(parts) - start) // 2
            for size in range(2, half + 1):
                a, b, end = start + size, start + 2 * size, parts[start + 2 * size :]
                moved = [*parts[:start], *parts[a:b], *parts[start:a], *end]
                yield 3.5, changed(node, **{field: moved})
        if not 1 < len(parts) < 4 or any(isinstance(p, ast.Slice | ast.Starred) for p in parts):
            return
        for form in _AROUND[:4]:
            yield 4, changed(node, **{field: [self._around(form, part) for part in parts]})
        for cost, name in self._holding(NUMBERS, 4.5):
            for op in (ast.Mult(), ast.Div()):
                yield cost, changed(node, **{field: [ast.BinOp(p, op, _name(name)) for p in parts]})
        for amount in (1, -1):
            yield 4, changed(node, **{field: [plus(part, amount) for part in parts]})

    def _of_operation(self, node: ast.BinOp) -> Edits:
        yield from ((3, other) for other in other_nestings(node))
        if isinstance(node.op, ast.Pow):
            yield 2.5, node.left
            if not self._scope.is_number(node.left):
                yield 3, self._call("np.linalg.matrix_power", node.left, node.right)
        elif isinstance(node.op, ast.Div):
            yield 3, node.left
            if not self._scope.is_number(node.right):
                yield 4, self._call("np.linalg.solve", node.right, node.left)
                yield 4, self._call("np.linalg.inv", node.right)
        elif isinstance(node.op, ast.Mult):
            yield from ((3, node.left), (3, node.right))
            if not any(map(self._scope.is_number, (node.left, node.right))):
                yield 4, self._call("np.outer", node.left, node.right)
        elif isinstance(node.op, ast.MatMult):
            yield from ((3, node.left), (3, node.right))
            yield 3.5, self._call("np.linalg.solve", node.left, node.right)
        if isinstance(node.op, ast.Pow | ast.Mod | ast.FloorDiv):
            yield 3, changed(node, left=node.right, right=node.left)

    def _fields_like(self, word: str) -> list[str]:
        fields = self._scope.vocabulary.fields
        return [other for other in fields if other != word] if word in fields else []

    def _each_around(self, cost: float, forms: tuple[str, ...], node: ast.expr) -> Edits:
        for form in forms:
            if form != "{}.T" or not self._scope.is_number(node):
                yield cost, self._around(form, node)

    def _around(self, form: str, node: ast.expr) -> ast.expr:
        return _form(form, self._scope.vocabulary.numpy)(node)

    def _call(self, function: str, *args: ast.expr) -> ast.expr:
        return ast.Call(_name(self._scope.vocabulary.numpy + function[2:]), list(args), [])


_SIGNS = (ast.Add(), ast.Sub())


@cache
def _form(form: str, numpy: str) -> Callable[[ast.expr], ast.expr]:
    tree: Any = parse(form.format("_").replace("np.", f"{numpy}."))
    for node in ast.walk(tree):
        vars(node).pop("lineno", None)
    return lambda node: renamed(tree.body[0].value, {"_": node})


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())
