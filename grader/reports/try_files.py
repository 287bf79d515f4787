"""Gets the file that a long "Try" loads to the student. The student kit carries this module."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..model.result import Item


def save_try_files(items: Iterable[Item], folder: Path) -> dict[str, Path]:
    """Where each file now is, by its name. One that would replace another file is left out."""
    saved = {}
    for file in filter(None, (item.try_file for item in items)):
        path, content = folder / file["name"], file["text"].encode(errors="replace")
        with suppress(OSError), path.open("xb") as new:
            new.write(content)
        with suppress(OSError):
            if path.is_file() and path.read_bytes() == content:
                saved[file["name"]] = path.absolute()
    return saved


def listing(item: Item, most: int | None = None) -> str:
    """The file as text to copy, for where no file can be given. A part of it would be useless."""
    if not item.try_file:
        return ""
    name, text = item.try_file["name"], item.try_file["text"]
    if most is not None and len(text) > most:
        return f"{name} is too long to show here. The self-check writes such files for you."
    return f"# ----- Save these lines as {name} -----\n{text}# ----- End of {name} -----"
