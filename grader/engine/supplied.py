"""The starter's own modules and data, for work that uses them but does not hand them back in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from ..cases.plan import Plan
from ..intake.data import is_document
from ..intake.starter import code_of, in_their_packages, module_at, starter_sources
from ..intake.submission import Source, Submission, all_code

_OPENS = re.compile(r"\b(?:open|load\w*|read_\w+|genfromtxt|fromfile|\w+read)\(")


def with_supplied(submission: Submission, plan: Plan) -> Submission:
    """Adds only what the code may need, and never replaces a file of the student's."""
    given = starter_sources(plan.starter)
    if any("." in name for name in given):
        submission = in_their_packages(submission, given, plan.functions)
    if "." in plan.file:
        given.pop(module_at(plan.file), None)
    added = _modules_needed(submission.sources, given)
    text = all_code([*submission.sources, *added])
    # A file's name may be computed, or come as an argument.
    opens = bool(plan.supplied and _OPENS.search(text))
    data = {
        path: content
        for path, content in plan.supplied.items()
        if any(part in text for part in PurePosixPath(path).with_suffix("").parts)
        or (opens and not is_document(path))
    }
    if not added and not data:
        return submission
    helpers, beside = (*submission.helpers, *added), {**data, **submission.beside}
    return replace(submission, helpers=helpers, beside=beside)


def _modules_needed(own: Sequence[Source], given: Mapping[str, Source]) -> list[Source]:
    taken = {s.module if s.module in given else s.module.rpartition(".")[2] for s in own}
    absent = [source for name, source in given.items() if name not in taken]
    sources, added = list(own), []
    while more := [source for source in absent if _is_needed(source, sources)]:
        absent = [source for source in absent if source not in more]
        sources += more
        added += more
    return added


def _is_needed(given: Source, sources: Sequence[Source]) -> bool:
    *package, name = given.module.split(".")
    if any(source.module.startswith(f"{given.module}.") for source in sources):
        return True
    mentioning = [s for s in sources if any(name in cell.text for cell in s.cells)]
    if any(name in module.split(".") for s in mentioning for module in code_of(s).imports):
        return True
    # A package may name its modules in `__all__`, or import them by a call.
    return bool(package) and any(s.module.partition(".")[0] == package[0] for s in mentioning)
