"""What a worker may and may not do, on older kernels and on none."""

import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import pytest
import samples

from grader import Limits
from grader.feedback.environment import doubt_about
from grader.intake.submission import Cell, Source, Submission
from grader.model.values import Raised
from grader.sandbox.sandbox import Sandbox
from grader.sandbox.session import Session

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs the kernel's confinement")
OPTIONS = {"landlock 1": {"landlock": 1}, "landlock 2": {"landlock": 2}, "none": {"confine": False}}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """A folder that workers may read."""
    return tmp_path_factory.mktemp("library")


@pytest.fixture(scope="module")
def sandboxes(library):
    made = []

    @cache
    def sandbox(protection):
        if protection == "newest":
            return samples.sandbox()
        with pytest.MonkeyPatch.context() as patch:
            # The empty entry is what `export PYTHONPATH=$PYTHONPATH:folder` leaves.
            patch.setenv("PYTHONPATH", f":{library}")
            made.append(Sandbox(Limits(), **OPTIONS[protection]))
        assert protection == "none" or protection in made[-1].protection.lower()
        return made[-1]

    yield sandbox
    for each in made:
        each.close()


def session(sandbox, text):
    return Session(sandbox, Submission((Source("work.py", "work", (Cell(text),)),)), ["f"])


def calls(sandbox, text, *cases):
    with session(sandbox, text) as student:
        return [student.call("f", (arguments, {}), 10) for arguments in cases or [()]]


def is_refusal(outcome):
    return isinstance(outcome, Raised) and doubt_about(outcome).code == "not-allowed"


@pytest.mark.parametrize("protection", ["landlock 1", "landlock 2", "newest"])
def test_no_way_of_opening_empties_a_file_outside(sandboxes, protection, library, tmp_path):
    files = [tmp_path / "decisions.csv", library / "package.txt"]
    for file in files:
        file.write_text("kept")
    text = "import os\ndef f(path, flags):\n    os.close(os.open(path, flags))"
    modes = [mode | os.O_TRUNC | more for mode in range(4) for more in (0, os.O_CREAT)]
    cases = [(str(file), mode) for file in files for mode in modes]
    outcomes = calls(sandboxes(protection), text, *cases)
    assert [file.read_text() for file in files] == ["kept", "kept"]
    assert all(map(is_refusal, outcomes))


MOVES = """
import os, shutil
from pathlib import Path

def fails(*paths):
    try:
        os.rename(*paths)
    except OSError as error:
        return type(error).__name__

def f(outside):
    os.makedirs("a/deep"), os.mkdir("b")
    for name, mode in [("a/1", "w"), ("a/1", "w+"), ("a/2", "a"), ("a/deep/3", "x"), ("b/2", "w")]:
        with open(name, mode) as file:
            file.write(name)
    os.rename("a/1", "1"), os.replace("a/2", "b/2"), Path("a/deep").rename("b/deep")
    shutil.move("1", "a/1")
    errors = [fails("a/1", "b"), fails("absent", "b/4")]
    refused = fails(outside, "b/5") and fails("a/1", outside)
    files = {str(path): path.read_text() for path in Path().glob("*/**/*") if path.is_file()}
    return files, sorted(set(os.listdir()) - {".progress", "work.py"}), errors, bool(refused)
"""


@pytest.mark.parametrize("protection", ["landlock 1", "landlock 2"])
def test_a_worker_writes_and_moves_its_own_files_only(sandboxes, protection, library):
    (library / "package.txt").write_text("kept")
    [seen] = calls(sandboxes(protection), MOVES, (str(library / "package.txt"),))
    files = {"a/1": "a/1", "b/2": "a/2", "b/deep/3": "a/deep/3"}
    assert seen == (files, ["a", "b"], ["IsADirectoryError", "FileNotFoundError"], True)
    assert {path.name: path.read_text() for path in library.iterdir()} == {"package.txt": "kept"}


def test_an_empty_entry_of_pythonpath_opens_no_other_workers_folder(sandboxes):
    sandbox = sandboxes("landlock 2")
    with session(sandbox, "def f():\n    return __file__") as first:
        theirs = first.call("f", ((), {}), 10)
        text = "def f(path, mode):\n    open(path, mode).close()"
        assert all(map(is_refusal, calls(sandbox, text, (theirs, "r"), (theirs, "a"))))


THREADS = """
import multiprocessing as mp
from multiprocessing.pool import ThreadPool

def f():
    again, once, twice, done, queue = mp.RLock(), mp.Lock(), mp.Semaphore(2), mp.Event(), mp.Queue()
    with ThreadPool() as pool, again, again, once:
        taken = [pool.apply(lock.acquire, (True, 0.01)) for lock in (again, once)]
        taken += [twice.acquire(False) for _ in range(3)]
        waiter = pool.apply_async(done.wait, (5,))
        done.set(), queue.put(7)
        results = [taken, waiter.get(), queue.get()]
    # A large machine's pool, and the context that macOS and Python 3.14 choose.
    mp.set_start_method("spawn", force=True)
    with ThreadPool(100) as pool:
        return [*results, pool.map(abs, [-1, -2]), mp.cpu_count()]
"""


@pytest.mark.parametrize("protection", ["newest", "none"])
def test_thread_pools_and_their_locks_work(sandboxes, protection):
    [seen] = calls(sandboxes(protection), THREADS)
    assert seen == [[False, False, True, True, False], True, 7, [1, 2], 4]


def test_shared_memory_stays_closed(sandboxes):
    text = "def f(path, mode):\n    open(path, mode).close()"
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        Path(folder, "old").touch()
        cases = [(f"{folder}/old", "r"), (f"{folder}/new", "w")]
        assert all(map(is_refusal, calls(sandboxes("newest"), text, *cases)))


PROCESSES = """
import multiprocessing as mp
from concurrent.futures import ProcessPoolExecutor

def f(method, executor):
    context = mp.get_context(method)
    with ProcessPoolExecutor(1, context) if executor else context.Pool(1) as pool:
        return list(pool.map(abs, [-1]))
"""


@pytest.mark.parametrize("protection", ["newest", "none"])
def test_every_pool_of_processes_is_refused(sandboxes, protection):
    cases = [(method, kind) for method in ("fork", "spawn", "forkserver") for kind in (False, True)]
    assert all(map(is_refusal, calls(sandboxes(protection), PROCESSES, *cases)))
