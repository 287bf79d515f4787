"""Follow-through without the reference: a table of the values that it gave on public cases.

A call is stored as a digest of its rounded arguments, so the table shows neither code nor inputs.
"""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries
from ..cases.plan import Plan
from ..feedback.tutor import Tutor, Undecided
from ..model import wire
from ..model.values import Callback, Formula, Opaque, Raised, is_sparse
from ..sandbox.session import Answerer, Arguments, Session

_BITS = 36
"""About 11 digits, so that the order of a student's arithmetic does not matter."""
_POINTS = (0.0731, 0.2417, 0.4129, 0.5903, 0.7687, 0.9341, -0.6173, 1.8269)
_PROBES = [
    tuple(_POINTS[(start + 3 * n) % len(_POINTS)] for n in range(count))
    for count in (1, 2, 3, 4, 5, 7)
    for start in range(len(_POINTS) if count < 3 else 2)
]
"""A function argument is known by what it gives for these arguments."""

Table = Mapping[str, Any]
Probe = Callable[[Any], list[Any]]


def call_key(function: str, arguments: Arguments, probe: Probe) -> str:
    """Equal for calls that differ only by rounding, or by a list for an array."""
    args, kwargs = arguments
    parts = _parts((function, *args, dict(kwargs)), probe)
    return hashlib.blake2b(b"|".join(parts), digest_size=8).hexdigest()


def probe_here(function: Callable[..., Any]) -> list[Any]:
    outcomes = []
    for args in _PROBES:
        try:
            with np.errstate(all="ignore"):
                outcomes.append(wire.unpack(wire.pack(function(*args))))
        except Exception:
            outcomes.append(None)
    return outcomes


def _parts(value: Any, probe: Probe) -> Iterator[bytes]:
    if value is None or isinstance(value, str):
        yield ascii(value).encode()
    elif isinstance(value, dict):
        yield b"{"
        for name in sorted(value):
            yield from _parts(name, probe)
            yield from _parts(value[name], probe)
        yield b"}"
    elif (numbers := as_numbers(value)) is not None:
        yield from _rounded(numbers)
    elif isinstance(value, list | tuple):
        yield b"["
        for element in value:
            yield from _parts(element, probe)
        yield b"]"
    elif isinstance(value, Callback) or callable(value):
        outcomes = [None if isinstance(o, Raised | Opaque) else o for o in probe(value)]
        if all(outcome is None for outcome in outcomes):
            raise Undecided
        for outcome in outcomes:
            yield from _parts(outcome, probe)
    else:
        raise Undecided


def _rounded(numbers: Any) -> Iterator[bytes]:
    if is_sparse(numbers):
        if math.prod(numbers.shape) > 2**20:
            raise Undecided
        numbers = numbers.toarray()
    values = entries(np.asarray(numbers))
    if values.dtype.kind == "c":
        values = np.stack([values.real, values.imag])
    finite = np.isfinite(values)
    # The odd factor and offset keep round numbers, which are common, away from the steps.
    exponent = math.frexp(0.731 * float(abs(values[finite]).max(initial=0)))[1]
    steps = np.floor(np.ldexp(np.where(finite, values, 0).astype(float), _BITS - exponent) + 0.318)
    yield repr((values.shape, exponent)).encode()
    yield np.where(finite, steps, 2.0**60).astype("<i8").tobytes()


class TableTutor(Tutor):
    """Answers from the public cases and the table, which is read only if it is needed."""

    def __init__(self, plan: Plan, read_table: Callable[[], Table]) -> None:
        self._plan = plan
        self._read_table = read_table
        self._public: dict[str, dict[str, Any]] = {}

    @cached_property
    def _table(self) -> Table:
        return self._read_table()

    def _cases_of(self, function: str) -> Table:
        if function not in self._public:
            answers = self._public[function] = {}
            planned_items = (
                p
                for p in self._plan.items
                if p.target == function and p.gives_values and not p.is_random
            )
            for case in (case for planned in planned_items for case in planned.cases):
                try:
                    answers[call_key(function, case.arguments, probe_here)] = case.expected
                except Undecided:
                    continue
        return self._public[function]

    @contextmanager
    def answering(self, student: Session, functions: Sequence[str]) -> Iterator[Answerer]:
        seconds = student.sandbox.limits.time

        def probe(callback: Callback | Formula) -> list[Any]:
            if isinstance(callback, Formula):  # The scheme's own, which the student passed on.
                return probe_here(callback)
            return [student.call(callback.number, (args, {}), seconds) for args in _PROBES]

        def answer(function: str | int, arguments: Arguments) -> Any:
            if isinstance(function, str) and function in functions:
                key = call_key(function, arguments, probe)
                for answers in (self._table, self._cases_of(function)):
                    if key in answers:
                        return answers[key]
            raise Undecided

        yield answer
