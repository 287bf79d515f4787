"""The HTML pages, as a browser shows them."""

import pytest

from grader.files import file_stem
from grader.intake.submission import Cell, Source
from grader.reports.cohort import cohort_page
from grader.reports.source import source_page
from grader.reports.student import student_page

MARKUP = """</pre></title>"'><img src=x onerror="document.title='run'"><script>1</script>{{7*7}}"""


def column(page, heading):
    place = page.locator("#table thead th").all_inner_texts().index(heading) + 1
    return page.locator(f"#table tbody tr:not([hidden]) > :nth-child({place})").all_text_contents()


def test_a_student_sees_everything_that_decided_the_mark(show, item, result):
    wrong = item(
        score=0.5,
        call="K(3)",
        got="[2, -1]",
        expected="[6, -3]",
        hint="Check the factor.",
        judgements={"type": True, "shape": True, "values": False},
        file="work.ipynb",
        cell=3,
        line=7,
        arrays={"got": [1, 2, 3, 4], "expected": [2, 4, 6, 8], "tolerance": 1e-9},
    )
    raised = item("f", 1, override={"automatic": 0, "reason": "On appeal."}, comment="Neat.")
    marked = result(
        wrong,
        raised,
        item("Heat", follows=["AssembleMatrix_K"]),
        item("Essay", None, 3, kind="written"),
        penalty=1,
        penalty_reason="One day late.",
        submitted_at="2026-03-05T17:30:00+01:00",
        notes=["Line 4 was skipped."],
        comment="Good start.",
    )
    page = show(student_page(marked))
    assert page.inner_text(".total") == "2.5 / 9"
    text = page.inner_text("body")
    for words in (
        *("K(3)", "[2, -1]", "[6, -3]", "Check the factor.", "0.5 / 2", "✓ shape", "✗ values"),
        *("work.ipynb, cell 3, line 7", "automatic mark was 0", "On appeal."),
        *("Neat.", "the mistake in AssembleMatrix_K", "3 more for a person", "Late penalty: −1"),
        *("One day late.", "5 Mar 2026, 17:30 UTC+01:00", "Line 4 was skipped.", "Good start."),
    ):
        assert words in text
    assert page.get_by_role("img").is_visible()
    page.get_by_role("link", name="Q6").click()
    assert page.inner_text(":target").startswith("Q6")


def test_a_persons_partial_mark_is_no_cross(show, item, result):
    by_hand = {"kind": "written", "override": {"automatic": None, "reason": ""}}
    page = show(student_page(result(*(item(f"e{n}", n, **by_hand) for n in range(3)))))
    assert page.locator(".item > i").all_inner_texts() == ["✗", "◐", "✓"]


def test_a_report_of_right_work_is_small(item, result):
    assert len(student_page(result(*(item(f"f{i}") for i in range(20)))).encode()) < 6000


