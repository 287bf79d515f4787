"""A function, judged by what it returns."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from ..cases.pasting import as_call
from ..cases.plan import REPEATS, Case, PlannedItem
from ..compare.estimates import Estimated, Estimates
from ..compare.runs import Run
from ..feedback import definitions, loading
from ..feedback.explaining import doubt_about_precision
from ..feedback.failures import Failure, examine
from ..feedback.smallest import ran_away
from ..marks.work import Work
from ..model.messages import Message
from ..model.result import Item
from ..sandbox.replies import Description, Place
from .base import OfAFunction
from .soundness import require_sound, with_checker
from .wrong_answers import wrong_answers

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..cases.reference import Reference
    from ..scheme.items import AnyFunction, Function

_OF_CHANCE = ("rand", "rng", "rvs", "seed", "uniform", "normal")


class FunctionKind(OfAFunction):
    reported_as = "function"
    fix = "Make it repeatable and self-contained. If the item has expected=, make the two agree."
    blank: ClassVar[Any] = []
    """An outcome on which a judge reads its expected data, to see whether it can."""

    def plan(self, item: Function, planned: PlannedItem, planner: Planner) -> PlannedItem:
        demands = item.demands
        planned = replace(
            super().plan(item, planned, planner),
            judge=item.judge,
            rtol=item.rtol,
            freedoms=item.accept,
            returns=item.returns,
            weights=item.weights,
            any_name=item.any_name,
            patience=item.patience,
            observed=item.observes,
            is_random=demands.random,
            forbid=tuple(demands.forbid),
            vectorised=demands.vectorised,
            nearly=demands.nearly,
            one_slip=demands.one_slip,
            groups={name: share for name, (share, _) in demands.groups.items()},
        )
        if item.checker is not None:
            planned = with_checker(item.checker, planned, planner)
        return require_sound(item, planner.with_cases(item, planned), planner, self.blank)

    def public(self, planned: PlannedItem) -> PlannedItem:
        if not planned.is_private:
            return planned
        return replace(planned, cases=(), checker=(), entry=planned.entry.partition(":")[0])

    def beyond_self_check(self, planned: PlannedItem) -> str | None:
        private = "Only the real marking checks this, with a test that is not public."
        return private if planned.is_private else None

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        runner, session = work.runners[planned.name], work.session
        if (absent := self.absent(planned, work)) is not None:
            return self.without_function(planned, work, absent)
        run = runner.run(session)
        if not run.failures:
            item = self.passed(run)
            if planned.is_random:
                return replace(item, review=_doubt_about_chance(run, self.describe(planned, work)))
            return work.note_fault(planned, item) if run.is_coarse else item
        if all(trial.is_undecided for trial in run.failures) and run.doubt:
            return self.unmarked(planned, run.doubt.words, run.doubt)
        if any(map(ran_away, run.failures)):
            session.close()
        description = self.describe(planned, work)
        if self.is_unattempted(planned, work):
            place = description.place._asdict()
            item = self.marked(planned, 0, "missing", "Not attempted yet.", **place)
            return self.without_function(planned, work, item)
        if (misfit := self.misfit(planned, work)) is not None:
            return work.note_fault(planned, misfit)
        uses = description.uses | work.makers_of(planned)
        paste = partial(self.paste, planned, names=session.names, uses=uses)
        failure = examine(run, runner, session, work.tutor, work.plan.symbols, paste)
        if not failure.run.failures:
            return self.passed(failure.run)
        item = self.failed(failure, description.place)
        hint = None if item.mistake else self.hint(failure.run)
        doubt = self.doubt(failure.run, description, work)
        hints = (hint or item.hint, doubt and doubt.words)
        item = replace(
            item, hint="\n".join(filter(None, hints)) or None, review=item.review or doubt
        )
        return work.note_fault(planned, item, failure, uses, description.used_at_load)

    def absent(self, planned: PlannedItem, work: Work) -> Item | None:
        """The item, if there is nothing to run."""
        return None if planned.function in work.names.found else self.missing(planned, work)

    def describe(self, planned: PlannedItem, work: Work) -> Description:
        return work.session.describe(planned.target)

    def paste(
        self, planned: PlannedItem, case: Case, names: Mapping[str, str], uses: Collection[str]
    ) -> str:
        """Python that tries a case. ``names`` and ``uses`` are as for ``as_call``."""
        return as_call(planned.function or "", *case.arguments, names, uses)

    def hint(self, run: Run) -> str | None:
        """What to say of a failure that has no diagnosis."""
        return None

    def doubt(self, run: Run, description: Description, work: Work) -> Message | None:
        """Why the code may be right although it failed."""
        submission, marked = work.session.submission, work.names.found.values()
        return (
            definitions.doubt_about_guard(description, run)
            or loading.doubt_about_failure(work.loaded, description, run, submission)
            or definitions.doubt_about_versions(description, submission, marked)
            or doubt_about_precision(run, description.uses)
            or _doubt_about_parameters(run, description)
        )

    def without_function(self, planned: PlannedItem, work: Work, item: Item) -> Item:
        """What counts where the function is absent or untouched, as ``item`` says."""
        return work.note_fault(planned, item)

    def passed(self, run: Run) -> Item:
        verdicts = [trial.verdict for trial in run.trials if trial.verdict]
        alone = verdicts[0].reason if verdicts else "Right."
        reason = f"Right on all {len(run.cases)} inputs." if len(run.cases) > 1 else alone
        if run.is_single:
            reason += " Its results have single precision, about 7 digits, which is accepted."
        if any(trial.comparison and trial.comparison.was_complex for trial in run.trials):
            reason += " Its results are complex with no imaginary part, which is accepted."
        return self.marked(run.planned, 1, "passed", reason, review=run.doubt, **self.facts(run))

    def failed(self, failure: Failure, place: Place) -> Item:
        fields = {**self.facts(failure.run), **failure.fields}
        if fields.get("line") is None:
            fields |= place._asdict()
        return self.marked(failure.run.planned, failure.run.share, **fields)

    def facts(self, run: Run) -> dict[str, Any]:
        return {
            "cases": len(run.cases),
            "cases_passed": run.cases_passed,
            "judgements": run.judgements,
        }

    def misfit(self, planned: PlannedItem, work: Work) -> Item | None:
        function = planned.function or ""
        description = work.session.describe(function)
        own, brief = description.positional[: len(planned.parameters)], list(planned.parameters)
        fits = any(description.accepts(len(case.args), case.kwargs) for case in planned.cases)
        if not description.parameters and not description.place.line:
            return None
        if fits and (own == brief[: len(own)] or sorted(own) != sorted(brief)):
            return None
        reason = (
            f"It is defined as {description.signature(work.names.found[function])}, "
            f"but the brief asks for {function}({', '.join(brief)})."
        )
        doubt, place = Message("signature", reason, function=function), description.place._asdict()
        return self.marked(planned, 0, "error", reason, review=doubt, mistake="signature", **place)

    def expected_if(
        self, item: Function, mistake: AnyFunction, case: Case, reference: Reference
    ) -> Any:
        if case.spreads:
            return reference.mean(item, case.arguments, mistake)
        return reference.observe(item, case.arguments, mistake=mistake)

    def outcome_if(
        self, item: Function, mistake: AnyFunction, case: Case, reference: Reference
    ) -> Any:
        # Beside expected=, a mistake gives a judge's data. Otherwise it is code like a student's.
        if item.expected and item.judge:
            return super().outcome_if(item, mistake, case, reference)
        if case.spreads:
            return Estimates(reference.samples(item, case.arguments, REPEATS, mistake))
        return reference.outcome(item, case.arguments, mistake)

    def spoilt(self, item: Function, planned: PlannedItem) -> Iterator[tuple[str, str, bool]]:
        if item.checker is not None and planned.gives_values:
            file = Path(item.checker.__code__.co_filename).name
            yield from ((file, change, passes) for change, passes in wrong_answers(planned))


def _doubt_about_parameters(run: Run, description: Description) -> Message | None:
    """Like a signature that fits no call, one that may have spoilt these calls is for a person."""
    brief, own = run.planned.parameters, description.positional
    if run.planned.entry:
        return None
    if set(brief) < set(own) and tuple(own[: len(brief)]) != brief:
        words = f"Its parameters must start with those of the brief: {', '.join(brief)}."
    elif not any(description.accepts(len(t.case.args), t.case.kwargs) for t in run.failures):
        words = "It fails only on calls that its parameters do not allow. A default may be missing."
    else:
        return None
    return Message("signature", words, function=run.planned.function)


def _doubt_about_chance(run: Run, description: Description) -> Message | None:
    """An exact value passes for an estimate, but need not have come from the brief's method."""
    varies = any(isinstance(t.comparison, Estimated) and t.comparison.varies for t in run.trials)
    if varies or any(word in name for name in description.uses for word in _OF_CHANCE):
        return None
    words = "It gives the same result on every call, and does not seem to use random numbers."
    return Message("not-random", words, "Check that it uses the method that the brief asks for.")
