"""Work that is spread over the modules of a package, from the files handed in to the marks."""

import pytest
import tiny
from intake_samples import notebook, read

from grader.intake.submission import Wanted

REFERENCE = "def twice(x): return 2 * x\ndef quad(x): return 4 * x\ndef octo(x): return 8 * x\n"
ITEMS = ", ".join(f"Function({f}, marks=4, x=numbers(1, 2))" for f in ("twice", "quad", "octo"))
MODULES = {
    "one.py": "def twice(x): return 2 * x\n",
    "two.py": "from .one import twice\ndef quad(x): return twice(twice(x))\n",
    "three.py": "from fem.one import twice\ndef octo(x): return 4 * twice(x)\n",
}
DRIVERS = {
    "run_a.py": "from fem.two import quad\ntwice = quad(0.5)\nraise SystemExit",
    "plot_solution.py": "from src.fem import three\ndef f(x): return x + 1\ninput()",
    "report.ipynb": notebook("from fem.one import *", "octo = twice(4)"),
}


def package(folder="src/fem/", init="", **changed):
    files = MODULES | {f"{name}.py": text for name, text in changed.items()}
    files |= {} if init is None else {"__init__.py": init}
    return {folder + name: text for name, text in files.items()}


def octo(imports, call="twice"):
    return f"{imports}\ndef octo(x): return 4 * {call}(x)\n"


LAYOUTS = {
    "with drivers": package() | DRIVERS,
    "without __init__.py": package(init=None) | DRIVERS,
    "gathered in __init__.py": package(init="from fem.one import *\nfrom .three import *"),
    "its folder alone": package("", init="from fem.one import *\nfrom fem.three import *"),
    "its folder renamed": package("fem (1)/"),
    "from the project's top": package(three=octo("import src.fem.one", "src.fem.one.twice")),
    "by a bare name": package(three=octo("from one import twice")),
    "from the package": package(three=octo("from fem import one", "one.twice")),
    "in a subpackage": package(three="", **{"more/three": octo("from ..one import twice")}),
    "in a circle": package(
        one="import src.fem.three\n" + MODULES["one.py"], three=octo("import one", "one.twice")
    ),
    "with a library's name": package(
        random="SCALE = 4", three=octo("from random import gauss\nfrom .one import twice")
    ),
    "a library's function of a wanted name": package(
        one="from numpy import sin as quad\n" + MODULES["one.py"]
    ),
    "with data": package(
        three="import pathlib\nN = int((pathlib.Path(__file__).parent / 'n.dat').read_text())\n"
        "def octo(x): return N * x"
    )
    | {"src/fem/n.dat": "8"},
    "with a built copy": package() | package("build/lib/fem/"),
    "behind the brief's file": package()
    | {"solution.py": "from fem.two import *\nfrom fem.three import octo"},
    "beside a file that reaches only a part": package() | {"solution.py": "from fem.two import *"},
}


@pytest.fixture(scope="module", params=[False, True], ids=["one file", "several files"])
def mark(request, tmp_path_factory):
    options = f"several_files={request.param}"
    return tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS, options=options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_package_earns_its_marks(mark, layout):
    result = mark(LAYOUTS[layout])
    assert (result.score, result.needs_review) == (12, False)
    assert {note.code for note in result.notes} <= {"marked-file"}


def test_a_fault_costs_once_under_whatever_name_its_module_is_imported(mark):
    path = "import os, sys\nsys.path.insert(0, os.path.dirname(__file__))\nfrom one import twice"
    result = mark(package(one="def twice(x): return -2 * x", three=octo(path)))
    assert [item.status for item in result.items] == ["failed", "passed", "passed"]
    assert result.item("octo").follows == ["twice"]


def test_a_function_under_another_name_is_looked_for_in_every_module(mark):
    result = mark(package(three="def Octo_(x): return 8 * x", four="def eightfold(x): return x"))
    assert result.item("octo").score == 4
    result = mark(package(three="def eightfold(x): return 8 * x") | DRIVERS)
    assert result.item("quad").score == 4
    assert "eightfold" in result.item("octo").review


def test_a_drivers_own_version_goes_to_a_person(mark):
    result = mark(package() | {"a.py": "import fem.one\ndef octo(x): return 7 * x"})
    assert (result.score, [reason.code for reason in result.review]) == (12, ["guessed-version"])


def test_two_versions_of_a_package_wait_for_the_instructor():
    files = package("v1/fem/", one="def twice(x): return 3 * x") | package("v2/fem/")
    wanted = Wanted("solution.py", ("twice", "quad", "octo"))
    assert not read(files, wanted).readable
    chosen = read(files, wanted, "v2/fem/one.py")
    assert {source.path: source.module for source in chosen.main} == {
        f"v2/fem/{name}.py": f"fem.{name}" for name in ("one", "two", "three")
    }


@pytest.mark.parametrize(
    ("name", "work"),
    [
        ("Mesh", "class Mesh:\n    def area(self): return 1 / 2"),
        ("area", "area = 1 / 2"),
        ("area", "if True:\n    side, area = 1, 1 / 2"),
    ],
)
@pytest.mark.parametrize("several", [False, True])
def test_a_class_or_a_variable_marks_a_file_as_the_work(name, work, several):
    other = f"def helper():\n    {name} = 2\n    return {name} / 2"
    found = read({"a.py": other, "b.py": work}, Wanted("x.py", (name,), several_files=several))
    assert ([source.path for source in found.main], found.review) == (["b.py"], ())


def test_an_absent_library_is_not_taken_for_the_package(mark):
    imports = "import absent.one\nimport absent.nn\nimport absent"
    result = mark(package(three=octo(imports, "absent.twice")))
    assert result.item("octo").absent_package == "absent"
