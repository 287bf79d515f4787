"""Marking a docstring: a summary, every parameter and the return value, in any common style."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from ..model.messages import Message
from ..rules.base import Verdict
from .copies import find_copy
from .layout import Layout, read_layout
from .words import GRAMMAR, TYPES, content, is_foreign, name_parts, stems, words

_SUMMARY, _PARAMETERS, _RETURNS = 0.25, 0.5, 0.25
_PLACEHOLDER_COST = 0.25
_LONGEST = 10_000

# "DESCRIPTION:" and an underlined DESCRIPTION are headings of the student's own.
_PLACEHOLDER = re.compile(
    r"TYPE\b(?<!\wTYPE)(?![ ]*:[ ]*(?!DESCRIPTION)\w)|DESCRIPTION\b(?![ ]*:\s*\w|\s*[-=]{3})"
    r"|_(?:summary|type|description)_|\[(?:summary|type|description)\]"
)
_SHAPE = re.compile(r"[\w)][ ]?(?:[x×*]|-?by-?|\\times)[ ]?[(A-Z\d]|[(\[][\w +−-]+,[\w +−-]*[)\]]")
_RETURN = re.compile(
    r"\b(?:return(?:s|ed|ing)?|output(?:s|ting)?|results?|yields?|gives?|giving|produces?)\b", re.I
)
_SENTENCE_END = re.compile(r"[.;!?](?:\s|$)|\n\n")
_TOKEN = re.compile(r"\w+|[,.;=]")
_VERBS = frozenset({"is", "are", "be", "denotes", "gives", "sets"})
_LINKS = _VERBS | {"the", "a", "an", "of", "as", "="}
_ACTION = re.compile(r"(?:assembl|build|calculat|comput|construct|creat|generat|mak)(?:e?s?|ing)$")
_REAL_PARAMETER = re.compile(
    r"\b(?:real|scalar)(?:[- ]valued)? parameter|parameter in [Rℝ]\b", re.I
)
_RECIPROCAL = re.compile(r"\b1 ?/ ?[^\W\d]")


def judge_docstring(
    doc: str | None,
    *,
    function: str,
    parameters: Sequence[str],
    brief_parameters: Sequence[str],
    topic: Collection[str],
    others: Mapping[str, str],
    starter: str | None,
) -> Verdict:
    """Judge what ``help(function)`` shows.

    ``parameters`` are the student's names for ``brief_parameters``, and either name counts.
    ``topic`` holds the lower-case words that a docstring of this function is likely to use.
    ``others`` maps the student's other functions to their docstrings.
    """
    doc = (doc or "").strip()[:_LONGEST]
    if not doc:
        return Verdict(0, f"help({function}) shows no docstring. Put one just below the def line.")
    if starter and _adds_nothing(doc, starter):
        return Verdict(0, "The docstring is still the starter's template.")
    aliases = [
        (*parameters[index : index + 1], name) for index, name in enumerate(brief_parameters)
    ]
    names = {name.lower() for pair in aliases for name in pair}
    left = sorted(set(_PLACEHOLDER.findall(doc)))
    layout = read_layout(_PLACEHOLDER.sub("...", doc) if left else doc, names)
    unsaid = {function.lower(), *(name for name in names if name not in topic)}

    summary = content(layout.prose, unsaid)
    has_summary = len(summary) > 1 or bool(summary and "=" in layout.prose)
    described = _described(layout, aliases, unsaid)
    lacking = [pair[0] for pair, found in zip(aliases, described, strict=True) if not found]
    has_returns = _describes_result(layout, unsaid)
    share = _SUMMARY * has_summary + _RETURNS * has_returns
    share = share + _PARAMETERS * sum(described) / len(aliases) if aliases else 2 * share
    if left:
        share = max(share - _PLACEHOLDER_COST, share / 2)
    reason = _reason(has_summary, lacking, has_returns, left)

    if is_foreign(doc):
        return Verdict(share, reason, _doubt("foreign", "does not seem to be in English"))
    if not share:
        return Verdict(0, reason)
    expected = _topic_stems(function, frozenset(topic))
    listed = {name.lower() for name in layout.entries}
    copy = find_copy(doc, function, others, expected, fits=not lacking and listed <= names)
    if copy and copy.is_theirs:
        reason = f"The docstring describes {copy.of}, whose text it repeats, not {function}."
        if copy.is_whole:
            return Verdict(0, reason)
        return Verdict(share / 2, reason, _doubt("copied", f"is partly {copy.of}'s"))
    details = content(" ".join([*layout.entries.values(), layout.returns or ""]), unsaid)
    doubt = None
    if copy:
        doubt = _doubt("copied", f"is the same as {copy.of}'s, or nearly")
    elif expected.isdisjoint(stems(content(doc, unsaid))):
        reason = f"The docstring does not seem to be about what {function} does."
        return Verdict(0, reason, _doubt("off-topic", "uses no word of the question's"))
    elif has_summary and expected.isdisjoint(stems(summary)):
        doubt = _doubt("off-topic", "uses no word of the question's in its summary")
    elif len(details) > 2 and expected.isdisjoint(stems(details)):
        doubt = _doubt("off-topic", "uses no word of the question's in its descriptions")
    elif len(summary) > 5 and all(word.isalpha() and word not in GRAMMAR for word in doc.split()):
        doubt = _doubt("keywords", "may be only a string of keywords")
    elif share < 1 and not layout.entries and not left and len(summary) >= 10:
        doubt = _doubt("prose", "is prose that may say in other words what seems to be missing")
    return Verdict(share, reason, doubt)


def _doubt(code: str, what: str) -> Message:
    return Message(f"docstring-{code}", f"The docstring {what}.", "Read it.")


def _adds_nothing(doc: str, starter: str) -> bool:
    return len(doc) < 2 * len(starter) + 20 and set(words(starter)).issuperset(words(doc))


@lru_cache(maxsize=64)
def _topic_stems(function: str, topic: frozenset[str]) -> set[str]:
    return stems([word for text in (*topic, *name_parts(function)) for word in content(text)])


def _described(layout: Layout, aliases: list[tuple[str, ...]], unsaid: set[str]) -> list[bool]:
    texts = [_entry(layout, pair) for pair in aliases]
    said = [content(text or "", unsaid) for text in texts]
    found = []
    for pair, text, meaning in zip(aliases, texts, said, strict=True):
        # One text pasted under every name describes none of them.
        pasted = sum(other == text for other in texts) > 1 and not _names(text or "", pair)
        telling = meaning or _RECIPROCAL.search(text or "")
        if (telling and not pasted) or _REAL_PARAMETER.search(text or ""):
            found.append(True)
        elif text is not None and "..." in text:  # Where a placeholder was.
            found.append(False)
        else:
            # Several parameters may share a line, or a paragraph of the list.
            prose = ". ".join([layout.prose, layout.loose, *layout.entries.values()])
            found.append(
                any(_in_prose(prose, name, unsaid) for name in set(pair))
                or (not layout.entries and any(_in_formula(prose, name) for name in pair))
            )
    return found


def _entry(layout: Layout, pair: tuple[str, ...]) -> str | None:
    for spellings in (pair, [name.swapcase() for name in pair], [name.lower() for name in pair]):
        if texts := [layout.entries[name] for name in spellings if name in layout.entries]:
            return texts[0].strip()
    return None


def _names(text: str, pair: tuple[str, ...]) -> bool:
    return not set(pair).isdisjoint(_TOKEN.findall(text))


def _in_prose(prose: str, name: str, unsaid: set[str]) -> bool:
    """Whether a telling word goes with the name: "degree N", "N elements", "N is the size"."""
    tokens = _TOKEN.findall(prose)
    for at, token in enumerate(tokens):
        if token != name:
            continue
        before = [word.lower() for word in reversed(tokens[max(at - 3, 0) : at])]
        after = [word.lower() for word in tokens[at + 1 : at + 14]]
        if _REAL_PARAMETER.search(" ".join([*reversed(before), name, *after[:4]])):
            return True
        if before[:1] in ([","], ["is"]) and after[:1] in ([], [","], ["."], ["and"]):
            del before[0]  # "the number of elements, N, and"
        if after[:2] in ([",", "the"], [",", "a"], [",", "an"], [",", "which"]):
            after[:2] = ["is"]
        if before[:1] in (["parameter"], ["number"]) and after[:1] in (["in"], ["from"], ["that"]):
            del after[0]
        if after[:1] == ["and"] and after[2:3] == ["are"]:
            del after[:2]  # "N and c are the size and the coefficient"
        is_defined = not _VERBS.isdisjoint(after[:3])
        for neighbours, passed in (
            (before, ("value", "by")),
            (after, (GRAMMAR | TYPES | {"first"}) - {"and"} if is_defined else _LINKS | TYPES),
        ):
            # In a function called euler, "n Euler steps" still says what n is.
            telling = (w for w in neighbours if w not in passed and w != "parameter")
            word = next((w for w in telling if len(w) < 4 or w not in unsaid), "")
            if len(word) > 2 and content(word, unsaid) and not _ACTION.match(word):
                return True
    return False


def _in_formula(prose: str, name: str) -> bool:
    """Whether it is a term of an equation, as c is in u' + cu = f, or the size in a shape."""
    name = re.escape(name)
    term = rf"[-+−=][ (]*{name}(?:\b|[a-z]\b)|\b{name}[ ]?[*·/]"
    size = rf"\b{name}(?:[ ]?[-−+][ ]?\d\)?)?[ ]?(?:[x×,]|-?by-?|\\times)[ ]?\(?{name}\b"
    return bool(re.search(size, prose)) or any(
        "=" in sentence and re.search(term, sentence) for sentence in _SENTENCE_END.split(prose)
    )


