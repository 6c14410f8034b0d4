"""What all methods have in common: their curves pass through what was measured."""

import numpy as np

from vapora import _anchoring
from vapora._curve_data import CurveData
from vapora._methods.calibration import spread_of
from vapora._methods.method import Family, Method, Request
from vapora._notes import Notes


def run(method: Method, request: Request) -> CurveData:
    result = method.estimate(request)
    t, p = request.measured_point()
    if isinstance(result, Family):
        data = _from_family(result, request)
        if not result.passes_through_tb:
            data = _anchoring.pin(data, t, p, request.threads).replace(tb=request.given("tb"))
    else:
        data = _anchoring.pin(result, t, p, request.threads)

    calibration = method.name + " refit" * (request.parameters.is_refit and method.name != "gnn")
    return data.replace(
        method=data.method.otherwise(Notes.everywhere(len(data), method.name)),
        spread=spread_of(data, calibration, p),
    )


def _from_family(family: Family, request: Request) -> CurveData:
    tb, anchored = family.boiling.values, ~request.lacks("anchor_temperature")
    unsolved = np.zeros(len(request), bool)
    if anchored.any():
        t, p = request.given("anchor_temperature"), request.given("anchor_pressure")
        solved = _anchoring.boiling_point_through(family.at, t, p, request.threads)
        unsolved = anchored & np.isnan(solved)
        # Where no boiling point will do, any will serve to bring out a better reason.
        tb = np.where(anchored, np.where(unsolved, t, solved), tb)

    data = family.at(tb).refuse(family.boiling.reason)
    data = data.replace(caution=data.caution.otherwise(family.boiling.caution))
    if not family.passes_through_tb:
        return data
    return data.replace(tb=tb).refuse(
        Notes.where(unsolved, "no boiling point takes the curve through the anchor")
    )
