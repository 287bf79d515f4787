"""Results and files that the bundled assignments do not have."""

import pytest

from grader import SchemeError


@pytest.fixture
def mark(mark_tiny):
    return lambda *arguments: mark_tiny(*arguments).item("f")


@pytest.mark.parametrize("top", [17, 39, 80])
def test_whole_numbers_must_be_exact_however_large(mark, top):
    right, item = "def f(n): return 3**n", f"Function(f, marks=8, n=st.integers(1, {top}))"
    assert mark(right, item, "def f(n): return 3 * 3 ** (n - 1)").score == 8
    wrong = mark(right, item, f"def f(n): return 3**n + (n == {top})")
    assert (wrong.score <= 2, wrong.got) == (True, str(3**top + 1))


def test_a_tiny_error_that_has_lost_its_digits_goes_to_a_person_or_takes_atol(mark):
    right, other = "def f(n): return (1 + 0.1**n) - 1", "def f(n): return 0.1**n"
    item = "Function(f, marks=8, n=st.integers(10, 13){})"
    assert "rounding" in mark(right, item.format(""), other).review
    assert mark(right, item.format(", atol=1e-15"), other).score == 8


def test_floats_that_underflow_are_not_drawn(mark):
    item = "Function(f, marks=8, a=st.floats(-5, 5), b=st.floats(-5, 5), cases=200)"
    signs = "import numpy as np\ndef f(a, b): return np.sign(a) * np.sign(b) < 0"
    assert mark("def f(a, b): return a * b < 0", item, signs).score == 8


def test_the_starters_own_files_are_supplied(mark):
    starter = {
        "given.py": "def scale(): return float(open('data/scale.txt').read())",
        "data/scale.txt": "2.5",
    }
    work = "from given import scale\ndef f(n): return scale() * n"
    item = "Function(f, marks=8, n=st.integers(1, 5))"
    assert mark("def f(n): return 2.5 * n", item, work, starter).score == 8


def test_a_dict_is_pasted_as_one_unless_its_fields_are_read_as_attributes(mark):
    right, item = "def f(p): return p['a']", "Function(f, marks=8, p={'a': 1.5})"
    assert mark(right, item, "def f(p): return -p['a']").call == "f(dict(a=1.5))"
    assert "__getattr__" in mark(right, item, "def f(p): return -p.a").call


@pytest.mark.parametrize(
    ("item", "fix"),
    [
        ("Printed(f, marks=1, judge=Numbers(), expected=lambda n: [1.5], n=2)", "return a dict"),
        ("Function(f, marks=1, returns=['a', 'b', 'c'], n=2)", "must name each part"),
        ("Function(f, marks=1, n=range(5))", "f's n is not plain data"),
        ("Function(f, marks=1, n=st.integers(5, 2))", "inputs of f"),
        ("Function(f, marks=1, n=0)", "that input's strategy"),
    ],
)
def test_a_faulty_item_is_refused_before_anybody_is_marked(mark, item, fix):
    with pytest.raises(SchemeError, match=fix):
        mark("def f(n): return 1 / n, 2", item, "")
