import numpy as np
import pytest
from scipy.sparse import csr_matrix

from grader.feedback.tutor import Undecided
from grader.kit.table import call_key, probe_here
from grader.model.values import Opaque


def key(*args, **kwargs):
    return call_key("f", (args, kwargs), probe_here)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (0.1 + 0.2, 0.3),
        (1.0, 1 - 2e-16),
        (4, np.float64(4)),
        (np.arange(11) * 0.1, np.linspace(0, 1, 11).tolist()),
        (np.array([1.0, 0.0]), np.array([1.0, -1e-17])),
        (np.eye(3), csr_matrix(np.eye(3))),
        ({"a": 1, "b": 2}, {"b": 2, "a": 1}),
        (lambda x: x * (1 - x), lambda t: t - t**2),
    ],
)
def test_rounding_and_containers_do_not_matter(one, other):
    assert key(one) == key(other)


def test_different_calls_have_different_keys():
    values = [0, 1, 2, -1, 1 + 1e-9, 1e-20, 2e-20, 1j, np.nan, "1", None, [1], [[1]], [1, "a"]]
    values += [np.sin, np.cos, lambda x, y: x * y, lambda x, y: x + y]
    keys = [*map(key, values), key(1, 1), key(x=1), key()]
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("value", [Opaque("set"), lambda x: x["a"]])
def test_what_cannot_be_told_apart_is_undecided(value):
    with pytest.raises(Undecided):
        key(value)
