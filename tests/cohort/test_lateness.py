from datetime import datetime

import pytest

from grader.errors import GraderError
from grader.lateness.evidence import HandingIn, Receipt
from grader.lateness.policy import Extension, LatePolicy
from grader.model.result import Item, Result
from grader.platforms.hand_ins import HandIn
from grader.platforms.registry import platform_named

FRIDAY = "2026-03-06 17:00"


def work(**fields):
    item = Item(
        question="Q1", name="f", kind="function", score=30, max_score=40, status="failed", reason=""
    )
    return Result(assignment="a", student="s001", items=[item], **fields)


def judged(at, rule="5%/day", *, deadline=FRIDAY, zone="Europe/London", extension=None):
    return LatePolicy.parse(deadline, rule, zone).apply(
        work(), at and datetime.fromisoformat(at), extension and Extension.parse(extension)
    )


@pytest.mark.parametrize(
    ("rule", "at", "penalty"),
    [
        ("5%/day", "03-06 17:00", 0),
        ("5%/day", "03-06 17:00:01", 2),
        ("5%/day", "03-07 17:00", 2),
        ("5 % per Day", "03-07 17:01", 4),
        ("2,5%/day", "03-07 17:01", 2),
        ("5%/day", "12-01 12:00", 40),
        ("0.1/hour", "03-06 19:30", 0.3),
        ("2 marks/hour", "03-06 19:00", 4),
        ("1/week", "03-13 17:01", 2),
        ("10%", "04-01 12:00", 4),
        ("1/working day", "03-07 09:00", 1),
        ("1/working day", "03-09 17:00", 1),
        ("1/working day", "03-09 17:01", 2),
        ("1/working day", "03-16 17:01", 7),
        ("1/working day, holiday 2026-03-09, holiday 2026-03-10", "03-11 16:00", 1),
        ("1/hour, grace 90 minutes", "03-06 18:30", 0),
        ("1/hour, grace 90 minutes", "03-06 18:31", 2),
        ("5%/day, at most 25%", "03-20 12:00", 10),
        ("5%/day; at most 3", "03-07 12:00", 2),
        ("5%/day, at most 3, zero after 5 days", "03-11 17:00", 3),
        ("5%/day, at most 3, zero after 5 days", "03-11 17:01", 40),
        ("zero after 2 working days", "03-10 17:00", 0),
        ("zero after 0 days", "03-06 17:01", 40),
    ],
)
def test_rules(rule, at, penalty):
    result = judged(f"2026-{at}", rule)
    assert (result.penalty, result.score) == (penalty, max(0, 30 - penalty))
    assert not result.needs_review


def test_the_reason_shows_the_working():
    result = judged("2026-03-07 18:05")
    assert result.submitted_at == "2026-03-07T18:05:00+00:00"
    assert result.penalty_reason == (
        "Handed in 1 day 1 hour 5 minutes after the deadline (2026-03-06 17:00 GMT): "
        "5% of the maximum for each day begun (2)."
    )


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("", "Say what late work costs"),
        ("grace 1 hour", "Say what late work costs"),
        ("5%/fortnight", "Cannot read '5%/fortnight'"),
        ("-5%/day", "Cannot read"),
        ("5%/day, cap 40%", "Cannot read 'cap 40%'"),
        ("5%/day, zero after 1.5 working days", "Cannot read"),
        ("5%/day, 1/hour", "one clause too many at '1/hour'"),
        ("5%/day, holiday 2026-03-09", "needs a rule in working days"),
    ],
)
def test_a_faulty_rule_is_refused(rule, message):
    with pytest.raises(GraderError, match=message):
        LatePolicy.parse(FRIDAY, rule, "UTC")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2026-03-06T17:00Z", "2026-03-06 17:00Z"),
        ("2026-03-06 17:00 -05:30", "2026-03-06 22:30Z"),
        ("2026-03-06", "2026-03-06 23:59:59Z"),
        ("2026/3/6 7:00", "2026-03-06 07:00Z"),
        ("06.03.2026 17:00", "2026-03-06 17:00Z"),
        ("25/03/2026 17:00:30", "2026-03-25 17:00:30Z"),
        ("3/25/2026 12:00 AM", "2026-03-25 00:00Z"),
        ("03/03/2026 12:30 PM", "2026-03-03 12:30Z"),
        ("6-Mar-26", "2026-03-06 23:59:59Z"),
        ("March 6, 2026, 5:00 pm", "2026-03-06 17:00Z"),
    ],
)
def test_dates_as_people_and_excel_write_them(text, meant):
    assert LatePolicy.parse(text, "1", "utc").deadline == datetime.fromisoformat(meant)


