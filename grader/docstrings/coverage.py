"""Whether a docstring has each of its parts: a summary, every parameter and the result."""

import re
from enum import Enum

from .layout import Layout
from .shapes import has_shape
from .subject import RESULT, SUMMARY, Subject
from .words import GRAMMAR, THINGS, TYPES, content, is_filler, word_set, words

GAP = "…"
"""Stands where a template's placeholder was."""

_RETURN = re.compile(
    r"\b(?:return(?:s|ed|ing)?|output(?:s|ting)?|results?|yields?|gives?|giving|produces?"
    r"|(?:comes?|gets?|hands?(?: it)?|sends?) back)\b",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"\w+|[=]")
FORMULA = re.compile(r"[\w)'′] ?(?:[=/*^+]|\*\*) ?[-\w(]")
_REAL_PARAMETER = re.compile(
    r"\b(?:real|scalar)(?:[- ]valued)? parameter|parameter in [Rℝ]\b", re.I
)
_THIS_FUNCTION = re.compile(r"(?:by|for|from|in|of|to) th(?:e|is) function")
_REFERS = re.compile(r"\s*(?:it|this|the result)\b")
_ACTION = re.compile(r"(?:assembl|build|calculat|comput|construct|creat|generat|mak)(?:e?s?|ing)$")
_LEADS_UP = word_set("and at for from given in into on or over take takes taking to using with")
_LEADS_ON = word_set("and as at for from into on or over to using with")
_DEFINES = word_set("is are be being denotes gives sets which")
_ECHO = word_set("the a an is parameter variable argument value output result of")
_OF_INPUTS = word_set(
    "argument arguments given Given input inputs parameter parameters takes Takes"
)


class Said(Enum):
    YES = "yes"
    PERHAPS = "perhaps"
    NO = "no"


def coverage(layout: Layout, subject: Subject) -> dict[str, Said]:
    said = {SUMMARY: _summary(layout, subject)}
    said |= {name: _parameter(layout, subject, name) for name in subject.parameters}
    return said | ({RESULT: _result(layout, subject)} if subject.has_result else {})


def _summary(layout: Layout, subject: Subject) -> Said:
    prose = layout.prose
    if content(prose, subject.unsaid) or FORMULA.search(prose):
        return Said.YES
    return (
        Said.PERHAPS if len(set(words(prose)) - GRAMMAR) > 3 and not is_filler(prose) else Said.NO
    )


def _description(text: str, subject: Subject, names: tuple[str, ...]) -> Said:
    """Of a parameter or a result, given the text of its entry."""
    first, _, rest = text.partition("\n")
    meaning = rest if set(words(first)) <= TYPES | {"or", "of"} else text
    if is_filler(meaning):
        return Said.NO
    if content(text, subject.unsaid) or has_shape(text) or FORMULA.search(text):
        return Said.YES
    if _REAL_PARAMETER.search(text):
        return Said.YES
    found = set(words(meaning))
    things = THINGS.intersection(words(_THIS_FUNCTION.sub("", meaning)))
    if things and found - TYPES:  # "Input function."
        return Said.YES
    own = {word for name in names for word in words(name)}
    if GAP in text or all(w in _ECHO or w in TYPES or w in own or len(w) < 2 for w in found):
        return Said.NO
    # Where there is nothing to tell apart, "The input" is all that can be said.
    is_data = len(subject.parameters) == 1 or not THINGS.isdisjoint(words(first.replace("_", " ")))
    return Said.YES if is_data and found & {"input", "inputs", "values"} else Said.PERHAPS


def _parameter(layout: Layout, subject: Subject, parameter: str) -> Said:
    aliases = subject.aliases[parameter]
    listed = layout.name_for(aliases)
    said = Said.NO
    if listed is not None:
        said = _description(layout.entries[listed], subject, aliases)
        if said is Said.YES or GAP in layout.entries[listed]:
            return said
    sentences = [s for s in layout.sentences if any(name in s for name in aliases)]
    if any(_explains(s, name, subject) for s in sentences for name in aliases):
        return Said.YES
    if listed is not None:
        return said
    if not layout.entries and any(_in_formula(s, name) for s in sentences for name in aliases):
        return Said.YES
    is_renamed = _has_stray_entry(layout, subject)
    # Prose may speak of "the second argument", and a list may be in a form that we cannot read.
    is_unread = content(layout.loose) and not set(aliases).isdisjoint(_TOKEN.findall(layout.loose))
    return Said.PERHAPS if is_renamed or is_unread or _is_free_prose(layout, subject) else Said.NO


