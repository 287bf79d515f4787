"""The grader's own cells of decisions.csv, and a row for each thing that awaits a person."""

from collections.abc import Mapping, Sequence

from ..model.result import Result
from ..sheets.sheet import Row
from .decided import Decisions
from .rows import LEFT, DecisionRow
from .subjects import Subject
from .table import Cells, Table

_ENTER_WHOLE = "Enter one mark and its reason for the whole submission, or add rows for items."
_STRANDED = (
    "This student is not in the download, so the row has no effect. Give it their current id, or "
    f"write {LEFT} under settled."
)


def updated_rows(
    decisions: Decisions, results: Sequence[Result], work: Mapping[str, str]
) -> list[Row]:
    """``results`` are the whole cohort's, before decisions, and ``work`` has their digests."""
    named = {(row.student, row.item) for row in decisions.rows}
    subjects = {
        key: decisions.subject(result, item, work[result.student])
        for result in results
        for item in (None, *result.items)
        if (key := (result.student, item.name if item else "")) in named
        or (item is None or item.score is None or item.review)
    }
    to_do = {key: _to_do(decisions, subject) for key, subject in subjects.items()}
    answered = {(row.student, row.item) for row in decisions.rows if row.typed}
    blank = {key: True for key, words in to_do.items() if words and key not in answered}
    stranded = set(decisions.stranded({result.student for result in results}))

    table, rows = decisions.table, []
    for row in decisions.rows:
        key = row.student or "", row.item
        if key in subjects:
            if row.typed or blank.pop(key, False):
                rows.append(_kept(table, row, _cells(subjects[key], to_do[key], row)))
        elif row.typed:
            # A student who has left the cohort keeps what was typed, as it is.
            words = _STRANDED if row.decides and row.student in stranded else ""
            rows.append(_kept(table, row, {"to_do": words} if row.student else {}))
    return rows + [table.changed(None, _cells(subjects[key], to_do[key], None)) for key in blank]


def _to_do(decisions: Decisions, subject: Subject) -> str:
    """Work of which nothing could be marked waits in one row."""
    result, item = subject.result, subject.item
    marked, reasons = subject.decided(decisions.on(result.student, item.name if item else ""))
    with_marks = {row.item for row in decisions.on(result.student) if row.mark is not None}
    as_a_whole = "" in with_marks or (not with_marks and result.wholly_unmarked)
    if item is None:
        enter = _ENTER_WHOLE if as_a_whole and not marked else ""
    elif as_a_whole:
        return ""
    else:
        unmarked = item.score is None and item.max_score and result.handed_in and not marked
        enter = "Enter a mark." if unmarked else ""
    return " ".join(" ".join([enter, *reasons]).split())


def _cells(subject: Subject, to_do: str, row: DecisionRow | None) -> Cells:
    result, item = subject.result, subject.item
    # A mark that only agreed with the automatic one must go on showing which one that was.
    if row and (subject.outdates(row) or (row.mark is not None and not row.explanation)):
        version = str(subject.seen_by(row))
    elif to_do or (row and (row.mark is not None or row.settled)):
        version = str(subject.version)
    else:
        version = ""
    return {
        "student": result.student,
        **({"name": result.name} if result.name else {}),
        "item": item.name if item else "",
        "to_do": to_do,
        "automatic": subject.automatic,
        "out_of": subject.maximum,
        "version": version,
        "rubric_mark": row.rubric_mark if row else None,
    }


def _kept(table: Table, row: DecisionRow, ours: Cells) -> Row:
    # Excel drops the apostrophe on saving, and would run "- well done" when it next opens the file.
    texts = ("reason", "comment", "use", "extension", "line_comments")
    typed = {name: table.cell(row.row, name) for name in texts}
    # It would also save a bare date with its day and month in an order that nobody can tell.
    is_date = row.extension and row.extension.deadline
    if is_date and not typed["extension"].lower().startswith("until"):
        typed["extension"] = f"until {typed['extension']}"
    if (time := table.cell(row.row, "submitted_at")) and not time.lower().startswith("at"):
        typed["submitted_at"] = f"at {time}"
    return table.changed(row.row, {**typed, **ours})
