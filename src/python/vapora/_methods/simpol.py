"""SIMPOL.1, of Pankow and Asher (2008), and of their discussion paper of 2007.

    log10(P / atm) = B1 / T + B2 + B3 T + B4 ln T

B1 to B4 are sums over simpol.tsv. The papers' enthalpy is this equation's derivative.
"""

import functools

from vapora._curve_data import CurveData
from vapora._methods.forms import LN10, LOG_ATMOSPHERE, curve_data
from vapora._methods.method import Method, Parameters, Request
from vapora._methods.tables import load_table

_SCOPE = "Compounds of C, H, N and O with the groups found in organic aerosol, from 273 to 393 K"


@functools.cache
def _published(suffix: str) -> Parameters:
    columns = {name: name + suffix for name in ("B1", "B2", "B3", "B4")}
    return Parameters({"simpol": load_table("simpol", "SIMPOL").select(columns)})


def estimate(request: Request) -> CurveData:
    screening = request.screen(request.parameters.tables["simpol"].model())
    b1, b2, b3, b4 = LN10 * screening.outputs[0].values.T
    return curve_data(
        "dippr101",
        screening,
        LOG_ATMOSPHERE + b2,
        b1,
        b4,
        b3,
        1,
        usual=298.15,
        validated=(273, 393.15),
        pressures=(1e-9, 1e6),
    )


METHOD = Method(
    name="simpol",
    scope=_SCOPE,
    citation="Pankow and Asher (2008), Atmospheric Chemistry and Physics 8, 2773",
    estimate=estimate,
    published=lambda: _published(""),
)

DISCUSSION_PAPER = Method(
    name="simpol-2007",
    scope=_SCOPE,
    citation="Pankow and Asher (2007), Atmospheric Chemistry and Physics Discussions 7",
    estimate=estimate,
    published=lambda: _published(" 2007"),
)
