"""A worker that is ahead of the grader never has one function blamed for another."""

import time

import tiny

from grader.sandbox.meter import Meter

REFERENCE = "def tidy(n):\n    return n + 1\ndef greedy(n):\n    return 2 * n\n"
ITEMS = ", ".join(f"Function({name}, marks=1, n=st.integers(1, 9))" for name in ("tidy", "greedy"))
WORK = """
import functools, time
@functools.cache
def wait():
    time.sleep(0.4)
def tidy(n):
    return wait() or n + 1
def greedy(n):
    for part in range(400):
        with open(f"{part}.bin", "wb") as file:
            file.write(bytes(1 << 20))
    time.sleep(60)
"""


def test_files_are_put_down_to_the_function_that_wrote_them(tmp_path, monkeypatch):
    mark = tiny.course(tmp_path, REFERENCE, ITEMS)
    exceeded = Meter.exceeded
    # As on a busy machine: the next function has begun before the grader looks at the disk.
    monkeypatch.setattr(Meter, "exceeded", lambda meter: time.sleep(0.15) or exceeded(meter))
    tidy, greedy = mark(WORK).items
    assert (tidy.status, greedy.score) == ("passed", 0)
    assert "wrote more than" in greedy.feedback
