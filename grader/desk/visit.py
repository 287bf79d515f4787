"""One request: who asks, whether they hide names, and how the cohort stands."""

from functools import cached_property
from urllib.parse import unquote

from flask import abort, current_app, g, redirect, request, url_for
from werkzeug import Response

from ..cohort.deciding import login_name
from ..decisions import history
from ..decisions.history import Action
from ..decisions.line_comments import one_line
from ..model.result import Result
from ..reports.text import who
from .board import State
from .desk import Desk
from .names import Mask, mask_of

NAME_COOKIE, HIDING_COOKIE = "femgrade-person", "femgrade-hide-names"


class Visit:
    def __init__(self) -> None:
        self.desk: Desk = current_app.config["DESK"]
        self.given_name = one_line(unquote(request.cookies.get(NAME_COOKIE, "")))[:60]
        self.person = self.given_name or login_name()
        self.hides_names = request.cookies.get(HIDING_COOKIE) == "yes"

    @cached_property
    def state(self) -> State:
        return self.desk.board.now()

    @cached_property
    def order(self) -> list[str]:
        roll, entries = self.state.roll, self.state.entries
        students = roll.shuffled if self.hides_names else roll.students
        return students if len(entries) == len(students) else [s for s in students if s in entries]

    def student(self, handle: str) -> str:
        if (student := self.state.roll.by_handle.get(handle)) is None:
            abort(404, "That student is not in these results. Their id may have changed.")
        return student

    def item(self, name: str) -> str:
        if name not in self.state.manifest.maxima:
            abort(404, "That item is not in the scheme.")
        return name

    def handle(self, student: str) -> str:
        return self.state.roll.handles[student]

    def label(self, student: str) -> str:
        student = self.state.sheet.register.ids.present(student)
        if (receipt := self.state.manifest.students.get(student)) is None:
            return "Nobody in the download" if self.hides_names else student
        if self.hides_names:
            return f"Student {self.state.roll.numbers[student]}"
        return who(Result(assignment="", student=student, name=receipt.name, items=[]))

    def mask(self, student: str | None) -> Mask:
        receipt = self.state.manifest.students.get(student or "")
        return mask_of(student, receipt) if student and receipt and self.hides_names else str

    def address(self, student: str, item: str, **more: str | None) -> str:
        handle = self.handle(student)
        return url_for("marking.page", item=item, student=handle, **more)  # type: ignore[arg-type]

    def in_words(self, action: Action) -> str:
        first, students = action.first, {change.student for change in action.changes}
        items = list(dict.fromkeys(change.item or "whole submission" for change in action.changes))
        whose = [self.label(first.student) if len(students) == 1 else f"{len(students)} students"]
        about = [*(whose if first.student else ()), *items[:3], *["…"] * (len(items) > 3)]
        words = self.mask(first.student)(history.in_words(first, self.state.sheet.rubrics))
        return f"{', '.join(about)} — {words}"

    @cached_property
    def latest(self) -> tuple[Action | None, Action | None]:
        """This person's last action, and the one that their next undo takes back."""
        last, taken = None, self.state.publisher.decisions.history()
        for action in history.actions(taken, by=self.person):
            last = last or action
            if action.can_be_undone and not action.first.undoes:
                return last, action
        return last, None

    def back(self) -> Response:
        """To the page on which a form was."""
        path = request.form.get("back", "")
        is_ours = path.startswith("/") and path[1:2] not in "/\\" and path.isprintable()
        return redirect(path if is_ours else url_for("cohort.overview"), 303)


def this_visit() -> Visit:
    if "visit" not in g:
        g.visit = Visit()
    visit: Visit = g.visit
    return visit
