"""A function or script, judged by what it prints or returns."""

from .script import ScriptKind


class PrintedKind(ScriptKind):
    blank = "1.5"
