"""Notes and reasons for review: what staff read, what students read, and what programs read."""

import json
import os
import pickle
import sys

import pytest
import tiny

from grader import Result
from grader.model.messages import Message, joined
from grader.reports.student import student_page
from grader.reports.text import format_result

REFERENCE = "def f(x): return 2 * x\ndef g(x): return 3 * x\n"
ITEMS = "Function(f, marks=4, x=numbers(1, 3)), Function(g, marks=4, x=numbers(1, 3))"
NEEDS_A_PACKAGE = REFERENCE.replace("return", "import not_installed; return")


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    return tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS)


def test_one_cause_is_said_once_for_all_its_items(mark):
    result = mark(NEEDS_A_PACKAGE)
    ((cause, items),) = result.causes.items()
    assert (cause.code, cause.facts) == ("absent-package", {"package": "not_installed"})
    assert items == ["f", "g"]
    assert result.review_reasons == [f"f, g: {cause}"]


def test_advice_reaches_staff_and_not_the_student(mark):
    result = mark(NEEDS_A_PACKAGE)
    assert "--python" in format_result(result)
    for text in (student_page(result), json.dumps(result.for_student().to_json())):
        assert "imports not_installed" in text
        assert "--python" not in text


def test_no_folder_of_the_marking_machine_is_in_a_result(mark):
    work = "import os\ndef f(x): from numpy import absent\ndef g(x): print(np, os.getcwd()); 1 / 0"
    result = mark(work)
    assert f"cannot import name 'absent' from 'numpy' (…{os.sep}numpy" in result.item("f").reason
    assert result.item("g").printed.endswith("__init__.py'> .")
    stored = json.dumps(result.to_json())
    assert [p for p in (sys.prefix, repr(sys.prefix)[1:-1]) if json.dumps(p)[1:-1] in stored] == []


def test_json_keeps_its_text_fields_and_adds_the_data(mark):
    result = mark(NEEDS_A_PACKAGE + "1 / 0\n")
    data = json.loads(json.dumps(result.to_json()))
    assert data["notes"] == ["The statement at solution.py, line 4 was skipped: " + _DIVISION]
    assert data["items"][0]["review"] == result.item("f").review
    again = Result.from_json(data)
    assert again.item("f").review.facts == {"package": "not_installed"}
    assert (again.notes[0].code, again.notes[0].facts["line"]) == ("statement-failed", 4)


_DIVISION = "ZeroDivisionError: division by zero."


def test_several_causes_keep_their_parts_between_processes():
    both = joined(Message("a", "One.", "Do this.", n=1), None, Message("b", "", "Staff only."))
    again = pickle.loads(pickle.dumps(both))
    assert [(part.code, part.facts) for part in again.parts] == [("a", {"n": 1}), ("b", {})]
    assert again.for_student() == "One."


def test_advice_that_the_first_release_stored_is_kept_from_students():
    result = Result(assignment="a", student="s001", items=[], review=["Why. For the marker: Do."])
    assert result.for_student().review == ["Why."]
