"""The work that every grader is given: invented DEtools.py cohorts, and one set of cases."""

import itertools
import pickle
import tomllib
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
    folder: Path, count: int, *, mixed: bool = False, every_style: bool = False
) -> list[Path]:
    """Right solutions; or, if ``mixed``, a third wrong and all importing Matplotlib.

    They take turns among the test suite's samples, and no two have the same code. The right ones
    are the two in plain NumPy or, with ``every_style``, all nine, of which some are far slower.
    """
    styles = sorted(SAMPLES.glob("right/*.py"))
    styles = [path for path in styles if every_style or path.stem in ("loops", "vectorised")]
    right = itertools.cycle(path.read_text("utf-8") for path in styles)
    wrong = itertools.cycle(_wrong_solutions())
    files = []
    for number in range(count):
        text = next(wrong) if mixed and number % 3 == 2 else next(right)
        text += f"\n\nSTUDENT = {number}\n" + "import matplotlib.pyplot as plt\n" * mixed
        files.append(folder / f"s{number:04}" / "DEtools.py")
        files[-1].parent.mkdir(parents=True)
        files[-1].write_text(text, "utf-8")
    return files


def _wrong_solutions() -> list[str]:
    solutions = []
    for wrong in tomllib.loads((SAMPLES / "wrong.toml").read_text("utf-8"))["wrong"]:
        text = (SAMPLES / wrong["base"]).read_text("utf-8")
        for old, new in wrong["edits"]:
            text = text.replace(old, new)
        solutions.append(text)
    return solutions
