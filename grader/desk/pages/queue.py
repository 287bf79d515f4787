"""The open reviews, grouped by cause."""

import json
from dataclasses import dataclass, field

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from ...cohort.deciding import Edit
from ...decisions.versions import reason_tag
from ...errors import GraderError
from ...model.messages import Message
from ..candidates import candidates_in
from ..visit import Visit, this_visit

pages = Blueprint("queue", __name__)


@dataclass
class Group:
    key: str
    reasons: tuple[Message, ...]
    """As they are worded for the first member."""
    members: dict[str, list[str]] = field(default_factory=dict)
    """Each student's items."""


def groups_of(visit: Visit) -> list[Group]:
    """Settling closes all that is open on an item, so a group shares every one of its causes."""
    groups: dict[str, Group] = {}
    for student in visit.order:
        for item, reasons in visit.state.entries[student].reviews.items():
            key = "".join(sorted(map(reason_tag, reasons)))
            group = groups.setdefault(key, Group(key, reasons))
            group.members.setdefault(student, []).append(item)
    return sorted(groups.values(), key=lambda group: -len(group.members))


@pages.get("/queue")
def page() -> str:
    visit = this_visit()

    def member(student: str, items: list[str]) -> str:
        stamps = visit.state.entries[student].stamps
        return json.dumps([visit.handle(student), {item: stamps[item] for item in items}])

    groups = groups_of(visit)
    return render_template("queue.html", groups=groups, member=member, candidates_in=candidates_in)


@pages.post("/settle")
def settle() -> Response:
    """Only the members that the page showed, so that nobody is settled unseen."""
    visit, form = this_visit(), request.form
    try:
        members = [(str(h), dict(seen)) for h, seen in map(json.loads, form.getlist("member"))]
    except (ValueError, TypeError):
        abort(400, "The form is damaged. Load the page again.")
    if not members:
        raise GraderError("Tick at least one student of the group.")
    outcome, words = form.get("outcome", "keep"), form.get("words", "").strip()
    if outcome != "keep" and not words:
        raise GraderError("Give a reason for the mark, which the students will read.")

    def given(item: str) -> dict[str, object]:
        if outcome == "keep":
            return {"settled": True}
        mark = visit.state.manifest.maxima[visit.item(item)] if outcome == "full" else 0
        return {"mark": mark, "reason": words}

    edits = [
        Edit(visit.student(handle), item, given(item), str(seen))
        for handle, stamps in members
        for item, seen in stamps.items()
    ]
    if outcome == "keep" and words:
        edits = [_with_comment(visit, edit, words) for edit in edits]
    visit.desk.decide(edits, visit.person)
    return visit.back()


@pages.post("/stray")
def settle_stray() -> Response:
    visit = this_visit()
    strays = dict(enumerate(visit.state.manifest.strays))
    if (stray := strays.get(request.form.get("number", -1, int))) is None:
        abort(404, "That file is not in the download.")
    visit.desk.decide([Edit(stray, "", {"settled": True})], visit.person)
    return visit.back()


def _with_comment(visit: Visit, edit: Edit, words: str) -> Edit:
    earlier = visit.state.sheet.cells(edit.student, edit.item)["comment"]
    given = {**edit.given, "comment": f"{earlier}\n{words}"}
    return Edit(edit.student, edit.item, given, edit.seen)
