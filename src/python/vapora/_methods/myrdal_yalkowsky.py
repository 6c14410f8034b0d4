"""Myrdal and Yalkowsky (1997), for the liquid.

    log10(P / atm) = -dS (Tb - T) / (19.1 T) + dCp / 19.1 ((Tb - T) / T - ln(Tb / T))
    dS = 86.0 + 0.4 tau + 1421 HBN,    dCp = -90.0 - 2.1 tau

With a melting point `tm` it gives the solid instead, whose entropy of fusion is
56.5 - 19.2 log10(sigma) + 9.2 tau. The symmetry number `sigma` is 1 unless given.
"""

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.units import GAS_CONSTANT
from vapora._curves.data import CurveData
from vapora._curves.properties import Property
from vapora._curves.terms import Phase
from vapora._methods import boiling_point
from vapora._methods.forms import LN10, LOG_ATMOSPHERE, curve_data, organic_only
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

_TITLE = "Myrdal and Yalkowsky's method"
_PER_R = LN10 / 19.1  # The paper's rounding is kept.


def published() -> Parameters:
    return boiling_point.published(myrdal_yalkowsky=load_table("myrdal_yalkowsky", _TITLE))


def estimate(request: Request) -> CurvesByTb:
    if "sigma" in request.inputs and "tm" not in request.inputs:
        raise ValueError("method myrdal-yalkowsky can use sigma only with a melting point tm")
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["myrdal_yalkowsky"].model()
    )
    flexibility, hydroxyls, amines = screening.outputs[0].values.T
    tau = np.maximum(flexibility, 0)
    hbn = (np.sqrt(hydroxyls) + 0.33 * np.sqrt(amines)) / screening.molar_mass
    entropy = _PER_R * (86.0 + 0.4 * tau + 1421 * hbn)
    capacity = _PER_R * (-90.0 - 2.1 * tau)
    tm, is_solid = request.given("tm"), ~request.lacks("tm")
    melting_entropy = 56.5 - 19.2 * np.log10(request.fill("sigma", 1)) + 9.2 * tau
    fusion = np.where(is_solid, _PER_R * melting_entropy, 0.0)

    def at(tb: Floats) -> CurveData:
        a = LOG_ATMOSPHERE + entropy - capacity * (1 + np.log(tb)) + fusion
        b = (capacity - entropy) * tb - fusion * np.nan_to_num(tm)
        data = curve_data(
            "dippr101",
            screening,
            {"A": a, "B": b, "C": capacity, "D": 0, "E": 1},
            t_branch=np.fmin(tb, tm),
            validated=(0, tb),
        )
        data = organic_only(data, screening, _TITLE)
        if "tm" not in request.inputs:
            return data
        hfus = Property.estimated(GAS_CONSTANT * fusion * tm)
        return data.replace(tm=Property.given(tm), hfus=hfus).replace(
            t_max=tm, phase=np.where(is_solid, Phase.SOLID, Phase.LIQUID)
        )

    return boiling.curves(at)


METHOD = Method(
    name="myrdal-yalkowsky",
    scope="Organic compounds below their boiling point",
    citation="Myrdal and Yalkowsky (1997), Industrial & Engineering Chemistry Research 36, 2494",
    estimate=estimate,
    published=published,
    inputs=("tb", "tm", "sigma"),
)
