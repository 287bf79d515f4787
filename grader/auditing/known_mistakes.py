"""Checks that each known mistake loses marks, and is told its own sentence."""

from ..cases.pasting import as_call
from ..compare.runs import Run, judge
from ..errors import SchemeError
from ..feedback.diagnosing import find_diagnosis
from ..kinds import KINDS
from ..scheme.items import SchemeItem
from .bench import Bench
from .report import Finding


def check_mistakes(bench: Bench) -> Finding:
    items = bench.items.values()
    faults = [_fault(bench, item, place) for item in items for place in range(len(item.mistakes))]
    if not faults:
        return Finding("mistakes", "Not checked: the scheme has no known mistakes.")
    summary = f"{faults.count(None)} of {len(faults)} caught and named."
    return Finding("mistakes", summary, tuple(filter(None, faults)))


def _fault(bench: Bench, item: SchemeItem, place: int) -> str | None:
    planned = bench.plan.item(item.name)
    known = bench.tutor.mistakes(planned)
    subject = f"The known mistake {known[place].name} of {item.name}"
    kind, trials = KINDS[item.kind], []
    for case in planned.cases:
        try:
            with bench.folder.running("A known mistake"):
                outcome = kind.outcome_if(item, item.mistakes[place], case, bench.reference)
        except SchemeError as error:
            call = as_call(known[place].name, *case.arguments)[:200]
            return f"{subject} raises {error.__cause__!r} on {call}: make it return a result."
        trials.append(judge(planned, case, outcome))
    if Run(planned, planned.cases, trials).share == 1:
        return (
            f"{subject} passes every case: add an input that shows it to `always`, or remove the "
            "mistake."
        )
    found = find_diagnosis(planned, trials, known, bench.plan.symbols)
    if found is None:
        return (
            f"{subject} is not recognised in the feedback: make it return finite results, the "
            "same each time."
        )
    if (found.label, found.sentence) == (known[place].name, known[place].sentence):
        return None
    if found.label in [mistake.name for mistake in known[:place]]:
        return (
            f"{subject} is confused with {found.label}: remove one of the two, or add an input "
            "that tells them apart to `always`."
        )
    return (
        f"{subject} is diagnosed as {found.label!r}, which femgrade finds without a known "
        "mistake: remove it."
    )
