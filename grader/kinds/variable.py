"""A top-level variable of a script or notebook."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import TYPE_CHECKING

from ..cases.pasting import as_literal
from ..cases.plan import Case, PlannedItem
from ..compare.runs import Run
from ..marks.work import Work
from ..model import wire
from ..model.messages import Message
from ..model.result import Item
from ..sandbox.replies import Description
from ..worker.variables import VARIABLE
from .function import FunctionKind

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..scheme.scenarios import Variable

_PLACEHOLDER = r"\s*=\s*(None|\.\.\.|NotImplemented)\s*(#.*)?"


class VariableKind(FunctionKind):
    fix = "Make the statements that compute it repeatable and self-contained."

    def plan(self, item: Variable, planned: PlannedItem, planner: Planner) -> PlannedItem:  # type: ignore[override]
        route = item.script.leading_to(item.variable, ())
        calls = sorted(set().union(*(statement.uses for statement in route)) - {item.variable})
        planned = super().plan(item, planned, planner)
        return replace(planned, entry=VARIABLE + item.variable, calls=tuple(calls))

    def definitions(self, planned: PlannedItem) -> tuple[str, ...]:
        return ()

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        if (own := work.named.get(planned.name, planned.function)) == planned.function:
            return super().mark(planned, work)
        if own is None or own not in self.describe(planned, work).variables:
            words = f"A person named {own} for it, but the marked code has no such variable."
            doubt = Message("named-but-absent", words, variable=own)
            reason = f"There is no variable called {own}."
            return self.marked(planned, 0, "missing", reason, review=doubt)
        work.rename_target(planned := replace(planned, function=own, entry=VARIABLE + own))
        item = super().mark(planned, work)
        return replace(item, reason=f"{item.reason} Your variable {own} was marked.")

    def absent(self, planned: PlannedItem, work: Work) -> Item | None:
        name, description = planned.function or "", self.describe(planned, work)
        if description.place.line:
            return None
        own = {other.casefold(): other for other in description.variables}
        own = {key: other for key, other in own.items() if not _in_starter(f"{other} =", work)}
        like = [own[key] for key in get_close_matches(name.casefold(), own, cutoff=0.75)]
        texts = (cell.text for source in work.submission.sources for cell in source.cells)
        doubt = None
        if like:
            words = f"There is no variable {name}, but there is {' and '.join(like)}."
            doubt = Message("similar-variable", words, variable=name, candidates=like)
        elif any(re.search(rf"(?m)^[^#\n]*\b{name}\s*=(?!=)", text) for text in texts):
            words = f"{name} is assigned somewhere, but not at the top level of the marked file."
            doubt = Message("variable-not-top-level", words, variable=name)
        return self.marked(
            planned, 0, "missing", f"There is no variable called {name}.", review=doubt
        )

    def is_unattempted(self, planned: PlannedItem, work: Work) -> bool:
        place = self.describe(planned, work).place
        cells = (
            c for s in work.submission.sources for c in s.cells if (s.path, c.number) == place[:2]
        )
        line = next((c.text.split("\n")[(place.line or 1) - 1].strip() for c in cells), "")
        is_number = re.fullmatch(r"\w+\s*=\s*([-\d.]+|\[\])\s*(#.*)?", line)
        return bool(
            re.fullmatch(rf"\w+{_PLACEHOLDER}", line) or (is_number and _in_starter(line, work))
        )

    def misfit(self, planned: PlannedItem, work: Work) -> None:
        return None

    def doubt(self, run: Run, description: Description, work: Work) -> Message | None:
        name = run.planned.function
        if lacking := [n for n in run.planned.parameters if n not in description.variables]:
            words = (
                f"Marking tries other values of the variable {lacking[0]}, but your code never "
                "assigns it."
            )
            return Message("input-not-assigned", words, variable=lacking[0])
        if description.rebound:
            words = f"{name} is assigned more than once, and its last value was marked."
            return Message("variable-rebound", words, variable=name)
        return None

    def hint(self, run: Run) -> str | None:
        results = {wire.pack(trial.outcome) for trial in run.trials if trial.returned}
        if len(run.trials) < 3 or len(results) > 1 or not all(t.returned for t in run.trials):
            return None
        inputs = " and ".join(run.planned.parameters)
        verb = "changes" if len(run.planned.parameters) == 1 else "change"
        return f"It stays the same when {inputs} {verb}. Compute it from {inputs}."

    def paste(
        self, planned: PlannedItem, case: Case, names: Mapping[str, str], uses: Collection[str]
    ) -> str:
        given = "; ".join(f"{name} = {as_literal(value)}" for name, value in case.kwargs.items())
        if not given:
            return planned.function or ""
        return (
            f"{given}  # Use this in your own code, run it again, and look at {planned.function}."
        )


def _in_starter(text: str, work: Work) -> bool:
    return any(text in starter for starter in work.plan.starter.values())
