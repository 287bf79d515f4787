"""Pairs of similar work. Nothing here changes a mark, or is written anywhere."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from flask import Blueprint, abort, render_template

from ...cohort.folder import ResultsFolder
from ..blocks import coloured
from ..visit import this_visit
from ..work import read_sources

if TYPE_CHECKING:
    from ...similarity import Lines, Pair

pages = Blueprint("similar", __name__)
_MOST_LISTED = 300


@pages.get("/similar")
def page() -> str:
    from ...similarity import CAUTION

    pairs = _pairs()
    return render_template(
        "similar.html", pairs=pairs[:_MOST_LISTED], count=len(pairs), caution=CAUTION
    )


@pages.get("/similar/<first>/<second>")
def pair(first: str, second: str) -> str:
    visit, pairs = this_visit(), _pairs()
    students = visit.student(first), visit.student(second)
    place = next((n for n, p in enumerate(pairs) if (p.first, p.second) == students), None)
    if place is None:
        abort(404, "These two are not listed as similar.")
    texts = {
        (student, source.path, cell.number): visit.mask(student)(cell.text)
        for student in students
        for source in read_sources(visit.desk.folder, student)
        for cell in source.cells
    }

    def passage(student: str, lines: Lines) -> list[tuple[int, str]]:
        numbered = enumerate(coloured(texts.get((student, lines.file, lines.cell), "")), 1)
        return [(number, html) for number, html in numbered if lines.start <= number <= lines.end]

    following = pairs[place + 1] if place + 1 < len(pairs) else None
    return render_template("pair.html", pair=pairs[place], passage=passage, following=following)


def _pairs() -> list[Pair]:
    state = this_visit().state
    marked = tuple((student, entry.marked_at) for student, entry in state.entries.items())
    return _found(state.folder, marked)


@lru_cache(maxsize=1)
def _found(folder: ResultsFolder, marked: tuple[tuple[str, object], ...]) -> list[Pair]:
    """Kept until somebody is marked again."""
    from ...similarity import find_similar

    sources = {student: read_sources(folder, student) for student, _ in marked}
    stored = filter(None, map(folder.stored, sources))
    starter = folder.read(folder.cases).get("starter", {}) if folder.cases.exists() else {}
    return find_similar(sources, starter=starter, results=(each.automatic for each in stored))
