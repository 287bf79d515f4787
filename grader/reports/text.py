"""The terminal report. The student kit carries this file, so it needs the standard library only."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from ..model.result import Item, Result, plain
from .try_files import listing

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
        return "not for marks"
    return f"{'-' if item.score is None else plain(item.score)} / {plain(item.max_score)}"


def who(result: Result) -> str:
    """The student's id and name, but the name only once where the id spells it too."""
    if result.name in result.student:
        return result.student
    in_id, bracket, key = result.student.rpartition(" (")
    if bracket and _letters(in_id) == _letters(result.name):
        return f"{result.name} ({key}"
    return f"{result.student} ({result.name})"


def _letters(name: str) -> list[str]:
    # Platforms drop a name's punctuation, and Canvas turns it round.
    return sorted(filter(str.isalnum, name.casefold()))


def is_partly_right(item: Item) -> bool:
    """Whether a person gave it some of its marks."""
    return bool(item.override and item.score and item.score < item.max_score)


def whole_mark(result: Result) -> str:
    """A sentence on a person's mark for the whole submission, if there is one."""
    if not result.override:
        return ""
    mark, automatic = result.override["mark"], result.override["automatic"]
    instead = "" if automatic is None else f" (the automatic marks came to {automatic})"
    return f"A person gave the whole submission {mark} / {result.max_score}{instead}."


def follow_through(item: Item) -> str:
    """A sentence on the mistakes not held against an item, unless its reason names them."""
    if not item.follows or all(name in item.reason for name in item.follows):
        return ""
    return f"Follow-through: the mistake in {', '.join(item.follows)} is not counted again here."


def format_result(
    result: Result, *, colour: bool = False, saved: Mapping[str, Path] | None = None
) -> str:
    """The report as a terminal shows it, with no newline at its end.

    It prints each file that a "Try" loads, unless ``saved`` says where that file is.
    """

    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{printable(text)}\x1b[0m" if colour else printable(text)

    lines = [paint(f"{result.title or result.assignment}: {who(result)}", _BOLD), ""]

    question_width = max((len(item.question) for item in result.items), default=0)
    name_width = max((len(item.name) for item in result.items), default=0)
    marks_width = max((len(marks_label(item)) for item in result.items), default=0)
    for item in result.items:
        reason, _, more = item.reason.partition("\n")
        passed = item.status == "passed"
        wrong = item.score is not None and item.max_score and not is_partly_right(item)
        style = _GREEN if passed else _RED if wrong else _YELLOW
        lines.append(
            printable(f"{item.question:<{question_width}}  {item.name:<{name_width}}   ")
            + paint(f"{marks_label(item):>{marks_width}}", style)
            + "   "
            + (paint(reason, _FAINT) if passed and not item.follows else printable(reason))
        )
        details = [printable(line) for line in _details(item, more)]
        lines += [*details, ""] if details else []
        if item.try_file:
            path = (saved or {}).get(item.try_file["name"])
            where = f"{_INDENT}The file for this Try is saved as {path}" if path else listing(item)
            lines[-1:] = [printable(where), ""]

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
    if result.override:
        lines.append(printable(f"{whole_mark(result)} {result.override['reason']}"))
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
    if feedback := replace(item, reason="").feedback:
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
