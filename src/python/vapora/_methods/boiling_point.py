"""The normal boiling point, where none is measured: Nannoolal et al. (2004).

    Tb / K = S / (n^a + b) + c

S is the sum of the Tb column of nannoolal.tsv, and n the number of heavy atoms.
"""

import numpy as np

from vapora import _core
from vapora._methods.method import BoilingPoints, Parameters, Request
from vapora._methods.tables import Table, load_table
from vapora._notes import Notes
from vapora._structures import Screening

CONSTANTS = {"tb_exponent": 0.6583, "tb_offset": 1.6868, "tb_base": 84.3395}


def nannoolal_table() -> Table:
    return load_table("nannoolal", "Nannoolal's method")


def published(constants: dict[str, float] | None = None, **own_tables: Table) -> Parameters:
    """A method's parameters, with those of the boiling point."""
    return Parameters(
        {**own_tables, "nannoolal": nannoolal_table()}, {**(constants or {}), **CONSTANTS}
    )


def screen_with_tb(
    request: Request, *models: _core.Model, in_turn: bool = True
) -> tuple[Screening, BoilingPoints]:
    """Runs the models and, in the same pass, the estimate of the missing boiling points."""
    missing = request.lacks("tb") & request.lacks("anchor_temperature")
    if not missing.any():
        blank = Notes.blank(len(request))
        return request.screen(*models), BoilingPoints(request.given("tb"), blank, blank)

    screening = request.screen(
        *models, request.parameters.tables["nannoolal"].model("Tb"), in_turn=in_turn
    )
    output, k = screening.outputs[-1], request.parameters.constants
    estimate = (
        output.values[:, 0] / (screening.atoms ** k["tb_exponent"] + k["tb_offset"]) + k["tb_base"]
    )
    absurd = Notes.where(estimate < 100, "the estimated boiling point is absurdly low")
    reason = output.reason.otherwise(absurd).only(missing & ~screening.reason.present)
    return screening, BoilingPoints(
        np.where(missing & ~reason.present, estimate, request.given("tb")),
        reason.map(lambda text: f"{text}; give a measured boiling point"),
        output.caution.only(missing),
    )
