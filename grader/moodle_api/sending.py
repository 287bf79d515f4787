"""Bringing one student's grade in Moodle to what the results say, and proving that it is so."""

import html
from dataclasses import dataclass, replace

from ..platforms.moodle_pull import Entry, Version
from .assignment import Assignment
from .connection import Refusal
from .grades import Grades, Held, comment_digest, digest, is_still
from .journal import Journal, Sent

REPORT = "/femgrade-feedback.html"


@dataclass(frozen=True, kw_only=True)
class Mark:
    """What one person should get. Each member of a group has their own."""

    entry: Entry
    user: str
    grade: float
    comment: str
    """Empty where the assignment takes no comments."""
    report: bytes
    """Empty where it takes no feedback files."""

    @property
    def who(self) -> str:
        entry = self.entry
        return entry.student + f", {entry.members[self.user].name}" * entry.is_group

    @property
    def version(self) -> Version:
        return Version(self.grade, comment_digest(self.comment))


class Sender:
    def __init__(self, assignment: Assignment, journal: Journal) -> None:
        self.grades = Grades(assignment)
        self._assignment, self._journal = assignment, journal

    def held(self, mark: Mark) -> Held:
        return self.grades.held(mark.user, mark.entry.attempt)

    def last_sent(self, mark: Mark) -> Sent | None:
        sent = self._journal.sent.get(mark.user)
        return sent if sent and sent.attempt == mark.entry.attempt else None

    def is_ours(self, mark: Mark, held: Held) -> bool:
        """Whether Moodle holds just what an earlier push left there."""
        if not (sent := self.last_sent(mark)):
            return False
        if sent.before and held.version.comment is None:
            # That push was cut off, and Moodle hides the comment that would tell.
            is_new = held.version.saved != sent.before.saved
            is_mine = held.grader == self._assignment.me
            return is_new and is_mine and held.version.grade == sent.version.grade
        return is_still(held.version, sent.version)

    def was_changed(self, mark: Mark, held: Held) -> bool:
        """Whether somebody else has changed the grade or the comment since the pull."""
        sent = self.last_sent(mark)
        known = mark.entry.members[mark.user].seen, sent.before if sent else None
        is_known = any(is_still(held.version, version) for version in known if version)
        return not (is_known or self.is_ours(mark, held) or self.has_grade_and_comment(mark, held))

    def was_corrected(self, mark: Mark, held: Held) -> bool:
        """Whether this very grade was pushed before, and somebody has altered what was pushed."""
        sent = self.last_sent(mark)
        if not sent or sent.before or sent.version.grade != mark.grade:
            return False
        is_comment_new = held.version.comment not in (None, sent.version.comment)
        is_altered = held.version.grade != mark.grade or is_comment_new
        return is_altered and not self.has_grade_and_comment(mark, held)

    def has_grade_and_comment(self, mark: Mark, held: Held) -> bool:
        comment = held.version.comment if mark.comment else ""
        if comment is None and (sent := self.last_sent(mark)) and self.is_ours(mark, held):
            comment = sent.version.comment
        return (held.version.grade, comment) == (mark.grade, mark.version.comment)

    def has_report(self, mark: Mark, held: Held) -> bool:
        if not mark.report:
            return True
        sent = self.last_sent(mark)
        was_sent = bool(sent and not sent.before and sent.report == digest(mark.report))
        if held.files is None:
            return was_sent
        file = held.files.get(REPORT)
        if not file or file["filesize"] != len(mark.report):
            return False
        try:
            return was_sent or self._assignment.connection.download(file) == mark.report
        except Refusal:
            return False

    def send(self, mark: Mark, agreed: Held) -> list[str]:
        """Returns what went wrong. ``agreed`` is what the person was told would be replaced."""
        user, attempt = mark.user, mark.entry.attempt
        held = self.held(mark)
        if not is_still(held.version, agreed.version):
            return ["Somebody changed the grade or comment just now, so it was left as it is."]
        faults: list[str] = []
        area, others = None, {}
        if mark.report and held.files is not None and not self.has_report(mark, held):
            try:
                # Moodle replaces all feedback files at once, so the others must be sent again.
                download = self._assignment.connection.download
                others = {path: download(f) for path, f in held.files.items() if path != REPORT}
                area = self._assignment.connection.upload({**others, REPORT: mark.report})
            except Refusal as refusal:
                faults.append(f"The feedback file was not sent. {refusal}")
        if not self.is_ours(mark, held):
            self._set_aside(mark, held)

        last = self.last_sent(mark)
        is_current = area is not None or (not faults and self.has_report(mark, held))
        report = digest(mark.report) if is_current else last.report if last else ""
        sent = Sent(attempt=attempt, version=mark.version, before=held.version, report=report)
        self._journal.note(user, sent)
        try:
            self.grades.save(user, attempt, mark.grade, mark.comment, area, held.state)
        except Refusal as refusal:
            faults.append(str(refusal))
        self.grades.refresh()
        now = self.held(mark)
        is_refused = now.version == held.version and now.version.grade != mark.grade
        comment = sent.version.comment if now.version.comment is None else now.version.comment
        stored = replace(now.version, comment=comment)
        if not (faults and is_refused):
            self._journal.note(user, replace(sent, version=stored, before=None))
        return faults + self._faults(mark, held, now, others if area is not None else None)

    def _faults(
        self, mark: Mark, held: Held, now: Held, others: dict[str, bytes] | None
    ) -> list[str]:
        """What reading back shows. ``others`` is None if no files were sent."""
        faults = []
        has_comment = now.version.comment in (None, mark.version.comment) or not mark.comment
        if now.version.grade != mark.grade:
            faults.append(
                f"Moodle did not store the grade {shown(mark.grade)}: it holds "
                f"{shown(now.version.grade)}. Check if it is locked or overridden in the gradebook."
                + " The new comment was stored."
                * bool(has_comment and now.comment)
            )
        if not has_comment:
            faults.append("Moodle did not store the comment.")
        if now.state != held.state:
            faults.append(f"The workflow state went from {held.state!r} to {now.state!r}.")
        if others is not None and now.files is not None:
            sizes = {path: file["filesize"] for path, file in now.files.items()}
            if sizes.get(REPORT) != len(mark.report):
                faults.append("Moodle did not store the feedback file.")
            for path, content in others.items():
                if sizes.get(path) != len(content):
                    copy = self._journal.set_aside(mark.who, path.rpartition("/")[2], content)
                    faults.append(f"Moodle dropped a feedback file. Upload it again from {copy}.")
        return faults

    def _set_aside(self, mark: Mark, held: Held) -> None:
        if held.version.grade is not None or held.version.comment:
            # Escaped, because the comment is somebody's HTML and this page is opened from disk.
            page = (
                f'<!doctype html><meta charset="utf-8"><p>Grade: {shown(held.version.grade)}</p>'
                f'<pre style="white-space:pre-wrap">{html.escape(held.comment)}</pre>'
            )
            self._journal.set_aside(mark.who, "grade.html", page.encode("utf-8", "replace"))


def shown(grade: float | None) -> str:
    return "no grade" if grade is None else f"{grade:.5f}".rstrip("0").rstrip(".")
