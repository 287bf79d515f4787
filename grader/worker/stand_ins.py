"""For follow-through: replaces parts of the student's code by questions to the grader."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..model.values import Opaque
from .targets import EFFECTS, Targets, name_in
from .variables import VARIABLE

_CACHED: Any = type(lru_cache(print))
Ask = Callable[..., Any]


def stand_in(names: dict[str, str], targets: Targets, ask: Ask) -> None:
    """``names`` gives the student's own name for each target."""
    for target, own_name in names.items():
        if target.startswith(VARIABLE):
            targets.asked[name_in(target)] = partial(ask, target)
        elif "." in target:
            _replace_method(target, targets, ask)
        else:
            _replace_function(target, name_in(own_name), targets, ask)
    for namespace in map(vars, targets.loader.modules.values()):
        for cached in [v for v in namespace.values() if isinstance(v, _CACHED)]:
            cached.cache_clear()


def _replace_function(target: str, own_name: str, targets: Targets, ask: Ask) -> None:
    """Under all its names."""
    own = targets.functions.get(name_in(target))
    asking = _asking(target, own, ask)
    targets.functions[name_in(target)] = targets.stand_ins[own_name] = asking
    for namespace in map(vars, targets.loader.modules.values()):
        aliases = [key for key, value in namespace.items() if own and value is own]
        namespace.update(dict.fromkeys(aliases if own else [own_name], asking))
    if inspect.isfunction(own) and not own.__closure__:
        # Default arguments and tables of functions hold the old object itself.
        own.__code__ = _forward.__code__
        own.__kwdefaults__ = {"_target": asking}


def _replace_method(target: str, targets: Targets, ask: Ask) -> None:
    owner, _, name = name_in(target).rpartition(".")
    kind = targets.functions.get(owner)
    own: Any = inspect.getattr_static(kind, name, None)
    if not isinstance(kind, type) or not (inspect.isfunction(own) or isinstance(own, property)):
        return
    function: Any = own.fget if isinstance(own, property) else own
    asking = _asking(target, function, ask)

    def construct(*args: Any, **kwargs: Any) -> None:
        # The student's other methods may need attributes that the reference does not have.
        with suppress(Exception):
            function(*args, **kwargs)
        asking(*args, **kwargs)

    if isinstance(own, property):
        setattr(kind, name, own.getter(asking))
    else:
        setattr(kind, name, construct if name == "__init__" else asking)


def _asking(target: str, own: Any, ask: Ask) -> Callable[..., Any]:
    signature = inspect.signature(own) if own else None

    def asking(*args: Any, **kwargs: Any) -> Any:
        if kwargs and signature is not None:
            # The reference does not know the student's names for the parameters.
            bound = signature.bind(*args, **kwargs)
            args, kwargs = bound.args, bound.kwargs
        answer = ask(target, *args, **kwargs)
        if not target.startswith(EFFECTS):
            return answer
        for before, after in zip(args, answer[1]):
            _change(before, after)
        return answer[0]

    return asking


def _change(own: Any, new: Any) -> None:
    """Do to an argument what the reference did to its copy."""
    if isinstance(own, np.ndarray) and own.flags.writeable and own.shape == np.shape(new):
        own[...] = new
    elif isinstance(own, list) and isinstance(new, list):
        own[:] = new
    elif isinstance(own, dict) and isinstance(new, dict):
        own.update(new)
    elif type(own) is type(new) and hasattr(own, "__dict__"):
        vars(own).update({k: v for k, v in vars(new).items() if not isinstance(v, Opaque)})


def _forward(*args: Any, _target: Any, **kwargs: Any) -> Any:
    return _target(*args, **kwargs)
