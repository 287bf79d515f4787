"""Marks work on a tiny assignment that the test itself states."""

import itertools

import pytest
import samples

from grader.engine.marking import Engine
from grader.engine.planning import make_plan
from grader.engine.reference_tutor import ReferenceTutor
from grader.scheme.folder import AssignmentFolder

SCHEME = """\
from hypothesis import strategies as st
from solution import *

from grader import *

sizes = st.integers(2, 5)
scheme = Assignment("Tiny", Question("Q1", "Areas", {}), file="solution.py", several_files={})
"""


@pytest.fixture
def mark_tiny(tmp_path):
    numbers = itertools.count()

    def mark(reference, items, work, starter=None, **job):
        """``items`` is the text of the scheme's items, and ``work`` one text or several by name."""
        handed_in = work if isinstance(work, dict) else {"solution.py": work}
        course = tmp_path / f"course{next(numbers)}"
        texts = {"solution.py": reference, "scheme.py": SCHEME.format(items, len(handed_in) > 1)}
        texts |= {f"starter/{name}": text for name, text in (starter or {}).items()}
        for name, text in texts.items():
            (course / name).parent.mkdir(parents=True, exist_ok=True)
            (course / name).write_text(text, "utf-8")
        folder = AssignmentFolder(course)
        engine = Engine(make_plan(folder, 0), samples.sandbox(), ReferenceTutor(folder))
        files = {name: text.encode() for name, text in handed_in.items()}
        return samples.mark_with(engine, files, **job)

    return mark
