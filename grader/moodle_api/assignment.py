"""One assignment in Moodle: its settings, its class and their submissions."""

import html
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..errors import GraderError
from ..platforms.listing import grouped
from ..platforms.moodle_pull import Entry, Member
from .address import Address
from .asking import token_for
from .connection import Connection, Refusal

Json = dict[str, Any]
_NO_ACCESS = "1"
_NOT_STAFF = (
    "This token's owner may not grade this assignment. "
    "Use the token of somebody who teaches the course."
)


@contextmanager
def open_assignment(address: Address, token: str | None, timeout: float) -> Iterator["Assignment"]:
    with Connection(address, token_for(address, token), timeout) as connection:
        try:
            yield Assignment(connection)
        except Refusal as refusal:
            if refusal.code in ("nopermissions", "nopermission", "requireloginerror"):
                raise GraderError(_NOT_STAFF) from None
            raise


class Assignment:
    def __init__(self, connection: Connection) -> None:
        self.connection, self.call = connection, connection.call
        self.page, self.module = connection.address.page, connection.address.module
        site = self.call("core_webservice_get_site_info")
        if not isinstance(site, dict) or "userid" not in site:
            raise GraderError(f"{connection.address.site} is not Moodle. Check the address.")
        self.me: int = site["userid"]
        try:
            module = self.call("core_course_get_course_module", cmid=self.module)["cm"]
        except Refusal as refusal:
            if not refusal.code.startswith(("invalidrecord", "invalidcoursemodule")):
                raise
            module = {"modname": ""}
        if module["modname"] != "assign":
            raise GraderError(f"There is no assignment at {self.page}. Check the address.")
        self.id: int = module["instance"]
        self.course: int = module["course"]
        courses = self.call("mod_assign_get_assignments", courseids=[self.course])["courses"]
        found = [one for course in courses for one in course["assignments"] if one["id"] == self.id]
        if not found:
            raise GraderError(f"{_NOT_STAFF} They must be enrolled in it.")
        settings: Json = found[0]
        self.name = _plain(module["name"])
        self.maximum: float = settings["grade"]
        """Negative for a scale, and 0 if it is not graded."""
        self.due: int = settings["duedate"]
        self.in_groups = bool(settings["teamsubmission"])
        self.is_blind = bool(settings["blindmarking"] and not settings["revealidentities"])
        self.has_workflow = bool(settings["markingworkflow"])
        self.has_rubric = any(area["method"] for area in module.get("advancedgrading", ()))
        self.reopens_on_failure = settings.get("attemptreopenmethod") == "untilpass"
        self.feedback_types = {
            config["plugin"]
            for config in settings["configs"]
            if (config["subtype"], config["name"], str(config["value"]))
            == ("assignfeedback", "enabled", "1")
        }

    def rows(self, function: str, kind: str) -> list[Json]:
        """What a function lists for the whole class. Being refused must not read as no rows."""
        reply = self.call(function, assignmentids=[self.id])
        if any(str(warning["warningcode"]) == _NO_ACCESS for warning in reply.get("warnings", ())):
            raise GraderError(_NOT_STAFF)
        return [row for assignment in reply["assignments"] for row in assignment[kind]]

    def submissions(self) -> list[Json]:
        return self.rows("mod_assign_get_submissions", "submissions")

    def flags(self) -> dict[str, Json]:
        """Extensions and workflow states, by user id."""
        rows = self.rows("mod_assign_get_user_flags", "userflags")
        return {str(row["userid"]): row for row in rows}

    def status(self, user: str) -> Json:
        return dict(self.call("mod_assign_get_submission_status", assignid=self.id, userid=user))

    def due_date(self, user: str, flags: dict[str, Json]) -> int:
        """An extension outranks an override, and each has a call of its own."""
        if extension := flags.get(user, {}).get("extensionduedate"):
            return int(extension)
        try:
            own = self.call(
                "mod_assign_get_participant", assignid=self.id, userid=user, embeduser=0
            )
        except Refusal as refusal:
            if refusal.code != "userisfilteredout":
                raise
            raise GraderError(
                "Moodle hides some students' due dates, because you have filtered the assignment's "
                "table of submissions. Open that table, choose 'No filter' and all groups, reset "
                "the table's preferences, and run this again."
            ) from None
        return int(own["duedate"])

    def entries(self, submissions: list[Json]) -> list[tuple[Entry, Json]]:
        """Each student or group with its latest attempt, which is empty if they never began."""
        # A group's work is on a row with no user. Its members' own rows say nothing about it.
        latest = {
            str(row["userid"]) if row["userid"] else f"group {row['groupid']}": row
            for row in submissions
            if bool(row["userid"]) != self.in_groups
        }
        shared = latest.get("group 0", {}).get("status", "new") != "new"

        def key_of(person: Json) -> str:
            group = person.get("groupid", 0)
            return f"group {group}" if self.in_groups and (group or shared) else str(person["id"])

        entries = []
        for key, people in grouped(self._participants(), key_of).items():
            entry, row = self._entry(key, people), latest.get(key, {})
            entry = replace(entry, attempt=row.get("attemptnumber", 0))
            # Merely looking at a student's page makes a row whose status is new.
            if row.get("status", "new") != "new":
                entry = replace(entry, status=row["status"], modified=row["timemodified"])
            entries.append((entry, row))
        return entries

    def _entry(self, key: str, people: list[Json]) -> Entry:
        members = {str(person["id"]): Member(_plain(person["fullname"])) for person in people}
        first = people[0]
        name, label, ids = _plain(first["fullname"]), key, {}
        if key.startswith("group"):
            name = _plain(first.get("groupname") or "Default group")
        elif self.is_blind:
            # The record id is missing from the very reply that assigns it, but the name has it.
            numbers = [str(first["recordid"])] * (first.get("recordid", 0) > 0)
            name, label = "Participant", [*numbers, *re.findall(r"[0-9]+", name), key][0]
        else:
            known = {"username": first.get("email"), "number": first.get("idnumber")}
            ids = {kind: text for kind, text in known.items() if text}
        return Entry(key=key, name=name, label=label, ids=ids, members=members)

    def _participants(self) -> list[Json]:
        def of(group: int) -> list[Json]:
            asked = {"assignid": self.id, "groupid": group, "filter": "", "includeenrolments": 0}
            return list(self.call("mod_assign_list_participants", **asked))

        if everybody := of(0):
            return everybody
        # With separate groups, a tutor is told of nobody until they name a group of their own.
        groups = self.call("core_group_get_activity_allowed_groups", cmid=self.module)["groups"]
        return list({one["id"]: one for group in groups for one in of(group["id"])}.values())


def files_in(plugin: Json) -> dict[str, Json]:
    """The files of one type of submission or feedback, by paths that start with a slash."""
    files = (file for area in plugin.get("fileareas", ()) for file in area.get("files", ()))
    return {file.get("filepath", "/") + file["filename"]: file for file in files}


def text_in(plugin: Json) -> str:
    return "".join(field["text"] or "" for field in plugin.get("editorfields", ()))


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", html.unescape(name)).split())
