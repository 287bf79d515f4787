"""`femgrade new --from-solution`."""

import json
import re

import forms
import pytest
import samples
import tiny
from typer.testing import CliRunner

import grader
from grader.auditing.bench import Bench
from grader.auditing.findings import check_starter
from grader.auditing.signatures import check_signatures
from grader.cli.main import app
from grader.errors import GraderError, SchemeError
from grader.scheme.folder import AssignmentFolder

FUNCTIONS = '''\
import numpy as np
from collections.abc import Callable

SECRET = 0.37

def trapezoid(f: Callable[[float], float], a: float, b: float, n: int = 4, rtol: float = 0.1):
    """Integrate f by the "trapezoid" rule."""
    x = np.linspace(a, b, n + 1)  # A secret comment.
    return np.sum(f(x[1:]) + f(x[:-1])) * (b - a) / (2 * n) + _secret(rtol)

def _secret(x):
    return SECRET * x

def numbers(A, b, fast=False):
    """Solve a least-squares problem.

    :param A: an mxn-dimensional numpy array
    :param b: an m-dimensional numpy array
    """
    return np.linalg.lstsq(A, b, rcond=None)[0]
'''
OBJECTS = """\
def scale(A: "np.ndarray", c: float) -> None:
    A *= c

def line(slope: float):
    return lambda x: slope * x

def powers(x: float):
    while True:
        yield (x := x * 0.5)

class Model:
    def __init__(self, shift: float):
        self._shift, self._weight = shift, None
    def fit(self, xs: list[float]):
        self._weight = sum(xs)
    def __call__(self, x: float):
        return self._weight * x + self._shift
    @property
    def shift(self):
        return self._shift

def shift_of(model: Model) -> float:
    return model.shift + 1
"""


@pytest.fixture
def draft(tmp_path):
    def make(text, name="work.py", **beside):
        tiny.write(tmp_path / "own", {name: text, **beside})
        return grader.new(tmp_path / "task", from_solution=tmp_path / "own" / name.split("/")[0])

    return make


def lost(result):
    return [item.name for item in result.items if item.status != "passed"]


def assert_sound(folder):
    """The solution earns everything, and the starter nothing, with the solution's signatures."""
    bench = Bench(AssignmentFolder(folder), 0, samples.sandbox())
    assert bench.reference_result.exit_code == 0
    assert check_starter(bench).faults == check_signatures(bench).faults == ()
    return bench


def test_a_draft_of_functions_marks_right_and_wrong_work(draft):
    bench = assert_sound(folder := draft(FUNCTIONS))
    assert bench.plan.questions == {
        "Q1": 'Integrate f by the "trapezoid" rule',
        "Q2": "Solve a least-squares problem",
    }
    wrong = {"work.py": FUNCTIONS.replace("(b - a)", "b")}
    assert lost(tiny.course_at(folder)(wrong)) == ["trapezoid"]
    scheme = (folder / "scheme.py").read_text("utf-8")
    assert all("# GUESS" in line for line in re.findall(r".*(?:marks=|st\.|numbers\().*", scheme))
    starter = (folder / "starter" / "work.py").read_text("utf-8")
    assert "secret" not in starter.lower()
    assert "n: int = 4, rtol: float = 0.1):" in starter
    assert ":param b: an m-dimensional" in starter


def test_classes_and_functions_that_give_no_plain_result_get_scenarios(draft):
    bench = assert_sound(folder := draft(f"import numpy as np\n{OBJECTS}"))
    names = ["scale", "line", "powers", "Model_fit", "Model_call", "Model_shift", "shift_of"]
    assert [(item.name, item.kind) for item in bench.plan.items] == [(n, "scenario") for n in names]
    mark = tiny.course_at(folder)
    assert not lost(mark({"work.py": OBJECTS.replace("_weight", "w")}))
    wrong = OBJECTS.replace("A *= c", "A = A * c").replace("sum(xs)", "max(xs)")
    assert lost(mark({"work.py": wrong})) == ["scale", "Model_fit", "Model_call"]


