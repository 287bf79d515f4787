"""The kit as a student uses it."""

import json
import shutil
import zipfile

import pytest

WRONG_MATRIX = ("/ _secret_spacing(N)", "* _secret_spacing(N)")
WRONG_VECTOR = ("linspace(0, 1, N)", "linspace(0, 1.1, N)")


def write(kit, text, *edits, name="solution.py"):
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (kit / name).write_text(text, "utf-8")


def notebook(text):
    cell = {"cell_type": "code", "source": f"%matplotlib inline\n{text}", "outputs": []}
    return json.dumps({"nbformat": 4, "cells": [cell]})


def scores(done):
    return {item["name"]: item["score"] for item in json.loads(done.stdout)["items"]}


def test_a_starter_made_from_signatures_earns_nothing(kit, run):
    done = run(kit / "selfcheck.py", "--json")
    assert done.returncode == 1
    assert set(scores(done).values()) == {0, None}


def test_the_exit_code_is_that_of_the_chosen_questions(kit, run, right):
    write(kit, right, WRONG_MATRIX)
    chosen = run(kit / "selfcheck.py", "q2", "--json", "Part3")
    assert (chosen.returncode, scores(chosen)) == (0, {"load": 2, "solve": 3, "why": None})
    wrong = run(kit / "selfcheck.py", "Q1")
    assert wrong.returncode == 1
    assert "Try:  stiffness(2)" in wrong.stdout
    assert "Self-check  1.5 / 3" in wrong.stdout


@pytest.mark.parametrize(
    ("edits", "score", "words"),
    [
        ([WRONG_MATRIX, WRONG_VECTOR], 3, "follow-through"),
        ([WRONG_VECTOR, ("load(N + 30, f)", "load(f=lambda x: f(x), N=N + 30)")], 3, "follow-"),
        ([WRONG_MATRIX, ("return np.linalg", "return 2 * np.linalg")], 0.75, "also fails"),
        ([WRONG_MATRIX, ("stiffness(N + 30)", "stiffness(N + 30, 2) / 2")], None, "Only the real"),
    ],
)
def test_follow_through_comes_from_the_table(kit, run, right, edits, score, words):
    write(kit, right, *edits)
    solve = json.loads(run(kit / "selfcheck.py", "Part 3", "--json").stdout)["items"][0]
    assert solve["score"] == score
    assert words in solve["feedback"]


def test_a_notebook_beside_the_starter_is_found_among_clutter(kit, run, right):
    (kit / "work.ipynb").write_text(notebook(right), "utf-8")
    for clutter in ("env/lib/solution.py", "env/pyvenv.cfg", ".git/solution.py"):
        (kit / clutter).parent.mkdir(parents=True, exist_ok=True)
        write(kit, right, WRONG_MATRIX, name=clutter)
    with zipfile.ZipFile(kit / "handed in.zip", "w") as archive:
        archive.writestr("solution.py", right.replace(*WRONG_MATRIX))
    with (kit / "big.npy").open("wb") as file:
        file.truncate(300 * 2**20)
    (kit / "numbers.py").write_text("raise SystemExit('a file of the student was imported')")
    done = run("selfcheck.py", "--json", cwd=kit)
    assert (done.returncode, json.loads(done.stdout)["files"]) == (0, ["work.ipynb"])


def test_one_of_two_versions_can_be_named(kit, run, right):
    write(kit, right, name="first.py")
    write(kit, right, WRONG_VECTOR, name="second.py")
    done = run(kit / "selfcheck.py")
    assert done.returncode == 2
    assert "python selfcheck.py FILE" in done.stderr
    assert run(kit / "selfcheck.py", "Q2", "first.py").returncode == 0
    assert run(kit / "selfcheck.py", "Q2", kit / "second.py").returncode == 1


def test_an_unknown_question_is_refused(kit, run):
    done = run(kit / "selfcheck.py", "Q9")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.endswith("or one of Q1, Q2, Part3.\n")


def test_a_cp1252_console_shows_what_it_can(kit, run, right):
    write(kit, right, ("    return np.array", "    raise ValueError('é ∂')\n    return np.array"))
    done = run(kit / "selfcheck.py", "Q2", PYTHONIOENCODING="cp1252")
    assert (done.returncode, done.stderr) == (1, "")
    assert "ValueError: é \\u2202" in done.stdout


def test_advice_on_the_instructors_options_is_left_out(kit, run, right):
    write(kit, right, ("    return np.array", "    import not_installed\n    return np.array"))
    done = run(kit / "selfcheck.py", "Q2")
    assert "not_installed" in done.stdout
    assert "--python" not in done.stdout


CONSOLE = """
import pathlib, runpy, sys
kit = pathlib.Path(sys.argv[1])
sys.ps1, sys.argv, path = ">>> ", ["ipykernel_launcher.py", "-f", "kernel.json"], sys.path[:]
for _ in range(2):
    script = kit / "selfcheck.py"
    exec(script.read_text("utf-8"), {"__name__": "__main__", "__file__": str(script)})
    (kit / "solution.py").write_bytes((kit.parent / "fixed").read_bytes())
assert sys.path == path and not [name for name in sys.modules if "selfcheck" in name]
print("still here")
"""


def test_a_console_sees_the_edits_between_two_runs(kit, run, right):
    write(kit.parent, right, name="fixed")
    done = run("-c", CONSOLE, kit)
    assert (done.returncode, done.stderr) == (0, "")
    totals = [line[:17] for line in done.stdout.splitlines() if line.startswith("Self-check")]
    assert totals == ["Self-check  0 / 8", "Self-check  8 / 8"]
    assert done.stdout.endswith("still here\n")


def test_pytest_shows_each_item_with_its_feedback(kit, run, right):
    write(kit, right, WRONG_MATRIX)
    done = run("-m", "pytest", "-v", packages=["pytest"], cwd=kit)
    assert "1 failed, 3 passed, 1 skipped" in done.stdout
    assert "test_item[Q1 stiffness] FAILED" in done.stdout
    assert "Try:  stiffness(2)" in done.stdout


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (
            lambda k: (k / "_selfcheck/compare/runs.py").write_text("x ="),
            "runs.py has been changed",
        ),
        (lambda k: (k / "_selfcheck/cases.json.gz").write_bytes(b""), "gz has been changed"),
        (lambda k: (k / "_selfcheck/calls.json.gz").unlink(), "calls.json.gz is missing"),
        (lambda k: (k / "_selfcheck/checksums.json").write_text("[1]"), "unreadable"),
        (lambda k: shutil.rmtree(k / "_selfcheck"), "missing"),
    ],
)
def test_a_damaged_kit_says_so(kit, run, damage, words):
    damage(kit)
    done = run(kit / "selfcheck.py")
    assert done.returncode == 2
    assert words in done.stderr
    assert "again from your course's template" in done.stderr


def test_another_kits_script_is_refused(kit, run, released):
    shutil.copy(released("helmholtz") / "selfcheck.py", kit)
    done = run(kit / "selfcheck.py")
    assert done.returncode == 2
    assert "do not belong together" in done.stderr


def test_windows_line_ends_are_not_damage(kit, run, right):
    write(kit, right)
    for path in (*kit.rglob("*.py"), *kit.rglob("*.json")):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert run(kit / "selfcheck.py").returncode == 0
