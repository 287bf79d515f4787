"""A scheme as plain data: what is marked, on which inputs, against which values.

Marking needs only this, so it is what a results folder stores and what the student kit carries.
"""

import base64
import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..model import wire
from ..rules.base import Freedom, Judge, rule_from_json
from .leaves import keys_in

FORMAT = 1
REPEATS, REFERENCE_REPEATS = 12, 100
"""How often a random function is called on each case: the student's, and the reference."""


@dataclass(frozen=True)
class Case:
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    expected: Any
    """``Raised``, where the call must raise an exception."""
    tolerances: tuple[float, ...] = ()
    """The largest difference allowed in each of the expected value's leaves."""
    example: bool = False
    """Whether the brief shows it."""
    degenerate: bool = False
    """Whether an axis of the result has shrunk to one entry, as in a 1 × 1 matrix."""
    defaults: dict[str, Any] = field(default_factory=dict)
    """For a judge: the arguments that the call leaves out."""
    spreads: tuple[tuple[Any, float], ...] = ()
    """For an estimate: each leaf's standard deviations, and its greatest skewness."""
    steps: int = 0
    """How often the reference's busiest line runs, where loops are limited."""
    evaluations: dict[str, int] = field(default_factory=dict)
    """How often each function argument may be evaluated."""
    groups: tuple[str, ...] = ()
    """The author's named groups that it belongs to."""

    @property
    def arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return self.args, self.kwargs

    def by_name(self, parameters: Iterable[str]) -> dict[str, Any]:
        """The arguments that the call gives, by the names of their parameters."""
        return dict(zip(parameters, self.args, strict=False)) | self.kwargs


