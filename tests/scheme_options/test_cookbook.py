"""Each recipe of docs/author/cookbook.md, as it is printed there."""

import ast
import re

import pytest
import tiny
from forms import notebook
from support import ROOT

from grader.engine.reference_tutor import ReferenceTutor
from grader.feedback.tutor import Tutor

_, *SECTIONS = (ROOT / "docs/author/cookbook.md").read_text("utf-8").split("\n## ")
RECIPES = {s.partition("\n")[0]: re.findall(r"```python\n(.*?)```", s, re.S) for s in SECTIONS}

# A piece of the solution, a right and a wrong replacement, and the share that the wrong one earns.
ANSWERS = {
    "A class": ("self.slope * x", "x * self.slope", "self.slope + x", 0.25),
    "Objects as arguments": ("end - ", "end + -", "end + ", 0.25),
    "Work in place": ("v -= v.mean()", "v[:] = v - v.mean()", "v = v - v.mean()", 0.25),
    "A returned function": ("f(0) + (f(1) - f(0)) * x", "f(0) * (1 - x) + f(1) * x", "f(x)", 0.25),
    "A notebook's variable": ("np.mean(x**2)", "x @ x / n", "0.3325", 0.25),
    "A property": ("cholesky(A)", "cholesky(A)[:, ::-1]", "cholesky(A).T", 0),
    "Either sign": ("[:, -1]", "[:, -1] * -1", "[-1]", 0.25),
    "Any order": (
        "np.polynomial.legendre.leggauss(n)",
        "tuple(np.roll(v, 1) for v in np.polynomial.legendre.leggauss(n))",
        "tuple(map(np.roll, np.polynomial.legendre.leggauss(n), (1, 0)))",
        0.25,
    ),
    "Any stopping rule": ("> tol", "> tol / 50", "> 1e-3", 0),
    "A tolerance for each part": ("steps = 0", "steps = 1", "steps = 2", 0.625),
    "A random result": (
        "np.random.rand(2, n)",
        "np.random.default_rng(1).random((2, n))",
        "np.random.rand(2, n) * 0.95",
        0.25,
    ),
    "No loops": (
        "(points**2).sum(axis=1)",
        "sum(column**2 for column in points.T)",
        "[point @ point for point in points]",
        0,
    ),
    "A forbidden call": (
        "A[0, 0] * A[1, 1] - A[0, 1] * A[1, 0]",
        "np.trace(A) ** 2 / 2 - np.trace(A @ A) / 2",
        "np.linalg.det(A)",
        0,
    ),
    "Few evaluations": ("(y[0] + y[-1])", "y[[0, n]].sum()", "(f(0.0) + f(1.0))", 0),
    "An exception": ("n < 1", "n <= 0", "n == 0", 0.25),
    "A semilog plot": ("semilogy(k, 0.1**k)", "plot(k, -k)", "plot(k, 0.1**k)", 0.5),
    "An image": ("imshow(", "pcolormesh(", "imshow(1 + ", 0),
    "A package": ("np.linspace(0, 1, n + 1)", "np.arange(n + 1) / n", "np.arange(n + 1.0)", 0.25),
    "A data file": (".sum()", ".cumsum()[-1]", ".max()", 0.25),
    "Partial marks": ("np.trace(A)", "A.diagonal().sum()", "np.trace(A[::-1, ::-1])", 0.5),
}


def files_with(recipe, solution):
    """The solution, in the form that the recipe speaks of. The first is its ``file=``."""
    code = f"import numpy as np\n{solution}"
    if recipe == "A package":
        return "fem", {"fem/__init__.py": "", "fem/mesh.py": code}
    name = "solution.ipynb" if "notebook" in recipe else "solution.py"
    return name, {name: notebook(code) if "notebook" in recipe else code}


def test_every_recipe_is_tried():
    assert list(RECIPES) == list(ANSWERS)


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_recipe_passes_a_right_answer_and_fails_a_wrong_one(recipe, tmp_path, monkeypatch):
    monkeypatch.setattr(ReferenceTutor, "shrink", Tutor.shrink)  # It is slow, and changes no mark.
    solution, marking = RECIPES[recipe]
    lines, start = marking.splitlines(), ast.parse(marking).body[-1].lineno - 1
    before, item = "\n".join(lines[:start]), "\n".join(lines[start:])
    file, files = files_with(recipe, solution)
    head = tiny.HEAD.replace("from solution import *", "") if file == "fem" else tiny.HEAD
    scheme = f"Assignment('T', Question('Q1', 'T', {item}), file={file!r})"
    files["scheme.py"] = f"{head}{before}\nscheme = {scheme}\n"
    if recipe == "A data file":
        files["starter/loads.txt"] = "1 2 3"
    mark = tiny.course_at(tiny.write(tmp_path, files))

    old, right, wrong, share = ANSWERS[recipe]
    assert solution.count(old) == 1
    for new, due in ((right, 1), (wrong, share)):
        result = mark(files_with(recipe, solution.replace(old, new))[1])
        marked = result.items[0]
        assert (marked.score / marked.max_score, marked.review) == (due, None), marked.feedback
