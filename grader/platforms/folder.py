"""A plain folder: one subfolder, file or archive per student."""

import re

from ..model.messages import Message
from .gradebooks import Gradebook
from .hand_ins import HandIn
from .listing import Found, Node, gather, grouped
from .protocol import Platform

ARCHIVE = r"zip|tar|tgz|gz|bz2|xz|tbz2|txz|7z|rar"
_EXTENSIONS = re.compile(
    rf"(?<=.)(\.(py|pyw|ipynb|txt|pdf|docx?|odt|rtf|html?|mat|{ARCHIVE}))+\Z", re.IGNORECASE
)


class Folder(Platform):
    name = "folder"
    file_name = re.compile(".*", re.DOTALL)
    plain_ids = True

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        by_student = grouped((node for _, node in found), _student_id)
        return [_hand_in(student, nodes) for student, nodes in by_student.items()]


PLATFORM = Folder()


def _student_id(node: Node) -> str:
    """The name without the extensions that work is handed in with, so that ``a.b`` stays."""
    return (node.name if node.is_folder else _EXTENSIONS.sub("", node.name)).strip() or "unnamed"


def _hand_in(student: str, nodes: list[Node]) -> HandIn:
    alone = len(nodes) == 1
    places = [("" if alone and node.is_folder else node.name, node) for node in nodes]
    names = [node.name + "/" * node.is_folder for node in nodes]
    words = f"{' and '.join(names)} were read as one submission."
    doubt = Message("read-as-one", words, "If one is an older attempt, remove it.", files=names)
    return HandIn(student=student, read=lambda: gather(places), review=() if alone else (doubt,))
