"""What a loaded function depends on, and where in the student's files it stands."""

from __future__ import annotations

import builtins
import dis
import functools
import gc
import inspect
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any, Protocol

from .statements import names_in

if TYPE_CHECKING:
    from .statements import Statement

_HOLDERS = (dict, list, tuple, property, staticmethod, classmethod, functools.partial, MethodType)
_MOST_OBJECTS = 20_000


class Modules(Protocol):
    modules: dict[str, ModuleType]

    def is_own(self, code: CodeType) -> bool: ...
    def place(self, filename: str, line: int | None) -> tuple[Any, Any, Any, Any]: ...
    def statements(self) -> list[Statement]: ...


def code_of(function: Any, is_own: Callable[[CodeType], bool]) -> CodeType | None:
    """The student's code behind a function, through caches, Numba and ``np.vectorize``."""
    found = None
    for _ in range(8):
        code = getattr(function, "__code__", None)
        if isinstance(code, CodeType) and is_own(code):
            found = code
        wrapped = (getattr(function, name, None) for name in ("__wrapped__", "pyfunc", "func"))
        function = next((inner for inner in wrapped if inner is not None), None)
        if function is None:
            break
    return found


def describe(function: Any, loaded: Modules) -> dict[str, Any]:
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    code = code_of(function, loaded.is_own)
    reached = list(_reach(function, loaded))
    uses = {inner.co_name for inner in reached if inner is not code}.union(*map(names_in, reached))
    variables = _variables(reached, loaded)
    # Parsing is slow, and most functions use no variable of the top level.
    setters = [s for s in loaded.statements() if s.sets & variables] if variables else []
    return {
        "parameters": [(p.name, p.kind.name, p.default is p.empty) for p in parameters],
        "uses": sorted(uses),
        "variables": sorted(variables),
        "used_at_load": sorted(set().union(*(s.uses for s in setters if not s.defines))),
        "rebound": sorted(name for name in variables if _is_rebound(name, setters)),
        "place": loaded.place(code.co_filename, code.co_firstlineno)[:3] if code else (None,) * 3,
    }


def _reach(function: Any, loaded: Modules) -> Iterator[CodeType]:
    """The student's code that a function can get to, by a name or through an object."""
    namespaces = [vars(module) for module in loaded.modules.values()]
    seen: dict[int, Any] = {}
    waiting = [function]
    while waiting and len(seen) < _MOST_OBJECTS:
        value = waiting.pop()
        if id(value) in seen or isinstance(value, ModuleType):
            continue
        seen[id(value)] = value
        if isinstance(value, FunctionType) and loaded.is_own(value.__code__):
            yield value.__code__
            names = names_in(value.__code__)
            waiting += [space[name] for space in namespaces for name in names & space.keys()]
            waiting += [value.__defaults__, value.__kwdefaults__]
            waiting += gc.get_referents(*(value.__closure__ or ()))
        elif isinstance(value, type):
            own = (kind for kind in value.__mro__ if kind.__module__ in loaded.modules)
            waiting += [member for kind in own for member in vars(kind).values()]
        elif isinstance(value, _HOLDERS) or type(value).__module__ in loaded.modules:
            waiting += [type(value), *gc.get_referents(value)[:200]]
        elif callable(value):
            waiting += [getattr(value, name, None) for name in ("__wrapped__", "pyfunc")]


def _variables(codes: list[CodeType], loaded: Modules) -> set[str]:
    """The global names that the code reads, but for modules, functions and untouched builtins."""
    values = {k: v for module in loaded.modules.values() for k, v in vars(module).items()}

    def is_variable(name: str) -> bool:
        if name not in values:
            return not hasattr(builtins, name)
        return not callable(values[name]) and not isinstance(values[name], ModuleType)

    return {name for code in codes for name in _globals_in(code) if is_variable(name)}


def _globals_in(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _globals_in(instruction.argval)


def _is_rebound(name: str, setters: list[Statement]) -> bool:
    """Whether top-level code gave the name a second meaning, or took it away."""
    return sum(name in statement.binds for statement in setters) + hasattr(builtins, name) > 1
