"""Turns a scheme into a plan."""

import hashlib
import inspect
import pathlib
import re
import statistics
import tokenize
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..errors import SchemeError
from ..scheme.assignment import Question
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction, DataFile, Docstring, Function, Marked, Written
from ..worker import wire
from ..worker.statements import names_in
from ..worker.values import Made
from . import drawing
from .leaves import Path, as_numbers, largest, leaves
from .plan import Case, Check, Plan
from .reference import Arguments, Reference

_LARGEST_SUPPLIED = 8 * 2**20


def make_plan(
    folder: AssignmentFolder, seed: int, *, public: bool = False, inputs_of: Plan | None = None
) -> Plan:
    """Draw the cases and work out their answers.

    A public plan is for students: it takes nothing from the seed. ``inputs_of`` is an earlier
    plan, whose inputs are kept wherever the scheme still asks for the same ones.
    """
    scheme = folder.scheme
    reference = Reference(folder)
    earlier = {(c.name, c.recipe): c.cases for c in inputs_of.checks} if inputs_of else {}
    checks = []
    with folder.running("Preparing the scheme"):
        for question in scheme.questions:
            for item in question.items:
                check = _check(item, question, reference)
                if isinstance(item, Function):
                    kept = earlier.get((check.name, check.recipe))
                    with folder.running(f"Drawing the inputs of {item.name}"):
                        cases = draw_cases(item, reference, seed, public=public, kept=kept)
                    makers = {name for case in cases for name in _makers(case.arguments)}
                    calls = tuple(sorted({*check.calls, *makers}))
                    check = replace(check, cases=cases, calls=calls, makers=tuple(sorted(makers)))
                checks.append(replace(check, recipe="", mistakes="") if public else check)
    starter = {}
    for path in sorted(folder.starter.glob("*.py")) if folder.starter else ():
        with folder.running(f"Reading {path}"), tokenize.open(path) as file:
            starter[path.name] = file.read()
    return Plan(
        assignment=folder.name,
        title=scheme.title,
        file=scheme.file,
        questions={question.label: question.title for question in scheme.questions},
        checks=tuple(checks),
        several_files=scheme.several_files,
        follow_through=scheme.follow_through,
        symbols=scheme.symbols,
        starter=starter,
        supplied={} if public else _supplied(folder.starter),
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
    rough = [Case(*call, reference.observe(item, call), example=shown) for call, shown in wanted]
    usual = {} if item.judge else usual_sizes(rough)
    cases = [case for c in rough if (case := reference.with_tolerances(item, c, usual))]
    if 2 * len(cases) < len(rough) or sum(c.example for c in cases) < sum(c.example for c in rough):
        raise SchemeError(
            f"Rounding, or chance, changes {item.name}'s result on an example or on most inputs, "
            "so no tolerance would be fair: draw better conditioned inputs, or raise its rtol."
        )
    _check_form(item, cases[0].expected)
    if not item.judge:
        axes = long_axes(cases)
        cases = [replace(case, degenerate=is_degenerate(case, axes)) for case in cases]
    return tuple(sorted(cases, key=lambda case: case.degenerate))


def _check_form(item: Function, expected: Any) -> None:
    """What would otherwise fail only when a student is marked."""
    if item.judge:
        try:
            item.judge.judge("1.5" if item.observes == "printed" else [], expected)
        except (AttributeError, LookupError, TypeError, ValueError):
            raise SchemeError(
                f"{type(item.judge).__name__} cannot use what {item.name}'s expected= returns: "
                "return a dict from each name to its data"
            ) from None
    elif item.returns:
        fits = isinstance(expected, tuple) and len(expected) == len(item.returns)
        if not (set(item.returns) <= set(expected) if isinstance(expected, dict) else fits):
            raise SchemeError(f"{item.name}'s returns= must name each part of what it returns")


def _supplied(starter: pathlib.Path | None) -> dict[str, bytes]:
    """The starter's data files, which students need not hand back in."""
    files = (path for path in (starter.rglob("[!.]*") if starter else ()) if path.is_file())
    return {
        path.relative_to(starter or "").as_posix(): path.read_bytes()
        for path in sorted(files)
        if path.suffix not in (".py", ".pyc") and path.stat().st_size <= _LARGEST_SUPPLIED
    }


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


def _check(item: Marked, question: Question, reference: Reference) -> Check:
    check = Check(question=question.label, name=item.name, kind=item.kind, marks=item.marks)
    if isinstance(item, Function | Docstring):
        parameters = tuple(inspect.signature(item.function).parameters)
        check = replace(check, function=item.function.__name__, parameters=parameters)
    if isinstance(item, Function | DataFile):
        check = replace(check, judge=item.judge, mistakes=_digest(item.mistakes))
    if isinstance(item, Written):
        return replace(check, about=item.about)
    if isinstance(item, Docstring):
        words = re.findall(r"[^\W\d_]+", f"{question.title} {item.function.__doc__}".lower())
        return replace(check, about=" ".join(sorted(set(words))))
    if isinstance(item, DataFile):
        return replace(check, cases=(Case((), {}, wire.unpack(wire.pack(item.expected()))),))
    assert isinstance(item, Function)
    return replace(
        check,
        rtol=item.rtol,
        freedoms=item.accept,
        returns=item.returns,
        weights=item.weights,
        any_name=item.any_name,
        patience=item.patience,
        calls=tuple(_reach(item.function) & set(reference.functions) - {check.function}),
        recipe=drawing.recipe(item),
    )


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


def _digest(mistakes: Sequence[AnyFunction]) -> str:
    functions = [inspect.unwrap(mistake) for mistake in mistakes]
    parts = [(f.__name__, f.__doc__, getattr(f, "__code__", None)) for f in functions]
    text = repr([(name, doc, code and code.co_code) for name, doc, code in parts])
    return hashlib.sha256(text.encode()).hexdigest()[:16]
