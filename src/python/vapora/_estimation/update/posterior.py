"""Bayesian linear regression for many compounds at once, robust to a wrong point or series.

    residual = design' unknowns + shared' effects of the series + noise

The unknowns and the effects have unit variance beforehand. Each variance grows where the data
contradict it, which makes the tails heavy.
"""

from dataclasses import dataclass

import numpy as np

from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.groups import Groups

# In ln P, the least that counts as scatter in each round. It shrinks, so that the fit settles on
# the majority before any point is given up.
_TOLERANCES = (0.15, 0.08, 0.04, 0.02, 0.01, 0.0)
_WRONG_POINT, _WRONG_SERIES = 5.0, 5.0  # In standard deviations,
_LEAST_WRONG = 0.1  # and in ln P.


@dataclass(frozen=True)
class Problem:
    """The points are in order, by compound and series, and every compound has some."""

    series: Groups
    compounds: Groups  # Of the series.
    design: Floats  # A row for each unknown, and a column for each point.
    shared: Floats  # Two rows: a series' error of level, and of slope.
    residuals: Floats
    noise: Floats
    is_exact: Bools  # For each series: whether it is beyond doubt.
    prior_mean: Floats  # A row for each compound.
    loose: int  # The unknown that is left free at first, so that no trend passes for scatter.


@dataclass(frozen=True)
class Posterior:
    mean: Floats  # A row for each compound.
    covariance: Floats
    misfits: Floats  # For each point, in ln P.
    scatter: Floats
    is_wrong_point: Bools
    is_in_wrong_series: Bools


@dataclass(frozen=True)
class _Solution:
    mean: Floats
    precision: Floats
    effects: Floats  # A row for each series.
    misfits: Floats  # Before the effects,
    rest: Floats  # and after.


def _firsts(groups: Groups) -> Ints:
    return np.searchsorted(groups.index, np.arange(groups.size))


def _products(columns: Floats, weights: Floats, firsts: Ints) -> Floats:
    """For each series, the weighted sums of the products of every two rows."""
    sums = np.empty((len(firsts), len(columns), len(columns)))
    for i, row in enumerate(columns * weights):
        sums[:, i, i:] = sums[:, i:, i] = np.add.reduceat(row * columns[i:], firsts, axis=1).T
    return sums


def _solve(
    problem: Problem, weights: Floats, series_variance: Floats, prior_variance: Floats
) -> _Solution:
    """The effects of each series are eliminated first, which leaves a small system."""
    series, compounds = problem.series, problem.compounds
    sums = _products(
        np.vstack([problem.shared, problem.design, problem.residuals]), weights, _firsts(series)
    )
    own = sums[:, :2, :2] + np.eye(2) / series_variance[:, None, None]
    response = np.linalg.solve(own, sums[:, :2, 2:])
    reduced = sums[:, 2:, 2:] - np.einsum("sei,sej->sij", sums[:, :2, 2:], response)
    total = np.add.reduceat(reduced, _firsts(compounds))

    precision = total[:, :-1, :-1] + np.eye(len(problem.design)) / prior_variance[:, None]
    pull = total[:, :-1, -1] + problem.prior_mean / prior_variance
    mean = np.asarray(np.linalg.solve(precision, pull[..., None])[..., 0], float)
    by_series = mean[compounds.index]
    effects = response[..., -1] - np.einsum("sei,si->se", response[..., :-1], by_series)
    misfits = problem.residuals - sum(problem.design * by_series.T[:, series.index])
    rest = misfits - sum(problem.shared * effects.T[:, series.index])
    return _Solution(mean, precision, effects, misfits, rest)


def _heavy_tail(squares: Floats) -> Floats:
    return np.maximum(squares / 6, 1)


def infer(problem: Problem) -> Posterior:
    """The residuals must be about zero for the series that are most to be believed."""
    series, noise = problem.series, problem.noise
    level, may_err = series.means(problem.shared[0]), ~problem.is_exact
    offsets = series.medians(problem.residuals)
    rest = problem.residuals - offsets[series.index]
    series_variance = np.where(may_err, _heavy_tail((offsets / level) ** 2), 1)
    prior_variance = _heavy_tail(problem.prior_mean**2)
    # Among three points or fewer, a trend cannot be told from one wrong point.
    prior_variance[problem.compounds.sums(series.counts().astype(float)) > 3, problem.loose] = 1e4
    scatter = noise

    for tolerance in _TOLERANCES:
        scale = np.hypot(scatter, np.where(may_err[series.index], tolerance, 0))
        belief = np.where(may_err[series.index], 1 / (1 + (rest / (4 * scale)) ** 2) ** 2, 1)
        # A series scatters by at least its stated noise, and by more if its points show that.
        shown = (2 + series.sums(belief * (rest / noise) ** 2)) / (2 + series.sums(belief))
        scatter = noise * np.sqrt(np.where(may_err, np.maximum(shown, 1), 1))[series.index]
        solution = _solve(problem, belief / scatter**2, series_variance, prior_variance)
        rest = solution.rest
        series_variance = np.where(may_err, _heavy_tail((solution.effects**2).sum(axis=1)), 1)
        prior_variance = _heavy_tail((solution.mean - problem.prior_mean) ** 2)

    is_wrong_point = np.abs(rest) > np.maximum(_WRONG_POINT * scatter, _LEAST_WRONG)
    is_wrong = _wrong_series(problem, solution, is_wrong_point)[series.index]
    weights = np.where(is_wrong_point | is_wrong, 0, 1 / scatter**2)
    final = _solve(problem, weights, series_variance, prior_variance)
    covariance = np.asarray(np.linalg.inv(final.precision), float)
    return Posterior(
        final.mean, covariance, final.misfits, scatter, is_wrong_point & ~is_wrong, is_wrong
    )


def _wrong_series(problem: Problem, solution: _Solution, is_wrong_point: Bools) -> Bools:
    """It takes another series to prove one wrong."""
    series, compounds = problem.series, problem.compounds
    size = series.medians(np.abs(solution.misfits))
    is_far = (np.hypot(*solution.effects.T) > _WRONG_SERIES) & (size > _LEAST_WRONG)
    is_wrong = (is_far | (series.sums(~is_wrong_point) == 0)) & ~problem.is_exact
    return np.asarray(is_wrong & (compounds.sums(~is_wrong) > 0)[compounds.index])
