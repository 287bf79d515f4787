"""Classes, work in place and script variables."""

import json
import subprocess
import sys

import numpy as np
import pytest
import tiny
from forms import notebook

import grader
from grader.auditing.audit import audit_scheme
from grader.kit.stored import unpacked

DISC = """\
class Disc:
    def __init__(self, d):
        self.r = d / 2
    def area(self):
        return np.pi * self.r**2
    def grow(self, by):
        self.r += by
    @property
    def rim(self):
        return 2 * np.pi * self.r
def scale(v):
    v /= np.abs(v).max()
def spread(v):
    scale(v)
    return v.max() - v.min()
"""
CHECKS = """\
def area(code, d):
    return code.Disc(d).area()
def rim(code, d):
    return code.Disc(d).rim
def scaled(code, v):
    code.scale(v)
    return v
"""
PRIVATE = """\
from checks import area, rim, scaled
def grown(code, d):
    secret_disc = code.Disc(d)
    secret_disc.grow(1)
    return secret_disc.area()
class Radius(Disc):
    "The argument is the diameter."
    def __init__(self, d):
        self.r = d
vectors = st.lists(numbers(1, 5), min_size=2, max_size=4).map(np.array)
"""
ITEMS = """Scenario(area, marks=4, d=numbers(1, 5), cases=6, mistakes=[Radius]),
    Scenario(rim, marks=4, d=numbers(1, 5), cases=6),
    Scenario(grown, marks=4, d=numbers(1, 5), cases=6),
    Scenario(scaled, marks=4, v=vectors, cases=6), Function(spread, marks=4, v=vectors, cases=6)"""


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    path = tmp_path_factory.mktemp("disc")
    return tiny.course(path, DISC, ITEMS, before=PRIVATE, files={"checks.py": CHECKS})


def scores(result):
    return [item.score for item in result.items]


def test_a_class_is_marked_by_what_it_does_and_not_by_its_attributes(disc):
    assert scores(disc(DISC.replace("self.r", "self.radius"))) == [4] * 5
    result = disc(DISC.replace("2 * np.pi", "np.pi"))
    assert (scores(result), result.needs_review) == ([4, 1, 4, 4, 4], False)
    assert (result.item("rim").kind, result.item("rim").line) == ("function", 9)


def test_a_wrong_constructor_costs_once_and_is_named(disc):
    result = disc(DISC.replace("d / 2", "d"))
    assert (scores(result), result.needs_review) == ([1, 4, 4, 4, 4], False)
    assert result.item("area").hint == "The argument is the diameter."
    assert result.item("rim").follows == ["Disc.__init__"]


def test_a_person_decides_where_the_constructor_cannot_be_stood_in_for(disc):
    result = disc(DISC.replace("d / 2", "d").replace("self.r", "self.radius"))
    assert (result.item("rim").score, result.item("rim").review.code) == (1, "may-follow")


def test_a_second_mistake_is_not_excused_by_the_first(disc):
    result = disc(DISC.replace("d / 2", "d").replace("2 * np.pi", "3 * np.pi"))
    assert scores(result)[:3] == [1, 1, 4]


def test_work_in_place_is_marked_and_follows_through(disc):
    result = disc(DISC.replace(".max()\ndef", ".sum()\ndef"))
    assert (scores(result)[3:], result.item("spread").follows) == ([1, 4], ["scale"])


def test_the_try_of_a_scenario_can_be_pasted(disc, tmp_path, monkeypatch):
    work = DISC.replace("+= by", "= by")
    item, names = disc(work).item("grown"), {"np": np}
    monkeypatch.chdir(tmp_path)
    (tmp_path / item.try_file["name"]).write_text(item.try_file["text"], "utf-8")
    *setup, call = item.call.split("\n")
    exec("\n".join([work, *setup]), names)
    assert eval(call, names) == pytest.approx(float(item.got), rel=1e-4)


def test_an_absent_or_untouched_class_is_missing(disc):
    absent = disc(DISC[DISC.index("def scale") :]).item("area")
    assert (absent.status, absent.reason) == ("missing", "There is no class called Disc.")
    stub = "class Disc:\n    def __init__(self, d): pass\n"
    stub += "    def area(self): raise NotImplementedError"
    assert disc(stub).item("area").reason == "Not attempted yet."


def test_the_audit_mutates_a_class(disc):
    report = audit_scheme(disc.folder, 0, 1, None)
    assert report.passed
    assert "rim" in {mutant.item for mutant in report.mutants if mutant.line == 11}


