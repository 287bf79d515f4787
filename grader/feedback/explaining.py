"""Says what is wrong with a function, as a tutor would."""

import hashlib
import math
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from ..cases.leaves import ROUNDING_NEAR_ONE, as_numbers, difference, entries, largest, leaves
from ..cases.plan import REPEATS, Case, PlannedItem
from ..compare.runs import Run, Trial
from ..compare.values import Leaf
from ..model import wire
from ..model.messages import Message
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.replies import Place
from .diagnosing import part_name
from .display import display, picture, whole
from .environment import doubt_about, doubt_about_library
from .loading import in_words
from .plain import first_difference, is_plain, plain_reason, side_by_side
from .samples import Diagnosis
from .smallest import costliest_leaf
from .tries import WIDTH, try_fields

_PICTURE_ROWS = 12
_FEW_DIGITS = 1e-3
_RUNAWAYS = {
    "MemoryError": "It ran out of memory.",
    "RecursionError": "It calls itself too many times. Check that the recursion stops.",
    "EndlessOutput": "It prints far too much output. Look for a print inside a loop.",
    "TooLarge": "It returns far more data than a right answer has.",
}


def explain(
    run: Run,
    shown: Trial,
    diagnosis: Diagnosis | None,
    paste: Callable[[Case], str],
    condition: str | None = None,
) -> dict[str, Any]:
    """The fields of an Item that say why a run lost marks, with ``shown`` as its example.

    ``condition`` is what all the failing inputs share.
    """
    planned = run.planned
    fields: dict[str, Any] = {"status": "failed"}
    if planned.function:
        fields |= try_fields(planned, [paste(shown.case)])
    if (breach := shown.breach) is not None:
        fields |= {"reason": breach.reason, "mistake": breach.label, **breach.place._asdict()}
        fields["hint"] = breach.code and f"At {breach.place}:\n    {breach.code}"
        return fields
    if isinstance(shown.outcome, Stopped):
        fields |= _stopped(planned, shown.outcome)
    elif isinstance(shown.outcome, Raised) and shown.verdict is None:
        fields |= _raised(planned, shown.outcome)
        fields["review"] = fields["review"] or doubt_about_library(run)
    elif shown.verdict is not None:
        verdict = shown.verdict
        fields |= {"reason": verdict.reason, "review": run.doubt}
        fields |= {"got": verdict.got, "expected": verdict.expected, "curves": verdict.curves}
        if planned.gives_values and shown.returned:
            fields["got"] = whole(shown.outcome)
    elif shown.comparison is not None:
        leaf = costliest_leaf(planned, shown.comparison)
        has_parts = bool(planned.returns and leaf.path)
        if is_plain(shown.case.expected) and not has_parts and not planned.is_random:
            fields |= _whole_result(run, shown, leaf)
        else:
            fields |= _one_leaf(run, shown, leaf, paste)
        fields["fingerprint"] = _fingerprint(run)
        if shown.outcome is None and not planned.entry:
            fields["hint"] = "For this input it returns nothing. Is a return statement missing?"
        # A tiny result may have lost its digits in a subtraction, unseen by the scheme.
        if _is_within(run, lambda expected: ROUNDING_NEAR_ONE):
            fields["review"] = Message(
                "rounding", "The differences are below 1e-13, so they may be rounding errors."
            )
        if planned.is_random and leaf.right_values is False and not leaf.wrong_shape:
            fields |= {
                "reason": _wrong_estimate(run, leaf),
                "review": run.doubt,
                "fingerprint": None,
            }
    if diagnosis is not None:
        fields |= {"hint": diagnosis.sentence, "mistake": diagnosis.label}
    if extent := _extent(run, condition):
        fields["reason"] += f" {extent}"
    if (partial := run.partial)[0]:
        fields["reason"] += (
            f" It is right on {partial[1]}, which earns {partial[0]:.0%} of the marks."
        )
    return fields


def _whole_result(run: Run, shown: Trial, leaf: Leaf) -> dict[str, Any]:
    """A plain result is shown as the student will see it."""
    got, expected = side_by_side(shown.outcome, shown.case.expected)
    name = "result" + "".join(f"[{key!r}]" for key in leaf.path) if leaf.path else "the result"
    is_rearranged = shown.comparison is not None and shown.comparison.rearranged
    hint = None if is_rearranged else first_difference(leaf, name)
    return {"reason": plain_reason(run, leaf, name), "hint": hint, "got": got, "expected": expected}


def _one_leaf(run: Run, shown: Trial, leaf: Leaf, paste: Callable[[Case], str]) -> dict[str, Any]:
    view = display(leaf)
    got = view.got
    is_rearranged = shown.comparison is not None and shown.comparison.rearranged
    if is_rearranged and not leaf.right_values and _moved(shown, leaf):
        got += "\n(shown with its order or signs changed to match the expected result)"
    return {
        "reason": _wrong_result(run, leaf),
        "hint": view.worst,
        "got": got,
        "expected": view.expected,
        "arrays": None if is_plain(leaf.expected) else _picture(run, shown, leaf, paste),
    }


def doubt_about_precision(run: Run, uses: Collection[str]) -> Message | None:
    """``uses`` are the names in the student's code."""
    names = sorted({"float32", "float16", "single", "complex64"}.intersection(uses))
    if not names or not _is_within(run, lambda expected: _FEW_DIGITS * largest(expected)):
        return None
    words = f"Your code uses {names[0]}, which keeps few digits. That may explain the differences."
    return Message("single-precision", words, name=names[0])


