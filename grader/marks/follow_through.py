"""A mistake costs once: a function is tried again with right versions of those that it calls.

The second try runs in a worker of its own, and nothing comes out of it but a mark. It can ask
only for functions that have lost their marks already, and never for itself.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..compare.runs import Run
from ..feedback.diagnosing import ROUNDED
from ..feedback.tutor import Tutor, Undecided
from ..model.messages import Message, joined
from ..model.result import Item, plain
from ..model.values import is_sparse
from ..sandbox.connection import Stopped
from ..sandbox.session import Session
from ..worker.targets import name_in
from .own_inputs import judge_on_own_inputs


@dataclass(frozen=True)
class Fault:
    """An item that lost marks, or whose results are too coarse for its callers."""

    item: Item
    subjects: frozenset[str]
    """The parts of the code that it is about, as a worker names them: see ``worker.targets``."""
    offers: frozenset[str]
    """Those that a right version may stand in for, since their mistake has cost once."""
    uses: frozenset[str]
    """The parts that it calls."""
    at_load: frozenset[str]
    """Those whose results top-level code has stored for it, where no stand-in reaches."""
    intended: frozenset[str]
    """Those that the reference calls too."""
    is_exact: bool
    """Whether a caller that still fails with its stand-in must be wrong. A method's stand-in may
    not suit the student's own attributes, and a random function's repeats its answers."""
    any_storage: bool
    """Whether its matrices may be dense or sparse."""
    is_attempted: Callable[[], bool]
    is_near_miss: Callable[[], bool]
    run: Run | None
    """None where it could not be run at all."""
    rerun: Callable[[Session], Run]
    script: str | None


def follow_through(
    faults: Sequence[Fault], session: Session, tutor: Tutor, share: float
) -> dict[str, Item]:
    """The items that change, by name."""
    wrong = [fault for fault in faults if fault.offers]
    seen: set[str] = set()
    relied_on: set[str] = set()
    changed = {}
    with ExitStack() as stack:
        tries = _SecondTries(session, tutor, stack)
        # A function uses all that its callees use, so this puts callees first.
        for fault in sorted(faults, key=lambda fault: len(fault.uses)):
            callees = _callees(fault, wrong, seen)
            seen.add(fault.item.name)
            # Two functions that call each other cannot each be excused by the other.
            if not callees or fault.run is None or fault.item.name in relied_on:
                continue
            try:
                item, is_right = _followed(fault, fault.run, callees, tries, share)
            except Undecided:
                item, is_right = _undecided(fault.item, [*map(name_in, callees)]), False
            changed[item.name] = item
            if item.follows:
                relied_on.update(callee.item.name for callee in callees.values())
                if is_right:
                    wrong = [other for other in wrong if other is not fault]
    return changed


def _callees(fault: Fault, wrong: Sequence[Fault], seen: set[str]) -> dict[str, Fault]:
    """The parts to stand in for, each with the item that has paid for it.

    Scenarios share parts, such as a constructor. The first of them to fail pays for those.
    """
    others = [o for o in wrong if o is not fault and (o.is_exact or o.item.name in seen)]
    offered = {part: other for other in others for part in sorted(other.offers & fault.uses)}
    # Something of the student's own must be left to earn the marks.
    main = {part for part in fault.subjects if not part.endswith(".__init__")} or fault.subjects
    kept = set() if main - offered.keys() else main
    return {part: other for part, other in offered.items() if part not in kept}


def _followed(
    fault: Fault, first: Run, callees: dict[str, Fault], tries: "_SecondTries", share: float
) -> tuple[Item, bool]:
    """The item after follow-through, and whether the function is right in itself."""
    names, trusted = [*map(name_in, callees)], fault.intended
    run = tries.run(fault, [*callees])
    is_exact = all(callee.is_exact for callee in callees.values())
    if run.share < 1 and any(callee.any_storage for callee in callees.values()):
        # The caller was written for the storage that the student chose.
        run = max(run, tries.run(fault, [*callees], _other_storage), key=lambda run: run.share)
    if run.share < 1 and set(names) & set(run.planned.makers):
        own = judge_on_own_inputs(first, tries.session, tries.tutor)
        if own is None:
            return _in_doubt(fault.item, callees), False
        if own.share > run.share:
            run, trusted = own, frozenset()
    elif run.share < 1 and (_breaks(run, first) or fault.at_load & callees.keys() or not is_exact):
        return _in_doubt(fault.item, callees), False
    if run.decimals is not None and any(c.item.mistake == ROUNDED for c in callees.values()):
        run = Run(run.planned, run.cases)  # Rounding has cost once already.
    # Unless the brief builds on it, a stub could pass on the answer to a harder question.
    stubs = [
        name
        for name, callee in zip(names, callees.values(), strict=True)
        if not (callee.is_attempted() and (name in trusted or callee.is_near_miss()))
    ]
    return _outcome(fault.item, run, names, stubs, share), run.share == 1


def rounding_once(items: Iterable[Item]) -> dict[str, Item]:
    """Of the functions whose one fault is rounding, only the one that lost least loses marks."""
    rounded = [item for item in items if item.mistake == ROUNDED and item.max_score]
    rounded.sort(key=lambda item: item.max_score - (item.score or 0))
    return {
        item.name: replace(
            item,
            score=item.max_score,
            status="passed",
            reason="It is right apart from rounding, which has already cost marks in "
            f"{rounded[0].name}.",
            review=None,
        )
        for item in rounded[1:]
    }


class _SecondTries:
    """Runs faults with stand-ins. The items of one script share one run of it, which is slow."""

    def __init__(self, session: Session, tutor: Tutor, stack: ExitStack) -> None:
        self.session, self.tutor, self._stack = session, tutor, stack
        self._open: dict[object, Session] = {}

    def run(
        self, fault: Fault, callees: list[str], adapt: Callable[[Any], Any] | None = None
    ) -> Run:
        key = (fault.script or fault.item.name, tuple(callees), adapt)
        if key not in self._open:
            self._stack.close()
            second = self._stack.enter_context(self.session.with_stand_ins(callees))
            answer = self._stack.enter_context(self.tutor.answering(second, callees))
            second.answerer = (lambda *call: adapt(answer(*call))) if adapt else answer
            self._open = {key: second}
        try:
            return fault.rerun(self._open[key])
        except Undecided:
            self._open = {}
            raise


def _breaks(second: Run, first: Run) -> bool:
    """Whether the stand-ins brought a new error: they are slow, and lack the student's extras."""

    def errors(run: Run) -> set[object]:
        outcomes = (trial.outcome for trial in run.trials if not trial.returned)
        return {o.cause if isinstance(o, Stopped) else (o.type_name, o.line) for o in outcomes}

    return bool(errors(second) - errors(first))


