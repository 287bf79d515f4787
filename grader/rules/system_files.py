"""Marking a linear system that is handed in as text files."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import islice
from typing import Any, ClassVar

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message, joined
from ..model.values import dense
from .base import Judge, Observation, Verdict
from .system_parts import Part, in_words, stored

MOST_READ = 8
"""Files tried for one part in one place. Each can take a second to read."""

_TEXT_SUFFIX = re.compile(r"(\.(txt|csv|tsv|dat))+$", re.IGNORECASE)
_HOLDS_TEXT = re.compile(rf"\.(zip|rar|7z)$|{_TEXT_SUFFIX.pattern}", re.IGNORECASE)


class _Naming(IntEnum):
    """How a file's name compares with a part's, the best first."""

    CALLED = 0
    """The part's name is one of its words, as in final_A.txt."""
    SIMILAR = 1
    """It starts or ends one of its words, as in Afinal.txt."""
    OTHER = 2
    NOT_TEXT = 3


@dataclass(frozen=True)
class SystemFiles(Judge):
    r"""A matrix and a vector as dense text, in an archive or folder called ``name``.

    Each earns half the marks. The reference gives ``(A, b)``, or ``(A, b, removed)`` where
    students hand in the system without the rows and columns ``removed``.

    >>> judge = grader.SystemFiles("plate")
    >>> files = {"plate.zip/A.txt": b"2 1\n1 2", "plate.zip/b.txt": b"3\n5"}
    >>> judge.judge(files, judge.expect(([[2, 1], [1, 2]], [3, 4]))).share  # b is wrong
    0.5
    """

    observes: ClassVar[Observation] = "files"

    name: str
    matrix: str | Sequence[str] = "A"
    """The file's name without its ending, or a list of names that starts with the brief's."""
    vector: str | Sequence[str] = "b"
    tolerance: float = 2e-3
    """On every entry, as a share of the largest one."""
    removal_hint: str = ""
    """For a student whose file still has the rows ``removed``."""
    size_advice: str = ""
    """For staff, where a file has any other wrong size."""
    close_advice: str = ""
    """For staff, where a file is only a little outside the tolerance."""
    others: Sequence[str] | None = None
    """The names of the scheme's other systems. Planning fills them in."""

    def __post_init__(self) -> None:
        if not all(names and all(map(_letters, names)) for names in ([self.name], *self._names)):
            raise SchemeError(
                "In SystemFiles, the name, matrix= and vector= must each contain a letter or a "
                "digit."
            )

    @property
    def _names(self) -> list[Sequence[str]]:
        return [[n] if isinstance(n, str) else n for n in (self.matrix, self.vector)]

    def expect(self, reference: Any) -> Any:
        A, b, *removed = reference
        A, b = np.asarray(dense(A)), np.ravel(b)
        kept = np.setdiff1d(np.arange(len(b)), removed)
        return {
            "size": len(b),
            "kept": kept,
            "matrix": stored(A[np.ix_(kept, kept)]),
            "vector": stored(b[kept]),
        }

    def among(self, judges: Sequence[Judge]) -> Judge:
        names = {judge.name for judge in judges if isinstance(judge, SystemFiles)}
        return replace(self, others=sorted(names - {self.name}))

    def imitate(self, expected: Any) -> dict[str, bytes]:
        files = {}
        for names, part in zip(self._names, self._parts(expected), strict=True):
            np.savetxt(text := io.BytesIO(), part.dense(), fmt="%.15g")
            files[f"{self.name}.zip/{names[0]}.txt"] = text.getvalue()
        return files

    def judge(self, got: Any, expected: Any) -> Verdict:
        files = got if isinstance(got, Mapping) else {}
        parts = list(zip(self._parts(expected), self._names, self._names[::-1], strict=True))
        found = [self._find(files, *part) for part in parts]
        unused = set(map(str, files)).difference(*found)
        verdicts = [
            _best(candidates, names[0]) if candidates else self._missing(unused, part, names[0])
            for candidates, (part, names, _) in zip(found, parts, strict=True)
        ]
        return Verdict(
            sum(verdict.share for verdict in verdicts) / 2,
            " ".join(verdict.reason for verdict in verdicts),
            joined(*(verdict.doubt for verdict in verdicts)),
        )

    def unopened(self, files: Iterable[str], archives: Sequence[str]) -> list[str]:
        inside = list(filter(self._is_inside, files))
        has_both = all(
            any(self._naming(path, names) <= _Naming.SIMILAR for path in inside)
            for names in self._names
        )
        return list(filter(self._is_inside, archives)) or ([] if has_both else list(archives))

    def _parts(self, expected: Any) -> list[Part]:
        words = self.removal_hint, self.size_advice, self.close_advice
        return [Part(ndim, expected, self.tolerance, *words) for ndim in (2, 1)]

    def _find(
        self, files: Mapping[str, bytes], part: Part, names: Sequence[str], others: Sequence[str]
    ) -> dict[str, Verdict]:
        """The files that could be this part, in the system's own archive or else anywhere."""
        naming = {path: self._naming(path, names) for path in sorted(map(str, files))}
        paths = [
            path
            for path in sorted(naming, key=naming.__getitem__)
            if naming[path] is _Naming.CALLED or self._naming(path, others) is not _Naming.CALLED
        ]
        inside = {path: naming[path] for path in paths if self._is_inside(path)}
        found = self._try(files, inside, part, is_inside=True)
        if any(naming[path] is _Naming.CALLED or found[path].share for path in found):
            return found
        outside = {path: naming[path] for path in paths if path not in inside}
        return found | self._try(files, outside, part, is_inside=False)

    def _try(
        self, files: Mapping[str, bytes], paths: dict[str, _Naming], part: Part, *, is_inside: bool
    ) -> dict[str, Verdict]:
        """A file that has the part's name, in its place, counts whatever it holds.

        Any other needs the part's size. If its name is unlike the part's, it must also earn more
        than those with a like name, since it may be the solution or some other result.
        """
        # Elsewhere, a file with no rows removed may belong to another system.
        shapes = {part.shape, part.full_shape} if is_inside else {part.shape}
        found: dict[str, Verdict] = {}
        misfits: dict[str, Verdict] = {}
        to_beat = -1.0
        for path, naming in islice(paths.items(), MOST_READ):
            if naming >= _Naming.OTHER and to_beat == 1:
                break
            shape, verdict = part.judge(files, path)
            if not is_inside or naming >= _Naming.OTHER:
                words = f"{path} was assumed to be a part of {self.name}, because of its size."
                verdict = _doubted(verdict, Message("taken-by-size", words, file=path))
            if shape in shapes or (is_inside and naming is _Naming.CALLED):
                if naming < _Naming.OTHER:
                    found[path], to_beat = verdict, max(to_beat, verdict.share)
                elif verdict.share > to_beat:
                    found[path] = verdict
            elif is_inside and naming is _Naming.SIMILAR:
                misfits[path] = verdict
            elif not is_inside and not self._is_of_another(path):
                # Its name, or else its form, suggests this part.
                has_form = len(shape) == part.ndim and len(set(shape)) == 1 and shape[0] > 1
                if has_form or (naming is _Naming.CALLED and shape):
                    part.strays[path] = shape
        if not any(verdict.share == 1 for verdict in found.values()):
            found |= misfits
        if is_inside and sum(naming < _Naming.NOT_TEXT for naming in paths.values()) > MOST_READ:
            many = Message("many-files", f"{self.name} holds too many files to try them all.")
            return {path: _doubted(verdict, many) for path, verdict in found.items()}
        return found

    def _missing(self, unused: set[str], part: Part, stem: str) -> Verdict:
        reason, doubt = f"{stem}.txt was not found in {self.name}.zip.", None
        if (stray := next((path for path in part.strays if path in unused), None)) is not None:
            needed, has = (in_words(shape) for shape in (part.shape, part.strays[stray]))
            reason += f" It needs {needed} entries, and {stray} has {has}."
            doubt = part.size_doubt
        # The system's name on a file such as NAME.mat shows only what it was computed from.
        others = [
            path
            for path in sorted(unused)
            if self._is_inside(path if _HOLDS_TEXT.search(path) else path.rpartition("/")[0])
        ][:4]
        words = f"The system may be in {', '.join(others)}."
        elsewhere = Message("maybe-elsewhere", words, files=others) if others else None
        return Verdict(0, reason, joined(elsewhere, doubt))

    def _is_of_another(self, path: str) -> bool:
        """Where the other systems are not known, a longer name than this one's suggests one."""
        if self.others is None:
            return re.search(f"(?i){_letters(self.name)}[a-z]", path) is not None
        return any(replace(self, name=name)._is_inside(path) for name in self.others)

    def _is_inside(self, path: str) -> bool:
        """Whether the path has the system's name, and not only a longer one that starts with it."""
        return re.search(rf"(?i){_letters(self.name)}(?![a-z])", path) is not None

    def _naming(self, path: str, names: Sequence[str]) -> _Naming:
        stem = _TEXT_SUFFIX.sub("", path.rpartition("/")[2])
        stem = re.sub(rf"(?i){_letters(self.name)}(?![a-z])", " ", stem)
        if "." in stem:
            return _Naming.NOT_TEXT
        name = f"(?:{'|'.join(map(_letters, names))})"
        if re.search(rf"(?i)(?<![a-z]){name}(?![a-z])", stem):
            return _Naming.CALLED
        is_similar = re.search(rf"(?i)(?<![a-z]){name}|{name}(?![a-z])", stem)
        return _Naming.SIMILAR if is_similar else _Naming.OTHER


def _letters(name: str) -> str:
    """A pattern for the name with any separators."""
    return "[ _-]?".join(re.findall(r"[^\W_]", name))


def _doubted(verdict: Verdict, doubt: Message) -> Verdict:
    """Right values need no person."""
    return verdict if verdict.share == 1 else replace(verdict, doubt=joined(doubt, verdict.doubt))


def _best(candidates: dict[str, Verdict], stem: str) -> Verdict:
    best = max(candidates.values(), key=lambda verdict: verdict.share)
    if all(verdict.share == best.share for verdict in candidates.values()):
        return best
    words = f"Several files could be {stem}.txt, and the best counted: {', '.join(candidates)}."
    doubt = Message("several-data-files", words, files=list(candidates))
    return replace(best, doubt=joined(doubt, best.doubt))
