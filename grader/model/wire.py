"""Plain data as bytes: the only thing that crosses between a worker and the grader.

A frame is two lengths, a JSON tree, and the contents of the tree's arrays, in order. In the tree,
everything but None, booleans, numbers and text is a list that starts with a tag.
"""

from __future__ import annotations

import json
import math
import numbers
import struct
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from .values import Callback, Formula, Instance, Made, NamedTuple, Opaque, Raised, Record, is_sparse

LENGTHS = struct.Struct("<QQ")
_DEEPEST = 24
_MOST_BITS = 12_000
_MOST_COLLISIONS = 256
_FLOAT = np.dtype("<f8")
_DTYPES = {name: np.dtype(name) for name in ("<f8", "<f4", "<i8", "<c16", "|b1")}
_WIDENED = {"f": "<f8", "i": "<i8", "u": "<i8", "c": "<c16", "b": "|b1"}
_TEXT, _NUMBER = (str, type(None)), (int, type(None))
_RAISED_TYPES: tuple[Any, ...] = (str, str, _TEXT, _NUMBER, _NUMBER, _TEXT, _TEXT, _TEXT, bool, str)
_dumps = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Garbled(Exception):
    """The bytes are not a frame."""


class TooLarge(Exception):
    """The data is past the limit on a result's size."""


class Packer:
    """Builds one frame. Each value is copied as it is added, before anything can change it."""

    def __init__(self, limit: float = math.inf, callbacks: list[Any] | None = None) -> None:
        self._room = limit
        self._callbacks = callbacks
        self.is_own_class: Callable[[type], bool] | None = None
        """If set, objects of such classes travel whole, and not only their public data."""
        self._buffers: list[bytes] = []

    def frame(self, tree: Any) -> bytes:
        head = _dumps(tree).encode()
        lengths = LENGTHS.pack(len(head), sum(map(len, self._buffers)))
        return b"".join([lengths, head, *self._buffers])

    def add_whole(self, value: Any) -> Any:
        """Like ``add``, but a value that fails halfway leaves nothing in the frame."""
        if type(value) is np.ndarray and value.dtype is _FLOAT and value.nbytes < self._room:
            self._room -= value.nbytes
            self._buffers.append(value.tobytes())
            return "array", "<f8", value.shape
        count, room = len(self._buffers), self._room
        try:
            return self.add(value)
        except BaseException:
            del self._buffers[count:]
            self._room = room
            raise

    def add(self, value: Any, depth: int = 0) -> Any:
        """The tree of a value."""
        if type(value) is np.ndarray:
            return self._array("array", value)
        self._use(24 + len(value) if isinstance(value, str) else 24)
        if value is None or isinstance(value, (bool, str)) or type(value) is float:
            return value
        if type(value) in (list, tuple, dict) and depth <= _DEEPEST:
            return self._container(value, depth + 1)
        if isinstance(value, (int, np.bool_, numbers.Number)):
            return _number(value)
        if depth > _DEEPEST:
            return ["opaque", f"{type(value).__name__} nested too deeply"]
        if isinstance(value, np.ndarray):
            tag = "matrix" if isinstance(value, np.matrix) else "array"
            return self._array(tag, np.asarray(value))
        if is_sparse(value) and len(value.shape) == 2:
            matrix = value.tocoo()
            parts = [self._array("array", part) for part in (matrix.data, matrix.row, matrix.col)]
            return ["sparse", [int(size) for size in matrix.shape], *parts]
        if isinstance(value, (list, tuple)):
            return self._container(value, depth + 1)
        if isinstance(value, (set, frozenset)) and all(map(_is_key, value)):
            elements = sorted((self.add(element, depth + 1) for element in value), key=_dumps)
            return ["set" if isinstance(value, set) else "frozenset", elements]
        return self._object(value, depth + 1)

    def _container(self, value: Any, depth: int) -> Any:
        if not isinstance(value, (list, tuple)):
            return self._mapping(value, depth)
        elements = [self.add(element, depth) for element in value]
        if hasattr(value, "_fields"):
            return ["named", list(value._fields), elements]
        return ["list" if isinstance(value, list) else "tuple", elements]

    def _mapping(self, value: Any, depth: int) -> Any:
        # A record may have a field called "items".
        pairs = dict.items(value) if isinstance(value, dict) else value.items()
        if all(isinstance(key, str) for key in value):
            return ["record", {name: self.add(field, depth) for name, field in pairs}]
        if not all(map(_is_key, value)):
            return ["opaque", "dict whose keys are not plain data"]
        keys = [self.add(key, depth) for key, _ in pairs]
        return ["mapping", keys, [self.add(field, depth) for _, field in pairs]]

    def _object(self, value: Any, depth: int) -> Any:
        if isinstance(value, Formula):
            return ["formula", value.source]
        if isinstance(value, Made):
            return ["made", value.function, [self.add(arg, depth) for arg in value.args]]
        if isinstance(value, Callback):
            return ["callback", value.number]
        if isinstance(value, Raised):
            return ["raised", *astuple(value)]
        if isinstance(value, Opaque):
            return ["opaque", value.type_name]
        if self.is_own_class and self.is_own_class(type(value)):
            value = Instance(type(value).__name__, getattr(value, "__dict__", {}))
        if isinstance(value, Instance):
            return ["instance", value.kind, self._mapping(value.fields, depth)]
        if callable(value) and self._callbacks is not None:
            self._callbacks.append(value)
            return ["callback", len(self._callbacks) - 1]
        fields = value if isinstance(value, Mapping) else _attributes(value)
        if fields is None:
            return ["opaque", type(value).__name__]
        return self._container(fields, depth)

    def _array(self, tag: str, array: Any) -> Any:
        dtype = "<f8" if array.dtype is _FLOAT else array.dtype.str
        self._use(24 + max(array.nbytes, 8 * array.size))
        if dtype not in _DTYPES:
            try:
                # Fractions and SymPy's numbers make arrays of objects.
                dtype = "<f8" if array.dtype.kind == "O" else _WIDENED[array.dtype.kind]
                array = array.astype(dtype)
            except (KeyError, TypeError, ValueError):
                return ["opaque", f"array of dtype {array.dtype}"]
        self._buffers.append(array.tobytes())
        return [tag, dtype, array.shape]

    def _use(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise TooLarge


def _number(value: Any) -> Any:
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, (int, numbers.Integral)) and int(value).bit_length() < _MOST_BITS:
        return int(value) if -(2**63) <= int(value) < 2**63 else ["integer", hex(int(value))]
    if isinstance(value, (complex, np.complexfloating)):
        return ["complex", float(value.real), float(value.imag)]
    try:
        return float(value)
    except (TypeError, OverflowError):
        return ["opaque", type(value).__name__]


