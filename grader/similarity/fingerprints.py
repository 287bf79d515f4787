"""Gives every short run of tokens a fingerprint, and a weight that says how telling it is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .tokens import Flags, Integers, Tokens

RUN = 12
"""The tokens in one fingerprint: a line or two of code."""
SMALL_GROUP = 5
LARGEST_GROUP = 50
"""Code that more students share has no weight. This also keeps the work linear in the cohort."""
STARTER = 0
"""The owner of the starter's tokens."""

_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Fingerprints:
    start: Integers
    """The first token of each run that has weight, in order."""
    number: Integers
    """The fingerprint of each of those runs."""
    weight: NDArray[np.float64]
    """Of each fingerprint, from 0 to 1."""
    held: csr_array
    """1 where an owner (row) has a fingerprint (column) that has weight."""
    is_given: Flags
    """For each token, whether it says nothing about who wrote it."""


def most_in_a_group(students: int) -> int:
    """Code that more students than this share is the cohort's common property.

    That is half of them. In a tiny cohort a small group may be more, if two students are outside.
    """
    return max(students // 2, min(SMALL_GROUP, students - 2), 2)


def fingerprint(tokens: Tokens, owners: int) -> Fingerprints:
    start = np.flatnonzero(tokens.part[RUN - 1 :] == tokens.part[: 1 - RUN])
    distinct, number = np.unique(_hashes(tokens)[start], return_inverse=True)
    owner, shape = tokens.owner[start], (owners, len(distinct))
    holders = np.bincount(_table(owner, number, shape).indices, minlength=len(distinct))

    in_starter = np.isin(number, number[owner == STARTER])
    is_given = _covered(start[in_starter], tokens) | _on_starter_line(tokens) | _is_data(tokens)
    # Those who left the starter as it was must not make everybody else's code look rare.
    students = len(np.unique(tokens.owner[~is_given]))
    is_given |= _covered(start[holders[number] > most_in_a_group(students)], tokens)

    given_before = np.concatenate([[0], np.cumsum(is_given)])
    given = np.zeros(len(distinct), given_before.dtype)
    np.maximum.at(given, number, given_before[start + RUN] - given_before[start])
    rarity = 1 - np.log(np.maximum(holders - 1, 1)) / np.log(max(students, 2 * LARGEST_GROUP))
    weight = np.where(holders <= LARGEST_GROUP, rarity * (1 - given / RUN), 0)
    kept = weight[number] > 0
    held = _table(owner[kept], number[kept], shape)
    return Fingerprints(start[kept], number[kept], weight, held, is_given)


def _hashes(tokens: Tokens) -> NDArray[np.uint64]:
    """Of the run that starts at each token.

    A name counts only by how far back in the run it was last used. So ``a = a + b`` is the same as
    ``x = x + y``, but not as ``x = y + y``.
    """
    word = tokens.word
    back = np.zeros(len(word), np.uint8)
    for distance in range(RUN - 1, 0, -1):
        back[distance:][word[distance:] == word[:-distance]] = distance
    back *= tokens.is_name
    fixed = np.where(tokens.is_name, 0, word + RUN).astype(np.uint64)
    hashes = np.zeros(max(len(word) - RUN + 1, 0), np.uint64)
    for offset in range(RUN):
        here = slice(offset, offset + len(hashes))
        hashes += fixed[here]
        hashes += back[here] * (back[here] <= offset)
        hashes *= _MIXER
    return hashes


def _table(rows: Integers, columns: Integers, shape: tuple[int, int]) -> csr_array:
    return csr_array((np.ones(len(rows), bool), (rows, columns)), shape=shape)


def _covered(starts: Integers, tokens: Tokens) -> Flags:
    steps = np.zeros(len(tokens.word) + 1, np.int32)
    steps[starts] += 1
    steps[starts + RUN] -= 1
    return np.cumsum(steps[:-1]) > 0


def _on_starter_line(tokens: Tokens) -> Flags:
    """A starter with gaps to fill has pieces that are shorter than a run."""
    begins = (np.diff(tokens.line, prepend=-1) != 0) | (np.diff(tokens.place, prepend=-1) != 0)
    firsts, line = np.flatnonzero(begins), np.cumsum(begins) - 1
    column = np.arange(len(line)) - firsts[line]
    powers = np.cumprod(np.full(column.max(initial=0) + 1, _MIXER))
    hashes = np.add.reduceat((tokens.word + 1).astype(np.uint64) * powers[column], firsts)
    is_given: Flags = np.isin(hashes, hashes[tokens.owner[firsts] == STARTER])[line]
    return is_given


def _is_data(tokens: Tokens) -> Flags:
    """A table of numbers, such as a quadrature rule's, is the same whoever types it."""
    before, after = np.roll(tokens.is_number, 1), np.roll(tokens.is_number, -1)
    return tokens.is_number | (before & after)
