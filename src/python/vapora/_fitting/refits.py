"""Fits a whole method's table to measurements."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import Bools, Floats, Ints, thread_count
from vapora._base.errors import needs_extra, warn
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._chem.structures import Batch, as_batch, identify, screen
from vapora._curves.batch import CurveBatch
from vapora._curves.scores import score
from vapora._estimation.parameter_choice import resolve_parameters
from vapora._estimation.run import curves_for
from vapora._fitting.inside_outside import Overlaps, reference_overlaps, regress
from vapora._methods import METHODS
from vapora._methods.regression import Refit
from vapora._parameters.parameter_set import ParameterSet
from vapora._parameters.parameters import Parameters
from vapora._parameters.stored import Stored
from vapora._parameters.tables import Row, Table

# From which compounds to include, the new parameters and the standard errors of their constants.
_Fit = Callable[[Bools], tuple[Parameters, dict[str, float]]]


@dataclass(frozen=True)
class Group:
    """A row of the user's own, for `refit` to add to a method's table and fit.

    `pattern` is SMARTS; where some atoms have a map number, the group takes only those. By default
    it outranks every published group. A `correction` takes no atoms, and comes on top.
    """

    name: str
    pattern: str
    priority: float = 0.0
    correction: bool = False


def refit(
    structures: Any,
    T: ArrayLike,
    P: ArrayLike,
    method: str = "moller",
    tb: ArrayLike | None = None,
    *,
    groups: Iterable[Group] = (),
    start: ParameterSet | str | None = None,
    folds: int = 5,
    label: str = "",
    threads: int | None = None,
) -> ParameterSet:
    """Fit a `method`'s parameters to liquids' pressures `P` in Pa, at temperatures `T` in K.

    `structures`, and `tb` in K if given, have an entry for each point. `groups` are rows of your
    own. The values are drawn towards those of `start`: by default the published ones. `folds` is
    for the cross-validation by compound, whose scores are the result's `validation`; 0 skips it.
    `label` is kept with the result, to say what the data were. `threads` is by default the number
    of cores. One warning sums up the points that could not be used.

    >>> refit(["CCCC", "CCCC", "CCCCC"], [250, 270, 300], [39e3, 92e3, 73e3], folds=0).method
    'moller'
    """
    batch, single = as_batch(structures)
    points = Measurements.of(T, P, None)
    if not single and len(batch) != len(points):
        raise ValueError(
            f"there are {len(batch)} structures for {len(points)} points; give one for each"
        )
    boiling = None if tb is None else points.per_point(tb, "tb")
    each = (batch[0],) * len(points) if single else batch
    result, reasons = refit_quietly(
        each, points, method, boiling, groups, start, folds, label, threads
    )
    unused = np.flatnonzero(reasons.present)
    if unused.size:
        warn(
            f"{unused.size} of {len(reasons)} points could not be used. The first is at "
            f"position {unused[0]}: {reasons.text(unused[0])}"
        )
    return result


def refit_of(method: str) -> Refit:
    known = {name: each.refit for name, each in METHODS.items() if each.refit is not None}
    if method not in known:
        raise ValueError(f"method {method} cannot be refitted; choose from {', '.join(known)}")
    return known[method]


def refit_quietly(
    batch: Batch,
    points: Measurements,
    method: str,
    tb: Floats | None,
    groups: Iterable[Group],
    start: ParameterSet | str | None,
    folds: int,
    label: str,
    threads: int | None,
) -> tuple[ParameterSet, Notes]:
    """`batch` and `tb` have an entry for each point. Also returns why one could not be used."""
    if not refit_of(method).uses_tb and tb is not None:
        raise ValueError(f"a refit of {method} cannot use tb")
    workers = thread_count(threads)
    points, compound_of_point, unusable = by_compound(batch, points, tb, workers)
    before = resolve_parameters(METHODS[method], start)
    result, reasons = refit_to(
        method, points, before, groups, reference_overlaps(method), folds, label, workers
    )
    return result, unusable.otherwise(reasons.take(compound_of_point))


def by_compound(
    batch: Batch, points: Measurements, tb: Floats | None, threads: int
) -> tuple[Measurements, Ints, Notes]:
    """Gathers the usable points. Also returns each one's compound, and why it is unusable."""
    compounds, index = identify(batch, threads)
    points = dataclasses.replace(points, index=index, size=len(compounds), structures=compounds)

    given = points.per_point(np.nan if tb is None else tb, "tb")
    wrong_tb = (given <= 0) | np.isinf(given)
    reasons = Notes.where(
        ~points.is_valid, "its temperature or pressure is missing or not above zero"
    )
    reasons = reasons.otherwise(Notes.where(wrong_tb, "its tb is not a finite number above zero"))
    boiling = points.medians(np.where(wrong_tb, np.nan, given))
    usable = dataclasses.replace(points.take(~reasons.present), constants={"tb": boiling})
    return usable, index, reasons


def refit_to(
    method: str,
    points: Measurements,
    before: Parameters,
    groups: Iterable[Group],
    overlaps: Mapping[str, Overlaps],
    folds: int,
    label: str,
    threads: int,
) -> tuple[ParameterSet, Notes]:
    """The new parameters, and why a compound could not be used."""
    if folds < 0 or folds == 1:
        raise ValueError("folds must be 0, or at least 2")
    with np.errstate(all="ignore"):
        fit = (
            _fine_tuner(points, before, groups)
            if before.network is not None
            else TableFitter(method, points, before, tuple(groups), overlaps, threads).fit
        )
        after, errors = fit(np.ones(points.size, bool))
        reasons = _curves(method, points, after, threads).data.reason
        used = (points.counts() > 0) & ~reasons.present
        if not used.any():
            raise ValueError(
                f"none of the points can be used for {method}: "
                f"{max(reasons.to_array(), default='') or 'none is valid'}"
            )
        record: dict[str, Any] = {
            "data": describe_data(points, used, label),
            "constant_errors": errors,
        }
        if folds and used.sum() > 1:
            fold_of = np.random.default_rng(0).permutation(points.size) % folds
            record["validation"] = _cross_validate(method, points, before, fit, fold_of, threads)
    return ParameterSet(Stored(method, after, record)), reasons


