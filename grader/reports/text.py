"""The terminal report. The student kit carries this file, so it needs the standard library only."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..marks.result import Item, Result, plain

# Controls except tab and newline, bidi controls, Unicode's own line ends, and lone surrogates.
_HIDDEN = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff]"
)
# GitHub's runner obeys "::" after any indentation, and "##[" anywhere in a line.
_WORKFLOW_COMMAND = re.compile(r"^([^\S\n]*):(?=:)", re.MULTILINE)

_BOLD, _FAINT, _RED, _GREEN, _YELLOW = "1", "2", "31", "32", "33"
_INDENT = "    "


def visible(text: str) -> str:
    """Spell out, as Python would, each character that could disguise the text around it."""
    return _HIDDEN.sub(lambda match: ascii(match[0])[1:-1], text)


def printable(text: str) -> str:
    """Text that cannot command a terminal, or a GitHub workflow that logs it."""
    # Inside a string literal these escapes mean what they replace, so a call can still be pasted.
    text = visible(text.replace("\r\n", "\n")).replace("##[", r"##\x5b")
    return _WORKFLOW_COMMAND.sub(r"\1\\x3a", text)


def marks_label(item: Item) -> str:
    """An item's mark, such as ``0.5 / 2``."""
    if not item.max_score:
        return "no marks"
    return f"{'-' if item.score is None else plain(item.score)} / {plain(item.max_score)}"


def follow_through(item: Item) -> str:
    """A sentence on the mistakes not held against an item, unless its reason names them."""
    if not item.follows or all(name in item.reason for name in item.follows):
        return ""
    return f"Follow-through: the mistake in {', '.join(item.follows)} is not counted again here."


def format_result(result: Result, *, colour: bool = False) -> str:
    """The report as a terminal shows it, with no newline at its end."""

    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{printable(text)}\x1b[0m" if colour else printable(text)

    who = (
        f"{result.student} ({result.name})" if result.name not in result.student else result.student
    )
    lines = [paint(f"{result.title or result.assignment}: {who}", _BOLD), ""]

    question_width = max((len(item.question) for item in result.items), default=0)
    name_width = max((len(item.name) for item in result.items), default=0)
    marks_width = max((len(marks_label(item)) for item in result.items), default=0)
    for item in result.items:
        reason, _, more = item.reason.partition("\n")
        passed = item.status == "passed"
        style = _GREEN if passed else _RED if item.score is not None and item.max_score else _YELLOW
        lines.append(
            printable(f"{item.question:<{question_width}}  {item.name:<{name_width}}   ")
            + paint(f"{marks_label(item):>{marks_width}}", style)
            + "   "
            + (paint(reason, _FAINT) if passed and not item.follows else printable(reason))
        )
        details = [printable(line) for line in _details(item, more)]
        lines += [*details, ""] if details else []

    for heading, entries in (
        ("Notes", result.notes),
        ("For a person to review", result.review_reasons),
        ("Comment", [result.comment] if result.comment else []),
    ):
        if entries:
            lines += [""] if lines[-1] else []
            lines.append(paint(heading, _BOLD))
            lines += [printable(_indented(entry, "  - ")) for entry in entries]

    lines += [""] if lines[-1] else []
    if result.penalty or result.penalty_reason:
        lost = f"Penalty  -{plain(result.penalty)}   " if result.penalty else ""
        lines.append(printable(lost + (result.penalty_reason or "")).rstrip())
    lines.append(paint(_total(result), _BOLD))
    if result.protection:
        lines.append(paint(f"Protection: {result.protection}", _FAINT))
    return "\n".join(lines)


def _details(item: Item, rest_of_reason: str) -> Iterator[str]:
    for text in (rest_of_reason, follow_through(item)):
        if text:
            yield _indented(text)
    if item.call and "\n" in item.call:
        # Python rejects pasted lines that are indented.
        yield f"{_INDENT}Try:\n{item.call}"
        item = replace(item, call=None)
    if feedback := replace(item, reason="").feedback.removeprefix("\n"):
        yield _indented(feedback)


def _indented(text: str, first: str = _INDENT) -> str:
    return first + text.replace("\n", "\n" + _INDENT)


def _total(result: Result) -> str:
    if not result.has_total:
        return "Not marked" if result.handed_in else "Nothing was handed in"
    line = f"Total  {result.score} / {result.max_score}"
    if waiting := plain(sum(item.max_score for item in result.unmarked)):
        line += f"   ({waiting} more for a person to mark)"
    return line
