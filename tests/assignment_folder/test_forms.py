"""A reference and a starter that are a notebook or a package, from marking to release."""

import json
import sys
import zipfile
from contextlib import nullcontext
from types import ModuleType

import forms
import pytest
import samples
import tiny
from forms import DOUBLED, LOAD, NOTEBOOK, ONE, PACKAGE, SCALED, TWO, notebook

import grader
from grader.auditing.bench import Bench
from grader.auditing.findings import check_reference, check_starter
from grader.auditing.mutants import Hunt
from grader.auditing.signatures import check_signatures
from grader.engine.marking import wanted_by
from grader.errors import SchemeError
from grader.execution.cluster_tasks import pack_setup
from grader.kit.gradescope import Autograder
from grader.kit.public import check_public
from grader.kit.starters import starter_files
from grader.kit.stored import read_public
from grader.kit.work import read_work
from grader.limits import Limits
from grader.scheme.folder import AssignmentFolder

FORMS = {"notebook": NOTEBOOK, "package": PACKAGE}
RIGHT = {
    "notebook": {"solution.ipynb": notebook(LOAD, SCALED, DOUBLED)},
    "package": {"pkg/one.py": ONE, "pkg/two.py": TWO},
}
both = pytest.mark.parametrize("form", FORMS)


@pytest.fixture(scope="module")
def marks(tmp_path_factory):
    return {
        form: tiny.course_at(tiny.write(tmp_path_factory.mktemp(form), files))
        for form, files in FORMS.items()
    }


def outcome(result):
    assert not result.needs_review, result.review_reasons
    return [(item.score, item.status) for item in result.items]


def folder_of(path, files):
    return AssignmentFolder(tiny.write(path, files))


@pytest.mark.parametrize(
    ("form", "work"),
    [
        *RIGHT.items(),
        ("notebook", {"work.py": LOAD + SCALED + DOUBLED}),
        ("package", {**forms.GIVEN, **RIGHT["package"]}),
        ("package", {f"s001/mine/{n[4:]}": t for n, t in (forms.GIVEN | RIGHT["package"]).items()}),
        ("package", {"one.py": ONE, "two (1).py": TWO}),
        ("package", {"one.py": ONE, "two.py": TWO, "__init__.py": forms.INIT}),
        ("package", {"one_final.py": ONE, "two.py": TWO}),
        ("package", {"work.py": f"from pkg.tools.reading import TOTAL\n{SCALED}{DOUBLED}"}),
        (
            "package",
            {"one.py": f"from .own import *\n{SCALED}", "two.py": TWO, "own.py": "TOTAL = 6"},
        ),
    ],
)
def test_right_work_gets_what_it_did_not_hand_in_from_the_starter(marks, form, work):
    assert outcome(marks[form](work)) == [(2, "passed"), (3, "passed")]


@pytest.mark.parametrize(
    ("form", "work"),
    [
        ("notebook", {"solution.ipynb": notebook(LOAD, SCALED, forms.stub(DOUBLED))}),
        ("package", {**forms.GIVEN, "pkg/one.py": ONE, "pkg/two.py": forms.stub(TWO)}),
        ("package", {"one.py": ONE}),
    ],
)
def test_a_function_left_as_in_the_starter_is_not_attempted(marks, form, work):
    assert outcome(marks[form](work)) == [(2, "passed"), (0, "missing")]


def test_a_students_own_version_of_a_given_module_is_the_one_that_runs(marks):
    result = marks["package"]({**RIGHT["package"], "pkg/tools/reading.py": "TOTAL = 7.0"})
    assert result.item("scaled").status == "failed"


@both
def test_a_fault_costs_once(marks, form):
    work = {name: text.replace("k * TOTAL", "k + TOTAL") for name, text in RIGHT[form].items()}
    result = marks[form](work)
    assert result.item("scaled").score < 1
    assert result.item("doubled").score == 3


def test_a_notebook_runs_unseen_and_leaves_nothing(tmp_path, monkeypatch, capsys):
    plt = pytest.importorskip("matplotlib.pyplot")
    shown = []
    monkeypatch.setattr(plt, "show", lambda: shown.append("a window"))
    cells = (
        "%%writefile written.py\nTOTAL = 6",
        "%run ran.py",
        "from IPython.display import Math\nimport matplotlib.pyplot as plt\nprint(Math('x'))",
        "plt.plot([1, 2])\nplt.savefig('a.png')\nplt.show()\nopen('log.txt', 'w').close()",
        f"if __name__ == '__main__':\n    from written import TOTAL\n{DOUBLED}",
    )
    files = {"scheme.py": NOTEBOOK["scheme.py"], "solution.ipynb": notebook(*cells)}
    files["ran.py"] = "def scaled(k):\n    return k * TOTAL\n"
    monkeypatch.chdir(tmp_path)
    folder = folder_of(tmp_path / "task", files)
    assert folder.scheme.items[1].function(1) == 12
    assert (shown, plt.get_fignums(), capsys.readouterr().out) == ([], [], "")
    assert {path.name for path in tmp_path.rglob("*.*")} == set(files)
    assert [module.name for module in folder.reference] == ["solution", "ran", "written"]
    assert "written" not in sys.modules


