"""Gives an item its cases."""

import inspect
import statistics
import traceback
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..errors import SchemeError
from ..model import wire
from ..model.values import Made
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction, Function
from ..worker.statements import names_in
from . import drawing
from .choosing import Chooser
from .leaves import Path, as_numbers, largest, leaves
from .plan import Case, Plan, PlannedItem
from .reference import Arguments, Reference

_SMALL = 1e-3
"""The tolerance of a result so much smaller than the usual ones may follow their size."""


class Planner:
    """What a kind draws on while it plans.

    A public plan is for students: it takes nothing from the seed. ``inputs_of`` is an earlier
    plan, whose inputs are kept wherever the scheme still asks for the same ones.
    """

    def __init__(
        self, folder: AssignmentFolder, seed: int, public: bool, inputs_of: Plan | None
    ) -> None:
        self.reference = Reference(folder)
        self._folder, self._seed, self.is_public = folder, seed, public
        self._earlier = {(p.name, p.recipe): p.cases for p in inputs_of.items} if inputs_of else {}

    def with_cases(self, item: Function, planned: PlannedItem) -> PlannedItem:
        recipe = drawing.recipe(item)
        kept = self._earlier.get((item.name, recipe))
        with self._folder.running(f"Drawing the inputs of {item.name}", item.place):
            cases = draw_cases(item, self.reference, self._seed, public=self.is_public, kept=kept)
        makers = {name for case in cases for name in _makers(case.arguments)}
        calls = _reach(item.function) & set(self.reference.functions) - {planned.function}
        return replace(
            planned,
            cases=cases,
            calls=tuple(sorted(calls | makers)),
            makers=tuple(sorted(makers)),
            recipe="" if self.is_public else recipe,
        )


def draw_cases(
    item: Function,
    reference: Reference,
    seed: int,
    *,
    public: bool = False,
    kept: Sequence[Case] | None = None,
) -> tuple[Case, ...]:
    """An item's cases, the degenerate ones last, so that a hang on one spoils no other."""
    calls: dict[bytes, tuple[Arguments, bool]] = {}
    if kept is None:
        shown = [item.signature.bind(*e.args, **e.kwargs).arguments for e in item.examples]
        drawn = drawing.draw_inputs(item, "public" if public else seed, public=public)
        for number, inputs in enumerate([*shown, *drawn]):
            arguments = reference.arguments(item, inputs)
            calls.setdefault(wire.pack(arguments), (arguments, number < len(shown)))
    wanted = list(calls.values()) if kept is None else [(c.arguments, c.example) for c in kept]
    is_open = kept is None and not public and drawing.has_more(item, seed)
    chooser = Chooser(item, reference, seed) if is_open else None
    observe = chooser.observe if chooser else partial(reference.observe, item)
    try:
        rough = [Case(*call, observe(call), example=shown) for call, shown in wanted]
    except SchemeError as error:
        error.args = (f"{error}{_advice_on_raising(error.__cause__)}",)
        raise
    usual = {} if item.judge else usual_sizes(rough)
    cases = [case for c in rough if (case := reference.with_tolerances(item, c, usual))]
    if 2 * len(cases) < len(rough) or sum(c.example for c in cases) < sum(c.example for c in rough):
        raise SchemeError(
            f"Rounding or chance changes {item.name}'s result on an example or on most inputs, so "
            "no tolerance would be fair. Draw better conditioned inputs, or raise its rtol. If "
            "it is an estimate, give random=True and enough samples."
        )
    if chooser is not None:
        cases = chooser.completed(cases, len(item.examples) + drawing.most_pinned(item), usual)
        cases = cases if item.judge else list(_as_if_kept(item, reference, cases, usual))
    if not item.judge:
        axes = long_axes(cases)
        cases = [replace(case, degenerate=is_degenerate(case, axes)) for case in cases]
    return tuple(sorted(cases, key=lambda case: case.degenerate))


def _advice_on_raising(cause: BaseException | None) -> str:
    """A reference that raises on purpose may be doing what the brief asks."""
    frames = traceback.extract_tb(cause.__traceback__) if cause else []
    if isinstance(cause, SchemeError) or not frames:
        return ""
    if not (frames[-1].line or "").startswith("raise ") or "site-packages" in frames[-1].filename:
        return ""
    return f" If students' code must raise it too, give raises={type(cause).__name__}."


def _as_if_kept(
    item: Function, reference: Reference, cases: Sequence[Case], before: Mapping[Path, float]
) -> Iterator[Case]:
    """Tolerances depend on all of an item's cases, and must come out the same when those return."""
    usual = usual_sizes(cases)
    moved = {
        path: _SMALL * max(usual.get(path, 1), before.get(path, 1))
        for path in usual.keys() | before.keys()
        if usual.get(path) != before.get(path)
    }
    for case in cases:
        if not any(largest(numbers) < moved.get(path, 0) for path, numbers in _arrays(case)):
            yield case
        else:
            yield reference.with_tolerances(item, case, usual) or case


def usual_sizes(cases: Sequence[Case]) -> dict[Path, float]:
    """The median magnitude of each leaf of the expected values, zeros aside."""
    sizes = defaultdict(list)
    for path, numbers in (leaf for case in cases for leaf in _arrays(case)):
        if size := largest(numbers):
            sizes[path].append(size)
    return {path: statistics.median(values) for path, values in sizes.items()}


def long_axes(cases: Sequence[Case]) -> set[tuple[Path, int]]:
    """The axes that have several entries in most cases."""
    counts: dict[tuple[Path, int], int] = defaultdict(int)
    for path, numbers in (leaf for case in cases for leaf in _arrays(case)):
        for axis, length in enumerate(numbers.shape):
            counts[path, axis] += length > 1
    return {axis for axis, count in counts.items() if 3 * count > 2 * len(cases)}


def is_degenerate(case: Case, axes: set[tuple[Path, int]]) -> bool:
    return any(
        length <= 1 and (path, axis) in axes
        for path, numbers in _arrays(case)
        for axis, length in enumerate(numbers.shape)
    )


def _arrays(case: Case) -> Iterator[tuple[Path, Any]]:
    for path, leaf in leaves(case.expected):
        if (numbers := as_numbers(leaf)) is not None:
            yield path, numbers


def _reach(function: AnyFunction) -> set[str]:
    """The names that a function mentions, itself or through others of its module."""
    names: set[str] = set()
    waiting = [function]
    while waiting:
        current = inspect.unwrap(waiting.pop())
        if inspect.isfunction(current):
            fresh = names_in(current.__code__) - names
            names |= fresh
            waiting += [value for name in fresh if callable(value := current.__globals__.get(name))]
    return names


def _makers(value: Any) -> Iterator[str]:
    for _, leaf in leaves(value):
        if isinstance(leaf, Made):
            yield leaf.function
            yield from _makers(leaf.args)
