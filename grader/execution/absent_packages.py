"""Tells staff, before marking starts, which packages the submissions need and cannot have."""

import os
import re
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress

from ..cases.plan import Plan
from ..engine.marking import wanted_by
from ..engine.supplied import with_supplied
from ..intake.find import read_submission
from ..intake.starter import module_at
from ..intake.submission import Submission
from ..sandbox.interpreter import find_python
from .jobs import Job
from .options import Options

_NAME = r"\w[\w.]*+(?:\s++as\s++\w++)?"
_IMPORT = re.compile(
    rf"\s*+(?:from\s++([\w.]++)\s++import\b.*|import\s++({_NAME}(?:\s*+,\s*+{_NAME})*+)\s*+$)"
)
# A student chooses what to import, and anybody can publish a package under a name such as
# `helpers`. So only these go into a command that staff will paste.
_WELL_KNOWN = {
    **{
        name: name
        for name in re.findall(
            r"\w+",
            """astropy autograd bokeh cvxpy cycler findiff gmsh h5py imageio ipympl ipywidgets jax
            joblib matplotlib meshio mpmath networkx numba numdifftools numexpr openpyxl pandas pint
            plotly polars prettytable pyamg pytest pyvista rich scipy seaborn shapely statsmodels
            sympy tabulate tensorflow torch tqdm typing_extensions uncertainties xarray""",
        )
    },
    "cv2": "opencv-python",
    "IPython": "ipython",
    "mpl_toolkits": "matplotlib",
    "PIL": "pillow",
    "pylab": "matplotlib",
    "skfem": "scikit-fem",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}
_MOST_OTHERS = 10


def absent_packages_notice(
    jobs: Iterable[Job], plan: Plan, options: Options, lacks: Callable[[Collection[str]], set[str]]
) -> str:
    """Empty if nothing is absent. ``lacks`` picks the modules that marking could not import."""
    wanted = wanted_by(plan)
    needed: Counter[str] = Counter()
    for job in jobs:
        # Marking will report whatever goes wrong here.
        with suppress(Exception):
            submission = read_submission(job.files, wanted, options.limits, job.file)
            needed.update(_imported(with_supplied(submission, plan)) - {module_at(plan.file)})
    absent = sorted(lacks(needed) if needed else (), key=lambda name: (-needed[name], name))

    def counted(names: list[str]) -> str:
        return ", ".join(f"{n} ({needed[n]} submission{'s' * (needed[n] > 1)})" for n in names)

    lines = []
    if known := [name for name in absent if name in _WELL_KNOWN]:
        packages = dict.fromkeys(_WELL_KNOWN[name] for name in known)
        words = [find_python(options.python), "-m", "pip", "install", *packages]
        lines += [
            f"Submissions import packages that are not installed for marking: {counted(known)}.",
            "If the course allows them, install them and run this command again:",
            "  " + (subprocess.list2cmdline if os.name == "nt" else shlex.join)(words),
        ]
    if others := [name for name in absent if name not in _WELL_KNOWN]:
        more = f" and {len(others) - _MOST_OTHERS} more" * (len(others) > _MOST_OTHERS)
        listed = counted(others[:_MOST_OTHERS]) + more
        lines += [
            f"Imported, but neither installed nor handed in: {listed}.",
            "A student may have left out a file of that name. Install only packages that you know.",
        ]
    return "\n".join(lines)


def _imported(submission: Submission) -> set[str]:
    """The packages that the marked files import, themselves or through the student's others."""
    others, waiting = list(submission.helpers), list(submission.main)
    found: set[str] = set()
    while waiting:
        texts = (cell.text for cell in waiting.pop().cells)
        lines = (line for text in texts for line in text.split("\n") if "import" in line)
        statements = (part for line in lines for part in line.partition("#")[0].split(";"))
        for match in filter(None, map(_IMPORT.match, statements)):
            modules = [name.split()[0] for name in (match[1] or match[2]).split(",")]
            found.update(module.partition(".")[0] for module in modules)
            words = re.findall(r"\w+", match[0])
            waiting += [s for s in others if s.module.rpartition(".")[2] in words]
            others = [source for source in others if source not in waiting]
    paths = (f"{source.path}/{source.module}" for source in submission.sources)
    own = {part for path in paths for part in re.split(r"[/.]", path)}
    return {name for name in found - own - sys.stdlib_module_names if name[:1].isalpha()}
