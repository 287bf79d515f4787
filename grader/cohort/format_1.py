"""Reads a results folder of the first release. Its next run or decision stores it as format 2."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..decisions.first_release import of_attempts
from ..execution.digests import digest_of
from ..model.messages import as_message
from ..scheme.folder import AssignmentFolder
from .basis import FEMGRADE, UNKNOWN_REFUSAL
from .manifest import maxima_of

Json = dict[str, Any]


def upgraded_manifest(old: Json, cases: Json, stored: Callable[[str], Json]) -> Json:
    """``cases`` is cases.json, and ``stored`` gives a student's file in automatic/. Or {}."""
    items, last, first_reasons = cases.get("checks", []), {}, {}
    for student in old["known"]:
        result, receipt = stored(student).get("automatic", {}), old["students"].get(student, {})
        whole = [*receipt.get("review", ()), *result.get("review", ())]
        if standing := old["last"]["students"].get(student):
            last[student] = {**standing, "basis": upgraded_basis(standing["basis"], result)}
        if attempts := receipt.get("earlier_attempts"):
            whole.append(of_attempts(attempts + 1))
        reasons = {i["name"]: [i["review"]] for i in result.get("items", ()) if i.get("review")}
        if whole or reasons:
            first_reasons[student] = {"": whole, **reasons}
    maxima = maxima_of({item["name"]: item["marks"] for item in items})
    return old | {
        "unplaced": _as_messages(old["unplaced"]),
        "maxima": maxima,
        "written": {item["name"]: item["about"] for item in items if item["kind"] == "written"},
        "students": {
            student: receipt | {"review": _as_messages(receipt["review"])}
            for student, receipt in old["students"].items()
        },
        "last": last,
        "last_maxima": maxima if items else {},
        "first_reasons": first_reasons,
    }


def upgraded_basis(old: Json, result: Json) -> Json:
    """Its other digests cannot be compared with today's."""
    is_unread = old["work"] in (digest_of({text: b""}) for text in result.get("review", ()))
    kept = {name: old[name] for name in ("work", "names", "file")}
    return {"setup": {FEMGRADE: "0.1.0"}, "refusal": UNKNOWN_REFUSAL * is_unread, **kept}


def is_unedited(assignment: AssignmentFolder, origin: Json) -> bool:
    """Whether the files and variables are those that the first release made its cases from."""
    starter = sorted(assignment.starter.rglob("*.*")) if assignment.starter else []
    others = (assignment.path / path for path in origin["depends_on"])
    digest = hashlib.sha256()
    for path in (*_first_files(assignment.path), *starter, *others):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.name.encode(errors="replace"))
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    now = digest.hexdigest(), assignment.environment()
    return now == (origin["scheme"], origin["environment"])


def _first_files(folder: Path) -> list[Path]:
    """Those that the first release took for the scheme's."""
    folders = [*(path.parent for path in folder.glob("*/__init__.py")), folder / "data"]
    inner = (path for inside in folders for path in inside.rglob("*"))
    return sorted(path for path in (*folder.glob("[!.]*"), *inner) if path.suffix != ".zip")


def _as_messages(texts: Iterable[str]) -> list[Json]:
    return [as_message(text).to_json() for text in texts]
