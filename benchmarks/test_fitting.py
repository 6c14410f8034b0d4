"""Curve fits and refits."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import least_squares

import vapora
from benchmarks.fit_quality import load_series, scipy_antoine
from vapora._methods import moller
from vapora._structures import identify, screen

pytestmark = pytest.mark.filterwarnings("ignore")
COMPOUNDS, POINTS = 2_332, 113_888


@pytest.mark.parametrize("contender", ["vapora", "SciPy's `least_squares`"])
def test_antoine(race, data, contender):
    points = load_series(data)
    series = [
        (points.t[points.index == c], np.log(points.p[points.index == c]))
        for c in range(points.size)
    ]

    def run():
        if contender == "vapora":
            return vapora.fit(points.t, points.p, points.index, threads=1)
        return [scipy_antoine(t, log_p) for t, log_p in series]

    race("Antoine fits to `points.csv`", contender, run, points.size, rounds=9)


@pytest.mark.parametrize("threads", [2, 1])
def test_threads(race, data, threads):
    points, copies = load_series(data), 100
    index = (points.index + points.size * np.arange(copies)[:, None]).ravel()
    t, p = np.tile(points.t, copies), np.tile(points.p, copies)
    race(
        "Antoine fits, on threads",
        f"{threads}",
        lambda: vapora.fit(t, p, index, threads=threads),
        copies * points.size,
        15,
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
    error = generator.normal(0, 0.03, len(index)) + generator.normal(0, 0.3, len(chosen))[
        index
    ] * np.log(t / curves.tb[chosen][index])
    return (
        candidates[chosen],
        curves.tb[chosen],
        index,
        t,
        curves[chosen].pressure(t, index=index) * np.exp(error),
    )


def scipy_refit(structures, tb, index, t, p, dense):
    """The same unknowns, robust loss and shrinkage, with the analytic Jacobian."""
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
        whole = sparse.vstack([rows, sparse.diags_array(1 / spread)]).tocsr()
        return whole.toarray() if dense else whole

    return least_squares(residuals, start, jacobian, loss="cauchy", f_scale=0.15, x_scale="jac")


@pytest.mark.parametrize(
    "contender",
    ["vapora", "vapora, ten times the size", "`least_squares`, dense", "`least_squares`, sparse"],
)
def test_refit(race, screening, contender):
    structures, tb, index, t, p = data_bank(screening, 10 if "ten" in contender else 1)
    per_point = structures[index].tolist()

    def run():
        if contender.startswith("vapora"):
            return vapora.refit(per_point, t, p, "moller", tb[index], folds=0, threads=1)
        return scipy_refit(structures, tb, index, t, p, "dense" in contender)

    if contender.startswith("vapora"):
        tracemalloc.start()
        run()
        contender += f" ({tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB of arrays)"
        tracemalloc.stop()
    race(
        "A Moller refit of 113,888 points",
        contender,
        run,
        1,
        rounds=3 if contender.startswith("vapora") else 1,
    )
