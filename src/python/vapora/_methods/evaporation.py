"""EVAPORATION, of Compernolle, Ceulemans and Müller (2011).

    log10(P / atm) = A + B / T^1.5

The carbonyl-like and the hydrogen-bonding groups add to A as the square root of their number, and
both count for less in a diacid that has further such groups.
"""

import numpy as np

from vapora._curves.data import CurveData
from vapora._methods.forms import LN10, LOG_ATMOSPHERE, curve_data
from vapora._methods.method import Method, Request
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters


def published() -> Parameters:
    return Parameters({"evaporation": load_table("evaporation", "EVAPORATION")})


def estimate(request: Request) -> CurveData:
    screening = request.screen(request.parameters.tables["evaporation"].model())
    a, b, a_cl, b_cl, a_hb, b_hb, cl, hb, acids = screening.outputs[0].values.T
    damping = np.where((acids >= 2) & (cl + hb >= 3), 2.6 / (cl + hb), 1.0)
    a = a + damping * (a_cl / np.sqrt(np.maximum(cl, 1)) + a_hb / np.sqrt(np.maximum(hb, 1)))
    b = b + damping * (b_cl + b_hb)
    # The method serves the atmosphere, as SIMPOL does, and is given the same range.
    return curve_data(
        "dippr101",
        screening,
        {"A": LOG_ATMOSPHERE + LN10 * a, "B": 0, "C": 0, "D": LN10 * b, "E": -1.5},
        t_branch=298.15,
        validated=(273, 393.15),
        pressures=(1e-9, 1e6),
    )


METHOD = Method(
    name="evaporation",
    scope="Non-aromatic compounds of C, H and O, with nitrates and peroxyacyl nitrates",
    citation="Compernolle, Ceulemans and Müller (2011), Atmospheric Chemistry and Physics 11, 9431",
    estimate=estimate,
    published=published,
)
