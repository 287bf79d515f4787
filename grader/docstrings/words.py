"""Which words of a docstring say something."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


GRAMMAR = word_set(
    """a about according after all also an and another any are as at based be been being both but by
    called can could depends depending do does each for from get gets given gives has have here i if
    in into is it its later may me must my no not of on one only or our respectively should so some
    such take takes taking than that the their them then there these they this those to two use used
    uses using very via was we what when where which whose will with would you your"""
)
THINGS = word_set("array arrays callable dict dictionary function list ndarray string tuple")
"""Types that are also what a thing is: "Input function" says something, and "Input float" not."""
TYPES = THINGS | word_set(
    """array_like arraylike bool boolean complex double dtype float floating floats int integer
    integers ints like non nonnegative negative none np num number numbers numeric numpy optional
    positive real scalar str type whole"""
)
_EMPTY = word_set(
    """answer anything argument arguments code describe described description doc docstring
    documentation everything fill first goes input inputs insert job need needed needs nothing
    output outputs param parameter parameters params passed required result results return returned
    returns rtype second see something stuff summary text thing things third value values variable
    variables whatever work works write
    above assignment below brief coursework exercise explanatory handout lecture lectures notes
    obvious question same self sheet slides task"""
)
_FILLER = word_set(
    """abc abcd baz bla blabla blah blahblah dummy dunno filler fixme foo foobar hello idk lol
    placeholder tba tbc tbd todo yada
    ad adipiscing aliqua aliquip amet anim aute cillum commodo consectetur consequat culpa cupidatat
    deserunt dolor dolore duis ea eiusmod elit enim esse eu excepteur exercitation fugiat incididunt
    ipsum irure labore laboris laborum lorem magna minim mollit nisi nostrud nulla occaecat officia
    pariatur proident quis reprehenderit sed sint sit sunt tempor ullamco velit veniam voluptate"""
)
_NOISE = re.compile(r"asd|sdf|dfg|fgh|ghj|hjk|jkl|qwe|zxc|xcv|uiop|^([a-z])\1\1+$|^(..+)\2+$")
_FOREIGN = word_set(
    """anzahl avec das del della der des du een el est et für het la las le les los número nombre
    numero para pour que una und une van von"""
)
# Chinese and Japanese have no spaces: take two characters for a word.
_WORD = re.compile(r"[a-zà-öø-ÿĀ-ɏ]+(?:_[a-z]+)*|[\u3040-\u9fff]{1,2}|[^\W\d_\u3040-\u9fff]+")
_OTHER_SCRIPT = re.compile(r"[\u0400-\u1cff\u3040-\u9fff\uac00-\ud7af]|[α-ωά-ώ]{5}")
_NAME_PART = re.compile(r"[A-Z]{2,}|[A-Z]?[a-z]+|[A-Z]|\d+d?")
_ENDING = re.compile(r"(?<=...)(?:ices|ies|ing|ed|es|ly|[ie]x|(?<!s)s|e|y)$")


def words(text: str) -> list[str]:
    return _WORD.findall(text.lower())


@lru_cache(maxsize=4096)
def _weight(word: str) -> int:
    """1 for a word that says something, -1 for filler, and 0 for the rest."""
    is_shape = len(word) == 3 and word[1] == "x" and word != "exp"  # As in "mxn".
    if len(word) < 2 or is_shape or word in GRAMMAR or word in TYPES or word in _EMPTY:
        return 0
    return -1 if word in _FILLER or _NOISE.search(word[:40]) else 1


def content(text: str, names: Collection[str] = ()) -> set[str]:
    """The words that say something, ``names`` aside. None do in filler."""
    return set() if is_filler(text) else {w for w in words(text) if _weight(w) > 0} - set(names)


def is_filler(text: str) -> bool:
    """Mostly nonsense, or one word over and over."""
    found = words(text)
    weights = [_weight(word) for word in set(found)]
    is_chant = len(found) > 2 and len(weights) == 1 and len(found[0]) > 2
    return is_chant or weights.count(-1) >= max(weights.count(1), 1)


@lru_cache(maxsize=4096)
def stem(word: str) -> str:
    """So that "assembles" meets "assembly", and "matrices" meets "matrix"."""
    return _ENDING.sub("", word)[:6]


def stems(found: Iterable[str]) -> set[str]:
    return set(map(stem, found))


@lru_cache(maxsize=4096)
def respelt(word: str, known: frozenset[str]) -> str:
    """The known word that this one seems to misspell or abbreviate, or else itself."""
    if word in known or not 3 < len(word) < 20:
        return word
    alike = sorted(other for other in known if other[0] == word[0])
    longer = [other for other in alike if other.startswith(word)]
    near = [other for other in alike if abs(len(other) - len(word)) < 2]
    return next(iter(longer or get_close_matches(word, near, 1, 0.8)), word)


def is_foreign(text: str) -> bool:
    if not text.isascii() and len(_OTHER_SCRIPT.findall(text)) > 1:
        return True
    found = text.lower().split()
    english = sum(word in GRAMMAR for word in found if len(word) > 1)
    return len(_FOREIGN.intersection(found)) > 1 and sum(w in _FOREIGN for w in found) > english / 2


@lru_cache(maxsize=4096)
def name_parts(function: str) -> tuple[str, ...]:
    """``assemble``, ``fem`` and ``matrix`` for ``AssembleFEMmatrix``."""
    return tuple(part.lower() for part in _NAME_PART.findall(function))
