"""Each kind of item: how it is planned, run, judged and audited."""

from .base import Kind
from .docstring import DocstringKind
from .figure import FigureKind
from .file import FileKind
from .function import FunctionKind
from .printed import PrintedKind
from .scenario import ScenarioKind
from .variable import VariableKind
from .written import WrittenKind

KINDS: dict[str, Kind] = {
    "function": FunctionKind(),
    "scenario": ScenarioKind(),
    "variable": VariableKind(),
    "docstring": DocstringKind(),
    "figure": FigureKind(),
    "printed": PrintedKind(),
    "file": FileKind(),
    "written": WrittenKind(),
}