@dataclass(frozen=True, kw_only=True, eq=False)
class PlannedItem:
    """One item of the scheme, with its cases."""

    question: str
    name: str
    kind: str
    """Its key in ``kinds.KINDS``."""
    marks: float
    function: str | None = None
    parameters: tuple[str, ...] = ()
    cases: tuple[Case, ...] = ()
    rtol: float = 0
    freedoms: tuple[Freedom, ...] = ()
    judge: Judge | None = None
    returns: tuple[str, ...] = ()
    """The names of the parts of a result that earn their share separately."""
    weights: tuple[float, ...] = ()
    """Of those parts; equal if not given."""
    any_name: bool = False
    patience: float = 1
    calls: tuple[str, ...] = ()
    """The scheme's other functions that the reference builds this one on."""
    makers: tuple[str, ...] = ()
    """Those of them that make its arguments."""
    about: str = ""
    """For a written answer, what it is; for a docstring, the words of its subject."""
    rubric: tuple[tuple[str, float], ...] = ()
    """For a written answer, the words and marks of each line."""
    recipe: str = ""
    """A digest of how the inputs were asked for."""
    observed: str = "value"
    """What is judged, unless a rule says."""
    checker: tuple[str, ...] = ()
    """The name and source of a judge that is a plain function."""
    entry: str = ""
    """What a worker calls, where that is not the function: see ``worker.targets``."""
    needs: tuple[str, ...] = ()
    """The brief's functions and classes that it uses, where it is not one of them itself."""
    exercises: tuple[str, ...] = ()
    """The functions and methods that it calls directly, by their qualified names."""
    homes: dict[str, str] = field(default_factory=dict)
    """In a package: the last name of the module that holds each function or class that it calls."""
    is_private: bool = False
    """Whether its judge or scenario must be kept from students."""
    is_random: bool = False
    forbid: tuple[str, ...] = ()
    vectorised: bool = False
    nearly: float = 0
    one_slip: float = 0
    groups: dict[str, float] = field(default_factory=dict)
    """The share of the marks for being right on each named group of cases."""

    @property
    def observes(self) -> str:
        return self.judge.observes if self.judge else self.observed

    @property
    def target(self) -> str:
        return self.entry or self.function or ""

    @property
    def gives_values(self) -> bool:
        """Whether its cases hold what the reference returns, so that this can stand in for it."""
        return self.judge is None and self.observes == "value"

    @cached_property
    def is_watched(self) -> bool:
        """Whether the method counts, and not only the result."""
        return bool(self.forbid or self.vectorised or any(case.evaluations for case in self.cases))

    @cached_property
    def keys_are_data(self) -> bool:
        """Whether its dicts are mappings. Records have the same named fields in every case."""
        first, *others = {frozenset(keys_in(case.expected)) for case in self.cases} or [frozenset()]
        return bool(others) or not all(isinstance(key, str) and key.isidentifier() for key in first)

    @property
    def is_called(self) -> bool:
        """Whether a worker runs the student's code on its cases."""
        return bool(self.function and self.cases)

    def to_json(self) -> dict[str, Any]:
        data = {name: getattr(self, name) for name in self.__dataclass_fields__}
        data["freedoms"] = [freedom.to_json() for freedom in self.freedoms]
        data["judge"] = self.judge and self.judge.to_json()
        data["cases"] = data_to_json([_unusual(case) for case in self.cases])
        return data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "PlannedItem":
        known = (name for name in cls.__dataclass_fields__ if name in data)
        data = {k: tuple(data[k]) if isinstance(data[k], list) else data[k] for k in known}
        data["freedoms"] = tuple(map(rule_from_json, data["freedoms"]))
        data["judge"] = data["judge"] and rule_from_json(data["judge"])
        data["cases"] = tuple(Case(**case) for case in data_from_json(data["cases"]))
        if data["kind"] == "function" and data["judge"] and data["judge"].observes == "printed":
            data["kind"] = "printed"  # The first release did not tell the two apart.
        return cls(**data)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    assignment: str
    title: str
    file: str
    questions: dict[str, str]
    items: tuple[PlannedItem, ...]
    several_files: bool = False
    follow_through: float = 1
    symbols: dict[str, str] = field(default_factory=dict)
    starter: dict[str, str] = field(default_factory=dict)
    """The text of each Python file of the starter."""
    supplied: dict[str, bytes] = field(default_factory=dict)
    """Its other files."""

    @cached_property
    def functions(self) -> tuple[str, ...]:
        """The names of the functions and classes that students write."""
        names = (n for p in self.items for n in (p.needs if p.entry else (p.function,)) if n)
        return tuple(dict.fromkeys(names))

    @cached_property
    def homes(self) -> dict[str, set[str]]:
        """Those of all its items. One name may be marked in several modules."""
        homes: dict[str, set[str]] = {}
        for name, module in (pair for planned in self.items for pair in planned.homes.items()):
            homes.setdefault(name, set()).add(module)
        return homes

    @cached_property
    def watch(self) -> dict[str, bool] | None:
        """What workers must be ready to watch, if anything."""
        if not any(planned.is_watched for planned in self.items):
            return None
        calls, steps = (
            any(getattr(p, name) for p in self.items) for name in ("forbid", "vectorised")
        )
        return {"calls": calls, "steps": steps}

    def item(self, name: str) -> PlannedItem:
        return {planned.name: planned for planned in self.items}[name]

    def to_json(self) -> dict[str, Any]:
        data = {name: getattr(self, name) for name in self.__dataclass_fields__}
        data["supplied"] = {k: base64.b64encode(v).decode() for k, v in self.supplied.items()}
        del data["items"]
        return {"format": FORMAT, **data, "checks": [planned.to_json() for planned in self.items]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        known = {name: value for name, value in data.items() if name in cls.__dataclass_fields__}
        known["supplied"] = {k: base64.b64decode(v) for k, v in data["supplied"].items()}
        return cls(**{**known, "items": tuple(map(PlannedItem.from_json, data["checks"]))})


def _unusual(case: Case) -> dict[str, Any]:
    """Its fields, without those that hold their empty defaults."""
    return {k: v for k, v in vars(case).items() if k in ("args", "kwargs", "expected") or v}


def data_to_json(value: Any) -> dict[str, Any]:
    """Plain data for a JSON file: a tree that can be read, and its arrays' exact bytes."""
    frame = wire.pack(value)
    start = wire.end_of_tree(frame)
    arrays = base64.b64encode(zlib.compress(frame[start:], 1)).decode()
    return {"tree": json.loads(frame[wire.LENGTHS.size : start]), "arrays": arrays}


def data_from_json(data: dict[str, Any]) -> Any:
    head = json.dumps(data["tree"]).encode()
    body = zlib.decompress(base64.b64decode(data["arrays"]))
    return wire.unpack(wire.LENGTHS.pack(len(head), len(body)) + head + body, trusted=True)
