"""Marks work on the public cases, and leaves aside what only the real marking can tell."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ..cases.plan import Plan
from ..engine.marking import Engine
from ..feedback.tutor import Tutor
from ..intake.signs import UNMARKED_FILES
from ..intake.submission import Submission
from ..kinds import KINDS
from ..kinds.figure import NO_MATPLOTLIB
from ..model.messages import Message, joined
from ..model.result import Item, Result, total
from ..reports.text import format_result
from ..sandbox.sandbox import Sandbox
from ..worker.requests import SCRIPT

_MATPLOTLIB = ("matplotlib", "pylab", "mpl_toolkits")
_LIMITS = (
    "This is not your mark. The real marking tries other inputs too, and a person may look at it."
)


@dataclass(frozen=True)
class Checked:
    result: Result
    left: frozenset[str]
    """The items that cannot be checked here, through no fault of the student's."""

    @property
    def exit_code(self) -> int:
        return replace(self.result, items=self._items).exit_code

    @property
    def _items(self) -> list[Item]:
        return [item for item in self.result.items if item.name not in self.left]

    @property
    def summary(self) -> str:
        """The marks, in words that cannot be taken for the real ones."""
        marked = [item for item in self._items if item.score is not None]
        out_of = total(item.max_score for item in marked)
        if self.result.has_total:
            line = f"Self-check  {self.result.score} / {out_of}"
        else:
            line = (
                "Self-check: no marks could be checked" if self.result.max_score else "Self-check"
            )
        if rest := total(item.max_score for item in self.result.unmarked):
            line += f"   ({rest} more that only the real marking can check)"
        return f"{line}\n{_LIMITS}"

    def report(self, *, colour: bool = False, saved: Mapping[str, Path] | None = None) -> str:
        text = format_result(replace(self.result, protection=""), colour=colour, saved=saved)
        without_total = text.rpartition("\n")[0]
        return f"{without_total}\n{self.summary}"


def check_public(
    plan: Plan,
    tutor: Tutor,
    sandbox: Sandbox,
    submission: Submission,
    questions: Collection[str] = (),
) -> Checked:
    chosen = [planned for planned in plan.items if not questions or planned.question in questions]
    left = {p.name: why for p in chosen if (why := KINDS[p.kind].beyond_self_check(p))}
    engine = Engine(plan, sandbox, tutor, pictures=False)
    result = engine.mark(submission, "your work", only={p.name for p in chosen} - left.keys())
    items = {item.name: _without_other_files(item) for item in result.items}
    left |= {name: NO_MATPLOTLIB for name in items if items[name].absent_package in _MATPLOTLIB}
    items |= {p.name: KINDS[p.kind].unmarked(p, left[p.name]) for p in chosen if p.name in left}
    result = replace(result, items=[items[planned.name] for planned in chosen])
    result = replace(result, notes=[*result.notes, *_warnings_of_time(engine)])
    return Checked(result.for_student(), frozenset(left))


def _without_other_files(item: Item) -> Item:
    """The kit does not know all of the starter's files, so it cannot tell which are new."""
    causes = item.review.parts if item.review else ()
    return replace(item, review=joined(*(c for c in causes if c.code != UNMARKED_FILES)))


def _warnings_of_time(engine: Engine) -> Iterator[Message]:
    """Off Linux a worker gets more than its limit, and anywhere the marking may be slower."""
    # The search for a smaller failing input has a limit of its own, which decides no mark.
    limits = {runner.seconds for runner in engine.runners.values()}
    for (function, allowed), taken in engine.sandbox.slow.items():
        if function is None or allowed in limits:
            what = f"Running {function.removeprefix(SCRIPT)}" if function else "Importing your work"
            risk = "will probably" if taken > allowed else "may"
            words = (
                f"{what} took {taken:.1f} s here, and the real marking normally allows "
                f"{allowed:g} s. It {risk} run out of time there, so make it faster."
            )
            yield Message("slow", words, function=function, seconds=taken, allowed=allowed)
