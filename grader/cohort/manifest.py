"""``run.json``: what a results folder was marked from, and who is in it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..decisions.rows import Register
from ..decisions.student_ids import StudentIds
from ..execution.options import Options
from ..lateness.evidence import Receipt
from ..model.messages import Message
from ..model.result import plain, total
from ..platforms.downloads import Download
from ..scheme.folder import AssignmentFolder
from .identities import proofs_of, renamed
from .strays import updated_strays
from .summary import Standing


@dataclass(frozen=True, kw_only=True)
class Manifest:
    assignment: str
    assignment_at: str
    """Its folder, or its name if it is bundled."""
    submissions: str
    options: Options
    platform: str
    unplaced: list[Message]
    maxima: dict[str, float]
    """Of each item, and under "" of the whole."""
    written: dict[str, str]
    """What each written answer is about."""
    rubrics: dict[str, list[tuple[str, float]]] = field(default_factory=dict)
    """The words and marks of each line, where the scheme gives a rubric."""
    students: dict[str, Receipt]
    known: dict[str, list[str]]
    """Everybody who may have a report, with what shows who they are."""
    renamed: dict[str, str]
    """The present id of each known one that has changed."""
    strays: dict[str, bool] = field(default_factory=dict)
    """As ``strays.Strays`` has them."""
    last: dict[str, Standing] = field(default_factory=dict)
    """The marks as they were last published."""
    last_maxima: dict[str, float] = field(default_factory=dict)
    first_reasons: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    """In a folder of the first release, the reasons for review that it gave."""
    own_seed: int = 0
    """Drawn with the folder, for when no seed is given."""
    finished: bool = False
    folder: str = ""
    """Where the results were, so that paths can follow a move."""

    def last_under_present_ids(self) -> dict[str, Standing]:
        kept = {student: was for student, was in self.last.items() if student not in self.renamed}
        return {new: self.last[old] for old, new in self.renamed.items() if old in self.last} | kept

    def register(self) -> Register:
        last = self.last | self.last_under_present_ids()
        return Register(
            ids=StudentIds({**self.known, **self.strays}, self.renamed),
            maxima=self.maxima,
            seen_work={student: was.basis.work for student, was in last.items()},
            seen_maxima=self.last_maxima,
            written=self.written,
            rubrics=self.rubrics,
            first_reasons={self.renamed.get(s, s): r for s, r in self.first_reasons.items()},
        )

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "options": self.options.to_json(),
            "unplaced": [line.to_json() for line in self.unplaced],
            "students": {student: receipt.to_json() for student, receipt in self.students.items()},
            "last": {student: standing.to_json() for student, standing in self.last.items()},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Manifest":
        known = {name: value for name, value in data.items() if name in cls.__dataclass_fields__}
        known["options"] = Options.from_json(data["options"])
        known["unplaced"] = [Message.from_json(line) for line in data["unplaced"]]
        known["students"] = {s: Receipt.from_json(of) for s, of in data["students"].items()}
        known["last"] = {s: Standing.from_json(of) for s, of in data["last"].items()}
        return cls(**known)


def new_manifest(
    old: Manifest | None,
    assignment: AssignmentFolder,
    submissions: Path,
    options: Options,
    plan: Plan,
    download: Download,
) -> Manifest:
    proofs = {each.student: proofs_of(each, download.platform) for each in download.hand_ins}
    known = (old.known if old else {}) | proofs
    return Manifest(
        assignment=assignment.name,
        assignment_at=assignment.name if assignment.is_bundled else str(assignment.path),
        submissions=str(submissions.resolve()),
        options=options,
        platform=download.platform,
        unplaced=download.unplaced,
        maxima=maxima_of({planned.name: planned.marks for planned in plan.items}),
        written={p.name: p.about for p in plan.items if not p.function and not p.cases},
        rubrics={p.name: list(p.rubric) for p in plan.items if p.rubric},
        students={hand_in.student: Receipt.of(hand_in) for hand_in in download.hand_ins},
        known=known,
        renamed=renamed(known, proofs),
        strays=updated_strays(old.strays if old else {}, download.strays),
        last=old.last if old else {},
        last_maxima=old.last_maxima if old else {},
        first_reasons=old.first_reasons if old else {},
    )


def maxima_of(marks: dict[str, float]) -> dict[str, float]:
    shown = {item: plain(most) for item, most in marks.items()}
    return {**shown, "": total(shown.values())}
