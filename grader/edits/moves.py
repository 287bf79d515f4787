"""Edits to the layout of statements: their order, their indentation, and a missing return."""

import ast
from collections.abc import Iterator
from itertools import pairwise

from .units import Text, Unit

Move = tuple[float, ast.stmt, tuple[int, int, bytes]]
"""Its cost, the statement that it is about, and a span of the text with what replaces that."""

_LOOPS = (ast.For, ast.While)
_MOST_MOVED = 3


def blocks_of(block: list[ast.stmt]) -> Iterator[list[ast.stmt]]:
    yield block
    for statement in block:
        holders = [statement, *getattr(statement, "handlers", ()), *getattr(statement, "cases", ())]
        for holder in holders:
            for field in ("body", "orelse", "finalbody"):
                if inner := getattr(holder, field, None):
                    yield from blocks_of(inner)


def moves(unit: Unit) -> Iterator[Move]:
    text = unit.text
    for whole in blocks_of(unit.body):
        block = whole if all(_indent(text, statement) is not None for statement in whole) else []
        for statement in block:
            yield from _keywords(text, statement)
            yield from _out_of(text, statement)
        for place, (first, second) in enumerate(pairwise(block)):
            yield from _into(text, first, block[place + 1 : place + 1 + _MOST_MOVED])
            if not hasattr(first, "body"):
                yield from _past(text, first, second)
    if isinstance(function := unit.body[0], ast.FunctionDef):
        yield from _returns(text, function.body[-1], function)


def _out_of(text: Text, outer: ast.stmt) -> Iterator[Move]:
    """The last statements of a block go after it, or the first of a loop goes before it."""
    indent = _indent(text, outer) or b""
    for depth, block in enumerate(_last_blocks(text, outer)):
        for count in range(1, min(len(block), _MOST_MOVED + 1)):
            start, end = text.lines(block[-count], block[-1])
            new = _indented(text, block[-count:], indent)
            yield 1 + (count > 1) / 2 + depth / 2, block[-count], (start, end, new)
    match outer:
        case ast.For(body=[*_, ast.If(body=body, orelse=[ast.Return() as last])], orelse=[]):
            # "else: return" gives up at the first element.
            start, end = text.lines(body[-1])[1], text.lines(last)[1]
            blank = b"\n" * (last.lineno - (body[-1].end_lineno or 0))
            yield 1.5, last, (start, end, blank + indent + text.data[text.span(last)[0] : end])
    if isinstance(outer, _LOOPS) and outer.body[1:] and _indent(text, outer.body[0]) is not None:
        for moved in outer.body[:_MOST_MOVED]:
            if isinstance(moved, ast.Assign):
                start, (first, end) = text.lines(outer)[0], text.lines(moved)
                new = _indented(text, [moved], indent) + b"\n" + text.data[start : first - 1]
                yield 1.5, moved, (start, end, new)


def _into(text: Text, outer: ast.stmt, following: list[ast.stmt]) -> Iterator[Move]:
    for depth, block in enumerate(_last_blocks(text, outer)):
        for count in range(1, len(following) + 1):
            start, end = text.lines(following[0], following[count - 1])
            new = _indented(text, following[:count], _indent(text, block[0]) or b"")
            yield 1 + (count > 1) / 2 + depth / 2, following[0], (start, end, new)


def _past(text: Text, moved: ast.stmt, other: ast.stmt) -> Iterator[Move]:
    """A statement goes after the next one, or to the start of the next loop."""
    (start, end), (first, last) = text.lines(moved), text.lines(other)
    data = text.data
    if not isinstance(other, ast.Return | ast.FunctionDef | ast.ClassDef):
        yield 2, moved, (start, last, data[first:last] + data[end:first] + data[start:end])
    if isinstance(other, _LOOPS) and (indent := _indent(text, other.body[0])) is not None:
        body = text.lines(other.body[0])[0]
        yield 1.5, moved, (start, body - 1, data[end + 1 : body] + _indented(text, [moved], indent))


def _keywords(text: Text, statement: ast.stmt) -> Iterator[Move]:
    start = text.span(statement)[0]
    for old, new in ((b"if", b"elif"), (b"if", b"while"), (b"while", b"if"), (b"elif", b"if")):
        if isinstance(statement, ast.If | ast.While) and text.data.startswith(old, start):
            yield 2, statement, (start, start + len(old), new)


def _returns(text: Text, last: ast.stmt, function: ast.FunctionDef) -> Iterator[Move]:
    """A function that just ends returns one of its variables, or True or False."""
    if isinstance(last, ast.Return) or (indent := _indent(text, last)) is None:
        return
    names = (n for n in ast.walk(function) if isinstance(n, ast.Name | ast.arg))
    stored = (getattr(n, "id", None) or getattr(n, "arg", "") for n in names if _is_bound(n))
    end = text.lines(last)[1]
    for name in dict.fromkeys([*stored, "True", "False"]):
        yield 1.5, last, (end, end, b"\n" + indent + b"return " + name.encode())


def _is_bound(node: ast.AST) -> bool:
    return not isinstance(getattr(node, "ctx", None), ast.Load)


def _last_blocks(text: Text, outer: ast.stmt) -> Iterator[list[ast.stmt]]:
    """The blocks that end where a statement does, the outermost first."""
    while isinstance(outer, (*_LOOPS, ast.If)):
        block = outer.orelse or outer.body
        if _indent(text, block[0]) is None:
            return
        if block[0].col_offset > outer.col_offset:  # An elif stands level with its if.
            yield block
        outer = block[-1]


def _indent(text: Text, statement: ast.stmt) -> bytes | None:
    """None unless it starts its line."""
    before = text.data[text.lines(statement)[0] : text.span(statement)[0]]
    return None if before.strip() else before


def _indented(text: Text, statements: list[ast.stmt], indent: bytes) -> bytes:
    start, end = text.lines(statements[0], statements[-1])
    old = _indent(text, statements[0]) or b""
    lines = text.data[start:end].split(b"\n")
    return b"\n".join(indent + line[len(old) :] if line.startswith(old) else line for line in lines)
