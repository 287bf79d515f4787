import ast
import hashlib
import json
import random
from dataclasses import asdict, replace

import pytest

from grader.intake.submission import Cell, Source
from grader.model.result import Item, Result
from grader.similarity import Lines, Match, WrongAnswer, find_similar

SOLVE = """\
def solve(low, mid, top, rhs):
    size = len(mid)
    ratio, work = np.zeros(size), np.array(rhs, dtype=float)
    pivot = mid[0]
    for row in range(1, size):
        ratio[row] = top[row - 1] / pivot
        work[row - 1] /= pivot
        pivot = mid[row] - low[row - 1] * ratio[row]
        work[row] -= low[row - 1] * work[row - 1]
    work[size - 1] /= pivot
    for row in reversed(range(size - 1)):
        work[row] -= ratio[row + 1] * work[row + 1]
    return work
"""
REFINE = """\
def refine(mesh, error, limit):
    nodes = [mesh.points[0]]
    for left, right in zip(mesh.points, mesh.points[1:]):
        while error(nodes[-1], right) > limit * (right - left):
            nodes.append(0.5 * (nodes[-1] + right))
        nodes.append(right)
    mesh.widths = np.diff(nodes)
    return solve(mesh.widths[1:], mesh.widths + limit, mesh.widths[:-1], nodes)
"""
ORIGINAL = f"{SOLVE}\n\n{REFINE}"
DISGUISED = '''\
import numpy as xp
def split(g, e, tol):
    r"""My own work: def f(x): # it's not code."""
    p = [g.points[0],]
    for (a, b) in zip(
        g.points,  # the left ends
        g.points[1:],
    ):
        while (e(p[-1], b) > tol*(b-a)): p.append(.50*(p[-1]+b))
        p.append(b)
    g.h = xp.diff(p)
    return thomas(g.h[1:], g.h + tol, \\
        g.h[:-1], p)

def thomas(a, b, c, d):
\tn = len(b); r, w = xp.zeros(n), xp.array(d, dtype=float); q = b[0]
\tfor i in range(1, n):
\t\tr[i] = c[i-1]/q
\t\tw[i-1] /= q

\t\t# Eliminate.
\t\tq = b[i] - a[i-1]*r[i]
\t\tw[i] -= a[i-1]*w[i-1]
\tw[n-1] /= q
\tfor i in reversed(range(n-1)):
\t\tw[i] -= r[i+1]*w[i+1]
\treturn w
'''
TRAPEZIUM = """\
def trapezium(f, a, b, n):
    h = (b - a) / n
    total = 0.5 * (f(a) + f(b))
    for i in range(1, n):
        total += f(a + i * h)
    return h * total
"""


def invented(seed, lines=12):
    """A function that is like no other."""
    draw = random.Random(seed)

    def term():
        return f"{draw.choice('abcd')} {draw.choice(['+', '-', '*', '/', '**', '@'])} "

    body = (f"    {draw.choice('abcd')} = {term()}{term()}{term()}a\n" for _ in range(lines))
    return "def f(a, b, c, d):\n" + "".join(body)


def script(text, path="work.py"):
    return Source(path, "work", (Cell(text),))


def cohort(*texts, others=0):
    works = [*texts, *map(invented, range(others))]
    return {f"s{number:03}": [script(text)] for number, text in enumerate(works, 1)}


def names(pairs):
    return [(pair.first, pair.second) for pair in pairs]


def results(students, *fingerprints, items=("Q1",)):
    """The first students fail with these fingerprints, and the rest pass."""
    wrong = dict(zip(students, fingerprints, strict=False))
    item = Item(
        question="Q", name="", kind="function", score=0, max_score=1, status="passed", reason=""
    )
    failed = {s: replace(item, status="failed", fingerprint=wrong[s]) for s in wrong}
    return [
        Result(
            assignment="a", student=s, items=[replace(failed.get(s, item), name=n) for n in items]
        )
        for s in students
    ]


@pytest.mark.parametrize("others", [0, 1, 30, 300])
def test_names_comments_layout_and_order_hide_nothing(others):
    ast.parse(DISGUISED)
    (pair,) = find_similar(cohort(ORIGINAL, DISGUISED, others=others))
    assert (pair.first, pair.second, pair.first_share, pair.second_share) == ("s001", "s002", 1, 1)
    assert pair.matches == (
        Match(Lines("work.py", None, 1, 13), Lines("work.py", None, 15, 27)),
        Match(Lines("work.py", None, 16, 23), Lines("work.py", None, 2, 13)),
    )
    assert json.loads(json.dumps(asdict(pair)))["group"] == ["s001", "s002"]


def test_an_added_line_does_not_split_a_match():
    edited = ORIGINAL.replace("    pivot = mid[0]\n", "    pivot = mid[0]\n    print(pivot)\n")
    (pair,) = find_similar(cohort(ORIGINAL, edited))
    assert [(m.second.start, m.second.end) for m in pair.matches] == [(1, 14), (17, 24)]