def describe_data(points: Measurements, used: Bools, label: str) -> dict[str, Any]:
    points = points.take(used[points.index])
    names = "\n".join(s if isinstance(s, str) else "" for s in points.structures).encode(
        errors="replace"
    )
    digest = hashlib.sha256(names + np.array([points.index, points.t, points.p], "<f8").tobytes())
    return {
        "label": label,
        "compounds": int(used.sum()),
        "points": len(points),
        "sha256": digest.hexdigest(),
    }


def _curves(method: str, points: Measurements, parameters: Parameters, threads: int) -> CurveBatch:
    inputs = {"tb": points.constant("tb")} if refit_of(method).uses_tb else {}
    return curves_for(METHODS[method], points, threads)(parameters, inputs)


def _cross_validate(
    method: str, points: Measurements, before: Parameters, fit: _Fit, fold_of: Ints, threads: int
) -> dict[str, dict[str, float]]:

    def ratios_with(parameters: Parameters) -> Floats:
        return (
            _curves(method, points, parameters, threads).pressures(points.index, points.t)
            / points.p
        )

    ratios = {"before": ratios_with(before), "after": np.empty(len(points))}
    for fold in np.unique(fold_of):
        left_out = (fold_of == fold)[points.index]
        ratios["after"][left_out] = ratios_with(fit(fold_of != fold)[0])[left_out]
    # A point at the very boiling point that was given is right by construction.
    scored = ~(np.abs(ratios["after"] - 1) < 1e-12)
    scores = {name: score(points.take(scored), values[scored]) for name, values in ratios.items()}
    return {name: dataclasses.asdict(s) for name, s in scores.items() if s.answered}


def _fine_tuner(points: Measurements, start: Parameters, groups: Iterable[Group]) -> _Fit:
    if list(groups):
        raise ValueError("the network has no table to add groups to")
    with needs_extra("train", "fine-tuning the network"):
        from vapora._fitting.training.fine_tuning import fine_tune
    return lambda included: (fine_tune(points, start, included), {})


class TableFitter:
    """What all folds share is worked out once."""

    def __init__(
        self,
        method: str,
        points: Measurements,
        before: Parameters,
        groups: tuple[Group, ...],
        overlaps: Mapping[str, Overlaps],
        threads: int,
    ) -> None:
        self._overlaps = overlaps
        how = refit_of(method)
        extended = (next(iter(before.tables)), *how.also_extends)
        self._start = Parameters(
            {
                name: _extend(table, groups) if name in extended else table
                for name, table in before.tables.items()
            },
            before.constants,
        )
        self._regressions = how.regressions(
            points, self._start, curves_for(METHODS[method], points, threads)
        )
        names = list(dict.fromkeys(regression.table for regression in self._regressions))
        models = [self._start.tables[name].counting_model() for name in names]
        outputs = screen(tuple(points.structures), models, threads).outputs
        self.counts = {name: output.values for name, output in zip(names, outputs, strict=True)}
        by_row = self.counts[names[0]].T
        for group, count in zip(groups, by_row[len(by_row) - len(groups) :], strict=True):
            if not (count > 0).any():
                raise ValueError(
                    f"the group {group.name} occurs in none of the compounds that the method "
                    "can read"
                )

    def overlaps(self) -> dict[str, Overlaps]:
        """Those of these compounds, for them to serve as the reference of later refits."""
        found: dict[str, Overlaps] = {}
        for name, counts in self.counts.items():
            rows, known = self._start.tables[name].rows, np.nan_to_num(counts)
            valued = np.array([bool(row.values) for row in rows])
            sums = known.T @ known * np.outer(valued, valued)
            found[name] = {
                row.id: {
                    rows[j].id: float(f"{sums[i, j]:.9g}") for j in np.flatnonzero(sums[i, : i + 1])
                }
                for i, row in enumerate(rows)
            }
        return found

    def fit(self, included: Bools) -> tuple[Parameters, dict[str, float]]:
        parameters, errors = self._start, {}
        for regression in self._regressions:
            parameters, new_errors = regress(
                regression,
                parameters,
                self.counts[regression.table],
                included,
                self._overlaps.get(regression.table, {}),
            )
            errors.update(new_errors)
        return parameters, errors


def _extend(table: Table, groups: tuple[Group, ...]) -> Table:
    """The new rows have a part, as yet unknown, in the columns that the table's first group has."""
    if not groups:
        return table
    columns = next(row.values for row in table.rows if row.kind == "group" and row.values)
    rows = list(table.rows)
    for group in groups:
        if any(row.id == group.name for row in rows):
            raise ValueError(f"the table already has a row {group.name}; choose another name")
        kind = "correction" if group.correction else "group"
        rows.append(
            Row(
                group.name,
                kind,
                group.pattern,
                group.priority,
                values=dict.fromkeys(columns),
                description=group.pattern,
            )
        )
    return dataclasses.replace(table, rows=tuple(rows))
