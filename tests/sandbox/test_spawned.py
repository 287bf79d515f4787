"""A worker that no kernel confines, as on Windows, on macOS and in every self-check."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from filelock import FileLock
from support import ROOT

from grader import Limits
from grader.feedback.environment import doubt_about
from grader.intake.submission import Cell, Source, Submission
from grader.sandbox import connection, meter, scratch
from grader.sandbox.sandbox import Sandbox
from grader.sandbox.session import Session

pytestmark = pytest.mark.filterwarnings("error:Windows refused")
windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
WINE = sys.platform == "win32" and hasattr(__import__("ctypes").windll.ntdll, "wine_get_version")
not_enforced = pytest.mark.xfail(WINE, reason="Wine ignores this limit of a job", strict=True)
WORK = """
import multiprocessing, multiprocessing.pool, os, subprocess, sys, tempfile
import numpy as np

def f(text):
    return eval(text)
"""


@contextmanager
def student(sandbox):
    with Session(sandbox, Submission((Source("work.py", "work", (Cell(WORK),)),)), ["f"]) as work:
        yield lambda text, seconds=10: work.call("f", ((text,), {}), seconds)


@pytest.fixture(scope="module")
def sandbox():
    with Sandbox(Limits(memory=200), confine=False) as made:
        yield made


@pytest.fixture(scope="module")
def evaluate(sandbox):
    with student(sandbox) as evaluate:
        yield evaluate


def test_threads_work_and_processes_are_refused(evaluate):
    assert evaluate("multiprocessing.pool.ThreadPool(2).map(abs, [-1, -2])") == [1, 2]
    for attempt in ("subprocess.run([sys.executable, '-V'])", "multiprocessing.Pool(1)"):
        assert doubt_about(evaluate(attempt)).code == "not-allowed"


@windows
@not_enforced
def test_windows_itself_refuses_a_process(evaluate):
    # The C library's own function, of which Python's guard hears nothing.
    assert evaluate("__import__('ctypes').cdll.msvcrt.system(b'exit 7')") == -1


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS does not limit memory")
@not_enforced
def test_memory_is_limited_beyond_the_libraries(evaluate):
    assert evaluate("np.empty(150 * 2**20, bool).size") == 150 * 2**20
    assert "MemoryError" in getattr(evaluate("np.empty(300 * 2**20, bool).size"), "type_name", "")


def test_an_error_does_not_name_the_workers_folder(evaluate):
    error = evaluate("open(os.path.join(tempfile.gettempdir(), 'absent.txt'))")
    assert error.message.endswith(repr(f".{os.sep}absent.txt"))


def test_it_leaves_no_files_behind():
    with Sandbox(Limits(), confine=False, spares=1) as sandbox, student(sandbox) as evaluate:
        folder = Path(evaluate("os.getcwd()"))
        kept = Path(evaluate("tempfile.mkstemp()[1]"))
        assert kept.parent.samefile(folder)
        kept.chmod(0o400)
    assert not folder.parent.exists()


PARENT = """
import os, sys, threading, time
from grader import Limits
from grader.intake.submission import Cell, Source, Submission
from grader.sandbox.sandbox import Sandbox
from grader.sandbox.session import Session

text = '''
import filelock
def f(path):
    with filelock.FileLock(path):
        open(path + ".held", "w").close()
        for _ in range(10**10):
            pass
'''
def die_without_tidying():
    while not os.path.exists(sys.argv[1] + ".held"):
        time.sleep(0.02)
    os._exit(9)

threading.Thread(target=die_without_tidying, daemon=True).start()
work = Submission((Source("work.py", "work", (Cell(text),)),))
session = Session(Sandbox(Limits(load_time=60), confine=False), work, ["f"])
session.call("f", ((sys.argv[1],), {}), 60)
"""


def test_a_looping_worker_ends_with_its_parent(tmp_path):
    lock, variables = tmp_path / "lock", {**os.environ, "TMPDIR": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", PARENT, lock], cwd=ROOT, env=variables)
    assert run.returncode == 9
    # The system frees the lock when the worker ends, and not before.
    with FileLock(lock, timeout=20) as held:
        assert held.is_locked


@windows
def test_windows_tells_the_time_that_the_worker_itself_computed(evaluate):
    # Twice the limit, which the wall clock alone would allow.
    busy = "any(t() > end for t in [__import__('time').process_time] for end in [t() + 1] "
    with pytest.raises(connection.Stopped, match=r"within 0\.5 s"):
        evaluate(busy + "for _ in iter(int, 1))", 0.5)


@pytest.mark.parametrize(
    ("computed", "waited", "cause"),
    [(9, 29, None), (11, 0, "time"), (1, 31, "time"), (None, 29, None), (None, 31, "time")],
)
def test_computing_has_the_limit_and_waiting_three_times_it(
    monkeypatch, tmp_path, computed, waited, cause
):
    clock = SimpleNamespace(monotonic=lambda: 100)
    monkeypatch.setattr(meter, "time", clock)
    monkeypatch.setattr(meter, "_PROC", tmp_path)
    process = SimpleNamespace(pid=1, processor_time=lambda: computed and 50)
    watch = meter.Meter(process, tmp_path, Limits())
    watch.start(10)
    clock.monotonic = lambda: 100 + (computed or 0) + waited
    process.processor_time = lambda: computed and 50 + computed
    assert watch.exceeded() == cause


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (0xC0000005, "crashed Python (a segmentation fault)"),
        (0xC00000FD, "crashed Python (a stack overflow)"),
        (0xC0000409, "crashed Python (Windows error 0xC0000409)"),
        (3, "ended the Python process (exit code 3)"),
    ],
)
def test_a_crash_on_windows_is_told_in_words(code, words):
    assert connection._exit_in_words(code) == words


@windows
def test_a_name_that_is_no_file_on_windows_is_left_out(tmp_path):
    names = ("data/mesh.txt", "nul", "c:mesh.txt", "mesh.txt:b", "..\\mesh.txt")
    folder = scratch.make_scratch(tmp_path, dict.fromkeys(names, b"1"))
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [folder / "data/mesh.txt"]


@windows
@pytest.mark.skipif(WINE, reason="Wine has no junctions")
def test_what_a_junction_leads_to_is_not_removed(tmp_path):
    folder, kept = scratch.make_scratch(tmp_path, {}), scratch.make_scratch(tmp_path, {"a": b"1"})
    __import__("_winapi").CreateJunction(str(kept), str(folder / "link"))
    scratch.remove(folder)
    assert not folder.exists()
    assert (kept / "a").read_bytes() == b"1"
