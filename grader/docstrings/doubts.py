"""Signs that a docstring has every part and is still no good. Only a person can tell."""

import re
from collections.abc import Iterator
from functools import lru_cache

from ..model.messages import Message
from .copies import better_fit
from .coverage import FORMULA
from .layout import Layout
from .subject import RESULT, SUMMARY, Subject, doubt
from .vocabulary import ALIKE, COMMONPLACE, EVERYDAY, FAMILIAR, METHODS, PRAISE, RIVALS, ROLES
from .words import GRAMMAR, content, is_filler, name_parts, respelt, stem, stems, words

_ASIDE = re.compile(
    r"""\b(?: sorry | apolog\w+ | afraid | forgive | hopefully | struggl\w+ | out[ ]of[ ]time
        | not[ ](?:sure|finished|working) | no[ ](?:idea|clue) | unfinished | todo | tbd | fixme
        | i[ ](?:do|did|could|can?|have|am)[ ]?n[o'’]?t | i[ ](?:think|guess|hope|forgot|gave[ ]up)
        | (?:was|am)[ ](?:unable|ill|confused) | to[ ]be[ ](?:written|completed) | self.explanatory
        | (?:full|some|partial)[ ](?:marks|credit) | dear | grader | examiner | as[ ]an[ ]ai
        | (?:test|complete)[ ](?:your|this) )\b""",
    re.IGNORECASE | re.VERBOSE,
)
_CODE = re.compile(r"\\\w+|\w+[_.]\w[\w.]*")
_STATEMENT = re.compile(r"^(?:for \w+ in .*:|while .*:|return \S+|\S+ = np\..*)$", re.MULTILINE)
_RUN = re.compile(r"[A-Za-z]+(?:,?[ ][A-Za-z]+)*")


def doubts(layout: Layout, subject: Subject) -> Iterator[Message]:
    """The most telling come first."""
    reading = _Reading(layout, subject)
    if aside := _ASIDE.search(reading.text):
        says = f'The docstring says "{aside[0]}", so it may be a note and not a description.'
        yield doubt("note", says, found=aside[0])
    if word := reading.rival_method():
        says = f'The docstring says "{word}", so it may describe something else.'
        yield doubt("other-method", says, found=word)
    if other := better_fit(layout.summary, reading.text, subject):
        says = f"The docstring may describe another function, such as {other}."
        yield doubt("other-function", says, other=other)
    if reading.is_summary_astray():
        yield doubt("off-topic", "The docstring's summary may not be about this function.")
    if reading.are_details_astray():
        yield doubt("off-topic", "The docstring's descriptions may not be about this function.")
    if reading.is_repetition():
        yield doubt("repeated", "The docstring may only repeat names, or the same words.")
    for part in filter(reading.is_misplaced, reading.details):
        name = subject.aliases[part][0]
        says = f"What the docstring says of {name} may not be what the question means."
        yield doubt("meaning", says, part=part)
    if len(_STATEMENT.findall(layout.prose)) > 1 and not layout.entries:
        yield doubt("code", "The docstring may be code and not a description.")
    if reading.is_keywords():
        yield doubt("keywords", "The docstring may be only a string of keywords.")


@lru_cache(maxsize=256)
def _with_synonyms(found: frozenset[str]) -> set[str]:
    own = stems(content(" ".join(found))) | ({"count"} if "number" in found else set())
    return own.union(*(group for group in ALIKE if group & own))


def _is_familiar(word: str) -> bool:
    """But for a prefix or a typing slip."""
    root = re.sub("^(?:sub|non|multi|pre|re|un)", "", word)
    return stem(root) in FAMILIAR or respelt(word, EVERYDAY) != word


