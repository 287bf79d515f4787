"""The things that earn marks."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from ..errors import SchemeError
from ..rules.base import Freedom, Judge

AnyFunction = Callable[..., Any]


class Example:
    """A call that the brief shows, with the value that it prints, if any.

    ``gives`` is compared with the result, or with ``result[at]``, by ``femgrade audit``.
    """

    def __init__(self, *args: Any, gives: Any = None, at: Any = None, **kwargs: Any) -> None:
        self.args = args
        self.kwargs = kwargs
        self.gives = gives
        self.at = at


class SchemeItem:
    kind: ClassVar[str]
    """Its key in ``kinds.KINDS``, where the engine learns what to do with it."""
    function: Any = None
    """The reference's function, if it has one."""
    mistakes: tuple[AnyFunction, ...] = ()
    rtol: float = 0

    def __init__(self, name: str, marks: float) -> None:
        if not isinstance(name, str) or not name.strip():
            raise SchemeError(f"{name!r} cannot name an item: give it a name in text.")
        if (
            isinstance(marks, bool)
            or not isinstance(marks, int | float)
            or not 0 <= marks < math.inf
        ):
            raise SchemeError(f"{name} has marks={marks!r}: give it a number, 0 or more.")
        self.name = name
        self.marks = marks


class Function(SchemeItem):
    """A function, judged by the type, shape and values of what it returns.

    Each further keyword names a parameter and gives its Hypothesis strategy, or its one value.
    """

    kind = "function"
    observes = "value"

    def __init__(
        self,
        function: AnyFunction,
        /,
        *,
        marks: float,
        inputs: Any = None,
        examples: Sequence[Example] = (),
        always: Sequence[Mapping[str, Any]] = (),
        cases: int | None = None,
        rtol: float = 1e-7,
        atol: float = 0,
        accept: Sequence[Freedom] = (),
        returns: Sequence[str] | Mapping[str, float] = (),
        mistakes: Sequence[AnyFunction] = (),
        judge: Judge | None = None,
        expected: AnyFunction | None = None,
        name: str | None = None,
        any_name: bool = False,
        patience: float = 1,
        **strategies: Any,
    ) -> None:
        super().__init__(name or _name_of(function), marks)
        self.function = function
        self.signature = inspect.signature(function)
        if isinstance(inputs, Mapping):
            inputs, strategies = None, {**inputs, **strategies}
        self.inputs = inputs
        self.strategies = strategies
        self.examples = _all_of(Example, examples, f"{self.name}'s examples")
        self.always = _all_of(Mapping, always, f"{self.name}'s always")
        self.accept = _all_of(Freedom, accept, f"{self.name}'s accept")
        self.weights: tuple[float, ...] = ()
        if isinstance(returns, Mapping):
            self.weights = tuple(_within(0, w, 1e6, "A part's weight") for w in returns.values())
            _within(1e-6, sum(self.weights), 1e9, f"The sum of {self.name}'s weights")
            returns = list(returns)
        self.returns = _all_of(str, returns, f"{self.name}'s returns")
        self.mistakes = _known_mistakes(mistakes)
        self.judge = _judge_of(judge, self.observes, self.name)
        self.expected = expected
        self.any_name = any_name
        self.has_own_count = cases is not None
        self.cases = int(_within(1, 25 if cases is None else cases, 10_000, f"{self.name}'s cases"))
        self.rtol = _within(1e-15, rtol, 0.5, f"{self.name}'s rtol")
        self.atol = _within(0, atol, 1e300, f"{self.name}'s atol")
        self.patience = _within(0.01, patience, 1000, f"{self.name}'s patience")
        self._check_parameters()

    def _check_parameters(self) -> None:
        parameters = self.signature.parameters
        named = {*self.strategies, *(name for pinned in self.always for name in pinned)}
        if unknown := sorted(named - set(parameters)):
            raise SchemeError(
                f"{self.name} has no parameter {unknown[0]!r}: "
                f"give strategies for {', '.join(parameters) or 'none'}."
            )
        for name, parameter in parameters.items():
            if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                raise SchemeError(f"{self.name} takes *{name}: name each of its parameters.")
            if parameter.default is parameter.empty and not (
                name in self.strategies or self.inputs is not None
            ):
                raise SchemeError(
                    f"{self.name} has no strategy for {name!r}: add one, "
                    f"such as {name}=st.integers(2, 30)."
                )
        for example in self.examples:
            try:
                self.signature.bind(*example.args, **example.kwargs)
            except TypeError as error:
                raise SchemeError(f"An example of {self.name} does not fit it: {error}.") from None


class Figure(Function):
    """A function or script, judged by the data in what it plots. Takes a ``judge``."""

    kind = "figure"
    observes = "figures"


class Printed(Function):
    """A function or script, judged by what it prints. Takes a ``judge``."""

    kind = "printed"
    observes = "printed"


class Docstring(SchemeItem):
    """What ``help(function)`` shows: a summary, each parameter and the return value."""

    kind = "docstring"

    def __init__(self, function: AnyFunction, /, *, marks: float) -> None:
        super().__init__(f"{_name_of(function)} docstring", marks)
        self.function = function


class DataFile(SchemeItem):
    """Data handed in beside the code.

    ``expected()`` gives what the judge compares with; ``sample()`` gives right files by path.
    """

    kind = "file"

    def __init__(
        self,
        name: str,
        *,
        marks: float,
        judge: Judge,
        expected: Callable[[], Any],
        sample: Callable[[], Mapping[str, bytes]],
        mistakes: Sequence[Callable[[], Any]] = (),
    ) -> None:
        super().__init__(name, marks)
        self.judge = _judge_of(judge, "files", name)
        self.expected = expected
        self.sample = sample
        self.mistakes = _known_mistakes(mistakes)


class Written(SchemeItem):
    """An answer that a person marks. It is listed so that the total matches the brief."""

    kind = "written"

    def __init__(self, name: str, *, marks: float, about: str = "") -> None:
        super().__init__(name, marks)
        self.about = about


def _name_of(function: Any) -> str:
    name = getattr(function, "__name__", "")
    if not callable(function) or not name.isidentifier():
        raise SchemeError(f"{function!r} is not a named function: import it from the reference.")
    return name


def _all_of(kind: Any, values: Any, what: str) -> tuple[Any, ...]:
    if not isinstance(values, list | tuple) or not all(isinstance(v, kind) for v in values):
        raise SchemeError(f"{what} is {values!r}: give a list of {kind.__name__}.")
    return tuple(values)


def _within(least: float, value: Any, most: float, what: str) -> float:
    if not isinstance(value, int | float) or not least <= value <= most:
        raise SchemeError(f"{what} is {value!r}: give a number from {least:g} to {most:g}.")
    return value


def _known_mistakes(mistakes: Any) -> tuple[AnyFunction, ...]:
    for mistake in _all_of(Callable, mistakes, "mistakes"):
        if not inspect.getdoc(mistake):
            raise SchemeError(
                f"The known mistake {_name_of(mistake)} has no docstring: "
                "give it the sentence that the student should read."
            )
    return tuple(mistakes)


def _judge_of(judge: Any, observes: str, name: str) -> Judge | None:
    if judge is None and observes == "value":
        return None
    if not isinstance(judge, Judge) or judge.observes != observes:
        raise SchemeError(f"{name} has judge={judge!r}: give it a judge of {observes}.")
    return judge
