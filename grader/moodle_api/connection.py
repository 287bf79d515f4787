"""Requests to one Moodle site. Only this module holds the token."""

import json
import math
from collections.abc import Mapping
from typing import Any, Self
from urllib.parse import urljoin

import requests

from ..errors import GraderError
from ..version import __version__
from .address import Address, origin_of

_USE_FILES = "Until then, use Moodle's downloads and `femgrade export`."
_SERVICES_OFF = (
    "has its web services switched off, or refuses this computer. Ask its administrator to enable "
    f"web services and the mobile service. {_USE_FILES}"
)
_BAD_TOKEN = (
    "does not accept the token. It may be mistyped, expired or from another site. Get your token "
    "for the 'Moodle mobile web service', and give it at the prompt or in MOODLE_TOKEN."
)
_ENDS_THE_RUN = {
    "invalidtoken": _BAD_TOKEN,
    "invalidtimedtoken": _BAD_TOKEN,
    "enablewsdescription": _SERVICES_OFF,
    "servicenotavailable": _SERVICES_OFF,
    "accessexception": "does not let this token do what femgrade needs. It may have expired, or "
    "its service may be switched off. Use a token for the 'Moodle mobile web service'.",
    "sitemaintenance": "is closed for maintenance. Try again later.",
}


class Refusal(GraderError):
    """Moodle refused one request. Others may still work."""

    def __init__(self, text: str, code: str = "") -> None:
        super().__init__(text)
        self.code = code


class Connection:
    """The token goes only in the body of a POST to the site itself. No redirect is followed."""

    def __init__(self, address: Address, token: str, timeout: float) -> None:
        if not 0 < timeout < math.inf:
            raise GraderError(f"Cannot wait for {timeout:g} seconds: give a timeout above 0.")
        self.address, self._token, self._timeout = address, token, timeout
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"femgrade/{__version__}"
        # A proxy from the environment could read a request that is not encrypted.
        self._session.trust_env = address.origin.startswith("https:")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def call(self, function: str, **parameters: Any) -> Any:
        fields = {"wstoken": self._token, "wsfunction": function, "moodlewsrestformat": "json"}
        reply = self._post("/webservice/rest/server.php", fields | _flat(parameters))
        return self._json(reply, f"the call {function}")

    def download(self, file: Mapping[str, Any]) -> bytes:
        """The content of a file that a reply described."""
        name = file["filename"]
        if (path := self.address.within(file["fileurl"])) is None:
            where = self._quoted(origin_of(file["fileurl"]) or "an unreadable address")
            raise Refusal(
                f"Moodle says that {name} is at {where}, outside {self.address.site}. "
                "It was not fetched, because the token must not go there."
            )
        reply = self._post(path, {"token": self._token})
        if reply.is_redirect:
            raise Refusal(f"{name} was not fetched. {self._redirected(reply)}")
        is_whole = reply.status_code == 200 and len(reply.content) == file["filesize"]
        # An error comes with status 200 too, but only a file comes with a file name.
        if not (is_whole and "Content-Disposition" in reply.headers):
            self._raise_error_in(_parsed(reply.content), f"Moodle did not send {name}")
        if not is_whole:
            raise Refusal(
                f"Moodle sent {len(reply.content)} bytes for {name}, which has {file['filesize']} "
                f"(HTTP status {reply.status_code})."
            )
        return reply.content

    def upload(self, files: Mapping[str, bytes]) -> int:
        """Put files, by paths that start with a slash, into a new draft area, and give its id."""
        area = 0
        for path, content in files.items():
            folder, _, name = path.rpartition("/")
            fields = {"token": self._token, "itemid": str(area), "filepath": f"{folder}/"}
            reply = self._post("/webservice/upload.php", fields, {"file_1": (name, content)})
            if reply.status_code == 413:
                raise Refusal(f"Moodle did not take {name}, because it is too large.")
            stored = self._json(reply, f"the file {name}")
            first = stored[0] if isinstance(stored, list) and stored else {}
            if first.get("filename") != name or first.get("filesize") != len(content):
                why = self._quoted(first.get("error", "it stored something else"))
                raise Refusal(f"Moodle did not take {name}: {why}")
            area = first["itemid"]
        return area

    def _post(
        self, path: str, fields: dict[str, str], files: dict[str, tuple[str, bytes]] | None = None
    ) -> requests.Response:
        site = self.address.site
        try:
            return self._session.post(
                site + path, fields, files=files, timeout=self._timeout, allow_redirects=False
            )
        except requests.exceptions.SSLError:
            cause = (
                f"Cannot make a secure connection to {site}. If the "
                "site has its own certificate authority, name its file in REQUESTS_CA_BUNDLE."
            )
        except requests.RequestException as error:
            cause = f"The connection to {site} failed. Check the address and your network."
            if _timed_out(error):
                cause = (
                    f"{site} timed out: it did not answer within {self._timeout:g} seconds. "
                    "Try again, or wait longer with --timeout."
                )
        # Raised out here so that it does not carry the library's error, which holds the request.
        raise GraderError(cause)

    def _json(self, reply: requests.Response, what: str) -> Any:
        site = self.address.site
        if reply.is_redirect:
            advice = "Copy the assignment's address from your browser, after you have logged in."
            raise GraderError(f"{self._redirected(reply)} {advice}")
        data = _parsed(reply.content)
        self._raise_error_in(data, f"Moodle refused {what}")
        if reply.status_code == 403:
            raise GraderError(f"{site} {_SERVICES_OFF}")
        if reply.status_code != 200 or data is NotImplemented:
            raise GraderError(
                f"{site} did not answer as Moodle's web services do (HTTP status "
                f"{reply.status_code}). Check the address, or try again later."
            )
        return data

    def _raise_error_in(self, data: Any, what: str) -> None:
        if isinstance(data, dict) and "errorcode" in data:
            code = self._quoted(data["errorcode"])
            if code in _ENDS_THE_RUN:
                raise GraderError(f"{self.address.site} {_ENDS_THE_RUN[code]}")
            said = self._quoted(data.get("message") or data.get("error") or "").rstrip(".")
            raise Refusal(f"{what}: {said} ({code}).", code)

    def _redirected(self, reply: requests.Response) -> str:
        target = self._quoted(origin_of(urljoin(reply.url, reply.headers["Location"])))
        return f"The site redirects to a page of {target}, and the token never follows a redirect."

    def _quoted(self, text: object) -> str:
        """The server's own words, which may repeat the request."""
        return str(text).replace(self._token, "[token]")[:300]


def _flat(parameters: Mapping[Any, Any], inside: str = "") -> dict[str, str]:
    """PHP's form of nested fields, as in ``assignmentids[0]``."""
    fields: dict[str, str] = {}
    for key, value in parameters.items():
        name = f"{inside}[{key}]" if inside else key
        if isinstance(value, list | dict):
            fields |= _flat(dict(enumerate(value)) if isinstance(value, list) else value, name)
        else:
            fields[name] = str(value)
    return fields


def _parsed(content: bytes) -> Any:
    """NotImplemented for what is not JSON, since null is a proper answer."""
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        return NotImplemented


def _timed_out(error: BaseException | None) -> bool:
    """A timeout in the middle of a reply is reported as a broken connection."""
    return error is not None and (
        isinstance(error, requests.Timeout | TimeoutError) or _timed_out(error.__context__)
    )
