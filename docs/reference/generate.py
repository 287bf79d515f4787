"""Writes the two reference pages from the code. Run it with `make docs`."""

import ast
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from typer.main import get_command

import grader
from grader.cli.main import app

NOTICE = "<!-- `make docs` writes this page from the code. Edit the help or the docstring. -->"

PYTHON_OPENING = """\
# Python API

These are all the public names of the package `grader`. The functions do what
[the commands](commands.md) do, and raise `GraderError` where a command would print an error.

The examples follow `import grader`. `quadrature` is the folder that `femgrade new quadrature`
writes, `cohort` holds a right `s001.py` and a wrong `s002.py`, and `results` is their results
folder. The tests run each example, except those that audit, use Moodle or open the desk.
"""

SECTIONS = {
    "Commands": ("grader.api",),
    "Results, limits and errors": (),
    "Schemes and inputs": ("grader.scheme", "grader.model.values"),
    "Freedoms and judges": ("grader.rules",),
}
"""By the modules of their names. The one without modules takes the rest."""

WITHOUT_SIGNATURE = {"Audit", "Cohort", "GraderError", "Item", "Record", "Result", "SchemeError"}


def pages() -> dict[str, str]:
    blocks = {"commands.md": _commands(), "python.md": _python()}
    return {name: "\n\n".join([NOTICE, *parts]) + "\n" for name, parts in blocks.items()}


def _commands() -> Iterator[str]:
    commands = get_command(app).commands
    yield "# Commands"
    yield "`femgrade COMMAND --help` prints the same text. `femgrade --version` prints the version."
    yield _table(
        ("Command", "What it does"),
        [(f"[`{name}`](#{name})", c.help.splitlines()[0]) for name, c in commands.items()],
    )
    for name, command in commands.items():
        needed = [_spelling(parameter) for parameter in command.params if parameter.required]
        yield f"## {name}"
        yield f"`{' '.join(['femgrade', name, *needed])}`"
        yield re.sub(r"(?m)^Example: (.*)", r"```sh\n\1\n```", command.help)
        if command.params:
            rows = [(f"`{_spelling(p)}`", _meaning(p)) for p in command.params]
            yield _table(("Argument or option", "Meaning"), rows)


def _spelling(parameter: Any) -> str:
    flags = [flag for flag in parameter.opts if flag.startswith("--")]
    return " ".join(filter(None, [*flags, parameter.metavar]))


def _meaning(parameter: Any) -> str:
    if parameter.required or parameter.default is None or parameter.default is False:
        return parameter.help
    return f"{parameter.help} The default is {parameter.default}."


def _python() -> Iterator[str]:
    sections: dict[str, list[str]] = {title: [] for title in SECTIONS}
    for name in grader.__all__:
        module = getattr(grader, name).__module__
        title = max(SECTIONS, key=lambda t: (module.startswith(SECTIONS[t]), not SECTIONS[t]))
        sections[title].append(name)
    yield PYTHON_OPENING.strip()
    for title, names in sections.items():
        yield f"## {title}"
        for name in names:
            yield from _entry(name)


def _entry(name: str) -> Iterator[str]:
    """Read from the source, which alone has the docstrings of attributes."""
    value = getattr(grader, name)
    module = ast.parse(inspect.getsource(inspect.getmodule(value)))
    node = next(node for node in module.body if getattr(node, "name", None) == name)
    yield f"### `{name}`"
    attributes = list(_attributes(node)) if inspect.isclass(value) else []
    if name not in WITHOUT_SIGNATURE:
        yield f"`{name}{_signature(value)}`"
    for paragraph in ast.get_docstring(node).split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph.replace('  # doctest: +SKIP', '')}\n```"
        else:
            yield _markdown(paragraph)
    if any(words for _, words in attributes):
        yield _table(("Attribute", "Meaning"), attributes)


def _signature(value: Any) -> str:
    plain = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(value).parameters.values()
    ]
    return str(inspect.Signature(plain)).replace("Ellipsis", "...")


def _attributes(node: ast.ClassDef) -> Iterator[tuple[str, str]]:
    for part, after in zip(node.body, [*node.body[1:], None], strict=True):
        if getattr(part, "name", "").startswith("_"):
            continue
        if isinstance(part, ast.AnnAssign) and "ClassVar" not in ast.unparse(part.annotation):
            words = after.value.value if isinstance(after, ast.Expr) else ""
            yield f"`{ast.unparse(part.target)}: {ast.unparse(part.annotation)}`", words
        elif "property" in map(ast.unparse, getattr(part, "decorator_list", ())):
            yield f"`{part.name}: {ast.unparse(part.returns)}`", ast.get_docstring(part) or ""


def _markdown(text: str) -> str:
    return text.replace("``", "`")


def _table(header: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    def line(cells: tuple[str, str]) -> str:
        texts = (" ".join(_markdown(cell).split()).replace("|", r"\|") for cell in cells)
        return f"| {' | '.join(texts)} |"

    return "\n".join([line(header), "|---|---|", *map(line, rows)])


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, "utf-8", newline="\n")
