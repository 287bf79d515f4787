"""How long the marking desk takes to move to the next student, with 20 students and with 2,000.

    python benchmarks/desk.py

It fails if the large cohort takes more than twice as long as the small one. On a busy machine,
trust the processor time, which covers the server and this client together.
"""

import re
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from html import unescape
from pathlib import Path
from statistics import median
from urllib.parse import urlencode, urljoin
from urllib.request import ProxyHandler, build_opener

import grader
from grader.cohort.deciding import Decider, Edit
from grader.desk.serving import open_desk

SIZES, MOVES, MOST = (20, 2000), 15, 2
CLOCKS = time.perf_counter, time.process_time
ROWS = [
    f"{step}, {clock}"
    for step in ("Apply a rubric line", "Move to the next student")
    for clock in ("time", "processor time")
]
SOLUTION = "def double(x):\n    return 2 * x\n"
SCHEME = """
from hypothesis import strategies as st
from solution import double

from grader import Assignment, Function, Question, Written

answers = [Written(name, marks=2, rubric={"Right": 2}) for name in ("first", "second", "third")]
function = Function(double, marks=4, x=st.integers(1, 50), cases=8)
scheme = Assignment("Doubling", Question("Q1", "Double", function, *answers), file="solution.py")
"""


def half_marked(home: Path, size: int) -> Path:
    """Invented students, each with code and a page of text. One of three answers is marked."""
    files = {"lab/scheme.py": SCHEME, "lab/solution.py": SOLUTION}
    students = [f"s{number:04}" for number in range(size)]
    for student in students:
        files[f"work/{student}/solution.py"] = f"{SOLUTION}# {student}\n"
        files[f"work/{student}/answers.md"] = f"{student} finds that $x + x = 2 x$.\n"
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text, "utf-8")
    grader.grade(home / "lab", home / "work", out=home / "out", seed=0)
    edits = [Edit(student, "first", {"rubric_lines": "a"}) for student in students]
    Decider(home / "out").decide_all(edits, by="somebody")
    return home / "out"


def marking(address: str) -> Iterator[list[float]]:
    """The seconds of each row of the table, for one student after another."""
    opener = build_opener(ProxyHandler({}))

    def load(path: str, form: dict[str, str] | None = None) -> tuple[str, list[float]]:
        starts, body = [now() for now in CLOCKS], urlencode(form).encode() if form else None
        with opener.open(urljoin(address, unescape(path)), body) as response:
            page = response.read().decode()
        return page, [now() - start for now, start in zip(CLOCKS, starts, strict=True)]

    def onward(page: str) -> str:
        return str(re.findall(r'data-key="n" href="([^"]+)"', page)[0])

    page = load(onward(load(address)[0]))[0]
    while True:
        action, inputs = re.findall(r'(?s)id="lines-[^>]*action="([^"]+)"(.*?)<button', page)[0]
        form = {k: unescape(v) for k, v in re.findall(r'name="(\w+)" value="([^"]*)"', inputs)}
        page, to_mark = load(action, form | {"letter": "a"})
        page, to_move = load(onward(page))
        yield to_mark + to_move


def compare(folders: list[Path]) -> int:
    with ExitStack() as desks:
        people = [marking(desks.enter_context(open_desk(folder))) for folder in folders]
        # They take turns, so that both meet the same load on the machine.
        turns = [[next(person) for person in people] for _ in range(MOVES)]
    print(
        f"| Median of {MOVES} | {SIZES[0]} students | {SIZES[1]} students | Ratio |\n{'|---' * 4}|"
    )
    ratios = []
    for key, title in enumerate(ROWS):
        small, large = (median(turn[which][key] for turn in turns) for which in (0, 1))
        ratios.append(large / small)
        print(f"| {title} | {small * 1000:.1f} ms | {large * 1000:.1f} ms | {ratios[-1]:.2f} |")
    return int(max(ratios[-2:]) > MOST)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(compare([half_marked(Path(scratch, str(size)), size) for size in SIZES]))
