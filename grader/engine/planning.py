"""Turns a scheme into a plan."""

from itertools import permutations
from pathlib import Path

from ..cases.plan import Plan, PlannedItem
from ..cases.planning import Planner
from ..errors import SchemeError
from ..kinds import KINDS
from ..scheme.folder import AssignmentFolder
from ..scheme.modules import CODE, starter_texts

_LARGEST_SUPPLIED = 8 * 2**20


def make_plan(
    folder: AssignmentFolder, seed: int, *, public: bool = False, inputs_of: Plan | None = None
) -> Plan:
    """Draw the cases and work out their answers. ``Planner`` explains the options."""
    scheme, planner = folder.scheme, Planner(folder, seed, public, inputs_of)
    items = []
    with folder.running("Preparing the scheme"):
        for question in scheme.questions:
            for item in question.items:
                kind = KINDS[item.kind]
                blank = PlannedItem(
                    question=question.label, name=item.name, kind=item.kind, marks=item.marks
                )
                with folder.running(f"Preparing {item.name}", item.place):
                    planned = kind.plan(item, blank, planner)
                items.append(kind.public(planned) if public else planned)
    _refuse_namesakes(items)
    code = {n: path.read_bytes() for n, path in folder.starter_files().items() if n.endswith(CODE)}
    starter = starter_texts(folder.starter, code, scheme.module) if folder.starter else {}
    return Plan(
        assignment=folder.name,
        title=scheme.title,
        file=scheme.file,
        questions={question.label: question.title for question in scheme.questions},
        items=tuple(items),
        several_files=scheme.several_files,
        follow_through=scheme.follow_through,
        symbols=scheme.symbols,
        starter=starter,
        supplied={} if public else _supplied(folder.starter),
    )


def _refuse_namesakes(items: list[PlannedItem]) -> None:
    """A function is found by its name alone, so only scenarios can tell two of one name apart."""
    for planned, other in permutations(items, 2):
        for name, home in () if planned.entry else planned.homes.items():
            if other.homes.get(name, home) != home:
                raise SchemeError(
                    f"{name} is marked both in {home} and in {other.homes[name]}: make "
                    f"{planned.name} a Scenario that calls code.{home}.{name}(…)."
                )


def _supplied(starter: Path | None) -> dict[str, bytes]:
    """The starter's data files, which students need not hand back in."""
    files = (path for path in (starter.rglob("[!.]*") if starter else ()) if path.is_file())
    return {
        path.relative_to(starter or "").as_posix(): path.read_bytes()
        for path in sorted(files)
        if path.suffix not in (".py", ".pyc") and path.stat().st_size <= _LARGEST_SUPPLIED
    }
