"""Notes and reasons for review, as data."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

_FOR_STAFF = "For staff:"


class Message(str):
    """One cause: its code and facts, its words for the student, and its advice for staff.

    As text it is what staff read. Code reads ``code`` and ``facts``, and never the sentences.
    Leave ``words`` empty for what a student should not be told at all.
    """

    code: str
    """The kind of cause, such as ``missing-package``."""
    facts: dict[str, Any]
    """JSON data that tells this cause from others of its kind. It names no item that it touches."""
    words: str
    advice: str

    def __new__(cls, code: str, words: str, advice: str = "", /, **facts: Any) -> Self:
        text = f"{words} {_FOR_STAFF} {advice}" if words and advice else words or advice
        self = super().__new__(cls, text)
        self.code, self.words, self.advice, self.facts = code, words, advice, facts
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.code, self.words, self.advice), self.facts

    @property
    def parts(self) -> tuple["Message", ...]:
        """Itself, or each cause that ``joined`` put together."""
        return (self,)

    def for_student(self) -> "Message | None":
        return joined(*(Message(p.code, p.words, **p.facts) for p in self.parts if p.words))

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, "facts": self.facts, "words": self.words, "advice": self.advice}

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> "Message":
        return Message(data["code"], data["words"], data["advice"], **data["facts"])


class _Several(Message):
    causes: tuple[Message, ...]

    @property
    def parts(self) -> tuple[Message, ...]:
        return self.causes


def joined(*messages: Message | None) -> Message | None:
    """Several causes where there is room for one, each said once. None if there are none."""
    causes = each_once(messages)
    if len(causes) < 2:
        return causes[0] if causes else None
    words = " ".join(dict.fromkeys(cause.words for cause in causes if cause.words))
    advice = " ".join(dict.fromkeys(cause.advice for cause in causes if cause.advice))
    several = _Several("several", words, advice)
    several.causes = tuple(causes)
    return several


def each_once(messages: Iterable[Message | None]) -> list[Message]:
    return list(dict.fromkeys(part for message in messages if message for part in message.parts))


def as_message(text: str) -> Message:
    """Plain text, from a result of the first release or from a caller of the API."""
    if isinstance(text, Message):
        return text
    # The first release stored advice after these words.
    words, _, advice = text.partition(" For the marker: ")
    return Message("text", words, advice)
