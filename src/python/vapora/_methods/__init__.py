"""The methods: each turns structures into the coefficients of an equation."""

from vapora._methods import (
    ambrose_walton,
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

METHODS: dict[str, Method] = {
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
