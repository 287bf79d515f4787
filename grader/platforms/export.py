"""Writing the files that a platform takes back."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import GraderError
from ..model.result import Result
from . import blackboard, brightspace, canvas, moodle, xlsx
from .gradebooks import PIN, Gradebook, read_gradebook
from .matching import match
from .roll import WHERE_TO_GET, require_gradebook_of
from .uploads import ExportRecord, Upload, listed

__all__ = ["TARGETS", "ExportRecord", "Exported", "export_marks"]

_FILL = {
    "moodle": moodle.fill,
    "brightspace": brightspace.fill,
    "canvas": canvas.fill,
    "blackboard": blackboard.fill,
}
_FEEDBACK = {
    "moodle": moodle.feedback,
    "brightspace": brightspace.feedback,
    "canvas": canvas.feedback,
}
_COLUMNS = {
    "moodle": moodle.columns,
    "brightspace": brightspace.columns,
    "canvas": canvas.columns,
    "blackboard": blackboard.columns,
}
TARGETS = (*_FILL, "xlsx")


@dataclass(frozen=True)
class Exported:
    files: list[Path]
    steps: list[str]
    """What to do with the files, in order."""
    warnings: list[str]


def export_marks(
    records: Sequence[ExportRecord],
    *,
    platform: str,
    source_platform: str,
    gradebook: Path | None,
    out: Path,
    column: str | None = None,
    force: bool = False,
    stranded: Sequence[str] = (),
) -> Exported:
    """Fill in a copy of the ``gradebook``, and zip the feedback where ``platform`` takes it.

    Unless ``force`` is set, this refuses while a mark is unentered, a review is open, a marked
    student has no row, or decisions are ``stranded`` on students who have left the cohort.
    With it, each of those becomes a warning.
    """
    platform = platform.strip().lower()
    if platform not in TARGETS:
        raise GraderError(f"Cannot export to {platform!r}. Choose from {', '.join(TARGETS)}.")
    results = [record.result for record in records]
    upload = Upload([r for r in records if r.result.has_total], source_platform, column)
    book = _read(gradebook, platform, results) if gradebook else None
    feedback_alone = force and platform == source_platform and platform in _FEEDBACK
    if book is None and platform != "xlsx" and not feedback_alone:
        raise GraderError(
            f"Give {platform.title()}'s own gradebook with --gradebook: {WHERE_TO_GET[platform]}."
        )
    _check_finished(upload, results, stranded, force)
    if book:
        _place(upload, book, force)
    upload.warn(
        "Left blank, because nothing was handed in or marked",
        (result.student for result in results if not result.has_total),
    )

    if platform == "xlsx":
        xlsx.write_marks(upload, results)
        if book:
            xlsx.fill(
                upload, book, _COLUMNS[book.platform](book) if book.platform != "list" else []
            )
    elif book:
        _FILL[platform](upload, book)
    else:
        upload.warnings.append("Without --gradebook there are no grades to upload, only feedback.")
    if platform in _FEEDBACK:
        _FEEDBACK[platform](upload)
    return Exported(_write(upload.files, out, gradebook), upload.steps, upload.warnings)


def _read(path: Path, platform: str, results: Sequence[Result]) -> Gradebook:
    book = read_gradebook(path, [f"{result.student} {result.name}" for result in results])
    if platform != "xlsx":
        require_gradebook_of(platform, book)
    return book


def _check_finished(
    upload: Upload, results: Sequence[Result], stranded: Sequence[str], force: bool
) -> None:
    unentered = [
        f"{result.student} ({_unentered(result)})"
        for result in results
        if result.unmarked and (result.handed_in or result.has_total)
    ]
    reviews = [f"{r.student}: {' '.join(r.review_reasons)}" for r in results if r.needs_review]
    gone = "Rows in decisions.csv are for students who are not in the download"
    if (unentered or reviews or stranded) and not force:
        lists = {"Marks not entered": unentered, "Reviews open": reviews, gone: stranded}
        raise GraderError(
            "The marking is not finished. Finish it, or add --force to export the marks so far."
            + "".join(f"\n{title}:\n{_lines(lines)}" for title, lines in lists.items() if lines)
        )
    if not upload.records:
        raise GraderError("No student has a mark yet, so there is nothing to export.")
    upload.warn("Marks are not entered, and add nothing to the total", unentered)
    upload.warn("A review is still open", (r.student for r in results if r.needs_review))
    upload.warn(gone, stranded)


def _unentered(result: Result) -> str:
    if result.wholly_unmarked:
        return "the whole submission"
    return ", ".join(item.name for item in result.unmarked)


def _place(upload: Upload, book: Gradebook, force: bool) -> None:
    records = {record.result.student: record for record in upload.records}
    matches = match({student: r.identity for student, r in records.items()}, upload.source, book)
    problems = [f"{student} {why}" for student, why in sorted(matches.problems.items())]
    if problems and not (force and matches.people):
        raise GraderError(
            f"Some marked students cannot be placed in {book.sheet.path}. Check that it is the "
            f"right file, or add a column headed {PIN!r} and put each one's id in their row."
            + " To export the others, add --force." * bool(matches.people)
            + f"\n{_lines(problems)}"
        )
    # Every one is named, however many: these marks reach the platform only by hand.
    upload.warnings += [
        listed([f"Not exported ({records[student].result.score} marks): {student} {why}."], "")
        for student, why in sorted(matches.problems.items())
    ]
    upload.rows = {
        p: records[student] for student, people in matches.people.items() for p in people
    }
    upload.groups = matches.groups


def _lines(items: Sequence[str]) -> str:
    return "  " + listed(items, "\n  ")


def _write(files: Mapping[str, bytes], out: Path, gradebook: Path | None) -> list[Path]:
    """Write every file aside first, so that a full disk leaves the last export as it was."""
    paths = [out / name for name in files]
    try:
        for path in paths:
            if gradebook and path.exists() and path.samefile(gradebook):
                raise GraderError(f"The export would overwrite {gradebook}. Choose another --out.")
            if path.exists():
                path.open("r+b").close()  # fails now if it is open in Excel, or a folder
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".export-", dir=out) as aside:
            for name, content in files.items():
                Path(aside, name).write_bytes(content)
            for name in files:
                Path(aside, name).replace(out / name)
    except OSError as error:
        raise GraderError(
            f"Cannot write the export to {out}: {error.strerror}. "
            "Close its files in other programs, free some space or choose another --out."
        ) from error
    return paths
