"""Searches for the renumbering that turns one labelled graph into another.

Both graphs are held as one: nodes 0 to n - 1 are the expected ones and n to 2n - 1 the student's.
An *order* says which of the student's nodes, counted from 0, stands for each expected node.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.intp]


@dataclass(frozen=True)
class Edges:
    """Directed edges, each with a label above 0."""

    start: Integers
    end: Integers
    label: Integers


def cluster(values: NDArray[Any], tolerance: float) -> Integers:
    """Label the values so that any two within the tolerance agree, with 0 for those near zero."""
    values = np.append(0, values)
    labels = np.zeros(len(values), np.intp)
    for part in (values.real, values.imag) if np.iscomplexobj(values) else (values,):
        ranked = np.argsort(part)
        # Written so that a NaN gap separates too.
        gaps = ~(np.diff(part[ranked], prepend=part[ranked[0]]) <= tolerance)
        labels *= len(values) + 1
        labels[ranked] += np.cumsum(gaps)
    return np.where(labels == labels[0], 0, _compact(labels) + 1)[1:]


def pair_off(colours: Integers, values: NDArray[Any]) -> Integers:
    """The order that pairs the nodes by colour, and within a colour by increasing value."""
    n = len(colours) // 2
    order = np.empty(n, np.intp)
    order[np.lexsort((values[:n], colours[:n]))] = np.lexsort((values[n:], colours[n:]))
    return order


def exact_orders(edges: Edges, colours: Integers, values: NDArray[Any]) -> Iterator[Integers]:
    """Guesses, among which is every order that keeps all edges, labels and colours.

    This is colour refinement with backtracking. There is a guess for each step, dead ends
    included, so that the caller can bound the work and stop at the first that fits.
    """
    n = len(colours) // 2
    pending = [iter([colours])]
    while pending:
        trial = next(pending[-1], None)
        if trial is None:
            pending.pop()
            continue
        refined = _refine(edges, trial)
        yield pair_off(trial if refined is None else refined, values)
        if refined is not None and refined.max() + 1 < n:
            pending.append(_single_out(refined, values))


def grown_order(edges: Edges, colours: Integers, values: NDArray[Any], rounds: int) -> Integers:
    """A likely order for graphs that differ.

    Nodes with a colour to themselves are paired first. Each round then pairs the nodes that are
    each other's best match, by their edges to the nodes already paired.
    """
    from scipy.sparse import csr_matrix

    n = len(colours) // 2
    count = colours.max() + 1
    ours, theirs = (np.bincount(side, minlength=count) for side in (colours[:n], colours[n:]))
    # Paired nodes share a number; the others have -1.
    pair = np.where(((ours == 1) & (theirs == 1))[colours], colours, -1)
    start, end = np.append(edges.start, edges.end), np.append(edges.end, edges.start)
    label = np.tile(edges.label, 2)
    for _ in range(rounds):
        frontier = (pair[start] < 0) & (pair[end] >= 0)
        if not frontier.any():
            break
        # A shared neighbour counts once, and again if the labels agree.
        neighbour = pair[end[frontier]] * (label.max() + 1)
        clue = _compact(np.append(neighbour, neighbour + label[frontier]))
        clues = csr_matrix(
            (np.ones(len(clue)), (np.tile(start[frontier], 2), clue)), (2 * n, clue.max() + 1)
        )
        votes = (clues[:n] @ clues[n:].T).tocoo()
        best = _sole_best(votes.row, votes.data, n) & _sole_best(votes.col, votes.data, n)
        if not best.any():
            break
        numbers = pair.max() + 1 + np.arange(best.sum())
        pair[votes.row[best]] = pair[n + votes.col[best]] = numbers
    return pair_off(pair, values)


def _sole_best(nodes: Integers, votes: NDArray[Any], n: int) -> NDArray[np.bool_]:
    most = np.zeros(n)
    np.maximum.at(most, nodes, votes)
    best = votes == most[nodes]
    return np.asarray(best & (np.bincount(nodes[best], minlength=n)[nodes] == 1))


def _refine(edges: Edges, colours: Integers) -> Integers | None:
    """Split colours by their neighbours' until none splits, or None if the graphs disagree."""
    n = len(colours) // 2
    label = _scramble(_scramble(edges.label))  # Twice, so as not to pass for a colour.
    colours, count = _compact(colours), 0
    while True:
        if not np.array_equal(np.bincount(colours[:n]), np.bincount(colours[n:])):
            return None
        if colours.max() + 1 in (count, n):
            return colours
        count = colours.max() + 1
        own = _scramble(colours)
        # A sum of hashes stands for the neighbours, whatever their order.
        signature = own.copy()
        np.add.at(signature, edges.start, _scramble(own[edges.end] + label))
        np.add.at(signature, edges.end, _scramble(own[edges.start] + ~label))
        colours = _compact(signature)


def _single_out(colours: Integers, values: NDArray[Any]) -> Iterator[Integers]:
    """Give a new colour to one undecided node and to each possible partner, likeliest first."""
    n = len(colours) // 2
    sizes = np.bincount(colours[:n])
    members = np.flatnonzero(colours == np.argmin(np.where(sizes > 1, sizes, n + 1)))
    node, partners = members[0], members[members >= n]
    for partner in partners[np.argsort(abs(values[partners] - values[node]), kind="stable")]:
        trial = colours.copy()
        trial[[node, partner]] = len(sizes)
        yield trial


def _compact(labels: NDArray[Any]) -> Integers:
    return np.unique(labels, return_inverse=True)[1]


def _scramble(numbers: NDArray[Any]) -> NDArray[np.uint64]:
    """The SplitMix64 hash."""
    bits = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(bits ^ (bits >> np.uint64(31)))
