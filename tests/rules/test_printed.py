"""Which printed output the Numbers judge accepts, and what it says of the rest."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.errors import SchemeError
from grader.rules.base import rule_from_json
from grader.rules.printed import Numbers, printed_numbers

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
E = {"e": -0.001236789}


@pytest.mark.parametrize(
    "text",
    [
        "e=-0.001236789",
        "(3, np.float64(-0.001236789))",
        "[-1.236789e-03]",
        "-1.24E-003",
        "cut short: -0.00123...",
        "-0.12368D-02",
        "−1.2368e−3",
        "-.001237.",
        "-1.237 x 10^-3",
        "-1.237×10⁻³",
        "\x1b[1m-0.001237\x1b[0m",
        "1.000000e+00-1.236789e-03",
        "误差-0.001237",
    ],
)
def test_any_way_of_printing_a_number_will_do(text):
    verdict = Numbers().judge(text, E)
    assert (verdict.share, verdict.doubt) == (1, None)


@SEEDED
@given(
    st.floats(1e-30, 1e30), st.sampled_from([1, -1]), st.sampled_from(["", ".2e", "#.4g", ".17g"])
)
def test_every_format_is_read_and_a_slip_is_not(size, sign, layout):
    value = sign * size
    assert Numbers().judge(f"x1 = {value:{layout}}", {"x": value}).share == 1
    assert Numbers().judge(f"x1 = {1.02 * value:{layout}}", {"x": value}).share == 0


@SEEDED
@given(st.text("0123456789.-+eEdD x*^×⁻³٣\n", max_size=40) | st.none() | st.lists(st.integers()))
def test_no_output_makes_the_judge_raise(got):
    assert Numbers().judge(got, {"x": 98765.4321, "y": np.pi}).share < 1


def test_digits_in_names_and_rules_of_dashes_are_not_misread():
    numbers = printed_numbers("A1 phi_2 float64 x-3 ----4.5 ....6.5")
    assert [number.value for number in numbers] == [3, 4.5, 6.5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("-0.001238", "the nearest is -0.001238"),
        ("-0.00122", "-0.00123679 is not printed"),
        ("0.001236789", "wrong sign"),
        ("step 0 of 1", "is not printed."),
    ],
)
def test_a_wrong_number_is_explained(text, words):
    verdict = Numbers().judge(text, E)
    assert (verdict.share, verdict.doubt) == (0, None)
    assert words in verdict.reason


@pytest.mark.parametrize("text", ["", "done", "-0.0012", "-1e-3", "-0.00"])
def test_no_number_or_too_few_digits_go_to_a_person(text):
    verdict = Numbers().judge(text, E)
    assert verdict.share == 0
    assert verdict.doubt


def test_one_printed_number_answers_for_one_expected():
    expected = {"a": 1.2341, "b": 1.2349}
    assert Numbers().judge("1.234", expected).share == 0.5
    assert Numbers().judge("1.234 1.2341", expected).share == 1
    assert Numbers().judge("0.5", {"a half": 0.5}).share == 1


def test_errors_at_rounding_level_are_alike_but_zeros_alone_earn_nothing():
    judge, expected = Numbers(zero=1e-12), {"a": 2.345678, "b": 3.21e-9, "c": 7.1e-15}
    for text in ("2.345678 3.21001e-9 0.0", "2.35 3.21e-9 3.55e-14", "2.34568 0.00000 0.00000"):
        assert judge.judge(text, expected).share == 1
    assert judge.judge("2.345678 3.21e-9 1e-9", expected).share == 2 / 3
    assert judge.judge("0.00000 0.00000 0.00000", expected).share == 0


def test_readings_of_the_brief_are_not_mixed():
    readings = [{"a": 1.111, "b": 2.222}, {"a": 3.333, "b": 4.444}]
    assert Numbers().judge("3.333 4.444", readings).share == 1
    assert Numbers().judge("1.111 4.444", readings).share == 0.5


def test_values_that_the_brief_quotes_need_more_digits():
    judge = Numbers(quoted=["0.666", "0.333"])
    readings = [{"a": 2 / 3, "b": 1 / 3}, {"a": 5 / 3, "b": 1 / 3}]
    copied = judge.judge("0.666 0.333", readings[:1])
    assert copied.share == 0
    assert "copied from the brief" in copied.doubt
    assert judge.judge("0.6667 0.3333", readings).share == 1
    assert judge.judge("1.667 0.333", readings).share == 1
    assert judge.judge("0.5 should be 0.666; 0.33333 should be 0.333", readings).share == 0.5
    copied = judge.judge("0.666 0.333", readings)
    assert copied.share == 0
    assert "copied from the brief" in copied.doubt


@pytest.mark.parametrize("count", [400, 10_000])
def test_a_flood_earns_nothing(count):
    verdict = Numbers().judge(" ".join(f"{k / 100:.2f}" for k in range(count)), {"pi": np.pi})
    assert verdict.share == 0
    assert "flood" in verdict.doubt


def test_other_output_does_not_hide_a_precise_answer():
    text = f"{np.linspace(0, 5, 501)}\n{np.pi}"
    assert Numbers().judge(text, {"pi": np.pi}).share == 1


def test_by_default_the_decimals_that_the_reference_prints_are_expected():
    judge = rule_from_json(json.loads(json.dumps(Numbers(quoted=("1.5",)).to_json())))
    assert judge.expect("n = 4: 0.25 and 1e-3") == {"number 1": 0.25, "number 2": 0.001}
    with pytest.raises(SchemeError, match="prints no decimal"):
        judge.expect("n = 4")
    with pytest.raises(SchemeError, match="as texts"):
        Numbers(quoted=[1.5])


def test_a_number_that_fits_two_names_goes_where_it_is_needed():
    expected = {"a": 1.2341, "b": 1.2348}
    assert Numbers().judge("1.234 1.2341", expected).share == 1
    assert Numbers().judge("1.234 1.2348", expected).share == 1
    assert "For b," in Numbers().judge("1.234", expected).reason
