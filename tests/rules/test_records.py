"""Freedoms for outputs with named fields."""

import copy
import json
from collections import namedtuple

import numpy as np
import pytest

from grader.model.values import Opaque, Record
from grader.rules.base import rule_from_json
from grader.rules.records import AnyPointOrder, AnyVector, FieldAlias

ORDER = AnyPointOrder("points", {"points": 0, "weights": 0, "basis": 1})
RULES = [FieldAlias("weights", "w"), AnyVector("weights"), ORDER]
SHUFFLE = [2, 0, 3, 1]


def sample(order=(0, 1, 2, 3)):
    order = list(order)
    return Record(
        points=np.array([[0.0, 0], [1, 0], [0, 1], [1, 1]])[order],
        weights=np.array([1.0, 2, 3, 4])[order],
        basis=np.arange(16.0).reshape(4, 4)[:, order],
    )


def aligned(got):
    for rule in RULES:
        got = rule_from_json(json.loads(json.dumps(rule.to_json()))).align(got, sample(), 1e-9)
    return got


def same(got):
    return all(np.array_equal(got[name], value) for name, value in sample().items())


def test_freedoms_combine_and_leave_their_input_alone():
    got = sample(SHUFFLE)
    got["w"] = got.pop("weights")[:, None]
    before = copy.deepcopy(dict(got))
    assert same(aligned(got))
    np.testing.assert_equal(dict(got), before)


def test_a_named_tuple_is_a_record():
    got = sample(SHUFFLE)
    assert same(aligned(namedtuple("Data", got)(**got)))


def test_an_alias_never_replaces_the_field_itself():
    assert same(aligned(Record(sample(), w=np.zeros(4))))


@pytest.mark.parametrize("field", ["points", "weights", "basis"])
def test_a_field_in_an_order_of_its_own_stays_wrong(field):
    assert not same(aligned(Record(sample(SHUFFLE), **{field: sample()[field]})))


def test_a_repeated_point_is_not_spread_over_the_others():
    got = sample([0, 0, 2, 3])
    assert ORDER.align(got, sample(), 1e-9) is got


def test_several_fields_tell_the_points_apart():
    expected, got = (
        Record(zip("xy", s.points.T, strict=True)) for s in (sample(), sample(SHUFFLE))
    )
    got = AnyPointOrder(("x", "y"), {"x": 0, "y": 0}).align(got, expected, 0)
    np.testing.assert_equal(dict(got), dict(expected))


def test_reordering_keeps_a_list_a_list():
    got = sample(SHUFFLE)
    got["basis"] = got.basis.tolist()
    assert aligned(got).basis == sample().basis.tolist()


@pytest.mark.parametrize(
    "got", [[1, 2], (1, 2), [[1], [2]], np.array([[1, 2]]), np.array([[1.0], [2.0]])]
)
def test_every_form_of_vector(got):
    expected = np.array([1.0, 2.0])
    for value in (
        AnyVector().align(got, expected, 0),
        AnyVector(1).align(("A", got), ("A", expected), 0)[1],
    ):
        assert type(value) is np.ndarray
        assert value.tolist() == [1, 2]


@pytest.mark.parametrize("got", [None, [], np.empty((0, 1)), np.empty((4, 0)), np.empty((0, 0))])
def test_every_form_of_empty_vector(got):
    assert AnyVector().align(got, np.array([]), 0).shape == (0,)


@pytest.mark.parametrize("got", [None, np.eye(2), "1234", [[1], [2, 3, 4]], ["1", "2", "3", "4"]])
def test_what_is_no_vector_stays_as_it_is(got):
    assert AnyVector().align(got, np.ones(4), 0) is got


@pytest.mark.parametrize(
    "junk",
    [None, 1, "a", [], (1,), [[1], []], Opaque("X"), np.array(1.0), np.full((4, 2), np.nan)],
)
def test_junk_never_raises_or_becomes_right(junk):
    assert aligned(junk) is junk
    for field in sample():
        assert not np.array_equal(
            np.array(aligned(Record(sample(SHUFFLE), **{field: junk}))[field], dtype=object),
            sample()[field],
        )


def test_wrong_points_do_not_shuffle_the_right_fields():
    got = Record(sample(), points=9 - sample().points)
    assert ORDER.align(got, sample(), 1e-9) is got


def test_complex_points_are_told_apart():
    expected = Record(z=np.array([1j, -1j, 2]))
    got = AnyPointOrder("z", {"z": 0}).align(Record(z=expected.z[::-1]), expected, 0)
    assert got.z.tolist() == [1j, -1j, 2]
