"""Before a function gets 0, its work is looked for in everything that was handed in."""

import json

import pytest
import tiny
from intake_samples import notebook, tarred, zipped

from grader import Limits
from grader.intake.files import read_files

F = "def f(n):\n    return 2 * n\n"
G = "def g(n):\n    total = 0\n    for _ in range(n):\n        total += 3\n    return total\n"
STUB = "def g(n):\n    # Hint:\n    # size = 3 * (n - 1)\n    raise NotImplementedError\n"
STARTER = f"def f(n):\n    pass\n\n{STUB}"
MAIN = "from solution import *\nx = f(2) + 1\ny = g(x) * 2\nz = x * y\n"
BRIEF = b"%PDF-1.4 the brief"
ITEMS = "Function(f, marks=4, n=st.integers(2, 5)), Function(g, marks=4, n=st.integers(2, 5))"


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    given = {"solution.py": STARTER, "main.py": MAIN, "brief.pdf": BRIEF}
    files = {f"starter/{name}": content for name, content in given.items()}
    return tiny.course(tmp_path_factory.mktemp("course"), F + G, ITEMS, files=files)


def commented(text, margin="# "):
    return "".join(margin + line for line in text.splitlines(keepends=True))


def with_text_cell(kind, text):
    book = json.loads(notebook(F))
    book["cells"].append({"cell_type": kind, "metadata": {}, "source": text})
    return json.dumps(book)


def docx(text):
    lines = (f"<w:p><w:r><w:t>{line.strip()}</w:t></w:r></w:p>" for line in text.splitlines())
    return zipped({"word/document.xml": "".join(lines)})


def beside(name, content):
    return {"solution.py": F + STUB, name: content}


BODY = G.partition("\n")[2]
WEB_PAGE = "<pre>" + G.replace("def g", '<span class="k">def</span>&nbsp;<b>g</b>')
SIGNS = {
    "stub-below": ({"solution.py": F + G + STUB}, "above"),
    "stub-in-a-later-cell": ({"solution.ipynb": notebook(F, G, STUB)}, "above"),
    "lambda-above": ({"solution.py": f"{F}g = lambda n: 3 * n\n{STUB}"}, "above"),
    "commented-out": ({"solution.py": F + commented(G, "#")}, "comment"),
    "commented-body": ({"solution.py": F + STUB + commented(BODY)}, "comment"),
    "quoted-body": ({"solution.py": f'{F}def g(n):\n    """\n{BODY}    """\n'}, "comment"),
    "markdown": ({"solution.ipynb": with_text_cell("markdown", f"```\n{G}```")}, "text-cell"),
    "raw-cell": ({"solution.ipynb": with_text_cell("raw", G)}, "text-cell"),
    "word": (beside("answers.docx", docx(G)), "elsewhere"),
    "web-page": (beside("answers.html", WEB_PAGE), "elsewhere"),
    "rich-text": (beside("a.rtf", "{\\rtf1\\par " + G.replace("\n", "\\par ") + "}"), "elsewhere"),
    "readme": (beside("README.md", G), "elsewhere"),
    "other-ending": (beside("solution.final", G.encode("utf-16")), "elsewhere"),
    "matlab": (beside("g.m", "function y = g(n)\ny = 3 * n;\nend\n"), "elsewhere"),
    "driver": (beside("main.py", MAIN + G), "elsewhere"),
    "editor-backup": (beside("solution.py~", G), "elsewhere"),
    "checkpoint": (
        beside("a.tgz", tarred({".ipynb_checkpoints/a.ipynb": notebook(G)})),
        "elsewhere",
    ),
}


@pytest.mark.parametrize(("files", "where"), SIGNS.values(), ids=SIGNS)
def test_code_for_a_function_is_found_wherever_it_lies(mark, files, where):
    f, g = mark(files).items
    assert (f.score, f.review, g.score, g.status) == (4, None, 0, "missing")
    assert (g.review.code, g.review.facts["where"]) == ("unmarked-work", where)
    assert "Not attempted" not in g.feedback
    assert g.review.facts["file"] in g.hint


