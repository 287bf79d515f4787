"""Marks submissions against a plan. The real marking and the students' self-check both use it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ..cases.plan import Plan, PlannedItem
from ..compare.runner import Runner
from ..errors import GraderError
from ..feedback import loading
from ..feedback.causes import checked
from ..feedback.tutor import Tutor
from ..intake.submission import Submission, Wanted
from ..kinds import KINDS
from ..marks.fixed_answers import doubt_fixed_answers
from ..marks.follow_through import follow_through, rounding_once
from ..marks.searching import search
from ..marks.work import Work
from ..model.messages import Message, joined
from ..model.result import Item, Result
from ..sandbox.connection import Stopped
from ..sandbox.sandbox import Sandbox
from ..sandbox.session import DOCSTRINGS, Session, Sweep, Unloadable
from .absences import with_signs_of_work
from .bare_functions import passes_without_top_level
from .supplied import with_supplied

_PICTURES = 3
_UNMARKED = "It could not be marked automatically."


def wanted_by(plan: Plan) -> Wanted:
    has_data = any(KINDS[planned.kind].reads_files for planned in plan.items)
    names = (name for planned in plan.items for name in KINDS[planned.kind].names(planned))
    functions = tuple(dict.fromkeys(names))
    return Wanted(plan.file, functions, plan.starter, plan.several_files, has_data, plan.homes)


class Engine:
    """Made once per cohort. Threads may share it."""

    def __init__(
        self, plan: Plan, sandbox: Sandbox, tutor: Tutor | None = None, *, pictures: bool = True
    ) -> None:
        self.plan = plan
        self.sandbox = sandbox
        self.tutor = tutor or Tutor()
        self.wanted = wanted_by(plan)
        self.runners = {
            planned.name: Runner(planned, sandbox.limits.time, _PICTURES * pictures)
            for planned in plan.items
            if planned.is_called
        }
        plain = (
            r for r in self.runners.values() if r.planned.gives_values and not r.planned.is_watched
        )
        of_values = {runner.request: runner.seconds for runner in plain}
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
        chosen = [planned for planned in self.plan.items if only is None or planned.name in only]
        items: dict[str, Item] = {}
        notes, review = list(submission.notes), list(submission.review)
        session = Session(
            self.sandbox, with_supplied(submission, self.plan), self.plan.functions, self.plan.watch
        )
        work = Work(self.plan, submission, session, self.runners, self.tutor, names or {})
        of_code = [planned for planned in chosen if planned.function]
        if of_code and submission.main and submission.readable:
            try:
                with session:
                    items = self._mark_code(of_code, work, notes, review, sweep=only is None)
            except (Unloadable, Stopped) as error:
                review.append(Message("unloadable", f"The code could not be marked: it {error}."))
        elif of_code and not review:
            review.append(Message("no-code", "No code was found among the files handed in."))
        for planned in chosen:
            if not planned.function and submission.readable:
                items[planned.name] = _mark(planned, work)
        items |= doubt_fixed_answers(items, work)
        return replace(
            blank_result(self.plan, student, (), ""),
            items=[
                _finished(items.get(p.name) or _blank(p, _UNMARKED), submission) for p in chosen
            ],
            files=[source.path for source in submission.main],
            notes=notes,
            review=review,
            protection=self.sandbox.protection,
        )

    def _mark_code(
        self,
        chosen: Sequence[PlannedItem],
        work: Work,
        notes: list[Message],
        review: list[Message],
        *,
        sweep: bool,
    ) -> dict[str, Item]:
        has_run = passes_without_top_level(chosen, work, self._sweep if sweep else None)
        names = work.names
        # A function that plots or prints is searched for only if no script stands in for it.
        scripts = {
            r.planned.function for r in self.runners.values() if r.planned.observes != "value"
        }
        search(work, [function for function in names.missing if function not in scripts])
        if sweep and not has_run:
            work.session.run_ahead(self._sweep)
        items = {planned.name: _mark(planned, work) for planned in chosen}
        items |= _with_other_functions(chosen, items, work)
        # Follow-through turns on the functions that these call, whether asked for or not.
        called = {name for fault in work.faults.values() for name in fault.uses}
        for planned in self.plan.items:
            if planned.name not in items and work.subjects.get(planned.name, set()) & called:
                _mark(planned, work)
        if self.plan.follow_through and len(work.faults) > 1:
            faults = list(work.faults.values())
            changed = follow_through(faults, work.session, self.tutor, self.plan.follow_through)
            items |= {name: item for name, item in changed.items() if name in items}
        items |= rounding_once(items.values())
        items |= with_signs_of_work(chosen, items, work, self.wanted)

        notes += loading.loading_notes(work.loaded)
        review += loading.loading_review(work.loaded)
        if (
            self.plan.functions
            and not names.found
            and not any(item.score for item in items.values())
        ):
            review.append(Message("no-functions", "None of the brief's functions was found."))
        for planned in chosen:
            function, item = (planned.needs or [planned.target])[0], items[planned.name]
            if (own := names.found.get(function, function)) != function:
                words, facts = f"{own} was marked as {function}.", {"own": own, "brief": function}
                notes.append(Message("renamed", words, **facts))
                if function in names.guessed:
                    guess = Message("guessed-name", f"A guess: {words}", **facts)
                    items[planned.name] = replace(item, review=joined(guess, item.review))
        return items


def _with_other_functions(
    chosen: Sequence[PlannedItem], items: Mapping[str, Item], work: Work
) -> dict[str, Item]:
    """Mark again what another of the student's functions turns out to answer."""
    absent = {p.function or "" for p in chosen if items[p.name].status == "missing"}
    absent -= {p.function for p in work.plan.items if p.name in work.named} | work.names.guessed
    search(work, [function for function in work.plan.functions if function in absent])
    found = absent & work.names.guessed
    again = [
        planned
        for planned in chosen
        if found & {planned.function, *planned.makers} and items[planned.name].status != "passed"
    ]
    for planned in again:
        work.faults.pop(planned.name, None)
    return {planned.name: _mark(planned, work) for planned in again}


