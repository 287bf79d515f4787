import csv
import io
from contextlib import nullcontext
from dataclasses import replace

import pytest

from grader.decisions.file import DecisionsFile
from grader.decisions.rows import Register
from grader.decisions.student_ids import StudentIds
from grader.decisions.subjects import Subject
from grader.decisions.to_do import updated_rows
from grader.errors import GraderError
from grader.lateness.policy import Extension
from grader.model.messages import Message
from grader.model.result import Item, Result

ITEMS = {"solve": 4, "Essay": 2.5, "": 6.5}
HEADER = "student,item,mark,reason,comment,settled,use,extension\n"


def automatic(student, score=1, item_review=None, **fields):
    solve = {"name": "solve", "kind": "function", "score": score, "status": "failed"}
    essay = {"name": "Essay", "kind": "written", "score": None, "status": "unmarked"}
    items = [
        Item(question="Q1", max_score=4, reason="Wrong.", review=item_review, **solve),
        Item(
            question="Q2", max_score=2.5, reason="Discuss the rate. A person marks this.", **essay
        ),
    ]
    return Result(assignment="a", student=student, items=items, **fields)


class Folder:
    """Runs of the grader on one results folder, with a person's edits between them."""

    def __init__(self, path):
        self.path, self.seen = path, {}

    def file(self, students=("s001", "s002")):
        register = Register(
            ids=StudentIds(students, {}),
            maxima=ITEMS,
            seen_work=self.seen,
            seen_maxima=ITEMS,
            written={"Essay": "Discuss the rate."},
        )
        return DecisionsFile(self.path, register, nullcontext)

    def read(self, students=("s001", "s002")):
        return self.file(students).read()

    def update(self, file, results, work):
        decisions = file.read()
        assert file.save(decisions, updated_rows(decisions, results, work))
        return decisions.apply(results[0], work=work[results[0].student])

    def grade(self, *results, work="first"):
        digests = {result.student: work for result in results}
        decided = self.update(self.file(digests), results, digests)
        self.seen = digests
        # Writing the file must change no outcome, and leave nothing more to write.
        written = self.path.read_bytes()
        assert self.update(self.file(digests), results, digests) == decided
        assert self.path.read_bytes() == written
        return decided

    def write(self, text):
        self.path.write_text(text, encoding="utf-8")

    def rows(self):
        return list(csv.DictReader(io.StringIO(self.path.read_bytes().decode("utf-8-sig"))))

    def edit(self, index=None, /, **cells):
        """Change a row, or add one."""
        rows = self.rows()
        header = list(dict.fromkeys([*rows[0], *cells]))
        if index is None:
            rows.append(cells)
        else:
            rows[index] |= cells
        with self.path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, header)
            writer.writeheader()
            writer.writerows(rows)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "decisions.csv")


def test_a_row_waits_for_each_unmarked_item_and_open_review(folder):
    doubtful = automatic("s001", item_review="Another name.", review=["Two files."], name="Zoë")
    assert folder.grade(doubtful, automatic("s002", handed_in=False)) == doubtful
    assert folder.path.read_bytes().startswith(
        b"\xef\xbb\xbfstudent,name,item,to_do,automatic,out_of,"
        b"mark,reason,comment,settled,use,extension,submitted_at,version,"
        b"rubric_lines,rubric_mark,line_comments\r\n"
    )
    assert [list(row.values())[:7] for row in folder.rows()] == [
        ["s001", "Zoë", "", "Two files.", "1", "6.5", ""],
        ["s001", "Zoë", "solve", "Another name.", "1", "4", ""],
        ["s001", "Zoë", "Essay", "Enter a mark.", "", "2.5", ""],
    ]
    assert all(row["version"].isalpha() for row in folder.rows())


ESSAY = "wktfqpknfkqjgtfqbcphzsn"


@pytest.mark.parametrize("version", ["vktfqpknfkqjgtfqbrgtfqb", ESSAY])
def test_the_stored_forms_of_a_version_do_not_change(folder, version):
    """Were they to, every mark in every existing file would need confirming."""
    folder.write(f"student,item,mark,version\ns001,Essay,2,{version}\n")
    assert not folder.grade(automatic("s001")).needs_review
    assert folder.rows()[0]["version"] == ESSAY


@pytest.mark.parametrize(("mark", "status"), [(0, "failed"), (2.5, "passed")])
def test_a_written_mark_survives_regrading(folder, mark, status):
    assert folder.grade(automatic("s001")).item("Essay").score is None
    folder.edit(0, mark=mark, comment="Say why,\nplease.")
    for _ in range(2):
        result = folder.grade(automatic("s001"))
        essay = result.item("Essay")
        assert (essay.score, essay.status, essay.comment) == (mark, status, "Say why,\nplease.")
        assert "Marked by a person" in essay.feedback
        assert essay.reason == "Discuss the rate."
        assert (result.score, result.needs_review) == (1 + mark, False)
    assert [row["to_do"] for row in folder.rows()] == [""]


