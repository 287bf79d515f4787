"""Mappings, sets and records, and right values that are held in another way."""

import pytest
import tiny

from grader.cases.pasting import as_call
from grader.model import wire

EDGES = "def f(n): return {(i, i + 1): 1 / n for i in range(n)}"
SIZES = "Function(f, marks=8, n=st.integers(2, 9))"


def test_a_mapping_keeps_its_keys_types_and_may_have_no_others(tmp_path):
    mark = tiny.course(tmp_path, EDGES, SIZES)
    assert mark(EDGES.replace("range", "np.arange")).score == 8
    as_text = mark(EDGES.replace("(i, i + 1)", "str((i, i + 1))")).item("f")
    assert (as_text.score <= 1, "has no key (0, 1)" in as_text.reason) == (True, True)
    extra = mark(EDGES.replace("range(n)", "range(n + 1)")).item("f")
    assert (extra.score <= 1, "has the key (2, 3), which" in extra.reason) == (True, True)
    assert "in result[(0, 1)]" in mark(EDGES.replace("1 / n", "n")).item("f").reason


def test_words_that_change_with_the_input_are_keys_and_fixed_ones_are_fields(tmp_path):
    work = "def f(n): return {'a' * n: n}\ndef g(n): return {'a': n}"
    mark = tiny.course(tmp_path, work, f"{SIZES}, {SIZES.replace('(f', '(g')}")
    result = mark(work.replace("n}", "n, 'b': 0}"))
    assert (result.item("f").status, result.item("g").status) == ("failed", "passed")


def test_integer_keys_and_sets_reach_the_student_as_they_are(tmp_path):
    work = "def f(bc, free): free.add(9); return {node + 1 for node in bc} | free"
    mark = tiny.course(tmp_path, work, "Function(f, marks=8, bc={0: 1.0, 4: 2.0}, free={7})")
    assert mark(work).score == 8
    wrong = mark(work.replace("+ 1", "+ 2")).item("f")
    assert (wrong.call, wrong.expected) == ("f({0: 1.0, 4: 2.0}, {7})", "{1, 5, 7, 9}")


def test_a_field_may_be_called_like_a_method_or_a_keyword(tmp_path):
    work = "def f(r): return sum(r['values']) * r['lambda']"
    mark = tiny.course(tmp_path, work, "Function(f, marks=8, r={'values': [1, 2], 'lambda': 3})")
    assert mark(work.replace("r['values']", "r.values")).score == 8
    call = as_call("f", [{"values": [1, 2], "lambda": 3}], {})
    assert eval(call, {"f": lambda r: (r.values, r["lambda"])}) == ([1, 2], 3)


def test_keys_that_are_made_to_collide_are_refused():
    with pytest.raises(wire.Garbled):
        wire.unpack(wire.pack({n * (2**61 - 1): 0 for n in range(300)}))


CHAIN = """\
def f(n): return np.sqrt(np.arange(2, n + 2)) / 7
def g(n): return np.exp(30 * f(n) / f(n).max())
def h(n): return np.log(np.arange(2, n + 2))
"""


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    items = ", ".join(SIZES.replace("(f", f"({name}") for name in "fgh")
    return tiny.course(tmp_path_factory.mktemp("chain"), CHAIN, items)


def scores(result):
    return [item.score for item in result.items]


@pytest.mark.parametrize("cast", [".astype(np.float32)", ".astype(np.float32).astype(float)"])
def test_single_precision_is_named_and_costs_its_callers_nothing(chain, cast):
    work = CHAIN.replace("np.sqrt(", "(np.sqrt(").replace("/ 7", f"/ 7){cast}")
    result = chain(work.replace("f(n) / f", "f(n).astype(float) / f"))
    assert (scores(result), result.item("g").follows) == ([8, 8, 8], ["f"])
    assert "single precision" in result.item("f").reason


def test_digits_that_single_precision_lost_on_the_way_go_to_a_person(chain):
    item = chain(CHAIN.replace("30 * f(n)", "30.1 * np.float32(30 / 30.1).item() * f(n)")).item("g")
    assert item.review.code == "single-precision"


def test_rounding_is_named_and_costs_once(chain):
    lines = [line.replace("return ", "return np.round(") + ", 4)" for line in CHAIN.splitlines()]
    result = chain("\n".join(lines))
    assert scores(result) == [2, 8, 8]
    assert "rounded to 4 decimals" in result.item("f").hint


def test_a_wrong_result_is_not_excused_by_being_rounded(chain):
    work = CHAIN.replace("/ 7", "/ 7 + 0.001").replace("np.log(", "np.round(np.log(")
    work = work.replace("return np.sqrt", "return np.round(np.sqrt").replace("0.001", "0.001, 4)")
    result = chain(work.rstrip() + ", 4)")
    assert (result.item("f").score, result.item("h").score) == (2, 2)
    assert result.item("f").mistake != "rounded"


@pytest.mark.parametrize(("added", "score"), [("0j", 8), ("1e-3j", 1)])
def test_only_a_zero_imaginary_part_is_accepted(chain, added, score):
    item = chain(CHAIN.rstrip() + f" + {added}").item("h")
    assert (item.score, "no imaginary part" in item.reason) == (score, score == 8)


@pytest.mark.parametrize(
    ("callee", "score"),
    [("np.eye(n)", 2), ("np.ones((n, n))", 2), ("np.diag(np.arange(n)) + np.eye(n)", 8)],
)
def test_a_constant_or_an_identity_earns_its_caller_no_follow_through(tmp_path, callee, score):
    right = "np.eye(n) + np.eye(n, k=1) / n"
    work = f"def f(n): return {right}\ndef g(n): return f(n) @ np.arange(n)"
    mark = tiny.course(tmp_path, work, f"{SIZES}, {SIZES.replace('(f', '(g')}")
    item = mark(work.replace(right, callee)).item("g")
    assert (item.score, bool(item.review)) == (score, score < 8)


def test_a_result_that_is_right_on_an_example_only_is_not_accused(tmp_path):
    item = SIZES.replace("marks", "examples=[Example(2)], marks")
    result = tiny.course(tmp_path, "def f(n): return n * n", item)("def f(n): return n + n")
    assert result.item("f").reason.endswith("It is right on 1 of the 8 inputs tried.")
