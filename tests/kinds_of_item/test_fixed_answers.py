"""An answer that hidden inputs cannot guard must come from the student's own functions."""

import pytest
import tiny

AREA = "def area(r):\n    return np.pi * r * r\n"
RIM = "def rim(r):\n    return 2 * np.pi * r\n"
REFERENCE = f"""{AREA}{RIM}
def report(): print(f"{{area(3):.6f}} {{rim(3):.6f}}")
def table(r=2): print(f"{{area(r):.6f}}")
def unit(): return area(1)
def shown(): return area(5)
def system(): return np.eye(2) * area(2), np.ones(2)
"""
ITEMS = """
    Function(area, marks=4, r=st.integers(1, 9)), Function(rim, marks=4, r=st.integers(1, 9)),
    Printed(report, marks=2, judge=Numbers()),
    Printed(table, marks=2, r=st.integers(3, 9), judge=Numbers()),
    Function(unit, marks=1), Function(shown, marks=1, examples=[Example(gives=78.5398163)]),
    DataFile("disc", marks=2, judge=FILES, expected=lambda: FILES.expect(system()), sample=dict)
"""
TYPED = "print(28.274334, 18.849556)"
CALLED = "print(area(3), rim(3))"
FILES = {"disc/A.txt": "12.566 0\n0 12.566\n", "disc/b.txt": "1\n1\n"}


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    path = tmp_path_factory.mktemp("discs")
    return tiny.course(path, REFERENCE, ITEMS, before="FILES = SystemFiles('disc')")


def outcome(item):
    return item.score, item.review and item.review.code


@pytest.mark.parametrize(
    "answer",
    [
        f"def report(): {CALLED}",
        f"if __name__ == '__main__': {CALLED}",
        "both = lambda r: (area(r), rim(r))\ndef report(): print(both(3))",
        "found = []\nfor f in (area, rim): found.append(f(3))\ndef report(): print(found)",
        "def fill():\n    global a\n    a = area(3)\nfill()\ndef report(): print(a, 6 * np.pi)",
        f"def report(): {CALLED}\nreport = np.errstate(all='ignore')(report)",
        "import solution as me\ndef report(): print(me.area(3), me.rim(3))",
        "def pi(): return np.pi\ndef area(r): return pi() * r * r\n"
        "def report(): print(9 * pi(), 6 * pi())",
        # Wrong on one hidden input, and still real work.
        f"def area(r): return np.pi * r * r * (r != 9)\ndef report(): {CALLED}",
    ],
)
def test_a_computed_answer_needs_no_person(mark, answer):
    assert outcome(mark(AREA + RIM + answer).item("report")) == (2, None)


@pytest.mark.parametrize(
    ("work", "code"),
    [
        (f"def report(): {TYPED}", "unsupported-answer"),
        (TYPED, "unsupported-answer"),
        (f"{RIM}def report(): rim(3); {TYPED}", "unsupported-answer"),
        (f"{RIM}def area(r): return r + 0.5\ndef report(): area(3); {TYPED}", "unsupported-answer"),
        (f"{AREA}{RIM}def report(): {TYPED}", "unconnected-answer"),
        (f"{AREA}{RIM}def report(): 'area, rim'; {TYPED}\nprint(area(1))", "unconnected-answer"),
        (f"{AREA}{RIM}def report(): {CALLED}\ndef report(): {TYPED}", "unconnected-answer"),
        (f"{AREA}{RIM}{TYPED}", "unconnected-answer"),
    ],
)
def test_a_typed_answer_keeps_its_marks_and_goes_to_a_person(mark, work, code):
    result = mark(work)
    assert outcome(result.item("report")) == (2, code)
    assert "It should use area" in result.item("report").feedback
    assert result.needs_review


def test_half_an_answer_needs_half_the_functions(mark):
    assert outcome(mark(f"{AREA}def report(): print(area(3))").item("report")) == (1, None)


def test_only_what_the_brief_prints_may_be_typed_in(mark):
    result = mark(f"{AREA}def unit(): return np.pi\ndef shown(): return 78.53981634")
    assert outcome(result.item("unit")) == (1, "unconnected-answer")
    assert outcome(result.item("shown")) == (1, None)


def test_hidden_inputs_are_guard_enough_unless_a_script_escapes_them(mark):
    assert outcome(mark("def table(r=2): print(np.pi * r * r)").item("table")) == (2, None)
    assert outcome(mark(f"{AREA}print(area(2))").item("table")) == (2, "defaults-only")


@pytest.mark.parametrize(
    ("code", "review"),
    [
        (AREA, None),
        (RIM, "unsupported-answer"),
        ("def area(r): raise NotImplementedError", "unsupported-answer"),
        ("def area(r): return 1.0", "unsupported-answer"),
    ],
)
def test_right_files_need_the_code_that_makes_them(mark, code, review):
    result = mark({"solution.py": f"import numpy as np\n{code}", **FILES})
    assert outcome(result.item("disc")) == (2, review)


def test_files_that_the_reference_does_not_compute_need_some_working_code(tmp_path):
    items = ITEMS.replace("system()", "(4 * np.pi * np.eye(2), np.ones(2))")
    mark = tiny.course(tmp_path, REFERENCE, items, before="FILES = SystemFiles('disc')")
    for code, review in ((RIM, None), ("def rim(r): pass", "unsupported-answer")):
        result = mark({"solution.py": f"import numpy as np\n{code}", **FILES})
        assert outcome(result.item("disc")) == (2, review)
