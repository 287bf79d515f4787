"""Copies all that some code can read, so that two moments can be compared exactly."""

from __future__ import annotations

import dis
import functools
import hashlib
import re
from collections import deque
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .statements import names_in

LIBRARIES = ("builtins", "math", "cmath", "numpy", "scipy", "fractions", "copy", "_operator")
"""Their functions give the same result each time, except where a name below is used."""
_CHANCE = re.compile(r"(?:^|[._])(?:rand|rvs|rng|qmc|stats|empty|eigs|svds|datetime|load)")
_OUTSIDE = {"input", "open", "id", "eval", "exec", "globals", "locals", "vars", "getattr"}
_OUTSIDE |= {"__import__", "fromfile", "genfromtxt", "memmap", "ctypes"}
_ATOMS = (type(None), bool, int, str, bytes, range, Fraction, type(...), np.dtype)
_WRITES = {"STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR", "DELETE_GLOBAL", "DELETE_ATTR"}
_EFFECTS = {*_WRITES, "RAISE_VARARGS"}
_CACHED: Any = type(functools.lru_cache(print))
_BYTES_PER_STEP = 500
_DEEPEST = 40
_HEAP_TYPE = 1 << 9


class Unknowable(Exception):
    """The state has a part that cannot be seen, such as the clock, or is too large to copy."""


def require_repeatable(names: Iterable[str]) -> None:
    if any(name in _OUTSIDE or _CHANCE.search(name) for name in names):
        raise Unknowable


def is_library(value: Any) -> bool:
    """Whether it is a module, function or class of those that keep no state of their own."""
    if isinstance(value, ModuleType):
        home = value.__name__
    elif isinstance(value, BuiltinFunctionType):
        home = value.__module__ if isinstance(value.__self__, (ModuleType, type(None))) else ""
    elif isinstance(value, (FunctionType, type)) or type(value) is type(np.sum):
        home = value.__module__
    else:
        return isinstance(value, np.ufunc)
    if (home or "").partition(".")[0] not in LIBRARIES:
        return False
    require_repeatable([home, value.__name__])
    return True


class State:
    """One copy. It raises ``Unknowable`` once it has taken more than ``steps``."""

    def __init__(self, steps: int) -> None:
        self.steps_left = steps
        self.objects: dict[int, int] = {}
        """The order in which each object was met, by its id."""
        self.shared_names: set[str] = set()
        """The global and enclosing names that its functions mention."""
        self.can_change = False
        """Whether it holds something mutable, or a function that does more than return."""

    def copy(self, value: Any, depth: int = 0) -> Any:
        kind = type(value)
        self.steps_left -= 1
        if self.steps_left < 0 or depth > _DEEPEST:
            raise Unknowable
        if kind in (float, complex, Decimal) or isinstance(value, (np.number, np.bool_)):
            return kind, repr(value)
        if kind in _ATOMS or isinstance(value, np.dtype) or is_library(value):
            return kind, value
        if kind is not tuple:
            if id(value) in self.objects:
                return self.objects[id(value)]
            self.objects[id(value)] = len(self.objects)
            self.can_change |= kind not in (FunctionType, _CACHED)
        return kind, *(self.copy(part, depth + 1) for part in self._parts(value))

    def _parts(self, value: Any) -> Iterable[Any]:
        kind = type(value)
        if kind in (tuple, list, deque, set, frozenset):
            return value  # type: ignore[no-any-return]
        if kind is dict:
            return value.items()  # type: ignore[no-any-return]
        if kind in (np.ndarray, np.matrix) and not value.dtype.hasobject:
            self.steps_left -= value.nbytes // _BYTES_PER_STEP
            if self.steps_left < 0:
                raise Unknowable
            self.objects.setdefault(id(owner_of(value)), -1)
            return value.shape, value.dtype, hashlib.sha256(value.tobytes()).digest()
        if kind is FunctionType:
            return self._of_function(value)
        if kind is _CACHED:
            return [value.__wrapped__]
        if kind.__module__.startswith("scipy.sparse._") and hasattr(value, "tocoo"):
            return [*vars(value).items()]
        if kind is type and value.__bases__ == (object,):
            own = (m for m in vars(value).items() if not m[0].startswith("__") or callable(m[1]))
            return [*own]
        if _is_plain_class(kind):
            return [kind, *vars(value).items()]
        raise Unknowable

    def _of_function(self, function: FunctionType) -> Iterable[Any]:
        code, shared = function.__code__, function.__globals__
        names, acts = _survey(code)
        self.can_change |= acts
        self.shared_names.update(names, code.co_freevars)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        named = [(name, shared[name]) for name in names if name in shared]
        extras = [*(function.__kwdefaults__ or {}).items(), *vars(function).items()]
        return [id(code), function.__defaults__, *cells, *named, *extras]


def _is_plain_class(kind: Any) -> bool:
    """Whether it is written in Python, and its objects hold nothing but their attributes."""
    is_simple = type(kind) is type and kind.__bases__ == (object,) and kind.__flags__ & _HEAP_TYPE
    return bool(is_simple) and vars(kind).keys().isdisjoint({"__new__", "__slots__"})


def owner_of(value: Any) -> Any:
    """The array whose memory a view shares, or else the value itself."""
    while isinstance(value, np.ndarray) and value.base is not None:
        value = value.base
    return value


@functools.cache
def _survey(code: CodeType) -> tuple[list[str], bool]:
    """The names that a function mentions, and whether it may raise or assign to outer ones."""
    names = sorted(names_in(code))
    require_repeatable(names)
    acts, waiting = False, [code]
    for inner in waiting:
        waiting += [constant for constant in inner.co_consts if isinstance(constant, CodeType)]
        for step in dis.get_instructions(inner):
            acts |= step.opname in _EFFECTS
            if step.opname == "IMPORT_NAME" and step.argval.partition(".")[0] not in LIBRARIES:
                raise Unknowable
    return names, acts
