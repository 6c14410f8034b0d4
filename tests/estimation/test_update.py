"""The caller's own points correct an estimate."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import vapora
from benchmarks.measurements import raw_liquids, warm_ends
from reference import quietly
from training.report_card import Case
from training.scoring import TEST, ratios_of
from vapora._curves.scores import score

ESTER = "CCCCOC(=O)C(C)COC"
T = np.linspace(330, 420, 10)


def truth(t):
    """An Antoine curve that lies a factor of two from the estimate."""
    return np.exp(21.3 - 3700 / (t - 75))


@pytest.mark.parametrize("method", ["auto", "gnn", "moller", "nannoolal", "simpol", "riedel"])
def test_near_the_points_any_method_follows_them(method):
    curve = vapora.predict(ESTER, method, points=(T, truth(T)))
    assert curve.pressure(T) == approx(truth(T), rel=0.015)
    assert curve.source == "the given points"
    assert curve.pressure(curve.tb) == approx(101_325)


def test_the_interval_is_narrow_at_the_points_and_widens_beyond_them():
    curve = vapora.predict(ESTER, "gnn", points=(T, truth(T)))
    low, high = curve.interval([375, 300, 250])
    within, near, far = high / low
    assert 1 < within < 1.15 < near < far


def test_far_from_the_points_a_wiggle_in_them_has_faded():
    wiggle = np.exp(0.03 * np.sin((T - 375) / 12))
    plain, wavy = (vapora.predict(ESTER, "gnn", points=(T, truth(T) * w)) for w in (1, wiggle))
    assert wavy.enthalpy(200.0) == approx(plain.enthalpy(200.0), rel=0.04)


def test_a_wrong_point_is_left_out_and_named():
    p = truth(T) * np.where(T == 370, 7.5, 1)
    curve = vapora.predict(ESTER, "gnn", points=(T, p))
    assert curve.pressure(T) == approx(truth(T), rel=0.015)
    assert "the point at 370 K" in curve.caution


def test_a_wrong_series_is_left_out_and_named():
    t, sources = np.tile(T, 3), np.repeat(["Ames", "Bell", "Cole"], len(T))
    p = truth(t) * np.repeat([1.005, 0.995, 7.5], len(T))
    curve = vapora.predict(ESTER, "gnn", points=(t, p, None, None, sources))
    assert curve.pressure(T) == approx(truth(T), rel=0.015)
    assert "the series from Cole lies a factor of 7.5" in curve.caution
    assert curve.source == "Ames; Bell"


@pytest.mark.parametrize("method", ["auto", "gnn"])
def test_points_with_another_slope_are_followed_and_scattered_ones_are_marked(method):
    steep = np.exp(3.5) * truth(T)  # A fifth steeper than ethanol's own.
    assert vapora.predict("CCO", method, points=(T, steep)).pressure(T) == approx(steep, rel=0.03)
    scattered = truth(T) * np.tile([0.75, 1.33], 5)
    assert "% from the curve" in vapora.predict(ESTER, method, points=(T, scattered)).caution


def test_the_interval_holds_most_of_the_points_however_they_scatter():
    t = np.linspace(330, 420, 40)
    p = vapora.predict("CCCCOCCOCCC").pressure(t) * np.random.default_rng(0).lognormal(0, 0.1, 40)
    low, high = vapora.predict("CCCCOCCOCCC", points=(t, p)).interval(t)
    assert np.mean((low < p) & (p < high)) > 0.8


def test_points_in_the_wrong_unit_are_never_ok():
    assert vapora.predict(ESTER, points=(T, truth(T) / 1000)).status(375.0)[0] == "caution"


def test_points_of_the_solid_and_of_the_liquid_make_one_stable_curve():
    """Naphthalene, from Ambrose, Lawrenson and Sprake (1975) and the CRC Handbook."""
    t, p = [273.15, 298.15, 323.15, 343.15, 393.15, 491.1], [0.76, 11.0, 107, 490, 5400, 101_325]
    curve = vapora.predict("c1ccc2ccccc2c1", "gnn", phase="stable", tm=353.4, points=(t, p))
    assert curve.pressure(t) == approx(p, rel=0.06)
    solid = vapora.predict("c1ccc2ccccc2c1", "moller", phase="solid", points=(t[:4], p[:4]))
    assert solid.pressure(t[:4]) == approx(p[:4], rel=0.04)
    low, high = solid.interval(298.15)
    assert high / low < 1.3


def test_a_boiling_point_is_met_exactly_beside_points_and_they_outrank_the_bank():
    curve = vapora.predict(ESTER, tb=454.0, points=(T, truth(T)))
    assert curve.pressure(454.0) == approx(101_325, rel=1e-9)
    ethanol = vapora.predict("CCO", points=([290, 300, 310], [5700, 10_300, 17_800]))
    assert ethanol.pressure(300.0) == approx(10_300, rel=0.02)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.floats(280, 480), st.floats(-0.5, 0.5)), min_size=1, max_size=8))
def test_the_result_rises_is_invertible_and_ignores_order_and_company(points):
    t, noise = np.transpose(points)
    p = truth(t) * np.exp(noise)
    alone = quietly(vapora.predict, [ESTER], "gnn", points=(t, p, [0] * len(t)))
    both = (np.r_[t[::-1], 300], np.r_[p[::-1], 2e4], [1] * len(t) + [0])
    beside = quietly(vapora.predict, ["CCCCCC", ESTER], "gnn", points=both)
    assert alone.reason[0] == beside.reason[1]
    if not alone.ok[0]:
        assert "no rising curve" in alone.reason[0]
        return
    grid = np.linspace(t.min(), t.max() + 1e-3, 30)
    pressures = alone[0].pressure(grid)
    assert (np.diff(pressures) > 0).all()
    assert alone[0].temperature(pressures) == approx(grid, rel=1e-8)
    assert beside[1].pressure(grid) == approx(pressures, rel=1e-9)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ((T, truth(T)), "need an index"),
        (([300], [-1], [0]), "point 0 is missing or not above zero"),
        (([300], [5], [0], ["gas"]), "'liquid' or 'solid', not 'gas'"),
        (T, "points must be"),
    ],
)
def test_wrong_points_are_refused(points, message):
    with pytest.raises(ValueError, match=message):
        vapora.predict(["CCO", "CCC"], points=points)


@pytest.mark.heavy
def test_three_warm_points_give_the_colder_half_of_a_series(data):
    cold, warm = warm_ends(raw_liquids(data, TEST))
    curves = quietly(vapora.predict, cold.structures, "gnn", points=warm)
    assert score(cold, ratios_of(cold, curves)).log_error <= 0.030
    assert 0.85 <= Case(cold, {}).held(curves) <= 0.95


def test_on_the_command_line(cli, tmp_path):
    lines = "".join(f"COCC(C)C(=O)OCCCC,{t},{truth(t)}\n" for t in T)
    (tmp_path / "lab.csv").write_text("smiles,T (K),P (Pa)\n" + lines)
    result = cli("predict", ESTER, "CCCCCCCOCCOC", "--points", "lab.csv", "-T", "370")
    assert float(result.rows[0]["pressure_Pa"]) == approx(truth(370), rel=0.01)
    assert [row["source"] for row in result.rows] == ["lab.csv", ""]
    assert "correct 1 of 2 rows" in result.stderr

    anchors = [word for t in (330, 420) for word in ("--anchor", f"{t},{truth(t)}")]
    rows = cli("predict", ESTER, *anchors, "-T", "330", "-T", "420").rows
    assert [float(row["pressure_Pa"]) for row in rows] == approx(truth(T[[0, -1]]), rel=0.03)
