"""Curve fits, against known coefficients and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import curve_fit

import vapora
from benchmarks import fit_quality
from equation_cases import CASES, coefficients, log_pressure
from reference import quietly
from vapora import Curves, VaporaWarning, fit
from vapora._core import student_quantile

T = np.linspace(280, 540, 27)
NOISE = np.random.default_rng(1).normal(0, 0.01, len(T))


def exact(name):
    return np.exp([float(log_pressure(name, t)) for t in T])


@pytest.mark.parametrize("name", CASES)
def test_each_equation_recovers_its_coefficients(name):
    free, fixed, _ = CASES[name]
    result = fit(T, exact(name), equation=name, fixed=fixed)
    assert (result.converged, result.free) == (True, tuple(free))
    assert {key: result.parameters[key] for key in free} == approx(free, rel=1e-6)
    assert result.range.tolist() == [280, 540]


@pytest.mark.parametrize("name", CASES)
@pytest.mark.heavy
def test_minimum_and_covariance_agree_with_scipy(name):
    free, fixed, _ = CASES[name]
    p, sigma = exact(name) * np.exp(NOISE), np.linspace(1, 2, len(T))
    untied = {"A": (-np.inf, np.inf)} if name == "riedel" else None
    ours = fit(T, p, equation=name, fixed=fixed, weights=sigma**-2, bounds=untied)
    scale = np.array([ours.parameters[key] for key in free])

    def model(t, *x):
        return [
            float(CASES[name][2](value, **dict(zip(free, x * scale, strict=True)), **fixed))
            for value in t
        ]

    best, covariance = curve_fit(
        model, T, np.log(p), np.ones(len(free)), sigma, method="trf", jac="3-point"
    )
    assert best == approx(1, rel=1e-3)
    assert ours.covariance == approx(covariance * np.outer(scale, scale), rel=2e-3)
    assert ours.residuals == approx(np.log(p) - model(T, *np.ones(len(free))), abs=1e-9)


@pytest.mark.parametrize("name", CASES)
def test_coefficients_in_other_units_give_the_same_curve(name):
    result = fit(T, exact(name), equation=name, fixed=CASES[name][1])
    units = {"base": 10, "pressure_unit": "bar", "temperature_unit": "R"}
    assert Curves.from_coefficients(name, **units, **result.coefficients(**units)).pressure(
        T
    ) == approx(exact(name), rel=1e-8)


def test_bounds_hold_and_can_free_a_parameter():
    bounded = fit(T, exact("antoine"), bounds={"C": (-40, 0)})
    assert bounded.parameters == approx(fit(T, exact("antoine"), C=-40).parameters)
    assert (
        fit(T, exact("dippr101"), equation="dippr101", bounds={"E": (2.5, 6)}).parameters["E"]
        == 2.5
    )
    assert fit(T, exact("antoine"), C=-40).message == "solved by linear least squares"


def test_bad_compounds_fail_with_a_reason_and_the_others_go_on():
    t = [*T, 300, 310, 300, 300, 300, 300, 310, np.nan, 300, 310, 320]
    p = [*exact("antoine"), 1, 2, 1, 2, 3, 1, 2, 3, 1, 0, 3]
    index = [5] * len(T) + [0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]
    with pytest.warns(VaporaWarning, match="5 of 6 compounds"):
        result = fit(t, p, index)
    assert result.converged.tolist() == [False] * 5 + [True]
    for reason, part in zip(
        result.curves.reason,
        [
            "fewer points",
            "different temperatures",
            "a temperature",
            "a pressure",
            "fewer points",
            "",
        ],
        strict=True,
    ):
        assert part in reason
    assert np.isnan(result.residuals[len(T) :]).all()


def test_a_turning_point_near_the_range_is_marked():
    t = np.linspace(300, 480, 10)
    result = fit(t, np.exp(100 - 6000 / t - 12 * np.log(t)), equation="dippr101")
    assert (result.physical, result.converged) == (False, True)
    assert "turning point" in result.curves.caution
    assert fit(T, exact("antoine")).physical


def test_the_bits_do_not_depend_on_threads_or_the_order_of_compounds():
    index = np.tile(np.arange(200), len(T))
    p = np.repeat(exact("dippr101") * np.exp(NOISE), 200)
    a = fit(np.repeat(T, 200), p, index, robust=True, threads=3).parameters["A"]
    assert (a == fit(T, p[::200], robust=True, threads=1).parameters["A"]).all()


def test_a_robust_fit_sets_an_outlier_aside_even_at_the_end():
    p = exact("antoine") * np.exp(NOISE) * np.where(np.isin(np.arange(len(T)), [0, 9]), 7.5, 1)
    result = fit(T, p, robust=True)
    assert np.flatnonzero(result.outliers).tolist() == [0, 9]
    assert result.curves.pressure(T[1:]) == approx(exact("antoine")[1:], rel=0.02)


@pytest.mark.heavy
def test_real_series_are_fitted_as_well_as_by_scipy_and_their_outliers_found(data):
    points = fit_quality.load_series(data)
    assert quietly(fit_quality.share_matching_scipy, points) >= 0.99
    found, false = quietly(fit_quality.outlier_rates, points)
    assert found >= 0.95
    assert false <= 0.05


@pytest.mark.parametrize("freedom", [1, 2, 3, 8, 51, 200, 201, 5_000])
@pytest.mark.heavy
def test_students_quantiles_agree_with_scipy(freedom):
    assert student_quantile(0.9, freedom) == approx(stats.t.ppf(0.95, freedom), rel=1e-6)


def test_the_intervals_of_fits_hold_their_share_of_new_points():
    generator, t, index = (
        np.random.default_rng(2),
        np.tile(T[5:13], 2_000),
        np.repeat(np.arange(2_000), 8),
    )
    truth = Curves.from_coefficients("antoine", **coefficients("antoine"))
    curves = fit(t, truth.pressure(t) * np.exp(generator.normal(0, 0.002, len(t))), index).curves
    for new in (360.0, 430.0):
        low, high = curves.interval(new)
        measured = truth.pressure(new) * np.exp(generator.normal(0, 0.002, 2_000))
        assert np.mean((low < measured) & (measured < high)) == approx(0.9, abs=0.02)


def test_a_conversion_reports_its_largest_deviation():
    wagner = Curves.from_coefficients("wagner-3-6", **coefficients("wagner-3-6"))
    result, t = vapora.convert(wagner, "antoine", 280, 500), np.linspace(280, 500, 1_000)
    assert result.max_deviation == approx(
        np.abs(result.curves.pressure(t) / wagner.pressure(t) - 1).max(), rel=0.01
    )
    assert vapora.convert(wagner, "wagner-2.5-5", 280, 560).max_deviation < 1e-3
    assert "does not cover" in quietly(vapora.convert, wagner, "antoine", 280, 600).curves.reason


def test_benzenes_enthalpy_of_fusion_follows_from_its_sublimation_pressures():
    liquid = vapora.predict("c1ccccc1", "moller", anchor=(278.68, 4_785))
    # Handbook temperatures at 1, 5, 10 and 20 mmHg.
    t = np.array([236.45, 253.55, 261.65, 270.55])
    assert vapora.fit_fusion(liquid, t, np.array([1, 5, 10, 20]) * 133.322, tm=278.68) == approx(
        9_870, rel=0.15
    )
    by_equation_2_67 = liquid.pressure(t) * np.exp(-9_870 / 8.314462618 * (1 / t - 1 / 278.68))
    assert vapora.fit_fusion(liquid, t, by_equation_2_67, tm=278.68) == approx(9_870)


def test_a_boiling_point_follows_from_a_distillation_at_low_pressures():
    # Handbook temperatures for n-decane at 5, 10 and 20 mmHg.
    assert vapora.fit_boiling_point(
        "C" * 10, [315.45, 328.85, 342.95], np.array([5, 10, 20]) * 133.322
    ).tb == approx(447.3, abs=3)
