"""Splitting a docstring of any common style into prose, parameters and results."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from .words import TYPES, respelt, word_set

_HEADING = re.compile(
    r"""(?: (?P<parameters> (?:(?:input|other|keyword|optional)[ ])?
                            (?:param[eèá]\w*|params?|arg(?:ument)?s?)
                          | inputs? | in(?=:|\s\s) | takes(?=:) | 参数 )
          | (?P<returns> (?:return(?:s|ed)?|outputs?)
                         (?:[ ](?:values?|parameters?|arguments?|type|a[ ]tuple(?:[ ]of)?))?
                       | results? | yields | out(?=:|\s\s) | gives(?=:) | retours?
                       | rückgabe | 返回值? )
          | (?P<prose> description | summary | purpose )
          | (?P<notes> notes? )
          | (?P<other> examples? | raises | warns | see[ ]also | references? | authors? | usage )
        ) (?:\(s\))? [*_]*
        (?: \s* $ | (?: \s* (?:[:：=]|-+>?\s|[–—]) | \s\s ) [-*\s]* (?P<rest>.*) )""",
    re.VERBOSE | re.IGNORECASE,
)
_HEADINGS = word_set("parameters arguments returns output input")
_FIELD = re.compile(
    r"[:@\\](param|parameter|arg|argument|type|returns?|rtype|raises?|brief)\b(?:\[\w+\])?(.*)",
    re.IGNORECASE,
)
_ENTRY = re.compile(
    r"""(?: (?P<before> real|int|integer|float|function ) [ ] (?=\w+(?:\([^()]*\))?[:,]) )?
        [`*$\\]* (?P<names> \w+ (?: [`*$]* (?:\s*,\s*|\s+and\s+) [`*$\\]* \w+ )*+ ) [`*$]*
        (?:,[ ]?\.\.\.)? (?P<type> \s* [(\[] [^:]{0,60}? [)\]] )?
        (?: \s* (?P<mark> [:：=–—→] | -+>?(?!\s*\d) ) | \s{2} | $ ) (?P<rest>.*)""",
    re.VERBOSE,
)
_BULLET = re.compile(r"(?:[-*•#>]+|\d[.)])\s*")
_RULE = re.compile(r"\s*[-=~]{3,}\s*$")
_LABELS = word_set("type default shape description size where")


@dataclass
class Layout:
    """An entry's text starts with its type, if it states one."""

    prose: str = ""
    """What stands outside the lists."""
    entries: dict[str, str] = field(default_factory=dict)
    """What the list of parameters says of each name in it."""
    grouped: set[str] = field(default_factory=set)
    """The names that share their entry, as in ``a, b : float``."""
    loose: str = ""
    """Notes, and sentences under the heading for parameters."""
    results: list[str] = field(default_factory=list)
    """What is said of each thing returned."""

    @property
    def summary(self) -> str:
        return self.prose.strip().partition("\n\n")[0]

    @property
    def sentences(self) -> list[str]:
        """Of everything but the results."""
        text = "\n\n".join([self.prose, self.loose, *dict.fromkeys(self.entries.values())])
        return re.split(r"[.;!?](?:\s|$)|\n\n", text)

    def name_for(self, aliases: Iterable[str]) -> str | None:
        """The name under which a parameter is listed."""
        spellings = (spell(name) for spell in (str, str.swapcase, str.lower) for name in aliases)
        return next((name for name in spellings if name in self.entries), None)


def read_layout(doc: str, names: Collection[str]) -> Layout:
    """``names`` are the parameters' names."""
    reader = _Reader({name.lower() for name in names})
    lines = doc.expandtabs(4).split("\n")
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        reader.read(line, is_underlined=bool(_RULE.match(following)))
    if not any(reader.prose) and "\n\n" in doc and reader.results:  # Some write the summary last.
        last = doc.rpartition("\n\n")[2]
        if last[:1].isalpha() and not re.search(r"[:=]\s|---|^return", last, re.IGNORECASE):
            reader.prose.append(last)
    return Layout(
        _joined(reader.prose),
        {name: _joined(lines) for name, lines in reader.entries.items()},
        reader.grouped,
        _joined(reader.loose),
        [text for lines in reader.results if (text := _joined(lines))],
    )


def _joined(lines: list[str]) -> str:
    return "\n".join(lines).strip()


