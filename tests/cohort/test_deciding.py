"""``grader.decide``, alone and beside other programs and people."""

import multiprocessing
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
from commands import marks, result
from platforms.invented import pack
from small_course import RIGHT, WRONG, decisions, outputs, write_assignment
from small_course import decide as type_in

from grader import GraderError, decide, export, grade
from grader.cohort.deciding import Decider
from grader.cohort.publishing import Publisher

pytestmark = pytest.mark.usefixtures("shared_sandboxes")


def regrade(out, **options):
    return grade(out.parent / "lab", out.parent / "work", out=out, **options)


@pytest.fixture
def out(tmp_path):
    write_assignment(tmp_path / "lab")
    work = {"s001.py": RIGHT, "s002.py": WRONG, "s003.py": RIGHT.replace("double", "mine")}
    pack(tmp_path / "work", work)
    regrade(tmp_path / "out", seed=0)
    return tmp_path / "out"


def essays(out):
    return {student: row["Q2"] for student, row in marks(out).items()}


def test_a_decision_reaches_every_output_and_survives_a_regrade(out):
    comment = '=1+1, "why"\nnot?'
    decided = decide(out, "S001", "Essay", mark=1.125, comment=comment)
    assert (decided.score, decided.item("essay").comment) == (9.125, comment)
    assert result(out, "s001") == decided.to_json()
    assert marks(out)["s001"]["total"] == "9.125"
    assert all(
        "9.125" in (out / page).read_text("utf-8") for page in ("index.html", "feedback/s001.html")
    )
    assert decisions(out)[0]["comment"] == f"'{comment}"
    before = outputs(out)
    assert (regrade(out, fresh=True).moved, outputs(out)) == ([], before)


def test_what_is_left_out_stays_and_none_clears(out):
    before = outputs(out)
    decide(out, "s002", "double", mark=6, reason="A slip in the notes.")
    assert decide(out, "s002", "double", comment="See me.").item("double").score == 6
    assert decide(out, "s002", mark=7, reason="Overall.").score == 7
    decide(out, "s002", "", mark=None)
    decide(out, "s002", "double", mark=None, comment=None)
    assert outputs(out) == before
    assert not any(row["reason"] for row in decisions(out))


def test_settling_naming_and_extending(out):
    regrade(out, deadline="2026-10-03 22:00", late="1/day", timezone="UTC")
    assert decide(out, "s001", settled=True).settled
    assert decide(out, "s001", settled=False).needs_review
    assert decide(out, "s001", "essay", submitted_at="2026-10-05 09:00").penalty == 2
    assert decide(out, "s001", "essay", extension="1 day").penalty == 1
    assert decide(out, "s001", extension="waived").penalty == 0
    assert decide(out, "s003", "double", use="mine").score == 8
    assert marks(out)["s003"]["total"] == "8"
    assert regrade(out).moved == []


def test_named_work_that_cannot_be_marked_now_waits_for_a_run(out):
    shutil.rmtree(out.parent / "work")
    assert "has not been marked yet" in decide(out, "s003", "double", use="mine").review_reasons[0]
    with pytest.raises(GraderError, match="grade` again first"):
        export(out, to="xlsx", out=out.parent / "upload", force=True)


def test_only_a_mark_confirms_a_mark_for_changed_work(out):
    decide(out, "s001", "essay", mark=2)
    pack(out.parent / "work", {"s001.py": RIGHT + "# again"})
    regrade(out)
    assert decide(out, "s001", "essay", comment="Good.").needs_review
    assert not decide(out, "s001", "essay", mark=2).needs_review


def test_a_faulty_decision_is_refused_and_changes_nothing(out):
    before = outputs(out), decisions(out)
    for student, item, given, cause in (
        ("s01", "essay", {"mark": 1}, "no student 's01'.*closest"),
        ("s001", "esay", {"mark": 1}, "no item 'esay'.*'essay'"),
        ("s001", "essay", {}, "nothing to decide"),
        ("s001", "essay", {"mark": 2.5}, "above the maximum"),
        ("s001", "essay", {"mark": -1}, "negative"),
        *(("s001", "essay", {"mark": m}, "must be a number") for m in (float("nan"), True, "1")),
        ("s001", "double", {"mark": 1}, "overrides an automatic 8"),
        ("s001", None, {"mark": 1}, "needs a reason"),
        ("s001", None, {"comment": 5}, "must be text"),
        ("s001", None, {"settled": "no"}, "True or False"),
        ("s001", None, {"extension": "soon"}, "An extension reads"),
        ("s001", "double", {"use": "a b"}, "not a function's name"),
    ):
        with pytest.raises(GraderError, match=cause):
            decide(out, student, item, **given)
    with pytest.raises(GraderError, match="not a results folder"):
        decide(out / "absent", "s001", comment="a")
    assert (outputs(out), decisions(out)) == before
    assert not (out / "decisions.log").exists()


