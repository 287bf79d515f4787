"""``run.json``: what a results folder was marked from, and who is in it."""

from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..execution.options import Options
from ..platforms.downloads import Download
from ..scheme.folder import AssignmentFolder
from ..version import __version__
from .identities import proofs_of, renamed
from .records import digest_of


def new_manifest(
    old: dict[str, Any],
    assignment: AssignmentFolder,
    submissions: Path,
    options: Options,
    plan: Plan,
    download: Download,
) -> dict[str, Any]:
    students = {
        entry.student: {
            "name": entry.name,
            "identity": entry.identity,
            "review": list(entry.review),
            "submitted_at": entry.submitted_at and entry.submitted_at.isoformat(),
            "late": entry.late,
            "earlier_attempts": entry.earlier_attempts,
        }
        for entry in download.entries
    }
    proofs = {entry.student: proofs_of(entry, download.platform) for entry in download.entries}
    known = {**old.get("known", {}), **proofs}
    rules = (plan.title, plan.questions, plan.file, plan.several_files, plan.follow_through)
    return {
        "assignment": assignment.name,
        "assignment_at": assignment.name if assignment.is_bundled else str(assignment.path),
        "submissions": str(submissions.resolve()),
        "options": options.to_json(),
        "platform": download.platform,
        "unplaced": download.unplaced,
        "setup": {
            "femgrade's version": __version__,
            "the limits": options.to_json()["limits"],
            "the scheme's settings": digest_of({ascii((rules, plan.symbols, plan.starter)): b""}),
        },
        "items": {planned.name: planned.digest for planned in plan.items},
        "students": students,
        # Everybody who may have a report, with what shows who they are.
        "known": known,
        "renamed": renamed(known, students),
        # The marks as the last finished run left them.
        "last": old.get("last", {"students": {}}),
    }
