"""Wrong versions of the data files that students hand in."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..marks.runs import judge
from ..rules.system_files import SystemFiles
from .bench import Bench
from .report import Mutant

# Most entries of a matrix are a bare 0, which no factor changes.
_NUMBER = re.compile(rb"(?<![\w.])(?!0[,;\s])\d+(?:\.\d*)?(?:[eE][+-]?\d+)?")


def file_mutants(bench: Bench) -> Iterator[Mutant]:
    """A file item runs no code, so it is its sample's numbers that are changed."""
    for name, item in bench.data_files.items():
        if bench.reference_result.item(name).status != "passed":
            continue
        check = bench.plan.check(name)
        with bench.folder.running(f"The sample of {name}"):
            sample = item.sample()
        for path, data in sample.items():
            # A file that the item can do without is not one that it means to mark.
            others = {other: sample[other] for other in sample if other != path}
            if judge(check, check.cases[0], others).passed:
                continue
            for change, wrong in _spoilt(data):
                passed = judge(check, check.cases[0], {**sample, path: wrong}).passed
                call = f"{path}, with {change}" if passed else None
                yield Mutant(path, 1, f"+ {change}", "hole" if passed else "caught", name, call)


def _spoilt(data: bytes) -> Iterator[tuple[str, bytes]]:
    scaled = _NUMBER.sub(lambda number: b"%.15g" % (1.1 * float(number[0])), data)
    if scaled != data:
        yield "every number 1.1 times as large", scaled
    yield "the last line left out", data.rstrip().rpartition(b"\n")[0]


def as_files(rule: SystemFiles, expected: Any) -> dict[str, bytes]:
    """The files of a student whose system is the one that ``expected`` describes."""
    files = {}
    for stem, part, axes in ((rule.matrix, "matrix", 2), (rule.vector, "vector", 1)):
        numbers = np.zeros((len(expected["kept"]),) * axes)
        numbers.flat[expected[part]["places"]] = expected[part]["values"]
        text = io.BytesIO()
        np.savetxt(text, numbers, fmt="%.15g")
        files[f"{rule.name}.zip/{stem}.txt"] = text.getvalue()
    return files
