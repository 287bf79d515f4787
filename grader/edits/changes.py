"""Every small change that could fix a piece of a student's code."""

import ast
import builtins
import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from ..intake.syntax import parse
from ..slips import changed, children, with_one_slip
from ..worker.counting import FUNCTION
from .analogies import Analogies
from .common import Edits, called, common_edits, negated
from .moves import moves
from .rare import RareEdits
from .scope import ARRAYS, NUMBERS, Scope
from .sites import Change, Site, operator_at, placed

_SIZES = ("range", "zeros", "ones", "eye", "empty", "reshape", "identity", "len", "enumerate")
_RETYPED: dict[type, tuple[bytes, ...]] = {
    ast.Add: (b"*",),
    ast.Sub: (b"* -",),
    ast.Mult: (b"+", b"-", b"**"),
    ast.Pow: (b"*",),
    ast.BitXor: (b"**",),
}


def moves_of(sites: list[Site]) -> Iterator[Change]:
    """Changes of one unit's layout. They may touch statements that never ran."""
    by_node = {site.node: site for site in sites}
    for cost, node, splice in moves(sites[0].unit) if sites else ():
        if node in by_node:
            yield Change(by_node[node], cost, node, splice)


def common_changes(site: Site) -> Iterator[Change]:
    node = site.node
    yield from placed(site, node, _of_statement(site))
    for part, role in _parts(site):
        if isinstance(part, ast.JoinedStr):
            # Before Python 3.12, what is within an f-string has no true position.
            yield from placed(site, part, ((1, other) for other in with_one_slip(part)))
            continue
        yield from placed(site, part, common_edits(part))
        if isinstance(part, ast.BinOp):
            yield from _retyped(site, part)
        elif isinstance(part, ast.Name | ast.Constant):
            yield from placed(site, part, _misspelt(site, part))
        yield from placed(site, part, _other_notation(site.scope, part))
        if role == "value" and isinstance(part, ast.expr):
            is_entry = isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Subscript)
            yield Change(site, 1.5 if is_entry else 2, part, negated(part))
    if isinstance(node, ast.If | ast.While):
        yield Change(site, 2, node.test, ast.UnaryOp(ast.Not(), node.test))


def rare_changes(site: Site) -> Iterator[Change]:
    names = site.scope.names(site.lines[0], site.lines[-1])
    rare, analogies = RareEdits(site.scope, names), Analogies(site.scope, names)
    # What is appended is as much a statement's value as what is assigned.
    handed = getattr(site.node.value, "args", [])[-1:] if isinstance(site.node, ast.Expr) else []
    for part, role in _parts(site):
        if isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load):
            others = ((cost, ast.Name(name, ast.Load())) for cost, name in rare.alike(part.id))
            yield from placed(site, part, others)
        elif isinstance(part, ast.expr) and not isinstance(part, ast.JoinedStr):
            if role != "library":
                yield from placed(site, part, rare.of_node(part, is_index=role == "index"))
            if role in ("value", "whole", "term"):
                yield from placed(site, part, rare.of_term(part, is_whole=role != "term"))
                yield Change(site, 3, part, negated(part))
            elif role == "factor":
                yield from placed(site, part, rare.of_factor(part))
            if role in ("value", "whole") or part is getattr(site.node, "test", None):
                yield from placed(site, part, analogies.of_whole(part))
            if role == "value" or part in handed:
                yield from placed(site, part, analogies.of_value(part, site.node))
            if isinstance(part, ast.BoolOp | ast.BinOp):
                yield from placed(site, part, _same_slip_twice(part))
    is_simple = isinstance(site.node, ast.Assign | ast.AugAssign)
    wholes: list[Any] = [site.node] * is_simple + site.parts
    wholes += [p for p, _ in _parts(site) if isinstance(p, ast.Call) and len(p.args) > 1]
    for whole in dict.fromkeys(wholes):
        if hasattr(whole, "lineno") and not isinstance(whole, ast.Name):
            yield from placed(site, whole, analogies.renamings(whole, rare.alike))
    if is_simple or isinstance(site.node, ast.Expr | ast.Break | ast.Continue | ast.Return):
        yield Change(site, 3.5, site.node, ast.Pass())


