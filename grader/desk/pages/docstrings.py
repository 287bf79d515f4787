"""The docstrings of one function, side by side."""

from flask import Blueprint, render_template, request

from ..definitions import definition_of
from ..visit import this_visit
from ..work import read_sources

pages = Blueprint("docstrings", __name__)
_PER_PAGE = 24


@pages.get("/docstrings")
def page() -> str:
    visit = this_visit()
    state, start = visit.state, max(request.args.get("start", 0, int), 0)
    names = [i.name for i in state.outline.items if i.kind == "docstring"] if state.outline else []
    name = request.args.get("item") or next(iter(names), "")
    entries = state.entries
    students = [s for s in visit.order if entries[s].handed_in and name in entries[s].scores]
    doubted = [student for student in students if name in entries[student].reviews]
    shown = doubted if "doubted" in request.args else students
    cards = []
    for paper in map(state.paper, shown[start : start + _PER_PAGE]):
        item = paper.final.item(name)
        defined = definition_of(item, paper, read_sources(state.folder, paper.student))
        cards.append((paper, item, defined))
    return render_template(
        "docstrings.html",
        names=names,
        name=name,
        cards=cards,
        doubted=len(doubted),
        later=start + _PER_PAGE if start + _PER_PAGE < len(shown) else None,
    )
