"""What ``help()`` shows of a function."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..cases.plan import PlannedItem
from ..docstrings.judge import judge_docstring
from ..marks.untouched import starter_docstring
from ..marks.work import Work
from ..model.result import Item
from ..rules.base import Verdict
from .base import OfAFunction

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..scheme.items import Docstring


class DocstringKind(OfAFunction):
    reported_as = "docstring"
    fix = "Complete the reference's docstring."

    def plan(self, item: Docstring, planned: PlannedItem, planner: Planner) -> PlannedItem:
        questions = planner.reference.folder.scheme.questions
        title = next(question.title for question in questions if item in question.items)
        words = re.findall(r"[^\W\d_]+", f"{title} {item.function.__doc__}".lower())
        return replace(super().plan(item, planned, planner), about=" ".join(sorted(set(words))))

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        function, session = planned.function or "", work.session
        if function not in work.names.found:
            return self.missing(planned, work)
        docstrings, own_names = session.docstrings(), (function, session.names.get(function))

        def verdict_with(parameters: Sequence[str]) -> Verdict:
            return judge_docstring(
                docstrings.get(function),
                function=function,
                parameters=parameters,
                brief_parameters=planned.parameters,
                topic=frozenset(planned.about.split()),
                others={name: doc for name, doc in docstrings.items() if name not in own_names},
                starter=starter_docstring(function, work.plan.starter),
            )

        verdict = verdict_with(planned.parameters)
        if verdict.share == 1:
            return self.judged(planned, verdict)
        # It may speak of the student's own names for the parameters.
        description = session.describe(function)
        own = description.positional[: len(planned.parameters)]
        verdict = verdict_with([*own, *planned.parameters[len(own) :]])
        more = {"mistake": "docstring", **description.place._asdict()} if verdict.share < 1 else {}
        return self.judged(planned, verdict, **more)
