"""Tells an error that the marker's Python causes from one that the student made."""

import re

from ..worker.values import Raised

# Names that one release of NumPy or SciPy has and another lacks.
_COME_OR_GONE = (
    "trapz|trapezoid|in1d|row_stack|product|cumproduct|alltrue|sometrue|msort|asscalar|alen|concat"
    "|mat|matvec|vecdot|pow|simps|cumtrapz|romberg|quadrature|derivative|pinv2|tri[lu]?|kron"
    "|zeros|ones|array|arange|linspace|eye|sin|cos|exp|sqrt|pi|dot|diags_array|eye_array"
)
_DIFFERENCES = re.compile(
    rf"module '(numpy|scipy)[\w.]*' has no attribute '({_COME_OR_GONE}|math|object|bool|int|float)'"
    r"|was removed (in|from)|deprecated alias|has been removed"
    r"|'\w+_(matrix|array)' object has no attribute '(A|H)'"
    r"|'numpy.ndarray' object has no attribute '(ptp|itemset|newbyteorder|tostring)'"
    r"|(cg|cgs|bicg|bicgstab|gmres|lgmres|minres|qmr|solve|simpson)\(\) got an unexpected keyword"
    r"|`interp2d`"
)
_ARRAY_FOR_NUMBER = re.compile(
    "only 0-dimensional arrays|setting an array element with a sequence.$"
)
_PROCESSES = re.compile(r"Operation not permitted|Permission denied")


def is_environment(error: Raised) -> bool:
    is_import = error.type_name in ("ImportError", "ModuleNotFoundError")
    return is_import or bool(_DIFFERENCES.search(error.message))


def doubt_about(error: Raised) -> str | None:
    """Why this error may not be the student's fault."""
    if is_environment(error):
        return (
            f"{error.message.splitlines()[0].rstrip('.')}. This is a difference of environment, "
            "not necessarily a mistake: mark in the course's own with --python PATH."
        )
    if _ARRAY_FOR_NUMBER.search(error.message):
        return (
            "It uses an array as a number. Before 2.4, NumPy allowed that for an array of one "
            "entry: if the course has such a NumPy, mark in it with --python PATH."
        )
    if error.type_name == "PermissionError" and _PROCESSES.search(error.message):
        return (
            "It tried something that marking does not allow: starting a process, opening a "
            "socket, or using a file outside its own folder."
        )
    if error.type_name == "FileNotFoundError":
        return "It needs a file that was not handed in beside it."
    return None
