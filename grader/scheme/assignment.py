"""A marking scheme: questions, each with its items."""

import math
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..errors import SchemeError
from .items import SchemeItem

_SHEET_COLUMNS = ("student", "total", "needs_review")


class Question:
    """One question of the brief, with its items. Its label heads a column of marks.csv.

    >>> question = grader.Question("Q1", "Convergence", grader.Written("Error bound", marks=2))
    """

    def __init__(self, label: str, title: str, *items: SchemeItem) -> None:
        if not (isinstance(label, str) and isinstance(title, str) and label.strip()):
            raise SchemeError('A question starts with its label and title: Question("Q1", "…", …).')
        if not items or not all(isinstance(item, SchemeItem) for item in items):
            raise SchemeError(f"{label} must hold items, such as Function(…) or Written(…).")
        self.label = label
        self.title = title
        self.items = items


class Assignment:
    """A marking scheme. ``scheme.py`` defines one, under the name ``scheme``.

    >>> def square(x):
    ...     return x * x
    >>> item = grader.Function(square, marks=2, x=grader.numbers(-3, 3))
    >>> question = grader.Question("Q1", "Squares", item)
    >>> scheme = grader.Assignment("Powers", question, file="solution.py", total=2)
    """

    def __init__(
        self,
        title: str,
        *questions: Question,
        file: str,
        total: float | None = None,
        several_files: bool = False,
        follow_through: float = 1,
        symbols: Mapping[str, str] | None = None,
        depends_on: Sequence[str | os.PathLike[str]] = (),
    ) -> None:
        if not isinstance(title, str) or not questions:
            raise SchemeError('An assignment has a title and questions: Assignment("…", …).')
        if not all(isinstance(question, Question) for question in questions):
            raise SchemeError("An assignment holds only questions: put each item in a Question.")
        file = file.rstrip("/") if isinstance(file, str) else file
        if not isinstance(file, str) or not re.sub(r"\.(py|ipynb)$", "", file).isidentifier():
            raise SchemeError(
                f"file={file!r} cannot be imported: give a name like 'solution.py' or "
                "'solution.ipynb', or that of a package's folder."
            )
        if not isinstance(follow_through, int | float) or not 0 <= follow_through <= 1:
            raise SchemeError(f"follow_through={follow_through!r}: give a share from 0 to 1.")
        self.title = title
        self.questions = questions
        self.items = [item for question in questions for item in question.items]
        self.file = file
        self.module, _, ending = file.partition(".")
        self.is_package = not ending
        self.total = total
        self.several_files = several_files or self.is_package
        self.follow_through = float(follow_through)
        self.symbols = dict(symbols or {})
        self.depends_on = [Path(path) for path in depends_on]

        labels = [*_SHEET_COLUMNS, *(question.label for question in questions)]
        for names in (labels, [item.name for item in self.items]):
            name, count = Counter(name.casefold() for name in names).most_common(1)[0]
            if count > 1:
                raise SchemeError(f"The name {name!r} is used twice: rename one of them.")
        marks = math.fsum(item.marks for item in self.items)
        if total is not None and not math.isclose(marks, total):
            raise SchemeError(f"The marks add up to {marks:g}, not total={total}: correct one.")
