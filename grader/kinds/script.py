"""What only plots or prints, and so may be a script in place of a function."""

from dataclasses import replace

from ..cases.plan import PlannedItem
from ..compare.runner import Runner
from ..compare.runs import Run, Trial
from ..feedback.environment import doubt_about
from ..feedback.failures import examine
from ..intake.submission import Source
from ..marks.names import plain_name
from ..marks.work import Work
from ..model.messages import Message
from ..model.result import Item
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.replies import Place
from ..worker.requests import FIRST_ERROR, SCRIPT
from ..worker.surroundings import EndlessOutput
from .function import FunctionKind


class ScriptKind(FunctionKind):
    def without_function(self, planned: PlannedItem, work: Work, item: Item) -> Item:
        """The script is a file with the function's name, or else the submission's top level."""
        main, sources = work.session.submission.main, work.session.submission.sources
        name = plain_name(planned.function or "")
        own = [s for s in sources if plain_name(s.module.rpartition(".")[2]) == name]
        if all(case.args or case.kwargs for case in planned.cases) or (not own and len(main) > 1):
            return super().without_function(planned, work, item)
        source, runner = (own or main)[0], work.runners[planned.name]
        run = _run(source, runner, work)
        if not run.failures:
            # The figures of a whole notebook are not this item's own.
            return self.passed(run) if own else replace(self.passed(run), figures=None)
        outcome, is_cut_short = run.failures[0].outcome, _is_cut_short(run)
        cause = None if is_cut_short else _doubt_about_environment(source, runner, work)
        if not (own or run.share or is_cut_short) and (isinstance(outcome, Raised) or not outcome):
            item = replace(item, review=item.review or cause)
            return super().without_function(planned, work, item)

        failure = examine(run, runner, None, work.tutor, work.plan.symbols, lambda case: "")
        item = self.failed(failure, Place(source.path))
        words = f"It has no finished function, so all of {source.path} was run as a script."
        whole = None if own else Message("whole-script", words, file=source.path)
        item = replace(item, call=None, review=cause or item.review or whole)
        if whole and is_cut_short:
            # Follow-through would only wait for the whole of it again, for each of its items.
            return replace(item, reason=f"{words} {item.reason}")
        uses = frozenset(work.plan.functions)
        return work.note_fault(planned, item, failure, uses, script=source.module)


def _run(source: Source, runner: Runner, work: Work) -> Run:
    """A script that was cut short is not run again: that is the outcome for all its items."""
    earlier = (run for script, run in work.scripts.values() if script is source)
    if (stopped := next(filter(_is_cut_short, earlier), None)) is None:
        run = runner.run(work.session, source.module)
    else:
        plain = next(case for case in runner.planned.cases if not case.args and not case.kwargs)
        run = Run(runner.planned, (plain,), [Trial(plain, stopped.failures[0].outcome)])
    work.scripts[runner.planned.name] = source, run
    return run


def _is_cut_short(run: Run) -> bool:
    """Any other error spoils only its own statement."""
    outcome = run.failures[0].outcome if run.failures else None
    is_flood = isinstance(outcome, Raised) and outcome.type_name == EndlessOutput.__name__
    return is_flood or isinstance(outcome, Stopped)


def _doubt_about_environment(source: Source, runner: Runner, work: Work) -> Message | None:
    """Why the marking's own Python may have kept a part of the script from running."""
    problems = [p for p in work.loaded.problems if p.error and p.place.file == source.path]
    first = work.session.call(SCRIPT + source.module, ((), {}), runner.seconds, FIRST_ERROR)
    errors = [e for e in (first, *(p.error for p in problems)) if isinstance(e, Raised)]
    doubts = {(e.cell, e.line): doubt for e in errors if (doubt := doubt_about(e))}
    if doubts:
        # A failed import that only other functions need has cost this script nothing.
        used = {"*", *work.outline.used_by_script(source)}
        for problem in problems:
            if problem.error and problem.names and used.isdisjoint(problem.names):
                doubts.pop((problem.error.cell, problem.error.line), None)
    return min(doubts.values(), key=lambda doubt: doubt.code != "absent-package", default=None)
