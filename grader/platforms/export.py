"""Writing the files that a platform takes back."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import GraderError
from ..model.messages import Message
from ..model.result import Result
from . import xlsx
from .gradebooks import PIN, Gradebook
from .registry import platform_named, targets
from .roll import match, read_gradebook, require_gradebook_of
from .uploads import ExportRecord as ExportRecord
from .uploads import Upload, listed


@dataclass(frozen=True)
class Exported:
    files: list[Path]
    steps: list[str]
    """What to do with the files, in order."""
    warnings: list[Message]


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
    strays: Sequence[str] = (),
) -> Exported:
    """Fill in a copy of the ``gradebook``, and zip the feedback where ``platform`` takes it.

    Unless ``force`` is set, this refuses while a mark is unentered, a review is open, a marked
    student has no row, decisions are ``stranded`` on students who have left the cohort, or
    ``strays`` (files that belong to no student) are unsettled.
    With it, each of those becomes a warning.
    """
    platform = platform.strip().lower()
    if platform not in targets():
        raise GraderError(f"Cannot export to {platform!r}. Choose from {', '.join(targets())}.")
    target = None if platform == "xlsx" else platform_named(platform)
    results = [record.result for record in records]
    upload = Upload([r for r in records if r.result.has_total], source_platform, column)
    names = [f"{result.student} {result.name}" for result in results]
    book = read_gradebook(gradebook, names) if gradebook else None
    if target and book:
        require_gradebook_of(target, book)
    elif target and not (force and platform == source_platform and target.takes_feedback_files):
        raise GraderError(
            f"Give {target.title}'s own gradebook with --gradebook: {target.how_to_get_gradebook}."
        )
    check_finished(upload, results, stranded, force, strays=strays)
    if book:
        _place(upload, book, force)
    blank = (result.student for result in results if not result.has_total)
    upload.warn("left-blank", "Left blank, because nothing was handed in or marked", blank)

    if target is None:
        xlsx.write_marks(upload, results)
        if book:
            xlsx.fill(upload, book, platform_named(book.platform).columns(book))
    else:
        if book:
            target.fill(upload, book, upload.choose(book, target.columns(book)))
        else:
            text = "Without --gradebook there are no grades to upload, only feedback"
            upload.warn("no-gradebook", text)
        target.feedback(upload)
    steps = [*upload.steps, *upload.last_steps]
    return Exported(_write(upload.files, out, gradebook), steps, upload.warnings)


def check_finished(
    upload: Upload,
    results: Sequence[Result],
    stranded: Sequence[str],
    force: bool,
    *,
    strays: Sequence[str] = (),
) -> None:
    unentered = [
        f"{r.student} ({'the whole submission' if r.wholly_unmarked else items})"
        for r in results
        if (items := ", ".join(item.name for item in r.unmarked)) and (r.handed_in or r.has_total)
    ]
    waiting = [result for result in results if result.needs_review]
    reviews = [f"{result.student}: {' '.join(result.review_reasons)}" for result in waiting]
    gone = "Rows in decisions.csv are for students who are not in the download"
    whose = "Files in the download belong to no student, and are not settled in decisions.csv"
    lists = {"Marks not entered": unentered, "Reviews open": reviews, gone: stranded, whose: strays}
    if any(lists.values()) and not force:
        raise GraderError(
            "The marking is not finished. Finish it, or add --force to export the marks so far."
            + "".join(f"\n{title}:{_lines(lines)}" for title, lines in lists.items() if lines)
        )
    if not upload.records:
        raise GraderError("No student has a mark yet, so there is nothing to export.")
    upload.warn("unentered", "Marks are not entered, and add nothing to the total", unentered)
    upload.warn("in-review", "A review is still open", (result.student for result in waiting))
    upload.warn("stranded", gone, stranded)
    upload.warn("stray-file", whose, strays)


def _place(upload: Upload, book: Gradebook, force: bool) -> None:
    records = {record.result.student: record for record in upload.records}
    identities = {student: record.identity for student, record in records.items()}
    matching = match(identities, platform_named(upload.source), book)
    problems = {student: f"{student} {why}" for student, why in matching.problems.items()}
    if problems and not (force and matching.people):
        raise GraderError(
            f"Some marked students cannot be placed in {book.sheet.path}. Check that it is the "
            f"right file, or add a column headed {PIN!r} and put each one's id in their row."
            + " To export the others, add --force." * bool(matching.people)
            + _lines([*problems.values()])
        )
    # Every one is named, however many: these marks reach the platform only by hand.
    for student, why in problems.items():
        upload.warn("no-row", f"Not exported ({records[student].result.score} marks)", [why])
    upload.rows = {p: records[student] for student, own in matching.people.items() for p in own}
    upload.groups = matching.groups


def _lines(items: Sequence[str]) -> str:
    return "\n  " + listed(items, "\n  ")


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
