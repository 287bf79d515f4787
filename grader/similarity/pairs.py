"""What staff are shown about two similar submissions."""

from dataclasses import dataclass

CAUTION = (
    "Similar work is not proof of copying. Students may have worked together as the course "
    "allows, or followed the same book, lecture or tool. Read both sides before you draw a "
    "conclusion. This list changes no mark, and students do not see it."
)


@dataclass(frozen=True)
class Lines:
    file: str
    cell: int | None
    start: int
    """From 1, within the cell."""
    end: int
    """Included."""


@dataclass(frozen=True)
class Match:
    first: Lines
    second: Lines


@dataclass(frozen=True)
class WrongAnswer:
    item: str
    students: int
    """How many in the cohort give this wrong output, the pair included."""


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    score: float
    """For ranking only. It is not a probability."""
    first_share: float
    """How much of the first student's own code matches, from 0 to 1. Rare code weighs more."""
    second_share: float
    matches: tuple[Match, ...]
    """In the order of the first student's code."""
    wrong_answers: tuple[WrongAnswer, ...]
    group: tuple[str, ...]
    """These two, and everyone whom listed pairs link to them."""

    @property
    def evidence(self) -> list[str]:
        """Sentences that name nobody, so that they can be shown while names are hidden."""
        sentences = [
            f"{self.first_share:.0%} of the first student's own code matches "
            f"{self.second_share:.0%} of the second's. "
            "The starter and code that many students share are not counted."
        ]
        for wrong in self.wrong_answers:
            others = wrong.students - 2
            who = {0: "Nobody else gives", 1: "One other student gives"}.get(
                others, f"{others} other students give"
            )
            sentences.append(f"Both give the same wrong answer for {wrong.item}. {who} it.")
        if len(self.group) > 2:
            sentences.append(f"They are in a group of {len(self.group)} with similar work.")
        return sentences
