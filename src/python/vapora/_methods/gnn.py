"""This project's message-passing network. docs/network.md is its model card."""

from dataclasses import dataclass

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE
from vapora._chem.structures import Screening
from vapora._curves.data import CurveData
from vapora._methods.forms import curve_data
from vapora._methods.method import BoilingPoints, Family, Method, Request
from vapora._methods.regression import Refit
from vapora._parameters.network import Network
from vapora._parameters.network_outputs import TYPICAL_TB, coefficients
from vapora._parameters.parameters import Parameters
from vapora._parameters.stored import shipped

_HIGHEST = 1.5  # Times Tb.


@dataclass(frozen=True)
class Estimate:
    """The ensemble's mean, with how much its members disagree about ln Tb."""

    screening: Screening
    tb: Floats
    b: Floats
    d: Floats
    c: Floats
    ensemble_spread: Floats
    caution: Notes

    @classmethod
    def of(cls, request: Request) -> "Estimate":
        network = network_of(request.parameters)
        screening = request.screen(network.model)
        k = request.parameters.constants
        output, atoms = screening.outputs[0], screening.atoms
        each = coefficients(network.named(output.values), atoms, k)
        log_tb, b, d, c = (column.mean(axis=0) for column in each)
        large = Notes.where(
            atoms > k["most_atoms"],
            f"the network has seen few molecules of over {k['most_atoms']:.0f} heavy atoms",
        )
        polar = Notes.where(
            output.values[:, network.model.polar_column] > k["most_polar"],
            f"the network has seen few molecules with over {k['most_polar']:.0f} N and O atoms",
        )
        spread = each.log_tb.std(axis=0)
        split = Notes.where(spread > k["most_doubt"], "the networks of the ensemble disagree")
        caution = large.otherwise(polar).otherwise(output.caution).otherwise(split)
        return cls(screening, np.exp(log_tb), b, d, c, spread, caution)

    def family(self, request: Request) -> Family:
        blank = Notes.blank(len(request))
        return Family(
            BoilingPoints(request.fill("tb", self.tb), blank, blank),
            lambda tb: self._curves(tb, self._b_at(tb, request)),
        )

    def _b_at(self, tb: Floats, request: Request) -> Floats:
        """B for a measured boiling point.

        Where it differs from the network's own, either may be wrong. The curve passes through it,
        and tilts back towards the network's curve as it leaves it: more where the ensemble agrees,
        and for a high boiler, whose tabulated Tb is often extrapolated. A point far from one
        atmosphere was measured where it is stated, and tilts nothing.
        """
        k = request.parameters.constants
        distance = np.log(request.fill("anchor_pressure", ATMOSPHERE) / ATMOSPHERE)
        tb_uncertainty = (
            np.minimum(self.tb / TYPICAL_TB, 1.5) ** k["lean_power"]
            * np.exp(-(distance**2))
            / (1 + (self.ensemble_spread / k["lean_doubt"]) ** 2)
        )
        surprise = tb_uncertainty * np.log(tb / self.tb)
        tilt = k["most_lean"] * np.tanh(k["lean"] * surprise / k["most_lean"])
        return np.asarray(self.b + (self.b + self.d * (1 - self.c)) * np.expm1(-tilt))

    def _curves(self, tb: Floats, b: Floats) -> CurveData:
        pole = self.c * tb
        data = curve_data(
            "moller",
            self.screening,
            {"tb": tb, "B": b, "D": self.d, "C": pole},
            t_branch=tb,
            validated=(0, _HIGHEST * tb),
        )
        far = Notes.where(
            np.abs(np.log(tb / self.tb)) > 0.2,
            "the measurement is far from the estimate; check it and its unit",
        )
        return data.replace(
            caution=far.otherwise(self.caution), ensemble_spread=self.ensemble_spread
        )


def network_of(parameters: Parameters) -> Network:
    if parameters.network is None:
        raise ValueError("the parameter set has no network")
    return parameters.network


def published() -> Parameters:
    stored = shipped("gnn")
    if stored is None:
        raise FileNotFoundError("this installation of vapora lacks the network's weights")
    return stored.numbers


def estimate(request: Request) -> Family:
    return Estimate.of(request).family(request)


METHOD = Method(
    name="gnn",
    scope="Organic liquids of the elements that it was trained on",
    citation="This project's message-passing network; see docs/network.md",
    estimate=estimate,
    published=published,
    inputs=("tb",),
    refit=Refit(uses_tb=True),
)
