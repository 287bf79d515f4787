"""A worker's life: answer the grader's requests about one submission until the line closes."""

from __future__ import annotations

import os
import sys
import warnings
from collections import namedtuple
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, BinaryIO, NoReturn

from ..model import wire
from ..model.values import Formula, NamedTuple, Raised, as_argument
from .chance import fix_chance
from .counting import TooManySteps
from .endless import Lookout
from .figures import watch_figures
from .loader import Loader
from .returned import as_printed
from .stand_ins import stand_in
from .surroundings import EndlessOutput, Output, Progress
from .targets import EFFECTS, Targets
from .variants import Variants
from .watch import Watch

SCRIPT = "script:"
"""Put before a module's name, it names the run of that module as a script."""
FIRST_ERROR = "error"
"""To observe this of a script is to get the first exception that it went on after, or None."""

RUNAWAYS = tuple(
    kind.__name__
    for kind in (MemoryError, RecursionError, EndlessOutput, wire.TooLarge, TooManySteps)
)
"""Exceptions that take long to reach, and so end a function's run at the first."""

_OF_CHANCE = ("rand", "rng", "rvs", "secrets", "pylab")
_SCALARS = (int, float)


class Worker:
    def __init__(self, reader: BinaryIO, writer: BinaryIO, known: Mapping[bytes, Any]) -> None:
        self._reader = reader
        self._writer = writer
        self._known = known
        self._process = os.getpid()
        self._progress = Progress()
        self._functions: dict[str, Any] = {}
        self._callbacks: list[Any] = []
        self._given: Any = ()
        self._watch: Watch | None = None
        self._lookout: Lookout | None = None
        self._watched: list[Any] = []
        self._answers: dict[bytes, Any] = {}
        self._scripts: dict[str, Any] = {}

    def serve(self) -> Any:
        """Handle requests until one is the answer to a question of ours, and return that."""
        while frame := wire.read_frame(self._reader.read):
            request = self._known.get(frame) or wire.unpack(frame, trusted=True)
            if request.do == "answer":
                return request.value
            self._send(self._handle(request))
        os._exit(0)

    def _handle(self, request: Any) -> bytes:
        if self._lookout is not None:
            self._lookout.restart()
        reply: bytes = getattr(self, f"_do_{request.do}")(request)
        return reply

    def _send(self, frame: bytes) -> None:
        if os.getpid() != self._process:
            os._exit(0)
        self._writer.write(frame)
        self._writer.flush()

    def _give_up(self, place: Any) -> NoReturn:
        """Say where the loop is that can never end."""
        self._send(wire.pack({"endless": place[:3]}))
        os._exit(0)

    def _do_load(self, request: Any) -> bytes:
        warnings.simplefilter("ignore")
        sys.argv[:] = ["submission"]
        self._result_size = request.result_size
        self._output = Output(request.output)
        self._output.start()
        self._loader = Loader(request, self._output, self._progress)
        self._lookout = Lookout(self._loader.files, self._output, self._give_up)
        if request.watch:
            self._watch = Watch(**request.watch)
            self._loader.transform = self._watch.transform
        self._is_random = any(word in self._loader.files.text for word in _OF_CHANCE)
        if self._is_random:
            fix_chance(0)
        reply = self._loader.load()
        self._targets = Targets(self._loader)
        self._functions = self._loader.functions
        _close_figures()
        return wire.pack(reply)

    def _do_rename(self, request: Any) -> bytes:
        """Let the student's functions answer to the brief's names."""
        found = {name: self._functions.get(own) for name, own in request.names.items()}
        self._functions.update({name: value for name, value in found.items() if value})
        return wire.pack(None)

    def _do_describe(self, request: Any) -> bytes:
        return wire.pack(self._targets.describe(request.function))

    def _do_docstrings(self, request: Any) -> bytes:
        docs = {name: function.__doc__ for name, function in self._functions.items()}
        return wire.pack({name: doc[:20_000] for name, doc in docs.items() if isinstance(doc, str)})

    def _do_sweep(self, request: Any) -> bytes:
        """Several requests, answered in turn without waiting for the grader in between."""
        *earlier, last = request.requests
        for inner in earlier:
            self._send(self._handle(inner))
        return self._handle(last)

    def _do_survey(self, request: Any) -> bytes:
        return self._in_turn(self._variants.survey(request), len(request.calls))

    def _do_vary(self, request: Any) -> bytes:
        return self._in_turn(self._variants.vary(request), len(request.variants))

    def _in_turn(self, replies: Iterator[bytes], count: int) -> bytes:
        """Send each as it comes, so that the grader can tell which one never came."""
        for _ in range(count):
            self._send(next(replies))
        return next(replies)

    @cached_property
    def _variants(self) -> Variants:
        return Variants(self._targets, self._do_call)

    def _do_call(self, request: Any) -> bytes:
        """Call a function on each case. The reply is a list of values and ``Raised``."""
        if isinstance(request.function, int):
            return self._call_back(self._callbacks[request.function], *request.cases[0])
        if self._is_random:
            fix_chance(request.function)
        packer = self._packer(request.function)
        trees = []
        find, output, progress = self._find, self._output, self._progress
        call = self._functions.get(request.function) if request.observe == "value" else None
        call = call or partial(self._observe, request)
        if request.watch:
            call, self._watched = partial(self._watching, call, request.watch), []
        output.start()
        for index, (args, kwargs) in enumerate(request.cases):
            progress.set(index)
            output.take()
            self._given = args
            try:
                args = [arg if type(arg) in _SCALARS else as_argument(arg, find) for arg in args]
                value = call(*args, **as_argument(kwargs, find)) if kwargs else call(*args)
                trees.append(packer.add_whole(value))
            except BaseException as error:
                bases = " ".join(kind.__name__ for kind in type(error).__mro__[1:-2])
                raised = replace(self._loader.explain(error), bases=bases)
                trees.append(wire.Packer().add(raised))
                if raised.type_name in RUNAWAYS:
                    break
            finally:
                _close_figures()
        return packer.frame(["list", trees])

    def _watching(self, call: Any, wanted: Any, /, *args: Any, **kwargs: Any) -> Any:
        watch = self._watch
        assert watch is not None

        def given(name: str, value: Any) -> Any:
            return (
                watch.counted(name, value) if name in wanted.counted and callable(value) else value
            )

        watch.begin(wanted.forbid)
        try:
            return call(
                *map(given, wanted.parameters, args), **{k: given(k, v) for k, v in kwargs.items()}
            )
        finally:
            self._watched.append(watch.seen(self._loader.files.place))
            watch.begin(())

    def _do_watched(self, request: Any) -> bytes:
        """What was seen during each call of the last request."""
        return wire.pack(self._watched)

    def _call_back(self, function: Any, args: Any, kwargs: Any) -> bytes:
        """A call in the middle of another, whose figures and output must stay as they are."""
        try:
            args, kwargs = as_argument((args, kwargs or {}), self._find)
            return wire.pack([function(*args, **kwargs)])
        except Exception as error:
            return wire.pack([Raised(type(error).__name__, "")])

    def _observe(self, request: Any, /, *args: Any, **kwargs: Any) -> Any:
        name = request.function
        if name.startswith(SCRIPT):
            return self._observe_script(name[len(SCRIPT) :], request)
        function = self._find(name)
        if request.observe == "value":
            return function(*args, **kwargs)
        if request.observe == "printed" and "matplotlib.pyplot" not in sys.modules:
            value = function(*args, **kwargs)
            return self._output.take() + as_printed(value)
        with watch_figures(request.pictures if request.observe == "figures" else 0) as figures:
            value = function(*args, **kwargs)
        return figures if request.observe == "figures" else self._output.take() + as_printed(value)

    def _observe_script(self, module: str, request: Any) -> Any:
        if module not in self._scripts:
            if "matplotlib.pyplot" in sys.modules:
                with watch_figures(request.pictures) as figures:
                    error = self._loader.run_script(module, self._targets.stand_ins)
            else:
                figures, error = [], self._loader.run_script(module, self._targets.stand_ins)
            self._scripts[module] = {"figures": figures, "printed": self._output.take()}, error
        seen, error = self._scripts[module]
        if error is not None and not seen.get(request.observe):
            raise error
        return seen.get(request.observe)

    def _find(self, name: str | int) -> Any:
        return partial(self._ask, name) if isinstance(name, int) else self._targets.find(name)

    def _do_stand_in(self, request: Any) -> bytes:
        stand_in(request.names, self._targets, self._ask)
        return wire.pack(None)

    def _packer(self, target: str | int, callbacks: list[Any] | None = None) -> wire.Packer:
        packer = wire.Packer(self._result_size, callbacks)
        if str(target).startswith(EFFECTS):
            packer.is_own_class = self._targets.is_own_class
        return packer

    def _ask(self, function: str | int, /, *args: Any, **kwargs: Any) -> Any:
        """Call a function that lives in another process, through the grader."""
        packer = self._packer(function, self._callbacks)
        given = {id(arg.function): arg.source for arg in self._given if isinstance(arg, Formula)}
        sources = [given.get(id(arg)) for arg in args]
        asked = {"ask": function, "args": args, "kwargs": kwargs}
        question = packer.frame(packer.add({**asked, "sources": sources}))
        if isinstance(function, str) and question in self._answers:
            answer = self._answers[question]
        else:
            self._send(question)
            answer = self._answers[question] = self.serve()
        if isinstance(answer, Raised):
            raise RuntimeError(f"{function} could not be called with these arguments")
        if isinstance(answer, NamedTuple):  # As an argument it would become a record.
            kind: Any = namedtuple("Result", answer._fields, rename=True)  # type: ignore[misc]
            return kind(*as_argument(tuple(answer), self._find))
        return as_argument(answer, self._find)


def _close_figures() -> None:
    helpers: Any = sys.modules.get("matplotlib._pylab_helpers")
    if helpers is not None and helpers.Gcf.figs:
        helpers.Gcf.destroy_all()
