from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake_samples import MAIN, OTHER_WORK, STARTER, WANTED, WORK, notebook, read, seeded, zipped

COURSE_STARTER = r'''import numpy as np
def Given():
    """\int"""
    return np.array([[0.5, 0], [0, 0.5]])
def Mass(N):
    return M
def Load(N, f):
    b = np.zeros(N - 1)
    return b
'''
RENAMED = "def my_mass(N):\n    return 1 / N\n"
PART = "def Mass(N):\n    return 2 / N\n"
BROKEN = WORK.replace("return f(", "return f(((")


def modules(found):
    return {source.path: source.module for source in (*found.main, *found.helpers)}


@pytest.mark.parametrize(
    "name",
    [
        "detools.py",
        "DEtools (1).py",
        "DEtools_SUBMISSION.py",
        "DEtools-1.PY",
        "DEtools.py.txt",
        "DEtools.txt",
        "DEtools",
        "final/DEtools.py",
        "my coursework.py",
    ],
)
@pytest.mark.parametrize("starter", [None, STARTER, STARTER.replace("\n", "\r\n"), COURSE_STARTER])
def test_an_untidy_name_is_no_guess(name, starter):
    found = read({name: WORK} | ({"DEtools.py": starter, "main.py": MAIN} if starter else {}))
    assert [(s.path, s.module, s.cells[0].text) for s in found.main] == [(name, "DEtools", WORK)]
    assert (found.readable, found.review) == (True, ())


@pytest.mark.parametrize(
    ("files", "path"),
    [
        ({"main.py": WORK}, "main.py"),
        ({"DEtools.py": STARTER}, "DEtools.py"),
        ({"DEtools.py": STARTER, "main.py": MAIN, "plots.py": "print(1)"}, "DEtools.py"),
        ({"DEtools.py": COURSE_STARTER, "main.py": MAIN}, "DEtools.py"),
        (
            {"DEtools.py": RENAMED, "main.py": MAIN, "help.py": "def g(): return 1 + 1"},
            "DEtools.py",
        ),
        ({"DEtools.py": WORK, "main.py": OTHER_WORK, "test_DEtools.py": PART}, "DEtools.py"),
        ({"DEtools.py": WORK, "notes.txt": OTHER_WORK}, "DEtools.py"),
        ({"DEtools.py": WORK, "warmup_solution.py": PART}, "DEtools.py"),
        ({"DEtools.py": WORK, "DEtools (1).py": f"# again\r\n{WORK}"}, "DEtools.py"),
        ({"DEtools.py": WORK, "all.zip": zipped({"DEtools.py": WORK})}, "DEtools.py"),
        ({"a.py": WORK + "print(1)", "a.ipynb": notebook(PART, WORK)}, "a.py"),
        ({"DEtools.py": WORK, "DEtools.ipynb": notebook("from DEtools import *")}, "DEtools.py"),
        ({"DEtools.py": STARTER, "work.py": BROKEN}, "work.py"),
        ({"DEtools.py": STARTER, "work.py": WORK.replace("Mass", "mass_")}, "work.py"),
        ({"DEtools.py": "from core import *", "core.py": WORK}, "DEtools.py"),
        (
            {"DEtools.py": "from core import Mass\nLoad = lambda N, f: N", "core.py": PART},
            "DEtools.py",
        ),
        ({"work.py": WORK, "plots.py": "import work\nprint(work.Mass(2))"}, "work.py"),
        ({"all.py": "from a import *\nfrom b import *", "a.py": PART, "b.py": WORK}, "all.py"),
    ],
)
def test_the_submission_is_told_from_what_lies_beside_it(files, path):
    found = read(files)
    assert ([source.path for source in found.main], found.review) == ([path], ())


