"""A student's code as it was marked, with the line numbers that feedback quotes."""

from collections.abc import Mapping, Sequence

from ..files import PARTIAL_SUFFIX, file_stem
from ..intake.submission import Source
from .page import render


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
