import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.model.result import Item, Result
from grader.reports.text import format_result, printable, who


def test_a_failed_item_reads_like_a_tutors_note(item, result):
    wrong = item(
        score=0.5,
        reason="Right type and shape, wrong values.",
        call="AssembleMatrix_K(3)",
        got="[[ 2, -1],\n [-1,  2]]",
        expected="[[ 6, -3], [-3,  6]]",
        hint="Every entry is h times the expected one.",
    )
    warm_up = item("f", 0, 0, question="Q1", reason="Right.")
    assert format_result(result(warm_up, wrong, protection="time limits")).splitlines() == [
        "detools: s001",
        "",
        "Q1  f                  not for marks   Right.",
        "Q6  AssembleMatrix_K         0.5 / 2   Right type and shape, wrong values.",
        "    Try:  AssembleMatrix_K(3)",
        "    got       [[ 2, -1],",
        "               [-1,  2]]",
        "    expected  [[ 6, -3], [-3,  6]]",
        "    Every entry is h times the expected one.",
        "",
        "Total  0.5 / 2",
        "Protection: time limits",
    ]


def test_the_summary_has_notes_reviews_penalty_and_what_is_unmarked(item, result):
    text = format_result(
        result(
            item(review="Marked under another name.", follows=["Helper"]),
            item("Essay", None, 3, kind="written"),
            notes=["Line 4 was skipped."],
            penalty=0.5,
            penalty_reason="One day late.",
        )
    )
    assert "Follow-through: the mistake in Helper" in text
    assert "  - Line 4 was skipped." in text
    assert "  - AssembleMatrix_K: Marked under another name." in text
    assert "Penalty  -0.5   One day late." in text
    assert text.endswith("Total  1.5 / 5   (3 more for a person to mark)")
    assert text.isascii()  # for a cp1252 console


def test_unmarked_work_is_not_a_zero(item, result):
    assert format_result(result(item(score=None))).endswith("\nNot marked")
    assert format_result(result(item(score=0), handed_in=False)).endswith("Nothing was handed in")
    assert format_result(result(item(score=0))).endswith("Total  0 / 2")


@pytest.mark.parametrize(
    ("student", "name", "shown"),
    [
        ("Zoë ONeil (4713)", "Zoë O'Neil", "Zoë O'Neil (4713)"),
        ("onestudent (1234)", "One, Student", "One, Student (1234)"),
        ("Student One (1)", "Student One", "Student One (1)"),
        ("s001", "Student One", "s001 (Student One)"),
    ],
)
def test_a_name_is_given_once(result, student, name, shown):
    assert who(result(student=student, name=name)) == shown


def test_a_call_of_several_lines_can_be_pasted(item, result):
    call = "def f(x):\n    return x\nsolve(f)"
    assert f"\n{call}\n" in format_result(result(item(score=0, call=call)))


def test_colour_adds_only_our_own_escapes(item, result):
    marked = result(item(score=0, hint="\x1b[2J"), item("g"), student="\x1b]0;title\x07")
    coloured, plain = format_result(marked, colour=True), format_result(marked)
    assert coloured != plain
    assert re.sub("\x1b\\[\\d+m", "", coloured) == plain
    assert "\x1b" not in plain


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("\x1b[31mred\x9b", r"\x1b[31mred\x9b"),
        ("lost\rfull marks", r"lost\rfull marks"),
        ("a\u202eb\ud800", r"a\u202eb\ud800"),
        ("::error::x\n  ::stop-commands::y", "\\x3a:error::x\n  \\x3a:stop-commands::y"),
        ("see ##[error]x", r"see ##\x5berror]x"),
        ("∫φ\tZoë\r\nx[::2]", "∫φ\tZoë\nx[::2]"),
    ],
)
def test_printable(text, shown):
    assert printable(text) == shown


PIECES = [*":#[ \n\r\t\x0b\x1b\x85\xa0\u2028\u202e\u3000\udc80x", "::", "##["]


@settings(derandomize=True, database=None, max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_no_text_commands_a_terminal_or_a_workflow(text):
    words = dict.fromkeys(["question", "name", "reason", "call", "got", "hint", "printed"], text)
    item = Item(kind="function", score=0, max_score=1, status="failed", review=text, **words)
    report = format_result(Result(assignment=text, student=text, items=[item], notes=[text]))
    assert printable(printable(text)) == printable(text)
    assert "##[" not in report
    assert not any(line.lstrip().startswith("::") for line in report.splitlines())
    assert {c for c in report if unicodedata.category(c)[0] == "C"} <= {"\n", "\t"}
