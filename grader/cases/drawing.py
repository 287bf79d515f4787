"""Draws inputs with Hypothesis, so that one seed gives the same ones anywhere."""

import hashlib
import inspect
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from random import Random
from typing import Any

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
KNOWN_HYPOTHESIS = "hypothesis>=6.135,<6.178"
"""The releases whose internals are known, as in pyproject.toml."""


def draw_inputs(item: Function, seed: int | str, *, public: bool = False) -> list[Inputs]:
    """The pinned inputs, every small size, the largest, the defaults, and random draws.

    Public inputs are fewer, and hold back some sizes or draws, so that marking always tries
    something that students have not seen.
    """
    if _without_constants() is None or _bounds(st.integers(2, 5)) != (2, 5):
        raise GraderError(
            f"femgrade cannot draw repeatable cases with Hypothesis {hypothesis.__version__}. "
            f'Install a version that it knows: pip install "{KNOWN_HYPOTHESIS}".'
        )
    ranges = {name: bounds for name, s in item.strategies.items() if (bounds := _bounds(s))}
    if public:
        ranges = {n: (low, high - (high - low + 2) // 3) for n, (low, high) in ranges.items()}
    pinned = [dict(pins) for pins in item.always]
    if item.cases > _SMALL_SIZES:
        pinned += _small_sizes(ranges)
        pinned += [{name: high} for name, (_, high) in ranges.items()]

    count = min(item.cases, len(pinned) + _PUBLIC_DRAWS) if public else item.cases
    # Some draws repeat a pinned input or each other.
    draws = _draw(item, seed, count + min(count // 3, 8))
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
    with _reproducibly():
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
    if item.inputs is None and not any(map(_is_strategy, item.strategies.values())):
        return [dict(item.strategies)]
    draws: list[Inputs] = []

    # Each item has its own seed, so that a change to one question leaves the others' cases alone.
    @hypothesis.seed(f"{seed}/{item.name}")
    @_settings(count, Phase.generate)
    @hypothesis.given(_strategy(item))
    def collect(inputs: Inputs) -> None:
        draws.append(inputs)

    with _reproducibly():
        collect()
    return draws


def _strategy(item: Function) -> st.SearchStrategy[Inputs]:
    def merged(drawn: Any) -> Inputs:
        together, *values = drawn
        if not isinstance(together, Mapping):
            raise SchemeError(f"{item.name}'s inputs must draw a dict of arguments by name.")
        return {**together, **dict(zip(item.strategies, values, strict=True))}

    parts: list[Any] = [{} if item.inputs is None else item.inputs, *item.strategies.values()]
    return (
        st.tuples(*(p if _is_strategy(p) else st.just(p) for p in parts))
        .map(merged)
        .filter(_is_sensible)
    )


def _is_sensible(inputs: Inputs) -> bool:
    """``st.floats`` likes numbers whose products underflow, where sound methods disagree."""
    floats = (leaf for _, leaf in leaves(inputs) if isinstance(leaf, float | list | np.ndarray))
    sizes = (np.abs(numbers) for numbers in floats if np.asarray(numbers).dtype == float)
    return not any(((size > 0) & (size < 1e-100)).any() for size in sizes)


def _is_strategy(value: Any) -> bool:
    return isinstance(value, st.SearchStrategy)


def _bounds(strategy: Any) -> tuple[int, int] | None:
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
def _reproducibly() -> Iterator[None]:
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