def test_a_faulty_row_loses_no_decision_and_can_be_fixed_by_one(out):
    type_in(out, "s002", "essay", mark=9)
    with pytest.raises(GraderError, match=r"(?s)decision is recorded.*above the maximum"):
        decide(out, "s001", "essay", mark=1)
    decide(out, "s002", "essay", mark=2)
    assert essays(out) == {"s001": "1", "s002": "2", "s003": ""}


def test_threads_and_processes_at_once_lose_nothing(out):
    subjects = [
        (s, item) for s in ("s001", "s002", "s003") for item in ("", "double", "half", "essay")
    ]
    calls = [partial(decide, out, *subject, comment=f"On {subject}") for subject in subjects]
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as process, ThreadPoolExecutor(4) as threads:
        process.submit(calls.pop()).result()
        running = [(process, threads)[n % 2].submit(call) for n, call in enumerate(calls)]
        for future in running:
            future.result()
    rows = {(row["student"], row["item"]): row["comment"] for row in decisions(out)}
    assert rows == {subject: f"On {subject}" for subject in subjects}
    before = outputs(out)
    regrade(out, fresh=True)
    assert outputs(out) == before


def test_decisions_during_a_run_are_published_at_its_end(out):
    def meanwhile(done, count):
        if done == 0:
            decide(out, "s001", "essay", mark=1)
            assert not (out / "marks.csv").exists()
        if done == count:
            decide(out, "s002", "essay", mark=2)
            type_in(out, "s003", "essay", mark=0)

    regrade(out, fresh=True, progress=meanwhile)
    assert essays(out) == {"s001": "1", "s002": "2", "s003": "0"}
    assert result(out, "s001")["score"] == 9


def test_saving_an_older_copy_of_the_sheet_loses_nothing(out):
    sheet = out / "decisions.csv"
    decide(out, "s001", "essay", mark=0.5)
    opened = sheet.read_bytes()
    decide(out, "s001", "essay", mark=1)
    decide(out, "s002", comment="Late news.")
    sheet.write_bytes(opened)
    type_in(out, "s003", "essay", mark=2)
    assert regrade(out).results[1].comment == "Late news."
    assert essays(out) == {"s001": "1", "s002": "", "s003": "2"}
    # In a copy that is up to date, a person can undo a decision.
    type_in(out, "s001", "essay", mark="")
    regrade(out)
    assert essays(out)["s001"] == ""


def test_two_marks_given_at_once_are_both_kept_for_a_person(out):
    opened = (out / "decisions.csv").read_bytes()
    decide(out, "s001", "essay", mark=1)
    (out / "decisions.csv").write_bytes(opened)
    type_in(out, "s001", "essay", mark=2)
    with pytest.raises(GraderError, match="contradicts row 2"):
        regrade(out)
    assert [row["mark"] for row in decisions(out) if row["student"] == "s001"] == ["2", "1"]
    assert decide(out, "s001", "essay", mark=1.5).score == 9.5


def test_a_save_while_the_sheet_is_being_updated_is_kept(out, monkeypatch):
    saves, is_written = [partial(type_in, out, "s002", "essay", mark=2)], Publisher.is_written

    def interrupted(self, final):
        while saves:
            saves.pop()()
        return is_written(self, final)

    monkeypatch.setattr(Publisher, "is_written", interrupted)
    decide(out, "s001", "essay", mark=1)
    assert essays(out) == {"s001": "1", "s002": "2", "s003": ""}


def test_the_quick_step_is_durable_and_writes_only_one_students_files(out):
    before, sheet = outputs(out), decisions(out)
    Decider(out).decide("s001", "essay", {"mark": 1})
    changed = {name for name, content in outputs(out).items() if content != before[name]}
    assert {name.replace("\\", "/") for name in changed} == {
        "feedback/s001.html",
        "results/s001.json",
    }
    assert decisions(out) == sheet
    with (out / "decisions.log").open("ab") as journal:
        journal.write(b'{"revision": 2, "stud')  # as a crash leaves it
    Decider(out).decide("s002", "essay", {"mark": 2})
    Decider(out).publish()
    assert essays(out) == {"s001": "1", "s002": "2", "s003": ""}