def _has_stray_entry(layout: Layout, subject: Subject) -> bool:
    """One under a name that no parameter has, which may describe what seems to be missing."""
    claimed = {layout.name_for(names) for names in subject.aliases.values()}
    return any(content(text) for name, text in layout.entries.items() if name not in claimed)


def _is_free_prose(layout: Layout, subject: Subject) -> bool:
    """Whether it is more than a summary, and so may explain things in ways that we miss."""
    text = f"{layout.prose} {layout.loose}"
    tokens = set(_TOKEN.findall(text))
    speaks_of_inputs = not tokens.isdisjoint(subject.names | _OF_INPUTS)
    return not layout.entries and len(content(text)) >= (5 if speaks_of_inputs else 14)


def _explains(sentence: str, name: str, subject: Subject) -> bool:
    """Whether a telling word goes with the name: "degree N", "N elements", "N is the size"."""
    tokens = _TOKEN.findall(sentence)
    for at in (at for at, token in enumerate(tokens) if token == name):
        before = [word.lower() for word in tokens[max(at - 4, 0) : at]]
        after = [word.lower() for word in tokens[at + 1 : at + 14]]
        if _REAL_PARAMETER.search(" ".join([*before, name, *after[:4]])):
            return True
        if after[:1] == ["and"] and after[2:3] == ["are"]:
            del after[:2]  # "N and c are the size and the coefficient"
        is_defined = not _DEFINES.isdisjoint(after[:3]) or after[:1] in (["the"], ["a"], ["an"])
        for neighbours, ends in (
            (before[::-1], _LEADS_UP),
            (after, {"and"} if is_defined else _LEADS_ON),
        ):
            for word in neighbours:
                if word in ends or _ACTION.match(word) or word.startswith("return"):
                    break
                if word == "function" or (len(word) > 2 and content(word, subject.unsaid)):
                    return True
    return False


def _in_formula(sentence: str, name: str) -> bool:
    """Whether it is a term of an equation, as c is in u' + cu = f, or the size in a shape."""
    name = re.escape(name)
    term = rf"[-+−=][ (]*{name}(?:\b|[a-z]\b)|\b{name}[ ]?[*·/]"
    size = rf"\b{name}(?:[ ]?[-−+][ ]?\d\)?)?[ ]?(?:[x×,]|-?by-?|\\times)[ ]?\(?{name}\b"
    return bool(re.search(size, sentence) or ("=" in sentence and re.search(term, sentence)))


def _result(layout: Layout, subject: Subject) -> Said:
    listed = {_description(text, subject, ()) for text in layout.results}
    if Said.YES in listed:
        return Said.YES
    if any(GAP in text for text in layout.results):
        return Said.NO
    telling = content(layout.prose, subject.unsaid)
    for sentence in layout.sentences:
        if verb := _RETURN.search(sentence):
            rest = sentence[verb.end() :]
            if content(rest, subject.unsaid) or has_shape(rest):
                return Said.YES
            # "Builds the stiffness matrix and returns it", or "The matrix is returned".
            refers = verb[0].lower() == "returned" or _REFERS.match(rest)
            if refers and telling:
                return Said.YES
    if layout.results:
        return Said.PERHAPS if Said.PERHAPS in listed else Said.NO
    if layout.entries:
        is_unread = _RETURN.search(layout.loose) or _has_stray_entry(layout, subject)
        return Said.PERHAPS if is_unread else Said.NO
    # "Assembles the N x N matrix as an array" says what comes back, if nothing else is listed.
    if len(telling) > 1 and (has_shape(layout.prose) or "array" in layout.prose):
        return Said.YES
    return Said.PERHAPS if _is_free_prose(layout, subject) else Said.NO


def result_in_prose(layout: Layout) -> str:
    """What follows the first "returns" of the prose."""
    verb = _RETURN.search(layout.prose)
    return (
        re.split(r"[.;](?:\s|$)", layout.prose[verb.end() :])[0].replace("\n", " ") if verb else ""
    )
