"""The items that need no run of the student's functions."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from ..cases.plan import Check
from ..compare.docstrings import judge_docstring
from ..intake.refusal import Refused
from ..intake.submission import Submission
from ..rules.base import Verdict
from ..sandbox.session import Session
from .attempts import starter_docstring
from .diagnosing import find_diagnosis
from .result import Item, Kind, Status, plain
from .runs import judge
from .tutor import Tutor


def item_for(check: Check, share: float | None, status: Status, reason: str, **more: Any) -> Item:
    if not check.marks:
        # Nothing is at stake.
        more.pop("review", None)
    score = None if share is None else plain(share * check.marks)
    return Item(
        question=check.question,
        name=check.name,
        kind=cast(Kind, check.kind),
        score=score,
        max_score=plain(check.marks),
        status=status,
        reason=reason,
        **more,
    )


def docstring_item(check: Check, session: Session, starter: Mapping[str, str]) -> Item:
    function, docstrings = check.function or "", session.docstrings()
    own_names = (function, session.names.get(function))

    def judged(parameters: Sequence[str]) -> Verdict:
        return judge_docstring(
            docstrings.get(function),
            function=function,
            parameters=parameters,
            brief_parameters=check.parameters,
            topic=frozenset(check.about.split()),
            others={name: doc for name, doc in docstrings.items() if name not in own_names},
            starter=starter_docstring(function, starter),
        )

    verdict = judged(check.parameters)
    if verdict.share == 1:
        return _of_verdict(check, verdict)
    # It may speak of the student's own names for the parameters.
    description = session.describe(function)
    own = description.positional[: len(check.parameters)]
    verdict = judged([*own, *check.parameters[len(own) :]])
    more = {"mistake": "docstring", **description.place._asdict()} if verdict.share < 1 else {}
    return _of_verdict(check, verdict, **more)


def data_file_item(check: Check, submission: Submission, tutor: Tutor) -> Item:
    try:
        trial = judge(check, check.cases[0], submission.data)
    except Refused as refusal:
        return item_for(check, None, "unmarked", str(refusal), review=str(refusal))
    assert trial.verdict is not None
    known = None if trial.passed else find_diagnosis(check, [trial], tutor.mistakes(check), {})
    if known is None:
        return _of_verdict(check, trial.verdict)
    return _of_verdict(check, trial.verdict, hint=known.sentence, mistake=known.label)


def _of_verdict(check: Check, verdict: Verdict, **more: Any) -> Item:
    status: Status = "passed" if verdict.share == 1 else "failed"
    shown = {"got": verdict.got, "expected": verdict.expected, "review": verdict.doubt}
    return item_for(check, verdict.share, status, verdict.reason, **shown, **more)
