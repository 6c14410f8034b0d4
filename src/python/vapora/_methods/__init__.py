"""The methods: each turns structures into the coefficients of an equation."""

from vapora._errors import shorten
from vapora._methods import (
    ambrose_walton,
    auto,
    evaporation,
    gnn,
    grain_watson,
    lee_kesler,
    moller,
    myrdal_yalkowsky,
    nannoolal,
    riedel,
    simpol,
    srk,
    trc_qspr,
    tu,
    unifac,
)
from vapora._methods.method import Method

METHODS = {
    method.name: method
    for method in (
        moller.METHOD,
        nannoolal.METHOD,
        tu.METHOD,
        simpol.METHOD,
        simpol.DISCUSSION_PAPER,
        evaporation.METHOD,
        myrdal_yalkowsky.METHOD,
        grain_watson.METHOD,
        riedel.METHOD,
        lee_kesler.METHOD,
        ambrose_walton.METHOD,
        srk.METHOD,
        unifac.METHOD,
        trc_qspr.METHOD,
        gnn.METHOD,
    )
}


def find_method(name: str) -> Method:
    if name == "auto":
        return auto.METHOD
    if name not in METHODS:
        raise ValueError(
            f"there is no method {shorten(name)!r}; choose from auto, {', '.join(METHODS)}"
        )
    return METHODS[name]
