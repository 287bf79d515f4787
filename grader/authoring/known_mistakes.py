"""Checks that each known mistake loses marks, and is told its own sentence."""

from typing import Any

from ..cases.pasting import as_call
from ..cases.plan import Case, Check
from ..errors import SchemeError
from ..marks.diagnosing import find_diagnosis
from ..marks.runs import Run, judge
from ..rules.convergence import Convergence
from ..rules.system_files import SystemFiles
from ..scheme.items import AnyFunction, DataFile, Function
from .bench import Bench
from .data_files import as_files
from .report import Finding


def check_mistakes(bench: Bench) -> Finding:
    items: list[Function | DataFile] = [*bench.functions.values(), *bench.data_files.values()]
    faults = [_fault(bench, item, place) for item in items for place in range(len(item.mistakes))]
    if not faults:
        return Finding("mistakes", "Not checked: the scheme has no known mistakes.")
    summary = f"{faults.count(None)} of {len(faults)} caught and named."
    return Finding("mistakes", summary, tuple(filter(None, faults)))


def _fault(bench: Bench, item: Function | DataFile, place: int) -> str | None:
    check = bench.plan.check(item.name)
    known = bench.tutor.mistakes(check)
    subject = f"The known mistake {known[place].name} of {item.name}"
    trials = []
    for case in check.cases:
        try:
            outcome = _outcome(bench, item, check, case, item.mistakes[place])
        except SchemeError as error:
            call = as_call(known[place].name, *case.arguments)[:200]
            return f"{subject} raises {error.__cause__!r} on {call}: make it return a result."
        trials.append(judge(check, case, outcome))
    if Run(check, check.cases, trials).share == 1:
        return f"{subject} passes every case: add an input that shows it to `always`, or drop it."
    found = find_diagnosis(check, trials, known, bench.plan.symbols)
    if found is None:
        return f"{subject} is not named: make it return finite results, the same each time."
    if (found.label, found.sentence) == (known[place].name, known[place].sentence):
        return None
    if found.label in [mistake.name for mistake in known[:place]]:
        return (
            f"{subject} is taken for {found.label}: drop one of the two, "
            "or add an input that tells them apart to `always`."
        )
    return f"{subject} is diagnosed as {found.label!r}, which needs no known mistake: drop it."


def _outcome(
    bench: Bench, item: Function | DataFile, check: Check, case: Case, mistake: AnyFunction
) -> Any:
    """What marking would see of a student who makes the mistake."""
    if isinstance(item, Function) and item.expected is None:
        return bench.outcome(item, case.arguments, mistake)
    # Such a mistake gives a judge's data, so the work that it stands for is made up from that.
    with bench.folder.running("A known mistake"):
        if isinstance(item, DataFile):
            assert isinstance(item.judge, SystemFiles)
            return as_files(item.judge, mistake())
        data = bench.reference.observe(item, case.arguments, mistake=mistake)
        if check.observes == "value":
            return data
        reading = data if isinstance(data, dict) else data[0]
        if check.observes == "printed":
            return "\n".join(f"{value:.15e}" for value in reading.values())
        scale = "log" if isinstance(check.judge, Convergence) else "linear"
        lines = [{"x": x, "y": y} for x, y in reading.values()]
        return [{"axes": [{"xscale": scale, "yscale": scale, "lines": lines}]}]
