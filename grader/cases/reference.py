"""Runs the reference solution and the known mistakes, in the grader's own process."""

import copy
import inspect
import io
import sys
from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from types import FrameType
from typing import Any

import numpy as np

from ..errors import SchemeError
from ..model import wire
from ..model.values import Formula, Made, Opaque, Raised, Record, as_argument
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction, Function
from ..scheme.portable import Portable, portable
from ..worker.chance import fixed_chance
from ..worker.figures import watch_figures
from ..worker.scenarios import called_by_name
from .leaves import leaves
from .pasting import as_call, as_literal
from .plan import REFERENCE_REPEATS, Case
from .tolerances import mean_and_spreads, tolerances_of

_ROUNDING = 2.0**-50

Arguments = tuple[tuple[Any, ...], dict[str, Any]]


class Reference:
    def __init__(self, folder: AssignmentFolder) -> None:
        self.folder = folder
        functions = (
            item.function for item in folder.scheme.items if item.function and item.is_in_the_brief
        )
        self.functions: dict[str, AnyFunction] = {f.__name__: f for f in functions}
        for item in folder.scheme.items:
            with folder.running("Loading the reference", item.place):
                item.bind(folder)

    def arguments(self, item: Function, inputs: Mapping[str, Any]) -> Arguments:
        """Inputs by name as a call by position, since students may rename parameters."""
        parameters = item.signature.parameters
        kwargs = {
            name: value
            for name, value in inputs.items()
            if name not in parameters or parameters[name].kind is inspect.Parameter.KEYWORD_ONLY
        }
        names = list(parameters)
        count = max((names.index(name) + 1 for name in inputs if name not in kwargs), default=0)
        args = tuple(inputs.get(name, parameters[name].default) for name in names[:count])
        try:
            item.signature.bind(*args, **kwargs)
        except TypeError as error:
            raise SchemeError(f"The inputs drawn for {item.name} do not fit it: {error}.") from None
        args, kwargs = _as_sent((args, kwargs))
        for name, value in (*zip(names, args, strict=False), *kwargs.items()):
            if any(isinstance(leaf, Opaque) for _, leaf in leaves(value)):
                raise SchemeError(
                    f"{item.name}'s {name} is not plain data: give a strategy, such as "
                    "st.integers(2, 30), of numbers, text, arrays, lists, dicts or Formula. "
                    "To pass an object, make it in a Scenario"
                )
        return args, kwargs

    def observe(
        self, item: Function, arguments: Arguments, *, mistake: AnyFunction | None = None
    ) -> Any:
        """What a right answer to this call is, or what a known mistake gives."""
        if item.checker or item.demands.random:
            return self.samples(item, arguments, 1, mistake)[0]
        return self._observe(item, arguments, mistake)

    def _observe(self, item: Function, arguments: Arguments, mistake: AnyFunction | None) -> Any:
        function = item.with_mistake(mistake) if mistake else item.expected or item.function
        observes = "value" if item.expected else item.observes

        def doing() -> str:
            return f"On the scheme's input {as_call(item.name, *arguments)[:200]}, the reference"

        with self.folder.running(doing, item.place), ExitStack() as stack:
            printed = stack.enter_context(redirect_stdout(io.StringIO()))
            stack.enter_context(np.errstate(all="ignore"))
            figures = stack.enter_context(watch_figures(0)) if observes == "figures" else None
            args, kwargs = as_argument(arguments, self._find)
            try:
                value = function(*args, **kwargs)
            except item.demands.raises as error:
                kind = next(kind for kind in item.demands.raises if isinstance(error, kind))
                return Raised(kind.__name__, "")
            except AttributeError as error:
                if isinstance(error.obj, Record):
                    raise SchemeError(
                        f"{item.name} uses .{error.name} of an argument, but an argument holds "
                        "only plain data: to pass an object, make it in a Scenario"
                    ) from error
                raise
        seen = {"value": value, "figures": figures, "printed": printed.getvalue()}[observes]
        if item.judge and not item.expected:
            seen = item.judge.expect(_as_sent(seen))
        return _as_sent(seen)

    def outcome(self, item: Function, arguments: Arguments, code: AnyFunction | None = None) -> Any:
        """What a worker would see of the reference's function, or of other code in its place."""
        plain = copy.copy(item)
        plain.judge = plain.expected = None
        return self.observe(plain, arguments, mistake=code)

    def case(self, item: Function, arguments: Arguments, usual: Mapping[Any, float]) -> Case | None:
        """A case with its tolerances; None where rounding alone could move the answer too far."""
        return self.with_tolerances(item, Case(*arguments, self.observe(item, arguments)), usual)

    def with_tolerances(
        self, item: Function, case: Case, usual: Mapping[Any, float]
    ) -> Case | None:
        """The case with all that is needed to judge a result on it."""
        case = self._with_demands(item, Case(*case.arguments, case.expected, example=case.example))
        if item.judge:
            return case
        if item.demands.random and not isinstance(case.expected, Raised):
            estimate = mean_and_spreads(self.samples(item, case.arguments, REFERENCE_REPEATS))
            # What happens not to vary here may be a rare event, which a student's call could meet.
            if estimate is None or not any(np.any(spread) for spread, _ in estimate[1]):
                return None
            case = replace(case, expected=_as_sent(estimate[0]), spreads=estimate[1])
        # A judge accepts other answers, so it does not matter that rounding picks the reference's.
        is_free = item.checker or case.spreads
        moved = case.expected if is_free else self.observe(item, disturbed(case.arguments))
        for freedom in item.accept:
            moved = freedom.align(moved, case.expected, item.rtol)
        tolerances = tolerances_of(item, case, moved, usual)
        return None if tolerances is None else replace(case, tolerances=tolerances)

    def samples(
        self, item: Function, arguments: Arguments, count: int, mistake: AnyFunction | None = None
    ) -> list[Any]:
        """What a random function gives on many calls, the same each time that this is asked."""
        with self.folder.importable(), fixed_chance(wire.pack((item.name, arguments, count)).hex()):
            return [self._observe(item, arguments, mistake) for _ in range(count)]

    def mean(self, item: Function, arguments: Arguments, mistake: AnyFunction) -> Any:
        results = self.samples(item, arguments, REFERENCE_REPEATS, mistake)
        return (mean_and_spreads(results) or results)[0]

    def _with_demands(self, item: Function, case: Case) -> Case:
        demands = item.demands
        if not (demands.groups or demands.evaluations or demands.vectorised or item.checker):
            return case
        bound = item.signature.bind(*case.args, **case.kwargs)
        given = set(bound.arguments)
        bound.apply_defaults()
        named = dict(bound.arguments)
        with self.folder.running(f"A function that {item.name} was given"):
            groups = [
                name for name, (_, test) in demands.groups.items() if called_by_name(test, named)
            ]
            evaluations = {
                name: int(called_by_name(most, named) if callable(most) else most)
                for name, most in demands.evaluations.items()
                if name in given
            }
        steps = (
            max(self.lines_run(item, case.arguments).values(), default=1)
            if demands.vectorised
            else 0
        )
        defaults = _as_sent({k: v for k, v in named.items() if k not in given and item.checker})
        return replace(
            case, groups=tuple(groups), evaluations=evaluations, steps=steps, defaults=defaults
        )

    def lines_run(self, item: Function, arguments: Arguments) -> Counter[tuple[str, int]]:
        """How often each line of the author's runs in one call."""
        counts: Counter[tuple[str, int]] = Counter()
        folder = str(self.folder.path)

        def trace(frame: FrameType, event: str, value: Any) -> Any:
            if not frame.f_code.co_filename.startswith(folder):
                return None
            counts[frame.f_code.co_filename, frame.f_lineno] += event == "line"
            return trace

        earlier = sys.gettrace()
        sys.settrace(trace)
        try:
            self.outcome(item, arguments)
        finally:
            sys.settrace(earlier)
        return counts

    def portable(self, function: AnyFunction) -> tuple[Portable, bool]:
        """An author's judge or scenario as source, and whether it uses the reference's own code."""
        found = portable(function, self.folder.path, as_literal)
        return found, any(map(self.folder.is_reference, found.files))

    def _find(self, name: str | int) -> AnyFunction:
        if name not in self.functions:
            raise SchemeError(f"Made({name}, …) needs {name} to be a Function of the scheme.")
        return self.functions[str(name)]


