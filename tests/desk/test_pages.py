"""What the pages show."""

import re
import zipfile

import pytest
from desk.course import Person, regrade
from platforms.invented import pack
from small_course import edit
from support import ROOT

from grader.desk.app import create_app
from grader.desk.blocks import notebook_blocks
from grader.desk.desk import Desk
from grader.desk.names import mask_of
from grader.desk.prose import markdown
from grader.intake.submission import Cell, Source
from grader.lateness.evidence import Receipt
from grader.reports.source import source_page, sources_in

pytestmark = pytest.mark.usefixtures("shared_sandboxes")


def every_page(person, most=400):
    """Each page that links lead to, by its address."""
    pages, waiting = {}, ["/?token=secret"]
    while waiting:
        if (address := waiting.pop()) not in pages:
            page = pages[address] = person.open(address)
            assert page.status == 200 and len(pages) < most, (address, page.text)
            links = re.findall(r'(?:href|src)="(/(?!static|copy|next)[^"#]*)', page.html)
            waiting += [link.replace("&amp;", "&") for link in links if _is_new(link)]
    return pages


def _is_new(link):
    """The tabs are the same under every item."""
    return "edit=" not in link and ("tab=" not in link or "item=essay" in link)


def test_with_names_hidden_no_page_or_address_gives_one_away(ann):
    ann.at("s001", tab="code").send("line-", line="1", words="Good, s001.")
    stale = ann.at("s001")
    assert "s001" in stale.send("mark", mark="1").send("/settings", hide="no").text
    page = stale.send("/settings", hide="yes")
    assert re.search(r"Student \d", page.text)
    assert not re.search(r"s00\d", stale.send("mark", mark="2").html)
    pages = every_page(ann)
    assert any(address.startswith("/report") for address in pages)
    assert not [address for address, page in pages.items() if re.search(r"s00\d", page.html)]


def test_a_name_is_hidden_without_spoiling_the_code():
    facts = {"review": [], "submitted_at": None, "late": None, "earlier_attempts": 0}
    mask = mask_of("Max Student (4711)", Receipt(name="Max Student", identity={}, **facts))
    text = "# MAX STUDENT, 4711, max_v2.py\nx = max(0.4711, 14711)  # Max"
    assert mask(text) == "# ■■■, ■■■, ■■■_v2.py\nx = max(0.4711, 14711)  # ■■■"


def test_a_folder_of_the_first_release_opens(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/cohort/format_1.zip") as archive:
        archive.extractall(tmp_path)
    [out] = [path.parent for path in tmp_path.rglob("run.json")]
    ann = Person(create_app(Desk(out), "secret"), "Ann")
    assert any("def double" in page.text for page in every_page(ann).values())
    page = ann.at("Student One (4711)").send("new-line", marks="1", words="Half")
    assert "9 / 10 in all" in page.send("lines", letter="a").text


def test_docstrings_and_similar_work_stand_side_by_side(ann, out):
    lab, says = out.parent / "lab", '(x):\n    """Return twice the number x."""\n    return 2'
    edit(lab / "solution.py", "(x):\n    return 2", says)
    edit(lab / "scheme.py", "Function, Question", "Docstring, Function, Question")
    edit(lab / "scheme.py", "Written(", "Docstring(double, marks=0), Written(")
    own = (ROOT / "examples/p1_assembly/cohort/s002/assembly.py").read_text()
    own = own[own.index("def square_mesh") : own.index("def plot_")]
    code = (lab / "solution.py").read_text() + own
    pack(out.parent / "work", {"s004.py": code, "s005.py": code.replace("nodes", "points")})
    regrade(out)
    assert ann.open("/docstrings").text.count("Return twice the number x.") == 2
    listed = ann.open("/similar")
    assert re.findall(r"s00\d and s00\d", listed.text) == ["s004 and s005"]
    pair = ann.open(listed.address("/similar/"))
    assert "nodes" in pair.text and "points" in pair.text
    pair = pair.send("/settings", hide="yes")
    assert "points" in pair.text and "s00" not in pair.html


def test_code_comes_back_from_its_page_as_it_was():
    cells = (Cell("\n<h2>&amp;</code>\n", 2), Cell("", 5))
    sources = [Source("a <b>.ipynb", "a <b>", cells, True), Source("c.py", "c", (Cell("x"),))]
    assert sources_in(source_page("s001", sources, {"r.pdf": "1-r.pdf"})) == sources


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"$a_1 * b_2 * c$", "<msub>"),
        ("\\begin{align}\na &= b \\\\\nc &= d\n\\end{align}", "<mtable"),
        (r"$$\begin{aligned} a &= b \end{aligned}$$", "<mtable"),
        (r"$\frac{1$ <", r"&lt;"),
        (r"$\def\a{\a\a}\a$", r"<code>\def"),
    ],
)
def test_mathematics_is_set_or_else_shown_as_typed(text, shown):
    assert shown in markdown(text)


def test_old_and_damaged_notebooks():
    old = b"""{"worksheets": [{"cells": [{"cell_type": "heading", "source": "T"},
        {"cell_type": "code", "input": "x", "outputs": [{"png": "AA"}, {"text": "1"}, 3]}]}]}"""
    kinds = [block.kind for block in notebook_blocks(old, str)]
    assert kinds == ["prose", "code", "image", "output"]
    assert [notebook_blocks(text, str) for text in (b"[]", b"{", b'{"cells": [1]}')] == [[]] * 3


def test_staff_see_the_change_that_fixes_a_function(out, ann):
    edit(out.parent / "work/s002/solution.py", "3 * x + 1", "3 * x")
    regrade(out)
    assert "+ return 2 * x" in ann.at("s002", "double").text
    assert "This change fixes it" not in ann.at("s001", "double").text
