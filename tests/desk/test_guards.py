"""Who the desk answers, and what it serves."""

import re
import socket
import subprocess
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest
from commands import COMMAND, femgrade, marks
from desk.course import PDF

from grader import GraderError, review
from grader.desk.serving import open_desk


def test_every_address_needs_the_token(app):
    client = app.test_client()
    for rule in app.url_map.iter_rules():
        path, method = re.sub(r"<[^>]+>", "0", rule.rule), min(rule.methods - {"HEAD", "OPTIONS"})
        for query in ("", "token=", "token=secre", "token=é"):
            assert client.open(path, method=method, query_string=query).status_code == 403, path


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 303),
        ({"Host": "localhost.example"}, 403),
        ({"Host": "example.org", "Origin": "http://example.org"}, 403),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9001"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin_are_checked(app, headers, status):
    response = app.test_client().post("/settings?token=secret", headers=headers)
    assert response.status_code == status


def test_a_form_leads_back_only_to_the_desk(ann):
    for back in ("//example.org", "/\\example.org", "/\t/example.org", "http://example.org"):
        response = ann.client.post("/settings?token=secret", data={"back": back})
        assert response.location == "/?token=secret"


def test_a_documents_address_opens_only_that_document(ann, out):
    address = ann.at("s001").address("/copy")
    response = ann.client.get(address)
    assert (response.mimetype, response.data) == ("application/pdf", PDF)
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    assert "secret" not in address
    assert ann.client.get("/?" + urlsplit(address).query).status_code == 403
    assert ann.client.get(address.replace("/0?", "/1?")).status_code == 403
    report = ann.client.get(ann.at("s001", tab="report").address("/report"))
    assert report.headers["Content-Security-Policy"].startswith("sandbox;")


def test_nothing_outside_the_results_folder_is_served(ann, out):
    (private := out.parent / "private.txt").write_text("private words")
    (out / "export/xlsx").mkdir(parents=True)
    for link in (
        out / "export/xlsx/link",
        *out.glob("sources/s00[12]/*"),
        out / "sources/s004.html",
    ):
        link.unlink(missing_ok=True)
        link.symlink_to(private)
    assert ann.open(ann.at("s001").address("/copy")).status == 404
    assert "private words" not in ann.at("s002").text + ann.at("s004").text
    for path in (
        "/export/xlsx/link",
        "/export/../run.json",
        "/export/xlsx/..%2F..%2F..%2Fprivate.txt",
        "/export/xlsx/..%5C..%5Crun.json",
        "/static/../app.py",
        "/static/..%2Fapp.py",
        "/cases.json",
    ):
        assert ann.open(path).status == 404, path


def test_a_busy_port_or_a_folder_without_results_is_a_clear_error(out):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        with pytest.raises(GraderError, match=f"port {port}: another program is using it"):
            review(out, port=port, browser=False)
    with pytest.raises(GraderError, match="no port 70000"):
        review(out, port=70000, browser=False)
    assert "not a results folder" in femgrade("review", out.parent, code=2).stderr
    assert sorted(path.name for path in out.parent.iterdir()) == ["lab", "out", "work"]


def test_a_killed_desk_loses_nothing(out, ann):
    [(_, action, fields)] = [form for form in ann.at("s001").forms if form[0].startswith("lines")]
    words = [*COMMAND, "review", out, "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as desk:
        try:
            address = urlsplit(desk.stdout.readline().split()[-1])
            assert address.hostname == "127.0.0.1"
            connection = HTTPConnection(address.netloc)
            body = urlencode({**fields.to_dict(), "letter": "a"})
            kind = {"Content-Type": "application/x-www-form-urlencoded"}
            connection.request("POST", action.replace("token=secret", address.query), body, kind)
            assert connection.getresponse().status == 303
        finally:
            desk.kill()
    connection.close()
    with open_desk(out):
        assert marks(out)["s001"]["total"] == "10"
