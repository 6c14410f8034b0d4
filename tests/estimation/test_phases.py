"""Solids and the critical point. The measurements are from the CRC Handbook."""

import pickle

import numpy as np
import pytest
from pytest import approx

import vapora
from reference import SAMPLES, quietly
from vapora import predict

NAPHTHALENE, ANTHRACENE, ACETONE = "c1ccc2ccccc2c1", "c1ccc2cc3ccccc3cc2c1", "CC(C)=O"
FUSION = {"tm": 353.4, "hfus": 19_010}
R = 8.314462618


def test_a_solid_from_structure_alone():
    assert 11 / 2 < predict(NAPHTHALENE, "gnn", phase="solid").pressure(298.15) < 11 * 2
    assert 9e-4 / 5 < predict(ANTHRACENE, "gnn", phase="stable").pressure(298.15) < 9e-4 * 5


@pytest.mark.parametrize("method", [m.name for m in vapora.methods()])
@pytest.mark.parametrize("given", [{}, {"tm": 310.0}, {"tm": 310.0, "hfus": 60e3}])
def test_every_method_has_a_stable_curve_that_is_continuous_and_invertible(method, given):
    liquid = predict("C" * 20, method)
    stable = predict("C" * 20, method, phase="stable", **given)
    tm, hfus = stable.tm, stable.hfus
    assert (tm, hfus) == (approx(310, abs=15), approx(given.get("hfus", 60e3), rel=0.3))
    t = tm + np.array([-30, -1e-9, 1e-9, 30])
    assert stable.pressure(t) / liquid.pressure(t) == approx(
        np.exp(-hfus / R * np.maximum(1 / t - 1 / tm, 0))
    )
    assert stable.temperature(stable.pressure(t)) == approx(t, rel=1e-7)
    assert stable.enthalpy(t, dz=1) - liquid.enthalpy(t, dz=1) == approx([hfus, hfus, 0, 0], abs=1)
    assert stable.phase(t).tolist() == ["solid", "solid", "liquid", "liquid"]
    assert stable.tb == approx(liquid.tb, nan_ok=True)


def test_a_measured_stable_curve_is_continuous_and_invertible():
    liquid, stable = predict(NAPHTHALENE), predict(NAPHTHALENE, phase="stable")
    t = stable.tm + np.array([-30, -1e-9, 1e-9, 30])
    assert stable.pressure(t[1:]) == approx(liquid.pressure(t[1:]))
    assert stable.temperature(stable.pressure(t)) == approx(t, rel=1e-7)
    assert stable.enthalpy(298.15) == approx(72.6e3, rel=0.03)  # Sabbah et al. (1999).


def test_a_solid_ends_at_a_given_melting_point_and_is_marked_above_an_estimated_one():
    known = predict(NAPHTHALENE, "moller", phase="solid", **FUSION)
    assert known.pressure(300.0) == approx(
        predict(NAPHTHALENE, "moller").solid(**FUSION).pressure(300.0)
    )
    assert known.status(360.0)[0] == "failed"
    assert predict(NAPHTHALENE, "gnn", phase="solid").status(450.0)[1].startswith("probably liquid")


def test_a_liquid_below_its_melting_point_is_a_caution_that_says_what_to_do():
    status, reason = predict(ANTHRACENE, "gnn").status(298.15)
    assert status == "caution"
    assert f"melting point near {predict(ANTHRACENE, 'gnn').tm:.0f} K" in reason
    assert "phase 'stable'" in reason
    assert predict(NAPHTHALENE, "gnn", tm=353.4).status([353.0, 354.0])[0].tolist() == [
        "caution",
        "ok",
    ]
    assert predict(NAPHTHALENE, "moller").phase(298.15) == "unknown"


def test_the_interval_of_a_solid_holds_the_errors_of_its_melting():
    def width(**keywords):
        low, high = predict(NAPHTHALENE, "gnn", **keywords).interval(270.0)
        return high / low

    own = predict(NAPHTHALENE, "gnn")  # The same values, so that only their errors differ.
    assert (
        width()
        < width(phase="solid", tm=own.tm, hfus=own.hfus)
        < width(phase="solid", tm=own.tm)
        < width(phase="solid")
    )


def test_a_method_with_a_solid_of_its_own_gives_it_unless_asked_for_another_phase():
    def pressure(**keywords):
        return predict(NAPHTHALENE, "myrdal-yalkowsky", **keywords).pressure(298.15)

    assert pressure(tm=353.4) == pressure(tm=353.4, phase="solid") < pressure()
    assert pressure(tm=353.4, phase="liquid") == pressure()


def test_what_the_network_refuses_needs_its_melting_point():
    silicon = "Cl[Si](Cl)(Cl)Cl"
    with pytest.raises(vapora.StructureError, match="the melting point is missing"):
        predict(silicon, "moller", phase="stable")
    assert "Walden" in predict(silicon, "moller", phase="stable", tm=204.4).caution
    with pytest.raises(ValueError, match="phase must be one of liquid, solid, stable"):
        predict("CCO", phase="gas")
    with pytest.raises(vapora.StructureError, match="tm must be a finite number above zero"):
        predict("CCO", phase="solid", tm=-5)


