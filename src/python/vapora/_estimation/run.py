"""What all methods have in common: their curves pass through what was measured."""

import numpy as np

from vapora._base.flags import Flag
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._curves import anchoring
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData
from vapora._curves.properties import UNKNOWN, Property
from vapora._curves.terms import Phase
from vapora._estimation.calibration import calibrated, calibrations
from vapora._methods import gnn
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.regression import CurvesFor


def run(method: Method, request: Request) -> CurveData:
    return complete(method, method.estimate(request), request)


def complete(method: Method, result: CurveData | CurvesByTb, request: Request) -> CurveData:
    point = request.measured_point() if request.has_measured_points else None
    data = _through_boiling_points(result, request) if isinstance(result, CurvesByTb) else result
    if not (isinstance(result, CurvesByTb) and result.passes_through_tb):
        data = anchoring.pin(data, *point, request.threads) if point else data
        data = data.replace(tb=UNKNOWN)

    if request.phase != Phase.LIQUID:
        data = _with_estimated_fusion(data, request)
    name = method.answers_as or method.name
    own = calibrations().get(f"{name} {request.parameters.variant}".strip())
    data = calibrated(data.with_fusion(request.fusion), own, point[1] if point else None)
    named = data.method.otherwise(Notes.everywhere(len(data), name))
    return with_given(data, request).replace(method=named)


def with_given(data: CurveData, request: Request) -> CurveData:
    given = {
        name: Property.given(request.inputs[name]).otherwise(getattr(data.properties, name))
        for name in ("tb", "tc", "pc")
        if name in request.inputs
    }
    return data.replace(**given) if given else data


def curves_for(method: Method, measured: Measurements, threads: int) -> CurvesFor:
    structures = tuple(measured.structures)
    return lambda parameters, inputs: CurveBatch(
        run(method, Request(structures, parameters, inputs, {}, threads)), threads
    )


def _through_boiling_points(curves: CurvesByTb, request: Request) -> CurveData:
    boiling = curves.boiling
    tb, unsolved = boiling.values, None
    if "anchor_temperature" in request.inputs:
        t, p = request.given("anchor_temperature"), request.given("anchor_pressure")
        solved = anchoring.boiling_point_through(curves.at, t, p, request.threads)
        unsolved = ~np.isnan(t) & np.isnan(solved)
        # Where no boiling point will do, any will serve to bring out a better reason.
        tb = np.where(np.isnan(t), tb, np.where(unsolved, t, solved))

    data = curves.at(tb).refuse(boiling.reason)
    if boiling.caution.any():
        data = data.replace(caution=data.caution.before(boiling.caution))
    if unsolved is not None and curves.passes_through_tb:
        text = "no boiling point takes the curve through the anchor"
        data = data.refuse(Notes.where(unsolved, text, Flag.CONFLICT))
    return data.replace(tb=Property.estimated(tb))


def _with_estimated_fusion(data: CurveData, request: Request) -> CurveData:
    """For a method that says nothing of melting, the shipped network does."""
    rows = data.table.rows_without_hfus()
    if rows.size == 0:
        return data
    network = gnn.estimate(
        Request(request.take(rows).structures, gnn.published(), {}, {}, request.threads)
    )
    estimated = network.at(network.boiling.values).properties
    return data.put(rows, data.take(rows).replace(tm=estimated.tm, hfus=estimated.hfus))
