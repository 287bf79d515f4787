"""Inputs as Python that a student can paste, with NumPy imported as ``np``."""

import keyword
import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ..model import wire
from ..model.values import Formula, Made, hides_a_method, is_sparse

_RECORD = 'type("Record", (dict,), {"__getattr__": dict.get})'
_FIELDS_FIRST = (
    'type("Record", (dict,), {"__getattribute__": '
    "lambda r, name: r[name] if name in r else object.__getattribute__(r, name)})"
)


def as_call(
    function: str,
    args: Sequence[Any],
    kwargs: Mapping[str, Any],
    names: Mapping[str, str] | None = None,
    uses: Collection[str] | None = None,
) -> str:
    """``names`` gives the student's own name for a function, where it differs.

    ``uses`` are the names in their code. Unless it reads a field as an attribute, a dict will do.
    """
    call = _call(function, args, kwargs, names)
    fields = set(re.findall(r"(\w+)(?:=|': )", call))
    if uses is not None and not any(name in uses for name in (*fields, "getattr")):
        return call.replace(_RECORD, "dict").replace(_FIELDS_FIRST, "dict")
    first, *later = call.split(_RECORD)
    return f"{first}(Record := {_RECORD}){'Record'.join(later)}" if later else first


def _call(
    function: str, args: Sequence[Any], kwargs: Mapping[str, Any], names: Mapping[str, str] | None
) -> str:
    parts = [_as_python(arg, names) for arg in args]
    parts += [f"{name}={_as_python(value, names)}" for name, value in kwargs.items()]
    return f"{(names or {}).get(function, function)}({', '.join(parts)})"


def _as_python(value: Any, names: Mapping[str, str] | None) -> str:
    if isinstance(value, Made):
        return _call(value.function, value.args, {}, names)
    if isinstance(value, np.ndarray):
        if not value.size:
            return f"np.zeros({value.shape}, {type(value.dtype.type().item()).__name__})"
        return f"np.array({_as_python(value.tolist(), names)})"
    if is_sparse(value):
        parts = _as_python((value.data, (value.row, value.col)), names)
        return f'__import__("scipy.sparse").sparse.csr_matrix({parts}, {value.shape})'
    if isinstance(value, dict):
        pairs = (f"{key!r}: {_as_python(field, names)}" for key, field in value.items())
        literal = f"{{{', '.join(pairs)}}}"
        if not value or not all(isinstance(key, str) and key.isidentifier() for key in value):
            return literal
        record = _FIELDS_FIRST if hides_a_method(value) else _RECORD
        return (
            f"{record}({literal})"
            if any(map(keyword.iskeyword, value))
            else _call(record, (), value, names)
        )
    if isinstance(value, set) and value:
        return f"{{{', '.join(sorted(map(repr, value)))}}}"
    if isinstance(value, list | tuple):
        inside = ", ".join(_as_python(element, names) for element in value)
        return f"[{inside}]" if isinstance(value, list) else f"({inside}{',' * (len(value) == 1)})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return repr(value)


def as_literal(value: Any) -> str | None:
    """Plain data as Python; None for anything else."""
    return (
        _as_python(wire.unpack(wire.pack(value), trusted=True), None) if _is_plain(value) else None
    )


def _is_plain(value: Any) -> bool:
    if isinstance(value, dict):
        return all(map(_is_plain, value.items()))
    if type(value) in (list, tuple, set):
        return all(map(_is_plain, value))
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.kind in "biufc"
    return value is None or isinstance(value, int | float | complex | str | Formula)
