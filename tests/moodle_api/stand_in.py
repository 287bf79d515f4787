"""A Moodle on loopback, with invented students and the habits of the real web services.

Errors come with status 200, a save answers null whatever it stored, the workflow state is always
written, a draft area replaces all feedback files, and unreleased feedback is not shown.
"""

import email
import email.policy
import html
import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from urllib.parse import parse_qsl, quote, unquote

TOKEN = "0123456789abcdef0123456789abcdef"
DUE = 1_790_000_000
TEACHER, TUTOR = 2, 3


class Server:
    """Records every request, and lets ``answer`` give the status, headers and body."""

    def __init__(self):
        self.requests = []
        server = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                fields = _fields(self.headers.get("Content-Type", ""), body)
                server.requests.append((self.path, str(self.headers), fields))
                try:
                    status, headers, content = server.answer(self.path, fields)
                    self.send_response(status)
                    for name, value in {"Content-Length": len(content), **headers}.items():
                        self.send_header(name, value)
                    self.end_headers()
                    self.wfile.write(content)
                except ConnectionError:
                    self.close_connection = True

            do_GET = do_POST

            def log_message(self, *_):
                pass

        self._http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.origin = f"http://127.0.0.1:{self._http.server_port}"
        threading.Thread(target=self._http.serve_forever, args=[0.005], daemon=True).start()

    def answer(self, path, fields):
        return 200, {}, b"null"

    def close(self):
        self._http.shutdown()
        self._http.server_close()


def _fields(kind, body):
    if not kind.startswith("multipart"):
        return dict(parse_qsl(body.decode(), keep_blank_values=True))
    head = f"Content-Type: {kind}\r\n\r\n".encode()
    fields = {}
    for part in email.message_from_bytes(head + body, policy=email.policy.HTTP).iter_parts():
        content, file = part.get_payload(decode=True), part.get_filename()
        name = part.get_param("name", header="Content-Disposition")
        fields[name] = (file, content) if file else content.decode()
    return fields


class Failure(Exception):
    pass


@dataclass
class Attempt:
    files: dict
    status: str = "submitted"
    time: int = DUE - 60
    text: str = ""


@dataclass
class Grade:
    grade: float = -1
    comment: str = ""
    files: dict = field(default_factory=dict)
    grader: int = -1
    time: int = 0


