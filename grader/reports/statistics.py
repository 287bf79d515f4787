"""What a cohort's results add up to."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ..model.result import Item, Result, as_diff, plain, total

_MOST_BARS = 21


@dataclass(frozen=True)
class Group:
    """Students who have something in common."""

    subject: str
    text: str
    students: list[Result] = field(default_factory=list)
    example: str = ""
    """What their reports say."""


@dataclass(frozen=True)
class Bar:
    """The totals from ``start`` up to, but not including, ``end``."""

    start: float
    end: float
    count: int


@dataclass(frozen=True)
class Success:
    """How a question went."""

    question: str
    title: str
    max_score: float
    marked: int
    """For how many students the whole question is."""
    share: float | None
    """Of the marks, from 0 to 1, that have been earned. None while nothing is marked."""
    waiting: float
    """The share that awaits a person."""
    full: int
    zero: int


def question_maxima(results: Sequence[Result]) -> dict[str, float]:
    """The questions that carry marks, in order."""
    marks: dict[str, dict[str, float]] = {}
    for result in results:
        for item in result.items:
            marks.setdefault(item.question, {})[item.name] = item.max_score
    return {name: most for name, items in marks.items() if (most := total(items.values()))}


def questions_lost(result: Result) -> set[str]:
    """The questions in which marks were lost. One that is yet to be marked has lost none."""
    return {i.question for i in result.items if i.score is not None and i.score < i.max_score}


def reviews(results: Sequence[Result]) -> list[Group]:
    """Each open reason for review, with the students that it concerns."""
    groups: dict[str, Group] = {}
    for result in results:
        for reason in dict.fromkeys(result.review_reasons):
            groups.setdefault(reason, Group("", reason)).students.append(result)
    return list(groups.values())


def unmarked(results: Sequence[Result]) -> list[Group]:
    """Each item that awaits a person's mark. Wholly unmarked work is one entry, not one an item."""
    groups: dict[tuple[str, str], Group] = {}
    for result in results:
        if not result.handed_in:
            continue
        keys = [
            (item.question, item.name.removeprefix(f"{item.question} ")) for item in result.unmarked
        ]
        if result.wholly_unmarked:
            keys = [("", "The whole submission")]
        for key in keys:
            groups.setdefault(key, Group(*key)).students.append(result)
    return list(groups.values())


def mistakes(results: Sequence[Result]) -> list[Group]:
    """Students with one diagnosis, or else with identical wrong output, the commonest first."""
    found: dict[tuple[str, str, str], list[tuple[Result, Item]]] = {}
    for result in results:
        for item in result.items:
            if item.status != "passed" and (item.mistake or item.fingerprint):
                output = "" if item.mistake else item.fingerprint or ""
                found.setdefault((item.name, item.mistake or "", output), []).append((result, item))
    groups = []
    # Among mistakes that are equally common, those in warm-ups come last.
    for (name, label, _), made in sorted(
        found.items(), key=lambda group: (-len(group[1]), not group[1][0][1].max_score)
    ):
        if label or len(made) > 1:
            example, count = Counter(_sentence(item) for _, item in made).most_common(1)[0]
            example = example if count == len(made) else f"For example: {example}"
            text, example = (example, "") if label else ("Identical wrong output.", example)
            groups.append(Group(name, text, [result for result, _ in made], example))
    return groups


def repairs(results: Sequence[Result]) -> list[Group]:
    """Students whose item is fixed by the same edit, the commonest first."""
    found: dict[tuple[str, str], Group] = {}
    for result in results:
        for item in result.items:
            if item.repair:
                key, example = (item.name, item.repair["pattern"]), as_diff(item.repair["edits"])
                found.setdefault(key, Group(*key, example=example)).students.append(result)
    return sorted(found.values(), key=lambda group: -len(group.students))


def _sentence(item: Item) -> str:
    # After an exception the hint quotes the student's own line, which others do not share.
    return item.hint if item.hint and item.status == "failed" else item.reason


def distribution(scores: Sequence[float], max_score: float) -> list[Bar]:
    """A histogram with bars of a round width."""
    if not scores or not max_score:
        return []
    widths = (lead * 10.0**power for power in range(-1, 300) for lead in (1, 2, 5))
    width = next(width for width in widths if max_score / width < _MOST_BARS)

    def place(score: float) -> int:
        return math.floor(round(score / width, 6))

    counts = [0] * (place(max_score) + 1)
    for score in scores:
        counts[place(min(score, max_score))] += 1
    return [Bar(plain(i * width), plain((i + 1) * width), n) for i, n in enumerate(counts)]


def successes(results: Sequence[Result]) -> list[Success]:
    """One entry for each question that carries marks, over the work that is marked by item."""
    marked = [result for result in results if result.has_total and not result.override]
    scores = [result.question_scores for result in marked]
    pending: dict[str, list[float]] = {}
    for place, result in enumerate(marked):
        for item in result.unmarked:
            pending.setdefault(item.question, [0] * len(marked))[place] += item.max_score
    titles = results[0].questions if results else {}
    found = []
    for question, most in question_maxima(results).items():
        earned = [own.get(question, 0) for own in scores]
        waiting = pending.get(question, [0] * len(marked))
        finished = [score for score, more in zip(earned, waiting, strict=True) if not more]
        found.append(
            Success(
                question,
                titles.get(question, ""),
                most,
                marked=len(finished),
                share=fmean(earned) / most if any(question in own for own in scores) else None,
                waiting=fmean(waiting) / most if marked else 0,
                full=finished.count(most),
                zero=finished.count(0),
            )
        )
    return found
