"""One item of one student, and the ways from there to the next."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug import Response

from ...decisions.line_comments import LineComment, one_line
from ...decisions.versions import tag
from ...model.result import Item, Result
from ..blocks import Block, coloured
from ..candidates import candidates_in
from ..definitions import definition_of
from ..visit import Visit, this_visit
from ..work import Work

pages = Blueprint("marking", __name__)


@pages.get("/mark")
def page() -> str:
    visit = this_visit()
    name, handle = visit.item(request.args.get("item", "")), request.args.get("student", "")
    student = visit.student(handle)
    paper, mask = visit.state.paper(student), visit.mask(student)
    item = next((item for item in paper.final.items if item.name == name), None)
    if name and item is None:
        abort(404, "This student has not been marked on that item yet. Let `grade` finish.")
    work, wanted = Work(visit.desk.folder, paper.final, handle, mask), request.args.get("tab")
    defined = definition_of(item, paper, work.sources) if item and item.is_automatic else None
    key = work.likeliest(wanted, item, defined.file if defined else None)
    keys, tab, comments = list(work.tabs), work.tabs[key], paper.line_comments()

    def comments_on(block: Block, line: int, code: str) -> list[LineComment]:
        own = (c for c in comments if (c.file, c.cell, c.line) == (tab.title, block.cell, line))
        return [comment for comment in own if comment.code in ("", one_line(code))]

    visit.desk.sit(visit.person, name, student)
    order, position = visit.order, visit.order.index(student) if student in visit.order else 0
    return render_template(
        "marking.html",
        paper=paper,
        name=name,
        item=item,
        subject=paper.subject(name),
        cells=paper.cells(name),
        seen=paper.stamp(name),
        place=f"{handle}-{tag(name, 8)}",
        mask=mask,
        work=work,
        tab=tab,
        key=key,
        wanted=wanted,
        next_key=keys[(keys.index(key) + 1) % len(keys)],
        blocks=tab.blocks(),
        coloured=coloured,
        comments_on=comments_on,
        start=defined[1:3] if defined and defined.file == tab.title else None,
        own_figures=_own_figures(item, paper.final) if item else [],
        rubric=[line for line in paper.sheet.rubrics.get(name, ()) if not line.removed],
        editing="edit" in request.args,
        candidates=candidates_in(paper.reviews.get(name, ()), name),
        position=position + 1,
        neighbours=[order[(position + step) % len(order)] for step in (-1, 1)],
        also_here=visit.desk.taken(visit.person, name).get(student),
    )


def _own_figures(item: Item, result: Result) -> list[str]:
    """A written answer is likely to discuss the figures of its question."""
    fellows = [other.name for other in result.items if other.question == item.question]
    return [item.name] if item.figures else fellows


@pages.get("/next")
def next_waiting() -> Response:
    """The next student whose item awaits a person, or the overview if there is none."""
    visit = this_visit()
    item, after = visit.item(request.args.get("item", "")), request.args.get("after")
    student = _next_waiting(visit, item, visit.student(after) if after else None)
    if student is None and after is None and visit.order:
        student = visit.order[0]
    if student is None:
        return redirect(url_for("cohort.overview", finished=item))
    return redirect(visit.address(student, item, tab=request.args.get("tab")))


def _next_waiting(visit: Visit, item: str, after: str | None) -> str | None:
    """One that somebody else has open comes last."""
    order, entries = visit.order, visit.state.entries
    start = order.index(after) + 1 if after and after in entries else 0
    taken, fallback = visit.desk.taken(visit.person, item), None
    for student in order[start:] + order[:start]:
        if entries[student].awaits(item):
            if student not in taken:
                return student
            fallback = fallback or student
    return fallback
