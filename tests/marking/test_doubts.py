"""Which code is marked for an item, and what goes to a person, on tiny assignments."""

import pytest

from grader.kinds import function

F, G = "def f(n): return 2 * n\n", "def g(n): return 3 * n\n"
BOTH = "Function(f, marks=8, n=sizes), Function(g, marks=8, n=sizes)"


def outcome(item):
    return item.score, item.status, item.review and item.review.code


@pytest.mark.parametrize(
    ("names", "own"),
    [
        pytest.param(["exercise1"], "exercise2(n)", id="another-number"),
        pytest.param(["stiffness_matrix"], "mass_matrix(n)", id="another-word"),
        pytest.param(["solve_heat_a", "solve_heat_b"], "solve_heat(n)", id="like-two"),
        pytest.param(["mass_matrix"], "MassMatrix(n, h)", id="other-parameters"),
    ],
)
def test_a_name_is_not_guessed_from_a_loose_likeness(mark_tiny, names, own):
    reference = "".join(f"def {name}(n): return n\n" for name in names)
    items = ", ".join(f"Function({name}, marks=8, n=sizes)" for name in names)
    result = mark_tiny(reference, items, f"def {own}: return -n\n")
    assert {outcome(item) for item in result.items} == {(0, "missing", "unclaimed-functions")}


@pytest.mark.parametrize(("named", "expected"), [("second_try", (8, False)), ("typo", (0, True))])
def test_the_function_that_a_person_names_replaces_the_briefs(mark_tiny, named, expected):
    work = f"def f(n): return n\ndef second_try(n): return 2 * n\n{G}"
    result = mark_tiny(F + G, BOTH, work, names={"f": named})
    assert (result.item("f").score, result.needs_review) == expected


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        (f"if __name__ == '__main__':\n    {F}", (0, "missing", "defined-but-absent")),
        (f"# {F}", (0, "missing", "unmarked-work")),
        ("import os\nos._exit(0)\ndef f(n): return n / 0\n", (0, "error", "may-need-skipped")),
        ("def f(n): return n / 0\n", (0, "error", None)),
    ],
    ids=["out-of-reach", "commented-out", "error-after-skipped-code", "plain-error"],
)
def test_a_zero_goes_to_a_person_only_if_the_code_around_may_be_to_blame(mark_tiny, work, expected):
    assert outcome(mark_tiny(F + G, BOTH, G + work).item("f")) == expected


@pytest.mark.parametrize(("marks", "review"), [(8, "signature"), (0, None)])
def test_swapped_parameters_go_to_a_person_if_marks_are_at_stake(mark_tiny, marks, review):
    item = f"Function(f, marks={marks}, a=sizes, b=7)"
    result = mark_tiny("def f(a, b): return a - b", item, "def f(b, a): return a - b")
    assert outcome(result.item("f")) == (0, "error", review)


def test_the_starters_own_body_earns_nothing_for_type_and_shape(mark_tiny):
    given = "def f(n): return 1\n"
    result = mark_tiny(F + G, BOTH, given + G, {"solution.py": given})
    assert outcome(result.item("f")) == (0, "missing", None)


@pytest.mark.parametrize(
    ("work", "score", "code"),
    [
        ("answer = 42\n", 0, "no-functions"),
        ("import os\n" + "k = os._exit(1)\n" * 7 + "def f(n): return k * n\n", None, "unloadable"),
    ],
    ids=["no-functions", "unloadable"],
)
def test_work_of_which_nothing_runs_goes_to_a_person(mark_tiny, work, score, code):
    result = mark_tiny(F + G, BOTH, work)
    assert [item.score for item in result.items] == [score, score]
    assert [message.code for message in result.review] == [code]


def test_a_fault_of_the_graders_own_is_no_zero_and_spares_the_other_items(mark_tiny, monkeypatch):
    monkeypatch.setattr(function, "examine", lambda *arguments: 1 / 0)
    result = mark_tiny(F + G, BOTH, F.replace("2", "5") + G)
    assert outcome(result.item("f")) == (None, "unmarked", "grader-failed")
    assert outcome(result.item("g")) == (8, "passed", None)


@pytest.mark.parametrize(
    ("parameters", "work", "expected"),
    [
        pytest.param("", "print(1.25, 2.75)", (8, "passed", None), id="right"),
        pytest.param("", "print(1.25)", (4, "failed", "whole-script"), id="half-right"),
        pytest.param("", "answer = 42", (0, "missing", None), id="prints-nothing"),
        pytest.param("n", "print(1.25, 2.75)", (0, "missing", None), id="needs-an-argument"),
        pytest.param(
            "",
            {"first.py": f"{F}print(1.25, 2.75)", "second.py": f"{G}print(1.25, 2.75)"},
            (0, "missing", None),
            id="no-single-script",
        ),
    ],
)
def test_a_script_can_replace_a_function_that_only_prints(mark_tiny, parameters, work, expected):
    reference = f"{F}{G}def report({parameters}): print(1.25, 2.75)\n"
    items = f"{BOTH}, Printed(report, marks=8, judge=Numbers(), {parameters and 'n=sizes'})"
    assert outcome(mark_tiny(reference, items, work).item("report")) == expected


def documented(name, parameter="width"):
    return (
        f'def {name}({parameter}):\n    """Compute the area of a square.\n\n'
        f"    Args:\n        {parameter}: the length of one side of the square\n\n"
        '    Returns:\n        the area of the square, as a number\n    """\n'
        f"    return {parameter} ** 2\n"
    )


SQUARE = documented("square_area")


def test_a_docstring_may_use_the_students_own_parameter_name(mark_tiny):
    result = mark_tiny(SQUARE, "Docstring(square_area, marks=2)", documented("square_area", "w"))
    assert outcome(result.items[0]) == (2, "passed", None)


def test_the_starters_docstring_earns_nothing(mark_tiny):
    starter = {"solution.py": SQUARE.replace("return width ** 2", "pass")}
    result = mark_tiny(SQUARE, "Docstring(square_area, marks=2)", SQUARE, starter)
    assert outcome(result.items[0]) == (0, "failed", None)


def test_another_functions_docstring_earns_nothing(mark_tiny):
    reference = SQUARE + 'def circle_area(width):\n    """The area of a circle."""\n'
    work = SQUARE + documented("circle_area")
    result = mark_tiny(reference, "Docstring(circle_area, marks=2)", work)
    assert outcome(result.items[0]) == (0, "failed", None)
