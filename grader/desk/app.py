"""Puts the desk's pages together, and turns an error into a page."""

import mimetypes

from flask import Flask, render_template, request
from jinja2 import StrictUndefined
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from ..decisions.conflicts import Conflict
from ..decisions.history import who_and_when
from ..errors import GraderError
from ..model.result import as_diff, plain
from ..reports.text import marks_label, visible
from .desk import Desk
from .guards import guard
from .pages import changes, cohort, docstrings, exporting, files, marking, queue, similar
from .visit import this_visit

_LARGEST_REQUEST = 50 * 2**20


def create_app(desk: Desk, token: str) -> Flask:
    # Windows' registry may say otherwise, and a browser would then refuse them.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Flask(__name__)
    app.config.update(
        DESK=desk,
        MAX_CONTENT_LENGTH=_LARGEST_REQUEST,
        # A group of the review queue may hold a whole cohort.
        MAX_FORM_MEMORY_SIZE=_LARGEST_REQUEST,
        MAX_FORM_PARTS=None,
    )
    app.jinja_options = {
        "trim_blocks": True,
        "lstrip_blocks": True,
        "undefined": StrictUndefined,
        "finalize": _shown,
    }
    app.jinja_env.filters.update(
        plain=plain, marks=marks_label, who_and_when=who_and_when, diff=as_diff
    )
    app.jinja_env.globals["this_visit"] = this_visit
    guard(app, token)
    app.before_request(desk.publishing.postpone)
    for part in (cohort, marking, changes, files, queue, docstrings, similar, exporting):
        app.register_blueprint(part.pages)
    app.register_error_handler(GraderError, _not_done)
    app.register_error_handler(HTTPException, _not_there)
    return app


def _shown(value: object) -> object:
    """No text can disguise what stands around it, or stop a page from being encoded."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return visible(value)
    return "" if value is None else value


def _not_done(error: GraderError) -> tuple[str, int]:
    conflict = error if isinstance(error, Conflict) else None
    page = render_template("problem.html", words=_without_names(str(error)), conflict=conflict)
    return page, 409 if conflict else 400


def _not_there(error: HTTPException) -> tuple[str, int]:
    return render_template(
        "problem.html", words=error.description, conflict=None
    ), error.code or 500


def _without_names(words: str) -> str:
    if not (visit := this_visit()).hides_names or "state" not in vars(visit):
        return words
    if student := visit.state.roll.by_handle.get(request.form.get("student", "")):
        return visit.mask(student)(words)
    for student in sorted(visit.state.roll.students, key=len, reverse=True):
        words = visit.mask(student)(words) if student in words else words
    return words
