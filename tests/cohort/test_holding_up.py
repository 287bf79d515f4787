"""What holds up an export, and how a person settles it."""

import pytest
from platforms.invented import opened, pack, rows_of, save, worksheet
from small_course import RIGHT, decide, decisions, write_assignment

from grader import GraderError, export, grade

SENT = "Submitted for grading"
WORK = {f"S{n}_{n}_assignsubmission_file/solution.py": RIGHT for n in (1, 2)}
STRAY = "by email.py [no student]"


@pytest.mark.usefixtures("shared_sandboxes")
def test_each_doubt_holds_up_the_export_until_a_person_settles_it(tmp_path):
    write_assignment(tmp_path / "lab")
    extended = f"{SENT} - Extension granted until: Monday, 5 October 2026, 5:00 PM"
    states = [extended, SENT, "Reopened"]
    people = [(n, f"S{n}", {"Status": state}) for n, state in enumerate(states, 1)]
    book, out = save(tmp_path / "book.csv", worksheet(people)), tmp_path / "out"
    late = {"deadline": "2026-10-03 17:00", "late": "1/day", "timezone": "UTC"}

    def graded(files):
        download = pack(tmp_path / "download.zip", files)
        return grade(tmp_path / "lab", download, out=out, seed=0, gradebook=book, **late)

    def exported(**options):
        return export(out, to="moodle", gradebook=book, out=tmp_path / "up", **options)

    cohort = graded(WORK | {"by email.py": RIGHT, ".DS_Store": ""})
    assert [(r.penalty, [reason.code for reason in r.review]) for r in cohort.results] == [
        (0, []),
        (1, ["late-only-by-deadline"]),
        (0, ["reopened"]),
    ]
    assert cohort.strays == [STRAY]
    assert STRAY in (out / "index.html").read_text("utf-8")
    assert [row["student"] for row in decisions(out) if "no student" in row["to_do"]] == [STRAY]
    for student in ("S1 (1)", "S2 (2)"):
        decide(out, student, "essay", mark=2)
    assert "stray-file" in [warning.code for warning in exported(force=True).warnings]
    for student, cells in [
        ("S2 (2)", {"extension": "waived"}),
        ("S3 (3)", {"settled": "yes"}),
        (STRAY, {"settled": "yes"}),
    ]:
        with pytest.raises(GraderError) as refusal:
            exported()
        assert student in str(refusal.value)
        decide(out, student, **cells)
    assert [row[4] for row in rows_of(exported().files[0])[1:]] == ["100", "100"]

    assert graded(WORK | {"another.py": ""}).strays == ["another.py [no student]"]
    cohort = graded(WORK)
    assert (cohort.strays, cohort.stranded) == ([], [])
    assert not any(row["to_do"] for row in decisions(out))


@pytest.mark.parametrize(
    ("files", "book", "strays"),
    [
        (WORK | {"report.md": "", "late/a.py": "", "Thumbs.db": ""}, None, ["report.md", "late"]),
        ({f"lab/{name}": "" for name in WORK} | {"worksheet.csv": ""}, None, []),
        ({"12-67 - A - Oct 3, 2026 915 PM/a.py": "", "index.html": ""}, None, []),
        ({"s1.py": "", "s2.xlsx": "", "README.md": ""}, "id\ns1\ns2\n", ["s2.xlsx"]),
    ],
)
def test_only_what_may_be_work_is_a_stray(tmp_path, files, book, strays):
    assert opened(tmp_path, files, book).strays == strays


def test_a_group_that_is_late_for_some_members_is_late_on_the_platform(tmp_path):
    states = [f"{SENT} - 4 hours late", f"{SENT} - Extension granted until: 5 Oct 2026, 5:00 PM"]
    people = [(n, f"S{n}", {"Status": s, "Group": "A"}) for n, s in enumerate(states, 1)]
    files = {"A_9_assignsubmission_file/a.py": ""}
    [group] = opened(tmp_path, files, worksheet(people, without=())).hand_ins
    assert (group.late, group.due_at.day) == (True, 5)
