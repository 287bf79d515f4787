"""Runs the reference solution and the known mistakes, in the grader's own process."""

import copy
import inspect
import io
from collections.abc import Mapping
from contextlib import ExitStack, redirect_stdout
from typing import Any

import numpy as np

from ..errors import SchemeError
from ..model import wire
from ..model.values import Formula, Made, Opaque, as_argument
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction, Function
from ..worker.figures import watch_figures
from .leaves import ROUNDING_NEAR_ONE, as_numbers, difference, entries, largest, leaves
from .pasting import as_call
from .plan import Case

_ROUNDING = 2.0**-50
_MARGIN = 200
"""How much further from the reference a sound method may land than rounding the inputs moves it."""
_NEGLIGIBLE = 1e-4
"""A result this much smaller than its function's usual ones has cancelled to nothing."""
_WHOLE = 1e-3
"""However large a whole number is, the next one is wrong."""
_BLUNTEST = 3e-6
"""A case that needs a wider tolerance could not catch a slip of 1e-5."""

Arguments = tuple[tuple[Any, ...], dict[str, Any]]


class Reference:
    def __init__(self, folder: AssignmentFolder) -> None:
        self.folder = folder
        functions = (item.function for item in folder.scheme.items if item.function)
        self.functions: dict[str, AnyFunction] = {f.__name__: f for f in functions}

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
                    "st.integers(2, 30), of numbers, text, arrays, lists, dicts or Formula"
                )
        return args, kwargs

    def observe(
        self, item: Function, arguments: Arguments, *, mistake: AnyFunction | None = None
    ) -> Any:
        """What a right answer to this call is, or what a known mistake gives."""
        function = mistake or item.expected or item.function
        observes = "value" if item.expected else item.observes

        def doing() -> str:
            return f"On the scheme's input {as_call(item.name, *arguments)[:200]}, the reference"

        with self.folder.running(doing), ExitStack() as stack:
            printed = stack.enter_context(redirect_stdout(io.StringIO()))
            stack.enter_context(np.errstate(all="ignore"))
            figures = stack.enter_context(watch_figures(0)) if observes == "figures" else None
            args, kwargs = as_argument(arguments, self._find)
            value = function(*args, **kwargs)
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
        if item.judge:
            return case
        moved = dict(leaves(self.observe(item, disturbed(case.arguments))))
        tolerances = []
        for path, leaf in leaves(case.expected):
            numbers, other = as_numbers(leaf), as_numbers(moved.get(path))
            if numbers is None:
                if isinstance(leaf, Opaque) or (leaf is None and not path):
                    raise SchemeError(
                        f"The reference's {item.name} returns {leaf!r}, which cannot be compared: "
                        "return numbers, arrays, tuples or dicts, or use Figure or Printed."
                    )
                tolerances.append(0.0)
                continue
            if not np.isfinite(entries(numbers)).all():
                raise SchemeError(
                    f"The reference's {as_call(item.name, *case.arguments)[:200]} gives NaN or "
                    "infinity: mend it, or narrow the strategies."
                )
            if other is None or other.shape != numbers.shape:
                return None
            size, typical = largest(numbers), usual.get(path) or 1.0
            spread = _MARGIN * largest(difference(other, numbers))
            if not spread <= max(item.rtol, _BLUNTEST) * max(size, _NEGLIGIBLE * typical):
                return None
            tolerance = max(item.rtol * max(size, _NEGLIGIBLE * typical), spread)
            if numbers.dtype.kind in "fc":
                tolerance = max(tolerance, min(ROUNDING_NEAR_ONE, _BLUNTEST * size))
            else:
                tolerance = min(tolerance, _WHOLE)
            tolerances.append(max(tolerance, item.atol))
        return Case(*case.arguments, case.expected, tuple(tolerances), case.example)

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
        mixed = (flat.view(np.uint64) + np.uint64(salt)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
        return (flat * (1 + _ROUNDING * (mixed / 2.0**63 - 1))).reshape(value.shape)
    if isinstance(value, Formula):
        return _noisy(value.function, 1 + _ROUNDING * (1 + salt % 3))
    if isinstance(value, Made):
        return Made(value.function, *disturbed(value.args, salt))
    if isinstance(value, dict):
        return {name: disturbed(field, salt) for name, field in value.items()}
    if type(value) in (list, tuple):
        return type(value)(disturbed(element, salt) for element in value)
    return value


def _noisy(function: AnyFunction, factor: float) -> AnyFunction:
    def noisy(*args: Any) -> Any:
        return function(*(arg * factor if np.asarray(arg).dtype == float else arg for arg in args))

    return noisy


def _as_sent(value: Any) -> Any:
    """A value as it would arrive from a worker, or from a stored plan."""
    return wire.unpack(wire.pack(value), trusted=True)
