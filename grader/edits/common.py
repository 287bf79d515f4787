"""The likeliest edits to one node. An edit costs more the rarer the slip that it would undo."""

import ast
import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from ..slips import changed, slips, with_element
from .grouping import other_brackets

Edits = Iterator[tuple[float, ast.AST]]

_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Mult: (ast.MatMult,),
    ast.FloorDiv: (ast.Div, ast.Mod),
    ast.Div: (ast.Mod,),
}
_CONFUSED = [
    "add subtract", "dot multiply outer cross", "sum mean prod cumsum max", "sin cos tan",
    "exp log log10 log2", "zeros ones eye empty", "floor ceil round", "int round float",
    "min max argmin argmax", "minimum maximum", "hstack vstack column_stack", "append extend",
    "real imag", "sqrt square", "inv pinv", "lower upper", "islower isupper", "eig eigh",
    "radians degrees", "find index count", "sinh cosh tanh", "arcsin arccos arctan", "std var",
]  # fmt: skip
_COMPARISONS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)


def common_edits(node: ast.AST) -> Edits:
    """The audit's slips, since most undo one another, and the reverses of the rest."""
    for other in slips(node):
        if _has_idle_one(other):
            yield 2.5, other
        elif not isinstance(other, ast.Return):
            drops_a_term = isinstance(node, ast.BinOp) and other in (node.left, node.right)
            yield 1.5 if drops_a_term else 1, other
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        yield 1, ast.BinOp(node.right, ast.Div(), node.left)
    match node:
        case ast.AugAssign(_, ast.Add() | ast.Mult() as op):
            yield 1.5, changed(node, op=ast.Mult() if isinstance(op, ast.Add) else ast.Add())
        case ast.BinOp(_, op) | ast.AugAssign(_, op):
            yield from ((2, changed(node, op=other())) for other in _OPERATORS.get(type(op), ()))
        case ast.Compare(_, ops):
            for place, comparison in enumerate(ops):
                for kind in _COMPARISONS if isinstance(comparison, _COMPARISONS) else ():
                    if not isinstance(comparison, kind):
                        yield 2, changed(node, ops=with_element(ops, place, kind()))
        case ast.BoolOp(_, values):
            for place in range(len(values)):
                rest = [*values[:place], *values[place + 1 :]]
                yield 2, changed(node, values=rest) if rest[1:] else rest[0]
        case ast.Tuple(parts) | ast.List(parts) if len(parts) < 10:
            for place in range(len(parts) - 1):
                yield 1.5, changed(node, elts=swapped(parts, place, place + 1))
        case ast.Attribute(_, name):
            yield from ((1.5, changed(node, attr=other)) for other in _confused_with(name))
        case ast.Slice(lower, upper, None):
            for n in (1, -1):
                yield 1.5, changed(node, lower=_shifted(lower, n), upper=_shifted(upper, n))
        case ast.IfExp(_, body, orelse):
            yield 1.5, changed(node, body=orelse, orelse=body)
        case ast.Call(_, _, keywords):
            for dropped in keywords:
                yield 1.5, changed(node, keywords=[k for k in keywords if k is not dropped])
            for name in _confused_with(getattr(node.func, "id", "")):
                yield 1.5, changed(node, func=ast.Name(name, ast.Load()))
            yield from _other_ranges(node)
        case ast.Constant(float(value)) if 0 < value < 100:
            yield from ((1.5, exact) for exact in _unrounded(value))
        case ast.Constant("True" | "False" | "None" as word):
            yield 1, ast.Constant({"True": True, "False": False}.get(word))
    yield from ((1.5, other) for other in other_brackets(node))


def _has_idle_one(node: ast.AST) -> bool:
    """Nobody means to write ``1 * n``, so ``1 / n`` is seldom a slip for it."""
    match node:
        case ast.BinOp(ast.Constant(1), ast.Mult()) | ast.BinOp(
            _, ast.Mult() | ast.Div(), ast.Constant(1)
        ):
            return True
    return False


def swapped(parts: list[Any], first: int, second: int) -> list[Any]:
    return with_element(with_element(parts, first, parts[second]), second, parts[first])


def plus(node: ast.expr, amount: int) -> ast.expr:
    """``n - 1`` plus 1 is ``n``."""
    match node:
        case ast.Constant(int(value)) if value + amount >= 0:
            return ast.Constant(value + amount)
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, ast.Constant(int(value))):
            node, amount = left, amount + (value if isinstance(op, ast.Add) else -value)
    if not amount:
        return node
    return ast.BinOp(node, ast.Add() if amount > 0 else ast.Sub(), ast.Constant(abs(amount)))


def negated(node: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.USub(), node)


def called(call: ast.Call) -> str:
    """The last name of the function."""
    return getattr(call.func, "attr", getattr(call.func, "id", ""))


@cache
def _confused_with(name: str) -> tuple[str, ...]:
    groups = (group for group in map(str.split, _CONFUSED) if name in group)
    return tuple(dict.fromkeys(other for group in groups for other in group if other != name))


def _unrounded(value: float) -> Iterator[ast.expr]:
    """What 0.333 or 3.14 stands for."""
    fraction = Fraction(value).limit_denominator(36)
    if 0 < abs(fraction - value) < 0.011 * value:
        yield ast.BinOp(
            ast.Constant(fraction.numerator), ast.Div(), ast.Constant(fraction.denominator)
        )
    for exact in (math.pi, math.e, math.tau, 2**0.5, 3**0.5, 3**-0.5, 0.6**0.5, 180 / math.pi):
        if 0 < abs(exact - value) < 0.011 * value:
            yield ast.Constant(exact)


def _shifted(bound: ast.expr | None, amount: int) -> ast.expr | None:
    """A slice's bound, where one that is left out counts as 0."""
    match bound:
        case ast.UnaryOp(ast.USub(), ast.Constant(1)) if amount == 1:
            return None
        case ast.UnaryOp(ast.USub(), size):
            return negated(plus(size, -amount))
    return plus(bound or ast.Constant(0), amount)


def _other_ranges(call: ast.Call) -> Edits:
    if called(call) in ("range", "arange") and 0 < len(call.args) < 3:
        start, stop = [ast.Constant(0), *call.args][-2:]
        yield 1.5, changed(call, args=[plus(start, 1), plus(stop, 1)])
        yield 1.5, changed(call, args=[plus(start, -1), plus(stop, -1)])
        yield 1.5, changed(call, args=[stop] if call.args[1:] else [plus(start, 1), stop])