def test_the_kit_has_the_public_scenarios_alone(disc, tmp_path):
    kit = grader.release(disc.folder.path, out=tmp_path / "kit")
    (kit / "solution.py").write_text("import numpy as np\n" + DISC.replace("2 * np.pi", "np.pi"))
    done = subprocess.run([sys.executable, "selfcheck.py", "--json"], cwd=kit, capture_output=True)
    items = json.loads(done.stdout)["items"]
    assert [item["score"] for item in items] == [4, 1, None, 4, 4]
    assert "Only the real marking" in items[2]["reason"]
    assert "secret_disc" not in json.dumps([unpacked(path) for path in kit.rglob("*.gz")])


SCRIPT = """\
def f(x):
    return x**power
power = 2
n = 10
x = np.linspace(0, 1, n + 1)
area = np.sum(f(x[1:])) / n
error = abs(area - 1 / 3)
"""
VARIABLES = """Function(f, marks=4, x=numbers(1, 2), cases=6),
    Variable('area', marks=4, n=st.integers(2, 9)),
    Variable('error', marks=4, n=st.integers(2, 9))"""


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    return tiny.course(tmp_path_factory.mktemp("script"), SCRIPT, VARIABLES)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("n = 10", "n, unused = 10, 1 / 2"),
        ("n = 10", "n = int(input())"),
        ("area = np.sum(f(x[1:])) / n", "area = 0\nfor point in x[1:]:\n    area += f(point) / n"),
        ("1 / 3)\n", "1 / 3)\nn = 500\nx = None\n"),
        ("n = 10", "import absent_package\nn = 10\nabsent_package.plot(n)"),
    ],
)
def test_a_variable_is_worked_out_again_from_the_drawn_ones(script, old, new):
    assert scores(script(SCRIPT.replace(old, new))) == [4, 4, 4]


def test_a_notebook_and_a_main_guard_will_do(script):
    cells = ["import numpy as np", *SCRIPT.replace(":\n    ", ": ").splitlines()]
    assert script({"work.ipynb": notebook(*cells)}).score == 12
    head, tail = SCRIPT.split("n = 10\n")
    guarded = "".join(f"    {line}\n" for line in ["n = 10", *tail.splitlines()])
    assert script(f"{head}if __name__ == '__main__':\n{guarded}").score == 12


def test_a_typed_in_answer_fails_and_earns_no_follow_through(script):
    result = script(SCRIPT.replace("np.sum(f(x[1:])) / n", "0.385"))
    assert scores(result) == [4, 1, 1]
    assert result.item("area").hint == "It stays the same when n changes. Compute it from n."
    assert result.item("area").call.startswith("n = 2  # ")


def test_a_wrong_function_or_variable_costs_once(script):
    assert scores(script(SCRIPT.replace("x**power", "x**power * 2"))) == [1, 4, 4]
    assert scores(script(SCRIPT.replace(") / n", ") / (n + 1)"))) == [4, 1, 4]


@pytest.mark.parametrize(
    ("work", "code"),
    [
        (SCRIPT.replace("area", "Area"), "similar-variable"),
        (
            SCRIPT.replace("n = 10", "N = 10").replace(", n +", ", N +").replace("/ n", "/ N"),
            "input-not-assigned",
        ),
        (SCRIPT + "area = 7.0", "variable-rebound"),
        (SCRIPT + "from math import pi as area", "variable-rebound"),
        (SCRIPT + "for k, area in enumerate([7.0]):\n    print(area)", "variable-rebound"),
        (SCRIPT + "with np.errstate() as area:\n    pass", "variable-rebound"),
    ],
)
def test_a_variable_that_may_be_right_goes_to_a_person(script, work, code):
    assert script(work).item("area").review.code == code


def test_a_star_import_does_not_replace_the_marked_variable(script):
    # The os module has an "error" of its own.
    assert scores(script(SCRIPT + "from os import *\nrepr(error)")) == [4, 4, 4]


def test_a_variable_is_not_taken_from_a_file_that_was_not_marked(script):
    whole = f"import numpy as np, notes\n{SCRIPT}"
    files = {"solution.py": whole[: whole.index("error =")], "notes.py": "error = 0.05\n"}
    item = script(files).item("error")
    assert (item.score, item.review.code) == (0, "variable-not-top-level")


def test_a_placeholder_is_no_attempt(script):
    item = script(SCRIPT.replace("np.sum(f(x[1:])) / n", "None  # yours")).item("area")
    assert (item.status, item.review) == ("missing", None)


def test_the_audit_mutates_a_script(script):
    report = audit_scheme(script.folder, 0, 1, None)
    assert report.passed and {"area", "error"} <= {mutant.item for mutant in report.mutants}
