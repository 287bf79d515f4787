"""Tries a submission's functions without the top-level code that they do not need."""

import re
from collections.abc import Sequence
from contextlib import suppress

from ..cases.plan import PlannedItem
from ..intake.submission import Source
from ..marks.work import Work
from ..sandbox.connection import Stopped
from ..sandbox.session import Sweep

_AT_THE_MARGIN = re.compile(
    r"^(?!def |class |async def |from |import )(?:(?:for|while|with|try|if)\b|[A-Za-z_].*[(\[]).*",
    re.MULTILINE,
)
_ASSIGNED = re.compile(r"(_?[A-Z][A-Z_0-9]+)[\w, ]*=")
"""A constant that a function uses is no reason to look further."""
_LONG_STRING = re.compile(r'""".*?"""|\'\'\'.*?\'\'\'', re.DOTALL)


def passes_without_top_level(
    chosen: Sequence[PlannedItem], work: Work, sweep: Sweep | None
) -> bool:
    """If so, the session holds the runs. If not, it loads the whole submission from now on."""
    session = work.session
    if work.named or not any(map(_may_take_long, session.submission.sources)):
        return False
    with suppress(Stopped):
        loaded = session.load_sparingly()
        if loaded is not None and not loaded.spared:
            work.loaded = loaded
            return False
        runners = [work.runners[planned.name] for planned in chosen if planned.is_called]
        names = {n for p in chosen for n in (p.needs if p.entry else (p.function,))}
        if loaded is not None and names <= {*loaded.functions}:
            if sweep is not None:
                session.run_ahead(sweep)
            if all(runner.passes_ahead(session) for runner in runners):
                work.loaded = loaded
                return True
    session.start_afresh()
    return False


def _may_take_long(source: Source) -> bool:
    """A glance at the text, so that a file of definitions is never taken apart."""
    text = "\n".join(cell.text for cell in source.cells)
    # A docstring that top-level code sets would be lost, and no function would fail for it.
    if "__doc__" in text or not _AT_THE_MARGIN.search(text):
        return False
    text = _LONG_STRING.sub("", text)

    def is_work(line: str) -> bool:
        if constant := _ASSIGNED.match(line):
            return not re.search(rf"^[ \t].*\b{constant[1]}\b", text, re.MULTILINE)
        return source.is_notebook or not line.startswith("if __name__")

    return any(map(is_work, _AT_THE_MARGIN.findall(text)))
