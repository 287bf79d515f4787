import shutil

import pytest

from grader.model.result import Item, Result


@pytest.fixture
def item():
    """Makes an item, which has full marks unless told otherwise."""

    def make(name="AssembleMatrix_K", score=2, max_score=2, **fields):
        status = "unmarked" if score is None else "passed" if score == max_score else "failed"
        usual = {"question": "Q6", "kind": "function", "status": status, "reason": "Because."}
        return Item(name=name, score=score, max_score=max_score, **usual | fields)

    return make


@pytest.fixture
def result():
    def make(*items, student="s001", **fields):
        return Result(assignment="detools", student=student, items=list(items), **fields)

    return make


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    quiet = ["background-networking", "component-update", "sync"]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=chromium, args=["--no-first-run", *(f"--disable-{x}" for x in quiet)]
        )
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens HTML as a file in the browser, and fails on any error or request that it causes."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("request", lambda sent: sent.is_navigation_request() or trouble.append(sent.url))

    def open_html(html):
        path = tmp_path / "index.html"
        path.write_text(html, encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield open_html
    page.close()
    assert not trouble
