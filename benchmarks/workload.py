"""The work that every grader is given: invented DEtools.py cohorts, and one set of cases."""

import itertools
import pickle
import tomllib
from collections.abc import Mapping
from pathlib import Path

from grader import Formula
from grader.engine.planning import make_plan
from grader.scheme.folder import AssignmentFolder

SAMPLES = Path(__file__).resolve().parent.parent / "tests/submissions/detools"

# The other graders and the floor read the cases through this module.
CASES_MODULE = """
import pickle
from pathlib import Path

import numpy as np

CASES = {
    name: [
        ([eval(arg) if isinstance(arg, str) else arg for arg in args], expected, tolerance)
        for args, expected, tolerance in cases
    ]
    for name, cases in pickle.loads(Path(__file__).with_suffix(".pickle").read_bytes()).items()
}


def check(function, args, expected, tolerance):
    got = function(*args)
    assert isinstance(got, np.ndarray)
    assert got.shape == expected.shape
    assert np.allclose(got, expected, rtol=0, atol=tolerance)


def check_all(function, name):
    for case in CASES[name]:
        check(function, *case)
"""

ENDLESS = (
    "i = 0\n    while i < N:\n        total = i * i",
    "x, steps = 0.0, 0\n    while x != 1:\n        x += 0.3\n        steps += 1",
    "x, tries = np.ones(N), []\n    while np.linalg.norm(x) > 1e-9:\n        x = -x\n"
    "        tries.append(x[0])",
)
"""An index that is never raised, a step over the end, and an iteration that goes to and fro."""

TOP_LEVEL = """
import time
import matplotlib.pyplot as plt

sizes, seconds = range(2, 130), []
for size in sizes:
    started = time.perf_counter()
    matrix = Assemble2dFEMmatrix(size)
    np.linalg.solve(matrix, Assemble2dFEMvector(size))
    seconds.append(time.perf_counter() - started)
    plt.figure()
    plt.spy(matrix)
    plt.savefig(f"matrix{size}.png", dpi=300)
plt.loglog(sizes, seconds)
plt.show()
"""
"""Minutes of timing and plotting, which no marked function needs."""


def write_cases(folder: Path) -> dict[str, int]:
    """Write femgrade's own cases as the module ``cases``. Returns each function's count."""
    cases = {
        check.name: [
            (
                [arg.source if isinstance(arg, Formula) else arg for arg in case.args],
                case.expected.copy(),
                case.tolerances[0],
            )
            for case in check.cases
        ]
        for check in make_plan(AssignmentFolder("detools"), 0).items
        if check.cases
    }
    folder.mkdir()
    (folder / "cases.pickle").write_bytes(pickle.dumps(cases))
    (folder / "cases.py").write_text(CASES_MODULE)
    return {name: len(own) for name, own in cases.items()}


def write_cohort(
    folder: Path, count: int, *, mixed: bool = False, endings: Mapping[int, str] | None = None
) -> list[Path]:
    """Right solutions in the two styles of plain NumPy, with ``endings`` added to some.

    A ``mixed`` cohort has all nine styles, of which some are far slower. A third of it is wrong.
    They take turns among the test suite's samples, and no two
    have the same code.
    """
    styles = sorted(SAMPLES.glob("right/*.py"))
    styles = [path for path in styles if mixed or path.stem in ("loops", "vectorised")]
    right = itertools.cycle(path.read_text("utf-8") for path in styles)
    wrong = itertools.cycle(_wrong_solutions())
    files = []
    for number in range(count):
        text = next(wrong) if mixed and is_wrong(number) else next(right)
        text += f"\n\nSTUDENT = {number}\n"
        files.append(folder / f"s{number:04}" / "DEtools.py")
        files[-1].parent.mkdir(parents=True)
        files[-1].write_text(text + (endings or {}).get(number, ""), "utf-8")
    return files


def is_wrong(number: int) -> bool:
    """Whether this student of a mixed cohort is."""
    return number % 3 == 2


def endless_endings(count: int) -> dict[int, str]:
    """For one student in a hundred, the last among them, a function that never ends."""
    students = zip(range(99, count, 100), itertools.cycle(ENDLESS))
    return {n: f"\n\ndef Assemble2dFEMvector(N):\n    {loop}\n" for n, loop in students}


def _wrong_solutions() -> list[str]:
    solutions = []
    for wrong in tomllib.loads((SAMPLES / "wrong.toml").read_text("utf-8"))["wrong"]:
        text = (SAMPLES / wrong["base"]).read_text("utf-8")
        for old, new in wrong["edits"]:
            text = text.replace(old, new)
        solutions.append(text)
    return solutions
