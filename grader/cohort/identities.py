"""Telling that two ids are one student: an absentee who hands in, or blind marking revealed."""

from collections.abc import Collection, Mapping, Sequence

from ..platforms.hand_ins import HandIn


def proofs_of(hand_in: HandIn, platform: str) -> list[str]:
    """What no other student has, and this one keeps when their id changes."""
    # These are read from a folder's name or a class list, so they count only with the name.
    known_by = {
        kind: f"{hand_in.identity[kind]} {hand_in.name}"
        for kind in ("username", "number")
        if hand_in.identity.get(kind)
    }
    if hand_in.handed_in:
        # An absentee's number on Moodle may equal that of some group which hands in later.
        known_by["id"] = hand_in.identity.get("id", "")
    proofs = [f"{platform} {name}: {text}" for name, text in known_by.items() if text]
    return [*proofs, f"gradebook {hand_in.person}"] if hand_in.person else proofs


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
