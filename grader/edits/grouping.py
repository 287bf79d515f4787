"""The same terms, operators and functions, grouped in another way."""

import ast
from collections.abc import Callable, Iterator

from ..slips import changed

_SUMS = (ast.Add, ast.Sub)
_ASSOCIATIVE = {(a, b) for a, bs in [(ast.Add, _SUMS), (ast.Mult, (ast.Mult, ast.Div))] for b in bs}


def other_brackets(node: ast.AST) -> Iterator[ast.expr]:
    """The same terms and operators, with a bracket put in, taken out or moved."""
    match node:
        case ast.UnaryOp(ast.USub() | ast.Not() as sign, ast.BinOp(left) as inner):
            yield changed(inner, left=ast.UnaryOp(sign, left))
        case ast.Call(_, [ast.BinOp(left, op, right)], []):
            yield ast.BinOp(changed(node, args=[left]), op, right)
        case ast.BoolOp(op, [ast.BoolOp(inner_op, [*first, last]), *rest]):
            yield ast.BoolOp(inner_op, [*first, ast.BoolOp(op, [last, *rest])])
        case ast.BoolOp(op, [*rest, ast.BoolOp(inner_op, [first, *last])]):
            yield ast.BoolOp(inner_op, [ast.BoolOp(op, [*rest, first]), *last])
    if not isinstance(node, ast.BinOp):
        return
    left, op, right = node.left, node.op, node.right
    for head, between, tail in _cuts(left):
        if (type(between), type(op)) not in _ASSOCIATIVE:
            yield ast.BinOp(head, between, ast.BinOp(tail, op, right))
    if isinstance(right, ast.BinOp) and (type(op), type(right.op)) not in _ASSOCIATIVE:
        yield from _joined_to_start(left, op, right)
    if isinstance(left, ast.UnaryOp) and isinstance(op, (*_SUMS, ast.Pow)):
        yield ast.UnaryOp(left.op, changed(node, left=left.operand))
    if isinstance(left, ast.Call) and len(left.args) == 1:
        yield changed(left, args=[changed(node, left=left.args[0])])


def other_nestings(node: ast.expr) -> Iterator[ast.expr]:
    """A function is applied to each term or to their sum, and before or after another."""
    match node:
        case ast.Call(_, [ast.BinOp() as inner], []):
            for head, op, rest in _cuts(inner):
                yield ast.BinOp(changed(node, args=[head]), op, changed(node, args=[rest]))
        case ast.BinOp(ast.BinOp(left, op, right), ast.Pow()):
            yield ast.BinOp(changed(node, left=left), op, changed(node, left=right))
        case ast.BinOp(ast.Call(_, [left]) as call, op, ast.Call(_, [right])):
            yield changed(call, args=[ast.BinOp(left, op, right)])
        case ast.BinOp(ast.BinOp(left, ast.Pow()) as power, op, ast.BinOp(right, ast.Pow())):
            yield changed(power, left=ast.BinOp(left, op, right))
        case ast.BinOp(ast.Call(_, [inner]) as call, ast.Pow()):
            yield changed(call, args=[changed(node, left=inner)])
    if isinstance(node, ast.Call):
        for inner, outside in _operands(node):
            for innermost, inside in _operands(inner) if isinstance(inner, ast.Call) else ():
                yield inside(outside(innermost))


def _operands(call: ast.Call) -> Iterator[tuple[ast.expr, Callable[[ast.expr], ast.expr]]]:
    """What a call may be said to work on, each with the same call on something else."""
    if call.args and not isinstance(call.args[0], ast.Starred):
        yield call.args[0], lambda other: changed(call, args=[other, *call.args[1:]])
    if isinstance(method := call.func, ast.Attribute):
        yield method.value, lambda other: changed(call, func=changed(method, value=other))


def _cuts(node: ast.expr) -> Iterator[tuple[ast.expr, ast.operator, ast.expr]]:
    """Each way to read a chain such as ``a * b + c`` as a head, an operator and a rest."""
    if isinstance(node, ast.BinOp):
        yield node.left, node.op, node.right
        for head, op, rest in _cuts(node.left):
            yield head, op, changed(node, left=rest)


def _joined_to_start(head: ast.expr, op: ast.operator, chain: ast.expr) -> Iterator[ast.expr]:
    if isinstance(chain, ast.BinOp):
        yield changed(chain, left=ast.BinOp(head, op, chain.left))
        yield from (changed(chain, left=left) for left in _joined_to_start(head, op, chain.left))