def _is_within(run: Run, allowed: Callable[[Any], float]) -> bool:
    """Whether its only fault is in values that are this close to the expected ones."""
    for trial in run.failures:
        for leaf in trial.comparison.leaves if trial.comparison else [None]:
            if leaf is None or leaf.wrong_type or leaf.wrong_shape:
                return False
            got, expected = as_numbers(leaf.got), as_numbers(leaf.expected)
            with np.errstate(all="ignore"):
                if not leaf.right_values and not (
                    got is not None and largest(difference(got, expected)) <= allowed(expected)
                ):
                    return False
    return True


def _moved(trial: Trial, leaf: Leaf) -> bool:
    """Whether the numbers shown are not where the student will find them."""
    shown, own = as_numbers(leaf.got), as_numbers(dict(leaves(trial.outcome)).get(leaf.path))
    if shown is None or own is None or shown.shape != own.shape:
        return False
    with np.errstate(all="ignore"):
        return largest(difference(shown, own)) > 0


def _picture(
    run: Run, shown: Trial, leaf: Leaf, paste: Callable[[Case], str]
) -> dict[str, Any] | None:
    """The smallest input is the one to try, but a pattern shows best in about a dozen rows."""

    def misfit(found: tuple[Trial, Leaf]) -> float:
        other = found[1]
        if other.right_values or other.wrong_shape:
            return math.inf
        lengths = getattr(other.expected, "shape", ()) or [math.inf]
        return sum(abs(length - _PICTURE_ROWS) for length in lengths)

    compared = ((t, other) for t in run.failures if t.comparison for other in t.comparison.leaves)
    best, drawn = min(
        [(shown, leaf), *(found for found in compared if found[1].path == leaf.path)], key=misfit
    )
    if not (arrays := picture(drawn)):
        return None
    call = paste(best.case).rpartition("\n")[2].partition("  # ")[0]
    if len(call) > 2 * WIDTH:
        call = "the input above" if best is shown else "another input"
    return {**arrays, "call": call}


def _stopped(planned: PlannedItem, stop: Stopped) -> dict[str, Any]:
    if stop.cause != "time":
        return {"status": "error", "reason": f"It {stop.detail}.", "mistake": "crash"}
    if stop.loop is not None:
        return {
            "status": "timeout",
            "reason": f"It {stop.detail}.",
            "hint": "Check that each pass of the loop brings it nearer to its end.",
            "mistake": "timeout",
            "review": Message("timeout", f"It {stop.detail}.", "More time would not help."),
            **stop.loop._asdict(),
        }
    advice = planned.judge and planned.judge.explain("timeout")
    return {
        "status": "timeout",
        "reason": f"It {stop.detail}.",
        "hint": advice or "Look for a loop whose condition never changes.",
        "mistake": "timeout",
        "review": Message(
            "timeout",
            f"It {stop.detail}.",
            "If it is only slow, allow more with --limit time=SECONDS.",
        ),
    }


def _raised(planned: PlannedItem, error: Raised) -> dict[str, Any]:
    place = Place(error.file, error.cell, error.line)
    advice = planned.judge and planned.judge.explain(error.type_name)
    if error.type_name == "NotImplementedError":
        advice = (
            "Once you have written the function, delete this line, which came from the starter."
        )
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
    name = part_name(run.planned, leaf.path)
    faults = " and ".join(dict.fromkeys(filter(None, (leaf.wrong_type, leaf.wrong_shape))))
    if faults and is_plain(leaf.expected):
        return plain_reason(run, leaf, name)
    if faults:
        opening = "Right values, but " if leaf.right_values else ""
        sentence = f"{opening}{name} {faults}."
        return sentence if leaf.path and not opening else sentence[0].upper() + sentence[1:]
    if run.returns_only_zeros:
        return "It returns only zeros, which earns no marks."
    found = (other for t in run.failures if t.comparison for other in t.comparison.leaves)
    paths = dict.fromkeys([leaf.path, *(other.path for other in found if not other.right_values)])
    others = [part_name(run.planned, path) for path in list(paths)[1:4] if path]
    where = f" in {name}" if leaf.path else ""
    where += f" (shown), and in {' and '.join(others)}" if others else ""
    has_form = run.judgements and run.judgements["type"] and run.judgements["shape"]
    if has_form and not is_plain(leaf.expected):
        return f"Right type and shape, wrong values{where}."
    return f"Wrong values{where}."


def _wrong_estimate(run: Run, leaf: Leaf) -> str:
    name = part_name(run.planned, leaf.path)
    if largest(difference(as_numbers(leaf.got), as_numbers(leaf.expected))) > leaf.tolerance:
        return (
            f"The mean of {name} over {REPEATS} calls is too far from the right value to be "
            "explained by chance."
        )
    if run.doubt is not None:
        return f"The mean of {name} is about right, but it varies too much from call to call."
    return (
        f"Over all the inputs together, {name} tends to be too high or too low, by more than "
        "chance can explain."
    )


def _extent(run: Run, condition: str | None) -> str | None:
    """How far the fault goes, where it spares some cases."""
    passed = [trial.case for trial in run.trials if trial.passed]
    if not passed or len(run.trials) < len(run.cases) or run.planned.judge or run.planned.is_random:
        return None
    if all(trial.case.degenerate for trial in run.failures) and not run.planned.checker:
        when = f" (when {condition})" if condition else ""
        return f"It fails only at the smallest size{when}, so it keeps most of its marks."
    count = f"It is right on {len(passed)} of the {len(run.cases)} inputs tried"
    return f"{count}, and fails only when {condition}." if condition else f"{count}."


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
                else:
                    digest.update(wire.pack(leaf.got))
    return digest.hexdigest()[:12]
