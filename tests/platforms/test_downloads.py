import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from platforms.invented import (
    BLACKBOARD,
    BRIGHTSPACE,
    CANVAS,
    attempt,
    opened,
    pack,
    save,
    worksheet,
)

from grader.errors import GraderError
from grader.intake.refusal import Refused
from grader.limits import Limits
from grader.platforms.dates import parse_time
from grader.platforms.downloads import open_download

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=list(HealthCheck),
)
EVENING = datetime(2026, 10, 3, 21, 15)
MOODLE_WORK = {"Student One (4711)": {"main.py": "a"}, "Student One (4712)": {"my_main.py": "b"}}
BRIGHTSPACE_WORK = {"Student One (12)": {"main.py": "new"}, "Student One (13)": {"a - b.py": "b"}}
# The platform, its download, and each student's files.
LAYOUTS = {
    **{
        f"moodle {name}": (
            "moodle",
            {
                f"Student One_4711_assignsubmission_file{tail}main.py": "a",
                f"Student One_4712_assignsubmission_file{tail}my_main.py": "b",
            },
            MOODLE_WORK,
        )
        for name, tail in {"old": "_/", "new": "/", "flat": "_"}.items()
    },
    "moodle text": (
        "moodle",
        {
            "Participant_1_assignsubmission_file/src/a.py": "a",
            "Participant_1_assignsubmission_onlinetext/onlinetext.html": "t",
            "Participant_2_assignsubmission_onlinetext_onlinetext.html": "u",
            "Default group_assignsubmission_file/a.csv": "d",
        },
        {
            "Participant (1)": {"src/a.py": "a", "onlinetext/onlinetext.html": "t"},
            "Participant (2)": {"onlinetext.html": "u"},
            "Default group": {"a.csv": "d"},
        },
    ),
    **{
        f"brightspace {name}": (
            "brightspace",
            {
                "index.html": "",
                f"12-67 - {who}- Oct 3, 2026 115 PM{tail}old.py": "old",
                f"12-67 - {who}- October 3, 2026 1005 PM{tail}main.py": "new",
                f"12-67 - {who}- Sep 30, 2026 1159 PM{tail}main.py": "oldest",
                f"13-67 - {who}- Oct 3, 2026 915 PM{tail}a - b.py": "b",
            },
            BRIGHTSPACE_WORK,
        )
        for name, (who, tail) in {
            "folders": ("Student One ", "/"),
            "flat": ("Student One ", " - "),
            "tight": ("Student One", " - "),
            "username": ("sone01 Student One ", "/"),
            "number": ("Student One - 0000001 ", "/"),
        }.items()
    },
    "canvas": (
        "canvas",
        {
            "onestudent_LATE_1234_98765_main-1.py": "open('mesh-2.txt')",
            "onestudent_LATE_1234_98766_mesh-2.txt": "m",
            "onestudent_1237_98767_a-1.tar.gz": "t",
            "onestudent_1237_98768_b-0b9f1c52-7c3e-4a51-9d2e-0123456789ab.py": "u",
            "oneilzoë_1235_98769_2026_lab.py": "z",
            "team_1_1238_98770_part-1.py": "1",
            "team_1_1238_98771_part-2.py": "2",
            "threestudent_1236_text.html": "x",
            "LATE_anon_Ab3dE_98772_main.py": "n",
        },
        {
            "onestudent (1234)": {"main.py": "open('mesh-2.txt')", "mesh-2.txt": "m"},
            "onestudent (1237)": {"a.tar.gz": "t", "b.py": "u"},
            "oneilzoë (1235)": {"2026_lab.py": "z"},
            "team_1 (1238)": {"part-1.py": "1", "part-2.py": "2"},
            "threestudent (1236)": {"text.html": "x"},
            "anon (Ab3dE)": {"main.py": "n"},
        },
    ),
    "blackboard": (
        "blackboard",
        attempt("s_one", "Student One", "2026-10-02-09-00-00", {"old.py": ("old.py", "old")})
        | attempt("s_one", "Student One", "2026-10-03-21-15-00", {"my20a.py": ("my a.py", "a")})
        | attempt("s_two", "Student One", "2026-10-03-21-15-00", {"b.txt": ("b.txt", "b")}),
        {"s_one": {"my a.py": "a"}, "s_two": {"b.txt": "b"}},
    ),
    "folder": (
        "folder",
        {"00123.py": "a", "O'Neil, Zoë/x/a.py": "b", "a.b/a.py": "c", "c.d.tar.gz": "d"},
        {
            "00123": {"00123.py": "a"},
            "O'Neil, Zoë": {"x/a.py": "b"},
            "a.b": {"a.py": "c"},
            "c.d": {"c.d.tar.gz": "d"},
        },
    ),
}


