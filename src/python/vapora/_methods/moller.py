"""Moller (2007), equations 4-3 to 4-7.

    ln(P / atm) = B' (T - Tb) / (T - C) + D' ln(T / Tb),    C / K = -2.65 + (Tb / K)^1.485 / 135

B' and D' are the sums of the two columns of moller.tsv.
"""

import functools
from collections.abc import Mapping

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.measurements import Measurements
from vapora._chem.structures import Screening
from vapora._curves.data import CurveData
from vapora._methods import boiling_point
from vapora._methods.forms import LOG_ATMOSPHERE, through_boiling_point
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.regression import TYPICAL_REDUCED, CurvesFor, Refit, Regression
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

# The curve knows no critical point, which lies near 1.5 Tb, and falls short as it gets close.
_HIGHEST = 1.4


@functools.cache
def published() -> Parameters:
    constants = {"c_base": -2.65, "c_exponent": 1.485, "c_divisor": 135.0}
    return boiling_point.published(constants, moller=load_table("moller", "Moller's method"))


def pole(tb: Floats, k: Mapping[str, float]) -> Floats:
    return k["c_base"] + tb ** k["c_exponent"] / k["c_divisor"]


def curves(screening: Screening, tb: Floats, k: Mapping[str, float]) -> CurveData:
    b, d = screening.outputs[0].values.T
    return through_boiling_point(screening, tb, b, pole(tb, k), d, _HIGHEST)


def estimate(request: Request) -> CurvesByTb:
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["moller"].model()
    )
    return boiling.curves(lambda tb: curves(screening, tb, request.parameters.constants))


def _regressions(
    points: Measurements, parameters: Parameters, curves_of: CurvesFor
) -> list[Regression]:
    tb = boiling_point.of_compounds(points, parameters, curves_of)
    target = np.log(points.p) - LOG_ATMOSPHERE
    rise, log_ratio = points.t - tb[points.index], np.log(points.t / tb[points.index])

    def terms(k: Mapping[str, float]) -> tuple[Floats, Floats]:
        above_pole = points.t - pole(tb, k)[points.index]
        return target, np.array([rise / np.where(above_pole > 0, above_pole, np.nan), log_ratio])

    typical = np.array([(TYPICAL_REDUCED - 1) / (TYPICAL_REDUCED - 0.13), np.log(TYPICAL_REDUCED)])
    constants = {"c_base": 5.0, "c_exponent": 0.02, "c_divisor": 20.0}
    return [
        Regression("moller", ("B", "D"), points, terms, 0.15, typical, 0.05, constants),
        boiling_point.regression(points, tb),
    ]


METHOD = Method(
    name="moller",
    scope="Organic liquids of C, H, N, O, S, halogens, P, Si, B, Ge, Sn, As and Se",
    citation="Moller (2007), M.Sc. thesis, University of KwaZulu-Natal",
    estimate=estimate,
    published=published,
    inputs=("tb",),
    refit=Refit(_regressions, uses_tb=True, also_extends=(boiling_point.TABLE,)),
)
