"""Telling that two ids are one student: an absentee who hands in, or blind marking revealed."""

from collections.abc import Collection, Mapping, Sequence

from ..platforms.downloads import HandIn


def proofs_of(entry: HandIn, platform: str) -> list[str]:
    """What no other student has, and this one keeps when their id changes."""
    # These are read from a folder's name or a class list, so they count only with the name.
    known_by = {
        kind: f"{entry.identity[kind]} {entry.name}"
        for kind in ("username", "number")
        if entry.identity.get(kind)
    }
    if entry.handed_in:
        # An absentee's number on Moodle may equal that of some group which hands in later.
        known_by["id"] = entry.identity.get("id", "")
    proofs = [f"{platform} {name}: {text}" for name, text in known_by.items() if text]
    return [*proofs, f"gradebook {entry.person}"] if entry.person else proofs


def renamed(known: Mapping[str, Sequence[str]], present: Collection[str]) -> dict[str, str]:
    """The present id of each known one that is gone, where its proofs fit just one student."""
    holders: dict[str, set[str]] = {}
    for student in present:
        for proof in known[student]:
            holders.setdefault(proof, set()).add(student)
    found = {}
    for student, proofs in known.items():
        if student not in present:
            fitting = {holder for proof in proofs for holder in holders.get(proof, ())}
            if len(fitting) == 1:
                found[student] = fitting.pop()
    return found
