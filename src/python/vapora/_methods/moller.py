"""Moller (2007), equations 4-3 to 4-7.

    ln(P / atm) = B' (T - Tb) / (T - C) + D' ln(T / Tb),    C / K = -2.65 + (Tb / K)^1.485 / 135

B' and D' are the sums of the two columns of moller.tsv.
"""

from vapora._curve_data import CurveData, columns
from vapora._methods import boiling_point
from vapora._methods.method import Method, Parameters, Request
from vapora._methods.tables import load_table
from vapora._notes import Notes
from vapora._units import GAS_CONSTANT

# The curve knows no critical point, which lies near 1.5 Tb, and falls short as it gets close.
_HIGHEST_REDUCED_TEMPERATURE = 1.4
_LOWEST_PRESSURE = 1e-3
# Trouton's rule gives 88 J/(mol K); acids that pair up in the vapour and large polyols mark the ends.
_PLAUSIBLE_ENTROPY = (70.0, 170.0)


def published() -> Parameters:
    return Parameters(
        {
            "moller": load_table("moller", "Moller's method"),
            "nannoolal": boiling_point.nannoolal_table(),
        },
        {"c_base": -2.65, "c_exponent": 1.485, "c_divisor": 135.0, **boiling_point.CONSTANTS},
    )


def estimate(request: Request) -> CurveData:
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["moller"].model()
    )
    groups, tb, k = screening.outputs[0], boiling.values, request.parameters.constants
    b, d = groups.values.T
    c = k["c_base"] + tb ** k["c_exponent"] / k["c_divisor"]

    entropy = GAS_CONSTANT * (b * tb / (tb - c) + d)
    implausible = (entropy < _PLAUSIBLE_ENTROPY[0]) | (entropy > _PLAUSIBLE_ENTROPY[1])
    size = len(request)
    return CurveData(
        "moller",
        columns(size, tb, b, d, c),
        method=Notes.everywhere(size, "moller"),
        reason=groups.reason.otherwise(boiling.reason),
        caution=Notes.where(implausible, "the groups add up to an implausible slope")
        .otherwise(groups.caution)
        .otherwise(boiling.caution),
        usual=tb,
        tb=tb,
        molar_mass=screening.molar_mass,
        validated=columns(
            size, 0, _HIGHEST_REDUCED_TEMPERATURE * tb, _LOWEST_PRESSURE, float("inf")
        ),
    )


METHOD = Method(
    name="moller",
    scope="Organic liquids of C, H, N, O, S, halogens, P, Si, B, Ge, Sn, As and Se",
    citation="Moller (2007), M.Sc. thesis, University of KwaZulu-Natal",
    estimate=estimate,
    published=published,
    inputs=("tb",),
)
