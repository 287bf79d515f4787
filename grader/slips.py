"""The slips that a student could make in one expression."""

import ast
from collections.abc import Iterator
from typing import Any, TypeVar

_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div,),
    ast.Div: (ast.Mult, ast.FloorDiv),
    ast.FloorDiv: (ast.Mult,),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.MatMult: (ast.Mult,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
}
_ORDERED = (ast.Sub, ast.Div, ast.MatMult)
_PAIRS = ("sin cos", "min max", "zeros ones", "floor ceil", "tile repeat", "triu tril", "any all")
_CONFUSED = {a: b for pair in map(str.split, _PAIRS) for a, b in (pair, pair[::-1])}
_CONFUSED |= {"mean": "sum"}
_FORGOTTEN = ("abs", "fabs", "sqrt", "transpose", "conj", "sort", "sorted")
_BOUNDED = ("range", "arange")
_INERT_FIELDS = ("annotation", "returns", "decorator_list", "type_params", "format_spec", "pattern")
_INERT_NODES = (ast.Raise, ast.Assert)

Node = TypeVar("Node", bound=ast.AST)


def slips(node: ast.AST) -> Iterator[ast.AST]:
    """What could stand in this node's place. Its children have their own turn."""
    match node:
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (_number(value + 1), _number(value - 1))
        case ast.Constant(float(value)):
            yield ast.Constant(float(f"{1.1 * value:.12g}") or 1.0)
        case ast.Constant(complex() as value):
            yield _number(value * 2)
        case ast.UnaryOp(ast.USub() | ast.Not() | ast.Invert(), operand):
            yield operand
        case ast.BinOp(left, op, right):
            yield from _other_operators(node, op)
            if isinstance(op, _ORDERED):
                yield changed(node, left=right, right=left)
            # A term or a factor is left out.
            if isinstance(op, ast.Add | ast.Sub | ast.Mult | ast.Div) and not _is_number(right):
                yield left
            if isinstance(op, ast.Add | ast.Mult) and not _is_number(left):
                yield right
        case ast.BoolOp(op):
            yield from _other_operators(node, op)
        case ast.AugAssign(target, op, value):
            yield from _other_operators(node, op)
            yield ast.Assign([target], value, lineno=0)
        case ast.Compare(_, ops):
            for place, comparison in enumerate(ops):
                for other in _OPERATORS[type(comparison)]:
                    yield changed(node, ops=with_element(ops, place, other()))
        case ast.Attribute(value, "T"):
            yield value
        case ast.Subscript(_, index):
            yield from (changed(node, slice=other) for other in _other_indices(index))
        case ast.Call():
            yield from _other_calls(node)
        case ast.Return(ast.Name() | ast.Call() | ast.BinOp() | ast.Subscript() as result):
            yield ast.Return(ast.UnaryOp(ast.USub(), result))


def with_one_slip(node: ast.AST) -> Iterator[ast.AST]:
    yield from slips(node)
    for field, place, child in children(node):
        for other in with_one_slip(child):
            value = other if place is None else with_element(getattr(node, field), place, other)
            yield changed(node, **{field: value})


def children(node: ast.AST) -> Iterator[tuple[str, int | None, ast.AST]]:
    """Those that have a say in the result."""
    for field, value in ast.iter_fields(node):
        if field not in _INERT_FIELDS:
            for place, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(child, ast.AST) and not isinstance(child, _INERT_NODES):
                    yield field, place, child


def changed(node: Node, **fields: Any) -> Node:
    other = type(node).__new__(type(node))
    vars(other).update(vars(node), **fields)
    return other


def with_element(elements: list[Any], place: int, element: Any) -> list[Any]:
    return [*elements[:place], element, *elements[place + 1 :]]


def _other_operators(node: ast.AST, op: ast.AST) -> Iterator[ast.AST]:
    return (changed(node, op=other()) for other in _OPERATORS.get(type(op), ()))


def _other_indices(index: ast.expr) -> Iterator[ast.expr]:
    match index:
        case ast.Name():
            yield from _off_by_one(index)
        case ast.Slice(lower, upper):
            for other in _off_by_one(lower) if lower else [_number(1)]:
                yield changed(index, lower=other)
            for other in _off_by_one(upper) if upper else [_number(-1)]:
                yield changed(index, upper=other)
        case ast.Tuple(parts):
            if len(parts) > 1:
                yield changed(index, elts=[parts[1], parts[0], *parts[2:]])
            for place, part in enumerate(parts):
                for other in _other_indices(part):
                    yield changed(index, elts=with_element(parts, place, other))


def _other_calls(call: ast.Call) -> Iterator[ast.expr]:
    function, args = call.func, call.args
    field = "attr" if isinstance(function, ast.Attribute) else "id"
    name = getattr(function, field, "")
    if name in _CONFUSED:
        yield changed(call, func=changed(function, **{field: _CONFUSED[name]}))
    if any(isinstance(arg, ast.Starred) for arg in args):
        return
    if name in _FORGOTTEN and args:
        yield args[0]
    if name in _BOUNDED:
        for place, bound in enumerate(args[:2]):
            for other in _off_by_one(bound):
                yield changed(call, args=with_element(args, place, other))
    elif len(args) > 1:
        yield changed(call, args=[args[1], args[0], *args[2:]])


def _off_by_one(bound: ast.expr) -> list[ast.expr]:
    """Nothing for ``3`` or ``n - 1``, whose constants are changed anyway."""
    shifted = isinstance(bound, ast.BinOp) and isinstance(bound.op, ast.Add | ast.Sub)
    if _is_number(bound) or (shifted and _is_number(getattr(bound, "right", bound))):
        return []
    return [ast.BinOp(bound, op, ast.Constant(1)) for op in (ast.Add(), ast.Sub())]


def _is_number(node: ast.expr) -> bool:
    return isinstance(node.operand if isinstance(node, ast.UnaryOp) else node, ast.Constant)


def _number(value: complex) -> ast.expr:
    return ast.UnaryOp(ast.USub(), ast.Constant(-value)) if value.real < 0 else ast.Constant(value)
