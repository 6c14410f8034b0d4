"""Marjani, Rezakazemi and Shirazian (2011).

    R T ln(phi P / atm) = A1 / T + A2 + A3 T + A4 ln T + R T sum(ln Gamma)

A1 to A4 are sums over unifac.tsv, Gamma is UNIFAC's residual activity coefficient of each group,
and phi is Peng and Robinson's fugacity coefficient at saturation. The paper gives no unit for P;
the n-alkanes show which it is.
"""

import dataclasses
import functools

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.units import GAS_CONSTANT
from vapora._curves.data import CurveData
from vapora._methods import boiling_point, critical_point, lee_kesler
from vapora._methods.forms import LOG_ATMOSPHERE
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.regression import additive
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

# The original UNIFAC's a_mn in K, between the main groups CH2, C=C, ACH and ACCH2.
_INTERACTIONS = (
    (0.0, 86.02, 61.13, 76.5),
    (-35.36, 0.0, 38.81, 74.15),
    (-11.12, 3.446, 0.0, 167.0),
    (-69.7, -113.6, -146.8, 0.0),
)
_HINT = '; the published values serve acyclic alkanes, and parameters="refit" other hydrocarbons'


@functools.cache
def published() -> Parameters:
    table = load_table("unifac", "The UNIFAC method")
    return boiling_point.published(unifac=dataclasses.replace(table, hint=_HINT))


def _curves(point: critical_point.CriticalPoints) -> CurveData:
    groups = point.screening.outputs[0]
    gibbs, surfaces = groups.values.T[:4], groups.values.T[4:]
    parameters = {
        **{f"A{n}": values for n, values in enumerate(gibbs, 1)},
        **{f"q{m}": values for m, values in enumerate(surfaces)},
        **{f"a{m}{n}": a for m, row in enumerate(_INTERACTIONS) for n, a in enumerate(row)},
        "log_unit": LOG_ATMOSPHERE,
        "omega": lee_kesler.acentric_factor(point),
    }
    data = point.curves("unifac", parameters, lowest_tr=0.45, highest_tr=0.95)
    return data.replace(reason=groups.reason.otherwise(data.reason)).add_caution(groups.caution)


def estimate(request: Request) -> CurvesByTb:
    return critical_point.family(request, _curves, request.parameters.tables["unifac"].model())


def _basis(t: Floats) -> Floats:
    return np.array([1 / t**2, 1 / t, np.ones_like(t), np.log(t) / t]) / GAS_CONSTANT


METHOD = Method(
    name="unifac",
    scope='Acyclic alkanes; with parameters="refit" also alkenes, naphthenes and aromatic '
    "hydrocarbons",
    citation="Marjani, Rezakazemi and Shirazian (2011), Oriental Journal of Chemistry 27, 1331",
    estimate=estimate,
    published=published,
    refit=additive(("A1", "A2", "A3", "A4"), _basis, scatter=0.15, spread=0.5),
    inputs=("tb", "tc", "pc", "omega"),
)
