"""A results folder over its life: regrades, decisions, appeals, interruptions."""

import csv
import json
import random
import shutil
import subprocess
import time

import kinds
import pytest
import samples
from commands import COMMAND, femgrade, marks, processes_in, result
from filelock import FileLock
from small_course import edit, outputs
from support import ROOT

from grader import GraderError, Limits, export, grade, replay

EXAMPLES = ROOT / "examples/detools/cohort"
WRONG_K = kinds.RIGHT.replace("return K/h", "return K")


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    shutil.copytree(samples.folder("detools").path, root / "course")
    (root / "work").mkdir()
    renamed = kinds.RIGHT.replace(kinds.Q7, "load_vector")
    renamed += f"\ndef {kinds.Q7}(N):\n    import absent\n"
    for student, text in {"00123": kinds.RIGHT, "O'Neil, Zoë": WRONG_K, "s003": renamed}.items():
        (root / "work" / f"{student}.py").write_text(text, "utf-8")
    grade(root / "course", root / "work", out=root / "out", seed=0, hints=False)
    return root


@pytest.fixture
def root(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "copy")


def regrade(root, **options):
    """Hints come in a step of their own, which tests/repair stops and resumes."""
    return grade(root / "course", root / "work", out=root / "out", hints=False, **options)


def decide(out, *rows):
    with (out / "decisions.csv").open("w", encoding="utf-8", newline="") as file:
        sheet = csv.DictWriter(file, ["student", "item", "mark", "reason", "use"])
        sheet.writeheader()
        sheet.writerows(rows)


def test_an_unchanged_cohort_is_not_run_again(root):
    before = outputs(root / "out")
    cohort = regrade(root)
    assert (cohort.marked, cohort.moved, outputs(root / "out")) == (0, [], before)
    assert {s: row["total"] for s, row in marks(root / "out").items()} == {
        "00123": "40",
        "O'Neil, Zoë": "38.5",
        "s003": "37",
    }
    assert regrade(root, fresh=True).marked == 3


def test_a_new_submission_moves_only_its_own_mark(root):
    (root / "work/00123.py").write_text(WRONG_K, "utf-8")
    cohort = regrade(root)
    [move] = cohort.moved
    assert (cohort.marked, move.student, move.before, move.after) == (1, "00123", 40, 38.5)
    assert move.why == "the submission changed (AssembleMatrix_K 2 -> 0.5)"


def test_a_changed_question_moves_its_marks(root):
    edit(root / "course/scheme.py", "Matrix_K, marks=2", "Matrix_K, marks=4")
    edit(root / "course/scheme.py", "total=40", "total=42")
    cohort = regrade(root)
    assert [r.score for r in cohort.results] == [42, 39, 39]
    assert [move.why.partition(" (")[0] for move in cohort.moved] == [
        "the scheme or its cases changed"
    ] * 3


def test_options_are_remembered(root):
    assert regrade(root, seed=5, limits=Limits(time=20)).marked == 3
    again = regrade(root)
    assert (again.marked, again.about["Seed"], again.about["Limits"]) == (0, "5", "time=20")


def test_decisions_survive_and_an_override_of_changed_work_is_flagged(root):
    override = {"student": "00123", "item": "HeatEqFEM", "mark": 0, "reason": "Copied."}
    decide(root / "out", override, {"student": "s003", "item": kinds.Q7, "use": "load_vector"})
    cohort = regrade(root)
    assert [(r.score, r.needs_review) for r in cohort.results[::2]] == [(35, False), (40, False)]
    assert cohort.marked == 1
    assert "Copied." in (root / "out/feedback/00123.html").read_text("utf-8")
    (root / "work/00123.py").write_text(kinds.RIGHT + "# again", "utf-8")
    changed = regrade(root).results[0]
    assert (changed.score, changed.needs_review) == (35, True)


def test_a_faulty_decision_changes_nothing(root):
    before = outputs(root / "out")
    decide(root / "out", {"student": "00123", "item": "HeatEqFEM", "mark": 6, "reason": "x"})
    with pytest.raises(GraderError, match=r"[Rr]ow 2"):
        regrade(root)
    assert outputs(root / "out") == before


def test_export_takes_up_marks_entered_since_the_run(root):
    decide(root / "out", {"student": "s003", "item": kinds.Q7, "mark": 2.5, "reason": "Renamed."})
    assert export(root / "out", to="xlsx", out=root / "upload").files
    assert marks(root / "out")["s003"]["total"] == "39.5"


def test_a_student_who_left_the_download_is_named_and_leaves_no_report(root):
    (root / "work/s003.py").unlink()
    assert regrade(root).gone == ["s003"]
    assert not (root / "out/results/s003.json").exists()


