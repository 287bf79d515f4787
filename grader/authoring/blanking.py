"""Makes a starter of a solution: its imports, signatures and docstrings, and nothing else."""

import ast
import copy
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from ..edits.notebooks import code_cell, notebook_of, read_notebook, text_cell
from ..scheme.modules import Module

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
_UNWRITTEN = ast.parse("raise NotImplementedError").body


def is_public(node: ast.stmt) -> bool:
    return isinstance(node, _DEFINITIONS) and node.name[0] != "_" and node.name != "main"


class Blanker:
    """``secret`` names the solution's other modules, which students may not get."""

    def __init__(self, modules: Sequence[Module], secret: Collection[str]) -> None:
        self._secret = secret
        self._top = modules[0].name
        self._modules = {module.name.rpartition(".")[2] for module in modules}
        statements = [node for module in modules for node in module.statements]
        self._functions = {node.name for node in statements if isinstance(node, ast.FunctionDef)}
        self._kept = {name for node in statements if is_public(node) for name in _bound(node)}
        # What the signatures need, such as the name of a type or of a default.
        while True:
            needed = (self._blank(node) for node in statements if _bound(node) & self._kept)
            names = {n.id for node in needed for n in ast.walk(node) if isinstance(n, ast.Name)}
            if names <= self._kept:
                break
            self._kept |= names

    def file(self, module: Module) -> bytes:
        if not module.source.is_notebook:
            return self._text(module.text, is_script=True).encode()
        texts = {cell.number: self._text(cell.text) for cell in module.source.cells}
        cells = []
        for number, cell in enumerate(
            read_notebook(module.source.path, module.file.read_bytes())[1], 1
        ):
            if texts.get(number):
                cells.append(code_cell(texts[number]))
            elif cell.get("cell_type") == "markdown":
                pictures = {"attachments": cell["attachments"]} if "attachments" in cell else {}
                cells.append(text_cell("".join(cell.get("source") or "")) | pictures)
        return notebook_of(cells)

    def _text(self, code: str, *, is_script: bool = False) -> str:
        tree = ast.parse(code)
        opening = _docstring(tree) if is_script else []
        parts = [ast.unparse(ast.Module(opening, []))] if opening else []
        for kind, nodes in groupby(self._statements(tree.body), _kind):
            texts = [_laid_out(node, code) for node in nodes]
            parts += (
                [f"\n{text}\n" for text in texts] if kind == "definition" else ["\n".join(texts)]
            )
        text = re.sub(r"\n{4,}(?=\S)", "\n\n\n", "\n\n".join(parts)).strip()
        return f"{text}\n" if text else ""

    def _statements(self, body: list[ast.stmt]) -> Iterator[ast.stmt]:
        for node in body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                node = copy.copy(node)
                node.names = [alias for alias in node.names if self._may_import(node, alias)]
                yield from [node] if node.names else []
            elif _bound(node) & self._kept:
                yield self._blank(node)

    def _may_import(self, node: ast.Import | ast.ImportFrom, alias: ast.alias) -> bool:
        is_from = isinstance(node, ast.ImportFrom)
        top = ((getattr(node, "module", None) or "") if is_from else alias.name).partition(".")[0]
        if {alias.name, alias.asname} & self._kept:
            return True
        if getattr(node, "level", 0) or top == self._top:
            return not is_from or alias.name in ("*", *self._modules)
        return top not in self._secret

    def _blank(self, node: ast.stmt) -> ast.stmt:
        node = copy.copy(node)
        if isinstance(node, ast.FunctionDef):
            node.body = [*_docstring(node), *_UNWRITTEN]
            # A decorator of the solution's own would be as empty as its other functions.
            node.decorator_list = [
                d
                for d in node.decorator_list
                if ast.unparse(d).partition("(")[0] not in self._functions
            ]
        elif isinstance(node, ast.ClassDef) and any(
            isinstance(n, ast.FunctionDef) for n in node.body
        ):
            members = (n for n in node.body if isinstance(n, ast.AnnAssign) or _is_offered(n))
            node.body = [*_docstring(node), *map(self._blank, members)] or [ast.Pass()]
        return node


def _kind(node: ast.stmt) -> str:
    if isinstance(node, ast.Import | ast.ImportFrom):
        return "import"
    return "definition" if isinstance(node, _DEFINITIONS) else "constant"


def _laid_out(node: ast.stmt, code: str) -> str:
    """Defaults stay as the author spelt them, with spaces around = after an annotation."""
    node = copy.deepcopy(node)
    for own in (part for part in ast.walk(node) if isinstance(part, ast.arguments)):
        for parameters, defaults in (
            ([*own.posonlyargs, *own.args], own.defaults),
            (own.kwonlyargs, own.kw_defaults),
        ):
            for place, default in enumerate(defaults):
                parameter = parameters[place - len(defaults)]
                if default and default.lineno == default.end_lineno:
                    text = ast.get_source_segment(code, default) or ast.unparse(default)
                    defaults[place] = ast.Name(" " * bool(parameter.annotation) + text)
                    if parameter.annotation:
                        parameter.annotation = ast.Name(f"{ast.unparse(parameter.annotation)} ")
    return re.sub(r"(?m)^(class .*:)\n\n", r"\1\n", ast.unparse(node))


def _is_offered(member: ast.stmt) -> bool:
    return isinstance(member, ast.FunctionDef) and (
        member.name[0] != "_" or member.name.endswith("__")
    )


def _bound(node: ast.stmt) -> set[str]:
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return {name}
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return {name}
        case ast.Assign([ast.Tuple(targets)]):
            return set(map(ast.unparse, targets))
    return set()


def _docstring(node: ast.Module | ast.FunctionDef | ast.ClassDef) -> list[ast.stmt]:
    return node.body[:1] if ast.get_docstring(node) is not None else []
