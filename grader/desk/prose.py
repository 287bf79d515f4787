"""Students' Markdown, mathematics and HTML as markup in which nothing can run or be fetched."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from html import escape
from typing import Any

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ..reports.text import visible

# There are no links, forms, styles, classes or ids, so nothing can pass for a part of the desk.
_TEXT = (
    "b blockquote br caption center code dd del div dl dt em h1 h2 h3 h4 h5 h6 hr i img li ol p "
    "pre s span strong sub sup table tbody td tfoot th thead tr u ul"
)
_MATHEMATICS = (
    "math menclose mfrac mi mn mo mover mpadded mphantom mroot mrow mspace msqrt mstyle msub "
    "msubsup msup mtable mtd mtext mtr munder munderover"
)
_OF_MATHEMATICS = (
    "accent columnalign display displaystyle fence form largeop linethickness mathvariant "
    "movablelimits stretchy"
)
_ATTRIBUTES = {
    **{name: set(_OF_MATHEMATICS.split()) for name in _MATHEMATICS.split()},
    **{name: {"colspan", "rowspan"} for name in ("td", "th")},
    "mspace": {"width"},
    "img": {"src", "alt"},
    "ol": {"start"},
}
_IMAGE = re.compile(r"data:image/(png|jpeg|gif|svg\+xml);base64,")
_NUMBERING = re.compile(r"\\(begin|end)\{equation\*?\}|\\(label|tag)\{[^{}]*\}|\\no(number|tag)\b")
_ALIGNED = re.compile(r"(\\(?:begin|end))\{(?:aligned|align|eqnarray|gather)\*?\}")
# A few macros that call each other expand to more than any memory holds.
_MACRO = re.compile(r"\\((re)?new(command|environment)|def)(?![A-Za-z])")
_LONGEST_FORMULA = 5000


def markdown(text: str, attachments: Mapping[str, str] | None = None) -> Markup:
    """``attachments`` are a notebook cell's images, as data addresses by name."""
    return sanitised(_rendered(text), attachments)


def sanitised(html: str, attachments: Mapping[str, str] | None = None) -> Markup:
    def kept(tag: str, attribute: str, value: str) -> str | None:
        if attribute != "src":
            return value
        value = (attachments or {}).get(value.removeprefix("attachment:"), value)
        return value if _IMAGE.match(value) else None

    clean = nh3.clean(
        visible(html.replace("\r\n", "\n")),
        tags={*_TEXT.split(), *_MATHEMATICS.split()},
        clean_content_tags={"script", "style", "title"},
        attributes=_ATTRIBUTES,
        attribute_filter=kept,
        url_schemes={"data", "attachment"},
    )
    return Markup(clean)


@lru_cache(maxsize=512)
def _rendered(text: str) -> str:
    return str(_parser().render(text))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False, renderer=_formula)
    return parser.use(amsmath_plugin, renderer=lambda tex: _formula(tex, {"display_mode": True}))


def _formula(tex: str, options: dict[str, Any]) -> str:
    """As MathML, or else as the student typed it."""
    simpler = _ALIGNED.sub(r"\1{align*}", _NUMBERING.sub("", tex))
    try:
        if len(tex) <= _LONGEST_FORMULA and not _MACRO.search(tex):
            return convert(simpler, display="block" if options["display_mode"] else "inline")
    except Exception:  # The converter raises many kinds, with no common base.
        pass
    return f"<code>{escape(tex)}</code>"