def test_a_moved_deadline_lifts_its_penalty_without_running_anything(root):
    folder = root / "download/1-9 - Student One - Oct 3, 2026 915 PM"
    folder.mkdir(parents=True)
    (folder / "DEtools.py").write_text(kinds.RIGHT, "utf-8")

    def run(**options):
        cohort = grade("detools", root / "download", out=root / "late", seed=0, **options)
        return cohort.results[0].score, cohort.marked

    assert run(deadline="2026-10-02 12:00", late="5%/day", timezone="Europe/London") == (36, 1)
    assert run() == (36, 0)
    assert run(deadline="2026-10-04 12:00") == (40, 0)


def test_an_appeal_replays_the_stored_cases(root):
    moved = {"submissions": root / "work", "assignment": root / "course"}
    edit(root / "course/scheme.py", "st.integers(2, 30)", "st.integers(2, 3)")
    stored, again = replay(root / "out", "O'Neil", **moved)
    assert (again.score, again.item("AssembleMatrix_K").cases) == (stored.score, 25)
    (root / "work/s003.py").write_text(kinds.RIGHT, "utf-8")
    with pytest.raises(GraderError, match="no longer holds"):
        replay(root / "out", "s003", **moved)


def test_two_runs_do_not_mix(root):
    with FileLock(root / "out/.lock"), pytest.raises(GraderError, match="Another run"):
        regrade(root)


def test_a_folder_of_a_later_format_or_of_other_work_is_refused(root):
    with pytest.raises(GraderError, match="results of course"):
        grade("detools", root / "work", out=root / "out")
    edit(root / "out/run.json", '"format": 2', '"format": 3')
    with pytest.raises(GraderError, match="later femgrade"):
        regrade(root)
    (root / "out/run.json").unlink()
    with pytest.raises(GraderError, match="not from a run"):
        regrade(root)


def test_a_reference_that_raises_is_nobodys_zero(root):
    before = outputs(root / "out")
    edit(root / "course/DEtools.py", "2, -1) / h", "2, -1) / hh")
    with pytest.raises(GraderError, match=r"NameError.*DEtools\.py, line"):
        regrade(root)
    assert outputs(root / "out") == before


def test_a_full_disk_is_the_graders_error_and_the_next_run_resumes(root, monkeypatch):
    def full(source, target):
        if "feedback" in str(target):
            raise OSError(28, "No space left on device")
        shutil.move(source, target)

    (root / "work/00123.py").write_text(WRONG_K, "utf-8")
    with monkeypatch.context() as patch, pytest.raises(GraderError, match="No space"):
        patch.setattr("os.replace", full)
        regrade(root)
    assert not (root / "out/marks.csv").exists()
    with pytest.raises(GraderError, match="did not finish"):
        export(root / "out", to="xlsx", out=root / "upload")
    assert [(move.student, move.after) for move in regrade(root).moved] == [("00123", 38.5)]


def test_any_number_of_jobs_gives_the_same_results_as_check(tmp_path):
    for jobs in (1, 3):
        femgrade(
            "grade", "detools", EXAMPLES, "--out", tmp_path / str(jobs), "--jobs", jobs, "--seed", 0
        )
    assert outputs(tmp_path / "1") == outputs(tmp_path / "3")
    [work] = EXAMPLES.glob("s003*")
    checked = femgrade("check", "detools", work, "--json", code=1)
    assert json.loads(checked.stdout) == result(tmp_path / "1", "s003")


def test_killed_at_random_moments_it_ends_as_an_unbroken_run(root, monkeypatch):
    decide(root / "out", {"student": "s003", "item": kinds.Q7, "mark": 2, "reason": "Renamed."})
    regrade(root)
    (root / "work/00123.py").write_text(WRONG_K, "utf-8")
    for number in range(40):
        (root / f"work/t{number}.py").write_text(f"{(kinds.RIGHT, WRONG_K)[number % 2]}# {number}")
    unbroken = shutil.copytree(root / "out", root / "unbroken")
    grade(root / "course", root / "work", out=unbroken, hints=False)

    (root / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(root / "tmp"))
    out, chance, interrupted = root / "out", random.Random(1), 0
    for reports in sorted(chance.sample(range(4, 36), 5)):
        words = [*COMMAND, "grade", root / "course", root / "work", "--out", out, "--no-hints"]
        with subprocess.Popen(words, stdout=subprocess.DEVNULL) as run:
            while run.poll() is None and len(list(out.glob("results/*"))) < reports:
                time.sleep(0.002)
            time.sleep(chance.uniform(0, 0.01))
            run.kill()
        if not (out / "marks.csv").exists():
            interrupted += 1
        for path in out.glob("results/*.json"):
            assert path.read_bytes() == (unbroken / "results" / path.name).read_bytes()
    regrade(root)
    assert interrupted >= 3
    assert outputs(out) == outputs(unbroken)
    assert (out / "decisions.csv").read_bytes() == (unbroken / "decisions.csv").read_bytes()
    assert marks(out)["s003"]["total"] == "39"
    assert processes_in(root / "tmp") == []
