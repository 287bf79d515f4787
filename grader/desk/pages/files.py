"""What goes into a frame or an image: students' documents, and their reports."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, abort

from ...intake.paths import suffix
from ...model.result import Result
from ...reports.student import student_page
from ..guards import INERT_POLICY, PDF_POLICY
from ..names import Mask
from ..visit import this_visit
from ..work import SHOWN_AS_IT_IS, read_copy

pages = Blueprint("files", __name__)
_NOT_WORDS = ("figures", "arrays", "curves", "status", "kind", "submitted_at")


@pages.get("/copy/<handle>/<int:number>")
def copy(handle: str, number: int) -> Response:
    """Neither the address nor the answer holds a name that the student chose."""
    visit = this_visit()
    student, folder = visit.student(handle), visit.desk.folder
    copies = dict(enumerate(folder.require_stored(student).automatic.other_files.values()))
    if not (name := copies.get(number)) or (content := read_copy(folder, student, name)) is None:
        abort(404, "The results folder has no copy of that file.")
    kind = suffix(name)
    response = Response(content, mimetype=SHOWN_AS_IT_IS.get(kind, "application/octet-stream"))
    response.headers["Content-Security-Policy"] = PDF_POLICY if kind == ".pdf" else INERT_POLICY
    how = "inline" if kind in SHOWN_AS_IT_IS else "attachment"
    response.headers.set("Content-Disposition", how, filename=f"document-{number + 1}{kind}")
    return response


@pages.get("/report/<handle>")
def report(handle: str) -> Response:
    visit = this_visit()
    student = visit.student(handle)
    result = visit.state.paper(student).final
    if visit.hides_names:
        result = Result.from_json(_masked(result.to_json(), visit.mask(student)))
        files = {visit.mask(student)(path): None for path in result.other_files}
        result = replace(result, student=visit.label(student), name="", other_files={**files})
    page = student_page(result).encode("utf-8", "replace")
    return Response(page, headers={"Content-Security-Policy": INERT_POLICY})


def _masked(data: Any, mask: Mask) -> Any:
    if isinstance(data, dict):
        return {k: v if k in _NOT_WORDS else _masked(v, mask) for k, v in data.items()}
    if isinstance(data, list):
        return [_masked(each, mask) for each in data]
    return mask(data) if isinstance(data, str) else data