def test_a_notebooks_cells_have_the_names_of_their_code(marks):
    folder = marks["notebook"].folder
    filename = folder.scheme.items[0].function.__code__.co_filename
    assert filename == f"{folder.path / 'solution.ipynb'}, cell 3"
    assert dict(folder.reference_cells())[filename] == SCALED
    assert folder.is_reference(filename)


def test_only_what_the_starter_lacks_of_a_package_is_secret(marks):
    folder = marks["package"].folder
    secret = [path.name for path in folder.files() if folder.is_reference(path)]
    assert secret == ["one.py", "two.py"]


def test_the_reference_may_import_what_only_the_starter_has(tmp_path):
    files = {"starter/given.py": "TOTAL = 6.0", "starter/solution.py": ""}
    mark = tiny.course(
        tmp_path, text := f"from given import TOTAL\n{SCALED}{DOUBLED}", forms.ITEMS, files=files
    )
    assert mark(text).score == 5
    assert mark(text.replace("k * TOTAL", "k + TOTAL")).item("doubled").score == 3


@both
def test_two_assignments_share_no_module_with_each_other_or_the_caller(tmp_path, monkeypatch, form):
    callers = {name: ModuleType(name) for name in ("pkg", "pkg.one", "solution")}
    callers["pkg"].__path__ = []
    for name, module in callers.items():
        monkeypatch.setitem(sys.modules, name, module)
    other = {name: text.replace("2 * scaled", "3 * scaled") for name, text in FORMS[form].items()}
    folders = [folder_of(tmp_path / "a", FORMS[form]), folder_of(tmp_path / "b", other)]
    assert [folder.scheme.items[1].function(1) for folder in folders] == [12, 18]
    for folder, due in zip(folders, (12, 18), strict=True):
        with folder.running("A test"):
            assert folder.reference_modules()[0].doubled(1) == due
    assert all(sys.modules[name] is module for name, module in callers.items())
    assert "pkg.two" not in sys.modules


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (NOTEBOOK | {"solution.ipynb": notebook("", "\n1 / 0")}, "solution.ipynb, cell 3, line 2"),
        (NOTEBOOK | {"solution.ipynb": notebook("x = (")}, "solution.ipynb, cell 2, line 1"),
        (NOTEBOOK | {"solution.ipynb": notebook("input()")}, "raised EOFError"),
        (NOTEBOOK | {"solution.ipynb": '{"cells": ['}, "solution.ipynb is a damaged notebook"),
        (NOTEBOOK | {"solution.py": LOAD + SCALED + DOUBLED}, "would find solution.py in place"),
        (PACKAGE | {"pkg/two.py": "import absent"}, "two.py, line 1"),
        ({n: t for n, t in PACKAGE.items() if n != "pkg/__init__.py"}, "has no pkg/__init__.py"),
    ],
)
def test_a_reference_that_cannot_load_is_refused_with_its_place(tmp_path, files, words):
    with pytest.raises(SchemeError, match=words):
        folder_of(tmp_path, files).scheme  # noqa: B018


@pytest.mark.parametrize(
    ("form", "name"), [("notebook", "starter/solution.ipynb"), ("package", "pkg/tools/d.dat")]
)
def test_the_digest_and_the_cluster_see_every_file(tmp_path, form, name):
    folder = folder_of(tmp_path / "task", FORMS[form])
    before = folder.digest()
    (tmp_path / "setup.zip").write_bytes(pack_setup("{}", folder))
    with zipfile.ZipFile(tmp_path / "setup.zip") as archive:
        assert set(archive.namelist()) == {
            "settings.json",
            *(f"assignment/{n}" for n in FORMS[form]),
        }
    tiny.write(folder.path, {name: FORMS[form][name] + " "})
    assert folder.digest() != before


@pytest.mark.parametrize(
    ("form", "places"),
    [
        ("notebook", {("solution.ipynb", 3, 2), ("solution.ipynb", 5, 2)}),
        ("package", {("pkg/one.py", None, 3), ("pkg/two.py", None, 3)}),
    ],
)
def test_the_audit_changes_cells_and_modules(marks, form, places):
    bench = Bench(marks[form].folder, 0, samples.sandbox())
    findings = [check(bench) for check in (check_reference, check_starter, check_signatures)]
    assert [finding.faults for finding in findings] == [(), (), ()]
    mutants = Hunt(bench, samples.sandbox()).mutants(2, None)
    assert {(mutant.file, mutant.cell, mutant.line) for mutant in mutants} == places
    assert {mutant.fate for mutant in mutants} == {"caught"}


@both
def test_the_audit_compares_the_starters_signatures(tmp_path, form):
    files = {
        name: text.replace("doubled(k)", "doubled(k, j)") if "starter" in name else text
        for name, text in FORMS[form].items()
    }
    [fault] = check_signatures(Bench(folder_of(tmp_path, files), 0, samples.sandbox())).faults
    assert fault.startswith("The starter has doubled(k, j): make it doubled(k)")


