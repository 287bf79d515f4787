"""Marking a linear system that is handed in as text files."""

import io
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..model.values import is_sparse
from .base import Judge, Observation, Verdict
from .matrix_text import MatrixTextError, read_matrix

# Each file can take a second to read.
MOST_CANDIDATES = 6
# An error below this many tolerances may come from a coarse rule or from rounding.
NEAR = 20
UNREDUCED_SHARE = 0.5

_ARCHIVES = (".zip", ".rar", ".7z")
# How intake starts the reason for refusing an archive, or a file in one.
_REFUSED_ARCHIVE = re.compile(
    r".+?\.(zip|rar|7z|zst|tar|t?gz|tbz|t?bz2|t?xz)(/.+?)??(?= (is|was not|lies) )", re.IGNORECASE
)
_TEXT_SUFFIX = re.compile(r"(\.(txt|csv|tsv|dat))+$", re.IGNORECASE)
_EXTRA_WORD = r"(tilde|tilda|til|hat|reduced|red|sub|matrix|mat|vector|vec|rhs|final|copy|\d)*"


@dataclass(frozen=True)
class SystemFiles(Judge):
    """A matrix and a vector as dense text, in an archive or folder called ``name``.

    Each earns half the marks. The reference gives ``(A, b)``, or ``(A, b, removed)`` where
    students hand in the system without the rows and columns ``removed``.
    """

    observes: ClassVar[Observation] = "files"

    name: str
    matrix: str = "A"
    vector: str = "b"
    tolerance: float = 2e-3
    """On every entry, as a share of the largest one."""

    def expect(self, reference: Any) -> Any:
        A, b, *removed = reference
        A, b = A.toarray() if is_sparse(A) else np.asarray(A), np.ravel(b)
        kept = np.setdiff1d(np.arange(len(b)), removed)
        return {
            "size": len(b),
            "kept": kept,
            "matrix": _stored(A[np.ix_(kept, kept)]),
            "vector": _stored(b[kept]),
        }

    def imitate(self, expected: Any) -> dict[str, bytes]:
        files = {}
        for stem, part, axes in ((self.matrix, "matrix", 2), (self.vector, "vector", 1)):
            numbers = np.zeros((len(expected["kept"]),) * axes)
            numbers.flat[expected[part]["places"]] = expected[part]["values"]
            text = io.BytesIO()
            np.savetxt(text, numbers, fmt="%.15g")
            files[f"{self.name}.zip/{stem}.txt"] = text.getvalue()
        return files

    def judge(self, got: Any, expected: Any) -> Verdict:
        files = got if isinstance(got, Mapping) else {}
        verdicts = [
            self._best(files, stem, _Target(ndim, expected, self.tolerance))
            for stem, ndim in ((self.matrix, 2), (self.vector, 1))
        ]
        doubts = dict.fromkeys(verdict.doubt for verdict in verdicts if verdict.doubt)
        return Verdict(
            sum(verdict.share for verdict in verdicts) / 2,
            " ".join(verdict.reason for verdict in verdicts),
            doubt=" ".join(doubts) or None,
        )

    def unopened(self, files: Iterable[str], faults: Iterable[str]) -> list[str]:
        """The archives that may hold the system, among those that intake's ``faults`` refuse."""
        name = _name_pattern(self.name)
        refused = [match[0] for fault in faults if (match := _REFUSED_ARCHIVE.match(fault))]
        named = [path for path in files if name.search(path)]
        stems = self.matrix, self.vector
        found = all(any(_is_called(path, stem, name) for path in named) for stem in stems)
        return [path for path in refused if name.search(path)] or ([] if found else refused)

    def _best(self, files: Mapping[str, bytes], stem: str, target: "_Target") -> Verdict:
        """The verdict on the best file that could be this one."""
        name = _name_pattern(self.name)
        paths = sorted(path for path in files if _is_called(str(path), stem, name))
        named = [path for path in paths if name.search(path)]
        verdicts = []
        for path in (named or paths)[:MOST_CANDIDATES]:
            numbers = _read(files, path, target)
            if isinstance(numbers, str):
                if named:
                    problem = f"{path} cannot be read: {numbers}."
                    verdicts.append(Verdict(0, problem, doubt=problem))
            elif named:
                verdicts.append(target.compare(path, numbers))
            # A file that lies elsewhere may belong to another system, which its size shows.
            elif numbers.shape == target.shape:
                verdict = target.compare(path, numbers)
                guess = f"{path} was taken for {self.name}'s, by its size."
                verdicts.append(verdict if verdict.share == 1 else replace(verdict, doubt=guess))
        if not verdicts:
            return self._missing(files, stem)
        best = max(verdicts, key=lambda verdict: verdict.share)
        if len({verdict.share for verdict in verdicts}) > 1 or len(named) > MOST_CANDIDATES:
            listed = ", ".join((named or paths)[:MOST_CANDIDATES])
            return replace(
                best, doubt=f"Several files could be {stem}.txt, and the best counted: {listed}."
            )
        return best

    def _missing(self, files: Mapping[str, bytes], stem: str) -> Verdict:
        name = _name_pattern(self.name)
        others = [
            path
            for path in map(str, files)
            if name.search(path if path.lower().endswith(_ARCHIVES) else path.rpartition("/")[0])
            and not any(_is_called(path, known, name) for known in (self.matrix, self.vector))
        ]
        doubt = f"The system may be in {', '.join(sorted(others)[:4])}." if others else None
        return Verdict(0, f"{stem}.txt was not found in {self.name}.zip.", doubt=doubt)


