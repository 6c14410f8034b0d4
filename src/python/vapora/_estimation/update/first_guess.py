"""Moves an estimate to where its points lie, so that what is left to correct is small."""

from dataclasses import dataclass, replace

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.groups import Groups
from vapora._base.measurements import Measurements
from vapora._base.units import GAS_CONSTANT
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData
from vapora._curves.properties import Origin, Property
from vapora._methods.method import Estimator, Request

_TC_MAY_RISE = 1.15  # A point any further above an estimated critical temperature is wrong.


@dataclass(frozen=True)
class FirstGuess:
    curves: CurveBatch
    t: Floats  # The middle of each compound's points,
    moved: Floats  # by how much ln P has risen there,
    stretch: Floats  # and ln T at that pressure.


def solid_term(data: CurveData, points: Measurements) -> Floats | float:
    """ln P of each point's phase less that of the liquid."""
    if not points.is_solid.any():
        return 0.0
    known = data.properties
    heat = data.full(known.hfus.values + data.evidence.hfus_excess) / GAS_CONSTANT
    term = heat[points.index] * (1 / data.full(known.tm.values)[points.index] - 1 / points.t)
    return np.where(points.is_solid, term, 0)


def with_melting_for(data: CurveData, points: Measurements) -> CurveData:
    """An estimated Tm rises above the solid's points, and falls to the liquid's."""
    known = data.properties
    solid, liquid = points.take(points.is_solid), points.take(~points.is_solid)
    least = 1.01 * solid.extreme(np.fmax, solid.t)
    tm = known.tm.otherwise(Property.estimated(1.05 * least, 0.1))
    most = np.where(np.isnan(tm.values), np.nan, liquid.extreme(np.fmin, liquid.t))
    # A correlation often reaches a little into the subcooled liquid, but seldom far.
    most = np.fmax(most, tm.values * np.exp(-4 * tm.error))
    bounded = np.fmax(np.minimum(tm.values, np.where(liquid.counts() > 0, most, np.inf)), least)
    tm = replace(tm, values=np.where(tm.origin == Origin.ESTIMATED, bounded, tm.values))
    scale = np.where(known.hfus.origin == Origin.ESTIMATED, tm.values / known.tm.values, 1)
    walden = Property.by_walden(np.where(least > 0, tm.values, np.nan))
    hfus = replace(known.hfus, values=known.hfus.values * scale).otherwise(walden)
    return data.replace(tm=tm, hfus=hfus)


def _typical(points: Measurements, values: Floats) -> Floats:
    """The median of the series' medians. Where their number is even, zero breaks the tie."""
    series = points.series()
    medians = Groups(series, int(series[-1]) + 1).medians(values)
    owners = Groups(points.index[np.unique(series, return_index=True)[1]], points.size)
    tied = np.flatnonzero(owners.sums(~np.isnan(medians)) % 2 == 0)
    voters = Groups(np.concatenate([owners.index, tied]), points.size)
    return voters.medians(np.concatenate([medians, np.zeros(len(tied))]))


def first_guess(
    estimate: Estimator, request: Request, first: CurveData, points: Measurements
) -> FirstGuess:
    """By an anchor, which for most methods moves Tb. A curve that has a given point stays."""
    start = CurveBatch(with_melting_for(first, points), request.threads)
    rows = np.arange(len(request))
    as_liquid = points.p * np.exp(-solid_term(start.data, points))
    stretches = np.log(points.t / start.temperatures(points.index, as_liquid, request.threads))
    # The solid's distance from its estimate is as much the fault of Tm.
    stretch = _typical(points, np.where(points.is_solid, stretches / 2, stretches))
    p = np.exp(points.medians(np.where(np.isnan(stretches), np.nan, np.log(as_liquid))))
    t = start.temperatures(rows, p, request.threads) * np.exp(stretch)
    is_free = np.isnan(request.measured_point()[0]) & ~np.isnan(t)

    anchor = {"anchor_temperature": t, "anchor_pressure": p}
    inputs = {name: np.where(is_free, x, request.given(name)) for name, x in anchor.items()}
    anchored = replace(request, inputs={**request.inputs, **inputs})
    data = _with_room_above(estimate, anchored, points)
    failed = np.flatnonzero(data.reason.present)
    curves = CurveBatch(
        with_melting_for(data.put(failed, first.take(failed)), points), request.threads
    )

    t = np.where(np.isnan(t), points.medians(points.t), t)
    # Where the first curve does not reach that far, the stretch tells as much.
    moved = np.log(curves.pressures(rows, t, 1) / start.pressures(rows, t, 1))
    return FirstGuess(curves, t, np.where(np.isfinite(moved), moved, -10 * stretch), stretch)


def _with_room_above(estimate: Estimator, request: Request, points: Measurements) -> CurveData:
    """A liquid that was measured is below its critical point."""
    data = estimate(request)
    tc = data.properties.tc
    values = data.full(tc.values)
    credible = points.take(~points.is_solid & (points.t < _TC_MAY_RISE * values[points.index]))
    least = 1.003 * credible.extreme(np.fmax, credible.t)
    rows = np.flatnonzero((least > values) & (tc.origin == Origin.ESTIMATED))
    if rows.size == 0:
        return data
    own = request.take(rows)
    raised = estimate(replace(own, inputs={**own.inputs, "tc": least[rows]}))
    raised = raised.replace(tc=Property.estimated(least[rows], data.full(tc.error)[rows]))
    worked = np.flatnonzero(~raised.reason.present)
    return data.put(rows[worked], raised.take(worked))
