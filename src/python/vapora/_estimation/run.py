"""What all methods have in common: their curves pass through what was measured."""

import numpy as np

from vapora._base.notes import Notes
from vapora._curves import anchoring
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData, Phase
from vapora._curves.properties import UNKNOWN, Property
from vapora._estimation.calibration import spread_of
from vapora._estimation.phases import with_estimated_fusion, with_fusion
from vapora._methods.method import Family, Method, Request
from vapora._methods.regression import Estimator, Sample


def run(method: Method, request: Request) -> CurveData:
    return complete(method, method.estimate(request), request)


def complete(method: Method, result: CurveData | Family, request: Request) -> CurveData:
    t, p = request.measured_point()
    if isinstance(result, Family):
        data = _from_family(result, request)
        if not result.passes_through_tb:
            data = anchoring.pin(data, t, p, request.threads).with_properties(tb=UNKNOWN)
    else:
        data = anchoring.pin(result, t, p, request.threads)

    if request.phase != Phase.LIQUID:
        data = with_estimated_fusion(data, request)
    data = with_fusion(data, request.fusion)
    calibration = f"{method.calibrated_as or method.name} {request.parameters.variant}".strip()
    return with_given(data, request).replace(
        method=data.method.otherwise(Notes.everywhere(len(data), method.name)),
        spread_source=spread_of(data, calibration, p),
    )


def with_given(data: CurveData, request: Request) -> CurveData:
    given = {
        name: Property.given(request.inputs[name]).otherwise(getattr(data.properties, name))
        for name in ("tb", "tc", "pc")
        if name in request.inputs
    }
    return data.with_properties(**given) if given else data


def estimator_for(method: Method, sample: Sample) -> Estimator:
    return lambda parameters, inputs: CurveBatch(
        run(method, Request(sample.structures, parameters, inputs, {}, sample.threads)),
        sample.threads,
    )


def _from_family(family: Family, request: Request) -> CurveData:
    tb, anchored = family.boiling.values, ~request.lacks("anchor_temperature")
    unsolved = np.zeros(len(request), bool)
    if anchored.any():
        t, p = request.given("anchor_temperature"), request.given("anchor_pressure")
        solved = anchoring.boiling_point_through(family.at, t, p, request.threads)
        unsolved = anchored & np.isnan(solved)
        # Where no boiling point will do, any will serve to bring out a better reason.
        tb = np.where(anchored, np.where(unsolved, t, solved), tb)

    data = family.at(tb).refuse(family.boiling.reason)
    data = data.replace(caution=data.caution.otherwise(family.boiling.caution))
    if not family.passes_through_tb:
        return data
    return data.with_properties(tb=Property.estimated(tb)).refuse(
        Notes.where(unsolved, "no boiling point takes the curve through the anchor")
    )
