"""Ambrose and Walton (1989): ln Pr = f0 + omega f1 + omega^2 f2, each f a Wagner (2.5, 5) curve."""

import numpy as np

from vapora._base.arrays import Floats
from vapora._curves.data import CurveData
from vapora._methods import boiling_point, critical_point
from vapora._methods.method import Method

_F = (
    (-5.97616, 1.29874, -0.60394, -1.06841),
    (-5.03365, 1.11505, -5.41217, -7.46628),
    (-0.64771, 2.41539, -4.26979, 3.25259),
)


def acentric_factor(point: critical_point.CriticalPoints) -> Floats:
    """The given one, or else the one that takes the curve through the boiling point."""
    tau = 1 - point.boiling_tr
    f0, f1, f2 = (
        (a * tau + b * tau**1.5 + c * tau**2.5 + d * tau**5) / (1 - tau) for a, b, c, d in _F
    )
    rest = point.boiling_log_pr - f0
    return point.omega_or(2 * rest / (f1 - np.sqrt(f1**2 + 4 * f2 * rest)))


def _curves(point: critical_point.CriticalPoints) -> CurveData:
    omega = acentric_factor(point)
    coefficients = (f0 + omega * (f1 + omega * f2) for f0, f1, f2 in zip(*_F, strict=True))
    return point.curves("wagner-2.5-5", dict(zip("ABCD", coefficients, strict=True)))


METHOD = Method(
    name="ambrose-walton",
    scope="Liquids up to the critical point; best for those that are not polar",
    citation="Ambrose and Walton (1989), Pure and Applied Chemistry 61, 1395",
    estimate=lambda request: critical_point.family(request, _curves),
    published=boiling_point.published,
    inputs=("tb", "tc", "pc", "omega"),
    columns=("Tc", "Pc"),
)
