"""Marking a docstring. What is certain costs marks, and what is in doubt goes to a person."""

import re
from dataclasses import dataclass

from ..model.messages import Message, joined
from .claims import falsehoods
from .copies import find_copy
from .coverage import GAP, Said, coverage
from .doubts import doubts
from .layout import read_layout
from .subject import RESULT, SUMMARY, Subject, doubt
from .words import content, is_foreign, words

_PLACEHOLDER_COST = 0.25
_LONG = 10_000
"""A worker sends only the start of a very long docstring, so one beyond this may have been cut."""

# "TYPE int", "DESCRIPTION:" and a DESCRIPTION above the summary are labels of the student's own.
_PLACEHOLDER = re.compile(
    r"\bTYPE\b(?![ ]*:[ ]*(?!DESCRIPTION)\w|[ ]+\w)"
    r"|(?!\ADESCRIPTION\n\w)\bDESCRIPTION\b(?![ ]*:\s*\w|\s*[-=]{3}|[ ][A-Z]{2})"
    r"|\b_(?:summary|type|description)_\b|(?<!\w)\[(?:summary|type|description)\]"
)


@dataclass(frozen=True)
class Judgement:
    share: float
    reason: str
    review: Message | None = None
    is_contradicted: bool = False
    """Whether the calls speak against something that it states."""


def judge_docstring(doc: str | None, subject: Subject) -> Judgement:
    """Judge what ``help()`` shows of a function."""
    doc = (doc or "").strip()
    if not doc:
        advice = "Put one just below the def line."
        return Judgement(0, f"help({subject.function}) shows no docstring. {advice}")
    if subject.starter and _adds_nothing(doc, subject.starter):
        return Judgement(0, "The docstring is still the starter's template.")
    left = sorted(set(_PLACEHOLDER.findall(doc)))
    layout = read_layout(_PLACEHOLDER.sub(GAP, doc), subject.names)
    said = coverage(layout, subject)
    lacking = [part for part in said if said[part] is Said.NO]
    unsure = [part for part in said if said[part] is Said.PERHAPS]
    if not content(doc, subject.unsaid) and Said.YES not in (said[SUMMARY], said.get(RESULT)):
        lacking, unsure = list(said), []

    questions = []
    if is_foreign(doc):
        lacking, unsure = [], []
        questions.append(doubt("language", "The docstring does not seem to be in English."))
    elif lacking and len(doc) > _LONG:
        lacking = []
        questions.append(doubt("long", "The docstring is too long to be checked in full."))
    elif copy := find_copy(doc, subject):
        if copy.is_theirs:
            repeats = f"The docstring describes {copy.of}, whose text it repeats"
            return Judgement(0, f"{repeats}, not {subject.function}.")
        says = f"{copy.of} has the same docstring, so it may not be true of this function."
        questions.append(doubt("shared", says, other=copy.of))
    elif question := next(doubts(layout, subject), None):
        questions.append(question)
    if unsure:
        says = f"The docstring may not say {_listed(unsure, subject)}."
        questions.append(doubt("unclear", says, parts=unsure))

    false = [found for found in falsehoods(layout, subject) if found.part not in lacking]
    questions += [doubt("claim", f.words, part=f.part) for f in false if not f.is_certain]
    wrong = [found for found in false if found.is_certain]
    share = _share({*lacking, *(found.part for found in wrong)}, list(said))
    reasons = [f"The docstring does not say {_listed(lacking, subject)}."] if lacking else []
    reasons += [found.words for found in wrong]
    if left:
        share = max(share - _PLACEHOLDER_COST, share / 2)
        reasons.append(f"Replace the template's {' and '.join(left)} with your own words.")
    review = joined(*questions) if share else None
    return Judgement(share, " ".join(reasons) or _no_fault(subject, review), review, bool(false))


def _adds_nothing(doc: str, starter: str) -> bool:
    return len(doc) < 2 * len(starter) + 20 and set(words(starter)).issuperset(words(doc))


def _share(lost: set[str], parts: list[str]) -> float:
    """The summary and the result weigh 1 each, and the parameters 2 between them."""
    parameters = len(set(parts) - {SUMMARY, RESULT})
    weights = {part: (parameters or 1) if part in (SUMMARY, RESULT) else 2 for part in parts}
    return sum(weights[part] for part in parts if part not in lost) / sum(weights.values())


def _listed(parts: list[str], subject: Subject) -> str:
    fixed = {SUMMARY: "what the function does (a summary)", RESULT: "what is returned"}
    said = [fixed.get(part) or f"what {subject.aliases[part][0]} means" for part in parts]
    return " or ".join(filter(None, [", ".join(said[:-1]), said[-1]]))


def _no_fault(subject: Subject, review: Message | None) -> str:
    if review:
        return "The docstring keeps its marks for now, and a person will read it."
    if not subject.has_result:
        return "The docstring has a summary and every parameter."
    return "The docstring has a summary, every parameter and the result."
