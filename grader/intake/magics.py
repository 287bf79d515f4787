"""Turning IPython's syntax into Python, line for line. No shell command is ever run."""

import ast
import getopt
import re
import shlex
from dataclasses import dataclass, field

from ..worker.ipython import RUN
from .decoding import unix_lines
from .paths import is_junk
from .syntax import parse, statement_end

_WRAPPERS = ("time", "capture", "prun")
"""These run their code once, in the notebook's own namespace."""
_KNOWN = frozenset(
    """aimport autoreload autosave capture cd clear cls colors conda config debug env file gui
    history load load_ext lprun ls lsmagic matplotlib memit mkdir mprun pdb pinfo pinfo2 pip
    precision prun pwd pylab reload_ext reset reset_selective run runcell runfile store system time
    timeit varexp who whos writefile xmode""".split()  # noqa: SIM905
)
_PYLAB = (
    "import numpy, matplotlib, numpy as np, matplotlib.pyplot as plt; "
    "from matplotlib.pylab import *; from numpy import *"
)
_SIGNS = (re.compile(r"\n[ \t]*+(?:[%!?]|pip |conda )"), re.compile(r"=[ \t]*+[%!]"))
_ESCAPED = re.compile(
    r"""(?: (?P<target>[\w.,\[\]() ]++) = [ \t]*+ )?
        (?: !(?!=) | %(?P<gap>[% ]?)(?P<name>[A-Za-z_]\w*+) (?P<rest>.*) )""",
    re.VERBOSE,
)
_BARE = re.compile(r"(?:pip3?|conda|mamba) +(?:install|uninstall|list|show)\b|matplotlib +inline")
_HELP = re.compile(r"(?:\?\??[ ]*[\w.*%]++|[\w.*%]++[ ]*\?\??)\s*(?:#.*)?$")
_EXPORTED = re.compile(r"(?:[\w., ]++=[ \t]*)?get_ipython\(\)\.")
_CELL_MAGIC = re.compile(r"(?:[ \t]*+(?:#[^\n]*+)?\n)*+[ \t]*+(%%(\w+)([^\n]*))")
_LINE = re.compile(r"([ \t\f]*)([^\n]*)")
_CONTINUED = re.compile(r"(?:[^\n]*\\\n)*+[^\n]*")
_RUN_OPTIONS = "nidtN:b:pD:l:rs:T:em:G"
_FIRST_PROMPT = re.compile(r"[ \t]*+(?:>>>|In \[\d++\]: )")
_PROMPT = re.compile(r"^[ \t]*+(?:>>>|In \[\d++\]:|\.{3,}+:|\.{3}(?= |$)) ?", re.MULTILINE)
_WITHOUT_SIGN = re.compile(r"\s*+(\w++) ++[^\s=(][^\n]*+\s*+")
_MOST_STACKED = 8


@dataclass
class Translation:
    text: str = ""
    skipped: list[tuple[int, str]] = field(default_factory=list)
    """The number and text of each line that is not run."""
    body: str = ""
    """What followed a cell magic that is not run, with its lines in place."""
    writes: str | None = None
    """The file to which ``%%writefile`` sends the body."""
    appends: bool = False


def translate_script(text: str) -> Translation:
    result = Translation(text)
    padded = f"\n{text}\n"
    if "get_ipython()" in text or "?\n" in padded or any(sign.search(padded) for sign in _SIGNS):
        result.text = _translate_lines(text, result.skipped, notebook=False)
    return result


def translate_cell(text: str) -> Translation:
    result = Translation()
    text = _with_sign(_without_prompts(text))
    for _ in range(_MOST_STACKED):
        if not (magic := _CELL_MAGIC.match(text)):
            break
        before = text.count("\n", 0, magic.start(1))
        text = "\n" * before + text[magic.end() :]
        if magic[2] not in _WRAPPERS:
            result.skipped.append((before + 1, magic[1]))
            result.text, result.body = "\n" * text.count("\n"), text
            if magic[2] in ("writefile", "file"):
                words = magic[3].split()
                name = " ".join(word for word in words if word not in ("-a", "--append"))
                result.writes = name.strip("'\"").replace("\\", "/").removeprefix("./")
                result.appends = "-a" in words or "--append" in words
            return result
    result.text = _translate_lines(text, result.skipped, notebook=True)
    return result


def _without_prompts(text: str) -> str:
    """For code pasted from a console. The prompts of an example in a docstring do not count."""
    at = 0 if ">>>" in text or "In [" in text else len(text)
    while at < len(text) and not _FIRST_PROMPT.match(text, at):
        at = statement_end(text, at) + 1
    return text[:at] + _PROMPT.sub("", text[at:])


