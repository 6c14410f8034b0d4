"""The modified Grain method (Lyman, 1985), and with `form="watson"` Moller's (2007) eq. 2-38.

    ln(P / atm) = S / 0.97 (1 - (3 - 2x)^m / x - 2 m (3 - 2x)^(m - 1) ln x),    x = T / Tb

Grain has S = K_F ln(82.057 Tb) and m = 0.4133 - 0.2575 x; Watson has S = K_F (8.75 / R + ln Tb)
and m = 0.19. Fishtine's K_F is the input `kf`, or else comes from grain_watson.tsv.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import Floats
from vapora._curves.data import CurveData
from vapora._methods import boiling_point
from vapora._methods.forms import curve_data, organic_only
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

_TITLE = "The Grain-Watson method"
# The constant in S, then the two of m. The thesis misprints R, which is 1.987 cal/(mol K).
_FORMS = {"grain": (math.log(82.057), 0.4133, -0.2575), "watson": (8.75 / 1.987, 0.19, 0.0)}


def published() -> Parameters:
    return boiling_point.published(grain_watson=load_table("grain_watson", _TITLE))


def estimate(request: Request) -> CurvesByTb:
    constant, m0, m1 = _FORMS[request.choice("form", *_FORMS)]
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["grain_watson"].model()
    )
    kf = request.fill("kf", screening.outputs[0].values[:, 0])

    def at(tb: Floats) -> CurveData:
        entropy = kf * (constant + np.log(tb)) / 0.97
        parameters: dict[str, ArrayLike] = {"tb": tb, "entropy": entropy, "m0": m0, "m1": m1}
        data = curve_data("watson", screening, parameters, t_branch=tb, validated=(0, tb))
        return organic_only(data, screening, _TITLE)

    return boiling.curves(at)


METHOD = Method(
    name="grain-watson",
    scope="Organic liquids below their boiling point",
    citation="Lyman (1985), in Environmental Exposure from Chemicals, vol. 1, ch. 2",
    estimate=estimate,
    published=published,
    inputs=("tb", "kf"),
    options=("form",),
)
