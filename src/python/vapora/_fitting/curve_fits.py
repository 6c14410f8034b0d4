"""Fits an equation to each compound's points."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._arrays import Floats, per_compound, read_only, thread_count
from vapora._curve_data import deferred_columns
from vapora._curves import Curves
from vapora._equations import Conversion, Equation, find_equation
from vapora._errors import warn
from vapora._fitting.points import Points
from vapora._notes import Notes

# By the core's Stop, then its Fault.
_OUTCOMES = {
    0: "solved by linear least squares",
    1: "reached a minimum",
    2: "stopped at the limit on iterations",
    3: "the parameters run off without bound, as when the points bend the other way than the "
    "equation can",
    4: "the points do not determine the parameters",
    5: "the equation has no value at some point; check the fixed parameters, such as tc",
    16: "a temperature is missing or not above zero",
    17: "a pressure is missing or not above zero",
    18: "a weight is missing or negative",
    19: "there are fewer points than parameters",
    20: "the points lie at fewer different temperatures than there are parameters",
}
_CONVERGED, _USABLE = 1, 3
_MARGIN = 0.1  # A pole or a turning point within this share of the range's ends is too near.


@dataclasses.dataclass(frozen=True)
class _Solution:
    equation: Equation
    free: tuple[str, ...]
    parameters: Floats
    # For each compound, a row for each parameter and a column for each free one.
    covariance_root: Floats
    summary: Floats  # See the core's FitOutput.
    outcome: Any
    residuals: Floats
    outliers: Any


class Fit:
    """The result of `fit`. What is given per compound has no such axis if `index` was not given."""

    def __init__(self, solution: _Solution, curves: Curves) -> None:
        self._solution, self._curves = solution, curves

    def _shaped(self, values: Any) -> Any:
        if not self._curves._single:
            return read_only(values)
        return values.item() if values.ndim == 1 else read_only(values[0])

    @property
    def equation(self) -> str:
        return self._solution.equation.name

    @property
    def curves(self) -> Curves:
        """A compound that failed has its `reason` here, and an unphysical one a `caution`."""
        return self._curves

    @property
    def parameters(self) -> dict[str, Any]:
        """By the names of `Curves.from_coefficients`, for K, Pa and natural logarithms."""
        return self.coefficients()

    def coefficients(
        self, base: float | str = "e", pressure_unit: str = "Pa", temperature_unit: str = "K"
    ) -> dict[str, Any]:
        """The parameters for other units, as a handbook or a simulator wants them."""
        equation = self._solution.equation
        values = dict(zip(equation.parameters, self._solution.parameters.T, strict=True))
        converted = equation.convert(
            values, Conversion.to_si(base, pressure_unit, temperature_unit).inverse()
        )
        return {name: self._shaped(value) for name, value in converted.items()}

    @property
    def free(self) -> tuple[str, ...]:
        """The names of the parameters that were fitted, in the order of `covariance`."""
        return self._solution.free

    @property
    def covariance(self) -> Any:
        """Of the free parameters, scaled by the scatter of the residuals."""
        root = self._solution.covariance_root[
            :, np.isin(self._solution.equation.parameters, self.free)
        ]
        return self._shaped(np.einsum("cik,cjk->cij", root, root))

    @property
    def converged(self) -> Any:
        return self._shaped(
            (self._solution.outcome <= _CONVERGED) & ~self._curves._data.reason.present
        )

    @property
    def message(self) -> Any:
        """Why the solver stopped, or why it did not start."""
        return self._shaped(_messages(self._solution.outcome).to_array())

    @property
    def physical(self) -> Any:
        """False where the curve has a pole or a turning point in or near its range."""
        return self._shaped(self._is_physical)

    @cached_property
    def _is_physical(self) -> Any:
        return _is_physical(self._solution, self._curves._ranges)

    @property
    def range(self) -> Any:
        """The lowest and the highest temperature of the points that were used."""
        return self._shaped(self._solution.summary[:, :2])

    @property
    def residuals(self) -> Floats:
        """Measured less fitted ln P, for each point in the order given."""
        return read_only(self._solution.residuals)

    @property
    def outliers(self) -> Any:
        """Whether each point was set aside, which only `robust=True` does."""
        return read_only(self._solution.outliers)

    @property
    def rms(self) -> Any:
        """The root mean square of the residuals, outliers apart."""
        return self._shaped(self._solution.summary[:, 4])

    @property
    def max_deviation(self) -> Any:
        """The largest |P fitted / P - 1|, outliers apart."""
        return self._shaped(self._solution.summary[:, 5])

    def __repr__(self) -> str:
        points, outliers = len(self.residuals), int(self._solution.outliers.sum())
        if self._curves._single:
            values = ", ".join(f"{name} = {self.parameters[name]:.6g}" for name in self.free)
            return (
                f"<Fit: {self.equation}, {values}; {points} points, {outliers} outliers, rms "
                f"{self.rms:.2g}; {self.message}>"
            )
        return (
            f"<Fit: {self.equation}, {len(self._curves)} compounds, {int(self.converged.sum())} "
            "converged, "
            f"{int(self.physical.sum())} physical; {points} points, {outliers} outliers>"
        )


def fit(
    T: ArrayLike,
    P: ArrayLike,
    index: ArrayLike | None = None,
    equation: str = "antoine",
    robust: bool = False,
    threads: int | None = None,
    *,
    weights: ArrayLike | None = None,
    fixed: Mapping[str, ArrayLike] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    **constants: ArrayLike,
) -> Fit:
    """Fit an equation to measured pressures, by least squares on ln P.

    `index`, from 0 to n - 1, says which compound each point belongs to. `weights` multiply the
    squared residuals. `fixed` holds parameters at one value, or one for each compound; so does a
    further keyword, such as `tc=`. `bounds` keeps parameters within (low, high), and frees one that
    is otherwise held. `robust=True` finds outliers, and fits the other points.

    A compound that cannot be fitted gets a reason, and the others go on.

    >>> benzene = fit([280.75, 299.25, 315.35, 333.75, 353.25], [5333, 13332, 26664, 53329, 101325])
    >>> round(benzene.curves.tb, 1), benzene.converged
    (353.2, True)
    """
    result = fit_points(
        Points.of(T, P, index),
        equation,
        {**(fixed or {}), **constants},
        bounds or {},
        weights,
        robust,
        threads,
        index is None,
    )
    warn_of_failures(result.curves)
    return result


def warn_of_failures(curves: Curves) -> None:
    failed = np.flatnonzero(curves._data.reason.present)
    if failed.size:
        warn(
            f"{failed.size} of {len(curves._data)} compounds could not be fitted. "
            f"The first is number {failed[0]}: {curves._data.reason.text(failed[0])}"
        )


def fit_points(
    points: Points,
    name: str,
    fixed: Mapping[str, ArrayLike],
    bounds: Mapping[str, tuple[float, float]],
    weights: ArrayLike | None,
    robust: bool,
    threads: int | None,
    single: bool = False,
    reason: Notes | None = None,
    solve: Callable[..., Any] = _core.fit_curves,
) -> Fit:
    """`fit` without the warning. `reason` refuses compounds beforehand."""
    equation, workers = find_equation(name), thread_count(threads)
    held, limits = equation.spelled(fixed), equation.spelled(bounds)
    free = _choose_free(equation, held, limits)
    start = _fixed_values(equation, held, free, points)
    lower, upper = np.array(
        [limits.get(n, (-np.inf, np.inf)) for n in equation.parameters], float
    ).T.copy()
    if not (lower <= upper).all():
        raise ValueError("each of the bounds must be (low, high), with low not above high")

    is_free = np.array([n in free for n in equation.parameters])
    given_weights = np.empty(0) if weights is None else points.per_point(weights, "weights")
    arrays = solve(
        equation.name,
        points.index,
        points.t,
        points.p,
        given_weights,
        start,
        is_free,
        lower,
        upper,
        robust,
        workers,
    )
    solution = _Solution(equation, free, *arrays)
    failure = _messages(solution.outcome).only(solution.outcome > _USABLE)
    return Fit(
        solution,
        _make_curves(
            solution, failure if reason is None else reason.otherwise(failure), single, workers
        ),
    )


def _choose_free(
    equation: Equation, held: Mapping[str, Any], limits: Mapping[str, Any]
) -> tuple[str, ...]:
    for name in limits:
        if name in held or name in equation.constants:
            raise ValueError(f"{name} is fixed in this fit, so it cannot have bounds")
    free = tuple(
        n for n in equation.parameters if n not in held and (n in equation.fitted or n in limits)
    )
    if not free:
        raise ValueError("every parameter is fixed, so there is nothing to fit")
    return free


def _fixed_values(
    equation: Equation, held: Mapping[str, ArrayLike], free: tuple[str, ...], points: Points
) -> Floats:
    values: dict[str, ArrayLike] = {**equation.defaults, **dict.fromkeys(free, 0.0)}
    if "t_min" in equation.parameters:
        values.update(
            t_min=points.extreme(np.fmin, points.t), t_max=points.extreme(np.fmax, points.t)
        )
    values.update(held)
    if missing := [n for n in equation.parameters if n not in values]:
        raise ValueError(f"the equation {equation.name} needs fixed values of {', '.join(missing)}")
    return np.column_stack([per_compound(values[n], points.size, n) for n in equation.parameters])


def _messages(outcome: Any) -> Notes:
    return Notes(
        outcome.astype(np.int32) + 1,
        ["", *(_OUTCOMES.get(i, "") for i in range(max(_OUTCOMES) + 1))],
    )


def _make_curves(solution: _Solution, reason: Notes, single: bool, threads: int) -> Curves:
    equation = solution.equation
    low, high = solution.summary[:, :2].T
    values = {
        "t_min": low,
        "t_max": high,
        **dict(zip(equation.parameters, solution.parameters.T, strict=True)),
    }
    used, scatter = solution.summary[:, 2:4].T
    data = equation.curve_data(values, reason).replace(
        spread=deferred_columns(len(low), scatter, 0, 0, used - len(solution.free), 0),
        parameter_errors=solution.covariance_root,
    )
    curves = Curves._of(data, single, threads)
    unphysical = Notes.where(
        ~_is_physical(solution, curves._ranges),
        "the curve has a pole or a turning point in or near its range",
    )
    unfinished = _messages(solution.outcome).only(solution.outcome > _CONVERGED)
    return curves._with_caution(unphysical.otherwise(unfinished))


def _is_physical(solution: _Solution, ranges: Floats) -> Any:
    low, high = solution.summary[:, :2].T
    values = dict(zip(solution.equation.parameters, solution.parameters.T, strict=True))
    # A curve may well end at its critical point, or where a Chebyshev series is cut off.
    wanted_low = np.fmax((1 - _MARGIN) * low, values.get("t_min", np.nan))
    wanted_high = np.fmin((1 + _MARGIN) * high, values.get("tc", values.get("t_max", np.nan)))
    return (ranges[:, 0] <= wanted_low) & (ranges[:, 1] >= wanted_high)
