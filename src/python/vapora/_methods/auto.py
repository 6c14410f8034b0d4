"""The most accurate estimate for each compound.

That is the network's, with or without a measured point; blending in a group method does not
validate better. Where the network refuses an element, Moller's method answers if it can.
"""

import numpy as np

from vapora._arrays import Floats
from vapora._curve_data import CurveData
from vapora._methods import gnn, moller
from vapora._methods.method import Family, Method, Parameters, Request
from vapora._notes import Notes


def published() -> Parameters:
    network, groups = gnn.published(), moller.published()
    return Parameters(groups.tables, {**network.constants, **groups.constants}, network.network)


def estimate(request: Request) -> Family:
    own = gnn.Estimate.of(request)
    network = own.family(request)
    rows = np.flatnonzero(own.screening.outputs[0].reason.present & ~own.screening.reason.present)
    groups = moller.estimate(request.take(rows))

    def at(tb: Floats) -> CurveData:
        fallback = groups.at(tb[rows]).refuse(groups.boiling.reason)
        fallback = fallback.replace(
            method=Notes.everywhere(len(rows), "moller"),
            caution=Notes.everywhere(len(rows), "outside the network's scope").plus(
                fallback.caution
            ),
            doubt=np.full(len(rows), request.parameters.constants["most_doubt"]),
        )
        answered = np.flatnonzero(~fallback.reason.present)
        data = network.at(tb).replace(method=Notes.everywhere(len(tb), "gnn"))
        return data.put(rows[answered], fallback.take(answered))

    network.boiling.values[rows] = groups.boiling.values
    return Family(network.boiling, at)


METHOD = Method(
    name="auto",
    scope="Whatever gnn or moller covers; it may improve between releases",
    citation="The network, or else Moller (2007)",
    estimate=estimate,
    published=published,
    inputs=("tb",),
)
