"""What the rope lab's brief leaves open."""

import pytest
from samples import engine, files_of, losses, mark

ASSEMBLED = frozenset({"exercise8", "exercise9", "exercise9 error", "exercise10"})
LOAD, FORM = "phi(i, el, x), el, 3)", "el,\n                    3,"


def with_rule(mesh, points):
    return [(LOAD, f"phi(i, el, x), {mesh}, {points})"), (FORM, f"{mesh}, {points},")]


@pytest.mark.parametrize(
    ("edits", "items"),
    [
        (with_rule("el", 1), ASSEMBLED),
        (with_rule("el", 2), ASSEMBLED),
        (with_rule("el[::2]", 2), {"exercise10"}),
        (with_rule("el", 5), {"exercise10"}),
        (
            [("np.linspace(2, 8, nn)", "np.linspace(0, 5, nn)"), ("2, 8, 400", "0, 5, 400")],
            {"exercise8"},
        ),
    ],
)
def test_any_gauss_rule_and_either_interval_are_right(edits, items):
    result = mark("rope_bvp", files_of("rope_bvp", "right/one_module", edits), only=items)
    assert (losses(result), result.needs_review) == (set(), False)


def test_the_written_questions_lie_within_their_exercises_marks():
    items = engine("rope_bvp").plan.items
    totals = [sum(p.marks for p in items if p.question == f"Ex{n}") for n in range(1, 11)]
    assert totals == [3, 5, 4, 6, 7, 7, 3, 5, 5, 5]
    written = {p.name: p.marks for p in items if p.kind == "written"}
    names = [f"exercise{n} discussion" for n in (1, 3, 4, 5, 6, 8, 10)]
    assert written == dict.fromkeys([*names, "exercise5 derivative"], 1)


def test_the_stored_curves_and_numbers_earn_nothing_without_a_person():
    plan = engine("rope_bvp").plan
    lines = ["import matplotlib.pyplot as plt"]
    shown = [planned for planned in plan.items if planned.kind in ("figure", "printed")]
    for case in (case for planned in shown for case in planned.cases):
        for answer in (case.expected[0] if type(case.expected) is list else case.expected).values():
            is_curve = isinstance(answer, tuple)
            arguments = [part.tolist() for part in answer] if is_curve else [float(answer)]
            lines.append(f"{'plt.plot' if is_curve else 'print'}(*{arguments})")
    result = mark("rope_bvp", {plan.file: plan.starter[plan.file] + "\n".join(lines)})
    earning = {item.name: item.review and item.review.code for item in result.items if item.score}
    assert earning == {planned.name: "unsupported-answer" for planned in shown}
