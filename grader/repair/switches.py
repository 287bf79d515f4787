"""Writes a batch of variants as few texts, since compiling one costs more than running it.

An expression that varies becomes a switch: ``((a + b) if choice == 3 else (a - b))``.
"""

import ast
from collections.abc import Iterable, Sequence

from ..edits.sites import Change
from ..edits.units import Unit, spliced
from ..worker.variants import CHOICE

Variant = tuple[Change, ...]
Patch = tuple[Unit, str]
_Span = tuple[int, int]
_Options = dict[str, list[int]]
"""Each code that may stand in one place, with the variants that have it."""


def key_of(variant: Variant) -> object:
    """The same for variants that give the same code."""
    return frozenset((change.site.unit, change.splice) for change in variant)


def patches_apart(variant: Variant) -> list[Patch]:
    units = dict.fromkeys(change.site.unit for change in variant)
    return [(u, u.code(c.splice for c in variant if c.site.unit is u)) for u in units]


def patches_with_switches(variants: Sequence[Variant]) -> list[list[Patch]]:
    """For each variant, the code to run with its place in the batch as the choice."""
    options: dict[Unit, dict[_Span, _Options]] = {}
    switched = set()
    for choice, variant in enumerate(variants):
        if (spans := _switches_for(variant)) is not None:
            switched.add(choice)
            for change, span in zip(variant, spans, strict=True):
                unit = change.site.unit
                code = spliced(unit.text.data, [change.splice], *span)
                code = code if span == change.splice[:2] else f"({code})"
                own = options.setdefault(unit, {}).setdefault(span, {})
                own.setdefault(code, []).append(choice)
    texts = {unit: unit.code(_switches(unit.text.data, own)) for unit, own in options.items()}
    return [
        [(unit, texts[unit]) for unit in dict.fromkeys(change.site.unit for change in variant)]
        if choice in switched
        else patches_apart(variant)
        for choice, variant in enumerate(variants)
    ]


def _switches_for(variant: Variant) -> list[_Span] | None:
    """The expression that each change varies, if they all have one of their own."""
    spans: list[_Span] = []
    for change in variant:
        if change.site.unit.name is None or not isinstance(change.old, ast.expr):
            return None
        is_exact = isinstance(change.new, ast.AST) and _is_value(change.old)
        # Another operator may regroup the whole of an expression.
        span = change.splice[:2] if is_exact else _around(change, change.site.parts)
        if span is None or any(start < span[1] and span[0] < end for start, end in spans):
            return None
        spans.append(span)
    return spans


def _switches(data: bytes, options: dict[_Span, _Options]) -> list[tuple[int, int, bytes]]:
    """The outermost ones. Those within stand in the branch that no variant changes."""
    done: list[tuple[int, int, bytes]] = []
    for start, end in sorted(options, key=lambda span: span[1] - span[0]):
        within = [switch for switch in done if start <= switch[0] < end]
        branches = "".join(
            f"{code} if {CHOICE} {f'in {(*own,)}' if own[1:] else f'== {own[0]}'} else "
            for code, own in options[start, end].items()
        )
        switch = f"({branches}({spliced(data, within, start, end)}))"
        done = [*(other for other in done if other not in within), (start, end, switch.encode())]
    return done


def _around(change: Change, nodes: Iterable[ast.AST]) -> _Span | None:
    """The outermost expression that holds it."""
    start, end, _ = change.splice
    for node in nodes:
        if _is_value(node):
            first, last = change.site.unit.text.span(node)
            if first <= start and end <= last:
                return first, last
        elif span := _around(change, ast.iter_child_nodes(node)):
            return span
    return None


def _is_value(node: ast.AST) -> bool:
    """Whether it may stand in brackets of its own."""
    if isinstance(node, ast.Slice | ast.Starred) or not isinstance(node, ast.expr):
        return False
    is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
    return is_read and not any(isinstance(part, ast.Slice) for part in getattr(node, "elts", ()))
