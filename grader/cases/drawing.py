"""Draws inputs with Hypothesis, so that one seed gives the same ones anywhere."""

import hashlib
import inspect
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from random import Random
from typing import Any
from weakref import WeakKeyDictionary

import hypothesis
import numpy as np
from hypothesis import HealthCheck, Phase, Verbosity, configuration
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

from ..errors import GraderError, SchemeError
from ..model import wire
from ..scheme.folder import AUTHORS_CODE
from ..scheme.items import Function
from .leaves import leaves

Inputs = dict[str, Any]
_SMALL_SIZES = 7
_PUBLIC_DRAWS = 6
_TINY = 1e-100
KNOWN_HYPOTHESIS = "hypothesis>=6.135,<6.178"
"""The releases whose internals are known, as in pyproject.toml."""
_LAST_DRAWN: WeakKeyDictionary[Function, tuple[str, list[Inputs]]] = WeakKeyDictionary()
"""A results folder asks for the same draws as the planner, to see whether they have changed."""


def draw_inputs(item: Function, seed: int | str, *, public: bool = False) -> list[Inputs]:
    """The pinned inputs, every small size, the largest, the defaults, and random draws.

    Public inputs are fewer, and hold back some sizes or draws, so that marking always tries
    something that students have not seen.
    """
    if _without_constants() is None or bounds(st.integers(2, 5)) != (2, 5):
        raise GraderError(
            f"femgrade cannot draw repeatable cases with Hypothesis {hypothesis.__version__}. "
            f'Install a version that it knows: pip install "{KNOWN_HYPOTHESIS}".'
        )
    ranges = _ranges(item)
    if public:
        ranges = {n: (low, high - (high - low + 2) // 3) for n, (low, high) in ranges.items()}
    pinned = _pinned(item, ranges)
    count = min(item.cases, len(pinned) + _PUBLIC_DRAWS) if public else item.cases
    draws = _draw(item, seed, _with_spares(count))
    if public:
        distinct = list({wire.pack(inputs): inputs for inputs in draws}.values())
        draws = distinct[: max(1, len(distinct) - 1)]
        draws = [{**d, **{n: min(d[n], high) for n, (_, high) in ranges.items()}} for d in draws]
    filled = [{**draws[-1 - n % len(draws)], **pins} for n, pins in enumerate(pinned)]
    chosen = {wire.pack(inputs): inputs for inputs in [*filled, *_with_defaults(item, draws[-1])]}
    least = max(count, len(chosen) + count // 3)
    for inputs in draws:
        if len(chosen) < least:
            chosen.setdefault(wire.pack(inputs), inputs)
    return list(chosen.values())


def most_pinned(item: Function) -> int:
    """How many of ``draw_inputs``' first inputs may be there for a reason, and not by chance."""
    defaults = _with_defaults(item, dict.fromkeys(item.signature.parameters))
    return len(_pinned(item, _ranges(item))) + len(list(defaults))


def has_more(item: Function, seed: int) -> bool:
    """Whether the strategies may have other inputs than ``draw_inputs`` gives."""
    asked = _with_spares(item.cases)
    return _is_drawn(item) and len(_draw(item, seed, asked)) >= min(asked, item.cases + 1)


def _with_spares(count: int) -> int:
    """Some draws repeat a pinned input or each other."""
    return count + min(count // 3, 8)


def _is_drawn(item: Function) -> bool:
    return item.inputs is not None or any(map(_is_strategy, item.strategies.values()))


def _ranges(item: Function) -> dict[str, tuple[int, int]]:
    return {name: ends for name, strategy in item.strategies.items() if (ends := bounds(strategy))}


def _pinned(item: Function, ranges: Mapping[str, tuple[int, int]]) -> list[Inputs]:
    pinned = [dict(pins) for pins in item.always]
    if item.cases > _SMALL_SIZES:
        pinned += _small_sizes(ranges)
        pinned += [{name: high} for name, (_, high) in ranges.items()]
    return pinned


def _small_sizes(ranges: Mapping[str, tuple[int, int]]) -> Iterator[Inputs]:
    """Ranges advance together, a step apart so that no two sizes are always equal."""
    counts = {name: min(_SMALL_SIZES, high - low + 1) for name, (low, high) in ranges.items()}
    for step in range(max(counts.values(), default=0)):
        yield {
            name: low + (step + turn) % counts[name]
            for turn, (name, (low, _)) in enumerate(ranges.items())
        }


def search(item: Function, fails: Callable[[Inputs], bool], tries: int) -> None:
    """Let Hypothesis look for inputs that fail, and shrink them. ``fails`` sees each one."""
    settings = _settings(tries, Phase.generate, Phase.shrink)
    with reproducibly():
        try:
            hypothesis.find(_strategy(item), fails, settings=settings, random=Random(0))
        except NoSuchExample:
            return


def recipe(item: Function) -> str:
    """Stays the same while the scheme asks for the same inputs."""
    examples = [(example.args, example.kwargs) for example in item.examples]
    text = f"{item.strategies}{item.inputs}{item.cases}{list(item.signature.parameters)}"
    return hashlib.sha256(text.encode() + wire.pack([examples, item.always])).hexdigest()[:16]


def _draw(item: Function, seed: int | str, count: int) -> list[Inputs]:
    if not _is_drawn(item):
        return [dict(item.strategies)]
    asked, draws = _LAST_DRAWN.get(item, ("", []))
    if asked == f"{seed}/{count}":
        return draws
    draws = []

    # Each item has its own seed, so that a change to one question leaves the others' cases alone.
    @hypothesis.seed(f"{seed}/{item.name}")
    @_settings(count, Phase.generate)
    @hypothesis.given(_strategy(item))
    def collect(inputs: Inputs) -> None:
        draws.append(inputs)

    with reproducibly():
        collect()
    _LAST_DRAWN[item] = f"{seed}/{count}", draws
    return draws


def _strategy(item: Function) -> st.SearchStrategy[Inputs]:
    return st.tuples(*parts(item)).map(lambda drawn: merged(item, drawn)).filter(is_sensible)


def parts(item: Function) -> list[st.SearchStrategy[Any]]:
    """The strategy of the arguments that are drawn together, and then those of the others."""
    given: list[Any] = [{} if item.inputs is None else item.inputs, *item.strategies.values()]
    return [part if _is_strategy(part) else st.just(part) for part in given]


def merged(item: Function, drawn: Sequence[Any]) -> Inputs:
    """The inputs by name, from a value of each of the ``parts``."""
    together, *values = drawn
    if not isinstance(together, Mapping):
        raise SchemeError(f"{item.name}'s inputs must draw a dict of arguments by name.")
    return {**together, **dict(zip(item.strategies, values, strict=True))}


def is_sensible(inputs: Inputs) -> bool:
    """``st.floats`` likes numbers whose products underflow, where sound methods disagree."""
    return not any(_is_tiny(leaf) for _, leaf in leaves(inputs))


def _is_tiny(leaf: Any) -> bool:
    if isinstance(leaf, list | np.ndarray) and (numbers := np.asarray(leaf)).dtype == float:
        return bool(np.count_nonzero(numbers[np.abs(numbers) < _TINY]))
    return isinstance(leaf, float) and 0 < abs(leaf) < _TINY


def _is_strategy(value: Any) -> bool:
    return isinstance(value, st.SearchStrategy)


def bounds(strategy: Any) -> tuple[int, int] | None:
    """The ends of ``st.integers(low, high)``, which a scheme uses for sizes."""
    inner = getattr(strategy, "wrapped_strategy", strategy)
    low, high = getattr(inner, "start", None), getattr(inner, "end", None)
    return (low, high) if isinstance(low, int) and isinstance(high, int) else None


def _with_defaults(item: Function, inputs: Inputs) -> Iterator[Inputs]:
    """The inputs with the last parameter left to its default, then the last two, and so on."""
    for name, parameter in reversed(list(item.signature.parameters.items())):
        if parameter.default is inspect.Parameter.empty:
            break
        if name in inputs:
            inputs = {key: value for key, value in inputs.items() if key != name}
            yield inputs


def _settings(examples: int, *phases: Phase) -> hypothesis.settings:
    # Every option is set, because Hypothesis changes its defaults under CI.
    return hypothesis.settings(
        max_examples=examples,
        phases=phases,
        derandomize=False,
        database=None,
        deadline=None,
        verbosity=Verbosity.quiet,
        stateful_step_count=50,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        print_blob=False,
        backend="hypothesis",
    )


@cache
def _home() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="femgrade-hypothesis-")


def _without_constants() -> list[tuple[object, str, object]] | None:
    """What to replace inside Hypothesis, or None if its internals are not as we know them."""
    try:
        from hypothesis.internal.conjecture import providers
        from hypothesis.internal.constants_ast import Constants

        none, fresh = Constants(), type(providers.CONSTANTS_CACHE)(1024)
        inspect.signature(providers._get_local_constants).bind()
    except (ImportError, AttributeError, TypeError):
        return None
    return [
        (providers, "_get_local_constants", lambda: none),
        (providers, "CONSTANTS_CACHE", fresh),
    ]


@contextmanager
def reproducibly() -> Iterator[None]:
    """Keep Hypothesis from drawing the constants of whatever modules happen to be imported."""
    with AUTHORS_CODE, ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # Drawing has checked that it can. A search goes on regardless: it only picks an example.
        for module, name, value in _without_constants() or ():
            stack.callback(setattr, module, name, getattr(module, name))
            setattr(module, name, value)
        # Nor should it leave a folder of its own among the instructor's.
        configuration.set_hypothesis_home_dir(_home().name)
        stack.callback(configuration.set_hypothesis_home_dir, None)
        yield
