"""What an assignment's folder knows of its reference."""

import pytest
import tiny

from grader.errors import SchemeError
from grader.scheme.folder import AssignmentFolder


def test_the_reference_is_the_main_file_and_what_it_imports(tmp_path):
    files = {"own.py": "K = 2\n", "given.py": "L = 3\n", "starter/given.py": "L = 3\n"}
    reference = "import own\nfrom given import L\ndef f(x):\n    return own.K * L * x\n"
    tiny.assignment(tmp_path, reference, "Function(f, marks=1, x=1)", files=files)
    folder = AssignmentFolder(tmp_path)
    with folder.running("A test"):
        modules = folder.reference_modules()
    assert [module.__name__ for module in modules] == ["solution", "given", "own"]
    [(filename, text)] = folder.reference_cells()
    assert filename == modules[0].f.__code__.co_filename
    assert text.endswith(reference)
    secret = {path.name for path in tmp_path.glob("*.py") if folder.is_reference(path)}
    assert secret == {"solution.py", "own.py"}


def test_an_error_without_a_line_of_the_authors_names_the_place_given(tmp_path):
    folder = AssignmentFolder(tiny.assignment(tmp_path, "", "Written('W', marks=1)"))
    with (
        pytest.raises(SchemeError, match="here, line 3"),
        folder.running("X", "here, line 3"),
    ):
        raise ValueError("no")
