"""Which code counts as an attempt."""

import pytest
import tiny

from grader.intake.submission import Cell, Source, Submission
from grader.marks.untouched import is_unattempted

STARTER = """\
RATE = None
class Shape:
    def area(self):
        raise NotImplementedError("area")
class Disc(Shape):
    def __init__(self, r):
        self.r = r
    def rim(self):
        ...
def area_of(r):
    return Disc(r).area()
def cost(r):
    return RATE * r
@staticmethod
def report(r):
    a = area_of(r)
    pass
"""
AREA = ('raise NotImplementedError("area")', "return 3 * self.r**2")
NAMES = ["Shape", "Disc", "Disc.area", "Disc.rim", "Disc.absent", "area_of", "cost", "report"]


@pytest.mark.parametrize(
    ("edit", "attempted"),
    [
        (("", ""), []),
        (("        ...", '        "The length of the rim."\n        return None'), []),
        (AREA, ["Shape", "Disc", "Disc.area", "area_of"]),
        (("...", "return 6 * self.r"), ["Disc", "Disc.rim"]),
        (("self.r = r", "self.r = abs(r)"), ["Disc", "area_of"]),
        (("RATE = None", "RATE = 2\nr = a = 5"), ["cost"]),
        (("    pass", "    return a"), ["report"]),
        (("    pass", "    pass\nprint("), []),
        (("RATE * r", "(RATE * r"), ["cost"]),
    ],
)
def test_an_attempt_is_a_change_to_a_definition_or_to_what_it_reaches(edit, attempted):
    work = Submission((Source("a.py", "a", (Cell(STARTER.replace(*edit)),)),))
    assert [n for n in NAMES if not is_unattempted([n], work, {"a.py": STARTER})] == attempted
    assert is_unattempted(NAMES, work, {"a.py": STARTER}) == (not attempted)


def test_a_wrong_attempt_behind_a_given_wrapper_is_an_attempt(tmp_path):
    reference, given = STARTER.replace(*AREA), {"starter/solution.py": STARTER}
    item = "Function(area_of, marks=8, r=numbers(1, 3))"
    mark = tiny.course(tmp_path, reference, item, files=given)
    [wrong], [untouched] = mark(reference.replace("3 *", "6 *")).items, mark(STARTER).items
    assert (wrong.score, wrong.status) == (2, "failed")
    assert (untouched.score, untouched.status, untouched.review) == (0, "missing", None)


def test_a_right_callee_with_marks_of_its_own_is_no_attempt_at_its_caller(tmp_path):
    starter = "def f(n): pass\ndef g(n): return f(n)\n"
    reference = "def f(n): return 2 * n\ndef g(n): return f(n) + 1\n"
    items = ", ".join(f"Function({name}, marks=8, n=st.integers(2, 5))" for name in "fg")
    mark = tiny.course(tmp_path, reference, items, files={"starter/solution.py": starter})
    result = mark(starter.replace("pass", "return 2 * n"))
    assert [(item.score, item.status) for item in result.items] == [(8, "passed"), (0, "missing")]
