"""What the commands print. Imports wait, so that ``--help`` is quick."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..cohort.summary import Cohort
    from ..model.result import Result

_MOST_LINES = 20


def say(*lines: str) -> None:
    from ..reports.text import printable

    print(printable("\n".join(lines)))


def report(result: Result, saved: Mapping[str, Path] | None = None) -> str:
    from ..reports.text import format_result

    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    return format_result(result, colour=colour, saved=saved)


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, TextColumn

    columns = (*Progress.get_default_columns(), TextColumn("{task.fields[count]}"))
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Preparing the cases", total=None, count="")
        yield lambda done, count: bar.update(
            task, description=doing, completed=done, total=count, count=f"{done}/{count}"
        )


def summary(cohort: Cohort) -> Iterator[str]:
    import statistics

    results = cohort.results
    handed_in = [result for result in results if result.handed_in]
    kept = len(handed_in) - cohort.marked
    line = f"Marked {cohort.marked} of {len(handed_in)} submissions"
    yield line + (f"; {kept} had not changed." if kept else ".")
    if scores := [result.score for result in results if result.has_total]:
        yield (
            f"Marks out of {results[0].max_score}: lowest {min(scores)}, "
            f"median {statistics.median(scores):g}, highest {max(scores)}."
        )
    yield from (f"{name}: {value}" for name, value in cohort.about.items())

    def mark(score: float | None) -> str:
        return "unmarked" if score is None else str(score)

    moves = [f"{m.student}: {mark(m.before)} -> {mark(m.after)}, {m.why}" for m in cohort.moved]
    yield from _section("Marks that moved", moves, len(moves))
    reviews = [f"{r.student}: {r.review_reasons[0]}" for r in results if r.needs_review]
    reviews += [f"{stray}: This file may be somebody's work." for stray in cohort.strays]
    yield from _section("For a person to review", reviews)
    yield from _section("Handed in nothing", [r.student for r in results if not r.handed_in])
    flagged = [result.student for result in results if result.flagged_late]
    yield from _section("Flagged as late by the platform", flagged)
    renamed = [f"{old} -> {new}" for old, new in cohort.renamed.items()]
    yield from _section("Under a new id, with their decisions", renamed)
    yield from _section("Not in this download, so left out of the marks", cohort.gone)
    yield from _section("Their decisions have no effect, and need a review", cohort.stranded)
    yield from _section("Files that belong to no student", cohort.unplaced)
    yield ""
    waiting = sum(1 if result.wholly_unmarked else len(result.unmarked) for result in handed_in)
    to_settle = bool(reviews or cohort.stranded)
    if waiting or to_settle:
        to_do = [f"enter marks ({waiting})"] * bool(waiting) + ["settle reviews"] * to_settle
        yield f"To {' and '.join(to_do)}: {cohort.folder / 'decisions.csv'}"
        yield f'Or do that in your browser: femgrade review "{cohort.folder}"'
    yield f"Marks: {cohort.folder / 'marks.csv'}"
    yield f"Reports: {cohort.folder / 'index.html'}"


def _section(title: str, lines: Sequence[str], most: int = _MOST_LINES) -> Iterator[str]:
    if lines:
        yield f"\n{title} ({len(lines)}):"
        yield from (f"  {' '.join(line.split())}" for line in lines[:most])
        if len(lines) > most:
            yield f"  and {len(lines) - most} more"
