"""Runs many slightly different versions of a submission that is loaded once.

It is sent inputs and code, and sends back results. Only the grader knows which are right.
"""

from __future__ import annotations

import copy
import gc
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from ..model import wire
from ..model.values import Raised
from .compiling import compile_code, run_code
from .counting import Counter, TooManySteps
from .resources import apply_limits, resource_limits
from .statements import names_in, split_statements
from .targets import Targets

CHOICE = "_femgrade_choice"
"""The global variable that tells code which holds several variants which of them to be."""
NOT_COMPILED = wire.pack([Raised("SyntaxError", "")])

_CACHED: Any = type(lru_cache(print))
_MUTABLE = (list, dict, set, np.ndarray)
_LARGEST_COPIED = 2000
_MORE_MEMORY = 2**28
_MOST_HELD = 2**16
_UNUSABLE = wire.pack([Raised("RuntimeError", "")])


class Variants:
    """``call`` answers an ordinary request to call a function."""

    def __init__(self, targets: Targets, call: Callable[[Any], bytes]) -> None:
        self._targets, self._loader, self._call = targets, targets.loader, call
        pieces, objects = self._loader.files.pieces, gc.get_objects()
        self._filenames = {(p.source.path, p.cell): name for name, p in pieces.items()}
        self._counter = Counter(pieces)
        functions = (o for o in objects if type(o) is FunctionType)
        self._codes = {f: f.__code__ for f in functions if f.__code__.co_filename in pieces}
        caches = (o for o in objects if type(o) is _CACHED)
        self._caches = [c for c in caches if any(c.__wrapped__ is f for f in self._codes)]
        spaces = [*map(vars, self._loader.modules.values()), targets.functions]
        self._saved = [(space, dict(space)) for space in spaces]
        used = set().union(*map(names_in, self._codes.values()))
        self._mutable = [
            (space, name, value)
            for space in spaces
            for name, value in space.items()
            if name in used and _is_copied(value)
        ]
        self._defaults = {
            f: f.__defaults__ for f in self._codes if any(map(_is_copied, f.__defaults__ or ()))
        }
        self._changed: list[FunctionType] = []
        self._compiled: dict[tuple[str, str], CodeType | None] = {}
        self._is_limited = False

    def survey(self, request: Any) -> Iterator[bytes]:
        """The reply to each call of the code as it is, and then what was seen during them."""
        counter, pieces, seen = self._counter, self._loader.files.pieces, []
        for space, _ in self._saved:
            counter.note_kinds(space)
        for frame in request.calls:
            call, started = wire.unpack(frame.tobytes(), trusted=True), time.process_time()
            run = partial(self._run, [], 0, call)
            reply, steps = counter.run(run, request.steps, request.seconds, observe=True)
            yield reply
            lines = [(pieces[f].source.path, pieces[f].cell, n) for f, n in counter.lines]
            seen.append((steps, time.process_time() - started, lines))
        kinds = {name: sorted(kinds) for name, kinds in counter.kinds.items()}
        yield wire.pack((seen, list(kinds.items())))

    def vary(self, request: Any) -> Iterator[bytes]:
        """The reply of each variant to one call, and then the steps that they took in all.

        Replies may be held back and sent ``together``, since waking the grader for each is slow.
        """
        if not self._is_limited:
            # Filling gigabytes takes seconds.
            apply_limits(resource_limits(memory=_MORE_MEMORY, disk=_MORE_MEMORY))
            self._is_limited = True
        call, total = wire.unpack(request.call.tobytes(), trusted=True), 0
        held = bytearray()
        self._compiled.clear()
        for choice, numbers in enumerate(request.variants):
            run = partial(self._run, [request.patches[n] for n in numbers], choice, call)
            reply, steps = self._counter.run(run, request.steps, request.seconds)
            total += steps
            held += reply
            if request.together and len(held) < _MOST_HELD:
                yield b""
            else:
                yield bytes(held)
                held.clear()
        yield bytes(held) + wire.pack(total)

    def _run(self, patches: list[Any], choice: int, call: Any) -> bytes:
        try:
            self._restore()
            for patch in patches:
                self._patch(patch, choice)
            return self._call(call)
        except SyntaxError:
            return NOT_COMPILED
        except (Exception, SystemExit, TooManySteps):
            return _UNUSABLE

    def _restore(self) -> None:
        """Undo the last variant, and what it did to global variables, defaults and caches."""
        while self._changed:
            function = self._changed.pop()
            function.__code__ = self._codes[function]
        self._targets.edited = []
        for space, saved in self._saved:
            space.update(saved)
        for cache in self._caches:
            cache.cache_clear()
        with suppress(Exception):
            copies: dict[int, Any] = {}
            for space, name, value in self._mutable:
                space[name] = copy.deepcopy(value, copies)
            for function, defaults in self._defaults.items():
                function.__defaults__ = copy.deepcopy(defaults, copies)

    def _patch(self, unit: Any, choice: int) -> None:
        filename, text = self._filenames[unit.file, unit.cell], unit.text
        if unit.is_script:
            old = self._loader.files.statements(filename)
            old = [statement for statement in old if unit.first <= statement.line <= unit.last]
            self._targets.edited.append((old, split_statements(text, filename)))
        elif unit.name is None:
            space = vars(self._loader.modules[self._loader.files.pieces[filename].source.module])
            before = dict(space)
            run_code(compile_code(text, filename), space)
            now = {id(value): space.get(name) for name, value in before.items()}
            functions = self._targets.functions
            functions.update({name: now.get(id(f), f) for name, f in functions.items()})
        else:
            code = _code_named(unit.name, self._compile_once(text, filename))
            for function, own in self._codes.items():
                is_here = own.co_filename == filename and own.co_firstlineno == unit.first
                if is_here and own.co_name == unit.name:
                    self._changed.append(function)
                    function.__code__ = code
                    function.__globals__[CHOICE] = choice

    def _compile_once(self, text: str, filename: str) -> CodeType:
        if (text, filename) not in self._compiled:
            self._compiled[text, filename] = None
            self._compiled[text, filename] = compile_code(text, filename)
        if (code := self._compiled[text, filename]) is None:
            raise SyntaxError
        return code


def _code_named(name: str, outer: CodeType) -> CodeType:
    """A function's, or that of a method of the one class."""
    inner = [constant for constant in outer.co_consts if isinstance(constant, CodeType)]
    return next((c for c in inner if c.co_name == name), None) or _code_named(name, inner[0])


def _is_copied(value: Any) -> bool:
    if type(value) not in _MUTABLE:
        return False
    return bool((value.size if isinstance(value, np.ndarray) else len(value)) <= _LARGEST_COPIED)
