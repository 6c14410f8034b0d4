"""This project's message-passing network. docs/network.md is its model card."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vapora._base.arrays import Bools, Floats
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE, GAS_CONSTANT
from vapora._chem.structures import Screening
from vapora._curves.data import HAGGENMACHER, CurveData
from vapora._curves.properties import Properties, Property
from vapora._methods.forms import curve_data
from vapora._methods.method import BoilingPoints, Family, Method, Request
from vapora._methods.regression import Refit
from vapora._parameters import network_outputs
from vapora._parameters.network import Network
from vapora._parameters.network_outputs import TYPICAL_TB, Liquid
from vapora._parameters.parameters import Parameters
from vapora._parameters.stored import shipped

# As parameter sets store and list them, for good.
TILT_CONSTANTS, MOST_SPREAD = ("lean", "most_lean", "lean_power", "lean_doubt"), "most_doubt"
_HIGHEST = 1.5  # Times Tb, for a network that knows no critical point.
_HIGHEST_MELTING = 0.98  # Times Tc.


@dataclass(frozen=True)
class Estimate:
    """The mean of the members. A network of an earlier release gives the liquid alone."""

    request: Request
    screening: Screening
    liquid: Liquid
    ensemble_spread: Floats  # Of ln Tb.
    fusion: Properties | None  # Tm and the enthalpy of fusion.

    @classmethod
    def of(cls, request: Request, screening: Screening | None = None) -> "Estimate":
        """A `screening` that the caller has made has the network as its first model."""
        network, k = network_of(request.parameters), request.parameters.constants
        screening = screening or request.screen(network.model)
        outputs, atoms = network.named(screening.outputs[0].values), screening.atoms
        each = network_outputs.liquid(outputs, atoms, k)
        liquid = Liquid(*map(_mean, each))
        if "tm" not in outputs:
            return cls(request, screening, liquid, each.log_tb.std(axis=0), None)

        tm, entropy = map(_mean, network_outputs.fusion(outputs, atoms))
        tb_spread, tm_spread = map(_mean, network_outputs.spreads(outputs))
        fusion = Properties(
            tm=Property.estimated(tm, np.hypot(k["tm_error"], k["tm_error_growth"] * tm_spread)),
            hfus=Property.estimated(GAS_CONSTANT * entropy * tm, k["hfus_error"]),
        )
        return cls(request, screening, liquid, tb_spread, fusion)

    def family(self) -> Family:
        blank, own_tb = Notes.blank(len(self.request)), np.exp(self.liquid.log_tb)
        return Family(
            BoilingPoints(self.request.fill("tb", own_tb), blank, blank),
            lambda tb: self._curves(tb, self._tilted(tb)),
        )

    def _tilted(self, tb: Floats) -> Floats:
        """B for a measured boiling point.

        Where it differs from the network's own, either may be wrong. The curve passes through it,
        and tilts back towards the network's curve as it leaves it: more where the ensemble agrees,
        and for a high boiler, whose tabulated Tb is often extrapolated. A point far from one
        atmosphere was measured where it is stated, and tilts nothing.
        """
        own, k = self.liquid, self.request.parameters.constants
        gain, most, tb_power, spread_scale = (k[name] for name in TILT_CONSTANTS)
        if not {"tb", "anchor_pressure"} & set(self.request.inputs):
            return np.asarray(own.b)
        distance = np.log(self.request.fill("anchor_pressure", ATMOSPHERE) / ATMOSPHERE)
        own_tb = np.exp(own.log_tb)
        tb_uncertainty = (
            np.minimum(own_tb / TYPICAL_TB, 1.5) ** tb_power
            * np.exp(-(distance**2))
            / (1 + (self.ensemble_spread / spread_scale) ** 2)
        )
        surprise = tb_uncertainty * np.log(tb / own_tb)
        tilt = most * np.tanh(gain * surprise / most)
        return np.asarray(own.b + (own.b + own.d * (1 - own.c)) * np.expm1(-tilt))

    def _curves(self, tb: Floats, b: Floats) -> CurveData:
        own = self.liquid
        parameters = {"tb": tb, "B": b, "D": own.d, "C": own.c * tb}
        if self.fusion is None:
            data = curve_data(
                "moller", self.screening, parameters, t_branch=tb, validated=(0, _HIGHEST * tb)
            )
            data = data.replace(t_max=self.request.given("tc"))
        else:
            data = self._to_critical_point(parameters, self.fusion)
        far = Notes.where(
            np.abs(np.log(tb) - own.log_tb) > 0.2,
            "the measurement is far from the estimate; check it and its unit",
        )
        return data.replace(
            caution=far.otherwise(self._caution()), ensemble_spread=self.ensemble_spread
        )

    def _to_critical_point(self, parameters: dict[str, Floats], fusion: Properties) -> CurveData:
        """Tc moves with Tb, and Pc stays."""
        request, own, tb = self.request, self.liquid, parameters["tb"]
        k = request.parameters.constants
        spread = np.where(np.isnan(request.measured_point()[0]), self.ensemble_spread, 0)
        tc_error = np.hypot(k["tc_error"], k["tc_error_growth"] * spread)
        tc = Property.given(request.given("tc")).otherwise(
            Property.estimated(tb * own.xc, tc_error)
        )
        pc = request.fill("pc", ATMOSPHERE * np.exp(own.critical_log_atmospheres()))
        ending = critical_term(parameters, np.asarray(tc.values), pc, may_move=request.lacks("pc"))
        data = curve_data(
            "moller-critical",
            self.screening,
            {**parameters, "E": ending.e, "tc": tc.values},
            t_branch=tb,
            validated=(0, np.nan),
        )
        share = np.fmin(_HIGHEST_MELTING * np.asarray(tc.values) / fusion.tm.values, 1)
        tm, hfus = (
            dataclasses.replace(p, values=share * p.values) for p in (fusion.tm, fusion.hfus)
        )
        return (
            data.with_properties(tm=tm, hfus=hfus, tc=tc, pc=Property.estimated(ending.pc))
            .replace(t_max=tc.values, compressibility=HAGGENMACHER)
            .refuse(ending.reason)
        )

    def _caution(self) -> Notes:
        k, output = self.request.parameters.constants, self.screening.outputs[0]
        large = Notes.where(
            self.screening.atoms > k["most_atoms"],
            f"the network has seen few molecules of over {k['most_atoms']:.0f} heavy atoms",
        )
        polar = Notes.where(
            output.values[:, network_of(self.request.parameters).model.polar_column]
            > k["most_polar"],
            f"the network has seen few molecules with over {k['most_polar']:.0f} N and O atoms",
        )
        split = Notes.where(
            self.ensemble_spread > k[MOST_SPREAD], "the networks of the ensemble disagree"
        )
        return large.otherwise(polar).otherwise(output.caution).otherwise(split)


@dataclass(frozen=True)
class CriticalTerm:
    e: Floats
    pc: Floats
    reason: Notes


def terms_toward(parameters: Mapping[str, Floats], tc: Floats, pc: Floats) -> tuple[Floats, Floats]:
    """The E that takes a curve to (tc, pc), and the E with which its slope there is zero."""
    tb, b, d = (parameters[name] for name in ("tb", "B", "D"))
    plain = Liquid(np.log(tb), b, d, parameters["C"] / tb, 0.0, tc / tb)
    needed = np.log(pc / ATMOSPHERE) - plain.critical_log_atmospheres()
    return needed, -plain.slope(tc) * (1 - 1 / plain.xc) / 3


def critical_term(
    parameters: Mapping[str, Floats], tc: Floats, pc: Floats, may_move: Bools
) -> CriticalTerm:
    """Where the curve would flatten on its way to (tc, pc), Pc is raised if it may move."""
    needed, level = terms_toward(parameters, tc, pc)
    e = np.where(may_move, np.maximum(needed, level / 2), needed)
    reason = Notes.where(
        parameters["tb"] >= tc, "the boiling point must be below the critical temperature"
    )
    contradict = Notes.where((e <= level) | (e > 3), "tc and pc contradict the rest of the curve")
    return CriticalTerm(e, pc * np.exp(e - needed), reason.otherwise(contradict))


def _mean(by_member: Floats) -> Floats:
    return np.asarray(by_member[0] if len(by_member) == 1 else by_member.mean(axis=0))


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
    return Estimate.of(request).family()


METHOD = Method(
    name="gnn",
    scope="Organic liquids and solids of the elements that it was trained on",
    citation="This project's message-passing network; see docs/network.md",
    estimate=estimate,
    published=published,
    inputs=("tb", "tc", "pc"),
    refit=Refit(uses_tb=True),
)
