"""Marks submissions against a plan. The real marking and the students' self-check both use it."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ..cases.plan import Check, Plan
from ..intake.submission import Submission, Wanted
from ..intake.supplied import with_supplied
from ..rules.system_files import SystemFiles
from ..sandbox.line import Stopped
from ..sandbox.sandbox import Sandbox
from ..sandbox.session import DOCSTRINGS, Session, Sweep, Unloadable
from .items import data_file_item, item_for
from .marking import Marking
from .result import AWAITS_A_PERSON, Item, Result
from .runs import Runner
from .tutor import Tutor

_PICTURES = 3


def wanted_by(plan: Plan) -> Wanted:
    has_data = any(check.kind == "file" for check in plan.checks)
    return Wanted(plan.file, plan.functions, plan.starter, plan.several_files, has_data)


class Marker:
    """Made once a cohort. Threads may share it."""

    def __init__(
        self, plan: Plan, sandbox: Sandbox, tutor: Tutor | None = None, *, pictures: bool = True
    ) -> None:
        self.plan = plan
        self.sandbox = sandbox
        self.tutor = tutor or Tutor()
        self.wanted = wanted_by(plan)
        self.runners = {
            check.name: Runner(check, sandbox.limits.time, _PICTURES * pictures)
            for check in plan.checks
            if check.function and check.cases
        }
        of_values = {r.request: r.seconds for r in self.runners.values() if not r.check.judge}
        self._sweep = Sweep({DOCSTRINGS: sandbox.limits.time, **of_values})
        sandbox.learn([self._sweep.frame, *(runner.request for runner in self.runners.values())])

    def mark(
        self,
        submission: Submission,
        student: str,
        *,
        names: Mapping[str, str] | None = None,
        only: Collection[str] | None = None,
    ) -> Result:
        """``names`` gives the student's function for an item; ``only`` names the items to mark."""
        checks = [check for check in self.plan.checks if only is None or check.name in only]
        result = blank_result(self.plan, student, checks, "It could not be marked automatically.")
        result = replace(
            result,
            files=[source.path for source in submission.main],
            notes=list(submission.notes),
            review=list(submission.review),
            protection=self.sandbox.protection,
        )
        if not submission.readable:
            return result

        items: dict[str, Item] = {}
        of_code = [check for check in checks if check.function]
        if of_code and submission.main:
            complete = with_supplied(submission, self.plan)
            with Session(self.sandbox, complete, self.plan.functions) as session:
                try:
                    marking = Marking(self.plan, self.runners, self.tutor, session, names or {})
                    if only is None:
                        session.run_ahead(self._sweep)
                    items = marking.mark(of_code)
                    result.notes.extend(marking.notes)
                    result.review.extend(marking.review)
                except (Unloadable, Stopped) as error:
                    result.review.append(f"The code could not be marked: it {error}.")
        elif of_code and not result.review:
            result.review.append("No code was found among the files handed in.")
        for check in checks:
            if check.kind == "file":
                items[check.name] = _file_item(check, submission, self.tutor)
        return replace(result, items=[items.get(item.name, item) for item in result.items])


def _file_item(check: Check, submission: Submission, tutor: Tutor) -> Item:
    """Files that may lie in an archive that could not be opened are no zero."""
    item = data_file_item(check, submission, tutor)
    if item.status != "failed" or not isinstance(check.judge, SystemFiles):
        return item
    if archives := check.judge.unopened(submission.data, submission.review):
        cause = f"Its files may be in {' or '.join(archives)}, which could not be opened."
        return item_for(check, None, "unmarked", cause, review=cause)
    return item


def blank_result(plan: Plan, student: str, checks: Collection[Check], reason: str) -> Result:
    """A result in which everything awaits a person."""
    items = [
        item_for(check, None, "unmarked", _written(check) if check.kind == "written" else reason)
        for check in checks
    ]
    return Result(
        assignment=plan.assignment,
        student=student,
        items=items,
        title=plan.title,
        questions=plan.questions,
    )


def _written(check: Check) -> str:
    return f"{check.about} {AWAITS_A_PERSON}".strip()