def _is_key(value: Any) -> bool:
    if isinstance(value, (tuple, frozenset)):
        return all(map(_is_key, value))
    return value is None or isinstance(value, (str, np.bool_, numbers.Number))


def _attributes(value: Any) -> dict[str, Any] | None:
    """The public data of an object that is used as a record."""
    kind = type(value)
    if kind.__module__.partition(".")[0] in ("builtins", "numpy", "scipy", "matplotlib", "pandas"):
        return None
    names = [name for name in dir(value) if not name.startswith("_")]
    fields = {name: getattr(value, name, None) for name in names}
    return {name: field for name, field in fields.items() if not callable(field)} or None


def pack(value: Any) -> bytes:
    packer = Packer()
    return packer.frame(packer.add(value))


def unpack(frame: bytes, *, trusted: bool = False) -> Any:
    """The value in a frame, or ``Garbled``. Only a trusted frame may hold anything that runs."""
    try:
        head, body = LENGTHS.unpack_from(frame)
        start = LENGTHS.size + head
        if start + body != len(frame):
            raise ValueError("wrong length")
        reader = _Reader(frame, start, trusted)
        value = reader.read(json.loads(frame[LENGTHS.size : start]), 0)
        if reader.position != len(frame):
            raise ValueError("bytes left over")
    except (
        struct.error,
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise Garbled(str(error)) from None
    return value


def end_of_tree(frame: bytes) -> int:
    """Where a frame's JSON ends and its arrays begin."""
    head: int = LENGTHS.unpack_from(frame)[0]
    return LENGTHS.size + head


def read_frame(read: Callable[[int], bytes]) -> bytes:
    """The next frame from a blocking stream; empty at its end."""
    lengths = read(LENGTHS.size)
    return lengths + read(sum(LENGTHS.unpack(lengths))) if len(lengths) == LENGTHS.size else b""


class _Reader:
    def __init__(self, frame: bytes, position: int, trusted: bool) -> None:
        self._frame = frame
        self._trusted = trusted
        self.position = position

    def read(self, tree: Any, depth: int) -> Any:
        if not isinstance(tree, list):
            if isinstance(tree, dict) or (isinstance(tree, int) and not -(2**63) <= tree < 2**63):
                raise ValueError("not a value")
            return tree
        if depth > _DEEPEST + 8:
            raise ValueError("nested too deeply")
        tag, *parts = tree
        depth += 1
        if tag == "array":
            return self._array(*parts)
        if tag in ("list", "tuple"):
            elements = [self.read(element, depth) for element in _checked(list, *parts)]
            return elements if tag == "list" else tuple(elements)
        if tag == "record":
            fields = _checked(dict, *parts)
            return Record({name: self.read(field, depth) for name, field in fields.items()})
        if tag == "mapping":
            keys, values = parts
            return dict(zip(self._keys(keys, depth), self.read(["list", values], depth)))
        if tag in ("set", "frozenset"):
            return (set if tag == "set" else frozenset)(self._keys(parts[0], depth))
        if tag == "named":
            names, elements = parts
            named = NamedTuple(self.read(["list", elements], depth))
            named._fields = tuple(_checked(str, name) for name in names)
            if len(named._fields) != len(named):
                raise ValueError("not one name an element")
            return named
        if tag == "matrix":
            return self._array(*parts).view(np.matrix)
        if tag == "sparse":
            return self._sparse(*parts)
        if tag == "integer" and len(_checked(str, *parts)) < _MOST_BITS // 4 + 8:
            return int(parts[0], 16)
        if tag == "complex":
            real, imaginary = parts
            return complex(_checked(float, real), _checked(float, imaginary))
        if tag == "opaque":
            return Opaque(_checked(str, *parts)[:80])
        if tag == "instance":
            return Instance(_checked(str, parts[0]), _checked(Record, self.read(parts[1], depth)))
        if tag == "callback":
            return Callback(_checked(int, *parts))
        if tag == "raised" and len(parts) == len(_RAISED_TYPES):
            return Raised(*map(_checked, _RAISED_TYPES, parts))
        if tag == "formula" and self._trusted:
            return Formula(*parts)
        if tag == "made" and self._trusted:
            return Made(parts[0], *self.read(["list", parts[1]], depth))
        raise ValueError("unknown tag")

    def _keys(self, trees: Any, depth: int) -> Any:
        keys = self.read(["list", trees], depth)
        # Keys chosen to share a hash would take the grader quadratic time.
        if max(Counter(map(hash, keys)).values(), default=0) > _MOST_COLLISIONS:
            raise ValueError("keys that collide")
        return keys

    def _array(self, dtype: str, shape: list[int]) -> Any:
        if len(_checked(list, shape)) > 32 or any(_checked(int, size) < 0 for size in shape):
            raise ValueError("not a shape")
        array = np.frombuffer(self._frame, _DTYPES[dtype], math.prod(shape), self.position)
        self.position += array.nbytes
        return array.reshape(shape)

    def _sparse(self, shape: list[int], *arrays: Any) -> Any:
        from scipy.sparse import coo_matrix

        data, rows, columns = (self._array(*array[1:]) for array in arrays)
        if rows.dtype.kind != "i" or columns.dtype.kind != "i":
            raise ValueError("indices that are not integers")
        # COO takes no memory for its shape, and checks that the indices lie within it.
        height, width = shape
        return coo_matrix((data, (rows, columns)), shape=(height, width), copy=True)


def _checked(kind: Any, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError("a part of the wrong type")
    return value
