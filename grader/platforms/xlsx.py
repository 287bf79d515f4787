"""The marks as an Excel workbook, for a course that has no platform to send them to."""

from collections.abc import Sequence

from ..model.result import Result
from ..sheets.cells import without_controls
from ..sheets.workbooks import Value, new_workbook
from .gradebooks import Gradebook
from .uploads import GradeColumn, Upload

_TOTALS = "penalty", "total", "maximum"
_STATE = "handed_in", "needs_review", "flagged_late", "whole_mark"


def write_marks(upload: Upload, results: Sequence[Result]) -> None:
    """Every student on one tab, and every item with its feedback on another."""
    questions = list(dict.fromkeys(i.question for r in results for i in r.items if i.max_score))
    marks: list[list[Value]] = [["student", "name", *questions, *_TOTALS, *_STATE]]
    items: list[list[Value]] = [["student", "question", "item", "score", "maximum", "feedback"]]
    for result in results:
        scores = [*map(result.question_score, questions), result.penalty or None, result.score]
        marks.append(
            [
                result.student,
                result.name,
                *(scores if result.has_total else [None] * len(scores)),
                result.max_score,
                "yes" if result.handed_in else "no",
                " ".join(result.review_reasons),
                "yes" if result.flagged_late else None,
                result.override["mark"] if result.override else None,
            ]
        )
        if result.has_total:
            items += (
                [result.student, i.question, i.name, i.score, i.max_score, i.feedback]
                for i in result.items
            )
        if whole := result.override:
            row = ["the whole submission", whole["mark"], result.max_score, whole["reason"]]
            items.append([result.student, None, *row])
        if result.comment:
            items.append([result.student, None, "comment on the whole", None, None, result.comment])
    content = new_workbook({"Marks": marks, "Items": items})
    upload.add("marks.xlsx", content, "Open marks.xlsx: it has a tab of totals and a tab of items.")


def fill(upload: Upload, book: Gradebook, columns: Sequence[GradeColumn]) -> None:
    """Put the totals in a gradebook's grade column, or in a column of a class list."""
    sheet = book.sheet
    if columns:
        changes = upload.marks(book, upload.choose(book, columns))
    else:
        title = upload.column or upload.records[0].result.assignment
        if (index := sheet.column(title)) is None:
            index = len(sheet.header)
            changes = {(p.row.number, index): r.result.score for p, r in upload.rows.items()}
            changes[sheet.header_number, index] = without_controls(title)
        else:
            changes = upload.marks(book, GradeColumn(index, title, None))
    if sheet.dialect is None:
        content = sheet.edited(changes)
    else:
        rows = {sheet.header_number: sheet.header, **{row.number: row.cells for row in sheet.rows}}
        table: dict[int, list[Value]] = {number: [*cells] for number, cells in rows.items()}
        for (number, column), value in changes.items():
            table[number][column : column + 1] = [value]  # a new column comes just after the last
        content = new_workbook({"Gradebook": table.values()})
    step = f"Open gradebook.xlsx: it is {sheet.path.name} with the totals filled in."
    upload.add("gradebook.xlsx", content, step)
