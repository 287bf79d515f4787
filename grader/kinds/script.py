"""What only plots or prints, and so may be a script in place of a function."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..cases.plan import PlannedItem
from ..feedback.failures import examine
from ..marks.names import plain_name
from ..marks.work import Work
from ..model.messages import Message
from ..model.result import Item
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.replies import Place
from .function import FunctionKind

if TYPE_CHECKING:
    pass


class ScriptKind(FunctionKind):
    def without_function(self, planned: PlannedItem, work: Work, item: Item) -> Item:
        return self._as_script(planned, work) or super().without_function(planned, work, item)

    def _as_script(self, planned: PlannedItem, work: Work) -> Item | None:
        """The script is a file with the function's name, or else the submission's top level."""
        if all(case.args or case.kwargs for case in planned.cases):
            return None
        main, sources = work.session.submission.main, work.session.submission.sources
        name = plain_name(planned.function or "")
        own = [s for s in sources if plain_name(s.module.rpartition(".")[2]) == name]
        if not own and len(main) > 1:
            return None
        source, runner = (own or main)[0], work.runners[planned.name]
        if source.module in work.stopped_scripts:
            return None
        run = runner.run(work.session, source.module)
        if not run.failures:
            # The figures of a whole notebook are not this item's own.
            return self.passed(run) if own else replace(self.passed(run), figures=None)
        outcome = run.failures[0].outcome
        if isinstance(outcome, Stopped):
            work.stopped_scripts.add(source.module)
        if not own and not run.share and (isinstance(outcome, Raised) or not outcome):
            return None
        failure = examine(run, runner, None, work.tutor, work.plan.symbols)
        item = replace(self.failed(failure, Place(source.path)), call=None)
        if not own and not item.review:
            words = f"It has no finished function, so all of {source.path} was searched."
            item = replace(item, review=Message("whole-script", words, file=source.path))
        uses = frozenset(work.plan.functions)
        return work.note_fault(planned, item, failure, uses, script=source.module)
