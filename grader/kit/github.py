"""The self-check as a GitHub workflow shows it: a summary, annotations, and green or red."""

import html
import os
import re
from collections.abc import Iterator
from pathlib import Path

from ..cases.plan import Plan
from ..intake.submission import Submission, all_code
from ..marks.untouched import is_unattempted
from ..model.result import Item
from ..reports.text import marks_label, printable, visible
from ..reports.try_files import listing
from ..sandbox.replies import Place
from .public import Checked

_MOST_ANNOTATIONS = 10
"""Of each kind. GitHub drops the rest."""
_LONGEST_FEEDBACK = 3000
_MOST_FEEDBACK = 40
_ALL_TRY_FILES = 40_000
"""These three keep the summary under GitHub's 1 MiB."""
_STATUS = {"missing": "not begun", "unmarked": "not checked here"}


def publish(checked: Checked, plan: Plan, submission: Submission) -> tuple[list[str], int]:
    """Write the summary. Returns the commands to print, and the exit code."""
    items = checked.result.items
    faults = [item for item in items if _is_fault(item, plan, submission)]
    errors = [_annotation("error", item) for item in faults if item.max_score]
    warnings = [_annotation("warning", item) for item in faults if not item.max_score]
    code = 2 if checked.exit_code == 2 else int(bool(errors))
    if code == 2:
        errors += [f"::error::{_escaped(reason)}" for reason in checked.result.review]
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        with Path(path).open("a", encoding="utf-8", errors="replace") as file:
            file.writelines(f"{line}\n" for line in _summary(checked, faults))
    return errors[:_MOST_ANNOTATIONS] + warnings[:_MOST_ANNOTATIONS], code


def _is_fault(item: Item, plan: Plan, submission: Submission) -> bool:
    """Whether the student has begun it, and it is not right."""
    if item.status in ("passed", "missing", "unmarked"):
        return False
    for source in submission.main:
        if source.path == item.file and all_code([source]) == plan.starter.get(source.path):
            return False
    planned, place = plan.item(item.name), Place(item.file, item.cell, item.line)
    # What was run says itself whether it was begun.
    if planned.is_called or not planned.function:
        return True
    places = {planned.function: place}
    return not is_unattempted(places, submission, plan.starter, places=places)


def _annotation(level: str, item: Item) -> str:
    title = f"{item.question} {item.name} ({marks_label(item)})"
    # A notebook's lines are counted within its cells, which GitHub does not know.
    where = f"{Place(item.file, item.cell, item.line)}: " if item.cell else ""
    properties = {"file": item.file, "line": None if item.cell else item.line, "title": title}
    listed = ",".join(
        f"{name}={_escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for name, value in properties.items()
        if value
    )
    file = "\nThe run's summary shows that file." if item.try_file else ""
    return f"::{level} {listed}::{_escaped(where + item.feedback[:_LONGEST_FEEDBACK] + file)}"


def _escaped(text: str) -> str:
    return printable(text).replace("%", "%25").replace("\n", "%0A")


def _summary(checked: Checked, faults: list[Item]) -> Iterator[str]:
    result = checked.result
    yield f"## {_inline(result.title)}\n"
    yield from (f"{_inline(line)}\n" for line in checked.summary.split("\n"))
    yield "| Question | Item | Marks | Result |\n|---|---|--:|---|"
    for item in result.items:
        is_idle = item.status not in ("passed", "unmarked") and item not in faults
        status = _STATUS.get("missing" if is_idle else item.status, item.status)
        cells = (item.question, item.name, marks_label(item), status)
        yield f"| {' | '.join(map(_inline, cells))} |"
    room = _ALL_TRY_FILES
    for item in faults[:_MOST_FEEDBACK]:
        yield f"\n### {_inline(f'{item.question} {item.name}')}\n\n{_block(item.feedback)}"
        if file := visible(listing(item, room)):
            room -= len(file)
            yield f"\n<pre>{html.escape(file)}</pre>"
    if remarks := [*result.notes, *result.review_reasons]:
        text = "\n".join(remarks)
        yield f"\n### Notes\n\n{_block(text)}"


def _inline(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$#!@:]", r"\\\g<0>", visible(" ".join(text.split())))


def _block(text: str) -> str:
    """Markdown reads nothing between these tags."""
    return f"<pre>{html.escape(visible(text)[:_LONGEST_FEEDBACK])}</pre>"
