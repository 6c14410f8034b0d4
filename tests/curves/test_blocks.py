"""Rows of different equations in one batch behave as each would alone."""

import pickle

import numpy as np
import pytest
from pytest import approx

import vapora
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import batch_of, to_curves

SIZE = 90
STRUCTURES = ["C" * (5 + n % 5) + "Cl" * (n % 2) for n in range(SIZE)]
METHODS = ("moller", "riedel", "ambrose-walton")
OWNER = np.random.default_rng(0).integers(3, size=SIZE)


@pytest.fixture(scope="module")
def parts():
    return [vapora.predict(STRUCTURES, method) for method in METHODS]


@pytest.fixture(scope="module")
def mixed(parts):
    data = batch_of(parts[0]).data
    for owner in (1, 2):
        rows = np.flatnonzero(owner == OWNER)
        data = data.put(rows, batch_of(parts[owner]).data.take(rows))
    assert len(data.blocks) == 3
    return to_curves(CurveBatch(data))


def alone(parts, result_of):
    return np.array([result_of(part) for part in parts])[OWNER, np.arange(SIZE)]


@pytest.mark.parametrize("count", [3, 2500])
@pytest.mark.parametrize(
    ("function", "low", "high"),
    [("pressure", 280, 450), ("enthalpy", 280, 450), ("temperature", 1e3, 1e6)],
)
def test_grids_and_pairs_have_the_bits_of_each_equation_alone(
    parts, mixed, function, low, high, count
):
    x = np.linspace(low, high, count)
    expected = alone(parts, lambda curves: getattr(curves, function)(x))
    np.testing.assert_array_equal(getattr(mixed, function)(x, threads=2), expected)

    order = np.random.default_rng(1).permutation(expected.size)
    out = x[order % count]
    getattr(mixed, function)(out, index=order // count, out=out, threads=2)
    np.testing.assert_array_equal(out, expected.ravel()[order])


def test_indexing_and_pickling_keep_each_row(parts, mixed):
    expected = alone(parts, lambda curves: np.transpose([*curves.interval(300.0), curves.tc]))
    for key in (slice(None, None, -1), OWNER == 1, [7, 7, 3], []):
        for curves in (mixed[key], pickle.loads(pickle.dumps(mixed[key]))):
            found = np.transpose([*curves.interval(300.0), curves.tc])
            np.testing.assert_array_equal(found, expected[key])
    assert [curve.method for curve in mixed] == [METHODS[owner] for owner in OWNER]


def test_an_index_beyond_a_mixed_batch_is_refused(mixed):
    with pytest.raises(IndexError, match="out of range for 90 curves"):
        mixed.pressure([300.0], index=[SIZE])


def test_the_properties_show_what_is_known():
    liquid = vapora.predict("c1ccccc1", "riedel", tb=353.2, tc=562.0, pc=4.89e6)
    assert (liquid.tc, liquid.pc) == (562.0, 4.89e6)
    assert np.isnan([liquid.tm, liquid.hfus, vapora.predict("CCO", "moller").tc]).all()
    solid = liquid.solid(278.7)
    assert (solid.tm, solid.hfus, solid.tc) == approx((278.7, 56.5 * 278.7, 562.0))
