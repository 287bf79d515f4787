"""`femgrade audit` and `femgrade new`, as an author runs them."""

import json
import re

import pytest
from commands import femgrade
from support import ROOT

import grader
from grader.scheme.folder import AssignmentFolder, bundled_names

SQUARE = "def square(n):\n    return n ** 2"


def test_detools_passes_with_the_figures_in_the_docs():
    audit = grader.audit("detools")
    assert audit.passed
    assert not any(finding.summary.startswith("Not checked") for finding in audit.findings)
    page = (ROOT / "docs" / "author" / "audit.md").read_text("utf-8")
    row = re.search(r"\| `detools` \|(.*)", page)[1]
    warm_ups = len(audit.with_fate("warm-up"))
    counts = [len(audit.mutants), audit.distinguishable, audit.caught, warm_ups]
    assert [int(cell) for cell in row.split("|")[:4]] == counts


def test_a_new_assignment_passes_its_audit(tmp_path):
    femgrade("new", "my task", cwd=tmp_path)
    report = json.loads(femgrade("audit", "my task", "--json", "--seed", "3", cwd=tmp_path).stdout)
    assert (report["passed"], report["seed"], report["mutants"]["percent_caught"]) == (True, 3, 100)
    assert not any(check["summary"].startswith("Not checked") for check in report["checks"])


def test_holes_and_faults_are_shown(assignment):
    folder = assignment(SQUARE, "Function(square, marks=1, n=2, examples=[Example(2, gives=5)])")
    text = femgrade("audit", folder, "--jobs", "1", code=1).stdout
    hole = "square does not catch it, but it differs from the reference on square(3)"
    assert f"- return n ** 2\n    + return n * 2\n    {hole}" in text
    assert "FAIL  examples" in text
    assert "3 of 4 distinguishable mutants caught (75%)" in text


@pytest.mark.parametrize(
    ("solution", "items", "options", "words"),
    [
        (SQUARE, "Function(square, marks=1 n=2)", "", "scheme.py, line 7"),
        (SQUARE, "Function(square, marks=1, n=2, tol=0.1)", "", "no parameter 'tol'"),
        (SQUARE, "Function(square, marks=1, n=2)", "totl=1", "totl"),
        (SQUARE, "Function(square, marks=1)", "", "no strategy for 'n': add one"),
        (SQUARE, "Function(square, marks=1, n=st.integers(5, 2))", "", "scheme.py"),
        (SQUARE, "Function(cube, marks=1, n=2)", "", "scheme.py, line 7"),
        (SQUARE, "Function(square, marks=1, n=2)", "total=2", "add up to 1, not total=2"),
        ("def square(n):\n    return n / 0", "Function(square, marks=1, n=2)", "", "py, line 3"),
        ("def square(n)\n    return n", "Function(square, marks=1, n=2)", "", "py, line 2"),
    ],
)
def test_a_faulty_scheme_gets_one_sentence(assignment, solution, items, options, words):
    run = femgrade("audit", assignment(solution, items, options=options), code=2)
    (line,) = run.stderr.splitlines()
    assert words in line
    assert not run.stdout


def test_new_never_overwrites(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for taken in (tmp_path, tmp_path / "notes.txt"):
        with pytest.raises(grader.GraderError, match="already holds other work"):
            grader.new(taken)
    with pytest.raises(grader.GraderError, match="Cannot write"):
        grader.new(tmp_path / "notes.txt" / "task")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("notes.txt", "mine")]


def test_new_fills_an_empty_folder(tmp_path):
    assert (grader.new(tmp_path) / "starter" / "solution.py").is_file()


def test_new_from_an_unknown_assignment_writes_nothing(tmp_path):
    run = femgrade("new", "task", "--from", "detool", cwd=tmp_path, code=2)
    assert "give one of" in run.stderr
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("name", bundled_names())
def test_a_copy_of_a_bundled_assignment_stands_alone(tmp_path, name):
    copy, original = (
        AssignmentFolder(grader.new(tmp_path / "mine", bundled=name)),
        AssignmentFolder(name),
    )
    assert copy.starter == copy.path / "starter"
    assert (copy.starter / copy.scheme.file).is_file()
    assert [item.name for item in copy.scheme.items] == [i.name for i in original.scheme.items]
    assert all(path.is_relative_to(copy.path) and path.is_file() for path in copy.scheme.depends_on)
