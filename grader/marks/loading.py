"""What a report says of the code around the functions, and when that may be to blame."""

import re
from collections.abc import Collection, Iterable

from ..intake.submission import Source, Submission
from ..sandbox.replies import Description, Loaded, Problem
from ..worker.values import Raised
from .environment import doubt_about, doubt_about_imports, undefined_name
from .runs import Run

_MOST_NOTES = 12
_SYNTAX = ("SyntaxError", "IndentationError", "TabError")


def in_words(error: Raised) -> str:
    message = error.message.strip().partition("\n")[0].rstrip(".")
    return f"{error.type_name}: {message}" if message else error.type_name


def is_syntax(problem: Problem) -> bool:
    return problem.error is not None and problem.error.type_name in _SYNTAX


def describe(problem: Problem) -> str:
    if problem.error is None:
        return f"The statement at {problem.place} crashed or did not finish, and was skipped."
    place = problem.place._replace(line=problem.error.line) if is_syntax(problem) else problem.place
    return f"The statement at {place} was skipped: {in_words(problem.error)}."


def loading_notes(loaded: Loaded) -> list[str]:
    notes = [describe(problem) for problem in loaded.problems if problem.why != "unneeded"]
    reviewed = loading_review(loaded)
    notes = [note for note in notes if note not in reviewed]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more statements were skipped."]
    if unneeded := [problem.place for problem in loaded.problems if problem.why == "unneeded"]:
        which = f"{len(unneeded)} statements, from" if len(unneeded) > 1 else "the statement at"
        notes.append(
            "Importing the file crashed or took too long, so top-level code that the functions do "
            f"not need was skipped: {which} {unneeded[0]}. Put such code under "
            '`if __name__ == "__main__":`.'
        )
    if loaded.numba_stood_in:
        notes.append("Numba is not installed here, so its decorated functions ran as plain Python.")
    return notes


def loading_review(loaded: Loaded) -> list[str]:
    return [describe(problem) for problem in loaded.problems if is_syntax(problem)][:_MOST_NOTES]


def problem_behind(loaded: Loaded, names: Collection[str]) -> Problem | None:
    """The last skipped statement that would have defined one of these names."""
    problems = (p for p in reversed(loaded.problems) if p.why != "unneeded")
    return next((p for p in problems if any(name in names for name in p.names)), None)


def doubt_behind(problem: Problem) -> str:
    doubt = doubt_about(problem.error) if problem.error else None
    return doubt or f"It depends on code that did not run. {describe(problem)}"


def doubt_about_failure(
    loaded: Loaded, description: Description, run: Run, submission: Submission
) -> str | None:
    """Why a function that failed may be right, and the code around it to blame."""
    errors = [trial.outcome for trial in run.failures if isinstance(trial.outcome, Raised)]
    undefined = set(filter(None, map(undefined_name, errors)))
    names = description.variables | undefined | ({"*"} if undefined else set())
    if (problem := problem_behind(loaded, names)) is not None:
        return doubt_behind(problem)
    if errors and (doubt := doubt_about_imports(errors[0], _text_of(submission.sources))):
        return doubt
    if description.rebound:
        name = description.rebound[0]
        return f"It uses the global name {name}, to which later top-level code gives a new value."
    if errors and any(problem.why == "unneeded" for problem in loaded.problems):
        return "It raises an error, and may need some of the top-level code that was skipped."
    return None


def doubt_about_absence(function: str, submission: Submission) -> str | None:
    if re.search(rf"\bdef\s+{function}\b", re.sub("#.*", "", _text_of(submission.main))):
        return (
            f"`def {function}` is in the submission, but importing it gives no such function: it "
            "may be indented under something else, be a method, or be overwritten later."
        )
    return None


def _text_of(sources: Iterable[Source]) -> str:
    return "\n".join(cell.text for source in sources for cell in source.cells)
