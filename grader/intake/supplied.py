"""The starter's own modules and data, for work that uses them but does not hand them back in."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from ..cases.plan import Plan
from ..worker.ipython import RUN
from .submission import Cell, Source, Submission


def with_supplied(submission: Submission, plan: Plan) -> Submission:
    """Adds only what the code mentions, and never replaces a file of the student's."""
    sources = submission.sources
    text = "\n".join(cell.text for source in sources for cell in source.cells)
    own = {source.module.rpartition(".")[2] for source in sources}
    added = []
    for name, code in plan.starter.items():
        module = name.removesuffix(".py")
        imported = rf"(?m)(^\s*(from|import)|{RUN})\b[^#\n]*\b{re.escape(module)}\b"
        if module not in own and name != plan.file and module in text and re.search(imported, text):
            added.append(Source(name, module, (Cell(code),)))
            text += code
    data = {
        path: content
        for path, content in plan.supplied.items()
        if any(part in text for part in PurePosixPath(path).with_suffix("").parts)
    }
    if not added and not data:
        return submission
    helpers, beside = (*submission.helpers, *added), {**data, **submission.beside}
    return replace(submission, helpers=helpers, beside=beside)
