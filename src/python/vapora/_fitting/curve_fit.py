"""Fits an equation to each compound's points."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._base.arrays import Floats, per_compound, thread_count
from vapora._base.errors import warn
from vapora._base.notes import Notes
from vapora._base.points import Points
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import to_curves
from vapora._curves.data import Spread
from vapora._curves.equations import Equation, find_equation
from vapora._fitting.fit_result import AnyFit, Fit, ManyFits, OneFit
from vapora._fitting.solution import Solution


@overload
def fit(
    T: ArrayLike,
    P: ArrayLike,
    index: None = None,
    equation: str = ...,
    robust: bool = ...,
    threads: int | None = ...,
    *,
    weights: ArrayLike | None = ...,
    fixed: Mapping[str, ArrayLike] | None = ...,
    bounds: Mapping[str, tuple[float, float]] | None = ...,
    **constants: ArrayLike,
) -> OneFit: ...
@overload
def fit(
    T: ArrayLike,
    P: ArrayLike,
    index: ArrayLike,
    equation: str = ...,
    robust: bool = ...,
    threads: int | None = ...,
    *,
    weights: ArrayLike | None = ...,
    fixed: Mapping[str, ArrayLike] | None = ...,
    bounds: Mapping[str, tuple[float, float]] | None = ...,
    **constants: ArrayLike,
) -> ManyFits: ...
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
    """Fit an `equation` to pressures `P` in Pa at temperatures `T` in K, by least squares on ln P.

    `index`, from 0 to n - 1, says which compound each point belongs to. `weights` multiply the
    squared residuals. `fixed` holds parameters at one value, or one for each compound; so do
    `constants`, such as `tc=`. `bounds` keeps parameters within (low, high), and frees one that
    is otherwise held. `robust=True` finds outliers, and fits the other points.

    A compound that cannot be fitted gets a reason, and the others go on. `threads` is by default
    the number of cores.

    >>> benzene = fit([280.75, 299.25, 315.35, 333.75, 353.25], [5333, 13332, 26664, 53329, 101325])
    >>> round(benzene.curves.tb, 1), benzene.converged
    (353.2, True)
    """
    held = {**(fixed or {}), **constants}
    solution = solve_points(
        Points.of(T, P, index), equation, held, bounds or {}, weights, robust, threads
    )
    return reported(solution, curves_of(solution, threads), single=index is None)


def reported(solution: Solution, curves: CurveBatch, single: bool = False) -> AnyFit:
    """The result for a user, with a warning of the compounds that failed."""
    failed = np.flatnonzero(curves.data.reason.present)
    if failed.size:
        warn(
            f"{failed.size} of {len(curves)} compounds could not be fitted. "
            f"The first is number {failed[0]}: {curves.data.reason.text(failed[0])}"
        )
    return Fit(solution, to_curves(curves, single))


def solve_points(
    points: Points,
    name: str,
    fixed: Mapping[str, ArrayLike],
    bounds: Mapping[str, tuple[float, float]],
    weights: ArrayLike | None,
    robust: bool,
    threads: int | None,
    solve: Callable[..., Any] = _core.fit_curves,
) -> Solution:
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
        equation=equation.name,
        index=points.index,
        t=points.t,
        p=points.p,
        weights=given_weights,
        parameters=start,
        is_free=is_free,
        lower=lower,
        upper=upper,
        robust=robust,
        threads=workers,
    )
    return Solution(equation, free, **arrays)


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


def curves_of(solution: Solution, threads: int | None, refusals: Notes | None = None) -> CurveBatch:
    """`refusals` come before the solver's own reasons."""
    summary, failure = solution.summary, solution.messages.only(~solution.is_usable)
    values = {"t_min": summary["t_min"], "t_max": summary["t_max"], **solution.by_name}
    data = solution.equation.curve_data(
        values, refusals.otherwise(failure) if refusals else failure
    )
    data = data.replace(
        blocks=(dataclasses.replace(data.blocks[0], covariance_root=solution.covariance_root),),
        spread_source=Spread(
            summary["scatter"], freedom=summary["points_used"] - len(solution.free)
        ),
    )
    curves = CurveBatch(data, thread_count(threads))
    unphysical = Notes.where(
        ~solution.is_physical(curves.ranges),
        "the curve has a pole or a turning point in or near its range",
    )
    return curves.with_caution(unphysical.otherwise(solution.messages.only(~solution.converged)))
