"""Checks of what an author gives an item. Each error says what to give instead."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Collection, Mapping
from typing import Any

from ..errors import SchemeError

AnyFunction = Callable[..., Any]


def name_of(function: Any) -> str:
    name = getattr(function, "__name__", "")
    if not callable(function):
        raise SchemeError(
            f"{function!r:.40} is not a function: import one from the reference, or mark a "
            'variable with Variable("name", …).'
        )
    if not name.isidentifier():
        raise SchemeError(f"{function!r} is not a named function: import it from the reference.")
    return name


def all_of(kind: Any, values: Any, what: str) -> tuple[Any, ...]:
    if not isinstance(values, list | tuple) or not all(isinstance(v, kind) for v in values):
        raise SchemeError(f"{what} is {values!r}: give a list of {kind.__name__}.")
    return tuple(values)


def within(least: float, value: Any, most: float, what: str) -> float:
    if not isinstance(value, int | float) or not least <= value <= most:
        raise SchemeError(f"{what} is {value!r}: give a number from {least:g} to {most:g}.")
    return value


def known_mistakes(mistakes: Any) -> tuple[AnyFunction, ...]:
    for mistake in all_of(Callable, mistakes, "mistakes"):
        if not mistake.__doc__:
            raise SchemeError(
                f"The known mistake {name_of(mistake)} has no docstring: "
                "give it the sentence that the student should read."
            )
    return tuple(mistakes)


def by_part(
    value: Any, default: float, bounds: tuple[float, float], what: str
) -> tuple[float, dict[Any, float]]:
    """A tolerance for the whole result, and those for its parts."""
    if not isinstance(value, Mapping):
        return within(bounds[0], value, bounds[1], what), {}
    return default, {k: within(bounds[0], v, bounds[1], f"{what}[{k!r}]") for k, v in value.items()}


def exceptions(raises: Any, name: str) -> tuple[type[Exception], ...]:
    kinds = tuple(raises) if isinstance(raises, list | tuple) else (raises,)
    if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
        raise SchemeError(f"{name} has raises={raises!r}: give a class, such as ValueError.")
    return kinds


def forbidden(names: Any, item: str) -> tuple[str, ...]:
    for name in all_of(str, names, f"{item}'s forbid"):
        if name != "@" and not _exists(name):
            full = name.replace("np.", "numpy.", 1)
            example = full if _exists(full) else "numpy.linalg.solve"
            raise SchemeError(
                f"{item} forbids {name!r}, which is not a function, method or module here: give "
                f"its full name, such as {example!r}."
            )
    return tuple(names)


def _exists(name: str) -> bool:
    is_builtin = hasattr(importlib.import_module("builtins"), name.partition(".")[0])
    try:
        value = pkgutil.resolve_name(f"builtins:{name}" if is_builtin else name)
    except (ImportError, AttributeError, ValueError):
        return False
    return callable(value) or inspect.ismodule(value)


def require_names(function: Any, names: Collection[str], what: str, skip: int = 0) -> None:
    """A function of the author's takes any of the item's arguments, by name."""
    if not inspect.isfunction(function):
        raise SchemeError(f"{what} is {function!r}: give a plain function.")
    for parameter in list(inspect.signature(function).parameters.values())[skip:]:
        if parameter.name not in names and parameter.default is parameter.empty:
            raise SchemeError(
                f"{what} takes {parameter.name!r}, which is not an argument of the item: choose "
                f"from {', '.join(names) or 'none'}."
            )
