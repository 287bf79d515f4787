"""Working out what a push would change, before it changes anything."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..errors import GraderError
from ..platforms.moodle_pull import Entry
from ..platforms.uploads import ExportRecord, Upload, listed, scaled
from .assignment import Assignment
from .connection import Refusal
from .grades import Held
from .sending import REPORT, Mark, Sender, shown

_AGAIN = "Pull and grade again."


@dataclass(frozen=True)
class Change:
    mark: Mark
    held: Held
    line: str
    """For the person who is asked."""


@dataclass
class Changes:
    """The lists name people, so a group has one place in them for each member."""

    to_send: list[Change] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """Those whose grade somebody else changed, and which stays."""
    problems: list[str] = field(default_factory=list)


class Planner:
    def __init__(
        self, assignment: Assignment, sender: Sender, upload: Upload, changed: str | None
    ) -> None:
        _require_points(assignment)
        self._assignment, self._sender, self._upload = assignment, sender, upload
        self._changed = changed
        submissions = assignment.submissions()
        self._now = {entry.key: entry for entry, _ in assignment.entries(submissions)}
        self._own_rows = {(str(row["userid"]), row["attemptnumber"]) for row in submissions}
        self._changes = Changes()
        self._conflicts: list[str] = []
        self._is_gradebook_unread = False
        self._warnings: dict[tuple[str, str], list[str]] = {}

    def plan(
        self, pulled: Sequence[tuple[ExportRecord, Entry]], progress: Callable[[int, int], None]
    ) -> Changes:
        marked = [(record, entry) for record, entry in pulled if record.result.has_total]
        for number, (record, entry) in enumerate(marked):
            progress(number, len(marked))
            for mark in self._marks(record, entry):
                try:
                    self._consider(mark, has_penalty=bool(record.result.penalty))
                except Refusal as refusal:
                    self._changes.problems.append(f"{mark.who}: {refusal}")
        progress(len(marked), len(marked))
        if self._conflicts:
            raise GraderError(
                "Nothing was sent, because somebody has changed these in Moodle since the pull:\n  "
                + listed(self._conflicts, "\n  ")
                + "\nTo leave them and send the rest, add --changed keep. "
                "To send yours in their place, add --changed replace."
            )
        seen = {entry.key: entry.modified for _, entry in pulled}
        done = {entry.key for _, entry in marked}
        for key, now in self._now.items():
            if key not in done and now.status == "submitted" and now.modified != seen.get(key):
                self._warn("new-work", "Handed in since the pull, and not yet marked", now.student)
        for (code, text), names in self._warnings.items():
            self._upload.warn(code, text, names)
        if self._is_gradebook_unread:
            text = (
                "Moodle did not show its gradebook. If a grade is locked or overridden there, that "
                "student gets only the new feedback, and you will be told who it is"
            )
            self._upload.warn("gradebook-unread", text)
        return self._changes

    def _marks(self, record: ExportRecord, entry: Entry) -> list[Mark]:
        maximum, types = self._assignment.maximum, self._assignment.feedback_types
        grade = round(float(scaled(record.result, maximum)), 5)
        comment = record.comment(maximum) if "comments" in types else ""
        report = record.feedback_html().encode("utf-8", "replace") if "file" in types else b""
        return [
            Mark(entry=entry, user=user, grade=grade, comment=comment, report=report)
            for user in entry.members
        ]

    def _consider(self, mark: Mark, *, has_penalty: bool) -> None:
        changes, sender, entry, who = self._changes, self._sender, mark.entry, mark.who
        now = self._now.get(entry.key)
        # Moodle would store a grade for any user id, enrolled or not.
        if now is None or now.members.keys() != entry.members.keys():
            gone = "The group has changed" if entry.is_group else "Moodle no longer lists them"
            raise Refusal(f"{gone}. {_AGAIN}")
        held = sender.held(mark)
        is_there, has_report = (
            sender.has_grade_and_comment(mark, held),
            sender.has_report(mark, held),
        )
        if held.files is None and not has_report:
            self._warn_of_hidden_files(mark)
        if (is_there and (has_report or held.files is None)) or self._was_given_earlier(mark, held):
            changes.unchanged.append(who)
            return
        self._require_sendable(mark, held, now, has_penalty)

        theirs = f"{who}: Moodle has {shown(held.version.grade)}, and yours is {shown(mark.grade)}."
        if sender.was_changed(mark, held) and self._changed != "replace":
            if self._changed == "keep":
                changes.kept.append(who)
                self._warn("kept", "Changed in Moodle, and left as it is", who)
            else:
                self._conflicts.append(theirs + _how_changed(mark, held))
        elif sender.was_corrected(mark, held) and self._changed != "replace":
            changes.kept.append(who)
            text = (
                "Changed in Moodle after your last push, and left as it is (see --changed replace)"
            )
            self._warn("corrected", text, who)
        elif is_fixed := sender.grades.is_fixed(mark.user):
            raise Refusal(
                "The gradebook locks or overrides this grade. Remove the lock or override, and "
                "push again."
            )
        else:
            if is_fixed is None:
                self._is_gradebook_unread = True
            changes.to_send.append(Change(mark, held, self._line(mark, held, is_there)))

    def _require_sendable(self, mark: Mark, held: Held, now: Entry, has_penalty: bool) -> None:
        entry, assignment = mark.entry, self._assignment
        if (now.attempt, now.status, now.modified) != (entry.attempt, entry.status, entry.modified):
            raise Refusal(f"The submission has changed since the pull. {_AGAIN}")
        flags = self._sender.grades.flags
        if has_penalty and any(
            assignment.due_date(user, flags) != member.due for user, member in entry.members.items()
        ):
            raise Refusal(f"The due date has changed, so the late penalty may be wrong. {_AGAIN}")
        if not 0 <= mark.grade <= assignment.maximum:
            raise Refusal(
                f"Moodle does not accept a grade of {shown(mark.grade)}. Correct the mark."
            )
        is_withheld = assignment.has_workflow and held.state != "released"
        if assignment.in_groups and is_withheld and (mark.user, now.attempt) not in self._own_rows:
            raise Refusal(
                "Moodle does not show this member's grade before it is released, so it could not "
                f"be checked. Enter {shown(mark.grade)} by hand, or release it and push again."
            )

    def _was_given_earlier(self, mark: Mark, held: Held) -> bool:
        """Whether the attempt that was marked has this grade, and the empty one after it none."""
        entry = mark.entry
        if entry.read_attempt == entry.attempt or held.version.grade is not None:
            return False
        return self._sender.grades.held(mark.user, entry.read_attempt).version.grade == mark.grade

    def _line(self, mark: Mark, held: Held, is_there: bool) -> str:
        old, new = shown(held.version.grade), shown(mark.grade)
        line = f"{mark.who}: " + (f"{old} -> {new}" if old != new else f"{new}, with new feedback")
        if mark.comment and not is_there and not self._sender.is_ours(mark, held):
            if held.version.comment is None:
                line += "; replaces any comment, which Moodle hides until it is released"
            elif held.version.comment:
                line += "; replaces a comment"
        if others := [path.lstrip("/") for path in held.files or () if path != REPORT]:
            line += f"; keeps {', '.join(others)}"
        return line

    def _warn_of_hidden_files(self, mark: Mark) -> None:
        sent = self._sender.last_sent(mark)
        outcome = "keep an OLD feedback file" if sent and sent.report else "get no feedback file"
        text = (
            "Moodle hides feedback files until a grade is released, and sending one would delete "
            f"any others. Push again right after the release. Until then, these students {outcome}"
        )
        self._warn("files-hidden", text, mark.who)

    def _warn(self, code: str, text: str, who: str) -> None:
        self._warnings.setdefault((code, text), []).append(who)


def _how_changed(mark: Mark, held: Held) -> str:
    if held.version.grade not in (mark.entry.members[mark.user].seen.grade, mark.grade):
        return ""
    if held.version.comment is None:
        return " It was saved again, and Moodle hides its comment until it is released."
    return " Its comment is not yours."


def _require_points(assignment: Assignment) -> None:
    if assignment.maximum <= 0 or assignment.has_rubric:
        raise GraderError(
            f"{assignment.name} is not graded with plain points. In its settings, set the grade "
            "type to 'Point' and the grading method to 'Simple direct grading'."
        )
    if assignment.in_groups and assignment.reopens_on_failure:
        raise GraderError(
            "One member's grade could reopen a group's submission before the others have theirs. "
            f"In the settings of {assignment.name}, set 'Additional attempts' to 'Manually'."
        )
