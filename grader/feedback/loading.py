"""What a report says of the code around the functions, and when that may be to blame."""

import re
from collections.abc import Collection

from ..compare.runs import Run
from ..intake.submission import Submission, all_code
from ..model.messages import Message
from ..model.values import Raised
from ..sandbox.replies import Description, Loaded, Problem
from .environment import doubt_about, doubt_about_imports, undefined_name

_MOST_NOTES = 12
_SYNTAX = ("SyntaxError", "IndentationError", "TabError")


def in_words(error: Raised) -> str:
    message = error.message.strip().partition("\n")[0].rstrip(".")
    return f"{error.type_name}: {message}" if message else error.type_name


def is_syntax(problem: Problem) -> bool:
    return problem.error is not None and problem.error.type_name in _SYNTAX


def describe(problem: Problem) -> Message:
    if problem.error is None:
        words = f"The statement at {problem.place} crashed or did not finish, and was skipped."
        return Message("statement-stopped", words, **problem.place._asdict())
    place = problem.place._replace(line=problem.error.line) if is_syntax(problem) else problem.place
    words = f"The statement at {place} was skipped: {in_words(problem.error)}."
    code = "syntax-error" if is_syntax(problem) else "statement-failed"
    return Message(code, words, error=problem.error.type_name, **place._asdict())


def loading_notes(loaded: Loaded) -> list[Message]:
    notes = [describe(problem) for problem in loaded.problems if problem.why != "unneeded"]
    reviewed = loading_review(loaded)
    notes = [note for note in notes if note not in reviewed]
    if (more := len(notes) - _MOST_NOTES) > 0:
        notes[_MOST_NOTES:] = [
            Message("more-skipped", f"{more} more statements were skipped.", count=more)
        ]
    if unneeded := [problem.place for problem in loaded.problems if problem.why == "unneeded"]:
        which = f"{len(unneeded)} statements, from" if len(unneeded) > 1 else "the statement at"
        words = (
            "Importing the file crashed or took too long, so top-level code that the functions do "
            f"not need was skipped: {which} {unneeded[0]}."
        )
        if not unneeded[0].cell:  # A notebook always runs as the main program.
            words += ' Put such code under `if __name__ == "__main__":`.'
        notes.append(Message("top-level-skipped", words, count=len(unneeded)))
    if loaded.spared and not loaded.spared.cell:
        words = (
            "Top-level code that your functions do not need was skipped to save time, starting at "
            f"{loaded.spared}. This cost no marks. "
            'Put such code under `if __name__ == "__main__":`.'
        )
        notes.append(Message("top-level-spared", words, **loaded.spared._asdict()))
    if loaded.numba_stood_in:
        words = "Numba is not installed here, so its decorated functions ran as plain Python."
        notes.append(Message("without-numba", words))
    return notes


def loading_review(loaded: Loaded) -> list[Message]:
    return [describe(problem) for problem in loaded.problems if is_syntax(problem)][:_MOST_NOTES]


def problem_behind(loaded: Loaded, names: Collection[str]) -> Problem | None:
    """The last skipped statement that would have defined one of these names."""
    problems = (p for p in reversed(loaded.problems) if p.why != "unneeded")
    return next((p for p in problems if any(name in names for name in p.names)), None)


def doubt_behind(problem: Problem, loaded: Loaded) -> Message:
    # A statement may have failed only because an earlier one did, such as an import.
    earlier = loaded.problems[: loaded.problems.index(problem)]
    for before in reversed(earlier):
        if problem.error and undefined_name(problem.error) in before.names:
            problem = before if before.why != "unneeded" else problem
    doubt = doubt_about(problem.error) if problem.error else None
    words = f"It may depend on code that did not run. {describe(problem)}"
    return doubt or Message("depends-on-skipped", words, **problem.place._asdict())


def doubt_about_failure(
    loaded: Loaded, description: Description, run: Run, submission: Submission
) -> Message | None:
    """Why a function that failed may be right, and the code around it to blame."""
    errors = [trial.outcome for trial in run.failures if isinstance(trial.outcome, Raised)]
    undefined = set(filter(None, map(undefined_name, errors)))
    names = description.variables | undefined | ({"*"} if undefined else set())
    if (problem := problem_behind(loaded, names)) is not None:
        return doubt_behind(problem, loaded)
    if errors and (doubt := doubt_about_imports(errors[0], all_code(submission.sources))):
        return doubt
    # A name that has no value at all was not given a new one.
    if name := next((name for name in description.rebound if name not in undefined), None):
        words = f"It uses the global name {name}, to which later top-level code gives a new value."
        return Message("global-rebound", words, name=name)
    if errors and any(problem.why == "unneeded" for problem in loaded.problems):
        words = "It raises an error, and may need some of the top-level code that was skipped."
        return Message("may-need-skipped", words)
    return None


def doubt_about_absence(function: str, submission: Submission) -> Message | None:
    if re.search(rf"\bdef\s+{function}\b", re.sub("#.*", "", all_code(submission.main))):
        return Message(
            "defined-but-absent",
            f"`def {function}` is in the submission, but importing it gives no such function: it "
            "may be indented under something else, be a method, or be overwritten later.",
            function=function,
        )
    return None
