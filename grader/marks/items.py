"""The items that need no run of the student's functions."""

from collections.abc import Mapping
from typing import Any, cast

from ..cases.plan import Check
from ..compare.docstrings import judge_docstring
from ..intake.refusal import Refused
from ..intake.submission import Submission
from ..rules.base import Verdict
from ..sandbox.replies import Description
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


def docstring_item(
    check: Check, description: Description, others: Mapping[str, str], starter: Mapping[str, str]
) -> Item:
    assert check.function is not None
    own = description.positional[: len(check.parameters)]
    verdict = judge_docstring(
        description.doc,
        function=check.function,
        parameters=[*own, *check.parameters[len(own) :]],
        brief_parameters=check.parameters,
        topic=frozenset(check.about.split()),
        others=others,
        starter=starter_docstring(check.function, starter),
    )
    if verdict.share == 1:
        return _of_verdict(check, verdict)
    return _of_verdict(check, verdict, mistake="docstring", **description.place._asdict())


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
