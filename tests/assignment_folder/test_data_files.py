"""The reference reads its data by the names that students use, and disturbs nobody."""

import ctypes
import gc
import sys
import threading
from pathlib import Path

import pytest
import samples
import tiny

import grader
from grader.auditing.bench import Bench
from grader.auditing.findings import check_starter
from grader.scheme import workplace
from grader.scheme.folder import AssignmentFolder, bundled_names

ITEM = "Function(total, marks=4, k=numbers(1, 2))"
TOTAL = "def total(k):\n    return k * np.loadtxt('d.txt').sum()\n"
GIVEN = {"starter/d.txt": "1 2 3"}


def reading(path, reference=TOTAL, files=GIVEN):
    return AssignmentFolder(tiny.assignment(path, reference, ITEM, files=files))


@pytest.mark.parametrize(
    ("path", "files"),
    [
        ("'d.txt'", {"starter/d.txt": "1 2 3"}),
        ("'./d.txt'", {"d.txt": "1 2 3"}),
        ("'d.txt'", {"d.txt": "9", "starter/d.txt": "1 2 3"}),
        ("'data/d.txt'", {"data/d.txt": "1 2 3"}),
        ("os.path.join('Meshes', 'd.txt')", {"Meshes/d.txt": "1 2 3"}),
        ("f'd{1}.txt'", {"starter/d1.txt": "1 2 3"}),
        ("'d%d.txt' % 1", {"starter/d1.txt": "1 2 3"}),
        ("str(1) + '.txt'", {"starter/1.txt": "1 2 3"}),
        ("Path(__file__).parent / 'data' / 'd.txt'", {"data/d.txt": "1 2 3"}),
    ],
)
def test_the_reference_finds_its_data_on_import_and_later(tmp_path, monkeypatch, path, files):
    monkeypatch.chdir(tiny.write(tmp_path, {"d.txt": "100"}))
    text = f"import os\nfrom pathlib import Path\nFIRST = np.loadtxt({path}).sum()\n"
    folder = reading(tmp_path / "task", text + TOTAL.replace("'d.txt'", path), files)
    with folder.running("A test"):
        [solution] = folder.reference_modules()
        assert solution.FIRST == solution.total(1) == 6
    assert Path.cwd() == tmp_path
    assert folder.changes_directory == ("__file__" not in path)


def test_of_the_bundled_assignments_only_the_notebook_runs_in_another_folder():
    moving = [name for name in bundled_names() if AssignmentFolder(name).changes_directory]
    assert moving == ["monte_carlo"]


def test_follow_through_gives_the_reference_the_starters_data(tmp_path):
    text = TOTAL.replace("'d.txt'", "f'd{1}.txt'") + "def twice(k):\n    return 2 * total(k)\n"
    items = f"{ITEM}, Function(twice, marks=2, k=numbers(1, 2))"
    mark = tiny.course(tmp_path, text, items, files={"starter/d1.txt": "1 2 3"})
    assert mark(text).score == 6
    assert mark(text.replace("k * np", "k + np")).item("twice").score == 2


def test_what_the_reference_writes_spoils_nothing_and_is_cleared_away(tmp_path):
    folder = reading(tmp_path, f"np.savetxt('d.txt', [5])\n{TOTAL}")
    with folder.running("A test"):
        assert folder.scheme.items[0].function(1) == 5
        place = Path.cwd()
    assert (tmp_path / "starter" / "d.txt").read_text() == "1 2 3"
    del folder
    gc.collect()
    assert not place.exists()


def test_the_audit_says_which_data_students_lack(tmp_path):
    bench = Bench(reading(tmp_path, files={"d.txt": "1 2 3"}), 0, samples.sandbox())
    assert "reads d.txt, which students' code will not find" in check_starter(bench).summary


def test_other_threads_keep_their_working_directory(tmp_path):
    if sys.platform != "linux" or ctypes.CDLL(None).unshare(0):
        pytest.skip("Here a thread cannot have a working directory of its own.")
    folder, inside, done = reading(tmp_path), threading.Event(), threading.Event()

    def run():
        with folder.running("A test"):
            inside.set()
            done.wait(10)

    before = Path.cwd()
    (thread := threading.Thread(target=run)).start()
    assert inside.wait(10)
    meanwhile = Path.cwd()
    done.set()
    thread.join()
    assert meanwhile == before


def test_relative_paths_hold_where_threads_share_a_directory(tmp_path, monkeypatch):
    """One thread stays in the reference from the first result until a callback waits for it."""
    monkeypatch.setattr(workplace, "_part_from_other_threads", lambda: None)
    monkeypatch.chdir(tmp_path)
    folder = reading(tmp_path / "task")
    tiny.write(tmp_path, {f"cohort/s00{n}.py": f"import numpy as np\n{TOTAL}" for n in (1, 2)})
    inside, seen = threading.Event(), []

    def hold():
        with folder.running("A test"):
            inside.set()
            for _ in range(500):
                if list(tmp_path.glob("out/results/*.json")):
                    break
                threading.Event().wait(0.01)

    def progress(done, count):
        seen.append(Path.cwd())
        if not done:
            threading.Thread(target=hold).start()

    cohort = grader.grade("task", "cohort", out="out", progress=progress)
    assert inside.is_set()
    assert seen == [tmp_path] * 3
    assert [result.score for result in cohort.results] == [4, 4]
    assert (tmp_path / "out" / "marks.csv").is_file()
