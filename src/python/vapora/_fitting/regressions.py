"""How each method that can be refitted is linear in its table."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from vapora._arrays import Floats
from vapora._curves import Curves
from vapora._fitting.derived import pressures_on
from vapora._fitting.inside_outside import Regression
from vapora._fitting.points import Groups, Points
from vapora._methods import find_method, moller, nannoolal
from vapora._methods.forms import LN10, LOG_ATMOSPHERE
from vapora._methods.method import Parameters, Request
from vapora._methods.run import run
from vapora._methods.tables import Row
from vapora._structures import Batch, screen
from vapora._units import GAS_CONSTANT

_USUAL_REDUCED = np.linspace(0.55, 1.25, 8)  # T / Tb
_USUAL_KELVIN = np.linspace(250, 550, 8)


@dataclass(frozen=True)
class Sample:
    """The data of a refit."""

    structures: Batch  # For each compound, like tb.
    tb: Floats  # NaN where not measured.
    points: Points
    threads: int

    def curves(self, method: str, parameters: Parameters, **inputs: Floats) -> Curves:
        request = Request(self.structures, parameters, inputs, {}, self.threads)
        return Curves._of(run(find_method(method), request), False, self.threads)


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


def _boiling_points(method: str, sample: Sample, parameters: Parameters) -> Floats:
    """Measured, or else from the compound's own point nearest to one atmosphere."""
    if not np.isnan(sample.tb).any():
        return sample.tb
    points = sample.points
    distance = np.abs(np.log(points.p) - LOG_ATMOSPHERE)
    nearest = points.select(
        (distance == points.extreme(np.fmin, distance)[points.index])
        & np.isnan(sample.tb)[points.index]
    )
    t, p = np.full((2, points.size), np.nan)
    t[nearest.index], p[nearest.index] = nearest.t, nearest.p
    anchored = sample.curves(
        method,
        _with_zeros_for_unknowns(parameters),
        tb=sample.tb,
        anchor_temperature=t,
        anchor_pressure=p,
    )
    return np.where(np.isnan(sample.tb), anchored.tb, sample.tb)


def _boiling_point(sample: Sample, tb: Floats) -> Regression:
    atoms = screen(sample.structures, [], sample.threads).atoms

    # In relative terms, since that is how an error in Tb shows in the pressure.
    def terms(k: Mapping[str, float]) -> tuple[Floats, Floats]:
        return 1 - k["tb_base"] / tb, 1 / ((atoms ** k["tb_exponent"] + k["tb_offset"]) * tb)[None]

    constants = {"tb_exponent": 0.02, "tb_offset": 0.2, "tb_base": 10.0}
    groups = Groups(np.arange(len(tb)), len(tb))
    return Regression(
        "nannoolal", ("Tb",), groups, terms, 0.015, np.array([[1 / 2800]]), 0.01, constants
    )


def _moller(sample: Sample, parameters: Parameters) -> list[Regression]:
    points, tb = sample.points, _boiling_points("moller", sample, parameters)
    target = np.log(points.p) - LOG_ATMOSPHERE
    rise, log_ratio = points.t - tb[points.index], np.log(points.t / tb[points.index])

    def terms(k: Mapping[str, float]) -> tuple[Floats, Floats]:
        above_pole = points.t - moller.pole(tb, k)[points.index]
        return target, np.array([rise / np.where(above_pole > 0, above_pole, np.nan), log_ratio])

    typical = np.array([(_USUAL_REDUCED - 1) / (_USUAL_REDUCED - 0.13), np.log(_USUAL_REDUCED)])
    constants = {"c_base": 5.0, "c_exponent": 0.02, "c_divisor": 20.0}
    return [
        Regression("moller", ("B", "D"), points, terms, 0.15, typical, 0.05, constants),
        _boiling_point(sample, tb),
    ]


def _nannoolal(sample: Sample, parameters: Parameters) -> list[Regression]:
    points, tb = sample.points, _boiling_points("nannoolal", sample, parameters)
    log_p, reduced = np.log(points.p) - LOG_ATMOSPHERE, points.t / tb[points.index]

    def terms(k: Mapping[str, float]) -> tuple[Floats, Floats]:
        basis = LN10 * (reduced - 1) / np.where(reduced > k["pole"], reduced - k["pole"], np.nan)
        return log_p - nannoolal.SLOPE * basis, basis[None]

    typical = LN10 * ((_USUAL_REDUCED - 1) / (_USUAL_REDUCED - 1 / 8))[None]
    return [
        Regression("nannoolal", ("dB",), points, terms, 0.15, typical, 0.05, {"pole": 0.02}),
        _boiling_point(sample, tb),
    ]


def _additive(
    method: str,
    columns: tuple[str, ...],
    basis_at: Callable[[Floats], Floats],
    scatter: float,
    spread: float,
) -> Callable[[Sample, Parameters], list[Regression]]:
    """For a method whose ln P is its columns times functions of T, plus a rest that stays."""

    def regressions(sample: Sample, parameters: Parameters) -> list[Regression]:
        points, name = sample.points, next(iter(parameters.tables))
        rest = _rest_of(method, sample, parameters, name, columns, basis_at)
        terms = np.log(points.p) - rest, basis_at(points.t)
        return [
            Regression(
                name, columns, points, lambda k: terms, scatter, basis_at(_USUAL_KELVIN), spread
            )
        ]

    return regressions


def _rest_of(
    method: str,
    sample: Sample,
    parameters: Parameters,
    name: str,
    columns: tuple[str, ...],
    basis_at: Callable[[Floats], Floats],
) -> Floats:
    """What the columns do not account for. It is read off curves whose columns give Trouton's rule,
    since those of the starting values may be missing, or turn over within the data."""
    values = np.linalg.lstsq(basis_at(_USUAL_KELVIN).T, 10 - 4000 / _USUAL_KELVIN)[0]
    table = parameters.tables[name]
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
    points = sample.points
    whole = np.log(pressures_on(sample.curves(method, plain), points.t, points.index))
    return np.asarray(whole - values @ basis_at(points.t))


def _simpol_basis(t: Floats) -> Floats:
    return np.asarray(LN10 * np.array([1 / t, np.ones_like(t), t, np.log(t)]))


def _tu_basis(t: Floats) -> Floats:
    return np.array([np.ones_like(t), 100 / t, -np.log(t / 100), -t / 100])


def _unifac_basis(t: Floats) -> Floats:
    return np.array([1 / t**2, 1 / t, np.ones_like(t), np.log(t) / t]) / GAS_CONSTANT


REGRESSIONS: dict[str, Callable[[Sample, Parameters], list[Regression]]] = {
    "moller": _moller,
    "nannoolal": _nannoolal,
    "tu": _additive("tu", ("a", "b", "c", "d"), _tu_basis, 0.25, 0.5),
    "simpol": _additive("simpol", ("B1", "B2", "B3", "B4"), _simpol_basis, 0.5, 0.7),
    "unifac": _additive("unifac", ("A1", "A2", "A3", "A4"), _unifac_basis, 0.15, 0.5),
}
