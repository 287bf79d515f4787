"""What the engine asks of a kind of item.

The student kit carries the kinds, so they import the scheme and the planner for types only.
"""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from ..cases.plan import Case, PlannedItem
from ..feedback import loading
from ..marks.untouched import is_unattempted
from ..marks.work import Work
from ..model.messages import Message
from ..model.result import Item, Status, plain
from ..rules.base import Verdict
from ..sandbox.replies import Problem

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..cases.reference import Reference
    from ..scheme.items import AnyFunction


class Kind(ABC):
    """In each method, ``item`` is what the author wrote, and ``planned`` is the same as data."""

    reported_as: ClassVar[str]
    """The ``kind`` of its items in a result."""
    fix: ClassVar[str] = ""
    """What the audit tells the author if the reference fails such an item."""
    reads_files: ClassVar[bool] = False
    """Whether it marks data files, so that there can be work to mark without any code."""

    @abstractmethod
    def plan(self, item: Any, planned: PlannedItem, planner: Planner) -> PlannedItem:
        """Fill in all that marking needs, since it does not see the scheme."""

    @abstractmethod
    def mark(self, planned: PlannedItem, work: Work) -> Item:
        """The student's code is loaded only if ``planned`` names a function."""

    def names(self, planned: PlannedItem) -> tuple[str, ...]:
        """The top-level names by which the student's file is known."""
        return planned.needs or ((planned.function,) if planned.function else ())

    def definitions(self, planned: PlannedItem) -> tuple[str, ...]:
        """What the student must write for it: ``f``, ``Cls`` or ``Cls.method``."""
        return ()

    def public(self, planned: PlannedItem) -> PlannedItem:
        """As much as the student kit may hold."""
        return planned

    def beyond_self_check(self, planned: PlannedItem) -> str | None:
        """Why a student cannot check it on their own computer."""
        return None

    def sample(self, item: Any) -> Mapping[str, bytes]:
        """The files that a right submission has besides its code."""
        return {}

    def expected_if(self, item: Any, mistake: AnyFunction, case: Case, reference: Reference) -> Any:
        """The expected value of a case, if a known mistake were right."""
        raise NotImplementedError

    def outcome_if(self, item: Any, mistake: AnyFunction, case: Case, reference: Reference) -> Any:
        """What marking would see of a student who makes a known mistake."""
        return item.judge.imitate(self.expected_if(item, mistake, case, reference))

    def spoilt(self, item: Any, planned: PlannedItem) -> Iterator[tuple[str, str, bool]]:
        """The audit's mutants other than of code: the file, the change, and whether it passes."""
        return iter(())

    def marked(
        self, planned: PlannedItem, share: float | None, status: Status, reason: str, **more: Any
    ) -> Item:
        return Item(
            question=planned.question,
            name=planned.name,
            kind=self.reported_as,
            score=None if share is None else plain(share * planned.marks),
            max_score=plain(planned.marks),
            status=status,
            reason=reason,
            **more,
        )

    def unmarked(self, planned: PlannedItem, reason: str, review: Message | None = None) -> Item:
        return self.marked(planned, None, "unmarked", reason, review=review)

    def judged(self, planned: PlannedItem, verdict: Verdict, **more: Any) -> Item:
        status: Status = "passed" if verdict.share == 1 else "failed"
        shown = {"got": verdict.got, "expected": verdict.expected, "review": verdict.doubt}
        return self.marked(planned, verdict.share, status, verdict.reason, **shown, **more)


class OfAFunction(Kind):
    """A kind whose items are each about one function of the brief."""

    def plan(self, item: Any, planned: PlannedItem, planner: Planner) -> PlannedItem:
        parameters = tuple(inspect.signature(item.function).parameters)
        name, module = item.function.__name__, getattr(item.function, "__module__", None) or ""
        homes = {name: module.rpartition(".")[2]} if "." in module else {}
        return replace(planned, function=name, parameters=parameters, homes=homes)

    def definitions(self, planned: PlannedItem) -> tuple[str, ...]:
        return (planned.function or "",)

    def is_unattempted(self, planned: PlannedItem, work: Work) -> bool:
        names, session = self.definitions(planned), work.session
        found = (name for name in names if name in work.names.found)
        places = {name: work.describe(planned, name).place for name in found}

        def is_done(function: str) -> bool:
            runners = [r for r in work.runners.values() if r.planned.target == function]
            return function in work.names.found and any(r.run(session).share == 1 for r in runners)

        starter = work.plan.starter
        return is_unattempted(names, session.submission, starter, places=places, is_done=is_done)

    def missing(self, planned: PlannedItem, work: Work) -> Item:
        function = planned.function or ""
        if (problem := loading.problem_behind(work.loaded, [function])) is not None:
            return self._undefined(planned, problem, work)
        reason = f"There is no function called {function}."
        is_named = planned.name in work.named
        sign = None if is_named else loading.doubt_about_absence(function, work.session.submission)
        doubt = sign or work.names.doubts.get(function)
        return self.marked(planned, 0, "missing", reason, hint=sign and sign.words, review=doubt)

    def _undefined(self, planned: PlannedItem, problem: Problem, work: Work) -> Item:
        """A function whose own definition did not run."""
        error = problem.error
        place = problem.place._replace(line=error.line) if error and error.line else problem.place
        cause = loading.in_words(error) if error else "it crashed or did not finish"
        return self.marked(
            planned,
            0,
            "error",
            f"It could not be defined: {cause}.",
            hint=f"At {place}:\n    {error.code}" if error and error.code else f"At {place}.",
            review=None
            if loading.is_syntax(problem)
            else loading.doubt_behind(problem, work.loaded),
            mistake=error.type_name[:80] if error else "crash",
            **place._asdict(),
        )
