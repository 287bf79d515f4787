"""Finds definitions in text that need not be Python: comments, notes, documents, broken code."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .paths import loose
from .syntax import parse

_HEAD = re.compile(
    r"(?:\b(?P<word>def|class) ++|^ *+function (?:[^=(]*+=)? *+)(?P<name>\w++) *+[(:]"
    r"|^ *+(?P<short>\w++) *+= *+lambda\b"
)
_AFTER_HEAD = re.compile(r"\) *+(?:->[^:]*+)?:(.*)")
_OPENS = re.compile(r"(?:return |[\w.]++(?:\[[^=]*\])? *+[-+*/]?= *+).*[(\[,\\]$")
_COMPUTES = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.BoolOp, ast.Subscript, ast.List, ast.ListComp)
_BLANKS = re.compile(r"(?:.*[= ])?(?:\w+\.)?(?:zeros|empty)(?:_like)?\(.*\)$|.*= *\[\]$")
_LONGEST_PASSAGE = 200
_LONGEST_LINE = 400
_MOST_LINES = 50_000


class Line(NamedTuple):
    number: int
    indent: int
    text: str
    """Without its indentation, and without the # of a comment."""
    is_comment: bool


@dataclass(frozen=True)
class Passage:
    """What looks like one definition."""

    name: str
    """Loosely spelled, as is the class that it stands in."""
    owner: str | None
    head: Line
    body: list[Line]


def lines_of(text: str) -> list[Line]:
    lines = []
    for number, line in enumerate(text.split("\n", _MOST_LINES)[:_MOST_LINES], 1):
        line = line[:_LONGEST_LINE].expandtabs(4).rstrip()
        if bare := line.lstrip("# "):
            margin = line[: -len(bare)]
            lines.append(Line(number, len(margin), bare, "#" in margin))
    return lines


def passages_in(text: str) -> Iterator[Passage]:
    lines = lines_of(text)
    owner, owner_indent = None, 0
    for at, head in enumerate(lines):
        if found := _HEAD.search(head.text):
            name = loose(found["name"] or found["short"])
            owner = owner if head.indent > owner_indent else None
            body = _body(head, lines[at + 1 : at + _LONGEST_PASSAGE])
            if found["short"]:
                body = [head._replace(text=f"return {head.text.partition(':')[2]}")]
            elif rest := _AFTER_HEAD.search(head.text):
                body.insert(0, head._replace(text=rest[1].strip()))
            yield Passage(name, owner, head, body)
            if found["word"] == "class":
                owner, owner_indent = name, head.indent


def _body(head: Line, below: list[Line]) -> list[Line]:
    # A word processor may have dropped the indentation.
    is_flat = head.text.endswith((":", ")")) and all(b.indent == head.indent for b in below[:1])
    body = []
    for line in below:
        if line.is_comment and not head.is_comment:
            # A remark between two functions belongs to neither.
            if line.indent > head.indent + 2:
                body.append(line)
        elif line.is_comment != head.is_comment or (
            _HEAD.search(line.text) if is_flat else line.indent <= head.indent
        ):
            if not line.text.startswith(")"):
                break
        else:
            body.append(line)
    return body


def squeezed(text: str) -> str:
    """Without what an editor's formatting changes."""
    return re.sub(r"""[\s,'"()#]""", "", text)


def new_work(lines: Iterable[Line], given: str) -> Iterator[Line]:
    """The lines that compute something, and that are not in the ``squeezed`` text ``given``."""
    quoted: list[Line] = []
    in_string = False
    for line in lines:
        if line.text.count('"""') % 2 or line.text.count("'''") % 2:
            in_string = not in_string
            # A docstring has formulas too, but no return statement.
            if any(isinstance(_statement(inner.text), ast.Return) for inner in quoted):
                yield from (inner._replace(is_comment=True) for inner in new_work(quoted, given))
            quoted = []
        elif in_string:
            quoted.append(line)
        elif squeezed(line.text.partition("#")[0]) not in given and _computes(line.text):
            yield line


def _statement(text: str) -> ast.stmt | None:
    tree = parse(f"{text} pass" if text.endswith(":") else text)
    return None if isinstance(tree, int) else next(iter(tree.body), None)


def _computes(text: str) -> bool:
    """Neither prose nor a placeholder, such as ``return A`` or ``b = np.zeros(N - 1)``."""
    match _statement(text):
        case ast.For() | ast.While() | ast.AugAssign():
            return True
        case ast.Return(ast.Constant(value)):
            return bool(value)
        case ast.Return() | ast.Assign() as statement if not _BLANKS.match(text):
            return any(isinstance(node, (*_COMPUTES, ast.Call)) for node in ast.walk(statement))
        case None:
            return _OPENS.match(text) is not None and bool({"(", "[", "\\"} & set(text))
    return False
