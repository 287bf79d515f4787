"""Environments that are made of symbolic links, as those of Nix and Spack are."""

import _ctypes
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import numpy
import pytest
import scipy
import tiny

from grader import Limits
from grader.intake.submission import Cell, Source, Submission
from grader.model.values import Raised
from grader.sandbox.sandbox import Sandbox
from grader.sandbox.session import Session

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs the kernel's confinement")
STORE = {
    "by_file/by_file/__init__.py": "from .inner.part import ONE",
    "by_file/by_file/inner/part.py": "ONE = 1",
    "by_folder/by_folder/__init__.py": "ONE = 1",
    "first/merged/first.py": "ONE = 1",
    "second/merged/second.py": "ONE = 1",
    "single/single.py": "ONE = 1",
    "single/beside.txt": "not linked",
    "blas/lib/liblater.so": "loaded later",
    "course/assignment/solution.py": "ONE = 1",
    "course/tests.py": "ONE = 1",
}
WORK = """
import importlib
def f(module):
    return importlib.import_module(module).ONE
def read(path):
    return open(path).read()
def order():
    from scipy import constants
    return constants.kilo
"""


def link_files(source, target):
    """As `cp -rs` does."""
    shutil.copytree(
        source, target, copy_function=lambda a, b: Path(b).symlink_to(a), dirs_exist_ok=True
    )


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tiny.write(tmp_path_factory.mktemp("store"), STORE)


@pytest.fixture(scope="module")
def student(store, tmp_path_factory):
    home = tmp_path_factory.mktemp("view")
    venv.create(home, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", vars={"base": str(home)}))
    for package in (Path(module.__file__).parent for module in (numpy, scipy)):
        for part in package.parent.glob(f"{package.name}*"):
            (site / part.name).symlink_to(part)
    for name in ("by_file", "first", "second"):
        link_files(store / name, site)
    # A link may lead to more links.
    link_files(store / "by_folder", store / "profile")
    links = {
        "by_folder": "profile/by_folder",
        "single.py": "single/single.py",
        "solution.py": "course/assignment/solution.py",
        "course": "course",
        "dangling.py": "absent.py",
    }
    for name, target in links.items():
        (site / name).symlink_to(store / target)
    (site / "loop").symlink_to(site / "loop")
    if hasattr(_ctypes, "__file__"):
        loaded = shutil.copy(_ctypes.__file__, store / "blas/lib/libfirst.so")
        (site / "blas.pth").write_text(f"import ctypes; ctypes.CDLL({str(loaded)!r})")
    submission = Submission((Source("work.py", "work", (Cell(WORK),)),))
    with (
        Sandbox(Limits(), python=home, hidden=[store / "course/assignment"], required=True) as box,
        Session(box, submission, ["f"]) as session,
    ):
        yield lambda function, *args: session.call(function, (args, {}), 10)


@pytest.mark.parametrize(
    "module", ["by_file", "by_folder", "merged.first", "merged.second", "single"]
)
def test_a_linked_package_imports(student, module):
    assert student("f", module) == 1


def test_a_linked_scipy_imports(student):
    assert student("order") == 1000


@pytest.mark.skipif(not hasattr(_ctypes, "__file__"), reason="needs a shared library to copy")
def test_the_folder_of_a_loaded_library_can_be_read(student, store):
    assert student("read", str(store / "blas/lib/liblater.so")) == "loaded later"


@pytest.mark.parametrize(
    "name", ["course/assignment/solution.py", "course/tests.py", "single/beside.txt"]
)
def test_links_open_no_secret_and_nothing_beside_their_targets(student, store, name):
    outcome = student("read", str(store / name))
    assert isinstance(outcome, Raised)
    assert outcome.type_name == "PermissionError"
