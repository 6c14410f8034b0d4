"""The normal boiling point, where none is measured: Nannoolal et al. (2004).

    Tb / K = S / (n^a + b) + c

S is the sum of the Tb column of nannoolal.tsv, and n the number of heavy atoms.
"""

import dataclasses
from collections.abc import Mapping

import numpy as np

from vapora import _core
from vapora._base.arrays import Floats
from vapora._base.flags import Flag
from vapora._base.groups import Groups
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._chem.structures import Screening, screen
from vapora._methods.forms import LOG_ATMOSPHERE
from vapora._methods.method import BoilingPoints, Request
from vapora._methods.regression import CurvesFor, Regression
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters
from vapora._parameters.tables import Table

TABLE, COLUMN = "nannoolal", "Tb"
CONSTANTS = {"tb_exponent": 0.6583, "tb_offset": 1.6868, "tb_base": 84.3395}


def nannoolal_table() -> Table:
    return load_table(TABLE, "Nannoolal's method")


def published(constants: dict[str, float] | None = None, **own_tables: Table) -> Parameters:
    """A method's parameters, with those of the boiling point."""
    return Parameters({**own_tables, TABLE: nannoolal_table()}, {**(constants or {}), **CONSTANTS})


def _divisor(atoms: Floats, k: Mapping[str, float]) -> Floats:
    return atoms ** k["tb_exponent"] + k["tb_offset"]


def screen_with_tb(
    request: Request, *models: _core.Model, skip: _core.Skip = _core.Skip.once_refused
) -> tuple[Screening, BoilingPoints]:
    """Runs the models and, in the same pass, the estimate of the missing boiling points."""
    missing = None
    if request.has_measured_points:
        missing = request.lacks("tb") & request.lacks("anchor_temperature")
        if not missing.any():
            return request.screen(*models), BoilingPoints(
                request.given("tb"), *[Notes.blank(len(request))] * 2
            )

    screening = request.screen(*models, request.parameters.tables[TABLE].model(COLUMN), skip=skip)
    (values, reason, caution), k = screening.outputs[-1], request.parameters.constants
    tb = values[:, 0] / _divisor(screening.atoms, k) + k["tb_base"]
    absurd = Notes.where(tb < 100, "the estimated boiling point is absurdly low", Flag.OUT_OF_SCOPE)
    reason = reason.otherwise(absurd)
    if missing is not None:
        reason, caution = reason.only(missing), caution.only(missing)
        tb = np.where(missing, tb, request.given("tb"))
    if reason.any():
        reason = reason.only(~screening.reason.present)
        tb[reason.present] = np.nan
        reason = reason.map("{}; give a measured boiling point".format)
    return screening, BoilingPoints(tb, reason, caution)


def _with_zeros_for_unknowns(parameters: Parameters) -> Parameters:
    def filled(values: Mapping[str, float | None]) -> dict[str, float | None]:
        return {column: value or 0.0 for column, value in values.items()}

    tables = {
        name: dataclasses.replace(
            table, rows=tuple(dataclasses.replace(r, values=filled(r.values)) for r in table.rows)
        )
        for name, table in parameters.tables.items()
    }
    return Parameters(tables, parameters.constants)


def of_compounds(points: Measurements, parameters: Parameters, estimate: CurvesFor) -> Floats:
    """Measured, or else from the compound's own point nearest to one atmosphere."""
    tb = points.constant("tb")
    if not np.isnan(tb).any():
        return tb
    distance = np.abs(np.log(points.p) - LOG_ATMOSPHERE)
    nearest = points.take(
        (distance == points.extreme(np.fmin, distance)[points.index]) & np.isnan(tb)[points.index]
    )
    t, p = np.full((2, points.size), np.nan)
    t[nearest.index], p[nearest.index] = nearest.t, nearest.p
    anchored = estimate(
        _with_zeros_for_unknowns(parameters),
        {"tb": tb, "anchor_temperature": t, "anchor_pressure": p},
    )
    return np.where(np.isnan(tb), anchored.boiling_points, tb)


def regression(points: Measurements, tb: Floats) -> Regression:
    atoms = screen(tuple(points.structures), [], 1).atoms

    # In relative terms, since that is how an error in Tb shows in the pressure.
    def terms(k: Mapping[str, float]) -> tuple[Floats, Floats]:
        return 1 - k["tb_base"] / tb, 1 / (_divisor(atoms, k) * tb)[None]

    constants = {"tb_exponent": 0.02, "tb_offset": 0.2, "tb_base": 10.0}
    groups = Groups(np.arange(len(tb)), len(tb))
    return Regression(
        TABLE, (COLUMN,), groups, terms, 0.015, np.array([[1 / 2800]]), 0.01, constants
    )