@pytest.mark.parametrize(
    ("header", "body", "line"),
    [
        ("x: int", "", "x=st.integers(2, 8)"),
        ("x: 'float | None'", "", "x=numbers(0.5, 2)"),
        ("x: Optional[bool]", "", "x=st.booleans()"),
        ("x: Literal['a', 'b']", "", 'x=st.sampled_from(["a", "b"])'),
        ("x: tuple[int, float]", "", "x=st.tuples(st.integers(2, 8), numbers(0.5, 2))"),
        ("x: NDArray[np.float64]", "x[0, 1]", "x=matrices(size_n, size_n)"),
        ("x: np.ndarray", "", "x=vectors(size_n)"),
        ("x: dict[str, float]", "", 'x=fill_in("x in f")'),
        ("x=0.5", "", "x=numbers(0.25, 1)"),
        ("x=1e-8", "", "# GUESS: the default is enough for x"),
        ("x=False", '"""x : use an array"""', "x=st.booleans()"),
        ("x", "range(x + 1)", "x=st.integers(2, 8)"),
        ("x", "x(1)", "x=functions_on(0, 1, smooth=True)"),
        ("x", "x(1, 2)", 'x=st.sampled_from([Formula("lambda x, y: '),
        ("x", '"""Args:\n        x (int): the count"""', "x=st.integers(2, 8)"),
        (
            "x",
            '"""x : ndarray, shape (m, n + 1)"""',
            "x=matrices(size_m, size_n.map(lambda n: n + 1))",
        ),
        ("x", '"""x : data of shape (N, 2, D)"""', "x=arrays(size_N, st.just(2), size_D)"),
        ("x", '"""Factorise the symmetric matrix x."""', "x=matrices(size_n, symmetric=True)"),
        ("x", '""":param x: the roots of the function"""', 'x=fill_in("x in f")'),
        ("n: int, x", '"""x : vector of length n"""', "n=size_n"),
        ("k: int, x: np.ndarray", "x[k]", "k=st.integers(0, 1)"),
        ("x: int", "np.random.rand()", "random=True"),
    ],
)
def test_what_is_guessed(draft, header, body, line):
    folder = draft(f"def f({header}):\n    {body}\n    return x\n")
    assert f" {line}" in (folder / "scheme.py").read_text("utf-8")


def test_an_unknown_type_is_listed_with_its_line_and_stops_the_scheme(tmp_path):
    text = "def area(mesh, n: int):\n    return mesh.area\n\ndef show(n: int):\n    print(n)\n"
    tiny.write(tmp_path, {"work.py": text})
    folder = tmp_path / "task"
    run = CliRunner().invoke(
        app, ["new", str(folder), "--from-solution", str(tmp_path / "work.py")]
    )
    lines = (folder / "scheme.py").read_text("utf-8").split("\n")
    [number] = [n for n, line in enumerate(lines, 1) if "mesh=" in line]
    said = " ".join(run.output.split())
    assert f"scheme.py, line {number}: a strategy for mesh in area" in said
    assert f"The marks: {folder / 'scheme.py'}, line {number - 1} " in said
    assert "There is no item for show. It gives nothing to compare. If it prints, Printed" in said
    with pytest.raises(SchemeError, match=f"scheme.py, line {number}: .* for mesh in area"):
        grader.check(folder, tmp_path / "work.py")


def test_a_notebook_is_not_run_and_its_starter_has_neither_answers_nor_outputs(draft, tmp_path):
    cells = (
        "import numpy as np\nfrom own import K\n%config Nothing = 1",
        f"open({str(tmp_path / 'ran')!r}, 'w').close()\nnp.savetxt('answer.txt', [1])",
        "def total(k: int):\n    return K * k * np.loadtxt('data/d.txt').sum()\nprint(total(2))",
    )
    beside = {"data/d.txt": "1 2", "own.py": "K = 2", "answer.txt": "12", "marks.txt": "s001 40"}
    folder = draft(forms.notebook(*cells, output="12"), "Week 1.ipynb", **beside)
    assert not (tmp_path / "ran").exists()
    assert {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")} == {
        *("Week_1.ipynb", "own.py", "scheme.py", "starter/Week_1.ipynb", "starter/data/d.txt")
    }
    given = json.loads((folder / "starter" / "Week_1.ipynb").read_bytes())["cells"]
    assert [("".join(cell["source"]), cell.get("outputs", [])) for cell in given] == [
        ("# Sums", []),
        ("import numpy as np", []),
        ("def total(k: int):\n    raise NotImplementedError", []),
    ]
    assert_sound(folder)


