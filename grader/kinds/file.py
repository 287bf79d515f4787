"""Data that is handed in beside the code."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..cases.plan import Case, PlannedItem
from ..compare.runs import judge
from ..feedback.diagnosing import find_diagnosis
from ..intake.refusal import Refused
from ..marks.work import Work
from ..model import wire
from ..model.messages import Message
from ..model.result import Item
from .base import Kind

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..cases.reference import Reference
    from ..scheme.items import AnyFunction, DataFile


# Most entries of a matrix are a bare 0, which no factor changes.
_NUMBER = re.compile(rb"(?<![\w.])(?!0[,;\s])\d+(?:\.\d*)?(?:[eE][+-]?\d+)?")


class FileKind(Kind):
    reported_as = "file"
    fix = "Make the item's sample() agree with its expected()."
    reads_files = True

    def plan(self, item: DataFile, planned: PlannedItem, planner: Planner) -> PlannedItem:
        with _noting_calls(planner.reference.functions) as calls:
            expected = item.expected()
        assert item.judge is not None
        items: Sequence[Any] = planner.reference.folder.scheme.items
        return replace(
            planned,
            judge=item.judge.among([other.judge for other in items if other.kind == item.kind]),
            cases=(Case((), {}, wire.unpack(wire.pack(expected))),),
            calls=tuple(sorted(calls)),
        )

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        submission = work.submission
        try:
            trial = judge(planned, planned.cases[0], submission.data)
        except Refused as refusal:
            return self.unmarked(planned, refusal.reason.words, refusal.reason)
        assert trial.verdict is not None and planned.judge is not None
        if trial.passed:
            return self.judged(planned, trial.verdict)
        refused = [path for why in submission.review for path in why.facts.get("unopened", ())]
        if archives := planned.judge.unopened(submission.data, refused):
            cause = f"Its files may be in {' or '.join(archives)}, which could not be opened."
            return self.unmarked(planned, cause, Message("in-unopened", cause, archives=archives))
        known = find_diagnosis(planned, [trial], work.tutor.mistakes(planned), {})
        named = {"hint": known.sentence, "mistake": known.label} if known else {}
        return self.judged(planned, trial.verdict, **named)

    def public(self, planned: PlannedItem) -> PlannedItem:
        return replace(planned, cases=(), judge=None)

    def beyond_self_check(self, planned: PlannedItem) -> str:
        return "Only the real marking checks this file: its expected contents are the answer."

    def sample(self, item: DataFile) -> Mapping[str, bytes]:
        return item.sample()

    def expected_if(
        self, item: DataFile, mistake: AnyFunction, case: Case, reference: Reference
    ) -> Any:
        return wire.unpack(wire.pack(mistake()))

    def spoilt(self, item: DataFile, planned: PlannedItem) -> Iterator[tuple[str, str, bool]]:
        def passes(files: Mapping[str, bytes]) -> bool:
            return judge(planned, planned.cases[0], files).passed

        sample = item.sample()
        for path, data in sample.items():
            # A file that the item can do without is not one that it means to mark.
            if passes({other: sample[other] for other in sample if other != path}):
                continue
            scaled = _NUMBER.sub(lambda number: b"%.15g" % (1.1 * float(number[0])), data)
            for change, wrong in (
                ("every number 1.1 times as large", scaled),
                ("the last line left out", data.rstrip().rpartition(b"\n")[0]),
            ):
                if wrong != data:
                    yield path, change, passes({**sample, path: wrong})


@contextmanager
def _noting_calls(functions: Mapping[str, AnyFunction]) -> Iterator[set[str]]:
    """Yields the names of those of these functions that run meanwhile."""
    names = {getattr(inspect.unwrap(f), "__code__", None): name for name, f in functions.items()}
    called: set[str] = set()

    def note(frame: Any, event: str, argument: Any) -> None:
        if event == "call" and frame.f_code in names:
            called.add(names[frame.f_code])

    if sys.getprofile() is not None:  # A profiler is at work, and could not be put back.
        yield called
        return
    sys.setprofile(note)
    try:
        yield called
    finally:
        sys.setprofile(None)
