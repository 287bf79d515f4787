"""Applies an author's judge that is a plain function."""

import copy
import traceback
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries
from ..cases.plan import Case, PlannedItem
from ..model.messages import Message
from ..model.values import is_sparse
from ..rules.base import Verdict
from ..worker.scenarios import called_by_name, function_in
from .values import Comparison, compare

_LONGEST = 500
JUDGE_FAILED = "judge-failed"


def _undecided(error: str) -> Verdict:
    """The judge itself is at fault, so the result is neither right nor wrong."""
    words = "The check of this item failed, through no fault of yours."
    return Verdict(
        0, words, Message(JUDGE_FAILED, words, f"Fix the scheme's judge: {error}.", error=error)
    )


def check_result(got: Any, case: Case, planned: PlannedItem) -> Verdict | Comparison:
    """The judge's verdict, or how a result that it could not read differs in form."""
    name, source = planned.checker
    given = case.by_name(planned.parameters) | case.defaults
    values = {key: _own(value) for key, value in {**given, "expected": case.expected}.items()}
    try:
        with np.errstate(all="ignore"):
            answer = called_by_name(function_in(name, source), values, _own(got))
    except AssertionError as failure:
        return Verdict(0, str(failure).strip()[:_LONGEST] or _failed_line(failure, source))
    except Exception as error:
        comparison = compare(got, case, planned)
        if not comparison.right_type or not comparison.right_shape:
            return comparison
        arrays = (as_numbers(leaf.got) for leaf in comparison.leaves)
        if not all(array is None or np.isfinite(entries(array)).all() for array in arrays):
            return Verdict(0, "The result holds NaN or infinity.")
        return _undecided(f"{name} raised {error!r:.200}")
    if answer is not None and not isinstance(answer, bool | np.bool_):
        return _undecided(f"{name} returned {answer!r:.60}, but a judge should use assert")
    if answer is None or answer:
        return Verdict(1, "Right.")
    return Verdict(0, "The result does not have the property that the brief asks for.")


def _failed_line(failure: AssertionError, source: str) -> str:
    frames = [f for f in traceback.extract_tb(failure.__traceback__) if f.filename == "<scheme>"]
    line = source.split("\n")[(frames[-1].lineno or 1) - 1].strip()
    return f"The result fails this check: {line.removeprefix('assert ')}"


def _own(value: Any) -> Any:
    """A copy that the judge may change."""
    if is_sparse(value):
        return value.tocsr(copy=True)
    if isinstance(value, dict):
        return type(value)({key: _own(part) for key, part in value.items()})
    if type(value) in (list, tuple):
        return type(value)(map(_own, value))
    return copy.deepcopy(value)
