"""A tiny assignment with a written answer, and a person's edits to its decisions."""

import csv
import json

from platforms.invented import pack

from grader.cases.plan import Plan

RIGHT = "def double(x):\n    return 2 * x\n\n\ndef half(x):\n    return x / 2\n"
WRONG = RIGHT.replace("2 * x", "3 * x + 1")
SCHEME = """\
from hypothesis import strategies as st
from solution import double, half

from grader import Assignment, Function, Question, Written

scheme = Assignment(
    "Doubling",
    Question("Q1", "Double", Function(double, marks=8, x=st.integers(1, 50), cases=8)),
    Question(
        "Q2",
        "Discuss",
        Function(half, marks=0, x=st.integers(1, 50), cases=8),
        Written("essay", marks=2),
    ),
    file="solution.py",
    total=10,
)
"""


def write_assignment(path):
    starter = "def double(x):\n    raise NotImplementedError\n"
    return pack(path, {"scheme.py": SCHEME, "solution.py": RIGHT, "starter/solution.py": starter})


def decisions(out):
    with (out / "decisions.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def decide(out, student, item="", **cells):
    """Fill in the row that is there, or add one."""
    rows = decisions(out)
    found = [row for row in rows if (row["student"], row["item"]) == (student, item)]
    if found:
        found[0].update(cells)
    else:
        rows.append({"student": student, "item": item, **cells})
    with (out / "decisions.csv").open("w", encoding="utf-8-sig", newline="") as file:
        sheet = csv.DictWriter(file, list(rows[0]))
        sheet.writeheader()
        sheet.writerows(rows)


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def outputs(out):
    files = [out / "marks.csv", out / "index.html", *out.glob("results/*"), *out.glob("feedback/*")]
    return {str(path.relative_to(out)): path.read_bytes() for path in files}


def stored_inputs(out):
    plan = Plan.from_json(json.loads((out / "cases.json").read_bytes()))
    return {item.name: [case.args for case in item.cases] for item in plan.items}