def _other_storage(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_other_storage, value))
    if isinstance(value, np.ndarray) and value.ndim == 2:
        from scipy.sparse import coo_matrix

        return coo_matrix(value)
    return value.toarray() if is_sparse(value) and math.prod(value.shape) < 10**7 else value


def _outcome(item: Item, run: Run, callees: list[str], stubs: list[str], share: float) -> Item:
    listed = " and ".join(callees)
    before, deserved = item.score or 0, run.share * item.max_score
    if run.share < 1 and plain(deserved) <= before:
        return replace(item, reason=f"{item.reason} It also fails with a right {listed}.")
    if stubs:
        doubt = (
            f"It would earn {plain(deserved)} with a right {listed}, but {stubs[0]} is not near "
            "enough to an answer for follow-through marks to be automatic."
        )
        reason = f"{item.reason} It relies on {listed}: fix that first."
        return replace(
            item,
            reason=reason,
            review=joined(item.review, Message("callee-not-near", doubt, callees=callees)),
        )
    score = plain(before + share * (deserved - before))
    if run.share < 1:
        reason = (
            f"{item.reason} The mistake in {listed} costs no marks here, but there is another "
            "mistake too."
        )
        return replace(item, score=score, reason=reason, follows=callees, judgements=run.judgements)
    kept = "its marks" if share == 1 else f"{share:.0%} of the marks that this would cost"
    return Item(
        question=item.question,
        name=item.name,
        kind=item.kind,
        score=score,
        max_score=item.max_score,
        status="passed" if share == 1 else "failed",
        reason=f"Right in itself: it goes wrong only through your {listed}, so it keeps {kept} "
        "(follow-through).",
        follows=callees,
        judgements=run.judgements,
        cases=len(run.cases),
        cases_passed=len(run.cases),
    )


def _in_doubt(item: Item, callees: dict[str, Fault]) -> Item:
    # Where an item has several parts, nothing says which of them is wrong.
    blamed = (c.item.name if len(c.subjects) > 1 else name_in(p) for p, c in callees.items())
    doubt = f"It may fail only through the fault in {' and '.join(dict.fromkeys(blamed))}."
    names = [*map(name_in, callees)]
    return replace(
        item,
        reason=f"{item.reason} {doubt}",
        review=joined(item.review, Message("may-follow", doubt, callees=names)),
    )


def _undecided(item: Item, callees: list[str]) -> Item:
    reason = (
        f"It goes wrong, but it calls {' and '.join(callees)}: fix that first. Only the real "
        "marking can tell whether it is right in itself, and so keeps its marks."
    )
    return replace(item, score=None, status="unmarked", reason=reason, mistake=None)
