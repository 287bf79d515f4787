"""The export, which goes into ``export/`` in the results folder."""

import tempfile
from pathlib import Path

from flask import Blueprint, Response, abort, render_template, request
from werkzeug.utils import secure_filename

from ...cohort.exporting import export_folder
from ...platforms.export import Exported
from ...platforms.registry import targets
from ..guards import INERT_POLICY, read_inside
from ..visit import this_visit

pages = Blueprint("exporting", __name__)


@pages.get("/export")
def page(done: Exported | None = None) -> str:
    platform = request.form.get("platform") or this_visit().state.manifest.platform
    chosen = platform if platform in targets() else "xlsx"
    return render_template("export.html", targets=targets(), chosen=chosen, done=done)


@pages.post("/export")
def export() -> str:
    visit, form, upload = this_visit(), request.form, request.files.get("gradebook")
    known = visit.state.manifest.options.gradebook
    with tempfile.TemporaryDirectory() as aside:
        gradebook = Path(known) if known else None
        if upload and upload.filename:
            gradebook = Path(aside, secure_filename(upload.filename) or "gradebook.csv")
            upload.save(gradebook)
        done = export_folder(
            visit.desk.folder.path,
            platform=form["platform"],
            out=_folder_for(form["platform"]),
            gradebook=gradebook,
            column=form.get("column") or None,
            force="force" in form,
        )
    return page(done)


@pages.get("/export/<platform>/<name>")
def download(platform: str, name: str) -> Response:
    folder = _folder_for(platform)
    listed = [path for path in folder.glob("*") if path.name == name]
    if not listed or (content := read_inside(this_visit().desk.folder.path, listed[0])) is None:
        abort(404, "The export has no such file.")
    response = Response(content, mimetype="application/octet-stream")
    response.headers.set("Content-Disposition", "attachment", filename=secure_filename(name))
    response.headers["Content-Security-Policy"] = INERT_POLICY
    return response


def _folder_for(platform: str) -> Path:
    if platform not in targets():
        abort(404, "There is no such platform.")
    return this_visit().desk.folder.path / "export" / platform
