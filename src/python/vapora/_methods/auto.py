"""The most accurate estimate for each compound: the network, with a share of Moller's method.

Moller's slope is blended in wherever his method has no doubts of its own. Where the network
refuses a compound, his method answers alone.
"""

import numpy as np

from vapora._arrays import Floats
from vapora._curve_data import CurveData
from vapora._methods import boiling_point, gnn, moller
from vapora._methods.method import BoilingPoints, Family, Method, Parameters, Request
from vapora._methods.network import POLE
from vapora._notes import Notes

_MATCHED = (0.6, 1.2)  # Moller's curve is brought into the network's form at these T / Tb.


def published() -> Parameters:
    network, groups = gnn.published(), moller.published()
    return Parameters(groups.tables, {**network.constants, **groups.constants}, network.network)


def _in_network_form(data: CurveData) -> tuple[Floats, Floats]:
    tb, b, d, c = data.parameters.T
    log_p = np.array([b * (x - 1) / (x - c / tb) + d * np.log(x) for x in _MATCHED])
    (b0, b1), (d0, d1) = np.linalg.inv([[(x - 1) / (x - POLE), np.log(x)] for x in _MATCHED])
    return b0 * log_p[0] + b1 * log_p[1], d0 * log_p[0] + d1 * log_p[1]


def estimate(request: Request) -> Family:
    k = request.parameters.constants
    models = gnn.network_of(request.parameters).model, request.parameters.tables["moller"].model()
    screening, boiling = boiling_point.screen_with_tb(request, *models)
    network = gnn.Estimate.of(screening, k)
    groups = screening.from_output(1)
    falls_back = (
        screening.outputs[0].reason.present
        & ~groups.outputs[0].reason.present
        & ~boiling.reason.present
    )
    is_measured = ~request.lacks("tb") | ~request.lacks("anchor_temperature")

    def at(tb: Floats) -> CurveData:
        by_groups = moller.curves(groups, tb, k)
        blends = is_measured & ~by_groups.reason.present & ~by_groups.caution.present
        b, d = (
            np.where(blends, own + k["moller_share"] * (other - own), own)
            for own, other in zip(
                network.coefficients_at(tb, k), _in_network_form(by_groups), strict=True
            )
        )
        data = network.curves(tb, b, d)
        names = Notes(
            np.where(falls_back, 3, 1 + blends).astype(np.int32),
            ("", "gnn", "gnn+moller", "moller"),
        )
        fallback = by_groups.add_caution(Notes.everywhere(len(tb), "outside the network's scope"))
        return data.choose(
            falls_back, fallback.replace(doubt=np.full(len(tb), k["most_doubt"]))
        ).replace(method=names)

    tb = np.where(falls_back, boiling.values, request.fill("tb", network.tb))
    return Family(BoilingPoints(tb, Notes.blank(len(tb)), Notes.blank(len(tb))), at)


METHOD = Method(
    name="auto",
    scope="Whatever gnn or moller covers; it may improve between releases",
    citation="The network, blended with Moller (2007)",
    estimate=estimate,
    published=published,
    inputs=("tb",),
)