def disturbed(value: Any, salt: int = 0) -> Any:
    """The inputs, moved as rounding might move them. Equal numbers stay equal."""
    if isinstance(value, float):
        return float(disturbed(np.array(value), salt))
    if isinstance(value, np.ndarray) and value.dtype == np.float64:
        flat = value.reshape(-1)
        mixed = scrambled(flat.view(np.uint64) + np.uint64(salt))
        return (flat * (1 + _ROUNDING * (mixed / 2.0**63 - 1))).reshape(value.shape)
    if isinstance(value, Formula):
        return on_scaled_arguments(value.function, 1 + _ROUNDING * (1 + salt % 3))
    if isinstance(value, Made):
        return Made(value.function, *disturbed(value.args, salt))
    if isinstance(value, dict):
        return {name: disturbed(field, salt) for name, field in value.items()}
    if type(value) in (list, tuple):
        return type(value)(disturbed(element, salt) for element in value)
    return value


def scrambled(keys: Any) -> Any:
    """Unsigned 64-bit integers that look random, and are equal where the keys are."""
    mixed = keys * np.uint64(0x9E3779B97F4A7C15)
    return (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)


def on_scaled_arguments(function: AnyFunction, factor: float) -> AnyFunction:
    def scaled(*args: Any) -> Any:
        return function(*(arg * factor if np.asarray(arg).dtype == float else arg for arg in args))

    return scaled


def _as_sent(value: Any) -> Any:
    """A value as it would arrive from a worker, or from a stored plan."""
    return wire.unpack(wire.pack(value), trusted=True)