@pytest.mark.parametrize(
    ("files", "path"),
    [
        ({"DEtools.py": STARTER, "main.py": WORK}, "main.py"),
        ({"DEtools.py": STARTER, "a.ipynb": notebook(RENAMED)}, "a.ipynb"),
        ({"DEtools.py": RENAMED, "old.py": WORK}, "old.py"),
        ({"DEtools.py": "", "old.py": WORK}, "old.py"),
        ({"DEtools.py": STARTER.replace("DESCRIPTION", "Words."), "given.py": PART}, "given.py"),
        ({"DEtools.py": WORK + "def Mass(N): pass", "q1.py": PART}, "DEtools.py"),
        ({"DEtools.py": WORK + "def Mass(N): pass", "main.py": PART}, "DEtools.py"),
        ({"main.py": MAIN}, "main.py"),
    ],
)
def test_a_guess_goes_to_a_person(files, path):
    found = read(files)
    assert [source.path for source in found.main] == [path]
    assert found.review


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"DEtools.py": WORK, "DEtools (1).py": OTHER_WORK}, "differ"),
        ({"DEtools.py": WORK, "final.py": OTHER_WORK}, "differ"),
        ({"DEtools.py": WORK + "K = 1", "b/DEtools.py": WORK + "K = 2"}, "differ"),
        ({"a.py": WORK, "a.ipynb": notebook(OTHER_WORK)}, "differ"),
        ({"a.py": RENAMED, "b.py": RENAMED + "x = 1"}, "differ"),
        (
            {
                **dict.fromkeys(["a/DEtools.py", "b/DEtools.py"], "from core import *"),
                **{"a/core.py": WORK, "b/core.py": OTHER_WORK},
            },
            "differ",
        ),
        ({"work.pdf": "%PDF"}, "only work.pdf"),
        ({"DEtools.py": "%PDF-1.4"}, "is a PDF"),
        ({"DEtools.py": "{\\rtf1 def Mass"}, "rich text"),
        ({"DEtools.py": bytes(range(256))}, "not text"),
        ({"DEtools.py": ""}, "is empty"),
        ({"DEtools.py": "\ufeff \r\n# nothing", "main.py": MAIN}, "holds no code"),
        ({"DEtools.py": "", "main.py": MAIN + RENAMED}, "is empty"),
        ({"DEtools.ipynb": "{", "main.py": MAIN}, "damaged"),
        ({"a.ipynb": notebook()}, "holds no code"),
        ({}, "Nothing was handed in"),
    ],
)
def test_what_cannot_be_marked_is_never_guessed(files, reason):
    found = read(files)
    assert (found.readable, found.main) == (False, ())
    assert reason in found.review[0]


def test_the_starters_own_helper_is_not_taken_for_the_work():
    wanted = replace(WANTED, starter={**WANTED.starter, "meshes.py": RENAMED})
    found = read(wanted.starter, wanted)
    assert ([source.path for source in found.main], found.review) == (["DEtools.py"], ())


def test_the_starters_main_script_is_not_taken_for_the_work():
    starter = {"DEtools.py": STARTER, "main.py": MAIN + PART}
    wanted = replace(WANTED, starter=starter)
    for files in (starter, starter | {"work.py": PART.replace("2", "3")}):
        found = read(files, wanted)
        assert (found.main[0].path, found.review) == (max(files.keys() - {"main.py"}), ())


def test_the_instructor_can_name_the_file():
    files = {"a.zip": zipped({"v1/DEtools.py": OTHER_WORK, "v2/DEtools.py": WORK})}
    found = read(files, choose="v2\\DEtools.py")
    assert (found.main[0].cells[0].text, found.main[0].module, found.review) == (
        WORK,
        "DEtools",
        (),
    )
    assert "fits several" in read(files, choose="DEtools.py").review[0]
    assert "is not among" in read(files, choose="v3/DEtools.py").review[0]