def _of_statement(site: Site) -> Edits:
    node = site.node
    match node:
        case ast.Assign([ast.Name() | ast.Subscript() | ast.Attribute() as target], value):
            earlier = site.scope.names(node.lineno - 1, node.lineno - 1)
            if not isinstance(target, ast.Name) or target.id in earlier:
                for cost, op in ((1, ast.Add()), (2, ast.Sub()), (2, ast.Mult())):
                    yield cost, ast.AugAssign(target, op, value)
            if isinstance(target, ast.Subscript) and _is_mapping(target.value, site.scope):
                get = ast.Attribute(target.value, "get", ast.Load())
                so_far = ast.Call(get, [target.slice, ast.Constant(0)], [])
                yield 1.5, changed(node, value=ast.BinOp(so_far, ast.Add(), value))
            if isinstance(value, ast.Name | ast.Subscript | ast.Attribute):
                yield 1.5, changed(node, value=_copied(value))
            if isinstance(target, ast.Subscript) and len(getattr(target.slice, "elts", ())) == 2:
                index: Any = target.slice
                mirror = changed(target, slice=changed(index, elts=index.elts[::-1]))
                yield 2, changed(node, targets=[target, mirror])
        case ast.Assign([ast.Name(), ast.Name()] as targets, ast.Call() | ast.List() as value):
            # Both names are given the same array.
            values = ast.Tuple([value, value], ast.Load())
            yield 1.5, changed(node, targets=[ast.Tuple(targets, ast.Store())], value=values)
        case ast.AugAssign(target, op, value):
            yield from common_edits(node)
            yield from _at_each_index(node, site.scope)
            # In place, it would change an argument or an earlier result too.
            yield 2, ast.Assign([target], ast.BinOp(target, op, value), lineno=0)
        case ast.Expr(ast.Call(ast.Name("print"), [*_, last])):
            yield 1, ast.Return(last)
        case ast.Expr(ast.Compare(left, [ast.Eq()], [right])):
            yield 1, ast.Assign([left], right, lineno=0)
        case ast.Expr(ast.Call(args=[arg]) as call) if called(call) == "append":
            yield 1.5, changed(node, value=changed(call, args=[_copied(arg)]))
        case ast.Expr(value):
            yield 1, ast.Return(value)
            names = (n for n in ast.walk(value) if isinstance(n, ast.Name))
            for name in [n for n in names if site.scope.is_own(n.id)][:2]:
                yield 1.5, ast.Assign([name], value, lineno=0)
        case ast.Break():
            yield 1.5, ast.Continue()
        case ast.Continue():
            yield 1.5, ast.Break()


def _at_each_index(node: ast.AugAssign, scope: Scope) -> Edits:
    """``b[where] += values`` adds only once at an index that is repeated."""
    match node:
        case ast.AugAssign(ast.Subscript(array, index), ast.Add() | ast.Sub() as op, value):
            parts = index.elts if isinstance(index, ast.Tuple) else [index]
            if not all(map(scope.is_number, parts)) and ast.Slice not in map(type, parts):
                name = (
                    f"{scope.vocabulary.numpy}.{'add' if isinstance(op, ast.Add) else 'subtract'}"
                )
                call = ast.Call(ast.Name(f"{name}.at", ast.Load()), [array, index, value], [])
                yield 2, ast.Expr(call)


def _retyped(site: Site, node: ast.BinOp) -> Iterator[Change]:
    """Another operator is typed, and Python groups the terms anew: ``a * h * 2``, ``a * h**2``."""
    start = operator_at(node, site.unit.text)
    for new in _RETYPED.get(type(node.op), ()):
        yield Change(site, 1.5, node, (start, start + 1 + isinstance(node.op, ast.Pow), new))


def _misspelt(site: Site, node: ast.Name | ast.Constant) -> Edits:
    """A name that nothing defines, or code that stands in quotes."""
    scope = site.scope
    if isinstance(node, ast.Name):
        if not (scope.kinds(node.id) or scope.is_own(node.id) or hasattr(builtins, node.id)):
            for name in get_close_matches(node.id, scope.names(node.lineno, node.lineno), 2):
                yield 1, ast.Name(name, ast.Load())
    elif isinstance(node.value, str) and any(map(scope.is_own, re.findall(r"\w+", node.value)[:1])):
        match parse(node.value):
            case ast.Module([ast.Expr(ast.Name() | ast.Subscript() | ast.BinOp() as code)]):
                yield 1.5, code