def work(download):
    return {
        hand_in.student: {name: content.decode() for name, content in hand_in.read().items()}
        for hand_in in download.hand_ins
    }


def absent(download):
    return [hand_in.student for hand_in in download.hand_ins if not hand_in.handed_in]


@pytest.mark.parametrize("wrapper", ["", "Lab 1/"])
@pytest.mark.parametrize("name", ["download", "download.zip"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_recognised(tmp_path, layout, name, wrapper):
    platform, files, expected = LAYOUTS[layout]
    path = pack(tmp_path / name, {wrapper + name: text for name, text in files.items()})
    with open_download(path, Limits()) as download:
        assert (download.platform, work(download), download.unplaced) == (platform, expected, [])


def test_a_folder_that_holds_only_the_download_is_opened(tmp_path):
    pack(tmp_path / "download.zip", LAYOUTS["moodle new"][1])
    with open_download(tmp_path, Limits()) as download:
        assert work(download) == MOODLE_WORK


@pytest.mark.parametrize("name", ["cohort", "cohort.zip"])
def test_a_cohort_of_one_is_not_taken_for_a_wrapper(tmp_path, name):
    with open_download(pack(tmp_path / name, {"s001/DEtools.py": "a"}), Limits()) as download:
        assert work(download) == {"s001": {"DEtools.py": "a"}}


def test_what_is_not_a_student_is_listed_and_the_results_are_not(tmp_path):
    others = [".DS_Store", "README.md", "class.csv", "people.txt"]
    files = dict.fromkeys([*others, "s001/a.py", "s001/out/b", "runs/first/marks.csv"], "id\ns001")
    pack(tmp_path, files)
    ignore = [tmp_path / "runs/first", tmp_path / "s001/out"]
    with open_download(tmp_path, Limits(), gradebook=tmp_path / "people.txt", ignore=ignore) as got:
        assert work(got) == {"s001": {"a.py": "id\ns001"}}
        assert [note.facts["name"] for note in got.unplaced] == others


def test_a_stray_file_in_a_platforms_download_is_listed(tmp_path):
    download = opened(tmp_path, {**LAYOUTS["moodle new"][1], "by email.py": ""})
    assert download.unplaced == ["by email.py: not named as Moodle names a submission"]


def test_two_things_under_one_name_are_kept_and_reviewed(tmp_path):
    files = {"s001.py": "a", "s001/s001.py": "b", "S002.py": "c", "s002.py": "d"}
    with open_download(pack(tmp_path / "cohort.zip", files), Limits()) as download:
        assert work(download) == {
            "s001": {"s001.py": "a", "s001/s001.py": "b"},
            "S002": {"S002.py": "c"},
            "s002 (2)": {"s002.py": "d"},
        }
        assert [bool(hand_in.review) for hand_in in download.hand_ins] == [True, False, True]


def test_students_own_names_are_not_taken_for_canvas(tmp_path):
    assert opened(tmp_path, {"one_2026_1_lab.py": "", "two_2026_1_lab.py": ""}).platform == "folder"
    assert opened(tmp_path, {"one_101_1_lab.py": "", "two_102_1_lab.py": ""}).platform == "folder"


@pytest.mark.parametrize("name", ["download", "download.zip"])
@pytest.mark.parametrize("limit", [{"entries": 1}, {"file_size": 0.001}, {"archive_size": 0.003}])
def test_limits_hold_for_one_students_files_together(tmp_path, name, limit):
    files = {"one_12_345_a.py": "x" * 2000, "one_12_346_b.py": "x" * 2000, "two_13_347_a.py": "a"}
    with open_download(pack(tmp_path / name, files), Limits(**limit)) as download:
        with pytest.raises(Refused, match=next(iter(limit))):
            download.hand_ins[0].read()
        assert download.hand_ins[1].read() == {"a.py": b"a"}


def test_a_damaged_or_unsafe_entry_costs_one_student(tmp_path):
    path = pack(tmp_path / "c.zip", {"s1/a.py": "precious", "s2/../../a.py": "", "s3/a.py": "a"})
    save(path, path.read_bytes().replace(b"precious", b"spoiled!"))
    with open_download(path, Limits()) as download:
        for hand_in in download.hand_ins[:2]:
            with pytest.raises(Refused):
                hand_in.read()
        assert download.hand_ins[2].read() == {"a.py": b"a"}


def test_a_zip_is_read_lazily_and_from_many_threads(tmp_path, monkeypatch):
    path = pack(tmp_path / "c.zip", {f"s{n:03}/a.py": str(n) * 999 for n in range(200)})
    with monkeypatch.context() as patch:
        patch.delattr(zipfile.ZipFile, "open")
        with open_download(path, Limits()) as download, ThreadPoolExecutor(8) as pool:
            patch.undo()
            read = list(pool.map(lambda hand_in: hand_in.read()["a.py"], download.hand_ins))
    assert read == [b"%d" % n * 999 for n in range(200)]


@pytest.mark.parametrize(
    ("name", "message"),
    [("none", "does not exist"), ("a.py", "femgrade check"), ("a.zip", "damaged")],
)
def test_a_wrong_path_is_refused(tmp_path, name, message):
    pack(tmp_path, {"a.py": "", "a.zip": "PK"})
    with pytest.raises(GraderError, match=message), open_download(tmp_path / name, Limits()):
        pass


@pytest.mark.parametrize("language", ["en", "de", "fr"])
def test_moodles_worksheet_gives_times_and_the_absent(tmp_path, language):
    people = [(1, "Student One"), (2, "Zoë O'Neil_Two")]
    files = {"Student One_1_assignsubmission_file/a.py": ""}
    first = opened(tmp_path, files, worksheet(people, language))
    assert [hand_in.submitted_at for hand_in in first.hand_ins] == [EVENING, None]
    later = opened(tmp_path, {"Zoë ONeil Two_2_assignsubmission_file/a.py": ""})
    assert absent(first) == [later.hand_ins[0].student]


def test_a_draft_and_a_missing_submission_are_reviewed(tmp_path):
    people = [(1, "A", {"Status": "Draft (not submitted)"}), (2, "B", {"Status": "Submitted"})]
    download = opened(tmp_path, {"A_1_assignsubmission_file/a.py": ""}, worksheet(people))
    reasons = [[reason.code for reason in hand_in.review] for hand_in in download.hand_ins]
    assert reasons == [["draft"], ["not-in-download"]]


def test_blind_marking_names_the_absent_as_the_download_would(tmp_path):
    book = worksheet([(1, ""), (2, "")], "de", without=("Full name", "Email address", "Group"))
    download = opened(tmp_path, {"Teilnehmerin_1_assignsubmission_file/a.py": ""}, book)
    assert absent(download) == ["Teilnehmerin (2)"]


def test_a_groups_number_is_not_taken_for_a_participants(tmp_path):
    groups = {51: "Team A", 52: "Team B", 53: "Team A"}
    book = worksheet([(n, f"Student {n}", {"Group": g}) for n, g in groups.items()], without=())
    new = opened(tmp_path, {"Team A_52_assignsubmission_file/a.py": ""}, book)
    assert absent(new) == ["Student 52 (52)"]
    old = {f"Team A-Student {n}_{n}_assignsubmission_file_/a.py": "" for n in (51, 53)}
    assert absent(opened(tmp_path, old, book)) == ["Team B-Student 52 (52)"]


@pytest.mark.parametrize(
    ("files", "book", "missing"),
    [
        ({"onestudent_1234_98765_a.py": ""}, CANVAS, ["oneilzoë (1235)", "threestudent (1236)"]),
        (attempt("s_one", "", "2026-10-03-21-15-00", {}), BLACKBOARD, ["s_oneil", "s_three"]),
        ({"Lab_1_s_one_attempt_2026-10-03-21-15-00_a.py": ""}, BLACKBOARD, ["s_oneil", "s_three"]),
        (
            {"12-67 - Zoe ONeil - Oct 3, 2026 915 PM/a.py": ""},
            BRIGHTSPACE,
            ["Student One (0000001)", "Student Three (0000003)"],
        ),
        ({"sone01.py": ""}, "id\nsone01\nzoe\u0308\n---\nTotal\n", ["zoë"]),
        ({"sone01.py": "", "zoneil.py": ""}, CANVAS, ["sthree"]),
        ({"00123.py": ""}, "Class list\n\nName;Student ID\nOne;123\nTwo;00124\n", ["00124"]),
        ({"One, Student.py": ""}, "name\nStudent One\nStudent Two\n", ["Student Two"]),
    ],
)
def test_who_handed_in_nothing(tmp_path, files, book, missing):
    assert absent(opened(tmp_path, files, book)) == missing


def test_a_namesake_is_not_declared_absent_on_a_guess(tmp_path):
    book = BRIGHTSPACE.replace("Three,", "One,")
    download = opened(tmp_path, {"12-67 - Student One - Oct 3, 2026 915 PM/a.py": ""}, book)
    assert absent(download) == ["Zoë O'Neil (0000002)"]
    assert "could be Student One (row 2) or Student One (row 4)" in download.hand_ins[0].review[0]
    assert len(download.unplaced) == 2


def test_a_student_is_never_told_of_another(tmp_path):
    namesakes = {f"{n}-67 - Student One - Oct 3, 2026 915 PM/a.py": "" for n in (12, 13)}
    for download, code, other in [
        (opened(tmp_path, namesakes, BRIGHTSPACE), "not-in-gradebook", "Student One (12)"),
        (opened(tmp_path, {"S002.py": "", "s002.py": ""}), "id-shared", "s002"),
    ]:
        (reason,) = [hand_in for hand_in in download.hand_ins if hand_in.handed_in][-1].review
        assert reason.code == code and other in reason.advice
        assert other not in str(reason.for_student().to_json())


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ({"s1/../../a.py": ""}, "unsafe-path"),
        ({"s1/a.py": "a", "s1/./a.py": "b"}, "file-twice"),
        ({"A_1_assignsubmission_file/a": "", "A_1_assignsubmission_file_/a": ""}, "work-twice"),
        ({"Default group_assignsubmission_file/a.py": ""}, "default-group"),
        (attempt("s_one", "", "2026-10-03-21-15-00", {}), "no-file"),
    ],
)
def test_a_reason_has_a_code_and_keeps_advice_apart(tmp_path, files, code):
    with open_download(pack(tmp_path / "c.zip", files), Limits()) as download:
        (hand_in,) = download.hand_ins
        try:
            hand_in.read()
            (reason,) = hand_in.review
        except Refused as refusal:
            reason = refusal.reason
    assert reason.code == code and reason.words and reason.advice


