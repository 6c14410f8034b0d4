"""Says of each result whether it can be trusted, and if not, why."""

from typing import Literal, NamedTuple

import numpy as np

from vapora._base.arrays import Column, Floats, Ints, pick
from vapora._base.notes import Notes
from vapora._curves.data import CurveData, Validated
from vapora._curves.evaluation import Ranges

Given = Literal["temperature", "pressure"]
_STATUSES = ("", "ok", "caution", "failed")


class Assessed(NamedTuple):
    t: Floats
    p: Floats
    status: Notes
    reason: Notes


def _outside_the_curve(t: Floats, ranges: Ranges) -> Notes:
    below = Notes.about(
        t <= ranges["low"],
        np.ceil(ranges["low"]),
        lambda limit: f"the temperature is below the valid range (from {limit:.0f} K)",
    )
    above = Notes.about(
        t > ranges["high"],
        np.floor(ranges["high"] * 10) / 10,
        lambda limit: f"the temperature is above the valid range (to {limit:g} K)",
    )
    return below.otherwise(above).otherwise(Notes.where(np.isnan(t), "the temperature is missing"))


def _not_validated(validated: Validated, rows: Ints, t: Floats, p: Floats) -> Notes:
    def beyond(values: Floats, is_beyond: np.ufunc, limit: Column, text: str) -> Notes:
        limits = np.broadcast_to(pick(limit, rows), rows.shape)
        shown = np.round(limits) if values is t else limits
        return Notes.about(is_beyond(values, limits), shown, text.format)

    below, above = "below the validated range (from {:g} ", "above the validated range (to {:g} "
    return (
        beyond(t, np.less, validated.t_min, below + "K)")
        .otherwise(beyond(t, np.greater, validated.t_max, above + "K)"))
        .otherwise(beyond(p, np.less, validated.p_min, below + "Pa)"))
        .otherwise(beyond(p, np.greater, validated.p_max, above + "Pa)"))
    )


def assess(
    data: CurveData, ranges: Ranges, rows: Ints, t: Floats, p: Floats, given: Given
) -> Assessed:
    """For each point (t, p) on the curve in `rows`."""
    if given == "temperature":
        missing = _outside_the_curve(t, ranges[rows])
    else:
        missing = Notes.where(np.isnan(t), "the curve does not reach this pressure")
    failure = data.reason.take(rows).otherwise(missing)
    caution = _not_validated(data.validated, rows, t, p).plus(data.caution.take(rows))
    return Assessed(t, p, *status_of(failure, caution))


def status_of(failure: Notes, caution: Notes) -> tuple[Notes, Notes]:
    """The status, and the reason for it."""
    ok, marked, failed = (_STATUSES.index(word) for word in ("ok", "caution", "failed"))
    codes = np.where(failure.present, failed, np.where(caution.present, marked, ok))
    return Notes(codes.astype(np.int32), _STATUSES), failure.otherwise(caution)
