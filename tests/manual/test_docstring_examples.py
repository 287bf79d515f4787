"""Every public name has an example in its docstring, which runs as the reference page says."""

import doctest
import shutil

import pytest

import grader

# These wait for Ctrl-C, need a Moodle, or take many seconds. They have tests of their own.
NOT_RUN = {"Audit", "audit", "pull", "push", "review"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    assignment = grader.new(folder / "quadrature")
    (cohort := folder / "cohort").mkdir()
    right = shutil.copy(assignment / "solution.py", cohort / "s001.py").read_text("utf-8")
    wrong = right.replace("np.sum(values[:-1] + values[1:]) / (2 * n)", "np.sum(values) / n")
    (cohort / "s002.py").write_text(wrong, "utf-8")
    grader.grade(assignment, cohort, out=folder / "results")
    return folder


@pytest.mark.parametrize("name", grader.__all__)
def test_the_example_runs(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    text = getattr(grader, name).__doc__
    test = doctest.DocTestParser().get_doctest(text, {"grader": grader}, name, name, 0)
    assert test.examples
    assert any(doctest.SKIP in example.options for example in test.examples) == (name in NOT_RUN)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed
