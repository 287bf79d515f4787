"""Finding the submission among the files that a student handed in."""

import unicodedata
from collections.abc import Mapping
from dataclasses import replace

from ..limits import Limits
from ..model.messages import Message
from .archives import unpack
from .candidates import Brief
from .choosing import SEVERAL_SUBMISSIONS, Choice, choose_one
from .code import Code, defined_names
from .data import is_document, seen_from, sort_data
from .gathering import gather, gather_package, named_after, with_variables
from .imports import import_graph, reached_from
from .modules import beside_modules, module_names
from .packed import Contents, PackedFile
from .paths import base_name, is_backup, is_junk, listing, stem
from .reading import read_code
from .refusal import Allowance, PastLimit, Refused
from .submission import Source, Submission, Wanted

_MOST_FAULTS = 5


def read_submission(
    files: Mapping[str, bytes], wanted: Wanted, limits: Limits, choose: str | None = None
) -> Submission:
    """The code to mark. What cannot be marked comes back unreadable, with the reasons.

    ``choose`` is the file that the instructor named: its path, or a unique ending of that.
    """
    brief = Brief(wanted)
    faults: list[Message] = []
    data: dict[str, PackedFile] = {}
    try:
        kept = {p: files[p] for p in sorted(files) if not is_junk(p) or is_backup(p)}
        everything, faults = unpack(kept, limits, backups=True)
        packed_files = {path: packed for path, packed in everything.items() if not is_backup(path)}
        codes, data = _sort_out(packed_files, brief, Allowance(limits), faults)
        codes = with_variables(codes, brief)
        chosen = _named_by_instructor(choose, codes) if choose else None
        filled = [code for code in codes if not code.is_empty]
        if not filled:
            return _without_code(codes, data, wanted, faults, list(everything))
        if package := gather_package(codes, brief, chosen):
            choice = package
        elif wanted.several_files and len(filled) > 1:
            choice = gather(filled, brief, chosen)
        else:
            choice = Choice([chosen]) if chosen else choose_one(filled, brief)
        if chosen is None:
            _check_choice(choice, codes, brief, faults)
    except Refused as refusal:
        review = (*_few(faults), refusal.reason)
        # Data that earns marks does so whichever script is the submission.
        if refusal.reason.code == SEVERAL_SUBMISSIONS and _earns_marks(data, wanted):
            return Submission(data=Contents(data), review=review)
        return Submission(review=review, readable=False)
    return replace(_assemble(choice, codes, data, brief, faults), files=everything)


def _earns_marks(data: Mapping[str, PackedFile], wanted: Wanted) -> bool:
    return wanted.data_files and not all(map(is_document, data))


def _few(faults: list[Message]) -> list[Message]:
    """The first faults, and one that stands for the rest."""
    if len(rest := faults[_MOST_FAULTS:]) < 2:
        return faults
    unopened = [path for fault in rest for path in fault.facts.get("unopened", ())]
    words = "More files could not be read."
    return [*faults[:_MOST_FAULTS], Message("more-unread", words, unopened=unopened)]


def _empty(code: Code) -> Message:
    has_text = code.is_notebook or code.text.strip()
    what = "holds no code that can be run" if has_text else "is empty: it holds no code"
    return Message("empty-file", f"{code.path} {what}.", file=code.path)


def _sort_out(
    packed_files: dict[str, PackedFile], brief: Brief, allowance: Allowance, faults: list[Message]
) -> tuple[list[Code], dict[str, PackedFile]]:
    codes, data = [], {}
    for path, packed in packed_files.items():
        try:
            if found := read_code(path, packed, brief.functions, allowance):
                codes += found
            else:
                data[path] = packed
        except PastLimit:
            raise
        except Refused as refusal:
            faults.append(refusal.reason)
    return codes, data


def _named_by_instructor(choose: str, codes: list[Code]) -> Code:
    name = unicodedata.normalize("NFC", choose.strip()).replace("\\", "/").removeprefix("./")
    fits = (
        [code for code in codes if code.path == name]
        or [code for code in codes if code.path.endswith(f"/{name}")]
        or [code for code in codes if f"/{code.path}".lower().endswith(f"/{name}".lower())]
        or [code for code in codes if code.path.endswith(name)]
    )
    if len(fits) != 1:
        paths = listing([code.path for code in fits or codes]) or "none"
        problem = "fits several files" if fits else "is not among the scripts and notebooks"
        words = f"The name of the file to mark {problem} handed in ({paths})."
        # What staff typed may be a path on their own machine.
        advice = f"Correct {choose} under `use` in decisions.csv."
        raise Refused(Message("named-file-unclear", words, advice, fits=len(fits)))
    if fits[0].is_empty:
        raise Refused(_empty(fits[0]))
    return fits[0]