def test_another_courses_gradebook_is_refused(tmp_path):
    with pytest.raises(GraderError, match="No student of the download"):
        opened(tmp_path, LAYOUTS["moodle new"][1], worksheet([(9, "Student One")]))


def test_attempts_that_cannot_be_ordered_are_not_mixed(tmp_path):
    files = {f"12-67 - A - {day} okt. 2026 2115/{day}.py": "" for day in (3, 4)}
    files |= {f"13-67 - B - {day} zzz 2026 2115/{day}.py": "" for day in (3, 4)}
    with open_download(pack(tmp_path / "c.zip", files), Limits()) as download:
        assert download.hand_ins[0].read() == {"4.py": b""}
        with pytest.raises(Refused, match="which attempt is the latest"):
            download.hand_ins[1].read()


def test_times_and_lateness_come_from_the_platform_alone(tmp_path):
    def facts(layout):
        return [(e.submitted_at, e.late) for e in opened(tmp_path, LAYOUTS[layout][1]).hand_ins]

    assert facts("brightspace flat") == [(datetime(2026, 10, 3, 22, 5), None), (EVENING, None)]
    assert facts("blackboard") == [(EVENING, None)] * 2
    assert facts("canvas")[1:3] == [(None, False), (None, True)]
    assert set(facts("folder") + facts("moodle new")) == {(None, None)}


