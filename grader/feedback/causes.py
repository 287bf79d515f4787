"""Checks what an error suggests against the files that were handed in."""

import posixpath

from ..intake.paths import base_name, stem
from ..intake.submission import Submission
from ..model.messages import Message


def checked(doubt: Message, submission: Submission) -> Message:
    """The same doubt, or one that names its cause."""
    if doubt.code == "absent-file" and "file" in doubt.facts:
        return _about_file(doubt, submission)
    if doubt.code == "absent-package":
        return _about_module(doubt, submission)
    if any(source.module == doubt.facts.get("module") for source in submission.sources):
        words = f"An import from your own module failed: {doubt.facts['error'].partition(' (')[0]}."
        return Message("own-import", words, module=doubt.facts["module"])
    return doubt


def _about_file(doubt: Message, submission: Submission) -> Message:
    sought = posixpath.normpath(doubt.facts["file"].replace("\\", "/"))
    name = base_name(sought).casefold()
    fits = [path for path in submission.data if base_name(path).casefold() == name]
    if not fits:
        is_all_read = not any("unopened" in reason.facts for reason in submission.review)
        known = (*submission.files, *submission.beside)
        if not is_all_read or any(base_name(path).casefold() == name for path in known):
            return doubt
        words = f"{doubt.words} No file of that name was handed in."
        return Message(doubt.code, words, **doubt.facts)
    path = sought if sought in fits else fits[0]
    if why := submission.withheld.get(path):
        words = f"It needs {path}, which was handed in, but your code cannot open it: {why}."
        return Message("withheld-file", words, "Run it yourself, and enter its mark.", file=path)
    if path == doubt.facts["file"]:
        return doubt  # The code itself has moved it, or changed its folder.
    words = f"{doubt.words} The file that you handed in is at {path}."
    return Message("misplaced-file", words, file=path)


def _about_module(doubt: Message, submission: Submission) -> Message:
    package = doubt.facts["package"]
    unread = (reason.facts.get("file", "") for reason in submission.review)
    for path in (*submission.files, *unread):
        if path.endswith(".ipynb") and stem(path) != package:
            continue  # TensorFlow.ipynb is about that package, and is not meant to be it.
        if stem(path) != base_name(path) and stem(path).casefold() == package.casefold():
            words = f"Your code imports {package}, but {path} could not be imported by that name."
            return Message("unimportable", words, module=package, file=path)
    return doubt
