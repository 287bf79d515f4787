"""What the HTML pages share: escaping, styles, and a policy that keeps them offline."""

import base64
import hashlib
import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ..model.result import plain
from .text import follow_through, marks_label, visible

_TEMPLATES = Path(__file__).with_name("templates")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"


def render(template: str, /, *, styles: tuple[str, ...], script: str = "", **values: object) -> str:
    """Fill a template. Styles and the script, the only one that may run, are files beside it."""
    page = _environment().get_template(template).render(_head(styles, script), **values)
    return visible(page.replace("\r\n", "\n"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
    )
    environment.globals.clear()
    environment.filters.update(plain=plain, marks=marks_label, follow_through=follow_through)
    environment.filters["base64"] = lambda text: base64.b64encode(
        text.encode(errors="replace")
    ).decode()
    return environment


@cache
def _head(styles: tuple[str, ...], script: str) -> dict[str, Markup]:
    css = "".join((_TEMPLATES / name).read_text("utf-8") for name in ("page.css", *styles))
    css = re.sub(r"\s*([{};,])\s*|(:) ", r"\1\2", re.sub(r"(?s)/\*.*?\*/", "", css))
    policy, code = _POLICY, ""
    if script:
        code = (_TEMPLATES / script).read_text("utf-8")
        digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
    return {"css": Markup(css), "policy": Markup(policy), "script": Markup(code)}
