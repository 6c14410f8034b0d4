"""Says of each result whether it can be trusted, and if not, why."""

import numpy as np

from vapora._arrays import Floats, Ints
from vapora._curve_data import CurveData, resolved
from vapora._notes import Notes

_STATUSES = ("", "ok", "caution", "failed")


def describe_temperatures(t: Floats, ranges: Floats) -> Notes:
    """Why a curve has no value at a temperature. `ranges` has a row for each temperature."""
    low, high = ranges.T
    below = Notes.about(
        t <= low,
        np.ceil(low),
        lambda limit: f"the temperature is below the valid range (from {limit:.0f} K)",
    )
    above = Notes.about(
        t > high,
        np.floor(high * 10) / 10,
        lambda limit: f"the temperature is above the valid range (to {limit:g} K)",
    )
    return below.otherwise(above)


def assess(
    data: CurveData, ranges: Floats, rows: Ints, t: Floats, p: Floats, given: str
) -> tuple[Notes, Notes]:
    """The status of each point (t, p) on the curve in `rows`, and the reason for it."""
    if given == "temperature":
        missing = describe_temperatures(t, ranges[rows]).otherwise(
            Notes.where(np.isnan(t), "the temperature is missing")
        )
    else:
        missing = Notes.where(np.isnan(t), "the curve does not reach this pressure")
    failure = data.reason.take(rows).otherwise(missing)

    caution = data.caution.take(rows)
    if (validated := resolved(data.validated)) is not None:
        t_low, t_high, p_low, p_high = validated[rows].T
        outside = [
            Notes.about(
                t < t_low, np.round(t_low), lambda x: f"below the validated range (from {x:g} K)"
            ),
            Notes.about(
                t > t_high, np.round(t_high), lambda x: f"above the validated range (to {x:g} K)"
            ),
            Notes.about(p < p_low, p_low, lambda x: f"below the validated range (from {x:g} Pa)"),
            Notes.about(p > p_high, p_high, lambda x: f"above the validated range (to {x:g} Pa)"),
        ]
        first = outside[0]
        for notes in outside[1:]:
            first = first.otherwise(notes)
        caution = first.plus(caution)

    return status_of(failure, caution)


def status_of(failure: Notes, caution: Notes) -> tuple[Notes, Notes]:
    codes = np.where(failure.present, 3, 1 + caution.present).astype(np.int32)
    return Notes(codes, _STATUSES), failure.otherwise(caution)
