"""Fits that start from a curve: to another equation, and to what a few points add to it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._arrays import Floats, per_compound
from vapora._curves import Curves
from vapora._equations import find_equation
from vapora._errors import warn
from vapora._fitting.curve_fits import Fit, fit_points, warn_of_failures
from vapora._fitting.points import Points
from vapora._notes import Notes
from vapora._predict import predict, predict_quietly
from vapora._structures import as_batch
from vapora._units import GAS_CONSTANT

_SAMPLES = 41


def convert(
    curves: Curves,
    equation: str,
    t_min: ArrayLike,
    t_max: ArrayLike,
    *,
    fixed: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> Fit:
    """Fit another equation to curves, between two temperatures. `max_deviation` says how well.

    >>> import vapora
    >>> octane = vapora.predict("CCCCCCCC", method="ambrose-walton", tb=398.8)
    >>> antoine = convert(octane, "antoine", 300, 420)
    >>> antoine.max_deviation < 0.002, sorted(antoine.coefficients(10, "mmHg", "degC"))
    (True, ['A', 'B', 'C'])
    """
    result = convert_quietly(curves, equation, t_min, t_max, fixed or {}, threads)
    warn_of_failures(result.curves)
    return result


def convert_quietly(
    curves: Curves,
    equation: str,
    t_min: ArrayLike,
    t_max: ArrayLike,
    fixed: Mapping[str, ArrayLike],
    threads: int | None,
) -> Fit:
    data = curves._data
    low, high = per_compound(t_min, len(data), "t_min"), per_compound(t_max, len(data), "t_max")
    if (low >= high).any():
        raise ValueError("t_min must be below t_max")
    t = np.linspace(low, high, _SAMPLES, axis=1).ravel()
    index = np.repeat(np.arange(len(data)), _SAMPLES)
    points = Points(index, len(data), t, pressures_on(curves, t, index, threads))
    outside = Notes.where(
        points.sums(np.isnan(points.p)) > 0, "the curve does not cover the whole range"
    )

    target = find_equation(equation)
    held = target.spelled(fixed)
    if "tc" in target.parameters and data.ceiling is not None and data.tm is None:
        held.setdefault("tc", data.ceiling)
    result = fit_points(
        points,
        equation,
        held,
        {},
        None,
        False,
        threads,
        curves._single,
        data.reason.otherwise(outside),
    )
    # The new curve's uncertainty is the old one's, not that of a fit to smooth points.
    inherited = result.curves._data.replace(
        molar_mass=data.molar_mass, tm=data.tm, spread=data.spread, parameter_errors=None
    )
    return Fit(result._solution, Curves._of(inherited.add_caution(data.caution), curves._single))


def pressures_on(curves: Curves, t: Floats, index: Any, threads: int | None = None) -> Floats:
    """NaN where there is none, with no warning."""
    return curves._quietly(_core.Quantity.pressure, index, t, threads)


def fit_fusion(
    liquid: Curves, T: ArrayLike, P: ArrayLike, tm: ArrayLike, index: ArrayLike | None = None
) -> Any:
    """The enthalpy of fusion in J/mol, from pressures over the solid: Moller (2007), section 5.8.

    `liquid` has the liquids' curves and `tm` their melting points. An error in the liquid's curve
    goes straight into the result, the more so the nearer the points are to the melting point.
    """
    if index is None and not liquid._single:
        raise ValueError("index must say which of the curves each point belongs to")
    points = Points.of(T, P, index, len(liquid._data))
    melting = per_compound(tm, points.size, "tm")[points.index]
    with np.errstate(all="ignore"):
        x = np.where(
            points.is_valid & (points.t <= melting),
            (1 / points.t - 1 / melting) / GAS_CONSTANT,
            np.nan,
        )
        y = np.log(pressures_on(liquid, points.t, points.index) / points.p)
        hfus = points.sums(x * y) / points.sums(x * x)
    failed = np.flatnonzero(~(hfus > 0))
    if failed.size:
        warn(
            f"{failed.size} of {len(hfus)} enthalpies of fusion are NaN, the first at position "
            f"{failed[0]}: "
            "they need valid points below the melting point, at pressures below the liquid's"
        )
    hfus[failed] = np.nan
    return hfus.item() if liquid._single else hfus


def fit_boiling_point(
    structures: Any,
    T: ArrayLike,
    P: ArrayLike,
    index: ArrayLike | None = None,
    method: str = "moller",
    threads: int | None = None,
    **keywords: Any,
) -> Curves:
    """Curves with a method's slope, placed to fit points at any pressure; their `tb` is the aim.

    This is section 5.12 of Moller (2007). `index` says which structure each point belongs to.

    >>> octanol = fit_boiling_point("CCCCCCCCO", [361.5, 374.2, 388.4], [1333, 2666, 5333])
    >>> round(octanol.tb / 468.3, 2)
    1.0
    """
    batch, single = as_batch(structures)
    if index is None and not single:
        raise ValueError("index must say which structure each point belongs to")
    points = Points.of(T, P, index, len(batch))
    if not points.is_valid.all():
        raise ValueError(f"point {np.argmin(points.is_valid)} is missing or not above zero")
    if (points.counts() == 0).any():
        raise ValueError(f"structure {np.argmin(points.counts())} has no points")

    # The curve through the points' centre is right but for its bend, which its residuals undo.
    t, log_p = 1 / points.means(1 / points.t), points.means(np.log(points.p))
    for _ in range(3):
        trial = predict_quietly(batch, method, {**keywords, "anchor": (t, np.exp(log_p))}, threads)
        log_p += np.nan_to_num(
            points.means(np.log(points.p / pressures_on(trial, points.t, points.index)))
        )
    return predict(
        batch[0] if single else batch,
        method,
        anchor=(t, np.exp(log_p)),
        threads=threads,
        **keywords,
    )
