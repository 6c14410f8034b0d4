"""What the solver finds for each compound."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Bools, Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._curves.batch import Ranges
from vapora._curves.equations import Equation

_MESSAGES = {
    "linear": "solved by linear least squares",
    "minimum": "reached a minimum",
    "iterations": "stopped at the limit on iterations",
    "runaway": "the parameters run off without bound, as when the points bend the other way than "
    "the equation can",
    "singular": "the points do not determine the parameters",
    "not_allowed": "the equation has no value at some point; check the fixed parameters, such as "
    "tc",
    "bad_temperature": "a temperature is missing or not above zero",
    "bad_pressure": "a pressure is missing or not above zero",
    "at_bound": "C is at its bound: the points are too few, too close or too scattered to tell a "
    "physical bend",
    "bad_weight": "a weight is missing or negative",
    "too_few_points": "there are fewer points than parameters",
    "too_few_temperatures": "the points lie at fewer different temperatures than there are "
    "parameters",
}
_CONVERGED = ("linear", "minimum", "at_bound")
_MOST_SCATTER = 0.1  # In ln P.
_MARGIN = 0.1  # A pole or a turning point within this share of the range's ends is too near.


def _by_code(texts: dict[str, str]) -> tuple[str, ...]:
    known = {code: texts[name] for name, code in _core.FIT_OUTCOMES.items()}
    return ("", *(known.get(code, "") for code in range(max(known) + 1)))


_MESSAGE_TEXTS, _OUTCOME_NAMES = _by_code(_MESSAGES), _by_code({name: name for name in _MESSAGES})


@dataclass(frozen=True)
class Solution:
    equation: Equation
    free: tuple[str, ...]
    parameters: Floats
    # For each compound, a row for each parameter and a column for each free one.
    covariance_root: Floats
    summary: NDArray[Any]  # With the fields of the core's FitSummary.
    outcome: NDArray[np.uint8]  # The codes of the core's FIT_OUTCOMES.
    residuals: Floats
    outliers: Bools

    @cached_property
    def by_name(self) -> dict[str, Floats]:
        return dict(zip(self.equation.parameters, self.parameters.T, strict=True))

    @property
    def messages(self) -> Notes:
        return Notes.coded(self.outcome + 1, _MESSAGE_TEXTS)

    def messages_unless(self, flag: Flag, *outcomes: str) -> Notes:
        texts = list(_MESSAGE_TEXTS)
        for name in outcomes:
            texts[_core.FIT_OUTCOMES[name] + 1] = ""
        return Notes.coded(self.outcome + 1, texts, flag)

    @property
    def outcome_names(self) -> Notes:
        return Notes.coded(self.outcome + 1, _OUTCOME_NAMES)

    def ended(self, *outcomes: str) -> Bools:
        is_meant = np.zeros(len(_MESSAGE_TEXTS), bool)
        is_meant[[_core.FIT_OUTCOMES[name] for name in outcomes]] = True
        return is_meant[self.outcome]

    @property
    def cautions(self) -> Notes:
        rms = self.summary["rms"]
        scatter = Notes.about(
            rms > _MOST_SCATTER,
            rms.round(2),
            "the points scatter about the curve with an rms of {:g} in ln P".format,
            Flag.POOR_FIT,
        )
        return scatter.plus(self.messages_unless(Flag.POOR_FIT, "linear", "minimum"))

    def among(self, is_used: Bools) -> "Solution":
        """With a place for each point that was left out."""
        residuals, outliers = np.full(len(is_used), np.nan), np.zeros(len(is_used), bool)
        residuals[is_used], outliers[is_used] = self.residuals, self.outliers
        return replace(self, residuals=residuals, outliers=outliers)

    @property
    def converged(self) -> Bools:
        return self.ended(*_CONVERGED)

    @property
    def failures(self) -> Notes:
        return self.messages_unless(Flag.NO_CURVE, *_CONVERGED, "iterations", "runaway")

    def is_physical(self, ranges: Ranges) -> Bools:
        low, high, values = self.summary["t_min"], self.summary["t_max"], self.by_name
        # A curve may well end at its critical point, or where a Chebyshev series is cut off.
        wanted_low = np.fmax((1 - _MARGIN) * low, values.get("t_min", np.nan))
        wanted_high = np.fmin((1 + _MARGIN) * high, values.get("tc", values.get("t_max", np.nan)))
        return np.asarray((ranges.low <= wanted_low) & (ranges.high >= wanted_high))
