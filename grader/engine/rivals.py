"""Where several files could be the submission, what each of them would earn."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..intake.choosing import SEVERAL_SUBMISSIONS
from ..intake.find import read_submission
from ..intake.submission import Submission
from ..model.messages import Message
from .marking import Engine

_MOST_TRIED = 5


def with_rivals_tried(
    submission: Submission, files: Mapping[str, bytes], engine: Engine
) -> Submission:
    """No mark comes of it: choosing the best would reward handing in many guesses."""
    review = tuple(
        _with_earnings(reason, files, engine) if reason.code == SEVERAL_SUBMISSIONS else reason
        for reason in submission.review
    )
    return replace(submission, review=review)


def _with_earnings(reason: Message, files: Mapping[str, bytes], engine: Engine) -> Message:
    of_code = {planned.name for planned in engine.plan.items if planned.function}
    candidates: list[dict[str, Any]] = []
    for path in reason.facts["files"][:_MOST_TRIED]:
        rival = read_submission(files, engine.wanted, engine.sandbox.limits, path)
        result = engine.mark(rival, path, only=of_code)
        score = result.score if result.has_total else None
        candidates.append({"name": path, "score": score, "out_of": result.max_score})
    earnings = [
        "{name} could not be marked.".format(**candidate)
        if candidate["score"] is None
        else "{name} would earn {score} of {out_of}.".format(**candidate)
        for candidate in candidates
    ]
    advice = " ".join([*earnings, reason.advice])
    return Message(reason.code, reason.words, advice, **reason.facts, candidates=candidates)
