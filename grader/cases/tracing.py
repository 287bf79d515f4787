"""Watches the author's code run: how much work it does, and which ways it goes."""

import dis
import os
import sys
import tokenize
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

from .conditions import Condition, conditions_in

_FOLLOWED = 1000
"""The lines after which a run without a limit goes on unwatched."""
_LOOKS = 8
"""How often one run's conditions on one line are looked at."""
_ENOUGH = 5
"""The runs that must expose a mutant before it is no longer tried."""
_LIBRARY = 600
"""The lines that a run counts for if it uses a library, whose own work cannot be seen."""
_LONGEST_WORD = 20
_CACHED: Any = type(lru_cache(print))

Way = tuple[Any, ...]
"""A step from one line to another, or a mutant of a condition that came out otherwise."""


class TooLong(BaseException):
    """Not an Exception, which the author's code might catch."""


@dataclass
class Trace:
    lines: int = 0
    uses_library: bool = False
    ways: set[Way] = field(default_factory=set)

    @property
    def steps(self) -> int:
        return self.lines + _LIBRARY * self.uses_library

    def forget_lines(self) -> None:
        self.lines, self.ways = 0, set()


class Tracer:
    """Follows whatever runs from the files in a folder, for one item."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, Mapping[int, list[Condition]] | None] = {}
        self._uses_library: dict[CodeType, bool] = {}
        self._exposed: Counter[Way] = Counter()
        self._alive: dict[Way, list[Way]] = {}
        self._constants: dict[Any, None] = {}
        self.uses_sets = False
        self._modules = {path.stem for path in folder.iterdir()}
        # What runs must not depend on what ran before.
        for module in (sys.modules.get(path.stem) for path in folder.glob("*.py")):
            for value in vars(module).values() if module else ():
                if isinstance(value, _CACHED):
                    value.cache_clear()

    @property
    def constants(self) -> list[float | str]:
        """The numbers and short texts that the code mentions."""
        return sorted(self._constants, key=repr)

    @contextmanager
    def watching(self, limit: int | None = None, *, ways: bool = True) -> Iterator[Trace]:
        """Raises ``TooLong`` in the author's code once it has run ``limit`` lines."""
        trace = Trace()
        looks: Counter[tuple[str, int]] = Counter()

        def on_call(frame: FrameType, event: str, value: Any) -> Any:
            code = frame.f_code
            path = code.co_filename
            conditions = self._files[path] if path in self._files else self._read(path)
            if conditions is None:
                return None
            if code not in self._uses_library:
                self._meet(code, frame.f_globals)
            trace.uses_library |= self._uses_library[code]
            name, last = code.co_qualname, 0

            def on_line(frame: FrameType, event: str, value: Any) -> Any:
                nonlocal last
                if event != "line":
                    return on_line
                trace.lines += 1
                if trace.lines >= (limit or _FOLLOWED):
                    if limit:
                        raise TooLong
                    sys.settrace(None)
                if ways:
                    line = frame.f_lineno
                    trace.ways.add((name, last, line))
                    last = line
                    if line in conditions and looks[name, line] < _LOOKS:
                        looks[name, line] += 1
                        for condition in conditions[line]:
                            self._look(condition, frame, (name, line, condition.column), trace)
                return on_line

            return on_line

        earlier = sys.gettrace()
        sys.settrace(on_call)
        try:
            yield trace
        finally:
            sys.settrace(earlier)
            self._exposed.update(trace.ways)

    def _look(self, condition: Condition, frame: FrameType, place: Way, trace: Trace) -> None:
        if place not in self._alive:
            self._alive[place] = [(*place, n) for n in range(1, len(condition.versions))]
        alive = self._alive[place] = [w for w in self._alive[place] if self._exposed[w] < _ENOUGH]
        scope = condition.scope(frame) if alive else None
        if scope is not None and (real := condition.outcome(0, scope)) is not None:
            trace.ways.update(way for way in alive if condition.outcome(way[-1], scope) != real)

    def _read(self, name: str) -> Mapping[int, list[Condition]] | None:
        path, conditions = Path(name), None
        within = name.removeprefix(f"{self._folder}{os.sep}")
        # A lecturer may keep a virtual environment in the assignment's folder.
        if within != name and "site-packages" not in within:
            conditions = {}
            if path.suffix == ".py" and path.is_file():
                with tokenize.open(path) as file:
                    conditions = dict(conditions_in(file.read()))
        self._files[name] = conditions
        return conditions

    def _meet(self, code: CodeType, shared: dict[str, Any]) -> None:
        operations = {dis.opname[operation] for operation in code.co_code[::2]}
        named = [shared.get(name) for name in code.co_names if not name.startswith("__")]
        packages = {_origin(value).partition(".")[0] for value in named}
        libraries = packages - sys.stdlib_module_names - self._modules
        self._uses_library[code] = bool(libraries) or "IMPORT_NAME" in operations
        names = {*operations, *code.co_names}
        self.uses_sets |= not names.isdisjoint({"BUILD_SET", "set", "frozenset"})
        # A function's first constant is its docstring.
        for value in (*code.co_consts[0 if code.co_name.startswith("<") else 1 :], *named):
            parts: Any = value if type(value) in (tuple, frozenset) else (value,)
            self._constants |= dict.fromkeys(filter(_is_worth_trying, parts))


def _origin(value: Any) -> str:
    """The name of the module that it is, or that defines it."""
    if isinstance(value, ModuleType):
        return value.__name__
    return str(getattr(value, "__module__", None) or type(value).__module__)


def _is_worth_trying(value: Any) -> bool:
    if type(value) is str:
        return len(value) <= _LONGEST_WORD
    return type(value) in (int, float) and 1e-6 < abs(value) < 1e15
