"""A mistake costs once: a function is tried again with right versions of those that it calls.

The second try runs in a worker of its own, and nothing comes out of it but a mark. It can ask
only for functions that have lost their marks already, and never for itself.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from ..sandbox.session import Session
from .result import Item, plain
from .runs import Run
from .tutor import Tutor, Undecided


@dataclass(frozen=True)
class Fault:
    """An item that lost marks."""

    item: Item
    function: str
    uses: frozenset[str]
    """The brief's names of the functions that it calls."""
    intended: frozenset[str]
    """Those that the reference calls too."""
    can_stand_in: bool
    """Whether it is judged by its values and is worth marks, so that its mistake has cost once."""
    is_attempted: bool
    is_near_miss: Callable[[], bool]
    rerun: Callable[[Session], Run] | None


def follow_through(
    faults: Sequence[Fault], session: Session, tutor: Tutor, share: float
) -> dict[str, Item]:
    """The items that change, by name."""
    wrong = {fault.function: fault for fault in faults if fault.can_stand_in}
    stood_in: set[str] = set()
    changed = {}
    # A function uses all that its callees use, so this puts callees first.
    for fault in sorted(faults, key=lambda fault: len(fault.uses)):
        callees = [name for name in wrong if name in fault.uses and name != fault.function]
        # Two functions that call each other cannot each be excused by the other.
        if not callees or fault.rerun is None or fault.function in stood_in:
            continue
        try:
            with (
                session.with_stand_ins(callees) as second,
                tutor.answering(second, callees) as second.answerer,
            ):
                run = fault.rerun(second)
        except Undecided:
            changed[fault.item.name] = _undecided(fault.item, callees)
            continue
        item = changed[fault.item.name] = _outcome(fault, run, callees, wrong, share)
        if item.follows:
            stood_in.update(callees)
            if run.share == 1 and fault.can_stand_in:
                del wrong[fault.function]
    return changed


def _outcome(
    fault: Fault, run: Run, callees: list[str], wrong: Mapping[str, Fault], share: float
) -> Item:
    item, listed = fault.item, " and ".join(callees)
    before, deserved = item.score or 0, run.share * item.max_score
    if run.share < 1 and plain(deserved) <= before:
        return replace(item, reason=f"{item.reason} It also fails with a right {listed}.")

    def is_earned(name: str) -> bool:
        # Otherwise a stub could pass on the reference's answer to a harder question.
        return wrong[name].is_attempted and (name in fault.intended or wrong[name].is_near_miss())

    if stubs := [name for name in callees if not is_earned(name)]:
        doubt = (
            f"It would earn {plain(deserved)} with a right {listed}, but {stubs[0]} is not near "
            "enough to an answer for follow-through marks to be automatic."
        )
        reason = f"{item.reason} It relies on {listed}: mend that first."
        return replace(item, reason=reason, review=doubt if item.max_score else None)
    score = plain(before + share * (deserved - before))
    if run.share < 1:
        reason = f"{item.reason} The fault in {listed} is not held against it, but it has its own."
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
        judgements=None if run.check.judge else run.judgements,
        cases=len(run.cases),
        cases_passed=len(run.cases),
    )


def _undecided(item: Item, callees: list[str]) -> Item:
    reason = (
        f"It goes wrong, but it calls {' and '.join(callees)}: mend that first. Only the real "
        "marking can tell whether it is right in itself, and so keeps its marks."
    )
    return replace(item, score=None, status="unmarked", reason=reason, mistake=None)