def _describes_result(layout: Layout, unsaid: set[str]) -> bool:
    if layout.returns is not None:
        if content(layout.returns, unsaid) or _SHAPE.search(layout.returns):
            return True
        if "..." in layout.returns:
            return False
    sentences = _SENTENCE_END.split(
        ". ".join([layout.prose, layout.loose, *layout.entries.values()])
    )
    for sentence in sentences:
        if verb := _RETURN.search(sentence):
            rest = sentence[verb.end() :]
            if content(rest, unsaid) or _SHAPE.search(rest):
                return True
            # "Builds the stiffness matrix and returns it", or "The matrix is returned".
            refers = verb[0].lower() == "returned" or words(rest)[:1] in (["it"], ["this"])
            if refers and content(layout.prose, unsaid):
                return True
    # "Assembles the N x N matrix as an array" says what comes back, if nothing else is listed.
    is_exact = _SHAPE.search(layout.prose) or "array" in layout.prose
    return not layout.entries and bool(is_exact) and len(content(layout.prose, unsaid)) > 1


def _reason(has_summary: bool, lacking: list[str], has_returns: bool, left: list[str]) -> str:
    missing = [
        *([] if has_summary else ["what the function does (a summary)"]),
        *(f"what {name} means" for name in lacking),
        *([] if has_returns else ["what is returned"]),
    ]
    sentences = []
    if missing:
        listed = " or ".join(filter(None, [", ".join(missing[:-1]), missing[-1]]))
        sentences.append(f"The docstring does not say {listed}.")
    if left:
        sentences.append(f"Replace the template's {' and '.join(left)} with your own words.")
    return " ".join(sentences) or "The docstring has a summary, every parameter and the result."
