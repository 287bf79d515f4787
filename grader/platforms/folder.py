"""A plain folder: one subfolder, file or archive a student."""

import re
from collections import defaultdict
from functools import partial

from ..limits import Limits
from ..model.messages import Message
from .entries import HandIn
from .listing import Node, gather

ARCHIVE = r"zip|tar|tgz|gz|bz2|xz|tbz2|txz|7z|rar"
_EXTENSIONS = re.compile(
    rf"(?<=.)(\.(py|pyw|ipynb|txt|pdf|docx?|odt|rtf|html?|mat|{ARCHIVE}))+\Z", re.IGNORECASE
)


def student_id(node: Node) -> str:
    """The name without the extensions that work is handed in with, so that ``a.b`` stays."""
    return (node.name if node.is_folder else _EXTENSIONS.sub("", node.name)).strip() or "unnamed"


def entries(nodes: list[Node], limits: Limits) -> list[HandIn]:
    by_student: dict[str, list[Node]] = defaultdict(list)
    for node in nodes:
        by_student[student_id(node)].append(node)
    return [_entry(student, own, limits) for student, own in by_student.items()]


def _entry(student: str, nodes: list[Node], limits: Limits) -> HandIn:
    if len(nodes) == 1:
        places = [("" if node.is_folder else node.name, node) for node in nodes]
        return HandIn(student=student, read=partial(gather, places, limits))
    names = " and ".join(node.name + "/" * node.is_folder for node in nodes)
    mend = "If one is an older attempt, remove it."
    return HandIn(
        student=student,
        read=partial(gather, [(node.name, node) for node in nodes], limits),
        review=(Message("read-as-one", f"{names} were read as one submission.", mend),),
    )
