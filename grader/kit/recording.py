"""Fills the table: what the scheme's functions return to each other on the public cases."""

import inspect
import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import cache, partial, wraps
from typing import Any
from unittest import mock

import numpy as np

from ..cases.leaves import leaves
from ..cases.plan import Plan, PlannedItem
from ..cases.reference import Reference
from ..feedback.tutor import Undecided
from ..model import wire
from ..model.values import Opaque, as_argument
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction
from ..worker.figures import watch_figures
from .table import call_key, probe_here

_MOST_CALLS = 5000
_MOST_BYTES = 400_000
"""For one item. Past either, follow-through there is left to the real marking."""


class _Full(BaseException):
    """Not an Exception, which the reference might catch."""


def record_calls(folder: AssignmentFolder, plan: Plan) -> dict[str, Any]:
    if not plan.follow_through:
        return {}
    reference = Reference(folder)
    items = {item.name: item for item in folder.scheme.items}
    functions = reference.functions
    # Follow-through stands in only for a function that is judged by its values and worth marks.
    marked = {
        p.function
        for p in plan.items
        if p.cases and p.marks and p.gives_values and not p.entry and not p.is_random
    }
    table: dict[str, bytes] = {}
    for planned in plan.items:
        if (
            planned.cases
            and not planned.is_random
            and (callees := [name for name in planned.calls if name in marked])
        ):
            recorder = _Recorder({name: functions[name] for name in callees})
            with folder.running(f"The reference's {planned.name}"), suppress(_Full):
                recorder.run(planned, items[planned.name], functions, folder)
                table = recorder.answers | table
    return {key: wire.unpack(frame) for key, frame in sorted(table.items())}


class _Recorder:
    def __init__(self, callees: dict[str, AnyFunction]) -> None:
        self.answers: dict[str, bytes] = {}
        self._callees = callees
        self._watched = {name: self._watch(name, function) for name, function in callees.items()}
        self._probe = cache(probe_here)
        self._calls = self._bytes = 0

    def run(
        self,
        planned: PlannedItem,
        item: Any,
        functions: dict[str, AnyFunction],
        folder: AssignmentFolder,
    ) -> None:
        with ExitStack() as stack:
            stack.enter_context(redirect_stdout(io.StringIO()))
            stack.enter_context(np.errstate(all="ignore"))
            stack.enter_context(self._in_place(folder))
            if planned.observes != "value":
                stack.enter_context(watch_figures(0))
            makers = functions | self._watched
            for case in planned.cases:
                args, kwargs = as_argument(case.arguments, lambda name: makers[str(name)])
                with suppress(*item.demands.raises):
                    item.function(*args, **kwargs)

    @contextmanager
    def _in_place(self, folder: AssignmentFolder) -> Iterator[None]:
        modules = folder.reference_modules()
        watched = {id(function): self._watched[name] for name, function in self._callees.items()}
        with ExitStack() as stack:
            for module in modules:
                for name, value in list(vars(module).items()):
                    if id(value) in watched:
                        stack.enter_context(mock.patch.object(module, name, watched[id(value)]))
            yield

    def _watch(self, name: str, function: AnyFunction) -> AnyFunction:
        signature = inspect.signature(function)

        @wraps(function)
        def watched(*args: Any, **kwargs: Any) -> Any:
            self._calls += 1
            if self._calls > 4 * _MOST_CALLS:
                raise _Full
            bound, keys = signature.bind(*args, **kwargs), set()
            key = partial(call_key, name, probe=self._probe)
            # Taken first, since the function may change its arguments.
            with suppress(Undecided, TypeError):
                keys.add(key((bound.args, bound.kwargs)))
                if len(bound.arguments) < len(signature.parameters):
                    bound.apply_defaults()
                    keys.add(key((bound.args, bound.kwargs)))
            value = function(*args, **kwargs)
            self._keep(keys - self.answers.keys(), value)
            return value

        return watched

    def _keep(self, keys: set[str], value: Any) -> None:
        if not keys:
            return
        frame = wire.pack(value)
        if not any(isinstance(leaf, Opaque) for _, leaf in leaves(wire.unpack(frame))):
            self.answers |= dict.fromkeys(keys, frame)
            self._bytes += len(keys) * len(frame)
        if len(self.answers) > _MOST_CALLS or self._bytes > _MOST_BYTES:
            raise _Full
