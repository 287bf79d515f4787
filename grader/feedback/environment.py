"""Tells an error that the Python used for marking causes from one that the student made."""

import re

import numpy as np

from ..compare.runs import Run
from ..model.messages import Message
from ..model.values import Raised

# Names that one release of NumPy or SciPy has and another lacks.
_IN_NUMPY = (
    "trapz|trapezoid|in1d|row_stack|product|cumproduct|alltrue|sometrue|msort|asscalar|alen|concat"
    "|mat|matvec|vecdot|pow|math|object|bool|int|float|float_|complex_|Inf|NaN|infty"
)
_IN_SCIPY = "simps|trapz|cumtrapz|romberg|quadrature|derivative|pinv2|tri[lu]?|kron|\\w+_array"
_DIFFERENCES = re.compile(
    rf"module 'numpy' has no attribute '({_IN_NUMPY})'"
    rf"|module 'scipy[\w.]+' has no attribute '({_IN_SCIPY})'"
    r"|was removed (in|from)|deprecated alias|has been removed|is deprecated|no longer supported"
    # Older releases of NumPy filled a row from a list of arrays with one entry each.
    r"|would exceed the maximum number of dimension of"
    r"|'\w+_(matrix|array)' object has no attribute '(A|H)'"
    r"|'numpy.ndarray' object has no attribute '(ptp|itemset|newbyteorder|tostring)'"
    r"|(cg|cgs|bicg|bicgstab|gmres|lgmres|minres|qmr|solve|simpson)\(\) got an unexpected keyword"
    r" argument '(r?tol|atol|restrt|sym_pos|even)'"
    r"|unexpected keyword argument '(newshape|normed|fix_imports|turbo|eigvals)'"
    r"|(percentile|quantile)\(\) got an unexpected keyword argument 'interpolation'"
    r"|data type '((complex|float|string|unicode)_|c?longfloat|(single|long)complex|cfloat|bool8"
    r"|u?int0|(Float|Int|Complex)\d+)' not understood"
    r"|`interp2d`"
    # Matplotlib renames its styles, and packages such as SciencePlots add their own.
    r"|is not a valid package style|not found in the style library"
)
_ARRAY_FOR_NUMBER = re.compile(
    "only 0-dimensional arrays|setting an array element with a sequence.$"
)
_OWN_PYTHON = "If the course has other versions, pass --python with the course's Python."
_FILE = re.compile(r"""\[(?:Errno|WinError) \d+\][^:]*: ['"]([^'"]+)|^(.+) not found\.$""")
_WRITES = re.compile(
    r"""(?:\bsave\w*|\.write_\w+|\.to_csv|\.tofile)\(|open\(.*['"][wax][bt+]*['"]"""
)
_PROCESSES = re.compile(r"Operation not permitted|Permission denied")


def undefined_name(error: Raised) -> str | None:
    found = re.match(r"name '(\w+)' is not defined", error.message)
    return found[1] if found and error.type_name == "NameError" else None


def doubt_about_imports(error: Raised, text: str) -> Message | None:
    """Why an error may come from an import that failed quietly, or gave less than it used to."""
    if name := undefined_name(error):
        imported = re.search(rf"^[^#\n]*\bimport\b[^#\n]*\b{name}\b", text, re.MULTILINE)
        starred = " ".join(re.findall(r"from\s+(\w+)[\w.]*\s+import\s*\*", text))
        is_gone = starred and re.fullmatch(f"{_IN_NUMPY}|{_IN_SCIPY}", name)
        if imported or is_gone or ("scipy" in starred and hasattr(np, name)):
            return _difference(f"Your imports did not provide {name} during marking", name=name)
    if "'NoneType'" in error.message and re.search(r"except.*(Import|ModuleNotFound)Error", text):
        return _difference("A package that your code tries to import may be absent")
    return None


def doubt_about_library(run: Run) -> Message | None:
    """Libraries differ at the edges: SciPy 1.11 cannot add two empty 1 × 1 diagonals."""
    libraries = [t.outcome.library if isinstance(t.outcome, Raised) else None for t in run.failures]
    # A result of ordinary size may still need a 1 × 1 matrix on the way.
    is_edge = all(t.case.degenerate for t in run.failures) or 2 * run.cases_passed > len(run.cases)
    if not is_edge or not libraries or not all(libraries):
        return None
    words = (
        f"It fails only on some inputs, and there the error comes from inside {libraries[0]}. "
        "Another version of that library may accept them."
    )
    return Message("library-error", words, _OWN_PYTHON, package=libraries[0])


def _difference(cause: str, **facts: str) -> Message:
    words = f"{cause.rstrip('.')}. The packages used for marking may differ from yours."
    return Message("environment", words, _OWN_PYTHON, **facts)


def doubt_about(error: Raised) -> Message | None:
    """Why this error may not be the student's fault."""
    if error.importing:
        words = f"The package {error.library} is installed for marking, but could not be imported."
        advice = (
            "Try importing it in the Python used for marking. If that works, the sandbox may be "
            "hiding a file that it needs, or a file of the student's may have the name of one of "
            "its modules."
        )
        return Message("broken-package", words, advice, package=error.library)
    if absent := re.match(r"No module named '(\w+)'", error.message):
        words = (
            f"Your code imports {absent[1]}, which was neither handed in nor installed for marking."
        )
        advice = "If it is a package, install it, or pass --python with the course's Python."
        return Message("absent-package", words, advice, package=absent[1])
    # SciPy used to offer all of NumPy's names too.
    borrowed = re.search(r"[Mm]odule 'scipy' has no attribute '(\w+)'", error.message)
    if (
        error.type_name in ("ImportError", "ModuleNotFoundError")
        or _DIFFERENCES.search(error.message)
        or (borrowed and hasattr(np, borrowed[1]))
    ):
        cause = error.message.partition("\n")[0] or "An import failed"
        source = re.match(r"cannot import name '\w+' from .*?'([\w.]+)'", cause)
        return _difference(cause, error=cause, **{"module": source[1]} if source else {})
    if "inhomogeneous shape" in error.message:
        words = (
            "It makes one array from parts of different lengths. NumPy before 1.24 allowed that "
            "where no dtype was given."
        )
        return Message("ragged-array", words, _OWN_PYTHON)
    if _ARRAY_FOR_NUMBER.search(error.message):
        words = (
            "It uses an array as a number. NumPy before 2.4 allowed that for an array of one entry."
        )
        return Message("array-as-number", words, _OWN_PYTHON)
    if error.type_name == "PermissionError" and _PROCESSES.search(error.message):
        return Message(
            "not-allowed",
            "It tried something that marking does not allow: starting a process, opening a "
            "socket, or using a file outside its own folder.",
        )
    if error.type_name == "FileNotFoundError":
        return _about_file(error)
    return None


def _about_file(error: Raised) -> Message:
    """``causes.checked`` goes on to compare it with what was handed in."""
    if not (named := _FILE.search(error.message)):
        return Message("absent-file", "It looks for a file that it cannot find during marking.")
    file = (named[1] or named[2]).replace("\\\\", "\\")
    folder = file.replace("\\", "/").rpartition("/")[0]
    if folder and _WRITES.search(error.code or ""):
        words = f"It tries to write {file}, but the folder {folder} does not exist during marking."
        return Message(
            "absent-folder", words, "Check whether it is right apart from that.", file=file
        )
    return Message("absent-file", f"It looks for {file}, and cannot find it.", file=file)
