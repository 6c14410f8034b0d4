"""Says of each result whether it can be trusted, and if not, why."""

from typing import Literal, NamedTuple

import numpy as np

from vapora._base.arrays import Column, Floats, Ints, pick
from vapora._base.notes import Notes
from vapora._curves.data import CurveData, Phase, Validated
from vapora._curves.evaluation import Ranges
from vapora._curves.intervals import FREEDOM, half_width, student_quantile
from vapora._curves.properties import Origin

Given = Literal["temperature", "pressure"]
_STATUSES = ("", "ok", "caution", "failed")
_LEVEL, _WIDEST = 0.9, 5  # A value is of no use if this interval spans more than this factor.
_LOWEST_PRESSURE, _HIGHEST_PRESSURE = 1e-20, 5e7  # Pa. Water boils at up to 2.2e7.
_SOLID_MARGIN = 0.7  # In errors of Tm: how far above its estimate a liquid's value is still marked.


class Assessed(NamedTuple):
    t: Floats
    p: Floats
    status: Notes
    reason: Notes


def _outside_the_curve(t: Floats, ranges: Ranges, tc: Column) -> Notes:
    supercritical = Notes.about(
        (t > tc) & (ranges["high"] == tc),
        np.floor(ranges["high"] * 10) / 10,
        "the temperature is above the valid range (to the critical point, {:g} K)".format,
    )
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
    missing = Notes.where(np.isnan(t), "the temperature is missing")
    return below.otherwise(supercritical).otherwise(above).otherwise(missing)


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


def _in_another_phase(data: CurveData, rows: Ints, t: Floats) -> Notes:
    notes, tm, tc = Notes.blank(len(t)), data.properties.tm, data.properties.tc
    if not tm.is_blank:
        melts, phase = data.full(tm.values)[rows], pick(data.phase, rows)
        subcooled = (phase == Phase.LIQUID) & (
            t < melts * np.exp(_SOLID_MARGIN * pick(tm.error, rows))
        )
        is_estimate = pick(tm.origin, rows) == Origin.ESTIMATED
        remedy = "; this is the subcooled liquid, and the phase 'stable' gives the solid"
        for marked, text in (
            (subcooled & is_estimate, "probably solid, with a melting point near {:g} K" + remedy),
            (
                subcooled & np.logical_not(is_estimate),
                "solid below its melting point of {:g} K" + remedy,
            ),
            (
                (phase == Phase.SOLID) & (t > melts),
                "probably liquid above {:g} K, as is this value",
            ),
        ):
            notes = notes.otherwise(Notes.about(marked, melts.round(), text.format))
    if np.any(tc.error):
        critical = data.full(tc.values)[rows]
        near = t > critical * np.exp(-student_quantile(_LEVEL, FREEDOM) * pick(tc.error, rows))
        text = "within the error of the estimated critical temperature ({:g} K)"
        notes = notes.otherwise(Notes.about(near, critical.round(), text.format))
    return notes


def _too_unsure(data: CurveData, rows: Ints, t: Floats, p: Floats) -> Notes:
    if not data.spread.is_known:
        return Notes.blank(len(t))
    with np.errstate(all="ignore"):
        is_wide = half_width(data, rows, t, p, _LEVEL) > np.log(_WIDEST)
    return Notes.where(is_wide, f"the 90 % interval reaches beyond a factor of {_WIDEST}")


def stable_phases(data: CurveData, rows: Ints, t: Floats) -> Notes:
    tm, tc = pick(data.properties.tm.values, rows), pick(data.properties.tc.values, rows)
    cases = {
        "unknown": data.reason.present[rows] | ~(t > 0),
        "supercritical": t > tc,
        "solid": t < tm,
        "liquid": t >= tm,
    }
    codes = np.select(list(cases.values()), list(range(1, len(cases) + 1)), default=1)
    return Notes(codes.astype(np.int32), ("", *cases))


def assess(
    data: CurveData, ranges: Ranges, rows: Ints, t: Floats, p: Floats, given: Given
) -> Assessed:
    """For each point (t, p) on the curve in `rows`."""
    if given == "temperature":
        missing = _outside_the_curve(t, ranges[rows], pick(data.properties.tc.values, rows))
    else:
        missing = Notes.where(np.isnan(t), "the curve does not reach this pressure")
    failure = data.reason.take(rows).otherwise(missing)
    failure = failure.otherwise(
        Notes.where(~np.isfinite(p), "the coefficients give no finite pressure")
    )
    is_absurd = (p > _HIGHEST_PRESSURE) | (p < _LOWEST_PRESSURE)
    absurd = Notes.where(
        is_absurd, "no vapour pressure is of this size; check the inputs and their units"
    )
    caution = (
        _not_validated(data.validated, rows, t, p).otherwise(absurd).plus(data.caution.take(rows))
    )
    caution = _in_another_phase(data, rows, t).plus(caution).plus(_too_unsure(data, rows, t, p))
    return Assessed(t, p, *status_of(failure, caution))


def status_of(failure: Notes, caution: Notes) -> tuple[Notes, Notes]:
    """The status, and the reason for it."""
    ok, marked, failed = (_STATUSES.index(word) for word in ("ok", "caution", "failed"))
    codes = np.where(failure.present, failed, np.where(caution.present, marked, ok))
    return Notes(codes.astype(np.int32), _STATUSES), failure.otherwise(caution)