def _name_pattern(name: str) -> re.Pattern[str]:
    """The name in any case and with any separators, but not a longer one that starts with it."""
    letters = "[ _-]?".join(re.findall(r"[^\W_]", name))
    return re.compile(rf"{letters}(?![a-z])", re.IGNORECASE)


def _is_called(path: str, stem: str, name: re.Pattern[str]) -> bool:
    """Whether the file is A.txt, A_tilde.txt, NAME_A.csv or the like."""
    file = name.sub("", _TEXT_SUFFIX.sub("", path.rpartition("/")[2]))
    pattern = _EXTRA_WORD + re.escape(re.sub(r"[\W_]", "", stem)) + _EXTRA_WORD
    return "." not in file and bool(
        re.fullmatch(pattern, re.sub(r"[\W_]", "", file), re.IGNORECASE)
    )


def _read(files: Mapping[str, bytes], path: str, target: "_Target") -> NDArray[Any] | str:
    """The numbers in a file, or why there are none."""
    vector = len(target.shape) == 1
    try:
        numbers = read_matrix(files[path], target.full_size * 3 // 2 + 100, vector=vector)
    except MatrixTextError as error:
        return str(error)
    except Exception as error:  # The file is unpacked only now, and archives fail in many ways.
        return f"it is damaged ({str(error).rstrip('.')})"
    # pandas writes the column numbers above the values.
    if len(numbers) == target.shape[0] + 1 and (numbers[0] == np.arange(numbers.shape[1])).all():
        numbers = numbers[1:]
    return numbers.ravel() if vector and 1 in numbers.shape else numbers


def _stored(array: NDArray[Any]) -> dict[str, NDArray[Any]]:
    places = np.flatnonzero(array)
    return {"places": places, "values": array.ravel()[places]}


def _size(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape))


class _Target:
    """The expected matrix or vector, held as its nonzero entries."""

    def __init__(self, ndim: int, expected: Any, tolerance: float) -> None:
        stored = expected["matrix" if ndim == 2 else "vector"]
        self.places, self.values = np.asarray(stored["places"], int), np.asarray(stored["values"])
        self.kept, self.full_size = np.asarray(expected["kept"], int), expected["size"]
        self.shape = (len(self.kept),) * ndim
        self.allowed = tolerance * abs(self.values).max(initial=0)

    def compare(self, path: str, numbers: NDArray[Any]) -> Verdict:
        if numbers.shape != self.shape:
            return self._wrong_size(path, numbers)
        if not np.isfinite(numbers).all():
            return Verdict(0, f"{path} holds NaN or infinity.")
        with np.errstate(all="ignore"):
            return (
                Verdict(1, f"{path} is right.")
                if self._fits(numbers)
                else self._wrong_values(path, numbers)
            )

    def _errors(self, numbers: NDArray[Any]) -> NDArray[Any]:
        errors = numbers.flatten()
        errors[self.places] -= self.values
        np.abs(errors, out=errors)
        return errors

    def _fits(self, numbers: NDArray[Any]) -> bool:
        return bool(self._errors(numbers).max() <= self.allowed)

    def _wrong_size(self, path: str, numbers: NDArray[Any]) -> Verdict:
        reason = f"{path} has {_size(numbers.shape)} entries, and should have {_size(self.shape)}"
        if numbers.shape != (self.full_size,) * len(self.shape):
            doubt = f"{path} may be in another layout, or computed from other data."
            return Verdict(0, f"{reason}.", doubt=doubt)
        reason += ": it is not reduced. Remove the unknowns that the boundary condition fixes."
        if self._fits(numbers[np.ix_(*[self.kept] * len(self.shape))]):
            return Verdict(UNREDUCED_SHARE, f"{reason} The other entries are right.")
        return Verdict(0, f"{reason} Other entries are wrong too.")

    def _wrong_values(self, path: str, numbers: NDArray[Any]) -> Verdict:
        if not numbers.any():
            return Verdict(0, f"{path} holds only zeros.")
        if self._fits(-numbers):
            return Verdict(0, f"{path} has the wrong sign.")
        if self._fits(numbers.T):
            return Verdict(0, f"{path} is transposed.")
        factor = numbers.ravel()[self.places] @ self.values / (self.values @ self.values)
        if self._fits(numbers / factor):
            return Verdict(0, f"Every entry of {path} is {factor:.3g} times the expected one.")
        if self._is_reordered(numbers):
            return Verdict(
                0,
                f"{path} has the right values in another order. Keep the unknowns' numbering.",
                doubt=f"{path} may be right, with the unknowns renumbered.",
            )
        errors = self._errors(numbers)
        worst = int(errors.argmax())
        index = np.unravel_index(worst, self.shape)
        place = ", ".join(
            f"{axis} {i + 1}" for axis, i in zip(("row", "column"), index, strict=False)
        )
        near = errors[worst] <= NEAR * self.allowed
        return Verdict(
            0,
            f"{path} has {np.count_nonzero(errors > self.allowed):,} wrong entries. The worst is "
            f"in {place} (from 1): {numbers[index]:.6g}, where "
            f"{self.values[self.places == worst].sum():.6g} is expected.",
            doubt=f"{path} is close: a coarse quadrature or few digits may explain it."
            if near
            else None,
        )

    def _is_reordered(self, numbers: NDArray[Any]) -> bool:
        ours = np.zeros(numbers.size)
        ours[self.places] = self.values
        ours.sort()
        ours -= np.sort(numbers, axis=None)
        return bool(abs(ours).max() <= self.allowed)
