"""Decides which pairs of students to list, and in what order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import csr_array

from ..intake.submission import Cell, Source
from ..model.result import Result
from .fingerprints import SMALL_GROUP, Fingerprints, fingerprint
from .pairs import Pair
from .passages import Passages
from .tokens import read_tokens
from .wrong_answers import RareWrongAnswers

# Scores are in fingerprints of full weight, of which a line of rare code has five to ten.
_BY_CHANCE = 0.25
"""The share of the shorter work that independent students may have in common."""
_LEAST_SCORE = 45
"""What a pair needs beyond that. Short answers cannot reach it, however alike they are."""
_PER_WRONG_ANSWER = 10
_MOST_FOR_WRONG_ANSWERS = 20
"""One fault often spoils many items. Being below the least score, this lists nobody alone."""
_STUDENTS_AT_ONCE = 256


def find_similar(
    sources: Mapping[str, Sequence[Source]],
    starter: Mapping[str, str] | None = None,
    results: Iterable[Result] = (),
) -> list[Pair]:
    """The pairs of students whose code is unusually alike, the strongest first.

    ``sources`` is each student's code, and ``starter`` the text of each file that everybody was
    given. Rare wrong outputs that a pair shares in ``results`` are further evidence.
    """
    given = [Source(name, name, (Cell(text),)) for name, text in (starter or {}).items()]
    students = ["", *sorted(sources)]  # The starter is the first owner.
    tokens = read_tokens([given, *(sources[student] for student in students[1:])])
    prints = fingerprint(tokens, len(students))
    own = prints.held @ prints.weight
    wrong = RareWrongAnswers(results)

    found = []
    for a, b, shared, score in _candidates(prints):
        answers = wrong.shared_by(students[a], students[b])
        score += min(_PER_WRONG_ANSWER * len(answers), _MOST_FOR_WRONG_ANSWERS)
        if score >= _LEAST_SCORE:
            found.append((round(score, 2), a, b, shared, answers))
    found.sort(key=lambda pair: (-pair[0], pair[1:3]))

    linked = DisjointSet(students)
    partners: Counter[int] = Counter()
    listed = []
    for pair in found:
        a, b = pair[1:3]
        # Fifty copies make 1,225 pairs. A few for each student show the group as well.
        if linked.merge(students[a], students[b]) or min(partners[a], partners[b]) < SMALL_GROUP:
            partners.update((a, b))
            listed.append(pair)
    groups = {linked[min(group)]: tuple(sorted(group)) for group in linked.subsets()}

    passages = Passages(tokens, prints)
    return [
        Pair(
            first=students[a],
            second=students[b],
            score=score,
            first_share=round(float(shared / own[a]), 3),
            second_share=round(float(shared / own[b]), 3),
            matches=passages.between(a, b),
            wrong_answers=answers,
            group=groups[linked[students[a]]],
        )
        for score, a, b, shared, answers in listed
    ]


def _candidates(prints: Fingerprints) -> Iterator[tuple[int, int, float, float]]:
    """Two owners, the weight that they share, and their score, where that may be enough.

    The sparse product looks up each fingerprint's few holders. It never visits other pairs.
    """
    own = prints.held @ prints.weight
    holders = csr_array(prints.held.T.multiply(prints.weight[:, None]))
    for top in range(0, len(own), _STUDENTS_AT_ONCE):
        shared = (prints.held[top : top + _STUDENTS_AT_ONCE] @ holders).tocoo()
        a, b = shared.row + top, shared.col
        score = shared.data - _BY_CHANCE * np.minimum(own[a], own[b])
        kept = (a < b) & (score >= _LEAST_SCORE - _MOST_FOR_WRONG_ANSWERS)
        yield from zip(*(x[kept].tolist() for x in (a, b, shared.data, score)), strict=True)
