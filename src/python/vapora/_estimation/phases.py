"""From the liquid's curve to the solid's, by a melting point that is given or estimated."""

import dataclasses

import numpy as np

from vapora._base.notes import Notes
from vapora._base.units import GAS_CONSTANT
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData, Melting, Phase
from vapora._curves.properties import Origin, Properties, Property
from vapora._curves.solids import WALDEN_ENTROPY
from vapora._methods import gnn
from vapora._methods.method import Request

WALDEN_ERROR = 0.3
# Even a measured enthalpy leaves an error, since the heat capacities are taken to be equal.
_LEAST_HEAT_ERROR = 0.1


def find_phase(name: object) -> Phase:
    phases = {phase.name.lower(): phase for phase in Phase}
    if not isinstance(name, str) or name not in phases:
        raise ValueError(f"phase must be one of {', '.join(phases)}, not {name!r}")
    return phases[name]


def with_fusion(data: CurveData, known: Properties) -> CurveData:
    """The known Tm and enthalpy outrank the data's. An estimated entropy of fusion is kept."""
    own = data.properties
    if known.tm.is_blank and known.hfus.is_blank:
        return data
    tm = known.tm.otherwise(own.tm)
    scale = np.where(own.hfus.origin == Origin.ESTIMATED, np.divide(tm.values, own.tm.values), 1)
    hfus = known.hfus.otherwise(dataclasses.replace(own.hfus, values=own.hfus.values * scale))
    measured = data.measured
    if not measured.solid.is_blank:  # Other constants give another solid than was measured.
        is_same = np.isclose(tm.values, own.tm.values, 0.01) & np.isclose(
            hfus.values, own.hfus.values, 0.05
        )
        excess = np.where(np.isnan(known.hfus.values), measured.hfus_excess, 0)
        measured = dataclasses.replace(
            measured, solid=measured.solid.only(is_same), hfus_excess=excess
        )
    return data.with_properties(tm=tm, hfus=hfus).replace(measured=measured)


def with_estimated_fusion(data: CurveData, request: Request) -> CurveData:
    """For a method that says nothing of melting, the shipped network does."""
    rows = np.flatnonzero(np.isnan(data.full(data.properties.hfus.values)) & ~data.reason.present)
    if rows.size == 0:
        return data
    plain = Request(request.take(rows).structures, gnn.published(), {}, {}, request.threads)
    estimated = gnn.Estimate.of(plain).fusion or Properties()
    return data.put(rows, data.take(rows).with_properties(tm=estimated.tm, hfus=estimated.hfus))


def with_walden(data: CurveData) -> CurveData:
    known = data.properties
    missing = np.isnan(data.full(known.hfus.values)) & ~np.isnan(known.tm.values)
    rule = Property.estimated(WALDEN_ENTROPY * known.tm.values, WALDEN_ERROR)
    data = data.with_properties(hfus=known.hfus.otherwise(rule))
    return data.add_caution(Notes.where(missing, "the enthalpy of fusion is from Walden's rule"))


def in_phase(liquid: CurveBatch, phase: Phase, threads: int) -> CurveBatch:
    """A solid ends at a known melting point. Above an estimated one, it goes on as the liquid."""
    if phase == Phase.LIQUID:
        return liquid
    data = with_walden(liquid.data)
    known, low, high = data.properties, liquid.ranges["low"], liquid.ranges["high"]
    is_liquid = data.full(data.phase) == Phase.LIQUID  # A method may have a solid of its own.
    is_estimate = data.full(known.tm.origin) == Origin.ESTIMATED
    tm = data.full(known.tm.values)
    tm = np.where(is_estimate, np.minimum(tm, 0.98 * high), tm)
    hfus = known.hfus.values * np.where(
        known.hfus.origin == Origin.ESTIMATED, tm / known.tm.values, 1
    )
    for wrong, reason in (
        (np.isnan(tm), "the melting point is missing, and the network cannot estimate it"),
        ((tm <= low) | (tm > high), "the melting point is outside the liquid curve's range"),
    ):
        data = data.refuse(Notes.where(wrong & is_liquid, reason))

    heat = np.where(is_liquid, np.nan_to_num(hfus + data.measured.hfus_excess) / GAS_CONSTANT, 0)
    heat_error = heat * np.maximum(known.hfus.error, _LEAST_HEAT_ERROR)
    ends = is_liquid & ~is_estimate if phase == Phase.SOLID else np.zeros(len(tm), bool)
    data = data.with_properties(
        tb=known.tb.otherwise(Property.estimated(liquid.boiling_points)),
        tm=dataclasses.replace(known.tm, values=tm),
        hfus=dataclasses.replace(known.hfus, values=hfus),
    ).replace(
        melting=Melting(np.nan_to_num(1 / tm), heat),
        phase=np.where(is_liquid, phase, data.phase),
        t_max=np.where(ends, tm, data.t_max),
        t_branch=np.where(ends, tm, data.t_branch),
        spread_source=dataclasses.replace(data.spread, fusion=heat_error),
    )
    return CurveBatch(data, threads)