def test_a_narrow_screen_needs_no_sideways_scrolling(show, item, result):
    long = "x" * 300
    page = show(student_page(result(item(long, 0, call=long, hint=long), student=long)))
    page.set_viewport_size({"width": 360, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("kind", ["student", "source", "cohort"])
def test_text_stays_text(show, item, result, kind):
    text = MARKUP + "\x1b\u202e\ud800"
    fields = ["question", "reason", "review", "call", "got", "hint", "printed", "file", "mistake"]
    marked = result(
        item(text, 0, override={"automatic": 1, "reason": text}, **dict.fromkeys(fields, text)),
        **dict.fromkeys(["student", "name", "title", "comment", "protection"], text),
        **{name: [text] for name in ("notes", "review", "files")},
    )
    pages = {
        "student": student_page(marked),
        "source": source_page(text, [Source(text, "m", (Cell(text),))]),
        "cohort": cohort_page([marked], unplaced=[text], about={text: text}),
    }
    page = show(pages[kind])
    assert MARKUP + r"\x1b\u202e\ud800" in page.inner_text("body")
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == (kind == "cohort")


def test_a_script_that_got_into_a_page_would_not_run(browser, tmp_path, item, result):
    page, marked = browser.new_page(), result(item())
    for html in (student_page(marked), cohort_page([marked], unplaced=[], about={})):
        path = tmp_path / "page.html"
        path.write_text(html + "<script>document.title = 'ran'</script>", encoding="utf-8")
        page.goto(path.as_uri())
        assert page.title().startswith("detools")


def test_line_numbers_stand_beside_their_lines(show):
    cells = Cell("\n\nx = '∫φ 漢字'\n" + "y = 1 # " + "long " * 99 + "\n", 2), Cell("z", 5)
    page = show(source_page("s001", [Source("work.ipynb", "work", cells)]))
    assert page.locator("h3").all_inner_texts() == ["Cell 2", "Cell 5"]
    assert page.locator(".numbers").all_text_contents() == ["1\n2\n3\n4", "1"]
    numbers, code = (page.locator("code").nth(i).bounding_box() for i in (0, 1))
    assert code["y"] + code["height"] == pytest.approx(numbers["y"] + numbers["height"], abs=1)


def test_the_review_queue_comes_first(show, item, result):
    essay = item("Essay", None, kind="written")
    results = [
        result(item(review="Another name."), essay, student="s001"),
        result(
            item(score=0, mistake="power", hint="It is h times too large."), essay, student="s002"
        ),
        result(item(score=None), essay, student="s003", handed_in=False),
    ]
    page = show(cohort_page(results, unplaced=["stray.txt"], about={"Seed": "7"}))
    queue = page.locator("section").first
    assert [" ".join(text.split()) for text in queue.locator(".group").all_inner_texts()] == [
        "1 AssembleMatrix_K: Another name. s001",
        "2 Q6 Essay s001 s002",
        "1 On the class list, with no submission. s003",
    ]
    assert "stray.txt" in queue.inner_text()
    assert page.inner_text("#mistakes .group > div") == "AssembleMatrix_K It is h times too large."
    assert page.inner_text("#questions .text .share").split("\n") == ["25%", "50% still to mark"]
    assert page.locator("#table tbody tr").first.is_visible()
    assert "Seed: 7" in page.inner_text("footer")
    assert column(page, "Total") == ["2", "0", ""]


def test_links_reach_the_pages_of_any_id(show, tmp_path, item, result):
    marked = result(item(), student="Zoë #1? 50%/b", files=["a.py"])
    for folder in ("feedback", "sources"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / f"{file_stem(marked.student)}.html").write_text(folder)
    page = show(cohort_page([marked, result(item())], unplaced=[], about={}))
    for link, folder in ((marked.student, "feedback"), ("code", "sources")):
        page.get_by_role("link", name=link).click()  # fails if the student with no files has one
        assert page.inner_text("body") == folder
        page.go_back()


def test_two_thousand_students_are_sorted_and_searched_by_keyboard(show, item, result):
    results = [
        result(item(score=i % 41 / 2 if i else None, max_score=20), student=f"s{i}", name="Student")
        for i in range(1999)
    ]
    results.append(result(item(score=0.5, max_score=20), student="00123", name="O'Neil, Zoë"))
    page = show(cohort_page(results, unplaced=[], about={}))
    scores = sorted(marked.score for marked in results[1:])

    page.get_by_role("link", name="Students").press("Enter")
    for key in ["Tab"] * 5 + ["Enter"]:  # search, Student, Name, Q6, Total
        page.keyboard.press(key)
    assert page.inner_text("[aria-sort=ascending]") == "Total"
    assert column(page, "Total") == [*map(str, scores), ""]
    page.keyboard.press("Space")
    assert column(page, "Total") == [*map(str, reversed(scores)), ""]

    for _ in range(4):
        page.keyboard.press("Shift+Tab")
    page.keyboard.insert_text("ZOE o'n")
    assert column(page, "Student") == ["00123"]
    assert page.inner_text("output") == "1 of 2000"


def test_an_empty_cohort_has_a_page(show):
    assert "Nothing awaits" in show(cohort_page([], unplaced=[], about={})).inner_text("#review")
