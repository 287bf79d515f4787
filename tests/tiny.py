"""Assignments of a few lines, marked in the shared sandbox."""

import samples

from grader.engine.marking import Engine
from grader.engine.planning import make_plan
from grader.engine.reference_tutor import ReferenceTutor
from grader.execution.jobs import Job, do_job
from grader.scheme.folder import AssignmentFolder

HEAD = """\
import numpy as np
from hypothesis import strategies as st
from grader import *
from solution import *
"""


def write(path, files):
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def assignment(path, reference, items, *, before="", options="", files=None):
    """Write an assignment's folder. ``before`` stands in scheme.py above the scheme."""
    scheme = f"Assignment('T', Question('Q1', 'T', {items}), file='solution.py', {options})"
    own = {"scheme.py": f"{HEAD}{before}\nscheme = {scheme}\n"}
    if reference is not None:
        own["solution.py"] = "import numpy as np\n" + reference
    return write(path, own | (files or {}))


def course(path, reference, items, *, seed=0, **more):
    """A function that marks a script's text, or files by name, against such an assignment."""
    return course_at(assignment(path, reference, items, **more), seed)


def course_at(path, seed=0):
    """The same for an assignment's folder that is already there."""
    folder = AssignmentFolder(path)
    engine = Engine(make_plan(folder, seed), samples.sandbox(), ReferenceTutor(folder))

    def mark(work):
        files = {"solution.py": "import numpy as np\n" + work} if isinstance(work, str) else work
        files = {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}
        return do_job(engine, Job(student="s001", files=files)).result

    mark.engine, mark.folder = engine, folder
    return mark
