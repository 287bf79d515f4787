"""The few kinds of plain data that Python and NumPy lack."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np


class Record(dict[str, Any]):
    """Named fields that read as ``record["m"]`` or ``record.m``: students use both."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no field {name!r}; the fields are {', '.join(self)}") from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


@dataclass(frozen=True)
class Formula:
    """A function argument, kept as source such as ``lambda x: np.sin(np.pi * x)``.

    It can be stored, sent to a worker and pasted by a student. NumPy is in scope as ``np``.
    """

    source: str

    def __repr__(self) -> str:
        return self.source

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)

    @property
    def function(self) -> Callable[..., Any]:
        return _compiled(self.source)


@cache
def _compiled(source: str) -> Callable[..., Any]:
    function: Callable[..., Any] = eval(compile(source, "<argument>", "eval"), {"np": np})
    return function


@dataclass(frozen=True)
class Opaque:
    """An object that is not plain data. Only the name of its type crosses the boundary."""

    type_name: str


@dataclass(frozen=True)
class Callback:
    """A function that stays in another process, which knows it by this number."""

    number: int


def is_sparse(value: object) -> bool:
    # Importing SciPy is slow, and nothing can be sparse until somebody has.
    sparse = sys.modules.get("scipy.sparse")
    return hasattr(value, "tocoo") and sparse is not None and bool(sparse.issparse(value))


def as_argument(value: Any, callback: Callable[[Callback], Any] | None = None) -> Any:
    """A stored input as a function receives it: a copy, which the function may change."""
    if isinstance(value, (int, float, str)):
        return value
    if isinstance(value, Formula):
        return value.function
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, dict):
        return Record({name: as_argument(field, callback) for name, field in value.items()})
    if isinstance(value, (list, tuple)):
        elements = [as_argument(element, callback) for element in value]
        return elements if isinstance(value, list) else tuple(elements)
    if isinstance(value, Callback) and callback is not None:
        return callback(value)
    return value.tocsr(copy=True) if is_sparse(value) else value