def test_an_override_shows_and_settles_its_item(folder):
    folder.write(HEADER + "S001,SOLVE,4,On appeal.\ns001,,,,Well done.\n")
    result = folder.grade(automatic("s001", item_review="Another name."))
    assert result.item("solve").override == {"automatic": 1, "reason": "On appeal."}
    assert (result.score, result.needs_review, result.comment) == (4, False, "Well done.")


def test_an_override_never_counts_without_a_reason(folder):
    folder.write(HEADER + "s001,solve,4\n")
    work = {"s001": "first"}
    result = folder.update(folder.file(), [automatic("s001")], work)
    assert result.score == 1
    assert "once it has a reason" in result.review_reasons[0]
    folder.seen = work
    with pytest.raises(GraderError, match="row 2: the mark overrides an automatic 1"):
        folder.read()
    folder.edit(0, mark=1)  # agreeing needs none
    assert not folder.grade(automatic("s001")).needs_review


@pytest.mark.parametrize("row", [0, None], ids=["waiting row", "row added by hand"])
def test_a_mark_for_changed_work_is_kept_and_flagged_until_confirmed(folder, row):
    folder.grade(automatic("s001"))
    folder.edit(row, student="s001", item="Essay", mark=2)
    for _ in range(2):
        result = folder.grade(automatic("s001"), work="second")
        assert result.item("Essay").score == 2
        assert "work has changed" in result.review_reasons[0]
    (only,) = folder.rows()
    assert "clear the version cell" in only["to_do"]
    folder.edit(0, version="")
    assert not folder.grade(automatic("s001"), work="second").needs_review
    assert folder.grade(automatic("s001"), work="third").needs_review


def test_an_override_that_a_fixed_scheme_overtakes_is_flagged(folder):
    folder.write(HEADER + "s001,solve,3,Nearly right.\n")
    folder.grade(automatic("s001", score=1))
    assert not folder.grade(automatic("s001", score=2)).needs_review
    result = folder.grade(automatic("s001", score=4))
    assert result.score == 3
    assert "automatic mark has changed" in result.review_reasons[0]


def test_each_review_is_settled_by_its_own_row(folder):
    doubtful = automatic("s001", item_review="Another name.", review=["Two files."])
    folder.grade(doubtful)
    folder.edit(0, settled="Yes")
    assert folder.grade(doubtful).review_reasons == ["solve: Another name."]
    folder.edit(1, settled="TRUE")
    result = folder.grade(doubtful)
    assert (result.settled, result.needs_review, result.score) == (True, False, 1)
    assert result.notes == [
        "Reviewed by a person: Two files.",
        "Reviewed by a person: solve: Another name.",
    ]


@pytest.mark.parametrize("row", [0, None], ids=["waiting row", "row added by hand"])
def test_a_settlement_covers_only_the_reasons_and_the_work_that_were_seen(folder, row):
    folder.grade(automatic("s001", review=["Two files."]))
    folder.edit(row, student="s001", settled="yes")
    other = folder.grade(automatic("s001", review=["A broken archive."]))
    assert other.review_reasons[0] == "A broken archive."
    assert "reasons for review have changed" in other.review_reasons[1]
    assert folder.grade(automatic("s001", review=["Two files."]), work="second").needs_review
    assert not folder.grade(automatic("s001", review=["Two files."])).needs_review


def test_obsolete_blank_rows_go_and_whatever_was_typed_stays(folder):
    folder.grade(*(automatic(f"s00{i}", review=["Two files."]) for i in (1, 2, 3)))
    folder.edit(0, **{"my notes": "-1"})
    folder.edit(5, **{"my notes": "has left"})
    folder.edit(**{"my notes": "ask the office"})
    folder.grade(automatic("s001"), automatic("s002"))
    assert [(row["student"], row["item"], row["my notes"]) for row in folder.rows()] == [
        ("s001", "", "-1"),
        ("s001", "Essay", ""),
        ("s002", "Essay", ""),
        ("s003", "Essay", "has left"),
        ("", "", "ask the office"),
    ]


def test_a_known_student_who_is_no_longer_in_the_cohort_keeps_only_typed_rows(folder):
    folder.grade(automatic("s001"), automatic("s002", review=["Two files."]))
    folder.edit(2, mark=2)
    folder.update(folder.file(), [automatic("s001")], {"s001": "first"})
    assert [(row["student"], row["mark"]) for row in folder.rows()] == [("s001", ""), ("s002", "2")]


