"""Repairs as people see them: the line for the student, and the edit for staff."""

import ast
import keyword
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

from ..edits.sites import Change
from ..edits.units import spliced
from ..intake.syntax import parse
from ..model.result import Item
from .search import MOST_LINES, lines_of
from .switches import Variant

_WIDEST = 160
_TOKEN = re.compile(r"[\w.]+\(?|\*\*|//|[-+*/<>=!]=|\S")
_ONE = "A small change to this line fixes it. Look at the marked part."
_EITHER = "A small change to any one of these lines fixes it, so the mistake may be in any of them."
_BOTH = "Two small changes fix it, one in each of these lines."


def with_repairs(item: Item, repairs: Sequence[Variant]) -> Item:
    """The item after its search. The likeliest repair comes first."""
    if not repairs:
        return replace(item, suspects=[])
    best = repairs[0]
    item = replace(item, suspects=[], repair=_for_staff(repairs))
    if len(repairs) > MOST_LINES or (len(repairs) > 1 and len(lines_of(best)) > 1):
        return item
    changes = {lines_of((change,)): change for repair in repairs for change in repair}
    suspects = [_suspect(change) for change in changes.values()]
    words = _ONE if len(suspects) == 1 else _BOTH if len(repairs) == 1 else _EITHER
    line = suspects[0]["line"] if len(repairs) == 1 else None
    return replace(item, suspects=suspects, suspect_line=line, suspicion=words)


def _suspect(change: Change) -> dict[str, Any]:
    text, (line, start, end) = change.site.unit.text, change.mark
    first, last = text.line_span(line)
    pieces = (text.data[a:b].decode() for a, b in ((first, start), (start, end), (end, last)))
    before, marked, after = (piece.replace("\t", " ") for piece in pieces)
    before += marked[: len(marked) - len(marked.lstrip())]
    before, marked, after = before.lstrip(), marked.strip()[:_WIDEST], after.rstrip()
    before = before if len(before) <= _WIDEST else "…" + before[-_WIDEST // 2 :]
    after = after if len(after) <= _WIDEST else after[: _WIDEST // 2] + "…"
    place = {"file": text.key[0], "cell": text.key[1], "line": line}
    span = {"start": len(before), "end": len(before) + len(marked)}
    return {**place, "code": before + marked + after, **span}


def _for_staff(repairs: Sequence[Variant]) -> dict[str, Any]:
    first, *others = ([_edit(change) for change in repair] for repair in repairs)
    pattern = " and ".join(sorted(_pattern(edit["before"], edit["after"]) for edit in first))
    return {"edits": first, "pattern": pattern, "others": others}


def _edit(change: Change) -> dict[str, Any]:
    text, (start, end, new) = change.site.unit.text, change.splice
    first, last = text.line_span(text.line_at(start))[0], text.line_span(text.line_at(end))[1]
    if isinstance(change.new, ast.expr) and new.startswith(b"("):
        bare, span = (
            new[1:-1].rstrip(),
            text.lines(change.site.unit.body[0], change.site.unit.body[-1]),
        )
        with_them, without = (spliced(text.data, [(start, end, n)], *span) for n in (new, bare))
        new = bare if _meaning(with_them) == _meaning(without) else new
    before, after = (spliced(text.data, s, first, last) for s in ([], [(start, end, new)]))
    lines = textwrap.dedent(f"{before}\n{after}".rstrip()).split("\n")
    count = before.count("\n") + 1
    before, after = ("\n".join(part)[:2000] for part in (lines[:count], lines[count:]))
    place = {"file": text.key[0], "cell": text.key[1], "line": text.line_at(start)}
    return {**place, "before": before, "after": after}


def _meaning(code: str) -> object:
    tree = parse(f"if True:\n{code}" if code[:1].isspace() else code)
    return tree if isinstance(tree, int) else ast.dump(tree)


def _pattern(before: str, after: str) -> str:
    """The same for two students who need the same edit, whatever their names and spacing."""
    old, new = (_TOKEN.findall(re.sub(r"#.*", "", code)) for code in (before, after))
    if old == new:
        return "other indentation"
    # An edit may bring brackets that the student would not need.
    old, new = ([token for token in part if token not in "()"] for part in (old, new))
    if old == new:
        return "other brackets"
    if "\n" in before and sorted(old) == sorted(new):
        return "another order"

    def shared(a: list[str], b: list[str]) -> int:
        return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(a, b, strict=False))))

    head = shared(old, new)
    tail = shared(old[head:][::-1], new[head:][::-1])
    # A number says little without the operator before it.
    head -= head > 0 and all(
        part[head : head + 1] and part[head][0].isdigit() for part in (old, new)
    )
    letters: dict[str, str] = {}

    def plain(token: str) -> str:
        if not token.isidentifier() or keyword.iskeyword(token):
            return token
        return letters.setdefault(token, chr(ord("a") + len(letters) % 26))

    sides = (" ".join(map(plain, part[head : len(part) - tail])) for part in (old, new))
    return " → ".join(side or "nothing" for side in sides)
