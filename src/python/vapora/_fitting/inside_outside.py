"""Inside-outside regression: Moller (2007), section 3.3.3.

Inside, a table's values are linear, and are solved for in the core. Outside, Levenberg-Marquardt
moves the few non-linear constants, with an inside solution at every step. What is fitted is the
change from the starting values. A prior holds each change near zero, and a second one holds the
results for a library of reference compounds where they were. So a few compounds move the values
that set their family apart, and other values make up for what that would do to the rest.
"""

import dataclasses
import json
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources

import numpy as np

from vapora import _core
from vapora._base.arrays import Bools, Floats
from vapora._methods.regression import Regression
from vapora._parameters.parameters import Parameters
from vapora._parameters.tables import Row, Table

_ROUNDS = 6
_FEWEST_FOR_CONSTANTS = 200  # Compounds. With fewer, a family would bend the curve of all others.
_TYPICAL_WEIGHT = {"n": 8.0, "1/n": 1 / 8, "2/(n(m-1))": 0.2}
# Each of the user's compounds counts as this many reference compounds.
_PRECEDENCE = 300
# With the reference compounds to protect the rest, each value is free to move further.
_LOOSENING = 6

# For two rows of a table, the product of their counts, summed over some compounds. It tells how
# much any change of the values would change the results for those compounds.
Overlaps = Mapping[str, Mapping[str, float]]


def reference_overlaps(method: str) -> dict[str, Overlaps]:
    """By table, for the compounds of this project's own refit."""
    file = resources.files("vapora._fitting").joinpath("overlaps.json")
    return dict(json.loads(file.read_bytes()).get(method, {}))


def regress(
    regression: Regression,
    parameters: Parameters,
    counts: Floats,
    included: Bools,
    overlaps: Overlaps,
) -> tuple[Parameters, dict[str, float]]:
    """The parameters after the fit, and the standard errors of the constants that it moved.

    `counts` has the weight of each table row in each compound. Only the `included` compounds take
    part. `overlaps` are those of the reference compounds, which the fit is to leave as they are.
    """
    table = parameters.tables[regression.table]
    problem = _Problem(regression, table, counts, included, overlaps, parameters.constants)
    if not problem.behind.any():
        return parameters, {}
    constants, errors = dict(parameters.constants), dict[str, float]()
    moves_constants = regression.constants and problem.compounds >= _FEWEST_FOR_CONSTANTS
    for round_ in range(_ROUNDS):
        if moves_constants and round_ in (2, _ROUNDS - 1):
            constants, errors = problem.fit_constants(constants)
        solution = problem.solve(constants)
        problem.reweight(solution.residuals)
    tables = {**parameters.tables, regression.table: problem.updated_table(solution)}
    return Parameters(tables, constants), errors


@dataclass(frozen=True)
class _Solution:
    changes: Floats
    residuals: Floats
    normal: Floats


