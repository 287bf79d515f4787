"""A person can name the student's variable that stands for the brief's."""

import pytest
import tiny

from grader.execution.jobs import Job, do_job

RIGHT = "def double(x):\n    return 2 * x\nn = 3\narea = double(n) + n\n"
OWN = RIGHT.replace("area", "Area")


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    items = "Function(double, marks=2, x=st.integers(1, 9)), "
    items += "Variable('area', marks=4, n=st.integers(2, 9))"
    engine = tiny.course(tmp_path_factory.mktemp("named"), RIGHT, items).engine

    def mark(text, **names):
        job = Job(student="s001", files={"solution.py": text.encode()}, names=names)
        result = do_job(engine, job, hints=True).result
        assert not result.review
        return result.item("area")

    return mark


def test_the_named_variable_is_marked_for_that_student_only(mark):
    item = mark(OWN, area="Area")
    assert (item.score, item.review) == (4, None)
    assert mark(OWN).score == 0


def test_it_can_be_wrong_or_follow_through(mark):
    wrong = mark(OWN.replace("+ n", "+ n + 1"), area="Area")
    assert (wrong.score, wrong.review) == (1, None)
    assert "look at Area" in wrong.call
    assert mark(OWN.replace("2 * x", "3 * x"), area="Area").score == 4


def test_a_name_that_the_code_lacks_goes_back_to_a_person(mark):
    item = mark(OWN, area="surface")
    assert item.score == 0
    assert "no such variable" in str(item.review)
