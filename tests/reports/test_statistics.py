import pytest

from grader.reports import statistics


def summary(groups):
    return [(group.subject, [result.student for result in group.students]) for group in groups]


def test_mistakes_are_grouped_by_diagnosis_then_by_output(item, result):
    items = [
        item("f", 0, fingerprint="a"),
        item("f", 0, fingerprint="a"),
        item("f", 0, fingerprint="alone"),
        item("g", 0, fingerprint="a"),
        *(item("g", 0, mistake="transposed", fingerprint=mark) for mark in "xyz"),
        item("g", mistake="transposed"),  # a person gave it full marks
    ]
    results = [result(one, student=str(number)) for number, one in enumerate(items)]
    assert summary(statistics.mistakes(results)) == [("g", ["4", "5", "6"]), ("f", ["0", "1"])]


def test_a_mistake_is_explained_as_most_of_its_students_read_it(item, result):
    hints = ["Twice as large.", "Half as large.", "Half as large."]
    results = [result(item(score=0, mistake="constant_factor", hint=hint)) for hint in hints]
    (group,) = statistics.mistakes(results)
    assert (group.text, group.example) == ("For example: Half as large.", "")
    assert statistics.mistakes(results[1:])[0].text == "Half as large."


def test_success_sets_pending_marks_apart(item, result):
    essay = item("Essay", None, 1, kind="written")
    pending = [result(item(), essay), result(item(score=None), essay)]
    (success,) = statistics.successes([*pending, result(item(score=0), essay, handed_in=False)])
    assert (success.share, success.waiting) == (2 / 3, 1 / 3)
    assert (success.max_score, success.marked, success.full) == (3, 0, 0)
    done = [result(item(score=2 * n), item("Essay", n, 1)) for n in (0, 1, 1)]
    (success,) = statistics.successes(done)
    assert (success.marked, success.full, success.zero, success.waiting) == (3, 2, 1, 0)


def test_a_question_is_not_named_twice(item, result):
    (group,) = statistics.unmarked(
        [result(item("A pseudo-code", None, question="A", kind="written"))]
    )
    assert (group.subject, group.text) == ("A", "pseudo-code")


def test_unmarked_work_is_summarised(item, result):
    essay = item("Essay", None, kind="written")
    groups = statistics.unmarked(
        [
            result(item(), essay, student="a"),
            result(item(score=None), essay, student="pdf"),
            result(item(), essay, student="b"),
            result(item(score=None), essay, student="absent", handed_in=False),
        ]
    )
    assert summary(groups) == [("Q6", ["a", "b"]), ("", ["pdf"])]


@pytest.mark.parametrize("most", [0.5, 1, 3, 7.5, 40, 100, 1000])
def test_every_total_falls_in_its_own_bar(most):
    scores = [round(most * i / 10, 4) for i in range(11)]
    bars = statistics.distribution(scores, most)
    assert len(bars) <= 21
    assert sum(bar.count for bar in bars) == 11
    assert all(bar.count == sum(bar.start <= s < bar.end for s in scores) for bar in bars)
