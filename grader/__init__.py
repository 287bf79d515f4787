"""An autograder for numerical coursework. What is named here is public; the rest is not."""

from importlib import import_module
from typing import Any

from .version import __version__ as __version__

# Imported on first use, so that each command loads only what it needs.
_PUBLIC = {
    "api": "audit check decide export grade list_assignments new pull push release replay review",
    "auditing.report": "Audit",
    "cohort.summary": "Cohort",
    "errors": "GraderError SchemeError",
    "limits": "Limits",
    "model.result": "Item Result",
    "rules.convergence": "Convergence",
    "rules.figures": "Curves",
    "rules.images": "Image",
    "rules.numbering": "AnyNumbering",
    "rules.order_and_sign": "AnyOrder UpToSign",
    "rules.printed": "Numbers",
    "rules.readings": "OneOf",
    "rules.records": "AnyPointOrder AnyVector FieldAlias",
    "rules.semilog": "Semilog",
    "rules.storage": "DenseOrSparse SparseStorage",
    "rules.system_files": "SystemFiles",
    "scheme.assignment": "Assignment Question",
    "scheme.items": "DataFile Docstring Example Figure Function Printed Written",
    "scheme.matrices": "matrices",
    "scheme.scenarios": "Scenario Variable",
    "scheme.strategies": "functions_on numbers",
    "model.values": "Formula Made Record",
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
