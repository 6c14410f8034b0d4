"""Fits an equation to each compound's points."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._base.arrays import Bools, Floats, per_compound, thread_count
from vapora._base.errors import warn
from vapora._base.flags import Flag
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import to_curves
from vapora._curves.equations import Equation, find_equation
from vapora._curves.terms import Spread
from vapora._fitting import wagner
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
    constrained: bool = ...,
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
    constrained: bool = ...,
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
    constrained: bool = False,
    **constants: ArrayLike,
) -> Fit:
    """Fit an `equation` to pressures `P` in Pa at temperatures `T` in K, by least squares on ln P.

    `index`, from 0 to n - 1, says which compound each point belongs to. `weights` multiply the
    squared residuals. `fixed` holds parameters at one value, or one for each compound; so do
    `constants`, such as `tc=`. `bounds` keeps parameters within (low, high), and frees one that
    is otherwise held. `robust=True` finds outliers, and fits the other points. `constrained=True`,
    with `tc` and `pc`, keeps a Wagner curve within the criteria of Waring and Ambrose.

    A compound that cannot be fitted gets a reason, and the others go on. `threads` is by default
    the number of cores.

    >>> benzene = fit([280.75, 299.25, 315.35, 333.75, 353.25], [5333, 13332, 26664, 53329, 101325])
    >>> round(benzene.curves.tb, 1), benzene.converged
    (353.2, True)
    """
    held = {**(fixed or {}), **constants}
    solution = solve_points(
        Measurements.of(T, P, index),
        equation,
        held,
        bounds or {},
        weights,
        robust,
        threads,
        constrained=constrained,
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
    points: Measurements,
    name: str,
    fixed: Mapping[str, ArrayLike],
    bounds: Mapping[str, tuple[float, float]],
    weights: ArrayLike | None,
    robust: bool,
    threads: int | None,
    solve: Callable[..., Any] = _core.fit_curves,
    constrained: bool = False,
) -> Solution:
    equation, workers = find_equation(name), thread_count(threads)
    held, limits = equation.spelled(fixed), equation.spelled(bounds)
    if constrained:
        wagner.check_constrainable(equation.name, set(held), bool(limits))
        plain = solve_points(points, name, held, {}, weights, robust, threads, solve)
        tc, pc = (per_compound(held[key], points.size, key) for key in ("tc", "pc"))
        own = None if weights is None else points.per_point(weights, "weights")
        with np.errstate(all="ignore"):
            return wagner.constrained(plain, points, own, tc, pc)
    if "pc" in equation.fitted and "pc" in held:
        pc = per_compound(held["pc"], points.size, "pc")
        if np.isnan(pc).any():
            others = {name: value for name, value in held.items() if name != "pc"}
            common = (bounds, weights, robust, threads, solve)
            without = solve_points(points, name, others, *common)
            with_pc = solve_points(
                points, name, {**others, "pc": np.nan_to_num(pc, nan=1e6)}, *common
            )
            return _merged(without, with_pc, ~np.isnan(pc), points)
    free = _choose_free(equation, held, limits)
    start = _fixed_values(equation, held, free, points)
    lower, upper = np.array(
        [limits.get(n, (-np.inf, np.inf)) for n in equation.parameters], float
    ).T.copy()
    if not (lower <= upper).all():
        raise ValueError("each of the bounds must be (low, high), with low not above high")

    if equation.name == "antoine" and "C" not in limits:
        lower[-1] = upper[-1] = np.nan  # The core then keeps it physical.
    tied = next(iter(equation.sum_to_zero), None)
    is_tied = tied in free and tied not in limits and len(free) > 1
    is_free = np.array([n in free and not (is_tied and n == tied) for n in equation.parameters])
    given_weights = np.empty(0) if weights is None else points.per_point(weights, "weights")
    arrays = solve(
        equation=f"{equation.name}-through-pc" if is_tied else equation.name,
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
    if is_tied:
        root = np.pad(arrays["covariance_root"], ((0, 0), (0, 0), (0, 1)))
        first, *rest = map(equation.parameters.index, equation.sum_to_zero)
        root[:, first] = -root[:, rest].sum(axis=1)
        arrays["covariance_root"] = root
    return Solution(equation, free, **arrays)


def _merged(without: Solution, with_pc: Solution, has_pc: Bools, points: Measurements) -> Solution:
    """Each compound from the solution that suits it."""
    arrays = {
        name: getattr(with_pc, name)
        for name in ("parameters", "summary", "outcome", "residuals", "outliers")
    }
    arrays["covariance_root"] = np.pad(with_pc.covariance_root, ((0, 0), (0, 0), (0, 1)))
    merged = {name: getattr(without, name).copy() for name in arrays}
    for name, values in arrays.items():
        rows = has_pc[points.index] if name in ("residuals", "outliers") else has_pc
        merged[name][rows] = values[rows]
    return dataclasses.replace(without, **merged)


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
    equation: Equation, held: Mapping[str, ArrayLike], free: tuple[str, ...], points: Measurements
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
    summary, failure = solution.summary, solution.failures
    freedom = summary["points_used"] - len(solution.free)
    values = {"t_min": summary["t_min"], "t_max": summary["t_max"], **solution.by_name}
    data = solution.equation.curve_data(
        values, refusals.otherwise(failure) if refusals else failure, solution.covariance_root
    )
    data = data.replace(
        spread=Spread(
            summary["scatter"],
            freedom=np.where(summary["scatter"] > 0, np.maximum(freedom, 1), freedom),
        ),
    )
    curves = CurveBatch(data, thread_count(threads))
    unphysical = Notes.where(
        ~solution.is_physical(curves.ranges),
        "the curve has a pole or a turning point in or near its range",
        Flag.IMPLAUSIBLE_CURVE,
    )
    return curves.with_caution(unphysical.plus(solution.cautions))
