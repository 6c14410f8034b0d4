"""SIMPOL.1, of Pankow and Asher (2008), and of their discussion paper of 2007.

    log10(P / atm) = B1 / T + B2 + B3 T + B4 ln T

B1 to B4 are sums over simpol.tsv. The papers' enthalpy is this equation's derivative.
"""

import functools
from collections.abc import Mapping

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.units import GAS_CONSTANT
from vapora._curves.data import CurveData
from vapora._methods.forms import LN10, LOG_ATMOSPHERE, curve_data
from vapora._methods.method import Method, Request
from vapora._methods.regression import additive
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

_TABULATED_AT = 293.15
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
        {"A": LOG_ATMOSPHERE + b2, "B": b1, "C": b4, "D": b3, "E": 1},
        t_branch=298.15,
        validated=(273, 393.15),
        pressures=(1e-9, 1e6),
    )


def _basis(t: Floats) -> Floats:
    return np.asarray(LN10 * np.array([1 / t, np.ones_like(t), t, np.log(t)]))


def _enthalpy_terms(b: Mapping[str, float]) -> dict[str, float]:
    """The enthalpy of vaporisation in J/mol by eq. 10, and its slope, at 293.15 K."""
    t, factor = _TABULATED_AT, LN10 * GAS_CONSTANT
    b1, b3, b4 = (b.get(name, 0.0) for name in ("B1", "B3", "B4"))
    return {
        "enthalpy": factor * (b3 * t * t + b4 * t - b1),
        "enthalpy_slope": factor * (2 * b3 * t + b4),
    }


METHOD = Method(
    name="simpol",
    scope=_SCOPE,
    citation="Pankow and Asher (2008), Atmospheric Chemistry and Physics 8, 2773",
    estimate=estimate,
    published=lambda: _published(""),
    derived=_enthalpy_terms,
    refit=additive(("B1", "B2", "B3", "B4"), _basis, scatter=0.5, spread=0.7),
)

DISCUSSION_PAPER = Method(
    name="simpol-2007",
    scope=_SCOPE,
    citation="Pankow and Asher (2007), Atmospheric Chemistry and Physics Discussions 7",
    estimate=estimate,
    published=lambda: _published(" 2007"),
    derived=_enthalpy_terms,
)
