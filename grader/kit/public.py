"""Marks work on the public cases, and leaves aside what only the real marking can tell."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from importlib.util import find_spec

from ..cases.plan import Check, Plan
from ..intake.submission import Submission
from ..marks.items import item_for
from ..marks.marker import Marker
from ..marks.result import Item, Result, total
from ..marks.tutor import Tutor
from ..reports.text import format_result
from ..sandbox.sandbox import Sandbox

_DATA_FILE = "Only the real marking checks this file: its expected contents are the answer."
_NO_MATPLOTLIB = (
    "Not checked, because Matplotlib is not installed here: `python -m pip install matplotlib`."
)
_LACKS_MATPLOTLIB = re.compile(r"No module named '(matplotlib|pylab|mpl_toolkits)\b")
# The marker's doubts end in advice to the instructor, on options that students do not have.
_FOR_INSTRUCTORS = re.compile(
    r"(?<=\.) (?:[^.]* --(?:limit|python) [^.]*|Ask for it again)\.|: check the choice(?=\.)"
)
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
            line += f"   ({rest} more that only the real marking can tell)"
        return f"{line}\n{_LIMITS}"

    def report(self, *, colour: bool = False) -> str:
        text = format_result(replace(self.result, protection=""), colour=colour)
        without_total = text.rpartition("\n")[0]
        return f"{without_total}\n{self.summary}"


def check_public(
    plan: Plan,
    tutor: Tutor,
    sandbox: Sandbox,
    submission: Submission,
    questions: Collection[str] = (),
) -> Checked:
    checks = [check for check in plan.checks if not questions or check.question in questions]
    can_plot = find_spec("matplotlib") is not None
    left = {check.name: item for check in checks if (item := _left_aside(check, can_plot))}
    marker = Marker(plan, sandbox, tutor, pictures=False)
    result = marker.mark(submission, "your work", only={c.name for c in checks} - left.keys())
    for item in result.items:
        if item.status != "passed" and _LACKS_MATPLOTLIB.search(f"{item.feedback} {item.review}"):
            left[item.name] = item_for(plan.check(item.name), None, "unmarked", _NO_MATPLOTLIB)
    items = {item.name: _for_students(item) for item in result.items} | left
    result = replace(
        result,
        items=[items[check.name] for check in checks],
        review=[_FOR_INSTRUCTORS.sub("", reason) for reason in result.review],
    )
    return Checked(result, frozenset(left))


def _left_aside(check: Check, can_plot: bool) -> Item | None:
    if check.kind == "file":
        return item_for(check, None, "unmarked", _DATA_FILE)
    if check.kind == "figure" and not can_plot:
        return item_for(check, None, "unmarked", _NO_MATPLOTLIB)
    return None


def _for_students(item: Item) -> Item:
    return replace(item, review=item.review and _FOR_INSTRUCTORS.sub("", item.review))
