"""Who may ask, and what a browser may do with the answer."""

import hashlib
import hmac
import re
from pathlib import Path

from flask import Flask, Response, current_app, request, url_for

_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
"""With any port, since a tunnel may have its own."""
_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "frame-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)
INERT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"
)
PDF_POLICY = "default-src 'none'; object-src 'self'; frame-ancestors 'self'"
"""Browsers do not show a PDF under ``sandbox``. They give their viewer an origin of its own."""
STUDENTS_FILE = "files.copy"


def guard(app: Flask, token: str) -> None:
    """The token is in every address. A cookie would also go to other ports of this machine."""
    app.config["TOKEN"] = token
    app.before_request(_admit)
    app.after_request(_restrict)

    @app.url_defaults
    def _(endpoint: str, values: dict[str, object]) -> None:
        if endpoint != STUDENTS_FILE:
            values["token"] = token


def address_of_copy(handle: str, number: int) -> str:
    """A PDF can read its own address, so that address opens nothing else."""
    path = url_for(STUDENTS_FILE, handle=handle, number=number)
    return f"{path}?token={_token_for(path)}"


def read_inside(folder: Path, path: Path) -> bytes | None:
    """None unless it is a file within the folder, with every link followed."""
    try:
        real = path.resolve()
        is_ours = real.is_relative_to(folder.resolve()) and real.is_file()
        return real.read_bytes() if is_ours else None
    except (OSError, ValueError, RuntimeError):
        return None


def _token_for(path: str) -> str:
    return hmac.new(current_app.config["TOKEN"].encode(), path.encode(), hashlib.sha256).hexdigest()


def _admit() -> Response | None:
    host = request.headers.get("Host", "")
    if not _HOST.fullmatch(host):
        return _refusal("The desk answers only at 127.0.0.1 or localhost.")
    if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}".lower():
        return _refusal("The desk takes no requests from other sites.")
    is_copy = request.endpoint == STUDENTS_FILE
    wanted = _token_for(request.path) if is_copy else current_app.config["TOKEN"]
    if not hmac.compare_digest(request.args.get("token", "").encode(), wanted.encode()):
        return _refusal(
            "Open the whole address that `femgrade review` printed, with its token. "
            "The token is new each time that the desk starts."
        )
    return None


def _refusal(words: str) -> Response:
    return Response(words, 403, mimetype="text/plain")


def _restrict(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    # Under no-referrer, a form would send the Origin "null".
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-store"
    return response
