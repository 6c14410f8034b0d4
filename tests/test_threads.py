"""Every threaded path of the core. The thread sanitiser runs this file, and cannot load polars."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import vapora
from vapora._chem import rdkit_route

FOR_RDKIT = "InChI=1S/C4H10O/c1-3-5-4-2/h3-4H2,1-2H3"
STRUCTURES = ["CCO", "c1ccccc1Cl", FOR_RDKIT, "CC(=O)[O-].[Na+]", "C1CC", "NCCN"] * 150
T = np.linspace(300, 400, 200)
INDEX = np.repeat(np.arange(len(STRUCTURES)), len(T))

pytestmark = pytest.mark.filterwarnings("ignore::vapora.VaporaWarning")


def test_rdkit_rewrites_some_rows_while_the_other_threads_read_on(monkeypatch):
    rewritten, to_mol = [], rdkit_route.to_mol
    monkeypatch.setattr(rdkit_route, "to_mol", lambda s: rewritten.append(s) or to_mol(s))
    curves = vapora.predict(STRUCTURES, "moller", threads=3)
    assert rewritten == [FOR_RDKIT] * 150
    assert set(curves.tb[2::6]) == {vapora.predict("CCOCC", "moller").tb}


def results(method, threads):
    curves = vapora.predict(STRUCTURES, method, threads=threads)
    grid = curves.pressure(T, threads=threads)
    t = curves.temperature(grid.ravel(), index=INDEX, threads=threads)
    fit = vapora.fit(t[::20], grid.ravel()[::20], INDEX[::20], robust=True, threads=threads)
    return grid, t, fit.residuals, curves.reason


@pytest.mark.parametrize("method", ["moller", "gnn"])
def test_threads_within_threads_give_the_results_of_one(method):
    expected = results(method, 1)
    with ThreadPoolExecutor(3) as pool:
        for found in pool.map(results, [method] * 3, [3] * 3):
            np.testing.assert_equal(found, expected)


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_fit_finds_each_compounds_points_among_many(shuffled):
    """Threads look for a compound's points in slabs of 65,536, whose ends cut some series."""
    generator = np.random.default_rng(0)
    b = generator.uniform(3000, 4000, 700)
    index, t = np.repeat(np.arange(len(b)), len(T)), np.tile(T, len(b))
    p = np.exp(21 - b[index] / (t - 45) + generator.normal(0, 0.01, len(t)))
    order = generator.permutation(len(t)) if shuffled else np.arange(len(t))
    t, p, index = t[order], p[order], index[order]

    found = vapora.fit(t, p, index, threads=3).residuals
    for compound in range(len(b)):
        own = index == compound
        np.testing.assert_array_equal(found[own], vapora.fit(t[own], p[own]).residuals)
