"""Where the token may go, and what each failure to connect says."""

import json
import logging
import socket
import threading
import traceback
from types import SimpleNamespace

import pytest
from commands import femgrade
from moodle_api.stand_in import TOKEN

import grader
from grader import GraderError
from grader.moodle_api.address import Address

PAGE = "/mod/assign/view.php?id=70"


@pytest.mark.parametrize(
    ("url", "words"),
    [
        (f"http://moodle.example.edu{PAGE}", "not encrypted"),
        (f"http://127.0.0.1.example.edu{PAGE}", "not encrypted"),
        (f"http://localhost.example.edu{PAGE}", "not encrypted"),
        (f"http://192.0.2.1{PAGE}", "not encrypted"),
        (f"http://localhost@example.edu{PAGE}", "not the address"),
        (f"http://example.edu\\@localhost{PAGE}", "not the address"),
        (f"ftp://localhost{PAGE}", "not the address"),
        (f"https://example.edu:port{PAGE}", "not the address"),
        (f"https://example.edu/course/view.php?id=4&wstoken={TOKEN}", "not the address"),
        ("https://example.edu/mod/assign/view.php", "not the address"),
    ],
)
def test_an_unsafe_address_is_refused_before_any_connection(url, words, tmp_path, monkeypatch):
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("It used the network."))
    with pytest.raises(GraderError, match=words) as error:
        grader.pull(url, out=tmp_path / "work", token=TOKEN)
    assert TOKEN not in str(error.value)


def test_only_addresses_inside_the_site_count_as_its_own():
    address = Address.parse(f" https://Example.edu:443/vle{PAGE}&action=grading#top ")
    assert address.page == f"https://example.edu/vle{PAGE}"
    assert address.within("https://example.edu/vle/a.php?file=b") == "/a.php?file=b"
    for start in ("http://example.edu/vle", "https://example.edu:8443/vle", "//example.edu/vle"):
        assert address.within(f"{start}/a.php") is None
    for rest in (".org/vle", "@example.org/vle", "/vle2", "/vle/../blog", "/vle/%2e%2e/blog"):
        assert address.within(f"https://example.edu{rest}/a.php") is None
    assert Address.parse(f"http://[::1]:8000{PAGE}").site == "http://[::1]:8000"


def test_it_is_in_no_file_log_output_address_or_header(moodle, course, tmp_path, caplog, capsys):
    caplog.set_level(logging.DEBUG)
    course.pull_and_grade()
    said = repr(course.push())
    stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    outside_the_body = [(path, headers) for path, headers, _ in moodle.requests]
    everything = f"{said} {stored} {caplog.text} {capsys.readouterr()} {outside_the_body}"
    assert "upload.php" in caplog.text
    assert TOKEN not in everything
    assert "private-key" not in everything


def test_an_error_that_repeats_it_is_cleaned(moodle, course):
    reply = json.dumps({"errorcode": "odd", "message": f"wstoken={TOKEN}"}).encode()
    moodle.interfere = lambda what, fields: (200, {}, reply)
    with pytest.raises(GraderError, match=r"wstoken=\[token\]") as error:
        course.pull()
    assert TOKEN not in "".join(traceback.format_exception(error.value))


@pytest.mark.parametrize("step", ["site_info", "pluginfile"])
@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_not_followed(moodle, course, elsewhere, step, status):
    redirect = status, {"Location": f"{elsewhere.origin}/x?token={TOKEN}"}, b""
    moodle.interfere = lambda what, fields: step in what and redirect
    with pytest.raises(GraderError, match="never follows a redirect") as error:
        course.pull()
    assert elsewhere.requests == []
    assert TOKEN not in str(error.value)


def test_a_file_on_another_host_is_not_fetched_and_goes_to_review(moodle, course, elsewhere):
    moodle.file_site = f"{elsewhere.origin}/moodle"
    with pytest.raises(GraderError, match="the token must not go there"):
        course.pull()
    assert elsewhere.requests == []
    result = course.grade()["Student One (11)"]
    assert result.needs_review
    assert not result.has_total


def test_an_unencrypted_request_does_not_go_through_a_proxy(course, elsewhere, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", elsewhere.origin)
    assert len(course.pull().fetched) == 2
    assert elsewhere.requests == []


def test_it_is_asked_for_only_in_a_terminal(course, monkeypatch):
    monkeypatch.delenv("MOODLE_TOKEN")
    monkeypatch.setattr("getpass.getpass", lambda prompt: f" {TOKEN}\n")
    monkeypatch.setattr("sys.stdin", SimpleNamespace(isatty=lambda: False))
    with pytest.raises(GraderError, match="MOODLE_TOKEN"):
        course.pull()
    monkeypatch.setattr("sys.stdin", SimpleNamespace(isatty=lambda: True))
    assert len(course.pull().fetched) == 2


def test_the_command_explains_a_bad_token_and_writes_nothing(moodle, tmp_path):
    run = femgrade("pull", moodle.page, "--out", tmp_path / "w", code=2, MOODLE_TOKEN="mistyped")
    assert "does not accept the token" in run.stderr
    assert not (tmp_path / "w").exists()


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((403, {}, b""), "web services switched off"),
        ((200, {}, b"<html>Log in</html>"), "did not answer as Moodle"),
        ((502, {}, b"null"), "HTTP status 502"),
        ((200, {}, b"[]"), "is not Moodle"),
        ((200, {}, b'{"errorcode": "accessexception"}'), "does not let this token"),
    ],
)
def test_a_site_that_cannot_be_used_is_explained(moodle, course, reply, words):
    moodle.interfere = lambda what, fields: reply
    with pytest.raises(GraderError, match=words):
        course.pull()


def test_a_silent_site_times_out(moodle, course):
    over = threading.Event()
    moodle.interfere = lambda what, fields: over.wait() and None
    try:
        with pytest.raises(GraderError, match=r"did not answer within 0\.05 seconds"):
            course.pull(timeout=0.05)
    finally:
        over.set()


def test_no_access_is_not_taken_for_an_empty_class(moodle, course):
    with pytest.raises(GraderError, match="There is no assignment"):
        grader.pull(moodle.page + "1", out=course.work)
    moodle.may_grade = False
    with pytest.raises(GraderError, match="may not grade"):
        course.pull()
