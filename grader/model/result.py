"""The one result model behind text, JSON, HTML and sheets."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from typing import Any, Literal

from .messages import Message, as_message, each_once, joined

FORMAT = 1

Status = Literal["passed", "failed", "error", "timeout", "missing", "unmarked"]

AWAITS_A_PERSON = "A person marks this."


def total(marks: Iterable[float | None]) -> float:
    """Add marks as a person would: thirty of 0.1 make 3."""
    return plain(math.fsum(filter(None, marks)))


def plain(mark: Decimal | float) -> float:
    """A mark as every output prints it: to four decimals, and whole where it is whole."""
    if type(mark) is int:
        return mark
    rounded = round(float(mark), 4)
    return int(rounded) if rounded.is_integer() else rounded


def place_of(line: dict[str, Any]) -> str:
    """Of a suspect line or an edit."""
    cell = f"cell {line['cell']}, " if line["cell"] else ""
    return f"{line['file']}, {cell}line {line['line']}"


def as_diff(edits: Iterable[dict[str, Any]]) -> str:
    """For staff: the lines of a repair, before and after."""
    sides = (side for edit in edits for side in (("-", edit["before"]), ("+", edit["after"])))
    return "\n".join(f"{sign} {line}" for sign, text in sides for line in text.split("\n"))


def _underlined(suspect: dict[str, Any]) -> str:
    marks = " " * suspect["start"] + "^" * (suspect["end"] - suspect["start"])
    return f"{place_of(suspect)}:\n    {suspect['code']}\n    {marks}"


@dataclass(frozen=True, kw_only=True)
class Item:
    """One student's mark for one thing. Its name is unique within the assignment.

    >>> item = grader.check("quadrature", "cohort/s002.py", hints=False).item("trapezoid")
    >>> item.status, item.score, item.max_score
    ('failed', 1, 4)
    """

    question: str
    name: str
    kind: str
    """One of "function", "docstring", "file", "figure" and "written"."""
    score: float | None
    """None while it awaits a person."""
    max_score: float
    status: Status
    """One of "passed", "failed", "error", "timeout", "missing" and "unmarked"."""
    reason: str
    """Why it got this mark, in a sentence or two."""
    review: Message | None = None
    """Why a person should look."""

    call: str | None = None
    """The smallest failing input, as Python that the student can paste."""
    try_file: dict[str, str] | None = None
    """The ``name`` and ``text`` of a Python file that ``call`` loads to stay short."""
    got: str | None = None
    """What the student's code gave for ``call``, as text."""
    expected: str | None = None
    """What the reference gave for it."""
    hint: str | None = None
    """The diagnosis, or else the worst entries or the student's own line. May span lines."""
    printed: str | None = None
    """What the function printed, clipped."""
    file: str | None = None
    """With ``cell`` and ``line``, the place in the student's code that the feedback is about."""
    cell: int | None = None
    line: int | None = None

    suspect_line: int | None = None
    """The line of the student's file or cell where a small change fixes it, if none competes."""
    suspects: list[dict[str, Any]] | None = None
    """The lines to show: each with its ``file``, ``cell``, ``line`` and ``code``, and the ``start``
    and ``end`` of the suspect part of that. None until the search has run."""
    suspicion: str | None = None
    """What the search found about those lines, in a sentence."""
    repair: dict[str, Any] | None = None
    """For staff only: the ``edits`` that fix it (each with its place, ``before`` and ``after``),
    the ``others`` that compete with them, and a ``pattern`` that equal repairs share."""

    mistake: str | None = None
    """A short label that students with the same diagnosis share."""
    absent_package: str | None = None
    """A package that its code imports, and that was not installed for marking."""
    fingerprint: str | None = None
    """Shared by students whose wrong outputs are identical."""
    judgements: dict[str, bool] | None = None
    """Whether "type", "shape" and "values" were right."""
    cases: int | None = None
    """How many cases were tried."""
    cases_passed: int | None = None
    follows: list[str] | None = None
    """The student's faulty functions that were not held against this one."""

    arrays: dict[str, Any] | None = None
    """For a picture: ``got`` and ``expected`` (equal shapes, one or two axes, nested lists, None
    for what is not finite), the ``tolerance`` on their difference, and the ``call``."""
    curves: dict[str, Any] | None = None
    """For a picture: ``got`` and ``expected``, each a list of ``[xs, ys]``."""
    figures: list[str] | None = None
    """The student's own figures, as base64 PNG."""

    override: dict[str, Any] | None = None
    """Where a person set the score: the ``automatic`` score (or None) and their ``reason``."""
    comment: str | None = None
    """A person's words to the student."""

    def __post_init__(self) -> None:
        if self.review is not None:
            object.__setattr__(self, "review", as_message(self.review))

    @property
    def is_automatic(self) -> bool:
        """False for an answer that only a person can mark."""
        return self.kind != "written"

    @property
    def feedback(self) -> str:
        """Plain text, as the student reads it."""
        lines = [self.reason] if self.reason else []
        for label, text in (
            ("Try:  ", self.call),
            (
                "",
                self.try_file and f"This needs the file {self.try_file['name']} beside your code.",
            ),
            ("got       ", self.got),
            ("expected  ", self.expected),
            ("", self.hint),
            ("", self.suspicion),
            *(("", _underlined(suspect)) for suspect in self.suspects or ()),
            ("printed   ", self.printed),
            (
                "Marked by a person: ",
                self.override and (self.override["reason"] or f"{self.score}"),
            ),
            ("Comment: ", self.comment),
        ):
            if text:
                indent = "" if text is self.call else " " * len(label)
                lines.append(label + text.replace("\n", "\n" + indent))
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        data = {k: v for k, v in vars(self).items() if v is not None or k == "score"}
        data["feedback"] = self.feedback
        if self.review:
            data["review_messages"] = [part.to_json() for part in self.review.parts]
        return data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Item":
        known = {name: value for name, value in data.items() if name in _ITEM_FIELDS}
        if "review_messages" in data:
            known["review"] = joined(*map(Message.from_json, data["review_messages"]))
        return cls(**known)


