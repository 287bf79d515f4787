"""The reference solution as a submission, which should earn every mark."""

from ..intake.submission import Submission
from ..kinds import KINDS
from ..scheme.folder import AssignmentFolder

_LARGEST_BESIDE = 8 * 2**20


def reference_submission(folder: AssignmentFolder, *, with_data: bool = False) -> Submission:
    """The files that define the marked functions, and those that they import."""
    scheme = folder.scheme
    defining = {getattr(item.function, "__module__", None) for item in scheme.items}
    # A worker takes a name from the first module that has it, and a package may use one twice.
    main = sorted(folder.answers, key=lambda m: scheme.is_package and m.name not in defining)
    helpers = [module for module in folder.reference if module not in main]

    is_given = folder.changes_directory or any(m.root != folder.path for m in folder.reference)
    beside = {
        name: path.read_bytes()
        for name, path in folder.data_files(given=is_given).items()
        if path.stat().st_size <= _LARGEST_BESIDE
    }
    data: dict[str, bytes] = {}
    for item in scheme.items if with_data else ():
        with folder.running(f"The sample of {item.name}"):
            data.update(KINDS[item.kind].sample(item))
    return Submission(tuple(m.source for m in main), tuple(m.source for m in helpers), data, beside)