def self_check(kit):
    plan, tutor = read_public(kit / "_selfcheck")
    work = read_work(kit, None, wanted_by(plan), Limits())
    return check_public(plan, tutor, samples.sandbox(), work).result


@both
def test_a_released_kit_checks_work_in_the_starter(marks, tmp_path, form):
    kit = grader.release(marks[form].folder.path, out=tmp_path / "kit")
    assert not any(b"the answer is" in path.read_bytes() for path in kit.glob("*.ipynb"))
    assert outcome(self_check(kit)) == [(0, "missing"), (0, "missing")]
    tiny.write(kit, {n: text.replace("k * TOTAL", "k + TOTAL") for n, text in RIGHT[form].items()})
    assert self_check(kit).item("doubled").score == 3
    tiny.write(kit, RIGHT[form])
    assert outcome(self_check(kit)) == [(2, "passed"), (3, "passed")]


@both
def test_gradescope_marks_work_that_needs_the_starters_files(marks, tmp_path, monkeypatch, form):
    monkeypatch.setattr(Autograder, "_sandbox", lambda self: nullcontext(samples.sandbox()))
    made = grader.release(marks[form].folder.path, out=tmp_path / "zip", target="gradescope")
    with zipfile.ZipFile(made) as archive:
        archive.extractall(tmp_path / "source")
    work = {name.removeprefix("pkg/"): text for name, text in RIGHT[form].items()}
    tiny.write(tmp_path / "submission", work)
    (tmp_path / "results").mkdir()
    autograder = Autograder(tmp_path)
    autograder.rehearse()
    autograder.run()
    results = json.loads((tmp_path / "results" / "results.json").read_text("utf-8"))
    assert results["score"] == 5
    assert "Self-check  5 / 5" in json.dumps(results)


def test_a_notebook_is_made_from_the_signatures(tmp_path):
    nbformat = pytest.importorskip("nbformat")
    [(name, content)] = starter_files(folder_of(tmp_path, forms.without_starter(NOTEBOOK))).items()
    nbformat.validate(made := json.loads(content))
    assert name == "solution.ipynb"
    assert ["".join(cell["source"]) for cell in made["cells"][2:4]] == [
        "## Q1 T",
        "def scaled(k):\n    raise NotImplementedError",
    ]


def test_a_starter_is_made_for_scenarios_and_variables(tmp_path):
    line = "class Line:\n    def __init__(self, k):\n        self._k = k\n"
    line += "    def _secret(self):\n        pass\n"
    at = "    @property\n    def slope(self):\n        return self._k\n"
    items = (
        "Scenario(slope, marks=1, k=numbers(1, 2)), Variable('area', marks=1, n=st.integers(1, 9))"
    )
    before = "def slope(code, k):\n    return code.Line(k).slope"
    files = {
        "scheme.py": forms.scheme(before, "solution.ipynb", items),
        "solution.ipynb": notebook(line + at, "n = 3\narea = n * n\nprint(area)"),
    }
    made = json.loads(starter_files(folder_of(tmp_path, files))["solution.ipynb"])
    assert ["".join(cell["source"]) for cell in made["cells"][3:]] == [
        "class Line:\n    def __init__(self, k):\n        raise NotImplementedError\n\n"
        "    @property\n    def slope(self):\n        raise NotImplementedError",
        "n = None",
        "area = None",
    ]
    mark = tiny.course_at(tmp_path)
    assert outcome(mark({"solution.ipynb": files["solution.ipynb"]})) == [(1, "passed")] * 2


def test_the_audit_compares_the_methods_that_scenarios_may_call(tmp_path):
    line = "class Line:\n    def at(self, x):\n        return 2 * x\n"
    files = {
        "scheme.py": forms.scheme(
            "def at(code, x):\n    return code.Line().at(x)",
            "pkg",
            "Scenario(at, marks=1, x=numbers(1, 2))",
        ),
        "pkg/__init__.py": "",
        "pkg/line.py": line,
        "starter/pkg/line.py": forms.stub(line).replace("self, x", "self"),
    }
    [fault] = check_signatures(Bench(folder_of(tmp_path, files), 0, samples.sandbox())).faults
    assert fault.startswith("The starter has Line.at(self): make it Line.at(self, x)")


def test_a_package_is_made_from_the_signatures(tmp_path):
    files = starter_files(folder_of(tmp_path, forms.without_starter(PACKAGE)))
    assert set(files) == {"pkg/__init__.py", "pkg/one.py", "pkg/two.py"}
    assert files["pkg/__init__.py"].decode() == forms.INIT
    assert files["pkg/two.py"].endswith(b"def doubled(k):\n    raise NotImplementedError\n")


@pytest.mark.parametrize(
    ("form", "name", "original"),
    [
        ("notebook", "starter/old.ipynb", "solution.ipynb"),
        ("package", "starter/pkg/one.py", "pkg/one.py"),
    ],
)
def test_a_starter_with_a_whole_answer_is_not_released(tmp_path, form, name, original):
    text = FORMS[form][original].replace("the answer is", "other output")
    with pytest.raises(SchemeError, match=f"{name} is the reference solution"):
        starter_files(folder_of(tmp_path, FORMS[form] | {name: text}))
