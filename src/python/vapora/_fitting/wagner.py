"""Wagner fits that keep a physical shape up to the critical point: Moller (2007), section 2.2.4.1.

The thesis names three constraints, but not their limits. Ours are those of the published curves,
as benchmarks/fit_quality.py prints them. Each is linear in the coefficients.
"""

import dataclasses

import numpy as np

from vapora import _core
from vapora._base.arrays import Floats
from vapora._base.measurements import Measurements
from vapora._fitting.solution import Solution

POWERS = {"wagner-3-6": (1, 1.5, 3, 6), "wagner-2.5-5": (1, 1.5, 2.5, 5)}
# For each row of `criteria`: its usual value, its spread, and its limits.
_USUAL, _SPREAD, _LOWER, _UPPER = np.transpose(
    [
        (-0.010, 0.011, -0.07, 0.04),
        (-2.5, 1.8, -np.inf, 0.0),
        (8.3, 5.0, 0.0, np.inf),
        (-6.0, 2.8, -np.inf, 0.0),
    ]
)
_LEAST_SCATTER, _UNKNOWN_SCATTER = 0.003, 0.02  # In ln P.
_FIRM = 1e4  # How much more a limit that is reached weighs than a usual value.


def _terms(tr: Floats | float, powers: Floats) -> Floats:
    """ln Pr is these times the coefficients."""
    tr = np.asarray(tr)[..., None]
    return np.asarray((1 - tr) ** powers / tr)


def criteria(equation: str) -> Floats:
    """Times the coefficients: Ambrose's criterion, and the slope of H / (R Tc dZ) at three Tr.

    Waring's criterion is that this slope changes sign between the first two. The third is in the
    cold, where dZ is 1, and the enthalpy must fall as it does for any liquid.
    """
    n = np.array(POWERS[equation], float)
    straight = _terms(0.7, n) * (1 / 0.95 - 1) / (1 / 0.7 - 1)
    slopes = [n * (n - 1) * (1 - tr) ** (n - 2) * tr for tr in (0.75, 0.98, 0.5)]
    return np.array([_terms(0.95, n) - straight, *slopes])


def check_constrainable(equation: str, held: set[str], is_bounded: bool) -> None:
    if equation not in POWERS:
        raise ValueError(f"only {' and '.join(POWERS)} can be constrained, and not {equation}")
    if held != {"tc", "pc"} or is_bounded:
        raise ValueError("a constrained fit needs tc and pc, and can hold or bound nothing else")


def constrained(
    plain: Solution, points: Measurements, weights: Floats | None, tc: Floats, pc: Floats
) -> Solution:
    """The plain fit has judged the points, found the outliers, and shown their scatter."""
    has_failed = plain.ended("bad_temperature", "bad_pressure", "bad_weight", "not_allowed")
    scatter = np.fmax(np.nan_to_num(plain.summary["scatter"], nan=_UNKNOWN_SCATTER), _LEAST_SCATTER)
    weight = np.where(plain.outliers, 0.0, 1.0 if weights is None else weights)
    counts = points.sums(weight > 0)
    design = _terms(points.t / tc[points.index], np.array(POWERS[plain.equation.name], float))
    target = np.log(points.p / pc[points.index])
    has_failed |= (counts == 0) | ~np.isfinite(points.sums(design.sum(axis=1) + target))

    weight = weight * (counts / points.sums(weight) / scatter**2)[points.index]
    columns = np.where(has_failed[points.index, None], 0, np.column_stack([design, target]))
    weighted = np.nan_to_num(weight)[:, None] * columns
    sums = np.transpose(
        [[points.sums(a * b) for a in columns.T] for b in weighted.T[:4]], (2, 0, 1)
    )
    coefficients, covariance = _solve(sums[..., :4], sums[..., 4], criteria(plain.equation.name))
    coefficients[has_failed] = np.nan

    residuals = target - np.einsum("pk,pk->p", design, coefficients[points.index])
    used, own = points.take(weight > 0), residuals[weight > 0]
    summary = plain.summary.copy()
    summary["t_min"], summary["t_max"] = (
        used.extreme(np.fmin, used.t),
        used.extreme(np.fmax, used.t),
    )
    summary["points_used"], summary["scatter"], summary["rms"] = (
        counts,
        scatter,
        np.sqrt(used.means(own**2)),
    )
    summary["max_deviation"] = used.extreme(np.fmax, np.abs(np.expm1(-own)))
    failure = np.where(~plain.failures.present, _core.FIT_OUTCOMES["not_allowed"], plain.outcome)
    return dataclasses.replace(
        plain,
        free=tuple("ABCD"),
        parameters=np.column_stack([coefficients, pc, tc]),
        covariance_root=np.pad(np.linalg.cholesky(covariance), ((0, 0), (0, 2), (0, 0))),
        summary=summary,
        outcome=np.where(has_failed, failure, _core.FIT_OUTCOMES["minimum"]).astype(np.uint8),
        residuals=residuals,
    )


def _solve(normal: Floats, pull: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """Each criterion is drawn to its usual value, and held at a limit that it would pass."""
    normal = normal + 1e-4 * np.eye(4)  # The criteria say nothing of A.
    firmness = np.tile(1 / _SPREAD**2, (len(pull), 1))
    goals = np.tile(_USUAL, (len(pull), 1))
    covariance = np.linalg.inv(normal + np.einsum("cr,ri,rj->cij", firmness, rows, rows))
    for _ in range(len(rows) + 1):
        system = normal + np.einsum("cr,ri,rj->cij", firmness, rows, rows)
        right = pull + np.einsum("cr,ri->ci", firmness * goals, rows)
        coefficients = np.linalg.solve(system, right[..., None])[..., 0]
        values = np.einsum("ci,ri->cr", coefficients, rows)
        # The worst comes first, since holding it may settle the others.
        excess = np.abs(values - values.clip(_LOWER, _UPPER)) / _SPREAD
        is_worst = (excess > 0) & (excess == excess.max(axis=1, keepdims=True))
        goals = np.where(
            is_worst, values.clip(_LOWER + 0.02 * _SPREAD, _UPPER - 0.02 * _SPREAD), goals
        )
        firmness = np.where(is_worst, _FIRM * firmness, firmness)
    return coefficients, (covariance + covariance.swapaxes(1, 2)) / 2
