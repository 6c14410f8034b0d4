"""How a method tells a refit in what way its curves are linear in its tables."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.groups import Groups
from vapora._base.measurements import Measurements
from vapora._curves.batch import CurveBatch
from vapora._parameters.parameters import Parameters
from vapora._parameters.tables import Row

TYPICAL_REDUCED = np.linspace(0.55, 1.25, 8)  # T / Tb
_TYPICAL_KELVIN = np.linspace(250, 550, 8)


# The method's curves for the measured compounds, from any parameters and inputs.
CurvesFor = Callable[[Parameters, Mapping[str, Floats]], CurveBatch]


@dataclass(frozen=True)
class Regression:
    """Observations that are linear in some columns of a table, once the constants are known."""

    table: str
    columns: tuple[str, ...]
    groups: Groups  # The compound of each observation.
    # From the constants: what the sums over the table have to account for, and for each column,
    # what its sum is multiplied by.
    terms: Callable[[Mapping[str, float]], tuple[Floats, Floats]]
    scatter: float  # Of the observations about a good fit.
    typical_basis: Floats  # The columns' multipliers at a few temperatures across the usual range.
    spread: float  # How far one row's contribution to an observation may well be from its start.
    constants: Mapping[str, float] = field(default_factory=dict)  # With their own such spreads.


Regressions = Callable[[Measurements, Parameters, CurvesFor], list[Regression]]


@dataclass(frozen=True)
class Refit:
    regressions: Regressions = lambda *_: []  # A network has none, and goes on training instead.
    uses_tb: bool = False
    also_extends: tuple[str, ...] = ()  # The tables, beside its own, that get a user's groups.


def additive(
    columns: tuple[str, ...], basis_at: Callable[[Floats], Floats], scatter: float, spread: float
) -> Refit:
    """For a method whose ln P is its columns times functions of T, plus a rest that stays."""

    def regressions(
        points: Measurements, parameters: Parameters, estimate: CurvesFor
    ) -> list[Regression]:
        name = next(iter(parameters.tables))
        rest = _rest_of(points, parameters, estimate, columns, basis_at)
        terms = np.log(points.p) - rest, basis_at(points.t)
        typical = basis_at(_TYPICAL_KELVIN)
        return [Regression(name, columns, points, lambda k: terms, scatter, typical, spread)]

    return Refit(regressions)


def _rest_of(
    points: Measurements,
    parameters: Parameters,
    estimate: CurvesFor,
    columns: tuple[str, ...],
    basis_at: Callable[[Floats], Floats],
) -> Floats:
    """What the columns do not account for. It is read off curves whose columns give Trouton's rule,
    since those of the starting values may be missing, or turn over within the data."""
    values = np.linalg.lstsq(basis_at(_TYPICAL_KELVIN).T, 10 - 4000 / _TYPICAL_KELVIN)[0]
    name, table = next(iter(parameters.tables.items()))
    rows = [
        dataclasses.replace(row, values={c: v for c, v in row.values.items() if c not in columns})
        for row in table.rows
    ]
    rows.append(
        Row("slope", "total", "molecule", values=dict(zip(columns, values.tolist(), strict=True)))
    )
    plain = Parameters(
        {**parameters.tables, name: dataclasses.replace(table, rows=tuple(rows))},
        parameters.constants,
    )
    whole = np.log(estimate(plain, {}).pressures(points.index, points.t))
    return np.asarray(whole - values @ basis_at(points.t))
