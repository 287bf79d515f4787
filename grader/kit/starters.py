"""What students start from, with nothing of the reference in it."""

from ..edits.notebooks import without_outputs
from ..errors import SchemeError
from ..intake.refusal import Refused
from ..scheme.folder import AssignmentFolder
from ..scheme.modules import Module, starter_texts, unreadable
from .sources import files_in
from .stubs import made_starter


def starter_files(folder: AssignmentFolder) -> dict[str, bytes]:
    if folder.starter is None:
        return made_starter(folder)
    files = files_in(folder.starter)
    if name := _given_away(folder, files):
        raise SchemeError(
            f"{folder.starter / name} is the reference solution, and a release would publish "
            "it: take the answers out of the starter."
        )
    # A notebook that was made from the solution still shows what the solution printed and drew.
    for name in filter(lambda name: name.lower().endswith(".ipynb"), files):
        try:
            files[name] = without_outputs(name, files[name])
        except Refused as refusal:
            raise unreadable(folder.starter / name, refusal) from None
    return files


def _given_away(folder: AssignmentFolder, files: dict[str, bytes]) -> str | None:
    """A file that is a whole answer, under any name."""
    assert folder.starter is not None
    texts = {name: content.decode(errors="replace") for name, content in files.items()}
    texts |= starter_texts(folder.starter, files, folder.scheme.module)
    names = {tuple(text.split()): name for name, text in texts.items()}

    def copy_of(module: Module) -> str | None:
        return names.get(tuple(module.text.split())) if module.text.strip() else None

    def is_given(module: Module) -> bool:
        return not module.text.strip() or bool(copy_of(module))

    answers = folder.answers
    whole = answers if folder.scheme.is_package else answers[:1]
    if all(map(is_given, whole)):
        return next(filter(None, map(copy_of, whole)), None)
    marked = {
        item.function.__module__ for item in folder.scheme.items if item.marks and item.function
    }
    for module in answers:
        # One that calls what students write in another module is no answer by itself.
        needed = folder.modules.reached([module.name], packages=False)
        if module.name in marked and all(map(is_given, needed)):
            return copy_of(module)
    return None
