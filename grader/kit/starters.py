"""What students start from: the assignment's starter, or one made from the signatures."""

import ast
import inspect
import math
from typing import Any

import numpy as np

from ..cases.reference import Reference
from ..errors import SchemeError
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction
from .sources import files_in


def starter_files(folder: AssignmentFolder) -> dict[str, bytes]:
    if folder.starter is None:
        stubs = (_stub(*named) for named in Reference(folder).functions.items())
        return {folder.scheme.file: "\n\n".join(["import numpy as np\n", *stubs]).encode()}
    files = files_in(folder.starter)
    solution = (folder.path / folder.scheme.file).read_bytes().split()
    for name, content in files.items():
        if content.split() == solution:
            raise SchemeError(
                f"{folder.starter / name} is the reference solution, and a release would publish "
                "it: take the answers out of the starter."
            )
    return files


def _stub(name: str, function: AnyFunction) -> str:
    """No annotation, docstring or body, and no default that is code."""
    parameters, comments = [], []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is not parameter.empty:
            source = _as_source(default)
            default = _Source(source or "None")
            if source is None:
                comments.append(f"    # The brief says what {parameter.name} is by default.\n")
        parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    signature = inspect.Signature(parameters)
    return f"def {name}{signature}:\n{''.join(comments)}    raise NotImplementedError\n"


class _Source(str):
    def __repr__(self) -> str:
        return str(self)


def _as_source(value: Any) -> str | None:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        inner = _as_source(value.tolist())
        return inner and f"np.array({inner})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    try:
        ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        return None
    return repr(value)
