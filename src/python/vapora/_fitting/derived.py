"""Fits that start from a curve: to another equation, and to what a few points add to it."""

import dataclasses
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import per_compound
from vapora._base.errors import warn
from vapora._base.flags import Flag
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._base.units import GAS_CONSTANT
from vapora._chem.structures import as_batch
from vapora._curves.batch import CurveBatch
from vapora._curves.blocks import Block
from vapora._curves.curves import Curves, batch_of
from vapora._curves.equations import find_equation
from vapora._curves.shapes import Number, Text, Truth
from vapora._curves.terms import Phase
from vapora._estimation.predict import parse_points, predict, predict_quietly
from vapora._fitting.curve_fit import curves_of, reported, solve_points
from vapora._fitting.fit_result import Fit
from vapora._fitting.solution import Solution

_SAMPLES = 41


def convert(
    curves: Curves[Number, Truth, Text],
    equation: str,
    t_min: ArrayLike,
    t_max: ArrayLike,
    *,
    fixed: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> Fit[Number, Truth, Text]:
    """Fit another `equation` to `curves`, from `t_min` to `t_max` in K.

    The result's `max_deviation` says how well. `fixed` and `threads` are as for `fit`.

    >>> octane = vapora.predict("CCCCCCCC", method="ambrose-walton", tb=398.8)
    >>> antoine = convert(octane, "antoine", 300, 420)
    >>> antoine.max_deviation < 0.002, sorted(antoine.coefficients(10, "mmHg", "degC"))
    (True, ['A', 'B', 'C'])
    """
    solution, converted = convert_quietly(
        batch_of(curves), equation, t_min, t_max, fixed or {}, threads
    )
    return reported(solution, converted, curves.shape == ())


def convert_quietly(
    curves: CurveBatch,
    equation: str,
    t_min: ArrayLike,
    t_max: ArrayLike,
    fixed: Mapping[str, ArrayLike],
    threads: int | None,
) -> tuple[Solution, CurveBatch]:
    data = curves.data
    low, high = per_compound(t_min, len(data), "t_min"), per_compound(t_max, len(data), "t_max")
    if (low >= high).any():
        raise ValueError("t_min must be below t_max")
    t = np.linspace(low, high, _SAMPLES, axis=1).ravel()
    index = np.repeat(np.arange(len(data)), _SAMPLES)
    points = Measurements(index, len(data), t, curves.pressures(index, t, threads))
    outside = Notes.where(
        points.sums(np.isnan(points.p)) > 0,
        "the curve does not cover the whole range",
        Flag.NO_CURVE,
    )

    target = find_equation(equation)
    held = target.spelled(fixed)
    known = data.properties
    if "tc" in target.parameters and not known.tc.is_blank and np.all(data.phase == Phase.LIQUID):
        held.setdefault("tc", known.tc.values)
    solution = solve_points(points, equation, held, {}, None, False, threads)
    fitted = curves_of(solution, threads, data.reason.otherwise(outside)).data
    own = fitted.properties
    # The new curve has the old one's uncertainty, and strays from it besides.
    error = np.nan_to_num(solution.summary["max_deviation"])
    inherited = fitted.replace(
        blocks=(Block(solution.equation.name, solution.by_name),),
        properties=dataclasses.replace(
            known, tb=own.tb, tc=own.tc.otherwise(known.tc), pc=own.pc.otherwise(known.pc)
        ),
        phase=data.phase,
        spread=dataclasses.replace(data.spread, floor=np.hypot(data.spread.floor, error))
        if data.has_spread
        else data.spread,
        evidence=data.evidence.widened(error),
        source=data.source,
        validated=dataclasses.replace(
            data.validated,
            t_min=np.fmax(data.validated.t_min, low),
            t_max=np.fmin(data.validated.t_max, high),
        ),
    )
    return solution, CurveBatch(inherited.add_caution(data.caution))


def fit_fusion(
    liquid: Curves[Number, Truth, Text],
    T: ArrayLike,
    P: ArrayLike,
    tm: ArrayLike,
    index: ArrayLike | None = None,
) -> Number:
    """The enthalpy of fusion in J/mol, from pressures over the solid: Moller (2007), section 5.8.

    `liquid` has the liquids' curves and `tm` their melting points in K. The points are `T` in K and
    `P` in Pa, and `index` says which curve each belongs to. An error in the liquid's curve goes
    straight into the result, the more so the nearer the points are to the melting point.

    >>> naphthalene = vapora.predict("c1ccc2ccccc2c1", "moller", tb=491.1)
    >>> 15_000 < fit_fusion(naphthalene, [273.15, 298.15], [0.76, 11.0], tm=353.4) < 23_000
    True
    """
    if index is None and liquid.shape != ():
        raise ValueError("index must say which of the curves each point belongs to")
    points = Measurements.of(T, P, index, len(batch_of(liquid)))
    melting = per_compound(tm, points.size, "tm")[points.index]
    with np.errstate(all="ignore"):
        x = np.where(
            points.is_valid & (points.t <= melting),
            (1 / points.t - 1 / melting) / GAS_CONSTANT,
            np.nan,
        )
        y = np.log(batch_of(liquid).pressures(points.index, points.t) / points.p)
        hfus = points.sums(x * y) / points.sums(x * x)
    failed = np.flatnonzero(~(hfus > 0))
    if failed.size:
        warn(
            f"{failed.size} of {len(hfus)} enthalpies of fusion are NaN, the first at position "
            f"{failed[0]}: "
            "they need valid points below the melting point, at pressures below the liquid's"
        )
    hfus[failed] = np.nan
    return cast(Number, hfus.item() if liquid.shape == () else hfus)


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

    This is section 5.12 of Moller (2007). The points are `T` in K and `P` in Pa, and `index` says
    which of the `structures` each belongs to. `method`, `threads` and `keywords` are as for
    `predict`.

    >>> octanol = fit_boiling_point("CCCCCCCCO", [361.5, 374.2, 388.4], [1333, 2666, 5333])
    >>> round(octanol.tb / 468.3, 2)
    1.0
    """
    batch, single = as_batch(structures)
    if index is None and not single:
        raise ValueError("index must say which structure each point belongs to")
    points = Measurements.of(T, P, index, len(batch))
    if not points.is_valid.all():
        raise ValueError(f"point {np.argmin(points.is_valid)} is missing or not above zero")
    if (points.counts() == 0).any():
        raise ValueError(f"structure {np.argmin(points.counts())} has no points")

    # The curve through the points' centre is right but for its bend, which its residuals undo.
    t, log_p = 1 / points.means(1 / points.t), points.means(np.log(points.p))
    own = dict(keywords)
    if own.get("points") is not None:
        own["points"] = parse_points(own["points"], len(batch))
    for _ in range(3):
        trial = predict_quietly(batch, method, {**own, "anchor": (t, np.exp(log_p))}, threads)
        log_p += np.nan_to_num(
            points.means(np.log(points.p / trial.pressures(points.index, points.t)))
        )
    return predict(
        batch[0] if single else batch,
        method,
        anchor=(t, np.exp(log_p)),
        threads=threads,
        **keywords,
    )
