"""Marking in another Python, as another user, and on a busy machine."""

import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
from pathlib import Path

import kinds
import pytest
import samples
from commands import femgrade, marks
from support import ROOT

from grader import Limits, check
from grader.intake.submission import Cell, Source, Submission
from grader.model.values import Raised
from grader.sandbox import scratch
from grader.sandbox.sandbox import Sandbox
from grader.sandbox.session import Session

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs the kernel's confinement")
COURSE = ROOT / ".venv-course"


def session(text, sandbox=None):
    submission = Submission((Source("work.py", "work", (Cell(text),)),))
    return Session(sandbox or samples.sandbox(), submission, ["f"])


@pytest.mark.skipif(not COURSE.exists(), reason="`make .venv-course` installs NumPy 1.26")
@pytest.mark.parametrize("unconfined", ["", "1"])
def test_the_courses_own_python_runs_what_ours_cannot(tmp_path, monkeypatch, unconfined):
    monkeypatch.setenv("FEMGRADE_NO_SANDBOX", unconfined)
    work = kinds.q7(f"return np.float_(np.trapz([1, 1])) * {kinds.Q7_VALUE}").files["DEtools.py"]
    (tmp_path / "DEtools.py").write_text(f"{work}\nassert np.__version__[:4] == '1.26'", "utf-8")
    result = check("detools", tmp_path, python=COURSE)
    assert (result.score, result.notes, result.needs_review) == (40, [], False)


def test_a_python_without_numpy_is_a_clear_error(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    words = ("check", "detools", ROOT / "reference/detools/DEtools.py", "--python")
    assert "No module named 'numpy'" in femgrade(*words, tmp_path / "bare", code=2).stderr
    assert "There is no Python" in femgrade(*words, tmp_path / "absent", code=2).stderr


@linux
def test_a_linux_that_cannot_confine_falls_back_and_says_why(tmp_path):
    for name in ("lib", "tmp"):
        (tmp_path / name).mkdir()
    (tmp_path / "lib/libseccomp.so.2").write_text("not a library")
    variables = {"LD_LIBRARY_PATH": str(tmp_path / "lib"), "TMPDIR": str(tmp_path / "tmp")}
    words = ("check", "detools", ROOT / "reference/detools/DEtools.py")
    result = json.loads(femgrade(*words, "--json", **variables).stdout)
    assert result["score"] == 40
    assert "time limits only" in result["protection"]
    assert "libseccomp" in result["protection"]
    refusal = femgrade(*words, "--require-sandbox", code=2, **variables).stderr
    assert "cannot be confined" in refusal
    assert list((tmp_path / "tmp").iterdir()) == []


@linux
def test_an_ordinary_user_is_confined_too():
    if os.geteuid() != 0:
        pytest.skip("every other test already runs as one")
    python = Path("/usr/bin/python{}.{}".format(*sys.version_info))
    packages = Path(sysconfig.get_path("purelib"))
    if not python.exists() or any(not path.stat().st_mode & 1 for path in packages.parents):
        pytest.skip("no other user can read this Python")
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        denied = kinds.forbidden(root / "cohort", root / "out", 0, 0)
        chosen = {name: denied[name] for name in ("reads-other-work", "writes-outside")}
        locks_up = "import os; os.path.exists('d') or os.mkdir('d', 0)"
        chosen |= {"bom": kinds.UNTIDY["bom"], "locks": kinds.before(locks_up)}
        chosen |= {"children": kinds.RUNAWAY["children"]}
        kinds.write(chosen, root / "cohort")
        (root / "tmp").mkdir()
        for path in (root, root / "tmp"):
            shutil.chown(path, 65534)
        variables = {"PYTHONPATH": f"{ROOT}:{packages}", "HOME": name, "TMPDIR": f"{name}/tmp"}
        words = ["grade", "detools", "cohort", "--out", "out", "--require-sandbox"]
        subprocess.run(
            [python, "-m", "grader", *words], user=65534, cwd=root, env=variables, check=True
        )
        totals = {student: float(row["total"]) for student, row in marks(root / "out").items()}
        assert totals == {student: kind.score for student, kind in chosen.items()}
        assert list((root / "tmp").iterdir()) == []


@linux
def test_time_spent_waiting_for_the_machine_is_not_charged():
    text = "import os\ndef f(n):\n    return sum(range(n)) and os.getpid()"
    with session(text) as student:
        worker = student.call("f", ((2,), {}), 10)
        # Held up for three times its limit, as if other work had the cores.
        os.kill(worker, signal.SIGSTOP)
        threading.Timer(1.5, os.kill, (worker, signal.SIGCONT)).start()
        assert student.call("f", ((1000,), {}), 0.5) == worker


@linux
def test_a_worker_holds_nothing_secret(monkeypatch):
    monkeypatch.setenv("COURSE_TOKEN", "secret")
    text = (
        "import os, sys\ndef f():\n"
        "    opened = {os.stat(n).st_ino for n in range(256) if os.path.exists(n)}\n"
        "    return list(sys.modules), list(os.environ), len(opened)"
    )
    with Sandbox(Limits()) as sandbox, session(text, sandbox) as student:
        modules, variables, descriptors = student.call("f", ((), {}), 10)
    assert not {"grader", "hypothesis", "DEtools"} & set(modules)
    assert "COURSE_TOKEN" not in variables
    # The null device, its line to the grader, and its own progress file.
    assert descriptors == 3


def test_a_clean_import_is_a_plain_import():
    text = '"""Doc."""\nimport sys\nif __name__ == "__main__":\n    sys.exit()\n'
    text += "def f(x: int = 0):\n    return [__doc__, __name__, f.__annotations__['x'] is int,"
    text += " open(__file__).read()[:3], sys.modules[__name__].f is f]"
    with session(text) as student:
        assert student.call("f", ((), {}), 10) == ["Doc.", "work", True, '"""', True]


def test_a_function_may_change_its_arguments():
    with session("def f(x):\n    x.append(1)\n    return json.dumps(x)\nimport json") as student:
        results = [student.call("f", (([0],), {}), 10) for _ in range(2)]
    assert not isinstance(results[0], Raised)
    assert [json.loads(result) for result in results] == [[0, 1], [0, 1]]


@linux
def test_a_scratch_folder_is_removed_however_deep(tmp_path, monkeypatch):
    folder = scratch.make_scratch(tmp_path, {})
    monkeypatch.chdir(folder)
    for _ in range(1500):
        Path("deep").mkdir()
        os.chdir("deep")
    os.chdir(tmp_path)
    assert scratch.is_larger(folder, 2**30)
    scratch.remove(folder)
    assert not folder.exists()