def test_a_package_is_drafted_whole(draft):
    one = "def scaled(k: float):\n    return _K * k\n_K = 3\n"
    two = "from .one import scaled, _K\ndef doubled(k: float):\n    return _K * scaled(k)\n"
    folder = draft(forms.INIT, "pkg/__init__.py", **{"pkg/one.py": one, "pkg/two.py": two})
    assert assert_sound(folder).plan.functions == ("scaled", "doubled")
    assert "_K" not in (folder / "starter" / "pkg" / "two.py").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("work.txt", FUNCTIONS, "neither a script nor a notebook"),
        ("work.py", "x = 1\ndef f(:\n", "syntax error in .*work.py, line 2"),
        ("work.py", b"\xff = 1", "not text in UTF-8"),
        ("work.ipynb", "{", "damaged notebook"),
        ("work.ipynb", forms.notebook("", "def f(:"), "work.ipynb, cell 3, line 1"),
        ("work.py", "area = 3.14\n", "no public function or class"),
        ("work.py", "from . import mesh\n", "give that package's folder"),
        ("work/one.py", FUNCTIONS, "not a package"),
    ],
)
def test_a_solution_that_cannot_be_drafted_writes_nothing(draft, tmp_path, name, text, words):
    with pytest.raises(GraderError, match=words):
        draft(text, name)
    assert not (tmp_path / "task").exists()


def test_a_draft_never_overwrites(draft, tmp_path):
    (draft(FUNCTIONS) / "scheme.py").write_text("mine")
    with pytest.raises(GraderError, match="already holds other work"):
        draft(FUNCTIONS)
    assert (tmp_path / "task" / "scheme.py").read_text() == "mine"
    with pytest.raises(GraderError, match="There is no "):
        grader.new(tmp_path / "other", from_solution=tmp_path / "absent.py")
    with pytest.raises(GraderError, match="--from or --from-solution"):
        grader.new(tmp_path / "other", bundled="detools", from_solution=tmp_path / "own/work.py")


MEAN = """\
class Mean:
    def __init__(self):
        self.n, self.m = 0, 0.0
    def add(self, x: float):
        self.n += 1
        self.m = self.m + (x - self.m) / self.n
    def value(self):
        return self.m
"""


def test_an_object_that_builds_something_up_is_not_marked_while_empty(draft):
    mark = tiny.course_at(draft(MEAN))
    assert lost(mark({"work.py": MEAN.replace("n += 1", "n = 1")})) == ["Mean_add"]
    undefined_when_empty = MEAN.replace("return self.m", "return self.m * self.n / self.n")
    assert not lost(mark({"work.py": undefined_when_empty}))


def test_computed_variables_are_pointed_out_and_dots_do_not_end_a_title(draft):
    text = 'K = abs(2)\ndef f(x: int):\n    "Add 1 + ... + x. More."\n    return K * x\n'
    scheme = (draft(text + "n = 8\ntotal = f(n)\n") / "scheme.py").read_text("utf-8")
    assert "no item for the top-level total, " in scheme
    assert '"Add 1 + ... + x",' in scheme


def test_a_solution_given_to_from_is_sent_to_the_right_option(tmp_path):
    run = CliRunner().invoke(app, ["new", str(tmp_path / "task"), "--from", "work.ipynb"])
    assert isinstance(run.exception, GraderError)
    assert "--from-solution" in str(run.exception)
