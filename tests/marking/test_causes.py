"""A cause is stated only when it was checked."""

import pytest
import tiny

READS = "np.loadtxt('{}', max_rows=1)"


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    item = "Function(f, marks=4, n=st.integers(2, 3))"
    return tiny.course(tmp_path_factory.mktemp("course"), "def f(n): return n\n", item)


@pytest.mark.parametrize(
    ("line", "files", "code", "words"),
    [
        (READS.format("t.txt"), {}, "absent-file", "No file of that name was handed in"),
        (READS.format("t.txt"), {"t.txt": "1\n" * 2**22 + "1"}, "withheld-file", "limit of 8 MB"),
        ("open('t.png')", {"t.png": "1"}, "withheld-file", "documents and pictures"),
        (READS.format("C:/me/t.txt"), {"t.txt": "1"}, "misplaced-file", "is at t.txt"),
        ("open('t.txt')", {"data/t.txt": "1"}, "misplaced-file", "is at data/t.txt"),
        ("np.savetxt('out/M.txt', [n])", {}, "absent-folder", "tries to write out/M.txt"),
        ("open('out/M.txt', 'w')", {}, "absent-folder", "the folder out does not exist"),
        ("np.array([np.ones(n), np.ones(1)])", {}, "ragged-array", "before 1.24"),
        ("import tools", {"Tools.py": "x = 1"}, "unimportable", "Tools.py"),
        ("from tools import y", {"tools.py": "x = 1"}, "own-import", "cannot import name 'y'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("form", ["def f(n):\n    {}\n", "n = 2\n{}\n"], ids=["called", "loaded"])
def test_an_error_is_given_its_real_cause(mark, line, files, code, words, form):
    if "def" not in form:
        line = f"{line} as K" if "import" in line else f"K = {line}"
    work = f"import numpy as np\n{form.format(line)}" + "def f(n): return K\n" * ("def" not in form)
    [item] = mark({"solution.py": work, **files}).items
    assert (item.score, item.review.code, item.absent_package) == (0, code, None)
    assert words in item.review.words
    assert "neither handed in" not in item.feedback


def test_a_skipped_statement_is_followed_back_to_the_absent_package(mark):
    [item] = mark("import absent as a\nK = a.one\nL = K + 1\ndef f(n): return L * n\n").items
    assert (item.review.code, item.absent_package) == ("absent-package", "absent")


def test_a_name_that_never_had_a_value_was_not_given_a_new_one(mark):
    [item] = mark({"solution.py": "def f(n): return A\n", "main.py": "A = 1\nA = 2\n"}).items
    assert (item.mistake, item.review) == ("NameError", None)