def _without_code(
    codes: list[Code],
    data: dict[str, PackedFile],
    wanted: Wanted,
    faults: list[Message],
    paths: list[str],
) -> Submission:
    reasons = [*_few(faults), *(_empty(code) for code in codes[:3])]
    if paths and not reasons:
        words = f"No script or notebook was found to mark, only {listing(paths)}."
        reasons.append(Message("no-code", words))
    nothing = Message(
        "no-files",
        "Nothing was handed in: the folder or archive is empty, or holds only files that are "
        "ignored, such as installed packages.",
    )
    return Submission(
        data=Contents(data),
        notes=tuple(note for code in codes for note in code.notes),
        review=tuple(reasons or [nothing]),
        readable=_earns_marks(data, wanted),
    )


def _check_choice(choice: Choice, codes: list[Code], brief: Brief, faults: list[Message]) -> None:
    """Never let the starter or a stray script stand in silently for work that was lost."""
    main = choice.main[0]
    empty = [code for code in codes if code.is_empty and brief.is_named(code)]
    if empty and not any(map(brief.is_named, choice.main)):
        faults.append(_empty(empty[0]))
    idle = (
        brief.is_starter(c) or (brief.is_aside(c) and not brief.defined(c)) for c in choice.main
    )
    if faults and not brief.wanted.data_files and all(idle):
        words = (
            "The code that could be read has none of the functions that the brief asks for "
            f"({main.path})."
        )
        raise Refused(Message("no-work-read", words, file=main.path))
    if choice.review or brief.is_named(main) or any(map(brief.defined, choice.main)):
        return
    if len(codes) == 1 and not named_after(codes, brief):
        words = (
            f"{main.path} was marked as the only code handed in, but it is not "
            f"{brief.wanted.file} and defines none of the functions by their names."
        )
        choice.review.append(Message("only-code", words, file=main.path))


def _assemble(
    choice: Choice,
    codes: list[Code],
    data: dict[str, PackedFile],
    brief: Brief,
    faults: list[Message],
) -> Submission:
    main = choice.main
    helpers = [code for code in codes if code not in main]
    notes, review = choice.notes, [*_few(faults), *choice.review]
    if main[0].saved_as != main[0].path or (
        base_name(main[0].path) != brief.wanted.file and not brief.wanted.several_files
    ):
        words = f"Marked {listing([code.path for code in main])}."
        notes.insert(0, Message("marked-file", words, file=main[0].path))
    used = reached_from(main, import_graph(codes)) if any(c.notes for c in helpers) else set()
    for code in codes:
        if code in main or code in used:
            notes += code.notes
        lost = defined_names(code.unrun).intersection(brief.functions) if code.unrun else ()
        for name in sorted(lost):
            if not any(name in brief.written(other) for other in main):
                function = brief.functions[name]
                words = f"{function} is defined in {code.path} under a cell magic that was not run."
                review.append(Message("under-magic", words, function=function, file=code.path))
    modules = module_names(main, helpers, _wishes(main, helpers, brief))
    sources = {
        code: Source(code.path, modules[code], code.cells, code.is_notebook) for code in codes
    }
    of_modules = beside_modules(data, modules)
    data = seen_from(main[0].folder, data)
    beside, withheld = sort_data(of_modules | data)
    return Submission(
        main=tuple(sources[code] for code in main),
        helpers=tuple(sources[code] for code in helpers),
        data=Contents(data),
        beside=beside,
        withheld=withheld,
        notes=tuple(notes),
        review=tuple(review),
    )


def _wishes(main: list[Code], helpers: list[Code], brief: Brief) -> dict[Code, str]:
    """The module names that the brief expects, for the files that stand for them."""
    wishes = {}
    if brief.wanted.several_files:
        named = named_after([*main, *helpers], brief)
        wishes = {code: brief.functions[named[code]] for code in main if code in named}
        if len(main) > 1 or wishes:
            return wishes
    code, module = main[0], stem(brief.wanted.file)
    own = stem(code.saved_as)
    if helpers and own != module:
        if module in code.imports and any(stem(other.saved_as) == module for other in helpers):
            return {}  # It builds on the file of that name.
        users = [other.imports for other in helpers if not brief.is_aside(other)]
        if any(own in names for names in users) and not any(module in names for names in users):
            return {}
    return {code: module}