@dataclass(frozen=True, kw_only=True)
class Result:
    """One student's marks, as ``check`` returns them and a results folder stores them.

    >>> import json, pathlib
    >>> text = pathlib.Path("results/results/s002.json").read_text("utf-8")
    >>> result = grader.Result.from_json(json.loads(text))
    >>> result.score, result.question_scores, result.needs_review
    (7, {'Q1': 3, 'Q2': 4}, False)
    """

    assignment: str
    student: str
    items: list[Item]
    title: str = ""
    """The assignment's title."""
    questions: dict[str, str] = field(default_factory=dict)
    """The title of each question, in order."""
    name: str = ""
    """The student's name, where the platform gives one."""
    files: list[str] = field(default_factory=list)
    """The source files that were marked."""
    other_files: dict[str, str | None] = field(default_factory=dict)
    """What else was handed in, each with the name of its copy in a results folder, if any."""
    notes: list[Message] = field(default_factory=list)
    """What was skipped or stood in for."""
    review: list[Message] = field(default_factory=list)
    """Why a person should look at the whole submission. Items have reasons of their own."""
    settled: bool = False
    """Whether a person has dealt with every reason for review."""
    protection: str = ""
    """How the student's code was confined."""
    handed_in: bool = True
    submitted_at: str | None = None
    """ISO 8601, with its offset."""
    flagged_late: bool = False
    """Whether the platform calls the work late, by its own deadline."""
    penalty: float = 0
    """Marks taken off for lateness."""
    penalty_reason: str | None = None
    comment: str | None = None
    """A person's words on the whole submission."""
    override: dict[str, Any] | None = None
    """Where a person gave one ``mark`` in place of the items' sum: that, the ``automatic`` sum
    (or None) and their ``reason``."""

    def __post_init__(self) -> None:
        for name in _MESSAGES:
            object.__setattr__(self, name, each_once(map(as_message, getattr(self, name))))

    @property
    def score(self) -> float:
        """The marks so far, less any penalty."""
        marks = [self.override["mark"]] if self.override else [item.score for item in self.items]
        return max(0, total([*marks, -self.penalty]))

    @property
    def max_score(self) -> float:
        return total(item.max_score for item in self.items)

    @property
    def has_total(self) -> bool:
        """Whether ``score`` means anything yet: no output may show unmarked work as a zero."""
        return self.override is not None or any(
            item.score is not None and item.max_score and (self.handed_in or item.override)
            for item in self.items
        )

    @property
    def unmarked(self) -> list[Item]:
        """The items whose marks await a person."""
        if self.override:
            return []
        return [item for item in self.items if item.score is None and item.max_score]

    @property
    def wholly_unmarked(self) -> bool:
        """Whether work was handed in of which nothing could be marked."""
        if self.has_total or not self.handed_in:
            return False
        return any(item.is_automatic for item in self.unmarked)

    @property
    def causes(self) -> dict[Message, list[str]]:
        """Each open reason for review, with the items that it touches: none for the whole."""
        if self.settled:
            return {}
        causes: dict[Message, list[str]] = {cause: [] for cause in self.review}
        for item in self.items:
            for cause in item.review.parts if item.review else ():
                causes.setdefault(cause, []).append(item.name)
        return causes

    @property
    def review_reasons(self) -> list[str]:
        """Every reason for review that is still open, each said once."""
        return [
            f"{', '.join(names)}: {cause}" if names else cause
            for cause, names in self.causes.items()
        ]

    @property
    def needs_review(self) -> bool:
        """Whether a reason for review is still open."""
        return not self.settled and bool(self.review or any(item.review for item in self.items))

    @property
    def exit_code(self) -> int:
        """0: every automatic mark earned; 1: marks lost; 2: could not mark."""
        automatic = [item for item in self.items if item.is_automatic and item.max_score]
        if automatic and all(item.score is None for item in automatic):
            return 2
        return int(any(item.score != item.max_score for item in automatic))

    @property
    def question_scores(self) -> dict[str, float]:
        """The marks so far in each question that has any. Items worth 0 count for nothing."""
        scores: dict[str, list[float]] = {}
        for item in self.items:
            if item.score is not None and item.max_score and (self.handed_in or item.override):
                scores.setdefault(item.question, []).append(item.score)
        return {question: total(marks) for question, marks in scores.items()}

    def question_score(self, question: str) -> float | None:
        """None while nothing that carries marks in the question has been marked."""
        return self.question_scores.get(question)

    def for_student(self) -> "Result":
        """Without the advice for staff, and without the repairs."""
        if not self.notes and not self.review and not any(i.review or i.repair for i in self.items):
            return self
        notes, review = ([m.for_student() for m in part] for part in (self.notes, self.review))
        items = [
            replace(i, review=i.review.for_student() if i.review else None, repair=None)
            if i.review or i.repair
            else i
            for i in self.items
        ]
        return replace(self, items=items, notes=each_once(notes), review=each_once(review))

    def item(self, name: str) -> Item:
        return {item.name: item for item in self.items}[name]

    def to_json(self) -> dict[str, Any]:
        head = {
            "format": FORMAT,
            "assignment": self.assignment,
            "student": self.student,
            "score": self.score,
            "max_score": self.max_score,
            "needs_review": self.needs_review,
            "review_reasons": self.review_reasons,
        }
        rest = {name: value for name, value in vars(self).items() if name != "items"}
        for name, field_name in _MESSAGES.items():
            rest[field_name] = [message.to_json() for message in rest[name]]
        return {**head, **rest, "items": [item.to_json() for item in self.items]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Result":
        known = {name: value for name, value in data.items() if name in _RESULT_FIELDS}
        for name, field_name in _MESSAGES.items():
            if field_name in data:
                known[name] = [Message.from_json(message) for message in data[field_name]]
        return cls(**{**known, "items": [Item.from_json(item) for item in data["items"]]})


_MESSAGES = {"notes": "note_messages", "review": "review_messages"}
"""JSON has each of these as text, and under the second name as data."""
_ITEM_FIELDS = {field.name for field in fields(Item)}
_RESULT_FIELDS = {field.name for field in fields(Result)}