def test_a_stored_network_without_a_melting_point_borrows_one():
    old = vapora.load_parameters(SAMPLES / "network_v2.json")
    assert predict(NAPHTHALENE, parameters=old, phase="stable").tm == approx(
        predict(NAPHTHALENE, "gnn").tm
    )


def test_the_curve_ends_at_its_critical_point():
    acetone = predict(ACETONE, "gnn")
    assert (acetone.tc, acetone.pc) == (approx(508.1, rel=0.02), approx(4.7e6, rel=0.08))
    assert acetone.pressure(acetone.tc) == approx(acetone.pc)
    status, reason = acetone.status(acetone.tc + np.array([-60, -1, 1]))
    assert status.tolist() == ["ok", "caution", "failed"]
    assert all("critical" in text for text in reason[1:])
    assert acetone.phase(520.0) == "supercritical"
    with pytest.warns(vapora.VaporaWarning, match="the critical point"):
        assert np.isnan(acetone.pressure(520.0))


def test_a_boiling_point_moves_tc_and_given_constants_are_used():
    free = predict(ACETONE, "gnn")
    assert predict(ACETONE, "gnn", tb=1.02 * free.tb).tc == approx(1.02 * free.tc)
    known = predict(ACETONE, "gnn", tb=329.2, tc=508.1, pc=4.7e6)
    assert known.pressure([329.2, 508.1]) == approx([101_325, 4.7e6])
    assert known.status(507.0)[0] == "ok"
    for wrong, reason in (({"tc": 300}, "below the critical"), ({"pc": 47}, "contradict")):
        with pytest.raises(vapora.StructureError, match=reason):
            predict(ACETONE, "gnn", **wrong)


def test_the_enthalpy_falls_to_zero_at_the_critical_point():
    acetone = predict(ACETONE, "gnn", tb=329.2, tc=508.1, pc=4.7e6)
    assert acetone.enthalpy([298.15, 329.2]) == approx([30_990, 29_100], rel=0.04)
    assert acetone.enthalpy([490.0, 508.1]) == approx([11_000, 0], abs=1_000)
    assert acetone.enthalpy(490.0, dz=1) > 25_000
    t = np.array([300.0, 490.0])
    expected = acetone.enthalpy(t)
    np.testing.assert_array_equal(acetone.enthalpy(t, out=t), expected)


def test_an_interval_beyond_a_factor_of_five_is_never_ok(screening):
    curves = quietly(predict, screening[::200], phase="stable")
    for t in (298.15, 450.0):
        is_wide = quietly(curves.interval, t)[1] > 5 * quietly(curves.pressure, t)
        assert set(curves.status(t)[0][is_wide]) == {"caution"}


def test_a_stable_curve_pickles():
    before = predict([NAPHTHALENE, ACETONE], phase="stable")
    after = pickle.loads(pickle.dumps(before))
    for member in ("pressure", "enthalpy", "interval", "status", "phase"):
        np.testing.assert_array_equal(
            getattr(after, member)([280, 400]), getattr(before, member)([280, 400])
        )


def test_the_command_line_has_phases(cli):
    arguments = ("predict", "-", "-m", "gnn", "-T", "25C")
    table = f"smiles,mp (°C)\n{NAPHTHALENE},80.2\n{NAPHTHALENE},dec.\nCCCCCC,\n"
    liquid = cli(*arguments, stdin=table).rows
    assert [(row["status"], row["phase"]) for row in liquid] == [("caution", "solid")] * 2 + [
        ("ok", "liquid")
    ]
    assert "'dec.', which is no temperature, so it is not used" in liquid[1]["reason"]
    stable = cli(*arguments, "--phase", "stable", stdin=table).rows
    assert float(stable[0]["pressure_Pa"]) == approx(11, rel=0.3)
    assert stable[2]["pressure_Pa"] == liquid[2]["pressure_Pa"]
    assert "not used" in cli(*arguments, stdin="smiles,mp\nCCO,-114\n").stderr
    assert "contradicts" in cli("predict", "CCO", "--solid", "--phase", "liquid", status=2).stderr


def test_every_spelling_gives_the_same_solid(cli):
    aspirin = "CC(=O)Oc1ccccc1C(=O)O"
    expected = vapora.predict(aspirin, phase="solid", tm=408).pressure(298.15)
    assert vapora.predict(aspirin).solid(408).pressure(298.15) == approx(expected, rel=1e-12)
    for flags in (("--tm", "408"), ("--tm", "408", "--phase", "solid")):
        assert float(cli("predict", aspirin, *flags).rows[0]["pressure_Pa"]) == approx(expected)


@pytest.mark.parametrize("method", ["auto", "gnn", "moller", "simpol"])
@pytest.mark.parametrize("phase", ["solid", "stable"])
def test_an_anchor_is_a_point_of_the_phase_that_is_asked_for(method, phase):
    curve = vapora.predict("naphthalene", method, phase=phase, anchor=(298.15, 10.9), **FUSION)
    assert curve.pressure(298.15) == approx(10.9, rel=1e-6)
