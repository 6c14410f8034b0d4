"""Riedel (1954), as in Appendix C of Moller (2007).

    ln Pr = Q (-35 + 36 / Tr + 42 ln Tr - Tr^6) + alpha ln Tr,    Q = 0.0838 (3.758 - alpha)

alpha is what takes the curve through the boiling point. The thesis's eq. C-3 for it is misprinted.
"""

import numpy as np

from vapora._curves.data import CurveData
from vapora._methods import boiling_point, critical_point
from vapora._methods.method import Method


def _curves(point: critical_point.CriticalPoints) -> CurveData:
    tr = point.boiling_tr
    psi = 0.0838 * (-35 + 36 / tr + 42 * np.log(tr) - tr**6)
    alpha = (3.758 * psi - point.boiling_log_pr) / (psi - np.log(tr))
    q = 0.0838 * (3.758 - alpha)
    return point.curves("riedel", {"A": -35 * q, "B": 36 * q, "C": 42 * q + alpha, "D": -q})


METHOD = Method(
    name="riedel",
    scope="Liquids up to the critical point; best for those that are not polar",
    citation="Riedel (1954), Chemie Ingenieur Technik 26, 83",
    estimate=lambda request: critical_point.family(request, _curves),
    published=boiling_point.published,
    inputs=("tb", "tc", "pc"),
    columns=("Tc", "Pc"),
)
