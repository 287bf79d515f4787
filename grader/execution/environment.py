"""The software that a mark depends on: femgrade's own source, and each Python with its packages."""

import json
import subprocess
import sys
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

from ..sandbox import interpreter
from .digests import digest_of, digest_of_data

_PACKAGE = Path(__file__).resolve().parent.parent
# Other files come and go in a folder that happens to be on the path.
_INSTALLED = """
print(json.dumps([sys.version, *sorted(
    name for folder in sys.path if os.path.isdir(folder) for name in os.listdir(folder)
    if name.endswith(("-info", ".egg", ".pth", ".py", ".pyd", ".so"))
    or os.path.exists(os.path.join(folder, name, "__init__.py"))
)]))
"""
_ABSENT = """
from importlib.util import find_spec
print(json.dumps([name for name in json.load(sys.stdin) if find_spec(name) is None]))
"""


@cache
def source_digest() -> str:
    files = (path for kind in ("py", "html", "css") for path in _PACKAGE.rglob(f"*.{kind}"))
    named = {path.relative_to(_PACKAGE).as_posix(): path for path in files}
    return digest_of({n: p.read_bytes() for n, p in named.items() if not n.startswith("_bundled")})


def packages_digest(python: str = sys.executable) -> str:
    """Changes with the version of a Python, and when a package is installed in it."""
    return digest_of_data(_ask(python, _INSTALLED))


def absent_from(python: str | None, modules: Collection[str]) -> set[str]:
    """Those of these top-level modules that a Python lacks. None of them is imported."""
    return set(_ask(interpreter.find_python(python), _ABSENT, list(modules)))


def _ask(python: str, program: str, question: Any = None) -> Any:
    # The first entry of the path is the working folder, where students' files may lie.
    start = "import sys; sys.path[:] = filter(None, sys.path); import json, os"
    try:
        run = subprocess.run(
            [python, "-c", start + program],
            input=json.dumps(question).encode(),
            capture_output=True,
            env=interpreter.environment(python),
            timeout=120,
            check=True,
        )
        return json.loads(run.stdout.splitlines()[-1])
    except (OSError, subprocess.SubprocessError, ValueError, IndexError):
        raise interpreter.cannot_start(python) from None
