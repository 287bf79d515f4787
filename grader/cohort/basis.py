"""What an automatic result was worked out from. It is current while all of that is the same."""

from dataclasses import dataclass, field

from ..decisions.versions import reason_tag
from ..execution.digests import digest_of, digest_of_data
from ..execution.environment import source_digest
from ..execution.jobs import Job
from ..execution.options import Options
from ..intake.paths import is_junk
from ..intake.refusal import Refused
from ..platforms.hand_ins import HandIn

FEMGRADE = "femgrade"
UNKNOWN_REFUSAL = "unknown"


@dataclass(frozen=True, kw_only=True)
class Basis:
    setup: dict[str, str]
    """Digests of what all students share, by the words that a report of changes uses for each."""
    work: str
    """A digest of the files handed in. Empty if there are none."""
    backups: str = ""
    """Of what editors left beside them. Marking may read those, but they are not new work."""
    refusal: str = ""
    """A tag of the reason, if they could not be read."""
    names: dict[str, str] = field(default_factory=dict)
    file: str | None = None

    def changes_from(self, old: "Basis") -> list[str]:
        changes = ["the submission changed"] * (self.work != old.work)
        changes += [f"{k} changed" for k, now in self.setup.items() if old.setup.get(k, now) != now]
        named = (self.names, self.file) != (old.names, old.file)
        return changes + ["a person named what to mark"] * named


def setup_of(scheme: str, options: Options, environment: str) -> dict[str, str]:
    return {
        "the scheme or its cases": scheme,
        "the limits": digest_of_data(options.to_json()["limits"]),
        "the Python environment": environment,
        FEMGRADE: source_digest(),
    }


def job_for(
    hand_in: HandIn,
    setup: dict[str, str],
    names: dict[str, str],
    file: str | None,
    old: Basis | None,
) -> tuple[Job, Basis]:
    """Read a student's files. ``old`` is what the last run marked."""
    try:
        job = Job(student=hand_in.student, files=hand_in.read(), names=names, file=file)
        files = {path: content for path, content in job.files.items() if not is_junk(path)}
        work, refusal = digest_of(files) if hand_in.handed_in else "", ""
    except Refused as refused:
        job = Job(student=hand_in.student, refusal=refused.reason)
        work = refusal = reason_tag(refused.reason)
        # The first release told unread work by the sentence that refused it.
        if old is not None and old.refusal in (refusal, UNKNOWN_REFUSAL):
            work = old.work
    backups = digest_of({path: content for path, content in job.files.items() if is_junk(path)})
    return job, Basis(
        setup=setup, work=work, backups=backups, refusal=refusal, names=names, file=file
    )
