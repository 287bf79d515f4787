"""What a loaded function depends on, and where in the student's files it stands."""

from __future__ import annotations

import ast
import builtins
import dis
import functools
import gc
import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple, Protocol

from .files import Files
from .statements import Statement, names_in

_HOLDERS = (dict, list, tuple, property, staticmethod, classmethod, functools.partial, MethodType)
_MOST_OBJECTS = 20_000
_BUILTINS = frozenset(vars(builtins))
_MAY_BIND = re.compile(r"(?:def|class) +(\w+)|import +(\([^()]*|.*)|\n[ \t]*(\w+) *=")

Namespace = dict[str, Any]


class Step(NamedTuple):
    """A top-level statement of a loaded file."""

    statement: Statement
    place: tuple[Any, ...]
    ran: bool
    """False where the main guard kept it from running."""


class Modules(Protocol):
    modules: dict[str, ModuleType]
    files: Files

    def module_names(self) -> set[str]: ...
    def history(self, namespace: Namespace) -> list[Step]: ...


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
    code = code_of(function, loaded.files.is_own)
    place = loaded.files.place(code.co_filename, code.co_firstlineno)[:3] if code else (None,) * 3
    reached = list(_reach(function, loaded))
    codes = [inner.__code__ for inner in reached]
    uses = {inner.co_name for inner in codes if inner is not code}.union(*map(names_in, codes))
    # Each module has names of its own: another file's A is not this function's A.
    scopes: dict[int, _Scope] = {}
    for inner in reached:
        scope = scopes.setdefault(id(inner.__globals__), _Scope(inner.__globals__, loaded))
        scope.reads.update(_globals_in(inner.__code__))
        if inner.__code__ is code:
            scope.function = code.co_name

    def in_all(found: Callable[[_Scope], Any]) -> list[Any]:
        return [fact for scope in scopes.values() for fact in found(scope)]

    return {
        "parameters": [(p.name, p.kind.name, p.default is p.empty) for p in parameters],
        "uses": sorted(uses),
        "variables": sorted(set(in_all(lambda scope: scope.variables))),
        "used_at_load": sorted(set(in_all(_Scope.used_at_load))),
        "rebound": sorted(set(in_all(_Scope.rebound))),
        "redefined": in_all(_Scope.redefined),
        "guarded": in_all(_Scope.guarded),
        "place": place,
    }


