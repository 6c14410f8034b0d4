"""Curves as files, and in the forms that other programs read."""

import json
import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from thermo import VaporPressure

import vapora
import vapora.plot
from reference import SAMPLES, quietly

T = np.linspace(290, 380, 7)
# Each program's equation, as its own documentation or source has it, in Pa.
EQUATIONS = {
    "thermo": lambda k, t: np.array([VaporPressure(**k)(each) for each in t]),
    "dippr101": lambda k, t: np.exp(
        k["A"] + k["B"] / t + k["C"] * np.log(t) + k["D"] * t ** k["E"]
    ),
    "aspen": lambda k, t: np.exp(
        k["C1"]
        + k["C2"] / (t + k["C3"])
        + k["C4"] * t
        + k["C5"] * np.log(t)
        + k["C6"] * t ** k["C7"]
    ),
    "camp": lambda k, t: (
        101_325 * 10 ** (k["B1"] / t + k["B2"] + k["B3"] * t + k["B4"] * np.log(t))
    ),
}


def mixed_curves():
    structures = ["ethanol", "CCCCOC(=O)C(C)COC", "CC.O", "c1ccc2ccccc2c1", "CC[Sn](CC)(CC)CCCO"]
    return quietly(
        vapora.predict, structures, phase="stable", points=([350, 370], [2500, 6300], [1, 1])
    )


def test_saved_curves_come_back_bit_for_bit(tmp_path):
    fit = vapora.fit(T, np.exp(21 - 3000 / (T - 50) + 0.01 * np.sin(T)))
    for curves in (mixed_curves(), fit.curves, vapora.predict([])):
        curves.save(tmp_path / "curves.json")
        json.loads((tmp_path / "curves.json").read_text(), parse_constant=pytest.fail)
        again = vapora.load_curves(tmp_path / "curves.json")
        for name in ("pressure", "interval", "enthalpy", "status"):
            np.testing.assert_array_equal(getattr(again, name)(T), getattr(curves, name)(T))
        assert again.to_frame(T).equals(curves.to_frame(T))


def test_the_saved_curves_of_format_2_open():
    curves = vapora.load_curves(SAMPLES / "curves_v2.json")
    assert curves.pressure([298.15, 350, 298.15], index=[0, 1, 3]) == approx(
        [7870, 2500, 11], rel=0.05
    )
    assert (curves.source[1], curves.reason[2][:13]) == ("the given points", "more than one")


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


@pytest.mark.parametrize("target", EQUATIONS)
def test_an_export_gives_the_curve_in_the_other_programs_equation(target):
    curve = vapora.predict("1-butanol")
    exported = vapora.export(curve, target, 290, 380)
    deviation = np.abs(EQUATIONS[target](exported, T) / curve.pressure(T) - 1).max()
    assert deviation <= exported.max_deviation * 1.001 < 0.01
    assert exported.status == "ok"


def test_an_export_that_strays_or_fails_says_so():
    with pytest.warns(vapora.VaporaWarning, match="2 of 2 exports fail or stray"):
        strays, failed = vapora.export(
            vapora.predict(["c1ccc2ccccc2c1", "CC"], phase="stable"), "camp", 220, 700
        )
    assert (strays.status, failed.status, failed) == ("caution", "failed", {})
    assert "strays from the curve by up to" in strays.reason
    assert "critical point" in failed.reason


def test_the_command_exports(cli):
    (row,) = json.loads(cli("export", "water", "--to", "thermo", "-T", "10C:110C").stdout)
    assert VaporPressure(**row["keywords"])(373.124) == approx(101_325, rel=1e-3)
    (row,) = json.loads(cli("export", "water", "--to", "aspen", "-T", "10C:110C", "--json").stdout)
    assert EQUATIONS["aspen"](row, 298.15) == approx(3170, rel=1e-3)
    text = '<mechanism><species_defs><species species_name="C2H5OH"><smiles>CCO</smiles></species>'
    text += (
        '<species species_name="CH3O2"><smiles>CO[O]</smiles></species></species_defs></mechanism>'
    )
    result = cli("export", "-", "--format", "xml", "--to", "pycham", "-T", "25C", stdin=text)
    names, pressures = result.stdout.splitlines()
    assert (names, float(pressures.removeprefix("volP = "))) == (
        "vol_Comp = C2H5OH",
        approx(7870, rel=0.01),
    )
    assert "CH3O2: a radical" in result.stderr


def test_a_whole_mechanism_with_its_classes_of_volatility(cli, data):
    rows = cli("predict", data / "samples/mcm_3.3.1.xml", "--extra", "cstar,interval").rows
    by_name = {row["species"]: row for row in rows}
    assert len(rows) == 5833
    assert "a radical" in by_name["CH3O2"]["reason"]
    assert [
        by_name[name]["volatility_class"] for name in ("APINENE", "PINAL", "PINIC", "CH3O2")
    ] == ["VOC", "IVOC", "SVOC", ""]
    low, middle, high = (
        float(by_name["PINIC"][f"cstar_{end}ug_m3"]) for end in ("low_", "", "high_")
    )
    assert low < middle < high


def test_the_distribution_counts_each_answered_compound_once():
    axes = vapora.plot.volatility(mixed_curves(), ax=Figure().subplots())
    assert axes.patches[-1].get_data().values.sum() == mixed_curves().ok.sum()


def test_on_a_cox_chart_the_reference_is_straight_and_alkanes_nearly_so():
    axes = vapora.plot.cox_chart(
        vapora.predict(["CCCCCC", "CCCCCCCC"]), Figure().subplots(), span=(290, 480)
    )
    for line, tolerance in zip(axes.lines, (0.05, 0.05, 1e-3), strict=True):
        x, y = axes.xaxis.get_transform().transform(line.get_xdata()), np.log(line.get_ydata())
        assert np.abs(np.polyval(np.polyfit(x, y, 1), x) - y).max() < tolerance
