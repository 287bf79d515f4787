"""One submission, loaded in a worker that is replaced whenever it dies."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self, TypeVar

from ..intake.submission import Source, Submission
from ..limits import MEGABYTE
from ..model import wire
from ..worker.requests import RUNAWAYS
from ..worker.targets import name_in
from .connection import GARBLED, Connection, Stopped
from .interpreter import libraries_in
from .replies import (
    Description,
    Loaded,
    Watched,
    read_description,
    read_docstrings,
    read_loaded,
    read_outcomes,
    read_question,
    read_watched,
)
from .sandbox import Sandbox

Arguments = tuple[Sequence[Any], Mapping[str, Any]]
Answerer = Callable[[str | int, Arguments], Any]
"""Answers a worker that calls a function which lives elsewhere."""

DOCSTRINGS = wire.pack({"do": "docstrings"})
_MOST_RUNAWAYS = 6
_DEEPEST_QUESTION = 20
_RAN_AWAY = re.compile(rf'\["raised","({"|".join(RUNAWAYS)})"'.encode())
_QUESTION = b'["record",{"ask":'
T = TypeVar("T")


class Unloadable(Exception):
    """No way of loading the submission works. The message follows "It" in a sentence."""


@dataclass(frozen=True)
class _Way:
    """How to load: a plain import if it can be, and never more carefully than it takes."""

    sparing: bool = False
    careful: bool = False
    only_needed: bool = False
    skip: list[tuple[int, int]] = field(default_factory=list)


def call_request(
    function: str | int,
    cases: Iterable[Arguments],
    observe: str = "value",
    pictures: int = 0,
    watch: Any = None,
) -> bytes:
    calls = [(tuple(args), dict(kwargs) or None) for args, kwargs in cases]
    request = {"function": function, "observe": observe, "pictures": pictures, "cases": calls}
    return wire.pack({"do": "call", "watch": watch, **request})


class Sweep:
    """Requests to be sent as one, which saves most of the waiting for each other."""

    def __init__(self, requests: Mapping[bytes, float]) -> None:
        """``requests`` gives the seconds allowed for each."""
        self.requests = requests
        inner = [wire.unpack(request, trusted=True) for request in requests]
        self.frame = wire.pack({"do": "sweep", "requests": inner})


class Session:
    def __init__(
        self,
        sandbox: Sandbox,
        submission: Submission,
        wanted: Sequence[str],
        watch: Mapping[str, bool] | None = None,
    ) -> None:
        self.sandbox = sandbox
        self.submission = submission
        self.names: dict[str, str] = {}
        """The student's name for each function that the brief calls otherwise."""
        self.answerer: Answerer | None = None
        self.formulas: Collection[str] = ()
        """The function arguments of the cases that are running."""
        self._wanted, self._watch = wanted, watch
        self._libraries = libraries_in(cell.text for s in submission.sources for cell in s.cells)
        self._way = _Way()
        self._stand_ins: Sequence[str] = ()
        self._connection: Connection | None = None
        self._depth = 0
        self._ahead: dict[bytes, bytes | Stopped] = {}
        self.passed: dict[object, object] = {}
        """By runner: runs that were made ahead of their item's marking, and passed."""
        self._docstrings: dict[str, str] | None = None
        self._descriptions: dict[str, Description] = {}

    def load(self) -> Loaded:
        """Start a fresh worker and load the submission in it."""
        while True:
            try:
                loaded = self._try_loading()
            except Stopped as stop:
                self._be_more_careful(stop)
                continue
            if loaded is not None:
                break
            if self._way.careful:
                self.close()
                raise Unloadable("cannot be imported, even one statement at a time")
            self._way = _Way(careful=True)
        if self.names:
            self.rename({})
        if self._stand_ins:
            names = {name: self.names.get(name_in(name), name) for name in self._stand_ins}
            self._ask(self._open_connection(), {"do": "stand_in", "names": names}, bool)
        return loaded

    def load_sparingly(self) -> Loaded | None:
        """Load it without the slow top-level code that its functions do not need, if it has any."""
        self._way = _Way(sparing=True)
        loaded = self._try_loading()
        self._way = _Way(sparing=bool(loaded and loaded.spared))
        return loaded

    def start_afresh(self) -> None:
        """Forget every reply, and load the whole submission from now on."""
        self.close()
        self._way, self._docstrings = _Way(), None
        for replies in (self._ahead, self.passed, self._descriptions):
            replies.clear()

    def _try_loading(self) -> Loaded | None:
        self.close()
        # What the functions really need is worth waiting longer for.
        seconds = self.sandbox.limits.load_time * (3 if self._way.only_needed else 1)
        self._connection = self.sandbox.start(self._libraries, self.submission.beside)
        return self._ask(self._connection, self._load_request(), read_loaded, seconds)

    def rename(self, names: Mapping[str, str]) -> None:
        self.names.update(names)
        for name in names:
            self._descriptions.pop(name, None)
            self._docstrings = None
        self._ask(self._open_connection(), {"do": "rename", "names": self.names}, bool)

    def with_stand_ins(self, functions: Sequence[str]) -> "Session":
        """The same submission in a worker of its own, where these functions ask the answerer."""
        session = Session(self.sandbox, self.submission, self._wanted, self._watch)
        session.names, session._way, session._stand_ins = self.names, self._way, functions
        return session

    def describe(self, function: str) -> Description:
        if function not in self._descriptions:
            request = {"do": "describe", "function": function}
            self._descriptions[function] = self._ask(
                self._open_connection(), request, read_description
            )
        return self._descriptions[function]

    def watched(self, count: int) -> list[Watched]:
        """What the worker saw of the method in each call of the last request."""
        return self._ask(self._open_connection(), {"do": "watched"}, partial(read_watched, count))

    def docstrings(self) -> dict[str, str]:
        if self._docstrings is None:
            reply = self.run(DOCSTRINGS, self.sandbox.limits.time)
            self._docstrings = self.read(reply, read_docstrings)
        return self._docstrings

    def run_ahead(self, sweep: Sweep) -> None:
        """Get the replies that ``run`` will be asked for, up to the first that ran away."""
        connection, frame = self._open_connection(), sweep.frame
        for request, seconds in sweep.requests.items():
            connection.start_clock(seconds)
            try:
                reply = self._ahead[request] = connection.exchange(frame)
            except Stopped as stop:
                # The worker may be several requests further on, so files and threads cannot be
                # put down to this one. Each of the rest is asked for by itself instead.
                if stop.cause not in ("disk", "threads"):
                    self._ahead[request] = stop
                return
            frame = b""
            if _RAN_AWAY.search(reply, 0, wire.end_of_tree(reply)):
                connection.close()
                return

    def run(self, request: bytes, seconds: float) -> bytes:
        """The undecoded reply to a ``call_request``. Raises ``Stopped``."""
        if (ahead := self._ahead.pop(request, None)) is not None:
            if isinstance(ahead, Stopped):
                raise ahead
            return ahead
        connection = self._open_connection()
        if not self._depth:
            connection.start_clock(seconds)
        self._depth += 1
        try:
            reply = connection.exchange(request)
            while reply.startswith(_QUESTION, wire.LENGTHS.size):
                if self.answerer is None or self._depth > _DEEPEST_QUESTION:
                    connection.stop("garbled")
                answer = self.answerer(*self.read(reply, partial(read_question, self.formulas)))
                reply = connection.exchange(wire.pack({"do": "answer", "value": answer}))
        finally:
            self._depth -= 1
        return reply

    def outcomes(self, reply: bytes, count: int) -> list[Any]:
        """A value or ``Raised`` for each case: fewer only where the last is ``Raised``."""
        return self.read(reply, lambda outcomes: read_outcomes(outcomes, count))

    def call(
        self,
        function: str | int,
        arguments: Arguments,
        seconds: float,
        observe: str = "value",
        pictures: int = 0,
    ) -> Any:
        reply = self.run(call_request(function, [arguments], observe, pictures), seconds)
        return self.outcomes(reply, 1)[0]

    def close(self) -> None:
        """End the worker. The next request starts a fresh one."""
        if self._connection is not None:
            self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _open_connection(self) -> Connection:
        if self._connection is None or not self._connection.is_open:
            self.load()
        assert self._connection is not None
        return self._connection

    def _ask(
        self,
        connection: Connection,
        request: dict[str, Any],
        read: Callable[[Any], T],
        seconds: float = 0,
    ) -> T:
        connection.start_clock(seconds or self.sandbox.limits.time)
        return self.read(connection.exchange(wire.pack(request)), read)

    def read(self, reply: bytes, read: Callable[[Any], T]) -> T:
        """A reply of the wrong form ends the worker."""
        try:
            return read(wire.unpack(reply))
        except (wire.Garbled, TypeError, ValueError, LookupError, AttributeError):
            self.close()
            raise Stopped("garbled", GARBLED, (-1, -1)) from None

    def _be_more_careful(self, stop: Stopped) -> None:
        if not self._way.only_needed:
            self._way = _Way(careful=True, only_needed=True)
        elif len(self._way.skip) < _MOST_RUNAWAYS and stop.progress not in self._way.skip:
            self._way = replace(self._way, skip=[*self._way.skip, stop.progress])
        else:
            raise Unloadable(f"{stop.detail} while it was imported, whatever was left out")

    def _load_request(self) -> dict[str, Any]:
        limits = self.sandbox.limits
        sources = [
            {
                "path": source.path,
                "module": source.module,
                "notebook": source.is_notebook,
                "main": self._is_imported(source),
                "cells": [(cell.number, cell.text) for cell in source.cells],
            }
            for source in self.submission.sources
        ]
        sizes = {"output": limits.output * MEGABYTE, "result_size": limits.result_size * MEGABYTE}
        return {
            "do": "load",
            "sources": sources,
            "wanted": self._wanted,
            "watch": self._watch,
            **sizes,
            **vars(self._way),
        }

    def _is_imported(self, source: Source) -> bool:
        """Among several files, a bare script is run only when it is marked."""
        main = self.submission.main
        defines = any(word in c.text for c in source.cells for word in ("def ", "class ", "lambda"))
        return any(source is other for other in main) and (defines or len(main) == 1)
