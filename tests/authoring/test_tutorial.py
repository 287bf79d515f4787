"""The tutorial's files are written, and its commands run, in the order of the page."""

import re
import shlex

from commands import femgrade
from support import ROOT

# A Python block is a file, named by its title. Any other is a command, with some of its output.
BLOCK = re.compile(r"^```(\w+)(?: title=\"(.+?)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def test_the_tutorial_runs_as_printed(tmp_path):
    page = (ROOT / "docs" / "author" / "tutorial.md").read_text("utf-8")
    commands = []
    for language, path, text in BLOCK.findall(page):
        if language == "python":
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(text, "utf-8")
            continue
        command, *shown = text.splitlines()
        words = shlex.split(command.removeprefix("$ femgrade "))
        fails = words[0] == "check" or "The scheme fails." in shown
        printed = femgrade(*words, code=int(fails), cwd=tmp_path).stdout.replace("\\", "/")
        assert [line for line in shown if line != "…" and line not in printed] == [], printed
        commands.append(words[0])
    assert commands == ["new", "audit", "audit", "check", "grade"]
    assert (tmp_path / "results" / "feedback" / "s002.html").is_file()
