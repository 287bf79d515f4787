"""Reading dense matrix text."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.rules.matrix_text import MatrixTextError, TooLarge, read_matrix

MATRIX = [[1.5, 0, -0.002], [0, 4, 0]]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    "text",
    [
        "1.5, 0, -2e-3\n0, 4, 0",
        "  1.5   0  -2.0E-03\n\n 0 4 0\n\n",
        "1,5;0;-0,002;\n0;4;0;\n;;;\n",
        "1,5\t0\t-2,0E-03\n0\t4\t0\n",
        "1,5 0 -0,002\n0 4 0\n",
        '"1,5","0","-0,002",""\n"0","4","0",""\n',
        "# saved by NumPy\n% or Octave\n1.5 0 -0.002\n0 4 0\n",
        "sep=;\nMatrix A\n1.5;0;−0.002\n0;4;0\n",
        ",0,1,2\n0,1.5,0,-0.002\n1,0,4,0\n",
        "[[1.5, 0, -2D-3],\n [0, 4, 0]]\n",
        "1.5, 0, -0.002;\n0, 4, 0;\n",
    ],
)
def test_dialects(text):
    assert read_matrix(text.encode(), 10).tolist() == MATRIX


def test_a_lone_comma_is_decimal_only_in_a_vector():
    assert read_matrix(b"0,5\n2\n-1,25\n", 10, vector=True).tolist() == [[0.5], [2], [-1.25]]
    assert read_matrix(b"0,5\n1,25\n", 10).tolist() == [[0, 5], [1, 25]]
    assert read_matrix(b"0.5,2,3\n", 10, vector=True).tolist() == [[0.5, 2, 3]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "it holds no numbers"),
        (b"1,2,3\n\n4,5", "line 3 has 2 numbers, but line 1 has 3"),
        (b"1,2,3\n4,x5,6", "line 2, column 2: 'x5' is not a number"),
        (b"x1,2,3\n4,5,6", "line 1, column 1: 'x1' is not a number"),
        (b"1,2\n#DIV/0!,4", "line 2, column 1: '#DIV/0!' is not a number"),
        (b"1,234.5;6", "line 1, column 1: '1,234.5' is not a number"),
        (b"1,,3", "line 1, column 2: a number is missing"),
        (b"[[1 2 ... 9]", "line 1, column 3: '...' stands for entries that printing left out"),
        (b"\x93NUMPY\x01\x00", "it is a NumPy .npy file"),
        (b"1,2\n3,\0\0\0\0", "line 2 holds binary data"),
        (bytes(range(256)), "line 1 holds binary data"),
        pytest.param(b"0\n" * 10**6, "over 200,000 lines", id="endless-rows"),
        pytest.param(b"0," * 10**6, "line 1 is far too long", id="endless-line"),
        pytest.param(b"\n" * 10**6, "most lines hold no numbers", id="endless-blanks"),
    ],
)
def test_damage_is_named(data, message):
    with pytest.raises(MatrixTextError, match=message):
        read_matrix(data, 10)


@pytest.mark.parametrize("shape", [(11, 1), (1, 11), (30, 4), (200, 300)])
def test_a_matrix_that_is_too_large_is_measured(shape):
    rows = "1.000000000000000000e+00;" * shape[1] + "\n\n"
    with pytest.raises(TooLarge) as raised:
        read_matrix(f"Title\n{rows * shape[0]};;;\n# The end\n".encode("utf-16"), 10)
    assert raised.value.shape == shape


@seeded
@given(
    shape=st.tuples(st.integers(1, 4), st.integers(1, 4)),
    numbers=st.lists(st.floats(allow_nan=False), min_size=16, max_size=16),
    dialect=st.sampled_from([",.", ", .", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    trailing=st.booleans(),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_what_is_written_is_read(shape, numbers, dialect, trailing, end, encoding):
    matrix = np.resize(numbers, shape)
    separator, point = dialect[:-1], dialect[-1]
    text = "".join(
        separator.join(repr(x).replace(".", point) for x in row) + separator * trailing + end
        for row in matrix.tolist()
    )
    assert np.array_equal(read_matrix(text.encode(encoding), 10, vector=shape[1] == 1), matrix)


@seeded
@given(st.binary() | st.text('01.,;e-" \t\n[]#x\ufeff').map(str.encode), st.booleans())
def test_any_bytes_give_a_matrix_or_a_message(data, vector):
    with contextlib.suppress(MatrixTextError):
        assert read_matrix(data, 10, vector=vector).ndim == 2