def test_lines_are_given_by_file_and_cell():
    lines = invented("steps", 20).replace("    ", "").splitlines(keepends=True)[1:]
    cells = (Cell("%matplotlib inline", 1), Cell("".join(lines[:19]), 3), Cell("\n" + lines[19], 4))
    works = {
        "s001": [script("".join(lines) + SOLVE)],
        "s002": [script(SOLVE, "lib.py"), Source("w.ipynb", "w", cells, is_notebook=True)],
    }
    assert find_similar(works)[0].matches == (
        Match(Lines("work.py", None, 1, 19), Lines("w.ipynb", 3, 1, 19)),
        Match(Lines("work.py", None, 20, 20), Lines("w.ipynb", 4, 2, 2)),
        Match(Lines("work.py", None, 21, 33), Lines("lib.py", None, 1, 13)),
    )


@pytest.mark.parametrize(
    "damage", ["x = (1,", '"""open', "'open", "  def :", "\0 $ ² ٣ 1__", "import ("]
)
def test_a_syntax_error_hides_nothing_after_it(damage):
    (pair,) = find_similar(cohort(ORIGINAL, f"{damage}\n{ORIGINAL}"))
    assert [(m.second.start, m.second.end) for m in pair.matches] == [(2, 14), (17, 24)]


@pytest.mark.parametrize(
    "works", [{}, {"s001": []}, cohort("", "# nothing"), cohort("x = 1"), cohort(ORIGINAL * 2)]
)
def test_with_nothing_to_compare_nothing_is_listed(works):
    assert find_similar(works) == []


def test_the_starter_is_discounted_even_when_renamed():
    works = cohort(DISGUISED + invented("a"), DISGUISED + invented("b"), others=10)
    assert names(find_similar(works)) == [("s001", "s002")]
    assert find_similar(works, {"work.py": ORIGINAL}) == []


def test_a_starter_with_many_gaps_is_discounted():
    lines = invented("gaps", 30).splitlines()
    starter, filled = (f"\n    {gap}\n".join(lines) for gap in ("...", "a = 0"))
    works = cohort(filled, filled, others=3)
    assert names(find_similar(works)) == [("s001", "s002")]
    assert find_similar(works, {"work.py": starter}) == []


def test_matches_leave_out_the_starter():
    starter = invented("given")
    text = starter + SOLVE.partition("\n")[2]
    (pair,) = find_similar(cohort(text, text), {"work.py": starter})
    assert [(m.first.start, m.first.end) for m in pair.matches] == [(14, 25)]


@pytest.mark.parametrize(("sharing", "others"), [(3, 0), (4, 1), (7, 5), (60, 200)])
def test_what_most_or_very_many_share_is_discounted(sharing, others):
    texts = [ORIGINAL + invented(f"own {n}", 3) for n in range(sharing)]
    assert find_similar(cohort(*texts, others=others)) == []


def test_students_who_wrote_nothing_do_not_make_common_code_rare():
    assert find_similar(cohort(*[ORIGINAL] * 6, *[TRAPEZIUM] * 20), {"w.py": TRAPEZIUM}) == []


@pytest.mark.parametrize("others", [0, 1, 3, 100])
@pytest.mark.parametrize(
    "answer",
    [
        TRAPEZIUM,
        "".join(invented(f"short {n}", 1) for n in range(12)),
        f"POINTS = {[[n / 7, -n / 9] for n in range(100)]}",
    ],
    ids=["textbook", "one-liners", "table"],
)
def test_answers_that_are_naturally_alike_are_not_listed(answer, others):
    assert find_similar(cohort(answer, answer, others=others)) == []


@pytest.mark.parametrize("others", [2, 7, 100])
def test_five_copies_are_one_group(others):
    pairs = find_similar(cohort(*[ORIGINAL] * 3, *[DISGUISED] * 2, others=others))
    assert len(pairs) == 10
    assert {pair.group for pair in pairs} == {("s001", "s002", "s003", "s004", "s005")}
    assert pairs[0].evidence[-1] == "They are in a group of 5 with similar work."


def test_a_large_group_is_shown_whole_in_few_pairs():
    pairs = find_similar(cohort(*[invented("shared", 40)] * 30, others=40))
    assert {len(pair.group) for pair in pairs} == {30}
    assert len({student for pair in names(pairs) for student in pair}) == 30
    assert len(pairs) <= 5 * 30


def test_the_strongest_pair_is_first_whatever_the_order_of_students():
    works = cohort(SOLVE, SOLVE + invented("more"), *[invented("long", 40)] * 2, others=5)
    pairs = find_similar(works)
    assert names(pairs) == [("s003", "s004"), ("s001", "s002")]
    assert pairs[1].first_share == 1 > pairs[1].second_share
    assert find_similar(dict(reversed(works.items()))) == pairs


def test_a_rare_wrong_answer_tips_a_pair_that_is_nearly_listed():
    works = cohort(*[invented("near", 7)] * 2, others=18)
    assert find_similar(works) == []
    (pair,) = find_similar(works, results=results(works, "x", "x", "x", "y"))
    assert pair.wrong_answers == (WrongAnswer("Q1", 3),)
    assert pair.evidence[1] == "Both give the same wrong answer for Q1. One other student gives it."

    of_no_numbers = hashlib.sha256().hexdigest()[:12]
    for fingerprints in (["x", "y"], ["x"] * 6, [None] * 2, [of_no_numbers] * 2):
        assert find_similar(works, results=results(works, *fingerprints)) == []


def test_wrong_answers_alone_list_nobody():
    works = cohort(TRAPEZIUM + invented("a"), TRAPEZIUM + invented("b"), others=18)
    assert find_similar(works, results=results(works, "x", "x", items="ABCDEFGH")) == []