@seeded
@given(
    st.datetimes(datetime(2000, 1, 1), datetime(2099, 1, 1)),
    st.sampled_from(
        [
            "{0:%b} {0.day}, {0:%Y} {1}{0:%M %p}",
            "{0:%A}, {0.day} {0:%B %Y}, {1}:{0:%M}\u202f{0:%p}",
            "{0:%A, %B %d, %Y, %I:%M %p}",
            "{0:%Y-%m-%d %H:%M}",
        ]
    ),
)
def test_every_time_is_read_back(time, form):
    assert parse_time(form.format(time, time.hour % 12 or 12)) == time.replace(
        second=0, microsecond=0
    )


@pytest.mark.parametrize(
    "text", ["-", "03/10/2026 21:15", "3 jui 2026 21:15", "Feb 30, 2026 915 PM"]
)
def test_an_unclear_time_is_not_guessed(text):
    assert parse_time(text) is None


PIECES = [
    *("a", "A", "1", "23", "_", ".", " - ", "/", ".py", "LATE_", "anon_", "text.html", "ë", " "),
    *("_1_assignsubmission_file", "_attempt_2026-10-03-21-15-00", "_12_345_"),
    "1-2 - a - Oct 3, 2026 915 PM",
]


@seeded
@given(st.lists(st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join), max_size=5))
def test_any_names_give_distinct_ids_and_lose_nothing_silently(tmp_path, names):
    files = {f"{name}.py": name for name in names}
    with open_download(pack(tmp_path / "c.zip", files), Limits()) as download:
        ids = [hand_in.student.casefold() for hand_in in download.hand_ins]
        assert all(ids) and len(set(ids)) == len(ids)
        try:
            read = {text for own in work(download).values() for text in own.values()}
        except Refused:
            return
        assert download.unplaced or read >= {name for name in names if "._" not in name}
