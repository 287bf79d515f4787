"""Every small change that could fix a piece of a student's code, with its place in the text."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..slips import changed, children, with_one_slip
from .common import Edits, called, common_edits, negated
from .moves import blocks_of, moves
from .rare import RareEdits
from .scope import Scope
from .units import Unit

_SIZES = ("range", "zeros", "ones", "eye", "empty", "reshape", "identity", "len", "enumerate")
_INERT = (ast.Raise, ast.Assert, ast.Import, ast.ImportFrom, ast.Global, ast.Nonlocal)
_OPERATOR = re.compile(rb"(?:[\s()\\]|#[^\n]*)*")


@dataclass(frozen=True, eq=False)
class Site:
    """A statement, without the blocks within it."""

    unit: Unit
    node: ast.stmt
    scope: Scope

    @cached_property
    def parts(self) -> list[ast.AST]:
        if isinstance(self.node, ast.FunctionDef | ast.ClassDef):
            return []
        nested = (ast.stmt, ast.excepthandler, ast.match_case)
        return [child for _, _, child in children(self.node) if not isinstance(child, nested)]

    @cached_property
    def lines(self) -> range:
        ends = (getattr(part, "end_lineno", 0) for part in self.parts)
        return range(self.node.lineno, max([self.node.lineno, *ends]) + 1)


@dataclass(eq=False)
class Change:
    site: Site
    cost: float
    """How unlikely the slip is that it would undo: from 1, for a wrong operator, to about 6."""
    old: Any
    new: ast.AST | tuple[int, int, bytes]
    """What replaces the node ``old``, or else a span of the text and what replaces that."""

    @cached_property
    def splice(self) -> tuple[int, int, bytes]:
        """It keeps the number of lines, so that the rest keep their numbers."""
        if not isinstance(self.new, ast.AST):
            return self.new
        start, end = self.site.unit.text.span(self.old)
        code, newlines = ast.unparse(self.new), "\n" * (self.old.end_lineno - self.old.lineno)
        if isinstance(self.new, ast.Tuple) and any(isinstance(e, ast.Slice) for e in self.new.elts):
            return start, end, (code[1:-1] + newlines).encode()
        is_bare = not isinstance(self.new, ast.expr) or isinstance(self.new, ast.Slice)
        return start, end, (code + newlines if is_bare else f"({code}{newlines})").encode()

    @cached_property
    def mark(self) -> tuple[int, int, int]:
        """The suspect part: its line, and its span within that line."""
        text = self.site.unit.text
        start, end = text.span(self.old)
        line = text.line_at(_focus(self.old, self.new, text))
        first, last = text.line_span(line)
        return line, max(start, first), min(end, last)

    def overlaps(self, other: "Change") -> bool:
        (start, end, _), (first, last, _) = self.splice, other.splice
        return self.site.unit.text is other.site.unit.text and start <= last and first <= end


def sites_in(unit: Unit, scope: Scope) -> Iterator[Site]:
    for block in blocks_of(unit.body):
        for node in block:
            is_text = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
            if not is_text and not isinstance(node, (*_INERT, ast.FunctionDef, ast.ClassDef)):
                yield Site(unit, node, scope)


def moves_of(sites: list[Site]) -> Iterator[Change]:
    """Changes of one unit's layout. They may touch statements that never ran."""
    by_node = {site.node: site for site in sites}
    for cost, node, splice in moves(sites[0].unit) if sites else ():
        if node in by_node:
            yield Change(by_node[node], cost, node, splice)


def common_changes(site: Site) -> Iterator[Change]:
    node = site.node
    yield from _placed(site, node, _of_statement(site))
    for part, role in _parts(site):
        if isinstance(part, ast.JoinedStr):
            # Before Python 3.12, what is within an f-string has no true position.
            yield from _placed(site, part, ((1, other) for other in with_one_slip(part)))
            continue
        yield from _placed(site, part, common_edits(part))
        if role == "value" and isinstance(part, ast.expr):
            yield Change(site, 2, part, negated(part))
    if isinstance(node, ast.If | ast.While):
        yield Change(site, 2, node.test, ast.UnaryOp(ast.Not(), node.test))


