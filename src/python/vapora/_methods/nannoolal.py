"""Nannoolal, Rarey and Ramjugernath (2008).

    log10(P / atm) = (4.1012 + dB) (T/Tb - 1) / (T/Tb - 1/8),    dB = S - 0.176055

S is the sum of the dB column of nannoolal.tsv. The paper's extra term for monofunctional alcohols
is left out: it is garbled in print, no worked example uses it, and it misses the boiling point.
"""

from collections.abc import Mapping

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.measurements import Measurements
from vapora._methods import boiling_point
from vapora._methods.forms import LN10, LOG_ATMOSPHERE, through_boiling_point
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.regression import TYPICAL_REDUCED, CurvesFor, Refit, Regression
from vapora._parameters.parameters import Parameters

SLOPE = 4.1012 - 0.176055
_HIGHEST = 1.2  # The paper goes up to 0.8 Tc.


def published() -> Parameters:
    return boiling_point.published({"pole": 1 / 8})


def estimate(request: Request) -> CurvesByTb:
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["nannoolal"].model("dB")
    )
    b = LN10 * (SLOPE + screening.outputs[0].values[:, 0])
    pole = request.parameters.constants["pole"]
    return boiling.curves(
        lambda tb: through_boiling_point(screening, tb, b, pole * tb, 0.0, _HIGHEST)
    )


def _regressions(
    points: Measurements, parameters: Parameters, curves_of: CurvesFor
) -> list[Regression]:
    tb = boiling_point.of_compounds(points, parameters, curves_of)
    log_p, reduced = np.log(points.p) - LOG_ATMOSPHERE, points.t / tb[points.index]

    def terms(k: Mapping[str, float]) -> tuple[Floats, Floats]:
        basis = LN10 * (reduced - 1) / np.where(reduced > k["pole"], reduced - k["pole"], np.nan)
        return log_p - SLOPE * basis, basis[None]

    typical = LN10 * ((TYPICAL_REDUCED - 1) / (TYPICAL_REDUCED - 1 / 8))[None]
    return [
        Regression("nannoolal", ("dB",), points, terms, 0.15, typical, 0.05, {"pole": 0.02}),
        boiling_point.regression(points, tb),
    ]


METHOD = Method(
    name="nannoolal",
    scope="Organic liquids of C, H, N, O, S, halogens, P, Si, B, Al, Ge, Sn, As and Se",
    citation="Nannoolal, Rarey and Ramjugernath (2008), Fluid Phase Equilibria 269, 117",
    estimate=estimate,
    published=published,
    inputs=("tb",),
    refit=Refit(_regressions, uses_tb=True),
    columns=("dB",),
)
