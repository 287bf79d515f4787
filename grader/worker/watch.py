"""Watches how the student's code gets its result: what it calls, and how often its loops run.

Only the student's own code is changed, so what a library calls for itself is never seen.
"""

from __future__ import annotations

import ast
import builtins
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from types import ModuleType
from typing import Any

import numpy as np

_CALL, _STEP = "__watch_call__", "__watch_step__"
_CALLS_ITS_ARGUMENT = (
    "map",
    "filter",
    "reduce",
    "starmap",
    "accumulate",
    "apply_along_axis",
    "fromfunction",
    "apply",
)
_Where = tuple[str, int]


class Watch:
    def __init__(self, *, calls: bool, steps: bool) -> None:
        self.transform = _Marks(calls, steps).marked
        self._known: Collection[str] = ()
        self._modules = 0
        self._forbidden: dict[Any, tuple[str, Any]] = {}
        self.begin(())
        setattr(builtins, _CALL, self._call)
        setattr(builtins, _STEP, self._step)

    def begin(self, forbid: Collection[str]) -> None:
        """Start on one case."""
        if forbid and forbid != self._known:
            self._known, self._modules = forbid, 0
        self._names = forbid
        self._breach: tuple[str, _Where] | None = None
        self._steps: Counter[Any] = Counter()
        self._evaluations: Counter[str] = Counter()

    def counted(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        """A function argument that counts its evaluations."""

        def counting(*args: Any, **kwargs: Any) -> Any:
            value = function(*args, **kwargs)
            self._evaluations[name] += points_evaluated(args, value)
            return value

        return counting

    def seen(self, place: Callable[[str, int], Any]) -> dict[str, Any]:
        """What happened since ``begin``."""
        busiest = self._steps.most_common(1)
        return {
            "forbidden": self._breach and (self._breach[0], place(*self._breach[1])),
            "steps": busiest[0][1] if busiest else 0,
            "loop": place(*busiest[0][0][1:]) if busiest else None,
            "evaluations": dict(self._evaluations),
        }

    def _step(self, site: int) -> bool:
        frame = sys._getframe(1)
        self._steps[site, frame.f_code.co_filename, frame.f_lineno] += 1
        return True

    def _call(self, value: Any, operator: str = "") -> Any:
        if self._names and self._breach is None:
            name = operator if operator in self._names else not operator and self._name_of(value)
            if name:
                frame = sys._getframe(1)
                self._breach = name, (frame.f_code.co_filename, frame.f_lineno)
        return value

    def _name_of(self, value: Any) -> str | None:
        if self._modules != len(sys.modules):
            # Nothing can be called before its module is imported, and importing is slow.
            self._forbidden = {
                key: (name, kept) for name in self._names for key, kept in _keys(name)
            }
            self._modules = len(sys.modules)
        while type(value).__name__ in ("partial", "vectorize") and id(value) not in self._forbidden:
            value = value.pyfunc if isinstance(value, np.vectorize) else value.func
        keys: list[Any] = [id(value)]
        if (owner := getattr(value, "__self__", None)) is not None:
            method = getattr(value, "__name__", None)
            keys += [(id(kind), method) for kind in (owner, *type(owner).__mro__)]
            keys += [id(owner)] if method == "__call__" else []
        return next((self._forbidden[key][0] for key in keys if key in self._forbidden), None)


def points_evaluated(args: tuple[Any, ...], value: Any) -> int:
    """A function of one number that is given an array is evaluated at each of its entries."""
    if len(args) == 1 and isinstance(value, np.ndarray) and value.shape == np.shape(args[0]):
        return int(value.size)
    return 1


def _keys(name: str) -> Iterator[tuple[Any, Any]]:
    """How what the name stands for is known when it is called, and the object, to keep its id."""
    parts = name.split(".")
    lengths = (n for n in range(len(parts), 0, -1) if ".".join(parts[:n]) in sys.modules)
    length = next(lengths, 0)
    value: Any = sys.modules[".".join(parts[:length])] if length else builtins
    owner = value
    for part in parts[length:]:
        owner, value = (
            value,
            (
                vars(value).get(part)
                if isinstance(value, ModuleType)
                else getattr(value, part, None)
            ),
        )
    if isinstance(value, ModuleType):
        inside = [
            m
            for key, m in list(sys.modules.items())
            if f"{key}.".startswith(f"{name}.") and "._" not in key
        ]
        public = (
            vars(m).get(n) for m in inside for n in getattr(m, "__all__", vars(m)) if n[0] != "_"
        )
        yield from ((id(v), v) for v in public if callable(v) and not _is_exception(v))
    elif value is not None:
        yield id(value), value
        if not isinstance(owner, ModuleType):
            yield (id(owner), parts[-1]), owner


def _is_exception(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, BaseException)


class _Marks(ast.NodeTransformer):
    """Puts the watch's two functions in the code. Every line keeps its number."""

    def __init__(self, calls: bool, steps: bool) -> None:
        self._calls, self._steps = calls, steps
        self._sites = 0

    def marked(self, tree: Any, filename: str) -> Any:
        return self.visit(tree)

    def visit(self, node: Any) -> Any:
        decorators = "".join(map(ast.dump, getattr(node, "decorator_list", ())))
        if "jit" in decorators:
            return node  # Numba could not compile it.
        self.generic_visit(node)
        if self._calls:
            self._mark_calls(node)
        if self._steps:
            self._mark_steps(node)
        return node

    def _mark_calls(self, node: Any) -> None:
        if isinstance(node, ast.Call):
            if getattr(node.func, "id", getattr(node.func, "attr", "")) in _CALLS_ITS_ARGUMENT:
                node.args = [
                    a if isinstance(a, ast.Starred) else _wrapped(_CALL, a, a) for a in node.args
                ]
            for named in node.keywords:
                if named.arg == "key":
                    named.value = _wrapped(_CALL, named.value, named.value)
            node.func = _wrapped(_CALL, node.func, node.func)
        elif isinstance(node, (ast.BinOp, ast.AugAssign)) and isinstance(node.op, ast.MatMult):
            side = "right" if isinstance(node, ast.BinOp) else "value"
            setattr(node, side, _wrapped(_CALL, node, getattr(node, side), ast.Constant("@")))

    def _mark_steps(self, node: Any) -> None:
        def step(at: ast.AST) -> ast.expr:
            self._sites += 1
            return _wrapped(_STEP, at, ast.Constant(self._sites))

        if isinstance(node, (ast.For, ast.While, ast.FunctionDef)):
            has_docstring = (
                isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None
            )
            node.body.insert(has_docstring, ast.copy_location(ast.Expr(step(node)), node))
        elif isinstance(node, ast.comprehension):
            node.ifs.insert(0, step(node.iter))
        elif isinstance(node, ast.Lambda):
            node.body = ast.copy_location(ast.BoolOp(ast.And(), [step(node), node.body]), node)


def _wrapped(function: str, at: Any, *args: ast.expr) -> ast.expr:
    call = ast.Call(ast.Name(function, ast.Load()), list(args), [])
    for part in (call, call.func):
        part.lineno = part.end_lineno = at.lineno
        part.col_offset = part.end_col_offset = at.col_offset
    return call
