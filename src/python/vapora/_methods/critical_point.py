"""The critical point, where none is given: Nannoolal, Rarey and Ramjugernath (2007).

    Tc = Tb (0.6990 + 1 / (0.9889 + S^0.8607)),    Pc / kPa = M^-0.14041 / (0.00939 + S)^2

Each S is the sum of its own column of nannoolal.tsv. The methods of corresponding states start
from here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._base.arrays import Bools, Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem.structures import Screening
from vapora._curves.data import CurveData
from vapora._curves.properties import Property
from vapora._methods import boiling_point
from vapora._methods.forms import LOG_ATMOSPHERE, curve_data
from vapora._methods.method import BoilingPoints, CurvesByTb, Request


@dataclass(frozen=True)
class CriticalPoints:
    screening: Screening
    tb: Floats
    tc: Floats
    pc: Floats
    omega: Floats  # NaN where not given: the method then finds the one that fits tb.
    reason: Notes
    caution: Notes

    @property
    def boiling_tr(self) -> Floats:
        return self.tb / self.tc

    @property
    def boiling_log_pr(self) -> Floats:
        return LOG_ATMOSPHERE - np.log(self.pc)

    def omega_or(self, estimate: Floats) -> Floats:
        return np.where(np.isnan(self.omega), estimate, self.omega)

    def curves(
        self,
        equation: str,
        parameters: Mapping[str, ArrayLike],
        lowest_tr: float = 0.3,
        highest_tr: float = 1.0,
    ) -> CurveData:
        data = curve_data(
            equation,
            self.screening,
            {"tc": self.tc, "pc": self.pc, **parameters},
            t_branch=0.7 * self.tc,
            validated=(lowest_tr * self.tc, highest_tr * self.tc),
            own_groups=False,
        )
        data = data.replace(tc=Property.estimated(self.tc), pc=Property.estimated(self.pc))
        return data.replace(t_max=self.tc).refuse(self.reason).add_caution(self.caution)


def family(
    request: Request,
    curves_of: Callable[[CriticalPoints], CurveData],
    *models: _core.Model,
    needs_omega: bool = True,
) -> CurvesByTb:
    """The curves of a method that builds on the critical point."""
    boiling, points_at = estimate(request, *models, needs_omega=needs_omega)
    return boiling.curves(lambda tb: curves_of(points_at(tb)), passes_through_tb=False)


def estimate(
    request: Request, *models: _core.Model, needs_omega: bool = True
) -> tuple[BoilingPoints, Callable[[Floats], CriticalPoints]]:
    """The boiling points, and the critical points for any. The models' outputs come first."""
    no_tc, no_pc = request.lacks("tc"), request.lacks("pc")
    no_tb = request.lacks("tb") & request.lacks("anchor_temperature")
    # With Tc given, the estimated ratio Tb / Tc gives a boiling point that is sure to lie below it.
    tb_from_tc = no_tb & ~no_tc & request.lacks("omega") & needs_omega
    needs_ratio = no_tc | tb_from_tc

    table = request.parameters.tables["nannoolal"]
    estimates = (table.model("Tc", "Pc"),) if (needs_ratio | no_pc).any() else ()
    screening, boiling = boiling_point.screen_with_tb(
        request, *models, *estimates, skip=_core.Skip.never
    )
    ratio, pc, reason, caution = _estimate(
        screening, len(models) if estimates else None, needs_ratio, no_pc
    )
    pc = request.fill("pc", pc)

    def at(tb: Floats) -> CriticalPoints:
        tc = request.fill("tc", tb * ratio)
        wrong = Notes.where(
            tb >= tc, "the boiling point must be below the critical temperature", Flag.INVALID_INPUT
        )
        wrong = wrong.otherwise(
            Notes.where(
                (pc <= 101_325) & ~np.isnan(tb),
                "the critical pressure must be above 1 atm, in Pa",
                Flag.INVALID_INPUT,
            )
        )
        return CriticalPoints(
            screening, tb, tc, pc, request.given("omega"), reason.otherwise(wrong), caution
        )

    tb = np.where(
        no_tc | ~no_tb, boiling.values, np.where(tb_from_tc, request.given("tc") / ratio, np.nan)
    )
    return BoilingPoints(tb, boiling.reason.only(no_tc), boiling.caution.only(no_tc)), at


def volume_model(request: Request) -> _core.Model:
    return request.parameters.tables["nannoolal"].model("Vc")


def critical_volume(screening: Screening) -> Floats:
    """In m3/mol, from a screening whose first model is `volume_model`."""
    return 1e-6 * (screening.outputs[0].values[:, 0] * screening.atoms**0.2266 + 86.1539)


def _estimate(
    screening: Screening, place: int | None, needs_ratio: Bools, needs_pc: Bools
) -> tuple[Floats, Floats, Notes, Notes]:
    """Tc / Tb and Pc, with the remarks on those that are needed."""
    if place is None:
        unknown, blank = np.full(len(needs_pc), np.nan), Notes.blank(len(needs_pc))
        return unknown, unknown, blank, blank
    output = screening.outputs[place]
    for_tc, for_pc = output.values.T.copy()
    ratio = 0.6990 + 1 / (0.9889 + for_tc**0.8607)
    pc = 1000 * screening.molar_mass**-0.14041 / (0.00939 + for_pc) ** 2
    absurd = (needs_ratio & ~(ratio > 1.01)) | (needs_pc & ~((for_pc > -0.004) & (pc > 2e5)))
    reason = output.reason.otherwise(
        Notes.where(
            absurd, "Nannoolal's method gives no sensible critical point", Flag.OUT_OF_SCOPE
        )
    )
    needed = (needs_ratio | needs_pc) & ~screening.reason.present
    return (
        ratio,
        pc,
        reason.only(needed).map(lambda text: f"{text}; give tc, pc and omega or tb"),
        output.caution.only(needed),
    )
