"""The few kinds of plain data that Python and NumPy lack."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

_DICT_METHODS = frozenset(dir(dict))


class Record(dict[str, Any]):
    """Named fields that read as ``record["m"]`` or ``record.m``: students use both.

    >>> mesh = grader.Record(n=4, h=0.25)
    >>> mesh.n, mesh["h"]
    (4, 0.25)
    """

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no field {name!r}; the fields are {', '.join(self)}") from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


class _FieldsFirst(Record):
    """An argument with a field that is called like one of a dict's methods, such as ``values``."""

    def __getattribute__(self, name: str) -> Any:
        return self[name] if name in self else super().__getattribute__(name)


def hides_a_method(fields: dict[Any, Any]) -> bool:
    return not _DICT_METHODS.isdisjoint(fields)


@dataclass(frozen=True)
class Formula:
    """A function argument, kept as source such as ``lambda x: np.sin(np.pi * x)``.

    It can be stored, sent to a worker and pasted by a student. NumPy is in scope as ``np``.

    >>> grader.Formula("lambda x: x**2")(3)
    9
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


@dataclass(frozen=True)
class Instance:
    """An object of a class that both the student and the reference define, by its attributes."""

    kind: str
    fields: dict[str, Any]


class NamedTuple(tuple[Any, ...]):
    """A tuple whose elements have names, so it can stand for a tuple or for a record."""

    _fields: tuple[str, ...]

    def _asdict(self) -> Record:
        return Record({name: self[index] for index, name in enumerate(self._fields)})


@dataclass(frozen=True, init=False)
class Made:
    """An argument that another function of the solution makes: ``Made(function, *args)``.

    The student's function gets what the student's own maker returns, in their own conventions.

    >>> def mesh(n):
    ...     return [k / n for k in range(n + 1)]
    >>> def spacing(nodes):
    ...     return nodes[1] - nodes[0]
    >>> item = grader.Function(spacing, marks=1, nodes=grader.Made(mesh, 4))
    """

    function: str
    args: tuple[Any, ...]

    def __init__(self, function: Callable[..., Any] | str, *args: Any) -> None:
        name = function if isinstance(function, str) else function.__name__
        object.__setattr__(self, "function", name)
        object.__setattr__(self, "args", args)

    def __getitem__(self, part: Any) -> Any:
        raise TypeError("Made gives a whole result; to pass on a part of it, use a Scenario")


def is_sparse(value: object) -> bool:
    # Importing SciPy is slow, and nothing can be sparse until somebody has.
    sparse = sys.modules.get("scipy.sparse")
    return hasattr(value, "tocoo") and sparse is not None and bool(sparse.issparse(value))


def dense(value: Any) -> Any:
    """A sparse matrix as an array. Anything else stays as it is."""
    return value.toarray() if is_sparse(value) else value


def as_argument(value: Any, find: Callable[[str | int], Callable[..., Any]]) -> Any:
    """A stored input as a function receives it: a copy, which the function may change.

    ``find`` gives the function that has a name, or that a callback's number stands for.
    """
    if isinstance(value, (int, float, str)):
        return value
    if isinstance(value, Formula):
        return value.function
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, NamedTuple):
        value = value._asdict()
    if isinstance(value, dict):
        fields = {key: as_argument(field, find) for key, field in value.items()}
        if not all(isinstance(key, str) for key in fields):
            return fields
        return (_FieldsFirst if hides_a_method(fields) else Record)(fields)
    if isinstance(value, set):
        return set(value)
    if isinstance(value, (list, tuple)):
        elements = [as_argument(element, find) for element in value]
        return elements if isinstance(value, list) else tuple(elements)
    if isinstance(value, Made):
        return find(value.function)(*as_argument(value.args, find))
    if isinstance(value, Instance):
        made: Any = object.__new__(find(value.kind))  # type: ignore[arg-type]
        for name, field in value.fields.items():
            object.__setattr__(made, name, as_argument(field, find))
        return made
    if isinstance(value, Callback):
        return find(value.number)
    return value.tocsr(copy=True) if is_sparse(value) else value


@dataclass(frozen=True)
class Raised:
    """What a call gave in place of a value."""

    type_name: str
    message: str
    file: str | None = None
    cell: int | None = None
    line: int | None = None
    """The last line of the student's own that ran."""
    code: str | None = None
    printed: str | None = None
    library: str | None = None
    """The installed package whose own code raised it."""
    importing: bool = False
    """Whether that package was being imported."""
    bases: str = ""
    """The names of the exception's base classes, with spaces between them."""
