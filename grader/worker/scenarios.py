"""Runs an author's scenario on a submission's modules."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import cache
from types import ModuleType
from typing import Any

SCENARIO = "scenario:"
"""What a call names is this, the scenario's name, a colon and its source."""


class Code:
    """A module as a scenario sees it: each name comes from the first place that has it."""

    def __init__(self, first: dict[str, Any], *places: Any) -> None:
        vars(self).update(_first=first, _places=places, _asked=set())

    def __getattr__(self, name: str) -> Any:
        self._asked.add(name)
        if name in self._first:
            return self._first[name]
        for place in self._places:
            if hasattr(place, name):
                return getattr(place, name)
        raise AttributeError(f"your code does not define {name}")

    def __setattr__(self, name: str, value: Any) -> None:
        for place in [place for place in self._places if hasattr(place, name)] or self._places[:1]:
            setattr(place, name, value)


def code_of_modules(functions: dict[str, Any], modules: Iterable[ModuleType]) -> Code:
    """A package's modules can be named too, as in ``code.layers.forward``."""
    modules = list(modules)
    by_name = Code({module.__name__.rpartition(".")[2]: module for module in modules})
    return Code(functions, *modules, by_name)


@cache
def function_in(name: str, source: str) -> Callable[..., Any]:
    """A judge or a scenario, from the source that an author's scheme gave."""
    namespace: dict[str, Any] = {"__name__": "scheme"}
    exec(compile(source, "<scheme>", "exec", dont_inherit=True, optimize=0), namespace)
    function: Callable[..., Any] = namespace[name]
    return function


def called_by_name(function: Callable[..., Any], values: dict[str, Any], *first: Any) -> Any:
    """Call a function with those of the values that its parameters name."""
    names = list(inspect.signature(function).parameters)[len(first) :]
    return function(*first, **{name: values[name] for name in names if name in values})
