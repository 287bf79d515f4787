"""Items that use the whole of a module or script, in place of one function."""

import inspect
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

from ..errors import SchemeError
from ..worker.figures import watch_figures
from ..worker.scenarios import Code, code_of_modules
from ..worker.statements import add_effects_of_calls, split_statements
from ..worker.variables import Script
from .demands import Demands
from .items import Function
from .options import AnyFunction, name_of

_PLOTTING = {"matplotlib", "matplotlib.pyplot", "pylab", "plt"}


class Scenario(Function):
    """A function that uses the module, ``code``, as its user would, and returns plain data.

    It runs on the student's module and on the reference. It takes the options of ``Function``.

    >>> from grader import Scenario, numbers
    >>> def height(code, x):
    ...     return code.Line(2).at(x)
    >>> Scenario(height, marks=2, x=numbers(0, 1)).name
    'height'
    """

    kind = "scenario"
    is_in_the_brief = False

    def __init__(self, scenario: AnyFunction, /, *, marks: float, **options: Any) -> None:
        if not inspect.isfunction(scenario) or not inspect.signature(scenario).parameters:
            raise SchemeError(
                f"{scenario!r:.60} is not a scenario: write a function that takes `code` first."
            )
        self.scenario = scenario
        self.code: Any = None
        _, *parameters = inspect.signature(scenario).parameters.values()
        name = options.get("name") if scenario.__name__ == "<lambda>" else name_of(scenario)
        if not name:
            raise SchemeError("This scenario is a lambda: define it with def, or give name=.")
        super().__init__(
            _like(self.with_mistake(scenario), name, parameters), marks=marks, **options
        )

    def bind(self, folder: Any) -> None:
        self.code = code_of_modules({}, folder.reference_modules())

    def with_mistake(self, mistake: AnyFunction) -> AnyFunction:
        """A mistake is another scenario, or a subclass that takes the place of its base."""
        if inspect.isclass(mistake):
            names = {mistake.__bases__[0].__name__: mistake}
            return lambda *args, **kwargs: self.scenario(Code(names, self.code), *args, **kwargs)
        first, own = (
            next(iter(inspect.signature(f).parameters), "") for f in (mistake, self.scenario)
        )
        if first != own:
            return mistake
        return lambda *args, **kwargs: mistake(self.code, *args, **kwargs)


class Variable(Function):
    """A top-level variable of a script or notebook. It takes the options of ``Function``.

    Each further keyword names a variable whose own assignment is replaced by a drawn value.

    >>> from hypothesis import strategies as st
    >>> from grader import Variable
    >>> Variable("area", marks=3, n=st.integers(2, 30)).name
    'area'
    """

    kind = "variable"
    is_in_the_brief = False

    def __init__(self, variable: str, /, *, marks: float, **options: Any) -> None:
        if not isinstance(variable, str) or not variable.isidentifier():
            raise SchemeError(f'{variable!r:.40} is not a name: write, say, Variable("area", …).')
        self.variable = variable
        self.script, self._may_plot = Script([]), False
        taken = {*inspect.signature(Function).parameters, *Demands.names()}
        names = [
            *(name for name in options if name not in taken),
            *_names_in(options.get("inputs")),
        ]
        if variable in names:
            raise SchemeError(
                f"{variable} is its own input: draw the variables from which it is computed."
            )
        parameters = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
        function = _like(lambda **inputs: self._value(inputs), variable, parameters)
        super().__init__(function, marks=marks, **options)

    def _value(self, inputs: Mapping[str, Any]) -> Any:
        with watch_figures() if self._may_plot else nullcontext():
            return self.script.value(self.variable, inputs)

    def bind(self, folder: Any) -> None:
        cells = folder.reference_cells()
        statements = [s for filename, text in cells for s in split_statements(text, filename)]
        add_effects_of_calls(statements)
        self.script = Script(statements)
        route = self.script.leading_to(self.variable, self.signature.parameters)
        self._may_plot = any(statement.uses & _PLOTTING for statement in route)
        for name in (self.variable, *self.signature.parameters):
            if not any(name in statement.binds for statement in route):
                where = "" if name == self.variable else f" on the way to {self.variable}"
                raise SchemeError(
                    f"The reference assigns no top-level variable {name}{where}: name one that it "
                    "assigns."
                )


def _like(function: Any, name: str, parameters: list[inspect.Parameter]) -> AnyFunction:
    function.__name__, function.__module__ = name, ""
    function.__signature__ = inspect.Signature(parameters)
    return function  # type: ignore[no-any-return]


def _names_in(inputs: Any) -> list[str]:
    if inputs is None or isinstance(inputs, Mapping):
        return list(inputs or ())
    import hypothesis

    settings = hypothesis.settings(database=None, phases=[hypothesis.Phase.generate])
    return list(hypothesis.find(inputs, lambda drawn: True, settings=settings))
