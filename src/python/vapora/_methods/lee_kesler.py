"""Lee and Kesler (1975): ln Pr = f0 + omega f1, each f being A + B / Tr + C ln Tr + D Tr^6."""

import numpy as np

from vapora._base.arrays import Floats
from vapora._curves.data import CurveData
from vapora._methods import boiling_point, critical_point
from vapora._methods.method import Method

_F0 = (5.92714, -6.09648, -1.28862, 0.169347)
_F1 = (15.2518, -15.6875, -13.4721, 0.43577)


def acentric_factor(point: critical_point.CriticalPoints) -> Floats:
    """The given one, or else the one that takes the curve through the boiling point."""
    tr = point.boiling_tr
    f0, f1 = (a + b / tr + c * np.log(tr) + d * tr**6 for a, b, c, d in (_F0, _F1))
    return point.omega_or((point.boiling_log_pr - f0) / f1)


def _curves(point: critical_point.CriticalPoints) -> CurveData:
    omega = acentric_factor(point)
    coefficients = (f0 + omega * f1 for f0, f1 in zip(_F0, _F1, strict=True))
    return point.curves("riedel", dict(zip("ABCD", coefficients, strict=True)))


METHOD = Method(
    name="lee-kesler",
    scope="Liquids up to the critical point; best for those that are not polar",
    citation="Lee and Kesler (1975), AIChE Journal 21, 510",
    estimate=lambda request: critical_point.family(request, _curves),
    published=boiling_point.published,
    inputs=("tb", "tc", "pc", "omega"),
    columns=("Tc", "Pc"),
)
