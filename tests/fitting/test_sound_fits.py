"""`ok` means that a curve describes its points, and keeps a physical shape."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

import vapora
from benchmarks.fit_quality import findings_by_flag
from reference import quietly

# Benzene, from McGarry (1983).
CRITICAL = {"tc": 562.2, "pc": 4.898e6}
BENZENE = vapora.Curves.from_coefficients(
    "wagner-3-6", A=-6.98273, B=1.33213, C=-2.62863, D=-3.33399, **CRITICAL
)
T = np.linspace(285, 353, 12)


def noisy(seed, scatter=0.01):
    return BENZENE.pressure(T) * np.exp(np.random.default_rng(seed).normal(0, scatter, len(T)))


def test_scatter_beyond_reason_is_a_caution():
    assert "scatter" in vapora.fit(T, noisy(0, 0.3)).curves.caution
    assert vapora.fit(T, noisy(0, 0.002)).curves.caution == ""


@pytest.mark.parametrize("seed", range(12))
def test_antoine_reaches_scipys_minimum_within_physical_bounds(seed):
    p, weights = noisy(seed, 0.03), np.linspace(1, 4, len(T))
    fit = vapora.fit(T, p, weights=weights)
    peer = least_squares(
        lambda k: np.sqrt(weights) * (k[0] - k[1] / (T + k[2]) - np.log(p)),
        [21, 2800, -50],
        bounds=([-np.inf, -np.inf, -0.8 * T[0]], [np.inf, np.inf, 25]),
        x_scale=[1, 1000, 50],
    )
    assert weights @ fit.residuals**2 <= 2 * peer.cost * (1 + 1e-7)
    assert ("at its bound" in fit.curves.caution) == (fit.parameters["C"] == 25)
    general = vapora.fit(T, p, weights=weights, bounds={"C": (-0.8 * T[0], 25)})
    assert fit.covariance == approx(general.covariance, rel=1e-3)


def test_the_callers_bounds_free_antoines_c():
    p = np.exp(25 - 6000 / (T + 100))
    assert vapora.fit(T, p).parameters["C"] == 25
    assert vapora.fit(T, p, bounds={"C": (-100, 500)}).parameters["C"] == approx(100)


@pytest.mark.parametrize("equation", ["riedel", "wagner-3-6", "wagner-2.5-5"])
def test_a_curve_meets_the_critical_pressure_that_it_was_given(equation):
    assert vapora.fit(T, noisy(1, 1e-4), equation=equation, **CRITICAL).curves.pressure(
        562.2
    ) == approx(4.898e6)


def test_each_compound_keeps_its_pc_though_another_has_none():
    t, index = np.tile(np.linspace(300, 550, 12), 2), np.repeat([0, 1], 12)
    p = BENZENE.pressure(t)
    fit = vapora.fit(t, p, index, "wagner-3-6", tc=562.2, pc=[5e6, np.nan])
    assert fit.parameters["pc"] == approx([5e6, 4.898e6], rel=1e-6)


@pytest.mark.parametrize(
    "coefficients",
    [
        {"A": 136.9, "B": -6954.3, "C": -19.254, "D": 0.024508},  # Diethyl ether, whose E is 1.
        {"A": 104.65, "B": -6995.5, "C": -12.702, "D": 1e-17},
        {"A": 60, "B": -3000},
    ],
)
def test_absurd_coefficients_are_never_ok(coefficients):
    curves = quietly(
        vapora.Curves.from_coefficients, "dippr101", **{k: [v] for k, v in coefficients.items()}
    )
    assert curves.status(300.0)[0][0] != "ok"


def test_the_check_of_series_names_implausible_slopes(data):
    rows = quietly(findings_by_flag, data)
    assert rows.filter(rows["flag"] == "implausible slope")["series"].mean() >= 0.6
    assert rows.filter(rows["flag"].is_null())["series"].mean() < 0.02


@pytest.mark.parametrize("equation", ["wagner-3-6", "wagner-2.5-5"])
def test_a_constrained_wagner_curve_is_sound_up_to_the_critical_point(equation):
    t = np.linspace(0.6, 0.999, 400) * CRITICAL["tc"]
    for seed in range(5):
        curve = vapora.fit(T, noisy(seed), equation=equation, constrained=True, **CRITICAL).curves
        assert curve.pressure(t) == approx(BENZENE.pressure(t), rel=0.03)
        assert 0.75 <= t[curve.enthalpy(t).argmin()] / CRITICAL["tc"] <= 0.98
    with pytest.raises(ValueError, match="needs tc and pc"):
        vapora.fit(T, noisy(0), equation=equation, constrained=True, tc=562.2)


def test_simpols_groups_add_up_to_its_enthalpy_and_its_slope():
    explanation = vapora.explain("OC(=O)CCCCC(=O)O", "simpol-2007")
    enthalpy, slope = (
        sum(term.derived[name] for term in explanation.groups)
        for name in ("enthalpy", "enthalpy_slope")
    )
    below, at, above = explanation.curves.enthalpy([293.14, 293.15, 293.16])
    assert (enthalpy, slope) == approx((at, (above - below) / 0.02), rel=1e-6)


def test_the_acentric_factor_from_vea1_and_the_solubility_parameter_with_dz():
    assert vapora.qspr.acentric_factor(["C" * 8, "C" * 14]) == approx(
        [0.399, 0.644], abs=0.015
    )  # Poling.
    with pytest.raises(vapora.StructureError, match="n-alkanes only"):
        vapora.qspr.acentric_factor("CC(C)CCCCC")
    expected = np.sqrt((0.95 * BENZENE.enthalpy(353.0) - 8.314463 * 353) / 9.6e-5)
    assert BENZENE.solubility_parameter(353.0, molar_volume=9.6e-5, dz=0.95) == approx(expected)
