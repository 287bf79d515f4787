"""A review that was settled with the first release stays settled after its reason is reworded."""

import pytest

from grader.decisions.first_release import was_seen
from grader.decisions.versions import reason_tag
from grader.model.messages import Message, as_message


@pytest.mark.parametrize(
    ("old", "code", "facts"),
    [
        ("A.txt was taken for heat's, by its size.", "taken-by-size", {"file": "A.txt"}),
        ("A.txt is close: a coarse quadrature may explain it.", "data-close", {"file": "A.txt"}),
        ("A.txt may be in another layout, or computed from other data.", "other-size", {}),
        ("No number was printed: the results may be returned.", "no-numbers", {}),
        ("The docstring uses no word of the question's: read it.", "docstring-off-topic", {}),
        ("solve has the same docstring, or nearly.", "docstring-shared", {"other": "solve"}),
        ("The docstring is prose that may say in other words.", "docstring-unclear", {}),
    ],
)
def test_only_the_same_cause_counts_as_seen(old, code, facts):
    seen = {reason_tag(as_message(old))}
    assert was_seen(Message(code, "New words.", **facts), seen, [old])
    assert not was_seen(Message(code, "New words.", **facts), set(), [old])
    assert not was_seen(Message("timeout", "New words.", **facts), seen, [old])
    for name in facts:
        assert not was_seen(Message(code, "New words.", **{name: "another"}), seen, [old])
