"""Comments on lines of code, as a cell of decisions.csv holds them and the student reads them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..errors import GraderError

_START = re.compile(r"(.+?)(?:, cell (\d{1,9}))?, line (\d{1,9}): ?(.*)", re.IGNORECASE)
_QUOTE = "> "


@dataclass(frozen=True)
class LineComment:
    file: str
    cell: int | None
    line: int
    words: str
    code: str = ""
    """The line as it was, so that the comment still makes sense if the work changes."""

    @property
    def place(self) -> str:
        return f"{self.file}{f', cell {self.cell}' if self.cell else ''}, line {self.line}"

    def __str__(self) -> str:
        quoted = f"\n{_QUOTE}{one_line(self.code)}" if self.code.strip() else ""
        return one_line(f"{self.place}: {self.words}") + quoted


def one_line(text: str) -> str:
    return " ".join(text.split())


def as_cell(comments: Iterable[LineComment]) -> str:
    return "\n".join(map(str, comments))


def parse_line_comments(cell: str) -> tuple[LineComment, ...]:
    comments: list[LineComment] = []
    for text in filter(None, map(str.strip, cell.split("\n"))):
        if comments and text.startswith(_QUOTE):
            comments[-1] = replace(comments[-1], code=text.removeprefix(_QUOTE))
        elif match := _START.fullmatch(text):
            number = int(match[2]) if match[2] else None
            comments.append(LineComment(match[1], number, int(match[3]), match[4]))
        elif comments:
            comments[-1] = replace(comments[-1], words=f"{comments[-1].words} {text}")
        else:
            raise GraderError(
                f"under line_comments, {text!r} names no line. "
                "Write it like 'solution.py, line 12: Divide by h here.'"
            )
    return tuple(comments)
