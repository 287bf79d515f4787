"""What came of an item's cases, and the share of its marks that they earn."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries
from ..cases.plan import Case, PlannedItem
from ..model.messages import Message
from ..model.values import Raised
from ..rules.base import Verdict
from ..sandbox.connection import Stopped
from ..sandbox.replies import Breach
from .checkers import JUDGE_FAILED, check_result
from .estimates import compare_estimates, doubt_about_noise
from .precision import rounded_to
from .values import Comparison, Leaf, compare

_TYPE_SHARE = _SHAPE_SHARE = 1 / 8
_VALUES_SHARE = 3 / 4
_KEPT_IF_DEGENERATE = 0.8
_NEARLY_ALL = 0.9


@dataclass(frozen=True)
class Trial:
    """One case, and what came of it. It has a comparison or a verdict if it could be judged."""

    case: Case
    outcome: Any
    """A value, ``Estimates``, ``Raised`` or ``Stopped``."""
    comparison: Comparison | None = None
    verdict: Verdict | None = None
    breach: Breach | None = None
    """What the call did that the brief does not allow, whatever its result."""

    @property
    def returned(self) -> bool:
        return not isinstance(self.outcome, Raised | Stopped)

    @property
    def is_undecided(self) -> bool:
        doubt = self.verdict and self.verdict.doubt
        return not self.breach and getattr(doubt, "code", None) == JUDGE_FAILED

    @property
    def passed(self) -> bool:
        if self.breach is not None:
            return False
        if self.comparison is not None:
            return self.comparison.is_right
        return self.verdict is not None and self.verdict.share == 1


def judge(planned: PlannedItem, case: Case, outcome: Any) -> Trial:
    if isinstance(case.expected, Raised) and not isinstance(outcome, Stopped):
        return Trial(case, outcome, verdict=_demanded(case.expected.type_name, outcome))
    if isinstance(outcome, Raised | Stopped):
        return Trial(case, outcome)
    if planned.judge is not None:
        with np.errstate(all="ignore"):
            return Trial(case, outcome, verdict=planned.judge.judge(outcome, case.expected))
    if planned.checker:
        found = check_result(outcome, case, planned)
        if isinstance(found, Verdict):
            return Trial(case, outcome, verdict=found)
        return Trial(case, outcome, found)
    return Trial(
        case, outcome, (compare_estimates if case.spreads else compare)(outcome, case, planned)
    )


def _demanded(exception: str, outcome: Any) -> Verdict:
    if not isinstance(outcome, Raised):
        return Verdict(0, f"It should raise {exception} for this input, but it returns a result.")
    if exception in (outcome.type_name, *outcome.bases.split()):
        return Verdict(1, "Right.")
    return Verdict(
        0, f"It should raise {exception} for this input, but it raises {outcome.type_name}."
    )


@dataclass(frozen=True)
class Run:
    planned: PlannedItem
    cases: tuple[Case, ...]
    trials: list[Trial] = field(default_factory=list)
    """For the cases that were reached; none where all passed at a glance."""

    @cached_property
    def failures(self) -> list[Trial]:
        return [trial for trial in self.trials if not trial.passed]

    @property
    def doubt(self) -> Message | None:
        """The first that a judge had."""
        verdicts = (trial.verdict for trial in self.failures or self.trials if trial.verdict)
        doubt = next((verdict.doubt for verdict in verdicts if verdict.doubt), None)
        return doubt or doubt_about_noise([trial.comparison for trial in self.failures])

    @property
    def cases_passed(self) -> int:
        return len(self.trials) - len(self.failures) if self.trials else len(self.cases)

    @cached_property
    def share(self) -> float:
        if not self.failures:
            return 1
        if any(trial.breach for trial in self.failures):
            return 0
        return max(self._usual_share, self.partial[0])

    @cached_property
    def partial(self) -> tuple[float, str]:
        """The best share that the author gives for being right in part, and on what."""
        planned, passed = self.planned, [trial.case for trial in self.trials if trial.passed]
        offers = [(0.0, "")]
        if len(passed) >= _NEARLY_ALL * len(self.cases):
            offers.append((planned.nearly, "nearly all inputs"))
        for name, share in planned.groups.items():
            if (
                0
                < sum(name in c.groups for c in self.cases)
                == sum(name in c.groups for c in passed)
            ):
                offers.append((share, name))
        share, what = max(offers, key=lambda offer: offer[0])
        return (share, what) if share > self._usual_share else offers[0]

    @cached_property
    def _usual_share(self) -> float:
        if self.planned.judge is not None or self.planned.checker:
            return min(trial.verdict.share if trial.verdict else 0 for trial in self.failures)
        if self.returns_only_zeros:
            return 0
        return max(self._share(True), _KEPT_IF_DEGENERATE * self._share(False))

    @cached_property
    def judgements(self) -> dict[str, bool] | None:
        """None where a judge decides."""
        if self.planned.judge or self.planned.checker:
            return None
        if not self.failures:
            return {"type": True, "shape": True, "values": True}
        right_type, right_shape, values = self._judge(True)
        return {"type": right_type, "shape": right_shape, "values": values == 1}

    @cached_property
    def leaves(self) -> list[Leaf]:
        return [leaf for t in self.trials if t.comparison for leaf in t.comparison.leaves]

    @cached_property
    def decimals(self) -> int | None:
        """Where its one fault is that it rounds its results, the decimals that it keeps."""
        wrong = [leaf for leaf in self.leaves if not leaf.is_right]
        if not wrong or not all(t.comparison and not t.breach for t in self.failures):
            return None
        if any(leaf.wrong_type for leaf in wrong):
            return None
        return rounded_to([(leaf.got, leaf.expected, leaf.tolerance) for leaf in wrong])

    @property
    def is_single(self) -> bool:
        """Whether most of its results are right in single precision."""
        single = (
            t
            for t in self.trials
            if t.comparison and any(leaf.is_single for leaf in t.comparison.leaves)
        )
        return 2 * len(list(single)) > len(self.cases)

    @property
    def is_coarse(self) -> bool:
        """Whether it passes with so few digits that its callers may fail for want of more."""
        coarse = [
            (leaf.got, leaf.expected, 1e-3 * leaf.tolerance)
            for leaf in self.leaves
            if leaf.is_coarse
        ]
        return bool(coarse) and (self.is_single or rounded_to(coarse) is not None)

    @cached_property
    def returns_only_zeros(self) -> bool:
        """As a starter does, which earns nothing for its type and shape."""
        arrays = [as_numbers(leaf.got) for leaf in self.leaves]
        is_blank = all(array is not None and not entries(array).any() for array in arrays)
        return is_blank and not all(leaf.right_values for leaf in self.leaves)

    def _share(self, degenerate_too: bool) -> float:
        right_type, right_shape, values = self._judge(degenerate_too)
        return right_type * _TYPE_SHARE + right_shape * _SHAPE_SHARE + values * _VALUES_SHARE

    def _judge(self, degenerate_too: bool) -> tuple[bool, bool, float]:
        """Values must be right in every case, so that luck and pasted examples earn nothing."""
        cases = [case for case in self.cases if degenerate_too or not case.degenerate]
        trials = [trial for trial in self.trials if degenerate_too or not trial.case.degenerate]
        results = [trial.comparison for trial in trials if trial.comparison]
        count = sum(not isinstance(case.expected, Raised) for case in cases)
        raised_rightly = sum(trial.passed for trial in trials if trial.verdict)
        if 2 * len(results) < count or not results:
            return False, False, 0
        parts: list[Any] = [None]
        if self.planned.returns:
            is_record = any(isinstance(case.expected, dict) for case in cases)
            parts = list(self.planned.returns if is_record else range(len(self.planned.returns)))
        right = [all(result.right_values(part) for result in results) for part in parts]
        weights = self.planned.weights or [1] * len(parts)
        values = sum(w for w, is_right in zip(weights, right, strict=True) if is_right) / sum(
            weights
        )
        if not all(result.right_values() for result in results):
            # A part without weight earns nothing by itself, but it cannot be wrong for free.
            values = 0.5 if values == 1 else values
        return (
            all(result.right_type for result in results),
            all(result.right_shape for result in results),
            values if len(results) + raised_rightly == len(cases) else 0,
        )
