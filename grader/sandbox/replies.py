"""What a worker says about a submission, checked before it is believed.

Student code can forge any reply. A reader raises TypeError, ValueError, LookupError or
AttributeError at one that has the wrong form.
"""

import inspect
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from ..model.values import Formula, Raised

T = TypeVar("T")
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


class Place(NamedTuple):
    file: str | None = None
    cell: int | None = None
    line: int | None = None

    def __str__(self) -> str:
        parts = [self.file, self.cell and f"cell {self.cell}", self.line and f"line {self.line}"]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Problem:
    """A top-level statement that did not run."""

    why: str
    """"failed", "runaway" (it had crashed or never ended) or "unneeded"."""
    names: list[str]
    """Those that it would have defined."""
    place: Place
    error: Raised | None


@dataclass(frozen=True)
class Loaded:
    functions: list[str]
    problems: list[Problem]
    numba_stood_in: bool
    spared: Place | None = None
    """The first statement that was never tried, because the functions do not need it."""


class Parameter(NamedTuple):
    name: str
    kind: str
    required: bool


class Redefined(NamedTuple):
    """A function that replaced another of its name."""

    name: str
    place: Place
    others: list[Place]
    is_below: bool
    """Whether it stands below the function that is described."""


class Guarded(NamedTuple):
    """A variable that code under the main guard would set."""

    name: str
    place: Place
    has_value: bool


@dataclass(frozen=True)
class Description:
    parameters: list[Parameter]
    uses: frozenset[str]
    """Every name that it mentions, itself or through the student's other functions."""
    place: Place
    variables: frozenset[str]
    """The global variables that it reads, and the global names that nothing defines."""
    used_at_load: frozenset[str]
    """The names from which top-level code made those variables."""
    rebound: list[str]
    """Those of the variables that top-level code gave a second meaning."""
    redefined: list[Redefined]
    """Among itself and the functions that it uses."""
    guarded: list[Guarded]

    @property
    def positional(self) -> list[str]:
        return [parameter.name for parameter in self.parameters if parameter.kind in _POSITIONAL]

    def accepts(self, count: int, keywords: Any = ()) -> bool:
        """Whether it can be called with so many positional arguments, and these named ones."""
        kinds = {parameter.kind for parameter in self.parameters}
        given = {*self.positional[:count], *keywords}
        needed = {p.name for p in self.parameters if p.required and not p.kind.startswith("VAR")}
        return (
            needed <= given
            and (count <= len(self.positional) or "VAR_POSITIONAL" in kinds)
            and (given <= {p.name for p in self.parameters} or "VAR_KEYWORD" in kinds)
        )

    def signature(self, name: str) -> str:
        stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
        parts = (
            stars.get(p.kind, "") + p.name + ("" if p.required else "=…") for p in self.parameters
        )
        return f"{name}({', '.join(parts)})"


class Watched(NamedTuple):
    """How one call got its result. A place comes with the text of its line."""

    forbidden: tuple[str, Place, str | None] | None = None
    """The first forbidden name that it used."""
    steps: int = 0
    loop: tuple[Place, str | None] | None = None
    """Its busiest loop or function, which ran ``steps`` times."""
    evaluations: Mapping[str, int] = MappingProxyType({})


class Breach(NamedTuple):
    """Something that a call did, and that the brief does not allow."""

    label: str
    reason: str
    place: Place = Place()
    code: str | None = None


def read_watched(count: int, reply: Any) -> list[Watched]:
    def line(place: Any) -> tuple[Place, str | None]:
        return _place(place[:3]), _maybe(str, place[3])

    seen = [
        Watched(
            (_of(str, call.forbidden[0])[:200], *line(call.forbidden[1]))
            if call.forbidden
            else None,
            _of(int, call.steps),
            line(call.loop) if call.loop else None,
            {name: _of(int, times) for name, times in _of(dict, call.evaluations).items()},
        )
        for call in _of(list, reply)
    ]
    # A call whose arguments could not be made was never begun.
    return (seen + [Watched()] * count)[:count]


def read_loaded(reply: Any) -> Loaded | None:
    if not reply.loaded:
        return None
    problems = [
        Problem(_of(str, p.why), _names(p.names), _place(p.place), _maybe(Raised, p.error))
        for p in _of(list, reply.problems)
    ]
    return Loaded(
        _names(reply.functions), problems, bool(reply.numba), reply.spared and _place(reply.spared)
    )


def read_endless(reply: Any) -> Place:
    return _place(reply.endless)


def read_description(reply: Any) -> Description:
    parameters = [
        Parameter(_of(str, name)[:80], _of(str, kind), _of(bool, required))
        for name, kind, required in reply.parameters[:100]
    ]
    uses, variables, at_load = (
        frozenset(_names(names)) for names in (reply.uses, reply.variables, reply.used_at_load)
    )
    redefined = [
        Redefined(_of(str, name)[:200], _place(at), [*map(_place, [first, *more])], bool(below))
        for name, at, (first, *more), below in reply.redefined[:100]
    ]
    guarded = [
        Guarded(_of(str, name)[:200], _place(at), bool(has_value))
        for name, at, has_value in reply.guarded[:100]
    ]
    place, rebound = _place(reply.place), _names(reply.rebound)
    return Description(parameters, uses, place, variables, at_load, rebound, redefined, guarded)


def read_docstrings(reply: Any) -> dict[str, str]:
    return {name: inspect.cleandoc(_of(str, doc)) for name, doc in _of(dict, reply).items()}


def read_outcomes(reply: Any, count: int) -> list[Any]:
    ends_early = len(_of(list, reply)) < count and isinstance(reply[-1], Raised)
    if len(reply) != count and not ends_early:
        raise ValueError("not one outcome a case")
    return _of(list, reply)


def read_question(
    formulas: Collection[str], reply: Any
) -> tuple[str | int, tuple[tuple[Any, ...], dict[str, Any]]]:
    """An argument that is one of the scheme's own ``formulas`` need not be called in the worker."""
    function = reply.ask if isinstance(reply.ask, int) else _of(str, reply.ask)
    args = tuple(
        Formula(source) if _maybe(str, source) in formulas else arg
        for arg, source in zip(_of(tuple, reply.args), reply.sources, strict=True)
    )
    return function, (args, _of(dict, reply.kwargs))


def _of(kind: type[T], value: Any) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"not a {kind.__name__}")
    return value


def _maybe(kind: type[T], value: Any) -> T | None:
    return None if value is None else _of(kind, value)


def _names(values: Any) -> list[str]:
    return [_of(str, name)[:200] for name in _of(list, values)[:5000]]


def _place(place: Any) -> Place:
    file, cell, line = place
    return Place(_maybe(str, file), _maybe(int, cell), _maybe(int, line))
