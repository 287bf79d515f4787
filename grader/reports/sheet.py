"""The marks as a spreadsheet."""

import csv
import io
from collections.abc import Sequence

from ..model.result import Result, plain
from ..sheets.cells import as_text
from .statistics import question_maxima
from .text import visible

_AFTER_QUESTIONS = (
    "total",
    "needs_review",
    "name",
    "max",
    "penalty",
    "unmarked",
    "handed_in",
    "submitted_at",
    "flagged_late",
    "whole_mark",
    "review_reasons",
)


def marks_csv(results: Sequence[Result]) -> bytes:
    """A row for each student, in UTF-8 with no byte-order mark. An empty mark is not a zero."""
    questions = list(question_maxima(results))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["student", *map(_text, questions), *_AFTER_QUESTIONS])
    for result in results:
        scores = result.question_scores
        writer.writerow(
            [
                _text(result.student),
                *(scores.get(question) for question in questions),
                result.score if result.has_total else None,
                str(result.needs_review).lower(),
                _text(result.name),
                result.max_score,
                plain(result.penalty),
                _text("; ".join(item.name for item in result.unmarked if result.handed_in)),
                str(result.handed_in).lower(),
                result.submitted_at,
                str(result.flagged_late).lower(),
                result.override["mark"] if result.override else None,
                _text(" ".join(" | ".join(result.review_reasons).split())),
            ]
        )
    return text.getvalue().encode()


def _text(text: str) -> str:
    return as_text(visible(text))
