"""The normal boiling point, where none is measured: Nannoolal et al. (2004).

    Tb / K = S / (n^a + b) + c

S is the sum of the Tb column of nannoolal.tsv, and n the number of heavy atoms.
"""

from dataclasses import dataclass

import numpy as np

from vapora import _core
from vapora._arrays import Floats
from vapora._methods.method import Parameters, Request
from vapora._methods.tables import Table, load_table
from vapora._notes import Notes
from vapora._structures import Screening

CONSTANTS = {"tb_exponent": 0.6583, "tb_offset": 1.6868, "tb_base": 84.3395}


def nannoolal_table() -> Table:
    return load_table("nannoolal", "Nannoolal's method")


@dataclass(frozen=True)
class BoilingPoints:
    """Measured where given and estimated elsewhere, with the remarks on the estimates."""

    values: Floats
    reason: Notes
    caution: Notes


def from_sum(total: Floats, atoms: Floats, parameters: Parameters) -> Floats:
    k = parameters.constants
    return total / (atoms ** k["tb_exponent"] + k["tb_offset"]) + k["tb_base"]


def screen_with_tb(request: Request, *models: _core.Model) -> tuple[Screening, BoilingPoints]:
    """Runs the models and, in the same pass, the estimate of the boiling points that are missing."""
    missing = request.lacks("tb")
    if not missing.any():
        screening = request.screen(*models)
        return screening, BoilingPoints(
            request.given("tb"), screening.reason, Notes.blank(len(request))
        )

    screening = request.screen(*models, request.parameters.tables["nannoolal"].model("Tb"))
    output = screening.outputs[-1]
    tb = request.fill("tb", from_sum(output.values[:, 0], screening.atoms, request.parameters))
    absurd = Notes.where(tb < 100, "the estimated boiling point is absurdly low")
    reason = output.reason.otherwise(absurd).only(missing & ~screening.reason.present)
    advice = [text and f"{text}; give a measured boiling point" for text in reason.texts]
    return screening, BoilingPoints(
        np.where(reason.present, np.nan, tb),
        screening.reason.otherwise(Notes(reason.codes, advice)),
        output.caution.only(missing),
    )
