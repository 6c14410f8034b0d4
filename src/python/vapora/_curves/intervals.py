"""How far a measurement may lie from a curve.

The error in ln P follows Student's distribution. Its scale is the root of the sum of squares of
a floor; a term that grows with the distance in ln P from a reference point; for a solid, a term
that grows below the melting point, and the error of that point if it is an estimate;
and for a fit, the error that its parameters carry. Where measurements have corrected a curve, their
band takes the place of the first two terms, and over a measured solid of the next two as well.
"""

import functools
import math
import statistics
from dataclasses import replace

import numpy as np

from vapora import _core
from vapora._base.arrays import Floats, Ints, pick
from vapora._curves.data import CurveData, Phase
from vapora._curves.evaluation import evaluate_pairs
from vapora._curves.evidence import Band

FREEDOM = 3  # The errors of every method have tails this heavy.
_STEP = 1e-4  # In standard errors.


def half_width(data: CurveData, rows: Ints, t: Floats, p: Floats, level: float) -> Floats:
    """In ln P, for the point (t, p) on the curve in `rows`."""
    spread = data.spread
    distance = np.log(np.maximum(p, 1e-300)) - pick(spread.log_reference, rows)
    variance = pick(spread.floor, rows) ** 2 + (pick(spread.growth, rows) * distance) ** 2
    variance = _within(data.measured.liquid, rows, t, variance) + _variance_from_melting(
        data, rows, t
    )
    if not data.measured.solid.is_blank:
        is_solid = (pick(data.phase, rows) != Phase.LIQUID) & (
            t <= pick(data.properties.tm.values, rows)
        )
        variance = np.where(is_solid, _within(data.measured.solid, rows, t, variance), variance)
    variance = variance + _variance_from_parameters(data, rows, t, p)
    freedoms, inverse = np.unique(spread.freedom, return_inverse=True)
    quantiles = np.array([student_quantile(level, freedom) for freedom in freedoms.tolist()])
    factor = quantiles[inverse][rows] if len(quantiles) != 1 else quantiles[0]
    return np.asarray(np.sqrt(variance) * factor)


def _within(band: Band, rows: Ints, t: Floats, otherwise: Floats) -> Floats:
    if band.is_blank:
        return otherwise
    variance, own = otherwise.copy(), np.flatnonzero(~np.isnan(pick(band.t_cold, rows) + t))
    variance[own] = band.variance(rows[own], t[own])
    return variance


def _variance_from_melting(data: CurveData, rows: Ints, t: Floats) -> Floats | float:
    if np.all(data.phase == Phase.LIQUID):
        return 0.0
    tm, error = pick(data.properties.tm.values, rows), pick(data.properties.tm.error, rows)
    from_heat = pick(data.spread.fusion, rows) * np.fmax(1 / t - 1 / tm, 0)
    # Well above an estimated melting point, the stable phase is surely the liquid.
    in_doubt = np.nan_to_num(1 + np.log(tm / t) / (3 * error)).clip(0, 1)
    share = np.where(pick(data.phase, rows) == Phase.SOLID, 1, in_doubt)
    from_tm = share * error * pick(data.melting.heat, rows) / t
    return np.asarray(from_heat**2 + from_tm**2)


def _variance_from_parameters(data: CurveData, rows: Ints, t: Floats, p: Floats) -> Floats | float:
    variance: Floats | float = 0.0
    for place, block in enumerate(data.blocks):
        if block.covariance_root is None:
            continue
        for direction in np.moveaxis(block.covariance_root, 2, 0):
            blocks = list(data.blocks)
            blocks[place] = replace(block, parameters=block.parameters + _STEP * direction)
            moved, shifted = data.replace(blocks=tuple(blocks)).compile(1), np.empty(len(t))
            evaluate_pairs(moved, _core.Quantity.pressure, rows, t, shifted, 1)
            variance = variance + (np.log(shifted / p) / _STEP) ** 2
    return variance


@functools.lru_cache(maxsize=1024)
def student_quantile(level: float, freedom: float) -> float:
    """The t for which |T| < t has the probability `level`, at whole degrees of freedom."""
    if not freedom >= 1:
        return math.nan
    if freedom > 200:  # Fisher's expansion.
        z = statistics.NormalDist().inv_cdf((1 + level) / 2)
        return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    low, high = 0.0, math.pi / 2
    for _ in range(55):
        angle = (low + high) / 2
        low, high = (
            (angle, high) if _central_probability(angle, int(freedom)) < level else (low, angle)
        )
    return math.sqrt(freedom) * math.tan(low)


def _central_probability(angle: float, freedom: int) -> float:
    """Abramowitz and Stegun (1964), 26.7.3 and 26.7.4, where tan(angle) is t / sqrt(freedom)."""
    odd = freedom % 2
    total, term = 0.0, math.cos(angle) if odd else 1.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    return 2 / math.pi * (angle + math.sin(angle) * total) if odd else math.sin(angle) * total
