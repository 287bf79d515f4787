"""Released kits, and Pythons without femgrade to run them in."""

import os
import shutil
import subprocess
import sysconfig
import venv
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import grader

SOLUTION = '''\
import numpy as np

def _secret_spacing(N):
    return 1 / N

def stiffness(N: int, scale: float = 1.0) -> np.ndarray:
    """Secret words of the reference."""
    return scale * (2 * np.eye(N) - np.eye(N, k=1) - np.eye(N, k=-1)) / _secret_spacing(N)

def load(N, f=np.sin, *, shift=float("inf")):
    return np.array([f(x) for x in np.linspace(0, 1, N)]) + 1 / shift

def solve(N, f):
    return np.linalg.solve(stiffness(N + 30), load(N + 30, f))
'''
SCHEME = """\
from hypothesis import strategies as st
from grader import Assignment, Docstring, Function, Question, Written, functions_on
from solution import load, solve, stiffness

def secret_mistake(N, scale=1.0):
    '''A secret sentence about a known mistake.'''
    return stiffness(N, scale) + 1

N, f = st.integers(2, 20), functions_on(0, 1)
scheme = Assignment(
    "Rods | <b>π</b>",
    Question("Q1", "Matrix", Function(stiffness, marks=2, N=N, mistakes=[secret_mistake]),
             Docstring(stiffness, marks=1)),
    Question("Q2", "Vector", Function(load, marks=2, N=N, f=f)),
    Question("Part 3", "Solution", Function(solve, marks=3, N=N, f=f), Written("why", marks=2)),
    file="solution.py",
)
"""
DOCSTRING = """Assemble the stiffness matrix of a uniform rod.

    Parameters
    ----------
    N : int
        The number of unknowns along the rod.
    scale : float
        The factor that multiplies every entry.

    Returns
    -------
    ndarray
        The tridiagonal matrix, of shape (N, N).
    """


def linked_python(folder, *packages):
    """A bare environment with links to these packages and to what they require."""
    venv.create(folder, symlinks=os.name != "nt")
    places = sysconfig.get_paths("venv", vars={"base": str(folder), "platbase": str(folder)})
    waiting, tops = list(packages), {}
    while waiting:
        package = distribution(waiting.pop())
        tops |= {file.parts[0]: package.locate_file(file.parts[0]) for file in package.files}
        needs = map(Requirement, package.requires or ())
        waiting += [n.name for n in needs if not n.marker or n.marker.evaluate({"extra": ""})]
    for name in tops.keys() - {"..", "__pycache__"}:
        Path(places["purelib"], name).symlink_to(tops[name])
    return Path(places["scripts"], "python")


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    """With NumPy and SciPy, and with the packages named."""

    @cache
    def make(*more):
        return linked_python(tmp_path_factory.mktemp("python"), "numpy", "scipy", *more)

    return make


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """An assignment's kit, which tests share and so must not change."""

    @cache
    def release(assignment):
        return grader.release(assignment, out=tmp_path_factory.mktemp("kit") / "Übung é 1")

    return release


@pytest.fixture(scope="session")
def rods(tmp_path_factory):
    """An instructor's own small assignment, without a starter."""
    folder = tmp_path_factory.mktemp("assignment") / "rods"
    folder.mkdir()
    (folder / "solution.py").write_text(SOLUTION, "utf-8")
    (folder / "scheme.py").write_text(SCHEME, "utf-8")
    return folder


@pytest.fixture
def right():
    return SOLUTION.replace("Secret words of the reference.", DOCSTRING)


@pytest.fixture
def kit(released, rods, tmp_path):
    """A student's copy of the small assignment's kit."""
    return Path(shutil.copytree(released(rods), tmp_path / "Übung é 1"))


@pytest.fixture
def run(python, tmp_path):
    """Run a Python without femgrade, from another folder than the kit's."""

    def run(*arguments, packages=(), cwd=tmp_path, **variables):
        ours = ("PYTHON", "PYTEST", "GITHUB")
        env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        env |= {"PYTHONIOENCODING": "utf-8", **variables}
        command, encoding = [python(*packages), *arguments], env["PYTHONIOENCODING"]
        return subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding=encoding)

    return run
