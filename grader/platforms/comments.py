"""A student's report as the comment beside their grade."""

import html

from ..model.result import Result, plain
from ..sheets.cells import without_controls


def comment_text(result: Result, report: str, grade: tuple[float, float] | None = None) -> str:
    """The total comes first, because a platform's preview shows only the first lines.

    ``grade`` is the mark and the maximum on the platform, where the total is scaled.
    """
    total = f"Total: {result.score} / {result.max_score}"
    if result.penalty:
        total += f" after a late penalty of {plain(result.penalty)}"
    if grade and grade[1] != result.max_score:
        total += f" (grade: {plain(grade[0])} / {plain(grade[1])})"
    return without_controls(f"{total}\n\n{report}".replace("\r\n", "\n").strip())


def comment_html(result: Result, report: str, grade: tuple[float, float] | None = None) -> str:
    """The same as one line of HTML, which keeps the report's spacing and wraps in a narrow cell."""
    escaped = html.escape(comment_text(result, report, grade))
    # A backslash before a quote would break Moodle's CSV reader.
    inner = escaped.replace("\\", "&#92;").replace("\n", "<br>")
    return f'<pre style="white-space:pre-wrap">{inner}</pre>'
