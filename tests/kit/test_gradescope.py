"""Both scripts, run in a folder that is laid out as Gradescope's, offline."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

import pytest

import grader

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Gradescope runs Linux.")
VERSION = "python{}.{}".format(*sys.version_info)
LIBRARIES = Path(sysconfig.get_path("purelib"))
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0


def is_open_to_all(path):
    return all(part.stat().st_mode & 1 for part in (path.resolve(), *path.resolve().parents))


def usable_python():
    """One that can use our libraries, and that the unprivileged user can start."""
    for python in (Path(sys.executable).resolve(), Path("/usr/bin", VERSION)):
        is_open = python.exists() and is_open_to_all(python) and is_open_to_all(LIBRARIES)
        if is_open or (python.exists() and not IS_ROOT):
            probe = subprocess.run([python, "-c", "import ensurepip"], capture_output=True)
            if probe.returncode == 0:
                return python
    pytest.skip("There is no Python here that another user can start.")


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.fixture(scope="module")
def root(rods):
    """As on Ubuntu 22.04, python3 is too old. apt-get is a stand-in that only adds a link."""
    python = usable_python()
    # pytest's own temporary folder is closed to other users.
    with tempfile.TemporaryDirectory() as name:
        top = Path(name)
        top.chmod(0o755)
        root, programs = top / "autograder", top / "bin"
        with zipfile.ZipFile(
            grader.release(rods, out=top / "zip", target="gradescope", seed=0)
        ) as archive:
            assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111
            archive.extractall(root / "source")
        shutil.copy(root / "source/run_autograder", root)
        (root / "run_autograder").chmod(0o755)
        programs.mkdir()
        for tool in ("bash", "cat", "chmod", "cp", "ln", "mkdir", "timeout"):
            (programs / tool).symlink_to(shutil.which(tool))
        script(programs / "python3", "exit 1")
        install = f'[ "$1" = update ] || ln -s {python} {programs}/python3.11'
        script(programs / "apt-get", f'echo "$@" >> {top}/apt.log; {install}')
        # pip finds its requirements met already.
        packages = root / "runtime/venv/lib" / VERSION / "site-packages"
        packages.mkdir(parents=True)
        (packages / "offline.pth").write_text(str(LIBRARIES))
        done = start(root, "bash", root / "source/setup.sh")
        if "run this as root" in done.stdout:
            pytest.skip("The kernel cannot confine code here, and we are not root.")
        assert done.returncode == 0, done.stdout + done.stderr
        yield root


def start(root, *command, **variables):
    env = {"PATH": str(root.parent / "bin"), "AUTOGRADER_ROOT": str(root), **variables}
    env |= {"PIP_NO_INDEX": "1", "PIP_DISABLE_PIP_VERSION_CHECK": "1", "HOME": str(root.parent)}
    return subprocess.run(command, cwd=root, env=env, capture_output=True, encoding="utf-8")


def submit(root, text, **variables):
    for name in ("submission", "results"):
        shutil.rmtree(root / name, ignore_errors=True)
        (root / name).mkdir()
    (root / "submission/solution.py").write_text(text, "utf-8")
    (root / "submission_metadata.json").write_text("{}")
    done = start(root, root / "run_autograder", **variables)
    assert done.returncode == 0, done.stderr
    return json.loads((root / "results/results.json").read_text()), done.stdout


def seen_at_once(results):
    return [results["output"], *(t for t in results["tests"] if t["visibility"] == "visible")]


def test_setup_adds_a_python_beside_the_systems(root):
    log = (root.parent / "apt.log").read_text()
    assert log == "update\ninstall -y python3.11 python3.11-venv\n"


def test_the_marks_are_those_of_check(root, rods, right):
    wrong = right.replace("/ _secret_spacing(N)", "/ _secret_spacing(N) + 1")
    results, _ = submit(root, wrong)
    expected = grader.check(rods, root / "submission")
    assert results["score"] == expected.score == 6.5
    tests = {test["name"]: test for test in results["tests"]}
    assert tests["Public: Q1 stiffness"]["status"] == "failed"
    assert "secret sentence" in tests["Q1 stiffness"]["output"]
    assert "follow-through" in tests["Part 3 solve"]["output"]
    assert "Part 3 why (2)" in tests["For staff: to mark by hand, and not in this score"]["output"]
    assert all(t["visibility"] == "after_published" for t in tests.values() if "score" in t)
    assert results["output_format"] == "text"


def test_nothing_visible_depends_on_the_hidden_cases(root, right):
    only_hidden = "    assert N != 20, f'hidden input {N}'\n    return scale"
    sound, _ = submit(root, right)
    faulty, _ = submit(root, right.replace("    return scale", only_hidden))
    assert faulty["score"] < sound["score"] == 8
    assert "hidden input 20" in json.dumps(faulty)
    assert seen_at_once(faulty) == seen_at_once(sound)


OWN_FILES = """
import os
def load(N, f):
    opened = []
    for name in ("source/cases/marking.json.gz", "source/assignment/rods/solution.py",
                 "results/results.json", "submission_metadata.json"):
        try:
            open(os.path.join({root!r}, name)).close()
            opened.append(name)
        except PermissionError:
            pass
    open("scratch.txt", "w").close()
    raise ValueError(f"opened {{opened}} as root: {{os.getuid() == 0}}")
"""


@pytest.mark.skipif(not IS_ROOT, reason="Only root can become another user.")
def test_without_the_kernel_student_code_is_another_user(root, right):
    text = right.replace("/ _secret_spacing(N)", "").replace("load(N + 30, f)", "_load(N + 30, f)")
    text = text.replace("def load", "def _load") + OWN_FILES.format(root=str(root))
    results, log = submit(root, text, FEMGRADE_NO_SANDBOX="1")
    tests = {test["name"]: test for test in results["tests"]}
    assert "unprivileged user" in log
    assert "opened [] as root: False" in tests["Q2 load"]["output"]
    assert tests["Part 3 solve"]["score"] == 3


def test_work_that_cannot_be_marked_is_stated(root):
    results, _ = submit(root, "")
    assert "solution.py is empty" in results["output"]
    names = [test["name"] for test in results["tests"]]
    assert "For staff: needs review" in names
    assert "Q2 load (NOT MARKED: awaits a person)" in names


@pytest.mark.parametrize("lost", ["cases/marking.json.gz", "assignment/rods/solution.py"])
def test_a_failure_of_the_grader_is_not_a_silent_zero(root, right, lost):
    path = root / "source" / lost
    content = path.read_bytes()
    path.write_bytes(b"(")
    try:
        results, log = submit(root, right.replace("/ _secret_spacing(N)", ""))
    finally:
        path.write_bytes(content)
    assert "not a mark" in results["output"]
    assert results["tests"][0]["name"].startswith("NOT MARKED")
    assert "NOT MARKED" in log
