"""What a result makes of its items' marks."""

import pytest

from grader import Item, Result


def item(score, most=2, kind="function"):
    status = "unmarked" if score is None else "passed" if score == most else "failed"
    return Item(
        question="Q1", name="f", kind=kind, score=score, max_score=most, status=status, reason=""
    )


def result(*items):
    return Result(assignment="tiny", student="s001", items=list(items))


@pytest.mark.parametrize(
    ("items", "code"),
    [
        pytest.param([item(2), item(None, kind="written")], 0, id="awaits-a-written-mark"),
        pytest.param([item(2), item(None, 0)], 0, id="unmarked-warm-up"),
        pytest.param([item(2), item(1)], 1, id="marks-lost"),
        pytest.param([item(2), item(None)], 1, id="partly-unmarked"),
        pytest.param([item(None), item(0, 0)], 2, id="nothing-marked"),
    ],
)
def test_the_exit_code_is_that_of_the_automatic_marks(items, code):
    assert result(*items).exit_code == code


def test_a_marked_warm_up_does_not_turn_unmarked_work_into_a_zero():
    found = result(item(0, 0), item(None))
    assert (found.has_total, found.wholly_unmarked) == (False, True)


def test_nobody_is_asked_to_mark_what_is_worth_nothing():
    assert result(item(None, 0), item(None)).unmarked == [item(None)]


def test_a_total_is_exact_to_four_decimals():
    assert result(*[item(0.1)] * 30, item(1 / 16)).score == 3.0625
