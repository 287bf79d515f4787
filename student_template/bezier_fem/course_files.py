"""Reading a geometry's .mat file, and writing the zip to hand in. This file is complete."""

from __future__ import annotations

import io
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Structure(dict[str, Any]):
    """Named fields that read as ``structure["m"]`` or ``structure.m``."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no field {name!r}; the fields are {', '.join(self)}") from None


class GeometryFileError(ValueError):
    """A geometry file cannot be used. The message names the file and the cause."""


def load_geometry(path: str | Path) -> tuple[NDArray[np.int64], Structure, Structure]:
    """Read a geometry file of either generation.

    Parameters
    ----------
    path : str or Path
        A .mat file. Older ones hold a single degree, count from 1, and write 0 for "none".

    Returns
    -------
    p, fe_geometry, fe_space
        With two degrees, dense arrays, and flat integer indices that count from 0.

    Raises
    ------
    GeometryFileError
        If the file is missing, damaged or inconsistent.
    """
    try:
        content = _read_mat(Path(path))
        p = _integers(content, "p")
        if p.size not in (1, 2) or p.min() < 1:
            raise ValueError("p must hold one or two degrees of at least 1")
        p = np.resize(p, 2)
        nb = int(np.prod(p + 1))
        fe_geometry = _geometry(_field(content, "fe_geometry"), nb)
        return p, fe_geometry, _space(_field(content, "fe_space"), nb, fe_geometry.m)
    except ValueError as error:
        raise GeometryFileError(f"Cannot read {path}: {error}. Get a fresh copy of it.") from None


def save_system(path: str | Path, A: Any, b: Any) -> None:
    """Write a zip with A.txt and b.txt: dense text, one row a line, with commas."""
    dense = A.toarray() if hasattr(A, "toarray") else A
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, numbers in (("A.txt", dense), ("b.txt", np.ravel(b))):
            text = io.StringIO()
            np.savetxt(text, numbers, fmt="%.12g", delimiter=",")
            archive.writestr(name, text.getvalue())


def _read_mat(path: Path) -> Any:
    from scipy.io import loadmat

    try:
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(error.strerror) from None
    if not content:
        raise ValueError("the file is empty")
    if content.startswith(b"MATLAB 7.3"):
        raise ValueError("it is in MATLAB's format 7.3, and must be saved with the option -v7")
    try:
        _verify_checksums(content)
        return loadmat(io.BytesIO(content), simplify_cells=True)
    except Exception as error:  # SciPy raises a dozen kinds, by where the damage lies.
        cause = "cut short or damaged" if content.startswith(b"MATLAB") else "not a MAT-file"
        raise ValueError(f"it is {cause} ({error})") from None


def _verify_checksums(content: bytes) -> None:
    """SciPy parses a compressed variable before checking it, and can crash on a damaged one."""
    header, compressed = 128, 15
    order = {b"IM": "<", b"MI": ">"}.get(content[header - 2 : header])
    if order is None:
        raise ValueError("its header is not that of format 5, 6 or 7")
    start = header
    while start < len(content):
        kind, size = struct.unpack_from(f"{order}II", content, start)
        start += 8 + size
        if kind == compressed:
            zlib.decompress(content[start - size : start])


def _geometry(stored: Any, nb: int) -> Structure:
    m = _count(stored, "m")
    return Structure(m=m, map_coefficients=_array(stored, "map_coefficients", (nb, 2, m)))


def _space(stored: Any, nb: int, m: int) -> Structure:
    n = _count(stored, "n")
    entries = _field(stored, "support_and_extraction")
    entries = entries if isinstance(entries, list) else [entries]
    if len(entries) != m:
        raise ValueError(f"support_and_extraction has {len(entries)} entries for {m} elements")
    supports = [_integers(entry, "supported_bases") for entry in entries]
    # Every basis function lives on some element, so the indices show where counting starts.
    used = np.unique(np.concatenate(supports))
    if used.size != n or (used[0], used[-1]) not in ((0, n - 1), (1, n)):
        raise ValueError(f"supported_bases does not number the {n} basis functions from 0 or 1")
    first = used[0]
    boundary = _integers(stored, "boundary_bases")
    if first == 1 and boundary.tolist() == [0]:
        boundary = boundary[:0]
    if not np.isin(boundary, used).all():
        raise ValueError("boundary_bases names a basis function that does not exist")
    elements = [
        Structure(
            supported_bases=bases - first,
            extraction_coefficients=_array(entry, "extraction_coefficients", (bases.size, nb)),
        )
        for entry, bases in zip(entries, supports, strict=True)
    ]
    return Structure(
        n=n,
        boundary_bases=boundary - first,
        support_and_extraction=elements,
        support_extraction=elements,
    )


def _field(stored: Any, name: str) -> Any:
    if not isinstance(stored, dict) or name not in stored:
        raise ValueError(f"{name} is missing")
    return stored[name]


def _numbers(stored: Any, name: str) -> NDArray[np.float64]:
    numbers = _field(stored, name)
    if hasattr(numbers, "toarray"):  # The extraction coefficients are stored as sparse matrices.
        numbers.check_format()
        numbers = numbers.toarray()
    numbers = np.asarray(numbers)
    if numbers.dtype.kind not in "iuf" or not np.isfinite(numbers).all():
        raise ValueError(f"{name} holds something other than finite numbers")
    return numbers.astype(float)


def _array(stored: Any, name: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
    numbers = _numbers(stored, name)
    if numbers.squeeze().shape != tuple(size for size in shape if size != 1):
        raise ValueError(f"{name} has the shape {numbers.shape}, not {shape}")
    return numbers.reshape(shape)


def _integers(stored: Any, name: str) -> NDArray[np.int64]:
    # The files mix uint8 and uint16, which overflow in arithmetic.
    numbers = _numbers(stored, name).ravel()
    if (numbers % 1).any() or (abs(numbers) >= 2**31).any():
        raise ValueError(f"{name} holds a number that is not a count or an index")
    return numbers.astype(np.int64)


def _count(stored: Any, name: str) -> int:
    numbers = _integers(stored, name)
    if numbers.size != 1 or numbers[0] < 1:
        raise ValueError(f"{name} must be one number of at least 1")
    return int(numbers[0])
