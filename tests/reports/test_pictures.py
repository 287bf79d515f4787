import base64
import io
import re
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imsave

from grader.reports.curves import plot
from grader.reports.pictures import pictures


def drawn(image, name):
    return ElementTree.fromstring(image).find(f"path[@class='{name}']").get("d")


def points(image, name):
    return [tuple(map(int, pair)) for pair in re.findall(r"(\d+),(\d+)", drawn(image, name))]


@pytest.fixture
def of_arrays(item):
    def draw(got, expected):
        got, expected = np.asarray(got).tolist(), np.asarray(expected).tolist()
        return list(pictures(item(arrays={"got": got, "expected": expected, "tolerance": 1e-9})))

    return draw


def test_the_map_darkens_exactly_the_wrong_entries(of_arrays):
    got = [[1, 0, 5, 0], [0, 1 + 1e-12, 0, 0], [None, 0, 1, 0]]
    (picture,) = of_arrays(got, np.eye(3, 4))
    assert drawn(picture.image, "wrong") == "M60 0h30v30h-30zM0 60h30v30h-30z"
    assert "2 of 12" in picture.caption


def test_one_wrong_entry_shows_in_a_large_map_that_stays_small(of_arrays):
    got = np.eye(200)
    got[199, 0] = 1
    (picture,) = of_arrays(got, np.eye(200))
    assert drawn(picture.image, "wrong") == "M0 147h3v3h-3z"
    assert len(picture.image) < 3000


def test_a_picture_of_another_input_names_it(item):
    arrays = {"got": [1, 2, 3], "expected": [1, 2, 4], "tolerance": 0, "call": "f(4)"}
    assert next(pictures(item(arrays=arrays))).caption.endswith(" For f(4).")


def test_no_picture_where_numbers_say_it_all(of_arrays):
    assert not of_arrays(np.ones((4, 4)), np.zeros((4, 4)))
    assert not of_arrays([1, 2], [3, 4])
    assert not of_arrays(np.eye(5), np.eye(5))
    assert not of_arrays([[]], [[]])


def test_a_vector_is_a_curve_with_gaps_and_crosses(of_arrays):
    (picture,) = of_arrays([[0], [1], [None], [3], [0]], [[0], [1], [2], [3], [4]])
    expected = points(picture.image, "expected")
    assert expected == sorted(expected, key=lambda point: -point[1])  # rises
    assert points(picture.image, "got")[:2] == expected[:2]
    assert drawn(picture.image, "got").count("M") == 2
    assert "2 of 5" in picture.caption


def test_a_spike_survives_in_a_long_curve(of_arrays):
    got = np.zeros(20_000)
    got[12_345] = 1
    (picture,) = of_arrays(got, np.zeros(20_000))
    assert len({y for _, y in points(picture.image, "got")}) == 2
    assert len(picture.image) < 10_000


def test_a_power_law_is_drawn_straight():
    h = [2.0**-k for k in range(1, 6)]
    image = plot([[h, h]], [[h, [x**2 for x in h]]])
    steps = np.diff([y for _, y in points(image, "expected")])
    assert np.ptp(steps) <= 1 < steps.min()


@settings(derandomize=True, database=None, max_examples=200, deadline=None)
@given(*[st.lists(st.none() | st.floats(), max_size=5)] * 3)
def test_any_numbers_are_drawn_inside_the_frame(xs, got, expected):
    if image := plot([[xs, got]], [[xs, expected]]):
        assert "-" not in drawn(image, "got") + drawn(image, "expected")
        assert all(x <= 340 and y <= 160 for x, y in points(image, "got"))


def test_only_a_png_of_a_sane_size_is_shown(item):
    file = io.BytesIO()
    imsave(file, np.eye(3), format="png")
    png = file.getvalue()
    huge = png[:16] + struct.pack(">II", 10**5, 10**5) + png[24:]
    good, *bad = (base64.b64encode(data).decode() for data in (png, huge, b"<svg/>" * 9, png[:18]))
    (picture,) = pictures(item(figures=[*bad, good + '" onload="x', "é", 5, good]))
    assert f'src="data:image/png;base64,{good}"' in picture.image
