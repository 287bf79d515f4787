import pytest
from commands import result
from desk.course import ODD_NAME
from openpyxl import load_workbook

from grader import decide
from grader.desk.serving import open_desk


@pytest.fixture
def page(browser, out):
    """Fails on any error in a script, and on any request that leaves the desk."""
    page, trouble = browser.new_page(viewport={"width": 1366, "height": 768}), []
    with open_desk(out) as address:
        ours = (address.partition("?")[0], "data:", "chrome")
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda sent: sent.url.startswith(ours) or trouble.append(sent.url))
        page.on("request", lambda sent: "elsewhere" in sent.url and trouble.append(sent.url))
        page.goto(address)
        yield page
        page.close()
    assert not trouble


def press(page, *keys):
    """As fast as the browser takes them, with no wait for a page in between."""
    for key in keys:
        page.keyboard.press(key) if key in ("Enter", "Tab", "Escape") else page.keyboard.type(key)
    page.wait_for_selector("body:not([aria-busy=true])")


def test_a_cohort_is_marked_by_keyboard_alone(page, out):
    press(page, "n")
    press(page, "1n", "2n", "1n", "2n", "2n")
    assert "Nothing is left to do in essay" in page.inner_text("main")

    # The first link of the overview's table is the essay.
    while page.evaluate("document.activeElement.textContent") != "essay":
        page.keyboard.press("Tab")
    press(page, "Enter")
    press(page, "e2", "1.5", "Tab", "Most of it", "Enter")

    press(page, "q")
    assert page.locator(".group").count() == 1
    assert page.locator(".members li").count() == 2
    press(page, "s", "o", "n", "x")
    with page.expect_download() as download:
        page.locator("a[download]").press("Enter")
    download.value.save_as(book := out.parent / "marks.xlsx")
    marks, items = (list(sheet.values) for sheet in load_workbook(book).worksheets[:2])
    totals = {row[0]: row[marks[0].index("total")] for row in marks[1:]}
    # s002 has a quarter of the 8 marks for `double`, for its type and shape.
    assert totals == {"s001": 10, "s002": 3.5, "s003": 10, "s004": 9.5, "s005": 9.5}
    assert sum("Most of it (+1.5)" in (row[-1] or "") for row in items) == 3


def test_a_draft_is_saved_on_leaving_and_a_conflict_stops_the_keys(page, out):
    press(page, "n", "c", "No. 1, un peu", "Escape", "2", "n")
    assert result(out, "s001")["items"][2]["comment"] == "No. 1, un peu"
    decide(out, "s002", "essay", mark=0.5, by="Bob")
    press(page, "1")
    press(page, "n")
    assert "by Bob" in page.inner_text(".problem")
    assert "s002" in page.inner_text(".whose")
    press(page, "Escape")
    assert (page.inner_text(".score b"), page.locator(".problem").count()) == ("0.5", 0)
    press(page, "u")
    assert ("s001" in page.inner_text(".whose"), page.inner_text(".score b")) == (True, "1")
    press(page, "u")
    assert page.inner_text(".score b") == "–"


def test_nothing_that_a_student_wrote_runs_or_passes_for_the_desk(page):
    press(page, "n", "n")
    assert any(ODD_NAME in title for title in page.locator(".tabs a").all_inner_texts())
    for keys in (*["t"] * page.locator(".tabs a").count(), "n"):
        press(page, keys)
        assert not page.locator(".sheet :is(script, style, form, a, svg, [onerror], [id])").count()
        assert page.evaluate("window.ran") is None
    assert page.locator(".sheet mfrac").count() == 1
    assert page.locator(".sheet figure img").count() == 2
    assert all(text in page.inner_text(".sheet") for text in ("In a table", "<b>printed</b>"))
