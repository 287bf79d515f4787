"""Which files are the submission, and in what order, where the work is spread over several."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

from ..model.messages import Message
from .candidates import Brief, Naming
from .choosing import CHECK_CHOICE, Choice, choose_one, conflict
from .code import Code
from .imports import import_graph, outermost_packages, reached_from
from .paths import base_name, listing, loose, stem, tidy_stem


def with_variables(codes: list[Code], brief: Brief) -> list[Code]:
    """Let an assignment define a wanted name, unless some file has a function or class for it.

    A script that tries out a function ``phi`` may well have a variable ``phi`` too.
    """
    absent = set(brief.functions).difference(*(code.names for code in (*codes, *brief.starters)))
    names = [brief.functions[name] for name in absent]
    mentioned = (frozenset(name for name in names if name in code.text) for code in codes)
    return [replace(c, variables=m) if m else c for c, m in zip(codes, mentioned, strict=True)]


def named_after(codes: list[Code], brief: Brief) -> dict[Code, str]:
    """The wanted function, loosely spelled, that each file is named after."""
    found = {}
    for code in codes:
        for name in (loose(tidy_stem(code.path)), loose(stem(code.path))):
            if name in brief.functions:
                found[code] = name
    # Read "s001_exercise3.py" as exercise3 only where nothing else supplies that.
    lacking = set(brief.functions).difference(found.values(), *(code.names for code in codes))
    for code in codes:
        if lacking and code not in found and not brief.is_aside(code):
            words = re.findall(r"[^\W\d_]+|\d+", tidy_stem(code.path).lower())[:20]
            runs = {"".join(words[i:j]) for i, j in combinations(range(len(words) + 1), 2)}
            if len(fits := runs & lacking) == 1:
                found[code] = fits.pop()
    return found


def gather_package(codes: list[Code], brief: Brief, chosen: Code | None) -> Choice | None:
    """The modules of a package that holds the work, or None if the work is not in one."""
    tops = outermost_packages(codes)
    members = [c for c in codes if c.folder in tops and c.names and not c.is_notebook]
    members = [code for code in members if code is chosen or not brief.is_aside(code)]
    if len(members) < 2 or not _holds_work(members, codes, brief, chosen):
        return None
    pool = [code for code in codes if code is chosen or brief.defined(code)]
    if pool and brief.wanted.several_files:
        pool = [code for code in codes if not code.is_empty]
    choice = gather(pool, brief, chosen, members) if pool else Choice([])
    at_home = {code: {n for n in brief.defined(code) if brief.is_home(code, n)} for code in members}
    settled = set().union(*(at_home[c] & brief.written(c) for c in choice.main if c in members))
    # A file whose definitions all give way to the package's need not be run.
    held: set[str] = set()
    for code in choice.main[:]:
        defined = brief.defined(code)
        is_script = code not in members and defined <= held and not brief.wanted.several_files
        is_stray = code is not chosen and not at_home.get(code) and set() < defined <= settled
        if is_script or is_stray:
            choice.main.remove(code)
        held |= brief.written(code)
    certain = (code.names - set(map(loose, code.variables)) for code in choice.main)
    if set(brief.functions).difference(*certain):
        # What is missing may be in any module, under another name.
        used = {tops[code.folder] for code in choice.main if code in members}
        used = used or {tops[code.folder] for code in members}
        if len(used) > 1 and not pool:
            return None
        rest = (code for code in members if tops[code.folder] in used and not brief.defined(code))
        choice.main += [code for code in rest if code not in choice.main]
    return choice


def _holds_work(members: list[Code], codes: list[Code], brief: Brief, chosen: Code | None) -> bool:
    if chosen is not None:
        return chosen in members
    inside = set().union(*map(brief.answered, members))
    graph = import_graph(codes)
    for code in codes:
        # The file that the brief asks for comes first, if all of that work can be reached from it.
        is_named = brief.naming(code.path) <= Naming.UNTIDY and not code.is_empty
        if is_named and not brief.is_starter(code):
            reached = [code, *reached_from([code], graph)]
            if inside <= set().union(*map(brief.answered, reached)):
                return False
    return bool(inside) or not any(map(brief.answered, codes))


def gather(
    codes: list[Code], brief: Brief, chosen: Code | None, package: Collection[Code] = ()
) -> Choice:
    """Every file that supplies a wanted function, ordered so that the first to have one is right.

    ``chosen`` is the instructor's choice, which wins every tie. The modules of the ``package`` come
    before the scripts around it.
    """
    names = named_after(codes, brief)
    supplies = {c: brief.defined(c) | ({names[c]} if c in names else set()) for c in codes}
    pool = [code for code in codes if supplies[code] or code is chosen]
    if not pool:
        return choose_one(codes, brief)
    starters = [code for code in pool if code is not chosen and brief.is_starter(code)]
    work = [code for code in pool if code not in starters]
    proper = [code for code in work if code is chosen or not brief.is_aside(code)]
    main = sorted(_without_versions(proper, names, brief, chosen), key=lambda c: c not in package)
    # Scripts such as main.py, and then starters, count only for what no other file supplies.
    for code in work:
        done = (brief.written(other) | (supplies[other] - other.names) for other in main)
        if code not in proper and supplies[code].difference(*done):
            main.append(code)
    for code in brief.distinct(starters):
        if supplies[code].difference(*(supplies[other] for other in main)):
            main.append(code)
    # The module that the scheme means counts even as a stub, or a namesake would stand in for it.
    for code in starters:
        is_meant = any(brief.is_home(code, name) for name in brief.defined(code))
        if is_meant and all(tidy_stem(code.path) != tidy_stem(other.path) for other in main):
            main.append(code)
    return _ordered(main, names, brief, chosen)


def _without_versions(
    codes: list[Code], names: dict[Code, str], brief: Brief, chosen: Code | None
) -> list[Code]:
    """Drop the copies of a file. Differing versions of one are for the instructor to decide."""

    label = {code: names.get(code) or loose(tidy_stem(code.path)) for code in codes}

    def closeness(code: Code) -> tuple[object, ...]:
        beside = chosen is not None and code.folder == chosen.folder
        untidy = stem(code.path) != tidy_stem(code.path)
        return code is not chosen, not beside, untidy, *brief.preference(code)

    kept: list[Code] = []
    for code in sorted(codes, key=closeness):
        for other in kept:
            shared = brief.defined(code) & brief.defined(other)
            rivals = label[code] == label[other] and bool(shared or not code.names)
            if label[code] != label[other] and _are_namesakes(shared, [code, other], brief):
                continue
            whole = 2 * len(shared) > max(len(brief.functions), 2)
            # Two bare scripts can be alike and still answer different exercises.
            if (rivals or code not in names) and code.is_copy_of(other):
                break
            if rivals or (whole and any(_differ(name, [code, other]) for name in shared)):
                if chosen is None:
                    raise conflict([other, code])
                if other is chosen or other.folder == chosen.folder != code.folder:
                    break
        else:
            kept.append(code)
    return kept


def _are_namesakes(names: Collection[str], codes: list[Code], brief: Brief) -> bool:
    """Whether the assignment itself has these names in each of these modules, for another task."""
    return bool(names) and all(
        brief.functions[name] in brief.wanted.homes
        and (brief.is_home(code, name) or brief.is_given_with(code, name))
        for name in names
        for code in codes
    )


def _ordered(main: list[Code], names: dict[Code, str], brief: Brief, chosen: Code | None) -> Choice:
    choice = Choice([])
    after: dict[Code, set[Code]] = {code: set() for code in main}
    preferred = {}
    for name, function in brief.functions.items():
        holders = [code for code in main if name in code.names or names.get(code) == name]
        if len(holders) < 2:
            continue
        written = [c for c in holders if name in brief.written(c) or name not in c.names] or holders
        # A file such as fem_value.py may only import or call what another defines.
        written = [c for c in written if name in c.names] or written
        at_home = [code for code in holders if brief.is_home(code, name)]
        if at_home and chosen not in written and _are_namesakes([name], written, brief):
            written = [code for code in written if code in at_home] or at_home
        best = (
            [code for code in written if code is chosen]
            or [code for code in written if names.get(code) == name]
            or [code for code in written if code in at_home]
            or [code for code in written if brief.is_given_with(code, name)]
            or [code for code in written if brief.naming(code.path) <= Naming.UNTIDY]
            or [code for code in written if code not in names and not brief.is_aside(code)]
            or written
        )
        if _differ(name, holders):
            preferred[name] = best, written, holders, function
            for code in holders:
                if code is not best[0] and _differ(name, [code, best[0]]):
                    after[code].add(best[0])
    while after:
        ready = (code for code, earlier in after.items() if after.keys().isdisjoint(earlier))
        choice.main.append(next(ready, next(iter(after))))
        del after[choice.main[-1]]
    for name, (best, written, holders, function) in preferred.items():
        first = next(code for code in choice.main if code in holders)
        modules = {loose(tidy_stem(code.path)) for code in best}
        if first in best and len(modules) > 1 and all(brief.is_home(c, name) for c in best):
            continue  # Each is marked, through its module.
        words = (
            f"{function} differs between {listing([code.path for code in holders])}; "
            f"the one in {base_name(first.path)} was marked."
        )
        facts = {"function": function, "file": first.path}
        if _differ(name, [first, *best]):
            choice.review.append(Message("guessed-version", words, CHECK_CHOICE, **facts))
        elif _differ(name, written):
            choice.notes.append(Message("chosen-version", words, **facts))
    return choice


def _differ(name: str, codes: list[Code]) -> bool:
    return len({code.functions.get(name) or code.form for code in codes}) > 1