class _Problem:
    def __init__(
        self,
        regression: Regression,
        table: Table,
        counts: Floats,
        included: Bools,
        overlaps: Overlaps,
        start: Mapping[str, float],
    ) -> None:
        self._regression, self._table, self._start = regression, table, start
        groups = regression.groups
        target, basis = regression.terms(start)
        readable = included & ~np.isnan(counts[:, 0])
        # A point at the boiling point itself says nothing about the slope.
        self._used = (
            readable[groups.index] & np.isfinite(target + basis.sum(axis=0)) & basis.any(axis=0)
        )
        per_compound = groups.sums(self._used)
        counts = np.where((per_compound > 0)[:, None], counts, 0.0)
        self.compounds = int((per_compound > 0).sum())
        self.behind = np.count_nonzero(counts, axis=0)

        has_part = np.array([[c in row.values for c in regression.columns] for row in table.rows])
        has_start = np.array(
            [any(row.values.get(c) is not None for c in regression.columns) for row in table.rows]
        )
        shared = _overlap_matrix(table, overlaps)
        self._is_unknown = (
            has_part & ((self.behind > 0) | (has_start & (np.diag(shared) > 0)))[:, None]
        )
        numbers = np.where(
            self._is_unknown, np.cumsum(self._is_unknown).reshape(has_part.shape) - 1, -1
        )
        self._core = _core.GroupRegression(counts=counts, unknowns=numbers, index=groups.index)
        self._start_sums = (counts @ table.values(regression.columns)).T[:, groups.index]
        self._alike = self._used / np.maximum(per_compound, 1)[groups.index] / regression.scatter**2
        self._weights = self._alike
        self._prior = self._make_prior(has_start, shared * np.outer(has_start, has_start))

    def _make_prior(self, has_start: Bools, shared: Floats) -> Floats:
        """It holds a row's whole curve near its start, so its columns cannot run off together."""
        regression, rows = self._regression, self._table.rows
        typical = regression.typical_basis
        moments = typical @ typical.T / typical.shape[1]
        # The second term restrains the bends that the usual range can hardly tell from none.
        moments += 3e-7 * np.diag(np.diag(moments))

        weights = np.array(
            [
                _TYPICAL_WEIGHT.get(r.times, 1.0) * (8.0 if r.pattern == "atoms" else 1.0)
                for r in rows
            ]
        )
        spreads = regression.spread * np.where(
            [r.kind == "group" for r in rows] & ~has_start, 30, 1
        )
        spreads = spreads * (_LOOSENING if shared.any() else 1)
        by_rows = np.diag((weights / spreads) ** 2) + shared / _PRECEDENCE / regression.scatter**2
        row, column = np.nonzero(self._is_unknown)
        return np.asarray(by_rows[np.ix_(row, row)] * moments[np.ix_(column, column)])

    def solve(self, constants: Mapping[str, float]) -> _Solution:
        target, basis = self._regression.terms(constants)
        basis = np.where(self._used, basis, 0.0)
        rest = np.where(self._used, target, 0.0) - np.einsum("kp,kp->p", basis, self._start_sums)
        found = self._core.solve(basis=basis, target=rest, weights=self._weights, prior=self._prior)
        return _Solution(found["changes"], rest - found["fitted"], found["normal"])

    def reweight(self, residuals: Floats) -> None:
        """Cauchy's loss."""
        self._weights = self._alike / (1 + (residuals / self._regression.scatter) ** 2)

    def fit_constants(
        self, constants: Mapping[str, float]
    ) -> tuple[dict[str, float], dict[str, float]]:
        """The outside. It works on the constants' distances from their start, in spreads."""
        spreads = self._regression.constants
        root_weights, root_prior = np.sqrt(self._weights), np.linalg.cholesky(self._prior).T

        def constants_at(x: Floats) -> dict[str, float]:
            return {
                **constants,
                **{
                    n: self._start[n] + s * float(d)
                    for (n, s), d in zip(spreads.items(), x, strict=True)
                },
            }

        def residuals(x: Floats) -> Floats:
            solution = self.solve(constants_at(x))
            return np.concatenate(
                [root_weights * solution.residuals, root_prior @ solution.changes, x]
            )

        def system(x: Floats) -> Floats | None:
            try:
                here = residuals(x)
                return np.array(
                    [*((residuals(x + step) - here) / 1e-5 for step in 1e-5 * np.eye(len(x))), here]
                )
            except ValueError:  # The step has put a pole among the points.
                return None

        start = np.array([(constants[n] - self._start[n]) / s for n, s in spreads.items()])
        size = len(root_weights) + len(root_prior) + len(start)
        found = _core.minimize(system=system, residuals=size, start=start, tolerance=1e-4)
        errors = {
            n: s * float(e) for (n, s), e in zip(spreads.items(), found["errors"], strict=True)
        }
        return constants_at(found["x"]), errors

    def updated_table(self, solution: _Solution) -> Table:
        # A compound's points share their error, so each compound counts as one observation.
        variance = max(
            float(self._weights @ solution.residuals**2) / max(self.compounds - 1, 1), 0.05
        )
        changes, errors = np.zeros((2, *self._is_unknown.shape))
        changes[self._is_unknown] = solution.changes
        scale = 1 / np.sqrt(np.diag(solution.normal))
        inverse = np.linalg.inv(solution.normal * np.outer(scale, scale))
        errors[self._is_unknown] = scale * np.sqrt(variance * np.abs(np.diag(inverse)))

        def updated(r: int, row: Row) -> Row:
            moved = {c: k for k, c in enumerate(self._regression.columns) if self._is_unknown[r, k]}
            if not moved:
                return row
            is_new = row.values[next(iter(moved))] is None
            return dataclasses.replace(
                row,
                values={
                    **row.values,
                    **{c: _round((row.values[c] or 0.0) + changes[r, k]) for c, k in moved.items()},
                },
                errors={
                    **row.errors,
                    **{c: float(f"{errors[r, k]:.3g}") for c, k in moved.items()},
                },
                compounds={**row.compounds, **dict.fromkeys(moved, int(self.behind[r]))},
                support=0 if is_new and row.kind == "group" else row.support,
                source="fitted",
            )

        return dataclasses.replace(
            self._table, rows=tuple(updated(r, row) for r, row in enumerate(self._table.rows))
        )


def _overlap_matrix(table: Table, overlaps: Overlaps) -> Floats:
    places = {row.id: place for place, row in enumerate(table.rows)}
    matrix = np.zeros((len(table.rows),) * 2)
    for first, partners in overlaps.items():
        for second, value in partners.items():
            if first in places and second in places:
                i, j = places[first], places[second]
                matrix[i, j] = matrix[j, i] = value
    return matrix


def _round(value: float) -> float:
    return float(f"{value:.10g}")