def _mark(planned: PlannedItem, work: Work) -> Item:
    kind = KINDS[planned.kind]
    try:
        return kind.mark(planned, work)
    except Stopped as stop:
        doubt = Message("unexamined", f"It could not be examined: the code {stop.detail}.")
    except (GraderError, Unloadable):
        raise
    except Exception as error:
        # A fault of ours costs neither this item's marks nor the others'.
        work.session.close()
        doubt = grader_failed(error)
    return kind.unmarked(planned, doubt.words, doubt)


def _finished(item: Item, submission: Submission) -> Item:
    """A doubt needs no person where no marks are at stake."""
    if item.review is None:
        return item
    causes, hint = [checked(part, submission) for part in item.review.parts], item.hint
    for suspected, cause in zip(item.review.parts, causes, strict=True):
        hint = hint and hint.replace(suspected.words, cause.words)
    absent = (cause.facts["package"] for cause in causes if cause.code == "absent-package")
    review = joined(*causes) if item.max_score else None
    return replace(item, review=review, hint=hint, absent_package=next(absent, None))


def grader_failed(error: Exception) -> Message:
    advice = f"Report this fault in femgrade: {error!r}."
    return Message("grader-failed", "The grader itself failed on this work.", advice)


def blank_result(plan: Plan, student: str, chosen: Collection[PlannedItem], reason: str) -> Result:
    """A result in which everything awaits a person."""
    return Result(
        assignment=plan.assignment,
        student=student,
        items=[_blank(planned, reason) for planned in chosen],
        title=plan.title,
        questions=plan.questions,
    )


def _blank(planned: PlannedItem, reason: str) -> Item:
    return KINDS[planned.kind].unmarked(planned, reason)
