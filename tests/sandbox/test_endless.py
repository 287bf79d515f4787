"""A loop that can never end is stopped early, and no loop that can end is."""

import textwrap

import pytest
import tiny

HEAD = "import math, random, time\n"


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    reference = "def f(n):\n    return 2 * n\n"
    return tiny.course(tmp_path_factory.mktemp("loops"), reference, "Function(f, marks=1, n=3)")


def marked(mark, body, before=""):
    code = f"{HEAD}{before}\ndef f(n):\n{textwrap.indent(body, '    ')}\n    return 2 * n\n"
    return mark(code).items[0]


ENDLESS = {
    "nothing happens": "while True: pass",
    "the index is never raised": "i = s = 0\nwhile i < n:\n    s += math.sin(s) + 1",
    "a list only grows": "a, b = [1], []\nwhile a:\n    b.append(max(a))",
    "it steps the wrong way": "i = 0\nwhile i < n:\n    i = i - 1",
    "it steps over its end": "x = 0\nwhile x != 1:\n    x += 0.3",
    "the break is never reached": "k = 0\nwhile True:\n    k += 1\n    if k < -n:\n        break",
    "an iteration goes to and fro": (
        "x, k, g = np.ones(3), 0, lambda x: -x\n"
        "while np.linalg.norm(g(x) - x) > 1e-9:\n    x = g(x)\n    k += 1"
    ),
    "the outer loop is the endless one": (
        "s = 0\nwhile n:\n    i = 0\n    while i < 5:\n        i += 1\n    for j in range(9):\n"
        "        s += j"
    ),
}


@pytest.mark.parametrize("body", ENDLESS.values(), ids=ENDLESS)
def test_an_endless_loop_is_named_and_goes_to_a_person(mark, body):
    item = marked(mark, body)
    line = 5 + next(n for n, text in enumerate(body.split("\n")) if text.startswith("while"))
    assert (item.score, item.status, item.review.code) == (0, "timeout", "timeout")
    assert f"the loop at solution.py, line {line} can never end" in item.reason


def test_an_endless_loop_that_prints_ends_as_a_flood(mark):
    item = marked(mark, "while True:\n    sum(range(9000))\n    print(n)")
    assert item.mistake == "EndlessOutput"


# Each spins for long enough to be looked at, with variables that seem to stand still.
WAIT = "end = time.process_time() + 0.2\n"
SLOW = {
    "it counts": "i = 0\nwhile i < 4_000_000:\n    i += 1",
    "it watches the clock": WAIT + "while time.process_time() < end: pass",
    "a helper watches the clock": "while not late(): pass",
    "a helper counts": "while not tick(): pass",
    "it waits for luck": "np.random.seed(1)\nwhile np.random.rand() > 1e-6: pass",
    "it drains an iterator": "it = iter(range(1, 4_000_000))\nwhile next(it, 0): pass",
    "it changes its list by another name": (
        "a = b = [1]\nk = 0\nwhile a[0]:\n    k += 1\n    b[0] = k < 2_000_000"
    ),
    "it changes its array through a view": (
        "a = np.ones(2)\nb, k = a[:1], 0\nwhile a[0]:\n    k += 1\n    b[0] = k < 1_000_000"
    ),
    "a helper empties its list": "a, k = [1], 0\nwhile a:\n    k += 1\n    empty_at_last(a, k)",
    "an error ends it": (
        "k = 4_000_000\ntry:\n    while True:\n        k -= 1\n        x = 1 / k\n"
        "except ZeroDivisionError:\n    pass"
    ),
    "its counter wraps round": "k = 1\nwhile k != 0:\n    k += 1\n    k %= 3_000_000",
    "it is started again and again": (
        "for _ in range(1_500_000):\n    i = 0\n    while i < 2:\n        i += 1"
    ),
}
HELPERS = """
count = 0
def late():
    return time.process_time() > 0.25
def tick():
    global count
    count += 1
    return count > 2_000_000
def empty_at_last(a, k):
    if k > 2_000_000:
        a.clear()
"""


@pytest.mark.parametrize("body", SLOW.values(), ids=SLOW)
def test_a_slow_loop_loses_nothing(mark, body):
    assert marked(mark, body, HELPERS).status == "passed"
