"""Results that cannot be right, with which the audit tries a judge that is a plain function."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np

from ..cases.leaves import Path, as_numbers, leaves, with_leaves
from ..cases.plan import Case, PlannedItem
from ..compare.runs import judge
from ..compare.values import compare
from ..feedback.diagnosing import part_name
from ..model.values import Raised, dense, is_sparse

Spoiler = Callable[[Any, Case], Any]
_MOST_PARTS = 3


def wrong_answers(planned: PlannedItem) -> Iterator[tuple[str, bool]]:
    """Each change, and whether the judge passes it on every case that it changes."""
    cases = [case for case in planned.cases if not isinstance(case.expected, Raised)]
    arrays = {path: as_numbers(leaf) for case in cases for path, leaf in leaves(case.expected)}
    numeric = {path: array for path, array in arrays.items() if array is not None}
    # A count beside other results, such as of iterations, may well be free.
    paths = [path for path in numeric if numeric[path].dtype.kind in "fc"] or list(numeric)
    paths = paths[: 4 * _MOST_PARTS]
    changes: list[dict[Path, tuple[str, Spoiler]]] = [{p: ("other numbers", _noisy)} for p in paths]
    # Answers that take no work: Q = I and R = A do multiply to A.
    idle: dict[str, Spoiler] = {"zeros": lambda leaf, case: 0 * leaf, "the identity": _identity}
    idle |= {name: _argument(number) for number, name in enumerate(planned.parameters)}
    if 0 < len(paths) <= _MOST_PARTS:
        changes += [
            dict(zip(paths, ways, strict=True)) for ways in product(idle.items(), repeat=len(paths))
        ]
    for change in changes:
        results = [(case, _spoilt(case, change)) for case in cases]
        wrong = [
            (c, r) for c, r in results if r is not None and not compare(r, c, planned).is_right
        ]
        if 2 * len(wrong) > len(cases):
            said = " and ".join(
                f"{how} for {part_name(planned, p)}" for p, (how, _) in change.items()
            )
            yield said, all(judge(planned, case, result).passed for case, result in wrong)
    if not paths:
        yield "None for the result", all(judge(planned, case, None).passed for case in cases)


def _spoilt(case: Case, change: Mapping[Path, tuple[str, Spoiler]]) -> Any:
    parts = dict(leaves(case.expected))
    for path in change.keys() & parts.keys():
        own = as_numbers(parts[path])
        new = None if own is None else change[path][1](dense(own), case)
        if new is None or np.shape(new) != own.shape:
            return None
        if is_sparse(own):
            parts[path] = type(own)(new)
        else:
            parts[path] = new if isinstance(parts[path], np.ndarray) else np.asarray(new).tolist()
    return with_leaves(case.expected, parts)


def _noisy(leaf: Any, case: Case) -> Any:
    """Zeros stay, so that a check of the pattern alone does not catch it."""
    if leaf.dtype.kind == "b":
        return ~leaf
    noise = np.cos(2.4 * np.arange(leaf.size)).reshape(leaf.shape)
    if leaf.dtype.kind in "iu":
        return leaf + 1 + (noise < 0)
    return leaf * (1 + 0.37 * noise) if leaf.any() else noise


def _identity(leaf: Any, case: Case) -> Any:
    return np.eye(*leaf.shape) if leaf.ndim == 2 else None


def _argument(number: int) -> Spoiler:
    def given(leaf: Any, case: Case) -> Any:
        arguments = [*case.args, *case.kwargs.values()]
        array = as_numbers(arguments[number]) if number < len(arguments) else None
        return None if is_sparse(array) else array

    return given
