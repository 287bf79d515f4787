"""``femgrade push``: show what would change, ask, send it, and read it back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ..cohort.exporting import current_marks
from ..cohort.folder import ResultsFolder
from ..errors import GraderError
from ..model.messages import Message
from ..platforms.export import check_finished
from ..platforms.moodle_pull import PLATFORM, pulled_as
from ..platforms.uploads import ExportRecord, Upload
from .address import Address
from .asking import agrees_to
from .assignment import Assignment, open_assignment
from .changes import Changes, Planner
from .connection import Refusal
from .journal import Journal
from .sending import Sender, shown

_Progress = Callable[[int, int], None]


@dataclass(frozen=True, kw_only=True)
class Pushed:
    """The lists name people, so a group has one place in them for each member."""

    sent: list[str]
    """Those whose grade was sent, and read back."""
    unchanged: list[str]
    kept: list[str]
    """Those whose grade somebody else changed in Moodle, and which was left."""
    warnings: list[Message]
    declined: bool = False
    """Whether the person who was asked said no."""


def push_results(
    results: Path,
    *,
    yes: bool,
    force: bool,
    changed: str | None,
    token: str | None,
    timeout: float,
    progress: _Progress,
) -> Pushed:
    if changed not in (None, "keep", "replace"):
        raise GraderError(f"Cannot read --changed {changed}: give keep or replace.")
    folder = ResultsFolder(results)
    with folder.running():
        with folder.writing_pages(), folder.deciding():
            platform, records, cohort = current_marks(folder)
            records = [_with_report_read(record) for record in records]
        if platform != PLATFORM.name:
            raise GraderError(
                f"{results} was not marked from a folder that `femgrade pull` wrote. Pull the "
                "assignment and grade that folder, or use `femgrade export`."
            )
        upload = Upload([r for r in records if r.result.has_total], platform, None)
        check_finished(
            upload,
            [record.result for record in records],
            cohort.stranded,
            force,
            strays=cohort.strays,
        )
        origins = [(record, pulled_as(record.identity)) for record in records]
        strays = (r.result.student for r, origin in origins if not origin and r.result.has_total)
        upload.warn("not-pulled", "Not sent, because their work did not come from Moodle", strays)
        blank = (record.result.student for record in records if not record.result.has_total)
        upload.warn(
            "left-blank", "Left as they are, because nothing was handed in or marked", blank
        )
        address = Address.parse(next((origin[0] for _, origin in origins if origin), ""))
        journal = Journal(results, address.page)

        with open_assignment(address, token, timeout) as assignment:
            sender = Sender(assignment, journal)
            planner = Planner(assignment, sender, upload, changed)
            changes = planner.plan([(r, origin[1]) for r, origin in origins if origin], progress)
            _warn_of_settings(assignment, upload)
            lines = [*_described(assignment, changes, upload.warnings)]
            is_agreed = agrees_to(lines, yes=yes or not changes.to_send)
            sent = _send(changes, sender, progress) if is_agreed else []
    if changes.problems and is_agreed:
        raise GraderError(
            f"Sent and read back: {len(sent)}. These students' grades or feedback are not "
            "right in Moodle:\n  " + "\n  ".join(changes.problems)
        )
    return Pushed(
        sent=sent,
        unchanged=changes.unchanged,
        kept=changes.kept,
        warnings=upload.warnings,
        declined=not is_agreed,
    )


def _with_report_read(record: ExportRecord) -> ExportRecord:
    """So that it agrees with the mark, although people may go on deciding during a long push."""
    report = record.feedback_html()
    return replace(record, feedback_html=lambda: report)


def _send(changes: Changes, sender: Sender, progress: _Progress) -> list[str]:
    sent: list[str] = []
    is_fresh = False  # the person may have thought for long, and each grade that is sent refreshes
    for number, change in enumerate(changes.to_send):
        progress(number, len(changes.to_send))
        try:
            if not is_fresh:
                sender.grades.refresh()
            faults = sender.send(change.mark, change.held)
        except Refusal as refusal:
            faults = [str(refusal)]
        except GraderError as error:
            raise GraderError(
                f"{error}\nThe push stopped at {change.mark.who}, with {len(sent)} of "
                f"{len(changes.to_send)} sent. Run it again to send the rest."
            ) from None
        is_fresh = not faults
        if faults:
            changes.problems.append(f"{change.mark.who}: {' '.join(faults)}")
        else:
            sent.append(change.mark.who)
    progress(len(changes.to_send), len(changes.to_send))
    return sent


def _warn_of_settings(assignment: Assignment, upload: Upload) -> None:
    for kind, title in (("comments", "Feedback comments"), ("file", "Feedback files")):
        if kind not in assignment.feedback_types:
            text = f"The feedback type '{title}' is off in the assignment, so none are sent"
            upload.warn(f"no-{kind}", text)
    if assignment.reopens_on_failure:
        upload.warn("reopens", "Moodle will open a new attempt for each student who does not pass")


def _described(assignment: Assignment, changes: Changes, warnings: list[Message]) -> Iterator[str]:
    yield f"{assignment.name}, at {assignment.page}"
    if changes.to_send:
        yield f"\nTo send, out of {shown(assignment.maximum)} ({len(changes.to_send)}):"
        yield from (f"  {change.line}" for change in changes.to_send)
    if changes.problems:
        yield f"\nCannot be sent ({len(changes.problems)}):"
        yield from (f"  {problem}" for problem in changes.problems)
    yield ""
    if changes.unchanged:
        yield f"Already in Moodle: {len(changes.unchanged)}."
    yield from (f"Warning: {warning}" for warning in warnings)
    if not changes.to_send:
        return
    if assignment.has_workflow:
        released = sum(change.held.state == "released" for change in changes.to_send)
        yield (
            "Workflow states stay as they are, and students see only released grades. "
            f"Already released: {released} of these {len(changes.to_send)}."
        )
    if assignment.is_blind:
        yield "The grades reach the gradebook when you reveal the students' identities."
    elif not assignment.has_workflow:
        yield "Students see their grades at once, unless the gradebook hides this assignment."
