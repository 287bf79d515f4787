"""An error that a library may be to blame for goes to a person."""

import pytest
import samples
import tiny

from grader import Limits
from grader.sandbox.sandbox import Sandbox

REFERENCE = (
    "def shift(n):\n    return np.eye(n, k=1) + np.eye(n)\ndef size(n):\n    return 2.0 * n\n"
)
ITEMS = ", ".join(f"Function({name}, marks=4, n=st.integers(1, 12))" for name in ("shift", "size"))
LIBRARIES = {
    # It refuses a diagonal outside the matrix, as SciPy 1.11 does in a sum.
    "strict.py": "import numpy as np\n"
    "def eye(n, k):\n    if k >= n:\n        raise ValueError('Out of bounds')\n"
    "    return np.eye(n, k=k)\n"
    "def call(f, n):\n    return f(n)\n"
    "class Row:\n    def __getitem__(self, n):\n        return [0, 0][:n][1]\n",
    "broken.py": "raise ValueError('built for another NumPy')",
    "incomplete.py": "import its_dependency",
}


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    library = tiny.write(tmp_path_factory.mktemp("library"), LIBRARIES)
    hidden = tiny.write(tmp_path_factory.mktemp("hidden"), {"unreadable.py": ""})
    (library / "unreadable.py").symlink_to(hidden / "unreadable.py")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(library))
        with Sandbox(Limits(), hidden=[hidden]) as sandbox:
            with pytest.MonkeyPatch.context() as inner:
                inner.setattr(samples, "sandbox", lambda: sandbox)
                course = tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS)
            yield course


def causes(item):
    return [(m.code, m.facts.get("package")) for m in item.review.parts] if item.review else []


def test_a_librarys_error_at_the_smallest_size_goes_to_review(mark):
    work = REFERENCE.replace("np.eye(n, k=1)", "strict.eye(n, 1)")
    # Here the result is a number, and only a matrix on the way to it is 1 × 1.
    work = work.replace("2.0 * n", "2 * strict.eye(n, 1).sum() + 2")
    items = mark(f"import strict\n{work}").items
    assert [causes(item) for item in items] == [[("library-error", "strict")]] * 2


@pytest.mark.parametrize(
    "extra",
    [
        "0 * np.ones(n)[1]",
        "strict.Row()[n]",
        "strict.call(lambda n: 0 // (n - 1), n)",
        "eval('0 // (n - 1)')",
        "0 * strict.eye(n, n)",
        "0 * strict.eye(n, 1) + (n == 5)",
    ],
)
def test_the_students_own_errors_do_not(mark, extra):
    work = REFERENCE.replace("np.eye(n)", f"np.eye(n) + {extra}")
    item = mark(f"import strict\n{work}").item("shift")
    assert (item.score < 4, causes(item)) == (True, [])


@pytest.mark.parametrize("package", ["broken", "incomplete", "unreadable"])
@pytest.mark.parametrize("form", ["import {0}\n{1}{0}.one", "{1}__import__('{0}').one"])
def test_a_package_that_cannot_be_imported_is_not_blamed_on_the_student(mark, package, form):
    if package == "unreadable" and not mark.engine.sandbox.is_confined:
        pytest.skip("needs the kernel's confinement")
    item = mark(form.format(package, REFERENCE.rstrip() + " * ")).item("size")
    assert causes(item) == [("broken-package", package)]
    assert "does not allow" not in item.feedback
