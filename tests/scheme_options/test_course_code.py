"""What the skeletons of whole courses, and older solutions to them, ask of the marking."""

import numpy as np
import pytest
import tiny

from grader import Curves
from grader.errors import SchemeError

STUB = "def build(n):\n    raise NotImplementedError\n"
HEAT, WAVE = "def build(n):\n    return 2 * n\n", "def build(n):\n    return 3 * n + 1\n"
WRONG = "def build(n):\n    return n * n - 50\n"
SCENARIOS = """
def heat(code, n):
    return code.heat.build(n)
def wave(code, n):
    return code.wave.build(n)
"""
N = "marks=4, cases=3, n=st.integers(2, 9)"


def package(heat, wave, top="pkg"):
    tools = "import a_package_that_is_absent\n"
    files = {"__init__": "", "heat": heat, "wave": wave, "tools": tools}
    return {f"{top}/{name}.py": text for name, text in files.items()}


def course(path, items):
    head = tiny.HEAD.replace("from solution import *", "import pkg.heat, pkg.wave")
    scheme = f"{head}{SCENARIOS}scheme = Assignment('T', Question('Q', 'T', {items}), file='pkg')"
    files = package(HEAT, WAVE) | package(STUB, STUB, "starter/pkg")
    return tiny.course_at(tiny.write(path, {**files, "scheme.py": scheme}))


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    return course(tmp_path_factory.mktemp("both"), f"Scenario(heat, {N}), Scenario(wave, {N})")


def test_one_name_in_two_modules_is_marked_in_each_without_review(both):
    result = both(package(HEAT, WAVE))
    assert (result.score, result.needs_review) == (8, False)


@pytest.mark.parametrize(
    ("work", "name"), [((WRONG, WAVE), "heat"), ((HEAT, WRONG), "wave")], ids=["heat", "wave"]
)
def test_a_fault_is_placed_in_its_own_module(both, work, name):
    result = both(package(*work))
    assert (result.score, result.item(name).file) == (5, f"pkg/{name}.py")
    assert not result.needs_review


def test_a_stub_is_not_attempted_although_its_namesake_is_written(both):
    result = both(package(HEAT, STUB))
    assert [(item.score, item.status) for item in result.items] == [(4, "passed"), (0, "missing")]


def test_a_script_with_a_namesake_of_its_own_is_not_run(both):
    result = both(package(HEAT, WAVE) | {"experiment.py": f"import absent_package\n{WRONG}"})
    assert (result.score, result.needs_review) == (8, False)
    assert sorted(result.files) == ["pkg/heat.py", "pkg/wave.py"]


def test_a_function_is_taken_from_the_module_that_the_reference_has_it_in(tmp_path):
    mark = course(tmp_path, f"Function(pkg.wave.build, {N})")
    result = mark(package(HEAT, WAVE))
    assert (result.score, result.needs_review) == (4, False)
    assert mark(package(HEAT, STUB)).item("build").status == "missing"


def test_two_functions_of_one_name_are_refused_with_the_fix(tmp_path):
    items = f"Function(pkg.heat.build, {N}), Function(pkg.wave.build, name='other', {N})"
    with pytest.raises(SchemeError, match=r"Scenario that calls code\.heat\.build"):
        course(tmp_path, items)


@pytest.fixture(scope="module")
def powers(tmp_path_factory):
    reference = "def powers(x, p=2):\n    return np.array([x ** (k + 1) for k in range(p)])\n"
    starter = "def powers(x, p=2):\n    pass\ndef show(table):\n    pass\n"
    return tiny.course(
        tmp_path_factory.mktemp("powers"),
        reference,
        "Function(powers, marks=4, cases=6, x=numbers(2, 3), p=st.integers(2, 4))",
        files={"starter/solution.py": starter},
    )


@pytest.mark.parametrize(
    "body",
    [
        "return np.array([np.sum(x**k for _ in 'a') for k in range(1, p + 1)])",
        "r = np.zeros(p); r[:] = [np.array([x]) ** k for k in range(1, p + 1)]; return r",
        "return np.reshape(x ** np.arange(1, p + 1), newshape=p)",
        "return x ** np.arange(1, p + 1, dtype='float_')",
    ],
)
def test_code_for_an_older_numpy_never_loses_marks_unseen(powers, body):
    item = powers(f"def powers(x, p=2):\n    {body}\n").item("powers")
    assert item.score == 4 or item.review.code == "environment"


def test_a_missing_default_goes_to_a_person_only_if_it_is_the_one_fault(powers):
    work = "def powers(x, p):\n    return x ** np.arange(1, p + 1)\n"
    assert powers(work).item("powers").review.code == "signature"
    assert powers(work.replace("**", "+")).item("powers").review is None


def test_a_parameter_put_before_those_of_the_brief_goes_to_a_person(powers):
    work = "def powers(x, scale=1, p=2):\n    return scale * x ** np.arange(1, p + 1)\n"
    assert powers(work).item("powers").review.code == "signature"


def test_another_function_of_the_starter_is_not_taken_for_a_missing_answer(powers):
    assert powers("def show(table):\n    print(table)\n").item("powers").review is None
    assert powers("def mine(table):\n    print(table)\n").item("powers").review is not None


T = np.linspace(0, 2 * np.pi, 13)[:-1]


@pytest.mark.parametrize(
    "points", [([1, 2, 2, 3], [5, 1, 4, 2]), (np.cos(T), np.sin(T))], ids=["data", "circle"]
)
def test_a_plot_may_have_several_points_at_one_x(points):
    def verdict(x, y):
        return Curves().judge(Curves().imitate({"u": (x, y)}), {"u": points})

    x, y = np.array(points, dtype=float)
    assert verdict(x, y).share == verdict(x[::-1], y[::-1]).share == 1
    assert verdict(np.delete(x, 1), np.delete(y, 1)).reason.endswith("lacks some of its points.")
    assert verdict(x, y + 0.3 * (np.arange(x.size) == 1)).share == 0
