"""Changes through the desk's forms, beside other people and programs."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from commands import marks, result
from desk.course import regrade
from openpyxl import load_workbook
from platforms.invented import pack
from small_course import RIGHT, WRONG, decisions, edit
from small_course import decide as type_in

from grader import GraderError, Result, SchemeError, Written, decide, export, grade
from grader.cohort.deciding import Decider
from grader.engine.planning import make_plan
from grader.scheme.folder import AssignmentFolder

pytestmark = pytest.mark.usefixtures("shared_sandboxes")


def essay(out, student):
    Decider(out).publish()
    return Result.from_json(result(out, student)).item("essay")


def test_a_change_is_on_disk_with_who_and_when_before_the_page_says_so(ann, out):
    page = ann.at("s001").send("lines", letter="a").send("lines", letter="c")
    assert "Saved s001, essay" in page.text
    logged = json.loads((out / "decisions.log").read_text().splitlines()[-1])
    assert (logged["by"], logged["cells"]["rubric_lines"], logged["at"][4]) == ("Ann", "a c", "-")
    # The desk has not published, as if it had been killed.
    assert marks(out)["s001"]["Q2"] == ""
    assert essay(out, "s001").score == 1.5
    assert "Ann, " in ann.open("/history").text


def test_lines_and_line_comments_survive_hand_edits_and_regrades_and_reach_the_student(ann, out):
    opened = (out / "decisions.csv").read_bytes()
    ann.at("s001").send("new-line", marks="0,25", words="=A <good> start").send("lines", letter="d")
    page = ann.at("s003").send("line-", cell="2", line="2", words="Why 2?")
    assert '<p class="remark">Why 2?</p>' in page.html
    (out / "decisions.csv").write_bytes(opened)
    type_in(out, "s002", "essay", rubric_lines="A, c", line_comments="solution.py, line 1: Good.")
    regrade(out, fresh=True)
    (out / "decisions.log").unlink()
    regrade(out)
    assert [row["rubric_mark"] for row in decisions(out) if row["rubric_lines"]] == ["0.25", "1.5"]
    assert "=A &lt;good&gt; start (+0.25)" in (out / "feedback/s001.html").read_text()
    assert essay(out, "s002").comment == "solution.py, line 1: Good."
    assert "cell 2, line 2: Why 2?\n&gt; return 2 * x" in (out / "feedback/s003.html").read_text()
    ann.at("s004", "").send("line-", line="1", words="One b.")
    [book] = export(out, to="xlsx", out=out.parent / "upload", force=True).files
    feedback = "".join(row[-1] or "" for row in load_workbook(book)["Items"].values)
    assert all(words in feedback for words in ("line 2: Why 2?", "line 1: One b.", "(+0.25)"))
    assert "Why 2?" not in ann.at("s003").send("remarks", remove="0").html.split("<footer")[0]


def test_a_line_changes_for_everybody_and_removing_it_can_be_undone(ann, out):
    for student in ("s001", "s002"):
        decide(out, student, "essay", rubric_lines="b")
    decide(out, "s003", "essay", rubric_lines="b", mark=0)
    page = ann.at("s004", edit="yes").send("rubric-b", marks="0.5", words="A start")
    assert [essay(out, student).score for student in ("s001", "s002", "s003")] == [0.5, 0.5, 0]
    assert essay(out, "s003").override["reason"] == "A start"
    page = page.send("rubric-b", remove="yes")
    assert (essay(out, "s001").score, "1 of 5 marked" in page.text) == (None, True)
    page.undo().undo()
    assert essay(out, "s001").override["reason"] == "Half of it (+1)"


def test_an_edit_of_the_schemes_rubric_keeps_cases_letters_and_marks(ann, out):
    scheme, cases = out.parent / "lab/scheme.py", json.loads((out / "cases.json").read_text())
    for student, letters in (("s001", "a"), ("s002", "b"), ("s003", "a c")):
        decide(out, student, "essay", rubric_lines=letters)
    ann.at("s001", edit="yes").send("rubric-b", marks="0.75")
    edit(scheme, '"Complete": 2, "Half of it": 1', '"Half of it": 1, "All there": 2')
    regrade(out)
    assert essay(out, "s001").override["reason"] == "All there (+2)"
    edit(scheme, '2, "No units": -0.5', '1.75, "New": 0')
    cohort = regrade(out)
    assert [r.item("essay").score for r in cohort.results[:3]] == [1.75, 0.75, 1.25]
    assert not any(r.needs_review for r in cohort.results[:3])
    assert json.loads((out / "cases.json").read_text())["checks"][0] == cases["checks"][0]
    assert not make_plan(AssignmentFolder(scheme.parent), 0, public=True).items[2].rubric


@pytest.mark.parametrize("rubric", [["a"], {"a": 3}, {"": 1}, {"a": "1"}, {"a": float("nan")}])
def test_a_faulty_rubric_is_refused(rubric):
    with pytest.raises(SchemeError, match="rubric"):
        Written("essay", marks=2, rubric=rubric)


def test_bad_input_is_explained_and_changes_nothing(ann, out):
    logged, page = (out / "decisions.log").read_bytes(), ann.at("s001", tab="code")
    for form, typed, cause in (
        ("mark", {"mark": "3"}, "above the maximum"),
        ("mark", {"mark": "two"}, "not a number"),
        ("lines", {"letter": "z"}, "has no line 'z'"),
        ("new-line", {"marks": "5", "words": "Much"}, "at most 2"),
        ("new-line", {"marks": "1", "words": " "}, "needs a description"),
        ("line-", {"line": "99", "words": "Hm"}, "no such line"),
    ):
        refusal = page.send(form, **typed)
        assert (refusal.status, cause in refusal.text) == (400, True), refusal.text
    assert "Give a reason" in ann.at("s002", "double").send("mark", mark="8").text
    with pytest.raises(GraderError, match="names no line"):
        decide(out, "s001", "essay", line_comments="Good.")
    assert (out / "decisions.log").read_bytes() == logged


def test_a_conflict_is_shown_and_only_a_person_resolves_it(ann, bob, out):
    hers, his = ann.at("s001"), bob.at("s001")
    assert "Ann has this answer open" in his.text
    hers.send("mark", mark="0.5")
    assert his.send("comment", comment="Tidy.").status == 200
    conflict = his.send("lines", letter="a")
    assert (conflict.status, "(by Ann, " in conflict.text) == (409, True)
    assert essay(out, "s001").score == 0.5
    conflict.send("insist")
    assert essay(out, "s001").score == 2
    assert "was not undone" in ann.at("s001").undo().text

    hers, his = ann.at("s001", edit="yes"), bob.at("s001", edit="yes")
    hers.send("rubric-a", words="Whole")
    assert "now reads: Whole (+2)" in his.send("rubric-a", marks="1").text


def test_a_hand_edit_or_new_work_meanwhile_is_a_conflict(ann, out):
    first, second = ann.at("s001"), ann.at("s002")
    type_in(out, "s001", "essay", mark="1")
    assert "(in decisions.csv). It now has mark: 1." in first.send("lines", letter="a").text
    pack(out.parent / "work", {"s002/solution.py": RIGHT})
    regrade(out)
    assert second.send("lines", letter="a").status == 409


def test_two_marks_from_a_stale_sheet_are_shown_and_can_be_fixed(ann, out):
    opened = (out / "decisions.csv").read_bytes()
    ann.at("s001").send("lines", letter="a")
    (out / "decisions.csv").write_bytes(opened)
    type_in(out, "s001", "essay", mark="1")
    type_in(out, "s001", "double", mark="99", reason="A slip of the finger.")
    assert "faulty rows for 1 student" in ann.open("/").text
    assert "contradicts row" in ann.at("s001").text
    ann.at("s001").send("mark", mark="1.5")
    ann.at("s001", "double").send("mark", mark="")
    assert essay(out, "s001").score == 1.5


def test_people_at_once_take_different_students_and_lose_nothing(ann, bob, out):
    ann.open("/next", item="essay")
    assert "s002 2 of 5" in bob.open("/next", item="essay").text

    def work(person, students):
        return [person.at(student).send("lines", letter="b").status for student in students]

    with ThreadPoolExecutor() as pool:
        hers, his = pool.submit(work, ann, ["s001", "s003"]), pool.submit(work, bob, ["s002"])
        regrade(out, fresh=True, progress=lambda done, _: done == 5 and work_in_a_run(bob, his))
    assert hers.result() + his.result() == [200] * 3
    assert [essay(out, f"s00{n}").score for n in range(1, 6)] == [1, 1, 1, 2, None]


def work_in_a_run(person, earlier):
    earlier.result()
    assert "is under way" in person.at("s004").send("lines", letter="a").text


def test_a_group_is_settled_and_undone_in_one_action(ann, out):
    page = ann.open("/queue")
    assert page.send("group", outcome="zero").status == 400
    page = page.send("group", outcome="zero", words="The name is wrong.")
    assert "No review is open" in page.text
    assert [result(out, student)["score"] for student in ("s004", "s005")] == [0, 0]
    assert "2 students" in page.undo().text.partition("Undone")[0]
    assert [result(out, student)["score"] for student in ("s004", "s005")] == [8, 8]


def test_undoing_a_confirmation_opens_the_review_again(ann, out):
    decide(out, "s001", "essay", mark=2)
    pack(out.parent / "work", {"s001/solution.py": RIGHT + "# again"})
    regrade(out)
    page = ann.at("s001").send("settle", settled="yes")
    assert not result(out, "s001")["needs_review"]
    assert "The work has changed" in page.undo().text


def test_choosing_a_file_or_function_marks_the_student_again_at_once(ann, out):
    guesses = "def one(x):\n    return 3 * x\n\n\ndef two(x):\n    return x + 9\n"
    half = RIGHT[RIGHT.index("def half") :]
    work = {"s006/a.py": RIGHT, "s006/b.py": WRONG, "s007.py": f"{half}\n\n{guesses}"}
    pack(out.parent / "work", work)
    regrade(out)
    assert "Mark a.py 8 / 8 Mark b.py 2 / 8" in ann.open("/queue").text
    assert "s006 6 of 7 2 / 10" in ann.at("s006", "").send("/choose", candidate="1").text
    page = ann.at("s007", "double")
    assert "Mark one 2 / 8 Mark two 2 / 8" in page.text
    page = page.send("/choose", candidate="0")
    assert (result(out, "s007")["score"], "Mark two" in ann.open("/queue").text) == (2, False)
    assert "Mark two 2 / 8" in page.undo().text


def test_an_extension_lifts_a_penalty_and_the_export_waits_for_the_rest(ann, out):
    regrade(out, deadline="2026-10-03 22:00", late="1/day", timezone="UTC")
    page = ann.at("s001", "").send("submitted_at", submitted_at="2026-10-05 09:00")
    assert "Penalty −2" in page.text
    page = page.send("extension", extension="2026-10-06")
    assert "Penalty −" not in page.text
    assert "not finished" in ann.open("/export").send("/export", platform="xlsx").text
    export(out, to="xlsx", out=out.parent / "upload", force=True)
    assert "Penalty −2" in page.undo().text


def test_a_file_of_no_student_waits_in_the_queue(out, ann):
    home = pack(
        out.parent / "moodle", {"S One_1_assignsubmission_file/a.py": RIGHT, "mail.py": RIGHT}
    )
    [stray] = grade(out.parent / "lab", home, out=out).strays
    page = ann.open("/queue")
    assert stray in page.text
    page = page.send("/stray", number="0")
    assert "No review is open" in page.text
    assert grade(out.parent / "lab", home, out=out).strays == []
    assert "It is nobody's work" in page.undo().text
    with pytest.raises(GraderError, match="can only be settled"):
        decide(out, stray, mark=1)
