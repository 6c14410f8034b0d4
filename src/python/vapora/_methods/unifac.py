"""Marjani, Rezakazemi and Shirazian (2011).

    R T ln(phi P / atm) = A1 / T + A2 + A3 T + A4 ln T + R T sum(ln Gamma)

A1 to A4 are sums over unifac.tsv, Gamma is UNIFAC's residual activity coefficient of each group,
and phi is Peng and Robinson's fugacity coefficient at saturation. The paper gives no unit for P;
the n-alkanes show which it is.
"""

from vapora._curve_data import CurveData
from vapora._methods import boiling_point, critical_point, lee_kesler
from vapora._methods.forms import LOG_ATMOSPHERE
from vapora._methods.method import Family, Method, Parameters, Request
from vapora._methods.tables import load_table

# The original UNIFAC's a_mn in K, between the main groups CH2, C=C, ACH and ACCH2.
_INTERACTIONS = (
    *(0.0, 86.02, 61.13, 76.5),
    *(-35.36, 0.0, 38.81, 74.15),
    *(-11.12, 3.446, 0.0, 167.0),
    *(-69.7, -113.6, -146.8, 0.0),
)


def published() -> Parameters:
    return boiling_point.published(unifac=load_table("unifac", "The UNIFAC method"))


def _curves(point: critical_point.CriticalPoints) -> CurveData:
    groups = point.screening.outputs[0]
    gibbs, surfaces = groups.values.T[:4], groups.values.T[4:]
    omega = lee_kesler.acentric_factor(point)
    data = point.curves(
        "unifac",
        *gibbs,
        LOG_ATMOSPHERE,
        point.tc,
        omega,
        *surfaces,
        *_INTERACTIONS,
        lowest_tr=0.45,
        highest_tr=0.95,
    )
    hint = '; the published values serve acyclic alkanes, and parameters="refit" other hydrocarbons'
    reason = groups.reason.map(lambda text: text + hint * ("has no A1 value" in text))
    return data.replace(reason=reason.otherwise(data.reason)).add_caution(groups.caution)


def estimate(request: Request) -> Family:
    return critical_point.family(request, _curves, request.parameters.tables["unifac"].model())


METHOD = Method(
    name="unifac",
    scope='Acyclic alkanes; with parameters="refit" also alkenes, naphthenes and aromatic '
    "hydrocarbons",
    citation="Marjani, Rezakazemi and Shirazian (2011), Oriental Journal of Chemistry 27, 1331",
    estimate=estimate,
    published=published,
    inputs=("tb", "tc", "pc", "omega"),
)
