"""The reference solution as a submission, which should earn every mark."""

import re
import tokenize

from ..intake.submission import Cell, Source, Submission
from ..kinds import KINDS
from ..scheme.folder import AssignmentFolder

_LARGEST_BESIDE = 8 * 2**20


def reference_submission(folder: AssignmentFolder, *, with_data: bool = False) -> Submission:
    """The files that define the marked functions, and those that they import."""
    scheme = folder.scheme
    texts = {}
    for path in sorted(folder.path.glob("*.py")):
        with folder.running(f"Reading {path.name}"), tokenize.open(path) as file:
            texts[path.stem] = file.read()
    defining = [item.function.__module__ for item in scheme.items if item.function]
    main = [name for name in dict.fromkeys([scheme.file[:-3], *defining]) if name in texts]
    modules = list(main)
    for module in modules:
        lines = re.findall(r"^\s*(?:from|import)\s.*", texts[module], re.MULTILINE)
        imported = re.findall(r"\w+", " ".join(lines))
        modules += [name for name in texts if name in imported and name not in modules]
    sources = [Source(f"{name}.py", name, (Cell(texts[name]),)) for name in modules]

    beside = {
        path.relative_to(folder.path).as_posix(): path.read_bytes()
        for path in folder.files()
        if path.suffix != ".py" and path.stat().st_size < _LARGEST_BESIDE
    }
    data: dict[str, bytes] = {}
    for item in scheme.items if with_data else ():
        with folder.running(f"The sample of {item.name}"):
            data.update(KINDS[item.kind].sample(item))
    return Submission(tuple(sources[: len(main)]), tuple(sources[len(main) :]), data, beside)
