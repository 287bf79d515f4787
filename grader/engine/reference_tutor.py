"""The tutor of the real marking, who has the reference and Hypothesis to hand."""

import inspect
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..cases.leaves import as_numbers, largest, leaves
from ..cases.plan import Case, PlannedItem
from ..errors import SchemeError
from ..feedback.tutor import KnownMistake, Tutor
from ..intake.submission import Submission
from ..kinds import KINDS
from ..model import wire
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.session import Answerer, Arguments, Session, call_request
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction
from .solution import reference_submission

if TYPE_CHECKING:
    from ..cases.reference import Reference

_SHRINK_CALLS = 60
_SHRINK_SECONDS = 3
_SEARCH_TRIES = 30
_REMEMBERED_BYTES = 50_000_000
_REFUSED = Raised("RuntimeError", "no answer")


class _OutOfBudget(BaseException):
    """Not an Exception, which Hypothesis would take for a failure to shrink."""


class ReferenceTutor(Tutor):
    """Loads the scheme only when some student's work calls for it. Threads may share it."""

    def __init__(self, folder: AssignmentFolder) -> None:
        self._folder = folder
        self._mistaken: dict[tuple[str, str, bytes], Case | None] = {}
        self._answers: dict[bytes, bytes] = {}
        self._room = _REMEMBERED_BYTES
        self._searches: dict[tuple[Any, ...], Case | None] = {}

    @cached_property
    def _reference(self) -> "Reference":
        from ..cases.reference import Reference

        return Reference(self._folder)

    @cached_property
    def _solution(self) -> Submission:
        return reference_submission(self._folder)

    def _item(self, planned: PlannedItem) -> Any:
        with self._folder.running("Loading the scheme"):
            # An appeal may replay an item that the scheme has since lost.
            return {item.name: item for item in self._folder.scheme.items}.get(planned.name)

    def mistakes(self, planned: PlannedItem) -> Sequence[KnownMistake]:
        item = self._item(planned)

        def known(mistake: AnyFunction) -> KnownMistake:
            sentence = " ".join((inspect.getdoc(mistake) or "").split())
            return KnownMistake(mistake.__name__, sentence, lambda c: self._if(item, mistake, c))

        return [known(mistake) for mistake in getattr(item, "mistakes", ())]

    def _if(self, item: Any, mistake: AnyFunction, case: Case) -> Case | None:
        key = (item.name, mistake.__name__, wire.pack(case.arguments))
        if key not in self._mistaken:
            result = None
            with suppress(SchemeError), self._folder.running("A known mistake"):
                value = KINDS[item.kind].expected_if(item, mistake, case, self._reference)
                arrays = [] if item.judge else [as_numbers(leaf) for _, leaf in leaves(value)]
                sizes = [0.0 if array is None else largest(array) for array in arrays]
                least = min(case.tolerances, default=0.0)
                tolerances = tuple(max(least, item.rtol * size) for size in sizes)
                result = replace(case, expected=value, tolerances=tolerances)
            self._mistaken[key] = result
        return self._mistaken[key]

    def shrink(
        self, planned: PlannedItem, fails: Callable[[Case], bool], *, degenerate: bool
    ) -> None:
        """Hypothesis picks each case from the answers so far, and costs more than the calls.

        So its choices are remembered, and a student who fails as an earlier one did replays them.
        """
        deadline = time.monotonic() + _SHRINK_SECONDS
        answers: dict[bytes, bool] = {}

        def answer(case: Case) -> bool:
            call = wire.pack(case.arguments)
            if call not in answers:
                if time.monotonic() > deadline:
                    raise _OutOfBudget
                answers[call] = fails(case)
            return answers[call]

        start = (planned.name, degenerate)
        path: tuple[Any, ...] = start
        with suppress(_OutOfBudget):
            while (case := self._searches.get(path)) is not None:
                path += (answer(case),)
            if path not in self._searches and self._item(planned) is not None:
                self._search(planned, start, answer, degenerate)

    def _search(
        self,
        planned: PlannedItem,
        path: tuple[Any, ...],
        answer: Callable[[Case], bool],
        degenerate: bool,
    ) -> None:
        from ..cases import drawing, planning

        item = self._item(planned)
        usual, axes = planning.usual_sizes(planned.cases), planning.long_axes(planned.cases)
        seen: dict[bytes, bool] = {}

        def fails(inputs: dict[str, Any]) -> bool:
            nonlocal path
            key = wire.pack(inputs)
            if key not in seen:
                if len(seen) == _SHRINK_CALLS:
                    self._searches[path] = None
                    raise _OutOfBudget
                seen[key], case = False, None
                with suppress(SchemeError):
                    case = self._reference.case(
                        item, self._reference.arguments(item, inputs), usual
                    )
                if case is not None and planning.is_degenerate(case, axes) == degenerate:
                    self._searches[path] = case
                    seen[key] = answer(case)
                    path += (seen[key],)
            return seen[key]

        with self._folder.importable():
            drawing.search(item, fails, _SEARCH_TRIES)
        self._searches[path] = None

    @contextmanager
    def answering(self, student: Session, functions: Sequence[str]) -> Iterator[Answerer]:
        """The student chooses the arguments, so the reference runs confined as well."""
        seconds = student.sandbox.limits.time
        with Session(student.sandbox, self._solution, functions) as reference:

            def for_student(function: str | int, arguments: Arguments) -> Any:
                if function not in functions:
                    return _REFUSED
                request = call_request(function, [arguments])
                try:
                    reply = self._answers.get(request) or reference.run(request, seconds)
                    answer = reference.outcomes(reply, 1)[0]
                except Stopped:
                    return _REFUSED
                if not isinstance(answer, Raised):
                    self._remember(request, reply)
                return answer

            def for_reference(callback: str | int, arguments: Arguments) -> Any:
                return student.call(callback, arguments, seconds)

            reference.answerer = for_reference
            yield for_student

    def _remember(self, request: bytes, reply: bytes) -> None:
        """Most students ask the same. An answer that called their function is theirs alone."""
        if request not in self._answers and b'["callback",' not in request and self._room > 0:
            self._answers[request] = reply
            self._room -= len(request) + len(reply)