def rare_changes(site: Site) -> Iterator[Change]:
    rare = RareEdits(site.scope, site.scope.names(site.lines[0], site.lines[-1]))
    for part, role in _parts(site):
        if isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load):
            others = ((cost, ast.Name(name, ast.Load())) for cost, name in rare.alike(part.id))
            yield from _placed(site, part, others)
        elif isinstance(part, ast.expr) and not isinstance(part, ast.JoinedStr):
            if role != "library":
                yield from _placed(site, part, rare.of_node(part, is_index=role == "index"))
            if role in ("value", "whole", "term"):
                yield from _placed(site, part, rare.of_term(part, is_whole=role != "term"))
                yield Change(site, 3, part, negated(part))
            if isinstance(part, ast.BoolOp | ast.BinOp):
                yield from _placed(site, part, _same_slip_twice(part))
    is_simple = isinstance(site.node, ast.Assign | ast.AugAssign)
    wholes: list[Any] = [site.node] * is_simple + site.parts
    wholes += [p for p, _ in _parts(site) if isinstance(p, ast.Call) and len(p.args) > 1]
    for whole in dict.fromkeys(wholes):
        if hasattr(whole, "lineno") and not isinstance(whole, ast.Name):
            yield from _placed(site, whole, rare.renamings(whole))
    if is_simple or isinstance(site.node, ast.Expr | ast.Break | ast.Continue | ast.Return):
        yield Change(site, 3.5, site.node, ast.Pass())


def _of_statement(site: Site) -> Edits:
    node = site.node
    match node:
        case ast.Assign([ast.Name() | ast.Subscript() | ast.Attribute() as target], value):
            earlier = site.scope.names(node.lineno - 1, node.lineno - 1)
            if not isinstance(target, ast.Name) or target.id in earlier:
                for cost, op in ((1, ast.Add()), (1, ast.Sub()), (2, ast.Mult())):
                    yield cost, ast.AugAssign(target, op, value)
            if isinstance(value, ast.Name | ast.Subscript | ast.Attribute):
                yield 1.5, changed(node, value=_copied(value))
            if isinstance(target, ast.Subscript) and len(getattr(target.slice, "elts", ())) == 2:
                index: Any = target.slice
                mirror = changed(target, slice=changed(index, elts=index.elts[::-1]))
                yield 2, changed(node, targets=[target, mirror])
        case ast.AugAssign(target, op, value):
            yield from common_edits(node)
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
    a sum, part of an "index", the name of a "library", or none of these."""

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
        return "whole" if isinstance(getattr(child, "op", None), ast.Add | ast.Sub) else ""
    is_element = field in ("elts", "elt", "body", "orelse") or isinstance(parent, ast.keyword)
    return "whole" if is_element or (isinstance(parent, ast.Dict) and field == "values") else ""


def _placed(site: Site, node: Any, edits: Edits) -> Iterator[Change]:
    for cost, new in edits:
        old = node
        while (inner := _only_difference(old, new)) is not None:
            old, new = inner
        yield Change(site, cost, old, new)


def _differences(old: ast.AST, new: ast.AST) -> list[tuple[Any, Any]]:
    found: list[tuple[Any, Any]] = []
    for field in old._fields:
        a, b = getattr(old, field, None), getattr(new, field, None)
        if isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
            found += [(x, y) for x, y in zip(a, b, strict=True) if x is not y]
        elif a is not b:
            found.append((a, b))
    return found


def _only_difference(old: ast.AST, new: ast.AST) -> tuple[ast.expr, ast.expr] | None:
    if (
        type(old) is not type(new)
        or not hasattr(new, "end_lineno")
        or isinstance(old, ast.JoinedStr)
    ):
        return None
    match _differences(old, new):
        case [(ast.expr() as a, ast.expr() as b)] if not isinstance(a, ast.GeneratorExp):
            return a, b
    return None


def _focus(old: Any, new: Any, text: Any) -> int:
    """Where a node of several lines changes."""
    if isinstance(old, ast.BinOp) and (type(new) is not ast.BinOp or new.op is not old.op):
        is_kept = new is old.left or getattr(new, "left", None) is old.left
        if is_kept and (found := _OPERATOR.match(text.data, text.span(old.left)[1])):
            return found.end()
    if isinstance(new, ast.AST) and type(old) is type(new):
        for part, other in _differences(old, new):
            if hasattr(part, "end_lineno"):
                return _focus(part, other, text)
    return int(text.span(old)[0])
