"""Checks the reference against the values that the brief prints."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cases.leaves import as_numbers, is_branch
from ..cases.pasting import as_call
from ..model.values import dense, is_sparse
from ..scheme.items import Example, Function
from .bench import Bench
from .report import Finding

_MOST_DIGITS = 12
"""A value with more was computed, not printed."""


def check_examples(bench: Bench) -> Finding:
    examples = [
        (item, example)
        for item in bench.functions.values()
        for example in item.examples
        if example.gives is not None
    ]
    faults = tuple(filter(None, (_fault(bench, *pair) for pair in examples)))
    if not examples:
        return Finding("examples", "Not checked: no Example has gives=.")
    return Finding("examples", f"{len(examples)} compared with the reference.", faults)


def _fault(bench: Bench, item: Function, example: Example) -> str | None:
    inputs = item.signature.bind(*example.args, **example.kwargs).arguments
    arguments = bench.reference.arguments(item, inputs)
    call = as_call(item.function.__name__, *arguments)
    observe = bench.reference.outcome if item.observes == "value" else bench.reference.observe
    result = observe(item, arguments)
    if example.at is not None:
        try:
            result = (result.tocsr() if is_sparse(result) else result)[example.at]
        except (LookupError, TypeError):
            return f"The result of {call} has no part at={example.at!r}: correct the example."
    difference = next(_differences(result, example.gives, item.rtol), None)
    return difference and f"{call} gives {difference}: correct the reference, or the example."


def _differences(result: Any, gives: Any, rtol: float) -> Iterator[str]:
    if isinstance(result, dict):
        if not isinstance(gives, dict) or not gives.keys() <= result.keys():
            yield f"the fields {', '.join(result)}, which the example does not name"
            return
        for name in gives:
            yield from _differences(result[name], gives[name], rtol)
    elif is_branch(result):
        if not isinstance(gives, list | tuple | np.ndarray) or len(gives) != len(result):
            yield f"{len(result)} parts, unlike the example"
            return
        for part, printed in zip(result, gives, strict=True):
            yield from _differences(part, printed, rtol)
    else:
        yield from _leaf_differences(result, gives, rtol)


def _leaf_differences(result: Any, gives: Any, rtol: float) -> Iterator[str]:
    got, printed = (as_numbers(dense(v)) for v in (result, gives))
    if got is None or printed is None:
        if got is not None or printed is not None or result != gives:
            yield f"{result!r:.80}, where the example has {gives!r:.80}"
    elif got.shape != printed.shape:
        yield f"the shape {got.shape}, where the example has {printed.shape}"
    else:
        gap = got.astype(complex) - printed
        wrong = ~(np.maximum(abs(gap.real), abs(gap.imag)) <= _slack(printed, rtol))
        for index in np.argwhere(wrong):
            place = f" at {index.tolist()}" if index.size else ""
            value, shown = got[*index].item(), printed[*index].item()
            yield f"{value:.12g}{place}, where the example has {shown}"


def _slack(printed: NDArray[Any], rtol: float) -> Any:
    """Half a unit in the last place. Trailing zeros are lost, so the longest entry sets that."""
    values = printed.astype(complex)
    size = np.abs(values).max(initial=0) or 1.0
    parts = np.concatenate([values.real.ravel(), values.imag.ravel()])
    written = [Decimal(repr(part)) for part in parts.tolist() if part and np.isfinite(part)]
    digits = max((len(number.as_tuple().digits) for number in written), default=0)
    if printed.dtype.kind in "biu" or not 0 < digits <= _MOST_DIGITS:
        return rtol * size
    last_place = min(int(number.as_tuple().exponent) for number in written)
    # The brief may print so many decimals, or so many significant digits.
    with np.errstate(all="ignore"):
        own_place = np.floor(np.log10(np.abs(values))) + 1 - digits
    return 0.5 * 10.0 ** np.maximum(last_place, own_place) + size * 10.0 ** -(_MOST_DIGITS + 1)
