"""The saturation pressure of the Soave-Redlich-Kwong equation: Moller (2007), section 2.2.3.1.

`alpha` picks the alpha function. "soave" follows from omega. "mathias-copeman" needs a compound's
`c1`, and takes `c2` and `c3`. "twu" takes a compound's `L`, `M` and `N`, and otherwise follows
from omega, by Twu, Coon and Cunningham (1995).
"""

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE
from vapora._curves.anchoring import log_miss, solve
from vapora._curves.data import CurveData
from vapora._methods import ambrose_walton, boiling_point, critical_point
from vapora._methods.critical_point import CriticalPoints
from vapora._methods.method import CurvesByTb, Method, Request

_OWN_INPUTS = {"soave": (), "mathias-copeman": ("c1", "c2", "c3"), "twu": ("L", "M", "N")}
# L, M and N at omega 0, and at omega 1.
_TWU_FLUIDS = {
    "L0": 0.141599,
    "M0": 0.919422,
    "N0": 2.496441,
    "L1": 0.500315,
    "M1": 0.799457,
    "N1": 3.291790,
}


def _soave(point: CriticalPoints, omega: Floats) -> CurveData:
    m = 0.480 + omega * (1.574 - 0.176 * omega)  # Soave's own 0.176; the thesis prints 0.175.
    return point.curves("srk-mathias-copeman", {"c1": m, "c2": 0, "c3": 0})


def _twu(point: CriticalPoints, omega: Floats) -> CurveData:
    return point.curves("srk-twu", {"omega": omega, **_TWU_FLUIDS})


def _from_omega(request: Request, alpha: str) -> CurvesByTb:
    with_omega = _twu if alpha == "twu" else _soave

    def curves(point: CriticalPoints) -> CurveData:
        start = np.where(np.isnan(point.omega), ambrose_walton.acentric_factor(point), np.nan)
        atmosphere = np.full(len(request), ATMOSPHERE)
        slope = -5.5 * (1 / point.boiling_tr - 1)
        fitted = solve(
            lambda omega: log_miss(with_omega(point, omega), point.tb, atmosphere, request.threads),
            start,
            slope,
        )
        omega = point.omega_or(fitted)
        return with_omega(point, omega).refuse(
            Notes.where(
                np.isnan(omega) & ~np.isnan(point.tb),
                "no acentric factor takes the SRK curve through the boiling point",
                Flag.NO_CURVE,
            )
        )

    return critical_point.family(request, curves)


def _from_own_constants(request: Request, alpha: str) -> CurvesByTb:
    needed = ("c1",) if alpha == "mathias-copeman" else ("L", "M", "N")
    if "omega" in request.inputs or not all(name in request.inputs for name in needed):
        raise ValueError(
            f"method srk with alpha={alpha!r} needs {', '.join(needed)} here, and then cannot "
            "use omega"
        )

    def curves(point: CriticalPoints) -> CurveData:
        if alpha == "twu":
            fluids = {name + fluid: request.given(name) for name in needed for fluid in "01"}
            data = point.curves("srk-twu", {"omega": 0, **fluids})
        else:
            higher = {name: request.fill(name, 0) for name in ("c2", "c3")}
            data = point.curves("srk-mathias-copeman", {"c1": request.given("c1"), **higher})
        for name in needed:
            data = data.refuse(
                Notes.where(request.lacks(name), f"method srk needs {name}", Flag.INVALID_INPUT)
            )
        return data

    return critical_point.family(request, curves, needs_omega=False)


def estimate(request: Request) -> CurvesByTb:
    alpha = request.choice("alpha", *_OWN_INPUTS)
    for other, names in _OWN_INPUTS.items():
        if other != alpha and any(name in request.inputs for name in names):
            raise ValueError(f"method srk can use {', '.join(names)} only with alpha={other!r}")
    own = alpha == "mathias-copeman" or any(name in request.inputs for name in _OWN_INPUTS[alpha])
    return _from_own_constants(request, alpha) if own else _from_omega(request, alpha)


METHOD = Method(
    name="srk",
    scope="Liquids up to the critical point; polar ones need an alpha function of their own",
    citation="Soave (1972), Chemical Engineering Science 27, 1197",
    estimate=estimate,
    published=boiling_point.published,
    inputs=("tb", "tc", "pc", "omega", "c1", "c2", "c3", "L", "M", "N"),
    options=("alpha",),
    columns=("Tc", "Pc"),
)
