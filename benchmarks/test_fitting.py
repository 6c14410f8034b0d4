"""Curve fits and refits."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import least_squares

import vapora
from benchmarks.fit_quality import load_series, scipy_antoine
from vapora._chem.structures import identify, screen
from vapora._methods import moller

pytestmark = pytest.mark.filterwarnings("ignore")
COMPOUNDS, POINTS = 2_332, 113_888


def test_antoine(race, data):
    points = load_series(data)
    series = [
        (points.t[points.index == c], np.log(points.p[points.index == c]))
        for c in range(points.size)
    ]
    contenders = {
        "vapora": partial(vapora.fit, points.t, points.p, points.index, threads=1),
        "SciPy's `least_squares`": lambda: [scipy_antoine(t, log_p) for t, log_p in series],
    }
    for call in contenders.values():  # Each imports some of its code on the first.
        call()
    race("An Antoine fit, of `points.csv`", contenders, points.size, rounds=10)


def test_threads(race_threads, data):
    points = load_series(data)

    def copied(copies):
        index = (points.index + points.size * np.arange(copies)[:, None]).ravel()
        return np.tile(points.t, copies), np.tile(points.p, copies), index

    count = 100 * points.size
    race_threads(
        f"{count:,} Antoine fits", vapora.fit, copied(100), [copied(50), copied(50)], count
    )


def data_bank(screening, scale):
    """Real structures, with points that scatter about the published curves."""
    generator = np.random.default_rng(0)
    candidates = np.array(identify(tuple(screening), 2)[0], dtype=object)
    curves = vapora.predict(candidates, "moller")
    chosen = generator.choice(
        np.flatnonzero(curves.ok & (curves.caution == "") & (curves.tb < 700)),
        COMPOUNDS * scale,
        replace=False,
    )
    index = np.sort(np.arange(POINTS * scale) % len(chosen))
    t = curves.tb[chosen][index] * generator.uniform(0.6, 1.2, len(index))
    noise, tilt = generator.normal(0, 0.03, len(index)), generator.normal(0, 0.3, len(chosen))
    error = noise + tilt[index] * np.log(t / curves.tb[chosen][index])
    return (
        candidates[chosen],
        curves.tb[chosen],
        index,
        t,
        curves[chosen].pressure(t, index=index) * np.exp(error),
    )


def scipy_refit(structures, tb, index, t, p):
    """The same unknowns, robust loss and shrinkage, with the analytic Jacobian.

    The Jacobian is handed over dense, with which SciPy is three times as fast.
    """
    parameters = moller.published()
    table = parameters.tables["moller"]
    counts = screen(tuple(structures), [table.counting_model()], 1).outputs[0].values
    used = {c: np.array([c in row.values for row in table.rows]) & counts.any(axis=0) for c in "BD"}
    for_b, for_d = (sparse.csr_array(counts[:, used[c]])[index] for c in "BD")
    start = np.concatenate([*(table.values([c])[used[c], 0] for c in "BD"), [-2.65, 1.485, 135.0]])
    spread = np.append(np.full(len(start) - 3, 0.1), [5, 0.02, 20])
    tb, cut = tb[index], for_b.shape[1]
    weight, log_ratio, target = (
        1 / np.sqrt(np.bincount(index))[index] / 0.15,
        np.log(t / tb),
        np.log(p / 101_325),
    )

    def parts(x):
        power = tb ** x[-2] / x[-1]
        above_pole = t - x[-3] - power
        return for_b @ x[:cut], (t - tb) / above_pole, above_pole, power

    def residuals(x):
        b, rise, *_ = parts(x)
        return np.append(
            weight * (b * rise + (for_d @ x[cut:-3]) * log_ratio - target), (x - start) / spread
        )

    def jacobian(x):
        b, rise, above_pole, power = parts(x)
        by_pole = (b * rise / above_pole)[:, None] * np.column_stack(
            [np.ones_like(t), power * np.log(tb), -power / x[-1]]
        )
        rows = (
            sparse.hstack(
                [for_b * rise[:, None], for_d * log_ratio[:, None], sparse.csr_array(by_pole)]
            )
            * weight[:, None]
        )
        return sparse.vstack([rows, sparse.diags_array(1 / spread)]).toarray()

    return least_squares(residuals, start, jacobian, loss="cauchy", f_scale=0.15, x_scale="jac")


def refit_of(structures, tb, index, t, p):
    per_point = structures[index].tolist()
    return partial(vapora.refit, per_point, t, p, "moller", tb[index], folds=0, threads=1)


def test_refit(race, screening):
    bank = data_bank(screening, 1)
    contenders = {"vapora": refit_of(*bank), "SciPy's `least_squares`": partial(scipy_refit, *bank)}
    race("A Moller refit of 113,888 points", contenders, 1, rounds=1)


def test_refit_ten_times_the_size(race, screening):
    contenders = {}
    for scale in (1, 10):
        refit = refit_of(*data_bank(screening, scale))
        tracemalloc.start()
        refit()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        contenders[f"{scale * POINTS:,} points, in {peak / 1e6:.0f} MB of arrays"] = refit
    race("The same, by size", contenders, 1, rounds=5)


def test_building_a_bank(race, screening):
    """A hundred points for each compound, from five sources."""
    estimates = vapora.predict(screening[:60_000], "gnn")
    chosen = np.flatnonzero(estimates.ok & (estimates.tb < 750))[:10_000]

    def building(compounds, each):
        generator, index = np.random.default_rng(0), chosen[:compounds].repeat(each)
        t = estimates.tb[index] * generator.uniform(0.65, 1.05, len(index))
        p = estimates.pressure(t, index=index) * np.exp(generator.normal(0.3, 0.02, len(t)))
        sources = np.array(list("ABCDE"), object)[np.arange(len(t)) % 5]
        return partial(vapora.build_bank, np.array(screening, object)[index], t, p, source=sources)

    contenders = {
        "1,000 compounds, 100,000 points": building(1_000, 100),
        "10,000 compounds, a million points": building(10_000, 100),
    }
    race("`build_bank`, on two threads", contenders, 1, rounds=1)
