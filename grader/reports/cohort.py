"""The instructor's page on a whole cohort."""

from collections.abc import Mapping, Sequence
from functools import cache
from statistics import fmean, median
from urllib.parse import quote

from ..files import file_stem
from ..model.result import Result, plain
from . import statistics
from .page import render


def cohort_page(
    results: Sequence[Result],
    *,
    unplaced: Sequence[str],
    about: Mapping[str, str],
    stranded: Sequence[str] = (),
    strays: Sequence[str] = (),
) -> str:
    """One self-contained HTML page, which links to ``feedback/`` and ``sources/`` beside it.

    ``unplaced`` lists the entries that belong to no student, and ``about`` has facts on the run.
    ``stranded`` names those who have decisions but have left the cohort.
    ``strays`` are the entries that a person has yet to settle.
    """
    totals = {result.student: result.score for result in results if result.has_total}
    scores = list(totals.values())
    max_score = max((result.max_score for result in results), default=0)
    return render(
        "cohort.html",
        styles=("cohort.css",),
        script="cohort.js",
        title=(results[0].title or results[0].assignment) if results else "No submissions",
        results=results,
        totals=totals,
        max_score=max_score,
        mean=plain(round(fmean(scores), 1)) if scores else None,
        median=plain(median(scores)) if scores else None,
        to_review=sum(result.needs_review for result in results),
        reviews=statistics.reviews(results),
        unmarked=statistics.unmarked(results),
        unplaced=unplaced,
        stranded=stranded,
        strays=strays,
        absent=[result for result in results if not result.handed_in],
        bars=statistics.distribution(scores, max_score),
        successes=statistics.successes(results),
        mistakes=statistics.mistakes(results),
        repairs=statistics.repairs(results),
        questions_lost=statistics.questions_lost,
        any_name=any(result.name for result in results),
        any_penalty=any(result.penalty for result in results),
        page_of=cache(lambda student: f"{quote(file_stem(student))}.html"),
        about=about,
    )
