"""A student's code as it was marked, with the line numbers that feedback quotes."""

import re
from collections.abc import Mapping, Sequence
from html import unescape

from ..files import PARTIAL_SUFFIX, file_stem
from ..intake.paths import stem
from ..intake.submission import Cell, Source
from .page import render

_CELL = re.compile(
    r'(?:<h3>Cell (\d+)</h3>\s*)?<div class="code">[^<]*<pre[^>]*><code>[^<]*</code></pre>'
    r"<pre[^>]*><code>([^<]*)</code>"
)


def source_page(
    student: str, sources: Sequence[Source], other_files: Mapping[str, str | None] | None = None
) -> str:
    """One HTML page of every file and cell, with links to the copies of ``other_files``."""
    return render(
        "source.html",
        styles=("source.css",),
        student=student,
        sources=sources,
        other_files=other_files,
        folder=documents_folder(student) if other_files else "",
        numbers=_numbers,
    )


def sources_in(page: str) -> list[Source]:
    """Undo ``source_page``, which is how every release has kept the code."""
    sources = []
    for section in page.split("<h2>")[1:]:
        path, found = unescape(section.partition("</h2>")[0]), _CELL.findall(section)
        if cells := tuple(Cell(unescape(text), int(n) if n else None) for n, text in found):
            sources.append(Source(path, stem(path), cells, is_notebook=bool(cells[0].number)))
    return sources


def documents_folder(student: str) -> str:
    """The name of the folder of copies beside the page, which is never that of a file there."""
    stem = file_stem(student)
    if stem.lower().endswith((".html", PARTIAL_SUFFIX)):
        return "%2E".join(stem.rsplit(".", 1))
    return stem


def _numbers(text: str) -> str:
    # One block of numbers beside one block of code is far cheaper than an element a line,
    # and the code can be copied without them.
    lines = text.count("\n") + (not text.endswith("\n"))
    return "\n".join(map(str, range(1, lines + 1)))