@pytest.mark.parametrize(
    ("deadline", "zone", "message"),
    [
        ("01/02/2026 17:00", "UTC", "ambiguous"),
        ("01-02-2026", "UTC", "ambiguous"),
        ("25/03/26", "UTC", "ambiguous"),
        ("2026-02-30", "UTC", "not a date"),
        ("2026-03-06 25:00", "UTC", "not a date"),
        ("46087.7", "UTC", "not a date"),
        ("9999-12-31", "UTC", "not a date"),
        (FRIDAY, None, "--timezone"),
        (FRIDAY, "Europe", "not a time zone"),
        (FRIDAY, "../London", "not a time zone"),
        ("2026-03-29 01:30", "Europe/London", "skip or repeat"),
        ("2026-10-25 01:30", "Europe/London", r"as in 2026-10-25 01:30\+01:00"),
    ],
)
def test_a_doubtful_deadline_is_refused(deadline, zone, message):
    with pytest.raises(GraderError, match=message):
        LatePolicy.parse(deadline, "1", zone)


def test_times_are_compared_across_zones():
    assert judged("2026-03-06 18:00+01:00").penalty == 0
    assert judged("2026-03-06 12:01-05:00", deadline=FRIDAY + "Z", zone=None).penalty == 2
    with pytest.raises(GraderError, match=r"s001.*--timezone"):
        judged("2026-03-06 12:00", deadline=FRIDAY + "Z", zone=None)


def test_days_follow_the_clock_and_hours_the_time_that_passes():
    spring, autumn = {"deadline": "2026-03-28 17:00"}, {"deadline": "2026-10-24 17:00"}
    assert judged("2026-03-29 17:30", "1/day", **spring).penalty == 2
    assert judged("2026-10-25 16:30", "1/day", **autumn).penalty == 1
    assert judged("2026-03-29 17:00", "1/hour", **spring).penalty == 23
    assert judged("2026-10-25 17:00", "1/hour", **autumn).penalty == 25


@pytest.mark.parametrize("day", ["2026-03-29", "2026-10-25"])
def test_a_skipped_or_repeated_time_goes_to_a_person_only_where_it_matters(day):
    deadline = f"{day} 00:45Z"
    doubtful = judged(f"{day} 01:30", deadline=deadline)
    assert doubtful.penalty == 0
    assert "would cost 2 marks" in doubtful.review_reasons[0]
    assert not judged(f"{day} 01:30", deadline=f"{day} 00:10Z").needs_review


def test_an_unknown_time_is_never_guessed():
    result = judged(None)
    assert (result.penalty, result.submitted_at) == (0, None)


@pytest.mark.parametrize(
    ("extension", "penalty"),
    [
        (None, 8),
        ("Waived", 0),
        ("+2 days", 4),
        ("36h", 6),
        ("1 working day", 2),
        ("until 2026-03-10 12:00", 0),
        ("2026-03-09", 2),
        ("until 2026-03-01", 8),
    ],
)
def test_extensions(extension, penalty):
    assert judged("2026-03-10 12:00", extension=extension).penalty == penalty


def test_a_moved_deadline_lifts_its_penalty():
    late, at = judged("2026-03-07 12:00"), datetime(2026, 3, 7, 12)
    again = LatePolicy.parse("2026-03-08", "5%/day", "Europe/London").apply(late, at, None)
    assert (late.penalty, again.penalty, again.penalty_reason) == (2, 0, None)


def march(text):
    return text and datetime.fromisoformat(f"2026-03-{text}")


@pytest.mark.parametrize(
    ("at", "late", "more", "penalty", "review"),
    [
        ("06 16:00", False, {}, 0, []),
        ("07 12:00", True, {}, 2, []),
        ("08 12:00", False, {"due": "09 17:00"}, 0, []),
        ("08 12:00Z", False, {"due": "08 13:00+01:00"}, 0, []),
        ("10 12:00", True, {"due": "09 17:00"}, 2, []),
        ("10 12:00", True, {"due": "09 17:00", "extension": "5 days"}, 0, []),
        ("08 12:00", False, {"due": "09 17:00", "extension": "1 day"}, 0, []),
        ("07 12:00", False, {}, 2, ["late-only-by-deadline"]),
        ("08 12:00", False, {"extension": "1 day"}, 2, ["late-only-by-deadline"]),
        ("07 12:00", False, {"extension": "waived"}, 0, []),
        ("05 12:00", True, {}, 0, ["late-only-on-platform"]),
        ("05 12:00", True, {"due": "04 17:00"}, 0, ["late-only-on-platform"]),
        ("05 12:00", True, {"entered": "05 12:00"}, 0, []),
        ("06 17:00", True, {}, 0, ["late-only-on-platform"]),
        ("06 17:00", True, {"rule": "5%/day, grace 5 minutes"}, 0, []),
        ("07 12:00", None, {}, 2, []),
    ],
)
def test_the_platforms_dates_count_and_a_person_settles_a_dispute(at, late, more, penalty, review):
    hand_in = HandIn(
        student="s001", submitted_at=march(at), due_at=march(more.get("due")), late=late
    )
    handing_in = HandingIn(
        platform=platform_named("moodle"),
        receipt=Receipt.from_json(Receipt.of(hand_in).to_json()),
        entered=march(more.get("entered")),
        extension=Extension.parse(more["extension"]) if "extension" in more else None,
        work="",
        work_at={},
    )
    result = handing_in.applied(work(), LatePolicy.parse(FRIDAY, more.get("rule", "5%/day"), "UTC"))
    assert (result.penalty, [reason.code for reason in result.review]) == (penalty, review)
