import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake_samples import seeded

from grader.intake.decoding import decode

UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
CODE = 'def f(x):\n    """{}"""\n    return x + \\\n        1  # {}\n'


def code(words):
    return CODE.format(words, words)


@seeded
@given(
    st.text(st.characters(codec="utf-8", exclude_characters="\0\r"), max_size=30),
    st.sampled_from(UNICODE),
    st.sampled_from(["", "\ufeff"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "\0", "\0\0\0", "\x1a"]),
)
def test_every_unicode_form_gives_the_same_text(words, encoding, mark, line_end, padding):
    text = code(words)
    assert decode((mark + text.replace("\n", line_end) + padding).encode(encoding)) == text


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("padding", [b"\0", b"\0" * 7, b"\x1a"])
def test_padding_bytes_are_dropped(encoding, padding):
    assert decode(code("∫φ").encode(encoding) + padding) == code("∫φ")


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("Zoë’s “matrix” – 5 °C ± ½", "cp1252"),
        ("it’s", "cp1252"),
        ("équation\\n élément", "cp1252"),
        ("Größe", "cp1252"),
        ("组装有限元矩阵", "gbk"),
        ("行列の表", "shift_jis"),
        ("表", "shift_jis"),
        ("ソ", "shift_jis"),
        ("矩陣成功", "big5"),
    ],
)
@pytest.mark.parametrize("declared", [None, "utf-8", "ascii", "utf-16", "nonsense", "hex"])
def test_code_pages_are_told_apart(words, encoding, declared):
    text = (f"# -*- coding: {declared} -*-\n" if declared else "") + code(words)
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("declared", "encoding", "words"),
    [
        ("koi8-r", "koi8-r", "матрица"),
        ("cp1253", "cp1253", "φ"),
        ("latin-1", "utf-8", "∫φ"),
        ("gbk", "utf-8", "矩阵"),
        ("latin-1", "shift_jis", "表"),
    ],
)
def test_a_coding_line_counts_unless_it_is_wrong(declared, encoding, words):
    text = f"#!/usr/bin/env python\n# coding={declared}\n{code(words)}"
    assert decode(text.encode(encoding)) == text


def test_a_trail_byte_is_safe_beside_a_real_syntax_error():
    text = code("表") + "def g(:\n"
    assert decode(text.encode("shift_jis")) == text


def test_one_stray_byte_does_not_spoil_utf8():
    for text in (code("∫φ dx"), "# Zoë’s\n"):
        assert decode(text.encode() + b"# \x92\n") == f"{text}# ’\n"


def test_only_pythons_line_ends_count():
    assert decode("a\r\nb\rc\n\f# \u2028\x85\n".encode()) == "a\nb\nc\n\f# \u2028\x85\n"


@seeded
@given(st.binary())
def test_any_bytes_give_text_that_can_be_stored(content):
    assert b"\r" not in decode(content).encode()
