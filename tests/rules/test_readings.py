"""A number that may be computed in several ways."""

import numpy as np
import pytest

from grader import OneOf, SchemeError


@pytest.mark.parametrize(
    ("got", "share", "is_doubted"),
    [
        (1.5, 1, False),
        (np.float64(2.5 + 1e-9), 1, False),
        (np.array(2.5 + 0j), 1, False),
        ([2.5], 7 / 8, False),
        (np.array([[1.5]]), 7 / 8, False),
        (2.501, 1 / 4, True),
        (2, 1 / 4, False),
        (np.nan, 1 / 4, False),
        *((got, 0, False) for got in (0.0, None, "1.5", True, 1.5 + 1j, (1.5, 2.5), [[]], 10**400)),
    ],
)
def test_the_number_must_be_one_of_the_readings(got, share, is_doubted):
    verdict = OneOf().judge(got, [1.5, 2.5])
    assert (verdict.share, verdict.doubt is not None) == (share, is_doubted)


@pytest.mark.parametrize("expected", [[], {"e": 1.5}, [np.nan]])
def test_the_readings_must_be_numbers(expected):
    with pytest.raises(SchemeError, match="list of finite numbers"):
        OneOf().judge(1.5, expected)
