"""Small assignments, written for one test each."""

import textwrap

import pytest
import samples

from grader.auditing.bench import Bench
from grader.auditing.mutants import Hunt
from grader.scheme.folder import AssignmentFolder

SCHEME = """\
import numpy as np
from hypothesis import strategies as st
from grader import *
from solution import *

{before}
scheme = Assignment("Test", Question("Q1", "Test", {items}), file="solution.py", {options})
"""


@pytest.fixture
def assignment(tmp_path):
    def write(solution, items, *, before="", options="", starter=None):
        folder = tmp_path / "task"
        folder.mkdir(exist_ok=True)
        scheme = SCHEME.format(before=textwrap.dedent(before), items=items, options=options)
        (folder / "scheme.py").write_text(scheme, "utf-8")
        text = f"import numpy as np\n{textwrap.dedent(solution)}\n"
        (folder / "solution.py").write_text(text, "utf-8")
        if starter is not None:
            (folder / "starter").mkdir(exist_ok=True)
            (folder / "starter" / "solution.py").write_text(textwrap.dedent(starter), "utf-8")
        return folder

    return write


@pytest.fixture
def bench(assignment):
    def make(*args, **kwargs):
        return Bench(AssignmentFolder(assignment(*args, **kwargs)), 0, samples.sandbox())

    return make


@pytest.fixture
def hunt(bench):
    """The mutants of an assignment, by their changed line."""

    def mutants(*args, modest=None, **kwargs):
        found = Hunt(bench(*args, **kwargs), modest or samples.sandbox()).mutants(2, None)
        return {mutant.diff.rpartition("\n+")[2].strip(): mutant for mutant in found}

    return mutants
