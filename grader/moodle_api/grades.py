"""Reading and writing one student's grade, comment and feedback files."""

import hashlib
import html
import re
from dataclasses import dataclass

from ..platforms.moodle_pull import Version
from .assignment import Assignment, Json, files_in, text_in
from .connection import Refusal


@dataclass(frozen=True, kw_only=True)
class Held:
    """What Moodle holds for one attempt."""

    version: Version
    grader: int | None
    comment: str
    files: dict[str, Json] | None
    """None if there may be files that Moodle does not show."""
    state: str
    """In the marking workflow."""


class Grades:
    """Moodle lists grades and workflow states only for the whole class, so those are kept."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self.refresh()

    def refresh(self) -> None:
        rows = self._assignment.rows("mod_assign_get_grades", "grades")
        self._rows = {(str(row["userid"]), row["attemptnumber"]): row for row in rows}
        self.flags = self._assignment.flags()

    def version(self, user: str, attempt: int, known: Version) -> Version:
        """Without a further call, if there is no grade or it is still the ``known`` one."""
        row = self._rows.get((user, attempt), {})
        if not row:
            return Version()
        if (_grade(row), _saved(row)) == (known.grade, known.saved) and known.comment is not None:
            return known
        return self.held(user, attempt).version

    def held(self, user: str, attempt: int) -> Held:
        status = self._assignment.status(user)
        feedback = status.get("feedback") or {}
        row, plugins = feedback.get("grade") or {}, feedback.get("plugins")
        for earlier in status.get("previousattempts", ()):
            if earlier["attemptnumber"] == attempt:
                row, plugins = earlier.get("grade") or {}, earlier.get("feedbackplugins", [])
        row = row or self._rows.get((user, attempt), {})
        state = self.flags.get(user, {}).get("workflowstate") or ""
        # Until the workflow releases a grade, Moodle shows its feedback to no token.
        is_withheld = self._assignment.has_workflow and state != "released"
        is_hidden = bool(row) and plugins is None and is_withheld
        of_type = {plugin["type"]: plugin for plugin in plugins or ()}
        comment = text_in(of_type.get("comments", {}))
        # Opening the grading page makes a row with no grader, which cannot have a comment.
        may_have_comment = is_hidden and row.get("grader", 1) > 0
        return Held(
            version=Version(
                _grade(row), None if may_have_comment else comment_digest(comment), _saved(row)
            ),
            grader=row.get("grader"),
            comment=comment,
            files=None if is_hidden else files_in(of_type.get("file", {})),
            state=state,
        )

    def is_fixed(self, user: str) -> bool | None:
        """Whether the gradebook overrides or locks the grade. Moodle would save only a comment.

        None if it does not say. In Moodle 4.2, an & in any grade item's name is enough for that.
        """
        assignment = self._assignment
        try:
            reply = assignment.connection.call(
                "gradereport_user_get_grade_items", courseid=assignment.course, userid=user
            )
        except Refusal:
            return None
        return any(
            item.get("gradeisoverridden") or item.get("gradeislocked")
            for grades in reply["usergrades"]
            for item in grades["gradeitems"]
            if item.get("cmid") == assignment.module
        )

    def save(
        self, user: str, attempt: int, grade: float, comment: str, area: int | None, state: str
    ) -> None:
        """The draft ``area`` replaces all feedback files. Moodle answers null whatever it did."""
        plugins: Json = {"assignfeedbackcomments_editor": {"text": comment, "format": 1}}
        if area is not None:
            plugins["files_filemanager"] = area
        self._assignment.call(
            "mod_assign_save_grade",
            assignmentid=self._assignment.id,
            userid=user,
            grade=f"{grade:.5f}",
            attemptnumber=attempt,
            addattempt=0,
            workflowstate=state,
            applytoall=0,
            plugindata=plugins,
        )


def is_still(now: Version, was: Version) -> bool:
    """Whether nobody has changed the grade or its comment. Releasing a grade is no change."""
    if now.grade != was.grade:
        return False
    if now.comment is not None and was.comment is not None:
        return now.comment == was.comment
    return now.saved == was.saved or now.comment == ""


def comment_digest(comment: str) -> str:
    """Of its words and pictures alone, because Moodle rewrites the HTML that it returns."""
    text = re.sub(r"<(?!img|audio|video)[^>]*>", "", comment)
    words = "".join(html.unescape(text).split())
    return words and digest(words.encode("utf-8", "replace"))


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _grade(row: Json) -> float | None:
    grade = float(row.get("grade") or -1) if row.get("grade") != 0 else 0.0
    return round(grade, 5) if grade >= 0 else None


def _saved(row: Json) -> str:
    return f"{row.get('timemodified')} by {row.get('grader')}" if row else ""
