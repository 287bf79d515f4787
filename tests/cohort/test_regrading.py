"""A regrade notices whatever a result was worked out from, and keeps the cohort's inputs."""

import random
import shutil
import subprocess
import sys

import pytest
from commands import marks
from platforms.invented import pack
from small_course import decide as type_in
from small_course import decisions, edit, outputs, stored_inputs
from typer.testing import CliRunner

from grader import GraderError, Limits, decide, export, grade
from grader.cli.main import app
from grader.execution.environment import packages_digest

pytestmark = pytest.mark.usefixtures("shared_sandboxes")

RIGHT = "def scale(x):\n    return 2.0 * x\n\n\ndef both(x):\n    return scale(x) + 1\n"
SCHEME = """\
from hypothesis import strategies as st
from extras.slips import slip
from solution import both, scale

from grader import Assignment, Function, Question, Written, numbers

scheme = Assignment(
    "Scaling",
    Question("Q1", "Scale", Function(scale, marks=4, x=numbers(2, 4), cases=3, mistakes=[slip])),
    Question("Q2", "Both", Function(both, marks=6, x=st.integers(1, 9), cases=3)),
    Question("Q3", "Why", Written("essay", marks=2)),
    file="solution.py",
)
"""
WORK = {
    "s001.py": RIGHT.replace("2.0", 'float(open("factor.txt").read())'),
    "s002.py": RIGHT.replace("2.0 * x", "x**3 + 1"),
    "s003.py": RIGHT.replace("both", "mine").replace("2.0 * x", "x"),
}


class Course:
    def __init__(self, root):
        self.root, self.out = root, root / "out"
        self.scheme = root / "lab/scheme.py"
        lab = {
            "scheme.py": SCHEME,
            "solution.py": RIGHT,
            "extras/slips.py": 'def slip(x):\n    "You cubed it."\n    return x**3 + 1\n',
            "starter/solution.py": "def scale(x):\n    raise NotImplementedError\n",
            "starter/factor.txt": "3.0",
        }
        pack(root / "lab", lab)
        pack(root / "work", WORK)

    def grade(self, out="out", **options):
        options = {"hints": False, **options}
        self.cohort = grade(self.root / "lab", self.root / "work", out=self.root / out, **options)
        return {result.student: result for result in self.cohort.results}

    def swap(self, path, one, other):
        path = self.root / path
        edit(path, *((one, other) if one in path.read_text("utf-8") else (other, one)))

    def come_or_go(self, name, text):
        path = self.root / "work" / name
        path.unlink() if path.exists() else path.write_text(text)


@pytest.fixture
def course(tmp_path):
    course = Course(tmp_path)
    course.grade(seed=0)
    return course


EDITS = [
    lambda c, _: c.swap("lab/scheme.py", "scale, marks=4", "scale, marks=0"),
    lambda c, _: c.swap("lab/scheme.py", '"essay", marks=2', '"essay", marks=1'),
    lambda c, _: c.swap("lab/scheme.py", "numbers(2, 4)", "numbers(3, 5)"),
    lambda c, _: c.swap("lab/scheme.py", "file=", "follow_through=0.5, file ="),
    lambda c, _: c.swap("lab/solution.py", "+ 1", "+ 2"),
    lambda c, _: c.swap("lab/extras/slips.py", "**3", "**4"),
    lambda c, _: c.swap("lab/starter/factor.txt", "3.0", "2.0"),
    lambda c, _: c.swap("lab/starter/solution.py", "raise NotImplementedError", "return x"),
    lambda c, _: c.swap("work/s002.py", "scale(x) + 1", "scale(x) - 1"),
    lambda c, _: c.come_or_go("s004.py", RIGHT),
    lambda c, r: type_in(c.out, "s002", "essay", mark=r.choice([0, 1]), version=""),
    lambda c, r: type_in(c.out, "s003", "both", use=r.choice(["mine", "scale"])),
    lambda c, r: decide(c.out, "s001", "both", mark=r.choice([1, 5]), reason="On appeal."),
    lambda c, r: decide(c.out, "s003", "both", settled=True, comment=str(r.random())),
]


def test_after_any_edits_a_regrade_equals_a_fresh_one(course):
    chance = random.Random(1)
    # One at a time, since an edit that is noticed would hide one that is not.
    for number, change in enumerate(chance.sample(EDITS, len(EDITS))):
        change(course, chance)
        fresh = shutil.copytree(course.out, course.root / f"fresh {number}")
        course.grade()
        course.grade(fresh.name, fresh=True)
        assert outputs(course.out) == outputs(fresh)
        assert decisions(course.out) == decisions(fresh)


def test_an_edited_known_mistake_is_diagnosed_anew(course):
    assert course.grade()["s002"].item("scale").hint == "You cubed it."
    course.swap("lab/extras/slips.py", "**3", "**4")
    assert course.grade()["s002"].item("scale").hint != "You cubed it."


