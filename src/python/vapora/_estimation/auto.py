"""The most accurate estimate for each compound.

That is the network's, with or without a measured point; blending in a group method does not
validate better. Where the network refuses an element, Moller's method answers if it can.
"""

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.notes import Notes
from vapora._curves.data import CurveData
from vapora._methods import gnn, moller
from vapora._methods.method import Family, Method, Request
from vapora._parameters.parameters import Parameters

# With `auto`, parameters="refit" means this method's refit.
REFITTED = moller.METHOD


def published() -> Parameters:
    network, groups = gnn.published(), moller.published()
    return Parameters(groups.tables, {**network.constants, **groups.constants}, network.network)


def estimate(request: Request) -> Family:
    own = gnn.Estimate.of(request)
    network = own.family()
    rows = np.flatnonzero(own.screening.outputs[0].reason.present & ~own.screening.reason.present)
    groups = moller.estimate(request.take(rows))

    def at(tb: Floats) -> CurveData:
        fallback = groups.at(tb[rows]).refuse(groups.boiling.reason)
        fallback = fallback.replace(
            t_max=request.given("tc")[rows],
            method=Notes.everywhere(len(rows), moller.METHOD.name),
            caution=Notes.everywhere(len(rows), "outside the network's scope").plus(
                fallback.caution
            ),
            ensemble_spread=request.parameters.constants["most_doubt"],
        )
        answered = np.flatnonzero(~fallback.reason.present)
        data = network.at(tb).replace(method=Notes.everywhere(len(tb), gnn.METHOD.name))
        return data.put(rows[answered], fallback.take(answered))

    network.boiling.values[rows] = groups.boiling.values
    return Family(network.boiling, at)


METHOD = Method(
    name="auto",
    scope="Whatever gnn or moller covers; it may improve between releases",
    citation="The network, or else Moller (2007)",
    estimate=estimate,
    published=published,
    inputs=gnn.METHOD.inputs,
)
