"""The things that earn marks."""

import inspect
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from ..errors import SchemeError
from ..rules.base import Freedom, Judge
from .demands import Demands
from .options import AnyFunction as AnyFunction
from .options import all_of, by_part, known_mistakes, name_of, require_names, within

_RTOL = 1e-7
_CASES = 25
_RANDOM_CASES = 8
"""Each is called many times."""


class Example:
    """A call that the brief shows, with the value that it prints, if any.

    ``gives`` is compared with the result, or with ``result[at]``, by ``femgrade audit``.

    >>> def square(x):
    ...     return x * x
    >>> examples = [grader.Example(3, gives=9)]
    >>> item = grader.Function(square, marks=2, x=grader.numbers(-3, 3), examples=examples)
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
    """What is called to get the reference's result, if anything is."""
    is_in_the_brief: ClassVar[bool] = True
    """Whether students write a function of that name."""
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
        self.place = _callers_place()

    def bind(self, folder: Any) -> None:
        """Find what it needs of the reference in the assignment's folder, before it is called."""


class Function(SchemeItem):
    """A function, judged by the type, shape and values of what it returns.

    Each further keyword names a parameter and gives its Hypothesis strategy, or its one value.

    >>> from grader import Function, numbers
    >>> def square(x):
    ...     return x * x
    >>> Function(square, marks=2, x=numbers(-3, 3)).name
    'square'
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
        rtol: float | Mapping[Any, float] = _RTOL,
        atol: float | Mapping[Any, float] = 0,
        accept: Sequence[Freedom] = (),
        returns: Sequence[str] | Mapping[str, float] = (),
        mistakes: Sequence[AnyFunction] = (),
        judge: Judge | AnyFunction | None = None,
        expected: AnyFunction | None = None,
        name: str | None = None,
        any_name: bool = False,
        patience: float = 1,
        **strategies: Any,
    ) -> None:
        super().__init__(name or name_of(function), marks)
        if inspect.isclass(function) or inspect.ismethod(function):
            raise SchemeError(
                f"{self.name} is a class or a method, which Function cannot mark: write a "
                "function that uses it through `code`, and give that to Scenario."
            )
        self.function = function
        self.signature = inspect.signature(function)
        # A parameter that is called like one of these options keeps its strategy.
        demands = {
            k: strategies.pop(k)
            for k in Demands.names()
            if k in strategies and k not in self.signature.parameters
        }
        self.demands = Demands(**demands).checked(self.name, list(self.signature.parameters))
        if isinstance(inputs, Mapping):
            inputs, strategies = None, {**inputs, **strategies}
        self.inputs = inputs
        self.strategies = strategies
        self.examples = all_of(Example, examples, f"{self.name}'s examples")
        self.always = all_of(Mapping, always, f"{self.name}'s always")
        self.accept = all_of(Freedom, accept, f"{self.name}'s accept")
        self.weights: tuple[float, ...] = ()
        if isinstance(returns, Mapping):
            self.weights = tuple(within(0, w, 1e6, "A part's weight") for w in returns.values())
            within(1e-6, sum(self.weights), 1e9, f"The sum of {self.name}'s weights")
            returns = list(returns)
        self.returns = all_of(str, returns, f"{self.name}'s returns")
        self.mistakes = known_mistakes(mistakes)
        self.judge: Judge | None = None
        self.checker: AnyFunction | None = None
        """The judge, where it is a plain function."""
        if callable(judge) and not inspect.isclass(judge):
            self.checker = judge
        elif judge is not None or self.observes != "value":
            self.judge = _rule(judge, self.observes, self.name)
        self.expected = expected
        self.any_name = any_name
        self.has_own_count = cases is not None or self.demands.random
        usual = _RANDOM_CASES if self.demands.random else _CASES
        self.cases = int(
            within(1, usual if cases is None else cases, 10_000, f"{self.name}'s cases")
        )
        self.rtol, self.rtols = by_part(rtol, _RTOL, (1e-15, 0.5), f"{self.name}'s rtol")
        self.atol, self.atols = by_part(atol, 0, (0, 1e300), f"{self.name}'s atol")
        self.patience = within(0.01, patience, 1000, f"{self.name}'s patience")
        self._check_parameters()
        self._check_together()

    def with_mistake(self, mistake: AnyFunction) -> AnyFunction:
        """What to call, as the reference's function is called, to see a known mistake's result."""
        return mistake

    def _check_together(self) -> None:
        if self.checker is not None:
            names = [*self.signature.parameters, "expected"]
            require_names(self.checker, names, f"{self.name}'s judge", skip=1)
            if not inspect.signature(self.checker).parameters:
                raise SchemeError(
                    f"{self.name}'s judge has no parameters: its first parameter must take the "
                    "result."
                )
        by_values = {"accept": self.accept, "returns": self.returns, "random": self.demands.random}
        for option, value in by_values.items():
            # A rule's released schemes may have these, to no effect.
            if value and (self.checker or (self.judge and option == "random")):
                raise SchemeError(
                    f"{self.name} has a judge, which decides the mark, so {option}= applies to "
                    "nothing: remove one of the two."
                )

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
    """A function or script that is marked on the data that it plots. It needs a ``judge``.

    >>> def plot_errors():
    ...     plt.semilogy([1, 2, 3], [1e-2, 1e-4, 1e-8])
    >>> item = grader.Figure(plot_errors, marks=2, judge=grader.Semilog())
    """

    kind = "figure"
    observes = "figures"


class Printed(Function):
    """A function or script that is marked on what it prints. It needs a ``judge``.

    >>> def report():
    ...     print("The error is", 0.0123)
    >>> item = grader.Printed(report, marks=1, judge=grader.Numbers())
    """

    kind = "printed"
    observes = "printed"


class Docstring(SchemeItem):
    """What ``help(function)`` shows: a summary, each parameter and the return value.

    >>> def square(x):
    ...     "Return the square of the number x."
    ...     return x * x
    >>> grader.Docstring(square, marks=1).name
    'square docstring'
    """

    kind = "docstring"

    def __init__(self, function: AnyFunction, /, *, marks: float) -> None:
        super().__init__(f"{name_of(function)} docstring", marks)
        self.function = function


class DataFile(SchemeItem):
    r"""Data handed in beside the code.

    ``expected()`` gives what the judge compares with; ``sample()`` gives right files by path.

    >>> judge = grader.SystemFiles("plate")
    >>> item = grader.DataFile(
    ...     "plate.zip",
    ...     marks=2,
    ...     judge=judge,
    ...     expected=lambda: judge.expect(([[2, 1], [1, 2]], [3, 4])),
    ...     sample=lambda: {"plate.zip/A.txt": b"2 1\n1 2", "plate.zip/b.txt": b"3\n4"},
    ... )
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
        self.judge = _rule(judge, "files", name)
        self.expected = expected
        self.sample = sample
        self.mistakes = known_mistakes(mistakes)


