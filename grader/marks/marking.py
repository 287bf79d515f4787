"""The marking of one submission's code, from loading it to follow-through."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..cases.plan import Check, Plan
from ..errors import GraderError
from ..rules.storage import DenseOrSparse
from ..sandbox.line import Stopped
from ..sandbox.replies import Place, Problem
from ..sandbox.session import Session, Unloadable
from ..worker.values import Raised
from . import loading
from .attempts import is_unattempted
from .diagnosing import is_near_miss
from .failures import Failure, examine
from .follow_through import Fault, follow_through
from .items import docstring_item, item_for
from .names import find_names, plain_name
from .result import Item
from .runs import Run, Runner
from .smallest import ran_away
from .tutor import Tutor


class Marking:
    def __init__(
        self,
        plan: Plan,
        runners: Mapping[str, Runner],
        tutor: Tutor,
        session: Session,
        named: Mapping[str, str],
    ) -> None:
        self._plan, self._runners, self._tutor, self._session = plan, runners, tutor, session
        self._loaded = session.load()
        self.notes = loading.loading_notes(self._loaded)
        self.review = loading.loading_review(self._loaded)
        first: dict[str, Runner | None] = dict.fromkeys(plan.functions)
        first |= {runner.check.function or "": runner for runner in list(runners.values())[::-1]}
        self._names = find_names(
            session,
            self._loaded.functions,
            first,
            named={f: named[c.name] for c in plan.checks if c.name in named and (f := c.function)},
            broken={name for p in self._loaded.problems if p.why != "unneeded" for name in p.names},
        )
        self._faults: dict[str, Fault] = {}
        self._stopped_scripts: set[str] = set()

    def mark(self, checks: Sequence[Check]) -> dict[str, Item]:
        items = {check.name: self._mark(check) for check in checks}
        # Follow-through turns on the functions that these call, whether asked for or not.
        called = {name for fault in self._faults.values() for name in fault.uses}
        for check in self._plan.checks:
            if check.name not in items and check.function in called and check.cases:
                self._mark(check)
        if self._plan.follow_through and len(self._faults) > 1:
            faults = list(self._faults.values())
            changed = follow_through(faults, self._session, self._tutor, self._plan.follow_through)
            items |= {name: item for name, item in changed.items() if name in items}
        if not self._names.found and not any(item.score for item in items.values()):
            self.review.append("None of the brief's functions was found.")
        return {check.name: self._with_name(check, items[check.name]) for check in checks}

    def _with_name(self, check: Check, item: Item) -> Item:
        own = self._names.found.get(check.function or "")
        if own is None or own == check.function:
            return item
        note = f"{own} was marked as {check.function}."
        self.notes += [note] if note not in self.notes else []
        if check.function in self._names.guessed and check.marks:
            return replace(item, review=" ".join(filter(None, (f"A guess: {note}", item.review))))
        return item

    def _mark(self, check: Check) -> Item:
        function = check.function or ""
        if function not in self._names.found:
            return self._as_script(check) or self._missing(check)
        try:
            if check.kind == "docstring":
                return docstring_item(check, self._session, self._plan.starter)
            return self._function(check, function)
        except Stopped as stop:
            reason = f"It could not be examined: the code {stop.detail}."
        except (GraderError, Unloadable):
            raise
        except Exception as error:
            # A fault of ours costs neither this item's marks nor the others'.
            self._session.close()
            reason = f"The grader itself failed on it: {error!r}."
        return item_for(check, None, "unmarked", reason, review=reason)

    def _function(self, check: Check, function: str) -> Item:
        runner, session = self._runners[check.name], self._session
        run = runner.run(session)
        if not run.failures:
            return _passed(run)
        if any(map(ran_away, run.failures)):
            session.close()
        description = session.describe(function)
        if is_unattempted(function, description.place, session.submission, self._plan.starter):
            item = item_for(
                check, 0, "missing", "Not attempted yet.", **description.place._asdict()
            )
            return self._as_script(check) or self._record(check, item)
        uses = description.uses | self._makers(check)
        if (misfit := self._misfit(check, function)) is not None:
            return self._record(check, misfit, is_attempted=True)
        failure = examine(run, runner, session, self._tutor, self._plan.symbols, uses)
        if not failure.run.failures:
            return _passed(failure.run)
        item = self._failed(failure, description.place)
        doubt = loading.doubt_about_failure(
            self._loaded, description, failure.run, session.submission
        )
        if doubt is not None:
            hint = "\n".join(filter(None, (item.hint, doubt)))
            item = replace(item, hint=hint, review=item.review or (doubt if check.marks else None))
        at_load = description.used_at_load
        return self._record(check, item, failure, uses, at_load, is_attempted=True)

    def _makers(self, check: Check) -> frozenset[str]:
        """The functions that make this one's arguments, and whatever those use."""
        found = (name for name in check.makers if name in self._names.found)
        return frozenset(check.makers).union(*(self._session.describe(name).uses for name in found))

    def _misfit(self, check: Check, function: str) -> Item | None:
        description = self._session.describe(function)
        own, brief = description.positional[: len(check.parameters)], list(check.parameters)
        fits = any(description.accepts(len(case.args), case.kwargs) for case in check.cases)
        if not description.parameters and not description.place.line:
            return None
        if fits and (own == brief[: len(own)] or sorted(own) != sorted(brief)):
            return None
        reason = (
            f"It is defined as {description.signature(self._names.found[function])}, "
            f"but the brief asks for {function}({', '.join(brief)})."
        )
        place = description.place._asdict()
        return item_for(check, 0, "error", reason, review=reason, mistake="signature", **place)

    def _failed(self, failure: Failure, place: Place) -> Item:
        run = failure.run
        fields = {**_facts(run), **place._asdict(), **failure.fields}
        if fields["line"] is None:
            fields |= place._asdict()
        return item_for(run.check, run.share, **fields)

    def _missing(self, check: Check) -> Item:
        function = check.function or ""
        problem = loading.problem_behind(self._loaded, [function])
        if problem is not None:
            return self._record(check, _undefined(check, problem), is_attempted=True)
        reason = f"There is no function called {function}."
        hint = loading.doubt_about_absence(function, self._session.submission)
        doubt = hint or self._names.doubts.get(function)
        return self._record(check, item_for(check, 0, "missing", reason, hint=hint, review=doubt))

    def _as_script(self, check: Check) -> Item | None:
        """What only plots or prints may be a file of that name, or the submission's top level."""
        if check.observes == "value" or all(case.args or case.kwargs for case in check.cases):
            return None
        main, sources = self._session.submission.main, self._session.submission.sources
        name = plain_name(check.function or "")
        own = [s for s in sources if plain_name(s.module.rpartition(".")[2]) == name]
        if not own and len(main) > 1:
            return None
        source, runner = (own or main)[0], self._runners[check.name]
        if source.module in self._stopped_scripts:
            return None
        run = runner.run(self._session, source.module)
        if not run.failures:
            # The figures of a whole notebook are not this item's own.
            return _passed(run) if own else replace(_passed(run), figures=None)
        outcome = run.failures[0].outcome
        if isinstance(outcome, Stopped):
            self._stopped_scripts.add(source.module)
        if not own and not run.share and (isinstance(outcome, Raised) or not outcome):
            return None
        failure = examine(run, runner, None, self._tutor, self._plan.symbols)
        item = replace(self._failed(failure, Place(source.path)), call=None)
        if not own and not item.review and check.marks:
            doubt = f"There is no finished {check.function}, so all of {source.path} was searched."
            item = replace(item, review=doubt)
        uses = frozenset(self._plan.functions)
        return self._record(check, item, failure, uses, is_attempted=True, script=source.module)

    def _record(
        self,
        check: Check,
        item: Item,
        failure: Failure | None = None,
        uses: frozenset[str] = frozenset(),
        at_load: frozenset[str] = frozenset(),
        *,
        is_attempted: bool = False,
        script: str | None = None,
    ) -> Item:
        """Keep what follow-through needs to know of an item that lost marks."""
        if check.kind == "docstring":
            return item
        found, runner = self._names.found, self._runners[check.name]

        def among_ours(names: frozenset[str]) -> frozenset[str]:
            return frozenset(f for f in self._plan.functions if f in names or found.get(f) in names)

        def is_near() -> bool:
            return failure is not None and (failure.is_near or is_near_miss(failure.run))

        self._faults[check.name] = Fault(
            item,
            check.function or "",
            among_ours(uses | at_load),
            among_ours(at_load),
            frozenset(check.calls),
            can_stand_in=check.judge is None and check.marks > 0,
            any_storage=DenseOrSparse() in check.freedoms,
            is_attempted=is_attempted,
            is_near_miss=is_near,
            run=failure.run if failure else None,
            rerun=lambda session: runner.run(session, script),
            script=script,
        )
        return item


