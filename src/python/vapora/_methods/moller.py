"""Moller (2007), equations 4-3 to 4-7.

    ln(P / atm) = B' (T - Tb) / (T - C) + D' ln(T / Tb),    C / K = -2.65 + (Tb / K)^1.485 / 135

B' and D' are the sums of the two columns of moller.tsv.
"""

from collections.abc import Mapping

from vapora._arrays import Floats
from vapora._curve_data import CurveData
from vapora._methods import boiling_point
from vapora._methods.forms import through_boiling_point
from vapora._methods.method import Family, Method, Parameters, Request
from vapora._methods.tables import load_table
from vapora._structures import Screening

# The curve knows no critical point, which lies near 1.5 Tb, and falls short as it gets close.
_HIGHEST = 1.4


def published() -> Parameters:
    constants = {"c_base": -2.65, "c_exponent": 1.485, "c_divisor": 135.0}
    return boiling_point.published(constants, moller=load_table("moller", "Moller's method"))


def pole(tb: Floats, k: Mapping[str, float]) -> Floats:
    return k["c_base"] + tb ** k["c_exponent"] / k["c_divisor"]


def curves(screening: Screening, tb: Floats, k: Mapping[str, float]) -> CurveData:
    b, d = screening.outputs[0].values.T
    return through_boiling_point(screening, tb, b, pole(tb, k), d, _HIGHEST)


def estimate(request: Request) -> Family:
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["moller"].model()
    )
    return Family(boiling, lambda tb: curves(screening, tb, request.parameters.constants))


METHOD = Method(
    name="moller",
    scope="Organic liquids of C, H, N, O, S, halogens, P, Si, B, Ge, Sn, As and Se",
    citation="Moller (2007), M.Sc. thesis, University of KwaZulu-Natal",
    estimate=estimate,
    published=published,
    inputs=("tb",),
)
