"""Searches each wrong item of a marked submission, and says what its repair means for marks."""

import logging
from contextlib import suppress
from dataclasses import replace

from ..engine.marking import Engine, grader_failed
from ..errors import GraderError
from ..intake.submission import Submission
from ..model.messages import joined
from ..model.result import Item, Result
from .near_misses import with_near_misses
from .showing import with_repairs
from .student import Student

_BEYOND_AN_EDIT = ("forbidden", "evaluations", "loop", "signature")


def awaits_search(item: Item) -> bool:
    """Whether it ran on cases and failed in itself, and has not been searched."""
    is_wrong = item.status in ("failed", "error", "timeout") and bool(item.cases)
    if not is_wrong or item.suspects is not None or item.cases_passed == item.cases:
        return False
    return not item.absent_package and item.mistake not in _BEYOND_AN_EDIT


def with_final_marks(result: Result, submission: Submission, engine: Engine) -> Result:
    """The result after the search, if a mark depends on that, and otherwise as it is."""
    waiting = (engine.plan.item(item.name) for item in result.items if awaits_search(item))
    return with_hints(result, submission, engine) if any(p.one_slip for p in waiting) else result


def with_hints(result: Result, submission: Submission, engine: Engine) -> Result:
    """Only an item with ``one_slip`` can gain marks by it."""
    searched = {i.name: with_repairs(i, ()) for i in result.items if awaits_search(i)}
    if not searched:
        return result
    try:
        with suppress(RecursionError):  # Code can be nested too deeply to be taken apart.
            Student(result, submission, engine).search(searched)
    except GraderError:
        raise
    except Exception as error:
        # A fault of ours needs a person only where it may have cost marks.
        doubt = grader_failed(error)
        logging.getLogger("femgrade").warning(f"No hints for {result.student}. {doubt.advice}")
        for name, item in searched.items():
            if engine.plan.item(name).one_slip and not item.repair:
                searched[name] = replace(item, review=joined(item.review, doubt))
    items = [searched.get(item.name, item) for item in result.items]
    return replace(result, items=with_near_misses(items, engine.plan))
