"""Starting the worker's code in a Python that need not have femgrade installed."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from ..errors import GraderError

_PACKAGE = Path(__file__).resolve().parent.parent
# The package is found by its path, under a name that student code would not import.
_BOOTSTRAP = """\
import sys
if sys.path[0] == "":
    del sys.path[0]
import importlib, types
package = sys.modules["_femgrade"] = types.ModuleType("_femgrade")
package.__path__ = [sys.argv[1]]
entry = importlib.import_module("_femgrade.worker." + sys.argv[2])
package.__path__ = []
sys.dont_write_bytecode = True
entry.main()
"""
# Anything else in femgrade's own environment may be a token or a password.
_INHERITED = re.compile(
    r"PATH|HOME|LANG|LC_\w+|TZ|(DY)?LD_LIBRARY_PATH|PYTHON(PATH|HOME|USERBASE|NOUSERSITE)"
    r"|MPLCONFIGDIR|XDG_CACHE_HOME|OPENBLAS_(CORETYPE|L2_SIZE)|CONDA_PREFIX"
    r"|SYSTEM(ROOT|DRIVE)|WINDIR|USERPROFILE|(LOCAL)?APPDATA|TE?MP|PROCESSOR_ARCHITECTURE",
    re.IGNORECASE,
)
_ONE_THREAD = ("OPENBLAS", "OMP", "MKL", "NUMBA", "NUMEXPR")
_SCIPY = (
    "linalg",
    "sparse",
    "sparse.linalg",
    "integrate",
    "special",
    "interpolate",
    "optimize",
    "io",
)
_LIBRARIES = {
    "matplotlib.pyplot": ("matplotlib", "pylab", "mpl_toolkits", "seaborn"),
    "numpy.random": ("random",),
    "numpy.polynomial": ("polynomial",),
    "numpy.ma": ("np.unique",),
    "sympy": ("sympy",),
}


def find_python(python: str | os.PathLike[str] | None) -> str:
    """The interpreter that ``--python`` names: a program, or the folder of an environment."""
    if python is None:
        return sys.executable
    inside = (Path(python, name) for name in ("bin/python", "Scripts/python.exe", "python.exe"))
    found = next((str(path) for path in inside if path.is_file()), None) or shutil.which(python)
    if found is None:
        raise GraderError(
            f"There is no Python at {python}: give --python the interpreter or the folder of the "
            "course's environment."
        )
    # Not resolved: a virtual environment's interpreter is a link out of the environment.
    return str(Path(found).absolute())


def command(python: str, entry: str) -> list[str]:
    return [python, "-c", _BOOTSTRAP, str(_PACKAGE), entry]


def environment(python: str) -> dict[str, str]:
    variables = {name: value for name, value in os.environ.items() if _INHERITED.fullmatch(name)}
    if python != sys.executable:
        variables.pop("PYTHONPATH", None)
        variables.pop("PYTHONHOME", None)
    variables.update({f"{library}_NUM_THREADS": "1" for library in _ONE_THREAD})
    variables.update(VECLIB_MAXIMUM_THREADS="1", MPLBACKEND="agg", USER="student")
    # Without processes, joblib runs its tasks in turn. Each further arena of malloc's, which
    # threads ask for, would take 64 MB of the memory limit.
    variables.update(JOBLIB_MULTIPROCESSING="0", MALLOC_ARENA_MAX="1")
    return {**variables, "PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}


def libraries_in(texts: Iterable[str]) -> list[str]:
    """The slow libraries that some code mentions, to be imported before its clock starts."""
    text = "\n".join(texts)
    found = [name for name, words in _LIBRARIES.items() if any(word in text for word in words)]
    if "scipy" in text:
        lines = " ".join(line for line in text.split("\n") if "scipy" in line)
        words = set(re.findall(r"\w+", lines))
        found += [f"scipy.{part}" for part in _SCIPY if part.partition(".")[0] in words]
    return found


def cannot_start(python: str) -> GraderError:
    """Why a worker did not start, found by trying the interpreter on its own."""
    probe = "import sys, numpy; assert sys.version_info >= (3, 9), 'Python 3.9 or later is needed'"
    try:
        run = subprocess.run(
            [python, "-c", probe],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=environment(python),
            timeout=120,
            check=False,
        )
        cause = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    return GraderError(
        f"Cannot run submissions with {python} ({cause or 'it stopped at once'}): "
        "it must be Python 3.9 or later, with NumPy installed."
    )
