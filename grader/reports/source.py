"""A student's code as it was marked, with the line numbers that feedback quotes."""

from collections.abc import Sequence

from ..intake.submission import Source
from .page import render


def source_page(student: str, sources: Sequence[Source]) -> str:
    """One self-contained HTML page of every file and cell."""
    return render(
        "source.html", styles=("source.css",), student=student, sources=sources, numbers=_numbers
    )


def _numbers(text: str) -> str:
    # One block of numbers beside one block of code is far cheaper than an element a line,
    # and the code can be copied without them.
    lines = text.count("\n") + (not text.endswith("\n"))
    return "\n".join(map(str, range(1, lines + 1)))
