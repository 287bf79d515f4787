"""What a solution's functions and classes give back and change, as far as their text shows."""

import ast
from collections.abc import Iterator, Mapping

from ..intake.syntax import called_name

Names = Mapping[str, ast.stmt]
"""The solution's top-level definitions."""

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
_CHANGING = ("sort", "append", "extend", "insert", "pop", "remove", "reverse", "fill", "update")
_CHANGING_FIRST = ("fill_diagonal", "copyto", "put", "shuffle", "at")


def own_nodes(function: ast.FunctionDef) -> list[ast.AST]:
    """Its body, without those of the functions within it."""
    nodes: list[ast.AST] = list(function.body)
    for node in nodes:
        nodes += () if isinstance(node, _SCOPES) else ast.iter_child_nodes(node)
    return nodes


def result_of(function: ast.FunctionDef, names: Names, depth: int = 0) -> ast.AST | None:
    """The function or class that it returns, a ``yield``, another expression, or None."""
    nodes = own_nodes(function)
    if found := [node for node in nodes if isinstance(node, ast.Yield | ast.YieldFrom)]:
        return found[0]
    values = (node.value for node in nodes if isinstance(node, ast.Return) and node.value)
    value: ast.AST | None = next(
        (v for v in values if ast.unparse(v) not in ("None", "self")), None
    )
    if isinstance(value, ast.Name):
        local: dict[str, ast.AST] = {n.name: n for n in nodes if isinstance(n, ast.FunctionDef)}
        local |= {ast.unparse(n.targets[0]): n.value for n in nodes if isinstance(n, ast.Assign)}
        value = local.get(value.id, value)
    made_by = names.get(getattr(value.func, "id", "")) if isinstance(value, ast.Call) else None
    if isinstance(made_by, ast.FunctionDef) and depth < 5:
        return result_of(made_by, names, depth + 1) or value
    return made_by if isinstance(made_by, ast.ClassDef) else value


def changed_by(function: ast.FunctionDef, names: Names, depth: int = 0) -> set[str]:
    """The variables whose objects it changes in place."""
    targets: list[ast.expr] = []
    for node in own_nodes(function):
        match node:
            case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
                targets.append(node)
            case ast.AugAssign(target):
                targets.append(target)
            case ast.Call(ast.Attribute(owner, method)) if method in _CHANGING:
                targets.append(owner)
            case ast.Call(_, arguments, keywords):
                targets += [k.value for k in keywords if k.arg == "out"]
                targets += arguments[:1] if called_name(node) in _CHANGING_FIRST else []
                if (
                    isinstance(callee := names.get(called_name(node)), ast.FunctionDef)
                    and depth < 3
                ):
                    inner = changed_by(callee, names, depth + 1)
                    pairs = zip(arguments, callee.args.args, strict=False)
                    targets += [given for given, parameter in pairs if parameter.arg in inner]
    return {ast.unparse(target).replace("[", ".").partition(".")[0] for target in targets}


def words_reached(function: ast.AST, names: Names) -> set[str]:
    """The names and attributes in it, and in the solution's functions and classes that it uses."""
    words: set[str] = set()
    waiting = [function]
    for definition in waiting:
        fresh = {getattr(n, "id", None) or getattr(n, "attr", "") for n in ast.walk(definition)}
        waiting += [names[word] for word in fresh - words if isinstance(names.get(word), _SCOPES)]
        words |= fresh
    return words


def family_of(owner: ast.ClassDef, names: Names) -> list[ast.ClassDef]:
    """A class, followed by those of the solution's that it inherits from."""
    family = [owner]
    for member in family:
        bases = (names.get(ast.unparse(base)) for base in member.bases)
        family += [base for base in bases if isinstance(base, ast.ClassDef) and base not in family]
    return family


def methods_of(owner: ast.ClassDef, names: Names) -> dict[str, ast.FunctionDef]:
    """With those that it inherits. A property's setter is none."""
    nodes = (node for member in family_of(owner, names)[::-1] for node in member.body)
    functions = (node for node in nodes if isinstance(node, ast.FunctionDef))
    return {f.name: f for f in functions if not {"setter", "deleter"} & decorators_of(f)}


def decorators_of(function: ast.FunctionDef) -> set[str]:
    return {ast.unparse(decorator).rpartition(".")[2] for decorator in function.decorator_list}


def constructor_of(owner: ast.ClassDef, names: Names) -> ast.FunctionDef:
    """Its ``__init__``, or what a dataclass makes of its fields."""
    if found := methods_of(owner, names).get("__init__"):
        return found
    nodes = (node for member in family_of(owner, names)[::-1] for node in member.body)
    fields = [n for n in nodes if isinstance(n, ast.AnnAssign) and "ClassVar" not in ast.unparse(n)]
    parameters = [ast.arg(ast.unparse(field.target), field.annotation) for field in fields]
    defaults = [field.value for field in fields if field.value]
    made = ast.parse("def __init__(self): pass").body[0]
    assert isinstance(made, ast.FunctionDef)
    made.args.args += parameters
    made.args.defaults = defaults
    made.body += ast.parse("\n".join(f"self.{p.arg} = {p.arg}" for p in parameters)).body
    return made


def attributes_set(method: ast.FunctionDef) -> Iterator[str]:
    """Those of ``self`` that it gives a value other than None."""
    pairs: list[tuple[ast.expr, ast.expr | None]] = []
    for node in ast.walk(method):
        if isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            pairs += ((target, node.value) for target in targets)
    for target, value in pairs:
        match target:
            case ast.Tuple(parts):
                pairs += zip(parts, getattr(value, "elts", [value] * len(parts)), strict=False)
            case ast.Attribute(ast.Name("self"), name) if value and ast.unparse(value) != "None":
                yield name


def attributes_built_up(method: ast.FunctionDef) -> set[str]:
    """Those of ``self`` whose new value depends on the old one, as a count or a list does."""
    targets: list[ast.expr] = []
    for node in own_nodes(method):
        match node:
            case ast.AugAssign(target):
                targets.append(target)
            case ast.Assign([target], value):
                targets += [target] * (ast.unparse(target) in map(ast.unparse, ast.walk(value)))
            case ast.Call(ast.Attribute(owner, name)) if name in _CHANGING:
                targets.append(owner)
    paths = (ast.unparse(target).replace("[", ".").split(".") for target in targets)
    return {path[1] for path in paths if path[0] == "self" and len(path) > 1}


def is_unwritten(function: ast.FunctionDef) -> bool:
    """Abstract, or left as a starter gave it."""
    return all(
        isinstance(node, ast.Pass | ast.Raise)
        or (isinstance(getattr(node, "value", None), ast.Constant) and isinstance(node, ast.Expr))
        for node in function.body
    )
