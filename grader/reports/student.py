"""The page that a student gets back."""

from datetime import datetime
from typing import NamedTuple

from ..model.result import Item, Result, place_of, total
from .page import render
from .pictures import pictures
from .statistics import questions_lost
from .text import follow_through, is_partly_right, who, whole_mark


class _Question(NamedTuple):
    name: str
    title: str
    score: float | None
    max_score: float
    rows: list[tuple[Item, bool]]
    """Each item, and whether there is more to say of it than its reason."""


def student_page(result: Result) -> str:
    """One self-contained HTML page, which runs no script and fetches nothing."""
    result, scores = result.for_student(), result.question_scores
    rows: dict[str, list[tuple[Item, bool]]] = {}
    for item in result.items:
        rows.setdefault(item.question, []).append((item, _has_details(item)))
    questions = [
        _Question(
            name,
            result.questions.get(name, ""),
            scores.get(name),
            total(item.max_score for item, _ in its_rows),
            its_rows,
        )
        for name, its_rows in rows.items()
    ]
    # Most reports have no details, and are a third smaller without the styles for them.
    detailed = any(more for its_rows in rows.values() for _, more in its_rows)
    return render(
        "student.html",
        styles=("student.css", "details.css") if detailed else ("student.css",),
        result=result,
        who=who(result),
        whole_mark=whole_mark(result),
        partly_right=is_partly_right,
        questions=questions,
        has_total=result.has_total,
        waiting=total(item.max_score for item in result.unmarked),
        lost=questions_lost(result),
        submitted=_time(result.submitted_at) if result.submitted_at else "",
        pictures=pictures,
        place=_place,
        place_of=place_of,
    )


def _has_details(item: Item) -> bool:
    return bool(
        item.call
        or item.got
        or item.expected
        or item.hint
        or item.suspects
        or item.printed
        or follow_through(item)
        or item.arrays
        or item.curves
        or item.figures
        or item.override
        or item.comment
        or (item.status != "passed" and (item.judgements or item.file))
    )


def _place(item: Item) -> str:
    parts = (item.file, item.cell and f"cell {item.cell}", item.line and f"line {item.line}")
    place = ", ".join(part for part in parts if part)
    return "" if place in (item.hint or "") else place


def _time(iso: str) -> str:
    moment = datetime.fromisoformat(iso)
    return f"{moment.day} {moment:%b %Y, %H:%M %Z}".rstrip()