class Moodle(Server):
    def __init__(self):
        super().__init__()
        self.site = f"{self.origin}/moodle"
        self.page = f"{self.site}/mod/assign/view.php?id=70"
        self.file_site = self.site
        self.settings = dict.fromkeys(
            ["teamsubmission", "blindmarking", "revealidentities", "markingworkflow"], 0
        ) | {"id": 7, "grade": 100, "duedate": DUE, "attemptreopenmethod": "manual"}
        self.feedback_types = ["comments", "file"]
        self.rubric = None
        self.students = {11: "Student One", 12: "Student Two", 13: "Student Three"}
        self.groups, self.extensions, self.overrides, self.states = {}, {}, {}, {}
        self.attempts = {}
        """By user id, or by ("group", id)."""
        self.grades = {}
        """By user id and attempt."""
        self.overridden, self.may_see_gradebook, self.may_grade = set(), True, True
        self.largest_file = 10**7
        self.interfere = lambda what, fields: None
        """Called before each request, and with "saved" after a save. It may give the answer."""
        self._drafts, self._served, self._clock = {}, {}, count(DUE + 10**6)

    def hand_in(self, who, files, **more):
        files = {path: text.encode() for path, text in files.items()}
        self.attempts.setdefault(who, [None])[-1] = Attempt(files, **more)

    def reopen(self, who):
        self.attempts[who].append(Attempt({}, "reopened", next(self._clock)))

    def give(self, user, grade=-1, comment="", files=None):
        """As another member of staff would."""
        given = Grade(grade, comment, files or {}, TUTOR, next(self._clock))
        self.grades[user, self._latest(user)] = given

    def grade_of(self, user):
        return self.grades.get((user, self._latest(user)), Grade())

    def calls(self, what):
        return [f for path, _, f in self.requests if what in f.get("wsfunction", path)]

    def answer(self, path, fields):
        if instead := self.interfere(fields.get("wsfunction", path), fields):
            return instead
        try:
            if fields.get("wstoken", fields.get("token")) != TOKEN:
                raise Failure("invalidtoken")
            if "pluginfile.php" in path:
                if unquote(path) not in self._served:
                    return 404, {}, b'{"error": "Not found", "errorcode": "filenotfound"}'
                return 200, {"Content-Disposition": "attachment"}, self._served[unquote(path)]
            if path == "/moodle/webservice/upload.php":
                reply = self._upload(fields)
            else:
                assert path == "/moodle/webservice/rest/server.php"
                assert fields["moodlewsrestformat"] == "json"
                reply = getattr(self, fields["wsfunction"])(fields)
        except Failure as failure:
            reply = {"exception": "x", "errorcode": str(failure), "message": f"No: {fields}"}
        return 200, {}, json.dumps(reply).encode()

    def _owner(self, user):
        return (
            ("group", self.groups.get(user, (0,))[0]) if self.settings["teamsubmission"] else user
        )

    def _latest(self, user):
        return len(self.attempts.get(self._owner(user), [None])) - 1

    def _plugin(self, kind, place, files=None, text=""):
        described = []
        for name, content in (files or {}).items():
            path = f"/webservice/pluginfile.php/{place}/{name}"
            self._served[f"/moodle{path}"] = content
            folder, _, base = f"/{name}".rpartition("/")
            described.append(
                {"filename": base, "filepath": f"{folder}/", "filesize": len(content)}
                | {"fileurl": self.file_site + quote(path)}
            )
        # The HTML that comes back is never quite the HTML that was saved.
        fields = [{"text": text.replace("<br>", "<br />").replace("&#x27;", "'")}]
        return {"type": kind, "fileareas": [{"files": described}], "editorfields": fields}

    def _submission(self, who, number):
        attempt, is_group = self.attempts[who][number], isinstance(who, tuple)
        key = 1000 + who[1] if is_group else who
        return {
            "id": key * 10 + number,
            "userid": 0 if is_group else who,
            "groupid": who[1] if is_group else 0,
            "attemptnumber": number,
            "status": attempt.status,
            "timemodified": attempt.time,
            "plugins": [
                self._plugin("file", f"work/{key}/{number}", attempt.files),
                self._plugin("onlinetext", "text", text=attempt.text),
                {"type": "comments"},
            ],
        }

    def _grade_row(self, user, number):
        held = self.grades[user, number]
        row = {"userid": user, "attemptnumber": number, "grade": f"{held.grade:.5f}"}
        return row | {"grader": held.grader, "timemodified": held.time}

    def _feedback(self, user, number):
        held = self.grades[user, number]
        plugins = [
            self._plugin("comments", "comment", text=held.comment),
            self._plugin("file", f"feedback/{user}/{number}", held.files),
        ]
        return [plugin for plugin in plugins if plugin["type"] in self.feedback_types]

    def _listing(self, kind, rows):
        if rows and self.may_grade:
            return {"assignments": [{kind: rows}], "warnings": []}
        return {"assignments": [], "warnings": [{"warningcode": "3" if self.may_grade else "1"}]}

    def _upload(self, fields):
        area = int(fields["itemid"]) or next(self._clock)
        name, content = fields["file_1"]
        if len(content) > self.largest_file:
            return [{"filename": name, "errortype": "fileoversized", "error": "Too large."}]
        self._drafts.setdefault(area, {})[(fields["filepath"] + name)[1:]] = content
        return [{"itemid": area, "filename": name, "filesize": len(content)}]

    def core_webservice_get_site_info(self, fields):
        return {"userid": TEACHER, "userprivateaccesskey": "private-key"}

    def core_course_get_course_module(self, fields):
        if fields["cmid"] != "70":
            raise Failure("invalidrecordunknown")
        module = {"instance": 7, "course": 4, "modname": "assign", "name": "Lab 1"}
        return {"cm": module | {"advancedgrading": [{"method": self.rubric}]}}

    def mod_assign_get_assignments(self, fields):
        configs = [
            {"plugin": kind, "subtype": "assignfeedback", "name": "enabled"}
            | {"value": str(int(kind in self.feedback_types))}
            for kind in ("comments", "file")
        ]
        return {"courses": [{"assignments": [self.settings | {"configs": configs}]}]}

    def mod_assign_list_participants(self, fields):
        people = []
        for user, name in self.students.items():
            person = {"id": user, "fullname": name, "email": f"s{user}@example.edu", "recordid": -1}
            if self.settings["blindmarking"] and not self.settings["revealidentities"]:
                person = {"id": user, "fullname": f"Participant {user + 500}", "recordid": -1}
            if user in self.groups:
                number, title = self.groups[user]
                person |= {"groupid": number, "groupname": html.escape(title)}
            people.append(person)
        return people

    def mod_assign_get_submissions(self, fields):
        rows = [self._submission(who, len(own) - 1) for who, own in self.attempts.items()]
        if self.settings["teamsubmission"]:
            own = {"id": 1, "groupid": 0, "attemptnumber": 0, "status": "draft", "timemodified": 1}
            rows += [own | {"userid": user} for user in self.students]
        return self._listing("submissions", rows)

    def mod_assign_get_user_flags(self, fields):
        rows = [
            {"userid": user, "extensionduedate": self.extensions.get(user, 0)}
            | {"workflowstate": self.states.get(user)}
            for user in self.extensions | self.states
        ]
        return self._listing("userflags", rows)

    def mod_assign_get_participant(self, fields):
        return {"duedate": self.overrides.get(int(fields["userid"]), self.settings["duedate"])}

    def mod_assign_get_grades(self, fields):
        rows = [self._grade_row(*key) for key in self.grades if key[1] == self._latest(key[0])]
        return self._listing("grades", rows)

    def mod_assign_get_submission_status(self, fields):
        user, reply = int(fields["userid"]), {}
        latest = self._latest(user)
        is_shown = not self.settings["markingworkflow"] or self.states.get(user) == "released"
        if (user, latest) in self.grades and is_shown:
            row, plugins = self._grade_row(user, latest), self._feedback(user, latest)
            reply["feedback"] = {"grade": row, "plugins": plugins}
        for n in range(latest):
            earlier = {"attemptnumber": n, "submission": self._submission(self._owner(user), n)}
            if (user, n) in self.grades:
                earlier["grade"] = self._grade_row(user, n)
                earlier["feedbackplugins"] = self._feedback(user, n)
            reply.setdefault("previousattempts", []).append(earlier)
        return reply

    def gradereport_user_get_grade_items(self, fields):
        if not self.may_see_gradebook:
            raise Failure("nopermissions")
        item = {"cmid": 70, "gradeisoverridden": int(fields["userid"]) in self.overridden}
        return {"usergrades": [{"gradeitems": [item, {"cmid": 71, "gradeislocked": True}]}]}

    def mod_assign_save_grade(self, fields):
        user, grade = int(fields["userid"]), float(fields["grade"])
        assert (fields["applytoall"], fields["addattempt"]) == ("0", "0")
        held = self.grades.setdefault((user, int(fields["attemptnumber"])), Grade())
        if user not in self.overridden and 0 <= grade <= self.settings["grade"]:
            held.grade = grade
        held.grader, held.time = TEACHER, next(self._clock)
        held.comment = fields["plugindata[assignfeedbackcomments_editor][text]"]
        if area := fields.get("plugindata[files_filemanager]"):
            held.files = self._drafts.get(int(area), {})
        self.states[user] = fields["workflowstate"]
        if self.settings["attemptreopenmethod"] == "untilpass" and grade < 50:
            self.reopen(user)
        self.interfere("saved", fields)
