"""Says what is wrong with a function, as a tutor would."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..cases.leaves import Path, as_numbers, entries
from ..cases.pasting import as_call
from ..cases.plan import Check
from ..compare.diagnosis import Diagnosis, Sample, diagnose, sample_of
from ..compare.display import display
from ..compare.values import Leaf
from ..sandbox.line import Stopped
from ..sandbox.replies import Place
from ..worker.values import Raised
from .environment import doubt_about
from .loading import in_words
from .runs import Run, Trial, judge
from .tutor import KnownMistake

_RUNAWAYS = {
    "MemoryError": "It ran out of memory.",
    "RecursionError": "It calls itself without end, or too deeply.",
    "EndlessOutput": "It prints without end, or far more than anybody could read.",
    "TooLarge": "It returns far more data than a right answer has.",
}


def find_diagnosis(
    check: Check,
    trials: Sequence[Trial],
    mistakes: Sequence[KnownMistake],
    symbols: Mapping[str, str],
) -> Diagnosis | None:
    """What explains every failing trial: a known mistake, or else a general pattern."""
    failures = [trial for trial in trials if not trial.passed]
    if not all(trial.returned for trial in failures):
        return None
    wrong = [t for t in failures if not (t.comparison and t.comparison.right_values())]
    if not wrong:
        return _form(failures)
    for mistake in mistakes:
        if all(_shows(check, trial, mistake) for trial in wrong):
            return Diagnosis(mistake.name, mistake.sentence)
    if check.judge is not None:
        return None
    leaves = [leaf for t in wrong if t.comparison for leaf in t.comparison.leaves]
    paths = list(dict.fromkeys(leaf.path for leaf in leaves if not leaf.right_values))
    if all(leaf.got is None for leaf in leaves):
        return Diagnosis("type", "It returns nothing. Is a return statement missing?", False)
    found = [_pattern(check, trials, path, symbols) for path in paths]
    if found[0] is None or any(other != found[0] for other in found):
        return None
    if not paths[0]:
        return found[0]
    parts = " and ".join(part_name(check, path) for path in paths)
    return Diagnosis(found[0].label, f"In {parts}: {found[0].sentence}", found[0].is_near)


def _shows(check: Check, trial: Trial, mistake: KnownMistake) -> bool:
    case = mistake.results(trial.case)
    if case is None:
        return False
    again = judge(check, case, trial.outcome)
    return again.comparison.right_values() if again.comparison else again.passed


def _form(failures: Sequence[Trial]) -> Diagnosis | None:
    """The values are right, so the fault is in what holds them."""
    leaves = [trial.comparison.worst for trial in failures if trial.comparison]
    if all(leaf.wrong_type for leaf in leaves):
        return Diagnosis("type", "The values are right: only convert the result to that type.")
    if all(leaf.wrong_shape and np.ndim(leaf.expected) == 1 < np.ndim(leaf.got) for leaf in leaves):
        sentence = "It is a column or a row where a flat vector is expected: use .ravel()."
        return Diagnosis("column", sentence)
    return None


def _pattern(
    check: Check, trials: Sequence[Trial], path: Path, symbols: Mapping[str, str]
) -> Diagnosis | None:
    samples: dict[bool, list[Sample]] = {True: [], False: []}
    for trial in trials:
        arguments = {
            **dict(zip(check.parameters, trial.case.args, strict=False)),
            **trial.case.kwargs,
        }
        for leaf in trial.comparison.leaves if trial.comparison else ():
            if leaf.path == path:
                if sample := sample_of(leaf, arguments):
                    samples[leaf.right_values].append(sample)
                elif not leaf.right_values:
                    return None
    return diagnose(samples[False], samples[True], symbols)


def is_near_miss(run: Run) -> bool:
    """Whether most of the numbers that matter are right, so that this is a real attempt."""
    right = count = 0
    for trial in run.trials:
        for leaf in trial.comparison.leaves if trial.comparison else ():
            sample = sample_of(leaf, {})
            if sample is not None and sample.got.shape == sample.expected.shape:
                with np.errstate(all="ignore"):
                    matters = (abs(sample.expected) > sample.tolerance) | sample.wrong
                    right += int((matters & ~sample.wrong).sum())
                count += int(matters.sum())
    return 2 * run.cases_passed > len(run.cases) or 2 * right > count > 0


def part_name(check: Check, path: Path) -> str:
    if not path:
        return "the result"
    first, *rest = path
    if isinstance(first, int):
        first = check.returns[first] if first < len(check.returns) else f"result[{first}]"
    return first + "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in rest)


def explain(
    run: Run, shown: Trial, diagnosis: Diagnosis | None, names: Mapping[str, str]
) -> dict[str, Any]:
    """The fields of an Item that say why a run lost marks, with ``shown`` as its example."""
    check = run.check
    fields: dict[str, Any] = {"status": "failed"}
    if check.function:
        fields["call"] = as_call(check.function, *shown.case.arguments, names)
    if isinstance(shown.outcome, Stopped):
        fields |= _stopped(check, shown.outcome)
    elif isinstance(shown.outcome, Raised):
        fields |= _raised(check, shown.outcome)
    elif shown.verdict is not None:
        verdict = shown.verdict
        doubts = (trial.verdict.doubt for trial in run.failures if trial.verdict)
        fields |= {"reason": verdict.reason, "review": next(filter(None, doubts), None)}
        fields |= {"got": verdict.got, "expected": verdict.expected, "curves": verdict.curves}
    elif shown.comparison is not None:
        leaf = shown.comparison.worst
        view = display(leaf)
        fields |= {"reason": _wrong_result(run, leaf), "hint": view.worst, "arrays": view.arrays}
        fields |= {"got": view.got, "expected": view.expected, "fingerprint": _fingerprint(run)}
    if diagnosis is not None:
        fields |= {"hint": diagnosis.sentence, "mistake": diagnosis.label}
    if extent := _extent(run):
        fields["reason"] += f" {extent}"
    return fields


def _stopped(check: Check, stop: Stopped) -> dict[str, Any]:
    if stop.cause != "time":
        return {"status": "error", "reason": f"It {stop.detail}.", "mistake": "crash"}
    advice = check.judge and check.judge.explain("timeout")
    return {
        "status": "timeout",
        "reason": f"It {stop.detail}.",
        "hint": advice or "Look for a loop whose condition never changes.",
        "mistake": "timeout",
        "review": f"It {stop.detail}. If it is only slow, allow more with --limit time=SECONDS.",
    }


def _raised(check: Check, error: Raised) -> dict[str, Any]:
    place = Place(error.file, error.cell, error.line)
    advice = check.judge and check.judge.explain(error.type_name)
    lines = [advice, error.line and f"At {place}:", error.code and f"    {error.code}"]
    return {
        "status": "error",
        "reason": _RUNAWAYS.get(error.type_name) or f"It raises {in_words(error)}.",
        "hint": "\n".join(line for line in lines if line) or None,
        "printed": error.printed and error.printed.rstrip(),
        "mistake": error.type_name[:80],
        "review": doubt_about(error),
        **place._asdict(),
    }


def _wrong_result(run: Run, leaf: Leaf) -> str:
    name = part_name(run.check, leaf.path)
    faults = " and ".join(dict.fromkeys(filter(None, (leaf.wrong_type, leaf.wrong_shape))))
    if faults:
        opening = "Right values, but " if leaf.right_values else ""
        sentence = f"{opening}{name} {faults}."
        return sentence if leaf.path and not opening else sentence[0].upper() + sentence[1:]
    if run.returns_only_zeros:
        return "It returns only zeros, which earns no marks."
    where = f" in {name}" if leaf.path else ""
    if run.judgements["type"] and run.judgements["shape"]:
        return f"Right type and shape, wrong values{where}."
    return f"Wrong values{where}."


def _extent(run: Run) -> str | None:
    """How far the fault goes, where it spares some cases."""
    passed = [trial.case for trial in run.trials if trial.passed]
    if not passed or len(run.trials) < len(run.cases) or run.check.judge:
        return None
    if all(trial.case.degenerate for trial in run.failures):
        return "It fails only at the smallest size, so it keeps most of its marks."
    if all(case.example for case in passed):
        return "It is right only on the brief's examples."
    return f"It is right on {len(passed)} of the {len(run.cases)} inputs tried."


def _fingerprint(run: Run) -> str:
    digest = hashlib.sha256()
    with np.errstate(all="ignore"):
        for trial in run.failures[:8]:
            for leaf in trial.comparison.leaves if trial.comparison else ():
                numbers = as_numbers(leaf.got)
                if numbers is not None:
                    # Rounded, so that the order of summation does not matter.
                    steps = np.round(entries(numbers) / (1e3 * leaf.tolerance or 1)) + 0.0
                    digest.update(repr(numbers.shape).encode() + steps.tobytes())
    return digest.hexdigest()[:12]