def test_a_starter_below_the_work_is_one_reason(mark):
    result = mark({"solution.py": F + G + STARTER})
    assert list(result.causes.values()) == [["f", "g"]]
    assert "solution.py, line 2." in result.item("f").hint


@pytest.mark.parametrize(
    ("files", "path"),
    [
        ({"solution.py": STARTER, "work.md": "I did it on paper."}, "work.md"),
        ({"solution.py": STARTER, "page.jpg": b"\xff\xd8"}, "page.jpg"),
        ({"solution.py": STARTER, "brief.pdf": BRIEF + b" and answers"}, "brief.pdf"),
        ({"solution.py": STARTER, "main.py": "a = 2 * 3\nb = a * a\nc = [a, b]\n"}, "main.py"),
        (beside("report.pdf", b"%PDF-1.4"), "report.pdf"),
        (beside("second.py", G.replace("g(", "triple(")), "second.py"),
    ],
)
def test_a_file_that_may_hold_the_work_goes_to_a_person(mark, files, path):
    review = mark(files).item("g").review
    assert (review.code, review.facts["files"]) == ("unmarked-files", [path])


@pytest.mark.parametrize(
    "files",
    [
        {"solution.py": STARTER},
        {"solution.py": STARTER, "main.py": f"# Student One\n{MAIN}", "brief.pdf": BRIEF},
        {"solution.py": STARTER, "README.md": "How to check.", "requirements.txt": "numpy==2"},
        {"solution.py": STARTER, "solution.py~": STARTER.replace("3 * (n - 1)", "3*(n-1)")},
        {"solution.py": F + STUB + "    # I ran out of time, so return later\n# x = g(3) + 1\n"},
        {"solution.py": f'{F}def g(n):\n    """Three times n.\n\n    g = 3 * n\n    """\n'},
        {"solution.ipynb": with_text_cell("markdown", "Write `def g(n):` here.\nIt returns 3n.")},
        beside("notes.md", "I could not do g.") | {"plot.png": b"\x89PNG", "data.csv": "1,2"},
        beside("plots.py", "import solution\ndef show(n):\n    return solution.f(n) + 1\n"),
        beside("report.docx", docx("def g(n):\nA = np.zeros(n)\nreturn A")),
    ],
)
def test_no_work_is_a_plain_zero(mark, files):
    result = mark(files)
    assert (result.item("g").score, result.review_reasons) == (0, [])


def test_work_behind_a_given_wrapper_is_looked_for_too(tmp_path):
    disc = "class Disc:\n    def area(self, r):\n        {}\n"
    wrapper = "def area_of(r):\n    return Disc().area(r)\n"
    done, stub = disc.format("return 3 * r * r"), disc.format("pass")
    item, given = "Function(area_of, marks=2, r=numbers(1, 3))", {"starter/a.py": stub + wrapper}
    mark = tiny.course(tmp_path, done + wrapper, item, files=given)
    assert mark(done + stub + wrapper).items[0].review.code == "unmarked-work"
    assert mark(done.replace("Disc", "Square") + stub + wrapper).items[0].review is None


@pytest.mark.parametrize("mark_of", ["pyvenv.cfg", "conda-meta/history"])
@pytest.mark.parametrize("starter", [{}, {"solution.py": STARTER}])
@pytest.mark.parametrize("is_packed", [False, True])
def test_work_inside_an_environment_is_marked(mark, tmp_path, mark_of, starter, is_packed):
    own = {mark_of: "", "bin/tool.py": F + STUB, "lib/python3/a.py": G, "solution.py": F + G}
    files = starter | {f"venv/{name}": text for name, text in own.items()}
    tiny.write(tmp_path, {"work.zip": zipped(files)} if is_packed else files)
    result = mark(read_files(tmp_path, Limits()))
    assert (result.score, result.needs_review, result.other_files) == (8, False, {})
