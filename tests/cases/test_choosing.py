import json
import math
import os
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import samples
import tiny
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from grader import Function, SchemeError, numbers
from grader.cases import drawing
from grader.cases.pool import draw_pool
from grader.cases.reference import Reference
from grader.cases.steadiness import is_steady
from grader.compare.runs import judge
from grader.engine.planning import make_plan
from grader.model.values import as_argument
from grader.scheme.folder import AssignmentFolder

ARRAYS = "from hypothesis.extra.numpy import arrays"
INSERT = """
def f(x, seq):
    {}
    return sum(element < x for element in seq)
"""
HOUSEHOLDER = """
def f(A):
    for k in range(A.shape[1]):
        v = A[k:, k].copy()
        v[0] += {} * np.linalg.norm(v)
        A[k:, k:] -= 2 * np.outer(v, v @ A[k:, k:]) / (v @ v)
    return A
"""
REMOVING = """
def f(items):
    items.reverse()
    for item in items:
        if items.count(item) > 1:
            items.remove(item)
    return sorted(items)
"""
SLIPS = {
    "equal to the last": (
        INSERT.format(""),
        INSERT.format("if seq and x >= seq[-1]: return len(seq)"),
        "x=numbers(-60, 60), seq=st.lists(numbers(-50, 50), max_size=8).map(sorted)",
    ),
    "four repeats": (
        "def f(items): return sorted(set(items))",
        REMOVING,
        "items=st.lists(st.integers(-1000, 1000), max_size=8)",
    ),
    "zero pivot": (
        HOUSEHOLDER.format("np.copysign(1, v[0])"),
        HOUSEHOLDER.format("np.sign(v[0])"),
        "A=arrays(float, (4, 3), elements=numbers(-5, 5))"
        ".filter(lambda A: np.linalg.matrix_rank(A) == 3)",
    ),
    "a constant": (
        "LIMIT = 12_570\ndef f(pay): return pay > LIMIT",
        "def f(pay): return pay >= 12_570",
        "pay=st.integers(0, 100_000)",
    ),
    "part of a text": (
        "def f(part, text): return text.find(part)",
        "def f(part, text): return text[:-1].find(part)",
        "part=st.text('abcdefghijkl', min_size=2), text=st.text('abcdefghijkl')",
    ),
}


def folder_of(path, reference, options):
    item = f"Function(f, marks=4, {options})"
    return AssignmentFolder(tiny.assignment(path, reference, item, before=ARRAYS))


def planned(folder, seed=0, **options):
    return make_plan(folder, seed, **options).items[0]


def added(folder, seed=0):
    """The cases beyond the plain draws."""
    plain = [repr(tuple(d.values())) for d in drawing.draw_inputs(folder.scheme.items[0], seed)]
    return [case for case in planned(folder, seed).cases if repr(case.args) not in plain]


def passes(item, source):
    space = {"np": np}
    exec(source, space)
    results = ((case, space["f"](*as_argument(case.args, None))) for case in item.cases)
    return all(judge(item, *pair).passed for pair in results)


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_that_needs_a_coincidence_is_caught(slip, tmp_path):
    reference, wrong, strategies = SLIPS[slip]
    folder = folder_of(tmp_path, reference, strategies)
    for seed in range(2):
        item = planned(folder, seed)
        assert passes(item, reference)
        assert not passes(item, wrong)


def test_a_mutant_picks_the_one_input_that_exposes_it(tmp_path):
    source = "def f(n): return n + (n * n % 101 {} 5)"
    folder = folder_of(tmp_path, source.format("<"), "n=st.integers(1, 50), cases=18")
    for seed in range(3):
        item = planned(folder, seed)
        assert len(item.cases) == 18
        assert not passes(item, source.format("<="))


def test_mutants_never_run_what_could_change_the_result(tmp_path):
    source = """
from collections import defaultdict
def f(n):
    stack, seen = list(range(n)), defaultdict(int)
    while stack and stack.pop() > 2:
        if seen[n] < 1:
            seen[n] += 1
    return len(stack), len(seen)
"""
    assert passes(planned(folder_of(tmp_path, source, "n=st.integers(0, 12)")), source)


def test_the_pool_keeps_to_the_strategies():
    @st.composite
    def together(draw):
        seq = draw(st.lists(numbers(1, 3), min_size=2, max_size=6, unique=True).map(sorted))
        return {"seq": seq, "i": draw(st.integers(0, len(seq) - 1))}

    def f(seq, i, odd, x, word, square, A): ...

    item = Function(
        f,
        marks=1,
        inputs=together(),
        odd=st.integers(min_value=-9).filter(lambda n: n % 2),
        x=st.floats(0, 1, exclude_min=True, exclude_max=True),
        word=st.text("abc", min_size=2, max_size=4),
        square=st.integers(-4, 30).map(lambda n: n * n),
        A=arrays(int, (2, 2), elements=st.integers(1, 9), unique=True),
    )
    pool = draw_pool(item, 0, 100, [0, 2, 7.5, "abcd", "xy"])
    assert len(pool) == 100
    for seq, i, odd, x, word, square, A in (inputs.values() for inputs in pool):
        assert 1 <= seq[0] < seq[-1] <= 3 and seq == sorted({round(s, 2) for s in seq})
        assert 0 <= i < len(seq) <= 6
        assert odd >= -9 and odd % 2 and 0 < x < 1
        assert 2 <= len(word) <= 4 and set(word) <= set("abc")
        assert math.isqrt(square) ** 2 == square <= 900
        assert len({*A.flat} & {*range(1, 10)}) == 4