def test_a_corrected_file_of_the_starter_counts(course):
    course.swap("lab/starter/factor.txt", "3.0", "2.0")
    assert course.grade()["s001"].score == 10
    [move] = course.cohort.moved
    assert move.why.startswith("the scheme or its cases changed (")


def test_a_caller_that_timed_out_is_marked_again_with_its_callee(tmp_path):
    course = Course(tmp_path)
    edit(course.scheme, "scale, marks=4", "scale, marks=0")
    looping = RIGHT.replace("2.0", "3.0").replace(
        "    return scale", "    while scale(1) > 2: pass\n    return scale"
    )
    shutil.rmtree(tmp_path / "work")
    pack(tmp_path / "work", {"s001.py": looping})
    assert course.grade(seed=0, limits=Limits(time=0.3))["s001"].item("both").status == "timeout"
    edit(course.scheme, "scale, marks=0", "scale, marks=4")
    assert course.grade()["s001"].item("both").score == 6


def test_other_software_marks_everybody_again(course, monkeypatch):
    for name in ("cohort.basis.source_digest", "execution.machines.packages_digest"):
        monkeypatch.setattr(f"grader.{name}", lambda *_: "other")
        for count in (3, 0):
            course.grade()
            assert course.cohort.marked == count


def test_installing_a_package_changes_the_environment(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    [python] = [*tmp_path.glob("bin/python"), *tmp_path.glob("Scripts/python.exe")]
    before = packages_digest(str(python))
    (next(tmp_path.rglob("site-packages")) / "seaborn-1.0.dist-info").mkdir()
    assert packages_digest(str(python)) != before


def test_results_and_submissions_may_lie_in_the_assignments_folder(course):
    lab = course.root / "lab"
    work = shutil.move(course.root / "work", lab)
    grade(lab, work, out=lab / "out")
    edit(lab / "work/s002.py", "**3", "**2")
    assert grade(lab, work, out=lab / "out").marked == 1


def test_inputs_stay_until_the_scheme_asks_for_others(course, monkeypatch):
    first = stored_inputs(course.out)
    edit(course.scheme, "marks=6", "marks=7")
    course.grade(fresh=True)
    assert stored_inputs(course.out) == first
    # These two strategies print alike.
    edit(course.scheme, "numbers(2, 4)", "numbers(12, 14)")
    course.grade()
    inputs = stored_inputs(course.out)
    assert inputs["both"] == first["both"]
    assert min(inputs["scale"]) >= (12,)


@pytest.mark.parametrize(("maximum", "counted"), [(10, 2), (1, None)])
def test_a_mark_given_out_of_another_maximum_waits_for_a_person(course, maximum, counted):
    type_in(course.out, "s001", "essay", mark=2)
    edit(course.scheme, '"essay", marks=2', f'"essay", marks={maximum}')
    for _ in range(2):
        essay = course.grade()["s001"].item("essay")
        assert (essay.score, essay.review.code) == (counted, "maximum-changed")
    with pytest.raises(GraderError, match="s001"):
        export(course.out, to="xlsx", out=course.root / "upload")
    type_in(course.out, "s001", "essay", mark=maximum, version="")
    essay = course.grade()["s001"].item("essay")
    assert (essay.score, essay.review) == (maximum, None)


def test_none_drops_each_remembered_option(course):
    def run(*words):
        paths = (course.root / "lab", course.root / "work", "--out", course.out)
        done = CliRunner().invoke(app, ["grade", *map(str, paths), *words], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.output

    late = ("--deadline", "2026-03-05", "--late", "5%/day", "--timezone", "UTC")
    said = run("--seed", "3", "--limit", "time=0.3", *late)
    for flag, line in (("--seed", "Seed: 3\n"), ("--late", "Deadline:"), ("--limit", "Limits:")):
        assert line in said
        assert line not in (said := run(flag, "none"))
    assert marks(course.out)["s002"]["needs_review"] == "false"
    with pytest.raises(GraderError, match="whole number"):
        run("--seed", "three")


def test_no_advice_for_staff_reaches_a_student(course):
    work = {"s005.py": "def scale(x):\n    import notinstalled\n", "s006.ipynb": '{"cells": ['}
    pack(course.root / "work", work | {"s007.py": RIGHT, "s007/solution.py": RIGHT})
    results = course.grade()
    # This report is written from run.json, with no download at hand.
    decide(course.out, "s007", comment="Seen.")
    for student in ("s005", "s006", "s007"):
        page = (course.out / f"feedback/{student}.html").read_text("utf-8")
        [cause, *_] = results[student].causes
        assert cause.advice
        assert cause.words[:20] in page
        assert cause.advice[:15] not in page


def test_a_new_folder_draws_a_seed_of_its_own_and_keeps_it(course):
    def seed(out, **options):
        course.grade(out, **options)
        return course.cohort.about["Seed"], stored_inputs(course.root / out)

    own = seed("one")
    assert seed("one") == own == seed("given", seed=int(own[0]))
    assert seed("other")[0] not in (own[0], "0")
    assert seed("one", seed=0) == ("0", stored_inputs(course.out))
    assert seed("one", seed="none") == own
