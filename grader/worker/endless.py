"""Stops a ``while`` loop as soon as it is seen that the loop can never end.

The evidence is that all that can decide its end has come back to exactly the same values. The
clock says only when to look. Slow code, however slow, never gives that evidence.
"""

from __future__ import annotations

import ast
import builtins
import signal
import sys
from collections import ChainMap
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from types import CodeType, FrameType
from typing import Any

import numpy as np

from .files import Files
from .loops import Loop, lines_of, names_of
from .states import State, Unknowable, is_library, owner_of, require_repeatable
from .surroundings import Output

_TICK = 0.04
"""Seconds of processor time. The looks come after 2, 4, 8, … ticks of one request."""
_STEPS_PER_LOOK = 8000
_BLOCKS = (ast.While, ast.Try, ast.With)
_PLAIN = ("builtins", "numpy")
_ONLY_READING = {
    *("print", "len", "range", "abs", "min", "max", "sum", "round", "pow", "divmod", "sorted"),
    *("int", "float", "str", "list", "tuple", "enumerate", "zip", "format", "copy", "sqrt"),
    *("array", "zeros", "ones", "dot", "norm", "solve"),
}


class Lookout:
    """``give_up`` is told the place of an endless loop, and does not return."""

    def __init__(self, files: Files, output: Output, give_up: Callable[[Any], None]) -> None:
        self._files, self._output, self._give_up = files, output, give_up
        self._around = cache(self._find_around)
        self._blocks = cache(self._find_blocks)
        self._watched: list[FrameType] = []
        self._ticks = self._steps = 0
        # The frame and loop that were seen to be endless, and how much had been printed by then.
        self._seen: tuple[FrameType, Loop, int] | None = None
        self._has_refused_output = False
        if "while" in files.text and hasattr(signal, "setitimer"):
            signal.signal(signal.SIGPROF, self._on_tick)
            signal.setitimer(signal.ITIMER_PROF, _TICK, _TICK)

    def restart(self) -> None:
        self._ticks, self._seen, self._has_refused_output = 0, None, False
        self._stop_looking()

    def _on_tick(self, number: int, frame: FrameType | None) -> None:
        self._ticks += 1
        # Whatever goes wrong in looking, the student's code must not notice.
        with suppress(Exception):
            self._stop_looking()
            if self._seen is not None:
                self._confirm(self._own_frames(frame), *self._seen)
            is_due = self._ticks > 1 and not self._ticks & (self._ticks - 1)
            # Another thread could end the loop.
            if is_due and sys.gettrace() is None and len(sys._current_frames()) == 1:
                self._look(self._own_frames(frame))

    def _confirm(self, stack: list[FrameType], frame: FrameType, loop: Loop, printed: int) -> None:
        """A tick has passed, in which a loop that was about to raise an error has done so."""
        self._seen = None
        if frame not in stack:
            return
        if self._output.count > printed and not self._has_refused_output:
            # It then ends as any flood of output does, whichever is noticed first.
            self._has_refused_output = True
            self._output.refuse_more()
        else:
            self._give_up(self._files.place(frame.f_code.co_filename, loop.lines.start))

    def _own_frames(self, frame: FrameType | None) -> list[FrameType]:
        stack = []
        while frame is not None:
            stack += [frame] if self._files.is_own(frame.f_code) else []
            frame = frame.f_back
        return stack

    def _look(self, stack: list[FrameType]) -> None:
        around = {frame: self._around(frame.f_code, frame.f_lineno) for frame in stack}
        # An error in a tally would end the loop, and code that catches it may be right.
        catches = any(is_guarded for _, is_guarded in around.values())
        for frame, (loops, _) in around.items():
            if loops and loops[-1].is_bare:
                self._seen = frame, loops[-1], self._output.count
            elif loops:
                self._watched.append(frame)
                frame.f_trace = partial(self._on_line, [_Laps(loop, catches) for loop in loops])
        if self._watched:
            self._steps = _STEPS_PER_LOOK
            sys.settrace(self._on_call)

    def _find_around(self, code: CodeType, line: int) -> tuple[list[Loop], bool]:
        """The loops of some code that a line is within, and whether its errors may be caught."""
        first = 0 if code.co_name == "<module>" else code.co_firstlineno
        blocks = [
            b for b in self._blocks(code.co_filename) if b.lineno > first and line in lines_of(b)
        ]
        loops = [Loop(block) for block in blocks if isinstance(block, ast.While)]
        return [loop for loop in loops if loop.can_be_followed], len(loops) < len(blocks)

    def _find_blocks(self, filename: str) -> list[Any]:
        try:
            trees: list[Any] = [ast.parse(self._files.pieces[filename].text)]
        except SyntaxError:
            trees = [statement.node for statement in self._files.statements(filename)]
        return [n for tree in filter(None, trees) for n in ast.walk(tree) if isinstance(n, _BLOCKS)]

    def _on_call(self, frame: FrameType, event: str, value: Any) -> None:
        self._spend(1)

    def _on_line(self, loops: list[_Laps], frame: FrameType, event: str, value: Any) -> Any:
        for laps in list(loops) if event == "line" else ():
            state = State(self._steps)
            try:
                if laps.has_come_round(frame, state):
                    self._seen, state.steps_left = (frame, laps.loop, self._output.count), 0
            except Exception:
                loops.remove(laps)
            self._steps = state.steps_left
        self._spend(1)
        return frame.f_trace

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps <= 0:
            self._stop_looking()

    def _stop_looking(self) -> None:
        if self._watched:
            sys.settrace(None)
        while self._watched:
            self._watched.pop().f_trace = None