class _Reading:
    """A docstring's parts, as the stems of their telling words."""

    def __init__(self, layout: Layout, subject: Subject) -> None:
        self._subject = subject
        self._topic = _with_synonyms(subject.topic) - PRAISE
        self._meanings = {p: _with_synonyms(frozenset(w)) for p, w in subject.meanings.items()}
        listed = {
            p: name for p, names in subject.aliases.items() if (name := layout.name_for(names))
        }
        entries = {part: layout.entries[name] for part, name in listed.items()}
        self._texts = {SUMMARY: layout.summary, **entries, RESULT: "\n".join(layout.results)}
        self._said = {part: self._telling(text) for part, text in self._texts.items()}
        self._grouped = {part for part, name in listed.items() if name in layout.grouped}
        self.details = [part for part in (*entries, RESULT) if self._said[part]]
        texts = dict.fromkeys([layout.prose, *entries.values(), *layout.results])
        self.text = "\n".join(text for text in texts if not is_filler(text))

    def _telling(self, text: str) -> set[str]:
        topic = self._subject.topic
        found = content(_CODE.sub(" ", text), self._subject.unsaid | {"shape"})
        found = content(" ".join(respelt(word, topic) for word in found))
        return stems(word for word in found if len(word) > 2 or word in topic)

    def rival_method(self) -> str | None:
        """A method that the summary names in place of the reference's."""
        summary, used = set(words(self._texts[SUMMARY])), set(words(self.text))
        for family in RIVALS:
            ours = [member for member in family if member & self._subject.topic]
            theirs = [word for member in family if member not in ours for word in member & summary]
            if ours and theirs and not any(member & used for member in ours):
                return min(theirs)
        return None

    def is_summary_astray(self) -> bool:
        said = self._said[SUMMARY]
        if said and said <= PRAISE:
            return True
        if not said or not self._subject.about:
            return False
        # Beside another method's name, a shared word such as "matrix" proves nothing.
        if not METHODS.isdisjoint(set(words(self._texts[SUMMARY])) - self._subject.topic):
            return not said & (stems(self._subject.topic) - COMMONPLACE - PRAISE)
        return not said & self._topic and not FORMULA.search(self._texts[SUMMARY])

    def are_details_astray(self) -> bool:
        parts = {self._texts[part]: part for part in self.details}.values()
        poor = set(filter(self._is_poor, parts))
        is_every_parameter = poor and poor >= set(self._subject.parameters) != set()
        if is_every_parameter or (len(poor) > 1 and 2 * len(poor) > len(parts)):
            return True
        # The rest needs a reference that describes its parameters.
        if self._meanings.keys() <= {SUMMARY, RESULT}:
            return False
        unrelated = [part for part in parts if not self._said[part] & (self._topic | COMMONPLACE)]
        roles = stems(words(self.text)) & ROLES - self._topic
        return len(roles) > 1 or (len(unrelated) > 1 and 2 * len(unrelated) > len(parts))

    def _is_poor(self, part: str) -> bool:
        """Padding, or words that have no place in numerical work: one of a few, or many."""
        said, text = self._said[part], self._texts[part]
        unknown = {found for found in said - self._topic - FAMILIAR if len(found) > 3}
        strange = stems(w for w in words(text) if stem(w) in unknown and not _is_familiar(w))
        if GRAMMAR.isdisjoint(set(words(text)) - {"the", "a", "an"}):
            return said <= PRAISE or 3 * len(strange) >= len(said)
        return said <= PRAISE or 2 * len(strange) >= max(len(said), 3)

    def is_repetition(self) -> bool:
        """The summary under a parameter, one text under them all, or each name under itself."""
        named = [part for part in self.details if part != RESULT and part not in self._grouped]
        texts = [words(self._texts[part].rpartition("\n")[2]) for part in named]
        if words(self._texts[SUMMARY]) in filter(None, texts):
            return True
        if not named or len(named) < len(self._subject.parameters):
            return False
        is_pasted = len(named) > 1 and all(text == texts[0] for text in texts)
        return is_pasted or all(self._said[part] <= stems(name_parts(part)) for part in named)

    def is_misplaced(self, part: str) -> bool:
        """Unlike the reference's description, and like that of something else."""
        if part == RESULT or part not in self._meanings or self._fits(part):
            return False
        return bool(self._said[part] & ROLES - self._topic) or any(
            self._said[part] & stems(self._subject.meanings[other]) and not self._fits(other)
            for other in self.details
            if other in self._meanings and other not in (part, RESULT)
        )

    def _fits(self, part: str) -> bool:
        counts = {"count"} if "number of" in self._texts[part].lower() else set()
        return bool((self._said[part] | counts) & (self._meanings[part] | stems(name_parts(part))))

    def is_keywords(self) -> bool:
        """Long runs of words, with none of the small ones that make a sentence."""
        runs = [len(run.split()) for run in _RUN.findall(self.text)]
        small = sum(len(word) > 1 and word in GRAMMAR for word in words(self.text))
        return sum(length for length in runs if length > 4) > 7 + 20 * small
