from types import SimpleNamespace

import pytest
import tiny
from moodle_api.stand_in import TOKEN, Moodle, Server

import grader
from grader.cohort import grading
from grader.execution.jobs import do_job

RIGHT = {"solution.py": "def double(x):\n    return 2 * x\n"}
WRONG = {"solution.py": "def double(x):\n    return 'two'\n"}


@pytest.fixture
def moodle(monkeypatch):
    """Student One is right, Student Two is wrong, and Student Three handed in nothing."""
    monkeypatch.setenv("MOODLE_TOKEN", TOKEN)
    site = Moodle()
    site.hand_in(11, RIGHT)
    site.hand_in(12, WRONG)
    yield site
    site.close()


@pytest.fixture
def elsewhere():
    server = Server()
    yield server
    server.close()


@pytest.fixture(scope="session")
def doubling(tmp_path_factory):
    item = "Function(double, marks=8, x=st.integers(1, 50), cases=4)"
    return tiny.course(tmp_path_factory.mktemp("doubling"), RIGHT["solution.py"], item)


@pytest.fixture
def course(moodle, doubling, tmp_path, monkeypatch):
    """The three commands on one pair of folders. Marking borrows the shared sandbox."""
    machines = SimpleNamespace(
        close=lambda: None,
        expect=lambda files: None,
        survey=lambda: "shared",
        lacks=lambda names: [],
        run=lambda plan, jobs: (do_job(doubling.engine, job) for job in jobs),
    )
    monkeypatch.setattr(grading, "_machines", lambda *_, **__: machines)
    work, results = tmp_path / "work", tmp_path / "results"

    def grade(**options):
        cohort = grader.grade(doubling.folder.path, work, out=results, seed=0, **options)
        return {result.student: result for result in cohort.results}

    def pull_and_grade(**options):
        grader.pull(moodle.page, out=work)
        return grade(**options)

    return SimpleNamespace(
        work=work,
        results=results,
        right=RIGHT,
        pull=lambda **options: grader.pull(moodle.page, out=work, **options),
        grade=grade,
        pull_and_grade=pull_and_grade,
        push=lambda **options: grader.push(results, **{"yes": True, **options}),
    )