def test_every_faulty_row_is_named(folder):
    faults = {
        "s01,Essay,1": "no student 's01'",
        ",Essay,1": "names no student",
        "s001,Esay,1": "the closest is 'Essay'",
        "s001,Essay,2.6": "above the maximum for Essay, which is 2.5",
        "s001,Essay,-1": "negative",
        "s001,solve,1,5,A slip.,,,,": "Write 1.5",
        "s001,Essay,nan": "not a number",
        "s001,,3": "whole submission needs a reason",
        "s001,,7,By hand.": "above the maximum for the whole submission, which is 6.5",
        "s001,,,,,perhaps": "write yes or nothing",
        "s001,solve,,,,,my solve.py": "not a function's name",
        "s001,,,,,,,01/02/2026": "ambiguous",
        "s001,,,,,,,2": "An extension reads",
        "s002,Essay,0": "mark for Essay of s002 contradicts row 2",
        "s002,,,,,,,waived": "extension for s002 contradicts row 2",
    }
    folder.write(HEADER + "s002,Essay,1,,,,,1 day\ns002,Essay,1\n" + "\n".join(faults))
    with pytest.raises(GraderError) as refusal:
        folder.read()
    lines = str(refusal.value).splitlines()[1:]
    for number, (line, cause) in enumerate(zip(lines, faults.values(), strict=True), 4):
        assert line.startswith(f"  row {number}: ")
        assert cause in line


def test_leading_zeros_are_restored_only_when_unambiguous(folder):
    folder.write(HEADER + "123,Essay,2\n")
    with pytest.raises(GraderError, match="could be 0123 or 00123"):
        folder.read(["0123", "00123"])
    assert folder.grade(automatic("00123")).score == 3
    assert folder.rows()[0]["student"] == "00123"


@pytest.mark.parametrize(
    ("student", "neighbour", "saved"),
    [
        ("202612345678", "202612345679", "2.02612E+11"),
        ("007", "7", "7"),
        ("学生一", "学生二", "???"),
    ],
)
def test_a_waiting_row_is_traced_after_excel_damages_its_id(folder, student, neighbour, saved):
    cohort = automatic(student), automatic(neighbour)
    folder.grade(*cohort)
    folder.edit(0, student=saved, mark=2)
    folder.edit(1, student=saved, mark=1)
    assert folder.grade(*cohort).score == 3
    assert [row["student"] for row in folder.rows()] == [student, neighbour]


@pytest.mark.parametrize(("owner", "typed"), [("s001", "s009"), ("学生一", "学生九")])
def test_a_copied_row_with_a_mistyped_id_is_not_given_to_its_first_owner(folder, owner, typed):
    folder.grade(automatic(owner))
    folder.edit(0, student=typed, mark=2)
    with pytest.raises(GraderError, match=f"no student '{typed}'"):
        folder.read([owner])


def test_an_id_is_matched_after_autocorrect(folder):
    folder.write(HEADER + "o’neil\xa0zoe\u0308,Essay,2\n")
    assert folder.grade(automatic("O'Neil Zoë")).score == 3


@pytest.mark.parametrize(
    ("encoding", "separator", "mark", "written_as"),
    [
        ("utf-8", ",", "1.5", "utf-8-sig"),
        ("cp1252", ";", "1,5", "utf-8-sig"),
        ("utf-8-sig", ";", "1.5", "utf-8-sig"),
        ("utf-16", "\t", "1,5", "utf-16"),
    ],
)
def test_the_file_keeps_the_form_that_it_was_saved_in(
    folder, encoding, separator, mark, written_as
):
    text = f"Term 2||\r\n\r\nStudent|ITEM|Marks\r\n||\r\n s001 |Essay|{mark}\r\nZoë|Essay|\r\n"
    folder.path.write_bytes(text.replace("|", separator).encode(encoding))
    assert folder.grade(automatic("s001"), automatic("Zoë")).score == 2.5
    content = folder.path.read_bytes()
    assert content.startswith("".encode(written_as))
    title, _, header, first, second = csv.reader(
        content.decode(written_as).splitlines(), delimiter=separator
    )
    assert (title[0], header[:3], second[0]) == ("Term 2", ["Student", "ITEM", "Marks"], "Zoë")
    assert (first[2], first[header.index("out_of")]) == (mark, mark.replace("1", "2"))


def test_text_stays_text_through_the_file(folder):
    marked = automatic("=1+1", name="@name", review=["+cmd\x1b[2J"])
    folder.grade(marked)
    folder.edit(0, student="=1+1", comment="- well done")  # as Excel saves it
    assert folder.grade(marked).comment == "- well done"
    row = folder.rows()[0]
    assert [row[name][0] for name in ("student", "name", "to_do", "comment")] == ["'"] * 4
    assert "\x1b" not in row["to_do"]


