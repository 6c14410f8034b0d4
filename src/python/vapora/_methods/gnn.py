"""This project's message-passing network. docs/network.md is its model card.

src/cpp/network/estimates.cpp turns its outputs into curves.
"""

import functools

from vapora import _core
from vapora._base.flags import Flag
from vapora._chem.structures import Screening
from vapora._curves.data import CurveData
from vapora._curves.words import wording
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.regression import Refit
from vapora._parameters.network import Network
from vapora._parameters.parameters import Parameters
from vapora._parameters.stored import shipped

MOST_SPREAD = "most_doubt"  # As parameter sets store and list it, for good.


@functools.lru_cache(maxsize=8)
def _wording(most_atoms: float, most_polar: float) -> _core.Wording:
    few = "the network has seen few molecules"
    return wording(
        {
            Flag.LARGE: f"{few} of over {most_atoms:.0f} heavy atoms",
            Flag.POLAR: f"{few} with over {most_polar:.0f} N and O atoms",
            Flag.ENSEMBLE_DISAGREES: "the networks of the ensemble disagree",
            Flag.FAR_FROM_ESTIMATE: (
                "the measurement is far from the estimate; check it and its unit"
            ),
            Flag.INVALID_INPUT: "the boiling point must be below the critical temperature",
            Flag.CONFLICT: "tc and pc contradict the rest of the curve",
        }
    )


def network_of(parameters: Parameters) -> Network:
    if parameters.network is None:
        raise ValueError("the parameter set has no network")
    return parameters.network


@functools.cache
def published() -> Parameters:
    stored = shipped("gnn")
    if stored is None:
        raise FileNotFoundError("this installation of vapora lacks the network's weights")
    return stored.numbers


def estimate(request: Request, screening: Screening | None = None) -> CurvesByTb:
    """A `screening` that the caller has made has the network as its last model."""
    parameters, threads = request.parameters, request.threads
    model, k = network_of(parameters).model, parameters.constants
    screening = screening or request.screen(model)
    sentences = _wording(k["most_atoms"], k["most_polar"])
    own = _core.Estimates(model, parameters.network_constants, sentences, screening.core, threads)
    return CurvesByTb(
        request.fill("tb", own.boiling_points()),
        lambda tb: CurveData(own.curves(tb, request.inputs, threads)),
    )


METHOD = Method(
    name="gnn",
    scope="Organic liquids and solids of the elements that it was trained on",
    citation="This project's message-passing network; see docs/network.md",
    estimate=estimate,
    published=published,
    inputs=("tb", "tc", "pc"),
    refit=Refit(uses_tb=True),
)
