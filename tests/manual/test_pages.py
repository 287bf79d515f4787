"""The manual's links lead somewhere, and what it takes from the product is current."""

import re
import runpy

import pytest
from markdown_it import MarkdownIt
from support import ROOT
from typer.main import get_command

import grader
from grader.cli.main import app
from grader.reports.text import format_result

DOCS = sorted((ROOT / "docs").rglob("*.md"))
README = ROOT / "README.md"


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def links(page):
    """Each link or picture within the repository, as its file and its anchor."""
    for token in (child for block in tokens(page) for child in block.children or ()):
        address = token.attrs.get("href") or token.attrs.get("src")
        if address and not address.startswith("https://"):
            path, _, anchor = address.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    blocks = tokens(page)
    titles = (blocks[i + 1].content for i, b in enumerate(blocks) if b.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    found = [(p, *link) for p in (README, ROOT / "examples/README.md", *DOCS) for link in links(p)]
    headings = {target: anchors(target) for target in {t for _, t, a in found if a and t.is_file()}}
    broken = [
        f"{page.name} -> {target.name}#{anchor}"
        for page, target, anchor in found
        if not target.exists() or (anchor and anchor not in headings[target])
    ]
    assert found and not broken


def test_the_readme_lists_every_page():
    assert set(DOCS) - {target for target, _ in links(README)} == set()


def test_the_reference_pages_are_current():
    folder = ROOT / "docs" / "reference"
    for name, text in runpy.run_path(str(folder / "generate.py"))["pages"]().items():
        assert (folder / name).read_text("utf-8") == text, "Run `make docs`."


@pytest.mark.parametrize("name", get_command(app).commands)
def test_the_help_explains_every_option(name):
    command = get_command(app).commands[name]
    assert all((parameter.help or "").endswith(".") for parameter in command.params)
    assert f"Example: femgrade {name} " in command.help or not command.params


def test_the_readme_shows_what_check_prints():
    pattern = r"`femgrade check (\w+) (examples/\S+)`.*?```\n(.*?)```"
    assignment, work, shown = re.search(pattern, README.read_text("utf-8"), re.DOTALL).groups()
    printed = format_result(grader.check(assignment, ROOT / work), colour=False)
    for excerpt in shown.split("\n\n"):
        assert excerpt in printed