def _facts(run: Run) -> dict[str, Any]:
    facts: dict[str, Any] = {"cases": len(run.cases), "cases_passed": run.cases_passed}
    if run.check.judge is None:
        facts["judgements"] = run.judgements
    elif run.check.kind == "figure" and isinstance(
        seen := (run.failures or run.trials)[0].outcome, list
    ):
        pictures = (figure.get("png") for figure in seen if isinstance(figure, dict))
        facts["figures"] = [png for png in pictures if isinstance(png, str)][:6] or None
    return facts


def _passed(run: Run) -> Item:
    verdicts = [trial.verdict for trial in run.trials if trial.verdict]
    doubt = next((verdict.doubt for verdict in verdicts if verdict.doubt), None)
    count = len(run.cases)
    alone = verdicts[0].reason if verdicts else "Right."
    reason = f"Right on all {count} inputs." if count > 1 else alone
    return item_for(run.check, 1, "passed", reason, review=doubt, **_facts(run))


def _undefined(check: Check, problem: Problem) -> Item:
    """A function whose own definition did not run."""
    error = problem.error
    place = problem.place._replace(line=error.line) if error and error.line else problem.place
    cause = loading.in_words(error) if error else "it crashed or did not finish"
    return item_for(
        check,
        0,
        "error",
        f"It could not be defined: {cause}.",
        hint=f"At {place}:\n    {error.code}" if error and error.code else f"At {place}.",
        review=None if loading.is_syntax(problem) else loading.doubt_behind(problem),
        mistake=error.type_name[:80] if error else "crash",
        **place._asdict(),
    )
