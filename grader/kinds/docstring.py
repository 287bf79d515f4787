"""What ``help()`` shows of a function."""

from __future__ import annotations

import ast
import inspect
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..cases.plan import Case, Plan, PlannedItem
from ..docstrings.judge import Judgement, judge_docstring
from ..docstrings.stated_types import kind_of
from ..docstrings.subject import Call, Subject, describe_subject, doubt, for_students
from ..intake.syntax import tree_of
from ..marks.untouched import starter_docstring
from ..marks.work import Work
from ..model.messages import joined
from ..model.result import Item, Status
from .base import OfAFunction

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..scheme.items import AnyFunction, Docstring

_CALLS = 12
"""How many of the function's cases the stated types and shapes are tried on."""


class DocstringKind(OfAFunction):
    reported_as = "docstring"
    fix = "Complete the reference's docstring."

    def plan(self, item: Docstring, planned: PlannedItem, planner: Planner) -> PlannedItem:
        planned = super().plan(item, planned, planner)
        questions = planner.reference.folder.scheme.questions
        title = next(question.title for question in questions if item in question.items)
        doc, has_result = inspect.getdoc(item.function) or "", _has_result(item.function)
        about = describe_subject(title, doc, planned.parameters, has_result=has_result)
        return replace(planned, about=about)

    def public(self, planned: PlannedItem) -> PlannedItem:
        return replace(planned, about=for_students(planned.about))

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        function, session = planned.function or "", work.session
        if function not in work.names.found:
            return self.missing(planned, work)
        docstrings, own_names = session.docstrings(), (function, session.names.get(function))
        doc = docstrings.get(function)
        subject = replace(
            subject_of(planned, work.plan),
            others={name: text for name, text in docstrings.items() if name not in own_names},
        )
        judgement, more = judge_docstring(doc, subject), {}
        if judgement.share < 1 or judgement.review:
            # It may speak of the student's own names for the parameters, or of their own result.
            description = session.describe(function)
            subject = replace(subject, own_names=description.positional)
            judgement = judge_docstring(doc, subject)
            if judgement.is_contradicted:
                judgement = _by_own_results(doc, subject, work) or judgement
            if judgement.share < 1:
                more = {"mistake": "docstring", **description.place._asdict()}
        status: Status = "passed" if judgement.share == 1 else "failed"
        return self.marked(
            planned, judgement.share, status, judgement.reason, review=judgement.review, **more
        )


def subject_of(planned: PlannedItem, plan: Plan) -> Subject:
    """What the plan knows of a docstring's function."""
    function = planned.function or ""
    calls = [
        # What a judge stores is not the result.
        _call(item, case, None if item.judge else case.expected)
        for item in _calling(function, plan)
        for case in item.cases
        if not case.degenerate
    ]
    return Subject(
        function,
        planned.parameters,
        planned.about,
        calls=_some(calls),
        starter=starter_docstring(function, plan.starter),
        siblings=plan.functions,
    )


def _calling(function: str, plan: Plan) -> list[PlannedItem]:
    return [item for item in plan.items if item.target == function and item.is_called]


def _call(item: PlannedItem, case: Case, result: Any) -> Call:
    return Call(case.by_name(item.parameters), result)


def _some(calls: list[Call]) -> list[Call]:
    return calls[:: len(calls) // _CALLS + 1]


def _by_own_results(doc: str | None, subject: Subject, work: Work) -> Judgement | None:
    """The judgement, if what the docstring states is true of the student's own function.

    Either the brief leaves that free, or the function has already paid for the mistake.
    """
    items = [item for item in _calling(subject.function, work.plan) if not item.judge]
    runs = [work.runners[item.name].run(work.session) for item in items]
    calls = [
        _call(run.planned, trial.case, trial.outcome)
        for run in runs
        for trial in run.trials
        if trial.returned and kind_of(trial.outcome) and not trial.case.degenerate
    ]
    judgement = judge_docstring(doc, replace(subject, calls=_some(calls)))
    if not calls or judgement.is_contradicted:
        return None
    if any(run.failures for run in runs):
        says = "The docstring describes what the function returns, which is not what is asked for."
        return replace(judgement, review=joined(judgement.review, doubt("own-result", says)))
    return judgement


def _has_result(function: AnyFunction) -> bool:
    """False if the reference only plots, prints or works in place."""
    try:
        top = tree_of(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError):
        return True
    if not isinstance(top, ast.FunctionDef):
        return True
    waiting: list[ast.AST] = [*top.body]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Return | ast.Yield | ast.YieldFrom) and node.value:
            if ast.unparse(node.value) != "None":
                return True
        elif not isinstance(node, ast.FunctionDef | ast.Lambda):
            waiting += ast.iter_child_nodes(node)
    return False