def _with_sign(text: str) -> str:
    """In a cell of one line, a magic needs no ``%``."""
    bare = _WITHOUT_SIGN.fullmatch(text)
    if not bare or bare[1] not in _KNOWN or _BARE.match(text, bare.start(1)):
        return text
    is_python = not isinstance(parse(text.strip()), int)
    return text if is_python else f"{text[: bare.start(1)]}%{text[bare.start(1) :]}"


def _translate_lines(text: str, skipped: list[tuple[int, str]], *, notebook: bool) -> str:
    """Only the start of a statement can be a magic, which keeps strings and ``% 2`` safe."""
    pieces = []
    margin = None if notebook else ""  # IPython takes a cell's first indentation off every line.
    at, number = 0, 1
    while at <= len(text) and (line := _LINE.match(text, at)):
        indent, code = line.groups()
        start, end, python = line.start(2), line.end(), code
        if code and not code.startswith("#"):
            margin = indent if margin is None else margin
            indent = indent.removeprefix(margin)
            for _ in range(_MOST_STACKED):  # "%time stmt" is stmt, which may span lines.
                magic = _ESCAPED.match(code)
                if not (magic and magic["name"] == "time" and magic["rest"].strip()):
                    break
                code = _assignment(magic["target"]) + magic["rest"].lstrip()
            translated = _line_magic(code, anything=notebook and not indent, top=not indent)
            if translated is None:
                end = statement_end(text, start)
                python = code + text[line.end() : end]
                translated = _exported_magic(python) if _EXPORTED.match(python) else None
            elif whole := _CONTINUED.match(text, start):
                end = whole.end()
            if translated is not None:
                if not translated:
                    skipped.append((number, code))
                # At the top, "pass" would displace a docstring or a __future__ import.
                python = translated or ("pass" if indent else "")
                python += "\n" * text.count("\n", start, end)
        pieces.append(indent + python)
        number += text.count("\n", at, end) + 1
        at = end + 1
    return "\n".join(pieces)


def _line_magic(code: str, *, anything: bool, top: bool) -> str | None:
    """The line as Python: empty if it is not run, and None if it is no magic.

    Where a magic is unlikely, only a known one counts, so that a syntax error stays one.
    """
    magic = _ESCAPED.match(code)
    if magic is None:
        return "" if top and (_BARE.match(code) or _HELP.match(code)) else None
    name = magic["name"]
    if name and name not in _KNOWN and (not anything or magic["gap"] == " "):
        return None
    if top and name == "pylab":
        return _PYLAB
    return _run(magic["rest"]) if name == "run" else ""


def _run(line: str) -> str:
    """``%run`` as a call that the worker answers from the files handed in."""
    try:
        words = shlex.split(line.replace("\\", "/"), comments=True)
        given, words = getopt.getopt(words, _RUN_OPTIONS)
    except (ValueError, getopt.GetoptError):
        return ""
    words[:0] = [module.replace(".", "/") for option, module in given if option == "-m"]
    if not words or is_junk(words[0]):  # Such as the self-check.
        return ""
    options = "".join(option[1] for option, _ in given if option in ("-i", "-n"))
    arguments = [*map(repr, words), *([f"options={options!r}"] if options else [])]
    return f"{RUN}({', '.join(arguments)})"


def _exported_magic(statement: str) -> str | None:
    """The same for the calls that Jupyter writes in place of magics when it exports a script."""
    tree = parse(statement)
    if isinstance(tree, int) or len(tree.body) != 1:
        return None
    node = tree.body[0]
    match getattr(node, "value", None):
        case ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython")), method), arguments):
            words = [str(word.value) for word in arguments if isinstance(word, ast.Constant)]
        case _:
            return None
    if method == "run_cell_magic":
        if len(words) != 3 or words[0] not in _WRAPPERS:
            return ""
        return _on_one_line(translate_cell(unix_lines(words[2])).text)
    if method in ("run_line_magic", "magic"):
        target = statement.partition("=")[0] if isinstance(node, ast.Assign) else None
        magic = unix_lines(f"{_assignment(target)}%{' '.join(words).lstrip('%')}")
        python = translate_cell(magic).text
        return _on_one_line(python) if python.strip() else ""
    return "" if method in ("system", "getoutput", "system_raw") else None


def _on_one_line(code: str) -> str:
    code = code.strip()
    return f"exec({code!r})" if "\n" in code else code


def _assignment(target: str | None) -> str:
    return f"{target.strip()} = " if target else ""
