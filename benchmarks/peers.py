"""Other ways to mark the same files on the same cases. Each returns the seconds per submission.

They mark a sample, ``JOBS`` at a time, and must give it full marks. Setting up is not timed.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

JOBS = 2
BIN = Path(sys.executable).parent

_PYTEST_FILE = """
import DEtools, pytest
from cases import CASES, check_all

@pytest.mark.parametrize("name", CASES)
def test_function(name):
    check_all(getattr(DEtools, name), name)
"""
_OTTER_TEST = """
from otter.test_files import test_case
OK_FORMAT = False
name = "{name}"

@test_case(points=1)
def test_all(env):
    import cases
    cases.check_all(env[name], name)
"""


def run(cases: Path, *words: object, cwd: Path | None = None, **variables: str) -> str:
    environment = {
        **os.environ,
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(cases),
        "OPENBLAS_NUM_THREADS": "1",
        "MPLBACKEND": "agg",
        **variables,
    }
    done = subprocess.run(
        list(map(str, words)), cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(f"{words} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def _seconds_each(mark: Callable[[Any], object], work: Sequence[Any], submissions: int) -> float:
    started = time.perf_counter()
    with ThreadPoolExecutor(JOBS) as pool:
        list(pool.map(mark, work))
    return (time.perf_counter() - started) / submissions


def pytest(files: Sequence[Path], cases: Path) -> float:
    """One run per student and one test per function, with no plugins or cache. Wrong work fails."""
    test = cases / "test_functions.py"
    test.write_text(_PYTEST_FILE)
    words = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--tb=short", test]

    def mark(file: Path) -> None:
        try:
            run(cases, *words, cwd=file.parent, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
        except RuntimeError as failure:
            if " passed" not in str(failure):
                raise

    mark(files[0])
    return _seconds_each(mark, files, len(files))


def otter(files: Sequence[Path], cases: Path, functions: Sequence[str]) -> float:
    """``otter run``, its way of marking without Docker."""
    folder = cases.parent / "otter"
    (folder / "tests").mkdir(parents=True)
    for name in functions:
        (folder / "tests" / f"{name}.py").write_text(_OTTER_TEST.format(name=name))
    run(cases, BIN / "otter", "generate", "--no-requirements", "--no-environment", cwd=folder)

    def mark(file: Path) -> None:
        out = folder / file.parent.name
        out.mkdir()
        run(cases, BIN / "otter", "run", "--no-logo", "-o", out, file, cwd=folder)
        tests = json.loads((out / "results.json").read_text())["tests"]
        if sum(test.get("score", 0) for test in tests) != len(functions):
            raise RuntimeError(f"Otter did not pass {file}: {tests[:2]}")

    return _seconds_each(mark, files, len(files))


def nbgrader(files: Sequence[Path], cases: Path, functions: Sequence[str]) -> float:
    """``nbgrader autograde``, which has one process a course: so the sample is split in courses."""
    notebooks: Any = nbformat

    def cell(source: str, name: str, **kind: Any) -> Any:
        marks = {"grade": False, "solution": False, "locked": False, "task": False, **kind}
        metadata = {"nbgrader": {**marks, "grade_id": name, "schema_version": 3}}
        return notebooks.v4.new_code_cell(source, metadata=metadata)

    tests = [
        cell(f"import cases\ncases.check_all({name}, {name!r})", name, grade=True, points=1)
        for name in functions
    ]
    solution = cell("### BEGIN SOLUTION\n### END SOLUTION", "work", solution=True)
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    courses = [cases.parent / f"nbgrader{number}" for number in range(JOBS)]
    for number, course in enumerate(courses):
        (course / "source/cw").mkdir(parents=True)
        book = notebooks.v4.new_notebook(cells=[solution, *tests], metadata=kernel)
        notebooks.write(book, course / "source/cw/work.ipynb")
        run(cases, BIN / "nbgrader", "generate_assignment", "cw", cwd=course)
        for file in files[number::JOBS]:
            own = shutil.copytree(
                course / "release/cw", course / f"submitted/{file.parent.name}/cw"
            )
            book = notebooks.read(own / "work.ipynb", 4)
            book.cells[0].source = file.read_text("utf-8")
            notebooks.write(book, own / "work.ipynb")

    def mark(course: Path) -> None:
        run(cases, BIN / "nbgrader", "autograde", "cw", cwd=course)

    seconds = _seconds_each(mark, courses, len(files))
    marked = [path for course in courses for path in course.glob("autograded/*/cw/work.ipynb")]
    if len(marked) != len(files) or any('"ename"' in path.read_text("utf-8") for path in marked):
        raise RuntimeError("nbgrader did not pass every submission")
    return seconds
