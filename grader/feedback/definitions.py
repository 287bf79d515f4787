"""When a function that failed may have been run with other definitions than the student meant."""

from collections.abc import Collection

from ..compare.runs import Run
from ..intake.submission import Submission
from ..model.messages import Message
from ..model.values import Raised
from ..sandbox.replies import Description, Place, Redefined
from .environment import undefined_name

_GUARD = '`if __name__ == "__main__":`'


def doubt_about_guard(description: Description, run: Run) -> Message | None:
    """Whether it needs something that is set only when the file is run as a program."""
    errors = (trial.outcome for trial in run.failures if isinstance(trial.outcome, Raised))
    undefined = set(map(undefined_name, errors))
    for name, place, has_value in sorted(description.guarded, key=lambda found: found.has_value):
        if has_value or name in undefined:
            gets = "gets another value" if has_value else "is defined only"
            words = (
                f"It uses {name}, which {gets} under {_GUARD} ({place}). That code does not run "
                "when the file is imported for marking."
            )
            return Message("under-main-guard", words, name=name, **place._asdict())
    return None


def doubt_about_versions(
    description: Description, submission: Submission, marked: Collection[str]
) -> Message | None:
    """Whether it, or a function that it calls, has a second definition that may be unmeant.

    ``marked`` are the functions with items of their own, where a fault in them costs its marks.
    """
    for redefined in description.redefined:
        name, place = redefined.name, redefined.place
        if (newer := _run_later(redefined, submission)) is not None:
            words = (
                f"{name} is defined more than once, and the last definition was used ({place}). "
                f"The numbers beside the cells suggest that the one in cell {newer.cell} is newer."
            )
            return Message("older-cell-below", words, name=name, **place._asdict())
        if redefined.is_below and name not in marked:
            words = (
                f"It uses {name}, which is defined again further down ({place}). That definition "
                f"replaces the earlier one ({redefined.others[-1]})."
            )
            return Message("helper-redefined", words, name=name, **place._asdict())
    return None


def _run_later(redefined: Redefined, submission: Submission) -> Place | None:
    """The definition that the student ran last, if it is not the one that stands last."""
    file = redefined.place.file
    cells = (cell for source in submission.sources if source.path == file for cell in source.cells)
    counts = {cell.number: cell.count or 0 for cell in cells}
    places = [redefined.place, *(place for place in redefined.others if place.file == file)]
    newest = max(places, key=lambda place: counts.get(place.cell, 0))
    return None if newest is redefined.place else newest