class _Scope:
    """The global names that a function reads in one module, and what top-level code did to them.

    Parsing is slow and is seldom needed, so ``_steps`` is asked for as late as possible.
    """

    def __init__(self, namespace: Namespace, loaded: Modules) -> None:
        self.reads: set[str] = set()
        self.function: str | None = None
        """The described function, if this is its module."""
        self._values = namespace
        self._loaded = loaded
        self._others = [vars(m) for m in loaded.modules.values() if vars(m) is not namespace]

    @functools.cached_property
    def variables(self) -> list[str]:
        """What it reads, but for modules, functions and untouched builtins."""

        def is_variable(name: str) -> bool:
            if name not in self._values:
                return not hasattr(builtins, name)
            value = self._values[name]
            return not callable(value) and not isinstance(value, ModuleType)

        return sorted(filter(is_variable, self.reads))

    def used_at_load(self) -> Iterator[str]:
        """The names from which the variables were made, here or where they were imported from."""
        for space in (self._values, *self._others):
            names = {name for name in self.variables if space.get(name) is self._values.get(name)}
            names = names if space is self._values else names & space.keys()
            for statement, _, ran in self._loaded.history(space) if names else ():
                if ran and not statement.defines and statement.sets & names:
                    yield from statement.uses

    def rebound(self) -> Iterator[str]:
        """The variables to which top-level code gave a second meaning, or took it away."""
        for name in self.variables:
            value = self._values.get(name)
            elsewhere = any(other.get(name, value) is not value for other in self._others)
            is_starred = elsewhere and any(s.statement.imports for s in self._binders("*"))
            if len(self._binders(name)) + (name in _BUILTINS or is_starred) > 1:
                yield name

    def redefined(self) -> Iterator[tuple[str, Any, Any, bool]]:
        """Each function that replaced another of its name.

        With it come its place, those of the others, and whether it stands below the described one.
        """
        counts = _bindings_in(self._loaded.files.text)
        for name in sorted({*self.reads, self.function or ""}):
            if counts[name] > 1 and callable(self._values.get(name)) and self._binders(name):
                *earlier, last = self._binders(name)
                others = [step.place for step in earlier if _form(step) != _form(last)]
                if others and not _wraps(last.statement, name):
                    own = self._binders(self.function or "")
                    order = [id(step) for step in self._steps]
                    is_below = bool(own) and order.index(id(last)) > order.index(id(own[-1]))
                    yield name, last.place, others, is_below

    def guarded(self) -> Iterator[tuple[str, Any, bool]]:
        """Each variable that code under the main guard would set, where, and if it has a value."""
        for name in self.variables:
            has_value = name in self._values
            for statement, place, ran in self._steps:
                sets = name in (statement.binds if has_value else statement.sets)
                # "A = f(3)" cannot be what f needs for its own A.
                if sets and not ran and self.function not in statement.uses:
                    yield name, place, has_value
                    break

    @functools.cached_property
    def _steps(self) -> list[Step]:
        return self._loaded.history(self._values)

    def _binders(self, name: str) -> list[Step]:
        return [step for step in self._steps if step.ran and name in step.statement.binds]


@functools.cache
def _bindings_in(text: str) -> Counter[str]:
    """About how often each name is bound, and rather too often."""
    found = " ".join(part for parts in _MAY_BIND.findall(f"\n{text}") for part in parts)
    return Counter(re.findall(r"\w+", found))


def _form(step: Step) -> str:
    """The same for two statements that differ only in layout, comments and docstring."""
    node = step.statement.node
    if isinstance(node, ast.FunctionDef):
        body = node.body[ast.get_docstring(node) is not None :]
        return "".join(map(ast.dump, [*node.decorator_list, node.args, *body]))
    return ast.dump(node) if node else ""


def _wraps(statement: Statement, name: str) -> bool:
    """Whether it builds on the earlier meaning, as ``f = np.vectorize(f)`` does."""
    nodes = ast.walk(statement.node) if statement.node and not statement.defines else ()
    return any(isinstance(n, ast.Name) and (n.id, type(n.ctx)) == (name, ast.Load) for n in nodes)


def _reach(function: Any, loaded: Modules) -> Iterator[FunctionType]:
    """The student's functions that one can get to, by a name or through an object."""
    namespaces = [vars(module) for module in loaded.modules.values()]
    modules = loaded.module_names()
    seen: dict[int, Any] = {}
    waiting = [function]
    while waiting and len(seen) < _MOST_OBJECTS:
        value = waiting.pop()
        if id(value) in seen or isinstance(value, ModuleType):
            continue
        seen[id(value)] = value
        if isinstance(value, FunctionType) and loaded.files.is_own(value.__code__):
            yield value
            names = names_in(value.__code__)
            waiting += [space[name] for space in namespaces for name in names & space.keys()]
            waiting += [value.__defaults__, value.__kwdefaults__]
            waiting += gc.get_referents(*(value.__closure__ or ()))
        elif isinstance(value, type):
            own = (kind for kind in value.__mro__ if kind.__module__ in modules)
            waiting += [member for kind in own for member in vars(kind).values()]
        elif isinstance(value, _HOLDERS) or type(value).__module__ in modules:
            waiting += [type(value), *gc.get_referents(value)[:200]]
        elif callable(value):
            waiting += [getattr(value, name, None) for name in ("__wrapped__", "pyfunc")]


def _globals_in(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _globals_in(instruction.argval)
