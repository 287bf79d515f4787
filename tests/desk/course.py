"""A tiny course with invented students, and a person who uses the desk's forms."""

import json
import re
from html import unescape
from html.parser import HTMLParser
from io import BytesIO
from zipfile import ZipFile

from platforms.invented import pack
from small_course import RIGHT, WRONG, edit, write_assignment
from support import ROOT
from werkzeug.datastructures import MultiDict

from grader import grade

RUBRIC = '{"Complete": 2, "Half of it": 1, "No units": -0.5}'
PDF = (ROOT / "examples/p1_assembly/cohort/s002/report.pdf").read_bytes()
PIXEL = "R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw=="
RUN = "top.ran = true"
SVG = f'<svg xmlns="http://www.w3.org/2000/svg" onload="{RUN}"><script>{RUN}</script></svg>'
HTML = (
    f'<script>{RUN}</script><img src="x" onerror="{RUN}"><img src="/elsewhere.png">'
    f'<a href="javascript:{RUN}" data-key="n">link</a><form id="panel"><button>b</button></form>'
    "<style>body{display:none}</style><table><tr><td>In a table</td></tr></table>"
)
ODD_NAME = f"<img src=x onerror='{RUN}'>.md"


def zipped(files):
    with ZipFile(content := BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def notebook():
    def shown(data):
        return {"output_type": "display_data", "metadata": {}, "data": data}

    text = rf"# By s003 {HTML}" + "\n\n" + rf"So $\frac{{a}}{{b}}$, $\text{{{HTML}}}$ and $\left($."
    outputs = [shown({"image/gif": PIXEL}), shown({"image/svg+xml": SVG})]
    outputs += [shown({"text/html": HTML}), shown({"application/javascript": RUN})]
    outputs += [{"output_type": "stream", "name": "stdout", "text": ["<b>printed</b>\n"]}]
    cells = [
        {"cell_type": "markdown", "source": text, "metadata": {}},
        {"cell_type": "code", "source": RIGHT, "metadata": {}, "outputs": outputs},
    ]
    return json.dumps({"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": cells})


def write_course(home):
    """s004 and s005 misspell a name in the same way."""
    scheme = write_assignment(home / "lab") / "scheme.py"
    edit(scheme, 'Written("essay", marks=2)', f'Written("essay", marks=2, rubric={RUBRIC})')
    misspelt = RIGHT.replace("double", "doubble")
    work = {
        "s001/solution.py": RIGHT,
        "s001/s001 report.pdf": PDF,
        "s002/solution.py": WRONG,
    }
    work |= {"s002/a.html": HTML, "s002/b.svg": SVG, "s002/more.zip": zipped({ODD_NAME: HTML})}
    work |= {"s003.ipynb": notebook(), "s004.py": misspelt, "s005.py": misspelt + "# Mine."}
    pack(home / "work", work)
    return home


def regrade(out, **options):
    return grade(out.parent / "lab", out.parent / "work", out=out, **options)


class Page(HTMLParser):
    """A response, with the fields that each of its forms would send."""

    def __init__(self, person, response):
        super().__init__()
        self.person, self.status, self.html = person, response.status_code, response.text
        self.text = " ".join(unescape(re.sub(r"<[^>]*>", " ", self.html)).split())
        self.forms, self._owned = [], []
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        if tag == "form":
            fields = MultiDict(pair for form, pair in self._owned if form == own.get("id"))
            self.forms.append((own.get("id", ""), own["action"], fields))
        elif tag == "input" and (own.get("type") != "checkbox" or "checked" in own):
            if "form" in own:
                self._owned.append((own["form"], (own["name"], own["value"])))
            elif "disabled" not in own:
                self.forms[-1][2].add(own["name"], own.get("value", ""))

    def send(self, form, /, **typed):
        """The first form whose id or address starts so."""
        action, fields = next(
            (action, fields.copy())
            for name, action, fields in self.forms
            if name.startswith(form) or action.startswith(form)
        )
        for name, value in typed.items():
            fields[name] = value
        return Page(
            self.person, self.person.client.post(action, data=fields, follow_redirects=True)
        )

    def undo(self):
        return self.send("/undo", action=re.search(r'name="action" value="(\d+)"', self.html)[1])

    def address(self, start):
        return unescape(re.search(rf'(?:src|href)="({re.escape(start)}[^"#]*)', self.html)[1])


class Person:
    def __init__(self, app, name):
        self.client, self.desk = app.test_client(), app.config["DESK"]
        self.open("/").send("person", person=name)

    def open(self, path, /, **query):
        query = None if "?" in path else {"token": "secret", **query}
        return Page(self, self.client.get(path, query_string=query, follow_redirects=True))

    def handle(self, student):
        return self.desk.board.now().roll.handles[student]

    def at(self, student, item="essay", **query):
        page = self.open("/mark", student=self.handle(student), item=item, **query)
        assert page.status == 200, page.text
        return page
