"""A function or script, judged by the data in what it plots."""

from importlib.util import find_spec
from typing import Any

from ..cases.plan import PlannedItem
from ..compare.runs import Run
from .script import ScriptKind

NO_MATPLOTLIB = (
    "Not checked, because Matplotlib is not installed here: `python -m pip install matplotlib`."
)
_MOST_PICTURES = 6


class FigureKind(ScriptKind):
    reported_as = "figure"
    fix = "Make the reference's plot agree with the item's expected= and judge."

    def facts(self, run: Run) -> dict[str, Any]:
        seen = (run.failures or run.trials)[0].outcome
        figures = (
            (figure for figure in seen if isinstance(figure, dict))
            if isinstance(seen, list)
            else ()
        )
        pictures = [png for figure in figures if isinstance(png := figure.get("png"), str)]
        return {**super().facts(run), "figures": pictures[:_MOST_PICTURES] or None}

    def beyond_self_check(self, planned: PlannedItem) -> str | None:
        return super().beyond_self_check(planned) if find_spec("matplotlib") else NO_MATPLOTLIB
