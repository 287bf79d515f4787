"""The decoder of what a worker sends: every input gives plain data or Garbled."""

import json
from collections import namedtuple
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from numpy.testing import assert_equal

from grader.cases.plan import Case, PlannedItem, data_from_json, data_to_json
from grader.compare.values import compare
from grader.feedback.display import display
from grader.model import wire
from grader.model.values import Formula, Made, Opaque
from grader.sandbox import replies

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text()
tensors = arrays.arrays(
    st.sampled_from(["f8", "f4", "i8", "c16", "?"]), arrays.array_shapes(min_dims=0, min_side=0)
)
values = st.recursive(
    scalars | tensors,
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=6,
)
TAGS = "array matrix sparse list tuple named record integer complex opaque callback raised formula"
trees = st.recursive(
    st.sampled_from([*TAGS.split(), "<f8", "<i8", "O", None, -1, 0, 1, 2, 2**70, 1.5, True]),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(st.text(max_size=1), inner),
    max_leaves=12,
)


def frame(tree, body=b""):
    head = json.dumps(tree).encode()
    return wire.LENGTHS.pack(len(head), len(body)) + head + body


def sent(value):
    return wire.unpack(wire.pack(value))


@seeded
@given(values)
def test_values_survive_the_line_and_storage(value):
    assert_equal(sent(value), value)
    assert_equal(data_from_json(json.loads(json.dumps(data_to_json(value)))), value)


@seeded
@given(values, st.integers(0), st.binary(max_size=3), st.integers(0, 3))
def test_a_damaged_frame_is_garbled_or_plain_data(value, place, inserted, removed):
    whole = wire.pack(value)
    place %= len(whole)
    with suppress(wire.Garbled):
        decoded = wire.unpack(whole[:place] + inserted + whole[place + removed :])
        assert_equal(sent(decoded), decoded)


@settings(seeded, max_examples=400)
@given(st.sampled_from(TAGS.split()), st.lists(trees, max_size=4), st.sampled_from([0, 8, 16]))
def test_a_forged_tree_is_garbled_or_plain_data(tag, parts, length):
    with suppress(wire.Garbled):
        decoded = wire.pack(wire.unpack(frame([tag, *parts], bytes(length))))
        assert wire.pack(wire.unpack(decoded)) == decoded


@seeded
@given(values)
def test_any_plain_data_can_be_judged_and_shown(value):
    check = PlannedItem(question="Q1", name="f", kind="function", marks=1)
    for expected in (
        np.full((2, 2), 0.123),
        (0.123, np.ones(2)),
        {"a": scipy.sparse.eye(3).tocoo()},
    ):
        comparison = compare(sent(value), Case((), {}, sent(expected), (1e-9, 1e-9)), check)
        assert not comparison.is_right
        assert display(comparison.worst).expected


@seeded
@given(st.dictionaries(st.sampled_from(["loaded", "problems", "parameters", "uses"]), values))
def test_a_forged_description_is_refused(reply):
    with pytest.raises((TypeError, ValueError, LookupError, AttributeError)):
        replies.read_description(sent(reply))


@pytest.mark.parametrize("runs", [Formula("lambda x: x"), Made("f", 1)])
def test_nothing_that_runs_is_taken_from_a_worker(runs):
    assert wire.unpack(wire.pack(runs), trusted=True) == runs
    with pytest.raises(wire.Garbled):
        sent([runs])


@pytest.mark.parametrize(
    "tree",
    [
        ["array", "O", [1]],
        ["array", "<f8", [10**12]],
        ["array", "<f8", [-1]],
        ["sparse", [1, 1], ["array", "<f8", [0]], ["array", "<i8", [1]], ["array", "<i8", [0]]],
        json.loads('["list",[' * 100 + "]]" * 100),
    ],
)
def test_impossible_values_are_garbled(tree):
    with pytest.raises(wire.Garbled):
        wire.unpack(frame(tree, bytes(8)))


def test_what_students_return_becomes_plain_data():
    @dataclass
    class Data:
        p: int

    assert sent(Data(2)) == {"p": 2}
    assert sent(namedtuple("Pair", "A b")(1, 2))._asdict() == {"A": 1, "b": 2}
    assert_equal(sent(np.array([Fraction(1, 2)])), [0.5])
    assert_equal(sent(np.arange(6, dtype=">u2").reshape(2, 3).T), [[0, 3], [1, 4], [2, 5]])
    assert_equal(sent(scipy.sparse.lil_array(np.eye(2))).toarray(), np.eye(2))
    assert sent(iter([])) == Opaque("list_iterator")


def test_a_list_that_holds_itself_is_too_large():
    endless = []
    endless += [endless] * 9
    with pytest.raises(wire.TooLarge):
        wire.Packer(limit=10**5).add(endless)
