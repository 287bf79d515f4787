"""A "Try" has at most three lines, and the file that it loads reaches the student."""

import ast
import base64
import html
import re
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
import tiny

import grader
from grader.cases.pasting import as_call
from grader.cases.plan import PlannedItem
from grader.feedback.tries import WIDTH, try_fields
from grader.kit import github, gradescope_results
from grader.kit.public import Checked
from grader.model.values import Formula, Made
from grader.reports.student import student_page
from grader.reports.text import format_result
from grader.reports.try_files import save_try_files

REFERENCE = """
def spread(A, k): return float(k * A.sum())
def double(v): v *= 2
weights = np.ones(3)
total = float(weights.sum())
"""
SCENARIO = "def doubled(code, v):\n    code.double(v)\n    return float(v.sum())\n"
VECTOR = "st.just(np.arange(30) / 7)"
ITEMS = f"""Function(spread, marks=1, A=st.just(np.arange(36).reshape(6, 6) / 7), k=2),
Scenario(doubled, marks=1, v={VECTOR}), Variable("total", marks=1, weights={VECTOR})"""
WRONG = (
    REFERENCE.replace("k * A", "A").replace("*= 2", "*= 3").replace("weights.sum", "weights.max")
)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS, before=SCENARIO)


@pytest.fixture(scope="module")
def result(course):
    return course(WRONG)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pasted(call, names):
    """What the prompt shows for a Try, which must be short."""
    lines = call.split("\n")
    assert (len(lines) <= 3, max(map(len, lines)) <= WIDTH) == (True, True), call
    *setup, last = map(ast.unparse, ast.parse(call).body)
    exec("\n".join(setup), names)
    return eval(last, names)


def test_each_kind_of_try_gives_what_the_report_shows(result, tmp_path):
    assert len(save_try_files(result.items, tmp_path)) == 3
    names = {"np": np, "A": "mine", "code": "mine", "doubled": "mine"}
    exec(WRONG, names)
    for item in result.items[:2] * 2:  # A second paste gets fresh inputs.
        assert pasted(item.call, names) == float(item.got)
    assert {names["A"], names["code"], names["doubled"]} == {"mine"}
    pasted(result.item("total").call, names)
    assert names["weights"].max() == float(result.item("total").got)


@pytest.mark.parametrize(
    "args",
    [
        [list(range(40))],
        ["a, b; c  # é)'\"" * 8, Formula("lambda a, b: a + b")],
        [{"x": list(range(90))}, {"x": [1.5]}],
        [Made("first", list(range(90))), 2],
        [list(range(30))] * 12,
    ],
)
def test_any_call_is_short_and_passes_the_same_arguments(args, tmp_path):
    parameters = ("first", "type", *"abcdefghij")
    planned = PlannedItem(question="Q", name="../é f", kind="", marks=1, parameters=parameters)
    call = as_call("f", args, {})
    fields = try_fields(planned, [call])
    for name in save_try_files([SimpleNamespace(**fields)], tmp_path):
        assert re.fullmatch(r"femgrade_try_f_[0-9a-f]{6}\.py", name)
    names = {"f": lambda *args: [a(1, 2) if callable(a) else a for a in args], "first": sum}
    assert pasted(fields["call"], names) == eval(call, names)


def test_a_students_own_file_is_kept_and_the_text_printed_instead(result, tmp_path):
    file = result.items[0].try_file
    (tmp_path / file["name"]).write_text("mine")
    report = format_result(result, saved=save_try_files(result.items, tmp_path))
    assert (tmp_path / file["name"]).read_text() == "mine"
    assert [item.try_file["text"] in report for item in result.items] == [True, False, False]


def test_pages_and_text_carry_the_whole_file(course, result, tmp_path, monkeypatch):
    files = {item.try_file["name"]: item.try_file["text"] for item in result.items}
    links = re.findall(r'<a download="(.*?)" href="data:.*?;base64,(.*?)"', student_page(result))
    assert {name: base64.b64decode(data).decode() for name, data in links} == files

    checked = Checked(result, frozenset())
    tests = gradescope_results.marked(checked, result)["tests"]
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    github.publish(checked, course.engine.plan, SimpleNamespace(main=()))
    for text in (
        format_result(result),
        html.unescape((tmp_path / "summary.md").read_text("utf-8")),
        "".join(test["output"] for test in tests if test["visibility"] == "visible"),
        "".join(test["output"] for test in tests if test["visibility"] == "after_published"),
    ):
        assert all(f"as {name} -----\n{content}" in text for name, content in files.items())


def test_a_file_that_is_handed_in_changes_nothing(course, result):
    files = {item.try_file["name"]: item.try_file["text"] for item in result.items}
    assert course({"solution.py": "import numpy as np\n" + WRONG, **files}) == result


def test_the_self_check_saves_the_file(course, tmp_path):
    kit = grader.release(course.folder.path, out=tmp_path / "kit")
    (kit / "solution.py").write_text("import numpy as np\n" + WRONG)
    done = subprocess.run([sys.executable, kit / "selfcheck.py"], capture_output=True, text=True)
    name = re.search(r"femgrade_try_spread\w+\.py", done.stdout)[0]
    assert f"saved as {(kit / name).resolve()}" in done.stdout
    assert "A = np.array(" in (kit / name).read_text()
