"""Makes curves pass through a measured point."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData
from vapora._curves.terms import Shift

_TOLERANCE = 1e-13


def solve(miss: Callable[[Floats], Floats], start: Floats, slope: Floats | float) -> Floats:
    """The root of a nearly straight function, for each compound, by the secant method.

    A compound stops when it has converged, so its bits never depend on the others.
    """
    x, error = start, miss(start)
    step = -error / slope
    for _ in range(40):
        busy = np.abs(error) > _TOLERANCE
        if not busy.any():
            break
        trial = np.where(busy, x + step, np.nan)
        new_error = miss(trial)
        better = np.abs(new_error) < np.abs(error)
        step = np.where(better, step * new_error / (error - new_error), step / 2)
        x, error = np.where(better, trial, x), np.where(better, new_error, error)
    return np.where(np.abs(error) < 1e-9, x, np.nan)


def log_miss(data: CurveData, t: Floats, p: Floats, threads: int) -> Floats:
    """ln of the curves' pressure at t over p."""
    return np.log(CurveBatch(data, threads).pressures(np.arange(len(t)), t, threads) / p)


def boiling_point_through(
    curves_at: Callable[[Floats], CurveData], t: Floats, p: Floats, threads: int
) -> Floats:
    """The boiling point for which a method's curve passes through (t, p)."""

    def miss(log_tb: Floats) -> Floats:
        curves = CurveBatch(curves_at(np.exp(log_tb)), threads)
        return np.log(curves.temperatures(np.arange(len(p)), p, threads) / t)

    return np.exp(solve(miss, np.log(t), 1.0))


def pin(data: CurveData, t: Floats, p: Floats, threads: int) -> CurveData:
    """Tilts the curves that miss (t, p) by a term in 1/T, which is a change of enthalpy.

    A curve that ends in a critical point turns about that point.
    """
    wanted = ~np.isnan(t) & ~data.reason.present
    if not wanted.any():
        return data
    miss = log_miss(data, t, p, threads)
    pivot = np.nan_to_num(1 / data.full(data.t_max))
    b = np.where(np.abs(miss) > 1e-11, -miss / (1 / t - pivot), 0.0)
    data = data.refuse(
        Notes.where(
            wanted & ~np.isfinite(miss + b),
            "the measured point is outside the curve's range",
            Flag.CONFLICT,
        )
    )
    contradicts = (pivot > 0) & (np.abs(miss) > 1)
    data = data.refuse(
        Notes.where(
            contradicts, "the measured point contradicts the critical constants", Flag.CONFLICT
        )
    )
    if not b.any():
        return data
    tb = data.properties.tb
    data = data.replace(tb=replace(tb, values=np.where(b != 0, np.nan, tb.values)))
    return data.replace(shift=data.shift + Shift(-b * pivot, b))
