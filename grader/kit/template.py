"""The students' repository, as the content of each file by its path."""

import hashlib
import json
import shlex
from dataclasses import replace

from ..cases.plan import Plan
from ..engine.planning import make_plan
from ..errors import SchemeError
from ..scheme.folder import AssignmentFolder
from ..scheme.modules import starter_texts
from ..version import __version__
from .recording import record_calls
from .sources import given, modules_needed
from .starters import starter_files
from .stored import public_files

CHECKSUMS = "_selfcheck/checksums.json"
_ABOUT = f'"""The checker: a part of femgrade {__version__}. Run selfcheck.py to use it."""\n'


def checksum(content: bytes) -> str:
    """As selfcheck.py works it out, which cannot rely on anything that it has yet to check."""
    if b"\0" not in content:
        content = content.replace(b"\r\n", b"\n")
    return hashlib.sha256(content).hexdigest()


def public_plan(folder: AssignmentFolder) -> Plan:
    plan = make_plan(folder, 0, public=True)
    if folder.starter:
        return plan
    made = starter_texts(folder.path, starter_files(folder), folder.scheme.module)
    return replace(plan, starter=made)


def template_files(folder: AssignmentFolder) -> dict[str, bytes]:
    files = starter_files(folder)
    plan = public_plan(folder)
    checker = {f"_selfcheck/{name}": data for name, data in sorted(_checker(folder, plan).items())}
    kit = checksum(json.dumps([(name, checksum(data)) for name, data in checker.items()]).encode())
    items = {f"{planned.question} {planned.name}": planned.name for planned in plan.items}
    ours = checker | {
        "selfcheck.py": given("selfcheck.py.in", KIT=kit),
        "test_selfcheck.py": given(
            "test_selfcheck.py.in", ITEMS=json.dumps(items, indent=4, ensure_ascii=False)
        ),
        ".github/workflows/selfcheck.yml": given("selfcheck.yml"),
    }
    for name in files:
        if name.lower() in ours or name.startswith("_selfcheck/"):
            raise SchemeError(f"The starter's {name} has a name that the kit needs: rename it.")

    question = shlex.quote(next(iter(plan.questions)).replace(" ", ""))
    readme = next((name for name in files if name.lower() == "readme.md"), "README.md")
    opening = files.get(readme, f"# {' '.join(plan.title.split())}".encode()).rstrip()
    files[readme] = opening + b"\n\n" + given("README.md.in", FILE=plan.file, QUESTION=question)
    files[".gitignore"] = (files.get(".gitignore", b"") + b"\n" + given("gitignore")).lstrip()
    files |= ours
    sums = {name: checksum(files[name]) for name in sorted(files)}
    return files | {CHECKSUMS: json.dumps(sums, indent=1).encode() + b"\n"}


def _checker(folder: AssignmentFolder, plan: Plan) -> dict[str, bytes]:
    rules = (rule for planned in plan.items for rule in (*planned.freedoms, planned.judge) if rule)
    # These are not imported by name: the worker is started by its path, and rules by the plan.
    unnamed = [f"rules/{rule.to_json()['rule'].partition('.')[0]}.py" for rule in rules]
    return {
        "__init__.py": _ABOUT.encode(),
        **modules_needed(["kit/command.py", "worker/spawned.py", *unnamed]),
        **public_files(plan, record_calls(folder, plan)),
    }