@pytest.mark.parametrize(
    ("line", "helpers"),
    [
        ("import tools", {"w/tools (1).py": "tools"}),
        ("import tools", {"w/tools.py": "tools", "old/tools.py": "tools_2"}),
        ("import tools", {"w/lib/tools.py": "tools"}),
        ("from lib import tools", {"w/lib/tools.py": "lib.tools"}),
        ("import lib.tools", {"w/lib/tools.py": "lib.tools", "w/lib/__init__.py": "lib"}),
        ("import tools", {"tools.py": "tools"}),
        ("import random", {"w/old/random.py": "old.random", "numpy.py": "_numpy"}),
    ],
)
def test_helpers_get_the_names_that_import_them(line, helpers):
    found = read({"w/DEtools.py": f"{line}\n{WORK}", **dict.fromkeys(helpers, "x = 1")})
    assert modules(found) == {"w/DEtools.py": "DEtools", **helpers}


def test_relative_imports_make_the_folder_a_package():
    found = read({"w/DEtools.py": f"from . import tools\n{WORK}", "w/tools.py": "x = 1"})
    assert modules(found) == {"w/DEtools.py": "w.DEtools", "w/tools.py": "w.tools"}


def test_work_that_imports_the_starter_leaves_it_its_name():
    found = read({"DEtools.py": STARTER, "work.py": f"from DEtools import Given\n{PART}"})
    assert (modules(found), found.main[0].path) == (
        {"work.py": "work", "DEtools.py": "DEtools"},
        "work.py",
    )


def test_data_is_seen_from_the_main_file_and_only_safe_paths_lie_beside_it():
    names = ["w/mesh/a.txt", "w/a.pdf", "w/nul.txt", "w/c:x", "w/b.dat", "w/b.dat/c", "up.csv"]
    found = read({"a.zip": zipped({"w/DEtools.py": WORK, **dict.fromkeys(names, "1")})})
    assert set(found.data) == {name[2:] for name in names[:-1]} | {"../up.csv"}
    assert found.beside == {"mesh/a.txt": b"1", "b.dat": b"1"}


def test_data_alone_is_marked_where_it_earns_marks():
    wanted = replace(WANTED, data_files=True)
    found = read({"robotD.zip": zipped({"A.txt": "1"})}, wanted)
    assert (found.readable, found.main, dict(found.data)) == (True, (), {"robotD.zip/A.txt": b"1"})
    assert found.review
    assert not read({"report.pdf": "%PDF"}, wanted).readable


def test_far_too_much_code_is_refused_unless_the_limit_is_raised():
    long = {"DEtools.py": WORK + "#" * 2**22}
    assert "--limit file_size=VALUE" in read(long).review[0]
    assert read(long, file_size=512).readable
    many = {"DEtools.py": WORK} | {f"lib/m{index}.py": "x = 1" for index in range(500)}
    assert "--limit entries=VALUE" in read(many).review[0]
    assert read(many, entries=20_000).main[0].path == "DEtools.py"


def test_an_ordinary_script_is_never_parsed(monkeypatch):
    monkeypatch.setattr("ast.parse", None)
    found = [read({"DEtools.py": WORK}), read({"detools (1).py": WORK, "main.py": MAIN})]
    monkeypatch.undo()
    assert all(submission.main[0].cells[0].text == WORK for submission in found)


CONTENTS = [WORK, OTHER_WORK, STARTER, MAIN, PART, BROKEN, "", "from . import a", notebook(WORK)]
NAMES = r"(a/|a b/){0,2}(DEtools|detools \(1\)|main|a|Mass|__init__|é-1)\.(py|txt|ipynb|zip)"


@seeded
@given(
    st.dictionaries(st.from_regex(NAMES, fullmatch=True), st.sampled_from(CONTENTS), max_size=6),
    st.booleans(),
)
def test_any_folder_gives_sources_or_a_reason_in_any_order(files, several):
    wanted = replace(WANTED, several_files=several)
    found = read(files, wanted)
    assert found == read(dict(reversed(files.items())), wanted)
    assert found.main if found.readable else found.review
    names = list(modules(found).values())
    assert len(set(names)) == len(names)
    assert all(part.isidentifier() for name in names for part in name.split("."))
