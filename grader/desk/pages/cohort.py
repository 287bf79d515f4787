"""The overview, the list of students, the history, and a person's own settings."""

from itertools import islice
from urllib.parse import quote

from flask import Blueprint, render_template, request
from werkzeug import Response

from ...decisions import history as journal
from ..visit import HIDING_COOKIE, NAME_COOKIE, this_visit

pages = Blueprint("cohort", __name__)
_ACTIONS_PER_PAGE = 100
_YEAR = 365 * 24 * 3600


@pages.get("/")
def overview() -> str:
    state = this_visit().state
    items = state.outline.items if state.outline else []
    by_hand = [i for i in items if not i.is_automatic]
    # A review often marks the other items, as the choice of a file does.
    in_turn = by_hand if state.counts["review"] else [*by_hand, *items]
    waiting = (item for item in in_turn if state.counts["unmarked", item.name])
    return render_template(
        "overview.html",
        by_hand=by_hand,
        automatic=[item for item in items if item.is_automatic],
        upcoming=next(waiting, None),
        finished=request.args.get("finished"),
    )


@pages.get("/students")
def students() -> str:
    return render_template("students.html")


@pages.get("/history")
def history() -> str:
    start = max(request.args.get("start", 0, int), 0)
    taken = this_visit().state.publisher.decisions.history()
    start = min(start, len(taken))
    actions = list(islice(journal.actions(taken), start, start + _ACTIONS_PER_PAGE + 1))
    older = start + _ACTIONS_PER_PAGE if len(actions) > _ACTIONS_PER_PAGE else None
    return render_template("history.html", actions=actions[:_ACTIONS_PER_PAGE], older=older)


@pages.post("/settings")
def settings() -> Response:
    response = this_visit().back()
    for field, cookie in (("person", NAME_COOKIE), ("hide", HIDING_COOKIE)):
        if field in request.form:
            value = quote(request.form[field][:60])
            response.set_cookie(cookie, value, max_age=_YEAR, httponly=True, samesite="Strict")
    return response
