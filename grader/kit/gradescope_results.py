"""Gradescope's results.json. What is visible at once comes from the public cases alone."""

from typing import Any

from ..model.result import Item, Result
from ..reports.text import visible
from ..reports.try_files import listing
from .public import Checked

_LONGEST_OUTPUT = 10_000
_LONGEST_TRY_FILE = 80_000
# By default the top-level output is rendered as HTML.
_PLAIN = dict.fromkeys(("output_format", "test_output_format", "test_name_format"), "text")
_UNFINISHED = (
    "The autograder did not finish, so this score is not a mark. Tell your instructor, "
    "who can see why."
)


def unfinished(public: Checked) -> dict[str, Any]:
    """What stands if the marking fails or runs out of time."""
    notice = _test("NOT MARKED: the autograder did not finish", _UNFINISHED, False, "visible")
    return _results(0, f"{_UNFINISHED}\n\n{_overview(public)}", [notice, *_public_tests(public)])


def marked(public: Checked, result: Result) -> dict[str, Any]:
    """Students read all of it in the end. Advice for staff goes to the hidden output instead."""
    result = result.for_student()
    automatic = [item for item in result.items if item.is_automatic]
    tests = [*_public_tests(public), *_for_staff(result), *map(_marked_test, automatic)]
    return _results(result.score, _overview(public), tests)


def _results(score: float, output: str, tests: list[dict[str, Any]]) -> dict[str, Any]:
    text = visible(output)[:_LONGEST_OUTPUT]
    return {"score": score, "output": text, **_PLAIN, "stdout_visibility": "hidden", "tests": tests}


def _overview(public: Checked) -> str:
    result = public.result
    files = [f"Checked {', '.join(result.files)}."] if result.files else []
    return "\n".join([*files, *result.notes, *result.review, public.summary])


def _public_tests(public: Checked) -> list[dict[str, Any]]:
    return [
        _item_test(f"Public: {_title(item)}", item, "visible")
        for item in public.result.items
        if item.is_automatic and item.name not in public.left
    ]


def _marked_test(item: Item) -> dict[str, Any]:
    name = _title(item) + (" (NOT MARKED: awaits a person)" if item.score is None else "")
    test = _item_test(name, item, "after_published")
    return test | {"score": item.score or 0, "max_score": item.max_score}


def _for_staff(result: Result) -> list[dict[str, Any]]:
    """Not "hidden": Gradescope would then keep the total from students for good."""
    waiting = [f"{_title(item)} ({item.max_score}): {item.reason}" for item in result.unmarked]
    return [
        _test(name, "\n".join(lines), False, "after_published")
        for name, lines in (
            ("For staff: needs review", result.review_reasons),
            ("For staff: to mark by hand, and not in this score", waiting),
        )
        if lines
    ]


def _title(item: Item) -> str:
    is_named_after_it = item.name.startswith(f"{item.question} ")
    return item.name if is_named_after_it else f"{item.question} {item.name}"


def _item_test(name: str, item: Item, visibility: str) -> dict[str, Any]:
    test = _test(name, item.feedback, item.status == "passed", visibility)
    if file := listing(item, _LONGEST_TRY_FILE):
        test["output"] += f"\n\n{visible(file)}"
    return test


def _test(name: str, output: str, passed: bool, visibility: str) -> dict[str, Any]:
    return {
        "name": name,
        "status": "passed" if passed else "failed",
        "output": visible(output)[:_LONGEST_OUTPUT],
        "visibility": visibility,
    }
