"""Invented downloads, gradebooks and results, laid out as each platform lays them out."""

import csv
import io
import zipfile

from grader.limits import Limits
from grader.model.result import Item, Result
from grader.platforms.downloads import open_download
from grader.platforms.export import ExportRecord

MOODLE_HEADERS = {
    "en": "Identifier,Full name,Email address,Status,Group,Grade,Maximum grade,"
    "Grade can be changed,Last modified (submission),Last modified (grade),Feedback comments",
    "de": "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,"
    "Bewertung kann geändert werden,Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),"
    "Feedback als Kommentar",
    "fr": "Identifiant,Nom complet,Adresse de courriel,Statut,Groupe,Note,Note maximale,"
    "La note peut être modifiée,Dernière modification (travail remis),"
    "Dernière modification (note),Feedback par commentaires",
}
MOODLE_CELLS = {
    "en": ("Participant ", "100.00", "Yes", "Saturday, 3 October 2026, 9:15 PM"),
    "de": ("Teilnehmer/in", "100,00", "Ja", "Samstag, 3. Oktober 2026, 21:15"),
    "fr": ("Participant", "100,00", "Oui", "samedi 3 octobre 2026, 21:15"),
}
BRIGHTSPACE = """\
OrgDefinedId,Username,Last Name,First Name,Lab 1 Points Grade <Numeric MaxPoints:10 Weight:5>,\
End-of-Line Indicator
#0000001,#sone01,One,Student,,#
#0000002,#zoneil,O'Neil,Zoë,,#
#0000003,#sthree,Three,Student,,#
"""
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Lab 0 (5677),Lab 1 (5678),Current Score
    Points Possible,,,,,5.00,10.00,(read only)
"One, Student",1234,S001,sone01,Section A,4.00,,80.00
"O'Neil, Zoë",1235,S002,zoneil,Section A,EX,,
"Three, Student",1236,S003,sthree,Section A,3.00,,60.00
"""
BLACKBOARD = """\
"Last Name","First Name","Username","Student ID","Total [Total Pts: up to 10 Score] |123450",\
"Lab_1 [Total Pts: 10 Score] |123456","Grading Notes","Notes Format","Feedback to Learner",\
"Feedback Format"
"One","Student","s_one","001","","Needs Grading","","","",""
"O'Neil","Zoë","s_oneil","002","","Needs Grading","","","",""
"Three","Student","s_three","003","","","","","",""
"""


def worksheet(people, language="en", without=("Group",)):
    """Each person is (number, name) or (number, name, {English heading: cell})."""
    word, maximum, yes, when = MOODLE_CELLS[language]
    english = MOODLE_HEADERS["en"].split(",")
    rows = [MOODLE_HEADERS[language].split(",")]
    for number, name, *changes in people:
        row = [f"{word}{number}", name, f"s{number}@example.edu", "", "", "", maximum, yes, when]
        cells = dict(zip(english, [*row, "-", ""], strict=True))
        rows.append(list({**cells, **(changes[0] if changes else {})}.values()))
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [cell for heading, cell in zip(english, row, strict=True) if heading not in without]
        for row in rows
    )
    return "\ufeff" + stream.getvalue()


def attempt(username, name, when, files):
    """One Blackboard attempt with its receipt. ``files`` maps stored names to (own name, text)."""
    prefix = f"Lab_1_{username}_attempt_{when}"
    receipt = (
        f"Name: {name} ({username})\r\nAssignment: Lab_1\r\nComments:\r\nNone\r\n\r\nFiles:\r\n"
    )
    for stored, (own, _) in files.items():
        receipt += f"\tOriginal filename: {own}\r\n\tFilename: {prefix}_{stored}\r\n\r\n"
    return {f"{prefix}.txt": receipt} | {f"{prefix}_{s}": text for s, (_, text) in files.items()}


def save(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
    return path


def pack(path, files):
    """A zip if the path ends in .zip, or else a folder."""
    if path.suffix != ".zip":
        for name, text in files.items():
            save(path / name, text)
        return path
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def opened(folder, files, gradebook=None):
    """The download of these files, which can no longer be read."""
    book = gradebook and save(folder / "gradebook.csv", gradebook)
    with open_download(pack(folder / "download.zip", files), Limits(), gradebook=book) as download:
        return download


def record(student, score, identity=None, *, text="Well done.", **fields):
    item = Item(
        question="Q1",
        name="f",
        kind="function",
        score=score,
        max_score=40,
        status="failed",
        reason=text,
    )
    result = Result(assignment="lab", student=student, items=[item], **fields)
    return ExportRecord(result, identity or {}, lambda: f"<p>{student}</p>", lambda: text)


def rows_of(path, encoding="utf-8-sig", separator=","):
    text = io.StringIO(path.read_bytes().decode(encoding), newline="")
    return list(csv.reader(text, delimiter=separator))


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}
