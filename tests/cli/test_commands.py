import ast
import json

import pytest
from commands import femgrade
from support import ROOT

import grader

RIGHT = ROOT / "reference/detools/DEtools.py"


def test_list_names_the_bundled_assignments():
    names = [line.split()[0] for line in femgrade("list").stdout.splitlines()]
    assert names == [
        "bezier_fem",
        "detools",
        "factorisations",
        "helmholtz",
        "monte_carlo",
        "p1_assembly",
        "rope_bvp",
    ]


def test_the_json_has_the_documented_fields():
    result = json.loads(femgrade("check", "detools", RIGHT, "--json", "--seed", 3).stdout)
    head = {"format": 1, "assignment": "detools", "student": "DEtools", "score": 40}
    assert result.items() >= {**head, "max_score": 40, "needs_review": False}.items()
    fields = {"question", "name", "kind", "score", "max_score", "status", "feedback"}
    assert all(item.keys() >= fields for item in result["items"])


def test_work_that_cannot_be_marked_exits_with_2(tmp_path):
    (tmp_path / "report.pdf").write_bytes(b"%PDF-1.4")
    assert "Not marked" in femgrade("check", "detools", tmp_path, code=2).stdout


@pytest.mark.parametrize(
    ("words", "fix"),
    [
        (["check", "detool", RIGHT], "one of bezier_fem, detools"),
        (["check", ".", RIGHT], "femgrade new"),
        (["check", "detools", "absent.py"], "check the path"),
        (["check", "detools", RIGHT, "--limit", "tim=3"], "NAME=NUMBER"),
        (["check", "detools", RIGHT, "--limit", "time=-3"], "above 0"),
        (["grade", "detools", "absent", "--out", "out"], "give the submissions"),
        (["grade", "detools", ".", "--out", "."], "another --out"),
        (["grade", "detools", ".", "--out", "out"], "holds no work"),
        (["grade", "detools", ".", "--out", RIGHT], "another folder"),
        (["grade", "detools", ".", "--out", "out", "--jobs", 0], "1 or more"),
        (["grade", "detools", ".", "--out", "out", "--late", "5%/day"], "go together"),
        (["export", ".", "--to", "xlsx", "--out", "up"], "not a results folder"),
        (["replay", "absent", "s001"], "not a results folder"),
    ],
)
def test_bad_input_gets_one_sentence_with_the_fix(tmp_path, words, fix):
    error = femgrade(*words, code=2, cwd=tmp_path).stderr
    assert (error.count("\n"), fix in error) == (1, True), error


def test_the_public_names_all_exist_and_are_typed():
    stub = ast.parse((ROOT / "grader/__init__.pyi").read_text("utf-8"))
    typed = {alias.name for node in stub.body for alias in node.names}
    assert typed == {*grader.__all__, "__version__"}
    assert all(callable(getattr(grader, name)) for name in grader.__all__)


def test_thirty_tenths_make_three():
    tenth = {"question": "Q1", "kind": "function", "status": "passed", "reason": ""}
    items = [grader.Item(name=f"f{n}", score=0.1, max_score=0.1, **tenth) for n in range(30)]
    result = grader.Result(assignment="a", student="s001", items=items)
    assert (result.score, result.max_score, result.question_score("Q1")) == (3, 3, 3)