class Written(SchemeItem):
    """An answer that a person marks. It is listed so that the total matches the brief.

    >>> item = grader.Written("Error bound", marks=2, rubric={"Complete": 2, "No units": -0.5})

    ``rubric`` gives the marking desk its lines.
    """

    kind = "written"

    def __init__(
        self, name: str, *, marks: float, about: str = "", rubric: Mapping[str, float] | None = None
    ) -> None:
        super().__init__(name, marks)
        self.about = about
        if not isinstance(rubric, Mapping | None):
            raise SchemeError(
                f"{name} has rubric={rubric!r}: give a dict from each line's description to its "
                "marks."
            )
        for words, worth in (rubric or {}).items():
            is_number = isinstance(worth, int | float) and not isinstance(worth, bool)
            if not (isinstance(words, str) and words.strip() and is_number and abs(worth) <= marks):
                raise SchemeError(
                    f"The rubric of {name} has {words!r}: {worth!r}. Give each line a "
                    f"description, and marks from {-marks} to {marks}."
                )
        self.rubric = {" ".join(words.split()): worth for words, worth in (rubric or {}).items()}


def _rule(judge: Any, observes: str, name: str) -> Judge:
    if not isinstance(judge, Judge) or judge.observes != observes:
        raise SchemeError(f"{name} has judge={judge!r}: give it a judge of {observes}.")
    if not type(judge).__module__.startswith(Judge.__module__.rpartition(".")[0]):
        raise SchemeError(
            f"{name}'s judge is a class of your own: write it as a plain function that takes the "
            "result and asserts what must hold."
        )
    return judge


def _callers_place() -> str:
    """The author's line that is making an item."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return f"{frame.f_code.co_filename}, line {frame.f_lineno}"
