"""A function, judged by what it returns."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from ..cases.plan import Case, PlannedItem
from ..compare.runs import Run
from ..errors import SchemeError
from ..feedback import definitions, loading
from ..feedback.explaining import doubt_about_precision
from ..feedback.failures import Failure, examine
from ..feedback.smallest import ran_away
from ..marks.work import Work
from ..model.messages import Message
from ..model.result import Item
from ..rules.base import Freedom
from ..rules.fitting import fit_freedoms
from ..sandbox.replies import Place
from .base import OfAFunction

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..cases.reference import Reference
    from ..scheme.items import AnyFunction, Function


class FunctionKind(OfAFunction):
    reported_as = "function"
    fix = "Make it repeatable and self-contained, and any expected= agree with it."
    blank: ClassVar[Any] = []
    """An outcome on which a judge reads its expected data, to see whether it can."""

    def plan(self, item: Function, planned: PlannedItem, planner: Planner) -> PlannedItem:
        planned = replace(
            super().plan(item, planned, planner),
            judge=item.judge,
            rtol=item.rtol,
            freedoms=item.accept,
            returns=item.returns,
            weights=item.weights,
            any_name=item.any_name,
            patience=item.patience,
        )
        return self._require_form(item, planner.with_cases(item, planned), planner)

    def _require_form(self, item: Function, planned: PlannedItem, planner: Planner) -> PlannedItem:
        """Refuse what would otherwise fail only when a student is marked, and fit the freedoms."""
        values = [case.expected for case in planned.cases]
        expected = values[0]

        def outcome(number: int) -> Any:
            return planner.reference.outcome(item, planned.cases[number].arguments)

        def serves_another_item(freedom: Freedom) -> bool:
            items: Any = planner.reference.folder.scheme.items
            for other in (one for one in items if freedom in getattr(one, "accept", ())):
                theirs = [case.expected for case in planner.with_cases(other, planned).cases]
                if not freedom.applies_to_nothing(theirs, other.returns):
                    return True
            return False

        if item.judge:
            if why := item.judge.cannot_use(values, outcome):
                judge = type(item.judge).__name__
                raise SchemeError(f"In {item.name}, {judge} cannot use its data, because {why}.")
            try:
                item.judge.judge(self.blank, expected)
            except (AttributeError, LookupError, TypeError, ValueError):
                raise SchemeError(
                    f"{type(item.judge).__name__} cannot use what {item.name}'s expected= returns: "
                    "return a dict from each name to its data"
                ) from None
            return planned
        if item.returns:
            fits = isinstance(expected, tuple) and len(expected) == len(item.returns)
            if not (set(item.returns) <= set(expected) if isinstance(expected, dict) else fits):
                raise SchemeError(f"{item.name}'s returns= must name each part of what it returns")
        fitted = fit_freedoms(item.name, item.accept, values, item.returns, serves_another_item)
        return replace(planned, freedoms=fitted)

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        function, runner, session = planned.function or "", work.runners[planned.name], work.session
        if function not in work.names.found:
            return self.without_function(planned, work, self.missing(planned, work))
        run = runner.run(session)
        if not run.failures:
            return work.note_fault(planned, self.passed(run)) if run.is_coarse else self.passed(run)
        if any(map(ran_away, run.failures)):
            session.close()
        description = session.describe(function)
        if self.is_unattempted(planned, work):
            place = description.place._asdict()
            item = self.marked(planned, 0, "missing", "Not attempted yet.", **place)
            return self.without_function(planned, work, item)
        if (misfit := self._misfit(planned, work)) is not None:
            return work.note_fault(planned, misfit)
        uses = description.uses | work.makers_of(planned)
        failure = examine(run, runner, session, work.tutor, work.plan.symbols, uses)
        if not failure.run.failures:
            return self.passed(failure.run)
        item = self.failed(failure, description.place)
        submission, marked = session.submission, work.names.found.values()
        doubt = (
            definitions.doubt_about_guard(description, failure.run)
            or loading.doubt_about_failure(work.loaded, description, failure.run, submission)
            or definitions.doubt_about_versions(description, submission, marked)
            or doubt_about_precision(failure.run, description.uses)
        )
        if doubt is not None:
            hint = "\n".join(filter(None, (item.hint, doubt.words)))
            item = replace(item, hint=hint, review=item.review or doubt)
        return work.note_fault(planned, item, failure, uses, description.used_at_load)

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
        judgements = None if run.planned.judge else run.judgements
        return {"cases": len(run.cases), "cases_passed": run.cases_passed, "judgements": judgements}

    def _misfit(self, planned: PlannedItem, work: Work) -> Item | None:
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
        return reference.observe(item, case.arguments, mistake=mistake)

    def outcome_if(
        self, item: Function, mistake: AnyFunction, case: Case, reference: Reference
    ) -> Any:
        # Beside expected=, a mistake gives a judge's data. Otherwise it is code like a student's.
        if item.expected and item.judge:
            return super().outcome_if(item, mistake, case, reference)
        return reference.outcome(item, case.arguments, mistake)