class _Laps:
    """The states in which one run of a loop has been."""

    def __init__(self, loop: Loop, catches: bool) -> None:
        self.loop = loop
        self._tallies = set() if catches or loop.catches else loop.written
        self._names: list[str] | None = None
        self._checkpoint: int | None = None
        self._states: set[Any] = set()

    def has_come_round(self, frame: FrameType, state: State) -> bool:
        """Whether its state is one that it had before. It raises if that cannot be known."""
        if frame.f_lineno not in self.loop.lines:
            raise Unknowable
        if self._checkpoint is None and frame.f_lineno in self.loop.checkpoints:
            self._checkpoint = frame.f_lasti
        if frame.f_lasti != self._checkpoint:
            return False
        values = ChainMap(frame.f_locals, frame.f_globals, vars(builtins))
        if self._names is None:
            self._names = self._deciding_names(values)
        key = tuple(state.copy(values[name]) if name in values else None for name in self._names)
        changed = (values.get(name) for name in self._tallies & self.loop.changed_in_place)
        is_shared = any(id(owner_of(value)) in state.objects for value in changed)
        if is_shared or self._tallies & state.shared_names:
            raise Unknowable
        is_old = key in self._states
        self._states.add(key)
        return is_old

    def _deciding_names(self, values: Any) -> list[str]:
        # Changing an object of the student's own class may do anything.
        plain = {name for name in self._tallies if type(values.get(name)).__module__ in _PLAIN}
        code, self._tallies = self.loop.deciding(
            plain, partial(_is_harmless, values), partial(_number, values)
        )
        words = (n.attr for node in code for n in ast.walk(node) if isinstance(n, ast.Attribute))
        require_repeatable(words)
        return sorted(names_of(*code) - self._tallies)


def _is_harmless(values: Any, call: Any) -> bool:
    """Whether a call can change nothing: it only reads, or all that it can reach is fixed."""
    root = call.func
    while isinstance(root, ast.Attribute):
        root = root.value
    value = values.get(getattr(root, "id", None))
    name = getattr(call.func, "attr", None) or getattr(value, "__name__", None)
    try:
        is_known = is_library(value) or type(value) in (list, str, np.ndarray)
        if (
            is_known
            and name in _ONLY_READING
            and not {"out", "key"} & {k.arg for k in call.keywords}
        ):
            return True
        state = State(_STEPS_PER_LOOK)
        state.copy(tuple(values.get(name) for name in names_of(call)))
    except Unknowable:
        return False
    return not state.can_change


def _number(values: Any, node: ast.expr) -> Any:
    """The value of arithmetic on plain numbers, or None for anything else."""
    kinds = (ast.Name, ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load)
    numbers = {name: values.get(name) for name in names_of(node)}
    is_plain = all(isinstance(n, (int, float, np.integer)) for n in numbers.values())
    if not is_plain or not all(isinstance(part, kinds) for part in ast.walk(node)):
        return None
    value = eval(compile(ast.Expression(node), "<bound>", "eval"), numbers)
    return value if isinstance(value, (int, float, np.integer)) and value == value else None