def test_no_added_case_lies_where_rounding_decides(tmp_path):
    strategies = ", ".join(f"{name}=numbers(0.1, 0.9, decimals=1)" for name in "abc")
    cases = added(folder_of(tmp_path, "def f(a, b, c): return a + b > c", strategies))
    assert len(cases) > 50
    assert not any(math.isclose(case.args[0] + case.args[1], case.args[2]) for case in cases)


@pytest.mark.parametrize(("corner", "is_fair"), [(5, True), (0, False)])
def test_the_first_pivot_may_be_zero_but_none_may_cancel_to_zero(corner, is_fair, tmp_path):
    folder = folder_of(tmp_path, SLIPS["zero pivot"][0], "A=0")
    item, reference = folder.scheme.items[0], Reference(folder)
    case = reference.case(item, ((np.array([[0.0, corner], [4, 1], [0, 2]]),), {}), {})
    assert is_steady(case, partial(reference.observe, item)) == is_fair


def test_every_threshold_of_the_reference_is_tried(tmp_path):
    limits = (12_570, 14_876, 26_561, 43_662, 75_000, 125_140)
    source = f"def f(pay): return sum(pay > limit for limit in {limits})"
    cases = planned(folder_of(tmp_path, source, "pay=st.integers(0, 200_000)")).cases
    assert {case.args[0] for case in cases} >= {n + step for n in limits for step in (0, 1)}


@pytest.mark.parametrize("trouble", ["1 / 0", "while True: n += 0", "return float('nan')"])
def test_a_rare_input_on_which_the_reference_fails_is_left_out(trouble, tmp_path):
    source = f"def f(n):\n    if n == 4321:\n        {trouble}\n    return n // 7\n"
    cases = planned(folder_of(tmp_path, source, "n=st.integers(0, 9999), cases=60")).cases
    tried = {case.args[0] for case in cases}
    assert len(tried) == 60
    assert tried & {4320, 4321, 4322} == {4320, 4322}


def test_a_reference_that_fails_on_a_plain_draw_is_still_reported(tmp_path):
    with pytest.raises(SchemeError, match=r"f\(0\), the reference raised ZeroDivisionError"):
        planned(folder_of(tmp_path, "def f(n): return 1 / n", "n=st.integers(0, 99)"))


@pytest.mark.parametrize(
    ("body", "options", "count"),
    [
        ("n % 7", "", 100),
        ("n / 7", "", 50),
        ("n % 7", "cases=25", 25),
        ("np.eye(50) * n", "", 25),
    ],
)
def test_the_count_follows_the_cost_unless_the_author_gives_it(body, options, count, tmp_path):
    folder = folder_of(tmp_path, f"def f(n): return {body}", f"n=st.integers(1, 900), {options}")
    assert len(planned(folder).cases) == count


def test_draws_that_are_dropped_are_replaced(tmp_path):
    source = "def f(x): return float(np.floor(x))"
    folder = folder_of(tmp_path, source, "x=st.integers(0, 200).map(lambda n: n / 4), cases=30")
    assert len({case.args for case in planned(folder).cases}) == 30


def test_added_cases_cost_naive_recursion_at_most_half_as_much_again(tmp_path):
    source = "import math\ndef f(n, k): return math.comb(n, k)"
    folder = folder_of(tmp_path, source, "n=st.integers(14, 28), k=st.integers(0, 14)")
    every, more = planned(folder).cases, added(folder)
    calls = sum(case.expected for case in more)
    assert len(more) > 25
    assert calls <= max(1e6, (sum(case.expected for case in every) - calls) / 2)


def test_chosen_cases_are_kept_as_they_are_and_stay_out_of_the_kit(tmp_path):
    source = "def f(x, y): return max(x - y, 0.0)"
    folder = folder_of(tmp_path, source, "x=numbers(-90, 90), y=numbers(-90, 90)")
    plan = make_plan(folder, 0)
    assert planned(folder, 1, inputs_of=plan).to_json() == plan.items[0].to_json()
    assert len(planned(folder, public=True).cases) <= 6 < 25 < len(plan.items[0].cases)


def test_a_released_scheme_keeps_its_recipe():
    item = samples.folder("detools").scheme.items[1]
    assert (item.name, drawing.recipe(item)) == ("AssemblePGvectorN2", "b33989e34c3e16c7")


def test_neither_the_order_of_a_set_nor_a_cache_changes_the_cases(tmp_path):
    source = """
from functools import cache
def f(text):
    for letter in set(text):
        if text.count(letter) > 1:
            return True
    return False
@cache
def g(n, k):
    return 1 if n < 1 or k < 1 else (g(n - 1, k) + g(n, k - 1)) % 10
"""
    items = "Function(f, marks=1, text=st.text('abcdefg')), "
    items += "Function(g, marks=1, n=st.integers(0, 20), k=st.integers(0, 20))"
    folder = AssignmentFolder(tiny.assignment(tmp_path, source, items))
    program = (
        "import json, sys\n"
        "from grader.engine.planning import make_plan\n"
        "from grader.scheme.folder import AssignmentFolder\n"
        "plan = make_plan(AssignmentFolder(sys.argv[1]), 0)\n"
        "print(json.dumps([p.to_json() for p in plan.items]))"
    )
    environment = {**os.environ, "PYTHONHASHSEED": "1"}
    theirs = subprocess.check_output([sys.executable, "-c", program, tmp_path], env=environment)
    with folder.importable():
        folder.scheme.items[1].function(20, 20)
    assert json.dumps([p.to_json() for p in make_plan(folder, 0).items]) == theirs.decode().strip()
