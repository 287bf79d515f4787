"""Which file is the submission, where the brief asks for one."""

from dataclasses import dataclass, field

from ..model.messages import Message
from .candidates import Brief, Naming
from .code import Code
from .imports import import_graph, reached_from
from .paths import listing
from .refusal import Refused

SEVERAL_SUBMISSIONS = "several-submissions"
CHECK_CHOICE = "Check the choice. To change it, name a file under `use` in decisions.csv."


@dataclass
class Choice:
    main: list[Code]
    notes: list[Message] = field(default_factory=list)
    review: list[Message] = field(default_factory=list)


def conflict(codes: list[Code], how: str = "differ") -> Refused:
    paths = [code.path for code in codes]
    words = f"{listing(paths)} {how}, and each could be the submission."
    advice = "Name the one to mark under `use` in decisions.csv."
    return Refused(Message(SEVERAL_SUBMISSIONS, words, advice, files=paths))


def _guess(words: str, main: Code, others: list[Code]) -> Message:
    paths = [code.path for code in others if code is not main]
    return Message("guessed-file", words, CHECK_CHOICE, file=main.path, others=paths)


def choose_one(codes: list[Code], brief: Brief) -> Choice:
    """Choose among files that all hold some code. Raises ``Refused`` where that is a toss-up."""
    if len(codes) == 1:
        return Choice(codes)
    proper = [code for code in codes if not brief.is_aside(code)]
    if len(proper) == 1 and proper == [code for code in codes if brief.defined(code)]:
        return Choice(proper)
    working = [code for code in proper if brief.answered(code)]
    if not working:
        return _without_answers(codes, proper, brief)
    graph = import_graph(proper)
    reach = {code: reached_from([code], graph) - {code} for code in proper}
    fronts = _outermost(working, reach, brief)
    rivals = brief.distinct(fronts)
    main, *others = rivals
    # The file with the brief's name wins over those that hold only a part of it.
    if others and not brief.is_named(main):
        raise conflict(rivals)
    if any(brief.is_named(o) or not brief.defined(o) < brief.defined(main) for o in others):
        raise conflict(rivals)
    for copy in fronts:
        if copy not in rivals and copy.is_copy_of(main):
            ours, theirs = ({helper.form for helper in reach[code]} for code in (main, copy))
            if ours != theirs:
                raise conflict([main, copy], "import modules that differ")
    choice = Choice([main])
    covered = brief.answered(main).union(*map(brief.answered, reach[main]))
    for other in [*others, *(code for code in codes if code not in proper)]:
        if extra := brief.answered(other) - covered:
            names = listing([brief.functions[name] for name in sorted(extra)])
            words = f"{main.path} was marked, but only {other.path} has work on {names}."
            choice.review.append(_guess(words, main, [other]))
    if not brief.is_named(main):
        # Its functions may have other names, or the work may be in its docstrings.
        for other in filter(brief.is_named, proper):
            if other in working or brief.is_our_starter(other):
                continue
            if not brief.is_starter(other) or len(other.names) > 2 * len(main.names):
                words = (
                    f"{main.path} was marked rather than {other.path}, in which none of the "
                    "functions asked for seems to be written."
                )
                choice.review.append(_guess(words, main, [other]))
    return choice


def _outermost(working: list[Code], reach: dict[Code, set[Code]], brief: Brief) -> list[Code]:
    """Replace the student's helper modules by the file that imports from them."""
    naming = {code: brief.naming(code.path) for code in reach}
    has_work = set(working)

    def leads(code: Code, other: Code) -> bool:
        if other not in reach[code]:
            return False
        if naming[code] != naming[other]:
            return naming[code] < naming[other]
        # A file that only imports one other is a script that tries it out.
        gathers = code in has_work or (naming[code] is Naming.OTHER and len(working) > 1)
        return gathers and code not in reach[other]

    fronts = [
        code
        for code in reach
        if code in has_work
        or (any(leads(code, other) for other in working) and not brief.is_starter(code))
    ]
    return [code for code in fronts if not any(leads(other, code) for other in fronts)] or fronts


def _without_answers(codes: list[Code], proper: list[Code], brief: Brief) -> Choice:
    """No proper file has work under a wanted name: it is renamed, misplaced or not begun."""
    starters = [code for code in proper if brief.defined(code) and brief.is_starter(code)]
    own = [code for code in proper if code not in starters]
    helpers = reached_from(proper, import_graph(proper))
    for likeliest, is_guess in (
        ([code for code in own if brief.is_named(code) and code.names], False),
        ([code for code in codes if brief.answered(code)], True),
        ([code for code in own if brief.defined(code)], False),
        ([code for code in own if code.names and code not in helpers], True),
        ([code for code in starters if not brief.is_our_starter(code)], False),
        (starters, False),
        ([code for code in own if code.names], True),
        ([code for code in own if brief.is_named(code)], False),
        (own, True),
        (codes, True),
    ):
        if likeliest:
            main, *others = brief.distinct(likeliest)
            if others:
                raise conflict([main, *others])
            elsewhere = any(brief.answered(code) for code in codes if code is not main)
            paths = listing([code.path for code in codes])
            guess = _guess(f"{main.path} was marked as the likeliest of {paths}.", main, codes)
            return Choice([main], review=[guess] if is_guess or elsewhere else [])
    raise conflict(codes)
