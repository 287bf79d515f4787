"""The forms of the marking page."""

from collections.abc import Mapping

from flask import Blueprint, abort, redirect, request
from werkzeug import Response

from ...cohort.deciding import Edit
from ...decisions import history
from ...decisions.line_comments import LineComment, as_cell
from ...decisions.rubrics import Line
from ...errors import GraderError
from ...sheets.cells import parse_number
from ..candidates import candidates_in
from ..paper import Paper
from ..visit import this_visit
from ..work import Work

pages = Blueprint("changes", __name__)
_TYPED = ("mark", "reason", "comment", "use", "extension", "submitted_at")


@pages.post("/decide")
def decide() -> Response:
    given: dict[str, object] = {name: request.form[name] for name in _TYPED if name in request.form}
    if mark := request.form.get("mark", "").strip():
        given["mark"] = parse_number(mark)
    elif "mark" in given:
        given["mark"] = None
    if "settled" in request.form:
        given["settled"] = request.form["settled"] == "yes"
    return _decide(*_subject(), given)


@pages.post("/toggle")
def toggle() -> Response:
    """Give a student a line of the rubric, or take it away. Either replaces a typed mark."""
    paper, item = _subject()
    letters = sorted(set(paper.letters(item)) ^ {request.form["letter"]})
    return _decide(paper, item, {"rubric_lines": " ".join(letters), "mark": None})


@pages.post("/choose")
def choose() -> Response:
    paper, item = _subject()
    candidates = dict(enumerate(candidates_in(paper.reviews.get(item, ()), item)))
    if (chosen := candidates.get(request.form.get("candidate", -1, int))) is None:
        raise GraderError("That choice is no longer open. Load the page again.")
    return _decide(paper, item, {"use": chosen.name})


@pages.post("/line-comment")
def line_comment() -> Response:
    paper, item = _subject()
    comments = paper.line_comments(item)
    if (removed := request.form.get("remove", type=int)) is not None:
        comments = [comment for number, comment in enumerate(comments) if number != removed]
    else:
        comments.append(_new_comment(paper))
    return _decide(paper, item, {"line_comments": as_cell(comments)})


@pages.post("/rubric")
def rubric() -> Response:
    visit, form = this_visit(), request.form
    if not form["marks"].strip():
        raise GraderError("Give the line its marks, such as 1, -0.5 or 0.")
    line = Line(
        form.get("letter", ""), form["words"], parse_number(form["marks"]), "remove" in form
    )
    visit.desk.change_line(visit.item(form["item"]), line, form.get("seen"), visit.person)
    return visit.back()


@pages.post("/undo")
def undo() -> Response:
    """From a marking page, this leads to the student whose change was undone."""
    visit = this_visit()
    number, taken = request.form.get("action", 0, int), visit.state.publisher.decisions.history()
    visit.desk.undo(number, visit.person)
    changes = next((a.changes for a in history.actions(taken) if a.first.action == number), [])
    if len(changes) == 1 and changes[0].student in visit.state.entries and "show" in request.form:
        tab = request.form["show"] or None
        return redirect(visit.address(changes[0].student, changes[0].item, tab=tab), 303)
    return visit.back()


def _subject() -> tuple[Paper, str]:
    visit = this_visit()
    student = visit.student(request.form["student"])
    return visit.state.paper(student), visit.item(request.form["item"])


def _decide(paper: Paper, item: str, given: Mapping[str, object]) -> Response:
    visit = this_visit()
    visit.desk.decide([Edit(paper.student, item, given, request.form["seen"])], visit.person)
    return visit.back()


def _new_comment(paper: Paper) -> LineComment:
    visit, form = this_visit(), request.form
    work = Work(visit.desk.folder, paper.final, form["student"], str)
    if (tab := work.tabs.get(form["tab"])) is None or not tab.has_lines:
        abort(404, "That file is no longer among this student's work.")
    cell, line = form.get("cell", type=int), form.get("line", 0, int)
    lines = next((b.lines for b in tab.blocks() if b.kind == "code" and b.cell == cell), [])
    if not 1 <= line <= len(lines):
        raise GraderError("There is no such line. Click on a line's number to choose it.")
    if not form["words"].strip():
        raise GraderError("Write the comment, then press Enter.")
    return LineComment(tab.title, cell, line, form["words"], lines[line - 1][:200])
