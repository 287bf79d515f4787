"""Splitting a docstring of any common style into prose, parameters and return value."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

_HEADING = re.compile(
    r"""(?: (?P<parameters> (?:input[ ])?(?:param[eèá]\w*|params?|arg(?:ument)?s?)
                          | inputs? | 参数 )
          | (?P<returns> (?:return(?:s|ed)?|outputs?)(?:[ ](?:values?|parameters?|type))?
                       | results? | retours? | rückgabe | 返回值? )
          | (?P<prose> description | summary | purpose | notes? )
          | (?P<other> examples? | raises | see[ ]also | references? | authors? | usage )
        ) (?:\(s\))? [*_]* \s* (?: $ | (?:[:：=]|-+>?\s|[–—]) [-*\s]* (?P<rest>.*) )""",
    re.VERBOSE | re.IGNORECASE,
)
_FIELD = re.compile(
    r"[:@\\](param|parameter|arg|argument|type|returns?|rtype|raises?|brief)\b(?:\[\w+\])?(.*)",
    re.I,
)
_ENTRY = re.compile(
    r"""[`*$]* (?P<names> \w+ (?: [`*$]* (?:\s*,\s*|\s+and\s+) [`*$]* \w+ )*+ ) [`*$]*
        (?P<type> \s* [(\[] [^:]{0,60}? [)\]] )?
        (?: \s* (?: [:：=–—→] | -+>?(?!\s*\d) ) | \s{2} | $ ) (?P<rest>.*)""",
    re.VERBOSE,
)
_BULLET = re.compile(r"(?:[-*•#>]+|\d[.)])\s*")


@dataclass
class Layout:
    prose: str = ""
    """What stands outside the lists: the summary and any notes."""
    entries: dict[str, str] = field(default_factory=dict)
    """What the list of parameters says of each name in it."""
    loose: str = ""
    """Sentences under the heading for parameters."""
    returns: str | None = None


def read_layout(doc: str, names: Collection[str]) -> Layout:
    """``names`` are the parameters' names, in lower case."""
    prose: list[str] = []
    loose: list[str] = []
    returns: list[str] = []
    entries: dict[str, list[str]] = {}
    section, target, depth = "prose", prose, 0
    for raw in doc.expandtabs(4).split("\n"):
        line = raw.strip()
        indent = len(raw) - len(raw.lstrip())
        if not line.strip("-=~_*─—"):
            if not line and section == "prose":
                target = prose
            continue
        if bullet := _BULLET.match(line):
            line = line[bullet.end() :]
        if tag := _FIELD.match(line):
            section, target, line = "prose", [], tag[2]
            if tag[1].lower() == "brief":
                target = prose
            elif tag[1].lower().startswith(("ret", "rtype")):
                target = returns
            elif not tag[1].lower().startswith("raise"):
                head, colon, rest = line.lstrip(": ").partition(":")
                if not colon or head.lower().rpartition(" ")[2] not in names:
                    name, _, line = line.lstrip(": ").partition(" ")
                else:
                    name, line = head.rpartition(" ")[2], rest
                target = entries.setdefault(name.strip(":"), [])
            target.append(line)
            depth = indent
            continue
        heading = _HEADING.match(line)
        # "Description: ..." and "Coefficient\nparameter" can also continue an entry.
        continues = target is not prose and target is not loose and indent > depth > -1
        continues = continues or (section == "parameters" and line.lower() == "parameter")
        if heading and not (continues and (heading["prose"] or not line.endswith(":"))):
            section = next(name for name, text in heading.groupdict().items() if text)
            target = {"parameters": loose, "returns": returns, "prose": prose}.get(section, [])
            line, depth = heading["rest"] or "", -1
            if section == "returns":
                returns.append("")
        entry = _ENTRY.match(line) if section in ("prose", "parameters") else None
        if entry and not (continues and entry["rest"] and "=" in line[: entry.start("rest")]):
            listed = [name for name in re.findall(r"\w+", entry["names"]) if name != "and"]
            if listed and (listed[0].lower() in names or _is_other_entry(entry, section, entries)):
                is_result = section == "prose" and listed[0].lower() not in names
                target = returns if is_result else entries.get(listed[0], [])
                entries.update({} if is_result else dict.fromkeys(listed, target))
                line, depth = f"{entry['type'] or ''} {entry['rest']}", indent
        target.append(line)
    if not any(prose) and "\n\n" in doc and returns:  # Some write the summary last.
        last = doc.rpartition("\n\n")[2]
        if last[:1].isalpha() and not re.search(r"[:=]\s|---|^return", last, re.IGNORECASE):
            prose.append(last)
    return Layout(
        "\n".join(prose),
        {name: "\n".join(lines) for name, lines in entries.items()},
        "\n".join(loose),
        "\n".join(returns) if returns else None,
    )


def _is_other_entry(entry: re.Match[str], section: str, entries: Collection[str]) -> bool:
    """An entry for a further parameter or, in a list with no headings, for the result."""
    name = entry["names"]
    if not entry["rest"].strip() or name.lower() in ("type", "default", "shape", "description"):
        return False
    if section == "parameters":
        return name.islower() and "," not in name and name not in ("int", "integer", "float")
    return bool(entries) and len(name) <= 2 and "=" not in entry.string[: entry.start("rest")]
