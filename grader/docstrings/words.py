"""Which words of a docstring say something."""

import re
from collections.abc import Collection
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


GRAMMAR = _words(
    """a about according all also an and any are as at based be been both but by called can depends
    depending do does each for from get gets given gives has have here i if in into is it its later
    may me must my no not of on one only or our respectively should so some such take takes taking
    than that the their them then there these they this those to two use used uses using via we what
    when where which whose will with you your"""
)
TYPES = _words(
    """any array array_like arraylike bool boolean callable complex dict double dtype float
    floating int integer integers like list ndarray non nonnegative negative none np num number
    numbers numeric numpy optional point positive real scalar str string tuple type whole"""
)
_EMPTY = _words(
    """answer anything argument arguments args code describe described description doc docstring
    documentation everything fill first function goes input inputs insert job need needed needs
    nothing output outputs param parameter parameters params passed question required result results
    return returned returns rtype second see something stuff summary text thing things value
    values variable variables whatever work works write"""
)
_FILLER = _words(
    """abc abcd bar baz bla blabla blah blahblah dummy dunno filler fixme foo foobar hello idk lol
    placeholder tba tbc tbd todo xx xyz yada
    ad adipiscing aliqua aliquip amet anim aute cillum commodo consectetur consequat culpa cupidatat
    deserunt dolor dolore duis ea eiusmod elit enim esse eu excepteur exercitation fugiat incididunt
    ipsum irure labore laboris laborum lorem magna minim mollit nisi nostrud nulla occaecat officia
    pariatur proident quis reprehenderit sed sint sit sunt tempor ullamco ut velit veniam
    voluptate"""
)
_NOISE = re.compile(r"asd|sdf|dfg|fgh|ghj|hjk|jkl|qwe|zxc|xcv|uiop|([a-z])\1\1|^(..+)\2+$")
_NO_VOWELS = re.compile(r"[b-df-hj-np-tv-xz]{5,}$")
_FOREIGN = _words(
    """anzahl avec das del della der des du een el est et für het la las le les los número nombre
    numero para pour que una und une van von"""
)
# Chinese and Japanese have no spaces: take two characters for a word.
_WORD = re.compile(r"[a-zà-öø-ÿĀ-ɏ]+(?:_[a-z]+)*|[\u3040-\u9fff]{1,2}|[^\W\d_\u3040-\u9fff]+")
_OTHER_SCRIPT = re.compile(r"[\u0400-\u1cff\u3040-\u9fff\uac00-\ud7af]|[α-ωά-ώ]{5}")
_NAME_PART = re.compile(r"[A-Z]{2,}|[A-Z]?[a-z]+|[A-Z]|\d+d?")


def words(text: str) -> list[str]:
    return _WORD.findall(text.lower())


@lru_cache(maxsize=4096)
def _weight(word: str) -> int:
    """1 for a word that says something, -1 for filler, and 0 for the rest."""
    if len(word) < 2 or word in GRAMMAR or word in TYPES or word in _EMPTY:
        return 0
    return -1 if word in _FILLER or _NOISE.search(word) or _NO_VOWELS.match(word) else 1


def content(text: str, names: Collection[str] = ()) -> set[str]:
    """The words that say something, ``names`` aside. None do in a text that is mostly filler."""
    found = words(text)
    distinct = set(found)
    real = {word for word in distinct if _weight(word) > 0 and word not in names}
    if sum(_weight(word) < 0 for word in distinct) >= len(real):
        return set()
    if len(real) <= 3 and sum(word in real for word in found) >= 3 * len(real):
        return set()  # The same few words over and over.
    return real


def stems(found: Collection[str]) -> set[str]:
    """So that "assembles" meets "assembly", and "matrices" meets "matrix"."""
    return {word.removesuffix("s")[:5] for word in found}


def is_foreign(text: str) -> bool:
    if not text.isascii() and len(_OTHER_SCRIPT.findall(text)) > 1:
        return True
    return len(_FOREIGN.intersection(text.lower().split())) > 1


def name_parts(function: str) -> list[str]:
    """``assemble``, ``fem`` and ``matrix`` for ``AssembleFEMmatrix``."""
    return [part.lower() for part in _NAME_PART.findall(function)]