def _other_notation(scope: Scope, node: ast.AST) -> Edits:
    """What would be right on paper, in MATLAB, or for a single number."""
    match node:
        case ast.Call(ast.Name(name) as array, [_, *_] as args, []) if scope.holds_only(
            name, ARRAYS
        ):
            index = ast.Tuple(args, ast.Load()) if args[1:] else args[0]
            yield 1, ast.Subscript(array, index, ast.Load())
        case ast.Call(ast.Name(name) as factor, [other], []) if scope.holds_only(name, NUMBERS):
            yield 1, ast.BinOp(factor, ast.Mult(), other)
        case ast.Call(ast.Constant() | ast.BinOp() as factor, [other], []):
            yield 1, ast.BinOp(factor, ast.Mult(), other)
        case ast.Call(_, [_, _] as sizes) if called(node) in ("zeros", "ones", "empty", "array"):
            yield 1, changed(node, args=[ast.Tuple(sizes, ast.Load())])
        case ast.Subscript(ast.Name(name) as function, index, ast.Load()):
            if scope.holds_only(name, {FUNCTION}) and not isinstance(index, ast.Slice):
                yield 1, ast.Call(function, getattr(index, "elts", [index]), [])
        case ast.Attribute(ast.Name("math")):
            yield 1.5, changed(node, value=ast.Name(scope.vocabulary.numpy, ast.Load()))
        case ast.BoolOp(op, [left, right]):
            yield (
                2,
                ast.BinOp(left, ast.BitAnd() if isinstance(op, ast.And) else ast.BitOr(), right),
            )


def _is_mapping(node: ast.expr, scope: Scope) -> bool:
    return isinstance(node, ast.Name) and "other" in scope.kinds(node.id)


def _copied(value: ast.expr) -> ast.expr:
    return ast.Call(ast.Attribute(value, "copy", ast.Load()), [], [])


def _same_slip_twice(node: ast.BoolOp | ast.BinOp) -> Edits:
    """As in ``i > 0 and j > 0``."""
    first, second = node.values[:2] if isinstance(node, ast.BoolOp) else (node.left, node.right)
    if type(first) is not type(second) or not isinstance(first, ast.Compare | ast.Call):
        return
    a, b = (list(with_one_slip(part)) for part in (first, second))
    for pair in zip(a, b, strict=True) if len(a) == len(b) else ():
        if isinstance(node, ast.BoolOp):
            yield 2.5, changed(node, values=[*pair, *node.values[2:]])
        else:
            yield 2.5, changed(node, left=pair[0], right=pair[1])


def _parts(site: Site) -> Iterator[tuple[ast.AST, str]]:
    """Each node with its role: a statement's "value", a "whole" argument or element, a "term" of
    a sum, a "factor", part of an "index", the name of a "library", or none of these."""

    def walk(node: ast.AST, role: str) -> Iterator[tuple[ast.AST, str]]:
        is_list = isinstance(node, ast.Tuple | ast.List | ast.Dict | ast.Starred | ast.Lambda)
        is_text = isinstance(node, ast.Constant) and type(node.value) not in (int, float)
        if isinstance(node, ast.expr):
            yield node, role if role == "index" or not (is_list or is_text) else ""
        if not isinstance(node, ast.JoinedStr):
            for field, _, child in children(node):
                yield from walk(child, _role(node, role, field, child, site.scope))

    for part in site.parts:
        yield from walk(part, "value" if part is getattr(site.node, "value", None) else "")


def _role(parent: ast.AST, role: str, field: str, child: ast.AST, scope: Scope) -> str:
    if isinstance(child, ast.Name) and isinstance(parent, ast.Attribute):
        return "library" if "module" in scope.kinds(child.id) else ""
    if isinstance(getattr(child, "ctx", None), ast.Store):
        return ""
    if role == "index" or field == "slice":
        return "index"
    if isinstance(parent, ast.Call) and field == "args":
        return "index" if called(parent) in _SIZES else "whole"
    if isinstance(parent, ast.BinOp):
        if isinstance(parent.op, ast.Add | ast.Sub):
            return "term"
        if isinstance(getattr(child, "op", None), ast.Add | ast.Sub):
            return "whole"
        is_product = isinstance(parent.op, ast.Mult | ast.Div | ast.MatMult)
        return "factor" if is_product and not isinstance(child, ast.Constant) else ""
    is_element = field in ("elts", "elt", "body", "orelse") or isinstance(parent, ast.keyword)
    return "whole" if is_element or (isinstance(parent, ast.Dict) and field == "values") else ""