class _Reader:
    def __init__(self, names: set[str]) -> None:
        self.prose: list[str] = []
        self.loose: list[str] = []
        self.entries: dict[str, list[str]] = {}
        self.grouped: set[str] = set()
        self.results: list[list[str]] = []
        self._names = names
        self._section = "prose"
        self._target = self.prose
        self._depth: int | None = None
        """The indentation of the entry that is being read."""

    def read(self, raw: str, *, is_underlined: bool) -> None:
        line, indent = raw.strip(), len(raw) - len(raw.lstrip())
        if not line.strip("-=~_*─—"):
            if not line and self._section == "prose":
                self._target, self._depth = self.prose, None
                self.prose.append("")
            return
        is_inside = self._depth is not None and indent > self._depth and not is_underlined
        if line.startswith((">>>", "->", "→")) and not is_inside:
            self._open("other" if line[0] == ">" else "returns")
        elif self._depth is not None and not is_inside and not _HEADING.match(line):
            line = re.sub(r"^[Rr]eturns ", "Returns: ", line)  # It ends a list of parameters.
        if bullet := _BULLET.match(line):
            line = line[bullet.end() :]
        if tag := _FIELD.match(line):
            self._field(tag[1].lower(), tag[2])
            self._depth = indent
            return
        if heading := self._heading(line, is_inside=is_inside, is_underlined=is_underlined):
            self._open(next(name for name, text in heading.groupdict().items() if text))
            line, is_inside = heading["rest"] or "", False
        entry = _ENTRY.match(line)
        if entry and self._starts(entry, is_inside=is_inside):
            # Fortran's "real x(n)" is an array.
            stated = (entry["type"] or entry["before"] or "").strip()
            line = f"{stated}\n{entry['rest'].strip()}".strip()
            self._depth = indent
        elif self._section == "returns" and line and self._depth is None:
            self._depth = indent
        self._target.append(line)

    def _heading(self, line: str, *, is_inside: bool, is_underlined: bool) -> re.Match[str] | None:
        word = line.rstrip(":").lower()
        heading = _HEADING.match(line)
        if not heading and word.isalpha() and len(word) > 4 and word not in self._names:
            heading = _HEADING.match(respelt(word, _HEADINGS))
        if not heading or is_underlined:
            return heading
        # Some headings are also names of parameters or results, or the start of a description.
        first = re.split(r"\W", line)[0]
        if first.islower() and self._section == "returns" and heading["returns"]:
            return None
        if first in self._names and (self._section == "parameters" or heading["rest"]):
            return None
        if is_inside and not (line.endswith(":") and (heading["parameters"] or heading["returns"])):
            return None
        return None if self._section == "parameters" and word == "parameter" else heading

    def _open(self, section: str) -> None:
        self._section, self._depth = section, None
        targets = {"prose": self.prose, "parameters": self.loose, "notes": self.loose}
        self._target = targets.get(section, [])
        if section == "returns":
            self.results.append(self._target)

    def _field(self, tag: str, text: str) -> None:
        """A line of Sphinx, Epydoc or Doxygen."""
        self._open("prose")
        head, colon, rest = text.lstrip(" ").partition(":")
        if tag.startswith("raise"):
            self._target = []
        elif tag in ("return", "returns", "rtype"):
            is_one = self.results and (tag == "rtype" or set(self.results[-1][0].split()) <= TYPES)
            self.results += [] if is_one else [[]]
            self._target = self.results[-1]
            text = rest if colon and len(head.split()) < 2 else text
        elif tag != "brief":
            *stated, name = head.split() or [""]
            if not colon or name.strip("*\\").lower() not in self._names:
                stated, (name, _, rest) = [], text.lstrip(": ").partition(" ")
            self._target = self.entries.setdefault(name.strip(":*\\"), [])
            text = f"{' '.join(stated)}\n{rest.strip()}"
        self._target.insert(0 if tag.endswith("type") else len(self._target), text.strip())

    def _starts(self, entry: re.Match[str], *, is_inside: bool) -> bool:
        """Open a new entry, if this line is the start of one."""
        listed = [name for name in re.findall(r"\w+", entry["names"]) if name != "and"]
        if not listed or self._section in ("other", "notes"):
            return False
        first, is_formula = listed[0], entry["mark"] == "="
        is_name = first.lower() not in TYPES | _LABELS and bool(entry["mark"])
        if self._section == "returns":
            if is_inside or not is_name or (is_formula and any(self._target)):
                return False
        elif first.lower() in self._names:
            is_known = not self.entries.keys().isdisjoint((first, first.lower()))
            if is_inside and (is_formula or is_known or not entry["rest"]):
                return False
            self._list(listed)
            return True
        elif is_inside or not is_name or not entry["rest"].strip():
            return False
        elif self._section == "parameters":
            if not (first.islower() or len(first) < 3):
                return False
            self._list(listed)
            return True
        elif not self.entries or len(entry["names"]) > 2 or is_formula:
            return False
        # In a list with no headings, what follows the parameters is the result.
        self._target = []
        self.results.append(self._target)
        return True

    def _list(self, names: list[str]) -> None:
        self._target = self.entries.get(names[0], [])
        self.entries.update(dict.fromkeys(names, self._target))
        self.grouped.update(names if len(names) > 1 else ())