def test_names_files_and_extensions(folder):
    folder.write(HEADER + "s001,solve,,,,,my_solve,2026-03-05 17:00\ns001,,,,,,new\\work.py\n")
    folder.grade(automatic("s001"))
    decisions = folder.read()
    assert decisions.names("s001") == {"solve": "my_solve"}
    assert decisions.file("s001") == "new/work.py"
    assert decisions.extension("s001") == Extension.parse("2026-03-05 17:00")
    assert folder.rows()[0]["extension"] == "until 2026-03-05 17:00"
    assert not (decisions.names("s002") or decisions.file("s002") or decisions.extension("s002"))


def test_a_settlement_follows_codes_and_facts_and_not_words(folder):
    def lacking(package, words):
        return automatic("s001", item_review=Message("absent-package", words, package=package))

    folder.grade(lacking("seaborn", "It needs seaborn."))
    folder.edit(0, settled="yes")
    assert not folder.grade(lacking("seaborn", "Your code imports seaborn.")).needs_review
    assert folder.grade(lacking("sympy", "Your code imports seaborn.")).needs_review


def test_a_mark_that_agreed_with_an_earlier_automatic_one_is_flagged_and_not_refused(folder):
    folder.grade(automatic("s001", score=2, item_review="Another name."))
    folder.edit(0, mark=2)
    assert not folder.grade(automatic("s001", score=2)).needs_review
    assert "once it has a reason" in folder.grade(automatic("s001", score=1)).review_reasons[0]


def test_work_handed_in_elsewhere_can_be_marked_by_hand(folder):
    folder.write(HEADER + "s001,solve,3\n")
    absent = replace(automatic("s001", score=0), handed_in=False)
    assert folder.grade(absent).item("solve").override == {"automatic": None, "reason": ""}


def test_a_student_is_named_by_the_number_in_their_id(folder):
    folder.write(HEADER + "4712,Essay,2\n")
    with pytest.raises(GraderError, match=r"could be A \(4712\) or B \(04712\)"):
        folder.read(["A (4712)", "B (04712)"])
    assert folder.grade(automatic("Student Two (4712)"), automatic("B (47120)")).score == 3
    assert folder.rows()[0]["student"] == "Student Two (4712)"


def test_work_that_could_not_be_marked_waits_in_one_row_until_an_item_is(folder):
    pdf = automatic("s001", score=None, review=["Only a PDF."])
    folder.grade(pdf)
    assert [(row["item"], row["out_of"]) for row in folder.rows()] == [("", "6.5")]
    folder.edit(0, settled="yes")
    folder.grade(pdf)
    assert folder.rows()[0]["to_do"].startswith("Enter one mark")
    folder.edit(student="s001", item="solve", mark=1)
    folder.grade(pdf)
    assert [row["item"] for row in folder.rows() if row["to_do"]] == ["Essay"]


def test_a_mark_for_the_whole_closes_the_reviews_seen_but_keeps_a_penalty(folder):
    doubtful = automatic("s001", item_review="Another name.", review=["Two files."], penalty=0.5)
    folder.grade(doubtful)
    folder.edit(0, mark=5, reason="Marked on paper.")
    result = folder.grade(doubtful)
    assert (result.score, result.needs_review, result.unmarked) == (4.5, False, [])
    assert result.override == {"mark": 5, "automatic": 1, "reason": "Marked on paper."}
    assert [row["to_do"] for row in folder.rows()] == [""]
    assert folder.grade(replace(doubtful, review=["Two files.", "Late?"])).needs_review
    assert folder.grade(doubtful, work="second").needs_review


def test_a_time_of_handing_in_needs_its_hour_and_is_kept_from_excel(folder):
    folder.write("student,item,submitted_at\ns001,,2026-03-07\n")
    with pytest.raises(GraderError, match=r"no time of day.*at 2026"):
        folder.read()
    folder.write("student,item,submitted_at\ns001,,7 Mar 2026 9:15 PM\n")
    folder.grade(automatic("s001"))
    assert folder.rows()[0]["submitted_at"] == "at 7 Mar 2026 9:15 PM"
    assert str(folder.read().submitted_at("s001")) == "2026-03-07 21:15:00"


def test_equal_rows_are_each_looked_at_a_few_times(folder, monkeypatch):
    looks, outdates = [], Subject.outdates
    monkeypatch.setattr(Subject, "outdates", lambda *args: looks.append(1) or outdates(*args))
    folder.write(HEADER + "s001,solve,2,A slip.\n" * 100)
    assert folder.grade(automatic("s001")).score == 2
    assert len(looks) <= 10 * 100
