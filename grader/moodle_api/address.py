"""An assignment's address, which decides where the token may go."""

import ipaddress
import re
from dataclasses import dataclass
from typing import Self
from urllib.parse import parse_qs, unquote, urlsplit

from ..errors import GraderError

_PAGE = "/mod/assign/view.php"
_USUAL_PORT = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Address:
    origin: str
    """The scheme, host and port."""
    folder: str
    """Where Moodle lies on that host, such as ``/moodle``. It may be empty."""
    module: int

    @classmethod
    def parse(cls, url: str) -> Self:
        """Errors do not repeat the address, in case somebody put a token in it."""
        origin, path, query = _split(url.strip())
        module = parse_qs(query).get("id", [""])[0]
        if not origin or not path.endswith(_PAGE) or not re.fullmatch(r"[0-9]{1,18}", module):
            raise GraderError(
                "That is not the address of a Moodle assignment. Open the assignment in your "
                f"browser and copy its address, as in https://moodle.example.edu{_PAGE}?id=123."
            )
        if origin.startswith("http:") and not _is_loopback(urlsplit(origin).hostname or ""):
            raise GraderError(
                f"{origin} is not encrypted, so others could read your token on its way. "
                "Use the address that starts with https://."
            )
        return cls(origin, path.removesuffix(_PAGE), int(module))

    @property
    def site(self) -> str:
        return self.origin + self.folder

    @property
    def page(self) -> str:
        return f"{self.site}{_PAGE}?id={self.module}"

    def within(self, url: str) -> str | None:
        """What follows ``site`` in an address, or None if that address leads anywhere else."""
        origin, path, query = _split(url)
        leaves = ".." in re.split(r"[/\\]", unquote(path))
        if origin != self.origin or not path.startswith(f"{self.folder}/") or leaves:
            return None
        return path.removeprefix(self.folder) + f"?{query}" * bool(query)


def origin_of(url: str) -> str:
    return _split(url)[0]


def _split(url: str) -> tuple[str, str, str]:
    """The origin, path and query. The origin is empty unless every parser would read it alike."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        return "", "", ""
    if parts.scheme not in _USUAL_PORT or not re.fullmatch(r"[\w.:\[\]-]+", parts.netloc):
        return "", "", ""
    origin = f"{parts.scheme}://" + (f"[{host}]" if ":" in host else host)
    if port not in (None, _USUAL_PORT[parts.scheme]):
        origin += f":{port}"
    return origin if host else "", parts.path, parts.query


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
