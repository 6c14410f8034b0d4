"""What follows from a curve: its coefficients, its slope, and another equation."""

import math

import numpy as np
from pytest import approx

import vapora
import vapora.plot
from reference import mixed_curves

T = np.linspace(290, 380, 7)


def test_the_coefficients_give_the_curve_by_the_documented_formula():
    curves = mixed_curves()
    assert curves.coefficients()[2] == {"equation": None}
    for row in (1, 3):
        k = curves.coefficients()[row]
        shift, correction, melting = k["shift"], k["correction"], k["melting"]
        x, s = (
            np.clip((T - k["tb"]) / (k["tc"] - k["tb"]), 0, None),
            (np.log(T) - correction["center"]) * correction["per_width"],
        )
        log_p = (
            math.log(101_325)
            + k["B"] * (T - k["tb"]) / (T - k["C"])
            + k["D"] * np.log(T / k["tb"])
            + k["E"] * x**3
            + shift["a"]
            + shift["b"] / T
            + shift["c"] * np.log(T)
            + np.exp(-s * s / 2) * sum(correction[f"c{n}"] * s**n for n in range(6))
            - melting["heat"] * np.clip(1 / T - melting["inverse_tm"], 0, None)
        )
        assert np.exp(log_p) == approx(curves[row].pressure(T), rel=1e-9)


def test_the_derivative_is_the_limit_of_differences():
    curves = mixed_curves()
    differences = (curves.pressure(T + 1e-4) - curves.pressure(T - 1e-4)) / 2e-4
    assert curves.derivative(T) == approx(differences, rel=1e-6, nan_ok=True)


def test_a_converted_curve_adds_its_error_and_keeps_the_validated_range():
    water = vapora.predict("water")
    rough = vapora.convert(water, "dalton", 280, 400)
    low, high = rough.curves.interval([280, 340, 400])
    assert np.all(
        (low < water.pressure([280, 340, 400])) & (water.pressure([280, 340, 400]) < high)
    )
    wide = vapora.convert(vapora.predict("CCO", "moller", tb=351.4), "antoine", 300, 560).curves
    assert wide.status(550.0) == ("caution", "above the validated range (to 492 K)")
