"""Nannoolal, Rarey and Ramjugernath (2008).

    log10(P / atm) = (4.1012 + dB) (T/Tb - 1) / (T/Tb - 1/8),    dB = S - 0.176055

S is the sum of the dB column of nannoolal.tsv. The paper's extra term for monofunctional alcohols
is left out: it is garbled in print, no worked example uses it, and it misses the boiling point.
"""

from vapora._methods import boiling_point
from vapora._methods.forms import LN10, through_boiling_point
from vapora._methods.method import Family, Method, Parameters, Request

SLOPE = 4.1012 - 0.176055
_HIGHEST = 1.2  # The paper goes up to 0.8 Tc.


def published() -> Parameters:
    return boiling_point.published({"pole": 1 / 8})


def estimate(request: Request) -> Family:
    screening, boiling = boiling_point.screen_with_tb(
        request, request.parameters.tables["nannoolal"].model("dB")
    )
    b = LN10 * (SLOPE + screening.outputs[0].values[:, 0])
    pole = request.parameters.constants["pole"]
    return Family(
        boiling, lambda tb: through_boiling_point(screening, tb, b, pole * tb, 0.0, _HIGHEST)
    )


METHOD = Method(
    name="nannoolal",
    scope="Organic liquids of C, H, N, O, S, halogens, P, Si, B, Al, Ge, Sn, As and Se",
    citation="Nannoolal, Rarey and Ramjugernath (2008), Fluid Phase Equilibria 269, 117",
    estimate=estimate,
    published=published,
    inputs=("tb",),
    columns=("dB",),
)
