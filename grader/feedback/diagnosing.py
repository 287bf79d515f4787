"""Finds the one thing that explains all of a function's failures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..cases.leaves import Path, as_numbers, leaves
from ..cases.plan import PlannedItem
from ..compare.runs import Run, Trial, judge
from ..model import wire
from ..model.values import dense
from .patterns import diagnose, diagnose_plain
from .plain import is_plain
from .samples import Diagnosis, Sample, sample_of
from .tutor import KnownMistake

ROUNDED = "rounded"
_LARGEST_PLACEHOLDER = 4_000_000


def find_diagnosis(
    planned: PlannedItem,
    trials: Sequence[Trial],
    mistakes: Sequence[KnownMistake],
    symbols: Mapping[str, str],
) -> Diagnosis | None:
    """What explains every failing trial: a known mistake, or else a general pattern."""
    failures = [trial for trial in trials if not trial.passed]
    if not all((trial.returned or trial.verdict) and not trial.breach for trial in failures):
        return None
    return _in_results(planned, trials, mistakes, symbols) or _in_inputs(planned, trials)


def _in_inputs(planned: PlannedItem, trials: Sequence[Trial]) -> Diagnosis | None:
    """What sets the inputs that fail apart from those that pass."""
    passing = [trial.case for trial in trials if trial.passed]
    failing = [trial.case for trial in trials if not trial.passed]
    if planned.judge is not None or len(passing) < 3:
        return None
    if all(case.degenerate for case in failing):
        sentence = "It goes wrong only when the result has a single row or entry."
        if isinstance(failing[0].expected, list):
            sentence = "It goes wrong only when the right answer has one element or none."
        return Diagnosis("smallest", sentence)
    given = max(len(case.args) for case in failing)
    if given < min(len(case.args) for case in passing):
        name = planned.parameters[given]
        return Diagnosis(
            "default", f"It goes wrong only when {name} is left out: check its default."
        )
    return None


def _in_results(
    planned: PlannedItem,
    trials: Sequence[Trial],
    mistakes: Sequence[KnownMistake],
    symbols: Mapping[str, str],
) -> Diagnosis | None:
    failures = [trial for trial in trials if not trial.passed]
    wrong = [t for t in failures if not (t.comparison and t.comparison.right_values())]
    if not wrong:
        return _form(failures)
    right = [trial for trial in trials if trial.passed and not trial.case.degenerate]
    if planned.checker:
        right = []  # Other right answers need not be the mistake's.
    if planned.is_random and all(judge(planned, t.case, t.outcome).passed for t in wrong):
        return None  # A bias that no single case shows could be taken for any small mistake.
    for mistake in mistakes:
        # It must agree where the student is right, too: abs(c) is not a wrong sign.
        if all(_shows(planned, trial, mistake) for trial in (*wrong, *right)):
            return Diagnosis(mistake.name, mistake.sentence)
    # A pattern in estimates could be chance.
    if (
        planned.judge
        or planned.checker
        or planned.is_random
        or not all(t.comparison for t in wrong)
    ):
        return None
    if (decimals := Run(planned, (), list(trials)).decimals) is not None:
        sentence = f"The values are right, but rounded to {decimals} decimal{'s' * (decimals > 1)}."
        return Diagnosis(
            ROUNDED, f"{sentence} Return them without rounding, and round only when you print them."
        )
    if all(_is_swapped(planned, trial) for trial in wrong):
        return Diagnosis("swapped", "Its two results are right, but returned in the other order.")
    parts = [leaf for t in wrong if t.comparison for leaf in t.comparison.leaves]
    paths = list(dict.fromkeys(leaf.path for leaf in parts if not leaf.right_values))
    if all(leaf.got is None for leaf in parts):
        return Diagnosis("type", "It returns nothing. Is a return statement missing?", False)
    found = [_pattern(planned, trials, path, symbols) for path in paths]
    if found[0] is None or any(other != found[0] for other in found):
        return None
    if not paths[0]:
        return found[0]
    names = " and ".join(part_name(planned, path) for path in paths)
    return Diagnosis(found[0].label, f"In {names}: {found[0].sentence}", found[0].is_near)


def _is_swapped(planned: PlannedItem, trial: Trial) -> bool:
    if not isinstance(trial.outcome, tuple | list) or len(trial.outcome) != 2:
        return False
    swapped = judge(planned, trial.case, trial.outcome[::-1])
    return isinstance(trial.case.expected, tuple) and swapped.passed


def _shows(planned: PlannedItem, trial: Trial, mistake: KnownMistake) -> bool:
    case = mistake.results(trial.case)
    if case is None:
        return False
    # A judge says whether a result is right, but only its values say which mistake it is.
    again = judge(replace(planned, checker=()) if planned.checker else planned, case, trial.outcome)
    return again.comparison.right_values() if again.comparison else again.passed


def _form(failures: Sequence[Trial]) -> Diagnosis | None:
    """The values are right, so the fault is in what holds them."""
    worst = [trial.comparison.worst for trial in failures if trial.comparison]
    if all(leaf.wrong_type for leaf in worst):
        return Diagnosis(
            "type", "The values are right. You only need to convert the result to that type."
        )
    if all(leaf.wrong_shape and np.ndim(leaf.expected) == 1 < np.ndim(leaf.got) for leaf in worst):
        sentence = "It is a column or a row where a flat vector is expected: use .ravel()."
        if isinstance(worst[0].expected, list):
            sentence = "The values are right, but they must be in one flat list."
        return Diagnosis("column", sentence)
    return None


def _pattern(
    planned: PlannedItem, trials: Sequence[Trial], path: Path, symbols: Mapping[str, str]
) -> Diagnosis | None:
    compared = (leaf for trial in trials if trial.comparison for leaf in trial.comparison.leaves)
    pairs = [(leaf.got, leaf.expected) for leaf in compared if leaf.path == path]
    if all(isinstance(expected, bool | str) for _, expected in pairs):
        return diagnose_plain(pairs)
    samples: dict[bool, list[Sample]] = {True: [], False: []}
    for trial in trials:
        arguments = trial.case.by_name(planned.parameters)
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


def is_placeholder(run: Run) -> bool:
    """Whether it gives a constant or an identity matrix, whatever it is asked."""
    results = [trial.outcome for trial in run.trials if trial.returned]
    if len(results) > 2 and len({wire.pack(result) for result in results}) == 1:
        return results[0] is not None
    levels, has_arrays = set(), False
    for path, leaf in (leaf for result in results for leaf in leaves(result)):
        got = as_numbers(leaf)
        if got is None or math.prod(got.shape) > _LARGEST_PLACEHOLDER:
            return False
        got = dense(got)
        has_arrays |= got.size > 1
        if got.ndim == 2 and got.size and np.array_equal(got, got[0, 0] * np.eye(*got.shape)):
            got = got[:1, :1]
        levels |= {(path, level) for level in np.unique(got).tolist()[:2]}
    return has_arrays and len(levels) == len({path for path, _ in levels})


def part_name(planned: PlannedItem, path: Path) -> str:
    if not path:
        return "the result"
    first, *rest = path
    is_plain_whole = not planned.returns and all(is_plain(c.expected) for c in planned.cases)
    if planned.keys_are_data or is_plain_whole:
        return "result" + "".join(f"[{key!r}]" for key in path)
    if isinstance(first, int):
        first = planned.returns[first] if first < len(planned.returns) else f"result[{first}]"
    return f"{first}" + "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in rest)
