"""What a function returns, as text, for an item that is marked on printed numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

_MOST_NUMBERS = 200
"""More are working data, such as a matrix, and would drown the numbers that were printed."""
_DEEPEST = 4


def as_printed(value: Any) -> str:
    """Its numbers with all their digits, and its text. Anything else in it is left out."""
    return "".join(f"\n{line}" for line in islice(_lines(value, _DEEPEST), 2 * _MOST_NUMBERS))


def _lines(value: Any, depth: int) -> Iterator[str]:
    if isinstance(value, str):
        yield value[: 40 * _MOST_NUMBERS]
    elif isinstance(value, (Mapping, list, tuple)):
        if depth and len(value) <= _MOST_NUMBERS:
            for part in value.values() if isinstance(value, Mapping) else value:
                yield from _lines(part, depth - 1)
    elif hasattr(value, "__array__") or hasattr(value, "__float__"):
        with suppress(Exception):
            if np.size(value) <= _MOST_NUMBERS:
                yield from map(repr, np.asarray(value, dtype=float).ravel().tolist())
