"""The marks as an Excel workbook, for a course that has no platform to send them to."""

from collections.abc import Sequence

from ..model.result import Result
from ..sheets.cells import without_controls
from ..sheets.workbooks import Value, new_workbook
from .gradebooks import Gradebook
from .uploads import GradeColumn, Upload

_LONGEST_CELL = 32_767
_TOTALS = "penalty", "total", "maximum"
_STATE = "handed_in", "needs_review", "flagged_late", "whole_mark"


def write_marks(upload: Upload, results: Sequence[Result]) -> None:
    """Every student on one tab, and every item with its feedback on another."""
    marked = {record.result.student for record in upload.records}
    questions = list(dict.fromkeys(i.question for r in results for i in r.items if i.max_score))
    marks: list[list[Value]] = [["student", "name", *questions, *_TOTALS, *_STATE]]
    items: list[list[Value]] = [["student", "question", "item", "score", "maximum", "feedback"]]
    for result in results:
        scores = [*map(result.question_score, questions), result.penalty or None, result.score]
        marks.append(
            [
                result.student,
                result.name,
                *(scores if result.student in marked else [None] * len(scores)),
                result.max_score,
                "yes" if result.handed_in else "no",
                " ".join(result.review_reasons),
                "yes" if result.flagged_late else None,
                result.override["mark"] if result.override else None,
            ]
        )
        if result.student in marked:
            items += (
                [
                    result.student,
                    item.question,
                    item.name,
                    item.score,
                    item.max_score,
                    item.feedback,
                ]
                for item in result.items
            )
        if whole := result.override:
            row = ["the whole submission", whole["mark"], result.max_score, whole["reason"]]
            items.append([result.student, None, *row])
    upload.files["marks.xlsx"] = new_workbook({"Marks": _safe(marks), "Items": _safe(items)})
    upload.steps.append("Open marks.xlsx: it has a tab of totals and a tab of items.")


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
        width = max([len(sheet.header), *(column + 1 for _, column in changes)])
        rows = {sheet.header_number: sheet.header, **{row.number: row.cells for row in sheet.rows}}
        table = [
            [
                changes.get((number, column), text)
                for column, text in enumerate([*cells, ""][:width])
            ]
            for number, cells in rows.items()
        ]
        content = new_workbook({"Gradebook": _safe(table)})
    upload.files["gradebook.xlsx"] = content
    upload.steps.append(f"Open gradebook.xlsx: it is {sheet.path.name} with the totals filled in.")


def _safe(rows: list[list[Value]]) -> list[list[Value]]:
    return [
        [without_controls(cell)[:_LONGEST_CELL] if isinstance(cell, str) else cell for cell in row]
        for row in rows
    ]
