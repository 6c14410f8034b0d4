"""Moller's method, and Nannoolal's, against their worked examples."""

import numpy as np
import pytest
from pytest import approx

import vapora
from reference import quietly
from training.scoring import having, ratios_of
from vapora import critical_constants, explain, predict, vapor_pressure
from vapora._curves.scores import score


def counts(terms):
    return {term.id: term.count for term in terms if term.contributions}


def test_hexenol_matches_the_thesis_example():
    assert vapor_pressure("C=CC(O)CCC", 389.0, method="moller", tb=408.2) == approx(
        53_277, rel=1e-4
    )
    explanation = explain("C=CC(O)CCC", tb=408.2)
    assert explanation.totals == approx({"B": 14.4951, "D": -3.8583}, abs=5e-5)
    assert (
        counts(explanation.groups).items()
        >= {"1": 1, "4": 2, "8": 1, "20": 1, "26": 1, "153": 1, "170": 1, "176": 1}.items()
    )
    assert next(term.atoms for term in explanation.groups if term.id == "4") == ((4,), (5,))


def test_mercaptoethanol_matches_the_thesis_example():
    assert vapor_pressure("OCCS", 364.6, method="moller", tb=422.97) == approx(12_680, rel=5e-4)
    assert explain("OCCS", tb=422.97).totals == approx({"B": 13.45445, "D": -3.1535})


def test_interactions_are_counted_as_in_section_4_3():
    assert counts(explain("OCC(N)CO", tb=550).groups).items() >= {"200": 1, "201": 2}.items()


def test_a_group_fitted_to_one_compound_is_a_caution_and_a_lost_row_is_marked():
    assert "one compound for row 203" in predict("OCCS", "moller", tb=422.97).caution
    assert [term.id for term in explain("Clc1ccccc1").groups if term.fitted] == ["18"]


def test_a_pyranone_ring_is_not_aromatic_but_the_ring_fused_to_it_is():
    assert (
        counts(explain("O=c1ccc2ccccc2o1", tb=575).groups).items()
        >= {"56": 1, "21": 2, "16": 4}.items()
    )


def test_a_structure_without_an_estimated_boiling_point_is_answered_with_a_measured_one():
    with pytest.raises(vapora.StructureError, match="give a measured boiling point"):
        predict("CN(C)N", "moller")
    assert predict("CN(C)N", "moller", tb=336).pressure(336.0) == approx(101_325)


@pytest.mark.parametrize(
    ("smiles", "tb"),
    [
        ("CCC(C)(C)C(C)(C)CC", 429.5),
        ("CC(O)CNCC(C)O", 509.3),
        ("FC(F)(F)C(=O)C(F)(F)F", 246.3),
        ("COC(=O)c1cccc(C)c1", 490.65),
    ],
)
def test_boiling_points_match_nannoolal_2004(smiles, tb):
    assert predict(smiles, "moller").tb == approx(tb, abs=0.05)


def test_critical_constants_match_nannoolal_2007():
    assert critical_constants("CC(C)(C)C(C)(C)C", 379.6).tc == approx(566.8, abs=0.05)
    assert critical_constants("COCCOCCO").pc == approx(3_689_900, rel=1e-4)
    assert critical_constants("Cl[SiH](Cl)Cl").vc == approx(262.85e-6, rel=1e-4)
    assert critical_constants("FC(F)(F)C(=O)C(F)(F)F", 245.9).tc == approx(358.0, abs=0.05)


@pytest.mark.parametrize(
    ("smiles", "tb", "t", "kpa"),
    [
        ("CC1=CCC2CC1C2(C)C", 429.0, 388.15, 31.03),
        ("OCCO", 470.5, 410.65, 13.05),
        ("FC(F)(F)C(=O)C(F)(F)F", 245.9, 210.16, 14.63),
        ("C=CC(=O)O", 413.6, 344.15, 6.52),
        ("CC(=O)OCCO", 458.65, 352.65, 2.24),
        ("OCCNCCO", 541.15, 401.13, 0.404),  # With the paper's slip of sign put right.
        ("ClC(Cl)C(F)(F)Cl", 344.25, 297.46, 17.5093),
    ],
)
def test_pressures_match_nannoolal_2008(smiles, tb, t, kpa):
    assert vapor_pressure(smiles, t, method="nannoolal", tb=tb) == approx(1000 * kpa, rel=3e-4)


def test_a_boiling_point_from_one_low_pressure_matches_nannoolal_2008():
    assert predict("CCCOC(=O)CCC(=O)OCCC", "nannoolal", anchor=(374.65, 400)).tb == approx(
        520.85, abs=0.01
    )


@pytest.mark.parametrize(
    ("method", "with_tb", "answered", "median", "log"),
    [
        ("moller", True, 0.90, 0.075, 0.075),
        ("moller", False, 0.88, 0.35, 0.35),
        ("nannoolal", True, 0.90, 0.079, 0.075),
    ],
)
def test_accuracy_on_the_measurements(measurements, method, with_tb, answered, median, log):
    data = having(measurements, "tb") if with_tb else measurements
    result = score(
        data,
        ratios_of(
            data,
            quietly(predict, data.structures, method, data.constants["tb"] if with_tb else None),
        ),
    )
    assert result.answered >= answered
    assert result.median_error <= median
    assert result.log_error <= log


def test_enthalpies_at_room_temperature(data):
    from training.scoring import unflagged

    rows = unflagged(data, "hvap298.csv").join(unflagged(data, "boiling_points.csv"), on="inchikey")
    enthalpy = quietly(
        lambda: predict(rows["smiles"], "moller", rows["boiling_point_K"]).enthalpy(298.15)
    )
    assert np.nanmedian(np.abs(enthalpy / rows["hvap298_J_mol"].to_numpy() - 1)) <= 0.035
