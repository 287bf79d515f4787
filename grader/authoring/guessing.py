"""Guesses a strategy for a parameter of a known type, as the Python that a scheme would have."""

import ast
import json
import re

from .parameter_types import Type, Types, literal

_UPPER_ENDS = {"b": "a", "hi": "lo", "high": "low", "upper": "lower", "right": "left"}
_UPPER_ENDS |= {"stop": "start", "end": "start", "T": "t0", "tf": "t0", "t_end": "t0"}
_MATRIX_OPTIONS = {
    "positive.definite": "positive_definite=True",
    "symmetric|hermitian": "symmetric=True",
    "upper.triangular": 'triangular="upper"',
    "lower.triangular": 'triangular="lower"',
}
HELPERS = {
    "lists": (
        "def lists(entries, size):\n"
        "    return size.flatmap(lambda n: st.lists(entries, min_size=n, max_size=n))\n"
    ),
    "vectors": "def vectors(size):\n    return matrices(size, 1).map(np.ravel)\n",
    "arrays": (
        "def arrays(*sizes):\n"
        "    def of(shape):\n"
        "        return matrices(int(np.prod(shape)), 1).map(lambda a: a.reshape(shape))\n"
        "\n"
        "    return st.tuples(*sizes).flatmap(of)\n"
    ),
}


def quoted(value: object) -> str:
    is_text = isinstance(value, str) and value.isprintable()
    return json.dumps(value, ensure_ascii=False) if is_text else repr(value)


def size_line(variable: str) -> str:
    """A matrix is taller than it is wide, as least squares and QR need."""
    letter = variable.removeprefix("size_")
    bounds = "4, 6" if letter in ("m", "M") else "2, 4"
    return f'{variable} = st.shared(st.integers({bounds}), key="{letter}")'


def is_best_left(default: ast.expr | None) -> bool:
    """Tolerances, limits on iterations and the like mean little at values that we could guess."""
    if default is None:
        return False
    match value := literal(default):
        case bool() | str() | 0:
            return False
        case int() | float():
            return not 0.02 <= value < 50
    return True


class Guesser:
    def __init__(self, types: Types, parameters: list[tuple[ast.arg, Type | None]]) -> None:
        self._types = types
        self._shapes = {
            p.arg: types.shape(p) for p, kind in parameters if kind and kind.kind == "array"
        }
        stated = [axis for shape in self._shapes.values() for axis in shape if axis]
        self._letters = {letter for axis in stated for letter in re.findall(r"[A-Za-z_]\w*", axis)}
        self._usual = next(iter(stated), "n")

    def strategy(self, parameter: ast.arg, kind: Type, default: ast.expr | None) -> str | None:
        """None where the type says too little, as a dict's does."""
        name, value = parameter.arg, literal(default)
        if kind.kind == "array":
            return self._array(parameter)
        if kind.kind == "int" and name in self._letters:
            return f"size_{name}"
        if kind.kind == "int" and self._types.indexes(name, self._shapes):
            return "st.integers(0, 1)"
        if kind.kind == "int" and isinstance(value, int):
            return f"st.integers({(value + 1) // 2}, {value + 3})"
        if kind.kind == "float" and isinstance(value, int | float):
            return f"numbers({value / 2:g}, {2 * value or 1:g})"
        lower = _UPPER_ENDS.get(name) or re.sub("1$", "0", name.replace("max", "min"))
        if kind.kind == "float" and lower != name and lower in self._types.parameters:
            return "numbers(2.5, 4)"
        return None if kind.kind == "text" and default else self._plain(kind)

    def _plain(self, kind: Type | None) -> str | None:
        if kind is None:
            return None
        parts = [self._plain(part) for part in kind.parts]
        match kind.kind:
            case "choice" if kind.values:
                return f"st.sampled_from([{', '.join(map(quoted, kind.values))}])"
            case "function":
                return _functions(len(parts))
            case "list" if entry := (parts or ["numbers(-3, 3)"])[0]:
                return f"lists({entry}, {self._size('n')})"
            case "tuple" if parts and all(parts):
                return f"st.tuples({', '.join(map(str, parts))})"
        return {
            "bool": "st.booleans()",
            "int": "st.integers(2, 8)",
            "float": "numbers(0.5, 2)",
            "complex": "st.builds(complex, numbers(-2, 2), numbers(0.5, 2))",
            "text": 'st.text("abc ", min_size=1, max_size=8)',
            "array": f"vectors({self._size(self._usual)})",
        }.get(kind.kind)

    def _array(self, parameter: ast.arg) -> str:
        sizes = [self._size(axis or self._usual) for axis in self._shapes[parameter.arg]]
        if len(sizes) == 2:
            said = self._types.said_of(parameter.arg).lower()
            options = [
                option for words, option in _MATRIX_OPTIONS.items() if re.search(words, said)
            ]
            drawn = f"matrices({', '.join([sizes[0], options[0]] if options else sizes)})"
        elif len(sizes) == 1:
            drawn = f"vectors({sizes[0]})"
        else:
            drawn = f"arrays({', '.join(f'st.just({s})' if s.isdigit() else s for s in sizes)})"
        # 0 and 1 will do as labels, and as indices into any array here.
        is_whole = self._types.has_whole_entries(parameter)
        return f"{drawn}.map(lambda a: (a > 0).astype(int))" if is_whole else drawn

    def _size(self, axis: str) -> str:
        """Arguments whose docstrings use the same letter get the same size."""
        if axis.isdigit():
            return str(int(axis) or 1) if len(axis) < 3 else "size_n"
        letter = next(iter(re.findall(r"[A-Za-z_]\w*", axis)), "n")
        if re.fullmatch(rf"(\d ?\* ?)?{letter} ?(\+ ?\d|- ?1)?", axis) and axis != letter:
            return f"size_{letter}.map(lambda {letter}: {ast.unparse(ast.parse(axis))})"
        return f"size_{letter}"


def _functions(count: int) -> str:
    if count == 1:
        return "functions_on(0, 1, smooth=True)"
    names = [f"x{number}" for number in range(1, count + 1)] if count > 3 else list("xyz"[:count])
    sums = " + ".join(f"{n + 1} * np.sin({name})" for n, name in enumerate(names)) or "1.5"
    product = " * ".join(f"np.cos({name} + {n})" for n, name in enumerate(names)) or "0.5"
    formulas = (f'Formula("lambda {", ".join(names)}: {body}")' for body in (sums, product))
    return f"st.sampled_from([{', '.join(formulas)}])".replace("1 * ", "").replace(" + 0)", ")")
